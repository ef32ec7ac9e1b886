//! Square roots, trigonometric functions and choices as nodes of a graph, with exact values where there are such.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::Fp;
use super::evaluation::{Arithmetic, rational_root};
use super::graph::{Graph, Node, Value};

/// π to forty decimal places.
fn pi() -> BigRational {
    let digits = BigInt::from(314_159_265_358_979_323_846_u128) * BigInt::from(10).pow(20);
    BigRational::new(digits + 26_433_832_795_028_841_972_u128, BigInt::from(10).pow(40))
}

impl Graph {
    pub fn pi(&mut self) -> Value {
        self.constant(pi())
    }

    pub fn ratio(&mut self, above: i64, below: i64) -> Value {
        self.constant(BigRational::new(above.into(), below.into()))
    }

    /// `None` for a negative constant.
    pub fn sqrt(&mut self, a: Value) -> Option<Value> {
        let Some(constant) = self.as_constant(a) else { return Some(self.root(a, true)) };
        if constant.is_negative() {
            return None;
        }
        Some(match rational_root(&constant) {
            Some(root) => self.constant(root),
            None if Fp::from_rational(&constant).square_root().is_some() => self.root(a, true),
            // The prime field lacks this root, so there it is an unrelated number.
            None => {
                let scale = self.root(a, false);
                self.mul(a, scale)
            }
        })
    }

    /// The cosine of so many twelfths of π, if a square root gives it.
    fn cos_of_twelfths(&mut self, twelfths: i64) -> Option<Value> {
        let folded = 12 - (twelfths.rem_euclid(24) - 12).abs();
        let four_squares = [Some(4), None, Some(3), Some(2), Some(1), None, Some(0)];
        let square = self.integer(four_squares[folded.min(12 - folded) as usize]?);
        let (root, half) = (self.sqrt(square)?, self.ratio(1, 2));
        Some(self.mul(root, half).negated_if(folded > 6))
    }

    /// They are exact at multiples of π/4 and π/6.
    pub fn cos_sin(&mut self, angle: Value) -> [Value; 2] {
        let twelfths = self.as_constant(angle).map(|angle| angle * BigInt::from(12) / pi());
        if let Some(twelfths) = twelfths.filter(BigRational::is_integer).and_then(|count| count.to_i32())
            && let Some(cos) = self.cos_of_twelfths(twelfths.into())
            && let Some(sin) = self.cos_of_twelfths(i64::from(twelfths) - 6)
        {
            return [cos, sin];
        }
        let plain = angle.negated_if(angle.negated);
        [self.opaque(Node::Cos(plain)), self.opaque(Node::Sin(plain)).negated_if(angle.negated)]
    }

    pub fn atan2(&mut self, y: Value, x: Value) -> Value {
        self.opaque(Node::Atan2(y, x))
    }

    /// `a` where `condition` is positive, and else `b`.
    pub fn select(&mut self, condition: Value, a: Value, b: Value) -> Value {
        match self.as_constant(condition) {
            Some(constant) if constant.is_positive() => a,
            None if a != b => self.opaque(Node::Select(condition, a, b)),
            _ => b,
        }
    }

    /// 1 at zero.
    pub fn sign(&mut self, a: Value) -> Value {
        self.select(-a, -Value::ONE, Value::ONE)
    }

    pub fn abs(&mut self, a: Value) -> Value {
        self.select(a, a, -a)
    }
}
