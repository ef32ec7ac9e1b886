//! Systems derived from a system, as the generator needs them.

use super::{Coefficient, System};
use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::Value;
use crate::algebra::{Monomial, Polynomial};
use crate::sort::Sort;

impl System {
    pub(crate) fn has_real_coefficients(&self) -> bool {
        self.equations.iter().chain(&self.nonzero).flat_map(|p| &p.terms).all(|(_, c)| c.im.is_zero())
    }

    pub(crate) fn is_overdetermined(&self) -> bool {
        self.equations.len() > self.unknowns.len()
    }

    /// The real part of every coefficient of every equation, in the order of its terms.
    pub(crate) fn coefficients<T: Arithmetic>(&self, params: &[T]) -> Option<Vec<Vec<T>>> {
        let parts: Vec<Value> = self.equations.iter().flat_map(|p| &p.terms).map(|(_, c)| c.re).collect();
        let mut values = self.graph.evaluate(params, &parts)?.into_iter();
        Some(self.equations.iter().map(|p| values.by_ref().take(p.terms.len()).collect()).collect())
    }

    fn unknown(&self, index: usize) -> Polynomial<Coefficient> {
        Polynomial {
            terms: vec![(Monomial::variable(self.unknowns.len(), index), Coefficient::real(Value::ONE))],
        }
    }

    /// Divides each equation by the factors of its terms that are unknowns declared `nonzero`.
    pub(crate) fn without_factors(mut self) -> Self {
        let n = self.unknowns.len();
        let declared: Vec<bool> = (0..n).map(|index| self.nonzero.contains(&self.unknown(index))).collect();
        for equation in &mut self.equations {
            let lowest = |i: usize| equation.monomials().map(|m| m.0[i]).min().filter(|_| declared[i]);
            *equation = equation.shifted(&Monomial((0..n).map(|i| -lowest(i).unwrap_or(0)).collect()));
        }
        self
    }

    /// The system without such factors, after every unknown is declared `nonzero` if that is asked for.
    pub(crate) fn reduced(mut self, off_axes: bool) -> Self {
        for index in (0..self.unknowns.len()).filter(|_| off_axes) {
            if !self.nonzero.contains(&self.unknown(index)) {
                self.nonzero.push(self.unknown(index));
            }
        }
        self.without_factors()
    }

    /// Adds a last unknown, and a last equation that makes it equal to `value`.
    fn with_unknown(mut self, value: Polynomial<Coefficient>) -> Self {
        self.unknowns.push(format!("_t{}", self.unknowns.len()));
        self.equations.push(value);
        for polynomial in self.equations.iter_mut().chain(&mut self.nonzero) {
            polynomial.terms.iter_mut().for_each(|(monomial, _)| monomial.0.push(0));
        }
        let n = self.unknowns.len();
        if let Some(definition) = self.equations.last_mut() {
            definition.terms.push((Monomial::variable(n, n - 1), Coefficient::real(-Value::ONE)));
            definition.terms.order_by(|a, b| b.0.cmp(&a.0));
        }
        self
    }

    /// Adds an unknown equal to Σ (`weights[i]` / 1024)·xᵢ.
    pub(crate) fn with_linear_form(mut self, weights: &[i64]) -> Self {
        let mut term = |(index, &weight): (usize, &i64)| {
            let weight = self.graph.constant(num_rational::BigRational::new(weight.into(), 1024.into()));
            (Monomial::variable(self.unknowns.len(), index), Coefficient::real(weight))
        };
        let terms = weights.iter().enumerate().map(&mut term).collect();
        self.with_unknown(Polynomial { terms })
    }

    /// Adds an unknown equal to one of the `nonzero` polynomials, and declares it `nonzero` in that one's place.
    pub(crate) fn with_unknown_for(mut self, nonzero: usize) -> Self {
        let value = self.nonzero.remove(nonzero);
        let mut system = self.with_unknown(value);
        system.nonzero.push(system.unknown(system.unknowns.len() - 1));
        system
    }
}
