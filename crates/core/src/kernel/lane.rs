//! Lanes: one number from each of several independent instances, with masks in place of branches.
//!
//! Code that is generic over [`Lane`] must be `#[inline(always)]` and free of closures. Only then is it
//! compiled inside the function that [`dispatch`] enters, which has the instruction set enabled.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// The most instances that any lane type holds.
pub const MAX_WIDTH: usize = 8;

/// One truth value for each instance.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Bit i is the value of instance i.
    fn bits(self) -> u32;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn has(self, instance: usize) -> bool {
        self.bits() >> instance & 1 == 1
    }
}

/// One `f64` for each of `WIDTH` instances. Comparisons with NaN are false.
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
}

/// The instructions that a batch runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Plain arithmetic, on any processor.
    Portable,
    /// Four instances at a time.
    Avx2,
    /// Eight instances at a time.
    Avx512,
}

impl InstructionSet {
    /// Whether this processor has these instructions.
    #[inline]
    pub fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq"),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// The widest set that this processor has.
    #[inline]
    pub fn widest() -> Self {
        [Self::Avx512, Self::Avx2].iter().copied().find(|set| set.is_available()).unwrap_or(Self::Portable)
    }
}

/// Work that can run on any lane type. Mark `run` `#[inline(always)]`.
pub trait Task {
    type Output;
    fn run<L: Lane>(self) -> Self::Output;
}

/// Runs `task` on the lanes of `set`, or on the portable path if this processor lacks that set.
pub fn dispatch<T: Task>(set: InstructionSet, task: T) -> T::Output {
    match set {
        // SAFETY: the guard has found the instructions that the function enables.
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512 if set.is_available() => unsafe { super::x86::run_avx512(task) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2 if set.is_available() => unsafe { super::x86::run_avx2(task) },
        _ => task.run::<f64>(),
    }
}
