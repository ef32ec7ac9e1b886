//! Complex numbers of N words, and the two fields of floating point in which the exact algebra is replayed.

use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use crate::algebra::{ComplexRational, Field};
use crate::float::{Float, Size};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide<const N: usize> {
    pub re: Float<N>,
    pub im: Float<N>,
}

impl<const N: usize> Wide<N> {
    pub const ZERO: Self = Self { re: Float::ZERO, im: Float::ZERO };
    /// The work of one multiplication and addition with no zero part.
    pub const COST: usize = 4 * Precision::<N>::REAL_COST;

    pub fn real(value: f64) -> Self {
        Self::from_f64(value.into())
    }

    pub fn from_f64(value: Complex64) -> Self {
        Self { re: Float::from_f64(value.re), im: Float::from_f64(value.im) }
    }

    pub fn from_exact(value: &ComplexRational) -> Self {
        Self { re: Float::from_rational(&value.re), im: Float::from_rational(&value.im) }
    }

    pub fn to_f64(self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    pub fn resized<const M: usize>(&self) -> Wide<M> {
        Wide { re: self.re.resized(), im: self.im.resized() }
    }

    /// The product with 2^`power`.
    pub fn scaled(self, power: i64) -> Self {
        Self { re: self.re.scaled(power), im: self.im.scaled(power) }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn conjugate(self) -> Self {
        Self { im: -self.im, ..self }
    }

    /// The modulus.
    pub fn size(&self) -> Size {
        if self.im.is_zero() { self.re.size() } else { self.re.size().hypot(self.im.size()) }
    }

    /// The binary logarithm of the modulus, to within 0.6.
    pub fn log2(&self) -> f64 {
        self.re.log2().max(self.im.log2())
    }

    /// The inverse; zero for zero.
    pub fn inverse(self) -> Self {
        let scale = (self.re * self.re + self.im * self.im).inverse();
        Self { re: self.re * scale, im: -(self.im * scale) }
    }

    /// A bound on the error that `operations` roundings leave in a sum of terms of this total size.
    pub fn noise(size: Size, operations: usize) -> Size {
        (size * Size::from_f64(operations as f64)).scaled(4 - Float::<N>::BITS)
    }
}

impl<const N: usize> Add for Wide<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: if other.im.is_zero() { self.im } else { self.im + other.im } }
    }
}

impl<const N: usize> Neg for Wide<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<const N: usize> Sub for Wide<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<const N: usize> Mul for Wide<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.im.is_zero() && other.im.is_zero() {
            return Self { re: self.re * other.re, im: Float::ZERO };
        }
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

/// The field of [`Wide`] numbers.
#[derive(Clone, Copy)]
pub(crate) struct Precision<const N: usize> {
    /// Whether imaginary parts will be zero, which only lowers the cost.
    pub real: bool,
}

impl<const N: usize> Precision<N> {
    const REAL_COST: usize = 10 + 4 * N + N * N / 2;
}

impl<const N: usize> Field for Precision<N> {
    type Element = Wide<N>;

    fn zero(self) -> Wide<N> {
        Wide::ZERO
    }
    fn integer(self, value: i64) -> Wide<N> {
        Wide::real(value as f64)
    }
    fn is_zero(self, a: &Wide<N>) -> bool {
        a.is_zero()
    }
    fn add(self, a: &Wide<N>, b: &Wide<N>) -> Wide<N> {
        *a + *b
    }
    fn negative(self, a: &Wide<N>) -> Wide<N> {
        -*a
    }
    fn mul(self, a: &Wide<N>, b: &Wide<N>) -> Wide<N> {
        *a * *b
    }
    fn inverse(self, a: &Wide<N>) -> Wide<N> {
        a.inverse()
    }
    fn cost(self) -> usize {
        if self.real { Self::REAL_COST } else { Wide::<N>::COST }
    }
}

/// The field of the processor's own complex numbers.
#[derive(Clone, Copy)]
pub(crate) struct Double;

impl Field for Double {
    type Element = Complex64;

    fn zero(self) -> Complex64 {
        Complex64::ZERO
    }
    fn integer(self, value: i64) -> Complex64 {
        (value as f64).into()
    }
    fn is_zero(self, a: &Complex64) -> bool {
        *a == Complex64::ZERO
    }
    fn add(self, a: &Complex64, b: &Complex64) -> Complex64 {
        a + b
    }
    fn negative(self, a: &Complex64) -> Complex64 {
        -a
    }
    fn mul(self, a: &Complex64, b: &Complex64) -> Complex64 {
        a * b
    }
    fn inverse(self, a: &Complex64) -> Complex64 {
        if self.is_zero(a) { *a } else { a.inv() }
    }
    fn cost(self) -> usize {
        2
    }
    fn add_multiple(self, row: &mut [Complex64], factor: &Complex64, other: &[Complex64]) {
        row.iter_mut().zip(other).for_each(|(a, b)| *a += factor * b);
    }
}
