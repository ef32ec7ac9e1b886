//! A plan as the flat index tables that the kernels run on.

use std::collections::HashMap;

use itertools::Itertools;

use super::scheme::{Form, Scheme, power_between};
use super::{Contents, Terms};
use crate::algebra::Monomial;
use crate::kernel::layout::{Choice, Entry, Layout, Reading, Slope, Step};

/// What a [`Layout`] borrows.
#[derive(Clone, Debug, Default)]
pub(super) struct Tables {
    /// The register of each coefficient.
    pub outputs: Vec<u32>,
    products: Vec<[u32; 2]>,
    terms: Vec<u32>,
    polynomials: Vec<u32>,
    slopes: Vec<Slope>,
    derivatives: Vec<u32>,
    combined: [usize; 2],
    sources: Vec<Entry>,
    entries: Vec<Entry>,
    multiples: Vec<u32>,
    chains: Vec<u32>,
    steps: Vec<Step>,
    readings: Vec<Reading>,
    earlier: Vec<i32>,
    turns: Vec<u32>,
}

impl Tables {
    /// The number of a monomial in the problem's own unknowns, after those of the factors that it is built from.
    fn monomial(&mut self, numbers: &mut HashMap<Vec<i32>, u32>, exponents: &[i32]) -> u32 {
        let (mut partial, mut number) = (vec![0; exponents.len()], 0);
        for (unknown, &exponent) in exponents.iter().enumerate() {
            for _ in 0..exponent {
                partial[unknown] += 1;
                number = *numbers.entry(partial.clone()).or_insert_with(|| {
                    self.products.push([number, unknown as u32]);
                    self.products.len() as u32
                });
            }
        }
        number
    }

    fn add_polynomials(&mut self, plan: &Contents) {
        let (n, mut numbers) = (plan.unknowns.len(), HashMap::new());
        (self.polynomials, self.derivatives) = (vec![0], vec![0]);
        for (index, terms) in plan.equations.iter().chain(&plan.nonzero).chain(&plan.auxiliary).enumerate() {
            let first = self.terms.len();
            for (monomial, register) in terms {
                let number = self.monomial(&mut numbers, &monomial.0[..n]);
                self.terms.push(number);
                self.outputs.push(*register);
            }
            self.polynomials.push(self.terms.len() as u32);
            for unknown in (0..n).filter(|_| index < plan.equations.len()) {
                for (term, (monomial, _)) in terms.iter().enumerate().filter(|(_, (m, _))| m.0[unknown] > 0) {
                    let lower = monomial / &Monomial::variable(monomial.0.len(), unknown);
                    let (lower, factor) =
                        (self.monomial(&mut numbers, &lower.0[..n]), monomial.0[unknown].into());
                    self.slopes.push(Slope { coefficient: (first + term) as u32, monomial: lower, factor });
                }
                self.derivatives.push(self.slopes.len() as u32);
            }
        }
    }

    /// Each equation's monomials, with the index of the coefficient of each. Under a combination these are the
    /// combined equations.
    fn equations<'a>(&mut self, plan: &'a Contents) -> Option<Vec<Vec<(&'a Monomial, u32)>>> {
        let starts = self.polynomials.iter().copied();
        let (own, auxiliary) = (
            starts.clone().take(plan.equations.len()),
            starts.skip(plan.equations.len() + plan.nonzero.len()),
        );
        let numbered =
            |(terms, start): (&'a Terms, u32)| terms.iter().map(|term| &term.0).zip(start..).collect_vec();
        let equations = plan
            .equations
            .iter()
            .chain(&plan.auxiliary)
            .zip(own.chain(auxiliary))
            .map(numbered)
            .collect_vec();
        let Some(combination) = &plan.scheme.combination else { return Some(equations) };
        let columns = combination.pivots.iter().chain(combination.supports.iter().flatten()).unique();
        let column: HashMap<&Monomial, u32> = columns.zip(0..).collect();
        self.combined = [combination.pivots.len(), column.len()];
        let at = |row: usize, monomial| Some((row * column.len()) as u32 + column.get(monomial)?);
        for (row, &source) in combination.sources.iter().enumerate() {
            for &(monomial, coefficient) in &equations[source] {
                self.sources.push(Entry { at: at(row, monomial)?, coefficient, weight: 1.0 });
            }
        }
        let first = self.terms.len() as u32;
        let combined = |(row, support): (usize, &'a Vec<Monomial>)| {
            support.iter().map(|monomial| Some((monomial, first + at(row, monomial)?))).collect()
        };
        combination.supports.iter().enumerate().map(combined).collect()
    }

    fn add_entries(&mut self, plan: &Contents) -> Option<()> {
        let (equations, scheme) = (self.equations(plan)?, &plan.scheme);
        let supports = equations.iter().map(|terms| terms.iter().map(|term| term.0).collect()).collect_vec();
        let width = scheme.columns();
        for cell in scheme.cells(&supports) {
            let (at, coefficient) =
                (cell.row * width + cell.column, equations[scheme.rows[cell.row].0][cell.term].1);
            self.entries.push(Entry { at: at as u32, coefficient, weight: cell.weight });
        }
        Some(())
    }

    fn add_multiples(&mut self, scheme: &Scheme) -> Option<()> {
        let Some(redundant) = &scheme.redundant else { return Some(()) };
        let slot: HashMap<&Monomial, u32> = scheme.slots().zip(0..).collect();
        for action in [&scheme.action].into_iter().chain(&redundant.actions) {
            for monomial in &redundant.monomials {
                self.multiples.push(*slot.get(&(monomial * action))?);
            }
        }
        Some(())
    }

    fn add_readings(&mut self, plan: &Contents, form: &Form) -> Option<u32> {
        for (weight, monomial) in form {
            let powers = plan.scheme.slots().map(|slot| power_between(slot, monomial, &plan.scheme.action));
            let (slot, power) =
                powers.enumerate().filter_map(|(slot, p)| Some((slot, p?))).min_by_key(|(_, p)| p.abs())?;
            self.readings.push(Reading { weight: *weight, slot: slot as u32, power });
        }
        Some(form.len() as u32)
    }

    /// `None` if the recovery reads a monomial that the scheme does not have.
    pub fn new(plan: &Contents) -> Option<Self> {
        let mut tables = Self {
            chains: plan.scheme.chains.iter().map(|chain| chain.length as u32).collect(),
            turns: plan.turns.concat(),
            ..Self::default()
        };
        tables.add_polynomials(plan);
        tables.add_entries(plan)?;
        tables.add_multiples(&plan.scheme)?;
        let actions = plan.scheme.redundant.as_ref().map_or(0, |redundant| redundant.actions.len());
        for (index, step) in plan.scheme.recovery.iter().enumerate() {
            let readings = if actions > 0 && !step.numerator.is_empty() {
                // The kernels put the eigenvalue of each action after the slots, and then 1.
                let slots = [index, actions].map(|offset| (plan.scheme.slots().count() + offset) as u32);
                tables.readings.extend(slots.map(|slot| Reading { weight: 1.0, slot, power: 0 }));
                [1, 1]
            } else {
                [tables.add_readings(plan, &step.numerator)?, tables.add_readings(plan, &step.denominator)?]
            };
            tables.steps.push(Step {
                unknown: step.unknown as u32,
                order: step.order,
                power: step.power,
                readings,
            });
            tables.earlier.extend(&step.earlier.0[..plan.unknowns.len()]);
        }
        Some(tables)
    }

    pub fn layout(&self, plan: &Contents) -> Layout<'_> {
        let (scheme, redundant) = (&plan.scheme, plan.scheme.redundant.as_ref());
        Layout {
            params: plan.inputs(),
            unknowns: plan.unknowns.len(),
            equations: plan.equations.len(),
            nonzero: plan.nonzero.len(),
            products: &self.products,
            terms: &self.terms,
            polynomials: &self.polynomials,
            slopes: &self.slopes,
            derivatives: &self.derivatives,
            rows: scheme.rows.len(),
            combined: self.combined,
            sources: &self.sources,
            entries: &self.entries,
            weighted: scheme.shift.is_some() || !scheme.substitutions.is_empty(),
            choice: redundant.map_or(Choice::Chains, |redundant| redundant.choice),
            relations: scheme.relations(),
            adaptive: redundant.is_some_and(|redundant| redundant.adaptive),
            multiples: &self.multiples,
            matched: redundant.is_some_and(|redundant| redundant.matched),
            readouts: scheme.readouts.len(),
            chains: &self.chains,
            size: scheme.size(),
            qz: scheme.qz,
            nullity: scheme.nullity,
            shift: scheme.shift,
            parasitic: scheme.parasitic,
            steps: &self.steps,
            readings: &self.readings,
            earlier: &self.earlier,
            turns: &self.turns,
            period: plan.period,
            roots: plan.distinct_roots,
            simple: plan.distinct_roots == plan.root_count,
            real_recovery: plan.period <= 2 && !scheme.qz,
            positive: scheme.shift.is_none() && scheme.action.0.iter().all(|exponent| exponent % 2 == 0),
            excludes_zero: plan
                .nonzero
                .iter()
                .any(|terms| matches!(&terms[..], [(unknown, _)] if unknown.pow(2) == scheme.action)),
            fast: plan.fast && plan.period <= 2 && redundant.is_none() && !scheme.qz,
        }
    }
}
