//! Bundle adjustment: Levenberg–Marquardt on the reprojection errors of a scene, under Cauchy's loss, with
//! Gaussian priors on the intrinsics and on the points' parallax.

use nalgebra::{Matrix3, Rotation3, SMatrix, Vector2, Vector3};

use super::scene::{CENTRE, Geometry, INTRINSICS, Projection, Projector, Scene, tangents};
use super::schur::{Block, Covariance, GLOBALS, Normal, Pattern, Step};
use crate::Observation;
use crate::interrupt::checkpoint;
use crate::kernel::lane::{InstructionSet, Lane, Task, dispatch};
use crate::statistics::{cauchy, cauchy_weight};

/// The least damping, relative to the diagonal: Gauss–Newton, but for directions lost in rounding.
const LEAST_DAMPING: f64 = 1e-13;
/// The most steps that correct an overshoot, and their damping, which leaves the weak directions alone.
const CORRECTIONS: usize = 3;
const CORRECTION_DAMPING: f64 = 1e-6;
/// The damping after a first failure.
const FIRST_DAMPING: f64 = 1e-9;
/// A step damped this much that still fails means that the cost is at its floor.
const MOST_DAMPING: f64 = 1e2;
/// A gain, per observation, that is rounding error.
const ROUNDING: f64 = 1e-26;
/// The squared error charged for a point behind its camera: the size of the image.
const BEHIND: f64 = 1.0;
/// Parallax beyond this many times the expected size is judged by the tail of Cauchy's loss.
const RELIEF_TAIL: f64 = 2.0;
/// The least cosine between the normal and the ray that the cameras are turned about.
const LEAST_INCIDENCE: f64 = 0.2;

/// How residuals and prior knowledge are weighed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weights {
    /// The standard deviation of an image coordinate.
    pub noise: f64,
    /// The error at which an observation has half its weight.
    pub scale: f64,
    /// The standard deviation of each intrinsic about zero. Zero holds it at its present value.
    pub priors: [f64; INTRINSICS],
}

/// When to stop.
#[derive(Clone, Copy, Debug)]
pub(super) struct Termination {
    steps: usize,
    /// The gain, as a share of the cost, that is not worth another step.
    tolerance: f64,
}

impl Termination {
    /// Enough to see which way the fit would move, and about how far.
    pub const TWO_STEPS: Self = Self { steps: 2, tolerance: 0.1 };
    /// Enough to tell inliers from outliers.
    pub const COARSE: Self = Self { steps: 15, tolerance: 3e-3 };
    /// Enough to compare with the fit of another model.
    pub const MEDIUM: Self = Self { steps: 20, tolerance: 2e-4 };
    /// Until a step is a small part of a standard deviation.
    pub const FINE: Self = Self { steps: 60, tolerance: 2e-5 };
}

/// How well an adjusted scene fits.
#[derive(Clone, Debug)]
pub(super) struct Fit {
    /// The loss of the observations, without the priors.
    pub loss: f64,
    /// Coordinates observed less unknowns.
    pub redundancy: f64,
    /// Of the globals, for unit noise. Infinite if the scene is singular.
    pub covariance: Covariance,
}

/// Moves a scene to the best fit of `inliers`, which are sorted by point and then view.
pub(super) fn adjust(
    scene: &mut Scene,
    inliers: &[Observation],
    weights: &Weights,
    termination: Termination,
) -> Fit {
    match scene.geometry {
        Geometry::Projective => Bundle::<8, 2>::new(scene, inliers, weights).minimise(scene, termination),
        Geometry::Rotation => Bundle::<3, 2>::new(scene, inliers, weights).minimise(scene, termination),
        Geometry::Plane => Bundle::<6, 2>::new(scene, inliers, weights).minimise(scene, termination),
        Geometry::Relief(_) => Bundle::<6, 3>::new(scene, inliers, weights).minimise(scene, termination),
    }
}

/// The squared reprojection error of each observation.
pub(super) fn squared_errors(scene: &Scene, observations: &[Observation]) -> Vec<f64> {
    let projectors = scene.projectors();
    let error = |seen: &Observation| match (&projectors[seen.view], &scene.points[seen.point]) {
        (Some(projector), Some(point)) => projector.squared_error(point, &seen.pixel).min(BEHIND),
        _ => BEHIND,
    };
    observations.iter().map(error).collect()
}

/// The loss of a point's parallax, and the weight that pulls it to zero.
pub(super) fn relief_prior(parallax: f64, relief: f64, noise: f64) -> (f64, f64) {
    let (square, scale, ratio) = (parallax * parallax, RELIEF_TAIL * relief, (noise / relief).powi(2));
    (ratio * cauchy(square, scale), ratio * cauchy_weight(square, scale))
}

/// The columns that every observation has besides those of its view and point: five of the lens, two of
/// the normal, and the residual.
const SHARED: usize = 8;

/// An adjustment with `V` unknowns a view and `P` a point.
struct Bundle<'a, const V: usize, const P: usize> {
    inliers: &'a [Observation],
    weights: &'a Weights,
    /// The views that have observations, and the place of each view in that list.
    views: Vec<usize>,
    places: Vec<usize>,
    pattern: Pattern,
    points: usize,
    held: [bool; GLOBALS],
    /// The middle of the scene. Turning a camera about it, not about its own centre, keeps the points in
    /// place, so that long lenses converge as fast as short ones.
    pivot: Vector3<f64>,
}

impl<'a, const V: usize, const P: usize> Bundle<'a, V, P> {
    const HAS_PLANE: bool = V == 6;

    fn new(scene: &Scene, inliers: &'a [Observation], weights: &'a Weights) -> Self {
        let views: Vec<usize> = scene.used_views().collect();
        let mut places = vec![0; scene.motions.len()];
        views.iter().enumerate().for_each(|(place, &view)| places[view] = place);
        let tracks = || inliers.chunk_by(|a, b| a.point == b.point);
        let points = tracks().count();
        let ends =
            tracks().enumerate().flat_map(|(point, track)| track.iter().map(move |seen| (seen, point)));
        let pattern =
            Pattern::new(ends.map(|(seen, at)| [places[seen.view], at]), V * views.len(), P * points);
        let held = std::array::from_fn(|g| weights.priors.get(g).map_or(!Self::HAS_PLANE, |&sd| sd == 0.0));
        let rays = tracks().filter_map(|track| scene.points[track[0].point]).map(|point| point.ray);
        let middle = rays.sum::<Vector3<f64>>().try_normalize(0.0).filter(|_| Self::HAS_PLANE);
        let pivot = middle.map_or(Vector3::zeros(), |ray| ray / scene.normal.dot(&ray).max(LEAST_INCIDENCE));
        Self { inliers, weights, views, places, pattern, points, held, pivot }
    }

    fn tracks(&self) -> impl Iterator<Item = &'a [Observation]> {
        self.inliers.chunk_by(|a, b| a.point == b.point)
    }

    fn minimise(&self, scene: &mut Scene, termination: Termination) -> Fit {
        let solve = |normal: &Normal<V, P>, damping| normal.solve(&self.pattern, damping, &self.held);
        let (mut normal, mut cost) = (self.linearise(scene), self.cost(scene));
        let (mut damping, mut covariance) = (LEAST_DAMPING, None);
        for _ in 0..termination.steps {
            checkpoint();
            if let Some(step) = solve(&normal, damping) {
                let mut next = self.moved(scene, &step);
                let mut next_cost = self.cost(&next);
                let enough = termination.tolerance * cost.total() + ROUNDING * self.inliers.len() as f64;
                if step.gain <= enough {
                    covariance = (damping == LEAST_DAMPING).then_some(step.covariance);
                    if next_cost.total() < cost.total() {
                        (*scene, cost) = (next, next_cost);
                    }
                    break;
                }
                // A long step leaves a curved valley; a few stiff ones come back to it, further down.
                for _ in 0..CORRECTIONS {
                    let overshoot = next_cost.total() - cost.total();
                    if overshoot >= 0.0
                        && let Some(step) = solve(&self.linearise(&next), damping.max(CORRECTION_DAMPING))
                    {
                        next = self.moved(&next, &step);
                        next_cost = self.cost(&next);
                    }
                    if next_cost.total() - cost.total() >= overshoot / 2.0 {
                        break;
                    }
                }
                if next_cost.total() < cost.total() {
                    (*scene, cost) = (next, next_cost);
                    drop(normal);
                    normal = self.linearise(scene);
                    damping = if damping > FIRST_DAMPING { damping / 30.0 } else { LEAST_DAMPING };
                    continue;
                }
            }
            damping = (damping * 30.0).max(FIRST_DAMPING);
            if damping > MOST_DAMPING {
                break;
            }
        }
        let covariance = covariance.or_else(|| solve(&normal, LEAST_DAMPING).map(|step| step.covariance));
        let unknowns =
            V * (self.views.len() - 1) + P * self.points + self.held.iter().filter(|h| !**h).count();
        Fit {
            loss: cost.loss,
            redundancy: 2.0 * self.inliers.len() as f64 - unknowns as f64,
            covariance: covariance.unwrap_or(Covariance::repeat(f64::INFINITY)),
        }
    }

    fn prior_weight(&self, place: usize) -> f64 {
        if self.held[place] { 0.0 } else { (self.weights.noise / self.weights.priors[place]).powi(2) }
    }

    fn cost(&self, scene: &Scene) -> Cost {
        let errors = squared_errors(scene, self.inliers);
        let loss = errors.iter().map(|&square| cauchy(square, self.weights.scale)).sum();
        let mut priors = (0..INTRINSICS).map(|g| self.prior_weight(g) * scene.intrinsics[g].powi(2)).sum();
        if let Geometry::Relief(relief) = scene.geometry {
            let points = self.tracks().filter_map(|track| scene.points[track[0].point]);
            priors += points.map(|p| relief_prior(p.parallax, relief, self.weights.noise).0).sum::<f64>();
        }
        Cost { loss, priors }
    }

    fn linearise(&self, scene: &Scene) -> Normal<V, P> {
        dispatch(InstructionSet::widest(), Linearisation { bundle: self, scene })
    }

    #[inline(always)]
    fn normal_equations(&self, scene: &Scene) -> Normal<V, P> {
        let projectors = scene.projectors();
        let columns: Vec<[usize; SHARED]> = (self.views.iter().map(|&view| scene.lens_places(view)))
            .map(|[f, x, y, k1, k2]| [f, x, y, k1, k2, INTRINSICS, INTRINSICS + 1, GLOBALS])
            .collect();
        let mut sums = vec![ViewSums::<V>::ZERO; self.views.len()];
        let (mut points, mut links) =
            (Vec::with_capacity(self.points), Vec::with_capacity(self.inliers.len()));
        let tilts = tangents(&scene.normal);
        for track in self.tracks() {
            let mut block = Block::<P>::ZERO;
            let point = scene.points[track[0].point].expect("an inlier's point has a place");
            let site = PointTerms {
                ray: point.ray,
                parallax: point.parallax,
                nearness: scene.normal.dot(&point.ray) + point.parallax,
                tangents: tangents(&point.ray),
                by_tilt: tilts.map(|tilt| tilt.dot(&point.ray)),
            };
            for seen in track {
                let rows =
                    projectors[seen.view].as_ref().and_then(|view| self.rows(view, &site, &seen.pixel));
                let (mut link, place) = ([[0.0; P]; V], self.places[seen.view]);
                if let Some(Rows { mut view, point, shared }) = rows {
                    if seen.view == scene.reference {
                        view = [[0.0; V]; 2];
                    }
                    let (sums, mut coupling) = (&mut sums[place], [[0.0; SHARED]; P]);
                    add_product(&mut sums.diagonal, &view, &view);
                    add_product(&mut sums.border, &view, &shared);
                    add_product(&mut sums.corner, &shared, &shared);
                    add_product(&mut link, &view, &point);
                    add_product(&mut block.diagonal, &point, &point);
                    add_product(&mut coupling, &point, &shared);
                    spread(&mut block.border, &coupling, &columns[place]);
                }
                links.push(link);
            }
            if let Geometry::Relief(relief) = scene.geometry {
                let weight = relief_prior(point.parallax, relief, self.weights.noise).1;
                block.diagonal[P - 1][P - 1] += weight;
                block.border[P - 1][GLOBALS] += weight * point.parallax;
            }
            points.push(block);
        }
        let mut normal = Normal { views: Vec::new(), points, links, corner: SMatrix::zeros() };
        for (sums, columns) in sums.iter().zip(&columns) {
            let mut block = Block { diagonal: sums.diagonal, ..Block::ZERO };
            spread(&mut block.border, &sums.border, columns);
            normal.views.push(block);
            for (row, &i) in sums.corner.iter().zip(columns) {
                row.iter().zip(columns).for_each(|(entry, &j)| normal.corner[(i, j)] += entry);
            }
        }
        for g in 0..INTRINSICS {
            normal.corner[(g, g)] += self.prior_weight(g);
            normal.corner[(GLOBALS, g)] += self.prior_weight(g) * scene.intrinsics[g];
        }
        normal
    }

    /// The weighted rows of one observation; `None` behind the camera.
    #[inline(always)]
    fn rows(&self, projector: &Projector, site: &PointTerms, seen: &Vector2<f64>) -> Option<Rows<V, P>> {
        let Projector { motion, homography, lens, .. } = projector;
        let direction = homography * site.ray + motion.translation * site.parallax;
        let Projection { image, by_direction, by_lens } = lens.project(&direction)?;
        let residual = image - seen;
        let root = cauchy_weight(residual.norm_squared(), self.weights.scale).sqrt();
        let along = site.tangents.map(|tangent| homography * tangent);
        let arm = motion.matrix * (site.ray - self.pivot * site.nearness);
        let mut rows = Rows { view: [[0.0; V]; 2], point: [[0.0; P]; 2], shared: [[0.0; SHARED]; 2] };
        for r in 0..2 {
            let slope: Vector3<f64> = by_direction.row(r).transpose() * root;
            let by_parallax = slope.dot(&motion.translation);
            let by_point = [slope.dot(&along[0]), slope.dot(&along[1]), by_parallax];
            rows.point[r].copy_from_slice(&by_point[..P]);
            let [f, x, y, k1, k2] = by_lens.map(|column| column[r] * root);
            let [first, second] = site.by_tilt.map(|tilt| tilt * by_parallax);
            rows.shared[r] = [f, x, y, k1, k2, first, second, residual[r] * root];
            if V == 8 {
                rows.view[r] = std::array::from_fn(|k| slope[k / 3] * direction[k % 3]);
                // The centre of distortion also leaves u.
                (0..2).for_each(|k| rows.shared[r][CENTRE[k]] -= slope[k] * direction.z);
            } else {
                let turn = arm.cross(&slope);
                rows.view[r] =
                    std::array::from_fn(|k| if k < 3 { turn[k] } else { slope[k % 3] * site.nearness });
            }
        }
        Some(rows)
    }

    fn moved(&self, scene: &Scene, step: &Step) -> Scene {
        let mut next = scene.clone();
        (0..INTRINSICS).for_each(|g| next.intrinsics[g] += step.globals[g]);
        let tilted = |unit: &Vector3<f64>, by: &[f64]| {
            let [first, second] = tangents(unit);
            (unit + first * by[0] + second * by[1]).normalize()
        };
        next.normal = tilted(&scene.normal, &step.globals.as_slice()[INTRINSICS..]);
        for (&view, by) in self.views.iter().zip(step.views.chunks_exact(V)) {
            let Some(motion) = &mut next.motions[view] else { continue };
            if V == 8 {
                let change = Matrix3::from_fn(|i, j| by.get(3 * i + j).copied().unwrap_or(0.0));
                motion.matrix += change * motion.matrix;
            } else {
                let turned = Rotation3::new(Vector3::from_row_slice(&by[..3])) * motion.matrix;
                if Self::HAS_PLANE {
                    motion.translation +=
                        Vector3::from_row_slice(&by[3..]) + (motion.matrix - turned) * self.pivot;
                }
                motion.matrix = turned;
            }
        }
        for (track, by) in self.tracks().zip(step.points.chunks_exact(P)) {
            let Some(point) = &mut next.points[track[0].point] else { continue };
            point.ray = tilted(&point.ray, by);
            point.parallax += by.get(2).unwrap_or(&0.0);
        }
        next
    }
}

/// Has the sums of products compiled for the widest vectors of the processor.
struct Linearisation<'a, const V: usize, const P: usize> {
    bundle: &'a Bundle<'a, V, P>,
    scene: &'a Scene,
}

impl<const V: usize, const P: usize> Task for Linearisation<'_, V, P> {
    type Output = Normal<V, P>;

    #[inline(always)]
    fn run<L: Lane>(self) -> Normal<V, P> {
        self.bundle.normal_equations(self.scene)
    }
}

#[derive(Clone, Copy)]
struct Cost {
    loss: f64,
    priors: f64,
}

impl Cost {
    fn total(self) -> f64 {
        self.loss + self.priors
    }
}

/// What the observations of one point share.
struct PointTerms {
    ray: Vector3<f64>,
    parallax: f64,
    /// The inverse of its distance from the reference view.
    nearness: f64,
    tangents: [Vector3<f64>; 2],
    /// The derivative of its nearness by the angles of the normal.
    by_tilt: [f64; 2],
}

/// The two rows of the Jacobian that an observation gives.
struct Rows<const V: usize, const P: usize> {
    view: [[f64; V]; 2],
    point: [[f64; P]; 2],
    shared: [[f64; SHARED]; 2],
}

#[derive(Clone, Copy)]
struct ViewSums<const V: usize> {
    diagonal: [[f64; V]; V],
    border: [[f64; SHARED]; V],
    corner: [[f64; SHARED]; SHARED],
}

impl<const V: usize> ViewSums<V> {
    const ZERO: Self =
        Self { diagonal: [[0.0; V]; V], border: [[0.0; SHARED]; V], corner: [[0.0; SHARED]; SHARED] };
}

/// S ← S + AᵀB.
#[inline(always)]
fn add_product<const R: usize, const C: usize>(
    sum: &mut [[f64; C]; R],
    a: &[[f64; R]; 2],
    b: &[[f64; C]; 2],
) {
    for i in 0..R {
        for j in 0..C {
            sum[i][j] += a[0][i] * b[0][j] + a[1][i] * b[1][j];
        }
    }
}

/// Adds the shared columns to their places in a border.
#[inline(always)]
fn spread<const R: usize, const C: usize>(
    border: &mut [[f64; C]; R],
    shared: &[[f64; SHARED]; R],
    columns: &[usize; SHARED],
) {
    for (target, row) in border.iter_mut().zip(shared) {
        row.iter().zip(columns).for_each(|(entry, &column)| target[column] += entry);
    }
}
