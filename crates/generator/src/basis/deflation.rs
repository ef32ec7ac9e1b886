//! The removal of zero columns from the companion pencil, as published (Heikkilä 2017, section 3).
//!
//! The pencil A − λB is turned by the singular vectors of B, and zero columns of A go, with their rows, until
//! none is left. B is the identity but for its last block, and singular vectors of the identity are arbitrary, so
//! only that block is turned. Plans replay the same columns as the low ends of their chains.

use faer::Mat;

use super::Pep;
use crate::pep::real_svd;

/// An entry of the turned pencil is zero below this share of the largest, which allows for the rounding of
/// two products.
const ZERO: f64 = 1e-14;

/// The order of the pencil of a square matrix polynomial after the removal, on an instance with these
/// coefficients. `None` if the supports show that a column was zero only by accident of that instance.
pub(crate) fn published_size(pep: &Pep, coefficients: &[Vec<f64>]) -> Option<usize> {
    let (m, ranges) = (pep.columns.len(), pep.ranges());
    let degree =
        ranges.iter().map(|range| range.1).max().filter(|&degree| degree > 0 && pep.rows.len() == m)?
            as usize;
    let block = |power: usize| {
        let rows = pep.weighted(coefficients, |cell| f64::from(cell.power as usize == power));
        Mat::from_fn(m, m, |i, j| rows[i][j])
    };
    let (size, last) = (m * degree, m * (degree - 1));
    let turn = real_svd(&block(degree)).ok()?;
    let mut a = Mat::from_fn(size, size, |i, j| f64::from(j == i + m));
    for power in 0..degree {
        a.submatrix_mut(last, power * m, m, m).copy_from(-(turn.u.transpose() * block(power)));
    }
    // In degree 1 there is no identity block, and turning the columns would hide the zero ones.
    if degree > 1 {
        let turned = a.subcols(last, m) * &turn.v;
        a.subcols_mut(last, m).copy_from(turned);
    }

    let (threshold, mut kept) = (ZERO * a.norm_max(), (0..size).collect::<Vec<_>>());
    loop {
        let left: Vec<usize> =
            kept.iter().copied().filter(|&j| kept.iter().any(|&i| a[(i, j)].abs() > threshold)).collect();
        if left.len() == kept.len() {
            let exact: usize = ranges.iter().map(|range| (range.0 as usize).min(degree)).sum();
            return (size - kept.len() <= exact).then_some(kept.len());
        }
        kept = left;
    }
}
