//! Polynomial eigenvalue problems: the λ and x with (A₀ + λA₁ + … + λᵈA_d)·x = 0.
//!
//! The polynomial is scaled and balanced, its zero and infinite eigenvalues are deflated, and QZ solves its
//! companion pencil (as in Hammarling, Munro and Tisseur, 2013). Every eigenvalue is then checked on the
//! polynomial as given, and refined or solved again in other units if its backward error is not small. With a
//! well-conditioned end coefficient, the quicker standard eigenproblem is tried first. Ranks are decided modulo primes if
//! the entries are exact, and otherwise to the precision that they have.
//!
//! [`polyeig`] finds all eigenvalues, and [`polyeig_near`] a few of a large sparse problem.
//!
//! ```
//! use eliminant::pep::{mat, polyeig};
//!
//! // Two masses on springs, one of them damped: K + λC + λ²M.
//! let stiffness = mat![[2.0, -1.0], [-1.0, 2.0]];
//! let damping = mat![[0.1, 0.0], [0.0, 0.0]];
//! let mass = mat![[1.0, 0.0], [0.0, 1.0]];
//! let spectrum = polyeig(&[stiffness, damping, mass])?;
//! assert_eq!(spectrum.eigenvalues.len(), 4);
//! assert!(spectrum.eigenvalues.iter().all(|e| e.value.re < 0.0 && e.backward_error < 1e-15));
//! # Ok::<(), eliminant::Error>(())
//! ```

mod check;
mod companion;
mod dense;
mod entries;
mod exact;
mod inverse_iteration;
mod measure;
mod multiple;
mod norm;
mod polish;
mod qz;
mod rank_test;
mod regular;
mod rotation;
mod scale;
mod singular;
mod sparse;
mod standard;
mod structure;
mod triangular;

use eliminant_core::random::{self, seeded};
use eliminant_core::{DEFAULT_SEED, Error, Result, interrupt, kernel, sort};
#[doc(no_inline)]
pub use faer::{Mat, c64, mat};

#[doc(hidden)]
pub use self::check::{check_alike, check_shapes, check_size};
#[doc(hidden)]
pub use self::sparse::check_order;
pub use self::sparse::{PartialSpectrum, SparseMatrix, polyeig_near};

use self::check::check_entries;
use self::dense::{Number, largest, map};
use self::exact::Exact;
use self::measure::{Eigentriple, Evaluator};
use self::scale::Scaling;
use self::structure::Structure;
use crate::sort::Sort;

/// The backward error above which a spectrum is reported as inaccurate, as a multiple of the data's precision.
const INACCURATE: f64 = 1e4;

/// The backward error above which a value is no estimate of any eigenvalue, and is not listed.
const LOST: f64 = 0.1;

/// Settings of [`polyeig_with`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The error of the entries, relative to the largest entry of their matrix, for deciding ranks.
    /// With 0, the default, each entry is taken as correct to its own last few bits, however small it is:
    /// as exact if all are integers, short decimals or simple fractions, and as a single if its matrix holds only such.
    pub tolerance: f64,
    /// The seed of the projections of a singular problem, and of the simulated rounding errors.
    pub seed: u64,
    /// Whether the entries were found to be rounded to single precision.
    single: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: 0.0, seed: DEFAULT_SEED, single: false }
    }
}

impl Options {
    /// The largest tolerance at which a residual still tells true eigenvalues from false ones.
    const MAX_TOLERANCE: f64 = 1e-3;

    /// Sets the [tolerance](Self::tolerance), from 0 to 0.001.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the [seed](Self::seed).
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    fn check(&self) -> Result<()> {
        match (0.0..=Self::MAX_TOLERANCE).contains(&self.tolerance) {
            true => Ok(()),
            false => Err(Error::input(format!("the tolerance must be from 0 to {}", Self::MAX_TOLERANCE))),
        }
    }

    /// The relative error of entries that are not exact.
    fn precision(&self) -> f64 {
        if self.single { f32::EPSILON.into() } else { self.tolerance.max(f64::EPSILON) }
    }

    /// With a stated tolerance, small rows and columns may be noise, which balancing would blow up.
    fn balances(&self) -> bool {
        self.tolerance == 0.0
    }
}

/// A finite eigenvalue with its vectors and its error measures. Norms are 2-norms.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Eigenvalue {
    /// λ.
    pub value: c64,
    /// A unit vector x with P(λ)x = 0.
    pub vector: Vec<c64>,
    /// A unit vector y with yᴴP(λ) = 0.
    pub left_vector: Vec<c64>,
    /// ‖P(λ)x‖ / Σ|λ|ᵏ‖Aₖ‖: the relative change of the coefficients that makes λ and x exact.
    pub backward_error: f64,
    /// Σ|λ|ᵏ‖Aₖ‖ / |λ·yᴴP′(λ)x|. Its product with the backward error estimates the relative error of λ.
    /// For λ = 0 it is the absolute condition number, and for a defective eigenvalue infinite or huge.
    pub condition: f64,
}

/// The eigenvalues of a matrix polynomial.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// The finite eigenvalues by rising modulus, each as often as its algebraic multiplicity.
    pub eigenvalues: Vec<Eigenvalue>,
    /// The algebraic multiplicity of the eigenvalue at infinity.
    pub infinite: usize,
    /// The rank of P(λ) for all but finitely many λ. The eigenvalues are where the rank falls below it.
    pub normal_rank: usize,
    /// Finite eigenvalues that exist but are not listed, being beyond the range or the precision of `f64`.
    pub missing: usize,
    /// The number of listed eigenvalues whose backward error could not be made small.
    pub inaccurate: usize,
    /// Values that are not listed because the entries are too coarse to tell whether they are eigenvalues.
    pub undecided: usize,
    /// The relative error of the entries that the rank decisions allowed for: the tolerance, or else the rounding of
    /// doubles or of singles. It is 0 if they were made in exact arithmetic.
    pub precision: f64,
}

impl Spectrum {
    /// Why the result falls short of a full and backward stable answer, if it does.
    pub fn shortfall(&self) -> Option<Error> {
        shortfall(self.missing, self.undecided, self.inaccurate)
    }

    fn of(triples: Vec<Eigentriple>, normal_rank: usize, infinite: usize, precision: f64) -> Self {
        let (missing, inaccurate, undecided) = (0, 0, 0);
        let mut spectrum = Self {
            eigenvalues: Vec::new(),
            infinite,
            normal_rank,
            missing,
            inaccurate,
            undecided,
            precision,
        };
        for triple in triples {
            if triple.fit.right > LOST {
                spectrum.missing += triple.count();
                continue;
            }
            if is_inaccurate(triple.fit.right, precision) {
                spectrum.inaccurate += triple.count();
            }
            for Eigentriple { value, right, left, fit, .. } in
                triple.paired.then(|| triple.conjugate()).into_iter().chain([triple])
            {
                let (backward_error, condition) = (fit.right, fit.condition);
                spectrum.eigenvalues.push(Eigenvalue {
                    value,
                    vector: right,
                    left_vector: left,
                    backward_error,
                    condition,
                });
            }
        }
        let key = |e: &Eigenvalue| [e.value.norm(), e.value.re, -e.value.im];
        spectrum
            .eigenvalues
            .order_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        spectrum
    }
}

fn is_inaccurate(backward_error: f64, precision: f64) -> bool {
    backward_error > INACCURATE * precision.max(f64::EPSILON)
}

fn shortfall(missing: usize, undecided: usize, inaccurate: usize) -> Option<Error> {
    if undecided > 0 {
        let reason = format!(
            "the entries are too coarse to tell whether there are further eigenvalues: up to {undecided} are not listed"
        );
        return Some(
            Error::undetermined(reason).with_help("integers and short decimals are settled exactly"),
        );
    }
    let reason = match (missing, inaccurate) {
        (0, 0) => return None,
        (0, count) => format!("the backward error of {count} of the eigenvalues could not be made small"),
        (count, _) => format!("{count} of the finite eigenvalues cannot be computed in double precision"),
    };
    Some(Error::undetermined(reason))
}

/// All eigenvalues of A₀ + λA₁ + … + λᵈA_d, from the `coefficients` in that order.
///
/// The entries are `f64` or [`c64`]. The matrices may be singular or rectangular.
///
/// # Errors
/// If there are fewer than two matrices, if they differ in size, if an entry is not finite, or if the degree
/// times the size exceeds 4000. See also [`Spectrum::shortfall`].
pub fn polyeig<T: Copy + Into<c64>>(coefficients: &[Mat<T>]) -> Result<Spectrum> {
    polyeig_with(coefficients, &Options::default())
}

/// [`polyeig`] with [`Options`].
///
/// # Errors
/// As [`polyeig`], and if the tolerance is out of range.
pub fn polyeig_with<T: Copy + Into<c64>>(coefficients: &[Mat<T>], options: &Options) -> Result<Spectrum> {
    check_shapes(&coefficients.iter().map(Mat::shape).collect::<Vec<_>>())?;
    real_or_complex(coefficients.iter().map(|a| map(a.as_ref(), T::into)).collect(), options)
}

fn real_or_complex(coefficients: Vec<Mat<c64>>, options: &Options) -> Result<Spectrum> {
    options.check()?;
    check_entries(&coefficients)?;
    if coefficients.iter().flat_map(Mat::col_iter).all(|column| column.iter().all(|entry| entry.im == 0.0)) {
        spectrum(&coefficients.into_iter().map(|a| map(a.as_ref(), |x| x.re)).collect::<Vec<_>>(), options)
    } else {
        spectrum(&coefficients, options)
    }
}

/// The finite eigenvalues of a real polynomial, in no order, without vectors or refinement. Those of a
/// singular or rectangular polynomial come among arbitrary others, which the caller must tell apart.
#[doc(hidden)]
pub fn finite_eigenvalues(coefficients: &[Mat<f64>]) -> Result<Vec<c64>> {
    check_shapes(&coefficients.iter().map(Mat::shape).collect::<Vec<_>>())?;
    check_entries(coefficients)?;
    let Some(range) = non_zero(coefficients) else { return Ok(Vec::new()) };
    let (core, options) = (&coefficients[range.clone()], &Options::default());
    let structure = Structure::of(core, Structure::clear_ends(core, options), options);
    let mut values = if core.len() == 1 || structure.rank == 0 {
        Vec::new()
    } else if core[0].shape() == (structure.rank, structure.rank) {
        regular::values(core, &structure, options)?
    } else {
        let scaling = Scaling::central(core, true);
        let square =
            singular::Projection::new(&scaling.apply(core), structure.rank, &mut seeded(options.seed));
        regular::values(&square.coefficients, &structure, options)?
            .into_iter()
            .map(|x| scaling.value(x))
            .collect()
    };
    values.extend(vec![c64::ZERO; range.start * structure.rank]);
    Ok(values)
}

/// The singular value decomposition of a real matrix. It is compiled here once, for all parts of Eliminant.
#[doc(hidden)]
pub fn real_svd(matrix: &Mat<f64>) -> Result<dense::Svd<f64>> {
    dense::svd(matrix.as_ref())
}

/// Its singular values alone, falling.
#[doc(hidden)]
pub fn real_singular_values(matrix: &Mat<f64>) -> Result<Vec<f64>> {
    dense::singular_values(matrix.as_ref())
}

/// The eigenvalues and eigenvectors of a square matrix, given by rows; none if the iteration fails. With `real`,
/// imaginary parts are taken as zero.
#[doc(hidden)]
pub fn eigenpairs(rows: &[Vec<c64>], real: bool) -> Vec<(c64, Vec<c64>)> {
    let n = rows.len();
    fn of<T: Number>(matrix: Mat<T>) -> Option<(Vec<c64>, Mat<c64>)> {
        let (values, vectors) = dense::eigen(matrix.as_ref())?;
        let vectors = dense::unpacked(vectors.as_ref(), &dense::pairing::<T>(&values));
        Some((values, vectors))
    }
    let found = if real {
        of(Mat::from_fn(n, n, |i, j| rows[i][j].re))
    } else {
        of(Mat::from_fn(n, n, |i, j| rows[i][j]))
    };
    let Some((values, vectors)) = found else { return Vec::new() };
    (0..n).map(|k| (values[k], vectors.col_as_slice(k).to_vec())).collect()
}

/// The degrees from the first non-zero coefficient to the last.
fn non_zero<T: Number>(coefficients: &[Mat<T>]) -> Option<std::ops::Range<usize>> {
    let is_used = |a: &Mat<T>| largest(a.as_ref()) > 0.0;
    Some(coefficients.iter().position(is_used)?..coefficients.iter().rposition(is_used)? + 1)
}

fn spectrum<T: Number>(coefficients: &[Mat<T>], options: &Options) -> Result<Spectrum> {
    let Some(range) = non_zero(coefficients) else { return Ok(Spectrum::of(Vec::new(), 0, 0, 0.0)) };
    let (core, (rows, columns)) = (&coefficients[range.clone()], coefficients[0].shape());
    let is_stated = options.tolerance > 0.0;
    let options = &Options { single: !is_stated && core.iter().any(entries::is_single), ..options.clone() };
    let clear = Structure::clear_ends(core, options);
    let is_plain = rows == columns && clear == [true; 2];
    let mut exact = if is_plain || is_stated || options.single { None } else { Exact::of(core, options) };
    let (structure, precision) = match &mut exact {
        Some(exact) => (exact.structure(clear), 0.0),
        None => (Structure::of(core, clear, options).checked(core, clear, options), options.precision()),
    };
    let (rank, mut triples, mut missing, mut undecided) = (structure.rank, Vec::new(), 0, 0);
    match &mut exact {
        _ if core.len() == 1 || rank == 0 => {}
        _ if structure.is_lost => undecided = rank * (core.len() - 1),
        Some(exact) => (triples, missing) = exact.triples(&structure, options)?,
        None if (rows, columns) == (rank, rank) => {
            triples = regular::triples(core, &Evaluator::new(core)?, &structure, options)?;
            if clear == [false; 2] {
                undecided = regular::drop_arbitrary(core, &mut triples, options)?;
            }
        }
        None => (triples, undecided) = singular::triples(core, &Evaluator::new(core)?, &structure, options)?,
    }
    if range.start > 0 {
        add_factor_zeros(&mut triples, &core[0], range.start, rank)?;
    }
    let at_infinity = if structure.is_lost { 0 } else { structure.infinities() };
    let infinite = at_infinity + (coefficients.len() - range.end) * rank;
    let found = Spectrum::of(triples, rank, infinite, precision);
    Ok(Spectrum { missing: found.missing + missing, undecided, ..found })
}

/// Adds the zero eigenvalues of a factor λ^`power` of the whole polynomial, whose `lowest` coefficient is
/// given. P(0) is zero, so any vector is exact, and no relative change of the coefficients moves them.
fn add_factor_zeros<T: Number>(
    triples: &mut Vec<Eigentriple>,
    lowest: &Mat<T>,
    power: usize,
    rank: usize,
) -> Result<()> {
    let svd = dense::svd(lowest.as_ref())?;
    let bases = [svd.v, svd.u].map(|basis| dense::to_complex(basis.as_ref()));
    for j in (0..rank).cycle().take(power * rank) {
        let mut zero = Eigentriple::new(
            c64::ZERO,
            bases.each_ref().map(|b| b.col_as_slice(j).to_vec()),
            T::IS_REAL,
            false,
        );
        (zero.fit.right, zero.fit.condition) = (0.0, 0.0);
        triples.push(zero);
    }
    triples.iter_mut().filter(|triple| triple.value == c64::ZERO).for_each(|zero| zero.fit.right = 0.0);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::dense::random_basis;
    use super::*;

    /// U·diag(entries)·V for polynomial entries, given from the constant term up.
    fn mixed(entries: &[[f64; 3]]) -> Vec<Mat<f64>> {
        let (n, rng) = (entries.len(), &mut seeded(6));
        let [u, v]: [Mat<f64>; 2] = [(); 2].map(|()| random_basis(n, n, rng));
        (0..3)
            .map(|k| &u * Mat::from_fn(n, n, |i, j| if i == j { entries[i][k] } else { 0.0 }) * &v)
            .collect()
    }

    #[test]
    fn values_alone_are_deflated_too() {
        let has = |values: &[c64], wanted: c64| values.iter().any(|value| (value - wanted).norm() < 1e-12);
        let regular = [[4.0, 0.0, 1.0], [-3.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
        let values = finite_eigenvalues(&mixed(&regular)).unwrap();
        assert_eq!((values.len(), values.iter().filter(|&&value| value == c64::ZERO).count()), (5, 2));
        assert!([c64::new(0.0, 2.0), c64::new(0.0, -2.0), 3.0.into()].into_iter().all(|x| has(&values, x)));

        let singular = finite_eigenvalues(&mixed(&[[-3.0, 1.0, 0.0], [0.0; 3], [10.0, 7.0, 1.0]])).unwrap();
        assert!([3.0, -2.0, -5.0].into_iter().all(|x| has(&singular, x.into())));
        assert!(finite_eigenvalues(&[mat![[f64::NAN]], mat![[1.0]]]).is_err());
    }
}
