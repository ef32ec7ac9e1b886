//! Focal lengths from two homographies of an unknown plane.
//!
//! Heikkilä, "Using Sparse Elimination for Solving Minimal Problems in Computer Vision", 2017, and faster
//! formulations through a Bézout matrix; each problem file derives its own. Both homographies map view 0 to
//! another view, with the principal point at 0. Their scale and sign do not matter, and results are most
//! accurate in units that bring the focal lengths near 1.

use nalgebra::Matrix3;

use super::Solutions;

/// The focal lengths of view 0 and of the two other views.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Focals {
    /// That of view 0.
    pub reference: f64,
    /// That of the other views.
    pub others: f64,
}

/// The entries by rows, each matrix scaled to unit size so that their high powers stay in range.
#[inline(always)]
fn params(first: &Matrix3<f64>, second: &Matrix3<f64>) -> [f64; 18] {
    let mut params = [0.0; 18];
    for (entries, matrix) in params.chunks_exact_mut(9).zip([first, second]) {
        entries.copy_from_slice((matrix.transpose() * (1.0 / matrix.amax())).as_slice());
    }
    params
}

/// Roots come with every choice of signs, and the positive one is the camera.
fn positive<T: Copy + Default, const U: usize, const N: usize>(
    roots: &[[f64; U]],
    count: usize,
    read: impl Fn(&[f64]) -> T,
) -> Solutions<T, N> {
    let mut solutions = Solutions::new();
    let cameras = roots.iter().filter(|root| root[..count].iter().all(|&focal| focal > 0.0));
    cameras.for_each(|root| solutions.push(read(root)));
    solutions
}

/// The problems whose first unknown is a focal length.
pub(super) struct OneFocal;

impl OneFocal {
    pub(super) fn new(first: &Matrix3<f64>, second: &Matrix3<f64>) -> (Self, [f64; 18]) {
        (Self, params(first, second))
    }

    pub(super) fn solutions<const U: usize, const N: usize>(&self, roots: &[[f64; U]]) -> Solutions<f64, N> {
        positive(roots, 1, |root| root[0])
    }
}

/// The problems whose first two unknowns are focal lengths.
pub(super) struct TwoFocals;

impl TwoFocals {
    pub(super) fn new(first: &Matrix3<f64>, second: &Matrix3<f64>) -> (Self, [f64; 18]) {
        (Self, params(first, second))
    }

    pub(super) fn solutions<const U: usize, const N: usize>(
        &self,
        roots: &[[f64; U]],
    ) -> Solutions<Focals, N> {
        positive(roots, 2, |root| Focals { reference: root[0], others: root[1] })
    }
}
