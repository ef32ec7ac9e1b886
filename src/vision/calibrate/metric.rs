//! The camera itself: bundle adjustment from the best candidate, under the simplest geometry that fits,
//! with only those intrinsics free that the data determine.

use nalgebra::{Matrix3, Vector3};

use super::adjust::{Fit, Patience, Weights, adjust, squared_errors};
use super::circular::{Hypothesis, Mapping};
use super::frame::{CENTRE_SD, RADIAL_SD, student};
use super::locate::Locator;
use super::plane::{self, Noise, Plane};
use super::scene::{CENTRE, FOCAL, Geometry, INTRINSICS, Motion, OTHER_FOCAL, Point, RADIAL, Scene};
use super::sightings::Sightings;
use super::upgrade::{self, Upgrade};
use super::votes::STOCK_FOCALS;
use super::{Distortion, Job, critical};
use crate::Result;
use crate::vision::Observation;

/// The largest relative standard deviation of a focal length that is an answer.
pub(super) const MAX_SD: f64 = 0.1;
/// A rotation is fitted only if its start is off by less than this share of the image.
const ROTATION_START: f64 = 0.02;
/// A test statistic is significant at this many standard deviations.
const SIGNIFICANT: f64 = 4.0;
/// The data determine an intrinsic if they cut its prior standard deviation to this share.
const DETERMINED: f64 = 0.6;
/// Rounds of estimating the surface's relief, the noise and the inliers.
const RELIEF_ROUNDS: usize = 3;
/// One camera does not fit if its squared errors are this many times those of free homographies, and its
/// typical error is above this share of the image.
const INCONSISTENT: (f64, f64) = (9.0, 0.001);

/// A camera with the scene that it fits.
pub(super) struct Solution {
    pub scene: Scene,
    pub inliers: Vec<Observation>,
    /// The standard deviation of each intrinsic, as if none that is only held for want of data were.
    pub sd: [f64; INTRINSICS],
    pub held: [bool; INTRINSICS],
}

/// A scene under adjustment.
struct State {
    scene: Scene,
    inliers: Vec<Observation>,
    noise: Noise,
    /// Whether the principal point is held because the homographies are exact for it.
    is_centred: bool,
}

impl State {
    fn weights(&self, job: &Job) -> Weights {
        let mut weights = self.noise.weights(job, &self.scene);
        CENTRE.iter().filter(|_| self.is_centred).for_each(|&place| weights.priors[place] = 0.0);
        weights
    }

    fn adjust(&mut self, job: &Job, patience: Patience) -> Fit {
        let weights = self.weights(job);
        adjust(&mut self.scene, &self.inliers, &weights, patience)
    }
}

/// Calibrates from a plane. `data` has the observations that the plane was found in, if there are any.
pub(super) fn solve(job: &mut Job, mut plane: Plane, data: Option<&Sightings>) -> Result<Solution> {
    (job.progress)("solving triplets of views");
    let upgrade = upgrade::search(job, &plane)?;
    if upgrade.mappings.len() < plane.scene.used_views().count() {
        keep_views(job, &mut plane, &upgrade.mappings);
    }
    (job.progress)("adjusting the bundle");
    let noise = plane.measured.as_ref().map_or(Noise::given(upgrade.noise, 1.0 / job.frame.scale), |m| m.0);
    let is_centred = upgrade.is_centred && data.is_none();
    let state = |scene: Scene| State { scene, inliers: plane.inliers.clone(), noise, is_centred };
    let (free_loss, free_redundancy) =
        plane.measured.as_ref().map_or((0.0, 0.0), |(_, f)| (f.loss, f.redundancy));
    if let Some(mut state) = rotation_start(&plane, &upgrade).map(state) {
        let fit = state.adjust(job, Patience::FINE);
        let equations = 5.0 * upgrade.mappings.len() as f64 - 6.0;
        let excess = (fit.loss - free_loss) / upgrade.noise.powi(2);
        if excess < equations + SIGNIFICANT * (2.0 * equations).sqrt()
            && upgrade.noise * fit.covariance[(FOCAL, FOCAL)].sqrt() < MAX_SD / 2.0
        {
            return conclude(job, state, fit, data, upgrade.noise / noise.sd);
        }
    }
    let diagnose = |weak| critical::diagnose(&upgrade.mappings, weak);
    let mut state = state(plane_start(&plane, &upgrade).ok_or_else(|| diagnose(None))?);
    let mut fit = state.adjust(job, if upgrade.is_flat { Patience::ROUGH } else { Patience::FINE });
    let equations = (fit.redundancy - free_redundancy).max(3.0);
    if data.is_some()
        && !upgrade.is_flat
        && let Some(relief) = relief(&state)
    {
        state.scene.geometry = Geometry::Relief(relief);
        fit = state.adjust(job, Patience::FINE);
    }
    let typical = (fit.loss / state.inliers.len() as f64).sqrt();
    let free_loss = free_loss.max(noise.sd.powi(2) * equations);
    if data.is_some() && fit.loss > INCONSISTENT.0 * free_loss && typical > INCONSISTENT.1 {
        return Err(critical::inconsistent());
    }
    if upgrade.is_flat {
        return Err(diagnose(None));
    }
    let best = upgrade.best.focals[0];
    let doubt = upgrade.rivals.iter().map(|(focal, chi)| (focal / best).ln().abs() / chi.max(1.0).sqrt());
    let doubt = doubt.fold(0.0, f64::max);
    if doubt > MAX_SD {
        let focals = upgrade.rivals.iter().map(|rival| rival.0).chain([best]);
        return Err(critical::ambiguous(focals.map(|focal| focal * job.frame.scale).collect()));
    }
    // What one camera fits worse than free homographies, beyond chance, is an error of the model.
    let excess =
        plane.measured.map_or(0.0, |(_, free)| (fit.loss - free.loss) / (noise.sd.powi(2) * equations));
    let mut solution = conclude(job, state, fit, data, excess.max(1.0).sqrt())?;
    solution.sd[FOCAL] = solution.sd[FOCAL].max(doubt);
    let focal = solution.scene.intrinsics[FOCAL].exp() * job.frame.scale;
    if solution.sd[FOCAL] <= MAX_SD {
        Ok(solution)
    } else {
        Err(diagnose(Some([focal, focal * solution.sd[FOCAL]])))
    }
}

/// Drops the views that have no mapping.
fn keep_views(job: &mut Job, plane: &mut Plane, mappings: &[Mapping]) {
    let mut motions = vec![None; plane.scene.motions.len()];
    mappings.iter().for_each(|mapping| motions[mapping.view] = plane.scene.motions[mapping.view]);
    for view in plane.scene.used_views().filter(|&view| motions[view].is_none()) {
        job.exclusions[view].get_or_insert(super::Exclusion::Collinear);
    }
    plane.inliers.retain(|seen| motions[seen.view].is_some());
    let tracks = plane.inliers.chunk_by(|a, b| a.point == b.point);
    plane.inliers = tracks.filter(|track| track.len() >= 2).flatten().copied().collect();
    (plane.scene.motions, plane.scene.reference) = (motions, mappings[0].view);
    if let Some((noise, fit)) = &mut plane.measured {
        let weights = noise.weights(job, &plane.scene);
        *fit = adjust(&mut plane.scene, &plane.inliers, &weights, Patience::FINE);
    }
}

/// A plane's scene with a camera, in which `to_rays` takes its points to rays of the reference view.
fn calibrated(plane: &Plane, camera: &Hypothesis, geometry: Geometry, to_rays: &Matrix3<f64>) -> Scene {
    let mut scene = Scene { geometry, ..plane.scene.clone() };
    [scene.intrinsics[FOCAL], scene.intrinsics[OTHER_FOCAL]] = camera.focals.map(f64::ln);
    (0..2).for_each(|k| scene.intrinsics[CENTRE[k]] = camera.centre[k]);
    scene.points.iter_mut().flatten().for_each(|point| *point = Point::on_plane(to_rays * point.ray));
    scene
}

fn plane_start(plane: &Plane, Upgrade { best, mappings, .. }: &Upgrade) -> Option<Scene> {
    let (motions, normal, to_rays) = best.motions(mappings)?;
    let mut scene = Scene { normal, ..calibrated(plane, best, Geometry::Plane, &to_rays) };
    mappings.iter().zip(motions).for_each(|(mapping, motion)| scene.motions[mapping.view] = Some(motion));
    Some(scene)
}

/// The scene as a pure rotation, if it is anything like one.
fn rotation_start(plane: &Plane, Upgrade { best, mappings, .. }: &Upgrade) -> Option<Scene> {
    let with_focal = |focal: f64| {
        let mut camera = *best;
        camera.focals[0] = focal;
        let to_rays = camera.calibrated(&mappings[0], &mappings[0].matrix);
        let mut scene = calibrated(plane, &camera, Geometry::Rotation, &to_rays);
        for mapping in mappings {
            // Two rays far apart fix a rotation.
            let furthest =
                |from: &Vector3<f64>| mapping.rays.iter().min_by(|a, b| a.dot(from).total_cmp(&b.dot(from)));
            let first = furthest(&mapping.rays[0])?;
            let second = furthest(first)?;
            let axes = |to: Matrix3<f64>| {
                let (a, b) = ((to * first).normalize(), (to * second).normalize());
                Matrix3::from_columns(&[a + b, a - b, (a + b).cross(&(a - b))].map(|axis| axis.normalize()))
            };
            let rotation = axes(camera.calibrated(mapping, &mapping.matrix)) * axes(to_rays).transpose();
            scene.motions[mapping.view] = Some(Motion::linear(rotation));
        }
        let mean = squared_errors(&scene, &plane.inliers).iter().sum::<f64>() / plane.inliers.len() as f64;
        Some((scene, mean.sqrt()))
    };
    let starts = [best.focals[0]].into_iter().chain(STOCK_FOCALS).filter_map(with_focal);
    starts.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|start| start.1 < ROTATION_START).map(|start| start.0)
}

/// The size of the points' parallax off the plane, if there is more than noise would show. This is a score
/// test: each point's residuals are projected on the way that its parallax would move them.
fn relief(State { scene, inliers, noise, .. }: &State) -> Option<f64> {
    let locator = Locator::new(scene, noise.sd, noise.gate);
    let (mut points, mut explained, mut information) = (0.0, 0.0, 0.0);
    for track in inliers.chunk_by(|a, b| a.point == b.point) {
        let equations = locator.equations(&scene.points[track[0].point]?, track);
        let Some(inverse) = equations.matrix.try_inverse().filter(|inverse| inverse[(2, 2)] > 0.0) else {
            continue;
        };
        let (parallax, weight) = ((inverse * equations.gradient).z, inverse[(2, 2)].recip());
        (points, explained, information) =
            (points + 1.0, explained + weight * parallax * parallax, information + weight);
    }
    // The noise is measured anew from what parallax cannot explain.
    let spare = 2.0 * inliers.len() as f64 - 3.0 * points - 6.0 * scene.used_views().count() as f64;
    let variance = (squared_errors(scene, inliers).iter().sum::<f64>() - explained) / spare;
    let chance = variance * (points + SIGNIFICANT * (2.0 * points * (1.0 + points / spare)).sqrt());
    let is_real = spare > points / 2.0 && explained > chance.max(noise.sd.powi(2) * points);
    is_real.then(|| ((explained - variance * points) / information).sqrt())
}

/// Takes in every observation, and holds what the data leave open. `inflation` widens the deviations.
fn conclude(
    job: &mut Job,
    mut state: State,
    mut fit: Fit,
    data: Option<&Sightings>,
    inflation: f64,
) -> Result<Solution> {
    let mut sd = state.noise.sd;
    if let Some(data) = data {
        for round in 0..RELIEF_ROUNDS {
            (job.progress)("adjusting the bundle with every point");
            state.noise = state.noise.measure(&state.scene, &state.inliers, &fit);
            let inliers = plane::classify(job, &mut state.scene, &data.all, state.noise, true)?;
            let change = inliers.len().abs_diff(state.inliers.len());
            if change * if round == 0 { 1000 } else { 50 } > inliers.len() {
                state.inliers = inliers;
                fit = state.adjust(job, Patience::FINE);
            } else {
                // Classifying moved the points that have an outlier, if only a little.
                break;
            }
        }
        let squares: f64 = squared_errors(&state.scene, &state.inliers).iter().sum();
        sd = (squares / fit.redundancy.max(1.0)).sqrt().max(state.noise.sd) * student(fit.redundancy);
    }
    let mut sd: [f64; INTRINSICS] = std::array::from_fn(|g| inflation * sd * fit.covariance[(g, g)].sqrt());
    let (free, mut weights) = (state.scene.intrinsics, state.weights(job));
    let is_open =
        |place: usize, prior: f64| sd[place] > DETERMINED * prior && free[place].abs() < 2.0 * sd[place];
    let mut open = Vec::new();
    if CENTRE.iter().all(|&place| is_open(place, CENTRE_SD)) {
        open.extend(CENTRE);
    }
    if job.options.distortion == Distortion::Auto && is_open(RADIAL[1], RADIAL_SD[1]) {
        open.extend(&RADIAL[usize::from(!is_open(RADIAL[0], RADIAL_SD[0]))..]);
    }
    if !open.is_empty() && sd[FOCAL] <= MAX_SD {
        (job.progress)("adjusting the bundle with fewer unknowns");
        open.iter().for_each(|&place| (weights.priors[place], state.scene.intrinsics[place]) = (0.0, 0.0));
        adjust(&mut state.scene, &state.inliers, &weights, Patience::FINE);
        for place in [FOCAL, OTHER_FOCAL] {
            sd[place] = sd[place].hypot(state.scene.intrinsics[place] - free[place]);
        }
    }
    Ok(Solution {
        scene: state.scene,
        inliers: state.inliers,
        sd,
        held: weights.priors.map(|prior| prior == 0.0),
    })
}
