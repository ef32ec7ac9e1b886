//! Candidate cameras from triplets of views, by the generated minimal solvers (Heikkilä, Using Sparse
//! Elimination for Solving Minimal Problems in Computer Vision, 2017).

use nalgebra::{Matrix3, Vector2, Vector3};
use rand::RngExt;

use super::circular::{Hypothesis, Mapping, Objective};
use super::frame::{calibration_matrix, inverse_calibration};
use super::{Job, ReferenceFocal, Solver};
use crate::homography;
use crate::minimal::{self, Focals, Solutions};
use crate::random::seeded;
use crate::sort::Sort;

/// Triplets solved: with half the views unfit, that leaves eight good ones.
const TRIPLETS: usize = 64;
/// Noise can turn the true root of every triplet complex, and a pure rotation leaves the solvers with
/// equations that vanish. So these lenses, in image sizes, are candidates too; they have no vote.
pub(super) const STOCK_FOCALS: [f64; 5] = [0.5, 1.2, 3.0, 8.0, 20.0];
/// Pairs of views that give each stock lens its normals.
const STOCK_PAIRS: usize = 3;

pub(super) struct Proposals {
    /// Each candidate with its misfit to all views, the best first.
    pub candidates: Vec<(Hypothesis, f64)>,
    /// For each triplet that has a solution, the focal length that fits all views best.
    pub votes: Vec<f64>,
}

pub(super) fn collect(job: &Job, objective: &Objective) -> Proposals {
    let (mappings, centre) = (objective.mappings, objective.centre);
    let known = job.known_focal();
    let triplets = triplets(mappings.len(), job.has_two_lenses(), job.options.seed);
    // The solvers take the principal point as origin, and a known focal length as unit.
    let unit = known.unwrap_or(1.0);
    let (to_frame, from_frame) = (calibration_matrix(unit, &centre), inverse_calibration(unit, &centre));
    let instances: Vec<[Matrix3<f64>; 2]> = (triplets.iter())
        .map(|&[first, rest @ ..]| rest.map(|view| between(&mappings[first], &mappings[view])))
        .map(|pair| pair.map(|matrix| (from_frame * matrix * to_frame).normalize()))
        .collect();
    let mut proposals = Proposals { candidates: Vec::new(), votes: Vec::new() };
    let mut nominate = |focals: [f64; 2], &[first, second, _]: &[usize; 3]| {
        let found = hypotheses(focals, centre, &mappings[first], &mappings[second]);
        let before = proposals.candidates.len();
        proposals.candidates.extend(found.into_iter().map(|found| (found, objective.misfit(&found))));
        proposals.candidates[before..].iter().map(|candidate| candidate.1).fold(f64::INFINITY, f64::min)
    };
    for (triplet, solutions) in triplets.iter().zip(solve(job, &instances)) {
        let scored = solutions
            .into_iter()
            .map(|focals| (focals[0] * unit, nominate(focals.map(|f| f * unit), triplet)));
        proposals.votes.extend(
            scored.filter(|vote| vote.1.is_finite()).min_by(|a, b| a.1.total_cmp(&b.1)).map(|vote| vote.0),
        );
    }
    for focal in STOCK_FOCALS {
        for triplet in triplets.iter().take(STOCK_PAIRS) {
            nominate([focal, known.unwrap_or(focal)], triplet);
        }
    }
    proposals.candidates.retain(|candidate| candidate.1.is_finite());
    proposals.candidates.order_by(|a, b| a.1.total_cmp(&b.1));
    proposals
}

/// The homography from one view to another.
pub(super) fn between(from: &Mapping, to: &Mapping) -> Matrix3<f64> {
    to.matrix * from.matrix.try_inverse().unwrap_or(Matrix3::repeat(f64::NAN))
}

/// Different ordered triplets, all if they are few. A view with a lens of its own is the first of each.
fn triplets(views: usize, first_is_fixed: bool, seed: u64) -> Vec<[usize; 3]> {
    let firsts = if first_is_fixed { 1 } else { views };
    let wanted = TRIPLETS.min(firsts.saturating_mul((views - 1) * (views - 2)));
    let (mut rng, mut triplets) = (seeded(seed), Vec::new());
    while triplets.len() < wanted {
        let triplet @ [a, b, c] = [firsts, views, views].map(|count| rng.random_range(0..count));
        if a != b && b != c && a != c && !triplets.contains(&triplet) {
            triplets.push(triplet);
        }
    }
    triplets
}

/// The solutions of each instance: the focal length of the last two views, then that of the first.
fn solve(job: &Job, instances: &[[Matrix3<f64>; 2]]) -> Vec<Vec<[f64; 2]>> {
    let (same, both) = (|focal: f64| [focal; 2], |found: Focals| [found.others, found.reference]);
    match (job.options.reference_focal, job.options.solver) {
        (ReferenceFocal::Same, Solver::Fast) => run(minimal::focal_from_homographies_batch, instances, same),
        (ReferenceFocal::Same, Solver::Published) => {
            run(minimal::focal_from_homographies_published_batch, instances, same)
        }
        (ReferenceFocal::Unknown, Solver::Fast) => {
            run(minimal::focals_from_homographies_batch, instances, both)
        }
        (ReferenceFocal::Unknown, Solver::Published) => {
            run(minimal::focals_from_homographies_published_batch, instances, both)
        }
        (ReferenceFocal::Known(_), _) => {
            run(minimal::focal_from_homographies_known_first_batch, instances, |focal| [focal, 1.0])
        }
    }
}

type Batch<T, const N: usize> = fn(&[Matrix3<f64>], &[Matrix3<f64>], &mut [Solutions<T, N>]);

fn run<T: Copy + Default, const N: usize>(
    solver: Batch<T, N>,
    instances: &[[Matrix3<f64>; 2]],
    focals: fn(T) -> [f64; 2],
) -> Vec<Vec<[f64; 2]>> {
    let (first, second): (Vec<_>, Vec<_>) = instances.iter().map(|&[first, second]| (first, second)).unzip();
    let mut solutions = vec![Solutions::new(); instances.len()];
    solver(&first, &second, &mut solutions);
    solutions.into_iter().map(|found| found.into_iter().map(focals).collect()).collect()
}

/// One hypothesis for each plane that the homography between two views allows with these focal lengths.
fn hypotheses(focals: [f64; 2], centre: Vector2<f64>, from: &Mapping, to: &Mapping) -> Vec<Hypothesis> {
    let Some(facing) = Hypothesis::new(focals, centre, from, &Vector3::z()) else { return Vec::new() };
    let calibrated =
        facing.calibrated(to, &between(from, to)) * calibration_matrix(facing.focal_of(from), &centre);
    let motions = homography::decompose(&calibrated);
    let normals = motions.iter().map(|motion| motion.normal.unwrap_or(Vector3::z()));
    // Of n and −n, one will do.
    normals
        .filter(|normal| normal.z >= 0.0)
        .filter_map(|n| Hypothesis::new(focals, centre, from, &n))
        .collect()
}
