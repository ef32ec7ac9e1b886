//! From one solver on matches, written over lanes, to its single and its batched form.

use nalgebra::{Matrix3, Vector3};

use super::Solutions;
use crate::kernel::lane::{InstructionSet, Lane, MAX_WIDTH, Task, dispatch};
use crate::lanes::{Matrix, Vector};

/// A solver that takes `POINTS` matches and has at most `N` solutions.
pub(super) trait TwoView<const POINTS: usize, const N: usize> {
    type Solution: Copy + Default;

    /// Adds the solutions of lane i to `solutions[i]`, which may be fewer than the lanes. Mark it
    /// `#[inline(always)]`.
    fn solve<L: Lane>(
        first: &[Vector<L>; POINTS],
        second: &[Vector<L>; POINTS],
        solutions: &mut [Solutions<Self::Solution, N>],
    );

    #[inline(always)]
    fn single(
        first: &[Vector3<f64>; POINTS],
        second: &[Vector3<f64>; POINTS],
    ) -> Solutions<Self::Solution, N> {
        let mut solutions = [Solutions::new()];
        Self::solve::<f64>(&first.map(Into::into), &second.map(Into::into), &mut solutions);
        solutions[0]
    }

    fn batch(
        set: InstructionSet,
        first: &[[Vector3<f64>; POINTS]],
        second: &[[Vector3<f64>; POINTS]],
        solutions: &mut [Solutions<Self::Solution, N>],
    ) where
        Self: Sized,
    {
        dispatch(set, Batch::<Self, POINTS, N> { first, second, solutions });
    }
}

struct Batch<'a, S: TwoView<POINTS, N>, const POINTS: usize, const N: usize> {
    first: &'a [[Vector3<f64>; POINTS]],
    second: &'a [[Vector3<f64>; POINTS]],
    solutions: &'a mut [Solutions<S::Solution, N>],
}

impl<S: TwoView<POINTS, N>, const POINTS: usize, const N: usize> Task for Batch<'_, S, POINTS, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lane>(self) {
        for (index, solutions) in self.solutions.chunks_mut(L::WIDTH).enumerate() {
            let instances = index * L::WIDTH..index * L::WIDTH + solutions.len();
            let first = gather::<L, POINTS>(&self.first[instances.clone()]);
            let second = gather::<L, POINTS>(&self.second[instances]);
            for solutions in solutions.iter_mut() {
                solutions.clear();
            }
            S::solve(&first, &second, solutions);
        }
    }
}

/// One instance in each lane; spare lanes repeat the last.
#[inline(always)]
fn gather<L: Lane, const POINTS: usize>(instances: &[[Vector3<f64>; POINTS]]) -> [Vector<L>; POINTS] {
    let mut staged = [[[0.0; MAX_WIDTH]; 3]; POINTS];
    for lane in 0..L::WIDTH {
        let instance = &instances[lane.min(instances.len() - 1)];
        for point in 0..POINTS {
            for axis in 0..3 {
                staged[point][axis][lane] = instance[point].data.0[0][axis];
            }
        }
    }
    let mut points = [[L::zero(); 3]; POINTS];
    for point in 0..POINTS {
        for axis in 0..3 {
            points[point][axis] = L::load(&staged[point][axis]);
        }
    }
    points
}

/// A matrix and a vector in each lane, stored so that single instances can be picked.
pub(super) struct Stored([[f64; MAX_WIDTH]; 12]);

impl Stored {
    #[inline(always)]
    pub(super) fn new<L: Lane>(matrix: &Matrix<L>, vector: Vector<L>) -> Self {
        let mut values = [[0.0; MAX_WIDTH]; 12];
        for i in 0..3 {
            for j in 0..3 {
                matrix[i][j].store(&mut values[3 * i + j]);
            }
            vector[i].store(&mut values[9 + i]);
        }
        Self(values)
    }

    #[inline(always)]
    pub(super) fn pick(&self, lane: usize) -> (Matrix3<f64>, Vector3<f64>) {
        let mut v = [0.0; 12];
        for k in 0..12 {
            v[k] = self.0[k][lane];
        }
        (Matrix3::new(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]), Vector3::new(v[9], v[10], v[11]))
    }
}

/// The lanes of a mask that hold an instance.
pub(super) struct Chosen(u32);

impl Chosen {
    #[inline(always)]
    pub(super) fn new(bits: u32, instances: usize) -> Self {
        Self(bits & ((1 << instances) - 1))
    }
}

impl Iterator for Chosen {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = self.0.trailing_zeros() as usize;
        self.0 &= self.0.wrapping_sub(1);
        if lane < MAX_WIDTH { Some(lane) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::super::five_point::FivePoint;
    use super::*;
    use eliminant_core::random::{normal, seeded};

    #[test]
    fn instruction_sets_agree() {
        let rng = &mut seeded(1);
        let mut view = |_| [(); 5].map(|()| Vector3::new(normal(rng), normal(rng), 3.0));
        let (first, second): (Vec<_>, Vec<_>) =
            ((0..203).map(&mut view).collect(), (0..203).map(&mut view).collect());
        let [portable, wide @ ..] = [InstructionSet::Portable, InstructionSet::Avx2, InstructionSet::Avx512]
            .map(|set| {
                let mut solutions = vec![Solutions::new(); first.len()];
                FivePoint::batch(set, &first, &second, &mut solutions);
                solutions
            });
        assert!(portable.iter().any(|poses| !poses.is_empty()));
        for (plain, other) in wide.iter().flat_map(|wide| portable.iter().zip(wide)) {
            assert_eq!(plain.len(), other.len());
            assert!(plain.iter().all(|a| other.iter().any(|b| (a.rotation - b.rotation).amax() < 1e-7)));
        }
    }
}
