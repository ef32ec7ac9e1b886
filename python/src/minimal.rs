//! The minimal solvers, on one instance or a stack, into arrays that the caller has made.

use std::ffi::CStr;

use eliminant::vision::Pose;
use eliminant::vision::minimal::{self, FocalPose, Focals, RadialFundamental, Solutions};
use eliminant::vision::nalgebra::{Matrix3, Vector3};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::{blank, entries, object};
use crate::{Arguments, Function, Object};

/// Instances converted and solved at a time: a multiple of every lane width, and few enough for the cache.
const CHUNK: usize = 16;

macro_rules! solvers {
    ($($name:literal: $single:ident, $batch:ident;)*) => {
        &[$(($name, |arguments| call(arguments, minimal::$single, minimal::$batch))),*]
    };
}

pub const FUNCTIONS: &[(&CStr, Function)] = solvers! {
    c"five_point": five_point, five_point_batch;
    c"six_point_shared_focal": six_point_shared_focal, six_point_shared_focal_batch;
    c"six_point_one_focal": six_point_one_focal, six_point_one_focal_batch;
    c"eight_point_radial": eight_point_radial, eight_point_radial_batch;
    c"nine_point_radial": nine_point_radial, nine_point_radial_batch;
    c"focal_from_homographies": focal_from_homographies, focal_from_homographies_batch;
    c"focals_from_homographies": focals_from_homographies, focals_from_homographies_batch;
};

/// The data of one view.
trait Input: Copy + Sync {
    const LENGTH: usize;
    fn read(numbers: &[f64]) -> Self;
}

impl<const POINTS: usize> Input for [Vector3<f64>; POINTS] {
    const LENGTH: usize = 3 * POINTS;
    fn read(numbers: &[f64]) -> Self {
        std::array::from_fn(|k| Vector3::new(numbers[3 * k], numbers[3 * k + 1], numbers[3 * k + 2]))
    }
}

impl Input for Matrix3<f64> {
    const LENGTH: usize = 9;
    fn read(numbers: &[f64]) -> Self {
        Self::from_row_slice(numbers)
    }
}

/// One solution.
pub trait Output: Copy + Default {
    const LENGTH: usize;
    fn write(&self, numbers: &mut [f64]);
}

impl Output for f64 {
    const LENGTH: usize = 1;
    fn write(&self, numbers: &mut [f64]) {
        numbers[0] = *self;
    }
}

impl Output for Focals {
    const LENGTH: usize = 2;
    fn write(&self, numbers: &mut [f64]) {
        numbers.copy_from_slice(&[self.reference, self.others]);
    }
}

/// [R, t] by rows.
impl Output for Pose {
    const LENGTH: usize = 12;
    fn write(&self, numbers: &mut [f64]) {
        let (r, t) = (&self.rotation, &self.translation);
        for (i, row) in numbers[..12].chunks_exact_mut(4).enumerate() {
            row.copy_from_slice(&[r[(i, 0)], r[(i, 1)], r[(i, 2)], t[i]]);
        }
    }
}

impl Output for FocalPose {
    const LENGTH: usize = 13;
    fn write(&self, numbers: &mut [f64]) {
        self.pose.write(numbers);
        numbers[12] = self.focal;
    }
}

impl Output for RadialFundamental {
    const LENGTH: usize = 10;
    fn write(&self, numbers: &mut [f64]) {
        numbers[..9].copy_from_slice(self.fundamental.transpose().as_slice());
        numbers[9] = self.division;
    }
}

type Batch<I, O, const N: usize> = fn(&[I], &[I], &mut [Solutions<O, N>]);

/// Writes the solutions of one instance, and returns the unused rest of `numbers`.
fn write<'a, O: Output>(solutions: &[O], numbers: &'a mut [f64]) -> &'a mut [f64] {
    let (used, rest) = numbers.split_at_mut(solutions.len() * O::LENGTH);
    solutions.iter().zip(used.chunks_exact_mut(O::LENGTH)).for_each(|(one, numbers)| one.write(numbers));
    rest
}

fn solve_stack<I: Input, O: Output, const N: usize>(
    batch: Batch<I, O, N>,
    views: [&[f64]; 2],
    numbers: &mut [f64],
    counts: &mut [i64],
) {
    let mut solutions = [Solutions::new(); CHUNK];
    let mut inputs = [(); 2].map(|()| Vec::with_capacity(CHUNK));
    let results = numbers.chunks_mut(CHUNK * N * O::LENGTH).zip(counts.chunks_mut(CHUNK));
    for (chunk, (numbers, counts)) in results.enumerate() {
        for (inputs, view) in inputs.iter_mut().zip(views) {
            inputs.clear();
            inputs.extend(view[chunk * CHUNK * I::LENGTH..].chunks_exact(I::LENGTH).take(CHUNK).map(I::read));
        }
        batch(&inputs[0], &inputs[1], &mut solutions[..counts.len()]);
        for ((found, numbers), count) in solutions.iter().zip(numbers.chunks_mut(N * O::LENGTH)).zip(counts) {
            write(found, numbers).fill(f64::NAN);
            *count = found.len() as i64;
        }
    }
}

/// `(first, second, solutions)` solves one instance and returns its count. With `counts, threads` it solves a stack.
fn call<I: Input, O: Output, const N: usize>(
    arguments: &Arguments,
    single: fn(&I, &I) -> Solutions<O, N>,
    batch: Batch<I, O, N>,
) -> Object {
    let py = arguments.py();
    let buffer = |at: usize| PyBuffer::<f64>::get(&arguments.get_item(at)?);
    let (first, second, mut result) = (buffer(0)?, buffer(1)?, buffer(2)?);
    let (views, numbers) = ([entries(&first)?, entries(&second)?], blank(&mut result)?);
    let lengths = [views[0].len(), views[1].len(), numbers.len()];
    let require =
        |count: usize| match lengths == [I::LENGTH, I::LENGTH, N * O::LENGTH].map(|each| each * count) {
            true => Ok(()),
            false => Err(PyValueError::new_err("the sizes of the arrays do not fit the solver")),
        };
    if arguments.len() == 3 {
        require(1)?;
        let count = py.detach(|| {
            let found = single(&I::read(views[0]), &I::read(views[1]));
            write(&found, numbers);
            found.len()
        });
        return object(py, count);
    }
    let (mut counts, threads) = (PyBuffer::get(&arguments.get_item(3)?)?, arguments.get_item(4)?.extract()?);
    let counts = blank(&mut counts)?;
    require(counts.len())?;
    // Whole chunks keep each instance in its lane, so that the result does not depend on the threads.
    let share = counts.len().div_ceil(usize::max(threads, 1)).max(1).next_multiple_of(CHUNK);
    py.detach(|| {
        std::thread::scope(|scope| {
            let shares = numbers.chunks_mut(share * N * O::LENGTH).zip(counts.chunks_mut(share));
            for (index, (numbers, counts)) in shares.enumerate().rev() {
                let own = views.map(|view| &view[index * share * I::LENGTH..][..counts.len() * I::LENGTH]);
                let mut work = move || solve_stack(batch, own, numbers, counts);
                if index == 0 { work() } else { drop(scope.spawn(work)) }
            }
        });
    });
    Ok(py.None())
}
