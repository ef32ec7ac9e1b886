//! Lanes of two instances on 64-bit ARM. This file is compiled only where the target has NEON, which is what
//! makes each `unsafe` block sound.

use std::arch::aarch64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::lane::{Lane, Mask};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct F64x2(float64x2_t);
#[derive(Clone, Copy)]
pub struct Mask2(uint64x2_t);

/// Methods that are one expression of intrinsics each.
macro_rules! methods {
    ($(fn $name:ident($($arguments:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[cfg_attr(debug_assertions, inline)]
        #[cfg_attr(not(debug_assertions), inline(always))]
        #[allow(unused_unsafe)]
        fn $name($($arguments)*) $(-> $output)? {
            unsafe { $body }
        }
    )*};
}

macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident $intrinsic:ident),*) => {$(
        impl $trait for $type {
            type Output = Self;
            methods! { fn $method(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) } }
        }
    )*};
}

operators!(F64x2: Add add vaddq_f64, Sub sub vsubq_f64, Mul mul vmulq_f64, Div div vdivq_f64);
operators!(Mask2: BitAnd bitand vandq_u64, BitOr bitor vorrq_u64);

impl Not for Mask2 {
    type Output = Self;
    methods! { fn not(self) -> Self { Self(vceqzq_u64(self.0)) } }
}

impl Mask for Mask2 {
    methods! { fn bits(self) -> u32 { (vgetq_lane_u64::<0>(self.0) & 1 | vgetq_lane_u64::<1>(self.0) & 2) as u32 } }
}

impl Neg for F64x2 {
    type Output = Self;
    methods! { fn neg(self) -> Self { Self(vnegq_f64(self.0)) } }
}

impl Lane for F64x2 {
    type Mask = Mask2;
    const WIDTH: usize = 2;

    methods! {
        fn splat(value: f64) -> Self { Self(vdupq_n_f64(value)) }
        fn load(values: &[f64]) -> Self { Self(vld1q_f64(values[..2].as_ptr())) }
        fn store(self, values: &mut [f64]) { vst1q_f64(values[..2].as_mut_ptr(), self.0) }
        fn mul_plus(self, factor: Self, term: Self) -> Self { Self(vfmaq_f64(term.0, self.0, factor.0)) }
        fn minus_mul(self, a: Self, b: Self) -> Self { Self(vfmsq_f64(self.0, a.0, b.0)) }
        fn abs(self) -> Self { Self(vabsq_f64(self.0)) }
        fn sqrt(self) -> Self { Self(vsqrtq_f64(self.0)) }
        fn larger(self, other: Self) -> Self { Self::select(other.lt(self), self, other) }
        fn smaller(self, other: Self) -> Self { Self::select(self.lt(other), self, other) }
        fn lt(self, other: Self) -> Mask2 { Mask2(vcltq_f64(self.0, other.0)) }
        fn le(self, other: Self) -> Mask2 { Mask2(vcleq_f64(self.0, other.0)) }
        fn eq(self, other: Self) -> Mask2 { Mask2(vceqq_f64(self.0, other.0)) }
        fn select(mask: Mask2, yes: Self, no: Self) -> Self { Self(vbslq_f64(mask.0, yes.0, no.0)) }
        fn permute(self, sources: Self) -> Self {
            Self(vbslq_f64(vceqzq_f64(sources.0), vdupq_laneq_f64::<0>(self.0), vdupq_laneq_f64::<1>(self.0)))
        }
        fn compress(self, mask: Mask2) -> Self {
            Self(vbslq_f64(vdupq_laneq_u64::<0>(mask.0), self.0, vdupq_laneq_f64::<1>(self.0)))
        }
    }

    #[inline(never)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
}
