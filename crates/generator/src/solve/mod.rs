//! All roots of a system for given values, with exact counts.

mod measured;
mod options;
mod snap;
mod solution;

pub use eliminant_roots::Root;
use eliminant_roots::{Count, Found};
pub(crate) use measured::{SCENE_TOLERANCE, assess, from_scratch};
pub use options::SolveOptions;
pub use solution::Solution;

use crate::Result;
use crate::algebra::Exact;
use crate::problem::{System, Values};

/// Counts the roots without finding them.
pub(crate) fn count(system: &System, values: &Values, seed: u64) -> Result<Count> {
    eliminant_roots::count(&system.exact_at(&system.entries(values)?)?, system.unknowns().len(), seed)
}

/// Counts the roots exactly and finds them, for the values exactly as they are given.
fn exactly(system: &System, exact: &Exact, options: &SolveOptions) -> Result<Solution> {
    let unknowns = system.unknowns().to_vec();
    let Found { count: Count { dimension, root_count }, distinct_count, roots, out_of_range } =
        eliminant_roots::find(exact, unknowns.len(), options.seed, options.limits())?;
    let complete = Some(roots.len()) == distinct_count
        && Some(roots.iter().map(|root| root.multiplicity).sum()) == root_count;
    Ok(Solution {
        dimension,
        root_count,
        distinct_count,
        roots,
        complete,
        out_of_range,
        ..Solution::none(unknowns)
    })
}
