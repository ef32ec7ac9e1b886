//! The kinds of number in which an expression graph is evaluated.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::field::PRIME;
use super::{ComplexRational, Fp};

/// Exact evaluation gives up on a number this long, since repeated squaring would never end.
const MAX_EXACT_BITS: u64 = 1 << 16;
/// The bits to which exact evaluation rounds an irrational square root: more than two doubles hold.
const ROOT_BITS: u64 = 112;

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
    fn cos_sin(self) -> Option<[Self; 2]>;
    /// The angle of the point (`x`, `self`).
    fn angle(self, x: Self) -> Option<Self>;
    fn exceeds_zero(&self) -> Option<bool>;
}

/// The square root of a number that is not negative, if that is rational.
pub(super) fn rational_root(value: &BigRational) -> Option<BigRational> {
    let root = BigRational::new_raw(value.numer().sqrt(), value.denom().sqrt());
    (&root * &root == *value).then_some(root)
}

/// The cosine and sine of the angle whose half has this tangent.
fn on_circle<T: Arithmetic>(tangent: T) -> Option<[T; 2]> {
    let (one, square) = (T::constant(&BigRational::one()), tangent.clone().times(tangent.clone())?);
    let factor = one.clone().plus(square.clone()).reciprocal()?;
    Some([one.plus(square.negative()).times(factor.clone())?, tangent.clone().plus(tangent).times(factor)?])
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
    fn cos_sin(self) -> Option<[Self; 2]> {
        Some([self.cos(), self.sin()])
    }
    fn angle(self, x: Self) -> Option<Self> {
        Some(self.atan2(x))
    }
    fn exceeds_zero(&self) -> Option<bool> {
        Some(*self > 0.0)
    }
}

/// Functions take their principal values, and choices go by the real part.
impl Arithmetic for Complex64 {
    fn constant(value: &BigRational) -> Self {
        f64::constant(value).into()
    }
    fn negative(self) -> Self {
        Self::ZERO - self
    }
    fn plus(self, other: Self) -> Self {
        self + other
    }
    fn times(self, other: Self) -> Option<Self> {
        Some(self * other)
    }
    fn reciprocal(self) -> Option<Self> {
        if self.im == 0.0 { self.re.reciprocal().map(Into::into) } else { Some(self.finv()) }
    }
    fn square_root(self) -> Option<Self> {
        Some(self.sqrt())
    }
    fn scale(self) -> Option<Self> {
        self.sqrt().reciprocal()
    }
    fn cos_sin(self) -> Option<[Self; 2]> {
        Some([self.cos(), self.sin()])
    }
    fn angle(self, x: Self) -> Option<Self> {
        if self.im == 0.0 && x.im == 0.0 {
            return Some(self.re.atan2(x.re).into());
        }
        Some(-Self::I * ((x + Self::I * self) * (x * x + self * self).scale()?).ln())
    }
    fn exceeds_zero(&self) -> Option<bool> {
        Some(self.re > 0.0)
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

    /// An angle stands for the tangent of its half, which keeps cos² + sin² = 1 and the symmetries of both.
    fn cos_sin(self) -> Option<[Self; 2]> {
        on_circle(self)
    }
    fn angle(self, x: Self) -> Option<Self> {
        let radius = (x * x + self * self).square_root()?;
        Some(self * (x + if radius.exceeds_zero()? { radius } else { -radius }).reciprocal()?)
    }

    /// Of a residue and its negative, the lesser counts as positive.
    fn exceeds_zero(&self) -> Option<bool> {
        Some((1..=PRIME / 2).contains(&self.0))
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

    /// Exact where it is rational.
    fn square_root(self) -> Option<Self> {
        let square = (self.im.is_zero() && !self.re.is_negative()).then_some(self.re)?;
        let rounded = || {
            let shift = (ROOT_BITS + square.denom().bits() / 2).saturating_sub(square.numer().bits() / 2);
            BigRational::new(
                ((square.numer() << (2 * shift)) / square.denom()).sqrt(),
                BigInt::one() << shift,
            )
        };
        Some(rational_root(&square).unwrap_or_else(rounded).into())
    }

    /// Any scale is exact; this one agrees with floating point.
    fn scale(self) -> Option<Self> {
        let size = self.re.to_f64()?.hypot(self.im.to_f64()?);
        BigRational::from_float(size.scale()?).map(Into::into)
    }

    /// A point exactly on the circle, at an angle that is right to double precision.
    fn cos_sin(self) -> Option<[Self; 2]> {
        let angle = self.re.to_f64().filter(|_| self.im.is_zero())?;
        on_circle(BigRational::from_float((angle / 2.0).tan())?.into())
    }
    fn angle(self, x: Self) -> Option<Self> {
        let real = |value: Self| value.re.to_f64().filter(|_| value.im.is_zero());
        BigRational::from_float(real(self)?.atan2(real(x)?)).map(Into::into)
    }
    fn exceeds_zero(&self) -> Option<bool> {
        self.im.is_zero().then(|| self.re.is_positive())
    }
}
