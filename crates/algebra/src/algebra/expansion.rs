//! Between nodes of a graph and polynomials in some of its inputs, whose coefficients are nodes again.

use std::collections::BTreeMap;

use super::graph::{Graph, Node, Value};
use super::{Monomial, Polynomial};

/// The most products of terms in one expansion.
const MOST_PRODUCTS: usize = 2_000_000;

type Terms = BTreeMap<Monomial, Value>;

fn listed(terms: Terms) -> Polynomial<Value> {
    Polynomial { terms: terms.into_iter().rev().filter(|term| !term.1.is_zero()).collect() }
}

impl Graph {
    /// The polynomial with these terms, of which those with the same monomial are added.
    pub fn collect(&mut self, terms: impl IntoIterator<Item = (Monomial, Value)>) -> Polynomial<Value> {
        let mut sums = Terms::new();
        for (monomial, value) in terms {
            let sum = sums.entry(monomial).or_insert(Value::ZERO);
            *sum = self.add(*sum, value);
        }
        listed(sums)
    }

    /// `a` + `factor`·`by`·`b`.
    pub fn plus_multiple(
        &mut self,
        a: &Polynomial<Value>,
        (factor, by): (Value, &Monomial),
        b: &Polynomial<Value>,
    ) -> Polynomial<Value> {
        let multiple: Vec<_> = b.terms.iter().map(|(m, c)| (m * by, self.mul(factor, *c))).collect();
        self.collect(a.terms.iter().cloned().chain(multiple))
    }

    /// `outputs` as polynomials in the `inputs`. `None` if one is no such polynomial, or if that is too much work.
    pub fn expand(&mut self, outputs: &[Value], inputs: &[usize]) -> Option<Vec<Polynomial<Value>>> {
        let (n, needed) = (inputs.len(), self.needed(outputs));
        let varies = self.dependent(|input| inputs.contains(&input));
        let mut done: Vec<Vec<(Monomial, Value)>> = vec![Vec::new(); needed.len()];
        let read = |done: &[Vec<(Monomial, Value)>], at: Value| match varies[at.node as usize] {
            true => {
                done[at.node as usize].iter().map(|(m, c)| (m.clone(), c.negated_if(at.negated))).collect()
            }
            false if at.is_zero() => Vec::new(),
            false => vec![(Monomial::one(n), at)],
        };
        let mut products = 0;
        for index in (0..needed.len()).filter(|&index| needed[index] && varies[index]) {
            let terms: Vec<(Monomial, Value)> = match self.nodes()[index] {
                Node::Input(input) => {
                    vec![(
                        Monomial::variable(n, inputs.iter().position(|&other| other == input)?),
                        Value::ONE,
                    )]
                }
                Node::Add(a, b) => [read(&done, a), read(&done, b)].concat(),
                Node::Mul(a, b) => {
                    let (a, b) = (read(&done, a), read(&done, b));
                    (a.len() * b.len() <= MOST_PRODUCTS).then_some(())?;
                    let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
                    pairs.map(|(a, b)| (&a.0 * &b.0, self.mul(a.1, b.1))).collect()
                }
                _ => return None,
            };
            products += terms.len();
            (products <= MOST_PRODUCTS).then_some(())?;
            done[index] = self.collect(terms).terms;
        }
        Some(outputs.iter().map(|&output| Polynomial { terms: read(&done, output) }).collect())
    }

    /// The node of a polynomial at this point, by Horner's rule in one coordinate after another. No exponent may be
    /// negative.
    pub fn horner(&mut self, polynomial: &Polynomial<Value>, point: &[Value]) -> Value {
        let terms: Vec<(&[i32], Value)> = polynomial.terms.iter().map(|(m, c)| (&m.0[..], *c)).collect();
        self.nested(&terms, point)
    }

    fn nested(&mut self, terms: &[(&[i32], Value)], point: &[Value]) -> Value {
        let (Some((&x, later)), Some(_)) = (point.split_first(), terms.first()) else {
            return terms.first().map_or(Value::ZERO, |term| term.1);
        };
        (0..=terms.iter().map(|term| term.0[0]).max().unwrap_or(0)).rev().fold(Value::ZERO, |sum, power| {
            let own: Vec<_> =
                terms.iter().filter(|term| term.0[0] == power).map(|(m, c)| (&m[1..], *c)).collect();
            let coefficient = self.nested(&own, later);
            self.mul_add(sum, x, coefficient)
        })
    }

    /// The quotient and the remainder of a division by the leading term of `divisor`.
    pub fn divide(
        &mut self,
        a: &Polynomial<Value>,
        divisor: &Polynomial<Value>,
    ) -> Option<[Polynomial<Value>; 2]> {
        let ((lead, pivot), tail) = divisor.terms.split_first()?;
        let inverse = self.reciprocal(*pivot)?;
        let mut left: Terms = a.terms.iter().cloned().collect();
        let (mut quotient, mut remainder) = (Terms::new(), Terms::new());
        while let Some((monomial, value)) = left.pop_last() {
            if value.is_zero() || !lead.divides(&monomial) {
                remainder.insert(monomial, value);
                continue;
            }
            let (by, factor) = (&monomial / lead, self.mul(value, inverse));
            for (other, c) in tail {
                let sum = left.entry(other * &by).or_insert(Value::ZERO);
                *sum = self.mul_add(-factor, *c, *sum);
            }
            quotient.insert(by, factor);
        }
        Some([listed(quotient), listed(remainder)])
    }
}
