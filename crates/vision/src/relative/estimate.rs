//! The estimator's entry point, and what it reports for each model.

use nalgebra::{Matrix3, SVector, Vector2, Vector3};

use super::a_contrario::OFF;
use super::fit::thinned;
use super::frame::Frame;
use super::motion::{Cameras, Motion};
use super::plane::{DominantPlane, EPIPOLE, other_poses};
use super::radial::{Lens, MAX_DIVISION};
use super::rotation::PureRotation;
use super::verification::VerifiedModel;
use super::{Degeneracy, Model, focal};
use crate::columns::Columns;
use crate::matches::{Match, paired};
use crate::minimal::RadialFundamental;
use crate::statistics::SIGNIFICANT;
use crate::{Error, Result};
use crate::{Pose, RobustOptions};

/// The most matches accepted.
const MAX_MATCHES: usize = 10_000_000;
/// A rotation or a direction with a larger standard deviation, in degrees, is not reported.
const MAX_ANGLE_SD: f64 = 2.5;
/// Nor is a focal length with a larger relative one…
const MAX_FOCAL_SD: f64 = 0.1;
/// …or a distortion with a larger one, as a share of the half diagonal by which it moves the corners.
const MAX_DIVISION_SD: f64 = 0.05;
/// The most inliers from which starts and sensitivities are computed.
const PROBE_ROWS: usize = 1024;
/// The most distortions, on each side of the estimate, at which a plane is sought.
const PLANE_DIVISIONS: f64 = 24.0;

/// What the matches establish. A value that they do not determine, or that the model lacks, is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Why something that the model should give is missing. `None` for a complete answer.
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
    /// The poses that fit equally well, best first, if that is why there is no answer.
    pub candidates: Vec<Pose>,
    /// For each match, whether it lies within the threshold of the best model, determined or not.
    pub inliers: Vec<bool>,
    /// The root mean square of the inliers' Sampson distances, in pixels.
    pub rms: Option<f64>,
    /// How many matches repeat an earlier one exactly. They count once in the estimation.
    pub repeated: usize,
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

    /// The estimate if it is complete.
    ///
    /// # Errors
    /// `Undetermined`, with the degeneracy and its advice.
    pub fn determined(self) -> Result<Self> {
        match self.degeneracy {
            Some(reason) => Err(Error::undetermined(reason.to_string()).with_help(reason.advice())),
            None => Ok(self),
        }
    }

    fn mark_inliers(&mut self, frame: &Frame, distances: &[f64], threshold: f64) {
        self.inliers = frame.row_of.iter().map(|&row| distances[row] < 1.0).collect();
        let (sum, count) =
            distances.iter().filter(|&&d| d < 1.0).fold((0.0, 0.0), |(s, n), d| (s + d * d, n + 1.0));
        self.rms = (count > 0.0).then(|| threshold * frame.scale * f64::sqrt(sum / count));
    }

    /// Takes over what every model reports, and passes the model on unless its flaw is fatal.
    fn open<M: Copy, const N: usize>(
        &mut self,
        verified: Option<VerifiedModel<M, N>>,
        frame: &Frame,
        threshold: f64,
    ) -> Result<VerifiedModel<M, N>, Degeneracy> {
        let verified = verified.ok_or(Degeneracy::TooFewInliers)?;
        self.mark_inliers(frame, &verified.fit.distances, threshold);
        self.search_exhausted = !verified.confident;
        verified.fatal.map_or(Ok(verified), Err)
    }
}

/// Estimates the geometry of two views from matches in pixels: `first[i]` and `second[i]` may show one point.
///
/// Matches that determine no answer are not an error: the estimate then has a `degeneracy`, and holds whatever
/// was established. [`Estimate::determined`] turns that into an error.
///
/// # Errors
/// `Input` for lists of different lengths, coordinates that are not finite or past ±10⁹, and cameras or options
/// that make no sense. `Limit` for more than ten million matches.
pub fn estimate(
    first: &[Vector2<f64>],
    second: &[Vector2<f64>],
    model: &Model,
    options: &RobustOptions,
) -> Result<Estimate> {
    options.check()?;
    model.pinholes().into_iter().flatten().try_for_each(|pinhole| pinhole.check())?;
    model.image().map_or(Ok(()), |image| image.check())?;
    if first.len() > MAX_MATCHES {
        return Err(Error::limit(format!(
            "{} matches are more than the limit of {MAX_MATCHES}",
            first.len()
        )));
    }
    let frame = Frame::new(&paired(first, second)?, model);
    let (distinct, needed) = (frame.rows.len(), model.minimal_matches() + 1);
    let mut estimate = Estimate {
        inliers: vec![false; first.len()],
        repeated: first.len() - distinct,
        ..Estimate::default()
    };
    let outcome = match model {
        _ if distinct < needed => Err(Degeneracy::TooFewMatches { distinct, needed }),
        Model::Radial(_) => distortion(&mut estimate, &frame, options),
        _ => motion(&mut estimate, &frame, model, options),
    };
    Ok(Estimate { degeneracy: outcome.err(), ..estimate })
}

/// The root of the summed variances of some parameters; infinite if those are not known.
fn deviation<const N: usize>(variances: &SVector<f64, N>, parameters: std::ops::Range<usize>) -> f64 {
    let sd = parameters.map(|k| variances[k]).sum::<f64>().sqrt();
    if sd.is_nan() { f64::INFINITY } else { sd }
}

fn motion(
    estimate: &mut Estimate,
    frame: &Frame,
    model: &Model,
    options: &RobustOptions,
) -> Result<(), Degeneracy> {
    let known = model.pinholes().map(|pinhole| pinhole.map(|pinhole| (pinhole.focal / frame.scale).into()));
    let cameras = Cameras { known, threshold: options.threshold / frame.scale, hold_focal: false };
    let data = Columns::new(frame.rows.iter().copied());
    let mut verified = estimate.open(
        VerifiedModel::estimate(&cameras, &frame.rows, &data, options),
        frame,
        cameras.threshold,
    )?;
    if let Some(turn) = pure_rotation(&cameras, &verified, &frame.rows, &data) {
        estimate.mark_inliers(frame, &turn.distances, cameras.threshold);
        let (rotation_sd, focal_sd) =
            (deviation(&turn.variances, 0..3).to_degrees(), deviation(&turn.variances, 3..4));
        if rotation_sd <= MAX_ANGLE_SD && focal_sd <= MAX_FOCAL_SD {
            (estimate.rotation, estimate.rotation_sd) = (Some(turn.rotation), Some(rotation_sd));
        }
        return Err(Degeneracy::PureRotation);
    }
    let (best, planar) = (verified.fit.model, verified.planar());
    let mut variances = verified.fit.variances(&cameras);
    if let Some(image) = model.image() {
        if planar {
            return Err(Degeneracy::Planar);
        }
        let probe = thinned(&verified.inliers, PROBE_ROWS);
        let inliers = Columns::new(probe.iter().copied());
        variances[5] =
            deviation(&variances, 5..6).max(focal::profiled(&cameras, &verified.fit, &inliers)).powi(2);
        variances += focal::systematic(&cameras, &best, &probe, image.principal_point.is_some());
        if deviation(&variances, 5..6) > MAX_FOCAL_SD || !verified.rivals.is_empty() {
            estimate.fundamental = Some(frame.in_pixels(&best.fundamental));
            return Err(focal::critical_motion(&cameras, &best, &inliers));
        }
    }
    if let Some(plane) = verified.plane.as_ref().filter(|_| planar && verified.rivals.is_empty()) {
        verified.rivals = other_poses(&cameras, plane, &best, &verified.support, &data);
    }
    let [rotation_sd, translation_sd] = [0..3, 3..5].map(|angles| deviation(&variances, angles).to_degrees());
    let weak = rotation_sd.max(translation_sd) > MAX_ANGLE_SD;
    if !verified.rivals.is_empty() && (planar || !weak) {
        estimate.candidates = [&best].into_iter().chain(&verified.rivals).map(|motion| motion.pose).collect();
        return Err(if planar { Degeneracy::PlanarTwoPoses } else { Degeneracy::Ambiguous });
    }
    if weak {
        return Err(Degeneracy::WeakPose);
    }
    (estimate.rotation, estimate.rotation_sd) = (Some(best.pose.rotation), Some(rotation_sd));
    (estimate.translation, estimate.translation_sd) = (Some(best.pose.translation), Some(translation_sd));
    estimate.fundamental = Some(frame.in_pixels(&best.fundamental));
    estimate.focal = model.image().map(|_| best.focal * frame.scale);
    estimate.focal_sd = estimate.focal.map(|focal| focal * deviation(&variances, 5..6));
    Ok(())
}

/// The rotation that explains the inliers, if one does.
fn pure_rotation(
    cameras: &Cameras,
    verified: &VerifiedModel<Motion, 6>,
    rows: &[Match],
    data: &Columns<4>,
) -> Option<PureRotation> {
    let distances = &verified.plane.as_ref()?.distances;
    let on_plane: Vec<Match> =
        rows.iter().zip(distances).filter(|(_, d)| **d < OFF).map(|(row, _)| *row).collect();
    let turn = PureRotation::fit(cameras, &on_plane, data);
    let support = &verified.support;
    (support.mostly_within(&turn.distances, 2) && support.beyond(&turn.distances, EPIPOLE) < SIGNIFICANT)
        .then_some(turn)
}

fn distortion(estimate: &mut Estimate, frame: &Frame, options: &RobustOptions) -> Result<(), Degeneracy> {
    let lens = Lens { threshold: options.threshold / frame.scale, hold_division: false };
    let data = Columns::new(frame.rows.iter().copied());
    let verified =
        estimate.open(VerifiedModel::estimate(&lens, &frame.rows, &data, options), frame, lens.threshold)?;
    let best = verified.fit.model;
    let with = |change: f64| RadialFundamental { division: best.division + change, ..best };
    let (held, inliers) =
        (Lens { hold_division: true, ..lens }, Columns::new(thinned(&verified.inliers, PROBE_ROWS)));
    let refuted = |change: f64| verified.fit.profile(&held, &with(change), &inliers) > 3.0;
    let sd = deviation(&verified.fit.variances(&lens), 7..8);

    // An error in the distortion bends a plane, and would pass for parallax.
    let reach = (4.0 * sd).min(MAX_DIVISION - best.division.abs());
    let steps = (reach / lens.threshold).min(PLANE_DIVISIONS) as i32;
    let flat = |step: i32| {
        let model = with(reach * f64::from(step) / f64::from(steps));
        DominantPlane::among(&lens, &model, &verified.inliers, &frame.rows, options.seed)
            .is_some_and(|plane| plane.explains(&verified.support))
    };
    if verified.planar() || (1..=steps).any(|step| flat(step) || flat(-step)) {
        return Err(Degeneracy::Planar);
    }
    let bounded = best.division.abs() + 3.0 * MAX_DIVISION_SD < MAX_DIVISION;
    if !(sd <= MAX_DIVISION_SD
        && bounded
        && refuted(3.0 * MAX_DIVISION_SD)
        && refuted(-3.0 * MAX_DIVISION_SD))
    {
        return Err(Degeneracy::WeakDistortion);
    }
    if !verified.rivals.is_empty() {
        return Err(Degeneracy::Ambiguous);
    }
    estimate.fundamental = Some(frame.in_pixels(&best.fundamental));
    (estimate.division, estimate.division_sd) =
        (Some(best.division / frame.scale.powi(2)), Some(sd / frame.scale.powi(2)));
    Ok(())
}
