//! Placing each point by the consensus of the views that see it, and so telling inliers from outliers.
//!
//! No view is trusted more than another: a point whose observation in the reference view is false is placed
//! by the rest.

use nalgebra::{Matrix3, Vector3};

use super::bundle_adjustment::relief_prior;
use super::scene::{Geometry, Point, Projector, Scene, tangents};
use crate::Observation;

/// Observations of a point that are tried as its place. With half of them false, all are once in 250 times.
const CANDIDATES: usize = 8;
/// An unrefined place is judged with a gate this many times as wide.
const WIDENING: f64 = 3.0;
/// Gauss–Newton steps on one point, whose image is nearly linear in its place.
const POLISH_STEPS: usize = 2;
/// An error below this share of the image, but above the gate, is parallax: of random mismatches, only a few
/// in a hundred come so near.
const NEAR_MISS: f64 = 0.08;

/// Places points in the views of a scene.
pub(super) struct Locator {
    pub projectors: Vec<Option<Projector>>,
    geometry: Geometry,
    noise: f64,
    /// The largest error of an inlier.
    gate: f64,
}

/// The observations that fit a scene.
pub(super) struct Consensus {
    /// Sorted by point and then view.
    pub inliers: Vec<Observation>,
    /// Points that fit in most views that see them truly.
    pub on_plane: usize,
    /// Points that nearly fit in more views than they fit.
    pub off_plane: usize,
}

/// The normal equations of one point: its two tangents, then its parallax.
pub(super) struct PointEquations {
    pub matrix: Matrix3<f64>,
    pub gradient: Vector3<f64>,
}

impl Locator {
    pub fn new(scene: &Scene, noise: f64, gate: f64) -> Self {
        Self { projectors: scene.projectors(), geometry: scene.geometry, noise, gate }
    }

    fn in_use<'a>(&self, track: &'a [Observation]) -> impl Iterator<Item = (&Projector, &'a Observation)> {
        track.iter().filter_map(|seen| Some((self.projectors[seen.view].as_ref()?, seen)))
    }

    fn errors(&self, point: &Point, track: &[Observation]) -> impl Iterator<Item = f64> {
        self.in_use(track).map(|(projector, seen)| projector.squared_error(point, &seen.pixel))
    }

    /// How many views agree with a place.
    pub fn support(&self, point: &Point, track: &[Observation]) -> usize {
        self.errors(point, track).filter(|&error| error < self.gate * self.gate).count()
    }

    /// The place with the most support, starting from the one that the point has.
    pub fn locate(&self, start: Option<Point>, track: &[Observation]) -> Option<Point> {
        let views = self.in_use(track).count();
        let is_settled = |point: &Point| 2 * self.support(point, track) > views;
        let cap = (WIDENING * self.gate).powi(2);
        let cost = |point: &Point| self.errors(point, track).map(|error| error.min(cap)).sum::<f64>();
        let mut best = start.filter(is_settled);
        if best.is_none() {
            let tried = self.in_use(track).step_by(views.div_ceil(CANDIDATES).max(1));
            let mut least = f64::INFINITY;
            for point in
                start.into_iter().chain(tried.filter_map(|(view, seen)| view.back_project(&seen.pixel)))
            {
                let cost = cost(&point);
                // Half a gate settles ties, among places that only one view supports, for the earliest.
                if cost < least - 0.25 * self.gate * self.gate {
                    (best, least) = (Some(point), cost);
                }
                if cost < 0.25 * cap * views as f64 {
                    break;
                }
            }
        }
        Some((0..POLISH_STEPS).fold(best?, |point, _| self.polish(point, track)))
    }

    pub fn equations(&self, point: &Point, track: &[Observation]) -> PointEquations {
        let [first, second] = tangents(&point.ray);
        let mut sums = PointEquations { matrix: Matrix3::zeros(), gradient: Vector3::zeros() };
        for (view, seen) in self.in_use(track) {
            let Some(projection) = view.lens.project(&view.direction(point)) else { continue };
            let residual = projection.image - seen.pixel;
            let square = residual.norm_squared() / (self.gate * self.gate);
            if square < WIDENING * WIDENING {
                let moves = [view.homography * first, view.homography * second, view.motion.translation];
                let jacobian = projection.by_direction * Matrix3::from_columns(&moves);
                let weighted = jacobian.transpose() / (1.0 + square);
                sums.matrix += weighted * jacobian;
                sums.gradient += weighted * residual;
            }
        }
        sums
    }

    fn polish(&self, point: Point, track: &[Observation]) -> Point {
        let PointEquations { mut matrix, mut gradient } = self.equations(&point, track);
        let step = if let Geometry::Relief(relief) = self.geometry {
            let weight = relief_prior(point.parallax, relief, self.noise).1;
            matrix[(2, 2)] += weight;
            gradient.z += weight * point.parallax;
            matrix.try_inverse().map(|inverse| inverse * gradient)
        } else {
            matrix.fixed_view::<2, 2>(0, 0).try_inverse().map(|inverse| (inverse * gradient.xy()).push(0.0))
        };
        let [first, second] = tangents(&point.ray);
        step.filter(|step| step.norm() < 1.0).map_or(point, |step| Point {
            ray: (point.ray - first * step.x - second * step.y).normalize(),
            parallax: point.parallax - step.z,
        })
    }

    /// Places every point of `observations` and keeps those observations that fit. With `strict`, a point
    /// off the plane loses even the few that happen to.
    pub fn classify(
        &self,
        points: &mut [Option<Point>],
        observations: &[Observation],
        strict: bool,
    ) -> Consensus {
        let mut consensus = Consensus { inliers: Vec::new(), on_plane: 0, off_plane: 0 };
        let (gate, near) = (self.gate * self.gate, NEAR_MISS * NEAR_MISS);
        for track in observations.chunk_by(|a, b| a.point == b.point) {
            let place = &mut points[track[0].point];
            if place.is_none_or(|point| self.errors(&point, track).any(|error| error >= gate)) {
                *place = self.locate(*place, track);
            }
            let Some(point) = place else { continue };
            let (before, mut near_misses) = (consensus.inliers.len(), 0);
            for (view, seen) in self.in_use(track) {
                match view.squared_error(point, &seen.pixel) {
                    error if error < gate => consensus.inliers.push(*seen),
                    error => near_misses += usize::from(error < near),
                }
            }
            let fitting = consensus.inliers.len() - before;
            let is_off = near_misses > 0 && near_misses >= fitting;
            consensus.off_plane += usize::from(is_off);
            consensus.on_plane += usize::from(!is_off && fitting >= 2);
            if fitting < 2 || (strict && is_off) {
                consensus.inliers.truncate(before);
            }
        }
        consensus
    }
}
