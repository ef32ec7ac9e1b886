//! Scaling of the eigenvalue parameter, and balancing of rows and columns.
//!
//! With λ = γμ, the polynomial D₁·P(γμ)·D₂ has the same eigenvalues in other units. Its companion pencil is
//! backward stable for those near |μ| = 1. The first γ is that of Fan, Lin and Van Dooren (2004), which makes
//! the outer coefficients equally large; others are tropical roots (Gaubert and Sharify, 2009). The diagonal
//! matrices equilibrate maxₖ γᵏ|Aₖ| (after Betcke, 2008). All is done on logarithms, so nothing overflows.

use faer::{Mat, MatRef, c64};

use super::dense::{Number, exponent, largest, map, normalized, shifted};

/// Sweeps of Sinkhorn's iteration. A triangular pattern has no balanced form, so it needs a bound.
const BALANCING_SWEEPS: usize = 40;

/// Balancing by fewer binary orders than this gains less than it adds to the normwise backward error.
const NEGLIGIBLE_IMBALANCE: i32 = 4;

/// The binary logarithms of γ, D₁ and D₂.
#[derive(Clone, Debug)]
pub(super) struct Scaling {
    pub unit: f64,
    rows: Vec<i32>,
    columns: Vec<i32>,
}

impl Scaling {
    /// The frame of Fan, Lin and Van Dooren.
    pub fn central<T: Number>(coefficients: &[Mat<T>], balance: bool) -> Self {
        let (rows, columns) = coefficients[0].shape();
        let mut scaling = Self { unit: 0.0, rows: vec![0; rows], columns: vec![0; columns] };
        for _ in 0..=usize::from(balance) {
            let roots = scaling.tropical_roots(coefficients);
            let mean = roots.iter().sum::<f64>() / roots.len().max(1) as f64;
            scaling = Self::at(coefficients, mean, balance);
        }
        scaling
    }

    /// The frame for eigenvalues of modulus near 2^`unit`, in which the largest coefficient has norm near 1.
    pub fn at<T: Number>(coefficients: &[Mat<T>], unit: f64, balance: bool) -> Self {
        // γᵈ must be right to a small factor. For a low degree a power of two will do, and is exact.
        let grain = (coefficients.len() / 3).next_power_of_two() as f64;
        let unit = (unit * grain).round() / grain;
        let (rows, columns) = coefficients[0].shape();
        let mut scaling = Self { unit, rows: vec![0; rows], columns: vec![0; columns] };
        if balance {
            scaling.balance(coefficients);
        }
        let norms = scaling.log_norms(coefficients).into_iter().enumerate();
        let top = norms.map(|(k, norm)| norm + k as f64 * unit).fold(f64::NEG_INFINITY, f64::max);
        if top.is_finite() {
            scaling.rows.iter_mut().for_each(|row| *row -= top.round() as i32);
        }
        scaling
    }

    fn balance<T: Number>(&mut self, coefficients: &[Mat<T>]) {
        let (m, n) = coefficients[0].shape();
        let mut logs = Mat::full(m, n, f64::NEG_INFINITY);
        for (k, a) in coefficients.iter().enumerate() {
            for j in 0..n {
                let entries = logs.col_as_slice_mut(j).iter_mut().zip(a.col_as_slice(j));
                entries
                    .for_each(|(log, entry)| *log = log.max(rough_log2(entry.size()) + k as f64 * self.unit));
            }
        }
        let top = |values: &mut dyn Iterator<Item = f64>| {
            Some(values.fold(f64::NEG_INFINITY, f64::max)).filter(|top| top.is_finite()).unwrap_or(0.0)
        };
        let rows: Vec<f64> = (0..m).map(|i| top(&mut (0..n).map(|j| logs[(i, j)]))).collect();
        let columns: Vec<f64> = (0..n).map(|j| top(&mut (0..m).map(|i| logs[(i, j)] - rows[i]))).collect();
        let weights = Mat::from_fn(m, n, |i, j| (logs[(i, j)] - rows[i] - columns[j]).exp2());
        let inverse = |sums: Mat<f64>| map(sums.as_ref(), |sum| if sum > 0.0 { 1.0 / sum } else { 1.0 });
        let (mut left, mut right) = (Mat::ones(m, 1), Mat::ones(n, 1));
        for _ in 0..BALANCING_SWEEPS {
            let next = inverse(&weights * &right);
            let settled =
                (0..m).all(|i| (0.9..1.1).contains(&(next[(i, 0)] / left[(i, 0)] * n as f64 / m as f64)));
            left = next;
            right = inverse(weights.transpose() * &left);
            if settled {
                break;
            }
        }
        let powers = |factors: Mat<f64>, logs: &[f64]| -> Vec<i32> {
            let powers: Vec<i32> = logs
                .iter()
                .enumerate()
                .map(|(i, log)| (factors[(i, 0)].log2() - log).round() as i32)
                .collect();
            let spread = powers.iter().max().unwrap_or(&0) - powers.iter().min().unwrap_or(&0);
            if spread > NEGLIGIBLE_IMBALANCE { powers } else { vec![0; logs.len()] }
        };
        (self.rows, self.columns) = (powers(left, &rows), powers(right, &columns));
    }

    /// About log₂‖D₁·Aₖ·D₂‖ for each k; −∞ for a zero matrix.
    fn log_norms<T: Number>(&self, coefficients: &[Mat<T>]) -> Vec<f64> {
        let log_norm = |a: &Mat<T>| {
            let entries = (0..a.ncols()).flat_map(|j| (0..a.nrows()).map(move |i| (i, j)));
            let sizes = entries.filter(|&place| a[place].size() > 0.0);
            let top = sizes.map(|(i, j)| exponent(a[(i, j)].size()) + self.rows[i] + self.columns[j]).max();
            top.map_or(f64::NEG_INFINITY, |top| {
                f64::from(top) + rough_norm(self.scaled(a.as_ref(), -f64::from(top)).as_ref()).log2()
            })
        };
        coefficients.iter().map(log_norm).collect()
    }

    /// The logarithms of the roots of maxₖ ‖Aₖ‖xᵏ, rising, each as often as its multiplicity.
    pub fn tropical_roots<T: Number>(&self, coefficients: &[Mat<T>]) -> Vec<f64> {
        tropical_roots(self.log_norms(coefficients))
    }

    /// 2^`power`·D₁·A·D₂.
    pub fn scaled<T: Number>(&self, a: MatRef<T>, power: f64) -> Mat<T> {
        let (whole, part) = (power.floor() as i32, (power - power.floor()).exp2());
        let entry = |i, j| shifted(a[(i, j)], whole + self.rows[i] + self.columns[j]).times(part);
        Mat::from_fn(a.nrows(), a.ncols(), entry)
    }

    /// The coefficients of D₁·P(γμ)·D₂.
    pub fn apply<T: Number>(&self, coefficients: &[Mat<T>]) -> Vec<Mat<T>> {
        coefficients.iter().enumerate().map(|(k, a)| self.scaled(a.as_ref(), k as f64 * self.unit)).collect()
    }

    /// λ for μ.
    pub fn value(&self, scaled: c64) -> c64 {
        shifted(scaled * (self.unit - self.unit.floor()).exp2(), self.unit.floor() as i32)
    }

    /// The right eigenvector of P for one of the scaled polynomial, up to a factor.
    pub fn right(&self, scaled: &[c64]) -> Vec<c64> {
        stretched(scaled, &self.columns)
    }

    /// The same for a left eigenvector.
    pub fn left(&self, scaled: &[c64]) -> Vec<c64> {
        stretched(scaled, &self.rows)
    }
}

/// The logarithms of the roots of maxₖ cₖxᵏ, rising, from those of the cₖ.
pub(super) fn tropical_roots(logs: Vec<f64>) -> Vec<f64> {
    let slope = |a: (usize, f64), b: (usize, f64)| (a.1 - b.1) / (b.0 - a.0) as f64;
    let mut hull: Vec<(usize, f64)> = Vec::new();
    for point in logs.into_iter().enumerate().filter(|point| point.1.is_finite()) {
        while matches!(hull[..], [.., a, b] if slope(a, b) >= slope(b, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    hull.windows(2).flat_map(|edge| vec![slope(edge[0], edge[1]); edge[1].0 - edge[0].0]).collect()
}

/// log₂ to within 0.01, which is all that a power of two needs.
fn rough_log2(size: f64) -> f64 {
    if size < f64::MIN_POSITIVE {
        return size.log2();
    }
    let (power, part) =
        ((size.to_bits() >> 52) as i32 - 1023, (size.to_bits() << 12 >> 12) as i64 as f64 * f64::EPSILON);
    f64::from(power) + part * (1.346 - 0.346 * part)
}

fn stretched(vector: &[c64], powers: &[i32]) -> Vec<c64> {
    let entries = || vector.iter().zip(powers);
    let top = entries().filter(|(x, _)| x.size() > 0.0).map(|(x, power)| exponent(x.size()) + power).max();
    entries().map(|(&x, power)| shifted(x, power - top.unwrap_or(0))).collect()
}

/// A lower bound of the 2-norm, rarely off by more than a factor of two: three steps of the power method.
fn rough_norm<T: Number>(a: MatRef<T>) -> f64 {
    let mut vector = Mat::from_fn(a.ncols(), 1, |j, _| T::from(a.col(j).norm_l2() * (1.0 + j as f64).sin()));
    for _ in 0..3 {
        vector = normalized((a.adjoint() * (a * &vector)).as_ref()).0;
    }
    ((a * &vector).norm_l2() / vector.norm_l2()).max(largest(a))
}
