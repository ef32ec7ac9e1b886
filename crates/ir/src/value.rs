//! Values and their operators. Constants are folded, and a structural zero annihilates whatever it multiplies.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use crate::builder::{Draft, draft};
use crate::program::{Id, Kind, Op};

/// A number in each lane. Its sign travels with the handle, so that a negation seldom costs an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Real {
    pub(crate) id: Id,
    pub(crate) negated: bool,
}

/// A truth in each lane.
#[derive(Clone, Copy, Debug)]
pub struct Mask(pub(crate) Id);

/// A whole number, the same for all lanes.
#[derive(Clone, Copy, Debug)]
pub struct Int(pub(crate) Id);

/// A truth, the same for all lanes.
#[derive(Clone, Copy, Debug)]
pub struct Bool(pub(crate) Id);

impl Draft {
    pub(crate) fn number(&mut self, value: f64) -> Real {
        Real { id: self.pure(Op::Number(value.abs().to_bits()), Kind::Real, &[]), negated: value < 0.0 }
    }

    pub(crate) fn integer(&mut self, value: i64) -> Id {
        self.pure(Op::Integer(value), Kind::Int, &[])
    }

    fn as_number(&self, a: Real) -> Option<f64> {
        let Op::Number(bits) = self.at(a.id).op else { return None };
        Some(if a.negated { -f64::from_bits(bits) } else { f64::from_bits(bits) })
    }

    pub(crate) fn as_integer(&self, id: Id) -> Option<i64> {
        if let Op::Integer(value) = self.at(id).op { Some(value) } else { None }
    }

    pub(crate) fn as_truth(&self, id: Id) -> Option<bool> {
        if let Op::Truth(value) = self.at(id).op { Some(value) } else { None }
    }

    fn real(&mut self, op: Op, operands: &[Id], negated: bool) -> Real {
        Real { id: self.pure(op, Kind::Real, operands), negated }
    }

    /// The value with its sign applied.
    pub(crate) fn plain(&mut self, a: Real) -> Id {
        let (op, [left, right, _]) = (self.at(a.id).op, self.at(a.id).operands);
        match op {
            _ if !a.negated => a.id,
            Op::Number(0) => a.id,
            Op::Number(bits) => self.pure(Op::Number((-f64::from_bits(bits)).to_bits()), Kind::Real, &[]),
            Op::Sub => self.pure(Op::Sub, Kind::Real, &[right, left]),
            _ => self.pure(Op::Neg, Kind::Real, &[a.id]),
        }
    }

    fn sum(&mut self, a: Real, b: Real) -> Real {
        match (self.as_number(a), self.as_number(b)) {
            (Some(a), Some(b)) => self.number(a + b),
            (Some(0.0), _) => b,
            (_, Some(0.0)) => a,
            _ if a.negated == b.negated => self.real(Op::Add, &[a.id.min(b.id), a.id.max(b.id)], a.negated),
            _ => {
                let [plus, minus] = if b.negated { [a.id, b.id] } else { [b.id, a.id] };
                match self.find(Op::Sub, Kind::Real, &[minus, plus]) {
                    Some(id) => Real { id, negated: true },
                    None => self.real(Op::Sub, &[plus, minus], false),
                }
            }
        }
    }

    fn product(&mut self, op: Op, a: Real, b: Real) -> Real {
        let (negated, divides) = (a.negated != b.negated, op == Op::Div);
        match (self.as_number(a), self.as_number(b)) {
            (Some(a), Some(b)) => self.number(if divides { a / b } else { a * b }),
            (Some(0.0), _) => a,
            (_, Some(0.0)) if !divides => b,
            (_, Some(1.0 | -1.0)) => Real { id: a.id, negated },
            (Some(1.0 | -1.0), _) if !divides => Real { id: b.id, negated },
            _ if divides => self.real(op, &[a.id, b.id], negated),
            _ => self.real(op, &[a.id.min(b.id), a.id.max(b.id)], negated),
        }
    }

    fn compare(&mut self, op: Op, a: Real, b: Real) -> Mask {
        if let (Some(a), Some(b)) = (self.as_number(a), self.as_number(b)) {
            return Mask(self.pure(Op::Truth(holds(op, a, b)), Kind::Mask, &[]));
        }
        let is_free = |x: Real| x.negated || self.as_number(x).is_some();
        let (a, b) = if is_free(a) && is_free(b) { (-b, -a) } else { (a, b) };
        let operands = [self.plain(a), self.plain(b)];
        Mask(self.pure(op, Kind::Mask, &operands))
    }

    pub(crate) fn whole(&mut self, op: Op, a: Id, b: Id) -> Id {
        match (op, self.as_integer(a), self.as_integer(b)) {
            (Op::Less | Op::AtMost | Op::Equal, Some(a), Some(b)) => {
                self.pure(Op::Truth(holds(op, a, b)), Kind::Bool, &[])
            }
            (Op::Less | Op::AtMost | Op::Equal, ..) => self.pure(op, Kind::Bool, &[a, b]),
            (_, Some(a), Some(b)) => self.integer(match op {
                Op::Add => a + b,
                Op::Sub => a - b,
                Op::Mul => a * b,
                Op::Div => a / b,
                Op::Larger => a.max(b),
                _ => a.min(b),
            }),
            (Op::Add, Some(0), _) | (Op::Mul, Some(1), _) | (Op::Mul, _, Some(0)) => b,
            (Op::Add | Op::Sub, _, Some(0)) | (Op::Mul | Op::Div, _, Some(1)) | (Op::Mul, Some(0), _) => a,
            _ => self.pure(op, Kind::Int, &[a, b]),
        }
    }

    fn logic(&mut self, op: Op, a: Id, b: Id) -> Id {
        let decisive = op == Op::Or;
        match (self.as_truth(a), self.as_truth(b)) {
            (Some(value), _) => [b, a][usize::from(value == decisive)],
            (_, Some(value)) => [a, b][usize::from(value == decisive)],
            _ if a == b => a,
            _ => self.pure(op, self.at(a).kind, &[a.min(b), a.max(b)]),
        }
    }

    fn opposite(&mut self, a: Id) -> Id {
        let of = self.at(a);
        match of.op {
            Op::Truth(value) => self.pure(Op::Truth(!value), of.kind, &[]),
            Op::Not => of.operands[0],
            _ => self.pure(Op::Not, of.kind, &[a]),
        }
    }
}

fn holds<T: PartialOrd>(op: Op, a: T, b: T) -> bool {
    match op {
        Op::Less => a < b,
        Op::AtMost => a <= b,
        _ => a == b,
    }
}

impl Real {
    pub fn zero() -> Self {
        0.0.into()
    }

    pub fn one() -> Self {
        1.0.into()
    }

    /// The number of each lane, from zero.
    pub fn places() -> Self {
        draft(|d| d.real(Op::Places, &[], false))
    }

    /// Its value, if that is known while recording.
    pub fn constant(self) -> Option<f64> {
        draft(|d| d.as_number(self))
    }

    pub fn is_zero(self) -> bool {
        self.constant() == Some(0.0)
    }

    pub fn abs(self) -> Self {
        draft(|d| match (d.at(self.id).op, d.at(self.id).operands) {
            (Op::Number(_) | Op::Abs | Op::Sqrt, _) => Self { negated: false, ..self },
            (Op::Mul, [a, b, _]) if a == b => Self { negated: false, ..self },
            _ => d.real(Op::Abs, &[self.id], false),
        })
    }

    fn apply(self, op: Op, function: fn(f64) -> f64) -> Self {
        draft(|d| match d.as_number(self) {
            Some(value) => d.number(function(value)),
            None => {
                let operand = d.plain(self);
                d.real(op, &[operand], false)
            }
        })
    }

    pub fn sqrt(self) -> Self {
        self.apply(Op::Sqrt, f64::sqrt)
    }

    pub fn cos(self) -> Self {
        Self { negated: false, ..self }.apply(Op::Cos, f64::cos)
    }

    pub fn sin(self) -> Self {
        if self.negated { -(-self).sin() } else { self.apply(Op::Sin, f64::sin) }
    }

    pub fn exp(self) -> Self {
        self.apply(Op::Exp, f64::exp)
    }

    pub fn ln(self) -> Self {
        self.apply(Op::Ln, f64::ln)
    }

    fn pair(self, op: Op, other: Self, function: fn(f64, f64) -> f64) -> Self {
        draft(|d| match (d.as_number(self), d.as_number(other)) {
            (Some(a), Some(b)) => d.number(function(a, b)),
            _ => {
                let operands = [d.plain(self), d.plain(other)];
                d.real(op, &operands, false)
            }
        })
    }

    pub fn atan2(self, x: Self) -> Self {
        self.pair(Op::Atan2, x, f64::atan2)
    }

    /// The larger value; `other` if either is NaN.
    pub fn larger(self, other: impl Into<Self>) -> Self {
        self.pair(Op::Larger, other.into(), |a, b| if a > b { a } else { b })
    }

    /// The smaller value; `other` if either is NaN.
    pub fn smaller(self, other: impl Into<Self>) -> Self {
        self.pair(Op::Smaller, other.into(), |a, b| if a < b { a } else { b })
    }

    fn compare(self, op: Op, other: Self) -> Mask {
        draft(|d| d.compare(op, self, other))
    }

    pub fn lt(self, other: impl Into<Self>) -> Mask {
        self.compare(Op::Less, other.into())
    }

    pub fn le(self, other: impl Into<Self>) -> Mask {
        self.compare(Op::AtMost, other.into())
    }

    pub fn gt(self, other: impl Into<Self>) -> Mask {
        other.into().compare(Op::Less, self)
    }

    pub fn ge(self, other: impl Into<Self>) -> Mask {
        other.into().compare(Op::AtMost, self)
    }

    pub fn equals(self, other: impl Into<Self>) -> Mask {
        self.compare(Op::Equal, other.into())
    }

    pub fn is_finite(self) -> Mask {
        self.abs().lt(f64::INFINITY)
    }

    /// Itself, negated where `other` is negative.
    pub fn times_sign(self, other: Self) -> Self {
        other.lt(0.0).select(-self, self)
    }

    /// An operation that only moves values between lanes, and so keeps constants and signs.
    fn moved(self, op: Op, by: Id) -> Self {
        draft(|d| if d.as_number(self).is_some() { self } else { d.real(op, &[self.id, by], self.negated) })
    }

    /// Each lane takes the value of the lane that `sources` names there.
    pub fn permute(self, sources: Self) -> Self {
        self.moved(Op::Permute, draft(|d| d.plain(sources)))
    }

    /// Moves the values of the mask to the first lanes, in order.
    pub fn compress(self, mask: Mask) -> Self {
        self.moved(Op::Compress, mask.0)
    }

    /// The sum over all lanes.
    pub fn total(self) -> Self {
        draft(|d| d.real(Op::Total, &[self.id], self.negated))
    }

    /// The first lane, which must hold a whole number.
    pub fn to_int(self) -> Int {
        Int(draft(|d| match d.as_number(self) {
            Some(value) => d.integer(value as i64),
            None => {
                let operand = d.plain(self);
                d.pure(Op::ToInt, Kind::Int, &[operand])
            }
        }))
    }

    fn sum(self, other: Self) -> Self {
        draft(|d| d.sum(self, other))
    }

    fn product(self, op: Op, other: Self) -> Self {
        draft(|d| d.product(op, self, other))
    }
}

impl From<f64> for Real {
    fn from(value: f64) -> Self {
        draft(|d| d.number(value))
    }
}

impl From<Int> for Real {
    fn from(value: Int) -> Self {
        draft(|d| match d.as_integer(value.0) {
            Some(value) => d.number(value as f64),
            None => d.real(Op::ToReal, &[value.0], false),
        })
    }
}

impl Neg for Real {
    type Output = Self;
    fn neg(self) -> Self {
        Self { id: self.id, negated: !self.negated }
    }
}

impl Mask {
    pub fn select(self, yes: impl Into<Real>, no: impl Into<Real>) -> Real {
        self.choose(yes.into(), no.into())
    }

    fn choose(self, yes: Real, no: Real) -> Real {
        draft(|d| match d.as_truth(self.0) {
            Some(holds) => [no, yes][usize::from(holds)],
            None if yes == no || d.as_number(yes).is_some_and(|yes| Some(yes) == d.as_number(no)) => yes,
            None if yes.negated == no.negated => d.real(Op::Select, &[self.0, yes.id, no.id], yes.negated),
            None => {
                let operands = [self.0, d.plain(yes), d.plain(no)];
                d.real(Op::Select, &operands, false)
            }
        })
    }

    /// Whether it holds in any lane.
    pub fn any(self) -> Bool {
        Bool(draft(|d| match d.as_truth(self.0) {
            Some(holds) => d.pure(Op::Truth(holds), Kind::Bool, &[]),
            None => d.pure(Op::Any, Kind::Bool, &[self.0]),
        }))
    }

    /// In how many lanes it holds.
    pub fn count(self) -> Int {
        Int(draft(|d| d.pure(Op::Count, Kind::Int, &[self.0])))
    }
}

impl Int {
    /// The number of lanes.
    pub fn width() -> Self {
        Self(draft(|d| d.pure(Op::Width, Kind::Int, &[])))
    }

    /// Its value, if that is known while recording.
    pub fn constant(self) -> Option<i64> {
        draft(|d| d.as_integer(self.0))
    }

    fn with(self, op: Op, other: Self) -> Id {
        draft(|d| d.whole(op, self.0, other.0))
    }

    pub fn max(self, other: impl Into<Self>) -> Self {
        Self(self.with(Op::Larger, other.into()))
    }

    pub fn min(self, other: impl Into<Self>) -> Self {
        Self(self.with(Op::Smaller, other.into()))
    }

    pub fn lt(self, other: impl Into<Self>) -> Bool {
        Bool(self.with(Op::Less, other.into()))
    }

    pub fn gt(self, other: impl Into<Self>) -> Bool {
        other.into().lt(self)
    }

    pub fn equals(self, other: impl Into<Self>) -> Bool {
        Bool(self.with(Op::Equal, other.into()))
    }
}

impl From<usize> for Int {
    fn from(value: usize) -> Self {
        Self(draft(|d| d.integer(value as i64)))
    }
}

/// An operator between two values, and with a plain number on its left.
macro_rules! operators {
    ($type:ident, $plain:ident: $($trait:ident $method:ident |$a:ident, $b:ident| $result:expr;)*) => {$(
        impl<T: Into<$type>> $trait<T> for $type {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                let ($a, $b): (Self, Self) = (self, other.into());
                $result
            }
        }

        impl $trait<$type> for $plain {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                $type::from(self).$method(other)
            }
        }
    )*};
}

operators! { Real, f64:
    Add add |a, b| a.sum(b);
    Sub sub |a, b| a.sum(b.neg());
    Mul mul |a, b| a.product(Op::Mul, b);
    Div div |a, b| a.product(Op::Div, b);
}

// A quotient is only ever taken of numbers that are not negative.
operators! { Int, usize:
    Add add |a, b| Int(a.with(Op::Add, b));
    Sub sub |a, b| Int(a.with(Op::Sub, b));
    Mul mul |a, b| Int(a.with(Op::Mul, b));
    Div div |a, b| Int(a.with(Op::Div, b));
}

macro_rules! truths {
    ($($type:ident)*) => {$(
        impl From<bool> for $type {
            fn from(value: bool) -> Self {
                Self(draft(|d| d.pure(Op::Truth(value), Kind::$type, &[])))
            }
        }

        impl BitAnd for $type {
            type Output = Self;
            fn bitand(self, other: Self) -> Self {
                Self(draft(|d| d.logic(Op::And, self.0, other.0)))
            }
        }

        impl BitOr for $type {
            type Output = Self;
            fn bitor(self, other: Self) -> Self {
                Self(draft(|d| d.logic(Op::Or, self.0, other.0)))
            }
        }

        impl Not for $type {
            type Output = Self;
            fn not(self) -> Self {
                Self(draft(|d| d.opposite(self.0)))
            }
        }
    )*};
}

truths!(Mask Bool);
