//! Lanes of four (AVX2) and eight (AVX-512) instances.
//!
//! The types are private and reach other code only through `run_avx2` and `run_avx512`, whose callers
//! vouch for the instructions. That is what makes each `unsafe` block below sound.
//!
//! Debug builds do not force inlining: unoptimised, each inlined operation would keep stack slots of its own.

use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::lane::{Lane, Mask, Task};

#[target_feature(enable = "avx2,fma")]
pub fn run_avx2<T: Task>(task: T) -> T::Output {
    task.run::<F64x4>()
}

#[target_feature(enable = "avx512f,avx512dq")]
pub fn run_avx512<T: Task>(task: T) -> T::Output {
    task.run::<F64x8>()
}

#[derive(Clone, Copy)]
struct F64x4(__m256d);
#[derive(Clone, Copy)]
struct Mask4(__m256d);
#[derive(Clone, Copy)]
struct F64x8(__m512d);

macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident $intrinsic:ident),*) => {$(
        impl $trait for $type {
            type Output = Self;
            #[cfg_attr(debug_assertions, inline)]
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )*};
}

operators!(F64x4: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);
operators!(F64x8: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd);
operators!(Mask4: BitAnd bitand _mm256_and_pd, BitOr bitor _mm256_or_pd);

/// Methods that are one expression of intrinsics each.
macro_rules! methods {
    ($(fn $name:ident($($arguments:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[cfg_attr(debug_assertions, inline)]
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $name($($arguments)*) $(-> $output)? {
            unsafe { $body }
        }
    )*};
}

impl Not for Mask4 {
    type Output = Self;
    methods! { fn not(self) -> Self { Self(_mm256_xor_pd(self.0, _mm256_castsi256_pd(_mm256_set1_epi8(-1)))) } }
}

impl Mask for Mask4 {
    methods! { fn bits(self) -> u32 { _mm256_movemask_pd(self.0) as u32 } }
}

impl Mask for __mmask8 {
    #[inline(always)]
    fn bits(self) -> u32 {
        u32::from(self)
    }
}

impl Neg for F64x4 {
    type Output = Self;
    methods! { fn neg(self) -> Self { Self(_mm256_xor_pd(self.0, _mm256_set1_pd(-0.0))) } }
}

impl Neg for F64x8 {
    type Output = Self;
    methods! { fn neg(self) -> Self { Self(_mm512_xor_pd(self.0, _mm512_set1_pd(-0.0))) } }
}

impl Lane for F64x4 {
    type Mask = Mask4;
    const WIDTH: usize = 4;

    methods! {
        fn splat(value: f64) -> Self { Self(_mm256_set1_pd(value)) }
        fn load(values: &[f64]) -> Self { Self(_mm256_loadu_pd(values[..4].as_ptr())) }
        fn store(self, values: &mut [f64]) { _mm256_storeu_pd(values[..4].as_mut_ptr(), self.0) }
        fn mul_plus(self, factor: Self, term: Self) -> Self { Self(_mm256_fmadd_pd(self.0, factor.0, term.0)) }
        fn minus_mul(self, a: Self, b: Self) -> Self { Self(_mm256_fnmadd_pd(a.0, b.0, self.0)) }
        fn abs(self) -> Self { Self(_mm256_andnot_pd(_mm256_set1_pd(-0.0), self.0)) }
        fn sqrt(self) -> Self { Self(_mm256_sqrt_pd(self.0)) }
        fn larger(self, other: Self) -> Self { Self(_mm256_max_pd(self.0, other.0)) }
        fn smaller(self, other: Self) -> Self { Self(_mm256_min_pd(self.0, other.0)) }
        fn lt(self, other: Self) -> Mask4 { Mask4(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0)) }
        fn le(self, other: Self) -> Mask4 { Mask4(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0)) }
        fn eq(self, other: Self) -> Mask4 { Mask4(_mm256_cmp_pd::<_CMP_EQ_OQ>(self.0, other.0)) }
        fn select(mask: Mask4, yes: Self, no: Self) -> Self { Self(_mm256_blendv_pd(no.0, yes.0, mask.0)) }
    }
}

impl Lane for F64x8 {
    type Mask = __mmask8;
    const WIDTH: usize = 8;

    methods! {
        fn splat(value: f64) -> Self { Self(_mm512_set1_pd(value)) }
        fn load(values: &[f64]) -> Self { Self(_mm512_loadu_pd(values[..8].as_ptr())) }
        fn store(self, values: &mut [f64]) { _mm512_storeu_pd(values[..8].as_mut_ptr(), self.0) }
        fn mul_plus(self, factor: Self, term: Self) -> Self { Self(_mm512_fmadd_pd(self.0, factor.0, term.0)) }
        fn minus_mul(self, a: Self, b: Self) -> Self { Self(_mm512_fnmadd_pd(a.0, b.0, self.0)) }
        fn abs(self) -> Self { Self(_mm512_abs_pd(self.0)) }
        fn sqrt(self) -> Self { Self(_mm512_sqrt_pd(self.0)) }
        fn larger(self, other: Self) -> Self { Self(_mm512_max_pd(self.0, other.0)) }
        fn smaller(self, other: Self) -> Self { Self(_mm512_min_pd(self.0, other.0)) }
        fn lt(self, other: Self) -> __mmask8 { _mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0) }
        fn le(self, other: Self) -> __mmask8 { _mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0) }
        fn eq(self, other: Self) -> __mmask8 { _mm512_cmp_pd_mask::<_CMP_EQ_OQ>(self.0, other.0) }
        fn select(mask: __mmask8, yes: Self, no: Self) -> Self { Self(_mm512_mask_blend_pd(mask, no.0, yes.0)) }
    }
}
