//! Integer arithmetic that never wraps, and the count of work that bounds every loop.
//!
//! Each algorithm is written once over [`Exact`]. It runs in machine words first, and again in a wider
//! type if a word overflows.

use num_bigint::BigInt;
use num_traits::{CheckedAdd, CheckedMul, CheckedSub, Signed, ToPrimitive};

use crate::Error;

/// Why a computation ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Overflow,
    Exhausted,
}

impl Stop {
    pub fn computing(self, what: &str) -> Error {
        Error::limit(match self {
            Self::Overflow => format!("the coordinates are too large to compute {what}"),
            Self::Exhausted => format!("computing {what} takes more work than the limit allows"),
        })
    }
}

/// The steps that a computation may still take. A step is about one multiplication of words.
pub(super) struct Work(pub u64);

impl Work {
    /// The allowance of one hull, volume or enumeration: some seconds.
    pub fn standard() -> Self {
        Self(4_000_000_000)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.0 = self.0.checked_sub(steps as u64).ok_or(Stop::Exhausted)?;
        Ok(())
    }
}

/// An integer type whose operations report overflow.
pub(super) trait Exact:
    Clone
    + Send
    + Sync
    + num_integer::Integer
    + Signed
    + CheckedAdd
    + CheckedSub
    + CheckedMul
    + ToPrimitive
    + From<i32>
    + Into<BigInt>
{
    /// The steps that one multiplication by this number counts for.
    fn cost(&self) -> usize;

    fn narrowed(value: &BigInt) -> Result<Self, Stop>;

    /// Refuses the one value whose negation overflows.
    fn symmetric(value: Option<Self>) -> Result<Self, Stop>;

    #[inline]
    fn minus(&self, other: &Self) -> Result<Self, Stop> {
        Self::symmetric(self.checked_sub(other))
    }

    /// `self + a·b`.
    #[inline]
    fn plus_product(&self, a: &Self, b: &Self) -> Result<Self, Stop> {
        Self::symmetric(a.checked_mul(b).and_then(|product| self.checked_add(&product)))
    }

    /// `a·b − c·d`.
    #[inline]
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self) -> Result<Self, Stop> {
        Self::symmetric(a.checked_mul(b).zip(c.checked_mul(d)).and_then(|(ab, cd)| ab.checked_sub(&cd)))
    }
}

macro_rules! machine_integer {
    ($type:ty, $cost:literal) => {
        impl Exact for $type {
            fn cost(&self) -> usize {
                $cost
            }

            fn narrowed(value: &BigInt) -> Result<Self, Stop> {
                Self::symmetric(value.try_into().ok())
            }

            #[inline]
            fn symmetric(value: Option<Self>) -> Result<Self, Stop> {
                value.filter(|&value| value != Self::MIN).ok_or(Stop::Overflow)
            }
        }
    };
}

machine_integer!(i64, 1);
machine_integer!(i128, 4);

impl Exact for BigInt {
    fn cost(&self) -> usize {
        let words = self.bits() as usize / 64;
        40 + words * words
    }

    fn narrowed(value: &BigInt) -> Result<Self, Stop> {
        Ok(value.clone())
    }

    fn symmetric(value: Option<Self>) -> Result<Self, Stop> {
        value.ok_or(Stop::Overflow)
    }
}

/// The affine function `x ↦ form[0] + Σ form[i + 1]·xᵢ`.
pub(super) type Form<T> = Vec<T>;

pub(super) fn evaluate<T: Exact>(form: &[T], point: &[i32]) -> Result<T, Stop> {
    form[1..].iter().zip(point).try_fold(form[0].clone(), |sum, (a, &x)| sum.plus_product(a, &x.into()))
}

/// `a·f − b·g`, divided by the common factor of its coefficients.
pub(super) fn combine<T: Exact>(a: &T, f: &[T], b: &T, g: &[T], work: &mut Work) -> Result<Form<T>, Stop> {
    work.spend(10 * f.len() * a.cost().max(b.cost()))?;
    let mut form = f.iter().zip(g).map(|(f, g)| T::cross(a, f, b, g)).collect::<Result<Form<T>, _>>()?;
    let mut factor = T::zero();
    for coefficient in &form {
        factor = factor.gcd(coefficient);
        if factor.is_one() {
            return Ok(form);
        }
    }
    if !factor.is_zero() {
        form.iter_mut().for_each(|coefficient| *coefficient = coefficient.clone() / factor.clone());
    }
    Ok(form)
}
