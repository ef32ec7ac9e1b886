//! All roots of a system with numbers for coefficients, with a proof that none is missing.
//!
//! A Gröbner basis modulo two primes gives the dimension and the exact number of roots. The same computation,
//! replayed in floating point, gives multiplication matrices, whose eigenvectors start Newton's method. Each
//! root is enclosed in a small polydisc, and the precision doubles until there are as many disjoint discs as roots.
//!
//! Users depend on the `eliminant` crate, which has the stable API.

mod aberth;
mod ball;
mod certify;
mod double_double;
mod eigen;
mod equations;
mod exact;
mod float;
mod homotopy;
mod inverse;
mod krawczyk;
mod missing;
mod newton;
mod number;
mod overdetermined;
mod polydisc;
mod root;
mod root_search;
mod scale;
mod sensitivity;

pub use ball::{Ball, enclose, enclose_finely};
pub use certify::certify;
use eliminant_algebra::algebra;
use eliminant_core::{Error, ErrorKind, Result, random, sort};
use num_bigint::BigUint;
use num_complex::Complex64;
pub use overdetermined::{NearRoot, near_roots};
pub use root::{Root, simple_root, sort_roots};
pub use sensitivity::{Instance, Sensitivity};

use self::algebra::{Budget, Exact, Ideal};
use self::equations::Equations;
use self::exact::{Generators, Structure};
use self::float::Float;
use self::number::Wide;
use self::polydisc::Polydisc;
use self::random::Rng;
use self::root_search::RootSearch;

/// The work allowed for a Gröbner basis modulo one prime. A larger one could not be replayed in floating point.
const EXACT_WORK: u64 = 2 * Budget::SECOND;
/// The work allowed for finding the roots once they are counted.
const NUMERIC_WORK: u64 = 25 * Budget::SECOND;
/// The floor s of a residual: a smaller coordinate is judged by its absolute error, so that zero can be a root.
const FLOOR: f64 = 1e-4;

const LIMIT_HELP: &str =
    "remove unknowns by a symmetry or a substitution, or raise the effort and the limit of roots";

/// What bounds a search for roots.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Multiplies the limits of work.
    pub effort: f64,
    /// The most roots, with multiplicity.
    pub max_roots: usize,
}

impl Limits {
    fn work(&self, base: u64) -> u64 {
        (base as f64 * self.effort) as u64
    }
}

/// The exact size of a system's set of roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    /// −1 if there are no roots.
    pub dimension: i32,
    /// With multiplicity; `None` if there are infinitely many.
    pub root_count: Option<usize>,
}

impl Count {
    fn of(ideal: &Ideal) -> Self {
        Self { dimension: ideal.dimension(), root_count: ideal.root_count() }
    }
}

/// The outcome of [`find`].
#[derive(Clone, Debug)]
pub struct Found {
    /// What there is to find.
    pub count: Count,
    /// The exact number of distinct roots; `None` if there are infinitely many.
    pub distinct_count: Option<usize>,
    /// Each distinct root that was found, the real ones first.
    pub roots: Vec<Root>,
    /// Roots that were found, but have a coordinate that no `f64` can hold.
    pub out_of_range: usize,
}

/// Counts the roots without finding them.
pub fn count(exact: &Exact, unknowns: usize, seed: u64) -> Result<Count> {
    let (generators, limits) =
        (Generators::new(unknowns, exact), Limits { effort: 1.0, max_roots: usize::MAX });
    Ok(Count::of(&structure(exact, &generators, limits, &mut generators.rng(seed))?.ideals[0]))
}

/// The exact structure, or a refusal that tells the size of the system.
fn structure(exact: &Exact, generators: &Generators, limits: Limits, rng: &mut Rng) -> Result<Structure> {
    let max_roots = limits.max_roots;
    let refused = std::cell::Cell::new(false);
    let admit = |ideal: &Ideal| match ideal.root_count() {
        Some(count) if count > max_roots => {
            refused.set(true);
            Err(Error::limit(format!("the system has {count} roots, which is past the limit of {max_roots}")))
        }
        _ => Ok(()),
    };
    generators.structure(limits.work(EXACT_WORK), rng, admit).map_err(|error| match error.kind() {
        ErrorKind::Limit if refused.get() => error.with_help(LIMIT_HELP),
        ErrorKind::Limit => {
            let mut degrees: Vec<u32> =
                exact.equations.iter().map(|f| f.degree().max(1).unsigned_abs()).collect();
            degrees.sort_unstable();
            let bound: BigUint =
                degrees.iter().rev().take(generators.unknowns - exact.nonzero.len()).product();
            Error::limit(format!("{}: it has up to {bound} roots, by Bézout's bound", error.message()))
                .with_help(LIMIT_HELP)
        }
        _ => error,
    })
}

/// Counts the roots exactly and finds them.
pub fn find(exact: &Exact, unknowns: usize, seed: u64, limits: Limits) -> Result<Found> {
    let generators = Generators::new(unknowns, exact);
    let mut rng = generators.rng(seed);
    let structure = structure(exact, &generators, limits, &mut rng)?;
    let count = Count::of(&structure.ideals[0]);
    if count.dimension != 0 {
        return Ok(Found { count, distinct_count: count.root_count, roots: Vec::new(), out_of_range: 0 });
    }

    let budget = &mut Budget::new(limits.work(NUMERIC_WORK));
    let too_many = |error: Error| {
        let count = count.root_count.unwrap_or_default();
        Error::limit(format!("{}: it has {count} roots", error.message())).with_help(LIMIT_HELP)
    };
    let root_counts = structure.root_counts(&mut rng, budget).map_err(too_many)?;
    let discs = RootSearch::new(&generators, &structure, &root_counts, rng).run(budget);
    let equations = Equations::new(unknowns, &exact.equations);
    let mut roots: Vec<Root> = discs.iter().filter_map(|disc| rounded(disc, unknowns, &equations)).collect();
    sort_roots(&mut roots);
    Ok(Found {
        count,
        distinct_count: Some(root_counts.distinct),
        out_of_range: discs.len() - roots.len(),
        roots,
    })
}

/// The root in double precision, if that has the range for it. A part that is within the error of zero is zero.
fn rounded(disc: &Polydisc, unknowns: usize, equations: &Equations<2>) -> Option<Root> {
    let coordinate = |i: usize| {
        let (x, error) = (disc.centre[i], disc.radii[i].scaled(1));
        let [re, im] =
            [x.re, x.im].map(|part| if part.size().is_at_most(error) { Float::ZERO } else { part });
        let value = Wide { re, im }.to_f64();
        (disc.may_be_zero(i) || value.re.abs().max(value.im.abs()).is_normal()).then_some(value)
    };
    let values: Vec<Complex64> = (0..unknowns).map(coordinate).collect::<Option<_>>()?;
    let point: Vec<Wide<2>> = values.iter().map(|&x| Wide::from_f64(x)).collect();
    let residual = equations.residual(&point, FLOOR);
    Some(Root { multiplicity: disc.multiplicity, ..simple_root(values, residual, disc.may_be_real()) })
}
