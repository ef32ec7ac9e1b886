//! The exact structure of a system with rational or complex rational coefficients, from random primes.
//!
//! All but finitely many primes give a Gröbner basis with the monomials of the true one. The primes are drawn
//! from a hash of the coefficients, so that no system can be aimed at them, and two must agree on the whole run.

use num_traits::{One, Zero};
use rand::RngExt;

use crate::algebra::Exact;
use crate::algebra::groebner::{Trace, saturating_generators};
use crate::algebra::univariate::RootCounts;
use crate::algebra::{Budget, ComplexRational, Fp, Ideal, Modulus, Polynomial};
use crate::random::{Rng, seeded};
use crate::{Error, Result};

/// The most primes tried for two that agree. One in a million is unlucky for a large system.
const MAX_PRIMES: usize = 5;

/// A system whose `nonzero` polynomials have become equations in further unknowns.
pub(crate) struct Generators {
    pub unknowns: usize,
    pub polynomials: Vec<Polynomial<ComplexRational>>,
    /// Whether every coefficient is real.
    pub real: bool,
}

pub(crate) struct Structure {
    /// The ideal modulo each of two primes.
    pub ideals: [Ideal; 2],
    pub trace: Trace,
}

impl Generators {
    pub fn new(unknowns: usize, exact: &Exact) -> Self {
        let polynomials =
            saturating_generators(unknowns, &exact.equations, &exact.nonzero, &-ComplexRational::one());
        let real = polynomials.iter().flat_map(|f| &f.terms).all(|(_, c)| c.im.is_zero());
        Self { unknowns: unknowns + exact.nonzero.len(), polynomials, real }
    }

    /// Random numbers that depend on the seed and on every digit of the system.
    pub fn rng(&self, seed: u64) -> Rng {
        let parts = self.polynomials.iter().flat_map(|f| &f.terms).flat_map(|(_, c)| [&c.re, &c.im]);
        let digits =
            parts.flat_map(|part| part.numer().iter_u64_digits().chain(part.denom().iter_u64_digits()));
        seeded(digits.fold(seed, |state, digit| seeded(state ^ digit).random()))
    }

    /// The system modulo a prime; `None` if that would lose a term or divide by zero.
    fn modulo(&self, field: Modulus, i: Fp) -> Option<Vec<Polynomial<Fp>>> {
        let residue = |c: &ComplexRational| field.image(c, i).filter(|c| !c.is_zero());
        let image = |f: &Polynomial<_>| {
            Some(f.filter_map(residue)).filter(|image| image.terms.len() == f.terms.len())
        };
        self.polynomials.iter().map(image).collect()
    }

    /// Each prime is allowed `work`. `admit` sees the first ideal, and may refuse it before a second is spent.
    pub fn structure(
        &self,
        work: u64,
        rng: &mut Rng,
        admit: impl Fn(&Ideal) -> Result<()>,
    ) -> Result<Structure> {
        let mut runs: Vec<(Ideal, Trace)> = Vec::new();
        while runs.len() < MAX_PRIMES {
            let (field, i) = Modulus::draw(rng);
            let Some(image) = self.modulo(field, i) else { continue };
            let mut trace = Trace::default();
            let ideal =
                Ideal::modulo(field, self.unknowns, &image, Some(&mut trace), &mut Budget::new(work))?;
            admit(&ideal)?;
            if let Some(earlier) = runs.iter().position(|run| run.1 == trace) {
                return Ok(Structure { ideals: [runs.swap_remove(earlier).0, ideal], trace });
            }
            runs.push((ideal, trace));
        }
        Err(Error::undetermined("no two primes agree on the structure of this system")
            .with_help("try another seed"))
    }
}

impl Structure {
    /// An unlucky prime can only merge roots or make a coordinate zero, so the second is asked if there is
    /// a sign of either.
    pub fn root_counts(&self, rng: &mut Rng, budget: &mut Budget) -> Result<RootCounts> {
        let mut of = |ideal: &Ideal| ideal.quotient(budget)?.root_counts(rng, budget);
        let first = of(&self.ideals[0])?;
        if Some(first.distinct) == self.ideals[0].root_count() && first.zeros.iter().all(|&count| count == 0)
        {
            return Ok(first);
        }
        let generic = |root_counts: &RootCounts| {
            (root_counts.distinct, std::cmp::Reverse(root_counts.zeros.iter().sum::<usize>()))
        };
        Ok(std::cmp::max_by_key(first, of(&self.ideals[1])?, generic))
    }
}
