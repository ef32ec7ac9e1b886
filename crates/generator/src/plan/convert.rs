//! Between plan format 1 and the plans in use.
//!
//! Every field is named on both sides, so one that is added to a plan fails to compile here until it is decided how
//! it is saved, and what old files give it.

use super::{Chain, Combination, Contents, Operation, Program, Recovery, Redundant, Scheme, format1};
use crate::algebra::Monomial;
use crate::kernel::layout::Choice;
use crate::problem::Parameter;

/// A part of a plan that has a saved form.
pub(super) trait Saved {
    type Form;

    fn save(&self) -> Self::Form;
    fn load(saved: Self::Form) -> Self;
}

macro_rules! as_it_is {
    ($($type:ty),*) => {$(
        impl Saved for $type {
            type Form = Self;

            fn save(&self) -> Self {
                Clone::clone(self)
            }
            fn load(saved: Self) -> Self {
                saved
            }
        }
    )*};
}

as_it_is!(bool, f64, i32, u32, usize, String);

impl Saved for Monomial {
    type Form = format1::Monomial;

    fn save(&self) -> Self::Form {
        self.0.clone()
    }
    fn load(saved: Self::Form) -> Self {
        Self(saved)
    }
}

impl<T: Saved> Saved for Vec<T> {
    type Form = Vec<T::Form>;

    fn save(&self) -> Self::Form {
        self.iter().map(T::save).collect()
    }
    fn load(saved: Self::Form) -> Self {
        saved.into_iter().map(T::load).collect()
    }
}

impl<T: Saved> Saved for Option<T> {
    type Form = Option<T::Form>;

    fn save(&self) -> Self::Form {
        self.as_ref().map(T::save)
    }
    fn load(saved: Self::Form) -> Self {
        saved.map(T::load)
    }
}

impl<A: Saved, B: Saved> Saved for (A, B) {
    type Form = (A::Form, B::Form);

    fn save(&self) -> Self::Form {
        (self.0.save(), self.1.save())
    }
    fn load(saved: Self::Form) -> Self {
        (A::load(saved.0), B::load(saved.1))
    }
}

/// Structs whose saved form has the same fields, and perhaps a constant one besides. The fields after `+` are saved by
/// later formats, and have their default in this one.
macro_rules! by_fields {
    ($($type:ident as $form:ident $(($extra:ident: $value:expr))? { $($field:ident),* } $(+ $later:ident)*)*) => {$(
        impl Saved for $type {
            type Form = format1::$form;

            fn save(&self) -> Self::Form {
                format1::$form { $($extra: $value,)? $($field: self.$field.save()),* }
            }
            fn load(saved: Self::Form) -> Self {
                Self { $($later: Default::default(),)* $($field: Saved::load(saved.$field)),* }
            }
        }
    )*};
}

by_fields! {
    Contents as Plan (format: 1) {
        source, unknowns, parameters, root_count, distinct_roots, off_axes, program, equations, nonzero, auxiliary,
        turns, period, scheme, fast
    }
    Parameter as Parameter { name, shape }
    Program as Program { constants, operations }
    Scheme as Scheme {
        combination, substitutions, redundant, rows, action, shift, eliminated, readouts, chains, parasitic, recovery
    } + qz + nullity
    Combination as Combination { sources, pivots, supports }
    Redundant as Redundant { monomials, relations, choice, adaptive, actions, matched }
    Chain as Chain { head, length }
    Recovery as Recovery { unknown, order, power, numerator, denominator, earlier }
}

/// Enums whose saved form has the same variants.
macro_rules! by_variants {
    ($($type:ident { $($variant:ident $(($($operand:ident),*))?),* })*) => {$(
        impl Saved for $type {
            type Form = format1::$type;

            fn save(&self) -> Self::Form {
                match *self { $(Self::$variant $(($($operand),*))? => format1::$type::$variant $(($($operand),*))?),* }
            }
            fn load(saved: Self::Form) -> Self {
                match saved { $(format1::$type::$variant $(($($operand),*))? => Self::$variant $(($($operand),*))?),* }
            }
        }
    )*};
}

by_variants! {
    Operation { Add(a, b), Sub(a, b), Mul(a, b), Neg(a), Reciprocal(a), Sqrt(a) }
    Choice { Chains, Whole, Qr, Svd }
}
