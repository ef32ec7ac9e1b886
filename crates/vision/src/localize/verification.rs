//! From matches to the best camera, and what speaks against it.

use nalgebra::SVector;

use super::a_contrario::{BackgroundModel, Inlier, inliers_of};
use super::camera::Camera;
use super::fit::{FEW, Fit};
use super::map::{POINTS, RAYS, Row, place};
use super::solvers::Resection;
use super::{Flaw, few, misfit, repeats, rivals};
use crate::RobustOptions;
use crate::columns::Columns;
use crate::least_squares::Termination;
use crate::random::seeded;
use crate::ransac::Problem;

/// A rotation with a larger standard deviation, in radians, is not reported; nor is a position with one above
/// this share of its range. It is 2.5°.
const MAX_POSE_SD: f64 = 0.0436;
/// Nor is a focal length with a larger relative one. The distance to the scene, and so the position, may err as much.
const MAX_FOCAL_SD: f64 = 0.1;
/// A rival loses if its loss is higher by this many variances of the noise, which fitting alone could not give…
const FITTING_GAIN: f64 = 12.0;
/// …and by this many standard deviations of what false inliers and a flawed model give.
const MARGIN: f64 = 3.0;
/// Matches that were set aside as repeats may move the camera by this many standard deviations.
const SHARPENING: f64 = 2.0;

/// The best camera and its examination.
pub(super) struct VerifiedCamera<'a> {
    problem: &'a Resection<'a>,
    data: [Columns<10>; 2],
    fit: Fit,
    background: BackgroundModel,
    pub(super) flaw: Option<Flaw>,
    /// Of the rotation in radians, of the position, and of the logarithm of the focal length.
    pub(super) deviations: [f64; 3],
    /// Other cameras that the matches do not refute.
    pub(super) rivals: Vec<Camera>,
    /// The camera to report.
    pub(super) camera: Camera,
    /// Whether that is a compromise, because the model does not suit the points.
    pub(super) misfit: bool,
    pub(super) focal_vote: Option<f64>,
    pub(super) samples: usize,
    /// Whether the search reached its confidence.
    pub(super) confident: bool,
}

impl<'a> VerifiedCamera<'a> {
    /// `None` if no sample gives a camera.
    pub(super) fn estimate(
        problem: &'a Resection<'a>,
        all: &[Vec<Row>; 2],
        centre_known: bool,
        options: &RobustOptions,
    ) -> Option<Self> {
        let (found, thinned) = repeats::search(problem, all, options)?;
        let rows = thinned.as_ref().unwrap_or(all);
        let (rng, data) =
            (&mut seeded(!options.seed), rows.each_ref().map(|rows| Columns::new(rows.iter().copied())));
        let (mut fit, mut others) = (Fit::new(problem, &found.model, &data), Vec::new());
        let mut challenge = |best: &mut Fit, start: Camera| {
            let mut other = Fit::new(problem, &problem.refine(&start, &data), &data);
            if other.support() > best.support() {
                std::mem::swap(best, &mut other);
            }
            others.push(other.camera);
        };
        // Many points leave no doubt of the distance or of the focal length. Rays do.
        let (sparse, zooms) = (|fit: &Fit| fit.inliers[POINTS].len() <= FEW, problem.freedom() == 7);
        if sparse(&fit) && zooms && !rows[RAYS].is_empty() {
            let starts = rivals::assuming_focals(problem.threshold, rows, &data, options.seed);
            starts.into_iter().for_each(|start| challenge(&mut fit, start));
        }
        if sparse(&fit)
            && let Some(start) = rivals::along_baseline(problem, &fit, rows, rng)
        {
            challenge(&mut fit, start);
        }
        if few::are_few(fit.inliers.each_ref().map(Vec::len)) {
            // A threshold cuts short the way to a minimum that only all of so few matches lead to.
            let some = if few::are_few(rows.each_ref().map(Vec::len)) { rows } else { &fit.inliers };
            few::minima(problem, some, rng).into_iter().for_each(|start| challenge(&mut fit, start));
        }
        let (starts, focal_vote) = rivals::resampled(problem, &fit, rng);
        starts.into_iter().for_each(|start| challenge(&mut fit, start));

        let mut zoomed = Vec::new();
        if sparse(&fit) && zooms {
            if let Some(start) = rivals::along_focals(problem, &fit, rows, rng).0 {
                challenge(&mut fit, start);
            }
            zoomed = rivals::along_focals(problem, &fit, rows, rng).1;
        }

        let variances = fit.variances(problem, centre_known);
        let mut verified = Self {
            problem,
            data,
            background: BackgroundModel::new(problem, &fit, rows, rng),
            camera: fit.camera,
            fit,
            flaw: None,
            deviations: [0..3, 3..6, 6..7]
                .map(|parameters| parameters.map(|k| variances[k]).sum::<f64>().sqrt()),
            rivals: Vec::new(),
            misfit: false,
            focal_vote,
            samples: found.samples,
            confident: found.confident,
        };
        for camera in others {
            let distinct = verified
                .rivals
                .iter()
                .chain([&verified.camera])
                .all(|known| verified.fit.apart(known, &camera));
            if distinct && !verified.beats(&verified, &camera, 0) {
                verified.rivals.push(camera);
            }
        }
        verified.flaw = verified.examine(&zoomed).err();
        if verified.flaw.is_none()
            && let Some(camera) = misfit::compromise(problem, &verified.fit, &rows[POINTS])
        {
            // Neither camera is right, and their difference shows by how much.
            let differences = camera.differences(&verified.fit.camera);
            verified.deviations = std::array::from_fn(|k| verified.deviations[k].hypot(differences[k]));
            (verified.camera, verified.misfit) = (camera, true);
        } else if thinned.is_some() && verified.flaw.is_none() {
            verified.sharpen(all);
        }
        Some(verified)
    }

    /// Fits the camera to the repeats as well. They may have errors of their own, as dense matches do.
    fn sharpen(&mut self, all: &[Vec<Row>; 2]) {
        let data = all.each_ref().map(|rows| Columns::new(rows.iter().copied()));
        let camera = self.problem.descend(&self.camera, &data, self.fit.losses, Termination::FINE).0;
        if camera
            .differences(&self.camera)
            .iter()
            .zip(self.deviations)
            .all(|(&moved, sd)| moved <= SHARPENING * sd)
        {
            self.camera = camera;
        }
    }

    /// Tests the fit against chance, its rivals, and cameras `zoomed` to other focal lengths.
    fn examine(&self, zoomed: &[Camera]) -> Result<(), Flaw> {
        let (problem, fit) = (self.problem, &self.fit);
        let inliers = inliers_of(fit);
        if !self.background.excludes(&inliers, problem.freedom()) {
            return Err(Flaw::TooFewInliers);
        }
        let position = fit.range * if problem.freedom() == 7 { MAX_FOCAL_SD } else { MAX_POSE_SD };
        let limits = [MAX_POSE_SD, position, MAX_FOCAL_SD];
        let weak = self.deviations.iter().zip(limits).any(|(&deviation, limit)| deviation > limit);
        let rest =
            self.background.without_critical_inliers(problem, fit, &SVector::from_fn(|k, _| limits[k / 3]));
        if weak || rest.is_some() {
            let rest = rest.unwrap_or(inliers);
            let from_one_place = |w: &Inlier| w.kind == RAYS && place(&w.row) == place(&rest[0].row);
            return Err(match () {
                () if rest.len() > problem.freedom() && rest.iter().all(from_one_place) => Flaw::NoScale,
                () if self.deviations[2] > MAX_FOCAL_SD => Flaw::WeakFocal,
                () => Flaw::WeakPose,
            });
        }
        // Without points to vouch for it, a gain on the rays may come from flaws of the model.
        let unvouched = if fit.inliers[POINTS].len() < 2 { inliers.len() } else { 0 };
        if zoomed.iter().any(|camera| !self.beats(self, camera, unvouched)) {
            return Err(Flaw::WeakFocal);
        }
        if self.rivals.is_empty() { Ok(()) } else { Err(Flaw::Ambiguous) }
    }

    /// Whether a rival, on the data of `owner`, fits clearly worse, when the two may share the noise of
    /// `matches` differently. A point is two equations, so to lose one costs double.
    fn beats(&self, owner: &VerifiedCamera, rival: &Camera, matches: usize) -> bool {
        let outlier = self.fit.outlier_cost();
        let distances = owner.problem.distances(rival, &owner.data);
        let odds = |distances| few::ln_odds(distances, self.background.each, self.problem.freedom());
        let counts = self.fit.inliers.each_ref().map(Vec::len);
        if few::are_few(counts) {
            return 2.0 * (odds(&self.fit.distances) - odds(&distances)) > FITTING_GAIN;
        }
        let points = distances[POINTS].iter().filter(|&&d| d < 1.0).count();
        let cost = owner.problem.quadratic(rival, &owner.data, self.fit.losses).cost
            + outlier * (self.fit.inliers[POINTS].len() as f64 - points as f64);
        // Each camera has its own false inliers, and one of those saves about half the cost of an outlier.
        let scatter = self.background.false_inliers() * outlier * outlier / 2.0
            + 4.0 * matches as f64 * self.fit.variance.powi(2);
        cost - self.fit.quadratic.cost > FITTING_GAIN * self.fit.variance + MARGIN * scatter.sqrt()
    }

    /// Whether this camera, on a mirror image of the map, shows that the map as `given` is mirrored. A plane is
    /// its own mirror image, so a tie goes to the map as given.
    pub(super) fn overturns(&self, given: Option<&VerifiedCamera>) -> bool {
        let better = |given: &VerifiedCamera| {
            let doubted = self.flaw.is_none() && given.flaw.is_some_and(|flaw| flaw != Flaw::Ambiguous);
            self.beats(
                given,
                &given.fit.camera,
                if doubted { 0 } else { self.fit.inliers.iter().map(Vec::len).sum() },
            )
        };
        // A doubtful camera on a few matches is too little to say that they are not all false.
        let is_slight = self.flaw.is_some()
            && few::are_few(self.fit.inliers.each_ref().map(Vec::len))
            && given.is_none_or(|given| given.flaw == Some(Flaw::TooFewInliers));
        !is_slight
            && !matches!(self.flaw, Some(Flaw::TooFewInliers | Flaw::NoScale))
            && given.is_none_or(better)
    }
}
