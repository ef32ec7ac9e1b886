//! What [`solve`](crate::solve()) returns.

use eliminant_core::words::counted;

use super::{Root, SolveOptions};
use crate::Error;

/// The roots of a system, and what is known exactly about them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The names of the unknowns, in the order of each root's values.
    pub unknowns: Vec<String>,
    /// The dimension of the set of roots: −1 if it is empty, 0 for points, 1 for a curve.
    pub dimension: i32,
    /// The exact number of roots with multiplicity; `None` if there are infinitely many.
    pub root_count: Option<usize>,
    /// The exact number of distinct roots; `None` if there are infinitely many.
    pub distinct_count: Option<usize>,
    /// Each distinct root that was found, the real ones first. Empty if there are infinitely many.
    pub roots: Vec<Root>,
    /// Whether `roots` are all the roots there are. That is so for a system without any.
    pub complete: bool,
    /// What the user should know of rounded values, or of a plan that was generated to find the roots.
    pub warnings: Vec<String>,
    /// Roots that were found, but have a coordinate that no `f64` can hold.
    pub(crate) out_of_range: usize,
    /// Roots that were found, but are left out as they are not real.
    pub(crate) unlisted: usize,
}

impl Solution {
    /// That of a system without roots.
    pub(crate) fn none(unknowns: Vec<String>) -> Self {
        let (root_count, distinct_count, roots, warnings) = (Some(0), Some(0), Vec::new(), Vec::new());
        Self {
            unknowns,
            dimension: -1,
            root_count,
            distinct_count,
            roots,
            complete: true,
            warnings,
            out_of_range: 0,
            unlisted: 0,
        }
    }

    /// Without the roots that `options` leave out.
    pub(crate) fn listed(mut self, options: &SolveOptions) -> Self {
        let found = self.roots.len();
        self.roots.retain(|root| root.real || !options.real);
        Self { unlisted: found - self.roots.len(), ..self }
    }

    /// The number of distinct roots that were found but are not listed, since only real ones were asked for.
    #[doc(hidden)]
    pub fn unlisted(&self) -> usize {
        self.unlisted
    }

    /// Why the solution is not complete, with advice; `None` if it is.
    pub fn shortfall(&self) -> Option<Error> {
        if self.complete {
            return None;
        }
        let Some(distinct) = self.distinct_count else {
            let shape = ["a curve", "a surface"].get(self.dimension as usize - 1).unwrap_or(&"a set");
            let message =
                format!("there are infinitely many roots: {shape}, of dimension {}", self.dimension);
            let help = "discard the unwanted roots with `nonzero EXPRESSION`, or add an equation";
            return Some(Error::undetermined(message).with_help(help));
        };
        let count = self.roots.len() + self.unlisted;
        if count == distinct {
            let error = Error::undetermined(format!(
                "found {}, but cannot prove that there are no others",
                counted(count, "root(s)")
            ));
            return Some(error.with_help(
                "raise the effort; if the values are measured, they may be too near to special ones",
            ));
        }
        let found = format!("found {count} of {distinct} roots");
        Some(if count + self.out_of_range == distinct && self.out_of_range > 0 {
            Error::undetermined(format!("{found}: the rest are beyond the range of double precision"))
                .with_help("measure the unknowns in other units")
        } else {
            Error::undetermined(format!("{found}: the rest need more precision or work than is allowed"))
                .with_help("raise the effort, or measure the unknowns in units that bring them nearer to 1")
        })
    }
}
