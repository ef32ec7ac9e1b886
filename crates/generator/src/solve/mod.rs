//! All roots of a system with numbers for coefficients, with a proof that none is missing.
//!
//! A Gröbner basis modulo two primes gives the dimension and the exact number of roots. The same computation,
//! replayed in floating point, gives multiplication matrices, whose eigenvectors start Newton's method. Each
//! root is enclosed in a small polydisc, and the precision doubles until there are as many disjoint discs as roots.

mod aberth;
mod eigen;
mod equations;
mod exact;
mod float;
mod homotopy;
mod inverse;
mod missing;
mod newton;
mod number;
mod options;
mod polydisc;
mod root_search;
mod scale;
mod solution;

use num_bigint::BigUint;
use num_complex::Complex64;
pub use options::SolveOptions;
pub use solution::{Root, Solution};

use self::equations::Equations;
use self::exact::{Generators, Structure};
use self::float::Float;
use self::number::Wide;
use self::polydisc::Polydisc;
use self::root_search::RootSearch;
use crate::algebra::{Budget, Ideal};
use crate::problem::{Exact, System, Values};
use crate::random::Rng;
use crate::{Error, ErrorKind, Result};

/// The work allowed for a Gröbner basis modulo one prime. A larger one could not be replayed in floating point.
const EXACT_WORK: u64 = 2 * Budget::SECOND;
/// The work allowed for finding the roots once they are counted.
const NUMERIC_WORK: u64 = 25 * Budget::SECOND;
/// The floor s of a residual: a smaller coordinate is judged by its absolute error, so that zero can be a root.
const FLOOR: f64 = 1e-4;

const LIMIT_HELP: &str =
    "remove unknowns by a symmetry or a substitution, or raise the effort and the limit of roots";

/// The exact size of a system's set of roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    /// −1 if there are no roots.
    pub dimension: i32,
    /// With multiplicity; `None` if there are infinitely many.
    pub root_count: Option<usize>,
}

/// Counts the roots without finding them.
pub(crate) fn count(system: &System, values: &Values, seed: u64) -> Result<Count> {
    let (exact, unknowns) = (system.exact(values)?, system.unknowns().len());
    let generators = Generators::new(unknowns, &exact);
    let options = SolveOptions::default().with_max_roots(usize::MAX);
    let [ideal, _] = structure(&exact, &generators, &options, &mut generators.rng(seed))?.ideals;
    Ok(Count { dimension: ideal.dimension(), root_count: ideal.root_count() })
}

/// The exact structure, or a refusal that tells the size of the system.
fn structure(
    exact: &Exact,
    generators: &Generators,
    options: &SolveOptions,
    rng: &mut Rng,
) -> Result<Structure> {
    let max_roots = options.max_roots;
    let refused = std::cell::Cell::new(false);
    let admit = |ideal: &Ideal| match ideal.root_count() {
        Some(count) if count > max_roots => {
            refused.set(true);
            Err(Error::limit(format!("the system has {count} roots, which is past the limit of {max_roots}")))
        }
        _ => Ok(()),
    };
    generators.structure(options.work(EXACT_WORK), rng, admit).map_err(|error| match error.kind() {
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

/// Counts the roots exactly and finds them, for the values exactly as they are given.
pub(crate) fn exactly(system: &System, values: &Values, options: &SolveOptions) -> Result<Solution> {
    if options.effort.is_nan() || options.effort <= 0.0 {
        return Err(Error::input(format!("the effort must be positive, not {}", options.effort)));
    }
    let (exact, unknowns) = (system.exact(values)?, system.unknowns().len());
    let generators = Generators::new(unknowns, &exact);
    let mut rng = generators.rng(options.seed);
    let structure = structure(&exact, &generators, options, &mut rng)?;
    let (dimension, root_count) = (structure.ideals[0].dimension(), structure.ideals[0].root_count());
    let mut solution = Solution {
        unknowns: system.unknowns().to_vec(),
        dimension,
        root_count,
        distinct_count: root_count,
        roots: Vec::new(),
        complete: dimension < 0,
        warnings: Vec::new(),
        out_of_range: 0,
    };
    if dimension != 0 {
        return Ok(solution);
    }

    let budget = &mut Budget::new(options.work(NUMERIC_WORK));
    let too_many = |error: Error| {
        let count = root_count.unwrap_or_default();
        Error::limit(format!("{}: it has {count} roots", error.message())).with_help(LIMIT_HELP)
    };
    let root_counts = structure.root_counts(&mut rng, budget).map_err(too_many)?;
    let discs = RootSearch::new(&generators, &structure, &root_counts, rng).run(budget);
    let equations = Equations::new(unknowns, &exact.equations);
    solution.roots = discs.iter().filter_map(|disc| rounded(disc, unknowns, &equations)).collect();
    solution.roots.sort_by(Root::compare);
    solution.distinct_count = Some(root_counts.distinct);
    solution.out_of_range = discs.len() - solution.roots.len();
    solution.complete = solution.roots.len() == root_counts.distinct
        && Some(solution.roots.iter().map(|root| root.multiplicity).sum()) == root_count;
    Ok(solution)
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
    Some(Root { values, residual, real: disc.may_be_real(), multiplicity: disc.multiplicity })
}
