//! Fields as values, so that one piece of linear algebra runs modulo any prime and at any precision.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rand::RngExt;

use super::field::PRIME;
use super::{ComplexRational, Fp};
use crate::kernel::lane::{InstructionSet, Lane, Task, dispatch};
use crate::random::Rng;

/// The operations of a field, exact or rounded.
pub trait Field: Copy {
    type Element: Copy;

    fn zero(self) -> Self::Element;
    fn integer(self, value: i64) -> Self::Element;
    fn is_zero(self, a: &Self::Element) -> bool;
    fn add(self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn negative(self, a: &Self::Element) -> Self::Element;
    fn mul(self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// The inverse; zero for zero.
    fn inverse(self, a: &Self::Element) -> Self::Element;
    /// The work of one multiplication and addition, in the units of a budget.
    fn cost(self) -> usize;

    fn one(self) -> Self::Element {
        self.integer(1)
    }

    /// `row += factor * other`, as far as the shorter goes.
    fn add_multiple(self, row: &mut [Self::Element], factor: &Self::Element, other: &[Self::Element]) {
        for (a, b) in row.iter_mut().zip(other).filter(|(_, b)| !self.is_zero(b)) {
            *a = self.add(a, &self.mul(factor, b));
        }
    }

    /// The sum of products, as far as the shorter goes.
    fn dot(self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        let terms = a.iter().zip(b).filter(|(a, b)| !self.is_zero(a) && !self.is_zero(b));
        terms.fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }
}

/// The integers modulo a prime below 2³¹. Its elements are stored as [`Fp`], whose own operators apply
/// only to [`Modulus::STANDARD`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulus(pub u32);

impl Modulus {
    pub const STANDARD: Self = Self(PRIME);

    /// A random prime of 31 bits that is 1 modulo 4, with a square root of −1.
    pub fn draw(rng: &mut Rng) -> (Self, Fp) {
        let is_prime = |n: u32| (3..).step_by(2).take_while(|d| d * d <= n).all(|d| !n.is_multiple_of(d));
        loop {
            let field = Self(4 * rng.random_range(1 << 28..1 << 29) + 1);
            let root = field.pow(Fp(rng.random_range(2..field.0)), field.0 / 4);
            if field.mul(&root, &root) == field.integer(-1) && is_prime(field.0) {
                return (field, root);
            }
        }
    }

    /// A uniformly random non-zero residue.
    pub fn random(self, rng: &mut Rng) -> Fp {
        Fp(rng.random_range(1..self.0))
    }

    pub fn reduce(self, n: &BigInt) -> Fp {
        Fp(n.mod_floor(&self.0.into()).to_u32().unwrap_or(0))
    }

    /// The image of a number in which the imaginary unit becomes `i`; `None` if the prime divides a denominator.
    pub fn image(self, value: &ComplexRational, i: Fp) -> Option<Fp> {
        let rational = |value: &BigRational| {
            let denominator = Some(self.reduce(value.denom())).filter(|d| !d.is_zero())?;
            Some(self.mul(&self.reduce(value.numer()), &self.inverse(&denominator)))
        };
        Some(self.add(&rational(&value.re)?, &self.mul(&i, &rational(&value.im)?)))
    }

    pub fn pow(self, mut base: Fp, mut power: u32) -> Fp {
        let mut result = Fp::ONE;
        while power > 0 {
            if power & 1 == 1 {
                result = self.mul(&result, &base);
            }
            base = self.mul(&base, &base);
            power >>= 1;
        }
        result
    }
}

impl Field for Modulus {
    type Element = Fp;

    fn zero(self) -> Fp {
        Fp::ZERO
    }
    fn integer(self, value: i64) -> Fp {
        Fp(value.rem_euclid(i64::from(self.0)) as u32)
    }
    fn is_zero(self, a: &Fp) -> bool {
        a.is_zero()
    }
    fn add(self, a: &Fp, b: &Fp) -> Fp {
        Fp((a.0 + b.0).min((a.0 + b.0).wrapping_sub(self.0)))
    }
    fn negative(self, a: &Fp) -> Fp {
        Fp(if a.is_zero() { 0 } else { self.0 - a.0 })
    }
    fn mul(self, a: &Fp, b: &Fp) -> Fp {
        Fp((u64::from(a.0) * u64::from(b.0) % u64::from(self.0)) as u32)
    }
    fn inverse(self, a: &Fp) -> Fp {
        self.pow(*a, self.0 - 2)
    }
    fn cost(self) -> usize {
        1
    }
    #[inline]
    fn add_multiple(self, row: &mut [Fp], factor: &Fp, other: &[Fp]) {
        dispatch(InstructionSet::widest(), AddMultiple { prime: self.0, row, factor: factor.0, other });
    }
    fn dot(self, a: &[Fp], b: &[Fp]) -> Fp {
        let (high, low) = dispatch(InstructionSet::widest(), Dot(a, b));
        let prime = u64::from(self.0);
        Fp(((((high % prime) << 32) + low % prime) % prime) as u32)
    }
}

/// A row operation with Shoup's precomputed quotient. As a task it is vectorised for this processor.
struct AddMultiple<'a> {
    prime: u32,
    row: &'a mut [Fp],
    factor: u32,
    other: &'a [Fp],
}

impl Task for AddMultiple<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lane>(self) {
        let Self { prime, row, factor, other } = self;
        let quotient = ((u64::from(factor) << 32) / u64::from(prime)) as u32;
        for (a, b) in row.iter_mut().zip(other) {
            let estimate = ((u64::from(quotient) * u64::from(b.0)) >> 32) as u32;
            let product = factor.wrapping_mul(b.0).wrapping_sub(estimate.wrapping_mul(prime));
            let sum = a.0.wrapping_add(product.min(product.wrapping_sub(prime)));
            a.0 = sum.min(sum.wrapping_sub(prime));
        }
    }
}

/// The sums of the high and of the low halves of the products.
struct Dot<'a>(&'a [Fp], &'a [Fp]);

impl Task for Dot<'_> {
    type Output = (u64, u64);

    #[inline(always)]
    fn run<L: Lane>(self) -> (u64, u64) {
        let (mut high, mut low) = (0_u64, 0_u64);
        for (a, b) in self.0.iter().zip(self.1) {
            let product = u64::from(a.0) * u64::from(b.0);
            high = high.wrapping_add(product >> 32);
            low = low.wrapping_add(product & u64::from(u32::MAX));
        }
        (high, low)
    }
}
