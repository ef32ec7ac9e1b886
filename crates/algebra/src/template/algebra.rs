//! What the quotient algebra says before any template is built: which unknowns never vanish, which monomials
//! tell the roots apart, and which fix an orbit.
//!
//! Under symmetry the algebra splits into classes. The invariant class has one dimension for each orbit, and
//! multiplication by a monomial that never vanishes maps it onto another class.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::sparse_lu::SparseLu;
use super::{Outcome, Problem};
use crate::algebra::univariate::recurrence;
use crate::algebra::{Budget, Field, Fp, Ideal, Modulus, Monomial, Polynomial, Quotient, Symmetry};
use crate::random::Rng;
use crate::sort::{Sort, Sorted};
use crate::{Error, Result};

/// The most roots for which templates are sought.
const MAX_ROOTS: usize = 1024;
/// The most action monomials tried.
const MAX_ACTIONS: usize = 12;
/// The most products of earlier unknowns tried in the invariant of an unknown.
const MAX_PRODUCTS: usize = 100_000;
/// The most invariants kept for one unknown.
const MAX_INVARIANTS: usize = 8;

pub(super) struct Algebra<'a> {
    pub problem: Problem<'a>,
    pub quotient: Quotient<Modulus>,
    /// The dimension of the invariant class.
    pub rank: usize,
    /// The unknowns whose zeros saturation discards.
    pub saturated: Vec<usize>,
    /// For each unknown, whether it vanishes at no root.
    pub units: Vec<bool>,
    pub actions: Vec<Monomial>,
    /// Each unknown, in the order of solving, with invariants any one of which gives it.
    pub invariants: Vec<(usize, Vec<Monomial>)>,
}

/// The class of a monomial under each symmetry.
pub(super) fn class(symmetries: &[Symmetry], monomial: &Monomial) -> Vec<u32> {
    symmetries.iter().map(|symmetry| symmetry.class(monomial)).collect()
}

fn is_invariant(symmetries: &[Symmetry], monomial: &Monomial) -> bool {
    symmetries.iter().all(|symmetry| symmetry.class(monomial) == 0)
}

impl<'a> Algebra<'a> {
    /// The algebra, or what the problem needs before it has a template.
    pub fn new(problem: Problem<'a>, rng: &mut Rng, budget: &mut Budget) -> Result<Result<Self, Outcome>> {
        let Problem { unknowns, equations, nonzero, symmetries } = problem;
        if !equations.iter().all(|f| f.monomials().map(|m| class(symmetries, m)).all_equal()) {
            return Err(Error::undetermined("a symmetry does not map each equation to a multiple of itself"));
        }
        let is_factor = |i: usize, g: &Polynomial<Fp>| !g.is_zero() && g.monomials().all(|m| m.0[i] > 0);
        let saturated: Vec<usize> =
            (0..unknowns).filter(|&i| nonzero.iter().any(|g| is_factor(i, g))).collect();
        let variable = |&i: &usize| Polynomial { terms: vec![(Monomial::variable(unknowns, i), Fp::ONE)] };
        let factors: Vec<Polynomial<Fp>> = saturated.iter().map(variable).collect();
        let ideal = Ideal::new(unknowns, equations, &factors, budget)?;
        match ideal.root_count() {
            None => return missing_saturation(problem, &factors, budget).map(Err),
            Some(0) => return Err(Error::undetermined("the system has no roots")),
            Some(count) if count > MAX_ROOTS => {
                return Err(Error::limit(format!(
                    "the system has {count} roots; a template takes {MAX_ROOTS}"
                )));
            }
            Some(_) => {}
        }
        let quotient = ideal.quotient(budget)?;
        let (rank, units, actions, invariants) = Default::default();
        let mut algebra = Self { problem, quotient, rank, saturated, units, actions, invariants };
        algebra.units =
            algebra.quotient.root_counts(rng, budget)?.zeros[..unknowns].iter().map(|&n| n == 0).collect();
        algebra.invariants = algebra.triangular_invariants()?;

        let mut standard = algebra.standard_monomials(|m| m.clone(), budget)?;
        standard.retain(|m| is_invariant(symmetries, m));
        algebra.rank = standard.len();
        let trace = algebra.quotient.trace();
        let generators = minimal(standard.into_iter().filter(|m| !m.is_one()));
        let orbits = algebra.values(&generators, &trace, rng, budget)?;
        let polynomial = |(_, list): &(usize, Vec<Monomial>)| list.iter().find(|m| is_polynomial(m)).cloned();
        let fixing: Vec<Monomial> = algebra.invariants.iter().filter_map(polynomial).collect();
        if !symmetries.is_empty() && algebra.values(&fixing, &trace, rng, budget)? < orbits {
            return Err(Error::undetermined("roots with zero coordinates leave the symmetry of no use"));
        }

        let variables = (0..unknowns).map(|i| Monomial::variable(unknowns, i));
        let products = variables.clone().flat_map(|x| variables.clone().map(move |y| &x * &y));
        let products: Vec<Monomial> = products.filter(|m| is_invariant(symmetries, m)).collect();
        for candidates in [minimal(fixing.into_iter().chain(generators)), products] {
            for action in candidates.into_iter().unique() {
                if algebra.actions.len() < MAX_ACTIONS
                    && algebra.values(std::slice::from_ref(&action), &trace, rng, budget)? >= orbits
                {
                    algebra.actions.push(action);
                }
            }
            if !algebra.actions.is_empty() {
                return Ok(Ok(algebra));
            }
        }
        Ok(Err(Outcome::NeedsLinearForm))
    }

    /// How many values a random combination of `monomials` takes at the roots.
    fn values(
        &self,
        monomials: &[Monomial],
        trace: &[Fp],
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Result<usize> {
        let (field, size) = (Modulus::STANDARD, self.quotient.len());
        let weights: Vec<Fp> = monomials.iter().map(|_| Fp::random(rng)).collect();
        let (mut power, mut sums) = (self.quotient.one(), Vec::new());
        for _ in 0..2 * self.rank {
            sums.push(field.dot(trace, &power));
            let mut next = vec![Fp::ZERO; size];
            for (monomial, weight) in monomials.iter().zip(&weights) {
                budget.spend(monomial.degree() as usize * size * size / 8)?;
                field.add_multiple(&mut next, weight, &self.quotient.multiply_by(monomial, &power));
            }
            power = next;
        }
        Ok(recurrence(field, &sums).len() - 1)
    }

    /// The standard monomials of the monomial order that `key` gives, of every class.
    pub fn standard_monomials<K: Ord>(
        &self,
        key: impl Fn(&Monomial) -> K,
        budget: &mut Budget,
    ) -> Result<Vec<Monomial>> {
        let unknowns = self.problem.unknowns;
        let one = Monomial::one(unknowns);
        // Each entry has the standard monomial and the unknown whose product it is.
        let mut queue = BTreeSet::from([(key(&one), one, None::<(usize, usize)>)]);
        let (mut lu, mut standard, mut forms) = (SparseLu::default(), Vec::new(), Vec::<Vec<Fp>>::new());
        let (mut leads, mut last) = (Vec::<Monomial>::new(), None);
        while let Some((_, monomial, origin)) = queue.pop_first().filter(|_| lu.rank() < self.quotient.len())
        {
            if last.as_ref() == Some(&monomial) || leads.iter().any(|lead| lead.divides(&monomial)) {
                continue;
            }
            last = Some(monomial.clone());
            let form =
                origin.map_or_else(|| self.quotient.one(), |(k, i)| self.quotient.multiply(i, &forms[k]));
            let mut work = 300 * unknowns + form.len() * (16 + form.len() / 8);
            if lu.insert(form.clone(), &mut work).is_ok() {
                for i in 0..unknowns {
                    let product = &monomial * &Monomial::variable(unknowns, i);
                    queue.insert((key(&product), product, Some((forms.len(), i))));
                }
                standard.push(monomial);
                forms.push(form);
            } else {
                leads.push(monomial);
            }
            budget.spend(work)?;
        }
        Ok(standard)
    }

    /// For each unknown, the invariants with its least positive power and otherwise only earlier unknowns: the
    /// Hermite normal form of the lattice of invariants. Unknowns that never vanish come first.
    fn triangular_invariants(&self) -> Result<Vec<(usize, Vec<Monomial>)>> {
        let Problem { unknowns, symmetries, .. } = self.problem;
        let mut products = vec![Monomial::one(unknowns)];
        let mut invariants = Vec::new();
        for i in (0..unknowns).ordered_by_key(|&i| !self.units[i]) {
            let x = Monomial::variable(unknowns, i);
            let (mut power, mut found) = (0, Vec::new());
            while found.is_empty() {
                power += 1;
                let candidates = products.iter().map(|product| product * &x.pow(power));
                found = candidates.filter(|m| is_invariant(symmetries, m)).collect();
            }
            found.order_by_key(|m| (m.0.iter().map(|a| a.abs()).sum::<i32>(), !is_polynomial(m)));
            let polynomial = found.iter().position(is_polynomial);
            let kept =
                found.into_iter().enumerate().filter(|&(k, _)| k < MAX_INVARIANTS || Some(k) == polynomial);
            invariants.push((i, kept.map(|(_, m)| m).collect()));
            let powers = if self.units[i] { 1 - power..power } else { 0..power };
            if products.len() * powers.len() > MAX_PRODUCTS {
                return Err(Error::limit("the symmetries form too large a group"));
            }
            products = products.iter().cartesian_product(powers).map(|(m, k)| m * &x.pow(k)).collect();
        }
        Ok(invariants)
    }

    /// Whether a monomial vanishes at no root.
    pub fn is_unit(&self, monomial: &Monomial) -> bool {
        monomial.0.iter().zip(&self.units).all(|(&a, &unit)| a == 0 || unit)
    }
}

pub(super) fn is_polynomial(monomial: &Monomial) -> bool {
    monomial.0.iter().all(|&a| a >= 0)
}

/// Those of `monomials` that no other divides, in increasing order.
fn minimal(monomials: impl Iterator<Item = Monomial>) -> Vec<Monomial> {
    let mut kept: Vec<Monomial> = Vec::new();
    for monomial in monomials.ordered() {
        if !kept.iter().any(|other| other.divides(&monomial)) {
            kept.push(monomial);
        }
    }
    kept
}

/// Finds a `nonzero` polynomial that lowers the dimension, given that its monomial `factors` do not suffice.
fn missing_saturation(problem: Problem, factors: &[Polynomial<Fp>], budget: &mut Budget) -> Result<Outcome> {
    let mut used = factors.to_vec();
    let mut dimension = Ideal::new(problem.unknowns, problem.equations, &used, budget)?.dimension();
    for (index, g) in problem.nonzero.iter().enumerate().filter(|(_, g)| g.terms.len() != 1) {
        used.push(g.clone());
        dimension = Ideal::new(problem.unknowns, problem.equations, &used, budget)?.dimension();
        if dimension <= 0 {
            return Ok(Outcome::NeedsUnknownFor(index));
        }
    }
    Err(Error::undetermined(format!("the roots form a set of dimension {dimension}"))
        .with_help("add an equation, or discard the unwanted roots with `nonzero`"))
}
