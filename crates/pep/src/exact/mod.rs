//! Polynomials with exact entries, whose structure is settled modulo primes.
//!
//! One prime gives the normal rank and the numbers of zero, infinite and other eigenvalues. Further primes and rational
//! reconstruction give the polynomial of which those others are the roots. Rounding plays no part until these are sought.

mod modular;
mod roots;
mod vectors;

use std::collections::HashMap;

use eliminant_algebra::algebra::{Budget, Field, Fp, Modulus};
use eliminant_algebra::elimination::Residues;
use faer::{Mat, c64};
use num_bigint::BigInt;

use self::modular::{Image, square_free_factors};
use self::roots::Gaussian;
use crate::dense::Number;
use crate::entries::{self, Rational};
use crate::measure::{Eigentriple, Evaluator, count};
use crate::random::{Rng, seeded};
use crate::structure::Structure;
use crate::{Options, Result, regular, singular};

/// The work for exact eigenvalues that nobody will notice, and that which is better spent than the answer is left open.
const QUICK_WORK: u64 = Budget::SECOND / 10;
const MOST_WORK: u64 = 20 * Budget::SECOND;

/// The work of the vectors of one eigenvalue, for each cube of the matrix size.
const VECTOR_WORK: usize = 10;

/// The bound of the relative error up to which the eigenvalues of a projection stand, if their number is right.
const SINGULAR_ERROR: f64 = 1e-9;

/// The imaginary part, relative to the real one, up to which a computed root of a real polynomial is real.
const REAL: f64 = 4.0 * f64::EPSILON;

/// A matrix polynomial over the Gaussian rationals, whose first and last coefficients are not zero.
pub(super) struct Exact<'a, T> {
    coefficients: &'a [Mat<T>],
    entries: Vec<Vec<Rational>>,
    rng: Rng,
}

impl<'a, T: Number> Exact<'a, T> {
    /// `None` if the entries look rounded.
    pub fn of(coefficients: &'a [Mat<T>], options: &Options) -> Option<Self> {
        Some(Self { coefficients, entries: entries::exact(coefficients)?, rng: seeded(options.seed) })
    }

    /// Its transpose modulo a prime, in which the imaginary unit becomes `i`.
    fn image(&self, (field, i): (Modulus, Fp)) -> Image {
        let ((rows, columns), mut powers) = (self.coefficients[0].shape(), HashMap::new());
        let mut residue = |&Rational { numerator, base, power }: &Rational| match power {
            0 => field.integer(numerator),
            _ => {
                let compute = || field.pow(Fp(base), power.rem_euclid(field.0 as i32 - 1) as u32);
                field.mul(&field.integer(numerator), powers.entry((base, power)).or_insert_with(compute))
            }
        };
        let coefficient = |parts: &Vec<Rational>| {
            let mut real: Vec<Fp> = parts.iter().map(&mut residue).collect();
            let imaginary = real.split_off(rows * columns);
            field.add_multiple(&mut real, &i, &imaginary);
            real
        };
        Image { field, width: rows, coefficients: self.entries.iter().map(coefficient).collect() }
    }

    /// The structure, given which of the end coefficients have `clear`ly full rank.
    pub fn structure(&mut self, clear: [bool; 2]) -> Structure {
        let prime = Modulus::draw(&mut self.rng);
        let (image, (rows, columns)) = (self.image(prime), self.coefficients[0].shape());
        let rank = if clear.contains(&true) { rows.min(columns) } else { image.normal_rank(&mut self.rng) };
        let [zero, infinite] =
            [0, 1].map(|end| if clear[end] { Vec::new() } else { image.weyr(rank, end == 1) });
        Structure { rank, zero, infinite, is_lost: false }
    }

    /// The number of finite eigenvalues other than zero.
    fn count(&mut self, rank: usize) -> usize {
        loop {
            let prime = Modulus::draw(&mut self.rng);
            if let Some(polynomial) = self.image(prime).eigenvalue_polynomial(rank, &mut self.rng) {
                return polynomial.len() - 1;
            }
        }
    }

    /// Modulo a new prime: the lengths of the square-free factors of the polynomial of the eigenvalues, and the real and
    /// imaginary part of each of their coefficients. `None` for an unlucky prime.
    fn factor_images(&mut self, rank: usize) -> Option<(Modulus, Vec<usize>, Vec<Fp>)> {
        let (field, i) = Modulus::draw(&mut self.rng);
        let mut factors = |i: Fp| {
            Some(square_free_factors(
                field,
                self.image((field, i)).eigenvalue_polynomial(rank, &mut self.rng)?,
            ))
        };
        let plain = factors(i)?;
        let conjugate = if T::IS_REAL { plain.clone() } else { factors(field.negative(&i))? };
        let [lengths, others] = [&plain, &conjugate].map(|all| all.iter().map(Vec::len).collect::<Vec<_>>());
        let (half, over_two_i) = (field.inverse(&Fp(2)), field.inverse(&field.add(&i, &i)));
        let parts = |(a, b): (Fp, Fp)| {
            [
                field.mul(&field.add(&a, &b), &half),
                field.mul(&field.add(&a, &field.negative(&b)), &over_two_i),
            ]
        };
        let parts = plain.concat().into_iter().zip(conjugate.concat()).flat_map(parts).collect();
        (lengths == others).then_some((field, lengths, parts))
    }

    /// The polynomials with the eigenvalues of multiplicity 1, 2, …, once a further prime no longer changes them.
    fn factors(&mut self, rank: usize, budget: &mut Budget) -> Option<Vec<Vec<Gaussian>>> {
        let ((rows, columns), degree) = (self.coefficients[0].shape(), self.coefficients.len() - 1);
        let work =
            (rank * degree).pow(3) + rows * columns * (degree + 1) * (50 + degree + rank / 4) + 300_000;
        let (mut residues, mut pattern, mut last) = (Residues::new(), Vec::new(), None::<Vec<BigInt>>);
        loop {
            budget.spend(if T::IS_REAL { work } else { 2 * work }).ok()?;
            let Some((field, lengths, parts)) = self.factor_images(rank) else { continue };
            if lengths != pattern {
                (residues, pattern, last) = (Residues::new(), lengths, None);
            }
            residues.add(field, &parts, budget).ok()?;
            let integers = residues.integers(budget).ok()?;
            if integers.is_some() && integers == last {
                let integers = integers?;
                let mut all = integers.chunks(2).map(|z| Gaussian::new(z[0].clone(), z[1].clone()));
                return Some(pattern.iter().map(|&length| all.by_ref().take(length).collect()).collect());
            }
            last = integers;
        }
    }

    /// The distinct eigenvalues with their multiplicities, if at most this `work` gives the `count` that are not zero, and
    /// their vectors. Of a conjugate pair of a real polynomial there is one.
    fn values(&mut self, structure: &Structure, count: usize, work: u64) -> Option<Vec<(c64, usize)>> {
        let (budget, (rows, columns)) = (&mut Budget::new(work), self.coefficients[0].shape());
        let mut values = Vec::new();
        if count > 0 {
            budget.spend(count * VECTOR_WORK * rows.max(columns).pow(3)).ok()?;
            for (multiplicity, factor) in (1..).zip(self.factors(structure.rank, budget)?) {
                for z in roots::roots(&factor, budget)? {
                    let is_real = T::IS_REAL && z.im.abs() <= REAL * z.re.abs();
                    if is_real || !T::IS_REAL || z.im > 0.0 {
                        values.push((if is_real { z.re.into() } else { z }, multiplicity));
                    }
                }
            }
        }
        let found = values.iter().map(|(z, copies)| copies * (1 + usize::from(T::IS_REAL && z.im != 0.0)));
        (found.sum::<usize>() == count).then_some(())?;
        values.extend((structure.zeros() > 0).then(|| (c64::ZERO, structure.zeros())));
        Some(values)
    }

    /// The finite eigenvalues with their vectors, measured, and the number of those that could not be found.
    pub fn triples(&mut self, structure: &Structure, options: &Options) -> Result<(Vec<Eigentriple>, usize)> {
        let (coefficients, rank) = (self.coefficients, structure.rank);
        let evaluator = &Evaluator::new(coefficients)?;
        let completed = |values: Vec<_>| Ok((vectors::triples(coefficients, evaluator, rank, &values)?, 0));
        let within = |triples: &[Eigentriple], bound: f64| {
            triples.iter().all(|t| t.error_bound(f64::EPSILON) <= bound)
        };
        if coefficients[0].shape() == (rank, rank) {
            let mut triples = regular::triples(coefficients, evaluator, structure, options)?;
            let non_zero = rank * (coefficients.len() - 1) - structure.zeros() - structure.infinities();
            if within(&triples, regular::FEW_DIGITS) {
                return Ok((triples, 0));
            }
            let missing = regular::drop_arbitrary(coefficients, &mut triples, options)?;
            let work = if missing > 0 { MOST_WORK } else { QUICK_WORK };
            return self.values(structure, non_zero, work).map_or(Ok((triples, missing)), completed);
        }
        let non_zero = self.count(rank);
        if let Some(values) = self.values(structure, non_zero, QUICK_WORK) {
            return completed(values);
        }
        let triples = singular::triples(coefficients, evaluator, structure, options)?.0;
        let (all, found) = (non_zero + structure.zeros(), count(&triples));
        if found == all && within(&triples, SINGULAR_ERROR) {
            return Ok((triples, 0));
        }
        let partial = if found <= all { (triples, all - found) } else { (Vec::new(), all) };
        self.values(structure, non_zero, MOST_WORK).map_or(Ok(partial), completed)
    }
}
