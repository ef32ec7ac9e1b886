//! How the unknowns are read from a null vector.
//!
//! Usually each is a ratio of two entries. A singular matrix polynomial has null vectors for every value of the
//! hidden unknown, and these mix with the root's. Then each unknown is a ratio of two fixed linear forms that
//! vanish on all of them, so that any vector of the whole null space gives the same answer.

use std::collections::HashMap;

use itertools::Itertools;
use num_integer::Roots;

use super::structure::Structure;
use super::symmetry::Group;
use crate::Result;
use crate::algebra::echelon::Echelon;
use crate::algebra::field::PRIME;
use crate::algebra::{Fp, Monomial};
use crate::basis::MatrixPolynomial;
use crate::plan::{Form, Recovery, power_between};
use crate::problem::System;
use crate::random::Rng;
use crate::sort::Sorted;

/// Denominators tried, from the lowest degree.
const DENOMINATORS: usize = 24;
/// A division by what may be zero outweighs any number of multiplications.
const RISK: i32 = 1000;
/// Samples in a row that must add nothing before the persistent null vectors are taken to be all seen.
const SATURATED: usize = 3;

/// The null vectors that a singular matrix polynomial has whatever its instance and argument.
pub(super) struct Persistent {
    /// All columns, those that were dropped included.
    pub columns: Vec<Monomial>,
    /// Samples: a value of the action monomial, and a null vector there.
    pub vectors: Vec<(Fp, Vec<Fp>)>,
}

impl Persistent {
    pub fn of(polynomial: &MatrixPolynomial, system: &System, rng: &mut Rng) -> Result<Self> {
        let (mut span, mut vectors, mut idle) = (Echelon::new(polynomial.columns.len()), Vec::new(), 0);
        while idle < SATURATED {
            let ((exact, _), value, before) = (Structure::draw(system, rng)?, Fp::random(rng), span.rank());
            for vector in polynomial.span(&exact, value).null_space() {
                span.insert(vector.clone());
                vectors.push((value, vector));
            }
            idle = if span.rank() == before { idle + 1 } else { 0 };
        }
        Ok(Self { columns: polynomial.columns.clone(), vectors })
    }
}

pub(super) struct Reader<'a> {
    /// The monomials whose values the null vector gives, up to powers of the action.
    pub slots: &'a [Monomial],
    pub action: &'a Monomial,
    pub group: &'a Group,
    /// For each unknown to be recovered; any others are auxiliary.
    pub never_zero: &'a [bool],
    pub persistent: Option<&'a Persistent>,
}

/// The small fraction that is `value` in the prime field.
fn reconstruct(value: Fp) -> Option<f64> {
    // Far below √p, so that a residue that is no small fraction is seldom taken for one.
    let bound = i64::from(PRIME.sqrt()) / 64;
    let (mut old, mut new) = ((i64::from(PRIME), 0i64), (i64::from(value.0), 1i64));
    while new.0 > bound {
        let quotient = old.0 / new.0;
        (old, new) = (new, (old.0 - quotient * new.0, old.1 - quotient * new.1));
    }
    (new.1.abs() <= bound).then(|| new.0 as f64 / new.1 as f64)
}

impl Reader<'_> {
    /// A way to recover every unknown, the safest and cheapest first.
    pub fn steps(&self) -> Option<Vec<Recovery>> {
        let mut known = vec![false; self.action.0.len()];
        let mut steps = Vec::new();
        while steps.len() < self.never_zero.len() {
            let open = (0..self.never_zero.len()).filter(|&unknown| !known[unknown]);
            let (_, step) =
                open.filter_map(|unknown| self.step(unknown, &known)).min_by_key(|(cost, _)| *cost)?;
            known[step.unknown] = true;
            steps.push(step);
        }
        Some(steps)
    }

    fn risk(&self, divisor: &Monomial) -> i32 {
        let risky = |&(i, &a): &(usize, &i32)| a > 0 && !self.never_zero.get(i).copied().unwrap_or(false);
        RISK * divisor.0.iter().enumerate().filter(risky).count() as i32
    }

    /// Writes x^order as `quotient` times a power of the action and a monomial in known unknowns.
    fn complete(
        &self,
        unknown: usize,
        known: &[bool],
        order: u32,
        quotient: &Monomial,
    ) -> Option<(i32, Recovery)> {
        let wanted = &Monomial::variable(known.len(), unknown).pow(order as i32) / quotient;
        let moving = || (0..known.len()).filter(|&i| self.action.0[i] != 0);
        let at = moving().find(|&i| !known[i]).or_else(|| moving().next())?;
        let power = wanted.0[at] / self.action.0[at];
        let earlier = &wanted / &self.action.pow(power);
        if !earlier.0.iter().zip(known).all(|(&a, &known)| a == 0 || known) {
            return None;
        }
        let cost =
            self.risk(&wanted.pow(-1)) + power.abs() + 2 * earlier.0.iter().map(|a| a.abs()).sum::<i32>();
        Some((
            cost,
            Recovery { unknown, order, power, numerator: Vec::new(), denominator: Vec::new(), earlier },
        ))
    }

    fn step(&self, unknown: usize, known: &[bool]) -> Option<(i32, Recovery)> {
        let (n, order) = (known.len(), self.group.order(unknown, known));
        if let Some(step) = self.complete(unknown, known, order, &Monomial::one(n)) {
            return Some(step);
        }
        if let Some(persistent) = self.persistent {
            let factors = (0..n).map(|i| {
                if known[i] {
                    vec![0, 1, -1]
                } else if i == unknown {
                    vec![order as i32]
                } else {
                    vec![0]
                }
            });
            let invariants =
                factors.multi_cartesian_product().map(Monomial).filter(|m| self.group.is_invariant(m));
            return invariants.take(DENOMINATORS).find_map(|quotient| {
                let (cost, step) = self.complete(unknown, known, order, &quotient)?;
                let (numerator, denominator) = self.forms(persistent, &quotient)?;
                Some((cost + 10 * denominator.len() as i32, Recovery { numerator, denominator, ..step }))
            });
        }
        // What all slots share, and any power of the action, is only the scale of the null vector.
        let common = self.slots.iter().cloned().reduce(|common, slot| common.gcd(&slot))?;
        let own = |slot: &Monomial| {
            Monomial(
                (0..n).map(|i| if self.action.0[i] == 0 { slot.0[i] - common.0[i] } else { 0 }).collect(),
            )
        };
        let denominators =
            self.slots.iter().ordered_by_key(|slot| (self.risk(&own(slot)), own(slot))).take(DENOMINATORS);
        let ratio = |(below, above): (&Monomial, &Monomial)| {
            let (cost, step) = self.complete(unknown, known, order, &(above / below))?;
            let (numerator, denominator) = (vec![(1.0, above.clone())], vec![(1.0, below.clone())]);
            Some((
                cost + 10 * (1 + own(below).degree()) + self.risk(&own(below)),
                Recovery { numerator, denominator, ..step },
            ))
        };
        denominators.cartesian_product(self.slots).filter_map(ratio).min_by_key(|(cost, _)| *cost)
    }

    /// Forms `quotient`·g and g that both vanish on the persistent null vectors, with g of the lowest degree.
    fn forms(&self, persistent: &Persistent, quotient: &Monomial) -> Option<(Form, Form)> {
        let columns = &persistent.columns;
        let locate = |monomial: &Monomial| {
            columns
                .iter()
                .enumerate()
                .find_map(|(at, column)| Some((at, power_between(column, monomial, self.action)?)))
        };
        // Column `from` times the quotient is column `to` times a power of the action.
        let moves = (0..columns.len())
            .filter_map(|from| Some((from, locate(&(&columns[from] * quotient))?)))
            .collect_vec();
        let mut conditions = Echelon::new(moves.len());
        for (value, vector) in &persistent.vectors {
            let mut powers = HashMap::new();
            let mut raise = |k: i32| {
                *powers.entry(k).or_insert_with(|| {
                    if k < 0 { value.inverse() } else { *value }.pow(k.unsigned_abs().into())
                })
            };
            conditions.insert(moves.iter().map(|&(from, _)| vector[from]).collect());
            conditions.insert(moves.iter().map(|&(_, (to, power))| vector[to] * raise(power)).collect());
        }
        // The dropped columns are zero in the null vector that the solver computes.
        let readable = |(_, monomial): &(f64, Monomial)| {
            self.slots.iter().any(|slot| power_between(slot, monomial, self.action).is_some())
        };
        conditions.null_space().into_iter().find_map(|weights| {
            let terms = weights.iter().zip(&moves).filter(|(weight, _)| !weight.is_zero());
            let g: Form = terms
                .map(|(&w, &(from, _))| Some((reconstruct(w)?, columns[from].clone())))
                .collect::<Option<_>>()?;
            let numerator: Form =
                g.iter().map(|(weight, m)| (*weight, m * quotient)).filter(readable).collect();
            let denominator: Form = g.into_iter().filter(readable).collect();
            (!numerator.is_empty() && !denominator.is_empty()).then_some((numerator, denominator))
        })
    }
}
