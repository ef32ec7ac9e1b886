//! A region of the search: an interval for each depth, some further slabs, and an ellipsoid around the part of
//! their intersection that could cost less than the target.
//!
//! Each condition is a convex quadratic q ≤ 1, so any weighted mean of them is an ellipsoid that holds the
//! region. Refitting it carries a split of one depth over to all the others, and takes the place of the
//! paper's cone programs for the initial bounds.

use nalgebra::{DMatrix, DVector};

use super::forms::Forms;
use super::plucker::extremes;

/// Refits of the ellipsoid, while each takes a tenth off its volume.
const MAX_REFITS: usize = 12;
/// Multiplicative updates of the weights in one refit.
const WEIGHT_UPDATES: usize = 12;
/// Every ellipsoid is enlarged by this share of the terms that cancel in its radius.
const ROUNDING: f64 = 1e-9;
/// A slab is taken as at least this thick, against the ellipsoid, so that the refit can be factored.
const THINNEST: f64 = 1e-3;
/// The most slabs that a region remembers. Older ones have left their mark on the ellipsoid.
const MAX_CUTS: usize = 16;
/// A split is no nearer than this share to an end of its interval.
const SPLIT_MARGIN: f64 = 0.25;
/// An interval of depths narrower than this is not split: rounding would decide the bound.
const NARROWEST: f64 = 1e-9;

/// Splitting a depth tightens Plücker's constraint too, and more surely, so its shortfall counts this much less.
const CURVATURE_WEIGHT: f64 = 0.03;

pub(super) type Interval = [f64; 2];

/// The Y with `form`·Y in `range`.
#[derive(Clone)]
pub(super) struct Slab {
    pub form: DVector<f64>,
    pub range: Interval,
}

#[derive(Clone)]
pub(super) struct Region {
    /// The ellipsoid is Y = `frame`·(z, 1) for |z| ≤ 1.
    pub frame: DMatrix<f64>,
    pub depths: Vec<Interval>,
    cuts: Vec<Slab>,
    /// A Y near which the least cost is expected.
    pub hint: DVector<f64>,
}

/// 1 or −1 if the interval has that sign throughout.
pub(super) fn sign([low, high]: Interval) -> Option<f64> {
    if low >= 0.0 { Some(1.0) } else { (high <= 0.0).then_some(-1.0) }
}

fn meet(a: Interval, b: Interval) -> Interval {
    [a[0].max(b[0]), a[1].min(b[1])]
}

impl Region {
    /// Regions that hold a multiple of every feature that costs less than the target, which is below the cost
    /// by which the forms were scaled. For a line they may be as many as the pairs of views: `None` past `most`.
    pub fn cover(forms: &Forms, target: f64, most: usize) -> Option<Vec<Self>> {
        let views = forms.depths.len();
        let count = views as f64;
        let mean = forms.depths.iter().sum::<DVector<f64>>() / count;
        let mut regions = Vec::from_iter(Self::chart(&mean, 2.0 * count * count, vec![[0.0, count]; views]));
        // With depths of both signs, let the largest be 1, and name the first that is negative.
        for largest in (0..views).filter(|_| forms.any_signs) {
            let chart = Self::chart(&forms.depths[largest], 1.0 + count, vec![[-1.0, 1.0]; views]);
            let Some(mut rest) = chart else { continue };
            for negative in 0..views {
                if negative == 0 || rest.depths[negative][0] < 0.0 {
                    if !rest.tighten(forms, target) {
                        break;
                    }
                    if rest.depths[negative][0] < 0.0 {
                        let [below, above] = rest.split_depth(negative, 0.0);
                        regions.push(below);
                        rest = above;
                    }
                }
            }
            if regions.len() > most {
                return None;
            }
        }
        Some(regions)
    }

    /// The Y with `form`·Y = 1 and |Y|² ≤ `square`, if there are any.
    fn chart(form: &DVector<f64>, square: f64, depths: Vec<Interval>) -> Option<Self> {
        let (last, centre) = (form.len() - 1, form / form.norm_squared());
        // The forms are orthonormal only as far as Gram–Schmidt makes them.
        let radius = (1.01 * square - centre.norm_squared()).sqrt();
        // A reflection that takes the last axis to the form takes the others into the chart.
        let mut mirror = form.normalize();
        mirror[last] += mirror[last].signum();
        let mirror = mirror.normalize();
        let mut frame = (DMatrix::identity(last + 1, last + 1) - &mirror * mirror.transpose() * 2.0) * radius;
        frame.set_column(last, &centre);
        radius.is_finite().then_some(Self { frame, depths, cuts: Vec::new(), hint: centre })
    }

    fn dimension(&self) -> usize {
        self.frame.ncols() - 1
    }

    /// The range of a form over the ellipsoid.
    fn range(&self, form: &DVector<f64>) -> Interval {
        let local = self.frame.tr_mul(form);
        let (middle, reach) = (local[self.dimension()], local.rows(0, self.dimension()).norm());
        let reach = reach + f64::EPSILON * form.norm() * self.frame.norm();
        [middle - reach, middle + reach]
    }

    /// The conditions that cut the ellipsoid, each as a form in (z, 1) that lies in [−1, 1]. `None` if one
    /// misses it.
    pub fn slabs(&self, forms: &Forms) -> Option<Vec<DVector<f64>>> {
        let depths = forms.depths.iter().zip(self.depths.iter().copied());
        let aheads = forms.aheads.iter().zip(&self.depths).filter_map(|(form, &depth)| {
            let side = sign(depth)?;
            Some((form, if side > 0.0 { [0.0, f64::INFINITY] } else { [f64::NEG_INFINITY, 0.0] }))
        });
        let mut slabs = Vec::new();
        for (form, range) in depths.chain(aheads).chain(self.cuts.iter().map(|cut| (&cut.form, cut.range))) {
            let whole = self.range(form);
            let ([low, high], width) = (meet(range, whole), whole[1] - whole[0]);
            if low > high {
                return None;
            }
            if high - low < (1.0 - THINNEST) * width {
                let mut local = self.frame.tr_mul(form);
                local[self.dimension()] -= (low + high) / 2.0;
                slabs.push(local * (2.0 / (high - low).max(THINNEST * width)));
            }
        }
        Some(slabs)
    }

    /// Ω in z: the least and greatest of zᵀWz over the ball, where W is its quadratic part, and the axis of z
    /// on which it is most curved.
    fn curvature(&self, plucker: &DMatrix<f64>) -> (Interval, DVector<f64>) {
        let (local, size) = (self.frame.tr_mul(&(plucker * &self.frame)), self.dimension());
        let ([least, greatest], axis) = extremes(&local.view((0, 0), (size, size)).into_owned());
        let slack = ROUNDING * local.amax();
        ([least - slack, greatest + slack], axis)
    }

    fn cut(&mut self, slab: Slab) {
        if self.cuts.len() >= MAX_CUTS {
            self.cuts.remove(0);
        }
        self.cuts.push(slab);
    }

    /// The slab that holds the lines of the ellipsoid: Ω less its quadratic part is linear.
    fn plucker_slab(&self, plucker: &DMatrix<f64>) -> Slab {
        let ([least, greatest], _) = self.curvature(plucker);
        let centre = self.frame.column(self.dimension());
        let form = plucker * centre;
        let value = form.dot(&centre);
        Slab { form: form * 2.0, range: [value - greatest, value - least] }
    }

    /// Shrinks the region without losing a feature that costs less than the target. False if none is left.
    pub fn tighten(&mut self, forms: &Forms, target: f64) -> bool {
        let (mut shrinking, kept) = (true, self.cuts.len());
        for refits in 0..=MAX_REFITS {
            for (view, form) in forms.depths.iter().enumerate() {
                self.depths[view] = meet(self.depths[view], self.range(form));
            }
            self.cuts.truncate(kept);
            self.cuts.extend(forms.plucker.as_ref().map(|plucker| self.plucker_slab(plucker)));
            let Some(slabs) = self.slabs(forms) else { return false };
            if !shrinking || refits == MAX_REFITS {
                break;
            }
            let mut cheap = DMatrix::zeros(self.frame.ncols(), self.frame.ncols());
            for (errors, [low, high]) in forms.errors.iter().zip(&self.depths) {
                let local = errors * &self.frame / high.max(-low).max(NARROWEST);
                cheap += local.tr_mul(&local) / target;
            }
            let Some((change, volume)) = enclose(cheap, &slabs) else { return false };
            self.frame = &self.frame * change;
            shrinking = volume < 0.9;
        }
        true
    }

    fn split_depth(&self, view: usize, at: f64) -> [Self; 2] {
        let mut halves = [self.clone(), self.clone()];
        (halves[0].depths[view][1], halves[1].depths[view][0]) = (at, at);
        halves
    }

    /// Two halves, divided so as to mend the relaxation where it is worst at its solution Y.
    pub fn split(mut self, forms: &Forms, y: &DVector<f64>, target: f64) -> Option<[Self; 2]> {
        self.hint.copy_from(y);
        let shortfall = |view: usize| {
            let ([low, high], depth) = (self.depths[view], forms.depths[view].dot(y));
            let behind = forms.aheads.get(view).is_some_and(|ahead| ahead.dot(y) * depth < 0.0);
            let error = (&forms.errors[view] * y).norm_squared() / target;
            let relaxed = error / ((low + high) * depth - low * high);
            match sign([low, high]) {
                _ if high - low < NARROWEST => -1.0,
                None if behind => 1.0,
                // With no shortfall anywhere, the widest interval goes first.
                _ => (error / (depth * depth) - relaxed).clamp(0.0, 1.0) + ROUNDING * (high - low),
            }
        };
        let (view, worst) =
            (0..self.depths.len()).map(|view| (view, shortfall(view))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        if let Some(plucker) = &forms.plucker {
            self.cuts.pop();
            // How much of the target it would take to move Y onto the lines.
            let normal = plucker * y;
            let moved = y - &normal * (normal.dot(y) / (2.0 * normal.norm_squared()));
            let cost = |y: &DVector<f64>| -> f64 {
                forms.errors.iter().zip(&forms.depths).map(|(a, c)| (a * y / c.dot(y)).norm_squared()).sum()
            };
            let step = (&moved - y).norm_squared();
            if ((cost(&moved) - cost(y)).abs() / target).max(step) * CURVATURE_WEIGHT > worst {
                return self.split_curvature(plucker);
            }
        }
        let [low, high] = self.depths[view];
        let margin = SPLIT_MARGIN * (high - low);
        let at =
            sign([low, high]).map_or(0.0, |_| forms.depths[view].dot(y).max(low + margin).min(high - margin));
        (worst >= 0.0).then(|| self.split_depth(view, at))
    }

    /// The halves of the ellipsoid across the axis on which Plücker's constraint is most curved.
    fn split_curvature(self, plucker: &DMatrix<f64>) -> Option<[Self; 2]> {
        // The form whose value at `frame`·(z, 1) is axis·z.
        let local = self.curvature(plucker).1.push(0.0);
        let form = self.frame.transpose().lu().solve(&local)?;
        Some([[f64::NEG_INFINITY, 0.0], [0.0, f64::INFINITY]].map(|range| {
            let mut half = self.clone();
            half.cut(Slab { form: form.clone(), range });
            half
        }))
    }
}

/// A small ellipsoid around the z of the unit ball where the quadratic form in (z, 1) and the square of each
/// slab are at most 1: its frame, and its volume against the ball's. `None` if there is no such z.
fn enclose(quadratic: DMatrix<f64>, slabs: &[DVector<f64>]) -> Option<(DMatrix<f64>, f64)> {
    let size = quadratic.nrows() - 1;
    let mut ball = DMatrix::identity(size + 1, size + 1);
    let mut best = (ball.clone(), 1.0);
    ball[(size, size)] = 0.0;
    let mut conditions = vec![ball, quadratic];
    conditions.extend(slabs.iter().map(|slab| slab * slab.transpose()));
    let mut weights = vec![1.0 / slabs.len() as f64; conditions.len()];
    weights[..2].fill(1.0);
    for _ in 0..WEIGHT_UPDATES {
        let total: f64 = weights.iter().sum();
        let mut mean = DMatrix::zeros(size + 1, size + 1);
        for (condition, weight) in conditions.iter().zip(&weights) {
            mean.zip_apply(condition, |sum: &mut f64, entry| *sum += entry * weight / total);
        }
        let Some(factor) = mean.view((0, 0), (size, size)).into_owned().cholesky() else { break };
        let linear = mean.view((0, size), (size, 1)).column(0).into_owned();
        let centre = -factor.solve(&linear);
        let square = 1.0 - mean[(size, size)] - linear.dot(&centre) + ROUNDING * (1.0 + mean.trace());
        if square < 0.0 {
            return None;
        }
        let mut axes = DMatrix::identity(size, size) * square.sqrt();
        factor.l_dirty().tr_solve_lower_triangular_unchecked_mut(&mut axes);
        let mut frame = axes.resize(size + 1, size + 1, 0.0);
        frame.set_column(size, &centre.push(1.0));
        // The derivative of the volume by each weight is the mean of its condition over the ellipsoid's surface.
        let mut spread = frame.clone();
        spread.columns_mut(0, size).unscale_mut((size as f64).sqrt());
        let moments = &spread * spread.transpose();
        weights.iter_mut().zip(&conditions).for_each(|(weight, q)| *weight *= q.dot(&moments).max(0.0));
        let volume = frame.diagonal().product();
        if volume < best.1 {
            best = (frame, volume);
        }
    }
    Some(best)
}
