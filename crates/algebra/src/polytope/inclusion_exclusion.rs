//! The mixed volume as the alternating sum of the volumes of all partial Minkowski sums (Cox, Little and
//! O'Shea, Using Algebraic Geometry, chapter 7).

use num_bigint::BigInt;

use super::hull::Hull;
use super::integer::{Stop, Work};
use super::{check_square, pairwise_sums, volume};
use crate::Result;

/// The mixed volume by inclusion–exclusion over the 2ⁿ − 1 partial Minkowski sums.
///
/// It is a cross-check of the mixed cells of [`mixed_volume`](super::mixed_volume), for up to about six
/// unknowns. Beyond that it ends with an error of kind [`Limit`](eliminant_core::ErrorKind::Limit).
pub fn mixed_volume_by_inclusion_exclusion(supports: &[Vec<Vec<i32>>]) -> Result<u128> {
    check_square(supports)?;
    if supports.iter().any(Vec::is_empty) {
        return Ok(0);
    }
    let n = supports.len();
    let attempt = |work: &mut Work| {
        let hulls = supports.iter().map(|s| Hull::of(s.clone(), work)).collect::<Result<Vec<_>, _>>()?;
        let origin = Hull::of(vec![vec![0; n]], work)?;
        let factorial: BigInt = (1..=n).map(BigInt::from).product();
        u128::try_from(alternating_sum(&origin, &hulls, work)? / factorial).map_err(|_| Stop::Overflow)
    };
    attempt(&mut Work::standard()).map_err(|stop| stop.computing("the mixed volume by inclusion–exclusion"))
}

/// Σ ± vol(`sum` + a subset of `rest`), with the sign of the number of polytopes left out.
fn alternating_sum(sum: &Hull, rest: &[Hull], work: &mut Work) -> Result<BigInt, Stop> {
    work.spend(1000)?;
    let Some((next, rest)) = rest.split_first() else { return volume::normalized(sum, work) };
    let larger = Hull::of(pairwise_sums(&sum.vertices, &next.vertices, work)?, work)?;
    Ok(alternating_sum(&larger, rest, work)? - alternating_sum(sum, rest, work)?)
}
