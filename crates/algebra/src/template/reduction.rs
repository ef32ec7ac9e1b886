//! Gauss–Jordan elimination of the equations themselves, ahead of the template.
//!
//! A combination of the equations may have fewer terms, or a lower degree in some unknown, than any one of them.
//! One multiple of it then does the work of a multiple of each (Martyushev, Vrablikova and Pajdla, "Optimizing
//! elimination templates by greedy parameter search", CVPR 2022). The price is a small elimination per instance.

use itertools::Itertools;

use crate::algebra::echelon::Echelon;
use crate::algebra::{Fp, Monomial, Polynomial};
use crate::sort::Sorted;

/// The reduced row echelon form of the matrix of coefficients.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// The indices of independent equations that span all the others.
    pub sources: Vec<usize>,
    /// As many monomials, on which the coefficients of the sources form an invertible matrix.
    pub pivots: Vec<Monomial>,
    /// The inverse of that matrix times the sources. Terms that they lack vanish in every instance.
    pub equations: Vec<Polynomial<Fp>>,
}

impl Reduction {
    /// Takes as pivots the monomials of the highest weighted degree.
    pub fn new(equations: &[Polynomial<Fp>], weights: &[i32]) -> Self {
        let weigh = |m: &Monomial| m.0.iter().zip(weights).map(|(a, w)| a * w).sum::<i32>();
        let monomials = equations.iter().flat_map(Polynomial::monomials);
        let columns: Vec<&Monomial> = monomials.ordered_by_key(|&m| (weigh(m), m)).rev().dedup().collect();
        let dense = |f: &Polynomial<Fp>| {
            let coefficient =
                |m: &&Monomial| f.terms.binary_search_by(|term| (*m).cmp(&term.0)).map(|k| f.terms[k].1);
            columns.iter().map(|m| coefficient(m).unwrap_or_default()).collect()
        };
        let mut echelon = Echelon::new(columns.len());
        let sources =
            (0..equations.len()).filter(|&k| echelon.insert(dense(&equations[k])).is_some()).collect();
        let pivots: Vec<usize> = (0..columns.len()).filter(|&column| echelon.is_pivot(column)).collect();
        let reduced = |&pivot: &usize| {
            let mut tail = vec![Fp::ZERO; columns.len()];
            tail[pivot] = -Fp::ONE;
            echelon.reduce(&mut tail);
            tail[pivot] = Fp::ONE;
            let terms = columns.iter().zip(tail).filter(|(_, c)| !c.is_zero()).map(|(&m, c)| (m.clone(), c));
            Polynomial { terms: terms.ordered_by(|a, b| b.0.cmp(&a.0)).collect() }
        };
        Self {
            sources,
            equations: pivots.iter().map(reduced).collect(),
            pivots: pivots.iter().map(|&pivot| columns[pivot].clone()).collect(),
        }
    }

    /// The distinct reductions worth a search: by total degree, and by the degree in each unknown first. Those
    /// that combine no equations are left out.
    pub fn all(unknowns: usize, equations: &[Polynomial<Fp>]) -> Vec<Self> {
        let weights = (0..=unknowns).rev().map(|i| Monomial::variable(unknowns, i).0);
        let is_new = |f: &Polynomial<Fp>| !equations.iter().any(|g| g.monomials().eq(f.monomials()));
        let reductions = weights.map(|weights| Self::new(equations, &weights));
        let useful = reductions.filter(|reduction| reduction.equations.iter().any(is_new));
        useful.unique_by(|reduction| reduction.pivots.iter().cloned().ordered().collect_vec()).collect()
    }
}
