//! All eigenvalues of a regular polynomial, each from a scaling that suits it.
//!
//! The standard eigenproblem comes first, and QZ where its errors call for it. One scaling serves most problems. Where eigenvalues are left with a large backward error, the pencil is
//! solved again in the units of those, and the two lists are spliced at gaps between their moduli (after
//! Gaubert and Sharify, 2009).

use faer::{Mat, c64};

use super::dense::Number;
use super::measure::{Eigentriple, Evaluator, count};
use super::rank_test::RankTest;
use super::scale::Scaling;
use super::structure::Structure;
use super::{Options, companion, multiple, polish, standard};
use crate::Result;
use crate::sort::Sort;

/// The backward error from which an eigenvalue is worth another QZ run.
const POOR: f64 = 5e-14;

/// Scalings closer than this many binary orders of γᵈ give much the same result.
const SAME_SCALE: f64 = 4.0;

/// Binary orders by which the search moves out for an eigenvalue that the outermost scaling has lost. That
/// happens from about 1/ε times its unit.
const LEAP: f64 = 48.0;

/// The most QZ runs: enough leaps to cross the range of `f64`, unless the pencil is large.
const MAX_RUNS: usize = 64;
const MIN_RUNS: usize = 4;

/// The work, in cubes of the matrix size, that further QZ runs may take, and that factorisations may take.
const RUN_WORK: f64 = 4e9;
const FACTORISATION_WORK: f64 = 3e11;

/// The relative gap between two moduli at which lists can be spliced without losing or doubling a value.
const CLEAR_GAP: f64 = 1e-3;

/// The spread of the tropical roots, in binary orders, up to which the central scaling is trusted unchecked.
const NARROW_SPREAD: f64 = 24.0;

/// A run of QZ takes as long as this many factorisations for each cube of the degree, or longer.
const QZ_FACTORISATIONS: usize = 4;

/// The bound of the relative error from which an eigenvalue may be an artefact of rounding.
pub(super) const FEW_DIGITS: f64 = 1e-3;

/// The finite eigenvalues, without vectors.
pub(super) fn values<T: Number>(
    coefficients: &[Mat<T>],
    structure: &Structure,
    options: &Options,
) -> Result<Vec<c64>> {
    let scaling = Scaling::central(coefficients, options.balances());
    let roots = scaling.tropical_roots(coefficients);
    if roots.iter().all(|root| root - roots[0] <= NARROW_SPREAD) {
        let mut values = companion::values(coefficients, structure, &scaling)?;
        if values.iter().all(|value| value.is_finite()) {
            values.extend(vec![c64::ZERO; structure.zeros()]);
            return Ok(values);
        }
    }
    let triples = triples(coefficients, &Evaluator::new(coefficients)?, structure, options)?;
    let both = |triple: &Eigentriple| [triple.value, triple.value.conj()].into_iter().take(triple.count());
    Ok(triples.iter().flat_map(both).filter(|value| value.is_finite()).collect())
}

/// The finite eigenvalues with their vectors, measured. One that no scaling could find is not finite.
pub(super) fn triples<T: Number>(
    coefficients: &[Mat<T>],
    evaluator: &Evaluator,
    structure: &Structure,
    options: &Options,
) -> Result<Vec<Eigentriple>> {
    let mut factorisations = (FACTORISATION_WORK / (coefficients[0].nrows() as f64).powi(3)) as usize;
    let central = Scaling::central(coefficients, options.balances());
    let standard = standard::triples(coefficients, structure, &central);
    let best = match standard.and_then(|triples| accepted(evaluator, triples, coefficients.len() - 1)) {
        Some(triples) => triples,
        None => by_qz(coefficients, evaluator, (structure, options), &central, &mut factorisations)?,
    };
    let mut triples = multiple::separate(evaluator, best, &mut factorisations);
    triples.extend(multiple::zeros(&coefficients[0], evaluator, structure, options)?);
    Ok(triples)
}

/// A polynomial that is singular to the precision of its entries has arbitrary values among its ill-conditioned eigenvalues.
/// This removes those, and returns their number.
pub(super) fn drop_arbitrary<T: Number>(
    coefficients: &[Mat<T>],
    triples: &mut Vec<Eigentriple>,
    options: &Options,
) -> Result<usize> {
    let is_sure = |triple: &Eigentriple| triple.error_bound(options.precision()) <= FEW_DIGITS;
    let before = count(triples);
    if !triples.iter().all(is_sure) && RankTest::regular(coefficients, options)?.is_blind()? {
        triples.retain(is_sure);
    }
    Ok(before - count(triples))
}

/// The triples measured, if they are as good as those of QZ or can be made so in less time than that takes.
fn accepted(evaluator: &Evaluator, triples: Vec<Eigentriple>, degree: usize) -> Option<Vec<Eigentriple>> {
    let (mut triples, mut factorisations) = (evaluator.measured(triples), QZ_FACTORISATIONS * degree.pow(3));
    let above = |triples: &[Eigentriple], goal: f64| {
        triples.iter().filter(|triple| triple.fit.defect() > goal).count()
    };
    if (1..=factorisations).contains(&above(&triples, polish::GOOD)) {
        polish::polish(evaluator, &mut triples, &mut factorisations);
    }
    (above(&triples, polish::GOOD) == 0).then_some(triples)
}

/// The non-zero finite eigenvalues by QZ, in the `central` scaling and in as many others as they need.
fn by_qz<T: Number>(
    coefficients: &[Mat<T>],
    evaluator: &Evaluator,
    (structure, options): (&Structure, &Options),
    central: &Scaling,
    factorisations: &mut usize,
) -> Result<Vec<Eigentriple>> {
    let (n, degree) = (coefficients[0].nrows(), coefficients.len() - 1);
    let mut run = |scaling: &Scaling| -> Result<Vec<Eigentriple>> {
        let mut triples = evaluator.measured(companion::triples(coefficients, structure, scaling)?);
        polish::polish(evaluator, &mut triples, factorisations);
        triples.order_by(|a, b| a.modulus().total_cmp(&b.modulus()));
        Ok(triples)
    };
    let mut best = run(central)?;
    let mut search = Search { roots: central.tropical_roots(coefficients), tried: vec![central.unit], n };
    let runs = ((RUN_WORK / ((n * degree) as f64).powi(3)) as usize).clamp(MIN_RUNS, MAX_RUNS);
    while let Some(unit) = search.next(&best, structure.zeros()).filter(|_| search.tried.len() <= runs) {
        // A run that fails leaves the eigenvalues as they are, with their backward errors to show for it.
        if let Ok(other) = run(&Scaling::at(coefficients, unit, options.balances())) {
            best = splice([best, other]);
        }
    }
    if options.balances() && best.iter().any(|triple| triple.fit.normwise() > POOR) {
        // Balancing is not always for the better in the norm.
        if let Ok(other) = run(&Scaling::central(coefficients, false)) {
            best = splice([best, other]);
        }
    }
    Ok(best)
}

/// The choice of further scalings.
struct Search {
    roots: Vec<f64>,
    tried: Vec<f64>,
    n: usize,
}

impl Search {
    /// A new unit for some poor eigenvalue: the tropical root of its place in the order, else its modulus.
    fn next(&mut self, triples: &[Eigentriple], zeros: usize) -> Option<f64> {
        let slots = slots(triples);
        let mut poor: Vec<usize> = (0..slots.len()).filter(|&slot| slots[slot].fit.defect() > POOR).collect();
        let middle = poor.len() / 2;
        poor.rotate_left(middle);
        let lowest = self.tried.iter().copied().fold(f64::INFINITY, f64::min);
        let highest = self.tried.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let tropical = poor.iter().map(|slot| self.roots[(zeros + slot) / self.n]);
        let own = poor.iter().map(|&slot| slots[slot].modulus().log2().clamp(lowest - LEAP, highest + LEAP));
        let apart = (SAME_SCALE / self.roots.len() as f64).max(0.25);
        let is_new = |unit: &f64| self.tried.iter().all(|tried| (unit - tried).abs() > apart);
        let unit =
            tropical.chain(own).filter(|unit| unit.abs() < f64::from(f64::MAX_EXP) + LEAP).find(is_new)?;
        self.tried.push(unit);
        Some(unit)
    }
}

/// Each triple as often as the number of eigenvalues that it stands for.
fn slots(triples: &[Eigentriple]) -> Vec<&Eigentriple> {
    triples.iter().flat_map(|triple| std::iter::repeat_n(triple, triple.count())).collect()
}

/// The best list that follows one of two lists of rising modulus and changes over only at clear gaps.
fn splice(lists: [Vec<Eigentriple>; 2]) -> Vec<Eigentriple> {
    let slots = lists.each_ref().map(|list| slots(list));
    let starts_triple =
        |list: usize, slot: usize| slot == 0 || !std::ptr::eq(slots[list][slot - 1], slots[list][slot]);
    // For each list, the least cost of a way that ends in it, and for each slot whether that way changed over.
    let mut costs = [0.0; 2];
    let mut changed = Vec::new();
    for slot in 0..slots[0].len() {
        let changes = [0, 1].map(|to| {
            let from = 1 - to;
            let clear = || slots[from][slot - 1].modulus() * (1.0 + CLEAR_GAP) < slots[to][slot].modulus();
            costs[from] < costs[to] && starts_triple(from, slot) && starts_triple(to, slot) && clear()
        });
        let cost = |list: usize| (slots[list][slot].fit.defect().min(1e3) / polish::GOOD).max(1.0).ln();
        costs = [0, 1].map(|to| costs[if changes[to] { 1 - to } else { to }] + cost(to));
        changed.push(changes);
    }
    let mut list = usize::from(costs[1] < costs[0]);
    let mut spliced = Vec::new();
    for (slot, changes) in changed.iter().enumerate().rev() {
        if starts_triple(list, slot) {
            spliced.push(slots[list][slot].clone());
        }
        list = if changes[list] { 1 - list } else { list };
    }
    spliced.reverse();
    spliced
}
