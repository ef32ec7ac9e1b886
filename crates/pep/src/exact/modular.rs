//! A matrix polynomial modulo a prime: its normal rank, its Jordan structure, and the polynomial of its eigenvalues.
//!
//! That polynomial is the greatest common divisor of the minors whose size is the normal rank. For random U and V,
//! det(U·P(λ)·V) is a random combination of those minors, so two such determinants have just that divisor in common.

use eliminant_algebra::algebra::{Field, Fp, Modulus, dense};

use crate::interrupt::checkpoint;
use crate::random::Rng;

/// Rows in echelon form on their first `width` entries. Further entries ride along.
struct Echelon {
    field: Modulus,
    width: usize,
    /// Each row, after the place of its leading 1.
    rows: Vec<(usize, Vec<Fp>)>,
}

impl Echelon {
    fn new(field: Modulus, width: usize) -> Self {
        Self { field, width, rows: Vec::new() }
    }

    fn reduce(&self, row: &mut [Fp]) {
        checkpoint();
        for (place, pivot) in &self.rows {
            let factor = self.field.negative(&row[*place]);
            if !factor.is_zero() {
                self.field.add_multiple(&mut row[*place..], &factor, &pivot[*place..]);
            }
        }
    }

    /// Adds a row, or gives back what is left of it if it depends on the others.
    fn insert(&mut self, mut row: Vec<Fp>) -> Option<Vec<Fp>> {
        self.reduce(&mut row);
        let Some(place) = row[..self.width].iter().position(|entry| !entry.is_zero()) else {
            return Some(row);
        };
        self.rows.push((place, times(self.field, &row, self.field.inverse(&row[place]))));
        None
    }
}

fn times(field: Modulus, entries: &[Fp], factor: Fp) -> Vec<Fp> {
    let mut product = vec![Fp::ZERO; entries.len()];
    field.add_multiple(&mut product, &factor, entries);
    product
}

/// The coefficients of P(λ + `shift`).
fn taylor(field: Modulus, mut coefficients: Vec<Vec<Fp>>, shift: Fp) -> Vec<Vec<Fp>> {
    for done in 0..coefficients.len() {
        checkpoint();
        for k in (done + 1..coefficients.len()).rev() {
            let (lower, higher) = coefficients.split_at_mut(k);
            field.add_multiple(&mut lower[k - 1], &shift, &higher[0]);
        }
    }
    coefficients
}

/// The monic polynomial with the same roots, but for those at zero.
fn without_zeros(field: Modulus, polynomial: &[Fp]) -> Vec<Fp> {
    let zeros = polynomial.iter().take_while(|c| c.is_zero()).count();
    times(field, &polynomial[zeros..], field.inverse(&polynomial[polynomial.len() - 1]))
}

/// A matrix polynomial. Each coefficient is a list of rows of this `width`, one after another.
pub(super) struct Image {
    pub field: Modulus,
    pub width: usize,
    pub coefficients: Vec<Vec<Fp>>,
}

impl Image {
    /// Each row of the polynomial as its coefficients, from the constant term up or down.
    fn rows(&self, reversed: bool) -> impl Iterator<Item = Vec<Fp>> {
        let (width, degree) = (self.width, self.coefficients.len() - 1);
        (0..self.coefficients[0].len() / width).map(move |i| {
            let part =
                |k: usize| &self.coefficients[if reversed { degree - k } else { k }][i * width..][..width];
            (0..=degree).map(part).collect::<Vec<_>>().concat()
        })
    }

    /// The rank at a random point.
    pub fn normal_rank(&self, rng: &mut Rng) -> usize {
        let (point, mut echelon) = (self.field.random(rng), Echelon::new(self.field, self.width));
        let mut sum = vec![Fp::ZERO; self.coefficients[0].len()];
        for (k, a) in (0..).zip(&self.coefficients) {
            self.field.add_multiple(&mut sum, &self.field.pow(point, k), a);
        }
        sum.chunks(self.width).for_each(|row| drop(echelon.insert(row.to_vec())));
        echelon.rows.len()
    }

    /// The Weyr characteristic at zero or, if `reversed`, at infinity, by the elimination of [`crate::structure`].
    pub fn weyr(&self, rank: usize, reversed: bool) -> Vec<usize> {
        let (mut echelon, mut counts) = (Echelon::new(self.field, self.width), Vec::new());
        let mut open: Vec<Vec<Fp>> = self.rows(reversed).collect();
        loop {
            open = open.into_iter().filter_map(|row| echelon.insert(row)).collect();
            if echelon.rows.len() >= rank {
                return counts;
            }
            counts.push(rank - echelon.rows.len());
            open.iter_mut().for_each(|row| row.rotate_left(self.width));
        }
    }

    /// The first `rank` rows and columns, after random multiples of the others have been added to them.
    fn projected(&self, rank: usize, rng: &mut Rng) -> Self {
        let (field, width) = (self.field, self.width);
        let [u, v] = [self.coefficients[0].len() / width, width].map(|size| {
            (rank..size).map(|_| (0..rank).map(|_| field.random(rng)).collect()).collect::<Vec<Vec<Fp>>>()
        });
        let project = |a: &Vec<Fp>| {
            let mut square = Vec::new();
            for i in 0..rank {
                checkpoint();
                let mut row = a[i * width..][..width].to_vec();
                for (factors, other) in u.iter().zip(a.chunks(width).skip(rank)) {
                    field.add_multiple(&mut row, &factors[i], other);
                }
                let (kept, others) = row.split_at_mut(rank);
                others.iter().zip(&v).for_each(|(entry, factors)| field.add_multiple(kept, entry, factors));
                square.extend_from_slice(kept);
            }
            square
        };
        Self { field, width: rank, coefficients: self.coefficients.iter().map(project).collect() }
    }

    /// The rows of A₀⁻¹·[A₁ … A_d], if A₀ is invertible.
    fn divided(&self) -> Option<Vec<Vec<Fp>>> {
        let [mut forward, mut backward] = [(); 2].map(|()| Echelon::new(self.field, self.width));
        if self.rows(false).any(|row| forward.insert(row).is_some()) {
            return None;
        }
        forward.rows.into_iter().rev().for_each(|(_, row)| drop(backward.insert(row)));
        let mut rows = vec![Vec::new(); self.width];
        backward.rows.into_iter().for_each(|(place, row)| rows[place] = row[self.width..].to_vec());
        Some(rows)
    }

    /// A multiple of det(μᵈ·P(1/μ)), if A₀ is invertible: the characteristic polynomial of the companion matrix, as the
    /// product of the polynomials that end its Krylov sequences.
    fn reversed_determinant(&self) -> Option<Vec<Fp>> {
        let (field, top) = (self.field, self.divided()?);
        let size = top[0].len();
        let (mut span, mut product) = (Echelon::new(field, size), vec![Fp::ONE]);
        for start in 0..size {
            if span.rows.len() == size {
                break;
            }
            // A vector of the sequence is followed by the polynomial that makes it from the first.
            let mut next: Vec<Fp> = (0..=size).map(|i| Fp(u32::from(i == start || i == size))).collect();
            let earlier = span.rows.len();
            let last = loop {
                if let Some(rest) = span.insert(next) {
                    break rest;
                }
                let (vector, polynomial) = span.rows[span.rows.len() - 1].1.split_at(size);
                let head: Vec<Fp> = top.iter().map(|row| field.negative(&field.dot(row, vector))).collect();
                next = [&head, &vector[..size - self.width], &[Fp::ZERO], polynomial].concat();
            };
            product = dense::product(field, &product, &last[size..]);
            span.rows[earlier..].iter_mut().for_each(|row| row.1.truncate(size));
        }
        Some(product)
    }

    /// The monic polynomial whose roots are the finite eigenvalues other than zero. `None` for an unlucky draw.
    pub fn eigenvalue_polynomial(self, rank: usize, rng: &mut Rng) -> Option<Vec<Fp>> {
        let (field, shift) = (self.field, self.field.random(rng));
        let shifted = Self { coefficients: taylor(field, self.coefficients, shift), ..self };
        let mut common = shifted.projected(rank, rng).reversed_determinant()?;
        if shifted.coefficients[0].len() > rank * rank {
            common = dense::gcd(field, common, shifted.projected(rank, rng).reversed_determinant()?);
        }
        let reversed = without_zeros(field, &common).into_iter().rev().map(|c| vec![c]).collect();
        Some(without_zeros(field, &taylor(field, reversed, field.negative(&shift)).concat()))
    }
}

/// Monic polynomials with the roots of multiplicity 1, 2, …, each once, by Musser's algorithm.
pub(super) fn square_free_factors(field: Modulus, polynomial: Vec<Fp>) -> Vec<Vec<Fp>> {
    let derivative = (1..).zip(&polynomial[1..]).map(|(k, c)| field.mul(&Fp(k), c)).collect();
    let mut repeated = dense::gcd(field, polynomial.clone(), derivative);
    let (mut distinct, mut factors) = (dense::divide(field, polynomial, &repeated).0, Vec::new());
    while distinct.len() > 1 {
        let higher = dense::gcd(field, repeated.clone(), distinct.clone());
        factors.push(without_zeros(field, &dense::divide(field, distinct, &higher).0));
        (repeated, distinct) = (dense::divide(field, repeated, &higher).0, higher);
    }
    factors
}
