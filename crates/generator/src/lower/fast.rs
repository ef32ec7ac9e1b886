//! The fast path to the real roots: real eigenvalues, their points, the conditions, a short polish (Kukelova, Bujnak
//! and Pajdla 2012, section 5.2). It names the instances whose answer it cannot vouch for.
//!
//! Lanes hold instances until the eigenvalues are known. From there on they hold roots, which queues pack together.

use eliminant_ir::{
    Array, Int, Lanes, Mask, Real, Variable, break_if, briefly, define, each, entrywise, lanes, repeat,
    scalars, unrolled, when,
};

use super::determinant::{MatrixPolynomial, removable};
use super::gauss::Matrix;
use super::queue::{Answers, Queue};
use super::recover::Source;
use super::sparse::Elimination;
use super::spectrum::Spectrum;
use super::sturm::{banish_zeros, real_roots};
use super::tolerance::{
    CLEAR, FAST_STEPS, FINAL, FLOOR, HUGE, LONGEST_STEP, NEARLY_REAL, POLISHED, SAME, SMALLEST_PIVOT,
    TRUSTED, VANISHING,
};
use super::{Solver, tolerance};

/// Loops of up to this many instructions are written out.
const SHORT: usize = 600;
/// A matrix polynomial with more coefficients than this stays in an array.
const SMALL: usize = 200;
/// The largest determinants that are expanded by cofactors: as they come, and where trials have chosen it.
const COFACTORS: [usize; 2] = [3, 5];

/// Whether condensing its matrix polynomial changes how a plan is solved.
pub(crate) fn can_condense(layout: &crate::layout::Layout) -> bool {
    let (k, left) = (layout.chains.len(), layout.chains.len() - removable(layout.chains).len());
    layout.kept() * layout.size <= SMALL && k > COFACTORS[0] && (left < k || left <= COFACTORS[1])
}

/// The real eigenvalues of the instances, and what their roots need.
struct Front {
    prepared: Array,
    source: Source,
    /// Each eigenvalue, after the lane of its instance.
    eigenvalues: Queue,
    is_doubtful: Mask,
    /// The eigenproblem of one instance, if all its eigenvalues were found.
    solved: Option<Spectrum>,
}

impl Solver<'_> {
    /// The real roots of the characteristic polynomial, for the instances that are `wanted`.
    fn by_polynomial(&self, prepared: Array, reduced: Matrix, pivot: Real, wanted: Mask) -> Front {
        let (l, n) = (self.layout, self.layout.size);
        let (polynomial, mut source) = (lanes("polynomial", n + 1), Source::Rows(reduced));
        if l.kept() * n <= SMALL || l.chains.len() == 1 {
            let mut matrix = MatrixPolynomial::new(l, reduced);
            if self.tuning.condensed {
                matrix.condense(l);
            }
            source = Source::Polynomial(matrix);
        }
        match &source {
            Source::Polynomial(matrix)
                if matrix.chains.len() <= COFACTORS[usize::from(self.tuning.condensed)] =>
            {
                matrix
                    .determinant(n)
                    .into_iter()
                    .enumerate()
                    .for_each(|(k, coefficient)| polynomial.set(k, coefficient));
            }
            _ => self.characteristic(reduced, polynomial),
        }
        let (polynomial, degree) = (polynomial.from(l.parasitic), n - l.parasitic);
        if l.positive && l.excludes_zero {
            banish_zeros(polynomial, degree);
        }
        let roots = real_roots(polynomial, degree, l.positive);
        let is_regular =
            if l.rows > 1 || !l.sources.is_empty() { pivot.gt(SMALLEST_PIVOT) } else { true.into() };
        let is_admissible = self.formulas.is_admissible(prepared);
        let (wanted, is_doubtful) =
            (wanted & is_admissible, is_admissible & !(is_regular & roots.count.ge(0.0)));
        let (count, eigenvalues) = ((wanted & !is_doubtful).select(roots.count, 0.0), Queue::new(2, degree));
        repeat(0, degree, |slot| {
            let has_root = Real::from(slot).lt(count);
            break_if(!has_root.any());
            let theta = roots.values.get(slot);
            let is_possible = if l.positive { theta.gt(-FLOOR * FLOOR) } else { true.into() };
            eigenvalues.push(has_root & is_possible, &[Real::places(), theta]);
        });
        Front { prepared, source, eigenvalues, is_doubtful, solved: None }
    }

    /// With an instance in each lane.
    fn front_of_group(&self, elimination: &Elimination, params: Array, count: Int) -> Front {
        let l = self.layout;
        let (own, prepared) = (lanes("own", l.params), lanes("prepared", self.formulas.prepared()));
        briefly(40, || {
            each(0, l.params, |index| own.set(index, params.from(index).gather(l.params.into(), count)))
        });
        self.formulas.prepare(own, prepared);
        let (reduced, pivot) = (lanes("reduced", l.kept() * l.size), lanes("pivot", 1));
        let eliminate = |prepared, reduced, pivot| elimination.run(l, prepared, reduced, pivot);
        if elimination.operations() < SHORT / 4 {
            eliminate(prepared, reduced, pivot);
        } else {
            define("reduce_group", Lanes::Same, eliminate, (prepared, reduced, pivot));
        }
        self.by_polynomial(
            prepared,
            Matrix { entries: reduced, stride: l.size.into() },
            pivot.get(0),
            Real::places().lt(count),
        )
    }

    /// With one instance, whose rows fill the lanes.
    fn front_of_one(&self, params: Array) -> Front {
        let (prepared, spectrum) = (scalars("prepared", self.formulas.prepared()), self.new_spectrum());
        let is_first = Real::places().lt(1.0);
        self.formulas.prepare(params, prepared);
        if self.layout.fast {
            self.reduce_into(prepared, spectrum);
            return self.by_polynomial(prepared, self.reduced(spectrum), spectrum.pivot.get(0), is_first);
        }
        self.find_spectrum(Lanes::Same, prepared, spectrum);
        let is_admissible = self.formulas.is_admissible(prepared);
        let (eigenvalues, order) = (Queue::new(2, self.layout.size), spectrum.order.get(0));
        // An eigenvalue is clear if it is real, or plainly not so.
        let clear = Variable::new("clear", Real::from(self.layout.parasitic as f64));
        each(0, order.to_int(), |i| {
            let theta = spectrum.values.get(i);
            let is_real = theta.im.equals(0.0) & theta.re.is_finite();
            let is_complex = theta.im.abs().gt(NEARLY_REAL * theta.re.abs().larger(FLOOR));
            clear.update(|clear| clear + (is_real | is_complex).select(1.0, 0.0));
            eigenvalues.push(is_real & is_first & is_admissible, &[Real::zero(), theta.re]);
        });
        let is_doubtful = is_admissible & !(spectrum.pivot.get(0).gt(SMALLEST_PIVOT) & clear.get().ge(order));
        Front { prepared, source: self.source(spectrum), eigenvalues, is_doubtful, solved: Some(spectrum) }
    }

    /// Copies the shared values of each lane's instance to a point.
    pub(super) fn share(&self, prepared: Array, owners: Real, point: Array) {
        let (shared, count) = (prepared.from(self.layout.terms.len()), self.formulas.circuit.shared.len());
        let own =
            |at: Int| if prepared.has_lanes() { shared.get(at).permute(owners) } else { shared.get(at) };
        briefly(if prepared.has_lanes() { SHORT } else { 24 }, || {
            entrywise(0, count, |at| point.set(at, own(at)))
        });
    }

    /// Runs `body` with each image of the real root `root` in `x`.
    fn images(&self, root: &[Real], x: Array, mut body: impl FnMut()) {
        let l = self.layout;
        let signs = Array::constant("signs", l.turns.iter().map(|&turn| if turn == 0 { 1.0 } else { -1.0 }));
        let mut run = || {
            each(0, l.symmetries(), |image| {
                root.iter()
                    .enumerate()
                    .for_each(|(i, &value)| x.set(i, value * signs.get(image * l.unknowns + i)));
                body();
            });
        };
        if l.symmetries() == 1 || unrolled(SHORT / 4, &mut run).is_none() {
            run();
        }
    }

    /// The point of each eigenvalue, and where it is real.
    fn locate(
        &self,
        front: &Front,
        answers: Answers,
        [owners, theta]: [Real; 2],
        is_used: Mask,
    ) -> (Vec<Real>, Mask) {
        let x = self.recover(&front.source, theta.into(), front.prepared.has_lanes().then_some(owners));
        let (mut is_real, mut is_doubtful) = (is_used, Mask::from(false));
        for step in self.layout.steps {
            let value = x[step.unknown as usize].re;
            // Near zero, rounding decides between two real roots, one and none.
            let is_marginal = if step.order == 2 { value.abs().lt(FLOOR) } else { false.into() };
            is_doubtful = is_doubtful | (is_real & (is_marginal | !value.abs().lt(HUGE)));
            is_real = if step.order == 2 { is_real & value.gt(0.0) } else { is_real };
        }
        answers.doubt(owners, is_doubtful);
        (x.iter().map(|value| value.re).collect(), is_real & !is_doubtful)
    }

    /// Where an image of the root meets the conditions, before its polish.
    fn screen(&self, front: &Front, answers: Answers, owners: Real, root: &[Real], is_real: Mask) -> Mask {
        let ((point, x), passes) = (self.formulas.point(false), Variable::new("passes", Mask::from(false)));
        let is_trusted = Variable::new("trusted", Mask::from(true));
        self.share(front.prepared, owners, point);
        self.images(root, x.re, || {
            let verdict = self.formulas.screen(point);
            passes.update(|passes| passes | verdict.get(0).gt(0.0));
            is_trusted.set(verdict.get(1).ge(0.0));
        });
        let (passes, is_trusted) = (passes.get(), is_trusted.get());
        answers.doubt(owners, is_real & !is_trusted);
        is_real & passes & is_trusted
    }

    /// Polishes and checks a lane of roots, and hands out their answers. Returns a key of each.
    fn finish(&self, front: &Front, answers: Answers, owners: Real, root: &[Real], is_used: Mask) -> Real {
        let (l, (point, x)) = (self.layout, self.formulas.point(false));
        self.share(front.prepared, owners, point);
        root.iter().enumerate().for_each(|(i, &value)| x.set(i, value));
        let at = self.formulas.residual(point, false);
        let is_trusted = Variable::new("trusted", is_used & at.largest.le(TRUSTED));
        let is_rough = Variable::new("rough", is_trusted.get() & at.largest.gt(POLISHED));
        let (residual, clearance) =
            (Variable::new("residual", at.largest), Variable::new("clearance", at.clearance));
        repeat(0, FAST_STEPS, |_| {
            let moving = is_rough.get();
            break_if(!moving.any());
            let step = self.newton_step(point, x, at, moving);
            let after = self.formulas.residual_again(point, at);
            // After a step this short, what is left of the residual is the data's if it is within the tolerance.
            let goal = step.length.le(FINAL).select(tolerance::residual(l.equations, l.unknowns), POLISHED);
            residual.update(|residual| moving.select(after.largest, residual));
            clearance.update(|clearance| moving.select(after.clearance, clearance));
            is_trusted.update(|trusted| {
                trusted & (!moving | (after.largest.le(TRUSTED) & step.length.le(LONGEST_STEP)))
            });
            is_rough.set(moving & is_trusted.get() & after.largest.gt(goal));
        });
        let clearance = if l.nonzero == 0 { Real::one() } else { clearance.get() };
        let is_root = is_trusted.get() & !is_rough.get() & !(clearance.gt(VANISHING) & clearance.lt(CLEAR));
        let (is_wanted, residual) = (is_root & clearance.gt(VANISHING), residual.get());
        let root: Vec<Real> = (0..l.unknowns).map(|i| x.re.get(i)).collect();
        answers.doubt(owners, is_used & !is_root);
        self.images(&root, x.re, || {
            let (verdict, row) = self.formulas.outputs(point, false);
            answers.deal(self, owners, is_wanted & verdict.gt(0.0), row.re, residual);
        });
        // A sum with weights in no rational proportion. Roots that are one have the same.
        let is_turned = |i: usize| l.turns.iter().skip(i).step_by(l.unknowns).any(|&turn| turn != 0);
        let term = |(i, &value): (usize, &Real)| {
            (i as f64 + 1.5).sqrt() * if is_turned(i) { value.abs() } else { value }
        };
        is_wanted
            .select(root.iter().enumerate().map(term).fold(Real::zero(), |sum, term| sum + term), f64::NAN)
    }

    /// Writes the answers of `count` instances, or of one without an elimination on lanes. Doubtful ones count −1.
    /// Returns the eigenproblem of one instance, if it has solved that whole.
    pub(super) fn fast(
        &self,
        elimination: Option<&Elimination>,
        params: Array,
        count: Int,
        answers: Answers,
    ) -> Option<Spectrum> {
        let front =
            elimination.map_or_else(|| self.front_of_one(params), |e| self.front_of_group(e, params, count));
        let (n, most) = (self.layout.unknowns, self.layout.size);
        answers.counts.set_lanes(0, front.is_doubtful.select(-1.0, 0.0));
        let keys = Queue::new(2, most);
        let finish = |owners: Real, root: &[Real], is_used: Mask| {
            let key = self.finish(&front, answers, owners, root, is_used);
            if most > 2 {
                keys.push(is_used, &[owners, key]);
            }
        };
        let survivors = self.formulas.has_conditions().then(|| Queue::new(1 + n, most));
        front.eigenvalues.drain(|fields, is_used| {
            let (owners, (root, is_real)) =
                (fields[0], self.locate(&front, answers, [fields[0], fields[1]], is_used));
            match survivors {
                Some(survivors) => survivors.push(
                    self.screen(&front, answers, owners, &root, is_real),
                    &[&[owners], &root[..]].concat(),
                ),
                None => when(is_real.any(), || finish(owners, &root, is_real)),
            }
        });
        survivors.into_iter().for_each(|survivors| {
            survivors.drain(|fields, is_used| finish(fields[0], &fields[1..], is_used))
        });
        if most > 2 {
            answers.doubt_repeats(keys, front.solved.is_none(), SAME);
        }
        front.solved
    }
}
