//! Newton's method until a point stops improving, and whether it is then a root.

use super::fast::TRUSTED;
use super::lane::{Lane, Mask};
use super::layout::{Layout, take};
use super::number::{MaskOf, Number};
use super::polish::{Newton, Tabled, VANISHING, tolerance};

/// Newton's method only halves the distance to a double root at each step.
const MAX_STEPS: usize = 40;
/// A polish is given up after this many steps that do not halve the residual.
const MAX_SETBACKS: f64 = 4.0;
/// A residual of rounding error alone.
const CONVERGED: f64 = 1e-15;
/// Near a regular root a step leaves an error of its own square times the condition. After one this short, with
/// the condition allowed for, the next would change nothing.
const FINAL: f64 = 1e-8;
/// A point from which Newton's method still steps further than this, relatively, is on its way to infinity.
const SETTLED: f64 = 1e-3;
/// Below this `regularity` the Jacobian is singular to rounding error, as it is on a curve of roots.
const SINGULAR: f64 = 1e-26;
/// Roots of higher multiplicity are blurred more, as their Jacobian shows, but none is taken to be wider than this.
pub const WIDEST_BLUR: f64 = 1e-2;

#[derive(Clone, Copy)]
pub struct Quality {
    pub residual: f64,
    /// How far, relatively, the true root may be.
    pub blur: f64,
    /// Whether the residual was small from the start.
    pub trusted: bool,
}

/// What became of an eigenvalue.
pub enum Verdict {
    Root(Quality),
    /// A root that is not wanted: excluded by `nonzero`, or not real.
    Unwanted,
    Failed,
}

/// For each lane, the residual at the start, and what is known of the best point seen.
pub struct Polished<L: Lane> {
    start: L,
    least: L,
    regularity: L,
    clearance: L,
    isolated: L::Mask,
}

impl<L: Lane> Polished<L> {
    #[inline(always)]
    pub fn verdict(&self, layout: &Layout, lane: usize) -> Verdict {
        let residual = self.least.to_array()[lane];
        let clearance = self.clearance.to_array()[lane];
        let blur = (16.0 * CONVERGED / self.regularity.to_array()[lane].sqrt()).min(WIDEST_BLUR);
        // An excluded root within this reach may be all that was found, and poorly because it is multiple.
        let reach = (blur * (residual / CONVERGED).max(1.0)).min(WIDEST_BLUR);
        match (residual <= tolerance(layout), clearance > VANISHING, self.isolated.has(lane)) {
            (true, true, true) if clearance > reach => {
                Verdict::Root(Quality { residual, blur, trusted: self.start.to_array()[lane] <= TRUSTED })
            }
            (true, false, _) => Verdict::Unwanted,
            _ => Verdict::Failed,
        }
    }
}

/// Polishes the point that opens `work` in the lanes that are `open`, and leaves the best one seen in its place.
#[inline(always)]
pub fn polish_lanes<L: Lane + From<f64>, T: Number<Real = L>>(
    layout: &Layout,
    coefficients: &[f64],
    mut work: &mut [T],
    mut open: MaskOf<T>,
) -> Polished<L> {
    let (best, x) = (take(&mut work, layout.unknowns), take(&mut work, layout.unknowns));
    x.copy_from_slice(best);
    let mut newton = Newton::new(layout, coefficients, work);
    let (never, far) = (L::mask(false), L::splat(f64::INFINITY));
    let mut p =
        Polished { start: far, least: far, regularity: L::zero(), clearance: L::zero(), isolated: never };
    let (mut setbacks, mut last_step) = (L::zero(), far);
    for steps in 0..MAX_STEPS {
        let residual = newton.residual::<Tabled>(x);
        if steps == 0 {
            p.start = residual;
        }
        let improved = open & residual.lt(p.least);
        setbacks = L::select((L::splat(0.5) * p.least).lt(residual), setbacks + L::one(), setbacks);
        p.least = L::select(improved, residual, p.least);
        p.clearance = L::select(improved, newton.clearance(), p.clearance);
        for i in 0..x.len() {
            best[i] = T::pick(improved, x[i], best[i]);
        }
        let small = p.least.le(L::splat(tolerance(layout)));
        open = open & residual.finite() & !(improved & last_step.le(L::splat(FINAL)) & small & p.isolated);
        if !open.any() {
            break;
        }

        let (stepped, improved) = (newton.step::<Tabled>(x, open), improved & open);
        last_step = stepped.length / stepped.regularity.smaller(L::one()).sqrt().sqrt();
        let regular = L::splat(SINGULAR).le(stepped.regularity) | L::mask(!layout.simple);
        p.regularity = L::select(improved, stepped.regularity, p.regularity);
        p.isolated = (improved & stepped.length.le(L::splat(SETTLED)) & regular) | (!improved & p.isolated);
        let finished = p.least.le(L::splat(CONVERGED)) | (small & L::zero().lt(setbacks) & p.isolated);
        open = open & !finished & setbacks.lt(L::splat(MAX_SETBACKS));
        if !open.any() {
            break;
        }
    }
    p
}

/// The same for one point.
pub fn polish<T: Number<Real = f64>>(layout: &Layout, coefficients: &[f64], work: &mut [T]) -> Verdict {
    polish_lanes(layout, coefficients, work, true).verdict(layout, 0)
}
