//! Macaulay matrices with a bound on the degree in each of several groups of unknowns.
//!
//! Equations that are cubic in two unknowns and of a high degree in a third, or bilinear, fill a product of
//! simplices. Their multiples within a larger such product are far fewer than those within a total degree.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Problem;
use super::algebra::class;
use super::monomials::{MonomialTable, Row};
use crate::algebra::{Fp, Monomial, Polynomial};
use crate::sort::Sorted;

/// Each unknown is tried as a group of its own if there are no more than this.
const MAX_SINGLED: usize = 6;

/// Groups of unknowns, each with a bound on its degree.
type Bounds = Vec<(Vec<usize>, i32)>;

/// The products of simplices yet to be tried, by their number of monomials.
pub(super) struct Boxes(BTreeSet<(u64, Bounds)>);

fn degree(f: &Polynomial<Fp>, group: &[usize]) -> i32 {
    f.monomials().map(|m| group.iter().map(|&i| m.0[i]).sum()).max().unwrap_or(0)
}

fn sized(bounds: Bounds) -> (u64, Bounds) {
    let simplex = |(group, degree): &(Vec<usize>, i32)| {
        (1..=group.len() as u64).fold(1u64, |count, k| count.saturating_mul(*degree as u64 + k) / k)
    };
    (bounds.iter().map(simplex).fold(1, u64::saturating_mul), bounds)
}

/// Joins unknowns wherever that raises the degree of no equation in the group.
fn natural_groups(problem: Problem) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for i in 0..problem.unknowns {
        let fits = |group: &&mut Vec<usize>| {
            let joined = [&group[..], &[i]].concat();
            problem.equations.iter().all(|f| degree(f, &joined) == degree(f, group).max(degree(f, &[i])))
        };
        match groups.iter_mut().find(fits) {
            Some(group) => group.push(i),
            None => groups.push(vec![i]),
        }
    }
    groups
}

impl Boxes {
    /// Starts from the least boxes that hold every equation. There are none if the equations are dense.
    pub fn new(problem: Problem) -> Self {
        let (n, natural) = (problem.unknowns, natural_groups(problem));
        let singled = (0..n).filter(|_| n <= MAX_SINGLED).map(|i| vec![i]);
        let against_rest = natural.iter().cloned().chain(singled).map(|group| {
            let rest = (0..n).filter(|i| !group.contains(i)).collect();
            vec![group, rest]
        });
        let bound = |group: Vec<usize>| {
            let most = problem.equations.iter().map(|f| degree(f, &group)).max().unwrap_or(0);
            (group, most)
        };
        let partitions = against_rest.chain([natural.clone()]).filter(|_| natural.len() > 1);
        Self(partitions.map(|groups| sized(groups.into_iter().ordered().map(bound).collect())).collect())
    }

    /// The next smallest box, unless it has more than `most` monomials.
    pub fn pop(&mut self, most: usize) -> Option<Bounds> {
        self.0.first().filter(|(size, _)| *size <= most as u64)?;
        let (_, bounds) = self.0.pop_first()?;
        for group in 0..bounds.len() {
            let mut larger = bounds.clone();
            larger[group].1 += 1;
            self.0.insert(sized(larger));
        }
        Some(bounds)
    }
}

/// The multiples of the equations in one class that keep within `bounds`, the lowest first.
pub(super) fn multiples(table: &mut MonomialTable, bounds: &Bounds, wanted: &[u32]) -> Vec<Row> {
    let problem = table.algebra.problem;
    let mut rows = Vec::new();
    for (equation, f) in problem.equations.iter().enumerate() {
        let Some(lead) = f.monomials().next() else { continue };
        let mut multipliers = vec![Monomial::one(problem.unknowns)];
        for (group, bound) in bounds {
            let spare = bound - degree(f, group);
            let left = |m: &Monomial| spare - group.iter().map(|&i| m.0[i]).sum::<i32>();
            for x in group.iter().map(|&i| Monomial::variable(problem.unknowns, i)) {
                let powers = |m| (0..=left(m)).map(|k| m * &x.pow(k)).collect_vec();
                multipliers = multipliers.iter().flat_map(powers).collect();
                table.work += 100 * multipliers.len();
            }
        }
        multipliers.retain(|m| class(problem.symmetries, &(m * lead)) == wanted);
        rows.extend(multipliers.into_iter().map(|m| (m.degree() + f.degree(), m, equation)));
    }
    rows.sort();
    rows.into_iter().map(|(_, m, equation)| Row { equation, multiplier: table.id(m) }).collect()
}
