//! The estimator's entry point.

use nalgebra::Matrix3x4;

use super::map::{Map, PointMatch, Query, ViewMatch, place};
use super::solvers::Resection;
use super::verification::VerifiedCamera;
use super::{Flaw, Localization, few, wrong_camera};
use crate::ransac::Problem;
use crate::{Error, Result, RobustOptions};

/// A threshold in pixels that suits most maps. It is above that of two views, since a map has errors of its own.
pub const THRESHOLD: f64 = 4.0;
/// The most matches accepted.
const MAX_MATCHES: usize = 1_000_000;

/// Places a camera by matches to `points`, and to `views` whose 3×4 matrices are `cameras`. Either list may be
/// empty, and many matches may be false. The scale and sign of a matrix do not matter.
///
/// Matches that determine no answer are not an error: the result then has a `flaw`.
/// [`Localization::determined`] turns that into an error. With `best_effort` the first candidate is the answer
/// all the same, and the flaw stays set.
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
    let mut found = search(&Map::new(points, views, cameras, query)?, query, options, true);
    let with_other = |query: &Query, options: &RobustOptions| {
        Some(search(&Map::new(points, views, cameras, query).ok()?, query, options, false))
    };
    let pixels = points.iter().map(|one| one.pixel).chain(views.iter().map(|one| one.pixel));
    found.flaw = wrong_camera::diagnose(&found, query, pixels, options, &with_other).or(found.flaw);
    Ok(if found.flaw.is_some() && !options.best_effort { found.refused() } else { found })
}

/// The best effort for one query. A mirror image of the map is searched too if it `may_be_mirrored`.
fn search(map: &Map, query: &Query, options: &RobustOptions, may_be_mirrored: bool) -> Localization {
    let (known, centre_known) = match query {
        Query::Calibrated(pinhole) => (Some((pinhole.focal / map.scale).into()), true),
        Query::UnknownFocal(image) => (None, image.principal_point.is_some()),
    };
    let problem = Resection::new(known, options.threshold / map.scale, &map.rows);
    let [points, rays] = &map.rows;
    if 2 * points.len() + rays.len() <= problem.freedom() {
        return match &few::exact_solutions(&problem, &map.rows, options.seed)[..] {
            [] => Localization::nothing(Flaw::TooFewMatches, map),
            cameras => Localization::of(cameras, Some(Flaw::TooFewMatches), &problem, map),
        };
    }
    if points.is_empty() && rays.iter().all(|row| place(row) == place(&rays[0])) {
        return Localization::nothing(Flaw::NoScale, map);
    }
    if problem.solvers().is_empty() {
        return Localization::nothing(Flaw::TooFewMatches, map);
    }
    let given = VerifiedCamera::estimate(&problem, &map.rows, centre_known, options);
    if may_be_mirrored {
        let reflected = map.mirrored();
        let mirror = Resection::new(known, problem.threshold, &reflected.rows);
        // A camera with more inliers takes no more samples to find.
        let max_samples = given.as_ref().map_or(options.max_samples, |verified| verified.samples);
        let options = RobustOptions { max_samples, ..*options };
        let mirrored = VerifiedCamera::estimate(&mirror, &reflected.rows, centre_known, &options);
        if let Some(mirrored) = mirrored.filter(|mirrored| mirrored.overturns(given.as_ref())) {
            // Its cameras are in another world than the caller's, so they are no candidates.
            let Localization { point_inliers, view_inliers, rms, search_exhausted, .. } =
                Localization::verified(&mirrored, &mirror, &reflected);
            let flaw = Some(Flaw::Mirrored);
            return Localization {
                flaw,
                point_inliers,
                view_inliers,
                rms,
                search_exhausted,
                ..Localization::default()
            };
        }
    }
    given.map_or(Localization::nothing(Flaw::WeakPose, map), |given| {
        Localization::verified(&given, &problem, map)
    })
}
