//! The fields of exact work: the complex rationals, and a large prime field in which structure is decided.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rand::RngExt;

use crate::random::Rng;

/// A complex number with exact rational parts.
pub type ComplexRational = num_complex::Complex<BigRational>;

/// Below 2³¹, so that products fit a word with room to add; 1 modulo 4, so that −1 is a square; and far
/// from any number that a user is likely to write.
pub const PRIME: u32 = 2146248961;

/// A residue modulo [`PRIME`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fp(pub u32);

impl Fp {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    /// A square root of −1.
    pub const I: Self = Self(136507525);

    pub fn new(value: i64) -> Self {
        Self(value.rem_euclid(i64::from(PRIME)) as u32)
    }

    /// A uniformly random non-zero residue.
    pub fn random(rng: &mut Rng) -> Self {
        Self(rng.random_range(1..PRIME))
    }

    /// The image of a rational; zero if the prime divides its denominator.
    pub fn from_rational(value: &BigRational) -> Self {
        let reduce = |n: &BigInt| Self(n.mod_floor(&PRIME.into()).to_u32().unwrap_or(0));
        reduce(value.numer()) / reduce(value.denom())
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    pub fn pow(self, mut power: u64) -> Self {
        let (mut base, mut result) = (self, Self::ONE);
        while power > 0 {
            if power & 1 == 1 {
                result *= base;
            }
            base *= base;
            power >>= 1;
        }
        result
    }

    /// The inverse; zero for zero.
    pub fn inverse(self) -> Self {
        self.pow(u64::from(PRIME) - 2)
    }
}

impl Add for Fp {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        Self(sum.min(sum.wrapping_sub(PRIME)))
    }
}

impl Sub for Fp {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        let difference = self.0.wrapping_sub(other.0);
        Self(difference.min(difference.wrapping_add(PRIME)))
    }
}

impl Neg for Fp {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Mul for Fp {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self((u64::from(self.0) * u64::from(other.0) % u64::from(PRIME)) as u32)
    }
}

#[allow(clippy::suspicious_arithmetic_impl)]
impl Div for Fp {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        self * other.inverse()
    }
}

impl AddAssign for Fp {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Fp {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl MulAssign for Fp {
    #[inline]
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}
