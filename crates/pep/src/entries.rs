//! What the entries say about their own precision: that they are exact, or were rounded to single precision.
//!
//! A double that came out of arithmetic uses nearly all its 53 bits. So if every entry is an integer, a short decimal or
//! a simple fraction, those numbers are what was meant.

use faer::{Mat, c64};

use super::dense::Number;

/// The most significant bits, decimal digits and the largest denominator of an exact entry. A rounded one is as short
/// by chance once in some thousands.
const EXACT_BITS: u32 = 40;
const EXACT_DIGITS: usize = 12;
const EXACT_DENOMINATOR: f64 = 65536.0;

/// Up to these sizes every integer is a double, and a single.
const DOUBLE_INTEGERS: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
const SINGLE_INTEGERS: f64 = (1_u64 << f32::MANTISSA_DIGITS) as f64;

/// Seven in eight numbers that were rounded to single precision have this many significant bits, or more.
const SINGLE_BITS: u32 = 22;

/// A number with no more decimal digits than this, such as 3e9, fills a single without having been rounded.
const ROUND_DIGITS: usize = 7;

/// The entries of a matrix that are enough to judge it by.
const SAMPLE: usize = 200;

/// `numerator`·`base`^`power`.
#[derive(Clone, Copy)]
pub(super) struct Rational {
    pub numerator: i64,
    pub base: u32,
    pub power: i32,
}

fn is_integer(x: f64, below: f64) -> bool {
    x.abs() < below && x == x as i64 as f64
}

/// A number that is not zero, with an odd numerator.
fn binary(x: f64) -> Rational {
    let (biased, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i32, (x.to_bits() << 12 >> 12) as i64);
    let mantissa = if biased == 0 { fraction << 1 } else { fraction | 1 << 52 };
    let zeros = mantissa.trailing_zeros();
    Rational {
        numerator: (mantissa >> zeros) * x.signum() as i64,
        base: 2,
        power: biased - 1075 + zeros as i32,
    }
}

fn bits(x: f64) -> u32 {
    binary(x).numerator.unsigned_abs().ilog2() + 1
}

/// The shortest decimal that rounds to `x`, if it has at most so many `digits`.
fn decimal(x: f64, digits: usize) -> Option<Rational> {
    let text = format!("{x:e}");
    let (mantissa, power) = text.split_once('e')?;
    let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
    let (numerator, power) = (mantissa.replace('.', "").parse().ok()?, power.parse::<i32>().ok()?);
    (places < digits).then_some(Rational { numerator, base: 10, power: power - places as i32 })
}

/// The simple fraction that rounds to `x`, among the convergents of its continued fraction.
fn fraction(x: f64) -> Option<Rational> {
    let (mut rest, mut old, mut denominator) = (x.abs(), 0.0, 1.0);
    while denominator <= EXACT_DENOMINATOR
        && x.abs() * denominator * denominator < (1_u64 << EXACT_BITS) as f64
    {
        let numerator = (x * denominator).round();
        if numerator / denominator == x {
            return Some(Rational { numerator: numerator as i64, base: denominator as u32, power: -1 });
        }
        rest = 1.0 / rest.fract();
        (old, denominator) = (denominator, rest.floor() * denominator + old);
    }
    None
}

/// The real parts by columns, and then the imaginary parts if there are any.
fn parts<T: Number>(a: &Mat<T>) -> impl Iterator<Item = f64> {
    let entries = || (0..a.ncols()).flat_map(|j| a.col_as_slice(j)).map(|&entry| Into::<c64>::into(entry));
    entries().map(|z| z.re).chain(entries().take_while(|_| !T::IS_REAL).map(|z| z.im))
}

/// For each coefficient, the real parts by columns and then any imaginary parts, if all are exact in one notation.
pub(super) fn exact<T: Number>(coefficients: &[Mat<T>]) -> Option<Vec<Vec<Rational>>> {
    let all = |read: &dyn Fn(f64) -> Option<Rational>| {
        let entry = |x: f64| match is_integer(x, DOUBLE_INTEGERS) {
            true => Some(Rational { numerator: x as i64, base: 1, power: 0 }),
            false => read(x),
        };
        coefficients.iter().map(|a| parts(a).map(entry).collect()).collect::<Option<Vec<_>>>()
    };
    all(&|x| decimal(x, EXACT_DIGITS))
        .or_else(|| all(&|x| (bits(x) <= EXACT_BITS).then(|| binary(x))))
        .or_else(|| all(&fraction))
}

/// Whether all entries are singles, and most of those that are no round numbers fill one.
pub(super) fn is_single<T: Number>(a: &Mat<T>) -> bool {
    if parts(a).any(|x| f64::from(x as f32) != x) {
        return false;
    }
    let sample = parts(a).filter(|&x| !is_integer(x, SINGLE_INTEGERS)).take(SAMPLE);
    let lengths: Vec<u32> = sample.filter(|&x| decimal(x, ROUND_DIGITS).is_none()).map(bits).collect();
    let full = lengths.iter().filter(|&&length| length >= SINGLE_BITS).count();
    full >= 2 && 2 * full >= lengths.len()
}
