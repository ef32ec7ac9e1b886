//! The elimination of a plan, in monomials: which rows, which columns, and how the unknowns are read.
//!
//! Both engines end here. A polynomial eigenvalue problem has one chain for each basis monomial; an
//! elimination template has one for each run of its basis under the action monomial.

use std::collections::HashMap;

use crate::algebra::Monomial;
use crate::kernel::layout::Choice;

/// The columns head·αʲ for j from 0 to `length`, where α is the action monomial.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub head: Monomial,
    pub length: usize,
}

/// A sum of multiples of monomials, each of which is a readout or a head times a power of the action.
pub(crate) type Form = Vec<(f64, Monomial)>;

/// x^`order` = α^`power` · `numerator` / `denominator` · `earlier`, where empty forms stand for 1.
#[derive(Clone, Debug)]
pub(crate) struct Recovery {
    pub unknown: usize,
    pub order: u32,
    pub power: i32,
    pub numerator: Form,
    pub denominator: Form,
    pub earlier: Monomial,
}

/// The reduced row echelon form of some equations, which takes their place in the rows.
#[derive(Clone, Debug)]
pub(crate) struct Combination {
    pub sources: Vec<usize>,
    pub pivots: Vec<Monomial>,
    /// For each pivot, the monomials of its row.
    pub supports: Vec<Vec<Monomial>>,
}

/// Monomials among which each instance finds its basis, in place of chains.
#[derive(Clone, Debug)]
pub(crate) struct Redundant {
    pub monomials: Vec<Monomial>,
    /// How many more they are than a basis.
    pub relations: usize,
    pub choice: Choice,
    pub adaptive: bool,
    /// If the unknowns come from eigenvalues: for each recovery, the action that replaces its ratio.
    pub actions: Vec<Monomial>,
    /// Whether each of those has its own eigenproblem.
    pub matched: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    pub combination: Option<Combination>,
    /// Monomials that were eliminated once and for all, each with what it equals.
    pub substitutions: Vec<(Monomial, Form)>,
    pub redundant: Option<Redundant>,
    /// Each row is an equation times a monomial. Terms that fall on no column are left out.
    pub rows: Vec<(usize, Monomial)>,
    pub action: Monomial,
    /// With a shift σ the eigenvalue is 1/(α − σ); without, it is α.
    pub shift: Option<f64>,
    /// The columns that are eliminated and then forgotten.
    pub eliminated: Vec<Monomial>,
    /// The columns that are eliminated and then read.
    pub readouts: Vec<Monomial>,
    pub chains: Vec<Chain>,
    /// How many eigenvalues are zero in every instance and belong to no root.
    pub parasitic: usize,
    pub recovery: Vec<Recovery>,
    /// Whether the chains' ends stay uneliminated, and QZ solves the companion pencil.
    pub qz: bool,
    /// With QZ, by how much the normal rank falls short of the number of rows.
    pub nullity: usize,
}

/// `weight` times the coefficient of one term of the row's equation.
pub(crate) struct Cell {
    pub row: usize,
    pub column: usize,
    pub term: usize,
    pub weight: f64,
}

/// The j with `monomial` = `base`·`action`ʲ, if there is one.
pub(crate) fn power_between(base: &Monomial, monomial: &Monomial, action: &Monomial) -> Option<i32> {
    let at = action.0.iter().position(|&a| a != 0)?;
    let power = (monomial.0[at] - base.0[at]) / action.0[at];
    (0..action.0.len()).all(|i| base.0[i] + power * action.0[i] == monomial.0[i]).then_some(power)
}

impl Scheme {
    /// A scheme with these rows and this action, and as yet no columns.
    pub fn new(rows: Vec<(usize, Monomial)>, action: Monomial) -> Self {
        let (combination, substitutions, redundant, shift, parasitic) = Default::default();
        let (eliminated, readouts, chains, recovery, qz, nullity) = Default::default();
        Self {
            combination,
            substitutions,
            redundant,
            rows,
            action,
            shift,
            eliminated,
            readouts,
            chains,
            parasitic,
            recovery,
            qz,
            nullity,
        }
    }

    fn permissible(&self) -> &[Monomial] {
        self.redundant.as_ref().map_or(&[], |redundant| &redundant.monomials)
    }

    /// The number of columns that are not eliminated.
    pub fn size(&self) -> usize {
        self.chains.iter().map(|chain| chain.length).sum::<usize>() + self.permissible().len()
    }

    pub fn relations(&self) -> usize {
        self.redundant.as_ref().map_or(0, |redundant| redundant.relations)
    }

    /// The order of the eigenproblem, unless an adaptive choice enlarges it.
    pub fn order(&self) -> usize {
        let whole = self.redundant.as_ref().is_some_and(|redundant| redundant.choice == Choice::Whole);
        self.size() - if whole { 0 } else { self.relations() }
    }

    /// Every monomial that has a column.
    pub fn monomials(&self) -> impl Iterator<Item = Monomial> {
        self.placement().into_keys()
    }

    pub fn columns(&self) -> usize {
        self.rows.len() - self.relations() + self.size()
    }

    /// The readouts, then the heads or the redundant monomials.
    pub fn slots(&self) -> impl Iterator<Item = &Monomial> {
        self.readouts.iter().chain(self.chains.iter().map(|chain| &chain.head)).chain(self.permissible())
    }

    /// The columns that each monomial adds to, with weights. In order, the columns are: eliminated, readouts,
    /// the ends of the chains, and the chains without their ends.
    fn placement(&self) -> HashMap<Monomial, Vec<(usize, f64)>> {
        let plain = self.eliminated.iter().chain(&self.readouts).chain(self.permissible()).enumerate();
        let mut places: HashMap<_, _> = plain.map(|(column, m)| (m.clone(), vec![(column, 1.0)])).collect();
        let (first_end, mut start) = (self.rows.len() - self.chains.len(), self.rows.len());
        for (index, Chain { head, length }) in self.chains.iter().enumerate() {
            let column = |power: usize| if power == *length { first_end + index } else { start + power };
            // Under a shift, head·αʲ = (head/θᵈ)·θ^(d − j)·(1 + σθ)ʲ for a chain of length d.
            let mut binomial = vec![1.0];
            for j in 0..=*length {
                let targets = match self.shift {
                    None => vec![(column(j), 1.0)],
                    Some(shift) => {
                        let targets =
                            binomial.iter().enumerate().map(|(i, &w)| (column(length - j + i), w)).collect();
                        binomial.push(0.0);
                        (0..=j).rev().for_each(|i| binomial[i + 1] += shift * binomial[i]);
                        targets
                    }
                };
                places.insert(head * &self.action.pow(j as i32), targets);
            }
            start += length;
        }
        for (monomial, equal) in &self.substitutions {
            let scaled = |(weight, other): &(f64, Monomial)| {
                places
                    .get(other)
                    .into_iter()
                    .flatten()
                    .map(|&(column, w)| (column, w * weight))
                    .collect::<Vec<_>>()
            };
            let targets = equal.iter().flat_map(scaled).collect();
            places.insert(monomial.clone(), targets);
        }
        places
    }

    /// The non-zero cells of the matrix, given the monomials of each equation.
    pub fn cells(&self, supports: &[Vec<&Monomial>]) -> Vec<Cell> {
        let places = self.placement();
        let mut cells = Vec::new();
        for (row, (equation, multiplier)) in self.rows.iter().enumerate() {
            for (term, &monomial) in supports[*equation].iter().enumerate() {
                let targets = places.get(&(monomial * multiplier)).into_iter().flatten();
                cells.extend(targets.map(|&(column, weight)| Cell { row, column, term, weight }));
            }
        }
        cells
    }
}
