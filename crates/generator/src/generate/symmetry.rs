//! The symmetries of a system that multiply each unknown by a root of unity.
//!
//! Such a map keeps the equations if it gives all terms of each the same factor. So the symmetries are the dual
//! of ℤⁿ modulo the lattice of differences between exponents (Larsson and Åström, ECCV 2016).

use std::collections::BTreeSet;

use itertools::Itertools;
use num_integer::Integer;

use crate::algebra::{Monomial, Symmetry};
use crate::plan::MAX_ROOTS;
use crate::problem::System;
use crate::sort::Sorted;

#[derive(Clone, Debug)]
pub(super) struct Group {
    /// Each element turns each unknown by so many `period`-ths of a circle. The identity is first.
    pub turns: Vec<Vec<u32>>,
    pub period: u32,
}

/// A triangular basis of the lattice that `vectors` span, if it has full rank and fits in words.
fn triangular_basis(n: usize, vectors: impl Iterator<Item = Vec<i64>>) -> Option<Vec<Vec<i64>>> {
    let mut basis = vec![vec![0i64; n]; n];
    for mut vector in vectors {
        for i in 0..n {
            while vector[i] != 0 {
                let quotient = basis[i][i] / vector[i];
                for (entry, &other) in basis[i].iter_mut().zip(&vector) {
                    *entry = entry.checked_sub(quotient.checked_mul(other)?)?;
                }
                std::mem::swap(&mut basis[i], &mut vector);
            }
        }
    }
    (0..n).all(|i| basis[i][i] != 0).then_some(basis)
}

impl Group {
    pub fn trivial(unknowns: usize) -> Self {
        Self { turns: vec![vec![0; unknowns]], period: 1 }
    }

    pub fn of(system: &System) -> Self {
        let n = system.unknowns().len();
        let differences = system.equations.iter().chain(&system.nonzero).flat_map(|polynomial| {
            polynomial
                .monomials()
                .tuple_windows()
                .map(|(a, b)| (a / b).0.into_iter().map(i64::from).collect())
        });
        triangular_basis(n, differences)
            .and_then(|basis| Self::dual(&basis))
            .unwrap_or_else(|| Self::trivial(n))
    }

    /// The turns t with basis·t a whole number of circles, found from the last unknown back.
    fn dual(basis: &[Vec<i64>]) -> Option<Self> {
        let order = (0..basis.len()).try_fold(1i64, |order, i| order.checked_mul(basis[i][i].abs()))?;
        if order > MAX_ROOTS as i64 {
            return None;
        }
        let mut turns = vec![vec![0i64; basis.len()]];
        for (i, row) in basis.iter().enumerate().rev() {
            let extend = |known: &Vec<i64>| {
                let rest: i64 = row.iter().zip(known).map(|(a, t)| a % order * t).sum();
                let fits = (0..order).filter(|t| (row[i] * t + rest) % order == 0);
                fits.map(|t| [&known[..i], &[t], &known[i + 1..]].concat()).collect_vec()
            };
            turns = turns.iter().flat_map(extend).collect();
        }
        let unit = turns.iter().flatten().fold(order, |unit, t| unit.gcd(t));
        let turns =
            turns.iter().map(|turns| turns.iter().map(|t| (t / unit) as u32).collect()).ordered().collect();
        Some(Self { turns, period: (order / unit) as u32 })
    }

    /// The symmetries that leave one unknown as it is.
    pub fn stabiliser(&self, unknown: usize) -> Self {
        Self { turns: self.turns.iter().filter(|turns| turns[unknown] == 0).cloned().collect(), ..*self }
    }

    /// Whether a matrix polynomial in this unknown shows a symmetry: by repeated eigenvalues, or by missing powers.
    pub fn shows_in(&self, hidden: usize) -> bool {
        let moves_alone =
            |turns: &Vec<u32>| turns.iter().enumerate().all(|(i, &turn)| (turn != 0) == (i == hidden));
        self.stabiliser(hidden).turns.len() > 1 || self.turns.iter().any(moves_alone)
    }

    /// Elements that generate the group.
    pub fn generators(&self) -> Vec<Symmetry> {
        let mut reached = BTreeSet::from([self.turns[0].clone()]);
        let mut generators = Vec::new();
        for turns in &self.turns {
            if reached.contains(turns) {
                continue;
            }
            let unit = turns.iter().fold(self.period, |unit, t| unit.gcd(t));
            let moved = |(from, k): (&Vec<u32>, u32)| {
                from.iter().zip(turns).map(|(a, t)| (a + k * t) % self.period).collect()
            };
            reached = reached.iter().cartesian_product(0..self.period / unit).map(moved).collect();
            generators.push(Symmetry {
                order: self.period / unit,
                weights: turns.iter().map(|t| t / unit).collect(),
            });
        }
        generators
    }

    pub fn is_invariant(&self, monomial: &Monomial) -> bool {
        let angle = |turns: &Vec<u32>| {
            turns.iter().zip(&monomial.0).map(|(&t, &a)| i64::from(t) * i64::from(a)).sum::<i64>()
        };
        self.turns.iter().all(|turns| angle(turns) % i64::from(self.period) == 0)
    }

    /// How many values an unknown takes under the symmetries that fix the `known` ones.
    pub fn order(&self, unknown: usize, known: &[bool]) -> u32 {
        let fixing =
            self.turns.iter().filter(|turns| turns.iter().zip(known).all(|(&t, &known)| t == 0 || !known));
        fixing.map(|turns| turns[unknown]).unique().count() as u32
    }
}
