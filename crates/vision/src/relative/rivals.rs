//! Other models that fit the inliers: the second pose of a plane, the depth reversal of a distant scene, or any
//! other minimum. They are sought from fresh samples.

use rand::seq::IndexedRandom;

use super::fit::{Family, thinned};
use crate::columns::Columns;
use crate::least_squares::Termination;
use crate::matches::Match;
use crate::random::Rng;
use crate::sort::Sort;
use crate::statistics::{Loss, REACH};

/// Inliers on which rivals are scored and first refined.
const ROWS: usize = 128;
const SAMPLES: usize = 48;
/// The most starts that are refined.
const STARTS: usize = 6;
/// The share of the best model's support that a sample's model needs to be refined…
const PROMISING: f64 = 0.3;
/// …and that it needs afterwards to be a rival.
const SERIOUS: f64 = 0.7;

/// Minima that are apart from `best` and each other, and fit most of its inliers.
pub(super) fn find<F: Family<N>, const N: usize>(
    family: &F,
    best: &F::Model,
    inliers: &[Match],
    rng: &mut Rng,
) -> Vec<F::Model> {
    let rows = thinned(inliers, ROWS);
    let samples: Vec<Match> =
        (0..SAMPLES).flat_map(|_| rows.sample(rng, family.freedom()).copied().collect::<Vec<_>>()).collect();
    let mut models = Vec::new();
    family.solve(0, &samples, &mut models);
    let data = Columns::new(rows);
    let support = |model: &F::Model| {
        family.distances(model, &data).iter().map(|d| (1.0 - (d / REACH).powi(2)).max(0.0)).sum::<f64>()
    };
    let full = support(best);
    let others = models.into_iter().filter(|model| family.apart(model, best));
    let mut ranked: Vec<_> =
        others.map(|model| (support(&model), model)).filter(|(s, _)| *s > PROMISING * full).collect();
    ranked.order_by(|a, b| b.0.total_cmp(&a.0));

    let wide = Loss::wide(family.threshold());
    let (mut starts, mut minima) = (Vec::new(), vec![*best]);
    let is_new = |model: &F::Model, known: &[F::Model]| known.iter().all(|other| family.apart(model, other));
    for (_, start) in ranked {
        if starts.len() < STARTS && is_new(&start, &starts) && is_new(&start, &minima) {
            starts.push(start);
            let minimum =
                family.descend(&start, &data, wide, Termination { steps: 40, ..Termination::ROUGH }).0;
            if is_new(&minimum, &minima) && support(&minimum) > SERIOUS * full {
                minima.push(minimum);
            }
        }
    }
    minima.split_off(1)
}
