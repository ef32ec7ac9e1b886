//! The fixed shape of a solver: every size and index that its linear algebra needs.
//!
//! The coefficients of the equations fill a matrix. Eliminating its leading square block writes each kept
//! monomial in terms of a basis that is a union of chains h, θ·h, θ²·h, …, where θ is the eigenvalue. The
//! last kept monomials are those just past the ends of the chains; together their rows are a monic matrix
//! polynomial in θ whose null vector holds the heads h. The other kept monomials are the readouts.
//!
//! A solver that chooses its basis for each instance has no chains. Its last columns are a redundant set of
//! monomials, and its last rows the relations among them.

use super::lane::MAX_WIDTH;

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

    /// The numbers that hold the eigenvalues of the further actions.
    #[inline]
    pub const fn spectra(&self) -> usize {
        if self.matched { 2 * (self.multiples.len() - self.size) } else { 0 }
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

    /// The numbers that the eigenproblem needs to work in.
    #[inline]
    pub const fn dense_work(&self) -> usize {
        let chosen = self.spectra() + self.size * (3 * self.size + self.readouts + self.relations);
        let pencil = if self.qz { self.size * self.size } else { 0 };
        self.size * (self.size + 1) + if self.chains.is_empty() { chosen } else { pencil }
    }

    #[inline]
    pub const fn kept(&self) -> usize {
        self.readouts + self.chains.len()
    }

    #[inline]
    pub const fn symmetries(&self) -> usize {
        self.turns.len() / self.unknowns
    }

    /// The numbers that `recover` needs to work in.
    #[inline]
    pub const fn recovery_work(&self) -> usize {
        self.values()
            + if self.chains.is_empty() {
                self.size * (self.size + 1)
            } else {
                self.kept() * self.chains.len()
            }
    }

    /// The numbers that a `Newton` needs to work in.
    #[inline]
    pub const fn polish_work(&self) -> usize {
        2 * (self.products.len() + 1 + self.nonzero)
            + self.equations
            + (self.equations + self.unknowns) * (self.unknowns + 2)
    }

    /// The numbers that recovering and polishing one root need, with two copies of that root.
    #[inline]
    pub const fn root_work(&self) -> usize {
        2 * self.unknowns + self.recovery_work() + self.polish_work()
    }

    /// The lanes that the fast path needs, the coefficients first.
    #[inline]
    pub const fn fast_work(&self) -> usize {
        let hessenberg = if self.chains.len() == 1 { 0 } else { self.size * (3 * self.size + 5) / 2 + 1 };
        let shared = larger(larger(hessenberg, 8 * self.size + 2), self.root_work());
        self.coefficients() + self.rows * self.columns() + 2 * self.size + 1 + shared
    }

    /// The numbers that one root needs, and then a lane of roots with room to align it.
    #[inline]
    pub const fn real_work(&self) -> usize {
        let recovery = if self.chains.is_empty() { 0 } else { self.recovery_work() };
        self.root_work() + MAX_WIDTH * (1 + 2 * self.unknowns + larger(recovery, self.polish_work()))
    }

    /// The real numbers that the careful path needs.
    #[inline]
    pub const fn careful_work(&self) -> usize {
        self.params
            + self.terms.len()
            + self.coefficients()
            + self.rows * self.columns()
            + self.dense_work()
            + self.real_work()
    }

    /// The complex numbers that the careful path needs.
    #[inline]
    pub const fn complex_work(&self) -> usize {
        self.size + self.unknowns + self.root_work()
    }
}

pub const fn slope(coefficient: u32, monomial: u32, factor: f64) -> Slope {
    Slope { coefficient, monomial, factor }
}

pub const fn entry(at: u32, coefficient: u32, weight: f64) -> Entry {
    Entry { at, coefficient, weight }
}

#[inline]
const fn larger(a: usize, b: usize) -> usize {
    if a > b { a } else { b }
}

/// Cuts the first `length` items off `work`.
#[inline(always)]
pub fn take<'a, T>(work: &mut &'a mut [T], length: usize) -> &'a mut [T] {
    let (taken, rest) = std::mem::take(work).split_at_mut(length);
    *work = rest;
    taken
}

/// The `index`-th of the ranges that `bounds` delimits.
#[inline(always)]
pub fn span(bounds: &[u32], index: usize) -> std::ops::Range<usize> {
    bounds[index] as usize..bounds[index + 1] as usize
}
