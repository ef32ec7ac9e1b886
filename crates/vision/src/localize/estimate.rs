//! The estimator's entry point, and what it reports.

use nalgebra::Matrix3x4;

use super::Flaw;
use super::map::{Map, POINTS, PointMatch, Query, RAYS, ViewMatch, place};
use super::solvers::Resection;
use super::verification::VerifiedCamera;
use crate::ransac::Problem;
use crate::{Error, Result};
use crate::{Pose, RobustOptions};

/// A threshold in pixels that suits most maps. It is above that of two views, since a map has errors of its own.
pub const THRESHOLD: f64 = 4.0;
/// The most matches accepted.
const MAX_MATCHES: usize = 1_000_000;

/// What the matches establish. With a `flaw` there is no pose and no focal length.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Localization {
    /// Why there is no pose. `None` for a complete answer.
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
    /// The poses that fit equally well, best first, if that is why there is no answer.
    pub candidates: Vec<Pose>,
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

    /// The localisation if it is complete.
    ///
    /// # Errors
    /// `Undetermined`, with the flaw and its advice.
    pub fn determined(self) -> Result<Self> {
        match self.flaw {
            Some(flaw) => Err(Error::undetermined(flaw.to_string()).with_help(flaw.advice())),
            None => Ok(self),
        }
    }

    /// What a user should know beside the result.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<&'static str> {
        let misfit = "a general 3×4 matrix fits clearly more points: the calibration or the principal point is off, or \
                      the pixels are skewed or not square; the result is a compromise";
        let exhausted =
            "with this few inliers the search may have missed a better camera; allow it more samples";
        let exhausted = (self.search_exhausted && self.flaw.is_none()).then_some(exhausted);
        self.misfit.then_some(misfit).into_iter().chain(exhausted).collect()
    }

    fn of(verified: &VerifiedCamera, flaw: Option<Flaw>, map: &Map, query: &Query, threshold: f64) -> Self {
        let (camera, distances) = verified.outcome();
        let [point_inliers, view_inliers] = [POINTS, RAYS]
            .map(|kind| map.row_of[kind].iter().map(|&row| distances[kind][row] < 1.0).collect());
        let squares: Vec<f64> = distances.iter().flatten().filter(|&&d| d < 1.0).map(|d| d * d).collect();
        let (sound, [rotation, position, zoom]) = (flaw.is_none(), verified.deviations);
        let focal = (sound && matches!(query, Query::UnknownFocal(_))).then_some(camera.focal[0] * map.scale);
        let candidates =
            [&camera].into_iter().chain(&verified.rivals).filter(|_| flaw == Some(Flaw::Ambiguous));
        Self {
            flaw,
            pose: sound.then(|| map.in_world(&camera.pose)),
            rotation_sd: sound.then_some(rotation.to_degrees()),
            position_sd: sound.then_some(position * map.unit),
            focal,
            focal_sd: focal.map(|focal| focal * zoom),
            focal_vote: focal.and(verified.focal_vote).map(|vote| vote * map.scale),
            candidates: candidates.map(|camera| map.in_world(&camera.pose)).collect(),
            point_inliers,
            view_inliers,
            rms: (!squares.is_empty())
                .then(|| threshold * (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()),
            misfit: sound && verified.compromise.is_some(),
            search_exhausted: !verified.confident,
        }
    }
}

/// Places a camera by matches to `points`, and to `views` whose 3×4 matrices are `cameras`. Either list may be
/// empty, and many matches may be false. The scale and sign of a matrix do not matter.
///
/// Matches that determine no answer are not an error: the result then has a `flaw`.
/// [`Localization::determined`] turns that into an error.
///
/// # Errors
/// `Input` for values that are not finite, pixels past ±10⁹, positions past ±10¹⁵, a view without a camera or
/// with one that has no centre, and a query or options that make no sense. `Limit` for over a million matches.
pub fn localize(
    points: &[PointMatch],
    views: &[ViewMatch],
    cameras: &[Matrix3x4<f64>],
    query: &Query,
    options: &RobustOptions,
) -> Result<Localization> {
    options.check()?;
    let count = points.len() + views.len();
    if count > MAX_MATCHES {
        return Err(Error::limit(format!("{count} matches are more than the limit of {MAX_MATCHES}")));
    }
    let map = Map::new(points, views, cameras, query)?;
    let (known, centre_known) = match query {
        Query::Calibrated(pinhole) => (Some((pinhole.focal / map.scale).into()), true),
        Query::UnknownFocal(image) => (None, image.principal_point.is_some()),
    };
    let nothing = |flaw: Flaw| Localization {
        flaw: Some(flaw),
        point_inliers: vec![false; points.len()],
        view_inliers: vec![false; views.len()],
        ..Localization::default()
    };
    let reflected = map.mirrored();
    let [problem, mirror] =
        [&map.rows, &reflected].map(|rows| Resection::new(known, options.threshold / map.scale, rows));
    let [to_points, rays] = &map.rows;
    if 2 * to_points.len() + rays.len() <= problem.freedom() {
        return Ok(nothing(Flaw::TooFewMatches));
    }
    if to_points.is_empty() && rays.iter().all(|row| place(row) == place(&rays[0])) {
        return Ok(nothing(Flaw::NoScale));
    }
    if problem.solvers().is_empty() {
        return Ok(nothing(Flaw::TooFewMatches));
    }
    let given = VerifiedCamera::estimate(&problem, &map.rows, centre_known, options);
    // A camera with more inliers takes no more samples to find.
    let max_samples = given.as_ref().map_or(options.max_samples, |verified| verified.samples);
    let mirrored = VerifiedCamera::estimate(
        &mirror,
        &reflected,
        centre_known,
        &RobustOptions { max_samples, ..*options },
    );
    Ok(match (mirrored.filter(|mirrored| mirrored.overturns(given.as_ref())), given) {
        (Some(mirrored), _) => {
            Localization::of(&mirrored, Some(Flaw::Mirrored), &map, query, options.threshold)
        }
        (None, Some(given)) => Localization::of(&given, given.flaw, &map, query, options.threshold),
        (None, None) => nothing(Flaw::WeakPose),
    })
}
