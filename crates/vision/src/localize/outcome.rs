//! What the estimator reports.

use super::Flaw;
use super::camera::Camera;
use super::map::{Map, POINTS, RAYS};
use super::rivals::support;
use super::solvers::Resection;
use super::verification::VerifiedCamera;
use crate::columns::Columns;
use crate::sort::Sort;
use crate::{Error, Pose, Result};

/// What the matches establish. With a `flaw` there is no pose and no focal length, unless
/// [`best_effort`](crate::RobustOptions::best_effort) took them from the first candidate.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Localization {
    /// Why the matches determine no pose. `None` for a complete answer.
    pub flaw: Option<Flaw>,
    /// R and t in X_camera = R·X_world + t.
    pub pose: Option<Pose>,
    /// The standard deviation of the rotation, in degrees.
    pub rotation_sd: Option<f64>,
    /// That of the camera's centre, −Rᵀt, in the unit of the world.
    pub position_sd: Option<f64>,
    /// The focal length in pixels, if it was unknown.
    pub focal: Option<f64>,
    /// Its standard deviation.
    pub focal_sd: Option<f64>,
    /// The focal length that minimal samples of the inliers vote for, before any refinement.
    pub focal_vote: Option<f64>,
    /// The best pose that was found, determined or not, and those that the matches do not refute, best first.
    pub candidates: Vec<Pose>,
    /// For each candidate, the sum of 1 − (error / threshold)² over its inliers, with a point counted twice.
    pub scores: Vec<f64>,
    /// For each candidate, its focal length in pixels. Empty if that was known.
    pub candidate_focals: Vec<f64>,
    /// For each match to a point, whether it lies within the threshold of the best camera, determined or not.
    pub point_inliers: Vec<bool>,
    /// The same for each match to a known view.
    pub view_inliers: Vec<bool>,
    /// The root mean square of the inliers' errors, in pixels.
    pub rms: Option<f64>,
    /// Whether a general 3×4 matrix fits clearly more points, so that the camera is not as the query says. The
    /// result is then the least-squares fit to those points, and its deviations allow for the doubt.
    pub misfit: bool,
    /// Whether the search stopped at its most samples, short of its confidence, so that it may have missed a
    /// better camera.
    pub search_exhausted: bool,
}

impl Localization {
    /// How many matches of both kinds are inliers.
    pub fn inlier_count(&self) -> usize {
        self.point_inliers.iter().chain(&self.view_inliers).filter(|&&inlier| inlier).count()
    }

    /// The localisation if it has a pose: if it is complete, or the best effort that was asked for.
    ///
    /// # Errors
    /// `Undetermined`, with the flaw and its advice.
    pub fn determined(self) -> Result<Self> {
        match (self.flaw, self.pose) {
            (Some(flaw), None) => Err(Error::undetermined(flaw.to_string()).with_help(flaw.advice())),
            _ => Ok(self),
        }
    }

    /// What a user should know beside the result.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        let misfit = "a general 3×4 matrix fits clearly more points: the calibration or the principal point is off, or \
                      the pixels are skewed or not square; the result is a compromise";
        let exhausted =
            "with this few inliers the search may have missed a better camera; allow it more samples";
        let mut warnings = Vec::new();
        if self.pose.is_some() {
            warnings.extend(self.flaw.map(|flaw| format!("this is a best effort, and may be wrong: {flaw}")));
            warnings.extend(self.misfit.then(|| misfit.to_owned()));
            warnings.extend(self.search_exhausted.then(|| exhausted.to_owned()));
        }
        warnings
    }

    /// With no camera at all.
    pub(super) fn nothing(flaw: Flaw, map: &Map) -> Self {
        let [point_inliers, view_inliers] = map.row_of.each_ref().map(|rows| vec![false; rows.len()]);
        Self { flaw: Some(flaw), point_inliers, view_inliers, ..Self::default() }
    }

    /// With the first of `cameras` as the answer, whatever the flaw, and the others after it by their scores.
    pub(super) fn of(cameras: &[Camera], flaw: Option<Flaw>, problem: &Resection, map: &Map) -> Self {
        let data = map.rows.each_ref().map(|rows| Columns::new(rows.iter().copied()));
        let distances = problem.distances(&cameras[0], &data);
        let [point_inliers, view_inliers] = [POINTS, RAYS]
            .map(|kind| map.row_of[kind].iter().map(|&row| distances[kind][row] < 1.0).collect());
        let squares: Vec<f64> = distances.iter().flatten().filter(|&&d| d < 1.0).map(|d| d * d).collect();
        let rms = (squares.iter().sum::<f64>() / squares.len() as f64).sqrt() * problem.threshold * map.scale;
        let mut ranked = vec![(support(&distances, 1.0), &cameras[0])];
        for camera in &cameras[1..] {
            // The first was chosen on the matches that count, so no other is ranked above it.
            ranked.push((support(&problem.distances(camera, &data), 1.0).min(ranked[0].0), camera));
        }
        ranked.order_by(|a, b| b.0.total_cmp(&a.0));
        let zooms = ranked.iter().filter(|_| problem.freedom() == 7);
        let candidate_focals: Vec<f64> = zooms.map(|(_, camera)| camera.focal[0] * map.scale).collect();
        Self {
            flaw,
            pose: Some(map.in_world(&cameras[0].pose)),
            focal: candidate_focals.first().copied(),
            candidates: ranked.iter().map(|(_, camera)| map.in_world(&camera.pose)).collect(),
            scores: ranked.iter().map(|(score, _)| *score).collect(),
            candidate_focals,
            point_inliers,
            view_inliers,
            rms: (!squares.is_empty()).then_some(rms),
            ..Self::default()
        }
    }

    /// The same for a verified camera and its rivals, with the deviations that are finite.
    pub(super) fn verified(verified: &VerifiedCamera, problem: &Resection, map: &Map) -> Self {
        let found =
            Self::of(&[&[verified.camera], &verified.rivals[..]].concat(), verified.flaw, problem, map);
        let [rotation, position, zoom] = verified.deviations.map(|sd| sd.is_finite().then_some(sd));
        Self {
            rotation_sd: rotation.map(f64::to_degrees),
            position_sd: position.map(|sd| sd * map.unit),
            focal_sd: found.focal.zip(zoom).map(|(focal, sd)| focal * sd),
            focal_vote: found.focal.and(verified.focal_vote).map(|vote| vote * map.scale),
            misfit: verified.misfit,
            search_exhausted: !verified.confident,
            ..found
        }
    }

    /// With the inliers and the candidates, but no answer.
    pub(super) fn refused(self) -> Self {
        Self {
            pose: None,
            rotation_sd: None,
            position_sd: None,
            focal: None,
            focal_sd: None,
            focal_vote: None,
            misfit: false,
            ..self
        }
    }
}
