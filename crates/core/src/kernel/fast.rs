//! The fast path to the real roots: characteristic polynomial, root isolation, polish (Kukelova, Bujnak and
//! Pajdla 2012, section 5.2). It names the instances whose answer it cannot vouch for.

use super::lane::{Lane, Mask};
use super::layout::{Layout, take};
use super::polish::{FLOOR, Newton, Polynomials, VANISHING, magnitude, tolerance};
use super::{characteristic, eliminate, recover, sturm};

/// Under a pivot this small, with rows of unit size, the eigenvalues may be anything.
pub const SMALLEST_PIVOT: f64 = 1e-10;
/// A root that starts with a larger residual shows errors too large to rely on the count of real roots.
pub const TRUSTED: f64 = 1e-3;
/// Neighbouring eigenvalues that are polished to points this close, relatively, may have lost a root.
const MERGED: f64 = 1e-6;
/// A root with a smaller residual gains nothing from a polish.
const POLISHED: f64 = 1e-13;
/// Each step squares the error, so these take a trusted root to rounding error.
const MAX_STEPS: usize = 4;
/// Points near a root at infinity have small residuals too; only the careful path tells them apart.
const HUGE: f64 = 1e8;
/// So have points this near a multiple root that `nonzero` excludes.
const CLEAR: f64 = 1e-3;

/// Where the roots go. Slot j holds a root for the instances in `valid[j]`.
pub struct Slots<'a, L: Lane> {
    pub values: &'a mut [L],
    pub residuals: &'a mut [L],
    pub valid: &'a mut [L::Mask],
}

/// Solves the instances whose coefficients open `work`, the rest of which is zero. Returns the number of
/// slots used, and the instances to be solved again by the careful path.
#[inline(always)]
pub fn solve<L: Lane, P: Polynomials<L, L>>(
    layout: &Layout,
    mut work: &mut [L],
    slots: Slots<L>,
) -> (usize, L::Mask) {
    let coefficients = take(&mut work, layout.coefficients());
    let matrix = take(&mut work, layout.rows * layout.columns());
    let (polynomial, eigenvalues) = (take(&mut work, layout.size + 1), take(&mut work, layout.size));
    eliminate::normalise(layout, coefficients);
    let pivot = eliminate::fill(layout, coefficients, matrix).smaller(eliminate::reduce(layout, matrix));
    characteristic::polynomial(layout, matrix, work, polynomial);
    if layout.positive && layout.excludes_zero {
        sturm::banish_zeros(&mut polynomial[layout.parasitic..], (VANISHING * FLOOR) * (VANISHING * FLOOR));
    }
    let floor = if layout.positive { Some(-FLOOR * FLOOR) } else { None };
    let found = sturm::real_roots(&polynomial[layout.parasitic..], floor, work, eigenvalues);
    let mut doubtful = found.unsure;
    if layout.rows > 1 || !layout.sources.is_empty() {
        doubtful = doubtful | !L::splat(SMALLEST_PIVOT).lt(pivot);
    }

    let n = layout.unknowns;
    let (x, previous, recovery) =
        (take(&mut work, n), take(&mut work, n), take(&mut work, layout.recovery_work()));
    let mut newton = Newton::new(layout, coefficients, work);
    let mut used = 0;
    for (index, &theta) in eigenvalues[..found.slots].iter().enumerate() {
        let mut valid = L::splat(index as f64).lt(found.count) & !doubtful;
        recover::root(layout, matrix, theta, recovery, x);
        for step in layout.steps {
            let value = x[step.unknown as usize];
            doubtful = doubtful | (valid & !value.abs().lt(L::splat(HUGE)));
            if step.order == 2 {
                // Near zero, rounding decides between two real roots, one and none.
                doubtful = doubtful | (valid & value.abs().lt(L::splat(FLOOR)));
                valid = valid & L::zero().lt(value);
            }
        }
        if !valid.any() {
            continue;
        }
        let mut steps = 0;
        let residual = loop {
            let residual = newton.residual::<P>(x);
            doubtful = doubtful | (valid & !residual.le(L::splat(TRUSTED)));
            // After a step, what is left of the residual is the data's if it is within the tolerance.
            let rough = valid
                & !doubtful
                & L::splat(if steps < 2 { POLISHED } else { tolerance(layout) }).lt(residual);
            if !rough.any() || steps == MAX_STEPS {
                doubtful = doubtful | rough;
                break residual;
            }
            newton.step::<P>(x, rough);
            steps += 1;
        };
        let mut merged = valid & L::mask(used > 0);
        for i in 0..n {
            merged = merged & (x[i] - previous[i]).abs().lt(L::splat(MERGED) * magnitude(x[i]));
            previous[i] = x[i];
        }
        doubtful = doubtful | merged;
        let clearance = newton.clearance();
        valid = valid & L::splat(VANISHING).lt(clearance);
        doubtful = doubtful | (valid & clearance.lt(L::splat(CLEAR)));
        valid = valid & !doubtful;
        if used + layout.symmetries() > slots.valid.len() {
            doubtful = doubtful | valid;
        } else if valid.any() {
            for turns in layout.turns.chunks_exact(n) {
                for i in 0..n {
                    slots.values[used * n + i] = if turns[i] == 0 { x[i] } else { -x[i] };
                }
                (slots.residuals[used], slots.valid[used]) = (residual, valid);
                used += 1;
            }
        }
    }
    (used, doubtful)
}
