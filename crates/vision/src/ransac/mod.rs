//! RANSAC (random sample consensus) with MSAC scoring and local optimisation, generic over the minimal solvers.
//!
//! A model is scored by its truncated squared errors (Torr and Zisserman, MLESAC, 2000), and dropped as soon
//! as a random part of the data shows that it will not win (Capel, An Effective Bail-out Test for RANSAC
//! Consensus Scoring, 2005). Each record is refined (Lebeda, Matas and Chum, Fixing the Locally Optimized
//! RANSAC, 2012). Data may be of several kinds, and solvers that take different mixes of them are drawn by
//! their chance of a clean sample per unit of cost.

mod options;
mod sampling;
mod score;

pub use options::RobustOptions;
pub(crate) use sampling::{Consensus, estimate};
pub(crate) use score::errors;

use super::columns::Columns;
use crate::kernel::lane::Lane;

/// What a minimal solver takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solver<const KINDS: usize> {
    /// How many rows of each kind make a sample.
    pub(crate) sample: [usize; KINDS],
    /// The time of one call, in any unit that the problem's solvers share.
    pub(crate) cost: f64,
}

/// A model to be found in rows of `D` numbers, of `KINDS` kinds.
pub(crate) trait Problem<const D: usize, const KINDS: usize = 1> {
    type Model: Clone;

    fn solvers(&self) -> &[Solver<KINDS>];

    /// Adds to `models` the solutions of a batch of samples for `solvers()[solver]`. The samples follow one
    /// another, each with its rows in the order of their kinds.
    fn solve(&self, solver: usize, samples: &[[f64; D]], models: &mut Vec<Self::Model>);

    /// The squared error of a row over the squared threshold, so that an inlier's is below 1. NaN marks an
    /// outlier. Mark it `#[inline(always)]`.
    fn error<L: Lane>(&self, model: &Self::Model, kind: usize, row: &[L; D]) -> L;

    /// A test that is quicker than `error`, and false only if no lane holds an inlier. Most models are wrong, so most
    /// rows stop here. Mark it `#[inline(always)]`.
    #[inline(always)]
    fn may_fit<L: Lane>(&self, _model: &Self::Model, _kind: usize, _row: &[L; D]) -> bool {
        true
    }

    /// A model near `model` that should fit its inliers among `data` better.
    fn refine(&self, model: &Self::Model, data: &[Columns<D>; KINDS]) -> Self::Model;
}
