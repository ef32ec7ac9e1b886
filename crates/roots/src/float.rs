//! Binary floating point of N words, with an exponent that cannot overflow in practice.
//!
//! The numbers live on the stack, since the inner loops of exact algebra would otherwise spend their time
//! allocating. Results are truncated: each is within two units in the last place of its largest operand.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use num_rational::BigRational;
use num_traits::Signed;

/// ±0.`words` × 2^`exponent`. The most significant word is last, and has its top bit set unless all is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Float<const N: usize> {
    words: [u64; N],
    exponent: i64,
    negative: bool,
}

/// A size or an error bound, for which one word is enough.
pub(crate) type Size = Float<1>;

impl<const N: usize> Float<N> {
    pub const ZERO: Self = Self { words: [0; N], exponent: 0, negative: false };
    pub const BITS: i64 = 64 * N as i64;

    pub fn is_zero(&self) -> bool {
        self.words[N - 1] == 0
    }

    /// The same number with more or fewer words.
    pub fn resized<const M: usize>(&self) -> Float<M> {
        let (mut words, common) = ([0; M], N.min(M));
        words[M - common..].copy_from_slice(&self.words[N - common..]);
        Float { words, exponent: self.exponent, negative: self.negative }
    }

    /// The product with 2^`power`.
    pub fn scaled(self, power: i64) -> Self {
        if self.is_zero() { self } else { Self { exponent: self.exponent + power, ..self } }
    }

    pub fn size(&self) -> Size {
        Size { negative: false, ..self.resized() }
    }

    /// Zero for a value that is not finite, or is below the normal range.
    pub fn from_f64(value: f64) -> Self {
        if !value.is_normal() {
            return Self::ZERO;
        }
        let bits = value.to_bits();
        let exponent = (bits >> 52 & 0x7ff) as i64 - 1022;
        Size { words: [bits << 11 | 1 << 63], exponent, negative: value < 0.0 }.resized()
    }

    pub fn from_rational(value: &BigRational) -> Self {
        let (numerator, denominator) = (value.numer().magnitude(), value.denom().magnitude());
        let shift = Self::BITS + 1 + denominator.bits() as i64 - numerator.bits() as i64;
        let quotient = (numerator << shift.max(0)) / (denominator << (-shift).max(0));
        let Some(excess) = quotient.bits().checked_sub(Self::BITS as u64) else { return Self::ZERO };
        let mut words = [0; N];
        words.iter_mut().zip((quotient >> excess).iter_u64_digits()).for_each(|(word, digit)| *word = digit);
        Self { words, exponent: Self::BITS + excess as i64 - shift, negative: value.is_negative() }
    }

    /// The nearest `f64`: infinite or zero outside its range.
    pub fn to_f64(self) -> f64 {
        let sticky = u64::from(self.words[..N - 1].iter().any(|&word| word != 0));
        let power = (self.exponent - 64).clamp(-1200, 1200);
        let two_to = |power: i64| f64::from_bits(((power + 1023) as u64) << 52);
        let size = (self.words[N - 1] | sticky) as f64 * two_to(power / 2) * two_to(power - power / 2);
        if self.negative { -size } else { size }
    }

    /// The binary logarithm of the size, to within 0.09; −∞ for zero.
    pub fn log2(&self) -> f64 {
        if self.is_zero() {
            return f64::NEG_INFINITY;
        }
        self.exponent as f64 + self.words[N - 1] as f64 / (1_u64 << 63) as f64 - 2.0
    }

    /// The inverse, by Newton's iteration; zero for zero.
    pub fn inverse(self) -> Self {
        let mantissa = Self { exponent: 0, ..self };
        let (mut inverse, one) = (Self::from_f64(1.0 / mantissa.to_f64()), Self::from_f64(1.0));
        for _ in 0..=N.ilog2() {
            inverse = inverse + inverse * (one - mantissa * inverse);
        }
        inverse.scaled(-self.exponent)
    }

    #[inline(always)]
    fn compare_sizes(&self, other: &Self) -> Ordering {
        let mut order = (!self.is_zero(), self.exponent).cmp(&(!other.is_zero(), other.exponent));
        let mut word = N;
        while order.is_eq() && word > 0 {
            word -= 1;
            order = self.words[word].cmp(&other.words[word]);
        }
        order
    }

    /// Shifts the words up until the top bit is set.
    #[inline(always)]
    fn normalised(mut self) -> Self {
        let Some(top) = self.words.iter().rposition(|&word| word != 0) else { return Self::ZERO };
        let (whole, bits) = (N - 1 - top, self.words[top].leading_zeros());
        let word = |i: usize, back: usize| i.checked_sub(back).map_or(0, |i| u128::from(self.words[i]));
        self.words =
            std::array::from_fn(|i| ((word(i, whole) << 64 | word(i, whole + 1)) << bits >> 64) as u64);
        self.exponent -= 64 * whole as i64 + i64::from(bits);
        self
    }
}

impl Size {
    pub fn is_at_most(self, other: Self) -> bool {
        self.compare_sizes(&other).is_le()
    }

    pub fn max(self, other: Self) -> Self {
        if self.is_at_most(other) { other } else { self }
    }

    /// √(a² + b²), to the precision of an `f64`.
    pub fn hypot(self, other: Self) -> Self {
        let power = self.max(other).exponent;
        let [a, b] = [self, other].map(|part| part.scaled(-power).to_f64());
        Self::from_f64((a * a + b * b).sqrt()).scaled(power)
    }
}

impl<const N: usize> Neg for Float<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self { negative: !self.negative && !self.is_zero(), ..self }
    }
}

impl<const N: usize> Add for Float<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (mut sum, small) = if self.compare_sizes(&other).is_ge() { (self, other) } else { (other, self) };
        let gap = sum.exponent - small.exponent;
        if small.is_zero() || gap >= Self::BITS {
            return sum;
        }
        let (whole, bits) = (gap as usize / 64, gap as u32 % 64);
        let word = |i: usize| small.words.get(i).map_or(0, |&word| u128::from(word));
        // A difference is the sum with the complement, and one more.
        let subtract = sum.negative != small.negative;
        let (complement, mut carry) = (if subtract { u64::MAX } else { 0 }, u128::from(subtract));
        for i in 0..N {
            let aligned = ((word(i + whole + 1) << 64 | word(i + whole)) >> bits) as u64;
            carry += u128::from(sum.words[i]) + u128::from(aligned ^ complement);
            sum.words[i] = carry as u64;
            carry >>= 64;
        }
        if subtract {
            return sum.normalised();
        }
        if carry == 1 {
            let above = |i: usize| sum.words.get(i + 1).copied().unwrap_or(1);
            sum.words = std::array::from_fn(|i| sum.words[i] >> 1 | above(i) << 63);
            sum.exponent += 1;
        }
        sum
    }
}

impl<const N: usize> Sub for Float<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<const N: usize> Mul for Float<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        // The sum moves down a word with each row. Products two words below its end are left out.
        let (mut words, mut guard) = ([0_u64; N], 0);
        for i in 0..N {
            let mut carry = 0_u128;
            for j in N.saturating_sub(i + 2)..N {
                carry += u128::from(self.words[i]) * u128::from(other.words[j]) + u128::from(words[j]);
                *if j == 0 { &mut guard } else { &mut words[j - 1] } = carry as u64;
                carry >>= 64;
            }
            words[N - 1] = carry as u64;
        }
        let mut exponent = self.exponent + other.exponent;
        if words[N - 1] >> 63 == 0 {
            words = std::array::from_fn(|i| words[i] << 1 | if i == 0 { guard } else { words[i - 1] } >> 63);
            exponent -= 1;
        }
        Self { words, exponent, negative: self.negative != other.negative }
    }
}

impl<const N: usize> std::iter::Sum for Float<N> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_traits::ToPrimitive;
    use rand::RngExt;

    use super::*;
    use crate::random::seeded;

    fn exact<const N: usize>(a: Float<N>) -> BigRational {
        let words = a.words.iter().rev().fold(BigInt::ZERO, |sum, &word| (sum << 64) + word);
        let power = BigRational::from(BigInt::from(2)).pow((a.exponent - Float::<N>::BITS) as i32);
        power * if a.negative { -words } else { words }
    }

    fn check<const N: usize>() {
        let mut rng = seeded(N as u64);
        let unit = exact(Size::from_f64(1.0).scaled(2 - Float::<N>::BITS));
        for _ in 0..150 {
            let mut draw = || {
                let ratio = BigRational::new(rng.random_range(-9..10).into(), rng.random_range(1..8).into());
                let nudge =
                    Float::<N>::from_f64(rng.random()).scaled(-rng.random_range(0..Float::<N>::BITS + 70));
                assert!((exact(Float::<N>::from_rational(&ratio)) - &ratio).abs() <= ratio.abs() * &unit);
                Float::<N>::from_rational(&ratio) + nudge
            };
            let (a, b) = (draw(), draw());
            for b in [b, a, a + b.scaled(-70)] {
                let (x, y) = (exact(a), exact(b));
                let bound = x.abs().max(y.abs()) * &unit;
                assert!(
                    (exact(a + b) - (&x + &y)).abs() <= bound && (exact(a - b) - (&x - &y)).abs() <= bound
                );
                assert!((exact(a * b) - &x * &y).abs() <= (&x * &y).abs() * &unit);
            }
            assert!(
                a.is_zero()
                    || (exact(a.inverse()) * exact(a) - BigInt::from(1)).abs() <= &unit * BigInt::from(2)
            );
            assert_eq!(Some(a.to_f64()), exact(a).to_f64());
        }
    }

    #[test]
    fn arithmetic_agrees_with_the_rationals_to_the_last_bits() {
        check::<1>();
        check::<2>();
        check::<8>();
    }
}
