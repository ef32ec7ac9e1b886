//! Real lanes and complex numbers behind one trait, so that recovery and polish are written once.

use std::ops::{Add, Mul, Neg, Sub};

use super::lane::Lane;

/// The mask that goes with a [`Number`].
pub type MaskOf<T> = <<T as Number>::Real as Lane>::Mask;

pub trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    type Real: Lane;

    fn lift(real: Self::Real) -> Self;
    /// A lane keeps the real part alone.
    fn from_parts(re: Self::Real, im: Self::Real) -> Self;
    fn real_part(self) -> Self::Real;
    fn imaginary_part(self) -> Self::Real;
    fn modulus(self) -> Self::Real;
    fn conjugate(self) -> Self;
    fn inverse(self) -> Self;
    fn scaled(self, factor: Self::Real) -> Self;
    /// `self + factor * other`.
    fn plus_scaled(self, factor: Self::Real, other: Self) -> Self;
    /// `self - a * b`.
    fn less_product(self, a: Self, b: Self) -> Self;
    fn pick(mask: MaskOf<Self>, yes: Self, no: Self) -> Self;
    /// The principal root. A lane has square roots only, and gives that of a negative number as negative.
    fn root(self, order: u32) -> Self;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::lift(Self::Real::splat(value))
    }

    #[inline(always)]
    fn power(self, exponent: i32) -> Self {
        if exponent == 0 {
            return Self::constant(1.0);
        }
        let base = if exponent < 0 { self.inverse() } else { self };
        let mut result = base;
        for _ in 1..exponent.abs() {
            result = result * base;
        }
        result
    }
}

impl<L: Lane> Number for L {
    type Real = L;

    #[inline(always)]
    fn lift(real: L) -> L {
        real
    }
    #[inline(always)]
    fn from_parts(re: L, _im: L) -> L {
        re
    }
    #[inline(always)]
    fn real_part(self) -> L {
        self
    }
    #[inline(always)]
    fn imaginary_part(self) -> L {
        L::zero()
    }
    #[inline(always)]
    fn modulus(self) -> L {
        self.abs()
    }
    #[inline(always)]
    fn conjugate(self) -> L {
        self
    }
    #[inline(always)]
    fn inverse(self) -> L {
        L::one() / self
    }
    #[inline(always)]
    fn scaled(self, factor: L) -> L {
        self * factor
    }
    #[inline(always)]
    fn plus_scaled(self, factor: L, other: L) -> L {
        factor.mul_plus(other, self)
    }
    #[inline(always)]
    fn less_product(self, a: L, b: L) -> L {
        self.minus_mul(a, b)
    }
    #[inline(always)]
    fn pick(mask: L::Mask, yes: L, no: L) -> L {
        L::select(mask, yes, no)
    }
    #[inline(always)]
    fn root(self, _order: u32) -> L {
        let size = self.abs().sqrt();
        L::select(self.lt(L::zero()), -size, size)
    }
}

/// A complex number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Complex {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

impl Complex {
    /// The point of the unit circle that is this share of a full turn from 1, exact on the axes.
    #[doc(hidden)]
    pub fn turn(numerator: u32, denominator: u32) -> Self {
        let (im, re) = (std::f64::consts::TAU * f64::from(numerator) / f64::from(denominator)).sin_cos();
        if (4 * numerator).is_multiple_of(denominator) {
            Self { re: re.round(), im: im.round() }
        } else {
            Self { re, im }
        }
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Complex {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl Neg for Complex {
    type Output = Self;
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl Number for Complex {
    type Real = f64;

    fn lift(re: f64) -> Self {
        Self { re, im: 0.0 }
    }
    fn from_parts(re: f64, im: f64) -> Self {
        Self { re, im }
    }
    fn real_part(self) -> f64 {
        self.re
    }
    fn imaginary_part(self) -> f64 {
        self.im
    }
    fn modulus(self) -> f64 {
        (self.re * self.re + self.im * self.im).sqrt()
    }
    fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }
    fn inverse(self) -> Self {
        self.conjugate().scaled(1.0 / (self.re * self.re + self.im * self.im))
    }
    fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
    fn plus_scaled(self, factor: f64, other: Self) -> Self {
        self + other.scaled(factor)
    }
    fn less_product(self, a: Self, b: Self) -> Self {
        self - a * b
    }
    fn pick(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
    fn root(self, order: u32) -> Self {
        let size = self.modulus();
        if order != 2 || size == 0.0 {
            let (im, re) = (self.im.atan2(self.re) / f64::from(order)).sin_cos();
            return Self { re, im }.scaled(size.powf(1.0 / f64::from(order)));
        }
        let large = (0.5 * (size + self.re.abs())).sqrt();
        let small = 0.5 * self.im / large;
        if self.re >= 0.0 { Self { re: large, im: small } } else { Self { re: small, im: large } }
    }
}
