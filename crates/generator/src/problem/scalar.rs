//! Rational functions of the unknowns whose coefficients are nodes of the expression graph.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use super::limits;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::{Monomial, Polynomial};
use crate::{Error, Result};

/// A complex function of the parameters, which are taken as real.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coefficient {
    pub re: Value,
    pub im: Value,
}

impl Coefficient {
    pub const I: Self = Self { re: Value::ZERO, im: Value::ONE };

    pub fn real(re: Value) -> Self {
        Self { re, im: Value::ZERO }
    }

    fn is_zero(self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }
}

type Terms = BTreeMap<Monomial, Coefficient>;

/// A Laurent polynomial over a product of polynomials, each listed as often as it divides.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Scalar {
    numerator: Rc<Terms>,
    denominator: Vec<Rc<Terms>>,
}

impl Scalar {
    fn polynomial(terms: Terms) -> Self {
        Self { numerator: Rc::new(terms), denominator: Vec::new() }
    }

    fn map(&self, change: impl Fn(Coefficient) -> Coefficient) -> Self {
        let terms = self.numerator.iter().map(|(m, &c)| (m.clone(), change(c))).filter(|(_, c)| !c.is_zero());
        Self { numerator: Rc::new(terms.collect()), denominator: self.denominator.clone() }
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_empty()
    }

    pub fn negative(&self) -> Self {
        self.map(|c| Coefficient { re: -c.re, im: -c.im })
    }

    /// The coefficient, if no unknown occurs.
    pub fn as_coefficient(&self) -> Option<Coefficient> {
        match self.numerator.first_key_value() {
            None => Some(Coefficient::real(Value::ZERO)),
            Some((m, &c)) => {
                (m.is_one() && self.numerator.len() == 1 && self.denominator.is_empty()).then_some(c)
            }
        }
    }

    /// The index of the unknown that this is, if it is one.
    pub fn as_unknown(&self) -> Option<usize> {
        let (monomial, &coefficient) = self.numerator.first_key_value()?;
        let index = monomial.0.iter().position(|&a| a == 1)?;
        let alone = self.numerator.len() == 1 && self.denominator.is_empty();
        let plain = *monomial == Monomial::variable(monomial.0.len(), index)
            && coefficient == Coefficient::real(Value::ONE);
        (alone && plain).then_some(index)
    }

    /// The numerator, times the least monomial that leaves no exponent negative.
    pub fn cleared(&self) -> Polynomial<Coefficient> {
        let polynomial =
            Polynomial { terms: self.numerator.iter().rev().map(|(m, &c)| (m.clone(), c)).collect() };
        let Some(first) = self.numerator.keys().next() else { return polynomial };
        let lowest = self.numerator.keys().fold(Monomial::one(first.0.len()), |lowest, m| lowest.gcd(m));
        polynomial.shifted(&lowest.pow(-1))
    }
}

/// The arithmetic of scalars. It counts its work and remembers what it has divided by.
pub(super) struct Ring {
    pub graph: Graph,
    unknowns: usize,
    /// Polynomials that must not vanish: single unknowns, and others without a monomial factor.
    nonzero: Vec<Rc<Terms>>,
}

impl Ring {
    pub fn new(unknowns: usize) -> Self {
        Self { graph: Graph::new(), unknowns, nonzero: Vec::new() }
    }

    pub fn nonzero(&self) -> Vec<Polynomial<Coefficient>> {
        self.nonzero.iter().map(|terms| Scalar::polynomial(Terms::clone(terms)).cleared()).collect()
    }

    pub fn charge(&mut self, work: usize) -> Result<()> {
        self.graph.work = self.graph.work.saturating_add(work as u64);
        if self.graph.work > limits::WORK {
            return Err(Error::limit(format!("expanding this takes more than {} operations", limits::WORK)));
        }
        Ok(())
    }

    /// Charges for copying the terms of `a`.
    pub fn charge_copy(&mut self, a: &Scalar) -> Result<()> {
        self.charge(1 + a.numerator.len())
    }

    fn term(&self, monomial: Monomial, coefficient: Coefficient) -> Scalar {
        Scalar::polynomial((!coefficient.is_zero()).then_some((monomial, coefficient)).into_iter().collect())
    }

    pub fn constant(&self, coefficient: Coefficient) -> Scalar {
        self.term(Monomial::one(self.unknowns), coefficient)
    }

    pub fn real(&self, value: Value) -> Scalar {
        self.constant(Coefficient::real(value))
    }

    pub fn integer(&mut self, value: i64) -> Scalar {
        let value = self.graph.integer(value);
        self.real(value)
    }

    pub fn unknown(&self, index: usize) -> Scalar {
        self.term(Monomial::variable(self.unknowns, index), Coefficient::real(Value::ONE))
    }

    fn times(&mut self, a: Coefficient, b: Coefficient) -> Coefficient {
        let g = &mut self.graph;
        let products = [g.mul(a.re, b.re), g.mul(a.im, b.im), g.mul(a.re, b.im), g.mul(a.im, b.re)];
        Coefficient { re: g.add(products[0], -products[1]), im: g.add(products[2], products[3]) }
    }

    fn accumulate(&mut self, terms: &mut Terms, monomial: Monomial, c: Coefficient) -> Result<()> {
        match terms.entry(monomial) {
            Entry::Vacant(slot) if !c.is_zero() => drop(slot.insert(c)),
            Entry::Vacant(_) => {}
            Entry::Occupied(mut slot) => {
                let old = *slot.get();
                slot.insert(Coefficient {
                    re: self.graph.add(old.re, c.re),
                    im: self.graph.add(old.im, c.im),
                });
                if slot.get().is_zero() {
                    slot.remove();
                }
            }
        }
        if terms.len() > limits::TERMS {
            return Err(Error::limit(format!("a polynomial may have {} terms", limits::TERMS)));
        }
        self.charge(1 + self.unknowns / 8)
    }

    fn multiply(&mut self, a: &Terms, b: &Terms) -> Result<Terms> {
        let mut terms = Terms::new();
        for (left, &c) in a {
            for (right, &d) in b {
                let monomial = left * right;
                if monomial.0.iter().map(|a| a.abs()).sum::<i32>() > limits::DEGREE {
                    return Err(Error::limit(format!("a polynomial may have degree {}", limits::DEGREE)));
                }
                let coefficient = self.times(c, d);
                self.accumulate(&mut terms, monomial, coefficient)?;
            }
        }
        Ok(terms)
    }

    /// Brings `a` over a denominator that `factors` divides.
    fn extend(&mut self, a: &mut Scalar, factors: &[Rc<Terms>]) -> Result<()> {
        self.charge(factors.len() * a.denominator.len())?;
        let mut unmatched = a.denominator.clone();
        for factor in factors {
            if let Some(at) = unmatched.iter().position(|other| Rc::ptr_eq(other, factor)) {
                unmatched.swap_remove(at);
            } else {
                a.numerator = Rc::new(self.multiply(&a.numerator, factor)?);
                a.denominator.push(factor.clone());
            }
        }
        Ok(())
    }

    pub fn add(&mut self, mut a: Scalar, b: &Scalar) -> Result<Scalar> {
        if a.is_zero() || b.is_zero() {
            return Ok(if a.is_zero() { b.clone() } else { a });
        }
        let mut b = b.clone();
        self.extend(&mut a, &b.denominator)?;
        self.extend(&mut b, &a.denominator)?;
        if Rc::strong_count(&a.numerator) > 1 {
            self.charge_copy(&a)?;
        }
        let terms = Rc::make_mut(&mut a.numerator);
        b.numerator.iter().try_for_each(|(monomial, &c)| self.accumulate(terms, monomial.clone(), c))?;
        Ok(a)
    }

    pub fn sub(&mut self, a: Scalar, b: &Scalar) -> Result<Scalar> {
        self.charge_copy(b)?;
        self.add(a, &b.negative())
    }

    pub fn mul(&mut self, a: &Scalar, b: &Scalar) -> Result<Scalar> {
        let mut denominator = [&a.denominator[..], &b.denominator[..]].concat();
        self.charge(1 + denominator.len())?;
        for (whole, other) in [(a, b), (b, a)] {
            if let Some(at) = denominator.iter().position(|factor| *factor == whole.numerator) {
                denominator.remove(at);
                return Ok(Scalar { numerator: other.numerator.clone(), denominator });
            }
        }
        Ok(Scalar { numerator: Rc::new(self.multiply(&a.numerator, &b.numerator)?), denominator })
    }

    /// Records that `a` must not vanish. Returns its monomial factor, and the rest as it is recorded.
    fn exclude(&mut self, a: &Scalar) -> Option<(Monomial, Rc<Terms>)> {
        let common = a.numerator.keys().cloned().reduce(|common, m| common.gcd(&m))?;
        let rest = Rc::new(a.numerator.iter().map(|(m, &c)| (m / &common, c)).collect::<Terms>());
        for index in (0..self.unknowns).filter(|&index| common.0[index] != 0) {
            self.record(self.unknown(index).numerator);
        }
        Some((common, if rest.len() > 1 { self.record(rest) } else { rest }))
    }

    fn record(&mut self, terms: Rc<Terms>) -> Rc<Terms> {
        self.graph.work += (self.nonzero.len() + terms.len()) as u64;
        self.nonzero.iter().find(|known| **known == terms).cloned().unwrap_or_else(|| {
            self.nonzero.push(terms.clone());
            terms
        })
    }

    pub fn reciprocal(&mut self, a: &Scalar) -> Result<Scalar> {
        let by_zero = || Error::input("division by zero");
        let (common, rest) = self.exclude(a).ok_or_else(by_zero)?;
        let mut result = self.term(common.pow(-1), Coefficient::real(Value::ONE));
        if let Some(c) = rest.values().next().copied().filter(|_| rest.len() == 1) {
            let conjugate =
                if c.im.is_zero() { Coefficient::real(Value::ONE) } else { Coefficient { im: -c.im, ..c } };
            let size = self.times(c, conjugate).re;
            let inverse = self.graph.reciprocal(size).ok_or_else(by_zero)?;
            let inverse = self.times(conjugate, Coefficient::real(inverse));
            result = self.term(common.pow(-1), inverse);
        } else {
            result.denominator.push(rest);
        }
        for factor in &a.denominator {
            result = self.mul(&result, &Scalar { numerator: factor.clone(), denominator: Vec::new() })?;
        }
        Ok(result)
    }

    /// The real or the imaginary part, with every name taken as real.
    pub fn part(&mut self, a: &Scalar, imaginary: bool) -> Result<Scalar> {
        let mut result = Scalar { numerator: a.numerator.clone(), denominator: Vec::new() };
        for factor in &a.denominator {
            let mut real = factor.clone();
            if factor.values().any(|c| !c.im.is_zero()) {
                let conjugate =
                    factor.iter().map(|(m, &c)| (m.clone(), Coefficient { im: -c.im, ..c })).collect();
                result.numerator = Rc::new(self.multiply(&result.numerator, &conjugate)?);
                let square = self.multiply(factor, &conjugate)?;
                real = self.record(Rc::new(square));
            }
            result.denominator.push(real);
        }
        self.charge_copy(&result)?;
        Ok(result.map(|c| Coefficient::real(if imaginary { c.im } else { c.re })))
    }

    fn differentiate(&mut self, terms: &Terms, unknown: usize) -> Result<Scalar> {
        let mut result = Terms::new();
        for (monomial, &c) in terms {
            let power = self.graph.integer(monomial.0[unknown].into());
            let c = self.times(c, Coefficient::real(power));
            self.accumulate(&mut result, monomial / &Monomial::variable(self.unknowns, unknown), c)?;
        }
        Ok(Scalar::polynomial(result))
    }

    /// (n / Πd)′ = (n′ − n·Σ d′/d) / Πd.
    pub fn derivative(&mut self, a: &Scalar, unknown: usize) -> Result<Scalar> {
        let mut logarithmic = Scalar::default();
        for factor in &a.denominator {
            let slope = Scalar { denominator: vec![factor.clone()], ..self.differentiate(factor, unknown)? };
            logarithmic = self.add(logarithmic, &slope)?;
        }
        let numerator = Rc::new(self.multiply(&a.numerator, &logarithmic.numerator)?);
        let slope = self.differentiate(&a.numerator, unknown)?;
        let mut result = self.sub(slope, &Scalar { numerator, ..logarithmic })?;
        result.denominator.extend(a.denominator.iter().cloned());
        Ok(result)
    }
}
