//! The structure of a problem: bounds, exact counts, symmetries, and the size of each method's matrix.

use itertools::Itertools;
use num_rational::BigRational;

use super::ranking::selections;
use super::structure::{Structure, generic_ideal};
use super::symmetry::Group;
use super::{Method, Options, eigenproblem, elimination};
use crate::algebra::Budget;
use crate::basis::{self, MAX_MONOMIALS, Pep, Selection};
use crate::plan::Plan;
use crate::polytope::{Polytope, mixed_volume};
use crate::problem::{System, Values};
use crate::sort::Sorted;
use crate::{Result, random, template};

/// The work on each method, at an effort of 1. An analysis is for looking, so it is kept short.
const TEMPLATE_WORK: f64 = 0.3e9;
const TEMPLATE_LIMIT: f64 = 2e9;
const BASIS_WORK: f64 = 2e8;
/// The methods are compared up to this many roots, at an effort of 1.
const COMPARED_ROOTS: f64 = 150.0;
/// The published reduction is rerun on pencils up to this size.
const PUBLISHED_SIZE: usize = 400;

/// The smallest valid construction of one method.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The method.
    pub method: Method,
    /// Its monomial basis, unless it is a template.
    pub selection: Option<Selection>,
    /// The order of the basis's companion pencil after the published removal of zero columns.
    pub pencil: Option<usize>,
    /// The rows and columns that its plan eliminates, and the order of that plan's eigenproblem. `None` if no
    /// basis of the method gives the roots; `selection` is then the smallest that it offers.
    pub sizes: Option<([usize; 2], usize)>,
}

/// What [`analyze`] found. A count is `None` where it could not be established exactly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The product of the n largest degrees, for n unknowns; `None` with fewer equations, or past 128 bits.
    pub bezout: Option<u128>,
    /// The volume of each equation's Newton polytope.
    pub volumes: Vec<Option<BigRational>>,
    /// The mixed volume of the supports as written; `None` unless the system is square.
    pub mixed_volume: Option<u128>,
    /// The dimension of the set of roots of a generic instance; −1 if there are none.
    pub dimension: Option<i32>,
    /// The number of those roots with multiplicity, if it is finite.
    pub root_count: Option<usize>,
    /// The number of symmetries that multiply the unknowns by roots of unity, with the identity.
    pub symmetries: usize,
    /// The number of putative bases that the displacement search considered.
    pub bases_tried: usize,
    /// One for each method that offers anything.
    pub methods: Vec<Comparison>,
}

/// Analyses a system. With [`Method::Auto`] it compares all methods.
pub fn analyze(system: &System, options: &Options) -> Result<Analysis> {
    let (n, supports) = (system.unknowns().len(), system.supports());
    let mut degrees = system.degrees().into_iter().ordered().rev().take(n);
    let reduced = system.clone().without_factors();
    let count = if system.inputs == 0 {
        crate::solve::count(system, &Values::new(), options.seed)
            .map(|count| (count.dimension, count.root_count))
    } else {
        let ideal = generic_ideal(&reduced, &mut random::seeded(options.seed), options.effort);
        ideal.map(|ideal| (ideal.dimension(), ideal.root_count()))
    };
    let mut analysis = Analysis {
        bezout: degrees
            .try_fold(1u128, |product, d| product.checked_mul(d.into()))
            .filter(|_| supports.len() >= n),
        volumes: supports
            .iter()
            .map(|support| (n <= 6).then(|| Polytope::hull(support).ok()?.volume().ok())?)
            .collect(),
        mixed_volume: (supports.len() == n).then(|| mixed_volume(&supports).ok()).flatten(),
        dimension: count.as_ref().ok().map(|count| count.0),
        root_count: count.ok().and_then(|count| count.1),
        symmetries: Group::of(&reduced).turns.len(),
        bases_tried: 0,
        methods: Vec::new(),
    };
    let compared = |count: usize| {
        count > 0 && count as f64 <= COMPARED_ROOTS * options.effort && system.has_real_coefficients()
    };
    let structure = analysis
        .root_count
        .filter(|&count| compared(count))
        .map(|_| Structure::new(system, false, options.seed, options.effort));
    let structure = structure.and_then(Result::ok);
    for method in options.methods(system).into_iter().ordered_by_key(|&method| method as u8) {
        let roots = analysis.mixed_volume.map_or(0, |volume| usize::try_from(volume).unwrap_or(usize::MAX));
        let offered = match method {
            Method::Template => Vec::new(),
            Method::Sparse => {
                let search =
                    basis::search(&reduced, structure.as_ref().map_or(roots, |s| s.distinct), MAX_MONOMIALS);
                analysis.bases_tried = search.tried;
                search.selections
            }
            _ => selections(&reduced, 0, method, MAX_MONOMIALS),
        };
        let valid = structure
            .as_ref()
            .map(|structure| smallest(structure, method, &offered, options))
            .transpose()?
            .flatten();
        let sizes = valid.as_ref().map(|(plan, _)| (plan.matrix(), plan.eigen_size()));
        let selection = valid.map_or(offered.into_iter().next(), |(_, selection)| selection);
        let small = |s: &&Selection| s.rank().0 <= PUBLISHED_SIZE && structure.is_some();
        let pencil = selection
            .as_ref()
            .filter(small)
            .map(|s| published_pencil(&reduced, s, options.seed))
            .transpose()?
            .flatten();
        if sizes.is_some() || selection.is_some() {
            analysis.methods.push(Comparison { method, selection, pencil, sizes });
        }
    }
    Ok(analysis)
}

fn samples(system: &System, seed: u64) -> Result<Vec<Vec<Vec<f64>>>> {
    Ok(system.coefficients(&system.sample(seed)?.params).into_iter().collect())
}

fn published_pencil(system: &System, selection: &Selection, seed: u64) -> Result<Option<usize>> {
    let (rng, samples) = (&mut random::seeded(seed), samples(system, seed)?);
    let (exact, _) = Structure::draw(system, rng)?;
    let (Some(mut pep), Some(sample)) = (Pep::blocks(system, selection, &[]).pop(), samples.first()) else {
        return Ok(None);
    };
    pep.choose_rows(pep.columns.len(), &exact, crate::algebra::Fp::random(rng), &samples);
    Ok(basis::published_size(&pep, sample))
}

/// The first valid plan of a method, as far as exact arithmetic can tell.
fn smallest(
    structure: &Structure,
    method: Method,
    offered: &[Selection],
    options: &Options,
) -> Result<Option<(Plan, Option<Selection>)>> {
    let (rng, system) = (&mut random::seeded(options.seed), &structure.system);
    let trivial = Group::trivial(system.unknowns().len());
    let groups = [&structure.group, &trivial].into_iter().dedup_by(|a, b| a.period == b.period).collect_vec();
    if method == Method::Template {
        let [work, limit] = [TEMPLATE_WORK, TEMPLATE_LIMIT].map(|work| (work * options.effort) as u64);
        let search = template::Options { seed: options.seed, work, limit, ..template::Options::default() };
        let first = |group| {
            elimination::plans(structure, group, options, &search, rng, &mut |_| {}).ok()?.into_iter().next()
        };
        return Ok(groups.into_iter().find_map(first).map(|plan| (plan, None)));
    }
    let (samples, mut budget) =
        (samples(system, options.seed)?, Budget::new((BASIS_WORK * options.effort) as u64));
    for (selection, group) in offered.iter().cartesian_product(groups) {
        let schemes =
            eigenproblem::Builder { structure, group, samples: &samples, rng }.schemes(selection)?;
        if let Some(plan) = schemes
            .into_iter()
            .min_by_key(|scheme| scheme.size())
            .and_then(|s| structure.plan(system, group, s))
        {
            return Ok(Some((plan, Some(selection.clone()))));
        }
        if budget.spend(selection.rows().pow(3)).is_err() {
            break;
        }
    }
    Ok(None)
}
