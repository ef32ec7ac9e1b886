//! What the leading monomials of a Gröbner basis tell: the dimension, and the number of standard monomials.
//!
//! Cox, Little and O'Shea, "Ideals, Varieties, and Algorithms", chapters 5 and 9.

use crate::algebra::{Budget, Monomial};
use crate::sort::Sort;
use crate::{Error, Result};

/// The size of the largest set of unknowns in which no leading monomial lies; −1 if one of them is 1.
pub(super) fn dimension(unknowns: usize, leads: &[&Monomial], budget: &mut Budget) -> Result<i32> {
    if leads.iter().any(|lead| lead.is_one()) {
        return Ok(-1);
    }
    let support = |lead: &&Monomial| (0..unknowns).filter(|&i| lead.0[i] > 0).collect();
    let mut supports: Vec<Vec<usize>> = leads.iter().map(support).collect();
    supports.order_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    supports.dedup();
    let mut least = unknowns;
    cover(&supports, &mut vec![false; unknowns], 0, &mut least, budget)?;
    Ok((unknowns - least) as i32)
}

/// Lowers `least` to the size of the smallest set that extends `chosen` and meets every support.
fn cover(
    supports: &[Vec<usize>],
    chosen: &mut [bool],
    size: usize,
    least: &mut usize,
    budget: &mut Budget,
) -> Result<()> {
    budget.spend(20 + 4 * supports.len())?;
    let Some(open) = supports.iter().position(|support| !support.iter().any(|&i| chosen[i])) else {
        *least = size.min(*least);
        return Ok(());
    };
    for &unknown in &supports[open] {
        if size + 1 < *least {
            chosen[unknown] = true;
            cover(&supports[open + 1..], chosen, size + 1, least, budget)?;
            chosen[unknown] = false;
        }
    }
    Ok(())
}

/// The number of monomials in the first `unknowns` unknowns that no lead divides, known to be finite.
pub(super) fn count(unknowns: usize, leads: &[&Monomial], budget: &mut Budget) -> Result<usize> {
    budget.spend(100 + leads.len() * (unknowns + 10))?;
    if leads.iter().any(|lead| lead.0[..unknowns].iter().all(|&a| a == 0)) {
        return Ok(0);
    }
    let Some(last) = unknowns.checked_sub(1) else { return Ok(1) };
    // Between two exponents of the last unknown that occur, every slice of the staircase is the same.
    let mut steps: Vec<i32> = leads.iter().map(|lead| lead.0[last]).chain([0]).collect();
    steps.sort_unstable();
    steps.dedup();
    steps.windows(2).try_fold(0_usize, |total, step| {
        let slice: Vec<&Monomial> = leads.iter().copied().filter(|lead| lead.0[last] <= step[0]).collect();
        let part = count(last, &slice, budget)?.checked_mul((step[1] - step[0]) as usize);
        part.and_then(|part| part.checked_add(total))
            .ok_or_else(|| Error::limit(format!("the system has more than {} roots", usize::MAX)))
    })
}
