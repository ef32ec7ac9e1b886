//! All roots of a system for given values, with exact counts.

mod options;
mod solution;

pub use eliminant_roots::Root;
use eliminant_roots::{Count, Found, Limits};
pub use options::SolveOptions;
pub use solution::Solution;

use crate::problem::{System, Values};
use crate::{Error, Result};

/// Counts the roots without finding them.
pub(crate) fn count(system: &System, values: &Values, seed: u64) -> Result<Count> {
    eliminant_roots::count(&system.exact(values)?, system.unknowns().len(), seed)
}

/// Counts the roots exactly and finds them, for the values exactly as they are given.
pub(crate) fn exactly(system: &System, values: &Values, options: &SolveOptions) -> Result<Solution> {
    let &SolveOptions { seed, effort, max_roots, .. } = options;
    if effort.is_nan() || effort <= 0.0 {
        return Err(Error::input(format!("the effort must be positive, not {effort}")));
    }
    let unknowns = system.unknowns().to_vec();
    let Found { count: Count { dimension, root_count }, distinct_count, roots, out_of_range } =
        eliminant_roots::find(&system.exact(values)?, unknowns.len(), seed, Limits { effort, max_roots })?;
    let complete = Some(roots.len()) == distinct_count
        && Some(roots.iter().map(|root| root.multiplicity).sum()) == root_count;
    let warnings = Vec::new();
    Ok(Solution { unknowns, dimension, root_count, distinct_count, roots, complete, warnings, out_of_range })
}
