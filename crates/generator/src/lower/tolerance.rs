//! Every tolerance and bound of a solver, in all languages.

/// A coordinate smaller than this is judged by its absolute error, so that zero can be a root.
pub(crate) const FLOOR: f64 = 1e-4;
/// Stands in for a divisor that is exactly zero; small enough to change nothing else, and large enough that
/// products with its reciprocal stay finite.
pub(super) const TINY: f64 = 1e-100;
/// Under a pivot this small, with rows of unit size, the eigenvalues may be anything.
pub(crate) const SMALLEST_PIVOT: f64 = 1e-10;

/// The largest residual of a root. Newton's method takes a square system to rounding error; with more
/// equations than unknowns, the rounding of the data remains.
pub(super) fn residual(equations: usize, unknowns: usize) -> f64 {
    if equations > unknowns { 1e-8 } else { 1e-12 }
}

/// A root that starts with a larger residual shows errors too large to rely on the count of real roots.
pub(super) const TRUSTED: f64 = 1e-3;
/// A `nonzero` polynomial vanishes if it is this small beside its terms. An excluded double root is found
/// only to the square root of the rounding error.
pub(super) const VANISHING: f64 = 1e-7;
/// A factor counts as at least this share of its terms, or a multiple root would need it to vanish exactly.
pub(super) const CANCELLED: f64 = 1e-8;
/// Two points this close, relatively, may be one root: a double one is found to the square root of the rounding error.
pub(super) const SAME: f64 = 1e-6;

// The fast path.

/// A root with a smaller residual gains nothing from a polish.
pub(super) const POLISHED: f64 = 1e-13;
/// Each step squares the error, so these take a trusted root to rounding error, and show that it stays there.
pub(super) const FAST_STEPS: usize = 6;
/// After a longer step than this, relatively, the start said little about the root or the size of its terms.
pub(super) const LONGEST_STEP: f64 = 0.1;
/// Points near a root at infinity have small residuals too; only the careful path tells them apart.
pub(super) const HUGE: f64 = 1e8;
/// So have points this near a multiple root that `nonzero` excludes.
pub(super) const CLEAR: f64 = 1e-3;
/// A pair of eigenvalues this near the real axis may be two real ones that rounding has merged.
pub(super) const NEARLY_REAL: f64 = 1e-4;
/// A remainder or a discriminant that keeps less than this share of its terms has lost its sign to rounding. That is
/// how a double root shows, and with it two close roots that might have been lost.
pub(super) const CANCELLATION: f64 = 1e-9;
/// Enough splits to part roots of ordinary size; the careful path takes the rest.
pub(super) const SPLITS: usize = 48;
pub(super) const LAGUERRE_STEPS: usize = 32;
/// Laguerre's method converges cubically, so a step this small leaves only rounding error.
pub(super) const LAGUERRE_SETTLED: f64 = 1e-5;
/// Brackets are split a little off centre, where no round number will lie.
pub(super) const OFF_CENTRE: f64 = 1.037_281_946;

// The careful path.

/// The relative size of each disturbance in turn.
pub(super) const DISTURBANCES: [f64; 5] = [0.0, 1e-9, 1e-6, 1e-4, 1e-2];
/// Newton's method only halves the distance to a double root at each step.
pub(super) const CAREFUL_STEPS: usize = 40;
/// A polish is given up after this many steps that do not halve the residual.
pub(super) const SETBACKS: f64 = 4.0;
/// A residual of rounding error alone.
pub(super) const CONVERGED: f64 = 1e-15;
/// Near a regular root a step leaves an error of its own square times the condition. After one this short, with
/// the condition allowed for, the next would change nothing.
pub(super) const FINAL: f64 = 1e-8;
/// A point from which Newton's method still steps further than this, relatively, is on its way to infinity.
pub(super) const SETTLED: f64 = 1e-3;
/// Below this regularity the Jacobian is singular to rounding error, as it is on a curve of roots.
pub(super) const SINGULAR: f64 = 1e-26;
/// Roots of higher multiplicity are blurred more, as their Jacobian shows, but none is taken to be wider than this.
pub(super) const WIDEST_BLUR: f64 = 1e-2;
/// The Jacobian's triangular factor may understate a root's error. Points within this many such errors are one root,
/// as far as `SAME` allows, and so are any within `CLOSEST`.
pub(super) const ERRORS_APART: f64 = 1e4;
pub(super) const CLOSEST: f64 = 1e-10;

// Dense eigenvalue problems.

/// Sweeps allowed for each deflation; a few is the rule.
pub(super) const SWEEPS: usize = 60;
/// After this many sweeps without progress, one uses an unrelated shift to break a cycle.
pub(super) const STUCK: usize = 10;
pub(super) const BALANCING_PASSES: usize = 12;
/// Each pass brings the rows, the columns and the two matrices of a pencil nearer to one size.
pub(super) const PENCIL_PASSES: usize = 4;
/// The adaptive methods leave out relations this much weaker than the strongest; the publication's value.
pub(super) const WEAKEST: f64 = 1e-8;
/// Jacobi's method converges quadratically, in under ten sweeps as a rule.
pub(super) const JACOBI_SWEEPS: usize = 30;
