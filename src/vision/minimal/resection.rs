//! What the solvers for one camera's pose share: their input, and the way from frames of their own to a batch.

use nalgebra::{Matrix3, Vector3};

/// Instances handed to a generated batch solver at a time; a multiple of every lane width.
const CHUNK: usize = 16;
/// Directions at an angle with a smaller sine are parallel but for rounding.
const PARALLEL: f64 = 1e-10;

/// A line of the world, such as the ray along which a known camera sees a feature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Line {
    /// A point of it.
    pub origin: Vector3<f64>,
    /// Its direction, of any length.
    pub direction: Vector3<f64>,
}

impl Line {
    /// Its direction and moment, together of unit length, in the frame with these axes, origin and unit.
    pub(super) fn plucker(&self, axes: &Matrix3<f64>, origin: &Vector3<f64>, unit: f64) -> [Vector3<f64>; 2] {
        let direction = axes.tr_mul(&self.direction);
        let moment = axes.tr_mul(&(self.origin - origin)).cross(&direction) / unit;
        let scale = (direction.norm_squared() + moment.norm_squared()).sqrt().recip();
        [direction * scale, moment * scale]
    }
}

/// What a camera sees: points of the world, and then features that are only known to lie on lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Landmarks<const POINTS: usize, const LINES: usize> {
    /// The points.
    pub points: [Vector3<f64>; POINTS],
    /// The lines.
    pub lines: [Line; LINES],
}

/// The rotation whose first column is along `a` and whose second is towards `b`; NaN if they are parallel.
pub(super) fn axes(a: Vector3<f64>, b: Vector3<f64>) -> Matrix3<f64> {
    let first = a.normalize();
    let normal = first.cross(&b);
    let length = normal.norm();
    let third = normal * if length > PARALLEL * b.norm() { length.recip() } else { f64::NAN };
    Matrix3::from_columns(&[first, third.cross(&first), third])
}

/// Runs a generated batch solver between `prepare`, which gives an instance's frames and parameters, and
/// `finish`, which reads its roots.
pub(super) fn batch<A, B, Frames, Roots: Copy + Default, Found, const PARAMS: usize>(
    (rays, landmarks, solutions): (&[A], &[B], &mut [Found]),
    prepare: fn(&A, &B) -> (Frames, [f64; PARAMS]),
    solve: fn(&[[f64; PARAMS]], &mut [Roots]),
    finish: fn(&Frames, &Roots) -> Found,
) {
    assert!(
        rays.len() == landmarks.len() && rays.len() == solutions.len(),
        "a batch needs as many images, landmarks and places for solutions"
    );
    let (mut params, mut roots) = ([[0.0; PARAMS]; CHUNK], [Roots::default(); CHUNK]);
    let mut frames = [const { None }; CHUNK];
    for (chunk, solutions) in solutions.chunks_mut(CHUNK).enumerate() {
        let count = solutions.len();
        for slot in 0..count {
            let (own, values) = prepare(&rays[chunk * CHUNK + slot], &landmarks[chunk * CHUNK + slot]);
            (frames[slot], params[slot]) = (Some(own), values);
        }
        solve(&params[..count], &mut roots[..count]);
        for ((found, frames), roots) in solutions.iter_mut().zip(frames.iter().flatten()).zip(&roots) {
            *found = finish(frames, roots);
        }
    }
}
