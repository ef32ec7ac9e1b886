//! The eliminant modulo one prime, up to a constant.
//!
//! At a point of the symbols the minimal polynomial is monic, so its coefficients are fractions. Their common denominator
//! is the eliminant's leading coefficient. It is interpolated first, from the fractions along parallel lines, and the
//! other coefficients are then polynomials.

use itertools::Itertools;

use super::interpolate::{self, BlackBox, Interpolator, Sparse};
use super::minimal::Minimal;
use super::specialise::Specialiser;
use super::{MAX_DEGREE, Stop};
use crate::Error;
use crate::algebra::dense::{self, Interpolation};
use crate::algebra::{Budget, Field, Fp, Modulus, Polynomial};
use crate::random::{Rng, seeded};

/// What the minimal polynomials are in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variable {
    Unknown(usize),
    /// One symbol. This misses any factor of a resultant in which it does not occur.
    Symbol(usize),
    /// The distance along a general line through the space of the symbols.
    Line,
}

/// The minimal polynomials of a system modulo one prime.
pub(super) struct Sampler<'a> {
    pub specialiser: Specialiser<'a>,
    variable: Variable,
    /// Of the line, unless the variable is an unknown.
    direction: Vec<Fp>,
    rng: Rng,
}

impl<'a> Sampler<'a> {
    pub fn new(specialiser: Specialiser<'a>, variable: Variable, symbols: usize, mut rng: Rng) -> Self {
        let step = |symbol| match variable {
            Variable::Symbol(own) => Fp((own == symbol).into()),
            _ => specialiser.field.random(&mut rng),
        };
        Self { direction: (0..symbols).map(step).collect(), specialiser, variable, rng }
    }

    /// The number of coordinates of a point: the symbols, but for one that is the variable.
    fn coordinates(&self) -> usize {
        self.direction.len() - usize::from(matches!(self.variable, Variable::Symbol(_)))
    }

    fn random_point(&mut self) -> Vec<Fp> {
        (0..self.coordinates()).map(|_| self.specialiser.field.random(&mut self.rng)).collect()
    }

    fn generators(
        &mut self,
        point: &[Fp],
        budget: &mut Budget,
    ) -> Result<(usize, Vec<Polynomial<Fp>>), Stop> {
        match self.variable {
            Variable::Unknown(_) => self.specialiser.at(point, budget),
            Variable::Symbol(own) => self.specialiser.along(
                &[&point[..own], &[Fp::ZERO], &point[own..]].concat(),
                &self.direction,
                budget,
            ),
            Variable::Line => self.specialiser.along(point, &self.direction, budget),
        }
    }

    /// A run of F4 at a random point. `unknowns` is the number of the system's own.
    pub fn learn(
        &mut self,
        unknowns: usize,
        budget: &mut Budget,
    ) -> Result<(Minimal, Vec<Fp>, Vec<Fp>), Stop> {
        let point = self.random_point();
        let generators = self.generators(&point, budget)?;
        let unknown = if let Variable::Unknown(own) = self.variable { own } else { unknowns };
        let (minimal, polynomial) =
            Minimal::learn(self.specialiser.field, generators, unknown, &mut self.rng, budget)?;
        Ok((minimal, point, polynomial))
    }

    /// Whether `candidate` is a multiple of the minimal polynomial that a fresh run of F4 finds. Its variables are the kept
    /// unknown, if there is one, and then the symbols. The variable here must not be a symbol.
    pub fn confirms(
        &mut self,
        candidate: &Sparse,
        unknowns: usize,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let (field, (_, point, polynomial)) = (self.specialiser.field, self.learn(unknowns, budget)?);
        let [[a, b], [c, d]] = [(); 2].map(|()| {
            let t = field.random(&mut self.rng);
            let moved = point.iter().zip(&self.direction).map(|(x, step)| field.add(x, &field.mul(&t, step)));
            let place =
                if self.variable == Variable::Line { moved.collect() } else { [&[t], &point[..]].concat() };
            [interpolate::value(field, candidate, &place), dense::value(field, &polynomial, t)]
        });
        Ok(!a.is_zero() && field.mul(&a, &d) == field.mul(&b, &c))
    }

    fn monic(&mut self, minimal: &Minimal, point: &[Fp], budget: &mut Budget) -> Result<Vec<Fp>, Stop> {
        let generators = self.generators(point, budget)?.1;
        minimal.replay(self.specialiser.field, &generators, &mut self.rng, budget)
    }

    /// The leading coefficient at `point`, over its form of highest degree at `direction`. `mix` combines the coefficients
    /// of a minimal polynomial into one fraction, whose `degree` is the sum of those of its two parts.
    fn leading(
        &mut self,
        minimal: &Minimal,
        [point, direction]: [&[Fp]; 2],
        (mix, degree): (Fp, &mut usize),
        budget: &mut Budget,
    ) -> Result<Fp, Stop> {
        let (field, mut interpolation) = (self.specialiser.field, Interpolation::new(self.specialiser.field));
        for count in 1..=4 * MAX_DEGREE {
            let t = field.random(&mut self.rng);
            let place =
                point.iter().zip(direction).map(|(x, step)| field.add(x, &field.mul(&t, step))).collect_vec();
            interpolation.add(t, &[dense::value(field, &self.monic(minimal, &place, budget)?, mix)]);
            if count > *degree + 1 {
                budget.spend(count * (600 + count))?;
                let (below, found) =
                    dense::denominator(field, &interpolation.polynomials[0], &interpolation.nodal);
                if found + 1 < count {
                    *degree = found;
                    return Ok(field.mul(&below[0], &field.inverse(&below[below.len() - 1])));
                }
            }
        }
        Err(Error::limit(format!("the degree of the result is past the limit of {MAX_DEGREE}")).into())
    }
}

/// What the images modulo all lucky primes have in common.
pub(super) struct Shape {
    pub minimal: Minimal,
    /// From the first prime: the leading coefficient, and all the coefficients.
    known: [Option<Vec<Sparse>>; 2],
}

fn interpolated(
    (field, variables): (Modulus, usize),
    known: &mut Option<Vec<Sparse>>,
    black_box: &mut BlackBox,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Vec<Sparse>, Stop> {
    let mut interpolator = Interpolator { field, variables, black_box, rng, budget };
    match known {
        Some(others) => interpolator.repeat(others),
        None => Ok(known.insert(interpolator.discover()?).clone()),
    }
}

impl Shape {
    pub fn new(minimal: Minimal) -> Self {
        Self { minimal, known: [None, None] }
    }

    /// The eliminant, in the kept unknown if there is one and then the symbols. Its last term has the coefficient 1, and
    /// its terms come in the same order for every prime.
    pub fn image(&mut self, sampler: &mut Sampler, budget: &mut Budget) -> Result<Sparse, Stop> {
        let (Self { minimal, known: [leading, all] }, variable) = (self, sampler.variable);
        let ((field, variables), direction) =
            ((sampler.specialiser.field, sampler.coordinates()), sampler.random_point());
        let (mix, rng) =
            (field.random(&mut sampler.rng), &mut seeded(field.random(&mut sampler.rng).0.into()));
        // Along parallel general lines the leading coefficient is the same, and the constant term is the resultant.
        let is_constant = variable == Variable::Line
            || variables == 0
            || leading.as_ref().is_some_and(
                |known| matches!(&known[0][..], [(powers, _)] if powers.iter().all(|&a| a == 0)),
            );
        let lead = if is_constant {
            vec![(Vec::new(), Fp::ONE)]
        } else {
            let mut degree = 0;
            let black_box = &mut |point: &[Fp], budget: &mut Budget| {
                Ok(vec![sampler.leading(minimal, [point, &direction], (mix, &mut degree), budget)?])
            };
            interpolated((field, variables), leading, black_box, rng, budget)?.remove(0)
        };
        let black_box = &mut |point: &[Fp], budget: &mut Budget| {
            budget.spend(30 * lead.len() * variables)?;
            let (monic, factor) =
                (sampler.monic(minimal, point, budget)?, interpolate::value(field, &lead, point));
            let wanted = if variable == Variable::Line { 1 } else { monic.len() };
            Ok(monic[..wanted].iter().map(|c| field.mul(c, &factor)).collect())
        };
        let mut image = Sparse::new();
        for (power, coefficient) in (0..).zip(interpolated((field, variables), all, black_box, rng, budget)?)
        {
            image.extend(coefficient.into_iter().map(|(mut exponents, c)| {
                match variable {
                    Variable::Unknown(_) => exponents.insert(0, power),
                    Variable::Symbol(own) => exponents.insert(own, power),
                    Variable::Line => {}
                }
                (exponents, c)
            }));
        }
        let last = image.last().map(|term| term.1).filter(|c| !c.is_zero()).ok_or(Stop::Unlucky)?;
        let inverse = field.inverse(&last);
        image.iter_mut().for_each(|term| term.1 = field.mul(&term.1, &inverse));
        Ok(image)
    }
}
