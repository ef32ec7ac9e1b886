//! The camera itself: bundle adjustment from the best candidate, under the simplest geometry that fits,
//! with only those intrinsics free that the data determine.

use super::bundle_adjustment::{Fit, Termination, Weights, adjust, squared_errors};
use super::circular::Mapping;
use super::correlation::design_effect;
use super::frame::{CENTRE_SD, RADIAL_SD};
use super::locate::Locator;
use super::observations::ObservationIndex;
use super::plane::{self, Noise, Plane};
use super::scene::{CENTRE, FOCAL, Geometry, INTRINSICS, OTHER_FOCAL, RADIAL, Scene};
use super::upgrade::{self, Upgrade};
use super::{Distortion, Job, critical, start};
use crate::Observation;
use crate::Result;
use crate::statistics::student;

/// The largest relative standard deviation of a focal length that is an answer.
pub(super) const MAX_SD: f64 = 0.1;
/// A test statistic is significant at this many standard deviations.
const SIGNIFICANT: f64 = 4.0;
/// The data determine an intrinsic if they cut its prior standard deviation to this share.
const DETERMINED: f64 = 0.6;
/// The most rounds of finding the inliers of a surface with relief.
const ROUNDS: usize = 4;
/// Relief below this share of the distance moves points by no more than the lens model's own errors do, and
/// heights would soak those up. Unless more than a few points are off the plane, such a surface is taken as
/// flat, and the difference that makes counts as uncertainty.
const SLIGHT_RELIEF: f64 = 0.003;
const FEW_OFF_PLANE: f64 = 0.05;
/// The prior on heights is this many times as wide as the relief seen, which the gate has cut short.
const RELIEF_MARGIN: f64 = 3.0;
/// Homographies misfit a camera if they would need this many times the noise that the points show.
const MISFIT: f64 = 2.0;
/// A bundle is sharp if its cost is clearly worse this near, relatively, to its focal length. Noise alone
/// makes no optimum nearly so narrow.
const SHARP: f64 = 0.08;
/// One camera does not fit if its squared errors are this many times those of free homographies, and its
/// typical error is above this share of the image.
const INCONSISTENT: (f64, f64) = (9.0, 0.001);

/// Variances this many times what noise explains show an error of the model.
const SYSTEMATIC: f64 = 4.0;
/// Real cameras have focal lengths along x and y that differ by about this share, so one is no surer.
const SQUARENESS: f64 = 1e-3;
/// From this many views on, their homographies have equations enough to show an error of the model.
const SELF_CHECKING: usize = 5;
/// With fewer, a principal point this many prior standard deviations out must cut the loss by this factor.
const STRAY: (f64, f64) = (3.5, 1.5);

/// A camera with the scene that it fits.
pub(super) struct Solution {
    pub scene: Scene,
    pub inliers: Vec<Observation>,
    /// The standard deviation of each intrinsic, as if none that is only held for want of data were.
    pub sd: [f64; INTRINSICS],
    pub held: [bool; INTRINSICS],
    /// The factor by which errors of the model widened the deviations.
    pub inflation: f64,
}

/// What is known of the errors of the model.
struct Misfit {
    /// The factor for variances.
    excess: f64,
    /// Whether a surface that is measurably not flat is taken as flat.
    is_uneven: bool,
}

/// A scene under adjustment.
#[derive(Clone)]
struct State {
    scene: Scene,
    inliers: Vec<Observation>,
    noise: Noise,
    /// Whether the principal point is held because the homographies are exact for it.
    is_centred: bool,
}

impl State {
    fn new(job: &Job, plane: &Plane, upgrade: &Upgrade, scene: Scene) -> Self {
        let given = Noise::given(upgrade.noise, 1.0 / job.frame.scale);
        let noise = plane.measured.as_ref().map_or(given, |(noise, _)| *noise);
        let is_centred = upgrade.is_centred && plane.measured.is_none();
        Self { scene, inliers: plane.inliers.clone(), noise, is_centred }
    }

    fn weights(&self, job: &Job) -> Weights {
        let mut weights = self.noise.weights(job, &self.scene);
        CENTRE.iter().filter(|_| self.is_centred).for_each(|&place| weights.priors[place] = 0.0);
        weights
    }

    fn adjust(&mut self, job: &Job, termination: Termination) -> Fit {
        let weights = self.weights(job);
        adjust(&mut self.scene, &self.inliers, &weights, termination)
    }
}

/// Calibrates from a plane. `data` has the observations that the plane was found in, if there are any.
pub(super) fn solve(job: &mut Job, mut plane: Plane, data: Option<&ObservationIndex>) -> Result<Solution> {
    (job.progress)("solving triplets of views");
    let upgrade = upgrade::search(job, &plane)?;
    if upgrade.mappings.len() < plane.scene.used_views().count() {
        keep_views(job, &mut plane, &upgrade.mappings);
    }
    (job.progress)("adjusting the bundle");
    if let Some((state, fit)) = as_rotation(job, &plane, &upgrade) {
        let inflation = upgrade.noise / state.noise.sd;
        return conclude(job, state, fit, data, Misfit { excess: inflation * inflation, is_uneven: false });
    }
    as_plane(job, &plane, &upgrade, data).map_err(|error| critical::diagnose(&upgrade.mappings, error))
}

/// The fit of a pure rotation, if it explains the homographies and determines the focal length.
fn as_rotation(job: &Job, plane: &Plane, upgrade: &Upgrade) -> Option<(State, Fit)> {
    let mut state = State::new(job, plane, upgrade, start::rotation(plane, upgrade)?);
    let fit = state.adjust(job, Termination::FINE);
    let equations = 5.0 * upgrade.mappings.len() as f64 - 6.0;
    let excess =
        (fit.loss - plane.measured.as_ref().map_or(0.0, |(_, free)| free.loss)) / upgrade.noise.powi(2);
    let fits = excess < equations + SIGNIFICANT * (2.0 * equations).sqrt();
    (fits && upgrade.noise * fit.covariance[(FOCAL, FOCAL)].sqrt() < MAX_SD / 2.0).then_some((state, fit))
}

fn as_plane(
    job: &mut Job,
    plane: &Plane,
    upgrade: &Upgrade,
    data: Option<&ObservationIndex>,
) -> Result<Solution> {
    let scene = start::plane(plane, upgrade).ok_or_else(|| critical::weak(None))?;
    let mut state = State::new(job, plane, upgrade, scene);
    let mut fit = state.adjust(job, if upgrade.is_flat { Termination::MEDIUM } else { Termination::FINE });
    let (mut doubt, mut excess, mut is_uneven) = (0.0, 1.0, false);
    if let Some((noise, free)) = &plane.measured {
        let chance = noise.sd.powi(2) * (fit.redundancy - free.redundancy).max(3.0);
        if let Some(relief) = relief(&state) {
            let mut uneven = state.clone();
            uneven.scene.geometry = Geometry::Relief(RELIEF_MARGIN * relief);
            if relief > SLIGHT_RELIEF || plane.off_plane > FEW_OFF_PLANE {
                fit = uneven.adjust(job, Termination::MEDIUM);
                state = uneven;
                // Heights can also hide a camera's faults, so half of the homographies' misfit, as a factor, still counts.
                excess = upgrade.misfit;
            } else {
                uneven.adjust(job, Termination::TWO_STEPS);
                is_uneven = true;
                doubt = (uneven.scene.intrinsics[FOCAL] - state.scene.intrinsics[FOCAL]).abs();
            }
        }
        let typical = (fit.loss / state.inliers.len() as f64).sqrt();
        if fit.loss > INCONSISTENT.0 * free.loss.max(chance) && typical > INCONSISTENT.1 {
            return Err(critical::inconsistent());
        }
        // What one camera fits worse than free homographies, beyond chance, is an error of the model.
        excess = ((fit.loss - free.loss) / chance).max(excess);
    }
    let sd = state.noise.sd * (excess * fit.covariance[(FOCAL, FOCAL)]).sqrt();
    doubt = doubt.max(judge(job, upgrade, sd)?);
    let mut solution = conclude(job, state, fit, data, Misfit { excess, is_uneven })?;
    solution.sd[FOCAL] = solution.sd[FOCAL].max(doubt);
    let (focal, sd) = (solution.scene.intrinsics[FOCAL].exp() * job.frame.scale, solution.sd[FOCAL]);
    if sd <= MAX_SD { Ok(solution) } else { Err(critical::weak(Some([focal, focal * sd]))) }
}

/// Whether other focal lengths are ruled out, and the doubt that those nearby leave. `sd` is the bundle's
/// relative standard deviation.
fn judge(job: &Job, upgrade: &Upgrade, sd: f64) -> Result<f64> {
    let (views, misfit) = (upgrade.mappings.len(), upgrade.misfit);
    // Homographies that misfit, as at the ends of a long chain, are poor judges; a sharp bundle overrules them.
    if misfit > MISFIT && views >= SELF_CHECKING && sd * upgrade::clearly_worse(views).sqrt() < SHARP {
        return Ok(0.0);
    }
    let best = upgrade.best.focals[0];
    let doubts = upgrade.rivals.iter().map(|(focal, chi)| (focal / best).ln().abs() / chi.max(1.0).sqrt());
    let doubt = doubts.fold(0.0, f64::max);
    if doubt <= MAX_SD && !upgrade.is_flat {
        Ok(doubt)
    } else if misfit > MISFIT && views > 3 {
        Err(critical::inconsistent())
    } else if sd < MAX_SD && doubt > MAX_SD / 2.0 {
        let focals = upgrade.rivals.iter().map(|rival| rival.0).chain([best]);
        Err(critical::ambiguous(focals.map(|focal| focal * job.frame.scale).collect()))
    } else {
        Err(critical::weak(None))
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
        *fit = plane::refit(job, &mut plane.scene, &plane.inliers, noise, Termination::MEDIUM);
    }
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

/// Whether the principal point has gone where few are, on the word of too few views. With so few equations to
/// spare it takes up any error of the model, and drags the focal length along.
fn has_strayed(state: &State, weights: &Weights, fit: &Fit) -> bool {
    let [x, y] = CENTRE.map(|place| state.scene.intrinsics[place]);
    if state.scene.used_views().count() >= SELF_CHECKING || x.hypot(y) < STRAY.0 * CENTRE_SD {
        return false;
    }
    let (mut scene, mut weights) = (state.scene.clone(), *weights);
    CENTRE.iter().for_each(|&place| (weights.priors[place], scene.intrinsics[place]) = (0.0, 0.0));
    let loss = adjust(&mut scene, &state.inliers, &weights, Termination::FINE).loss;
    loss < STRAY.1 * fit.loss
}

/// Takes in every observation, and holds what the data leave open.
fn conclude(
    job: &mut Job,
    mut state: State,
    mut fit: Fit,
    data: Option<&ObservationIndex>,
    misfit: Misfit,
) -> Result<Solution> {
    let (mut sd, mut inflation, mut is_imperfect) = (state.noise.sd, misfit.excess.sqrt(), false);
    if let Some(data) = data {
        for round in 1..=ROUNDS {
            (job.progress)("adjusting the bundle with every point");
            state.noise = state.noise.measure(&state.scene, &state.inliers, &fit);
            let inliers = plane::classify(job, &mut state.scene, &data.all, state.noise, true)?;
            let has_relief = matches!(state.scene.geometry, Geometry::Relief(_));
            if inliers == state.inliers && !has_relief {
                break;
            }
            // Each round admits points further off the plane.
            let is_last = !has_relief || round == ROUNDS || plane::has_settled(&state.inliers, &inliers);
            state.inliers = inliers;
            fit = state.adjust(job, if is_last { Termination::FINE } else { Termination::COARSE });
            if is_last {
                break;
            }
        }
        let squares: f64 = squared_errors(&state.scene, &state.inliers).iter().sum();
        sd = (squares / fit.redundancy.max(1.0)).sqrt().max(state.noise.sd) * student(fit.redundancy);
        let excess = misfit.excess.max(design_effect(&state.scene, &state.inliers));
        is_imperfect = misfit.is_uneven || excess > SYSTEMATIC;
        // An error of the model shows only in the homographies' spare equations, which may be few.
        let spare = 2.0 * state.scene.used_views().count() as f64 - 5.0;
        inflation = excess.sqrt() * if is_imperfect { student(spare) } else { 1.0 };
    }
    let mut sd: [f64; INTRINSICS] = std::array::from_fn(|g| inflation * sd * fit.covariance[(g, g)].sqrt());
    let (free, mut weights) = (state.scene.intrinsics, state.weights(job));
    let is_open = |place: usize, prior: f64| {
        sd[place] > inflation * DETERMINED * prior && free[place].abs() < 2.0 * sd[place]
    };
    let mut open = Vec::new();
    if CENTRE.iter().all(|&place| is_open(place, CENTRE_SD)) || has_strayed(&state, &weights, &fit) {
        open.extend(CENTRE);
    }
    if job.options.distortion == Distortion::Auto && is_open(RADIAL[1], RADIAL_SD[1]) {
        open.extend(&RADIAL[usize::from(!is_open(RADIAL[0], RADIAL_SD[0]))..]);
    }
    if !open.is_empty() && sd[FOCAL] <= MAX_SD {
        (job.progress)("adjusting the bundle with fewer unknowns");
        open.iter().for_each(|&place| (weights.priors[place], state.scene.intrinsics[place]) = (0.0, 0.0));
        adjust(&mut state.scene, &state.inliers, &weights, Termination::FINE);
        for place in [FOCAL, OTHER_FOCAL] {
            sd[place] = sd[place].hypot(state.scene.intrinsics[place] - free[place]);
        }
    }
    for place in [FOCAL, OTHER_FOCAL].into_iter().filter(|&place| is_imperfect && weights.priors[place] > 0.0)
    {
        sd[place] = sd[place].hypot(SQUARENESS);
    }
    Ok(Solution {
        inflation,
        scene: state.scene,
        inliers: state.inliers,
        sd,
        held: weights.priors.map(|prior| prior == 0.0),
    })
}
