//! Other cameras that may fit as well as the best, or better, and the vote on the focal length.
//!
//! Every hypothesis with an inlier beyond its own sample votes for its focal length with a Gaussian kernel
//! (Josephson and others, section 6.2, after Li and Hartley). The winner is one more start for refinement.

use nalgebra::SVector;
use rand::seq::IndexedRandom;

use super::camera::{Camera, FOCAL_RANGE, Linearised};
use super::fit::Fit;
use super::map::{POINTS, RAYS, Row, VIEW, place};
use super::solvers::{Resection, slid};
use crate::Pose;
use crate::columns::Columns;
use crate::least_squares::{Termination, minimise};
use crate::random::Rng;
use crate::ransac::{self, Problem, RobustOptions};
use crate::sort::Sort;
use crate::statistics::REACH;

/// Matches of each kind on which hypotheses are ranked.
const ROWS: usize = 128;
/// Samples of inliers for each solver.
const SAMPLES: usize = 24;
/// The most hypotheses that are refined.
const STARTS: usize = 4;
/// The share of the best camera's support that a hypothesis needs for that.
const PROMISING: f64 = 0.3;
/// The deviation of the kernel, in the logarithm of the focal length: about that of a good minimal sample.
const BANDWIDTH: f64 = 0.03;
/// Matches of each kind that propose a distance from the main view, and on which those are ranked.
const PROPOSALS: usize = 1024;
/// A step along the focal lengths, in their logarithm: one moves a point by a few pixels.
const ZOOM_STEP: f64 = 0.02;
/// The step at which the focal length is clearly another: by half as much again.
const DISTANT_STEP: usize = 20;
/// The walk ends where the rays have less than this share of their support left.
const FADED: f64 = 0.7;
/// Focal lengths, in half diagonals, of which one is near enough to that of any ordinary lens for a start.
const LENSES: [f64; 10] = [0.6, 0.78, 1.0, 1.25, 1.55, 1.9, 2.4, 3.0, 4.0, 5.5];
/// The most samples drawn at each.
const LENS_SAMPLES: usize = 256;

/// The equations that a camera meets, each the less for its error within `reach` thresholds.
pub(super) fn support(distances: &[Vec<f64>; 2], reach: f64) -> f64 {
    let of = |kind: usize| distances[kind].iter().map(|d| (1.0 - (d / reach).powi(2)).max(0.0)).sum::<f64>();
    2.0 * of(POINTS) + of(RAYS)
}

impl Fit {
    pub(super) fn support(&self) -> f64 {
        support(&self.distances, 1.0)
    }
}

/// The cameras of random samples of `rows`, for each solver that they are enough for.
pub(super) fn hypotheses(problem: &Resection, rows: &[Vec<Row>; 2], rng: &mut Rng) -> Vec<Camera> {
    let mut hypotheses = Vec::new();
    for (index, solver) in problem.solvers().iter().enumerate() {
        if (0..2).all(|kind| rows[kind].len() >= solver.sample[kind]) {
            let mut samples = Vec::new();
            for kind in [POINTS, RAYS].repeat(SAMPLES) {
                samples.extend(rows[kind].sample(rng, solver.sample[kind]));
            }
            problem.solve(index, &samples, &mut hypotheses);
        }
    }
    hypotheses
}

/// Starts from samples of the inliers of `best`, and the focal length that they vote for if it is unknown.
pub(super) fn resampled(problem: &Resection, best: &Fit, rng: &mut Rng) -> (Vec<Camera>, Option<f64>) {
    let rows = best.inliers.each_ref().map(|rows| rows.sample(rng, ROWS).copied().collect::<Vec<Row>>());
    let hypotheses = hypotheses(problem, &rows, rng);
    let data = rows.map(Columns::new);
    let (mut ranked, mut voters) = (Vec::new(), Vec::new());
    for camera in hypotheses {
        let distances = problem.distances(&camera, &data);
        let [points, rays] =
            distances.each_ref().map(|distances| distances.iter().filter(|&&d| d < 1.0).count());
        if problem.freedom() == 7 && 2 * points + rays > 7 {
            voters.push((support(&distances, REACH), camera));
        }
        ranked.push((support(&distances, REACH), camera));
    }
    ranked.order_by(|a, b| b.0.total_cmp(&a.0));
    let bar = PROMISING * support(&problem.distances(&best.camera, &data), REACH);
    let mut starts = vec![best.camera];
    for (support, camera) in ranked {
        if support > bar && starts.len() <= STARTS && starts.iter().all(|known| best.apart(known, &camera)) {
            starts.push(camera);
        }
    }
    let winner = elected(&voters);
    starts.extend(winner);
    (starts.split_off(1), winner.map(|camera| camera.focal[0]))
}

/// The voter at whose focal length the votes, each weighed by its support, are densest.
fn elected(voters: &[(f64, Camera)]) -> Option<Camera> {
    let votes: Vec<[f64; 2]> =
        voters.iter().map(|(weight, camera)| [*weight, camera.focal[0].ln() / BANDWIDTH]).collect();
    let density =
        |at: f64| votes.iter().map(|[weight, vote]| weight * (-0.5 * (vote - at).powi(2)).exp()).sum::<f64>();
    let densities = votes.iter().map(|vote| density(vote[1]));
    densities.zip(voters).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, voter)| voter.1)
}

/// The best camera along the baseline from the view that has the most inliers. Those fit at any distance from it,
/// as do those of views in line with it, and their number ends the search before it need have found the right one.
pub(super) fn along_baseline(
    problem: &Resection,
    best: &Fit,
    rows: &[Vec<Row>; 2],
    rng: &mut Rng,
) -> Option<Camera> {
    let main = best.inliers[RAYS].chunk_by(|a, b| a[VIEW] == b[VIEW]).max_by_key(|rays| rays.len())?;

    let anchor = place(&main[0]);
    let pose = Pose { translation: best.camera.pose.apply(&anchor), ..best.camera.pose };
    let others = [POINTS, RAYS].map(|kind| {
        let others: Vec<&Row> =
            rows[kind].iter().filter(|row| kind == POINTS || row[VIEW] != main[0][VIEW]).collect();
        others.sample(rng, PROPOSALS).map(|row| **row).collect::<Vec<Row>>()
    });
    let data = others.each_ref().map(|rows| Columns::new(rows.iter().copied()));
    let relative = &Camera { pose, ..best.camera };
    let proposals =
        (0..2).flat_map(|kind| others[kind].iter().filter_map(move |row| slid(relative, &anchor, kind, row)));
    let ranked = proposals.map(|camera| (support(&problem.distances(&camera, &data), 1.0), camera));
    ranked.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, camera)| camera)
}

/// The cameras that fit the inlying rays of `best` at other focal lengths: the one that suits the points best,
/// and those at distant values. Under forward motion rays fit at any focal length, so that noise picks one, and a
/// few true points go unseen.
pub(super) fn along_focals(
    problem: &Resection,
    best: &Fit,
    rows: &[Vec<Row>; 2],
    rng: &mut Rng,
) -> (Option<Camera>, Vec<Camera>) {
    let rays = [Columns::new([]), Columns::new(best.inliers[RAYS].sample(rng, 2 * ROWS).copied())];
    let points = [Columns::new(rows[POINTS].iter().copied()), Columns::new([])];
    let score = |camera: &Camera, data: &[Columns<10>; 2]| support(&problem.distances(camera, data), 1.0);
    let (bar, cutoff) = (FADED * score(&best.camera, &rays), REACH * problem.threshold);
    let losses = [problem.wide_loss(); 2];
    let held = |camera: &Camera| Linearised { camera: *camera, zoom: 0.0, cutoff }.quadratic(&rays, losses);
    let (mut record, mut start, mut distant) = (score(&best.camera, &points), None, Vec::new());
    for (step, end) in [-ZOOM_STEP, ZOOM_STEP].into_iter().zip(FOCAL_RANGE) {
        let mut camera = best.camera;
        for count in 1..=((end / camera.focal[0]).ln() / step) as usize {
            camera =
                minimise(camera.moved(&SVector::ith(6, step)), Termination::ROUGH, held, Camera::moved).0;
            if score(&camera, &rays) <= bar {
                break;
            }
            let support = score(&camera, &points);
            if support > record {
                (record, start) = (support, Some(camera));
            }
            distant.extend((count == DISTANT_STEP).then_some(camera));
        }
    }
    (start, distant)
}

/// The best few of the cameras that calibrated searches find at assumed focal lengths. Their solvers need only two
/// points, and no motion is critical for them.
pub(super) fn assuming_focals(
    threshold: f64,
    rows: &[Vec<Row>; 2],
    data: &[Columns<10>; 2],
    seed: u64,
) -> Vec<Camera> {
    let options = RobustOptions {
        min_samples: LENS_SAMPLES / 4,
        max_samples: LENS_SAMPLES,
        seed,
        ..RobustOptions::default()
    };
    let at = |focal: f64| {
        let problem = Resection::new(Some([focal; 2]), threshold, rows);
        let camera = ransac::estimate(&problem, rows.each_ref().map(Vec::as_slice), &options)?.model;
        Some((support(&problem.distances(&camera, data), 1.0), camera))
    };
    let mut ranked: Vec<_> = LENSES.into_iter().filter_map(at).collect();
    ranked.order_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().take(STARTS).map(|(_, camera)| camera).collect()
}
