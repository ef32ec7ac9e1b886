//! Sparse Laurent polynomials over any kind of coefficient.

use super::Monomial;

/// Terms in decreasing monomial order. No monomial occurs twice and no coefficient is zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial<C> {
    pub terms: Vec<(Monomial, C)>,
}

impl<C> Polynomial<C> {
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> + Clone {
        self.terms.iter().map(|(monomial, _)| monomial)
    }

    /// The total degree; 0 for the zero polynomial.
    pub fn degree(&self) -> i32 {
        self.terms.first().map_or(0, |(monomial, _)| monomial.degree())
    }

    /// The polynomial with each coefficient replaced; `None` drops the term.
    pub fn filter_map<D>(&self, mut replace: impl FnMut(&C) -> Option<D>) -> Polynomial<D> {
        Polynomial { terms: self.terms.iter().filter_map(|(m, c)| Some((m.clone(), replace(c)?))).collect() }
    }
}

impl<C: Clone> Polynomial<C> {
    /// The product with a monomial.
    pub fn shifted(&self, by: &Monomial) -> Self {
        Self { terms: self.terms.iter().map(|(m, c)| (m * by, c.clone())).collect() }
    }
}

/// A system with exact numbers for coefficients.
#[derive(Clone, Debug)]
pub struct Exact {
    pub equations: Vec<Polynomial<super::ComplexRational>>,
    pub nonzero: Vec<Polynomial<super::ComplexRational>>,
}
