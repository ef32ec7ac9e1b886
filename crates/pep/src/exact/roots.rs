//! The roots of a square-free polynomial with whole coefficients, to double precision however ill-conditioned they are.
//!
//! The iteration of Ehrlich and Aberth moves doubles, and the polynomial is evaluated at them without rounding.

use std::f64::consts::TAU;

use eliminant_algebra::algebra::Budget;
use faer::c64;
use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{ToPrimitive, Zero};

use crate::dense::{Number, exponent, shifted};
use crate::scale::tropical_roots;

pub(super) type Gaussian = Complex<BigInt>;

/// The bits of a point at which the polynomial is evaluated: all those of its larger part.
const BITS: i32 = 54;

/// The relative step of Newton's method from which a point is as near its root as a double can be.
const CONVERGED: f64 = 2.0 * f64::EPSILON;

/// Sweeps allowed besides one for each root. A cluster is approached at a bit or two a sweep.
const SWEEPS: usize = 200;

/// Turns the starting points off the real axis.
const TWIST: f64 = 0.7;

fn bits(z: &Gaussian) -> u64 {
    z.re.bits().max(z.im.bits())
}

/// The leading bits of a number, and the power of two that they lack.
fn leading(z: &Gaussian) -> (c64, i32) {
    let power = bits(z).saturating_sub(62);
    let [re, im] = [&z.re, &z.im].map(|part| (part >> power).to_f64().unwrap_or(0.0));
    (c64::new(re, im), power as i32)
}

/// `z` without the bits that are negligible beside its larger part, and p(z) / (z·p′(z)) there.
fn newton(coefficients: &[Gaussian], z: c64) -> (c64, c64) {
    let places = BITS - exponent(z.size());
    let whole = shifted(z, places);
    let [re, im] = [whole.re, whole.im].map(|part| part.round() as i64);
    let (up, down) = ((-places).max(0) as usize, places.max(0) as usize);
    let point = Complex::new(BigInt::from(re) << up, BigInt::from(im) << up);
    let (mut value, mut slope) = (Gaussian::zero(), Gaussian::zero());
    for (k, c) in coefficients.iter().rev().enumerate() {
        slope = &slope * &point + &value;
        value = &value * &point + Complex::new(&c.re << (k * down), &c.im << (k * down));
    }
    let [(above, high), (below, low)] = [value, slope * point].map(|part| leading(&part));
    (shifted(c64::new(re as f64, im as f64), -places), shifted(above / below, high - low))
}

/// The roots, of which none may be zero. `None` if the budget runs out, or if one is beyond the range of doubles.
pub(super) fn roots(coefficients: &[Gaussian], budget: &mut Budget) -> Option<Vec<c64>> {
    let size = |c: &Gaussian| leading(c).0.norm().log2() + f64::from(leading(c).1);
    let radii = tropical_roots(coefficients.iter().map(size).collect());
    // The golden angle spreads the points of every circle.
    let start =
        |(k, radius): (usize, &f64)| c64::from_polar(radius.exp2(), TWIST + TAU * 0.381_966 * k as f64);
    let mut points: Vec<c64> = radii.iter().enumerate().map(start).collect();
    let (degree, mut moving) = (points.len(), (0..points.len()).collect::<Vec<_>>());
    let words = degree + coefficients.iter().map(bits).max()? as usize / 32;
    for _ in 0..SWEEPS + degree {
        budget.spend(moving.len() * degree * (600 + 6 * words)).ok()?;
        points.iter().all(|z| z.size().is_normal()).then_some(())?;
        if moving.is_empty() {
            return Some(points);
        }
        moving.retain(|&k| {
            let (z, step) = newton(coefficients, points[k]);
            if step.norm() <= CONVERGED {
                let root = z - z * step;
                let clean =
                    |part: f64| if part.abs() <= f64::EPSILON.powf(1.5) * z.size() { 0.0 } else { part };
                points[k] = c64::new(clean(root.re), clean(root.im));
                return false;
            }
            let others = (0..degree).filter(|&other| other != k && points[other] != z);
            let pull: c64 = others.map(|other| z.fdiv(z - points[other])).sum();
            let slope = if step.is_finite() { step.finv() } else { c64::ZERO };
            points[k] = z - z.fdiv(slope - pull);
            true
        });
    }
    None
}
