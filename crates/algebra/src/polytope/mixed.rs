//! Root bounds from mixed volumes (Bernstein, 1975; Li and Wang, 1996).

use num_bigint::BigInt;

use super::hull::Hull;
use super::integer::{Stop, Work};
use super::{cells, check_square};
use crate::random::seeded;
use crate::sort::Sort;
use crate::{DEFAULT_SEED, Error, Result};

/// The steps that one mixed volume may take unless the caller says otherwise: a minute or two of one core.
pub const MIXED_VOLUME_WORK: u64 = 100_000_000_000;

/// The steps, for each of its points, that may go into dropping the inner points of a support.
const THINNING_WORK: u64 = 50_000;

/// Bits of a height in machine words: ties are rare in a billion flips, and volumes up to a million fit.
const NARROW_BITS: u32 = 36;

/// Bits of a height in wider integers.
const WIDE_BITS: u32 = 62;

/// The mixed volume of the convex hulls of n supports in n dimensions.
///
/// It bounds the number of isolated roots with no zero coordinate, counted with multiplicity, of polynomials
/// with these exponents, and generic coefficients reach it. It is computed exactly, on all cores.
///
/// # Errors
/// If a point does not have as many coordinates as there are supports, or past the limit of work: a minute or
/// two of one core.
pub fn mixed_volume(supports: &[Vec<Vec<i32>>]) -> Result<u128> {
    mixed_volume_within(supports, DEFAULT_SEED, MIXED_VOLUME_WORK)
}

/// A bound on the number of all isolated complex roots, those with zero coordinates included: the
/// [`mixed_volume`] after the origin has been added to each support.
///
/// # Errors
/// As [`mixed_volume`], and if an exponent is negative.
pub fn affine_root_bound(supports: &[Vec<Vec<i32>>]) -> Result<u128> {
    mixed_volume(&with_origins(supports)?)
}

/// Each support with the origin added.
pub fn with_origins(supports: &[Vec<Vec<i32>>]) -> Result<Vec<Vec<Vec<i32>>>> {
    check_square(supports)?;
    if supports.iter().flatten().flatten().any(|&exponent| exponent < 0) {
        return Err(Error::input("with a negative exponent, roots with zero coordinates have no meaning"));
    }
    Ok(supports.iter().map(|support| [&support[..], &[vec![0; supports.len()]]].concat()).collect())
}

/// [`mixed_volume`] with the heights of `seed`, which never change the result, and a limit of `steps`.
pub fn mixed_volume_within(supports: &[Vec<Vec<i32>>], seed: u64, steps: u64) -> Result<u128> {
    check_square(supports)?;
    let mut supports: Vec<_> = supports.iter().map(|support| thinned(support)).collect();
    if supports.is_empty() || supports.iter().any(|support| support.len() < 2) {
        return Ok(supports.is_empty().into());
    }
    // Low degrees first keep the cells of the early stages few.
    supports.order_by_cached_key(|support| (degree(support), support.clone()));
    let (rng, work, mut width) = (&mut seeded(seed), &mut Work(steps), 0);
    loop {
        let total = match width {
            0 => cells::total::<i64>(&supports, NARROW_BITS, rng, work),
            1 => cells::total::<i128>(&supports, WIDE_BITS, rng, work),
            _ => cells::total::<BigInt>(&supports, WIDE_BITS, rng, work),
        };
        match total {
            Ok(Some(volume)) => {
                let too_large =
                    |_| Error::limit(format!("the mixed volume, {volume}, is past the limit of 2^128"));
                return u128::try_from(&volume).map_err(too_large);
            }
            Ok(None) | Err(Stop::Overflow) => width += 1,
            Err(stop) => return Err(stop.computing("the mixed volume")),
        }
    }
}

/// The vertices of a support if they are cheap to find, else its distinct points.
fn thinned(support: &[Vec<i32>]) -> Vec<Vec<i32>> {
    let mut points = support.to_vec();
    points.sort_unstable();
    points.dedup();
    // The corners of a cube are all vertices.
    if points.iter().flatten().all(|exponent| (0..=1).contains(exponent)) {
        return points;
    }
    let work = &mut Work((THINNING_WORK * points.len() as u64).min(Work::standard().0 / 4));
    Hull::of(points.clone(), work).map_or(points, |hull| hull.vertices)
}

fn degree(support: &[Vec<i32>]) -> Option<i64> {
    support.iter().map(|point| point.iter().copied().map(i64::from).sum()).max()
}
