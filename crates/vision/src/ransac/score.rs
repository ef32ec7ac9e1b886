//! The support of a model: the sum over the rows of max(0, 1 − error), which MSAC maximises.

use super::Problem;
use crate::columns::{Columns, total};
use crate::kernel::lane::{InstructionSet, Lane, MAX_WIDTH, Mask, Task, dispatch};

/// Blocks scored between two looks at whether the model can still win.
const BLOCKS_PER_LOOK: usize = 4;
/// A model is dropped when its support lags the record's by this many standard deviations: an equal of the
/// record does so about once in 4,000 looks.
const LAG: f64 = 3.5;

/// How well a model fits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Score<const KINDS: usize> {
    pub(super) support: f64,
    pub(super) inliers: [usize; KINDS],
}

/// Data in random order, so that every leading part is a fair sample of the whole.
pub(super) struct Scorer<'a, const D: usize, const KINDS: usize> {
    data: &'a [Columns<D>; KINDS],
    /// For each look, how many blocks of each kind have been scored by then.
    looks: Vec<[usize; KINDS]>,
    rows: f64,
}

impl<'a, const D: usize, const KINDS: usize> Scorer<'a, D, KINDS> {
    pub(super) fn new(data: &'a [Columns<D>; KINDS]) -> Self {
        let blocks = data.each_ref().map(|kind| kind.blocks().len());
        let count = blocks.iter().sum::<usize>().div_ceil(BLOCKS_PER_LOOK);
        let share =
            |look: usize, blocks: usize| (blocks as u64 * look as u64).div_ceil(count as u64) as usize;
        let looks = (1..=count).map(|look| blocks.map(|blocks| share(look, blocks))).collect();
        Self { data, looks, rows: data.iter().map(Columns::len).sum::<usize>() as f64 }
    }

    /// The index and score of the best of `models`, if its support is above `record`.
    pub(super) fn best<P: Problem<D, KINDS>>(
        &self,
        problem: &P,
        models: &[P::Model],
        record: f64,
    ) -> Option<(usize, Score<KINDS>)> {
        dispatch(InstructionSet::widest(), Best { scorer: self, problem, models, record })
    }

    #[inline(always)]
    fn score<L: Lane, P: Problem<D, KINDS>>(
        &self,
        problem: &P,
        model: &P::Model,
        record: f64,
    ) -> Option<Score<KINDS>> {
        let rate = record.max(0.0) / self.rows;
        let (mut support, mut inliers, mut done) = (L::zero(), [0; KINDS], [0; KINDS]);
        for look in &self.looks {
            let mut seen = 0;
            for kind in 0..KINDS {
                for block in &self.data[kind].blocks()[done[kind]..look[kind]] {
                    for part in 0..MAX_WIDTH / L::WIDTH {
                        let row = block.load::<L>(part);
                        if problem.may_fit(model, kind, &row) {
                            let error = problem.error(model, kind, &row);
                            support = support + (L::one() - error).larger(L::zero());
                            inliers[kind] += error.lt(L::one()).bits().count_ones() as usize;
                        }
                    }
                }
                seen += (look[kind] * MAX_WIDTH).min(self.data[kind].len());
            }
            done = *look;
            let (seen, so_far) = (seen as f64, total(support));
            let lag = rate * seen - so_far;
            let variance = rate * (1.0 - rate) * seen * (1.0 - seen / self.rows);
            if (lag > 1.0 && lag * lag > LAG * LAG * variance) || so_far + (self.rows - seen) <= record {
                return None;
            }
        }
        Some(Score { support: total(support), inliers })
    }
}

struct Best<'a, P: Problem<D, KINDS>, const D: usize, const KINDS: usize> {
    scorer: &'a Scorer<'a, D, KINDS>,
    problem: &'a P,
    models: &'a [P::Model],
    record: f64,
}

impl<P: Problem<D, KINDS>, const D: usize, const KINDS: usize> Task for Best<'_, P, D, KINDS> {
    type Output = Option<(usize, Score<KINDS>)>;

    #[inline(always)]
    fn run<L: Lane>(self) -> Self::Output {
        let (mut best, mut record) = (None, self.record);
        for index in 0..self.models.len() {
            if let Some(score) = self.scorer.score::<L, P>(self.problem, &self.models[index], record) {
                (best, record) = (Some((index, score)), score.support);
            }
        }
        best
    }
}

/// The error of each row of one kind, as [`Problem::error`] defines it, with infinity in place of NaN.
pub(crate) fn errors<P: Problem<D, KINDS>, const D: usize, const KINDS: usize>(
    problem: &P,
    model: &P::Model,
    kind: usize,
    data: &Columns<D>,
) -> Vec<f64> {
    dispatch(InstructionSet::widest(), Errors { problem, model, kind, data })
}

struct Errors<'a, P: Problem<D, KINDS>, const D: usize, const KINDS: usize> {
    problem: &'a P,
    model: &'a P::Model,
    kind: usize,
    data: &'a Columns<D>,
}

impl<P: Problem<D, KINDS>, const D: usize, const KINDS: usize> Task for Errors<'_, P, D, KINDS> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<L: Lane>(self) -> Vec<f64> {
        let mut errors = vec![0.0; self.data.blocks().len() * MAX_WIDTH];
        for (index, block) in self.data.blocks().iter().enumerate() {
            for part in 0..MAX_WIDTH / L::WIDTH {
                let error = self.problem.error(self.model, self.kind, &block.load::<L>(part));
                error
                    .smaller(L::splat(f64::INFINITY))
                    .store(&mut errors[index * MAX_WIDTH + part * L::WIDTH..]);
            }
        }
        errors.truncate(self.data.len());
        errors
    }
}
