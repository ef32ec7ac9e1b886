//! Inliers that lie mostly on a plane or a line.
//!
//! A sample from a dominant plane gives a model that fits the plane and need not fit anything else, and its
//! support ends the search early. So the search is repeated with two matches of each sample off the plane
//! (after Chum, Werner and Matas, Two-View Geometry Estimation Unaffected by a Dominant Plane, 2005).

use nalgebra::{Matrix3, Vector2};

use super::a_contrario::{OFF, Support};
use super::fit::{Family, thinned};
use crate::RobustOptions;
use crate::columns::Columns;
use crate::homography::Plane;
use crate::kernel::lane::Lane;
use crate::matches::Match;
use crate::ransac::{self, Problem, Solver};
use crate::statistics::SIGNIFICANT;

/// Inliers among which a plane is sought.
const PLANE_ROWS: usize = 192;
/// Samples that find a plane with half of the inliers 999 times in 1,000.
const PLANE_SAMPLES: usize = 112;
/// Samples that find a model with one in twenty of the matches off the plane 99 times in 100.
const PARALLAX_SAMPLES: usize = 2048;
/// The matches off a plane that fix the epipole.
pub(super) const EPIPOLE: usize = 2;
/// Lines tried, each through two inliers.
const LINES: usize = 12;
/// The points of a line stray from it by at most this share of its length.
const SLENDER: f64 = 0.05;

/// A homography of the undistorted matches, and the distance of each from it in thresholds.
pub(super) struct DominantPlane {
    pub(super) homography: Matrix3<f64>,
    pub(super) distances: Vec<f64>,
}

impl DominantPlane {
    /// The homography that takes in the most of `inliers`.
    pub(super) fn among<F: Family<N>, const N: usize>(
        family: &F,
        model: &F::Model,
        inliers: &[Match],
        rows: &[Match],
        seed: u64,
    ) -> Option<Self> {
        let straight = |row: &Match| family.straightened(model, row);
        let some: Vec<Match> = thinned(inliers, PLANE_ROWS).iter().map(|row| straight(row).0).collect();
        let plane = Plane { threshold: OFF * family.threshold() };
        let options =
            RobustOptions { min_samples: 16, max_samples: PLANE_SAMPLES, seed, ..RobustOptions::default() };
        let homography = ransac::estimate(&plane, [&some], &options)?.model;
        let errors =
            ransac::errors(&plane, &homography, 0, &Columns::new(rows.iter().map(|row| straight(row).0)));
        let distances =
            errors.iter().zip(rows).map(|(error, row)| OFF * error.sqrt() / straight(row).1).collect();
        Some(Self { homography, distances })
    }

    /// Whether the inliers off this plane are no more than chance gives.
    pub(super) fn explains(&self, support: &Support) -> bool {
        support.mostly_within(&self.distances, 4) && support.beyond(&self.distances, EPIPOLE) < SIGNIFICANT
    }

    /// The best model that the plane and the matches off it give together.
    pub(super) fn completed<F: Family<N>, const N: usize>(
        &self,
        family: &F,
        rows: &[Match],
        options: &RobustOptions,
    ) -> Option<F::Model> {
        let part = |on: bool| -> Vec<Match> {
            rows.iter().zip(&self.distances).filter(|(_, d)| (**d < OFF) == on).map(|(row, _)| *row).collect()
        };
        let solver = [Solver { sample: [family.freedom() - EPIPOLE, EPIPOLE], cost: 1.0 }];
        let options = RobustOptions {
            min_samples: 32,
            max_samples: options.max_samples.min(PARALLAX_SAMPLES),
            ..*options
        };
        let (on, off) = (thinned(&part(true), PLANE_ROWS), part(false));
        Some(ransac::estimate(&Parallax::<F, N> { family, solver }, [&on, &off], &options)?.model)
    }
}

/// A family's problem with the matches on and off a plane as two kinds.
struct Parallax<'a, F, const N: usize> {
    family: &'a F,
    solver: [Solver<2>; 1],
}

impl<F: Family<N>, const N: usize> Problem<4, 2> for Parallax<'_, F, N> {
    type Model = F::Model;

    fn solvers(&self) -> &[Solver<2>] {
        &self.solver
    }

    fn solve(&self, _: usize, samples: &[Match], models: &mut Vec<F::Model>) {
        self.family.solve(0, samples, models);
    }

    #[inline(always)]
    fn error<L: Lane>(&self, model: &F::Model, _: usize, row: &[L; 4]) -> L {
        self.family.error(model, 0, row)
    }

    fn refine(&self, model: &F::Model, data: &[Columns<4>; 2]) -> F::Model {
        let rows = data.iter().flat_map(|kind| (0..kind.len()).map(|index| kind.row(index)));
        self.family.refine(model, &[Columns::new(rows)])
    }
}

/// Whether all `rows` lie along one line in either view, and not just in one spot.
pub(super) fn all_collinear(rows: &[Match], threshold: f64) -> bool {
    [0, 2].into_iter().any(|k| {
        let points = || rows.iter().map(|row| Vector2::new(row[k], row[k + 1]));
        let farthest = |from: Vector2<f64>| {
            points().max_by(|a, b| (a - from).norm().total_cmp(&(b - from).norm())).unwrap_or(from)
        };
        let start = farthest(points().next().unwrap_or_default());
        let along = farthest(start) - start;
        // A short line must be thin too.
        let width = (OFF * threshold).min(SLENDER * along.norm());
        along.norm() > OFF * threshold
            && points().all(|point| along.perp(&(point - start)).abs() <= width * along.norm())
    })
}

/// Whether, in either view, the inliers off one line are no more than chance gives to a model with `freedom`
/// parameters, of which matches on a line fix three.
pub(super) fn collinear(
    inliers: &[Match],
    rows: &[Match],
    support: &Support,
    threshold: f64,
    freedom: usize,
) -> bool {
    let some = thinned(inliers, 2 * LINES);
    [0, 2].into_iter().any(|k| {
        let point = |row: &Match| Vector2::new(row[k], row[k + 1]);
        let on_line = |pair: usize, row: &Match| {
            let (a, b) = (point(&some[pair]), point(&some[pair + some.len() / 2]));
            (b - a).perp(&(point(row) - a)).abs() < OFF * OFF * threshold * (b - a).norm()
        };
        let count_on_line = |&pair: &usize| some.iter().filter(|row| on_line(pair, row)).count();
        (0..some.len() / 2)
            .max_by_key(count_on_line)
            .filter(|pair| 2 * count_on_line(pair) > some.len())
            .is_some_and(|pair| {
                let distances: Vec<f64> =
                    rows.iter().map(|row| if on_line(pair, row) { 0.0 } else { f64::INFINITY }).collect();
                support.mostly_within(&distances, 2) && support.beyond(&distances, freedom - 3) < SIGNIFICANT
            })
    })
}
