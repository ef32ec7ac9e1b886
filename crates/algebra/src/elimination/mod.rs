//! Exact eliminants and resultants, from their images modulo primes.
//!
//! Both generate an elimination ideal, so neither has extraneous factors. The coefficients are never expanded: the
//! symbols take random values, a Gröbner basis gives a minimal polynomial, and sparse interpolation puts those together.
//! Rational reconstruction lifts the result, and a new Gröbner basis modulo a fresh prime confirms it.

mod image;
mod interpolate;
mod lift;
mod minimal;
mod specialise;

use itertools::Itertools;
use num_bigint::BigInt;
use num_complex::Complex;
use rand::RngExt;

use self::image::{Sampler, Shape, Variable};
use self::interpolate::Sparse;
pub use self::lift::Residues;
use self::specialise::Program;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::{Budget, ComplexRational, Field, Fp, Modulus, Polynomial};
use crate::random::{Rng, seeded};
use crate::{Error, Result};

/// The most parameter entries that stay symbols.
const MAX_SYMBOLS: usize = 40;
/// The most terms of a result: as many as a polynomial of a problem file may have.
const MAX_TERMS: usize = 20_000;
/// The most roots of a system, and the highest degree of a result in any variable.
const MAX_DEGREE: usize = 2000;
/// The most bits of the product of the primes. A coefficient can have half as many: 30,000 digits.
const MAX_BITS: u64 = 200_000;
/// The share of all work that the first Gröbner basis may take, as it is replayed at least several times.
const FIRST_SHARE: u64 = 6;
/// Unlucky primes or points in a row, after which it is the first of them that was unlucky; and such fresh starts.
const RETRIES: usize = 3;

/// A system whose coefficients are the real and imaginary parts in an expression graph.
pub struct Problem<'a> {
    pub graph: &'a Graph,
    /// The value of each input of the graph; `None` for a symbol.
    pub inputs: Vec<Option<ComplexRational>>,
    pub unknowns: usize,
    pub equations: Vec<Polynomial<[Value; 2]>>,
    pub nonzero: Vec<Polynomial<[Value; 2]>>,
}

/// The generator of an elimination ideal.
pub struct Generator {
    /// The inputs that are its variables, after the kept unknown if there is one.
    pub symbols: Vec<usize>,
    /// Exponents, and coefficients without a common factor. There are none if the ideal is zero.
    pub terms: Vec<(Vec<u32>, Complex<BigInt>)>,
    /// The number of primes that it took, without the one that confirmed it.
    pub primes: usize,
}

/// Why a computation modulo a prime ended.
enum Stop {
    /// The prime or a random point is special.
    Unlucky,
    /// A denominator is zero, which may be ill luck too.
    ByZero,
    /// The variable takes infinitely many values.
    Free,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

struct Eliminator<'a> {
    program: &'a Program<'a>,
    rng: Rng,
    budget: &'a mut Budget,
    progress: &'a mut dyn FnMut(usize),
}

/// The generator of the polynomials in the symbols and the unknown to `keep` that vanish on the roots. With such an
/// unknown it has no factor in the symbols alone. Without one it describes the part of codimension 1.
///
/// `progress` is told the number of primes done.
pub fn eliminate(
    problem: &Problem,
    keep: Option<usize>,
    seed: u64,
    budget: &mut Budget,
    progress: &mut dyn FnMut(usize),
) -> Result<Generator> {
    let program = &Program::new(problem)?;
    if program.symbols.len() > MAX_SYMBOLS {
        let count = program.symbols.len();
        return Err(Error::limit(format!(
            "{count} parameter entries have no value, and at most {MAX_SYMBOLS} may stay symbols"
        )));
    }
    // The primes depend on every digit, so that no system can be aimed at them.
    let parts = program
        .values()
        .flat_map(|value| [value.re.numer(), value.re.denom(), value.im.numer(), value.im.denom()]);
    let rng = seeded(
        parts.flat_map(BigInt::iter_u64_digits).fold(seed, |state, digit| seeded(state ^ digit).random()),
    );
    let (mut eliminator, mut by_zero) = (Eliminator { program, rng, budget, progress }, 0);
    let symbols = program.symbols.clone();
    for _ in 0..RETRIES {
        match eliminator.attempt(keep) {
            Ok((terms, primes)) => return Ok(Generator { symbols, terms, primes }),
            Err(Stop::Free) => return Ok(Generator { symbols, terms: Vec::new(), primes: 1 }),
            Err(Stop::Failed(error)) => return Err(error),
            Err(stop) => by_zero += usize::from(matches!(stop, Stop::ByZero)),
        }
    }
    let unlucky = || Error::undetermined("no fresh prime confirms the result").with_help("try another seed");
    Err(if by_zero == RETRIES { Program::by_zero() } else { unlucky() })
}

type Lifted = (Vec<(Vec<u32>, Complex<BigInt>)>, usize);

impl<'a> Eliminator<'a> {
    fn sampler(&mut self, (field, i): (Modulus, Fp), variable: Variable) -> Result<Sampler<'a>, Stop> {
        let specialiser = self.program.modulo(field, i, self.budget)?;
        Ok(Sampler::new(specialiser, variable, self.program.symbols.len(), seeded(self.rng.random())))
    }

    fn prime(&mut self) -> Result<(Modulus, Fp), Stop> {
        self.budget.spend(100_000)?;
        Ok(Modulus::draw(&mut self.rng))
    }

    fn learn(&mut self, variable: Variable) -> Result<Shape, Stop> {
        let (prime, unknowns) = (self.prime()?, self.program.problem.unknowns);
        let (mut sampler, limit) = (self.sampler(prime, variable)?, self.budget.remaining() / FIRST_SHARE);
        Ok(Shape::new(self.budget.share(limit, |budget| sampler.learn(unknowns, budget))?.0))
    }

    fn attempt(&mut self, keep: Option<usize>) -> Result<Lifted, Stop> {
        let (variable, symbols) =
            (keep.map_or(Variable::Line, Variable::Unknown), self.program.symbols.len());
        let general = self.learn(variable)?;
        if general.minimal.degree == 0 {
            let one = vec![(vec![0; symbols + usize::from(keep.is_some())], Complex::from(BigInt::from(1)))];
            return if self.confirms(&one, variable)? { Ok((one, 1)) } else { Err(Stop::Unlucky) };
        }
        if keep.is_none() {
            // In one symbol, each Gröbner basis gives a value of every coefficient. The highest degree gives the most.
            let mut best: Option<(Variable, Shape)> = None;
            for axis in (0..symbols).rev().map(Variable::Symbol) {
                let shape = self.learn(axis)?;
                if best.as_ref().is_none_or(|best| shape.minimal.degree > best.1.minimal.degree) {
                    best = Some((axis, shape));
                }
            }
            if let Some((axis, shape)) = best
                && let Some(lifted) = self.lift(shape, [axis, variable], Some(general.minimal.degree))?
            {
                return Ok(lifted);
            }
        }
        self.lift(general, [variable; 2], None)?.ok_or(Stop::Unlucky)
    }

    /// The terms, and the real and then any imaginary parts of their coefficients, modulo a new prime.
    fn image(&mut self, shape: &mut Shape, variable: Variable) -> Result<(Modulus, Sparse, Vec<Fp>), Stop> {
        let (field, i) = self.prime()?;
        let image = shape.image(&mut self.sampler((field, i), variable)?, self.budget)?;
        if self.program.is_real() {
            let parts = image.iter().map(|term| term.1).collect();
            return Ok((field, image, parts));
        }
        let conjugate =
            shape.image(&mut self.sampler((field, field.negative(&i)), variable)?, self.budget)?;
        let pairs = || image.iter().zip(&conjugate).map(|(a, b)| (a.1, b.1));
        let [half, over_2i] = [Fp(2), field.add(&i, &i)].map(|x| field.inverse(&x));
        let re = pairs().map(|(a, b)| field.mul(&field.add(&a, &b), &half));
        let im = pairs().map(|(a, b)| field.mul(&field.add(&a, &field.negative(&b)), &over_2i));
        let parts = re.chain(im).collect();
        Ok((field, image, parts))
    }

    /// Adds primes until a result is confirmed. It is found in the first variable, and confirmed in the second.
    /// `None` if it does not have the total `degree`.
    fn lift(
        &mut self,
        mut shape: Shape,
        [variable, check]: [Variable; 2],
        degree: Option<usize>,
    ) -> Result<Option<Lifted>, Stop> {
        let (mut residues, mut primes, mut next_try, mut unlucky, mut refuted) =
            (Residues::new(), 0, 2, 0, 0);
        while residues.bits() < MAX_BITS {
            let (field, image, parts) = match self.image(&mut shape, variable) {
                Err(Stop::Unlucky | Stop::ByZero) if unlucky < RETRIES => {
                    unlucky += 1;
                    continue;
                }
                result => result?,
            };
            let found = image.iter().map(|term| term.0.iter().sum::<u32>() as usize).max();
            if degree.is_some_and(|degree| found != Some(degree)) {
                return Ok(None);
            }
            residues.add(field, &parts, self.budget)?;
            (primes, unlucky) = (primes + 1, 0);
            (self.progress)(primes);
            if primes < next_try {
                continue;
            }
            next_try = primes + 1 + primes / 8;
            let Some(integers) = residues.integers(self.budget)? else { continue };
            let (re, im) = integers.split_at(image.len());
            let coefficient = |k: usize| Complex::new(re[k].clone(), im.get(k).cloned().unwrap_or_default());
            let terms = image.into_iter().enumerate().map(|(k, term)| (term.0, coefficient(k))).collect_vec();
            if self.confirms(&terms, check)? {
                return Ok(Some((terms, primes)));
            }
            refuted += 1;
            if refuted > RETRIES {
                return Err(Stop::Unlucky);
            }
        }
        Err(Error::limit("a coefficient of the result has more digits than the limit of 30,000").into())
    }

    fn confirms(&mut self, terms: &[(Vec<u32>, Complex<BigInt>)], variable: Variable) -> Result<bool, Stop> {
        let (field, i) = self.prime()?;
        let reduce =
            |c: &Complex<BigInt>| field.add(&field.reduce(&c.re), &field.mul(&i, &field.reduce(&c.im)));
        let candidate = terms.iter().map(|(exponents, c)| (exponents.clone(), reduce(c))).collect();
        self.sampler((field, i), variable)?.confirms(&candidate, self.program.problem.unknowns, self.budget)
    }
}
