//! Complex numbers as pairs of values. Where the imaginary part is a structural zero it costs nothing, so each step
//! is written once for both.

use std::ops::{Add, Mul, Neg, Sub};

use eliminant_ir::{Arguments, Array, Int, Mask, Passed, Real, lanes, sum};

use super::tolerance::{FLOOR, TINY};

#[derive(Clone, Copy, Debug)]
pub(super) struct Complex {
    pub re: Real,
    pub im: Real,
}

impl From<Real> for Complex {
    fn from(re: Real) -> Self {
        Self { re, im: Real::zero() }
    }
}

impl From<f64> for Complex {
    fn from(re: f64) -> Self {
        Real::from(re).into()
    }
}

impl Complex {
    pub fn is_real(self) -> bool {
        self.im.is_zero()
    }

    pub fn map(self, change: impl Fn(Real) -> Real) -> Self {
        Self { re: change(self.re), im: if self.is_real() { self.im } else { change(self.im) } }
    }

    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    pub fn square(self) -> Real {
        self.re * self.re + self.im * self.im
    }

    pub fn modulus(self) -> Real {
        if self.is_real() { self.re.abs() } else { self.square().sqrt() }
    }

    /// The modulus within a factor of √2, without a square root.
    pub fn size(self) -> Real {
        self.re.abs() + self.im.abs()
    }

    /// The modulus, or the floor if that is larger.
    pub fn magnitude(self) -> Real {
        Real::from(FLOOR).larger(self.modulus())
    }

    pub fn inverse(self) -> Self {
        if self.is_real() { (1.0 / self.re).into() } else { self.conjugate() * (1.0 / self.square()) }
    }

    /// The inverse of a pivot that may be zero.
    pub fn safe_inverse(self) -> Self {
        Self::select(self.size().lt(TINY), TINY.into(), self).inverse()
    }

    pub fn select(mask: Mask, yes: Self, no: Self) -> Self {
        Self { re: mask.select(yes.re, no.re), im: mask.select(yes.im, no.im) }
    }

    /// `self + a·b`, as a chain of fused operations.
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self { re: self.re + a.re * b.re - a.im * b.im, im: self.im + a.re * b.im + a.im * b.re }
    }

    pub fn minus(self, a: Self, b: Self) -> Self {
        self.plus(-a, b)
    }

    pub fn power(self, exponent: i32) -> Self {
        match exponent {
            ..0 => self.inverse().power(-exponent),
            0 => 1.0.into(),
            _ if exponent % 2 == 1 => self.power(exponent - 1) * self,
            _ => (self * self).power(exponent / 2),
        }
    }

    /// The principal square root.
    pub fn sqrt(self) -> Self {
        if self.is_real() {
            return self.re.sqrt().into();
        }
        let large = (0.5 * (self.modulus() + self.re.abs())).sqrt();
        let (small, is_left) = (0.5 * self.im.abs() / Real::from(TINY).larger(large), self.re.lt(0.0));
        Self { re: is_left.select(small, large), im: is_left.select(large, small).times_sign(self.im) }
    }

    /// A root of this order. A real number has square roots only, and gives that of a negative one as negative.
    pub fn root(self, order: u32) -> Self {
        match order {
            1 => self,
            _ if self.is_real() => self.re.abs().sqrt().times_sign(self.re).into(),
            2 => self.sqrt(),
            _ => {
                let (size, angle) =
                    (self.modulus().ln() / f64::from(order), self.im.atan2(self.re) / f64::from(order));
                Self { re: angle.cos(), im: angle.sin() } * size.exp()
            }
        }
    }

    pub fn cos_and_sin(self) -> [Self; 2] {
        let (cos, sin, up, down) = (self.re.cos(), self.re.sin(), self.im.exp(), (-self.im).exp());
        let (cosh, sinh) = (0.5 * (up + down), 0.5 * (up - down));
        [Self { re: cos * cosh, im: -sin * sinh }, Self { re: sin * cosh, im: cos * sinh }]
    }

    /// The angle whose cosine and sine are in the ratio of `x` to this.
    pub fn atan2(self, x: Self) -> Self {
        if self.is_real() && x.is_real() {
            return self.re.atan2(x.re).into();
        }
        let turned = Self { re: -self.im, im: self.re };
        let (forward, backward) = (x + turned, x - turned);
        let direction = forward * (forward * backward).sqrt().conjugate();
        Self { re: direction.im.atan2(direction.re), im: 0.25 * (backward.square() / forward.square()).ln() }
    }

    /// The sum of the terms, which must be real unless `is_complex`.
    pub fn sum(is_complex: bool, first: Int, end: Int, term: impl Fn(Self, Int) -> Self) -> Self {
        let part = |is_imaginary: bool| {
            sum(first, end, |sum, index| match is_imaginary {
                true => term(Self { re: Real::zero(), im: sum }, index).im,
                false => term(sum.into(), index).re,
            })
        };
        Self { re: part(false), im: if is_complex { part(true) } else { Real::zero() } }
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
        if self.is_real() && other.is_real() {
            return Self { re: self.re * other.re, im: self.im };
        }
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl Mul<Real> for Complex {
    type Output = Self;
    fn mul(self, factor: Real) -> Self {
        self.map(|part| part * factor)
    }
}

impl Neg for Complex {
    type Output = Self;
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

/// An array of real or of complex numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Numbers {
    pub re: Array,
    pub im: Option<Array>,
}

impl Numbers {
    pub fn lanes(name: &'static str, length: usize, is_complex: bool) -> Self {
        Self::split(lanes(name, length * (1 + usize::from(is_complex))), length, is_complex)
    }

    /// `length` real parts, and then any imaginary ones.
    pub fn split(array: Array, length: usize, is_complex: bool) -> Self {
        Self { re: array, im: is_complex.then(|| array.from(length)) }
    }

    pub fn is_complex(self) -> bool {
        self.im.is_some()
    }

    /// The name of a routine's variant for such numbers.
    pub fn named(self, routine: &str) -> String {
        format!("{routine}{}", if self.is_complex() { "_complex" } else { "" })
    }

    pub fn from(self, first: impl Into<Int>) -> Self {
        let first = first.into();
        Self { re: self.re.from(first), im: self.im.map(|im| im.from(first)) }
    }

    pub fn get(self, index: impl Into<Int>) -> Complex {
        let index = index.into();
        Complex { re: self.re.get(index), im: self.im.map_or_else(Real::zero, |im| im.get(index)) }
    }

    pub fn set(self, index: impl Into<Int>, value: impl Into<Complex>) {
        let (index, value) = (index.into(), value.into());
        self.re.set(index, value.re);
        self.im.into_iter().for_each(|im| im.set(index, value.im));
    }

    /// Exchanges two entries in the lanes of the mask.
    pub fn swap(self, mask: Mask, first: Int, second: Int) {
        let (a, b) = (self.get(first), self.get(second));
        self.set(first, Complex::select(mask, b, a));
        self.set(second, Complex::select(mask, a, b));
    }
}

impl From<Array> for Numbers {
    fn from(re: Array) -> Self {
        Self { re, im: None }
    }
}

impl Arguments for Numbers {
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
        let (re, im) = (self.re, self.im).map(replace);
        Self { re, im }
    }
}
