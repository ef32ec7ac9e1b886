//! Ball arithmetic: the coefficients of an instance in doubles, each with a bound on its distance from the exact one.
//!
//! The bound covers the rounding of decimal values and of every operation. Derivatives with respect to the values
//! go along, for condition numbers.

use num_rational::BigRational;

use crate::algebra::Operation;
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

    /// The image of two balls, given its middle, its slope by each, and a bound on its spread before rounding.
    #[inline]
    fn of(mid: f64, spread: f64, [(a, by_a), (b, by_b)]: [(&Self, f64); 2]) -> Self {
        let slopes = std::array::from_fn(|d| by_a * a.slopes[d] + by_b * b.slopes[d]);
        Self { mid, radius: spread + ROUNDOFF * mid.abs() + UNDERFLOW, slopes }
    }

    /// The image under the cosine or the sine, given its value and slope at the middle.
    fn wave(&self, mid: f64, slope: f64) -> Self {
        Self::of(mid, self.radius + f64::EPSILON, [(self, slope), (self, 0.0)])
    }

    fn angle(&self, x: &Self) -> Self {
        let length = self.mid.hypot(x.mid);
        let spread = (self.radius + x.radius) / length;
        let is_clear = spread < 0.25 && (x.mid > 0.0 || !self.may_be_zero());
        let spread = if is_clear { 2.0 * spread + 8.0 * f64::EPSILON } else { f64::NAN };
        Self::of(
            self.mid.atan2(x.mid),
            spread,
            [(self, x.mid / length / length), (x, -self.mid / length / length)],
        )
    }
}

/// The registers `outputs` of a straight-line program, for values which round to `params`. Its registers hold the
/// parameters, then the constants, then the result of each operation in turn.
pub fn enclose(params: &[f64], constants: &[f64], operations: &[Operation], outputs: &[u32]) -> Vec<Ball> {
    let mut registers = Vec::with_capacity(params.len() + constants.len() + operations.len());
    registers.extend(params.iter().enumerate().map(|(j, &p)| Ball::rounded(p, direction(j, params.len()))));
    registers.extend(constants.iter().map(|&constant| Ball::rounded(constant, [0.0; DIRECTIONS])));
    for &operation in operations {
        let at = |register: u32| &registers[register as usize];
        let sum = |a: &Ball, sign: f64, b: &Ball| {
            Ball::of(a.mid + sign * b.mid, a.radius + b.radius, [(a, 1.0), (b, sign)])
        };
        let least = |a: &Ball| a.mid.abs() - a.radius;
        let result = match operation {
            Operation::Add(a, b) => sum(at(a), 1.0, at(b)),
            Operation::Sub(a, b) => sum(at(a), -1.0, at(b)),
            Operation::Mul(a, b) => {
                let (a, b) = (at(a), at(b));
                let spread = (a.mid.abs() + a.radius) * b.radius + a.radius * b.mid.abs();
                Ball::of(a.mid * b.mid, spread, [(a, b.mid), (b, a.mid)])
            }
            Operation::Neg(a) => Ball { mid: -at(a).mid, slopes: at(a).slopes.map(|slope| -slope), ..*at(a) },
            Operation::Reciprocal(a) => {
                let a = at(a);
                a.through(1.0 / a.mid, -1.0 / a.mid / a.mid, 1.0 / least(a) / least(a))
            }
            Operation::Sqrt(a) => {
                at(a).through(at(a).mid.sqrt(), 0.5 / at(a).mid.sqrt(), 0.5 / least(at(a)).sqrt())
            }
            Operation::Cos(a) => at(a).wave(at(a).mid.cos(), -at(a).mid.sin()),
            Operation::Sin(a) => at(a).wave(at(a).mid.sin(), at(a).mid.cos()),
            Operation::Atan2(y, x) => at(y).angle(at(x)),
            Operation::Select(condition, a, b) => {
                let (taken, other) = if at(condition).mid > 0.0 { (at(a), at(b)) } else { (at(b), at(a)) };
                let doubt = if least(at(condition)) > 0.0 {
                    0.0
                } else {
                    (taken.mid - other.mid).abs() + other.radius
                };
                Ball { radius: taken.radius + 1.001 * doubt, ..*taken }
            }
        };
        registers.push(result);
    }
    let coefficient = |(at, &register): (usize, &u32)| match registers[register as usize] {
        ball if params.is_empty() => {
            Ball { slopes: direction(at, outputs.len()).map(|weight| weight * ball.mid), ..ball }
        }
        ball => ball,
    };
    outputs.iter().enumerate().map(coefficient).collect()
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
