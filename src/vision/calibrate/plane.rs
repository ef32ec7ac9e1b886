//! From raw tracks to the dominant plane: a homography for each view, the lens's distortion, the noise, and
//! which observations fit. None of this needs the focal length.

use super::adjust::{Fit, Patience, Weights, adjust, squared_errors};
use super::frame::{ASSUMED_NOISE, CENTRE_SD, LEAST_NOISE, LEAST_REDUNDANCY, priors};
use super::locate::Locator;
use super::register::{MINIMAL, Registrar, spans_plane};
use super::scene::{CENTRE, Scene};
use super::sightings::Sightings;
use super::{Exclusion, Job, critical};
use crate::Result;
use crate::vision::Observation;
use crate::vision::matches::median;

/// The threshold of the first homographies, as a share of the image: wide, since they ignore distortion.
const THRESHOLD: f64 = 0.01;
/// The most that it may be as a share of the points' own spread, for a plane that fills little of the image.
const THRESHOLD_OF_SPREAD: f64 = 0.08;
/// The gate while distortion is being found, in thresholds.
const WIDE_GATE: f64 = 2.0;
/// The gate afterwards, in standard deviations: detectors have longer tails than a Gaussian.
const GATE: f64 = 5.0;
/// The scale of the loss, in standard deviations, at which it is 97% as efficient as least squares.
const LOSS_SCALE: f64 = 3.0;
/// The least gate, in pixels.
const LEAST_GATE: f64 = 1.0;
/// The median length of a standard normal vector in the plane.
const RAYLEIGH_MEDIAN: f64 = 1.177_410_022_515_474_7;
/// Views tried as the start of a chain.
const STARTS: usize = 6;
/// The most rounds of classification and adjustment at each gate.
const ROUNDS: usize = 6;
/// The inliers have settled when their number changes by less than this share.
const SETTLED: f64 = 0.01;
/// A plane is dominant if it holds this share of the points that are not mismatches.
const DOMINANT: f64 = 0.25;

/// The noise of the observations, and the limits that follow from it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Noise {
    /// Of one coordinate.
    pub sd: f64,
    /// The largest error of an inlier.
    pub gate: f64,
    widest_gate: f64,
    pixel: f64,
}

impl Noise {
    /// Noise of a known size, with no outliers.
    pub fn given(sd: f64, pixel: f64) -> Self {
        Self { sd, gate: 1.0, widest_gate: 1.0, pixel }
    }

    /// The noise that an adjusted scene shows.
    pub fn measure(self, scene: &Scene, inliers: &[Observation], fit: &Fit) -> Self {
        let shrinkage = 2.0 * inliers.len() as f64 / fit.redundancy.max(1.0);
        let sd = (median(squared_errors(scene, inliers)) * shrinkage).sqrt() / RAYLEIGH_MEDIAN;
        let sd =
            sd.max(self.pixel * if fit.redundancy < LEAST_REDUNDANCY { ASSUMED_NOISE } else { LEAST_NOISE });
        // A median of few residuals may be far too low, and each inlier lost would lower it further.
        let margin = 1.0 + 20.0 / fit.redundancy.max(1.0);
        Self { sd, gate: (GATE * margin * sd).max(LEAST_GATE * self.pixel).min(self.widest_gate), ..self }
    }

    pub fn weights(&self, job: &Job, scene: &Scene) -> Weights {
        Weights { noise: self.sd, scale: self.gate * LOSS_SCALE / GATE, priors: priors(job.options, scene) }
    }
}

/// The dominant plane in projective terms.
#[derive(Clone)]
pub(super) struct Plane {
    pub scene: Scene,
    pub inliers: Vec<Observation>,
    /// The weights of the last adjustment, and its fit; `None` if the homographies were given.
    pub measured: Option<(Noise, Fit)>,
}

impl Plane {
    /// How well the centre of distortion is known, as a standard deviation in either direction.
    pub fn centre_sd(&self) -> f64 {
        let measured = self.measured.as_ref().map(|(noise, fit)| {
            noise.sd * CENTRE.map(|g| fit.covariance[(g, g)]).into_iter().fold(0.0, f64::max).sqrt()
        });
        measured.filter(|sd| *sd > 0.0 && sd.is_finite()).unwrap_or(CENTRE_SD)
    }
}

pub(super) fn find(job: &mut Job, data: &Sightings) -> Result<Plane> {
    let pixel = 1.0 / job.frame.scale;
    let threshold = match job.options.threshold {
        Some(pixels) => pixels * pixel / WIDE_GATE,
        None => THRESHOLD.min(THRESHOLD_OF_SPREAD * data.spread()),
    };
    (job.progress)("chaining the views");
    let mut scene = chain(job, data, threshold);
    let gate = WIDE_GATE * threshold;
    let mut noise =
        Noise { sd: (ASSUMED_NOISE * pixel).min(threshold), gate: threshold, widest_gate: gate, pixel };
    let mut inliers: Vec<Observation> = Vec::new();
    let has_settled = |old: &[Observation], new: &[Observation]| {
        old.len().abs_diff(new.len()) as f64 <= SETTLED * new.len() as f64
    };
    for round in 0..ROUNDS {
        (job.progress)("finding the distortion");
        let changed = round > 0
            && Registrar::new(&mut scene, data, threshold, job.options.seed.wrapping_add(round as u64))
                .extend(&mut scene, &mut job.exclusions);
        let found = classify(job, &mut scene, &data.all, Noise { gate, ..noise }, false)?;
        if !changed && has_settled(&inliers, &found) {
            break;
        }
        inliers = found;
        let weights = noise.weights(job, &scene);
        let fit = adjust(&mut scene, &inliers, &weights, Patience::ROUGH);
        noise = noise.measure(&scene, &inliers, &fit);
    }
    let census = Locator::new(&scene, noise.sd, threshold.max(noise.gate / 2.0));
    let census = census.classify(&mut scene.points.clone(), &data.all, true);
    let share = census.on_plane as f64 / (census.on_plane + census.off_plane).max(1) as f64;
    if share < DOMINANT {
        return Err(critical::no_plane(&format!("the best holds only {:.0}% of the points", 100.0 * share)));
    }
    for round in 1.. {
        (job.progress)("separating the plane from outliers");
        let found = classify(job, &mut scene, &data.all, noise, true)?;
        let is_last = has_settled(&inliers, &found) || round == ROUNDS;
        inliers = found;
        let weights = noise.weights(job, &scene);
        let fit =
            adjust(&mut scene, &inliers, &weights, if is_last { Patience::FINE } else { Patience::ROUGH });
        if is_last {
            let sd = noise.measure(&scene, &inliers, &fit).sd;
            return Ok(Plane { scene, inliers, measured: Some((Noise { sd, ..noise }, fit)) });
        }
        noise = noise.measure(&scene, &inliers, &fit);
    }
    unreachable!("the last round returns")
}

/// The longest chain of views from one of the best-connected, or from the one that the caller chose.
fn chain(job: &mut Job, data: &Sightings, threshold: f64) -> Scene {
    let mut starts: Vec<usize> = (0..data.views()).filter(|&view| job.exclusions[view].is_none()).collect();
    let usable = starts.len();
    starts.sort_by_key(|&view| std::cmp::Reverse(data.of_view(view).len()));
    if let Some(view) = job.reference {
        starts = vec![view];
    }
    let mut chains: Vec<(Scene, Vec<Option<Exclusion>>)> = Vec::new();
    for start in starts {
        if chains.iter().any(|(scene, _)| scene.motions[start].is_some()) {
            continue;
        }
        let mut scene = Scene::new(data.views(), data.points(), start, job.has_two_lenses());
        let mut exclusions = job.exclusions.clone();
        let mut registrar = Registrar::new(&mut scene, data, threshold, job.options.seed);
        // A view that failed against the first few may succeed once more points are placed.
        if registrar.extend(&mut scene, &mut exclusions) && scene.used_views().count() < usable {
            registrar.extend(&mut scene, &mut exclusions);
        }
        let is_enough = 2 * scene.used_views().count() > usable;
        chains.push((scene, exclusions));
        if is_enough || chains.len() == STARTS {
            break;
        }
    }
    let longest = chains.into_iter().rev().max_by_key(|(scene, _)| scene.used_views().count());
    let (scene, exclusions) = longest.expect("there is a view to start from");
    job.exclusions = exclusions;
    scene
}

/// The inliers of a scene, after dropping the views that have too few of them.
pub(super) fn classify(
    job: &mut Job,
    scene: &mut Scene,
    observations: &[Observation],
    noise: Noise,
    strict: bool,
) -> Result<Vec<Observation>> {
    loop {
        critical::check_view_count(scene, &job.exclusions)?;
        let locator = Locator::new(scene, noise.sd, noise.gate);
        let inliers = locator.classify(&mut scene.points, observations, strict).inliers;
        let mut images = vec![Vec::new(); scene.motions.len()];
        inliers.iter().for_each(|seen| images[seen.view].push(seen.pixel));
        let is_weak = |&view: &usize| images[view].len() < MINIMAL || !spans_plane(&images[view]);
        let weak: Vec<usize> = scene.used_views().filter(is_weak).collect();
        if weak.is_empty() {
            return Ok(inliers);
        }
        if weak.contains(&scene.reference) {
            return Err(critical::no_plane("the reference view has too few points on it"));
        }
        for view in weak {
            (scene.motions[view], job.exclusions[view]) = (None, Some(Exclusion::NoPlane));
        }
    }
}
