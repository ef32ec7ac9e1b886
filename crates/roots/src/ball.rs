//! Ball arithmetic: the coefficients of an instance in doubles, each with a bound on its distance from the exact one.
//!
//! The bound covers the rounding of decimal values and of every operation. Derivatives with respect to the values
//! go along, for condition numbers.

use eliminant_core::kernel::program::{Table, Then};
use num_rational::BigRational;

use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Value};
use crate::double_double::DoubleDouble;
use crate::sensitivity::{DIRECTIONS, direction};

/// The unit roundoff, and a little more for the rounding of the bounds themselves.
const ROUNDOFF: f64 = 0.501 * f64::EPSILON;
/// Far more than any underflow loses, and large enough that products with it are seldom subnormal and slow.
pub(crate) const UNDERFLOW: f64 = 1e-280;

/// A real number that is known to lie within `radius` of `mid`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ball {
    pub(crate) mid: f64,
    pub(crate) radius: f64,
    /// Its derivative along each [`direction`].
    pub(crate) slopes: [f64; DIRECTIONS],
}

impl Ball {
    fn rounded(mid: f64, weights: [f64; DIRECTIONS]) -> Self {
        Self { mid, radius: ROUNDOFF * mid.abs() + UNDERFLOW, slopes: weights.map(|weight| weight * mid) }
    }

    /// The image under a function, given its value and slope at the middle, and its steepest slope on the ball.
    fn through(self, mid: f64, slope: f64, steepest: f64) -> Self {
        let spread = if self.mid.abs() > 2.0 * self.radius { self.radius * steepest } else { f64::NAN };
        let radius = 1.001 * spread + 2.0 * ROUNDOFF * mid.abs() + UNDERFLOW;
        Self { mid, radius, slopes: self.slopes.map(|own| own * slope) }
    }
}

/// The coefficients that `table` computes from values which round to `params`.
pub fn enclose(table: &Table, params: &[f64]) -> Vec<Ball> {
    let mut registers = Vec::with_capacity(table.registers(params.len()));
    registers.extend(params.iter().enumerate().map(|(j, &p)| Ball::rounded(p, direction(j, params.len()))));
    registers.extend(table.constants.iter().map(|&constant| Ball::rounded(constant, [0.0; DIRECTIONS])));
    let mut factors = table.factors;
    for &(length, then) in table.sums {
        let (own, later) = factors.split_at(length as usize);
        let (mut sum, mut rounded) = (Ball::default(), 0.0);
        for &[a, b] in own {
            let (a, b) = (&registers[a as usize], &registers[b as usize]);
            let product = a.mid * b.mid;
            sum.mid += product;
            rounded += product.abs() + sum.mid.abs();
            sum.radius += (a.mid.abs() + a.radius) * b.radius + a.radius * b.mid.abs();
            for d in 0..DIRECTIONS {
                sum.slopes[d] += a.mid * b.slopes[d] + a.slopes[d] * b.mid;
            }
        }
        sum.radius += ROUNDOFF * rounded + UNDERFLOW;
        let (mid, least) = (sum.mid, sum.mid.abs() - sum.radius);
        registers.push(match then {
            Then::Keep => sum,
            Then::Invert => sum.through(1.0 / mid, -1.0 / mid / mid, 1.0 / least / least),
            Then::Sqrt => sum.through(mid.sqrt(), 0.5 / mid.sqrt(), 0.5 / least.sqrt()),
        });
        factors = later;
    }
    let coefficient = |(at, &register): (usize, &u32)| match registers[register as usize] {
        ball if params.is_empty() => {
            Ball { slopes: direction(at, table.outputs.len()).map(|weight| weight * ball.mid), ..ball }
        }
        ball => ball,
    };
    table.outputs.iter().enumerate().map(coefficient).collect()
}

/// The `outputs` of `graph` with twice the digits. `None` if a denominator may be zero.
pub fn enclose_finely(graph: &Graph, outputs: &[Value], values: &[BigRational]) -> Option<Vec<DoubleDouble>> {
    graph.evaluate(&values.iter().map(DoubleDouble::constant).collect::<Vec<_>>(), outputs)
}

impl Ball {
    /// The ball with the same derivatives that holds `fine`.
    pub fn within(&self, fine: &DoubleDouble) -> Self {
        Self { mid: fine.high, radius: 1.001 * fine.radius + ROUNDOFF * fine.high.abs() + UNDERFLOW, ..*self }
    }

    /// Whether it holds zero.
    pub fn may_be_zero(&self) -> bool {
        self.meets(&Self::default())
    }

    /// Whether the two can be the same number.
    pub fn meets(&self, other: &Self) -> bool {
        let apart = (self.mid - other.mid).abs() > self.radius + other.radius;
        !apart && self.mid.is_finite() == other.mid.is_finite()
    }
}
