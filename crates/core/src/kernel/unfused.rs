//! Lanes that round each product, as plain numbers do. Their results are the same on every processor.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::lane::Lane;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Unfused<L>(L);

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<L: Lane> $trait for Unfused<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

macro_rules! methods {
    ($(fn $name:ident($($arguments:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($($arguments)*) $(-> $output)? $body
    )*};
}

impl<L: Lane> Neg for Unfused<L> {
    type Output = Self;
    methods! { fn neg(self) -> Self { Self(-self.0) } }
}

impl<L: Lane> From<f64> for Unfused<L> {
    methods! { fn from(value: f64) -> Self { Self::splat(value) } }
}

impl<L: Lane> Lane for Unfused<L> {
    type Mask = L::Mask;
    const WIDTH: usize = L::WIDTH;

    methods! {
        fn splat(value: f64) -> Self { Self(L::splat(value)) }
        fn load(values: &[f64]) -> Self { Self(L::load(values)) }
        fn store(self, values: &mut [f64]) { self.0.store(values) }
        fn mul_plus(self, factor: Self, term: Self) -> Self { self * factor + term }
        fn minus_mul(self, a: Self, b: Self) -> Self { self - a * b }
        fn abs(self) -> Self { Self(self.0.abs()) }
        fn sqrt(self) -> Self { Self(self.0.sqrt()) }
        fn larger(self, other: Self) -> Self { Self(self.0.larger(other.0)) }
        fn smaller(self, other: Self) -> Self { Self(self.0.smaller(other.0)) }
        fn lt(self, other: Self) -> L::Mask { self.0.lt(other.0) }
        fn le(self, other: Self) -> L::Mask { self.0.le(other.0) }
        fn eq(self, other: Self) -> L::Mask { self.0.eq(other.0) }
        fn select(mask: L::Mask, yes: Self, no: Self) -> Self { Self(L::select(mask, yes.0, no.0)) }
    }
}
