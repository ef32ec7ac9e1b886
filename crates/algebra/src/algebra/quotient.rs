//! The quotient algebra of an ideal with finitely many roots, as vectors over its standard monomials.
//!
//! Multiplication by an unknown is a linear map whose eigenvalues are that unknown's values at the roots. Its
//! matrix is built as in Faugère, Gianni, Lazard and Mora, "Efficient computation of zero-dimensional Gröbner
//! bases by change of ordering", J. Symbolic Computation 16, 1993.

use std::collections::{BTreeSet, HashMap};

use super::{Budget, Field, Monomial, Polynomial};
use crate::Result;

/// Where a product of an unknown and a standard monomial is found.
#[derive(Clone, Copy, Debug)]
enum Product {
    Standard(usize),
    Border(usize),
}

#[derive(Clone)]
pub struct Quotient<F: Field> {
    field: F,
    /// The standard monomials in increasing order, so that 1 is first.
    basis: Vec<Monomial>,
    /// By unknown, and then by standard monomial.
    products: Vec<Vec<Product>>,
    /// The normal forms of the other products, without the zeros that end them.
    border: Vec<Vec<F::Element>>,
}

impl<F: Field> Quotient<F> {
    /// From a reduced Gröbner basis, in the order of [`Monomial`], with finitely many roots and at least one.
    pub(super) fn new(
        field: F,
        unknowns: usize,
        groebner: &[Polynomial<F::Element>],
        budget: &mut Budget,
    ) -> Result<Self> {
        let leads: HashMap<&Monomial, _> = groebner.iter().map(|f| (&f.terms[0].0, &f.terms[1..])).collect();
        let variables: Vec<Monomial> = (0..unknowns).map(|i| Monomial::variable(unknowns, i)).collect();
        let mut places: HashMap<Monomial, Product> = HashMap::new();
        let (mut basis, mut outside) = (Vec::new(), Vec::new());
        let mut queue = BTreeSet::from([Monomial::one(unknowns)]);
        while let Some(monomial) = queue.pop_first() {
            budget.spend(100 * unknowns)?;
            let is_standard = |divisor| matches!(places.get(&divisor), Some(Product::Standard(_)));
            let inside = (0..unknowns).all(|i| monomial.0[i] == 0 || is_standard(&monomial / &variables[i]));
            if inside && !leads.contains_key(&monomial) {
                queue.extend(variables.iter().map(|x| x * &monomial));
                places.insert(monomial.clone(), Product::Standard(basis.len()));
                basis.push(monomial);
            } else {
                places.insert(monomial.clone(), Product::Border(outside.len()));
                outside.push((monomial, basis.len()));
            }
        }
        let products = variables.iter().map(|x| basis.iter().map(|b| places[&(x * b)]).collect()).collect();
        let mut quotient = Self { field, basis, products, border: Vec::new() };

        for (monomial, smaller) in outside {
            let mut form = vec![field.zero(); smaller];
            for (term, coefficient) in leads.get(&monomial).copied().unwrap_or_default() {
                if let Some(&Product::Standard(place)) = places.get(term) {
                    form[place] = field.negative(coefficient);
                }
            }
            // Any other border monomial is an unknown times a smaller one. The last unknown leaves the most
            // standard monomials standard.
            let factors = (0..unknowns).rev().map(|i| (i, places.get(&(&monomial / &variables[i]))));
            let mut earlier = factors.filter_map(|(i, place)| match place {
                Some(&Product::Border(k)) => Some((i, k)),
                _ => None,
            });
            if let Some((unknown, k)) = earlier.next() {
                let work = quotient.add_product(&mut form, unknown, &quotient.border[k]);
                budget.spend(work * field.cost() / 2)?;
            }
            quotient.border.push(form);
        }
        Ok(quotient)
    }

    pub fn field(&self) -> F {
        self.field
    }

    /// The number of roots, with multiplicity.
    pub fn len(&self) -> usize {
        self.basis.len()
    }

    /// The standard monomials, in increasing order.
    pub fn basis(&self) -> &[Monomial] {
        &self.basis
    }

    /// The number of unknowns, with those that saturation adds.
    pub fn unknowns(&self) -> usize {
        self.products.len()
    }

    /// The element 1.
    pub fn one(&self) -> Vec<F::Element> {
        let mut one = vec![self.field.zero(); self.len()];
        one[0] = self.field.one();
        one
    }

    /// Adds the product of an unknown and an element to `sum`. Returns the number of multiplications.
    fn add_product(&self, sum: &mut [F::Element], unknown: usize, element: &[F::Element]) -> usize {
        let mut work = element.len();
        for (value, product) in element.iter().zip(&self.products[unknown]) {
            match *product {
                _ if self.field.is_zero(value) => {}
                Product::Standard(place) => sum[place] = self.field.add(&sum[place], value),
                Product::Border(k) => {
                    self.field.add_multiple(sum, value, &self.border[k]);
                    work += self.border[k].len();
                }
            }
        }
        work
    }

    /// The product of an unknown and an element.
    pub fn multiply(&self, unknown: usize, element: &[F::Element]) -> Vec<F::Element> {
        let mut product = vec![self.field.zero(); self.len()];
        self.add_product(&mut product, unknown, element);
        product
    }

    /// The product of a monomial without negative exponents and an element.
    pub fn multiply_by(&self, monomial: &Monomial, element: &[F::Element]) -> Vec<F::Element> {
        let factors = monomial.0.iter().enumerate().flat_map(|(i, &a)| std::iter::repeat_n(i, a as usize));
        factors.fold(element.to_vec(), |product, unknown| self.multiply(unknown, &product))
    }

    /// The matrix of multiplication by Σ `weights[i]`·xᵢ. Row j is the product with standard monomial j.
    pub fn matrix(&self, weights: &[F::Element]) -> Vec<Vec<F::Element>> {
        let mut rows = vec![vec![self.field.zero(); self.len()]; self.len()];
        for (weight, products) in weights.iter().zip(&self.products).filter(|(w, _)| !self.field.is_zero(w)) {
            for (row, product) in rows.iter_mut().zip(products) {
                match *product {
                    Product::Standard(place) => row[place] = self.field.add(&row[place], weight),
                    Product::Border(k) => self.field.add_multiple(row, weight, &self.border[k]),
                }
            }
        }
        rows
    }

    /// The number of non-zero entries in the matrix of each unknown.
    pub(super) fn entries(&self) -> Vec<usize> {
        let count = |form: &Vec<F::Element>| form.iter().filter(|value| !self.field.is_zero(value)).count();
        let border: Vec<usize> = self.border.iter().map(count).collect();
        let of = |product: &Product| if let Product::Border(k) = *product { border[k] } else { 1 };
        self.products.iter().map(|products| products.iter().map(of).sum()).collect()
    }

    /// The linear form f ↦ `form`(xᵢ·f).
    fn pull_back(&self, unknown: usize, form: &[F::Element]) -> Vec<F::Element> {
        let value = |product: &Product| match *product {
            Product::Standard(place) => form[place],
            Product::Border(k) => self.field.dot(&self.border[k], form),
        };
        self.products[unknown].iter().map(value).collect()
    }

    /// The linear form that sums an element over the roots, with multiplicity: the trace of multiplication
    /// by it. That is Σⱼ (coefficient j of bⱼ·f), evaluated by Horner's rule down the staircase.
    pub fn trace(&self) -> Vec<F::Element> {
        let mut parents = vec![(0, 0); self.len()];
        for (unknown, products) in self.products.iter().enumerate() {
            for (parent, product) in products.iter().enumerate() {
                if let Product::Standard(child) = *product {
                    parents[child] = (parent, unknown);
                }
            }
        }
        let mut forms = vec![vec![self.field.zero(); self.len()]; self.len()];
        let one = self.field.one();
        while let Some(mut form) = forms.pop() {
            let child = forms.len();
            form[child] = self.field.add(&form[child], &one);
            if child == 0 {
                return form;
            }
            let (parent, unknown) = parents[child];
            for (sum, term) in forms[parent].iter_mut().zip(self.pull_back(unknown, &form)) {
                *sum = self.field.add(sum, &term);
            }
        }
        Vec::new()
    }
}
