//! The estimator's entry point, and its verdict on each model.

use nalgebra::{SVector, Vector2};

use super::a_contrario::OFF;
use super::fit::{Family, thinned};
use super::frame::Frame;
use super::motion::{Cameras, Motion};
use super::plane::{DominantPlane, EPIPOLE, all_collinear};
use super::radial::{Lens, MAX_DIVISION};
use super::rotation::PureRotation;
use super::verification::VerifiedModel;
use super::{Degeneracy, Estimate, Model, focal, wrong_camera};
use crate::columns::Columns;
use crate::matches::{Match, paired};
use crate::minimal::RadialFundamental;
use crate::ransac::Problem;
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

/// Estimates the geometry of two views from matches in pixels: `first[i]` and `second[i]` may show one point.
///
/// Matches that determine no answer are not an error: the estimate then has a `degeneracy`, and holds whatever
/// was established. [`Estimate::determined`] turns that into an error. With `best_effort` the first candidate is the
/// answer all the same, and the degeneracy stays set.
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
    let matches = paired(first, second)?;
    let found = search(&matches, model, options);
    if matches!(found.degeneracy, Some(Degeneracy::TooFewMatches { .. } | Degeneracy::Collinear)) {
        return Ok(found);
    }
    let with_other = |model: &Model, options: &RobustOptions| search(&matches, model, options);
    Ok(match wrong_camera::diagnose(&found, model, [first, second], options, &with_other) {
        Some(reason) => found.discredited(reason, options.best_effort),
        None => found,
    })
}

/// The estimate under cameras that are taken on trust.
fn search(matches: &[Match], model: &Model, options: &RobustOptions) -> Estimate {
    let frame = Frame::new(matches, model, options.threshold);
    let (distinct, needed) = (frame.distinct.len(), model.minimal_matches() + 1);
    let mut estimate = Estimate {
        inliers: vec![false; matches.len()],
        repeated: matches.len() - distinct,
        nearly_repeated: distinct - frame.rows.len(),
        ..Estimate::default()
    };
    let threshold = options.threshold / frame.scale;
    let known = model.pinholes().map(|pinhole| pinhole.map(|pinhole| (pinhole.focal / frame.scale).into()));
    let cameras = Cameras { known, threshold, hold_focal: false };
    let outcome = match model {
        _ if frame.rows.len() < needed => {
            if frame.rows.len() == cameras.freedom() && !matches!(model, Model::Radial(_)) {
                exact_solutions(&mut estimate, &frame, &cameras, options);
            }
            let is_short = distinct < needed;
            Err(if is_short {
                Degeneracy::TooFewMatches { distinct, needed }
            } else {
                Degeneracy::TooFewInliers
            })
        }
        Model::Radial(_) => distortion(&mut estimate, &frame, options),
        _ => motion(&mut estimate, &frame, &cameras, model, options),
    };
    estimate.degeneracy = outcome.err().map(|reason| match reason {
        Degeneracy::TooFewInliers if all_collinear(&frame.distinct, threshold) => Degeneracy::Collinear,
        _ => reason,
    });
    estimate
}

/// The motions of a minimal set of matches, which all fit it.
fn exact_solutions(estimate: &mut Estimate, frame: &Frame, cameras: &Cameras, options: &RobustOptions) {
    let mut motions = Vec::new();
    cameras.solve(0, &frame.rows, &mut motions);
    if let Some(first) = motions.first() {
        estimate.mark_inliers(frame, &cameras.distances(first, &frame.columns()), cameras.threshold);
    }
    let ranked: Vec<_> = motions.into_iter().map(|motion| (frame.rows.len() as f64, motion)).collect();
    estimate.list(&ranked, options.best_effort, cameras, frame);
}

/// The best model of a family, with its inliers marked. `data` holds the frame's rows.
fn verified<F: Family<N>, const N: usize>(
    estimate: &mut Estimate,
    family: &F,
    frame: &Frame,
    data: &Columns<4>,
    options: &RobustOptions,
) -> Result<VerifiedModel<F::Model, N>, Degeneracy> {
    let verified =
        VerifiedModel::estimate(family, &frame.rows, data, options).ok_or(Degeneracy::TooFewInliers)?;
    estimate.mark_inliers(
        frame,
        &family.distances(&verified.fit.model, &frame.columns()),
        family.threshold(),
    );
    estimate.search_exhausted = !verified.confident;
    Ok(verified)
}

/// The root of the summed variances of some parameters; infinite if those are not known.
fn deviation<const N: usize>(variances: &SVector<f64, N>, parameters: std::ops::Range<usize>) -> f64 {
    let sd = parameters.map(|k| variances[k]).sum::<f64>().sqrt();
    if sd.is_nan() { f64::INFINITY } else { sd }
}

fn motion(
    estimate: &mut Estimate,
    frame: &Frame,
    cameras: &Cameras,
    model: &Model,
    options: &RobustOptions,
) -> Result<(), Degeneracy> {
    let data = Columns::new(frame.rows.iter().copied());
    let verified = verified(estimate, cameras, frame, &data, options)?;
    let (best, mut ranked) = (verified.fit.model, verified.ranked());
    let outcome = if let Some(reason) = verified.fatal {
        Err(reason)
    } else if let Some(turn) = pure_rotation(cameras, &verified, &frame.rows, &data) {
        estimate.mark_inliers(frame, &turn.distances(cameras, &frame.columns()), cameras.threshold);
        let (rotation_sd, focal_sd) =
            (deviation(&turn.variances, 0..3).to_degrees(), deviation(&turn.variances, 3..4));
        if rotation_sd <= MAX_ANGLE_SD && focal_sd <= MAX_FOCAL_SD {
            (estimate.rotation, estimate.rotation_sd) = (Some(turn.rotation), Some(rotation_sd));
        }
        // The direction is a guess, and so is any other.
        ranked =
            vec![(ranked[0].0, cameras.motion(Pose { rotation: turn.rotation, ..best.pose }, turn.focal))];
        Err(Degeneracy::PureRotation)
    } else {
        estimate.misfit = wrong_camera::misfits(
            &best,
            &verified.fit.distances,
            &frame.rows,
            cameras.threshold,
            options.seed,
        );
        judge_motion(estimate, frame, cameras, model, &verified)
    };
    estimate.list(&ranked, outcome.is_ok() || options.best_effort, cameras, frame);
    outcome
}

/// Whether the best motion is the only one, and precise enough. If so, sets its deviations.
fn judge_motion(
    estimate: &mut Estimate,
    frame: &Frame,
    cameras: &Cameras,
    model: &Model,
    verified: &VerifiedModel<Motion, 6>,
) -> Result<(), Degeneracy> {
    let (best, planar) = (verified.fit.model, verified.planar());
    let mut variances = verified.fit.variances(cameras);
    if let Some(image) = model.image() {
        if planar {
            return Err(Degeneracy::Planar);
        }
        let probe = thinned(&verified.inliers, PROBE_ROWS);
        let inliers = Columns::new(probe.iter().copied());
        variances[5] =
            deviation(&variances, 5..6).max(focal::profiled(cameras, &verified.fit, &inliers)).powi(2);
        variances += focal::systematic(cameras, &best, &probe, image.principal_point.is_some());
        if deviation(&variances, 5..6) > MAX_FOCAL_SD || !verified.rivals.is_empty() {
            estimate.fundamental = Some(frame.in_pixels(&best.fundamental));
            return Err(focal::critical_motion(cameras, &best, &inliers));
        }
    }
    let [rotation_sd, translation_sd] = [0..3, 3..5].map(|angles| deviation(&variances, angles).to_degrees());
    let weak = rotation_sd.max(translation_sd) > MAX_ANGLE_SD;
    if !verified.rivals.is_empty() && (planar || !weak) {
        return Err(if planar { Degeneracy::PlanarTwoPoses } else { Degeneracy::Ambiguous });
    }
    if weak {
        return Err(Degeneracy::WeakPose);
    }
    (estimate.rotation_sd, estimate.translation_sd) = (Some(rotation_sd), Some(translation_sd));
    estimate.focal_sd = model.image().map(|_| best.focal * frame.scale * deviation(&variances, 5..6));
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
    let (support, distances) = (&verified.support, turn.distances(cameras, data));
    (support.mostly_within(&distances, 2) && support.beyond(&distances, EPIPOLE) < SIGNIFICANT)
        .then_some(turn)
}

fn distortion(estimate: &mut Estimate, frame: &Frame, options: &RobustOptions) -> Result<(), Degeneracy> {
    let lens = Lens { threshold: options.threshold / frame.scale, hold_division: false };
    let data = Columns::new(frame.rows.iter().copied());
    let verified = verified(estimate, &lens, frame, &data, options)?;
    let outcome = verified.fatal.map_or_else(|| judge_distortion(frame, lens, &verified, options.seed), Err);
    if outcome.is_ok() || options.best_effort {
        estimate.fundamental = Some(frame.in_pixels(&verified.fit.model.fundamental));
        estimate.division = Some(verified.fit.model.division / frame.scale.powi(2));
    }
    estimate.division_sd = Some(outcome? / frame.scale.powi(2));
    Ok(())
}

/// The deviation of the best distortion, if it is the only one and precise enough.
fn judge_distortion(
    frame: &Frame,
    lens: Lens,
    verified: &VerifiedModel<RadialFundamental, 8>,
    seed: u64,
) -> Result<f64, Degeneracy> {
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
        DominantPlane::among(&lens, &model, &verified.inliers, &frame.rows, seed)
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
    Ok(sd)
}
