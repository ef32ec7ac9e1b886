//! From homographies to a camera: the candidate that fits all views best, and whether another would do.
//!
//! A standard deviation from the curvature at the optimum cannot tell a critical set, where noise alone
//! makes a shallow optimum. So the fit is repeated with the focal length held well to each side, and from
//! every distinct candidate: the answer is determined only if all of those fit clearly worse.

use nalgebra::Vector3;

use super::circular::{Hypothesis, Mapping, Objective, mappings};
use super::frame::{ASSUMED_NOISE, LEAST_NOISE, LEAST_REDUNDANCY};
use super::plane::Plane;
use super::{Exclusion, Job, ReferenceFocal, critical, votes};
use crate::Result;
use crate::interrupt::checkpoint;
use crate::sort::Sort;
use crate::statistics::student;

/// Candidates that are refined, with up to five views and with more.
const STARTS: [usize; 2] = [16, 6];
/// Two candidates lead to one optimum if their focal lengths and normals differ by less, as a logarithm
/// and as a sine.
const ALIKE: f64 = 0.15;
/// The factor by which the focal length is moved to each side.
const PROBE: f64 = 1.5;
/// A second optimum is a rival unless its χ² is larger by this: odds of about a hundred to one.
const RIVAL: f64 = 9.0;
/// The χ² charged to a hypothesis that puts more than a few points beyond the plane's horizon.
const BEYOND_HORIZON: (f64, f64) = (12.0, 0.02);
/// The ends of the usual focal lengths, in image sizes, and the standard deviation of the logarithm beyond
/// each. The short end sees 118° across, about the most that a pinhole describes.
const USUAL_FOCALS: [(f64, f64); 2] = [(0.3, 0.25), (10.0, 1.0)];
/// The least noise, in pixels, against which determinacy is judged: no detector is better.
const FINEST_NOISE: f64 = 0.01;
/// The mean squared misfit, in variances of the noise, above which some views may be another camera's.
const SUSPECT: f64 = 4.0;
/// A view is another camera's if its misfit is this many times that of an equation of the others.
const FOREIGN: f64 = 100.0;
/// Its points must also be off by this many times their noise, or it does no harm.
const HARMFUL: f64 = 6.0;
/// Where even the best views misfit by this many times the noise, the fault is not a few views'. The lower
/// figure is for a chain, along which homographies drift.
const DRIFT: [f64; 2] = [20.0, 3.0];
/// Views form a chain if they see less than this share of the points, on average.
const CHAIN: f64 = 0.25;
/// A fit to all views leaves at least this share of the misfit of one that does not belong.
const UNMASKED: f64 = 0.1;
/// Rounds between the noise of given homographies and the weight of the prior, which depends on it.
const NOISE_ROUNDS: usize = 8;

/// The best camera for a plane's homographies.
pub(super) struct Upgrade {
    /// Of the views that fit it, the reference first.
    pub mappings: Vec<Mapping>,
    pub best: Hypothesis,
    /// The noise that explains the misfit, if that is more than the noise measured.
    pub noise: f64,
    /// That noise over the noise measured; 1 if none was.
    pub misfit: f64,
    /// Whether a focal length far to one side fits as well.
    pub is_flat: bool,
    /// The focal length of each other optimum that fits nearly as well, and its χ² above the best.
    pub rivals: Vec<(f64, f64)>,
    /// Whether the homographies are exact for the expected principal point.
    pub is_centred: bool,
}

pub(super) fn search(job: &mut Job, plane: &Plane) -> Result<Upgrade> {
    let mut mappings = mappings(&plane.scene, &plane.inliers);
    loop {
        if mappings.len() < 3 || mappings[0].view != plane.scene.reference && job.has_two_lenses() {
            return Err(critical::too_few_views(mappings.len()));
        }
        let mut search = Search::new(job, plane, &mappings);
        let proposals = votes::collect(job, &search.objective);
        job.votes = proposals.votes;
        let starts = search.distinct(&proposals.candidates);
        let optima = search.optima(&starts);
        let Some(&(best, cost)) = optima.first() else {
            return Err(critical::diagnose(&mappings, critical::weak(None)));
        };
        let foreign = search.foreign(&proposals.candidates, cost);
        if foreign.is_empty() {
            let noise = search.noise(cost);
            let variance = noise.max(FINEST_NOISE * search.pixel).powi(2);
            let (best, rivals) = search.choose(&optima, variance).unwrap_or((best, Vec::new()));
            let (is_flat, is_centred) = (search.is_flat(&best, variance), search.is_centred);
            let misfit = noise / search.measured.unwrap_or(noise);
            return Ok(Upgrade { mappings, best, noise, misfit, is_flat, rivals, is_centred });
        }
        foreign.iter().for_each(|&view| job.exclusions[view] = Some(Exclusion::OtherCamera));
        mappings.retain(|mapping| !foreign.contains(&mapping.view));
    }
}

struct Search<'a> {
    objective: Objective<'a>,
    /// How many the plane has.
    points: usize,
    pixel: f64,
    /// The noise of the observations, unless only homographies were given.
    measured: Option<f64>,
    /// How well the principal point is known, unless it is held.
    centre_sd: Option<f64>,
    is_centred: bool,
}

impl<'a> Search<'a> {
    fn new(job: &Job, plane: &Plane, mappings: &'a [Mapping]) -> Self {
        let ((centre, centre_sd), pixel) = (plane.centre(), 1.0 / job.frame.scale);
        let objective = Objective {
            mappings,
            free_focals: [true, job.options.reference_focal == ReferenceFocal::Unknown],
            centre,
            centre_weight: None,
            trimmed: 0,
        };
        Self {
            objective,
            points: plane.inliers.chunk_by(|a, b| a.point == b.point).count(),
            pixel,
            measured: plane
                .measured
                .as_ref()
                .map(|(noise, fit)| noise.sd * student(fit.redundancy.max(LEAST_REDUNDANCY)))
                .map(|sd| sd.max(FINEST_NOISE * pixel)),
            centre_sd: job.options.principal_point.is_none().then_some(centre_sd),
            is_centred: false,
        }
    }

    /// Equations less unknowns. The principal point brings as many of each.
    fn redundancy(&self, views: usize) -> f64 {
        2.0 * views as f64 - 5.0 - f64::from(self.objective.free_focals[1])
    }

    /// The noise that explains a cost.
    fn noise(&self, cost: f64) -> f64 {
        let redundancy = self.redundancy(self.objective.mappings.len());
        let shown = (cost / redundancy.max(1.0)).sqrt();
        match self.measured {
            Some(measured) => shown.max(measured),
            None if redundancy < LEAST_REDUNDANCY && !self.is_centred => {
                (shown * student(redundancy)).max(ASSUMED_NOISE * self.pixel)
            }
            None => (shown * student(redundancy)).max(LEAST_NOISE * self.pixel),
        }
    }

    fn are_alike(&self, a: &Hypothesis, b: &Hypothesis) -> bool {
        let first = &self.objective.mappings[0];
        (0..2).all(|k| (a.focals[k] / b.focals[k]).ln().abs() < ALIKE)
            && a.normal_in(first).cross(&b.normal_in(first)).norm() < ALIKE
    }

    /// The best few candidates that are unlike each other.
    fn distinct(&self, candidates: &[(Hypothesis, f64)]) -> Vec<Hypothesis> {
        let mut starts: Vec<Hypothesis> = Vec::new();
        let wanted = STARTS[usize::from(self.objective.mappings.len() > 5)];
        for (candidate, _) in candidates {
            checkpoint();
            if starts.len() < wanted && !starts.iter().any(|start| self.are_alike(start, candidate)) {
                starts.push(*candidate);
            }
        }
        starts
    }

    /// The optimum from each start, the best first. Settles the weight of the prior on the way.
    fn optima(&mut self, starts: &[Hypothesis]) -> Vec<(Hypothesis, f64)> {
        let exact = LEAST_NOISE * self.pixel;
        let mut noise = self.measured.unwrap_or(0.0);
        let redundancy = self.redundancy(self.objective.mappings.len());
        if self.centre_sd.is_none() || noise <= FINEST_NOISE * self.pixel {
            let held = descend(&self.objective, starts.iter().copied());
            let Some(&(mut best, mut cost)) = held.first() else { return held };
            self.is_centred = redundancy > 0.0 && cost < exact * exact * redundancy;
            let Some(sd) = self.centre_sd.filter(|_| !self.is_centred) else { return held };
            if self.measured.is_none() {
                for _ in 0..NOISE_ROUNDS {
                    self.objective.centre_weight = Some((self.noise(cost) / sd).powi(2));
                    (best, cost) = self.objective.minimise(best);
                }
                noise = self.noise(cost);
            }
        }
        self.objective.centre_weight = self.centre_sd.map(|sd| (noise / sd).powi(2));
        descend(&self.objective, starts.iter().copied())
    }

    /// The views that the camera of most others cannot have taken, by least trimmed squares.
    fn foreign(&self, candidates: &[(Hypothesis, f64)], cost: f64) -> Vec<usize> {
        let (mappings, floor) =
            (self.objective.mappings, self.measured.unwrap_or(0.0).max(FINEST_NOISE * self.pixel));
        let trimmed = Objective { trimmed: (mappings.len() - 2) / 3, ..self.objective };
        let fewest = mappings.iter().map(|mapping| mapping.rays.len()).min().unwrap_or(0) as f64;
        let suspect = (SUSPECT * self.redundancy(mappings.len())).max(UNMASKED * HARMFUL * HARMFUL * fewest);
        if trimmed.trimmed == 0 || cost < suspect * floor * floor {
            return Vec::new();
        }
        let mut ranked: Vec<_> =
            candidates.iter().map(|(found, _)| (*found, trimmed.misfit(found))).collect();
        ranked.order_by(|a, b| a.1.total_cmp(&b.1));
        let optima = descend(&trimmed, self.distinct(&ranked).into_iter().take(2));
        let Some((best, cost)) = optima.first() else { return Vec::new() };
        let redundancy = self.redundancy(mappings.len() - trimmed.trimmed);
        let variance = (cost / redundancy * student(redundancy).powi(2)).max(floor * floor);
        let seen: usize = mappings.iter().map(|mapping| mapping.rays.len()).sum();
        let is_chain = (seen as f64) < CHAIN * (mappings.len() * self.points) as f64;
        if self.measured.is_some() && variance > (DRIFT[usize::from(is_chain)] * floor).powi(2) {
            return Vec::new();
        }
        // Where the noise is not known, the best few views may agree far too well by chance.
        let caution = if self.measured.is_some() { 1.0 } else { 1.0 + FOREIGN / (redundancy * redundancy) };
        let is_foreign = |mapping: &&Mapping| {
            best.misfit(mapping)
                > (FOREIGN * caution * variance).max((HARMFUL * floor).powi(2) * mapping.rays.len() as f64)
        };
        mappings.iter().filter(is_foreign).map(|mapping| mapping.view).collect()
    }

    /// The best optimum that keeps the points on the plane's side of its horizon, and its rivals.
    fn choose(&self, optima: &[(Hypothesis, f64)], variance: f64) -> Option<(Hypothesis, Vec<(f64, f64)>)> {
        let rays: Vec<&Vector3<f64>> =
            self.objective.mappings.iter().flat_map(|mapping| &mapping.rays).collect();
        let chi_square = |(found, cost): &(Hypothesis, f64)| {
            let (horizon, (penalty, share)) = (found.horizon(), BEYOND_HORIZON);
            let above = rays.iter().filter(|ray| horizon.dot(ray) > 0.0).count();
            let is_split = above.min(rays.len() - above) as f64 > share * rays.len() as f64;
            (*found, cost / variance + oddity(found.focals[0]) + if is_split { penalty } else { 0.0 })
        };
        let mut scored: Vec<(Hypothesis, f64)> = optima.iter().map(chi_square).collect();
        scored.order_by(|a, b| a.1.total_cmp(&b.1));
        let (&(best, least), others) = scored.split_first()?;
        let rivals =
            others.iter().filter(|(other, chi)| chi - least < RIVAL && !self.are_alike(other, &best));
        Some((best, rivals.map(|(other, chi)| (other.focals[0], chi - least)).collect()))
    }

    fn is_flat(&self, best: &Hypothesis, variance: f64) -> bool {
        let clearly_worse = clearly_worse(self.objective.mappings.len());
        let held = Objective { free_focals: [false, self.objective.free_focals[1]], ..self.objective };
        let least = self.objective.minimise(*best).1;
        [PROBE, 1.0 / PROBE].into_iter().any(|factor| {
            // Two half steps keep the start in the valley.
            let step = |mut from: Hypothesis| {
                from.focals[0] *= factor.sqrt();
                held.minimise(from)
            };
            step(step(*best).0).1 - least < clearly_worse * variance
        })
    }
}

/// The χ² charged to a focal length that few lenses have.
fn oddity(focal: f64) -> f64 {
    let [(shortest, fast), (longest, slow)] = USUAL_FOCALS;
    ((shortest / focal).ln() / fast).max((focal / longest).ln() / slow).max(0.0).powi(2)
}

/// The rise in χ² that tells a focal length from another. In a critical set each view's share of the cost still
/// changes with f, at random.
pub(super) fn clearly_worse(views: usize) -> f64 {
    6.0 + 3.0 * (views as f64).sqrt()
}

fn descend(objective: &Objective, starts: impl Iterator<Item = Hypothesis>) -> Vec<(Hypothesis, f64)> {
    let mut optima: Vec<_> =
        starts.map(|start| objective.minimise(start)).filter(|o| o.1.is_finite()).collect();
    optima.order_by(|a, b| a.1.total_cmp(&b.1));
    optima
}
