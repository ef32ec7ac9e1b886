//! Elimination templates: multiples of the equations from which Gaussian elimination gives an action matrix.
//!
//! Larsson, Åström and Oskarsson, "Efficient solvers for minimal problems by syzygy-based reduction", CVPR
//! 2017. A basis of the quotient algebra and an action monomial fix the polynomials of the ideal that the
//! template must span. Writing them with the fewest multiples of the equations is a search, over the ways to
//! write them, which differ by syzygies, and over the bases. All of it is exact, on one instance modulo a prime.

mod algebra;
mod boxes;
mod interior;
mod layout;
mod macaulay;
mod monomials;
mod prune;
mod reduction;
mod refine;
mod search;
mod sparse_lu;
mod starts;

pub use reduction::Reduction;
pub use search::search;

use crate::algebra::{Budget, Fp, Monomial, Polynomial, Symmetry};

/// A random instance of a problem. No exponent is negative.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub unknowns: usize,
    pub equations: &'a [Polynomial<Fp>],
    pub nonzero: &'a [Polynomial<Fp>],
    /// Under each, all terms of an equation have one class.
    pub symmetries: &'a [Symmetry],
}

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    /// The work allowed for finding any template. Past it the search fails.
    pub limit: u64,
    /// The work allowed for making templates smaller. The search ends sooner if it stops gaining.
    pub work: u64,
    /// The most templates to return.
    pub count: usize,
    /// How many monomials to add to each basis, for the methods that choose a basis at run time.
    pub redundant: usize,
    /// Whether the rows must also give the action matrix of the quotient of each [`Ratio`].
    pub every_unknown: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: crate::DEFAULT_SEED,
            limit: 60 * Budget::SECOND,
            work: Budget::SECOND,
            count: 16,
            redundant: 0,
            every_unknown: false,
        }
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The size of the eigenvalue problem.
    pub rank: usize,
    /// The fewest rows so far; `None` before the first template.
    pub rows: Option<usize>,
    /// The share of [`Options::work`] that is spent.
    pub done: f64,
}

/// How one unknown is read from an eigenvector.
///
/// The quotient is the unknown itself or, under symmetry, an invariant: a positive power of the unknown times
/// powers of the unknowns of earlier ratios. Any choice of its root gives a point of the same orbit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ratio {
    pub unknown: usize,
    pub numerator: Monomial,
    /// It vanishes at no root.
    pub denominator: Monomial,
}

/// Rows whose span writes `action`·b, for each b of `basis`, and each of `readouts` in terms of `basis`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    /// Each is an equation's index and its multiplier. They are linearly independent.
    pub rows: Vec<(usize, Monomial)>,
    /// It takes a different value at each root, or at each orbit under symmetry.
    pub action: Monomial,
    /// The first `rank` are a basis of the quotient algebra, or of one class of it under symmetry. Any others
    /// are redundant, and the rows write each of them in terms of the first `rank`.
    pub basis: Vec<Monomial>,
    pub rank: usize,
    pub readouts: Vec<Monomial>,
    /// One for each unknown, between monomials of `basis`, `action`·`basis` and `readouts`.
    pub ratios: Vec<Ratio>,
}

impl Template {
    /// Rows and columns, once the columns that elimination does not need are dropped.
    pub fn size(&self) -> [usize; 2] {
        [self.rows.len(), self.rows.len() + self.rank]
    }
}

#[derive(Clone, Debug)]
pub enum Outcome {
    /// At least one, smallest first. Roots where a `nonzero` other than a monomial vanishes are still among
    /// their eigenvalues.
    Templates(Vec<Template>),
    /// No monomial tells the roots apart. An unknown equal to a random linear form would.
    NeedsLinearForm,
    /// The roots are finitely many only where this `nonzero` polynomial is not zero. It takes an unknown equal
    /// to it, declared `nonzero`, to discard the others.
    NeedsUnknownFor(usize),
}
