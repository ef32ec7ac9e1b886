//! The removal of zero columns from the companion pencil, as published (Heikkilä 2017, section 3).
//!
//! The pencil A − λB is turned by the singular vectors of B, and zero columns of A go, with their rows, until
//! none is left. B is the identity but for its last block, and singular vectors of the identity are arbitrary, so
//! only that block is turned. This is done once, on one instance, and every other instance loses the same columns.

use faer::Mat;

use super::MatrixPolynomial;
use crate::interrupt::checkpoint;
use crate::pep::real_svd;

/// An entry of the turned pencil is zero below this share of the largest, which allows for the rounding of
/// two products.
const ZERO: f64 = 1e-14;

/// The largest companion pencil that is formed. The time of QZ grows with its cube.
pub(crate) const MAX_PENCIL: usize = 1000;

/// What is left of a companion pencil, whose index k·m + j stands for column j of m at power k.
#[derive(Clone, Debug)]
pub(crate) struct Deflation {
    pub degree: usize,
    /// For each column, at how many of its lowest powers it is removed.
    pub depths: Vec<usize>,
}

impl Deflation {
    /// Of a square matrix polynomial, on an instance with these coefficients. A column is removed only if the
    /// supports confirm that it is zero in every instance. `None` without a pencil, or past [`MAX_PENCIL`].
    pub fn of(polynomial: &MatrixPolynomial, coefficients: &[Vec<f64>]) -> Option<Self> {
        let (m, ranges) = (polynomial.columns.len(), polynomial.ranges());
        let degree = ranges.iter().map(|range| range.1.max(0) as usize).max()?;
        if polynomial.rows.len() != m || !(1..=MAX_PENCIL).contains(&(m * degree)) {
            return None;
        }
        let block = |power: usize| {
            let rows = polynomial.weighted(coefficients, |cell| f64::from(cell.power as usize == power));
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

        let (threshold, mut deflation) = (ZERO * a.norm_max(), Self { degree, depths: vec![0; m] });
        // Turned columns stand for no monomial, so they cannot be replayed.
        let confirmed = |j: usize| (ranges[j].0 as usize).min((degree - 1).max(1));
        loop {
            checkpoint();
            let kept = deflation.kept();
            let is_zero = |column: usize| kept.iter().all(|&i| a[(i, column)].abs() <= threshold);
            let depths = &mut deflation.depths;
            let zeros: Vec<usize> =
                (0..m).filter(|&j| depths[j] < confirmed(j) && is_zero(depths[j] * m + j)).collect();
            if zeros.is_empty() {
                return Some(deflation);
            }
            zeros.into_iter().for_each(|j| depths[j] += 1);
        }
    }

    /// The indices that are left.
    pub fn kept(&self) -> Vec<usize> {
        let m = self.depths.len();
        (0..m * self.degree).filter(|index| index / m >= self.depths[index % m]).collect()
    }

    /// The lowest and the highest power that each column keeps.
    pub fn ranges(&self) -> Vec<(i32, i32)> {
        self.depths.iter().map(|&depth| (depth as i32, self.degree as i32)).collect()
    }
}
