//! The solvers on plain arrays of doubles, by rows, as other languages hold them.

use nalgebra::{Matrix3, Matrix3x4, SVector, Vector3};

pub use crate::define::CHUNK;
use crate::{FocalPose, Focals, Landmarks, Line, Pose, RadialFundamental, Solutions, StationaryPoint};

/// The arrays of all arguments, each holding one instance or a stack of them.
pub type Arrays<'a> = &'a [&'a [f64]];

/// An entry of the registry.
pub struct Solver {
    /// The name of its single form.
    pub name: &'static str,
    /// Its file in `problems/`.
    pub problem: &'static str,
    /// The lines of its documentation.
    pub documentation: &'static [&'static str],
    pub(crate) arguments: [Argument; 2],
    /// The shape of one solution.
    pub shape: &'static [usize],
    /// What the numbers of a solution are.
    pub layout: &'static str,
    /// The most solutions that an instance has.
    pub most: usize,
    /// Writes the solutions of one instance, and returns their count.
    pub solve: fn(Arrays, &mut [f64]) -> usize,
    /// Writes `most` solutions for each instance, of which the unused are NaN, and the count of the others.
    pub solve_stack: fn(Arrays, &mut [f64], &mut [i64]),
}

/// An array that a solver takes.
pub struct Array {
    /// Its name as an argument.
    pub name: &'static str,
    /// Its shape for one instance.
    pub shape: &'static [usize],
    /// Whether its rows are homogeneous, so that a last coordinate of 1 may be left out.
    pub homogeneous: bool,
}

impl Solver {
    /// The arrays that it takes, in order.
    pub fn arrays(&self) -> impl Iterator<Item = Array> {
        self.arguments.iter().flat_map(|&Argument { name, parts, homogeneous }| {
            parts.iter().map(move |&(own, shape)| Array { name: own.unwrap_or(name), shape, homogeneous })
        })
    }
}

/// The shape of each array that makes up a value, and its name if there are several.
type Parts = &'static [(Option<&'static str>, &'static [usize])];

pub(crate) struct Argument {
    name: &'static str,
    parts: Parts,
    homogeneous: bool,
}

impl Argument {
    pub(crate) const fn of<T: Input>(name: &'static str, flag: &str) -> Self {
        let homogeneous = matches!(flag.as_bytes(), b"homogeneous");
        assert!(homogeneous || flag.is_empty(), "an argument can only be marked `homogeneous`");
        Self { name, parts: T::PARTS, homogeneous }
    }
}

/// An argument of a solver.
pub(crate) trait Input: Sized {
    const PARTS: Parts;

    /// The value in the instance at `index` of `arrays`, which start with its own.
    fn read(arrays: Arrays, index: usize) -> Self;
}

/// `N` items of `length` numbers each, from the instance at `index`.
#[inline]
fn items<T, const N: usize>(
    array: &[f64],
    index: usize,
    length: usize,
    item: impl Fn(&[f64]) -> T,
) -> [T; N] {
    let own = &array[index * N * length..][..N * length];
    std::array::from_fn(|k| item(&own[k * length..][..length]))
}

impl<const D: usize, const N: usize> Input for [SVector<f64, D>; N] {
    const PARTS: Parts = &[(None, &[N, D])];

    fn read(arrays: Arrays, index: usize) -> Self {
        items(arrays[0], index, D, |row| std::array::from_fn(|k| row[k]).into())
    }
}

impl<const N: usize> Input for [Matrix3x4<f64>; N] {
    const PARTS: Parts = &[(None, &[N, 3, 4])];

    fn read(arrays: Arrays, index: usize) -> Self {
        items(arrays[0], index, 12, Matrix3x4::from_row_slice)
    }
}

impl Input for Matrix3<f64> {
    const PARTS: Parts = &[(None, &[3, 3])];

    #[inline]
    fn read(arrays: Arrays, index: usize) -> Self {
        Self::from_row_slice(&arrays[0][9 * index..][..9])
    }
}

/// A line is a point of it, and then its direction.
impl<const POINTS: usize, const LINES: usize> Input for Landmarks<POINTS, LINES> {
    const PARTS: Parts = &[(Some("points"), &[POINTS, 3]), (Some("lines"), &[LINES, 2, 3])];

    fn read(arrays: Arrays, index: usize) -> Self {
        let line = |n: &[f64]| Line {
            origin: Vector3::new(n[0], n[1], n[2]),
            direction: Vector3::new(n[3], n[4], n[5]),
        };
        Self { points: Input::read(arrays, index), lines: items(arrays[1], index, 6, line) }
    }
}

/// A solution.
pub trait Output: Copy + Default {
    /// Its shape as an array.
    const SHAPE: &[usize];
    /// What the numbers are.
    const LAYOUT: &str;

    /// Writes it to the start of `numbers`.
    fn write(&self, numbers: &mut [f64]);
}

impl Output for f64 {
    const SHAPE: &[usize] = &[];
    const LAYOUT: &str = "the focal length";

    #[inline]
    fn write(&self, numbers: &mut [f64]) {
        numbers[0] = *self;
    }
}

impl Output for Focals {
    const SHAPE: &[usize] = &[2];
    const LAYOUT: &str = "the focal length of view 0, then that of the others";

    #[inline]
    fn write(&self, numbers: &mut [f64]) {
        numbers[..2].copy_from_slice(&[self.reference, self.others]);
    }
}

impl Output for Pose {
    const SHAPE: &[usize] = &[3, 4];
    const LAYOUT: &str = "[R, t]";

    #[inline]
    fn write(&self, numbers: &mut [f64]) {
        let (r, t) = (&self.rotation, &self.translation);
        for (i, row) in numbers[..12].chunks_exact_mut(4).enumerate() {
            row.copy_from_slice(&[r[(i, 0)], r[(i, 1)], r[(i, 2)], t[i]]);
        }
    }
}

impl Output for FocalPose {
    const SHAPE: &[usize] = &[13];
    const LAYOUT: &str = "[R, t] by rows, then the focal length";

    #[inline]
    fn write(&self, numbers: &mut [f64]) {
        self.pose.write(numbers);
        numbers[12] = self.focal;
    }
}

impl Output for RadialFundamental {
    const SHAPE: &[usize] = &[10];
    const LAYOUT: &str = "F by rows, then the division model's k";

    #[inline]
    fn write(&self, numbers: &mut [f64]) {
        numbers[..9].copy_from_slice(self.fundamental.transpose().as_slice());
        numbers[9] = self.division;
    }
}

impl Output for StationaryPoint {
    const SHAPE: &[usize] = &[5];
    const LAYOUT: &str = "the homogeneous point, then its squared error";

    #[inline]
    fn write(&self, numbers: &mut [f64]) {
        numbers[..4].copy_from_slice(self.point.as_slice());
        numbers[4] = self.cost;
    }
}

fn length<O: Output>() -> usize {
    O::SHAPE.iter().product()
}

/// Writes the solutions of one instance, and returns the unused rest of `numbers`.
fn write<'a, O: Output>(solutions: &[O], numbers: &'a mut [f64]) -> &'a mut [f64] {
    let (used, rest) = numbers.split_at_mut(solutions.len() * length::<O>());
    solutions.iter().zip(used.chunks_exact_mut(length::<O>())).for_each(|(one, numbers)| one.write(numbers));
    rest
}

pub(crate) fn solve<A: Input, B: Input, O: Output, const N: usize>(
    single: fn(&A, &B) -> Solutions<O, N>,
    arrays: Arrays,
    numbers: &mut [f64],
) -> usize {
    let found = single(&A::read(arrays, 0), &B::read(&arrays[A::PARTS.len()..], 0));
    write(&found, numbers);
    found.len()
}

type Batch<A, B, O, const N: usize> = fn(&[A], &[B], &mut [Solutions<O, N>]);

/// Converts and solves a chunk at a time, which stays in the cache.
pub(crate) fn solve_stack<A: Input, B: Input, O: Output, const N: usize>(
    batch: Batch<A, B, O, N>,
    arrays: Arrays,
    numbers: &mut [f64],
    counts: &mut [i64],
) {
    let (mut first, mut second) = (Vec::with_capacity(CHUNK), Vec::with_capacity(CHUNK));
    let (mut solutions, room) = ([Solutions::new(); CHUNK], N * length::<O>());
    for (chunk, (numbers, counts)) in
        numbers.chunks_mut(CHUNK * room).zip(counts.chunks_mut(CHUNK)).enumerate()
    {
        first.clear();
        second.clear();
        for index in chunk * CHUNK..chunk * CHUNK + counts.len() {
            first.push(A::read(arrays, index));
            second.push(B::read(&arrays[A::PARTS.len()..], index));
        }
        batch(&first, &second, &mut solutions[..counts.len()]);
        for ((found, numbers), count) in solutions.iter().zip(numbers.chunks_mut(room)).zip(counts) {
            write(found, numbers).fill(f64::NAN);
            *count = found.len() as i64;
        }
    }
}
