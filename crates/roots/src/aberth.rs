//! All roots of a polynomial in one unknown, at any precision.
//!
//! The iteration of Ehrlich and Aberth, started on the circles of the Newton polygon, as in Bini, "Numerical
//! computation of polynomial zeros by means of Aberth's method", Numerical Algorithms 13, 1996.

use num_complex::Complex64;

use crate::Result;
use crate::algebra::Budget;
use crate::float::{Float, Size};
use crate::number::Wide;

/// Sweeps allowed besides one for each bit: a cluster is approached at about that pace.
const SWEEPS: i64 = 100;
/// Turns the starting points off the real axis and off each other's rays.
const TWIST: f64 = 0.7;

/// The value and the derivative of a polynomial whose constant comes first.
pub(crate) fn horner<const N: usize>(coefficients: &[Wide<N>], z: Wide<N>) -> [Wide<N>; 2] {
    coefficients.iter().rev().fold([Wide::ZERO; 2], |[value, slope], &c| [value * z + c, slope * z + value])
}

/// As many points on each circle as the upper convex hull of (k, log|cₖ|) says there are roots of that size.
fn starting_points<const N: usize>(coefficients: &[Wide<N>]) -> Vec<Wide<N>> {
    let mut hull: Vec<(usize, f64)> = Vec::new();
    let slope = |a: (usize, f64), b: (usize, f64)| (b.1 - a.1) / (b.0 - a.0) as f64;
    for point in coefficients.iter().map(Wide::log2).enumerate().filter(|(_, height)| height.is_finite()) {
        while matches!(hull[..], [.., a, b] if slope(a, b) <= slope(b, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    let mut points = vec![Wide::ZERO; hull.first().map_or(0, |first| first.0)];
    for edge in hull.windows(2) {
        let (count, power) = (edge[1].0 - edge[0].0, -slope(edge[0], edge[1]));
        for k in 0..count {
            let angle = std::f64::consts::TAU * k as f64 / count as f64 + TWIST * (1 + edge[0].0) as f64;
            points.push(
                Wide::from_f64(Complex64::from_polar(power.fract().exp2(), angle)).scaled(power as i64),
            );
        }
    }
    points
}

/// The roots of a monic polynomial, each until its value is rounding error.
pub(crate) fn roots<const N: usize>(coefficients: &[Wide<N>], budget: &mut Budget) -> Result<Vec<Wide<N>>> {
    let sizes: Vec<Size> = coefficients.iter().map(Wide::size).collect();
    let mut points = starting_points(coefficients);
    let mut moving: Vec<usize> = (0..points.len()).collect();
    for _ in 0..SWEEPS + Float::<N>::BITS {
        budget.spend(moving.len() * (points.len() + 10) * (2 * Wide::<N>::COST + 150))?;
        moving.retain(|&k| {
            let (z, distance) = (points[k], points[k].size());
            let [value, slope] = horner(coefficients, z);
            let terms = sizes.iter().rev().fold(Size::ZERO, |sum, &size| sum * distance + size);
            if value.size().is_at_most(Wide::<N>::noise(terms, sizes.len())) {
                return false;
            }
            // The pull of the other points only steers, so one word is enough for it.
            let pull =
                points.iter().fold(Wide::<1>::ZERO, |sum, &other| sum + (z - other).resized().inverse());
            points[k] = z - value * (slope - value * pull.resized()).inverse();
            true
        });
    }
    Ok(points)
}
