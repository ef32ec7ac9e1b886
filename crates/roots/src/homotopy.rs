//! Estimates of roots by continuation, for systems whose Gröbner basis is badly conditioned and whose roots are not.
//!
//! Morgan, "Solving Polynomial Systems Using Continuation for Engineering and Scientific Problems", 1987: the roots
//! of xᵢ^dᵢ = 1 are followed along H = t·γ·G + (1 − t)·F from t = 1 to 0, in projective space. A path that is lost
//! or jumps does no harm, since every root is proved and counted afterwards; so there is no endgame.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::RngExt;

use crate::Result;
use crate::algebra::{Budget, ComplexRational, Polynomial};
use crate::exact::Generators;
use crate::number::Wide;
use crate::random::Rng;

/// The most steps on one path, and the shortest step as a share of what is left.
const MAX_STEPS: usize = 600;
const MIN_STEP: f64 = 1e-7;
/// A larger first correction suggests that the prediction has landed near another path.
const MAX_CORRECTION: f64 = 1e-3;
/// A correction this small leaves an error of about its square.
const CONVERGED: f64 = 1e-7;
const MAX_CORRECTIONS: usize = 3;
/// Paths still going at this t lead to singular points, which are not for Newton's method.
const LAST_TIME: f64 = 1e-40;

/// A coefficient, and the coordinates that it multiplies with their exponents.
type Term = (Complex64, Vec<(usize, usize)>);

/// A square system, homogenised by a last coordinate.
pub(crate) struct Homotopy<'a> {
    equations: Vec<Vec<Term>>,
    degrees: Vec<usize>,
    gamma: Complex64,
    units: &'a [i64],
}

fn norm(x: &[Complex64]) -> f64 {
    x.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

fn moved(x: &[Complex64], by: f64, direction: &[Complex64]) -> Vec<Complex64> {
    x.iter().zip(direction).map(|(x, d)| x + by * d).collect()
}

/// Solves the system whose rows end with their right-hand sides, by elimination with partial pivoting.
fn solve(matrix: &mut [Complex64], n: usize) -> Vec<Complex64> {
    let width = n + 1;
    for k in 0..n {
        let size = |i: &usize| matrix[i * width + k].l1_norm();
        let best = (k..n).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(k);
        (k..width).for_each(|j| matrix.swap(k * width + j, best * width + j));
        let (pivot, rest) = matrix[k * width..].split_at_mut(width);
        let scale = pivot[k].inv();
        pivot[k..].iter_mut().for_each(|entry| *entry *= scale);
        for row in rest.chunks_mut(width) {
            let factor = row[k];
            row[k..].iter_mut().zip(&pivot[k..]).for_each(|(entry, other)| *entry -= factor * other);
        }
    }
    let mut x = vec![Complex64::ZERO; n];
    for (k, row) in matrix.chunks(width).enumerate().rev() {
        x[k] = row[n] - row[k + 1..n].iter().zip(&x[k + 1..]).map(|(a, x)| a * x).sum::<Complex64>();
    }
    x
}

impl<'a> Homotopy<'a> {
    /// `None` unless the system is square. `units` are the binary logarithms of the unknowns' usual sizes.
    pub fn new(generators: &Generators, units: &'a [i64], rng: &mut Rng) -> Option<Self> {
        let terms = |f: &Polynomial<ComplexRational>| -> Vec<Term> {
            let unit =
                |exponents: &[i32]| exponents.iter().zip(units).map(|(&a, unit)| i64::from(a) * unit).sum();
            let scaled: Vec<Wide<1>> =
                f.terms.iter().map(|(m, c)| Wide::from_exact(c).scaled(unit(&m.0))).collect();
            let largest = scaled.iter().map(Wide::log2).fold(f64::MIN, f64::max) as i64;
            let terms = f.monomials().zip(scaled).map(|(m, c)| {
                let exponents = m.0.iter().copied().chain([f.degree() - m.degree()]).map(|a| a as usize);
                (c.scaled(-largest).to_f64(), exponents.enumerate().filter(|&(_, a)| a > 0).collect())
            });
            terms.collect()
        };
        (generators.polynomials.len() == units.len()).then(|| Self {
            equations: generators.polynomials.iter().map(terms).collect(),
            degrees: generators.polynomials.iter().map(|f| f.degree() as usize).collect(),
            gamma: Complex64::cis(rng.random_range(0.0..TAU)),
            units,
        })
    }

    pub fn paths(&self) -> usize {
        self.degrees.iter().fold(1, |product, &degree| product.saturating_mul(degree))
    }

    /// Solves ∂H/∂x·d = ∂H/∂t if `tangent`, and ∂H/∂x·d = H otherwise, for d orthogonal to x.
    fn direction(&self, x: &[Complex64], t: f64, tangent: bool, work: &mut usize) -> Vec<Complex64> {
        let (n, last, stride) = (x.len(), x.len() - 1, self.degrees.iter().max().unwrap_or(&0) + 1);
        let of =
            |&x: &Complex64| std::iter::successors(Some(Complex64::ONE), move |p| Some(p * x)).take(stride);
        let powers: Vec<Complex64> = x.iter().flat_map(of).collect();
        let power = |i: usize, a: usize| powers[i * stride + a];
        let (mut matrix, mut before) = (vec![Complex64::ZERO; n * (n + 1)], vec![Complex64::ZERO; n]);
        *work += 200 + n * (n * n / 2 + 20 + 3 * stride);
        for (k, (row, terms)) in matrix.chunks_mut(n + 1).zip(&self.equations).enumerate() {
            let mut value = Complex64::ZERO;
            for (coefficient, factors) in terms {
                let (mut product, mut after) = (*coefficient, Complex64::from(1.0 - t));
                for &(i, a) in factors {
                    before[i] = product;
                    product *= power(i, a);
                }
                value += product;
                for &(i, a) in factors.iter().rev() {
                    row[i] += before[i] * after * power(i, a - 1) * a as f64;
                    after *= power(i, a);
                }
                *work += 6 * factors.len();
            }
            let degree = self.degrees[k];
            row[k] += self.gamma * power(k, degree - 1) * (t * degree as f64);
            row[last] -= self.gamma * power(last, degree - 1) * (t * degree as f64);
            let start = self.gamma * (power(k, degree) - power(last, degree));
            row[n] = if tangent { start - value } else { start * t + value * (1.0 - t) };
        }
        matrix[last * (n + 1)..].iter_mut().zip(x).for_each(|(entry, x)| *entry = x.conj());
        solve(&mut matrix, n)
    }

    /// From t to t − `h`, by the classical rule of Runge and Kutta and then Newton's method. Gives the size of the
    /// first correction too.
    fn step(&self, x: &[Complex64], t: f64, h: f64, work: &mut usize) -> Option<(Vec<Complex64>, f64)> {
        let (mut slope, mut next) = (vec![Complex64::ZERO; x.len()], x.to_vec());
        for (share, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            slope = self.direction(&moved(x, share * h, &slope), t - share * h, true, work);
            next = moved(&next, weight * h / 6.0, &slope);
        }
        let (mut allowed, mut first) = (MAX_CORRECTION, None);
        for _ in 0..MAX_CORRECTIONS {
            let correction = self.direction(&next, t - h, false, work);
            let size = Some(norm(&correction)).filter(|&size| size <= allowed)?;
            next = moved(&next, -1.0, &correction);
            let first = *first.get_or_insert(size);
            if size <= CONVERGED {
                let length = norm(&next);
                return Some((next.iter().map(|x| x / length).collect(), first));
            }
            allowed = size / 10.0;
        }
        None
    }

    /// The end of a path, if it is reached and is finite.
    pub fn track<const N: usize>(
        &self,
        mut path: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Wide<N>>>> {
        let mut unity = |&degree: &usize| {
            let turn = (path % degree) as f64 / degree as f64;
            path /= degree;
            Complex64::cis(TAU * turn) / ((self.degrees.len() + 1) as f64).sqrt()
        };
        let mut x: Vec<Complex64> = self.degrees.iter().chain(&[1]).map(&mut unity).collect();
        // The step is kept as a share of t, so that a path can follow a root that settles only very late.
        let (mut t, mut share, mut work) = (1.0, 0.05_f64, 0);
        for _ in 0..MAX_STEPS {
            if t < LAST_TIME || share < MIN_STEP {
                break;
            }
            match self.step(&x, t, share * t, &mut work) {
                Some((next, correction)) => {
                    (x, t) = (next, t - share * t);
                    share = (share * (0.1 * MAX_CORRECTION / correction).powf(0.2).min(2.0)).min(1.0);
                }
                None => share /= 2.0,
            }
        }
        budget.spend(work)?;
        let affine = |(coordinate, &unit): (&Complex64, &i64)| {
            Some(coordinate.fdiv(x[self.units.len()]))
                .filter(|x| x.is_finite())
                .map(|x| Wide::from_f64(x).scaled(unit))
        };
        Ok(if t == 0.0 { x.iter().zip(self.units).map(affine).collect() } else { None })
    }
}
