//! The fixed shape of a solver: every size and index that its linear algebra needs.
//!
//! The coefficients of the equations fill a matrix. Eliminating its leading square block writes each kept
//! monomial in terms of a basis that is a union of chains h, θ·h, θ²·h, …, where θ is the eigenvalue. The
//! last kept monomials are those just past the ends of the chains; together their rows are a monic matrix
//! polynomial in θ whose null vector holds the heads h. The other kept monomials are the readouts.
//!
//! A solver that chooses its basis for each instance has no chains. Its last columns are a redundant set of
//! monomials, and its last rows the relations among them.

/// A term of a derivative: `factor` times a coefficient times a monomial.
#[derive(Clone, Copy, Debug)]
pub struct Slope {
    pub coefficient: u32,
    pub monomial: u32,
    pub factor: f64,
}

/// `weight` times a coefficient, added to the matrix at a position counted by rows.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub at: u32,
    pub coefficient: u32,
    pub weight: f64,
}

/// `weight` times a readout or a head (the readouts come first) times a power of the action monomial.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub weight: f64,
    pub slot: u32,
    pub power: i32,
}

/// How one unknown x is recovered: x^`order` is the action monomial to the `power`, times a ratio of two
/// sums of readings (1 where there are none), times a monomial in the unknowns recovered before it.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub unknown: u32,
    pub order: u32,
    pub power: i32,
    /// How many of the next readings make the numerator, and how many the denominator.
    pub readings: [u32; 2],
}

/// Where the basis of the action matrix comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Chains,
    /// All of the redundant set.
    Whole,
    Qr,
    Svd,
}

#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    pub params: usize,
    pub unknowns: usize,
    pub equations: usize,
    pub nonzero: usize,
    /// Monomial 0 is 1. Monomial m + 1 is the earlier monomial `products[m][0]` times unknown `products[m][1]`.
    pub products: &'a [[u32; 2]],
    /// The monomial of each coefficient.
    pub terms: &'a [u32],
    /// Where the terms of each equation start, then of each `nonzero` polynomial, then of any that only the
    /// matrix uses, and where the last ends.
    pub polynomials: &'a [u32],
    pub slopes: &'a [Slope],
    /// Where the slopes of each equation by each unknown start, and where the last end.
    pub derivatives: &'a [u32],
    /// The rows and columns of a small matrix of equations that is reduced first, or zeros. Its entries then
    /// count as further coefficients.
    pub combined: [usize; 2],
    pub sources: &'a [Entry],
    pub rows: usize,
    pub entries: &'a [Entry],
    /// Whether any entry has a weight, or shares its cell.
    pub weighted: bool,
    pub readouts: usize,
    /// The length of each chain; they sum to `size`, the order of the eigenproblem.
    pub chains: &'a [u32],
    pub size: usize,
    /// Whether the chains' ends stay uneliminated, and QZ solves the companion pencil.
    pub qz: bool,
    /// With QZ, by how much the normal rank of the matrix polynomial falls short of its size.
    pub nullity: usize,
    pub choice: Choice,
    /// How many of the rows are relations. `size` is then the number of monomials that they relate.
    pub relations: usize,
    /// Whether weak relations are left unused.
    pub adaptive: bool,
    /// The slot of each of those monomials times the action monomial, and then times any further actions.
    pub multiples: &'a [u32],
    /// Whether the further actions get eigenproblems of their own.
    pub matched: bool,
    /// The action monomial is θ, or with a shift σ it is σ + 1/θ.
    pub shift: Option<f64>,
    /// How many eigenvalues are zero in every instance and belong to no root.
    pub parasitic: usize,
    pub steps: &'a [Step],
    pub readings: &'a [Reading],
    /// For each step, the exponents of the earlier unknowns.
    pub earlier: &'a [i32],
    /// For each symmetry, the identity first, by how many `period`-ths of a turn it rotates each unknown.
    pub turns: &'a [u32],
    pub period: u32,
    /// The number of distinct complex roots of a generic instance.
    pub roots: usize,
    /// Whether those roots are all simple.
    pub simple: bool,
    /// Whether an eigenvalue belongs to real roots exactly if real arithmetic can recover them.
    pub real_recovery: bool,
    /// Whether real roots have θ ≥ 0, because θ is a square.
    pub positive: bool,
    /// Whether θ is the square of an unknown that is declared `nonzero`.
    pub excludes_zero: bool,
    /// Whether real roots are sought by the characteristic polynomial first.
    pub fast: bool,
}

impl Layout<'_> {
    /// The number of columns that are eliminated.
    #[inline]
    pub const fn leading(&self) -> usize {
        self.rows - self.relations
    }

    #[inline]
    pub const fn columns(&self) -> usize {
        self.leading() + self.size
    }

    #[inline]
    pub const fn coefficients(&self) -> usize {
        self.terms.len() + self.combined[0] * self.combined[1]
    }

    /// The number of values that readings refer to.
    #[inline]
    pub const fn values(&self) -> usize {
        if self.chains.is_empty() {
            self.readouts + self.size + self.multiples.len() / self.size
        } else {
            self.kept()
        }
    }

    #[inline]
    pub const fn kept(&self) -> usize {
        self.readouts + self.chains.len()
    }

    #[inline]
    pub const fn symmetries(&self) -> usize {
        self.turns.len() / self.unknowns
    }
}

/// The `index`-th of the ranges that `bounds` delimits.
#[inline(always)]
pub fn span(bounds: &[u32], index: usize) -> std::ops::Range<usize> {
    bounds[index] as usize..bounds[index + 1] as usize
}
