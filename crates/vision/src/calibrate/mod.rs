//! Self-calibration: a camera from three or more views of any flat surface, with no known pattern.
//!
//! The views are chained by robust homographies and freed of lens distortion. Triplets of them propose focal
//! lengths (Heikkilä, Using Sparse Elimination for Solving Minimal Problems in Computer Vision, 2017), the
//! proposal that fits all views best starts a bundle adjustment, and the answer is given only if no other
//! focal length fits nearly as well.
//!
//! ```
//! use eliminant::vision::calibrate::{Options, from_homographies};
//! use eliminant::vision::nalgebra::{Matrix3, Rotation3, Vector3};
//!
//! // Three more views of the plane z = 1, each turned about the point that the first looks at.
//! let k = Matrix3::new(800.0, 0.0, 319.5, 0.0, 800.0, 239.5, 0.0, 0.0, 1.0);
//! let homographies = [[0.4, 0.1, 0.0], [-0.1, 0.5, 0.2], [-0.3, -0.3, 0.1]].map(|axis| {
//!     let (r, n) = (Rotation3::new(Vector3::from(axis)).into_inner(), Vector3::z());
//!     k * (r + (n - r * n) * n.transpose()) * k.try_inverse().unwrap()
//! });
//! let found = from_homographies(&homographies, &Options::new(640, 480))?;
//! assert!((found.camera.focal - 800.0).abs() < 1e-6);
//! # Ok::<(), eliminant::vision::calibrate::Failure>(())
//! ```

mod bundle_adjustment;
mod circular;
mod correlation;
mod critical;
mod dense;
mod describe;
mod frame;
mod given;
mod locate;
mod metric;
mod observations;
mod options;
mod outcome;
mod plane;
mod register;
mod scene;
mod schur;
mod start;
mod upgrade;
mod votes;
mod warnings;

use nalgebra::Matrix3;
pub use options::{Distortion, Options, ReferenceFocal, Solver};
pub use outcome::{Calibration, Camera, Exclusion, Failure, Model, Parameter, View};
#[doc(hidden)]
pub use warnings::warnings;

use self::frame::Frame;
use self::observations::{Numbers, ObservationIndex};
use super::Observation;
use crate::Error;

/// Calibrates from tracks, which may be incomplete and hold mismatches and points off the plane. Views and
/// points may have any numbers, and the order of the observations does not matter.
///
/// # Errors
/// `Input` for bad options, a non-finite pixel or a repeated observation. `Limit` past 10,000 views or
/// 20,000,000 observations. `Undetermined`, with advice, if the views do not fix the focal length to a
/// standard deviation of 10%.
pub fn from_tracks(observations: &[Observation], options: &Options) -> Result<Calibration, Failure> {
    from_tracks_with_progress(observations, options, &|_| {})
}

/// As [`from_tracks`], telling `progress` of each stage as it starts.
pub fn from_tracks_with_progress(
    observations: &[Observation],
    options: &Options,
    progress: &dyn Fn(&str),
) -> Result<Calibration, Failure> {
    options.check()?;
    let (data, numbers) = ObservationIndex::checked(observations, &Frame::new(options))?;
    let mut job = Job::new(options, data.views(), progress);
    job.reference = match options.reference_view {
        Some(number) => Some(
            numbers
                .views
                .binary_search(&number)
                .map_err(|_| Error::input(format!("the reference view, {number}, has no observations")))?,
        ),
        None => (job.has_two_lenses() && data.views() > 0).then_some(0),
    };
    job.exclusions = data.exclusions(job.reference);
    let counts: Vec<usize> = (0..data.views()).map(|view| data.of_view(view).len()).collect();
    let usable = job.exclusions.iter().filter(|exclusion| exclusion.is_none()).count();
    let plane = match usable {
        0..3 => Err(critical::too_few_views(usable)),
        _ => {
            let sample = data.sample(&job.exclusions, options.seed);
            plane::find(&mut job, &sample)
        }
    };
    let plane =
        plane.map_err(|error| Failure { error, views: describe::views(&job, &numbers, &counts, None) })?;
    let solution = metric::solve(&mut job, plane.clone(), Some(&data)).map_err(|error| Failure {
        error,
        views: describe::views(&job, &numbers, &counts, Some((&plane.scene, &plane.inliers))),
    })?;
    let key = |seen: &Observation| (seen.point, seen.view);
    let is_used = |seen| solution.inliers.binary_search_by_key(&key(&numbers.renumber(seen)), key).is_ok();
    let inliers = observations.iter().map(is_used).collect();
    Ok(Calibration { inliers, ..describe::calibration(&job, &numbers, &counts, &solution) })
}

/// Calibrates from homographies, each of which maps pixels of view 0 to those of another view. Their scales
/// and signs do not matter. The first is that of view 1.
///
/// # Errors
/// `Input` for bad options, which include asking for distortion, and for a matrix that is singular or not
/// finite. `Limit` and `Undetermined` as for [`from_tracks`].
pub fn from_homographies(homographies: &[Matrix3<f64>], options: &Options) -> Result<Calibration, Failure> {
    options.check()?;
    given::check(homographies)?;
    if matches!(options.distortion, Distortion::K1 | Distortion::K1K2) {
        let error = Error::input("homographies show no lens distortion");
        return Err(error.with_help("calibrate from tracks to estimate it").into());
    }
    if options.reference_view.is_some_and(|view| view != 0) {
        return Err(Error::input("the reference view of homographies is view 0").into());
    }
    let options = Options { distortion: Distortion::None, ..options.clone() };
    let mut job = Job::new(&options, homographies.len() + 1, &|_| {});
    let plane = given::plane(&mut job, homographies)?;
    let mut counts = vec![0; homographies.len() + 1];
    plane.inliers.iter().for_each(|seen| counts[seen.view] += 1);
    let numbers =
        Numbers { views: (0..counts.len()).collect(), points: (0..plane.scene.points.len()).collect() };
    let solution = critical::check_view_count(&plane.scene, &job.exclusions)
        .and_then(|()| metric::solve(&mut job, plane, None))
        .map_err(|error| Failure { error, views: describe::views(&job, &numbers, &counts, None) })?;
    Ok(describe::calibration(&job, &numbers, &counts, &solution))
}

/// What the stages of one calibration share.
struct Job<'a> {
    options: &'a Options,
    frame: Frame,
    progress: &'a dyn Fn(&str),
    /// The reference view, if it is not ours to choose.
    reference: Option<usize>,
    exclusions: Vec<Option<Exclusion>>,
    votes: Vec<f64>,
}

impl<'a> Job<'a> {
    fn new(options: &'a Options, views: usize, progress: &'a dyn Fn(&str)) -> Self {
        let (frame, exclusions) = (Frame::new(options), vec![None; views]);
        Self { options, frame, progress, reference: None, exclusions, votes: Vec::new() }
    }

    fn has_two_lenses(&self) -> bool {
        self.options.reference_focal != ReferenceFocal::Same
    }

    fn known_focal(&self) -> Option<f64> {
        match self.options.reference_focal {
            ReferenceFocal::Known(pixels) => Some(pixels / self.frame.scale),
            _ => None,
        }
    }
}
