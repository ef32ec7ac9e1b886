//! The real roots of a monic polynomial: isolated by a Sturm sequence, and refined by Laguerre's method within their
//! brackets. Root j of every instance is sought at the same time. Degrees one and two have closed forms.

use eliminant_ir::{
    Array, Int, Mask, Real, Variable, break_if, briefly, each, each_down, entrywise, lanes, repeat, step,
    when,
};

use super::tolerance::{
    CANCELLATION, FLOOR, LAGUERRE_SETTLED, LAGUERRE_STEPS, OFF_CENTRE, SPLITS, VANISHING,
};

/// With up to this many instructions, the loops over the degree are written out.
const UNROLLED: usize = 2000;

/// The real roots of a lane of polynomials.
pub(super) struct RealRoots {
    /// In increasing order, as many as the degree.
    pub values: Array,
    /// How many each instance has; −1 where some may be missing.
    pub count: Real,
}

/// A point inside the bracket: near its smaller end if it is wide, and otherwise `ratio` times as far from its lower
/// end as from its upper one.
fn split(low: Real, high: Real, ratio: f64) -> Real {
    let (left, right) = (1.0 + high.abs(), ratio * OFF_CENTRE + ratio * low.abs());
    (low * left + high * right) / (left + right)
}

fn one_if(mask: Mask) -> Real {
    mask.select(1.0, 0.0)
}

/// The sequence as s\[k\] = (a·x + b)·s\[k + 1\] − c·s\[k + 2\], with |a| = 1, c > 0 and s\[n\] = `last`.
#[derive(Clone, Copy)]
struct Sequence {
    degree: Int,
    /// a, b and c for each k.
    recurrence: Array,
    last: Real,
    /// The sign changes at +∞.
    at_infinity: Real,
    is_sure: Mask,
}

impl Sequence {
    /// `work` holds five numbers for each degree.
    fn new(p: Array, n: Int, work: Array) -> Self {
        // Two members at a time, each kept monic without its leading 1 and with its true sign beside it.
        let (recurrence, upper, lower) = (work, work.from(3 * n), work.from(4 * n));
        entrywise(0, n, |k| {
            upper.set(k, p.get(k));
            lower.set(k, p.get(k + 1) * (Real::from(k + 1) / Real::from(n)));
        });
        let (upper_sign, lower_sign) =
            (Variable::new("upper", Real::one()), Variable::new("lower", Real::one()));
        let (at_infinity, is_sure) =
            (Variable::new("changes", Real::zero()), Variable::new("sure", Mask::from(true)));
        let record = |k: Int, b: Real| {
            let a = upper_sign.get() * lower_sign.get();
            recurrence.set(3 * k, a);
            recurrence.set(3 * k + 1, a * b);
            at_infinity.update(|count| count + one_if(a.lt(0.0)));
        };
        each(0, n - 1, |k| {
            let top = n - k - 2;
            let b = upper.get(top + 1) - lower.get(top);
            record(k, b);
            let terms = upper.get(top).abs() + (b * lower.get(top)).abs();
            upper.set(0, upper.get(0) - b * lower.get(0));
            entrywise(1, top + 1, |j| upper.set(j, upper.get(j) - lower.get(j - 1) - b * lower.get(j)));
            let lead = upper.get(top);
            let inverse = 1.0 / lead;
            is_sure.update(|sure| sure & (terms * CANCELLATION).lt(lead.abs()));
            entrywise(0, top + 1, |j| {
                let remainder = upper.get(j) * inverse;
                upper.set(j, lower.get(j));
                lower.set(j, remainder);
            });
            recurrence.set(3 * k + 2, lead.abs());
            let sign = (-upper_sign.get()).times_sign(lead);
            upper_sign.set(lower_sign.get());
            lower_sign.set(sign);
        });
        record(n - 1, upper.get(0));
        recurrence.set(3 * n - 1, 0.0);
        Self {
            degree: n,
            recurrence,
            last: lower_sign.get(),
            at_infinity: at_infinity.get(),
            is_sure: is_sure.get(),
        }
    }

    /// The number of sign changes at each point, which falls by one at each root.
    fn changes<const N: usize>(self, points: [Real; N]) -> [Real; N] {
        let states =
            points.map(|_| [Real::zero(), self.last, Real::zero()].map(|start| Variable::new("term", start)));
        each_down(0, self.degree, |k| {
            let [a, b, c] = [0, 1, 2].map(|offset| self.recurrence.get(3 * k + offset));
            for (x, [later, current, count]) in points.into_iter().zip(states) {
                let next = -(c * later.get()) + (a * x + b) * current.get();
                count.update(|count| count + one_if((next * current.get()).lt(0.0)));
                later.set(current.get());
                current.set(next);
            }
        });
        states.map(|state| state[2].get())
    }
}

/// One safeguarded step towards the root in a bracket, where p rises if `slope` is 1 and falls if it is −1. Returns
/// the new point and bracket, which closes onto its root once that has settled.
fn laguerre(p: Array, degree: Int, slope: Real, [x, low, high]: [Real; 3]) -> [Real; 3] {
    let (value, first, half_second) = (
        Variable::new("value", Real::one()),
        Variable::new("first", Real::zero()),
        Variable::new("second", Real::zero()),
    );
    each_down(0, degree, |k| {
        half_second.update(|sum| sum * x + first.get());
        first.update(|sum| sum * x + value.get());
        value.update(|sum| sum * x + p.get(k));
    });
    let (n, value, first) = (Real::from(degree), value.get(), first.get());
    let (is_open, is_past) = (low.lt(high), (value * slope).gt(0.0));
    let (low, high) = (is_past.select(low, x), is_past.select(x, high));
    let newton = (n - 1.0) * first;
    let square = newton * newton - 2.0 * n * (n - 1.0) * value * half_second.get();
    let radical = square.gt(0.0).select(square.abs().sqrt(), newton.abs());
    let step = n * value / (slope * radical + first);
    let (next, is_settled) = (x - step, step.abs().le(LAGUERRE_SETTLED * x.abs()));
    let x =
        is_open.select((is_settled | (low.lt(next) & next.lt(high))).select(next, split(low, high, 1.0)), x);
    let stays_open = is_open & !is_settled;
    [x, stays_open.select(low, x), stays_open.select(high, x)]
}

/// Writes the real roots of `p` and then their count, as [`RealRoots`] has them. With `positive` = 1 it passes by the
/// negative ones. `work` holds eight numbers for each degree.
pub(super) fn sturm(p: Array, n: Int, positive: Int, work: Array, roots: Array) {
    let sequence = Sequence::new(p, n, work);
    let [lows, highs, above] = [5, 6, 7].map(|part| work.from(part * n));
    // Cauchy's bound.
    let bound = 2.0 + eliminant_ir::sum(0, n, |sum, k| sum + p.get(k).abs());
    let (low, at_start) =
        (Variable::new("low", -bound), Variable::new("start", Real::from(n) - sequence.at_infinity));
    when(positive.equals(1), || {
        low.set(-FLOOR * FLOOR);
        at_start.set(sequence.changes([Real::from(-FLOOR * FLOOR)])[0]);
    });
    let at_start = at_start.get();
    let is_sure = sequence.is_sure & bound.is_finite() & sequence.at_infinity.le(at_start);
    let count = is_sure.select(at_start - sequence.at_infinity, 0.0);
    let (is_sure, used) = (Variable::new("sure", is_sure), Variable::new("used", Int::from(0)));
    // p rises at its last root, and the slopes before it alternate.
    let first_slope = Variable::new("slope", Real::from(-1.0));
    repeat(0, n, |slot| {
        let has_root = Real::from(slot).lt(count);
        break_if(!has_root.any());
        // The least point known to lie above this root, and how many roots lie below that point.
        highs.set(slot, bound);
        above.set(slot, count);
        first_slope.update(|slope| has_root.select(-slope, slope));
        used.set(slot + 1);
    });
    let used = used.get();

    repeat(0, used, |slot| {
        let rank = Real::from(slot);
        let is_crowded = || (rank + 1.0).lt(above.get(slot)) & is_sure.get();
        repeat(0, SPLITS, |_| {
            let is_crowded = is_crowded();
            break_if(!is_crowded.any());
            // Two points take hardly longer than one, since each waits for its own recurrence.
            let points = [0.5, 2.0].map(|ratio| split(low.get(), highs.get(slot), ratio));
            let below = sequence.changes(points).map(|changes| at_start - changes);
            for (x, below) in points.into_iter().zip(below) {
                low.update(|low| (is_crowded & below.le(rank)).select(x, low));
            }
            let below = below.map(|below| is_crowded.select(below, 0.0));
            repeat(slot, used, |later| {
                let [first, second] = below.map(|below| Real::from(later).lt(below));
                highs.set(later, first.select(points[0], second.select(points[1], highs.get(later))));
                above.set(later, first.select(below[0], second.select(below[1], above.get(later))));
            });
        });
        is_sure.update(|sure| sure & !is_crowded());
        let high = highs.get(slot);
        let own = (rank.lt(count) & is_sure.get()).select(low.get(), high);
        lows.set(slot, own);
        roots.set(slot, split(own, high, 1.0));
        low.set(high);
    });

    let is_open = Variable::new("open", Mask::from(false));
    repeat(0, LAGUERRE_STEPS, |_| {
        let slope = Variable::new("slope", first_slope.get());
        is_open.set(false);
        repeat(0, used, |slot| {
            let bracket = [roots, lows, highs].map(|array| array.get(slot));
            when(bracket[1].lt(bracket[2]).any(), || {
                let bracket = laguerre(p, n, slope.get(), bracket);
                [roots, lows, highs]
                    .into_iter()
                    .zip(bracket)
                    .for_each(|(array, value)| array.set(slot, value));
                is_open.update(|open| open | bracket[1].lt(bracket[2]));
            });
            slope.update(|slope| -slope);
        });
        break_if(!is_open.get().any());
    });
    roots.set(n, (is_sure.get() & !is_open.get()).select(count, -1.0));
}

/// Moves the roots of `p` that are zero but for rounding to distinct negative places, where a search for positive
/// roots passes them by. Special data often make them many, and a Sturm sequence cannot count a multiple root.
pub(super) fn banish_zeros(p: Array, degree: usize) {
    let zero = (VANISHING * FLOOR) * (VANISHING * FLOOR) / (degree + 1) as f64;
    repeat(1, degree + 1, |count| {
        let rest = Variable::new("rest", Real::zero());
        briefly(UNROLLED / 8, || {
            each_down(1, degree + 1, |k| rest.update(|rest| (rest + p.get(k).abs()) * zero))
        });
        let vanishes = p.get(0).abs().le(rest.get());
        break_if(!vanishes.any());
        let (place, lower) = (OFF_CENTRE * Real::from(count), Variable::new("lower", Real::zero()));
        repeat(0, degree, |k| {
            p.set(k, vanishes.select(place * p.get(k + 1) + lower.get(), p.get(k)));
            lower.set(p.get(k + 1));
        });
    });
}

/// The real roots of `p`, or with `positive` at least those that are not negative.
pub(super) fn real_roots(p: Array, degree: usize, positive: bool) -> RealRoots {
    let values = lanes("eigenvalues", degree + 1);
    match degree {
        1 => {
            values.set(0, -p.get(0));
            values.set(1, p.get(0).is_finite().select(1.0, -1.0));
        }
        2 => {
            let (half, constant) = (-0.5 * p.get(1), p.get(0));
            let discriminant = half * half - constant;
            let far = half + discriminant.abs().sqrt().times_sign(half);
            values.set(0, far.smaller(constant / far));
            values.set(1, far.larger(constant / far));
            let is_sure = (CANCELLATION * (half * half + constant.abs())).lt(discriminant.abs());
            values.set(2, is_sure.select(discriminant.gt(0.0).select(2.0, 0.0), -1.0));
        }
        _ => step(
            "sturm",
            UNROLLED,
            sturm,
            (p, degree.into(), usize::from(positive).into(), lanes("work", 8 * degree), values),
        ),
    }
    RealRoots { values, count: values.get(degree) }
}
