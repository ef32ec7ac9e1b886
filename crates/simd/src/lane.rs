//! Lanes: one number from each of several independent instances, with masks in place of branches.
//!
//! Code that is generic over [`Lane`] must be `#[inline(always)]` and free of closures. Only then is it
//! compiled inside the function that `dispatch` enters, which has the instruction set enabled.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// The most instances that any lane type holds.
pub const MAX_WIDTH: usize = 8;

/// One truth value for each instance.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Bit i is the value of instance i.
    fn bits(self) -> u32;

    #[inline(always)]
    fn count(self) -> isize {
        self.bits().count_ones() as isize
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn has(self, instance: usize) -> bool {
        self.bits() >> instance & 1 == 1
    }
}

/// One `f64` for each of `WIDTH` instances, laid out as an array of them. Comparisons with NaN are false.
pub trait Lane:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    type Mask: Mask;
    const WIDTH: usize;

    fn splat(value: f64) -> Self;
    /// The first `WIDTH` of `values`.
    fn load(values: &[f64]) -> Self;
    /// Overwrites the first `WIDTH` of `values`.
    fn store(self, values: &mut [f64]);
    /// `self * factor + term`, fused where the instruction set has it.
    fn mul_plus(self, factor: Self, term: Self) -> Self;
    /// `self - a * b`, fused where the instruction set has it.
    fn minus_mul(self, a: Self, b: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// The larger value; `other` if either is NaN.
    fn larger(self, other: Self) -> Self;
    /// The smaller value; `other` if either is NaN.
    fn smaller(self, other: Self) -> Self;
    fn lt(self, other: Self) -> Self::Mask;
    fn le(self, other: Self) -> Self::Mask;
    fn eq(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// Each place takes the value from the place that `sources` names there, as a whole number.
    fn permute(self, sources: Self) -> Self;
    /// Moves the values of the mask to the front, in order. The other places hold any of the values.
    fn compress(self, mask: Self::Mask) -> Self;
    /// Calls `body`, which must be `#[inline(always)]`, as a function of its own with these lanes' instructions.
    fn enter<R>(body: impl FnOnce() -> R) -> R;

    /// `self * factor - term`, fused where the instruction set has it.
    #[inline(always)]
    fn mul_minus(self, factor: Self, term: Self) -> Self {
        self.mul_plus(factor, -term)
    }

    /// `self + a * b`, fused where the instruction set has it.
    #[inline(always)]
    fn plus_mul(self, a: Self, b: Self) -> Self {
        a.mul_plus(b, self)
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::splat(1.0)
    }

    /// The mask that is `value` for every instance.
    #[inline(always)]
    fn mask(value: bool) -> Self::Mask {
        Self::zero().lt(Self::splat(f64::from(u8::from(value))))
    }

    #[inline(always)]
    fn finite(self) -> Self::Mask {
        self.abs().lt(Self::splat(f64::INFINITY))
    }

    /// The instances in order, padded with zeros.
    #[inline(always)]
    fn to_array(self) -> [f64; MAX_WIDTH] {
        let mut values = [0.0; MAX_WIDTH];
        self.store(&mut values);
        values
    }

    #[inline(always)]
    fn first(self) -> f64 {
        self.to_array()[0]
    }

    /// The number of each place, from zero.
    #[inline(always)]
    fn places() -> Self {
        Self::load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    }

    /// The sum over all places, in each of them.
    #[inline(always)]
    fn total(self) -> Self {
        let (mut values, mut half) = (self.to_array(), Self::WIDTH / 2);
        while half > 0 {
            for place in 0..half {
                values[place] += values[place + half];
            }
            half /= 2;
        }
        Self::splat(values[0])
    }

    /// Applies a function that has no instruction, place by place.
    #[inline(always)]
    fn zip(self, other: Self, function: fn(f64, f64) -> f64) -> Self {
        let (mut values, others) = (self.to_array(), other.to_array());
        for place in 0..Self::WIDTH {
            values[place] = function(values[place], others[place]);
        }
        Self::load(&values)
    }

    /// # Safety
    /// `WIDTH` numbers must be readable there.
    #[inline(always)]
    unsafe fn read(from: *const f64) -> Self {
        unsafe { from.cast::<Self>().read_unaligned() }
    }

    /// # Safety
    /// `WIDTH` numbers must be writable there.
    #[inline(always)]
    unsafe fn write(self, to: *mut f64) {
        unsafe { to.cast::<Self>().write_unaligned(self) }
    }

    /// Reads `count` numbers that are `stride` apart. The last fills any places left over.
    ///
    /// # Safety
    /// They must be readable, and at least one.
    #[inline(always)]
    unsafe fn gather(from: *const f64, stride: isize, count: isize) -> Self {
        let mut values = [0.0; MAX_WIDTH];
        for place in 0..Self::WIDTH {
            values[place] = unsafe { *from.offset(stride * (place as isize).min(count - 1)) };
        }
        Self::load(&values)
    }
}

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u32 {
        u32::from(self)
    }
}

impl Lane for f64 {
    type Mask = bool;
    const WIDTH: usize = 1;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        values[0]
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }
    #[inline(always)]
    fn mul_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
    #[inline(always)]
    fn minus_mul(self, a: Self, b: Self) -> Self {
        self - a * b
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self < other
    }
    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self <= other
    }
    #[inline(always)]
    fn eq(self, other: Self) -> bool {
        self == other
    }
    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        std::hint::select_unpredictable(mask, yes, no)
    }
    #[inline(always)]
    fn permute(self, _sources: Self) -> Self {
        self
    }
    #[inline(always)]
    fn compress(self, _mask: bool) -> Self {
        self
    }
    #[inline(never)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
}
