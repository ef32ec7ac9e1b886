//! A camera fitted to all matches, with the noise that its residuals show and the covariance that follows. The
//! loss is Cauchy's, scaled to the noise of each kind of match; few matches get least squares.

use nalgebra::SVector;

use super::camera::Camera;
use super::few::are_few;
use super::map::{EQUATIONS, POINTS, RAYS, Row, place};
use super::solvers::Resection;
use crate::columns::Columns;
use crate::least_squares::{Quadratic, Termination};
use crate::statistics::{Loss, MEDIAN_LENGTH, Noise, REACH, inverse, median, student, variance_or_infinity};

/// No noise is taken to be below this share of the threshold, so that exact data on a line are no answer.
const NOISE_FLOOR: f64 = 1e-4;
/// Few residuals may hide much more noise than they show. Past this share of the threshold, that is unlikely: the
/// threshold was chosen to hold the noise.
const AMPLE_NOISE: f64 = 0.25;
/// Times that the noise is measured and the camera fitted.
const ROUNDS: usize = 4;
/// This many points say little of their noise, and may all lie at the edge of a threshold by chance.
pub(super) const FEW: usize = 7;
/// The standard deviation of a principal point about the centre of the image, in half diagonals.
const DECENTRING: f64 = 0.015;
/// That of the ratio of the sides of a pixel that is said to be square.
const OBLONGNESS: f64 = 0.002;
/// Their effects are measured at this share of their size, where the loss still weighs each match as the fit did.
const PROBE: f64 = 1e-4;
/// Cameras are different answers if they differ by this angle, or by as much of their distance from the scene.
const APART: f64 = 0.08;

/// A camera at the minimum of its loss.
pub(super) struct Fit {
    pub(super) camera: Camera,
    /// Of every row, in thresholds.
    pub(super) distances: [Vec<f64>; 2],
    /// The rows within the threshold.
    pub(super) inliers: [Vec<Row>; 2],
    pub(super) losses: [Loss; 2],
    pub(super) quadratic: Quadratic<7>,
    /// The rise of the loss at one standard deviation from the minimum.
    pub(super) variance: f64,
    /// The usual distance to the inlying points or, without any, to the known views.
    pub(super) range: f64,
}

/// The deviation of the errors of each kind within `cutoffs`, and the equations to spare. A kind with few
/// matches can fit them too well, so none counts as less noisy than all together. One whose inliers are not
/// many more than the density of its outliers explains shows nothing of the noise.
fn noise(distances: &[Vec<f64>; 2], cutoffs: [f64; 2], freedom: usize) -> ([f64; 2], f64) {
    let within = [POINTS, RAYS].map(|kind| distances[kind].iter().filter(move |&&d| d < cutoffs[kind]));
    let counts = within.clone().map(Iterator::count);
    let equations = 2 * counts[POINTS] + counts[RAYS];
    let spare = equations.saturating_sub(freedom).max(1) as f64;
    if are_few(counts) {
        // A camera can fit most of so few exactly, which would leave their median at zero.
        let squares: f64 = within.into_iter().flatten().map(|d| d * d).sum();
        return ([(squares / spare).sqrt().max(NOISE_FLOOR); 2], spare);
    }
    let mut near = [POINTS, RAYS].map(|kind| {
        distances[kind]
            .iter()
            .filter(|&&d| d < cutoffs[kind])
            .map(|d| d / MEDIAN_LENGTH[EQUATIONS[kind] as usize - 1])
            .collect::<Vec<_>>()
    });
    let credible = [POINTS, RAYS].map(|kind| {
        let shell = distances[kind].iter().filter(|d| (REACH..2.0 * REACH).contains(d)).count() as f64;
        let volume = |radius: f64| radius.powi(EQUATIONS[kind]);
        near[kind].len() as f64
            > 4.0 * shell * volume(cutoffs[kind]) / (volume(2.0 * REACH) - volume(REACH)) + 2.0
    });
    if credible[POINTS] != credible[RAYS] {
        near[if credible[POINTS] { RAYS } else { POINTS }].clear();
    }
    let pooled = median(near.concat());
    (near.map(|near| (median(near).max(pooled) * (equations as f64 / spare).sqrt()).max(NOISE_FLOOR)), spare)
}

impl Fit {
    /// Measures the noise and fits the camera, in turn.
    pub(super) fn new(problem: &Resection, start: &Camera, data: &[Columns<10>; 2]) -> Self {
        let mut cutoffs = [1.0; 2];
        let (mut camera, mut distances) = (*start, problem.distances(start, data));
        let mut losses = [Loss::Squared { cutoff: problem.threshold }; 2];
        for round in 1..=ROUNDS {
            let (mut deviations, spare) = noise(&distances, cutoffs, problem.freedom());
            // Hardly any false match comes near its point, so a long tail there is one of true matches.
            let squares: Vec<f64> =
                distances[POINTS].iter().filter(|&&d| d < cutoffs[POINTS]).map(|d| d * d / 2.0).collect();
            if squares.len() > FEW {
                deviations[POINTS] =
                    deviations[POINTS].max((squares.iter().sum::<f64>() / squares.len() as f64).sqrt());
            }
            let noises = deviations.map(|sd| Noise::new(sd, spare));
            (cutoffs, losses) =
                (noises.map(|noise| noise.cutoff), noises.map(|noise| noise.loss(problem.threshold)));
            if are_few(distances.each_ref().map(|distances| distances.iter().filter(|&&d| d < 1.0).count())) {
                losses = losses.map(|loss| Loss::Squared { cutoff: loss.cutoff() });
            }
            camera = problem
                .descend(
                    &camera,
                    data,
                    losses,
                    if round < ROUNDS { Termination::ROUGH } else { Termination::FINE },
                )
                .0;
            distances = problem.distances(&camera, data);
        }
        let ([points, rays], spare) = noise(&distances, cutoffs, problem.freedom());
        let noise = Noise::new(points.max(rays), spare);
        let sd = (noise.sd * noise.caution()).min((noise.sd * student(spare)).max(AMPLE_NOISE));
        let inliers = [POINTS, RAYS].map(|kind| {
            (0..data[kind].len())
                .filter(|&i| distances[kind][i] < 1.0)
                .map(|i| data[kind].row(i))
                .collect::<Vec<_>>()
        });
        let nearest_kind = if inliers[POINTS].is_empty() { RAYS } else { POINTS };
        Self {
            camera,
            losses,
            quadratic: problem.quadratic(&camera, data, losses),
            variance: (sd * problem.threshold).powi(2),
            range: median(inliers[nearest_kind].iter().map(|row| camera.pose.apply(&place(row)).norm())),
            distances,
            inliers,
        }
    }

    /// The cost of an outlying ray.
    pub(super) fn outlier_cost(&self) -> f64 {
        self.losses[RAYS].of(f64::INFINITY)
    }

    /// Whether a user would call these different answers.
    pub(super) fn apart(&self, a: &Camera, b: &Camera) -> bool {
        let [turn, shift, _] = a.differences(b);
        turn.max(shift / self.range) > APART
    }

    /// The variance of each local parameter; infinite if one is undetermined. An unknown focal length brings
    /// the effects of pixels that are not quite square, and of a principal point that is not `centre_known`.
    pub(super) fn variances(&self, problem: &Resection, centre_known: bool) -> SVector<f64, 7> {
        let inverse = inverse(&self.quadratic.matrix);
        let mut variances = inverse.diagonal() * self.variance;
        let departures: [fn(&Row) -> [f64; 2]; 3] =
            [|row| [OBLONGNESS * row[0], 0.0], |_| [DECENTRING, 0.0], |_| [0.0, DECENTRING]];
        let gradient = |change: &dyn Fn(&Row) -> [f64; 2]| {
            let moved = |row: &Row| {
                std::array::from_fn(|k| if k < 2 { row[k] + PROBE * change(row)[k] } else { row[k] })
            };
            let data = self.inliers.each_ref().map(|rows| Columns::new(rows.iter().map(moved)));
            problem.quadratic(&self.camera, &data, self.losses).gradient / PROBE
        };
        if problem.freedom() == 7 {
            let unmoved = gradient(&|_| [0.0; 2]);
            for departure in &departures[..if centre_known { 1 } else { 3 }] {
                variances += (inverse * (gradient(departure) - unmoved)).map(|shift| shift * shift);
            }
        }
        variances.map(variance_or_infinity)
    }
}
