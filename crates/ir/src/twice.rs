//! Lanes of twice the width that round each product. The evaluator builds its eight lanes from whatever the
//! processor has, so that its results are the same everywhere.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use eliminant_simd::{Lane, MAX_WIDTH, Mask};

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Twice<L>(L, L);

#[derive(Clone, Copy)]
pub(crate) struct TwoMasks<L: Lane>(L::Mask, L::Mask);

macro_rules! methods {
    ($(fn $name:ident($($arguments:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($($arguments)*) $(-> $output)? $body
    )*};
}

macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident $($other:ident)?),*) => {$(
        impl<L: Lane> $trait for $type<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self $(, $other: Self)?) -> Self {
                Self(self.0.$method($($other.0)?), self.1.$method($($other.1)?))
            }
        }
    )*};
}

operators!(Twice: Add add other, Sub sub other, Mul mul other, Div div other, Neg neg);
operators!(TwoMasks: BitAnd bitand other, BitOr bitor other, Not not);

impl<L: Lane> Mask for TwoMasks<L> {
    methods! {
        fn bits(self) -> u32 { self.0.bits() | self.1.bits() << L::WIDTH }
        fn any(self) -> bool { (self.0 | self.1).any() }
    }
}

impl<L: Lane> Lane for Twice<L> {
    type Mask = TwoMasks<L>;
    const WIDTH: usize = 2 * L::WIDTH;

    methods! {
        fn splat(value: f64) -> Self { Self(L::splat(value), L::splat(value)) }
        fn load(values: &[f64]) -> Self { Self(L::load(values), L::load(&values[L::WIDTH..])) }
        fn store(self, values: &mut [f64]) { self.0.store(values); self.1.store(&mut values[L::WIDTH..]) }
        fn mul_plus(self, factor: Self, term: Self) -> Self { self * factor + term }
        fn mul_minus(self, factor: Self, term: Self) -> Self { self * factor - term }
        fn minus_mul(self, a: Self, b: Self) -> Self { self - a * b }
        fn abs(self) -> Self { Self(self.0.abs(), self.1.abs()) }
        fn sqrt(self) -> Self { Self(self.0.sqrt(), self.1.sqrt()) }
        fn larger(self, other: Self) -> Self { Self(self.0.larger(other.0), self.1.larger(other.1)) }
        fn smaller(self, other: Self) -> Self { Self(self.0.smaller(other.0), self.1.smaller(other.1)) }
        fn lt(self, other: Self) -> Self::Mask { TwoMasks(self.0.lt(other.0), self.1.lt(other.1)) }
        fn le(self, other: Self) -> Self::Mask { TwoMasks(self.0.le(other.0), self.1.le(other.1)) }
        fn eq(self, other: Self) -> Self::Mask { TwoMasks(self.0.eq(other.0), self.1.eq(other.1)) }
        fn first(self) -> f64 { self.0.first() }
        fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
            Self(L::select(mask.0, yes.0, no.0), L::select(mask.1, yes.1, no.1))
        }
        fn permute(self, sources: Self) -> Self { Self(self.pick(sources.0), self.pick(sources.1)) }
        fn compress(self, mask: Self::Mask) -> Self {
            let (values, mut moved, mut next) = (self.to_array(), [self.first(); MAX_WIDTH], 0);
            for place in 0..Self::WIDTH {
                moved[next % MAX_WIDTH] = values[place];
                next += usize::from(mask.has(place));
            }
            Self::load(&moved)
        }
    }

    #[inline(always)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        L::enter(body)
    }
}

impl<L: Lane> Twice<L> {
    /// Half of a permutation.
    #[inline(always)]
    fn pick(self, sources: L) -> L {
        let half = L::splat(L::WIDTH as f64);
        L::select(sources.lt(half), self.0.permute(sources), self.1.permute(sources - half))
    }
}
