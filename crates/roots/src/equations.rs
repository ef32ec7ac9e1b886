//! A system in floating point of N words: its values, its Jacobian, and bounds on both near a point.

use crate::algebra::{ComplexRational, Polynomial};
use crate::float::Size;
use crate::number::Wide;
use crate::polydisc::Polydisc;

struct Term<const N: usize> {
    coefficient: Wide<N>,
    size: Size,
    /// The unknowns that occur, each with its exponent.
    factors: Vec<(usize, usize)>,
}

pub(crate) struct Equations<const N: usize> {
    equations: Vec<Vec<Term<N>>>,
    /// The highest power of each unknown.
    degrees: Vec<usize>,
    /// A bound on the roundings that touch one term's share of a value.
    pub roundings: usize,
    /// The multiplications in one call of [`Self::linearise`].
    pub operations: usize,
}

/// For one equation, sums of the sizes of terms at the far corner of a polydisc of radii r.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub value: Size,
    /// Of the first derivative, applied to r.
    pub first: Size,
    /// Of the second derivative, applied to r twice.
    pub second: Size,
}

/// The powers of each value, up to its degree.
fn powers<T: Copy + std::ops::Mul<Output = T>>(values: &[T], degrees: &[usize], one: T) -> Vec<Vec<T>> {
    let of = |(&x, &degree): (&T, &usize)| {
        std::iter::successors(Some(one), |&p| Some(p * x)).take(degree + 1).collect()
    };
    values.iter().zip(degrees).map(of).collect()
}

impl<const N: usize> Equations<N> {
    pub fn new(unknowns: usize, polynomials: &[Polynomial<ComplexRational>]) -> Self {
        Self::with(unknowns, polynomials, Wide::from_exact)
    }

    pub fn with<C>(unknowns: usize, polynomials: &[Polynomial<C>], widen: fn(&C) -> Wide<N>) -> Self {
        let terms = |f: &Polynomial<C>| -> Vec<Term<N>> {
            let terms = f.terms.iter().map(|(monomial, c)| {
                let factors =
                    monomial.0.iter().map(|&a| a as usize).enumerate().filter(|&(_, a)| a > 0).collect();
                let coefficient = widen(c);
                Term { coefficient, size: coefficient.size(), factors }
            });
            terms.collect()
        };
        let equations: Vec<Vec<Term<N>>> = polynomials.iter().map(terms).collect();
        let highest =
            |i: usize| polynomials.iter().flat_map(Polynomial::monomials).map(|m| m.0[i] as usize).max();
        let degrees: Vec<usize> = (0..unknowns).map(|i| highest(i).unwrap_or(0)).collect();
        let roundings =
            polynomials.iter().map(|f| f.terms.len() + f.degree() as usize).max().unwrap_or(0) + unknowns;
        let products: usize = equations.iter().flatten().map(|term| 1 + 4 * term.factors.len()).sum();
        Self { operations: products + degrees.iter().sum::<usize>(), equations, degrees, roundings }
    }

    /// The value of each equation.
    pub fn values(&self, x: &[Wide<N>]) -> Vec<Wide<N>> {
        let powers = powers(x, &self.degrees, Wide::real(1.0));
        let value = |term: &Term<N>| {
            term.factors.iter().fold(term.coefficient, |product, &(i, a)| product * powers[i][a])
        };
        self.equations
            .iter()
            .map(|terms| terms.iter().fold(Wide::ZERO, |sum, term| sum + value(term)))
            .collect()
    }

    /// The value and the gradient of each equation.
    pub fn linearise(&self, x: &[Wide<N>]) -> (Vec<Wide<N>>, Vec<Vec<Wide<N>>>) {
        let powers = powers(x, &self.degrees, Wide::real(1.0));
        let mut before = Vec::new();
        let of = |terms: &Vec<Term<N>>| {
            let (mut value, mut gradient) = (Wide::ZERO, vec![Wide::ZERO; x.len()]);
            for term in terms {
                let mut product = term.coefficient;
                for &(i, a) in &term.factors {
                    before.push(product);
                    product = product * powers[i][a];
                }
                value = value + product;
                let mut after: Option<Wide<N>> = None;
                for (&(i, a), mut part) in term.factors.iter().zip(before.drain(..)).rev() {
                    if a > 1 {
                        part = part * Wide::real(a as f64) * powers[i][a - 1];
                    }
                    gradient[i] = gradient[i] + after.map_or(part, |after| after * part);
                    after = Some(after.map_or(powers[i][a], |after| after * powers[i][a]));
                }
            }
            (value, gradient)
        };
        self.equations.iter().map(of).unzip()
    }

    /// The bounds on the polydisc of these `radii` about a point whose coordinates have these `sizes`.
    pub fn bounds(&self, sizes: &[Size], radii: &[Size]) -> Vec<Bound> {
        let corner: Vec<Size> = sizes.iter().zip(radii).map(|(&size, &radius)| size + radius).collect();
        let shares: Vec<Size> =
            corner.iter().zip(radii).map(|(far, &radius)| far.inverse() * radius).collect();
        let powers = powers(&corner, &self.degrees, Size::from_f64(1.0));
        let of = |terms: &Vec<Term<N>>| {
            let mut bound = Bound { value: Size::ZERO, first: Size::ZERO, second: Size::ZERO };
            for term in terms {
                let (mut value, mut first, mut second) = (term.size, Size::ZERO, Size::ZERO);
                for &(i, a) in &term.factors {
                    value = value * powers[i][a];
                    let share = Size::from_f64(a as f64) * shares[i];
                    second = second + share * (first.scaled(1) + Size::from_f64(a as f64 - 1.0) * shares[i]);
                    first = first + share;
                }
                bound.value = bound.value + value;
                bound.first = bound.first + value * first;
                bound.second = bound.second + value * second;
            }
            bound
        };
        self.equations.iter().map(of).collect()
    }

    /// Whether every equation can be zero within a disc.
    pub fn may_vanish(&self, disc: &Polydisc) -> bool {
        let sizes: Vec<Size> = disc.rough.iter().map(Wide::size).collect();
        let can_vanish = |(value, bound): (&Wide<N>, Bound)| {
            value.size().is_at_most(bound.first + Wide::<N>::noise(bound.value, self.roundings))
        };
        self.values(&disc.point()).iter().zip(self.bounds(&sizes, &disc.radii)).all(can_vanish)
    }

    /// The largest, over the equations, of |f(x)| / Σ|c|·Π max(|xᵢ|, `floor`)^aᵢ.
    pub fn residual(&self, x: &[Wide<N>], floor: f64) -> f64 {
        let sizes: Vec<Size> = x.iter().map(|x| x.size().max(Size::from_f64(floor))).collect();
        let bounds = self.bounds(&sizes, &vec![Size::ZERO; x.len()]);
        let ratio = |(value, bound): (&Wide<N>, Bound)| (value.size() * bound.value.inverse()).to_f64();
        self.values(x).iter().zip(bounds).map(ratio).fold(0.0, f64::max)
    }
}
