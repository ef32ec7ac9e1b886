//! From raw tracks to the dominant plane: a homography for each view, the lens's distortion, the noise, and
//! which observations fit. None of this needs the focal length.

use nalgebra::Vector2;

use super::bundle_adjustment::{Fit, Termination, Weights, adjust, squared_errors};
use super::frame::{ASSUMED_NOISE, CENTRE_SD, LEAST_NOISE, LEAST_REDUNDANCY, priors};
use super::locate::Locator;
use super::observations::ObservationIndex;
use super::register::{Registration, is_significant, spans_plane};
use super::scene::{CENTRE, RADIAL, Scene};
use super::{Exclusion, Job, critical};
use crate::Observation;
use crate::Result;
use crate::sort::Sort;
use crate::statistics::{MEDIAN_LENGTH, ln_choose, median};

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
/// A view is a neighbour of another if that sees this share of its points.
const NEIGHBOURLY: f64 = 0.15;
/// Views tried as the start of a chain.
const STARTS: usize = 6;
/// The principal point is no nearer to the centre of distortion than this, in image sizes.
const DECENTRING: f64 = 0.005;
/// A distortion about a centre this far out, in image sizes, can mimic the parallax of an uneven surface. It is
/// believed only if it cuts the loss by this factor.
const FAR_CENTRE: (f64, f64) = (0.15, 2.0);
/// The most rounds of classification and adjustment at each gate.
const ROUNDS: usize = 6;
/// The inliers have settled when their number changes by less than this share.
const SETTLED: f64 = 0.01;
/// A plane is dominant if it holds this share of the points that are not mismatches. The larger share is
/// asked where its errors fill the whole gate, as they do for any slice through a cloud of points.
const DOMINANT: [f64; 2] = [0.2, 0.7];
/// Errors of the model, such as a surface that is not quite flat, are up to this many times the noise.
const MODEL_ERROR: f64 = 3.0;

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
        let sd = (median(squared_errors(scene, inliers)) * shrinkage).sqrt() / MEDIAN_LENGTH[1];
        let sd =
            sd.max(self.pixel * if fit.redundancy < LEAST_REDUNDANCY { ASSUMED_NOISE } else { LEAST_NOISE });
        // A median of few residuals may be far too low, and each inlier lost would lower it further.
        let margin = 1.0 + 20.0 / fit.redundancy.max(1.0);
        Self { sd, gate: (GATE * margin * sd).max(LEAST_GATE * self.pixel).min(self.widest_gate), ..self }
    }

    /// The logarithm of the chance that a mismatch falls within the gate, among points of this spread.
    fn log_chance(&self, spread: f64) -> f64 {
        (0.5 * (self.gate / spread).powi(2)).ln()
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
    /// The share of the points that were left out for their parallax.
    pub off_plane: f64,
}

impl Plane {
    /// Where the distortion puts the principal point, and the standard deviation of that in either direction.
    pub fn centre(&self) -> (Vector2<f64>, f64) {
        let variance = |fit: &Fit| CENTRE.map(|g| fit.covariance[(g, g)]).into_iter().fold(0.0, f64::max);
        let sd = self.measured.as_ref().filter(|(_, fit)| variance(fit) > 0.0).map(|(noise, fit)| {
            (noise.sd * variance(fit).sqrt()).hypot(centre_bias(&self.scene, noise)).hypot(DECENTRING)
        });
        (
            CENTRE.map(|place| self.scene.intrinsics[place]).into(),
            sd.map_or(CENTRE_SD, |sd| sd.min(CENTRE_SD)),
        )
    }
}

/// How far errors of the model can move the centre of distortion: the weaker the distortion, the further.
fn centre_bias(scene: &Scene, noise: &Noise) -> f64 {
    let [first, second] = RADIAL.map(|place| scene.intrinsics[place]);
    let stretch = |square: f64| (square * (first + square * second)).abs();
    MODEL_ERROR * noise.sd / stretch(0.1).max(stretch(0.25))
}

/// Adjusts a projective scene. A distortion too weak to show its centre is centred on the image.
pub(super) fn refit(
    job: &Job,
    scene: &mut Scene,
    inliers: &[Observation],
    noise: &Noise,
    termination: Termination,
) -> Fit {
    let weights = noise.weights(job, scene);
    let centred = |scene: &mut Scene| {
        let mut weights = weights;
        CENTRE.iter().for_each(|&place| (weights.priors[place], scene.intrinsics[place]) = (0.0, 0.0));
        adjust(scene, inliers, &weights, termination)
    };
    if centre_bias(scene, noise) > 2.0 * CENTRE_SD {
        return centred(scene);
    }
    let mut start = scene.clone();
    let fit = adjust(scene, inliers, &weights, termination);
    if CENTRE.iter().any(|&place| scene.intrinsics[place].abs() > FAR_CENTRE.0) {
        let held = centred(&mut start);
        if held.loss < FAR_CENTRE.1 * fit.loss {
            *scene = start;
            return held;
        }
    }
    fit
}

pub(super) fn find(job: &mut Job, data: &ObservationIndex) -> Result<Plane> {
    let pixel = 1.0 / job.frame.scale;
    let threshold = match job.options.threshold {
        Some(pixels) => pixels * pixel / WIDE_GATE,
        None => THRESHOLD.min(THRESHOLD_OF_SPREAD * data.spread()),
    };
    (job.progress)("chaining the views");
    let mut scene = chain(job, data, threshold);
    keep_neighbours(&mut scene, data);
    let gate = WIDE_GATE * threshold;
    let mut noise =
        Noise { sd: (ASSUMED_NOISE * pixel).min(threshold), gate: threshold, widest_gate: gate, pixel };
    let mut inliers: Vec<Observation> = Vec::new();
    for round in 0..ROUNDS {
        (job.progress)("finding the distortion");
        let changed = round > 0
            && Registration::new(&mut scene, data, threshold, job.options.seed.wrapping_add(round as u64))
                .extend(&mut scene, &mut job.exclusions);
        let found = classify(job, &mut scene, &data.all, Noise { gate, ..noise }, false)?;
        if !changed && has_settled(&inliers, &found) {
            break;
        }
        inliers = found;
        let fit = refit(job, &mut scene, &inliers, &noise, Termination::COARSE);
        noise = noise.measure(&scene, &inliers, &fit);
    }
    for round in 0..ROUNDS {
        (job.progress)("separating the plane from outliers");
        let found = classify(job, &mut scene, &data.all, noise, true)?;
        let is_last = has_settled(&inliers, &found) || round + 1 == ROUNDS;
        inliers = found;
        if is_last {
            break;
        }
        let fit = refit(job, &mut scene, &inliers, &noise, Termination::COARSE);
        noise = noise.measure(&scene, &inliers, &fit);
    }
    let fit = refit(job, &mut scene, &inliers, &noise, Termination::MEDIUM);
    noise.sd = noise.measure(&scene, &inliers, &fit).sd;
    let evidence =
        ln_choose(data.all.len(), inliers.len()) + fit.redundancy / 2.0 * noise.log_chance(data.spread());
    let has_outliers = inliers.len() < scene.used_views().map(|view| data.of_view(view).len()).sum();
    if has_outliers && evidence > 0.0 {
        return Err(critical::no_plane("the few matches that agree could do so by chance"));
    }
    let census = |gate: f64| {
        let found = Locator::new(&scene, noise.sd, gate).classify(&mut scene.points.clone(), &data.all, true);
        found.on_plane as f64 / (found.on_plane + found.off_plane).max(1) as f64
    };
    let share = census(threshold.max(0.75 * noise.gate));
    if share < DOMINANT[usize::from(noise.gate > threshold)] {
        return Err(critical::no_plane("too many of the points lie off any one plane"));
    }
    let off_plane = 1.0 - census(noise.gate);
    Ok(Plane { scene, inliers, measured: Some((noise, fit)), off_plane })
}

pub(super) fn has_settled(old: &[Observation], new: &[Observation]) -> bool {
    old.len().abs_diff(new.len()) as f64 <= SETTLED * new.len() as f64
}

/// The longest chain of views from one of the best-connected, or from the one that the caller chose.
fn chain(job: &mut Job, data: &ObservationIndex, threshold: f64) -> Scene {
    let mut starts: Vec<usize> = (0..data.views()).filter(|&view| job.exclusions[view].is_none()).collect();
    let usable = starts.len();
    starts.order_by_key(|&view| std::cmp::Reverse(data.of_view(view).len()));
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
        let mut registration = Registration::new(&mut scene, data, threshold, job.options.seed);
        // A view that failed against the first few may succeed once more points are placed.
        if registration.extend(&mut scene, &mut exclusions) && scene.used_views().count() < usable {
            registration.extend(&mut scene, &mut exclusions);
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

/// Sets aside the views of a long chain that are far from its start, until the distortion is known: ignoring
/// it bends the chain more with every link.
fn keep_neighbours(scene: &mut Scene, data: &ObservationIndex) {
    let mut shared = vec![0; data.views()];
    data.of_view(scene.reference)
        .flat_map(|seen| data.of_point(seen.point))
        .for_each(|seen| shared[seen.view] += 1);
    let (near, far): (Vec<usize>, Vec<usize>) = scene
        .used_views()
        .partition(|&view| shared[view] as f64 >= NEIGHBOURLY * data.of_view(view).len() as f64);
    if near.len() >= 3 && !far.is_empty() {
        far.into_iter().for_each(|view| scene.motions[view] = None);
        scene.points.fill(None);
    }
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
        // The matches of a view are its observations of the points that were placed.
        let mut is_placed = vec![false; scene.points.len()];
        inliers.iter().for_each(|seen| is_placed[seen.point] = true);
        let mut matches = vec![Vec::new(); scene.motions.len()];
        let placed = observations.iter().filter(|seen| is_placed[seen.point]);
        placed.for_each(|seen| matches[seen.view].push(seen.pixel));
        let is_weak = |&view: &usize| {
            !spans_plane(&images[view])
                || (strict && !is_significant(images[view].len(), &matches[view], noise.gate))
        };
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
