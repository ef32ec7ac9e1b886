//! The fixed shape of a solver: every size and index that its linear algebra needs.
//!
//! The coefficients of the equations fill a matrix. Eliminating its leading square block writes each kept
//! monomial in terms of a basis that is a union of chains h, θ·h, θ²·h, …, where θ is the eigenvalue. The
//! last kept monomials are those just past the ends of the chains; together their rows are a monic matrix
//! polynomial in θ whose null vector holds the heads h. The other kept monomials are the readouts.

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
    /// The matrix has `rows` rows and `rows + size` columns.
    pub rows: usize,
    pub entries: &'a [Entry],
    pub readouts: usize,
    /// The length of each chain; they sum to `size`, the order of the eigenproblem.
    pub chains: &'a [u32],
    pub size: usize,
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
    /// Whether real roots are sought by the characteristic polynomial first.
    pub fast: bool,
}

impl Layout<'_> {
    pub const fn columns(&self) -> usize {
        self.rows + self.size
    }

    pub const fn kept(&self) -> usize {
        self.readouts + self.chains.len()
    }

    pub const fn symmetries(&self) -> usize {
        self.turns.len() / self.unknowns
    }

    /// The numbers that `recover` needs to work in.
    pub const fn recovery_work(&self) -> usize {
        self.kept() * (self.chains.len() + 1)
    }

    /// The numbers that a `Newton` needs to work in.
    pub const fn polish_work(&self) -> usize {
        2 * (self.products.len() + 1) + (self.equations + self.unknowns) * (self.unknowns + 2)
    }

    /// The numbers that recovering and polishing one root need, with two copies of that root.
    pub const fn root_work(&self) -> usize {
        2 * self.unknowns + self.recovery_work() + self.polish_work()
    }

    /// The lanes that the fast path needs, the coefficients first.
    pub const fn fast_work(&self) -> usize {
        let hessenberg = if self.chains.len() == 1 { 0 } else { self.size * (3 * self.size + 5) / 2 + 1 };
        let shared = larger(larger(hessenberg, 8 * self.size + 2), self.root_work());
        self.terms.len() + self.rows * self.columns() + 2 * self.size + 1 + shared
    }

    /// The real numbers that the careful path needs.
    pub const fn careful_work(&self) -> usize {
        self.params
            + 2 * self.terms.len()
            + self.rows * self.columns()
            + self.size * (self.size + 1)
            + self.root_work()
    }

    /// The complex numbers that the careful path needs.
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
