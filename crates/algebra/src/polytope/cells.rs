//! Mixed cells by tropical regeneration (Jensen, Tropical homotopy continuation, 2016).
//!
//! Give every point a random height. A mixed cell is a pair of points from each support on which one linear
//! function ⟨ω, ·⟩ + height is least; the mixed volume is the sum of |det| of their edges (Huber and Sturmfels,
//! 1995). n unit simplices have one cell. Stage k enlarges the k-th simplex around the k-th support, and sinks
//! that support from infinitely high to infinitely low. Whenever a third point ties, the cell flips into at
//! most two others. The cells form a tree, so they need no memory and can be followed on all cores.

use std::cmp::Ordering;
use std::sync::Mutex;

use num_bigint::BigInt;
use rand::RngExt;

use super::integer::{Exact, Stop, Work};
use crate::interrupt::Interrupt;
use crate::random::Rng;

/// The steps after which a thread offers its waiting cells to the others: about a millisecond.
const STEPS_PER_TURN: usize = 1_000_000;

/// Quotients that differ by more than this share are ordered rightly in floating point.
const CLEAR_DIFFERENCE: f64 = 1e-14;

/// The sum over the mixed cells of supports with at least two points each, with heights of `bits` bits.
/// `None` if those heights turn out not to be generic.
pub(super) fn total<T: Exact>(
    supports: &[Vec<Vec<i32>>],
    bits: u32,
    rng: &mut Rng,
    work: &mut Work,
) -> Result<Option<BigInt>, Stop> {
    let lifted = supports.iter().enumerate().map(|(axis, points)| Lifted::new(points, axis, bits, rng));
    let totals = Mutex::new(Totals { volume: BigInt::ZERO, work: Work(work.0), failure: None });
    let tree =
        Tree::<T> { supports: lifted.collect::<Result<_, _>>()?, totals, interrupt: Interrupt::current() };
    // A small problem ends within the first turn, and never starts a thread.
    let waiting = tree.take_turn(tree.root());
    if !waiting.is_empty() {
        rayon::scope(|scope| tree.spread(waiting, scope));
    }
    let totals = tree.totals.into_inner().expect("no thread has panicked");
    *work = totals.work;
    match totals.failure {
        None => Ok(Some(totals.volume)),
        Some(Failure::Tie) => Ok(None),
        Some(Failure::Stop(stop)) => Err(stop),
    }
}

enum Failure {
    Tie,
    Stop(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

struct Point<T> {
    /// The axes and values of its non-zero coordinates.
    coordinates: Vec<(usize, T)>,
    height: T,
}

impl<T: Exact> Point<T> {
    #[inline]
    fn dot(&self, vector: &[T]) -> Result<T, Stop> {
        self.coordinates.iter().try_fold(T::zero(), |sum, (axis, x)| sum.plus_product(x, &vector[*axis]))
    }
}

/// The `own` points of a support, moved into the positive orthant; then the n + 1 vertices of the simplex of
/// side `degree` that holds them; then those of the unit simplex.
struct Lifted<T> {
    points: Vec<Point<T>>,
    own: usize,
    degree: T,
}

impl<T: Exact> Lifted<T> {
    /// The unit simplex is lowest along `axis`, which makes the edges along the axes the first cell.
    fn new(support: &[Vec<i32>], axis: usize, bits: u32, rng: &mut Rng) -> Result<Self, Stop> {
        let n = support[0].len();
        let least: Vec<i64> =
            (0..n).map(|j| support.iter().map(|p| p[j]).min().unwrap_or(0).into()).collect();
        let moved = |p: &Vec<i32>| p.iter().zip(&least).map(|(&x, least)| i64::from(x) - least).collect();
        let moved: Vec<Vec<i64>> = support.iter().map(moved).collect();
        let degree = moved.iter().map(|p| p.iter().sum()).max().unwrap_or(1);
        let (range, number) = (1i64 << bits, |value: i64| T::narrowed(&value.into()));
        let mut points = Vec::new();
        for point in &moved {
            let coordinates =
                point.iter().enumerate().filter(|(_, x)| **x != 0).map(|(j, &x)| Ok((j, number(x)?)));
            let coordinates = coordinates.collect::<Result<_, _>>()?;
            points.push(Point { coordinates, height: number(rng.random_range(0..range))? });
        }
        let mut draw =
            |j| rng.random_range(if j == axis || j == n { 0..range / 4 } else { range / 2..range });
        let heights: Vec<i64> = (0..=n).map(&mut draw).collect();
        for side in [number(degree)?, T::one()] {
            for (j, &height) in heights.iter().enumerate() {
                let coordinates = if j < n { vec![(j, side.clone())] } else { Vec::new() };
                points.push(Point { coordinates, height: T::zero().plus_product(&side, &number(height)?)? });
            }
        }
        Ok(Self { points, own: support.len(), degree: number(degree)? })
    }
}

/// A mixed cell while support `stage` sinks.
#[derive(Clone)]
struct Cell<T> {
    stage: usize,
    edges: Vec<[usize; 2]>,
    /// |det| of the edge vectors.
    volume: T,
    /// n vectors, one after another: the j-th has the product `volume` with edge j, and 0 with the others.
    duals: Vec<T>,
}

struct Totals {
    volume: BigInt,
    work: Work,
    failure: Option<Failure>,
}

struct Tree<T> {
    supports: Vec<Lifted<T>>,
    totals: Mutex<Totals>,
    interrupt: Interrupt,
}

impl<T: Exact> Tree<T> {
    fn root(&self) -> Cell<T> {
        let n = self.supports.len();
        let edge =
            |(axis, support): (usize, &Lifted<T>)| [n, axis].map(|vertex| support.own + n + 1 + vertex);
        let duals = (0..n * n).map(|at| i32::from(at / n == at % n).into()).collect();
        Cell {
            stage: 0,
            edges: self.supports.iter().enumerate().map(edge).collect(),
            volume: T::one(),
            duals,
        }
    }

    fn spread<'a>(&'a self, cells: Vec<Cell<T>>, scope: &rayon::Scope<'a>) {
        for cell in cells {
            scope.spawn(move |scope| self.spread(self.take_turn(cell), scope));
        }
    }

    /// Follows a cell and its descendants for one turn. Returns those that are still to be followed.
    fn take_turn(&self, cell: Cell<T>) -> Vec<Cell<T>> {
        self.interrupt.check();
        let n = self.supports.len();
        let coordinates =
            |s: &Lifted<T>| s.points[..s.own].iter().map(|p| p.coordinates.len() + 2).sum::<usize>();
        let steps_per_flip = 5 * n * n + self.supports.iter().map(coordinates).sum::<usize>();
        let (mut waiting, mut volume, mut steps, mut outcome) = (vec![cell], BigInt::ZERO, 0, Ok(()));
        while steps < STEPS_PER_TURN && outcome.is_ok() {
            let Some(cell) = waiting.pop() else { break };
            steps += steps_per_flip * cell.volume.cost();
            outcome = self.advance(cell, &mut waiting, &mut volume);
        }
        let mut totals = self.totals.lock().expect("no thread has panicked");
        totals.volume += volume;
        if let Err(failure) = totals.work.spend(steps).map_err(Failure::from).and(outcome) {
            totals.failure.get_or_insert(failure);
        }
        if totals.failure.is_some() { Vec::new() } else { waiting }
    }

    /// Takes a cell through its next flip, or adds it to the `total` if it is a cell of the supports alone.
    fn advance(&self, mut cell: Cell<T>, next: &mut Vec<Cell<T>>, total: &mut BigInt) -> Result<(), Failure> {
        let n = self.supports.len();
        if cell.edges[cell.stage].iter().all(|&point| point < self.supports[cell.stage].own) {
            cell.stage += 1;
            if cell.stage == n {
                *total += cell.volume.into();
                return Ok(());
            }
        }
        self.enlarge_simplex(&mut cell)?;
        // Without a flip ahead, the cell leaves for infinity.
        let Some((index, point)) = self.next_tie(&cell)? else { return Ok(()) };
        let ([a, b], points) = (cell.edges[index], &self.supports[index].points);
        let coordinate = |dual: &[T]| points[point].dot(dual)?.minus(&points[a].dot(dual)?);
        let mut along = cell.duals.chunks_exact(n).map(coordinate).collect::<Result<Vec<T>, _>>()?;
        // In the circuit, the new point has the weight −volume. It replaces each end of positive weight. If the
        // other end has a negative weight, two cells merge, and the order of the points picks one to go on.
        let (weight_a, weight_b) = (cell.volume.minus(&along[index])?, along[index].clone());
        let leaves = |weight: &T, other: usize, of_other: &T| {
            weight.is_positive() && (!of_other.is_negative() || point < other)
        };
        let (a_leaves, b_leaves) = (leaves(&weight_a, b, &weight_b), leaves(&weight_b, a, &weight_a));
        if a_leaves && b_leaves {
            next.push(cell.clone().flipped(index, point, &along)?);
        }
        if a_leaves {
            cell.edges[index] = [b, a];
            cell.duals[index * n..][..n].iter_mut().for_each(|entry| *entry = -entry.clone());
            along[index] = weight_a;
        }
        if a_leaves || b_leaves {
            next.push(cell.flipped(index, point, &along)?);
        }
        Ok(())
    }

    /// At the start of a stage, moves its edge from the unit simplex to the large one.
    fn enlarge_simplex(&self, cell: &mut Cell<T>) -> Result<(), Stop> {
        let (n, support) = (self.supports.len(), &self.supports[cell.stage]);
        if cell.edges[cell.stage][0] > support.own + n {
            cell.edges[cell.stage] = cell.edges[cell.stage].map(|point| point - n - 1);
            let others = cell.duals.chunks_exact_mut(n).enumerate().filter(|(j, _)| *j != cell.stage);
            for entry in others.flat_map(|(_, dual)| dual).chain([&mut cell.volume]) {
                *entry = T::zero().plus_product(entry, &support.degree)?;
            }
        }
        Ok(())
    }

    /// The support and the point that tie first as the sinking goes on.
    ///
    /// With the sinking points raised by t, volume·ω = `normal` + t·`drift`, and each other point lies
    /// (slack + t·rate)/volume above its support's edge. As t falls, the least slack/rate comes first.
    fn next_tie(&self, cell: &Cell<T>) -> Result<Option<(usize, usize)>, Failure> {
        let (n, stage) = (self.supports.len(), cell.stage);
        let mut vectors = vec![T::zero(); 2 * n];
        let (normal, drift) = vectors.split_at_mut(n);
        for ((support, &[a, b]), dual) in
            self.supports.iter().zip(&cell.edges).zip(cell.duals.chunks_exact(n))
        {
            let fall = support.points[a].height.minus(&support.points[b].height)?;
            for (sum, entry) in normal.iter_mut().zip(dual) {
                *sum = sum.plus_product(&fall, entry)?;
            }
        }
        let sinks =
            |index: usize, point: usize| i32::from(index == stage && point < self.supports[stage].own);
        let sign = T::from(sinks(stage, cell.edges[stage][0]) - sinks(stage, cell.edges[stage][1]));
        drift
            .iter_mut()
            .zip(&cell.duals[stage * n..])
            .for_each(|(to, from)| *to = from.clone() * sign.clone());
        let (mut first, mut tied) = (None::<(Quotient<T>, (usize, usize))>, false);
        for (index, support) in self.supports.iter().enumerate() {
            let present = match index.cmp(&stage) {
                // While the edge lies in the simplex, ω stands still and only the sinking points come closer.
                _ if sign.is_zero() && index != stage => continue,
                Ordering::Less => 0..support.own,
                Ordering::Equal => 0..support.own + n + 1,
                Ordering::Greater => support.own + n + 1..support.points.len(),
            };
            let points = &support.points;
            let level = |p: usize| points[p].dot(normal)?.plus_product(&cell.volume, &points[p].height);
            let speed = |p: usize| points[p].dot(drift)?.plus_product(&cell.volume, &sinks(index, p).into());
            let (edge_level, edge_speed) = (level(cell.edges[index][0])?, speed(cell.edges[index][0])?);
            for point in present {
                let rate = speed(point)?.minus(&edge_speed)?;
                if rate.is_positive() {
                    let quotient = Quotient::new(level(point)?.minus(&edge_level)?, rate);
                    match first.as_ref().map_or(Ordering::Less, |(least, _)| quotient.compare(least)) {
                        Ordering::Less => (first, tied) = (Some((quotient, (index, point))), false),
                        Ordering::Equal => tied = true,
                        Ordering::Greater => {}
                    }
                }
            }
        }
        if tied { Err(Failure::Tie) } else { Ok(first.map(|(_, place)| place)) }
    }
}

impl<T: Exact> Cell<T> {
    /// Makes `point` the second end of edge `index`. The new edge has the coordinates `along`/volume in the old
    /// ones. Every division is exact, as in Bareiss's elimination.
    fn flipped(mut self, index: usize, point: usize, along: &[T]) -> Result<Self, Stop> {
        let n = along.len();
        let unchanged = |j: usize| j == index || (along[j].is_zero() && along[index] == self.volume);
        for j in (0..n).filter(|&j| !unchanged(j)) {
            for axis in 0..n {
                let (own, pivot) = (&self.duals[j * n + axis], &self.duals[index * n + axis]);
                self.duals[j * n + axis] =
                    T::cross(&along[index], own, &along[j], pivot)? / self.volume.clone();
            }
        }
        (self.edges[index][1], self.volume) = (point, along[index].clone());
        Ok(self)
    }
}

/// A fraction with a positive denominator, and its rounded value.
struct Quotient<T>(T, T, f64);

impl<T: Exact> Quotient<T> {
    fn new(numerator: T, denominator: T) -> Self {
        let rounded = |value: &T| value.to_f64().filter(|value| value.is_finite()).unwrap_or(f64::NAN);
        let value = rounded(&numerator) / rounded(&denominator);
        Self(numerator, denominator, value)
    }

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        if (self.2 - other.2).abs() > CLEAR_DIFFERENCE * self.2.abs() {
            return self.2.total_cmp(&other.2);
        }
        let wide = |value: &T| -> BigInt { value.clone().into() };
        (wide(&self.0) * wide(&other.1)).cmp(&(wide(&other.0) * wide(&self.1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polytope::mixed_volume_by_inclusion_exclusion;
    use crate::random::seeded;

    /// Heights of a few bits tie often. A tie must be noticed, and never give a wrong sum.
    #[test]
    fn coarse_heights_give_the_right_sum_or_none() {
        let (rng, mut ties) = (&mut seeded(7), 0);
        for trial in 0..600 {
            let n = 2 + trial % 2;
            let corner = |bits: usize| (0..n).map(|j| (bits >> j & 1) as i32).collect();
            let mut support = |_| (0..1 << n).filter(|&bits| bits < 2 || rng.random()).map(corner).collect();
            let supports: Vec<Vec<Vec<i32>>> = (0..n).map(&mut support).collect();
            match total::<i64>(&supports, 4, rng, &mut Work::standard()).unwrap() {
                Some(sum) => assert_eq!(sum, mixed_volume_by_inclusion_exclusion(&supports).unwrap().into()),
                None => ties += 1,
            }
        }
        assert!((30..570).contains(&ties), "{ties}");
    }
}
