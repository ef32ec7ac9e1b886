//! Polynomials in one unknown over a prime field, as lists of coefficients with the constant first.
//!
//! No list ends in a zero, so the zero polynomial is empty.

use super::{Field, Fp, Modulus};

pub fn trimmed(mut a: Vec<Fp>) -> Vec<Fp> {
    a.truncate(a.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1));
    a
}

/// a + `factor`·b.
pub fn plus_multiple(field: Modulus, mut a: Vec<Fp>, factor: Fp, b: &[Fp]) -> Vec<Fp> {
    a.resize(a.len().max(b.len()), Fp::ZERO);
    field.add_multiple(&mut a, &factor, b);
    trimmed(a)
}

pub fn product(field: Modulus, a: &[Fp], b: &[Fp]) -> Vec<Fp> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let mut product = vec![Fp::ZERO; a.len() + b.len()];
    short.iter().enumerate().for_each(|(k, factor)| field.add_multiple(&mut product[k..], factor, long));
    trimmed(product)
}

/// The quotient and the remainder by a divisor that is not zero.
pub fn divide(field: Modulus, mut a: Vec<Fp>, divisor: &[Fp]) -> (Vec<Fp>, Vec<Fp>) {
    let inverse = field.inverse(&divisor[divisor.len() - 1]);
    let mut quotient = vec![Fp::ZERO; (a.len() + 1).saturating_sub(divisor.len())];
    for (start, factor) in quotient.iter_mut().enumerate().rev() {
        *factor = field.mul(&a[start + divisor.len() - 1], &inverse);
        field.add_multiple(&mut a[start..], &field.negative(factor), divisor);
    }
    (quotient, trimmed(a))
}

/// A greatest common divisor, which need not be monic.
pub fn gcd(field: Modulus, mut a: Vec<Fp>, mut b: Vec<Fp>) -> Vec<Fp> {
    while !b.is_empty() {
        let remainder = divide(field, a, &b).1;
        (a, b) = (b, remainder);
    }
    a
}

pub fn value(field: Modulus, a: &[Fp], x: Fp) -> Fp {
    a.iter().rfold(Fp::ZERO, |sum, c| field.add(&field.mul(&sum, &x), c))
}

/// The monic polynomial with these roots.
pub fn with_roots(field: Modulus, roots: &[Fp]) -> Vec<Fp> {
    roots.iter().fold(vec![Fp::ONE], |a, root| product(field, &[field.negative(root), Fp::ONE], &a))
}

/// Newton's interpolation, one point at a time.
pub struct Interpolation {
    field: Modulus,
    /// It vanishes at every point so far.
    pub nodal: Vec<Fp>,
    /// One for each of the values at a point.
    pub polynomials: Vec<Vec<Fp>>,
}

impl Interpolation {
    pub fn new(field: Modulus) -> Self {
        Self { field, nodal: vec![Fp::ONE], polynomials: Vec::new() }
    }

    /// Adds a point. Returns whether the polynomials had these values there already.
    pub fn add(&mut self, x: Fp, values: &[Fp]) -> bool {
        let (field, mut known) = (self.field, true);
        let weight = field.inverse(&value(field, &self.nodal, x));
        self.polynomials.resize(values.len(), Vec::new());
        for (polynomial, wanted) in self.polynomials.iter_mut().zip(values) {
            let error = field.add(wanted, &field.negative(&value(field, polynomial, x)));
            *polynomial =
                plus_multiple(field, std::mem::take(polynomial), field.mul(&error, &weight), &self.nodal);
            known &= error.is_zero();
        }
        self.nodal = product(field, &[field.negative(&x), Fp::ONE], &self.nodal);
        known
    }
}

/// The denominator of the fraction of least degree that equals `a` modulo `modulus`, with the sum of the degrees of its
/// two parts. That is the convergent before the largest quotient of Euclid's algorithm (Khodadad and Monagan 2006).
pub fn denominator(field: Modulus, a: &[Fp], modulus: &[Fp]) -> (Vec<Fp>, usize) {
    let (mut old, mut new) = ((modulus.to_vec(), Vec::new()), (a.to_vec(), vec![Fp::ONE]));
    let mut best = (vec![Fp::ONE], a.len().saturating_sub(1));
    while !new.0.is_empty() {
        if new.0.len() + new.1.len() - 2 < best.1 {
            best = (new.1.clone(), new.0.len() + new.1.len() - 2);
        }
        let (quotient, remainder) = divide(field, old.0, &new.0);
        let cofactor = plus_multiple(field, old.1, field.integer(-1), &product(field, &quotient, &new.1));
        (old, new) = (new, (remainder, cofactor));
    }
    best
}
