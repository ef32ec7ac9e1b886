//! Chaining views into one projective picture of the plane.
//!
//! Each view is matched against the points placed so far, not against another view, so no view need see
//! everything and all follow the same plane. A homography counts only if chance cannot explain its support
//! (Moisan and Stival, A Probabilistic Criterion to Detect Rigid Point Matches, 2004).

use nalgebra::{Matrix2, Vector2};

use super::Exclusion;
use super::locate::Locator;
use super::observations::ObservationIndex;
use super::scene::{Motion, Scene};
use crate::interrupt::checkpoint;
use crate::statistics::{SAME_FEATURE, SIGNIFICANT, evidence, independent};
use crate::{RobustOptions, homography};

/// The points that determine a homography.
const MINIMAL: usize = 4;
/// Enough samples to find a plane that holds one match in nine.
const MAX_SAMPLES: usize = 50_000;
/// Points that two views agree on are matched alone if there are this many, and they are this share of all.
const ENOUGH_CONFIRMED: (usize, f64) = (30, 0.25);
/// After this many views in a row have failed, the rest, which share fewer points, are not tried.
const MAX_FAILURES: usize = 50;
/// A point is placed afresh with each new view until this many agree on it.
const SETTLED: usize = 4;
/// Points that stray from a line by less than this share of their length do not span the plane.
const LEAST_WIDTH: f64 = 0.01;
/// A view is matched again if fewer than this share of its matches fit.
const DOUBTFUL: f64 = 0.6;

/// Adds views to a projective scene.
pub(super) struct Registration<'a> {
    data: &'a ObservationIndex,
    threshold: f64,
    seed: u64,
    locator: Locator,
    /// For each point, how many views agree on it, and one of them.
    support: Vec<usize>,
    first_view: Vec<usize>,
    /// For each view, how many of its points are placed.
    shared: Vec<usize>,
}

impl<'a> Registration<'a> {
    pub fn new(scene: &mut Scene, data: &'a ObservationIndex, threshold: f64, seed: u64) -> Self {
        let (views, points) = (scene.motions.len(), scene.points.len());
        let locator = Locator::new(scene, 0.0, threshold);
        let (support, first_view, shared) = (vec![0; points], vec![0; points], vec![0; views]);
        let mut registration = Self { data, threshold, seed, locator, support, first_view, shared };
        for track in data.all.chunk_by(|a, b| a.point == b.point) {
            registration.place(scene, track[0].point);
        }
        registration
    }

    /// Tries every view that is missing or fits badly, and notes why one fails. True if the scene changed.
    pub fn extend(&mut self, scene: &mut Scene, exclusions: &mut [Option<Exclusion>]) -> bool {
        let is_open = |view: usize| {
            view != scene.reference
                && !matches!(exclusions[view], Some(Exclusion::Duplicate | Exclusion::Surplus))
        };
        let mut waiting: Vec<usize> = (0..scene.motions.len()).filter(|&view| is_open(view)).collect();
        let (mut changed, mut failures) = (false, 0);
        while let Some(next) = (0..waiting.len()).rev().max_by_key(|&at| self.shared[waiting[at]]) {
            checkpoint();
            let view = waiting.remove(next);
            let fitting = self.fitting(scene, view);
            if scene.motions[view].is_some() && fitting as f64 >= DOUBTFUL * self.shared[view] as f64 {
                continue;
            }
            let outcome =
                if failures < MAX_FAILURES { self.attempt(scene, view) } else { Err(Exclusion::NoPlane) };
            match outcome {
                Ok((motion, inliers)) if 10 * inliers > 11 * fitting => {
                    scene.motions[view] = Some(motion);
                    self.locator.projectors[view] = scene.projector(view);
                    for seen in self.data.of_view(view) {
                        if self.support[seen.point] < SETTLED {
                            self.place(scene, seen.point);
                        }
                    }
                    (exclusions[view], changed, failures) = (None, true, 0);
                }
                Err(exclusion) if scene.motions[view].is_none() => {
                    exclusions[view] = Some(exclusion);
                    failures += usize::from(exclusion == Exclusion::NoPlane);
                }
                _ => {}
            }
        }
        changed
    }

    fn place(&mut self, scene: &mut Scene, point: usize) {
        let (track, place) = (self.data.of_point(point), &mut scene.points[point]);
        let support = |place: &Option<_>| place.map_or(0, |place| self.locator.support(&place, track));
        if support(place) < SETTLED {
            *place = self.locator.locate(*place, track);
        }
        let Some(found) = place else { return };
        let sees = |seen: &&_| self.locator.support(found, std::slice::from_ref(*seen)) == 1;
        let Some(first_view) = track.iter().find(sees) else { return };
        if self.support[point] == 0 {
            track.iter().for_each(|seen| self.shared[seen.view] += 1);
        }
        (self.support[point], self.first_view[point]) = (support(place), first_view.view);
    }

    /// How many observations of a view fit its present homography.
    fn fitting(&self, scene: &Scene, view: usize) -> usize {
        let fits = |seen: &&_| {
            let seen: &crate::Observation = seen;
            scene.points[seen.point]
                .is_some_and(|p| self.locator.support(&p, std::slice::from_ref(seen)) == 1)
        };
        self.data.of_view(view).filter(fits).count()
    }

    /// A view's homography and the number of its inliers.
    fn attempt(&self, scene: &Scene, view: usize) -> Result<(Motion, usize), Exclusion> {
        let confirmed = self.data.of_view(view).filter(|seen| self.support[seen.point] >= 2).count();
        let (count, share) = ENOUGH_CONFIRMED;
        let are_enough = confirmed >= count && confirmed as f64 >= share * self.shared[view] as f64;
        if are_enough && let Ok(found) = self.estimate(scene, view, 2) {
            return Ok(found);
        }
        self.estimate(scene, view, 1)
    }

    /// The same, from the points that at least `support` views agree on.
    fn estimate(&self, scene: &Scene, view: usize, support: usize) -> Result<(Motion, usize), Exclusion> {
        let matches = || self.data.of_view(view).filter(|seen| self.support[seen.point] >= support);
        // The points are drawn in the view that saw most of them, where they have a fair scale.
        let mut first_views: Vec<usize> = matches().map(|seen| self.first_view[seen.point]).collect();
        first_views.sort_unstable();
        let commonest = first_views.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
        let anchor = commonest.and_then(|run| self.locator.projectors[run[0]]).ok_or(Exclusion::FewPoints)?;
        let lens = scene.lens(view);
        let (first, second): (Vec<_>, Vec<_>) = matches()
            .filter_map(|seen| {
                let from = anchor.direction(&scene.points[seen.point]?);
                let image = Some(from.xy() / from.z).filter(|image| from.z > 0.0 && image.amax() < 1e3)?;
                Some((image, lens.direction(&seen.pixel)?.xy()))
            })
            .unzip();
        // Four points fit any homography, true or not: they will do only where no view has more.
        if first.len() < MINIMAL + usize::from(self.data.most_in_a_view() > MINIMAL + 1) {
            return Err(Exclusion::FewPoints);
        }
        if !spans_plane(&first) || !spans_plane(&second) {
            return Err(Exclusion::Collinear);
        }
        let mut options = RobustOptions::default().with_threshold(self.threshold);
        (options.seed, options.min_samples, options.max_samples) = (self.seed ^ view as u64, 16, MAX_SAMPLES);
        let found = homography::estimate(&first, &second, &options).map_err(|_| Exclusion::NoPlane)?;
        let (inliers, outliers): (Vec<usize>, _) = (0..first.len()).partition(|&index| found.inliers[index]);
        let matches: Vec<_> =
            inliers.iter().map(|&i| [first[i].x, first[i].y, second[i].x, second[i].y]).collect();
        let counted = inliers.iter().zip(independent(&matches, SAME_FEATURE * self.threshold));
        let fitting: Vec<_> =
            counted.filter_map(|(&index, counts)| counts.then_some(second[index])).collect();
        let images: Vec<_> =
            outliers.iter().map(|&index| second[index]).chain(fitting.iter().copied()).collect();
        // A Sampson distance shares the error between the two views.
        if !is_significant(fitting.len(), &images, std::f64::consts::SQRT_2 * self.threshold)
            || !spans_plane(&fitting)
        {
            return Err(Exclusion::NoPlane);
        }
        Ok((Motion::linear((found.matrix * anchor.homography).normalize()), inliers.len()))
    }
}

fn scatter(points: &[Vector2<f64>]) -> Matrix2<f64> {
    let mean = points.iter().sum::<Vector2<f64>>() / points.len() as f64;
    points.iter().map(|point| (point - mean) * (point - mean).transpose()).sum::<Matrix2<f64>>()
        / points.len() as f64
}

pub(super) fn spans_plane(points: &[Vector2<f64>]) -> bool {
    let scatter = scatter(points);
    points.len() >= MINIMAL && scatter.determinant() > (LEAST_WIDTH * scatter.trace()).powi(2)
}

/// Whether so many of the matches at `images` falling within a radius are more than the best homography
/// among random matches would have.
pub(super) fn is_significant(inliers: usize, images: &[Vector2<f64>], radius: f64) -> bool {
    let count = images.len();
    if inliers == count || inliers <= MINIMAL {
        return inliers == count;
    }
    // The area of a uniform rectangle with this scatter.
    let area = 12.0 * scatter(images).determinant().sqrt();
    evidence(count, inliers, MINIMAL, 1.0, std::f64::consts::PI * radius * radius / area) > SIGNIFICANT
}
