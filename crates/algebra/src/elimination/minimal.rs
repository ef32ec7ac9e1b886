//! The minimal polynomial of one unknown modulo an ideal: the monic generator of its elimination ideal.
//!
//! A random linear form on the normal forms of 1, x, x², … gives a sequence whose shortest recurrence is that polynomial
//! (Wiedemann 1986). The first instance runs F4, and the others replay its trace.

use std::collections::{BTreeMap, HashMap};

use super::{MAX_DEGREE, Stop};
use crate::Error;
use crate::algebra::groebner::Trace;
use crate::algebra::univariate::recurrence;
use crate::algebra::{Budget, Field, Fp, Ideal, Modulus, Monomial, Polynomial};
use crate::random::Rng;

/// Terms beyond twice the length of a recurrence that must obey it.
const SPARE: usize = 4;
/// A replay takes about this many times as long as its multiplications alone.
const REPLAY_OVERHEAD: usize = 4;

/// What every general instance of a system has in common.
pub(super) struct Minimal {
    unknown: usize,
    supports: Vec<Polynomial<Fp>>,
    trace: Trace,
    ideal: Ideal,
    pub degree: usize,
}

impl Minimal {
    /// The minimal polynomial of `unknown` by F4, and the means to find those of other instances.
    pub fn learn(
        field: Modulus,
        (unknowns, generators): (usize, Vec<Polynomial<Fp>>),
        unknown: usize,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Result<(Self, Vec<Fp>), Stop> {
        if generators.is_empty() {
            return Err(Stop::Free);
        }
        let mut trace = Trace::default();
        let ideal = Ideal::modulo(field, unknowns, &generators, Some(&mut trace), budget)?;
        if let Some(count) = ideal.root_count().filter(|&count| count > MAX_DEGREE) {
            return Err(Error::limit(format!(
                "the system has {count} roots, past the limit of {MAX_DEGREE}"
            ))
            .into());
        }
        if ideal.dimension() > 0 {
            let terms = vec![
                (Monomial::variable(unknowns, unknown), Fp::ONE),
                (Monomial::one(unknowns), field.random(rng)),
            ];
            let cut = [ideal.basis(), &[Polynomial { terms }]].concat();
            if Ideal::modulo(field, unknowns, &cut, None, budget)?.dimension() >= 0 {
                return Err(Stop::Free);
            }
        }
        let basis = ideal.basis().iter().map(|f| f.terms.iter().map(|term| term.1).collect()).collect();
        let mut minimal = Self { unknown, supports: generators, trace, ideal, degree: 0 };
        let polynomial = minimal.of_basis(field, basis, rng, budget)?;
        minimal.degree = polynomial.len() - 1;
        Ok((minimal, polynomial))
    }

    /// The minimal polynomial of another instance, modulo any prime.
    pub fn replay(
        &self,
        field: Modulus,
        generators: &[Polynomial<Fp>],
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Result<Vec<Fp>, Stop> {
        let same = |(a, b): (&Polynomial<Fp>, &Polynomial<Fp>)| a.monomials().eq(b.monomials());
        if generators.len() != self.supports.len() || !generators.iter().zip(&self.supports).all(same) {
            return Err(Stop::Unlucky);
        }
        let coefficients = generators.iter().map(|f| f.terms.iter().map(|term| term.1).collect()).collect();
        let before = budget.spent();
        let basis = self
            .trace
            .replay(field, coefficients, |c| f64::from(!c.is_zero()), budget)?
            .ok_or(Stop::Unlucky)?;
        budget.spend((REPLAY_OVERHEAD - 1) * (budget.spent() - before) as usize)?;
        let polynomial = self.of_basis(field, basis, rng, budget)?;
        if polynomial.len() == self.degree + 1 { Ok(polynomial) } else { Err(Stop::Unlucky) }
    }

    /// From the coefficients of a Gröbner basis.
    fn of_basis(
        &self,
        field: Modulus,
        basis: Vec<Vec<Fp>>,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Result<Vec<Fp>, Stop> {
        match self.ideal.root_count() {
            Some(0) => Ok(vec![Fp::ONE]),
            Some(count) => {
                let quotient = self.ideal.quotient_over(field, basis, budget)?;
                let (form, mut power): (Vec<Fp>, _) =
                    ((0..count).map(|_| field.random(rng)).collect(), quotient.one());
                self.shortest_recurrence(field, budget, &mut |budget| {
                    budget.spend(100 + count * (10 + count / 8))?;
                    let next = quotient.multiply(self.unknown, &power);
                    Ok(field.dot(&form, &std::mem::replace(&mut power, next)))
                })
            }
            None => {
                let unknowns = self.supports[0].terms[0].0.0.len();
                let (mut form, x) = (HashMap::new(), Monomial::variable(unknowns, self.unknown));
                let mut power = BTreeMap::from([(Monomial::one(unknowns), Fp::ONE)]);
                self.shortest_recurrence(field, budget, &mut |budget| {
                    let reduced = self.normal_form(field, &basis, std::mem::take(&mut power), budget)?;
                    let mut sum = Fp::ZERO;
                    for (monomial, c) in reduced {
                        power.insert(&monomial * &x, c);
                        sum = field.add(
                            &sum,
                            &field.mul(&c, form.entry(monomial).or_insert_with(|| field.random(rng))),
                        );
                    }
                    Ok(sum)
                })
            }
        }
    }

    fn shortest_recurrence(
        &self,
        field: Modulus,
        budget: &mut Budget,
        next: &mut dyn FnMut(&mut Budget) -> Result<Fp, Stop>,
    ) -> Result<Vec<Fp>, Stop> {
        let (mut sequence, mut length) = (Vec::new(), 2 * self.degree + SPARE);
        while length <= 4 * (MAX_DEGREE + SPARE) {
            while sequence.len() < length {
                sequence.push(next(budget)?);
            }
            budget.spend(length * (300 + length))?;
            let polynomial = recurrence(field, &sequence);
            if 2 * (polynomial.len() - 1) + SPARE <= length {
                return Ok(polynomial);
            }
            length *= 2;
        }
        Err(Error::limit(format!("the degree of the result is past the limit of {MAX_DEGREE}")).into())
    }

    /// The remainder of a polynomial on division by the Gröbner basis with these coefficients.
    fn normal_form(
        &self,
        field: Modulus,
        basis: &[Vec<Fp>],
        mut rest: BTreeMap<Monomial, Fp>,
        budget: &mut Budget,
    ) -> Result<Vec<(Monomial, Fp)>, Stop> {
        let mut remainder = Vec::new();
        while let Some((monomial, c)) = rest.pop_last() {
            budget.spend(200 + 10 * basis.len())?;
            match self.ideal.basis().iter().zip(basis).find(|(f, _)| f.terms[0].0.divides(&monomial)) {
                _ if c.is_zero() => {}
                None => remainder.push((monomial, c)),
                Some((divisor, coefficients)) => {
                    budget.spend(200 * coefficients.len())?;
                    let (shift, factor) = (&monomial / &divisor.terms[0].0, field.negative(&c));
                    for (term, coefficient) in divisor.monomials().zip(coefficients).skip(1) {
                        let sum = rest.entry(term * &shift).or_default();
                        *sum = field.add(sum, &field.mul(&factor, coefficient));
                    }
                }
            }
        }
        Ok(remainder)
    }
}
