//! The three kinds of number in which an expression graph is evaluated.

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::field::PRIME;
use super::{ComplexRational, Fp};

/// Exact evaluation gives up on a number this long, since repeated squaring would never end.
const MAX_EXACT_BITS: u64 = 1 << 16;

/// Operations that return `None` where their result does not exist.
pub trait Arithmetic: Clone {
    fn constant(value: &BigRational) -> Self;
    fn negative(self) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Option<Self>;
    fn reciprocal(self) -> Option<Self>;
    fn square_root(self) -> Option<Self>;
    /// See `Node::Scale`.
    fn scale(self) -> Option<Self>;
}

impl Arithmetic for f64 {
    fn constant(value: &BigRational) -> Self {
        value.to_f64().unwrap_or(f64::NAN)
    }
    fn negative(self) -> Self {
        -self
    }
    fn plus(self, other: Self) -> Self {
        self + other
    }
    fn times(self, other: Self) -> Option<Self> {
        Some(self * other)
    }
    fn reciprocal(self) -> Option<Self> {
        (self != 0.0).then(|| 1.0 / self)
    }
    fn square_root(self) -> Option<Self> {
        (self >= 0.0).then(|| self.sqrt())
    }
    fn scale(self) -> Option<Self> {
        self.square_root()?.reciprocal()
    }
}

impl Arithmetic for Fp {
    fn constant(value: &BigRational) -> Self {
        Self::from_rational(value)
    }
    fn negative(self) -> Self {
        -self
    }
    fn plus(self, other: Self) -> Self {
        self + other
    }
    fn times(self, other: Self) -> Option<Self> {
        Some(self * other)
    }
    fn reciprocal(self) -> Option<Self> {
        (!self.is_zero()).then(|| self.inverse())
    }

    /// Cipolla's method: with w = a² − self not a square, the root is (a + √w)^((p + 1) / 2).
    fn square_root(self) -> Option<Self> {
        let half = u64::from(PRIME / 2);
        if self.pow(half) != Self::ONE {
            return self.is_zero().then_some(self);
        }
        let (a, w) =
            (1..PRIME).map(|a| (Fp(a), Fp(a) * Fp(a) - self)).find(|(_, w)| w.pow(half) == -Self::ONE)?;
        let multiply = |x: (Fp, Fp), y: (Fp, Fp)| (x.0 * y.0 + w * x.1 * y.1, x.0 * y.1 + x.1 * y.0);
        let mut power = (Self::ONE, Self::ZERO);
        for bit in (0..32).rev() {
            power = multiply(power, power);
            if (half + 1) >> bit & 1 == 1 {
                power = multiply(power, (a, Self::ONE));
            }
        }
        Some(power.0)
    }

    fn scale(self) -> Option<Self> {
        (self * self * self + Fp(7)).reciprocal()
    }
}

impl Arithmetic for ComplexRational {
    fn constant(value: &BigRational) -> Self {
        value.clone().into()
    }
    fn negative(self) -> Self {
        -self
    }
    fn plus(self, other: Self) -> Self {
        self + other
    }
    fn times(self, other: Self) -> Option<Self> {
        let parts = [&self.re, &self.im, &other.re, &other.im];
        let bits: u64 = parts.iter().map(|part| part.numer().bits() + part.denom().bits()).sum();
        (bits <= MAX_EXACT_BITS).then(|| self * other)
    }
    fn reciprocal(self) -> Option<Self> {
        (!self.is_zero()).then(|| self.inv())
    }
    fn square_root(self) -> Option<Self> {
        None
    }

    /// Any scale is exact; this one agrees with floating point.
    fn scale(self) -> Option<Self> {
        let size = self.re.to_f64()?.hypot(self.im.to_f64()?);
        BigRational::from_float(size.scale()?).map(Into::into)
    }
}
