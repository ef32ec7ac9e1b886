//! What the solvers take, and its place among the parameters of a problem file.

use nalgebra::{Matrix3, Matrix3x4, SVector, Vector3};

/// A line of the world, such as the ray along which a known camera sees a feature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Line {
    /// A point of it.
    pub origin: Vector3<f64>,
    /// Its direction, of any length.
    pub direction: Vector3<f64>,
}

/// What a camera sees: points of the world, and then features that are only known to lie on lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Landmarks<const POINTS: usize, const LINES: usize> {
    /// The points.
    pub points: [Vector3<f64>; POINTS],
    /// The lines.
    pub lines: [Line; LINES],
}

/// An argument of a solver, or a part of one.
pub(crate) trait Measurement {
    /// How many parameters it fills.
    const LENGTH: usize;

    /// Writes it by rows to `params`, which is that long.
    fn write(&self, params: &mut [f64]);
}

/// Writes two measurements, one after the other.
#[inline(always)]
pub(crate) fn write_both<A: Measurement, B: Measurement>(first: &A, second: &B, params: &mut [f64]) {
    let (head, tail) = params.split_at_mut(A::LENGTH);
    first.write(head);
    second.write(tail);
}

impl<const D: usize> Measurement for SVector<f64, D> {
    const LENGTH: usize = D;

    #[inline(always)]
    fn write(&self, params: &mut [f64]) {
        params.copy_from_slice(&self.data.0[0]);
    }
}

#[inline(always)]
fn write_rows<const COLUMNS: usize>(columns: &[[f64; 3]; COLUMNS], params: &mut [f64]) {
    for at in 0..3 * COLUMNS {
        params[at] = columns[at % COLUMNS][at / COLUMNS];
    }
}

impl Measurement for Matrix3<f64> {
    const LENGTH: usize = 9;

    #[inline(always)]
    fn write(&self, params: &mut [f64]) {
        write_rows(&self.data.0, params);
    }
}

impl Measurement for Matrix3x4<f64> {
    const LENGTH: usize = 12;

    #[inline(always)]
    fn write(&self, params: &mut [f64]) {
        write_rows(&self.data.0, params);
    }
}

impl<T: Measurement, const N: usize> Measurement for [T; N] {
    const LENGTH: usize = N * T::LENGTH;

    #[inline(always)]
    fn write(&self, params: &mut [f64]) {
        for (index, item) in self.iter().enumerate() {
            item.write(&mut params[index * T::LENGTH..][..T::LENGTH]);
        }
    }
}

impl Measurement for Line {
    const LENGTH: usize = 6;

    #[inline(always)]
    fn write(&self, params: &mut [f64]) {
        write_both(&self.origin, &self.direction, params);
    }
}

impl<const POINTS: usize, const LINES: usize> Measurement for Landmarks<POINTS, LINES> {
    const LENGTH: usize = 3 * POINTS + Line::LENGTH * LINES;

    #[inline(always)]
    fn write(&self, params: &mut [f64]) {
        write_both(&self.points, &self.lines, params);
    }
}
