//! A few eigenvalues of a large sparse matrix polynomial, by shift-and-invert Krylov iteration.

mod basis;
mod factor;
mod krylov;
mod matrix;
mod measure;
mod ritz;

use faer::c64;
pub use matrix::{SparseMatrix, check_order};

use self::factor::{Factors, Pattern};
use self::krylov::Operator;
use self::matrix::Compressed;
use self::measure::Polynomial;
use crate::dense::Number;
use crate::measure::Eigentriple;
use crate::multiple::SAME_VALUE;
use crate::norm::{length, random_vector};
use crate::random::{Rng, seeded};
use crate::sort::Sort;
use crate::{
    Eigenvalue, Error, Options, Result, Spectrum, check_alike, check_size, is_inaccurate, polyeig_with,
};

/// The most eigenvalues that the Krylov iteration seeks, and the most entries of its basis.
const MAX_COUNT: usize = 500;
const MAX_BASIS: usize = 250_000_000;

/// Up to this order of the companion pencil, all eigenvalues are found at once.
const SMALL_PENCIL: usize = 200;

/// A shift is on an eigenvalue if the equilibrated matrix has a larger condition number than this.
const SINGULAR: f64 = 1e15;

/// The steps, relative to the scale of λ, by which such a shift is moved in turn.
const STEPS: [f64; 5] = [0.0, 1e-9, 1e-6, 1e-4, 1e-2];

/// If the last eigenvalue is this many times as far from the shift as the first, it has lost that much accuracy. The shift
/// then moves by a share of that distance, at most so many times.
const MOST_SPREAD: f64 = 1e4;
const RETREAT: f64 = 0.03;
const MOVES: usize = 3;

/// The eigenvalues nearest a target.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartialSpectrum {
    /// By rising distance from the target, each as often as its multiplicity. They are fewer than were asked for only if
    /// there are no more.
    pub eigenvalues: Vec<Eigenvalue>,
    /// The rank of P(λ) for all but finitely many λ.
    pub normal_rank: usize,
    /// Eigenvalues that may be among the nearest but are not listed, being beyond the range or the precision of `f64`.
    pub missing: usize,
    /// The number of listed eigenvalues whose backward error could not be made small.
    pub inaccurate: usize,
    /// As [`Spectrum::undecided`].
    pub undecided: usize,
    /// As [`Spectrum::precision`].
    pub precision: f64,
}

impl PartialSpectrum {
    /// Why the result falls short of a full and backward stable answer, if it does.
    pub fn shortfall(&self) -> Option<Error> {
        crate::shortfall(self.missing, self.undecided, self.inaccurate)
    }
}

/// The `count` eigenvalues of A₀ + λA₁ + … + λᵈA_d that are nearest `target`, with the matrices kept sparse.
///
/// ```
/// use eliminant::pep::{Options, SparseMatrix, c64, polyeig_near};
///
/// // A chain of 2,000 unit masses and springs, without damping.
/// let n = 2000;
/// let diagonal = |value: f64| (0..n).map(move |i| (i, i, value));
/// let springs = (1..n).flat_map(|i| [(i, i - 1, -1.0), (i - 1, i, -1.0)]).chain(diagonal(2.0));
/// let entries = [springs.collect(), Vec::new(), diagonal(1.0).collect()];
/// let matrices: Vec<_> = entries.iter().map(|a| SparseMatrix::from_triplets((n, n), a)).collect::<Result<_, _>>()?;
/// let found = polyeig_near(&matrices, c64::new(0.0, 1.0), 3, &Options::default())?;
/// assert!((found.eigenvalues[0].value - c64::new(0.0, 1.0)).norm() < 1e-12);
/// # Ok::<(), eliminant::Error>(())
/// ```
///
/// # Errors
/// If the matrices differ in size; if the count is 0, or above 500 for a large problem; if a large problem is singular or
/// rectangular, or its LU factors would be too large; and if the iteration does not converge, which happens for a target
/// far from a dense cluster. See also [`PartialSpectrum::shortfall`].
pub fn polyeig_near(
    coefficients: &[SparseMatrix],
    target: c64,
    count: usize,
    options: &Options,
) -> Result<PartialSpectrum> {
    let (shape, degree) = (
        check_alike(&coefficients.iter().map(SparseMatrix::shape).collect::<Vec<_>>())?,
        coefficients.len() - 1,
    );
    options.check()?;
    if count == 0 || !target.is_finite() {
        return Err(Error::input("the count must be at least 1, and the target finite"));
    }
    let (n, dense) = (shape.0, check_size(shape, degree));
    let is_small =
        n.saturating_mul(degree) <= SMALL_PENCIL || count > MAX_COUNT || 2 * krylov::dimension(count) > n;
    let sparse = match shape.0 == shape.1 && !(is_small && dense.is_ok()) {
        true => by_krylov(coefficients, target, count, options)?,
        false => None,
    };
    let mut spectrum = match sparse {
        Some(spectrum) => spectrum,
        None if dense.is_ok() => {
            polyeig_with(&coefficients.iter().map(SparseMatrix::to_dense).collect::<Vec<_>>(), options)?
        }
        None if shape.0 != shape.1 => {
            return Err(Error::limit(format!("a problem as large as {n}×{} must be square", shape.1)));
        }
        None => {
            return Err(Error::undetermined("the matrix is singular to working precision at the target, and at every shift near it")
                .with_help("remove the rows and columns of constraints that depend on others, or of parts that nothing holds"));
        }
    };
    let key = |e: &Eigenvalue| [(e.value - target).norm(), -e.value.im, e.value.re];
    spectrum.eigenvalues.order_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    spectrum.eigenvalues.truncate(count);
    let Spectrum { eigenvalues, normal_rank, missing, undecided, precision, .. } = spectrum;
    let inaccurate = eigenvalues.iter().filter(|e| is_inaccurate(e.backward_error, precision)).count();
    Ok(PartialSpectrum { eigenvalues, normal_rank, missing, inaccurate, undecided, precision })
}

/// The most finite eigenvalues that the degrees of the rows and of the columns allow.
fn most_eigenvalues(coefficients: &[&Compressed<c64>]) -> usize {
    let mut degrees = [(); 2].map(|()| vec![0; coefficients[0].height]);
    for (degree, a) in coefficients.iter().enumerate() {
        a.entries().for_each(|(i, j, _)| (degrees[0][i], degrees[1][j]) = (degree, degree));
    }
    degrees.iter().map(|degrees| degrees.iter().sum()).min().unwrap_or(0)
}

/// At least `count` eigenvalues, if there are so many; `None` if the polynomial is singular.
fn by_krylov(
    given: &[SparseMatrix],
    target: c64,
    count: usize,
    options: &Options,
) -> Result<Option<Spectrum>> {
    let used = given.iter().rposition(|a| !a.0.values.is_empty()).unwrap_or(0).max(1);
    let coefficients: Vec<&Compressed<c64>> = given[..=used].iter().map(|a| &a.0).collect();
    let (n, count) = (given[0].shape().0, count.min(most_eigenvalues(&coefficients)));
    if count > MAX_COUNT || n.saturating_mul(krylov::dimension(count) + 2 * used) > MAX_BASIS {
        return Err(Error::limit(format!(
            "{count} eigenvalues at the order {n} are past the limit: at most {MAX_COUNT}, on a basis of {MAX_BASIS} entries"
        ))
        .with_help("ask for fewer, at each of several targets"));
    }
    let is_real = coefficients.iter().all(|a| a.values.iter().all(|entry| entry.im == 0.0));
    let real: Vec<Compressed<f64>> =
        coefficients.iter().filter(|_| is_real).map(|a| a.map(|entry| entry.re)).collect();
    let norms = if is_real {
        real.iter().map(Compressed::norm).collect()
    } else {
        coefficients.iter().map(|a| a.norm()).collect()
    };
    let polynomial = Polynomial { pattern: Pattern::of(&coefficients)?, norms, coefficients };
    let rng = &mut seeded(options.seed);
    let triples = match is_real && target.im == 0.0 {
        true => search(&polynomial, &real.iter().collect::<Vec<_>>(), (target, count), rng)?,
        false => search(&polynomial, &polynomial.coefficients, (target, count), rng)?,
    };
    triples
        .map(|triples| Ok(Spectrum::of(polynomial.finish(triples)?, n, 0, options.precision())))
        .transpose()
}

/// The factors at a shift near `start` that is no eigenvalue, that shift, and the distance to the nearest eigenvalue,
/// roughly.
fn factorise<T: Number>(
    polynomial: &Polynomial,
    coefficients: &[&Compressed<T>],
    start: T,
    rng: &mut Rng,
) -> Result<Option<(Factors<T>, T, f64)>> {
    let (n, norms) = (coefficients[0].height, &polynomial.norms);
    let roots = (1..norms.len()).map(|k| (norms[0] / norms[k]).powf(1.0 / k as f64));
    let scale = if start.size() > 0.0 {
        start.size()
    } else {
        roots.filter(|root| root.is_normal()).reduce(f64::min).unwrap_or(1.0)
    };
    for shift in STEPS.map(|step| start + T::from(step * scale)) {
        let Some(factors) = polynomial.pattern.factor(coefficients, shift)? else { break };
        let mut x: Vec<T> = random_vector(n, rng);
        if factors.condition(&mut x) <= SINGULAR {
            let operator = Operator { coefficients, factors: &factors, shift, unit: 1.0, adjoint: false };
            let (weights, degree) = (operator.weights(), operator.degree());
            let distance = |k: usize| {
                let image = operator.solve(
                    &(0..degree)
                        .map(|j| x.iter().map(|&x| x * weights[(k, j)]).collect())
                        .collect::<Vec<_>>(),
                );
                (length(&x) / length(&image)).powf(1.0 / (k + 1) as f64)
            };
            let unit = (0..degree).map(distance).filter(|distance| distance.is_normal()).reduce(f64::min);
            return Ok(Some((factors, shift, unit.unwrap_or(scale))));
        }
    }
    Ok(None)
}

/// The triples nearest the target, not yet measured. `None` if the polynomial is singular.
fn search<T: Number>(
    polynomial: &Polynomial,
    coefficients: &[&Compressed<T>],
    (target, count): (c64, usize),
    rng: &mut Rng,
) -> Result<Option<Vec<Eigentriple>>> {
    let (mut start, mut moves) = (T::nearest(target), 0);
    loop {
        let Some((factors, shift, unit)) = factorise(polynomial, coefficients, start, rng)? else {
            return Ok(None);
        };
        let operator = Operator { coefficients, factors: &factors, shift, unit, adjoint: false };
        // The margin keeps estimates from passing the test below.
        let spread = if moves < MOVES { 2.0 * MOST_SPREAD } else { f64::INFINITY };
        let found = if count == 0 {
            Vec::new()
        } else {
            krylov::nearest(&operator, (target, count), (true, spread), rng)?
        };
        let distances =
            || found.iter().map(|pair| (pair.0 - Into::<c64>::into(shift)).norm()).filter(|d| d.is_finite());
        let (near, far) = (distances().fold(f64::INFINITY, f64::min), distances().fold(0.0, f64::max));
        if far <= MOST_SPREAD * near || moves == MOVES {
            return Ok(Some(with_left_vectors(&operator, found, target, rng)));
        }
        (start, moves) = (T::nearest(target + RETREAT * far), moves + 1);
    }
}

/// Triples from eigenvalues with their right vectors. A left vector that the search on the adjoint misses is left to the
/// refinement.
fn with_left_vectors<T: Number>(
    operator: &Operator<T>,
    found: Vec<(c64, Vec<c64>, bool)>,
    target: c64,
    rng: &mut Rng,
) -> Vec<Eigentriple> {
    let conjugate = |x: &[c64]| x.iter().map(c64::conj).collect::<Vec<_>>();
    let is_symmetric = operator.coefficients.iter().all(|a| a.has_symmetry(|entry| entry));
    let mut adjoint = Vec::new();
    if !is_symmetric && !found.is_empty() {
        let operator = Operator { shift: operator.shift.conjugate(), adjoint: true, ..*operator };
        let count = found.iter().map(|pair| 1 + usize::from(pair.2)).sum();
        for (value, y, paired) in
            krylov::nearest(&operator, (target.conj(), count), (false, f64::INFINITY), rng)
                .unwrap_or_default()
        {
            adjoint.extend(paired.then(|| (value, conjugate(&y))));
            adjoint.push((value.conj(), y));
        }
    }
    let mut triples = Vec::new();
    for (value, x, paired) in found {
        let nearest = (0..adjoint.len())
            .min_by(|&a, &b| (adjoint[a].0 - value).norm().total_cmp(&(adjoint[b].0 - value).norm()));
        let is_own = |&at: &usize| {
            (adjoint[at].0 - value).norm() <= RETREAT * (value - target).norm().max(operator.unit)
        };
        let y = nearest.filter(is_own).map_or_else(|| conjugate(&x), |at| adjoint.swap_remove(at).1);
        // Rounding can turn a double real eigenvalue into a conjugate pair.
        if paired && value.im.abs() <= SAME_VALUE * value.norm() {
            let half = |part: fn(&c64) -> f64| {
                [&x, &y].map(|vector| vector.iter().map(|entry| part(entry).into()).collect())
            };
            triples.extend(
                [half(|entry| entry.re), half(|entry| entry.im)]
                    .map(|vectors| Eigentriple::new(value, vectors, true, false)),
            );
        } else {
            triples.push(Eigentriple::new(value, [x, y], T::IS_REAL, paired));
        }
    }
    triples
}
