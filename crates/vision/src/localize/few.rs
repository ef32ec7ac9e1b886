//! Few matches. Most of their minimal samples can be tried, and their residuals say little of the noise, so cameras are
//! compared by a likelihood in which the noise is unknown and an outlier is as improbable as chance makes it.

use super::camera::Camera;
use super::fit::FEW;
use super::map::{EQUATIONS, POINTS, RAYS, Row};
use super::rivals::hypotheses;
use super::solvers::Resection;
use crate::columns::Columns;
use crate::least_squares::Termination;
use crate::random::{Rng, seeded};
use crate::statistics::{Loss, ln_choose, ln_likelihood};

/// Cameras that differ by less than this, in radians or in sizes of the map, are one solution found twice.
const SAME: f64 = 1e-4;
/// The density of a normal error at zero over that of a uniform one within its deviation, for a point and a ray.
const PEAK: [f64; 2] = [0.5, 0.797_884_560_802_865_4];

/// Whether so many matches of each kind are few.
pub(super) fn are_few([points, rays]: [usize; 2]) -> bool {
    2 * points + rays <= 2 * FEW
}

fn distinct(cameras: impl Iterator<Item = Camera>) -> Vec<Camera> {
    let mut kept: Vec<Camera> = Vec::new();
    for camera in cameras {
        if kept.iter().all(|known| known.differences(&camera).iter().any(|&difference| difference > SAME)) {
            kept.push(camera);
        }
    }
    kept
}

/// The minima of the squared errors of all `rows` that their minimal samples lead to.
pub(super) fn minima(problem: &Resection, rows: &[Vec<Row>; 2], rng: &mut Rng) -> Vec<Camera> {
    let data = rows.each_ref().map(|rows| Columns::new(rows.iter().copied()));
    let descended = |start| problem.descend(&start, &data, [Loss::SQUARES; 2], Termination::FINE);
    let minima = distinct(hypotheses(problem, rows, rng).into_iter()).into_iter().map(descended);
    distinct(minima.filter(|(_, minimum)| minimum.cost.is_finite()).map(|(camera, _)| camera))
}

/// The cameras that fit all of a minimal set of matches.
pub(super) fn exact_solutions(problem: &Resection, rows: &[Vec<Row>; 2], seed: u64) -> Vec<Camera> {
    let data = rows.each_ref().map(|rows| Columns::new(rows.iter().copied()));
    let mut cameras = minima(problem, rows, &mut seeded(seed));
    cameras
        .retain(|camera| problem.distances(camera, &data).iter().flatten().all(|&distance| distance < 1.0));
    cameras
}

/// The logarithm of the odds for a camera with `freedom` parameters, from which the matches have these distances,
/// against all of them being false. A false match of each kind is an inlier with the probability `chance`.
pub(super) fn ln_odds(distances: &[Vec<f64>; 2], chance: [f64; 2], freedom: usize) -> f64 {
    let (mut odds, mut squares, mut equations) = (0.0, 0.0, 0);
    for kind in [POINTS, RAYS] {
        let inliers = distances[kind].iter().filter(|&&distance| distance < 1.0);
        let count = inliers.clone().count();
        odds += count as f64 * (PEAK[kind] / chance[kind]).ln() - ln_choose(distances[kind].len(), count);
        squares += inliers.map(|distance| distance * distance).sum::<f64>();
        equations += count * EQUATIONS[kind] as usize;
    }
    odds + ln_likelihood(squares, equations.saturating_sub(freedom) as f64)
}
