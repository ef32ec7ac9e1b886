//! The matrices M with x₂ᵀ·M·x₁ = 0 on every match, by Householder reflections, which need no pivots and so
//! no branches.
//!
//! The solvers set the coefficient of the last basis matrix to 1. The basis that the reflections give is
//! tied to the coordinate axes, as common motions are, so a fixed reflection in a direction of no
//! significance mixes it: no such motion then lies at infinity.

use crate::kernel::lane::Lane;
use crate::lanes::{Matrix, Vector, dot, scaled};

/// The direction of the mixing reflection.
const MIXING: [f64; 4] = [0.4371, -0.6529, 0.5813, 0.3947];
/// A constraint of unit length that lies this close to the span of the others repeats them.
const DEPENDENT: f64 = 1e-12;

/// The points scaled to unit length.
#[inline(always)]
pub(super) fn units<L: Lane, const POINTS: usize>(points: &[Vector<L>; POINTS]) -> [Vector<L>; POINTS] {
    let mut units = *points;
    for unit in &mut units {
        *unit = scaled(*unit, L::one() / dot(*unit, *unit).sqrt());
    }
    units
}

/// An orthonormal basis, its `ENTRIES` = 9·(9 − `POINTS`) numbers matrix after matrix and by rows, from points
/// of about unit length. The mask tells where the constraints are independent.
#[inline(always)]
pub(super) fn basis<L: Lane, const POINTS: usize, const ENTRIES: usize>(
    first: &[Vector<L>; POINTS],
    second: &[Vector<L>; POINTS],
) -> ([L; ENTRIES], L::Mask) {
    let mut rows = [[L::zero(); 9]; POINTS];
    for point in 0..POINTS {
        for k in 0..9 {
            rows[point][k] = second[point][k / 3] * first[point][k % 3];
        }
    }
    let (weights, independent) = householder_qr::<L, POINTS, 9, POINTS>(&mut rows);
    let mixing = &MIXING[..9 - POINTS];
    let mut length = 0.0;
    for entry in mixing {
        length += entry * entry;
    }
    let mut basis = [L::zero(); ENTRIES];
    for (index, vector) in basis.as_chunks_mut::<9>().0.iter_mut().enumerate() {
        for k in 0..9 - POINTS {
            vector[POINTS + k] =
                L::splat(f64::from(u8::from(k == index)) - 2.0 * mixing[k] * mixing[index] / length);
        }
    }
    for step in (0..POINTS).rev() {
        for vector in basis.as_chunks_mut::<9>().0 {
            reflect(vector, &rows[step], weights[step], step);
        }
    }
    (basis, independent)
}

/// Σ coefficients[k]·basis[k] + the last matrix of the basis.
#[inline(always)]
pub(super) fn combination<L: Lane>(basis: &[L], coefficients: &[L]) -> Matrix<L> {
    let mut matrix = [[L::zero(); 3]; 3];
    for entry in 0..9 {
        let mut sum = basis[9 * coefficients.len() + entry];
        for k in 0..coefficients.len() {
            sum = coefficients[k].mul_plus(basis[9 * k + entry], sum);
        }
        matrix[entry / 3][entry % 3] = sum;
    }
    matrix
}

/// Reflects all `vectors` so that vector k of the first `STEPS` has zeros after entry k. In place of its
/// entries from k on, vector k then holds the direction v of its reflection I − weight·v·vᵀ. Returns the
/// weights, and where those vectors are independent.
#[inline(always)]
pub(super) fn householder_qr<L: Lane, const COUNT: usize, const LENGTH: usize, const STEPS: usize>(
    vectors: &mut [[L; LENGTH]; COUNT],
) -> ([L; STEPS], L::Mask) {
    let (mut weights, mut independent) = ([L::zero(); STEPS], L::mask(true));
    for step in 0..STEPS {
        let mut direction = vectors[step];
        let norm = tail_dot(&direction, &direction, step).sqrt();
        independent = independent & L::splat(DEPENDENT).lt(norm);
        let signed = L::select(direction[step].lt(L::zero()), -norm, norm);
        direction[step] = direction[step] + signed;
        weights[step] = L::one() / (signed * direction[step]);
        vectors[step] = direction;
        for later in step + 1..COUNT {
            reflect(&mut vectors[later], &direction, weights[step], step);
        }
    }
    (weights, independent)
}

#[inline(always)]
fn tail_dot<L: Lane, const LENGTH: usize>(a: &[L; LENGTH], b: &[L; LENGTH], from: usize) -> L {
    let mut sum = L::zero();
    for k in 0..LENGTH {
        if k >= from {
            sum = a[k].mul_plus(b[k], sum);
        }
    }
    sum
}

#[inline(always)]
fn reflect<L: Lane, const LENGTH: usize>(
    vector: &mut [L; LENGTH],
    direction: &[L; LENGTH],
    weight: L,
    from: usize,
) {
    let along = tail_dot(vector, direction, from) * weight;
    for k in 0..LENGTH {
        if k >= from {
            vector[k] = vector[k].minus_mul(along, direction[k]);
        }
    }
}
