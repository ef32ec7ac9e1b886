//! Balls of twice the precision, as unevaluated sums of two doubles (Dekker, "A floating-point technique for
//! extending the available precision", 1971). They make up for cancellation, and for the pessimism of a long program.

use num_rational::BigRational;

use crate::algebra::evaluation::Arithmetic;
use crate::ball::UNDERFLOW;
use crate::float::Float;

/// A bound on the error of one operation, beside its operands: sixteen times the square of the unit roundoff.
const ROUNDOFF: f64 = 4.0 * f64::EPSILON * f64::EPSILON;

/// A real number within `radius` of `high` + `low`. Zero stays exact in products.
#[derive(Clone, Copy, Debug)]
pub struct DoubleDouble {
    pub(crate) high: f64,
    low: f64,
    pub(crate) radius: f64,
}

/// The rounded sum, and its error.
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let (sum, part) = (a + b, (a + b) - a);
    (sum, (a - (sum - part)) + (b - part))
}

impl DoubleDouble {
    fn new(large: f64, small: f64, radius: f64) -> Self {
        let (high, low) = two_sum(large, small);
        Self { high, low, radius }
    }

    fn is_zero(&self) -> bool {
        self.high == 0.0 && self.radius == 0.0
    }

    pub(crate) fn widened(&self) -> Float<2> {
        Float::from_f64(self.high) + Float::from_f64(self.low)
    }
}

impl Arithmetic for DoubleDouble {
    fn constant(value: &BigRational) -> Self {
        let wide = Float::<2>::from_rational(value);
        let high = wide.to_f64();
        let radius = if wide.is_zero() { 0.0 } else { ROUNDOFF * high.abs() + UNDERFLOW };
        Self::new(high, if high.is_normal() { (wide - Float::from_f64(high)).to_f64() } else { 0.0 }, radius)
    }
    fn negative(self) -> Self {
        Self { high: -self.high, low: -self.low, ..self }
    }
    fn plus(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.high, other.high);
        let radius = self.radius + other.radius + ROUNDOFF * (self.high.abs() + other.high.abs());
        Self::new(sum, error + (self.low + other.low), radius)
    }
    fn times(self, other: Self) -> Option<Self> {
        let product = self.high * other.high;
        let rest = self.high.mul_add(other.high, -product) + (self.high * other.low + self.low * other.high);
        let spread = (self.high.abs() + self.radius) * other.radius + self.radius * other.high.abs();
        let underflow = if self.is_zero() || other.is_zero() { 0.0 } else { UNDERFLOW };
        Some(Self::new(product, rest, spread + ROUNDOFF * product.abs() + underflow))
    }
    fn reciprocal(self) -> Option<Self> {
        let inverse = 1.0 / self.high;
        let defect = (-self.high).mul_add(inverse, 1.0) - self.low * inverse;
        let radius = (2.0 * self.radius * inverse.abs() + 2.0 * ROUNDOFF) * inverse.abs() + UNDERFLOW;
        (self.high.abs() > 4.0 * self.radius).then(|| Self::new(inverse, defect * inverse, radius))
    }
    fn square_root(self) -> Option<Self> {
        None
    }
    /// The same double that exact arithmetic takes.
    fn scale(self) -> Option<Self> {
        self.reciprocal()?;
        Some(Self::new(self.high.abs().scale()?, 0.0, 0.0))
    }
}

#[cfg(test)]
mod tests {
    use num_traits::Signed;
    use rand::RngExt;

    use super::*;

    #[test]
    fn the_exact_result_of_a_random_program_lies_in_its_ball() {
        let (rng, exact) = (&mut crate::random::seeded(0), |x| BigRational::from_float(x).unwrap());
        for _ in 0..100 {
            let mut draw =
                |_| BigRational::new(rng.random_range(-9..10).into(), rng.random_range(1..11).into());
            let mut values: Vec<_> = (0..3).map(&mut draw).map(|x| (DoubleDouble::constant(&x), x)).collect();
            for _ in 0..12 {
                let [(a, x), (b, y)] = [0; 2].map(|_| values[rng.random_range(0..values.len())].clone());
                values.extend(match rng.random_range(0..4) {
                    0 => Some((a.plus(b), x + y)),
                    1 => Some((a.plus(b.negative()), x - y)),
                    2 => a.times(b).map(|product| (product, x * y)),
                    _ => a.reciprocal().map(|inverse| (inverse, x.recip())),
                });
            }
            for (ball, value) in values {
                assert!((exact(ball.high) + exact(ball.low) - value).abs() <= exact(ball.radius), "{ball:?}");
                assert!(ball.radius < 1e-22 * (1.0 + ball.high.abs()));
            }
        }
    }
}
