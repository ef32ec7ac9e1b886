//! The real roots of a monic polynomial: isolated by a Sturm sequence, and refined by Laguerre's method
//! within their brackets. Root j of every instance is sought at the same time.

use super::lane::{Lane, Mask};
use super::layout::take;

/// A remainder that keeps less than this share of the terms that formed it has lost its sign to rounding.
/// That is how a double root shows, and with it two close roots that might have been lost.
const CANCELLATION: f64 = 1e-9;
/// Enough splits to part roots of ordinary size; the careful path takes the rest.
const MAX_SPLITS: usize = 48;
const MAX_STEPS: usize = 32;
/// Laguerre's method converges cubically, so a step this small leaves only rounding error.
const SETTLED: f64 = 1e-7;
/// Brackets are split a little off centre, where no round number will lie.
const OFF_CENTRE: f64 = 1.037_281_946;

/// A point inside the bracket: near its middle if it is narrow, near its smaller end if it is wide.
#[inline(always)]
fn split<L: Lane>(low: L, high: L) -> L {
    let (left, right) = (L::one() + high.abs(), L::splat(OFF_CENTRE) + low.abs());
    low.mul_plus(left, high * right) / (left + right)
}

/// The sequence as s\[k\] = (a·x + b)·s\[k + 1\] − c·s\[k + 2\], with |a| = 1, c > 0 and s\[n\] = `last`.
struct Sequence<'a, L> {
    /// a, b and c for each k.
    recurrence: &'a [L],
    last: L,
}

impl<L: Lane> Sequence<'_, L> {
    /// The number of sign changes at x, which falls by one at each root.
    #[inline(always)]
    fn changes(&self, x: L) -> L {
        let (mut later, mut current, mut count) = (L::zero(), self.last, L::zero());
        for abc in self.recurrence.chunks_exact(3).rev() {
            let next = abc[0].mul_plus(x, abc[1]).mul_plus(current, -(abc[2] * later));
            count = count + L::select((next * current).lt(L::zero()), L::one(), L::zero());
            (later, current) = (current, next);
        }
        count
    }
}

/// Builds the sequence of `p`. Also returns its sign changes at +∞, and the instances where it is unsure.
#[inline(always)]
fn sequence<'a, L: Lane>(p: &[L], recurrence: &'a mut [L], work: &mut [L]) -> (Sequence<'a, L>, L, L::Mask) {
    let n = p.len() - 1;
    // Two members at a time, each kept monic without its leading 1 and with its true sign beside it.
    let (mut upper, mut lower) = work[..2 * n].split_at_mut(n);
    for k in 0..n {
        upper[k] = p[k];
        lower[k] = p[k + 1] * L::splat((k + 1) as f64 / n as f64);
    }
    let (mut upper_sign, mut lower_sign) = (L::one(), L::one());
    let (mut at_infinity, mut sure) = (L::zero(), L::mask(true));
    for (k, abc) in recurrence.chunks_exact_mut(3).enumerate() {
        let degree = n - k - 1;
        let b = if degree == 0 { upper[0] } else { upper[degree] - lower[degree - 1] };
        abc[0] = upper_sign * lower_sign;
        (abc[1], abc[2]) = (abc[0] * b, L::zero());
        at_infinity = at_infinity + L::select(abc[0].lt(L::zero()), L::one(), L::zero());
        if degree == 0 {
            break;
        }
        let terms = upper[degree - 1].abs() + (b * lower[degree - 1]).abs();
        upper[0] = upper[0].minus_mul(b, lower[0]);
        for j in 1..degree {
            upper[j] = (upper[j] - lower[j - 1]).minus_mul(b, lower[j]);
        }
        let lead = upper[degree - 1];
        sure = sure & (terms * L::splat(CANCELLATION)).lt(lead.abs());
        let inverse = L::one() / lead;
        for entry in &mut upper[..degree - 1] {
            *entry = *entry * inverse;
        }
        abc[2] = lead.abs();
        (upper_sign, lower_sign) = (lower_sign, L::select(lead.lt(L::zero()), upper_sign, -upper_sign));
        std::mem::swap(&mut upper, &mut lower);
    }
    (Sequence { recurrence, last: lower_sign }, at_infinity, !sure)
}

/// One safeguarded step towards the root in a bracket, where p rises if `slope` is 1 and falls if it is −1.
/// A bracket closes onto its root once that has settled.
#[inline(always)]
fn refine<L: Lane>(p: &[L], slope: L, x: &mut L, low: &mut L, high: &mut L) {
    let n = L::splat((p.len() - 1) as f64);
    let (mut value, mut first, mut half_second) = (L::one(), L::zero(), L::zero());
    for &coefficient in p[..p.len() - 1].iter().rev() {
        half_second = half_second.mul_plus(*x, first);
        first = first.mul_plus(*x, value);
        value = value.mul_plus(*x, coefficient);
    }
    let open = low.lt(*high);
    let past = L::zero().lt(value * slope);
    (*low, *high) = (L::select(open & !past, *x, *low), L::select(open & past, *x, *high));
    let newton = (n - L::one()) * first;
    let square = (newton * newton).minus_mul(n * (n - L::one()) * value, half_second + half_second);
    let radical = L::select(L::zero().lt(square), square.abs().sqrt(), newton.abs());
    let step = n * value / slope.mul_plus(radical, first);
    let next = *x - step;
    let settled = step.abs().le(L::splat(SETTLED) * x.abs());
    let inside = low.lt(next) & next.lt(*high);
    *x = L::select(open, L::select(settled | inside, next, split(*low, *high)), *x);
    (*low, *high) = (L::select(settled, *x, *low), L::select(settled, *x, *high));
}

/// Moves the roots of `p` that are smaller than `zero` to distinct negative places, where a search for positive
/// roots passes them by. Special data often make them many, and a Sturm sequence cannot count a multiple root.
#[inline(always)]
pub fn banish_zeros<L: Lane>(p: &mut [L], zero: f64) {
    for count in 1..p.len() {
        let mut rest = L::zero();
        for coefficient in p[1..].iter().rev() {
            rest = (rest + coefficient.abs()) * L::splat(zero / p.len() as f64);
        }
        let vanishes = p[0].abs().le(rest);
        if !vanishes.any() {
            break;
        }
        let (place, mut lower) = (L::splat(OFF_CENTRE * count as f64), L::zero());
        for k in 0..p.len() - 1 {
            (p[k], lower) = (L::select(vanishes, place.mul_plus(p[k + 1], lower), p[k]), p[k + 1]);
        }
    }
}

/// The real roots that were found.
pub struct Isolated<L: Lane> {
    /// The most that any instance has.
    pub slots: usize,
    /// How many each instance has.
    pub count: L,
    /// The instances where some may be missing.
    pub unsure: L::Mask,
}

/// Writes the real roots of `p`, or only those above `floor`, in increasing order. `work` holds eight
/// numbers for each degree.
#[inline(always)]
pub fn real_roots<L: Lane>(p: &[L], floor: Option<f64>, mut work: &mut [L], roots: &mut [L]) -> Isolated<L> {
    let n = p.len() - 1;
    let (lows, highs, above) = (take(&mut work, n), take(&mut work, n), take(&mut work, n));
    let (sequence, at_infinity, mut unsure) = sequence(p, take(&mut work, 3 * n), work);
    // Cauchy's bound.
    let mut bound = L::one();
    for coefficient in p {
        bound = bound + coefficient.abs();
    }
    unsure = unsure | !bound.finite();
    let (mut low, at_start) = match floor {
        Some(floor) => (L::splat(floor), sequence.changes(L::splat(floor))),
        None => (-bound, L::splat(n as f64) - at_infinity),
    };
    unsure = unsure | at_start.lt(at_infinity);
    let count = L::select(unsure, L::zero(), at_start - at_infinity);
    let mut slots = 0;
    while L::splat(slots as f64).lt(count).any() {
        // The least point known to lie above this root, and how many roots lie below that point.
        (highs[slots], above[slots]) = (bound, count);
        slots += 1;
    }

    for slot in 0..slots {
        let rank = L::splat(slot as f64);
        for attempt in 0.. {
            let crowded = (rank + L::one()).lt(above[slot]) & !unsure;
            if !crowded.any() || attempt == MAX_SPLITS {
                unsure = unsure | crowded;
                break;
            }
            let x = split(low, highs[slot]);
            let below = at_start - sequence.changes(x);
            low = L::select(crowded & below.le(rank), x, low);
            for later in slot..slots {
                let tighter = crowded & L::splat(later as f64).lt(below);
                (highs[later], above[later]) =
                    (L::select(tighter, x, highs[later]), L::select(tighter, below, above[later]));
            }
        }
        lows[slot] = L::select(rank.lt(count) & !unsure, low, highs[slot]);
        roots[slot] = split(lows[slot], highs[slot]);
        low = highs[slot];
    }

    // p rises at its last root, and the slopes before it alternate.
    let mut first_slope = -L::one();
    for slot in 0..slots {
        first_slope = L::select(L::splat(slot as f64).lt(count), -first_slope, first_slope);
    }
    for attempt in 0.. {
        let (mut open, mut slope) = (L::mask(false), first_slope);
        for slot in 0..slots {
            if lows[slot].lt(highs[slot]).any() {
                refine(p, slope, &mut roots[slot], &mut lows[slot], &mut highs[slot]);
                open = open | lows[slot].lt(highs[slot]);
            }
            slope = -slope;
        }
        if !open.any() || attempt == MAX_STEPS {
            unsure = unsure | open;
            break;
        }
    }
    Isolated { slots, count, unsure }
}
