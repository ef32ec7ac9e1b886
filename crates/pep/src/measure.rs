//! Backward errors and condition numbers of eigenvalues (Tisseur, 2000), free of overflow.

use faer::{ColMut, ColRef, Mat, c64};

use super::dense::{Number, exponent, map, normalized, shifted, singular_values, times_complex, to_complex};
use crate::interrupt::checkpoint;
use crate::{Result, norm};

/// An eigenvalue with its unit vectors, P(λ)x = 0 and yᴴP(λ) = 0, and how well they fit.
#[derive(Clone, Debug)]
pub(super) struct Eigentriple {
    pub value: c64,
    pub right: Vec<c64>,
    pub left: Vec<c64>,
    /// Whether the polynomial is real, so that the triple is either real or `paired`.
    pub of_real: bool,
    /// Whether it stands for its complex conjugate as well.
    pub paired: bool,
    pub fit: Fit,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    /// ‖P(λ)x‖ / Σ|λ|ᵏ‖Aₖ‖.
    pub right: f64,
    /// The same for the left vector.
    pub left: f64,
    /// |yᴴP(λ)x| / Σ|λ|ᵏ|y|ᵀ|Aₖ||x|: to first order, the relative change of the entries that makes λ exact.
    /// Unlike the norms, it sees an error that lies in small rows or columns.
    pub entrywise: f64,
    /// Σ|λ|ᵏ‖Aₖ‖ / |λ·yᴴP′(λ)x|; without the factor λ if that is zero.
    pub condition: f64,
    /// The eigenvalue after a step of Newton's method on yᴴP(λ)x.
    pub improved: c64,
}

impl Fit {
    const UNKNOWN: Self = {
        let worst = f64::INFINITY;
        Self { right: worst, left: worst, entrywise: worst, condition: worst, improved: c64::new(worst, 0.0) }
    };

    pub fn normwise(&self) -> f64 {
        self.right.max(self.left)
    }

    /// The worst of the three backward errors.
    pub fn defect(&self) -> f64 {
        self.normwise().max(self.entrywise)
    }
}

impl Eigentriple {
    /// A triple that is yet to be measured.
    pub fn new(mut value: c64, vectors: [Vec<c64>; 2], of_real: bool, paired: bool) -> Self {
        let real = of_real && !paired;
        if real {
            value.im = 0.0;
        }
        let [right, left] = vectors.map(|vector| unit(vector, real));
        let triple = Self { value, right, left, of_real, paired, fit: Fit::UNKNOWN };
        if paired && value.im < 0.0 { triple.conjugate() } else { triple }
    }

    /// Another estimate of the same eigenvalue.
    pub fn with(&self, value: c64, vectors: [Vec<c64>; 2]) -> Self {
        Self::new(value, vectors, self.of_real, self.paired)
    }

    pub fn conjugate(&self) -> Self {
        let conjugate = |vector: &[c64]| vector.iter().map(c64::conj).collect();
        let fit = Fit { improved: self.fit.improved.conj(), ..self.fit };
        Self {
            value: self.value.conj(),
            right: conjugate(&self.right),
            left: conjugate(&self.left),
            fit,
            ..*self
        }
    }

    /// The number of eigenvalues that it stands for.
    pub fn count(&self) -> usize {
        1 + usize::from(self.paired)
    }

    /// The bound of the relative error of λ that its condition gives, if the entries have this `precision`. A zero has
    /// none, since ranks have decided it.
    pub fn error_bound(&self, precision: f64) -> f64 {
        if self.value == c64::ZERO { 0.0 } else { self.fit.condition * self.fit.right.max(precision) }
    }

    /// |λ|, infinite for an eigenvalue that was lost.
    pub fn modulus(&self) -> f64 {
        if self.value.is_finite() { self.value.norm() } else { f64::INFINITY }
    }
}

/// The number of eigenvalues that these stand for.
pub(super) fn count(triples: &[Eigentriple]) -> usize {
    triples.iter().map(Eigentriple::count).sum()
}

/// The multiple of length 1 whose largest entry is real and positive.
fn unit(mut vector: Vec<c64>, real: bool) -> Vec<c64> {
    let larger =
        |top: (f64, c64), &entry: &c64| if entry.size() > top.0 { (entry.size(), entry) } else { top };
    let top = vector.iter().fold((0.0, c64::ZERO), larger).1;
    let power = exponent(top.size());
    let (phase, size) = (shifted(top, -power).conj(), shifted(top, -power).norm_sqr());
    for entry in &mut vector {
        *entry = shifted(*entry, -power) * phase / size;
        entry.im = if real { 0.0 } else { entry.im };
    }
    let length = length(&vector);
    vector.iter_mut().for_each(|entry| *entry /= length);
    vector
}

/// The length of a vector with entries of moderate size.
pub(super) fn length(vector: &[c64]) -> f64 {
    vector.iter().map(c64::norm_sqr).sum::<f64>().sqrt()
}

/// |x| for an entry of a unit vector. It avoids the slow `hypot` unless the square would underflow.
fn modulus(x: c64) -> f64 {
    if x.size() > f64::MIN_POSITIVE.sqrt() { x.norm_sqr().sqrt() } else { x.norm() }
}

/// yᴴx.
pub(super) fn inner(y: &[c64], x: &[c64]) -> c64 {
    y.iter().zip(x).map(|(y, x)| y.conj() * x).sum()
}

/// Exact for a small matrix, and else from below, to about three digits.
fn two_norm<T: Number>(a: &Mat<T>) -> Result<f64> {
    const STEPS: usize = 20;
    if a.nrows().min(a.ncols()) <= 2 * STEPS {
        return Ok(singular_values(a.as_ref())?[0]);
    }
    let add_product = |adjoint: bool, x: &[T], sum: &mut [T]| {
        let (x, mut sum) = (ColRef::from_slice(x), ColMut::from_slice_mut(sum));
        sum += if adjoint { a.adjoint() * x } else { a * x };
    };
    Ok(norm::estimate(a.shape(), STEPS, &add_product))
}

/// A non-zero coefficient, as 2^`power` times a matrix with entries up to about 1.
struct Term {
    degree: usize,
    power: i32,
    matrix: Mat<c64>,
    /// The same, if it is real.
    real: Option<Mat<f64>>,
    moduli: Mat<f64>,
    norm: f64,
}

/// A matrix polynomial made ready for evaluation. P(λ) is always divided by its largest term.
pub(super) struct Evaluator {
    terms: Vec<Term>,
    pub shape: (usize, usize),
}

impl Evaluator {
    pub fn new<T: Number>(coefficients: &[Mat<T>]) -> Result<Self> {
        let mut terms = Vec::new();
        for (degree, a) in coefficients.iter().enumerate() {
            let (unit, power) = normalized(a.as_ref());
            let norm = two_norm(&unit)?;
            if norm > 0.0 {
                let matrix = to_complex(unit.as_ref());
                let moduli = map(matrix.as_ref(), |x| if x.im == 0.0 { x.re.abs() } else { x.norm() });
                let real = T::IS_REAL.then(|| map(matrix.as_ref(), |x| x.re));
                terms.push(Term { degree, power, matrix, real, moduli, norm });
            }
        }
        Ok(Self { terms, shape: coefficients[0].shape() })
    }

    /// The factors of the terms in P(λ), and in λP′(λ) or, at zero, in P′(0).
    fn weights(&self, value: c64) -> Vec<[c64; 2]> {
        if value == c64::ZERO {
            let base = self.terms.first().map_or(0, |term| term.power);
            let at = |term: &Term, k| {
                if term.degree == k { shifted(c64::ONE, term.power - base) } else { c64::ZERO }
            };
            return self.terms.iter().map(|term| [at(term, 0), at(term, 1)]).collect();
        }
        let split = |x: c64| (shifted(x, -exponent(x.size())), exponent(x.size()));
        let (base, step) = split(value);
        let (mut product, mut power, mut degree) = (c64::ONE, 0, 0);
        let mut weights = Vec::new();
        for term in &self.terms {
            while degree < term.degree {
                let (part, carry) = split(product * base);
                (product, power, degree) = (part, power + step + carry, degree + 1);
            }
            weights.push((product, power + term.power, degree as f64));
        }
        let top = weights.iter().map(|weight| weight.1).max().unwrap_or(0);
        weights
            .into_iter()
            .map(|(x, power, k)| [1.0, k].map(|factor| shifted(x, power - top) * factor))
            .collect()
    }

    /// P(λ) and λP′(λ), with Σ|λ|ᵏ‖Aₖ‖, all divided by one number.
    pub fn at(&self, value: c64) -> ([Mat<c64>; 2], f64) {
        let (mut sums, mut scale) = ([(); 2].map(|()| Mat::zeros(self.shape.0, self.shape.1)), 0.0);
        for (term, weights) in self.terms.iter().zip(self.weights(value)) {
            scale += weights[0].norm() * term.norm;
            for (sum, weight) in sums.iter_mut().zip(weights) {
                (0..self.shape.1)
                    .for_each(|j| add_multiple(sum.col_as_slice_mut(j), weight, term.matrix.col_as_slice(j)));
            }
        }
        (sums, scale)
    }

    /// Fills in the fit of every triple.
    pub fn measure(&self, triples: &mut [Eigentriple]) {
        let ((rows, columns), count) = (self.shape, triples.len());
        let x = Mat::from_fn(columns, count, |i, j| triples[j].right[i]);
        let y = Mat::from_fn(rows, count, |i, j| triples[j].left[i]);
        let [x_moduli, y_moduli] = [&x, &y].map(|vectors| map(vectors.as_ref(), modulus));
        let weights: Vec<_> = triples.iter().map(|triple| self.weights(triple.value)).collect();
        let (mut right, mut left) = (Mat::zeros(rows, count), Mat::zeros(columns, count));
        let mut sums = vec![(0.0, 0.0, c64::ZERO); count];
        for (index, term) in self.terms.iter().enumerate() {
            checkpoint();
            let (ax, ay) = match &term.real {
                Some(a) => (times_complex(a.as_ref(), x.as_ref()), times_complex(a.transpose(), y.as_ref())),
                None => (&term.matrix * &x, term.matrix.adjoint() * &y),
            };
            let bound = &term.moduli * &x_moduli;
            for (j, (normwise, entrywise, slope)) in sums.iter_mut().enumerate() {
                let [weight, derivative] = weights[j][index];
                add_multiple(right.col_as_slice_mut(j), weight, ax.col_as_slice(j));
                add_multiple(left.col_as_slice_mut(j), weight.conj(), ay.col_as_slice(j));
                let products =
                    y_moduli.col_as_slice(j).iter().zip(bound.col_as_slice(j)).map(|(y, ax)| y * ax);
                *normwise += weight.norm() * term.norm;
                *entrywise += weight.norm() * products.sum::<f64>();
                *slope += derivative * inner(&triples[j].left, ax.col_as_slice(j));
            }
        }
        for (j, (triple, (normwise, entrywise, slope))) in triples.iter_mut().zip(sums).enumerate() {
            let residual = inner(&triple.left, right.col_as_slice(j));
            let finite =
                triple.right.iter().chain(&triple.left).chain([&triple.value]).all(|x| x.is_finite());
            let share = |part: f64, whole: f64| if part == 0.0 { 0.0 } else { part / whole };
            let fit = Fit {
                right: share(length(right.col_as_slice(j)), normwise),
                left: share(length(left.col_as_slice(j)), normwise),
                entrywise: share(residual.norm(), entrywise),
                condition: if slope == c64::ZERO { f64::INFINITY } else { normwise / slope.norm() },
                improved: triple.value - triple.value * residual.fdiv(slope),
            };
            triple.fit = if finite { fit } else { Fit::UNKNOWN };
        }
    }

    pub fn measured(&self, mut triples: Vec<Eigentriple>) -> Vec<Eigentriple> {
        self.measure(&mut triples);
        triples
    }
}

pub(super) fn add_multiple(sum: &mut [c64], factor: c64, vector: &[c64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}
