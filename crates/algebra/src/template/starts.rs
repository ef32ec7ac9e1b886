//! The first templates: standard bases of many monomial orders, and others, in Macaulay matrices of growing size.
//!
//! Larsson and others, "Beyond Gröbner bases: basis selection for minimal solvers", CVPR 2018, for the orders.
//! Larsson, Åström and Oskarsson, "Polynomial solvers for saturated ideals", ICCV 2017, for the shifts: a
//! polynomial of the saturated ideal is in the ideal itself once a power of the saturating unknowns multiplies it.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::algebra::class;
use super::boxes::{self, Boxes};
use super::interior;
use super::layout::{Candidate, Layout};
use super::macaulay::{MacaulayMatrix, multiples};
use super::monomials::{Id, MonomialTable};
use crate::Result;
use crate::algebra::{Budget, Monomial};
use crate::random::Rng;
use crate::sort::Sorted;

/// The monomial orders tried.
const ORDERS: usize = 120;
/// The most classes in which templates are sought.
const MAX_CLASSES: usize = 4;
/// The most shifts of one basis.
const MAX_SHIFTS: usize = 16;

/// Boxes are tried up to this many times the columns of the best template, since pruning removes much of a box.
const BOX_MARGIN: usize = 3;
/// The most monomials of a box.
const MAX_BOX: usize = 12_000;

/// Adds the templates of further boxes to `found`, until these have taken `work`.
fn try_boxes(
    table: &mut MonomialTable,
    (boxes, classes): (&mut Boxes, &[Vec<u32>]),
    found: &mut Vec<Candidate>,
    work: u64,
    rng: &mut Rng,
    budget: &mut Budget,
) {
    let algebra = table.algebra;
    let symmetries: usize = algebra.problem.symmetries.iter().map(|s| s.order as usize).product();
    let most = |found: &[Candidate]| {
        let columns = found.iter().map(|candidate| candidate.rows.len() + algebra.rank);
        columns.map(|columns| BOX_MARGIN * symmetries * columns).fold(MAX_BOX, usize::min)
    };
    let stop = budget.spent() + work;
    while let Some(bounds) = (budget.spent() < stop).then(|| boxes.pop(most(found))).flatten() {
        for wanted in classes {
            let rows = boxes::multiples(table, &bounds, wanted);
            // A box past a limit is no failure: a total degree may still do.
            let Ok(mut macaulay) = MacaulayMatrix::new(table, &rows, true, rng, budget) else { return };
            found.extend(interior::candidates(table, &mut macaulay, rng));
            if budget.spend(std::mem::take(&mut table.work)).is_err() {
                return;
            }
        }
    }
}

/// The distinct standard bases of many weighted orders, with all their classes.
fn standard_bases(
    table: &MonomialTable,
    rng: &mut Rng,
    budget: &mut Budget,
    work: u64,
) -> Result<Vec<Vec<Monomial>>> {
    let (unknowns, stop) = (table.algebra.problem.unknowns, budget.spent() + work);
    let mut bases = Vec::new();
    for k in 0..ORDERS {
        if k > 0 && budget.spent() > stop {
            break;
        }
        let mut tie_break: Vec<usize> = (0..unknowns).rev().collect();
        if k > 0 {
            tie_break.shuffle(rng);
        }
        let heaviest = [1, 2, 3, 8][k % 4];
        let weights: Vec<i32> = (0..unknowns).map(|_| rng.random_range(1..=heaviest)).collect();
        let key = |m: &Monomial| -> Vec<i32> {
            let degree = m.0.iter().zip(&weights).map(|(a, w)| a * w).sum();
            [degree].into_iter().chain(tie_break.iter().map(|&i| -m.0[i])).collect()
        };
        bases.push(table.algebra.standard_monomials(key, budget)?.into_iter().ordered().collect());
    }
    Ok(bases.into_iter().unique().collect())
}

/// The monomials by which a basis is shifted in a Macaulay matrix of this degree.
fn shifts(table: &MonomialTable, degree: i32, rng: &mut Rng) -> Vec<Monomial> {
    let (unknowns, saturated) = (table.algebra.problem.unknowns, &table.algebra.saturated);
    let shift = |power: &mut dyn FnMut() -> i32| {
        Monomial((0..unknowns).map(|i| if saturated.contains(&i) { power() } else { 0 }).collect())
    };
    let even: Vec<Monomial> = (0..degree.max(1)).map(|k| shift(&mut || k)).collect();
    let uneven: Vec<Monomial> = (0..MAX_SHIFTS).map(|_| shift(&mut || rng.random_range(0..3))).collect();
    even.into_iter().take(MAX_SHIFTS / 2).chain(uneven).unique().take(MAX_SHIFTS).collect()
}

/// Templates reduced by the syzygies. The degree grows until there is one, and further while that takes less than
/// `work`. Boxes get as much work as each degree took, and `work` more at the end.
pub(super) fn starts(
    table: &mut MonomialTable,
    work: u64,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Vec<Candidate>> {
    let algebra = table.algebra;
    let problem = algebra.problem;
    let bases = standard_bases(table, rng, budget, work / 4)?;
    let usable = |m: &&Monomial| algebra.is_unit(m);
    let classes = bases[0].iter().filter(usable).map(|m| class(problem.symmetries, m));
    let classes: Vec<Vec<u32>> = classes.unique().take(MAX_CLASSES).collect();

    let mut found: Vec<Candidate> = Vec::new();
    let (mut degrees_found, mut boxes) = (0, Boxes::new(problem));
    for degree in problem.equations.iter().map(|f| f.degree()).min().unwrap_or(0).. {
        let before = budget.spent();
        for wanted in &classes {
            let rows = multiples(table, &vec![1; problem.unknowns], degree, wanted)?;
            let mut macaulay = match MacaulayMatrix::new(table, &rows, false, rng, budget) {
                Ok(macaulay) => macaulay,
                Err(limit) => return if found.is_empty() { Err(limit) } else { Ok(found) },
            };
            found.extend(interior::candidates(table, &mut macaulay, rng));
            for (shift, basis) in shifts(table, degree, rng).iter().cartesian_product(&bases) {
                table.work += 60 * basis.len();
                let shifted =
                    basis.iter().map(|m| m * shift).filter(|m| class(problem.symmetries, m) == *wanted);
                let shifted: Vec<Monomial> = shifted.collect();
                if shifted.len() != algebra.rank || shifted.iter().any(|m| m.degree() > degree) {
                    continue;
                }
                let basis: Vec<Id> = shifted.into_iter().map(|m| table.id(m)).collect();
                for action in table.actions.clone() {
                    let Some(layout) = Layout::new(table, &macaulay, action, basis.clone(), |_| 0) else {
                        continue;
                    };
                    if let Some(combination) = layout.express(table, &mut macaulay, rng) {
                        found.push(Candidate { layout, rows: macaulay.support(&combination) });
                    }
                }
                if let Err(limit) = budget.spend(std::mem::take(&mut table.work)) {
                    return if found.is_empty() { Err(limit) } else { Ok(found) };
                }
            }
        }
        let taken = budget.spent() - before;
        try_boxes(table, (&mut boxes, &classes), &mut found, taken, rng, budget);
        // One more degree takes several times the work of this one.
        degrees_found += usize::from(!found.is_empty());
        if degrees_found > 2 || degrees_found > 0 && 4 * taken > work.min(budget.remaining() / 8) {
            break;
        }
    }
    try_boxes(table, (&mut boxes, &classes), &mut found, work, rng, budget);
    Ok(found)
}
