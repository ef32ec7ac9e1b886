//! The displacement search: bases as the lattice points of slightly moved Minkowski sums.
//!
//! Heikkilä, "Using Sparse Elimination for Solving Minimal Problems in Computer Vision", 2017, Algorithm 1.

use std::collections::HashSet;

use itertools::Itertools;

use super::{Hidden, Origin, Search, Selection};
use crate::algebra::Budget;
use crate::interrupt::checkpoint;
use crate::polytope::Polytope;
use crate::problem::System;
use crate::sort::{Sort, Sorted};

/// The work allowed for each hidden unknown; smaller sums are searched first.
const WORK: u64 = Budget::SECOND / 3;
/// There are 3ⁿ⁻¹ displacements, and beyond this many unknowns no sum is small enough to be of use.
pub(crate) const MAX_UNKNOWNS: usize = 7;
/// Rough costs, in the units of a budget.
const POINT_WORK: usize = 60;
const HULL_WORK: usize = 400;

/// Searches for bases of at most `most` monomials for a system with at least `roots` roots.
pub(crate) fn search(system: &System, roots: usize, most: usize) -> Search {
    let mut search = Search { tried: 0, selections: Vec::new() };
    for hidden in Hidden::choices(system) {
        if system.unknowns().len() == 1 {
            let origin = Origin::Displaced { summands: vec![0], signs: Vec::new() };
            search.tried += 1;
            search.selections.push(hidden.select(origin, vec![Vec::new()], hidden.supports.clone()));
        } else if system.unknowns().len() <= MAX_UNKNOWNS {
            let least = roots.div_ceil(hidden.degree as usize);
            let mut searcher = Searcher { hidden, least, most, search: &mut search, seen: HashSet::new() };
            // A spent budget ends the search, and what it has found stands.
            let _ = searcher.run(&mut Budget::new(WORK));
        }
    }
    search.selections.order_by_key(Selection::rank);
    let smallest = search.selections.first().map_or(0, |first| first.rank().0);
    search.selections.retain(|selection| selection.rank().0 <= 2 * smallest);
    search
}

struct Searcher<'a> {
    hidden: Hidden<'a>,
    least: usize,
    most: usize,
    search: &'a mut Search,
    seen: HashSet<Vec<Vec<i32>>>,
}

/// A Minkowski sum. Equations with one Newton polytope are alike, so it takes the first few of each kind.
struct Sum {
    polytope: Polytope,
    /// How many it takes of each kind.
    taken: Vec<usize>,
    /// The number of index sets that give this sum.
    ways: usize,
}

impl Searcher<'_> {
    /// The distinct polytopes, each with the summands that equal it.
    fn kinds(&self) -> crate::Result<Vec<(Polytope, Vec<usize>)>> {
        let mut kinds: Vec<(Polytope, Vec<usize>)> = Vec::new();
        for (index, support) in self.hidden.summands().iter().enumerate() {
            let polytope = Polytope::hull(support)?;
            match kinds.iter_mut().find(|kind| kind.0.vertices() == polytope.vertices()) {
                Some(kind) => kind.1.push(index),
                None => kinds.push((polytope, vec![index])),
            }
        }
        Ok(kinds)
    }

    fn run(&mut self, budget: &mut Budget) -> crate::Result<()> {
        let (kinds, unknowns) = (self.kinds()?, self.hidden.system.unknowns().len());
        let origin = Polytope::hull(&[vec![0; unknowns - 1]])?;
        let mut level = vec![Sum { polytope: origin, taken: vec![0; kinds.len()], ways: 1 }];
        // The sparse resultant itself needs no more summands than this.
        for _ in 0..=unknowns {
            let mut next = Vec::new();
            for smaller in &level {
                checkpoint();
                let last = smaller.taken.iter().rposition(|&count| count > 0).unwrap_or(0);
                for (kind, (polytope, members)) in kinds.iter().enumerate().skip(last) {
                    let (mut taken, left) = (smaller.taken.clone(), members.len() - smaller.taken[kind]);
                    if left == 0 {
                        continue;
                    }
                    budget.spend(
                        HULL_WORK * unknowns * smaller.polytope.vertices().len() * polytope.vertices().len(),
                    )?;
                    taken[kind] += 1;
                    let ways = smaller.ways.saturating_mul(left) / taken[kind];
                    let sum = Sum { polytope: smaller.polytope.minkowski_sum(polytope)?, taken, ways };
                    let summands = kinds.iter().zip(&sum.taken).flat_map(|(kind, &count)| &kind.1[..count]);
                    self.displace(&sum, summands.copied().ordered().collect(), budget)?;
                    next.push(sum);
                }
            }
            level = next;
        }
        Ok(())
    }

    fn displace(&mut self, sum: &Sum, summands: Vec<usize>, budget: &mut Budget) -> crate::Result<()> {
        let dimension = self.hidden.system.unknowns().len() - 1;
        for signs in (0..dimension).map(|_| -1..=1).multi_cartesian_product() {
            self.search.tried = self.search.tried.saturating_add(sum.ways);
            let points = sum.polytope.displaced_lattice_points(&signs, self.most);
            budget.spend(POINT_WORK * (10 + points.as_ref().map_or(self.most, Vec::len)))?;
            let Some(points) = points.filter(|points| points.len() >= self.least.max(1)) else { continue };
            if !self.seen.insert(points.clone()) {
                continue;
            }
            budget.spend(POINT_WORK * points.len() * self.hidden.supports.len() * 4)?;
            let multipliers: Vec<_> =
                self.hidden.supports.iter().map(|support| multipliers(support, &points)).collect();
            if multipliers.iter().all(|list| !list.is_empty())
                && multipliers.iter().flatten().count() >= points.len()
            {
                self.most = self.most.min(2 * points.len());
                let origin = Origin::Displaced { summands: summands.clone(), signs };
                self.search.selections.push(self.hidden.select(origin, points, multipliers));
            }
        }
        Ok(())
    }
}

/// The shifts t ≥ 0 that keep `support` within `points`, which are sorted.
fn multipliers(support: &[Vec<i32>], points: &[Vec<i32>]) -> Vec<Vec<i32>> {
    let mut moved = support[0].clone();
    let mut fits = |shift: &Vec<i32>| {
        support.iter().rev().all(|exponents| {
            moved.iter_mut().zip(exponents.iter().zip(shift)).for_each(|(sum, (a, t))| *sum = a + t);
            points.binary_search(&moved).is_ok()
        })
    };
    (points.iter().map(|point| point.iter().zip(&support[0]).map(|(p, a)| p - a).collect::<Vec<_>>()))
        .filter(|shift| shift.iter().all(|&t| t >= 0) && fits(shift))
        .collect()
}
