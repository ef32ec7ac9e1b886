//! Sparse polynomials in several variables from their values modulo a prime (Zippel 1990).
//!
//! The variables are freed one at a time. The terms found so far are the unknowns of a Vandermonde system, whose
//! equations are the values at the powers of one random point.

use itertools::Itertools;

use super::{MAX_DEGREE, MAX_TERMS, Stop};
use crate::Error;
use crate::algebra::dense::{self, Interpolation};
use crate::algebra::univariate::numerator;
use crate::algebra::{Budget, Field, Fp, Modulus};
use crate::random::Rng;

/// The exponents of each term, and its coefficient.
pub(super) type Sparse = Vec<(Vec<u32>, Fp)>;

/// Gives the values of some polynomials at a point.
pub(super) type BlackBox<'a> = dyn FnMut(&[Fp], &mut Budget) -> Result<Vec<Fp>, Stop> + 'a;

pub(super) fn monomial(field: Modulus, exponents: &[u32], point: &[Fp]) -> Fp {
    exponents
        .iter()
        .zip(point)
        .fold(Fp::ONE, |product, (&power, &x)| field.mul(&product, &field.pow(x, power)))
}

pub(super) fn value(field: Modulus, polynomial: &Sparse, point: &[Fp]) -> Fp {
    let terms = polynomial.iter().map(|(exponents, c)| field.mul(c, &monomial(field, exponents, point)));
    terms.fold(Fp::ZERO, |sum, term| field.add(&sum, &term))
}

/// For each list of values, the c with Σⱼ cⱼ·nodesⱼⁱ⁺¹ = valuesᵢ.
fn solve_vandermonde(
    field: Modulus,
    nodes: &[Fp],
    values: &[Vec<Fp>],
    budget: &mut Budget,
) -> Result<Vec<Vec<Fp>>, Stop> {
    budget.spend(nodes.len() * (300 + nodes.len() * (5 + values.len() / 2)))?;
    let master = dense::with_roots(field, nodes);
    let slope = (1..).zip(&master[1..]).map(|(power, c)| field.mul(&field.integer(power), c)).collect_vec();
    let numerators = values.iter().map(|values| numerator(field, &master, values)).collect_vec();
    let mut solutions = vec![Vec::new(); values.len()];
    for node in nodes {
        let powers = std::iter::successors(Some(Fp::ONE), |power| Some(field.mul(power, node)))
            .take(nodes.len())
            .collect_vec();
        // Two monomials have the same value.
        let weight = Some(field.mul(&field.dot(&slope, &powers), node))
            .filter(|w| !w.is_zero())
            .ok_or(Stop::Unlucky)?;
        let weight = field.inverse(&weight);
        solutions
            .iter_mut()
            .zip(&numerators)
            .for_each(|(c, g)| c.push(field.mul(&field.dot(g, &powers), &weight)));
    }
    Ok(solutions)
}

pub(super) struct Interpolator<'a, 'b> {
    pub field: Modulus,
    pub variables: usize,
    pub black_box: &'a mut BlackBox<'b>,
    pub rng: &'a mut Rng,
    pub budget: &'a mut Budget,
}

impl Interpolator<'_, '_> {
    fn random_point(&mut self, length: usize) -> Vec<Fp> {
        (0..length).map(|_| self.field.random(self.rng)).collect()
    }

    /// For each polynomial and each of `tails`, the coefficients of its known terms in the first variables, with the
    /// later variables at that tail.
    fn coefficients(&mut self, known: &[Sparse], tails: &[Vec<Fp>]) -> Result<Vec<Vec<Vec<Fp>>>, Stop> {
        let (field, base) = (self.field, self.random_point(self.variables - tails[0].len()));
        let mut values = vec![vec![Vec::new(); tails.len()]; known.len()];
        for (index, tail) in tails.iter().enumerate() {
            let mut point = [&base[..], tail].concat();
            for _ in 0..known.iter().map(Vec::len).max().unwrap_or(0) {
                let found = (self.black_box)(&point, self.budget)?;
                values.iter_mut().zip(found).for_each(|(lists, value)| lists[index].push(value));
                point.iter_mut().zip(&base).for_each(|(x, step)| *x = field.mul(x, step));
            }
        }
        let solve = |(polynomial, values): (&Sparse, Vec<Vec<Fp>>)| {
            let nodes = polynomial.iter().map(|term| monomial(field, &term.0, &base)).collect_vec();
            solve_vandermonde(field, &nodes, &values, self.budget)
        };
        known.iter().zip(values).map(solve).collect()
    }

    /// The largest degree of any polynomial in one variable.
    fn degree(&mut self, anchor: &[Fp], variable: usize) -> Result<usize, Stop> {
        let (mut interpolation, mut point) = (Interpolation::new(self.field), anchor.to_vec());
        for degree in 0..=MAX_DEGREE + 1 {
            point[variable] = self.field.random(self.rng);
            if interpolation.add(point[variable], &(self.black_box)(&point, self.budget)?) && degree > 0 {
                return Ok(degree - 1);
            }
        }
        Err(Error::limit(format!("the degree of the result is past the limit of {MAX_DEGREE}")).into())
    }

    /// Fails unless the polynomials have the right values at one more point.
    fn confirmed(&mut self, polynomials: Vec<Sparse>) -> Result<Vec<Sparse>, Stop> {
        let point = self.random_point(self.variables);
        let right = self.variables == 0
            || (self.black_box)(&point, self.budget)?
                .into_iter()
                .eq(polynomials.iter().map(|f| value(self.field, f, &point)));
        if right { Ok(polynomials) } else { Err(Stop::Unlucky) }
    }

    /// The polynomials, of which nothing is known.
    pub fn discover(&mut self) -> Result<Vec<Sparse>, Stop> {
        let (anchor, before) = (self.random_point(self.variables), self.budget.spent());
        let constant = |c: Fp| if c.is_zero() { Vec::new() } else { vec![(Vec::new(), c)] };
        let mut known: Vec<Sparse> =
            (self.black_box)(&anchor, self.budget)?.into_iter().map(constant).collect();
        let cost = self.budget.spent() - before;
        let degrees: Vec<usize> =
            (0..self.variables).map(|variable| self.degree(&anchor, variable)).try_collect()?;
        for (variable, &degree) in degrees.iter().enumerate() {
            // No later variable has fewer terms to work on, so the work that is certain to come is known.
            let (terms, rounds) = (known.iter().map(Vec::len), degrees[variable..].iter().sum::<usize>() + 1);
            if (terms.clone().max().unwrap_or(0) * rounds) as u64 * cost > self.budget.remaining() {
                let least = terms.sum::<usize>();
                let message = format!(
                    "the result has {least} terms or more, and finding them is past the limit of work"
                );
                return Err(Error::limit(message).into());
            }
            let points = self.random_point(degree);
            let tails = points.iter().map(|&x| [&[x], &anchor[variable + 1..]].concat()).collect_vec();
            let found =
                if degree == 0 { vec![Vec::new(); known.len()] } else { self.coefficients(&known, &tails)? };
            for (polynomial, lists) in known.iter_mut().zip(found) {
                self.budget.spend(polynomial.len() * (degree + 1) * (100 + 4 * degree))?;
                let mut interpolation = Interpolation::new(self.field);
                interpolation.add(anchor[variable], &polynomial.iter().map(|term| term.1).collect_vec());
                points.iter().zip(lists).for_each(|(&x, values)| _ = interpolation.add(x, &values));
                let mut longer = Vec::new();
                for ((exponents, _), coefficients) in polynomial.iter().zip(interpolation.polynomials) {
                    let terms = (0..).zip(coefficients).filter(|(_, c)| !c.is_zero());
                    longer.extend(terms.map(|(power, c)| ([&exponents[..], &[power]].concat(), c)));
                }
                *polynomial = longer;
            }
            if known.iter().map(Vec::len).sum::<usize>() > MAX_TERMS {
                return Err(
                    Error::limit(format!("the result has more terms than the limit of {MAX_TERMS}")).into()
                );
            }
        }
        self.confirmed(known)
    }

    /// The polynomials that have the same terms as those modulo another prime.
    pub fn repeat(&mut self, others: &[Sparse]) -> Result<Vec<Sparse>, Stop> {
        let found = self.coefficients(others, &[Vec::new()])?;
        let with = |(other, mut lists): (&Sparse, Vec<Vec<Fp>>)| {
            other.iter().map(|term| term.0.clone()).zip(lists.remove(0)).collect()
        };
        self.confirmed(others.iter().zip(found).map(with).collect())
    }
}
