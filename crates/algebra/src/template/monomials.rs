//! Monomials and multiples of the equations as small integers, with all that the search asks of them cached.

use std::collections::HashMap;

use super::algebra::{Algebra, is_polynomial};
use super::sparse_lu::trim;
use crate::algebra::{Fp, Monomial};

/// A Laurent monomial's place in the [`MonomialTable`].
pub(super) type Id = usize;

/// A multiple of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Row {
    pub equation: usize,
    pub multiplier: Id,
}

/// A monomial by which others are often multiplied. Its inverse is the step with the lowest bit flipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step(usize);

impl Step {
    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }
}

struct Entry {
    monomial: Monomial,
    unit: bool,
    /// By step. A product with a negative exponent is `Some(None)`.
    products: Vec<Option<Option<Id>>>,
    normal_form: Option<Vec<Fp>>,
}

pub(super) struct MonomialTable<'a> {
    pub algebra: &'a Algebra<'a>,
    entries: Vec<Entry>,
    ids: HashMap<Monomial, Id>,
    steps: Vec<Monomial>,
    supports: HashMap<Row, Vec<Id>>,
    pub actions: Vec<Step>,
    /// As in [`Algebra::invariants`].
    pub invariants: Vec<Vec<Step>>,
    /// Steps that lead to the neighbours of a monomial within its class, inverses included.
    pub moves: Vec<Step>,
    /// Work done since it was last charged to a budget.
    pub work: usize,
}

impl<'a> MonomialTable<'a> {
    pub fn new(algebra: &'a Algebra<'a>) -> Self {
        let mut steps: Vec<Monomial> = Vec::new();
        let mut step = |monomial: &Monomial| {
            if !steps.contains(monomial) {
                steps.extend([monomial.clone(), monomial.pow(-1)]);
            }
            Step(steps.iter().position(|other| other == monomial).unwrap_or_default())
        };
        let actions = algebra.actions.iter().map(&mut step).collect();
        let invariants =
            algebra.invariants.iter().map(|(_, list)| list.iter().map(&mut step).collect()).collect();
        let moves = (0..steps.len()).map(Step).collect();
        let (entries, ids, supports) = Default::default();
        Self { algebra, entries, ids, steps, supports, actions, invariants, moves, work: 0 }
    }

    /// The place of a monomial without negative exponents.
    pub fn id(&mut self, monomial: Monomial) -> Id {
        self.work += 80;
        *self.ids.entry(monomial).or_insert_with_key(|monomial| {
            let (unit, products) = (self.algebra.is_unit(monomial), vec![None; self.steps.len()]);
            self.entries.push(Entry { monomial: monomial.clone(), unit, products, normal_form: None });
            self.entries.len() - 1
        })
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn monomial(&self, id: Id) -> &Monomial {
        &self.entries[id].monomial
    }

    pub fn factor(&self, step: Step) -> &Monomial {
        &self.steps[step.0]
    }

    pub fn is_unit(&self, id: Id) -> bool {
        self.entries[id].unit
    }

    /// The product, unless it has a negative exponent.
    pub fn times(&mut self, id: Id, step: Step) -> Option<Id> {
        self.work += 3;
        if let Some(known) = self.entries[id].products[step.0] {
            return known;
        }
        let product = self.monomial(id) * self.factor(step);
        let product = is_polynomial(&product).then(|| self.id(product));
        self.entries[id].products[step.0] = Some(product);
        product
    }

    /// The monomial as an element of the quotient algebra, without the zeros that end it.
    pub fn normal_form(&mut self, id: Id) -> &[Fp] {
        let (quotient, entry) = (&self.algebra.quotient, &mut self.entries[id]);
        entry.normal_form.get_or_insert_with(|| {
            self.work += entry.monomial.degree() as usize * quotient.len() * (8 + quotient.len() / 16);
            let mut form = quotient.multiply_by(&entry.monomial, &quotient.one());
            trim(&mut form);
            form
        })
    }

    /// The monomials of a row, in the order of its equation's terms.
    pub fn support(&mut self, row: Row) -> &[Id] {
        let equation = &self.algebra.problem.equations[row.equation];
        self.work += 30 + equation.terms.len();
        if !self.supports.contains_key(&row) {
            let multiplier = self.monomial(row.multiplier).clone();
            let support = equation.monomials().map(|m| self.id(m * &multiplier)).collect();
            self.supports.insert(row, support);
        }
        &self.supports[&row]
    }
}
