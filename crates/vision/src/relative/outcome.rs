//! What the estimator reports.

use nalgebra::{Matrix3, Vector3};

use super::Degeneracy;
use super::frame::Frame;
use super::motion::{Cameras, Motion};
use crate::{Error, Pose, Result};

/// What the matches establish. A value that they do not determine, or that the model lacks, is `None`, unless
/// [`best_effort`](crate::RobustOptions::best_effort) took it from the first candidate. It has no deviation then.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Why the matches do not determine all that the model should give. `None` for a complete answer.
    pub degeneracy: Option<Degeneracy>,
    /// R in X₂ = R·X₁ + t.
    pub rotation: Option<Matrix3<f64>>,
    /// The standard deviation of the rotation, in degrees.
    pub rotation_sd: Option<f64>,
    /// t, of unit length.
    pub translation: Option<Vector3<f64>>,
    /// The standard deviation of the direction of t, in degrees.
    pub translation_sd: Option<f64>,
    /// The unknown focal length, in pixels.
    pub focal: Option<f64>,
    /// Its standard deviation, from the noise and from departures of the camera from the model that are too
    /// slight to show at this threshold.
    pub focal_sd: Option<f64>,
    /// F, of unit norm, with x₂ᵀ·F·x₁ = 0 for pixels; for undistorted pixels if there is a `division`.
    pub fundamental: Option<Matrix3<f64>>,
    /// k, per square pixel: the pixel p is undistorted to c + (p − c)/(1 + k·|p − c|²), with c the principal
    /// point. Negative for barrel distortion.
    pub division: Option<f64>,
    /// The standard deviation of k.
    pub division_sd: Option<f64>,
    /// The best pose that was found, determined or not, and those that the matches do not refute, best first.
    pub candidates: Vec<Pose>,
    /// For each candidate, its inliers, each counted from 1 down to 0 as its robust loss grows. Higher is better.
    pub scores: Vec<f64>,
    /// For each candidate, its focal length in pixels. Empty if that was known.
    pub candidate_focals: Vec<f64>,
    /// For each match, whether it lies within the threshold of the best model, determined or not.
    pub inliers: Vec<bool>,
    /// The root mean square of the inliers' Sampson distances, in pixels.
    pub rms: Option<f64>,
    /// How many matches repeat an earlier one exactly. They count once in the estimation.
    pub repeated: usize,
    /// How many more were left out of the estimation because they lie within two thresholds of another in both views.
    pub nearly_repeated: usize,
    /// Whether a fundamental matrix with a distortion fits clearly more matches, so that the cameras are not as the
    /// model says.
    pub misfit: bool,
    /// Whether the search stopped at its most samples, short of its confidence, so that it may have missed a
    /// better model.
    pub search_exhausted: bool,
}

impl Estimate {
    /// The pose, if both its parts are determined.
    pub fn pose(&self) -> Option<Pose> {
        Some(Pose { rotation: self.rotation?, translation: self.translation? })
    }

    /// How many matches are inliers.
    pub fn inlier_count(&self) -> usize {
        self.inliers.iter().filter(|&&inlier| inlier).count()
    }

    /// The estimate if it is complete, or the best effort that was asked for.
    ///
    /// # Errors
    /// `Undetermined`, with the degeneracy and its advice.
    pub fn determined(self) -> Result<Self> {
        match self.degeneracy {
            Some(reason) if !self.is_answer() => {
                Err(Error::undetermined(reason.to_string()).with_help(reason.advice()))
            }
            _ => Ok(self),
        }
    }

    /// Whether it holds a pose, or for the radial model a distortion.
    pub(super) fn is_answer(&self) -> bool {
        self.translation.is_some() || self.division.is_some()
    }

    /// `distances` are those of the frame's distinct matches.
    pub(super) fn mark_inliers(&mut self, frame: &Frame, distances: &[f64], threshold: f64) {
        self.inliers = frame.distinct_of.iter().map(|&row| distances[row] < 1.0).collect();
        let (sum, count) =
            distances.iter().filter(|&&d| d < 1.0).fold((0.0, 0.0), |(s, n), d| (s + d * d, n + 1.0));
        self.rms = (count > 0.0).then(|| threshold * frame.scale * f64::sqrt(sum / count));
    }

    /// Lists scored motions as the candidates, and takes the first for the answer if it `is_accepted`.
    pub(super) fn list(
        &mut self,
        ranked: &[(f64, Motion)],
        is_accepted: bool,
        cameras: &Cameras,
        frame: &Frame,
    ) {
        (self.scores, self.candidates) = ranked.iter().map(|(score, motion)| (*score, motion.pose)).unzip();
        if !cameras.calibrated() {
            self.candidate_focals = ranked.iter().map(|(_, motion)| motion.focal * frame.scale).collect();
        }
        if let Some((_, best)) = ranked.first().filter(|_| is_accepted) {
            (self.rotation, self.translation) = (Some(best.pose.rotation), Some(best.pose.translation));
            self.fundamental = Some(frame.in_pixels(&best.fundamental));
            self.focal = self.candidate_focals.first().copied();
        }
    }

    /// The same under a calibration that is wrong, which leaves nothing established.
    pub(super) fn discredited(self, reason: Degeneracy, best_effort: bool) -> Self {
        let degeneracy = Some(reason);
        let kept = Self { degeneracy, rotation_sd: None, translation_sd: None, focal_sd: None, ..self };
        if best_effort {
            kept
        } else {
            Self { rotation: None, translation: None, focal: None, fundamental: None, ..kept }
        }
    }
}
