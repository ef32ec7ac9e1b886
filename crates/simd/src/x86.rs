//! Lanes of four (AVX2) and eight (AVX-512) instances.
//!
//! The types are private and reach other code only through `run_avx2` and `run_avx512`, whose callers
//! vouch for the instructions. That is what makes each `unsafe` block below sound.
//!
//! Debug builds do not force inlining: unoptimised, each inlined operation would keep stack slots of its own.

use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::dispatch::Task;
use super::lane::{Lane, Mask};

#[target_feature(enable = "avx2,fma")]
pub fn run_avx2<T: Task>(task: T) -> T::Output {
    task.run::<F64x4>()
}

#[target_feature(enable = "avx512f,avx512dq")]
pub fn run_avx512<T: Task>(task: T) -> T::Output {
    task.run::<F64x8>()
}

#[target_feature(enable = "avx2,fma")]
fn enter_avx2<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[target_feature(enable = "avx512f,avx512dq")]
fn enter_avx512<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Calls a function through a pointer, since `#[inline(never)]` does not hold beside `#[target_feature]`. Large
/// functions that were joined would take far longer to compile.
#[inline(always)]
unsafe fn apart<F, R>(function: unsafe fn(F) -> R, body: F) -> R {
    unsafe { std::hint::black_box(function)(body) }
}

/// Adding 2⁵² to a small whole number leaves it in the lowest bits.
const SHIFT: f64 = 4_503_599_627_370_496.0;
/// A factor of 2³² moves it to the upper half.
const UPPER: f64 = 4_294_967_296.0;

/// For each mask of four, the 32-bit halves of its places in order.
static COMPRESSED: [[u32; 8]; 16] = {
    let (mut table, mut bits) = ([[0, 1, 0, 1, 0, 1, 0, 1]; 16], 0);
    while bits < 16 {
        let (mut half, mut next) = (0, 0);
        while half < 8 {
            if bits >> (half / 2) & 1 == 1 {
                table[bits][next] = half;
                next += 1;
            }
            half += 1;
        }
        bits += 1;
    }
    table
};

#[derive(Clone, Copy)]
#[repr(transparent)]
struct F64x4(__m256d);
#[derive(Clone, Copy)]
struct Mask4(__m256d);
#[derive(Clone, Copy)]
#[repr(transparent)]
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
        fn mul_minus(self, factor: Self, term: Self) -> Self { Self(_mm256_fmsub_pd(self.0, factor.0, term.0)) }
        fn first(self) -> f64 { _mm256_cvtsd_f64(self.0) }
        fn permute(self, sources: Self) -> Self {
            // Place i has the halves 2i and 2i + 1.
            let halves = sources.mul_plus(Self::splat(2.0 * UPPER + 2.0), Self::splat(SHIFT + UPPER));
            Self(_mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(self.0), _mm256_castpd_si256(halves.0))))
        }
        fn compress(self, mask: Mask4) -> Self {
            let halves = _mm256_loadu_si256(COMPRESSED[mask.bits() as usize & 15].as_ptr().cast());
            Self(_mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(self.0), halves)))
        }
    }

    #[inline(always)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        unsafe { apart(enter_avx2, body) }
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
        fn mul_minus(self, factor: Self, term: Self) -> Self { Self(_mm512_fmsub_pd(self.0, factor.0, term.0)) }
        fn first(self) -> f64 { _mm512_cvtsd_f64(self.0) }
        fn permute(self, sources: Self) -> Self {
            Self(_mm512_permutexvar_pd(_mm512_castpd_si512((sources + Self::splat(SHIFT)).0), self.0))
        }
        fn compress(self, mask: __mmask8) -> Self { Self(_mm512_mask_compress_pd(self.0, mask, self.0)) }
    }

    #[inline(always)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        unsafe { apart(enter_avx512, body) }
    }
}
