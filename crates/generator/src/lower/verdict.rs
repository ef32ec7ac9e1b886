//! Newton's method until a point stops improving, and whether it is then a root. Each lane holds a point.

use eliminant_ir::{
    Arguments, Array, Int, Mask, Passed, Real, Variable, break_if, briefly, chunks, entrywise, scalars, when,
};

use super::Solver;
use super::number::{Complex, Numbers};
use super::tolerance::{
    self, CAREFUL_STEPS, CLOSEST, CONVERGED, ERRORS_APART, FINAL, SAME, SETBACKS, SETTLED, SINGULAR, TRUSTED,
    VANISHING, WIDEST_BLUR,
};

/// A loop over the unknowns of up to this many instructions is written out.
pub(super) const SHORT: usize = 40;

/// What stands in place of the radius of a point that is yet to be polished, and of one that is no root.
pub(super) const PENDING: f64 = 0.0;
pub(super) const REJECTED: f64 = -1.0;

/// In a hasty polish, points that do not start near a root stay pending. A patient one tries them too. A confirming
/// one starts beside roots that are known to be isolated, and so may land exactly on a multiple one.
pub(super) const HASTY: usize = 0;
pub(super) const PATIENT: usize = 1;
pub(super) const CONFIRMING: usize = 2;

/// Complex points of one instance, by columns: the radius within which others are the same root, the residual, the
/// real parts and the imaginary ones.
#[derive(Clone, Copy)]
pub(super) struct Points {
    pub columns: Array,
    /// The length of a column, which leaves room for a lane after the last point.
    pub length: usize,
    pub unknowns: usize,
}

impl Arguments for Points {
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
        Self { columns: self.columns.map(replace), ..self }
    }
}

impl Points {
    pub fn new(name: &'static str, most: usize, unknowns: usize) -> Self {
        let length = super::column_length(most);
        Self { columns: scalars(name, length * (2 + 2 * unknowns)), length, unknowns }
    }

    pub fn clear(self) {
        entrywise(0, self.length * (2 + 2 * self.unknowns), |at| self.columns.set(at, 0.0));
    }

    pub fn radii(self) -> Array {
        self.columns
    }

    pub fn residuals(self) -> Array {
        self.columns.from(self.length)
    }

    /// One coordinate of all points.
    pub fn coordinate(self, unknown: Int) -> Numbers {
        Numbers::split(self.columns.from((2 * unknown + 2) * self.length), self.length, true)
    }

    /// Runs `body` for each unknown.
    pub fn each(self, mut body: impl FnMut(Int)) {
        briefly(SHORT, || eliminant_ir::each(0, self.unknowns, &mut body));
    }

    pub fn get_lanes(self, unknown: Int, first: Int) -> Complex {
        let column = self.coordinate(unknown).re;
        Complex { re: column.get_lanes(first), im: column.get_lanes(first + self.length) }
    }

    pub fn set_lanes(self, unknown: Int, first: Int, value: Complex) {
        let column = self.coordinate(unknown).re;
        column.set_lanes(first, value.re);
        column.set_lanes(first + self.length, value.im);
    }
}

impl Solver<'_> {
    /// Polishes the pending ones of `count` points, and leaves the best point seen in the place of each. The
    /// `mode` is one of `HASTY`, `PATIENT` and `CONFIRMING`.
    pub(super) fn polish(&self, prepared: Array, points: Points, count: Int, mode: Int) {
        let (point, x) = self.formulas.point(true);
        self.share(prepared, Real::zero(), point);

        chunks(count, |first, is_used| {
            let is_pending = is_used & points.radii().get_lanes(first).equals(PENDING);
            when(is_pending.any(), || {
                self.polish_lanes((point, x), (points, first), is_pending, mode.into())
            });
        });
    }

    fn polish_lanes(
        &self,
        (point, x): (Array, Numbers),
        (points, first): (Points, Int),
        is_pending: Mask,
        mode: Real,
    ) {
        let start = mode.equals(PATIENT as f64).select(f64::INFINITY, TRUSTED);
        let l = self.layout;
        let tolerance = tolerance::residual(l.equations, l.unknowns);
        points.each(|i| x.set(i, points.get_lanes(i, first)));
        let (is_open, is_isolated) =
            (Variable::new("open", is_pending), Variable::new("isolated", Mask::from(false)));
        let [least, last_step] = ["least", "last"].map(|name| Variable::new(name, Real::from(f64::INFINITY)));
        let [regularity, clearance, setbacks] =
            ["regularity", "clearance", "setbacks"].map(|name| Variable::new(name, Real::zero()));
        eliminant_ir::repeat(0, CAREFUL_STEPS, |_| {
            let at = self.formulas.residual(point, true);
            let open =
                is_open.get() & at.largest.is_finite() & (at.largest.le(start) | least.get().is_finite());
            let is_better = open & at.largest.lt(least.get());
            setbacks.update(|count| (0.5 * least.get()).lt(at.largest).select(count + 1.0, count));
            least.update(|least| is_better.select(at.largest, least));
            clearance.update(|clearance| is_better.select(at.clearance, clearance));
            points.each(|i| {
                points.set_lanes(i, first, Complex::select(is_better, x.get(i), points.get_lanes(i, first)))
            });
            let is_small = least.get().le(tolerance);
            let open = open & !(is_better & last_step.get().le(FINAL) & is_small & is_isolated.get());
            break_if(!open.any());

            let (step, is_better) = (self.newton_step(point, x, at, open), is_better & open);
            last_step.set(step.length / step.regularity.smaller(1.0).sqrt().sqrt());
            let is_regular = if l.simple {
                step.regularity.ge(SINGULAR) | mode.equals(CONFIRMING as f64)
            } else {
                true.into()
            };
            regularity.update(|regularity| is_better.select(step.regularity, regularity));
            is_isolated.update(|isolated| {
                (is_better & step.length.le(SETTLED) & is_regular) | (!is_better & isolated)
            });
            let is_finished =
                least.get().le(CONVERGED) | (is_small & setbacks.get().gt(0.0) & is_isolated.get());
            is_open.set(open & !is_finished & setbacks.get().lt(SETBACKS));
            break_if(!is_open.get().any());
        });
        let residual = least.get();
        let blur = (16.0 * CONVERGED / regularity.get().sqrt()).smaller(WIDEST_BLUR);
        let error = blur * (residual / CONVERGED).larger(1.0);
        // An excluded root within this reach may be all that was found, and poorly because it is multiple.
        let is_clear = if l.nonzero == 0 {
            true.into()
        } else {
            clearance.get().gt(error.smaller(WIDEST_BLUR).larger(VANISHING))
        };
        let radius = (ERRORS_APART * error).smaller(SAME).larger(CLOSEST).larger(blur);
        let verdict = (residual.le(tolerance) & is_clear & is_isolated.get()).select(radius, REJECTED);
        for (column, value) in [(points.radii(), verdict), (points.residuals(), residual)] {
            column.set_lanes(first, residual.is_finite().select(value, column.get_lanes(first)));
        }
    }
}
