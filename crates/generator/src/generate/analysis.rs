//! The structure of a problem: bounds, exact counts, symmetries, and the size of each method's matrix.

use num_rational::BigRational;

use super::Options;
use super::comparison::{Comparer, Comparison};
use super::structure::generic_ideal;
use super::symmetry::Group;
use crate::polytope::{Polytope, mixed_volume};
use crate::problem::{System, Values};
use crate::sort::Sorted;
use crate::{Result, random};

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

/// Analyses a system. With [`Method::Auto`](super::Method::Auto) it compares all methods.
pub fn analyze(system: &System, options: &Options) -> Result<Analysis> {
    let (n, supports) = (system.unknowns().len(), system.supports());
    let mut degrees = system.degrees().into_iter().ordered().rev().take(n);
    let count = count(system, options);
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
        symmetries: Group::of(&system.clone().without_factors()).turns.len(),
        bases_tried: 0,
        methods: Vec::new(),
    };
    let mut comparer = Comparer::new(system, options, analysis.root_count, || analysis.mixed_volume);
    for method in options.methods(system).into_iter().ordered_by_key(|&method| method as u8) {
        analysis.methods.extend(comparer.compare(method)?);
    }
    Ok(Analysis { bases_tried: comparer.bases_tried, ..analysis })
}

/// The dimension of the roots of a generic instance, and their number if it is finite.
pub(super) fn count(system: &System, options: &Options) -> Result<(i32, Option<usize>)> {
    if system.inputs == 0 {
        let count = crate::solve::count(system, &Values::new(), options.seed)?;
        return Ok((count.dimension, count.root_count));
    }
    let reduced = system.clone().without_factors();
    let ideal = generic_ideal(&reduced, &mut random::seeded(options.seed), options.effort)?;
    Ok((ideal.dimension(), ideal.root_count()))
}
