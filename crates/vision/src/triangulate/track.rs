//! The way from one track to its estimate, for any kind of feature.

use nalgebra::{Matrix4x3, SVector, Vector2};

use super::camera::{Camera, Frame};
use super::cost::{Cost, Term};
use super::local::{self, CheiralityBound, Fit, Step};
use super::{Estimate, Method, Options, Status, quick_bound};
use crate::sort::Sort;

/// A parallax below this, in radians, is none: a hundredth of a pixel at a focal length of 1,000.
const LEAST_PARALLAX: f64 = 1e-5;
/// A direction with less effect on the images than this share of the greatest has none.
const LEAST_EFFECT: f64 = 3e-7;
/// Rounding errors that add up in one residual, generously.
const ROUNDINGS: f64 = 16.0;
/// The unit of a frame for cameras at infinity looks this many pixels long.
const IMAGE_SIZE: f64 = 1000.0;
/// The most views whose rays give further starts.
const MAX_STARTING_VIEWS: usize = 8;
/// Depths tried along a ray: half decades on each side of the baseline's length.
const HALF_DECADES: i32 = 8;

/// A feature with `N` homogeneous coordinates as one view sees it, with `R` residuals.
pub(super) trait Sighting<const N: usize, const R: usize>: Sized + Sync {
    type Feature: Send;
    const LEAST_VIEWS: usize;

    fn view(&self) -> usize;

    fn check(&self) -> Result<(), &'static str>;

    /// A pixel at its middle.
    fn middle(&self) -> Vector2<f64>;

    /// Its size in pixels, if the feature is best computed in a frame of that size around it.
    fn size(&self) -> Option<f64> {
        None
    }

    fn term(&self, camera: &Camera) -> Term<N, R>;

    /// The feature that a map from the image into space makes of it.
    fn lifted(&self, map: &Matrix4x3<f64>) -> SVector<f64, N>;

    /// The linear estimate, as a unit vector.
    fn linear(track: &Track<Self, N, R>) -> SVector<f64, N> {
        track.cost.algebraic_minimum()
    }

    /// The features that pairs of these sightings determine exactly.
    fn of_pairs(_sightings: &[(&Self, &Camera)]) -> Vec<SVector<f64, N>> {
        Vec::new()
    }

    /// X in the world's coordinates; `None` if it is at infinity.
    fn feature(track: &Track<Self, N, R>, x: &SVector<f64, N>) -> Option<Self::Feature>;
}

/// The sightings that have a camera, with their cameras and their cost in a frame near them.
pub(super) struct Track<'a, S, const N: usize, const R: usize> {
    pub sightings: Vec<&'a S>,
    pub cameras: Vec<Camera>,
    pub frame: Frame,
    pub cost: Cost<N, R>,
}

impl<'a, S: Sighting<N, R>, const N: usize, const R: usize> Track<'a, S, N, R> {
    pub fn new(all: &[Camera], sightings: &'a [S]) -> Result<Self, Status> {
        let mut sightings: Vec<&S> = sightings.iter().filter(|seen| seen.view() < all.len()).collect();
        sightings.order_by_key(|seen| seen.view());
        if sightings.chunk_by(|a, b| a.view() == b.view()).count() < S::LEAST_VIEWS {
            return Err(Status::TooFewViews);
        }
        let mut cameras: Vec<Camera> = sightings.iter().map(|seen| all[seen.view()].clone()).collect();
        let centres = Frame::of_centres(&cameras);
        if centres.is_some_and(|frame| frame.is_a_point()) {
            return Err(Status::NoBaseline);
        }
        let around = sightings[0].size().or(centres.is_none().then_some(IMAGE_SIZE)).and_then(|size| {
            Frame::of_rays(&cameras, &sightings.iter().map(|seen| seen.middle()).collect::<Vec<_>>(), size)
        });
        let frame = around.or(centres).unwrap_or(Frame::WORLD);
        cameras.iter_mut().for_each(|camera| *camera = frame.camera(camera));
        let terms = sightings.iter().zip(&cameras).map(|(seen, camera)| seen.term(camera)).collect();
        Ok(Self { sightings, cameras, frame, cost: Cost { terms } })
    }

    /// How far rounding may move the residuals at X, as a length.
    pub fn resolution(&self, x: &SVector<f64, N>) -> f64 {
        let squares =
            self.cost.terms.iter().map(|term| term.errors.norm_squared() / term.depth.dot(x).powi(2));
        ROUNDINGS * self.frame.rounding() * squares.sum::<f64>().sqrt()
    }

    /// For several views, what pairs of them determine, and each dip in the cost along their rays.
    fn more_starts(&self) -> Vec<SVector<f64, N>> {
        let unit = Frame::of_centres(&self.cameras).map_or(1.0, |frame| frame.scale);
        let stride = self.sightings.len().div_ceil(MAX_STARTING_VIEWS);
        let some: Vec<_> = self.sightings.iter().copied().zip(&self.cameras).step_by(stride).collect();
        let mut starts = S::of_pairs(&some);
        for (seen, camera) in some {
            let along: Vec<Fit<N>> = (-HALF_DECADES..=HALF_DECADES)
                .filter_map(|power| camera.back_projection(10f64.powf(f64::from(power) / 2.0) / unit))
                .map(|map| seen.lifted(&map).normalize())
                .map(|x| Fit { x, cost: self.cost.in_front(&x) })
                .collect();
            let cost = |at: usize| along.get(at).map_or(f64::INFINITY, |fit| fit.cost);
            let dips = (0..along.len()).filter(|&at| cost(at) < cost(at.wrapping_sub(1)).min(cost(at + 1)));
            starts.extend(dips.map(|at| along[at].x));
        }
        starts
    }

    /// Why X is no answer, if it is none. Only a minimum can be held back by a cheirality bound.
    fn fault(&self, x: &SVector<f64, N>, is_minimum: bool) -> Option<Status> {
        if local::at_camera(&self.cost, x) {
            return Some(Status::Behind);
        }
        let Some(step) = Step::at(&self.cost, x).filter(is_determined) else {
            return Some(Status::Ambiguous);
        };
        let far = |term: &Term<N, R>| term.ahead.dot(x).abs() < LEAST_PARALLAX * term.depth.dot(x).abs();
        if self.cost.terms.iter().all(far) {
            return Some(Status::AtInfinity);
        }
        step.first_wall(&self.cost, x).filter(|_| is_minimum).and_then(|(bound, form, _)| {
            // Gauss–Newton may overshoot from a flat minimum that is nowhere near a cheirality bound.
            let touches = form.dot(x).abs() < LEAST_PARALLAX.sqrt();
            touches.then_some(if bound == CheiralityBound::Infinity {
                Status::AtInfinity
            } else {
                Status::Behind
            })
        })
    }

    /// Whether the data, whatever the fronts, leave a family of exact fits through X.
    fn is_ambiguous(&self, x: &SVector<f64, N>) -> bool {
        let smooth = |x: &SVector<f64, N>| !local::at_camera(&self.cost, x);
        let lifted =
            self.cameras[0].back_projection(0.3).map(|map| self.sightings[0].lifted(&map).normalize());
        let flat = |x: &SVector<f64, N>| Step::at(&self.cost, x).is_some_and(|step| !is_determined(&step));
        let fits = |x: &SVector<f64, N>| self.cost.value(x) <= Options::GAP_FLOOR;
        [Some(*x), lifted].iter().flatten().any(|x| smooth(x) && fits(x) && flat(x))
    }
}

fn is_determined<const N: usize>(step: &Step<N>) -> bool {
    step.covariance.trace() * step.trace * LEAST_EFFECT * LEAST_EFFECT < 1.0
}

pub(super) fn triangulate<S: Sighting<N, R>, const N: usize, const R: usize>(
    cameras: &[Camera],
    sightings: &[S],
    options: &Options,
) -> Estimate<S::Feature> {
    let views = sightings.iter().filter(|seen| seen.view() < cameras.len()).count();
    let track = match Track::new(cameras, sightings) {
        Ok(track) => track,
        Err(status) => return Estimate::failed(status, views),
    };
    let (cost, linear) = (&track.cost, S::linear(&track));
    let mut fit = match options.method {
        Method::Linear => Fit { x: linear, cost: cost.in_front(&linear) },
        _ => local::descend(cost, linear),
    };
    let mut bound = 0.0;
    let thorough = matches!(options.method, Method::Fast | Method::Certified);
    if thorough && fit.cost.is_finite() {
        bound = quick_bound::lower_bound(cost, &fit);
    }
    if bound == 0.0 && track.is_ambiguous(&linear) {
        return Estimate::failed(Status::Ambiguous, views);
    }
    if thorough && !(fit.cost.is_finite() && options.closes(fit.cost, bound)) {
        let others = track.more_starts().into_iter().map(|start| local::descend(cost, start));
        if let Some(better) =
            others.filter(|other| other.cost < fit.cost).min_by(|a, b| a.cost.total_cmp(&b.cost))
        {
            fit = better;
            bound = bound.max(quick_bound::lower_bound(cost, &fit));
        }
    }
    if fit.cost.is_infinite() {
        let far = track.fault(&linear, false) == Some(Status::AtInfinity);
        return Estimate::failed(if far { Status::AtInfinity } else { Status::Behind }, views);
    }

    #[cfg(not(feature = "certify"))]
    let nodes = 0;
    #[cfg(feature = "certify")]
    let nodes = if options.method == Method::Certified && !options.closes(fit.cost, bound) {
        let proof = super::branch_and_bound::minimise(cost, &mut fit, options);
        bound = bound.max(proof.bound);
        proof.nodes
    } else {
        0
    };

    let lower_bound = (bound.min(fit.cost).sqrt() - track.resolution(&fit.x)).max(0.0).powi(2);
    let fault = track.fault(&fit.x, options.method != Method::Linear);
    let feature = fault.is_none().then(|| S::feature(&track, &fit.x)).flatten();
    let status = fault.unwrap_or(if feature.is_some() { Status::Found } else { Status::AtInfinity });
    let certified = options.closes(fit.cost, lower_bound);
    Estimate { status, feature, cost: fit.cost, lower_bound, certified, views, nodes }
}
