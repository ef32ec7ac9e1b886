//! A basis with an action, and the polynomial that a template for them must span.
//!
//! The template must span t − NF(t) for every monomial t that it reduces. A set of rows spans them all exactly
//! if it spans one random combination of them, but for a chance of one in the prime.

use itertools::Itertools;

use super::macaulay::{MacaulayMatrix, Terms};
use super::monomials::{Id, MonomialTable, Row, Step};
use super::sparse_lu::{SparseLu, add_multiple};
use super::{Ratio, Template};
use crate::algebra::{Fp, Monomial};
use crate::random::Rng;
use crate::sort::Sorted;

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub action: Step,
    pub basis: Vec<Id>,
    /// Monomials that extend the basis to a redundant one.
    pub redundant: Vec<Id>,
    /// For each unknown, its numerator and denominator.
    pub ratios: Vec<[Id; 2]>,
    /// Actions whose matrices are wanted too.
    pub further: Vec<Step>,
}

/// A template in the making.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub layout: Layout,
    pub rows: Vec<Row>,
}

impl Layout {
    /// Chooses the ratios, among the basis and its products where it can. Otherwise it adds a readout from the
    /// columns of `macaulay`: the one that `pick` chooses from so many, sorted by degree.
    pub fn new(
        table: &mut MonomialTable,
        macaulay: &MacaulayMatrix,
        action: Step,
        basis: Vec<Id>,
        mut pick: impl FnMut(usize) -> usize,
    ) -> Option<Self> {
        let mut known = basis.clone();
        for &id in &basis {
            known.push(table.times(id, action)?);
        }
        let mut ratios = Vec::new();
        for unknown in 0..table.invariants.len() {
            let (mut free, mut readouts) = (None, Vec::new());
            'search: for &denominator in &known {
                for k in 0..table.invariants[unknown].len() * usize::from(table.is_unit(denominator)) {
                    let Some(numerator) = table.times(denominator, table.invariants[unknown][k]) else {
                        continue;
                    };
                    table.work += known.len() / 4;
                    if known.contains(&numerator) {
                        free = Some([numerator, denominator]);
                        break 'search;
                    }
                    readouts.extend(macaulay.place(numerator).map(|place| (place, [numerator, denominator])));
                }
            }
            if free.is_none() && !readouts.is_empty() {
                readouts.sort_unstable();
                let ratio = readouts[pick(readouts.len())].1;
                known.push(ratio[0]);
                free = Some(ratio);
            }
            ratios.push(free?);
        }
        Some(Self { action, basis, redundant: Vec::new(), ratios, further: Vec::new() })
    }

    /// The monomials outside the basis that the template writes in terms of it.
    pub fn targets(&self, table: &mut MonomialTable) -> Option<Vec<Id>> {
        let mut targets: Vec<Id> = self.ratios.iter().flatten().chain(&self.redundant).copied().collect();
        for &id in self.basis.iter().chain(&self.redundant) {
            for &action in self.further.iter().chain([&self.action]) {
                targets.push(table.times(id, action)?);
            }
        }
        table.work += targets.len() * (8 + self.basis.len() / 4);
        targets.retain(|id| !self.basis.contains(id));
        targets.sort_unstable();
        targets.dedup();
        Some(targets)
    }

    /// The random combination that a template must span. `None` if the basis is not one, or if `macaulay` lacks a
    /// column for a target.
    pub fn goal(&self, table: &mut MonomialTable, macaulay: &MacaulayMatrix, rng: &mut Rng) -> Option<Terms> {
        let targets = self.targets(table)?;
        targets.iter().try_for_each(|&id| macaulay.place(id).map(drop))?;
        let (mut lu, mut work) = (SparseLu::default(), 0);
        let independent =
            self.basis.iter().all(|&id| lu.insert(table.normal_form(id).to_vec(), &mut work).is_ok());
        let mut terms: Terms = targets.into_iter().map(|id| (id, Fp::random(rng))).collect();
        let coordinates = independent.then(|| {
            let mut sum = vec![Fp::ZERO; table.algebra.quotient.len()];
            terms
                .iter()
                .for_each(|&(id, weight)| add_multiple(&mut sum, weight, table.normal_form(id), &mut work));
            lu.express(sum, &mut work)
        });
        table.work += work;
        terms.extend(
            self.basis.iter().zip(coordinates??).filter(|(_, c)| !c.is_zero()).map(|(&id, c)| (id, -c)),
        );
        Some(terms)
    }

    /// The goal as a combination of the independent rows of `macaulay`, if they span it.
    pub fn express(
        &self,
        table: &mut MonomialTable,
        macaulay: &mut MacaulayMatrix,
        rng: &mut Rng,
    ) -> Option<Vec<Fp>> {
        let goal = self.goal(table, macaulay, rng)?;
        macaulay.express(&goal, &mut table.work)
    }

    /// The inverse action, on the products of the basis with the action. It has the same template, but inverts
    /// another block of it, and so is stable for other data.
    pub fn inverted(&self, table: &mut MonomialTable) -> Option<Self> {
        if !table.algebra.is_unit(table.factor(self.action)) {
            return None;
        }
        let mut moved =
            |list: &[Id]| list.iter().map(|&id| table.times(id, self.action)).collect::<Option<_>>();
        let (basis, redundant) = (moved(&self.basis)?, moved(&self.redundant)?);
        Some(Self { action: self.action.inverse(), basis, redundant, ..self.clone() })
    }
}

impl Candidate {
    pub fn template(&self, table: &MonomialTable) -> Template {
        let Layout { action, basis, redundant, ratios, .. } = &self.layout;
        let monomial = |&id: &Id| table.monomial(id).clone();
        let sorted = |list: &[Id]| list.iter().map(monomial).ordered().collect::<Vec<Monomial>>();
        let (rank, basis, action) =
            (basis.len(), [sorted(basis), sorted(redundant)].concat(), table.factor(*action));
        let readouts = ratios.iter().flatten().map(monomial);
        let readouts = readouts.filter(|m| !basis.contains(m) && !basis.contains(&(m / action)));
        let ratio = |((unknown, _), [numerator, denominator]): (&(usize, _), &[Id; 2])| Ratio {
            unknown: *unknown,
            numerator: monomial(numerator),
            denominator: monomial(denominator),
        };
        Template {
            rows: self.rows.iter().map(|row| (row.equation, monomial(&row.multiplier))).ordered().collect(),
            action: action.clone(),
            readouts: readouts.ordered().dedup().collect(),
            ratios: table.algebra.invariants.iter().zip(ratios).map(ratio).collect(),
            basis,
            rank,
        }
    }
}
