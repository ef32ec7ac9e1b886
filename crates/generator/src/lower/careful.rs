//! The careful path: every eigenvalue, and every root polished until it stops improving.
//!
//! Special data can defeat a fixed elimination, by making its leading block singular or by giving two roots one
//! eigenvalue. So while roots are missing, the parameters are disturbed a little, and the roots of that generic
//! neighbour are polished on the true equations.

use std::f64::consts::TAU;

use eliminant_ir::{
    Array, Int, Mask, Real, Variable, break_if, briefly, chunks, define, each, entrywise, repeat, scalars,
    sum, when,
};

use super::Solver;
use super::number::{Complex, Numbers};
use super::queue::Answers;
use super::spectrum::Spectrum;
use super::tolerance::{DISTURBANCES, FLOOR, SAME, WIDEST_BLUR};
use super::verdict::{CONFIRMING, HASTY, PATIENT, PENDING, Points, REJECTED, SHORT};

/// What a search reports, by position: the number of its roots, and the smallest pivot of the undisturbed instance.
pub(crate) const TRACE: usize = 2;

/// The point of the unit circle that is this share of a full turn from 1, exact on the axes.
pub(crate) fn turn(numerator: u32, denominator: u32) -> [f64; 2] {
    let (im, re) = (TAU * f64::from(numerator) / f64::from(denominator)).sin_cos();
    if (4 * numerator).is_multiple_of(denominator) { [re.round(), im.round()] } else { [re, im] }
}

/// Whether `holds` does for each unknown.
fn all(points: Points, holds: impl Fn(Int) -> Mask) -> Mask {
    briefly(2 * SHORT, || {
        let all = Variable::new("all", Mask::from(true));
        each(0, points.unknowns, |i| all.update(|all| all & holds(i)));
        all.get()
    })
}

fn is_real(points: Points, index: Int) -> Mask {
    all(points, |i| points.coordinate(i).get(index).im.equals(0.0))
}

impl Solver<'_> {
    /// Moves each parameter by a share of its own magnitude and that of the smallest one of any size.
    fn disturb(&self, params: Array, attempt: Int, moved: Array) {
        let (count, least) = (self.layout.params, Variable::new("least", Real::from(f64::INFINITY)));
        each(0, count, |i| {
            least.update(|least| {
                params.get(i).abs().gt(FLOOR).select(params.get(i).abs().smaller(least), least)
            })
        });
        let (typical, size) = (
            least.get().is_finite().select(least.get(), 1.0),
            Array::constant("sizes", DISTURBANCES).get(attempt),
        );
        // The logistic map gives directions in no pattern.
        let direction = Variable::new("direction", 0.2917 + 0.1234 * Real::from(attempt));
        each(0, count, |i| {
            direction.update(|last| 1.0 - 1.99 * last * last);
            moved.set(i, params.get(i) + size * direction.get() * (params.get(i).abs() + typical));
        });
    }

    /// Makes a pending point of each eigenvalue, or of one of each conjugate pair. Returns their number.
    pub(super) fn starts(&self, spectrum: Spectrum, points: Points, with_conjugates: bool) -> Int {
        let (count, thetas) = (Variable::new("count", Int::from(0)), points.coordinate(0.into()));
        each(0, spectrum.order.get(0).to_int(), |i| {
            let theta = spectrum.values.get(i);
            thetas.set(count.get(), theta);
            points.radii().set(count.get(), PENDING);
            count.update(|count| {
                count + (theta.re.is_finite() & (theta.im.ge(0.0) | with_conjugates.into())).count()
            });
        });
        let locate = |spectrum: Spectrum, points: Points, count: Int| {
            chunks(count, |first, _| {
                let x = self.recover(&self.source(spectrum), points.get_lanes(0.into(), first), None);
                x.into_iter().enumerate().for_each(|(i, value)| points.set_lanes(i.into(), first, value));
            });
        };
        let (count, l) = (count.get(), self.layout);
        let is_eigenvalue = l.unknowns == 1
            && l.shift.is_none()
            && l.readings.is_empty()
            && [l.steps[0].order as i32, l.steps[0].power] == [1, 1];
        if !is_eigenvalue {
            define("locate", self.root_lanes(count), locate, (spectrum, points, count));
        }
        count
    }

    fn polish_all(&self, prepared: Array, points: Points, count: Int, mode: Int) {
        let body = |prepared, points, count, mode| self.polish(prepared, points, count, mode);
        define("polish", self.root_lanes(count), body, (prepared, points, count, mode));
    }

    /// Adds the images of a root under the symmetries, and their conjugates, unless they are known.
    fn insert(&self, points: Points, index: Int, found: Points, count: Variable<Int>) {
        let (l, radius) = (self.layout, points.radii().get(index));
        let turns = l.turns.iter().map(|&share| turn(share, l.period));
        let turns = Numbers {
            re: Array::constant("cosines", turns.clone().map(|t| t[0])),
            im: Some(Array::constant("sines", turns.map(|t| t[1]))),
        };
        each(0, l.symmetries(), |image| {
            repeat(0, 2, |side| {
                let next = count.get();
                points.each(|i| {
                    let value = points.coordinate(i).get(index);
                    let value =
                        if l.symmetries() == 1 { value } else { value * turns.get(image * l.unknowns + i) };
                    found
                        .coordinate(i)
                        .set(next, Complex { im: value.im * Real::from(1 - 2 * side), ..value });
                });
                let floor = Real::from(FLOOR * FLOOR);
                let same = sum(0, next, |same, other| {
                    let radius = radius.larger(found.radii().get(other));
                    let is_near = |i: usize| {
                        let (own, other) =
                            (found.coordinate(i.into()).get(next), found.coordinate(i.into()).get(other));
                        (own - other).square().le(radius * radius * floor.larger(own.square()))
                    };
                    same + (0..l.unknowns)
                        .map(is_near)
                        .fold(Mask::from(true), |all, near| all & near)
                        .select(1.0, 0.0)
                });
                found.radii().set(next, radius);
                found.residuals().set(next, points.residuals().get(index));
                count.set((next + same.equals(0.0).count()).min(l.roots));
            });
        });
    }

    /// Makes exactly real those roots whose real part is a root. Where two become one, the second is rejected.
    fn settle_real(&self, prepared: Array, found: Points, count: Int, points: Points) {
        each(0, count, |k| {
            let is_near = all(found, |i| {
                let value = found.coordinate(i).get(k);
                points.coordinate(i).set(k, value.re);
                value.im.abs().le(0.5 * WIDEST_BLUR * value.magnitude())
            });
            points.radii().set(k, (is_near & !is_real(found, k)).select(PENDING, REJECTED));
        });
        self.polish_all(prepared, points, count, CONFIRMING.into());
        each(0, count, |k| {
            let (radius, before) = (points.radii().get(k), (k - 1).max(0));
            let reach = 0.5 * radius.smaller(SAME).larger(found.radii().get(k));
            let is_near = |i: Int| {
                (found.coordinate(i).get(k) - points.coordinate(i).get(k))
                    .modulus()
                    .le(reach * found.coordinate(i).get(k).magnitude())
            };
            when((radius.gt(0.0) & all(found, is_near)).any(), || {
                found.each(|i| found.coordinate(i).set(k, points.coordinate(i).get(k)));
                found.residuals().set(k, points.residuals().get(k));
                let is_repeat = all(found, |i| {
                    (found.coordinate(i).get(k) - found.coordinate(i).get(before)).size().equals(0.0)
                });
                when(k.gt(0) & is_repeat.any(), || found.radii().set(k, REJECTED));
            });
        });
    }

    /// Finds every root of one instance, on one lane, and writes its `TRACE`. The first `solved` eigenproblems, one at
    /// most, are in `spectrum` already.
    fn search(
        &self,
        params: Array,
        (spectrum, solved): (Spectrum, Int),
        prepared: Array,
        found: Points,
        trace: Array,
    ) {
        let l = self.layout;
        let (moved, nearby) = (scalars("moved", l.params), scalars("nearby", self.formulas.prepared()));
        let points = Points::new("points", l.size.max(l.roots), l.unknowns);
        let count = Variable::new("found", Int::from(0));
        points.clear();
        trace.set(1, 0.0);
        repeat(0, if l.params == 0 { 1 } else { DISTURBANCES.len() }, |attempt| {
            self.disturb(params, attempt, moved);
            self.formulas.prepare(moved, nearby);
            when(attempt.equals(0), || {
                entrywise(0, self.formulas.prepared(), |at| prepared.set(at, nearby.get(at)))
            });
            break_if(!sum(0, l.terms.len(), |sum, at| sum + prepared.get(at)).is_finite().any());
            when(!attempt.lt(solved), || self.find_spectrum(self.row_lanes(), nearby, spectrum));
            when(attempt.equals(0), || trace.set(1, spectrum.pivot.get(0)));
            let starts = self.starts(spectrum, points, false);
            // Starts that are nearly roots go first, so that spurious eigenvalues are seldom polished.
            repeat(HASTY, PATIENT + 1, |mode| {
                break_if(count.get().equals(l.roots));
                self.polish_all(prepared, points, starts, mode);
                each(0, starts, |index| {
                    when(points.radii().get(index).gt(0.0).any(), || {
                        self.insert(points, index, found, count);
                        points.radii().set(index, REJECTED);
                    });
                });
            });
            break_if(count.get().equals(l.roots));
        });
        self.settle_real(prepared, found, count.get(), points);
        trace.set(0, count.get());
    }

    /// Writes the answers of one instance, on one lane, and the `TRACE` of their search. With `parts` = 2, each number
    /// has a real and an imaginary part, and complex roots count unless there are conditions. `found` gets all roots.
    pub(super) fn careful(
        &self,
        params: Array,
        start: (Spectrum, Int),
        parts: Int,
        answers: Answers,
        found: Points,
        trace: Array,
    ) {
        let prepared = scalars("prepared", self.formulas.prepared());
        self.search(params, start, prepared, found, trace);
        let (roots, is_complex) = (
            self.formulas.is_admissible(prepared).select(trace.get(0), 0.0).to_int(),
            !self.formulas.is_real_only(),
        );
        let ((point, x), length) = (self.formulas.point(is_complex), self.formulas.row());
        let count = Variable::new("count", Int::from(0));
        self.share(prepared, Real::zero(), point);
        each(0, roots, |k| {
            let is_wanted =
                is_real(found, k) | if is_complex { Real::from(parts).gt(1.0) } else { false.into() };
            when((found.radii().get(k).gt(0.0) & is_wanted).any(), || {
                found.each(|i| x.set(i, found.coordinate(i).get(k)));
                let ((verdict, row), target) = (
                    self.formulas.outputs(point, is_complex),
                    answers.rows.from(count.get() * length * parts),
                );
                briefly(SHORT, || {
                    entrywise(0, length, |j| {
                        target.set(j * parts + parts - 1, row.get(j).im);
                        target.set(j * parts, row.get(j).re);
                    });
                });
                answers.residuals.into_iter().for_each(|all| all.set(count.get(), found.residuals().get(k)));
                // The square root of a negative output is no real answer.
                let imaginary = briefly(SHORT, || sum(0, length, |sum, j| sum + row.get(j).im.abs()));
                let is_own = self.formulas.circuit.outputs_unknowns(self.layout.unknowns);
                let is_fit =
                    if is_own { true.into() } else { imaginary.equals(0.0) | Real::from(parts).gt(1.0) };
                count.update(|count| count + (verdict.gt(0.0) & is_fit).count());
            });
        });
        answers.counts.set(0, count.get());
    }
}
