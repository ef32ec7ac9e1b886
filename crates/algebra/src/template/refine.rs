//! Local search from one template: other bases, and other rows, among the multiples near its own.
//!
//! A basis need not be the standard one of any order (Larsson and others, "Beyond Gröbner bases", CVPR 2018).
//! Here it changes one monomial at a time, by threshold accepting, and the syzygies are then spent anew.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::layout::{Candidate, Layout};
use super::macaulay::{MacaulayMatrix, neighbourhood};
use super::monomials::{Id, MonomialTable};
use super::prune::prune;
use crate::Result;
use crate::algebra::{Budget, Fp};
use crate::random::Rng;
use crate::sort::Sort;

/// Exchanges tried in one walk, for each monomial of the basis.
const EXCHANGES: usize = 12;
/// Rows offered beyond a multiple of the template's own, so that a small template sees all its neighbours.
const SPARE_ROWS: usize = 30;
/// How often the rows are doubled in search of further action matrices.
const GROWTHS: usize = 4;

fn size(combination: &[Fp]) -> usize {
    combination.iter().filter(|c| !c.is_zero()).count()
}

/// The layout with one monomial of the basis exchanged for a neighbour, or with other readouts.
fn exchange(
    table: &mut MonomialTable,
    macaulay: &MacaulayMatrix,
    layout: &Layout,
    rng: &mut Rng,
) -> Option<Layout> {
    let mut basis = layout.basis.clone();
    for _ in 0..if rng.random_bool(0.8) { 1 } else { 2 } {
        let mut neighbour = |_| -> Option<Id> {
            let along = [layout.action, layout.action.inverse()];
            let step = *if rng.random_bool(0.5) { along.choose(rng) } else { table.moves.choose(rng) }?;
            let new = table.times(*basis.choose(rng)?, step).filter(|id| !basis.contains(id))?;
            table.work += 30;
            macaulay.place(new).and(macaulay.place(table.times(new, layout.action)?)).and(Some(new))
        };
        let new = (0..16).find_map(&mut neighbour)?;
        // A monomial from the middle of a chain m, a·m, a²·m, … would leave one more to reduce.
        let mut at_an_end = |_| -> Option<usize> {
            let k = rng.random_range(0..basis.len());
            let mut inside = |step| table.times(basis[k], step).is_some_and(|id| basis.contains(&id));
            (!inside(layout.action) || !inside(layout.action.inverse()) || rng.random_bool(0.05)).then_some(k)
        };
        let old = (0..16).find_map(&mut at_an_end)?;
        basis[old] = new;
    }
    Layout::new(table, macaulay, layout.action, basis, |count| rng.random_range(0..count))
}

/// A random walk among bases. Returns the last of the best layouts met, with its combination of rows.
fn walk(
    table: &mut MonomialTable,
    macaulay: &mut MacaulayMatrix,
    start: (Layout, Vec<Fp>),
    rng: &mut Rng,
) -> (Layout, Vec<Fp>) {
    let steps = EXCHANGES * start.0.basis.len();
    let threshold = rng.random_range(0.0..1.0_f64).powi(2) * (2.0 + 0.1 * size(&start.1) as f64);
    let (mut current, mut best) = ((start.0.clone(), size(&start.1)), start);
    for step in 0..steps {
        let Some(layout) = exchange(table, macaulay, &current.0, rng) else { continue };
        let Some(combination) = layout.express(table, macaulay, rng) else { continue };
        let rows = size(&combination);
        table.work += combination.len();
        if rows as f64 <= current.1 as f64 + threshold * (1.0 - step as f64 / steps as f64) {
            current = (layout.clone(), rows);
            if rows <= size(&best.1) {
                best = (layout, combination);
            }
        }
    }
    best
}

/// One round of the search. The result may be no better than `start`.
pub(super) fn refine(
    table: &mut MonomialTable,
    start: &Candidate,
    change_basis: bool,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Candidate> {
    let extra = SPARE_ROWS + (start.rows.len() as f64 * rng.random_range(0.2..1.5)) as usize;
    let rows = neighbourhood(table, &start.rows, extra, rng);
    let mut macaulay = MacaulayMatrix::new(table, &rows, true, rng, budget)?;
    let Some(combination) = start.layout.express(table, &mut macaulay, rng) else { return Ok(start.clone()) };
    let mut state = (start.layout.clone(), combination);
    if change_basis {
        state = walk(table, &mut macaulay, state, rng);
    }
    let (layout, combination) = state;
    let syzygies = macaulay.syzygies(&mut table.work);
    let pruned = prune(table, &macaulay, &syzygies, combination.clone(), rng);
    let rows = if pruned.len() <= size(&combination) { pruned } else { macaulay.support(&combination) };
    Ok(Candidate { layout, rows })
}

/// Adds the rows for the action matrix of each ratio's quotient; `None` if none near the template do.
pub(super) fn with_every_unknown(
    table: &mut MonomialTable,
    start: &Candidate,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Option<Candidate>> {
    let Candidate { mut layout, mut rows } = start.clone();
    for (unknown, &[numerator, denominator]) in start.layout.ratios.iter().enumerate() {
        let mut steps = table.invariants[unknown].clone().into_iter();
        layout.further.extend(steps.find(|&step| table.times(denominator, step) == Some(numerator)));
    }
    for _ in 0..GROWTHS {
        rows = neighbourhood(table, &rows, rows.len() + SPARE_ROWS, rng);
        let mut macaulay = MacaulayMatrix::new(table, &rows, true, rng, budget)?;
        if let Some(combination) = layout.express(table, &mut macaulay, rng) {
            let rows = macaulay.support(&combination);
            return refine(table, &Candidate { layout, rows }, false, rng, budget).map(Some);
        }
    }
    Ok(None)
}

/// Makes the basis redundant by up to `count` monomials, each time the one that takes the fewest further rows.
///
/// Byröd, Josephson and Åström, "Fast and stable polynomial equation solving and its application to computer
/// vision", IJCV 84, 2009, choose a basis among such permissible monomials for each instance.
pub(super) fn widen(
    table: &mut MonomialTable,
    start: &Candidate,
    count: usize,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Candidate> {
    let mut current = start.clone();
    loop {
        let rows = neighbourhood(table, &current.rows, 2 * current.rows.len() + 4 * SPARE_ROWS, rng);
        let mut macaulay = MacaulayMatrix::new(table, &rows, true, rng, budget)?;
        let had = current.layout.redundant.len();
        let mut costs = Vec::new();
        for id in macaulay.columns.clone() {
            let mut layout = current.layout.clone();
            if !layout.basis.contains(&id) && !layout.redundant.contains(&id) {
                layout.redundant.push(id);
                costs.extend(layout.express(table, &mut macaulay, rng).map(|rows| (size(&rows), id)));
                budget.spend(std::mem::take(&mut table.work))?;
            }
        }
        costs.order_by_key(|&(rows, _)| rows);
        current.layout.redundant.extend(costs.iter().take(count - had).map(|&(_, id)| id));
        let Some(combination) = current.layout.express(table, &mut macaulay, rng) else {
            return Ok(start.clone());
        };
        current.rows = macaulay.support(&combination);
        if [had, count].contains(&current.layout.redundant.len()) {
            return refine(table, &current, false, rng, budget);
        }
    }
}
