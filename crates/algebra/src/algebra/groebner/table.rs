//! Monomials interned in a hash table, so that a polynomial's support is a list of small integers.

use std::cmp::Ordering;

use rand::RngExt;

use crate::algebra::Monomial;
use crate::random::seeded;

/// A monomial's place in its [`Table`].
pub(super) type Id = u32;

const EMPTY: Id = Id::MAX;

pub(super) struct Table {
    unknowns: usize,
    exponents: Vec<u32>,
    degrees: Vec<u32>,
    /// Linear in the exponents, so that the hash of a product is a sum.
    hashes: Vec<u64>,
    /// One bit for each of a few thresholds on each exponent: a divisor's bits are among its multiple's.
    masks: Vec<u64>,
    keys: Vec<u64>,
    slots: Vec<Id>,
    scratch: Vec<u32>,
}

impl Table {
    pub fn new(unknowns: usize) -> Self {
        let mut rng = seeded(0);
        Self {
            unknowns,
            exponents: Vec::new(),
            degrees: Vec::new(),
            hashes: Vec::new(),
            masks: Vec::new(),
            keys: (0..unknowns).map(|_| rng.random()).collect(),
            slots: vec![EMPTY; 256],
            scratch: vec![0; unknowns],
        }
    }

    pub fn len(&self) -> usize {
        self.degrees.len()
    }

    pub fn unknowns(&self) -> usize {
        self.unknowns
    }

    pub fn exponents(&self, id: Id) -> &[u32] {
        &self.exponents[id as usize * self.unknowns..][..self.unknowns]
    }

    pub fn degree(&self, id: Id) -> u32 {
        self.degrees[id as usize]
    }

    pub fn monomial(&self, id: Id) -> Monomial {
        Monomial(self.exponents(id).iter().map(|&a| a as i32).collect())
    }

    /// The graded reverse lexicographic order.
    pub fn compare(&self, a: Id, b: Id) -> Ordering {
        let reversed = |id| self.exponents(id).iter().rev();
        self.degree(a).cmp(&self.degree(b)).then_with(|| reversed(b).cmp(reversed(a)))
    }

    pub fn divides(&self, a: Id, b: Id) -> bool {
        self.masks[a as usize] & !self.masks[b as usize] == 0
            && self.exponents(a).iter().zip(self.exponents(b)).all(|(a, b)| a <= b)
    }

    pub fn insert(&mut self, monomial: &Monomial) -> Id {
        self.scratch.iter_mut().zip(&monomial.0).for_each(|(to, &a)| *to = a as u32);
        self.intern_scratch()
    }

    pub fn lcm(&mut self, a: Id, b: Id) -> Id {
        self.combine(a, b, u32::max)
    }

    pub fn quotient(&mut self, a: Id, b: Id) -> Id {
        self.combine(a, b, |a, b| a - b)
    }

    pub fn product(&mut self, a: Id, b: Id) -> Id {
        let hash = self.hashes[a as usize].wrapping_add(self.hashes[b as usize]);
        let id = self.slots[self.slot(hash)];
        let factors = self.exponents(a).iter().zip(self.exponents(b));
        if id != EMPTY && factors.zip(self.exponents(id)).all(|((a, b), c)| a + b == *c) {
            return id;
        }
        self.combine(a, b, |a, b| a + b)
    }

    fn combine(&mut self, a: Id, b: Id, operation: impl Fn(u32, u32) -> u32) -> Id {
        let (a, b) = (a as usize * self.unknowns, b as usize * self.unknowns);
        for i in 0..self.unknowns {
            self.scratch[i] = operation(self.exponents[a + i], self.exponents[b + i]);
        }
        self.intern_scratch()
    }

    fn slot(&self, hash: u64) -> usize {
        (hash >> 32) as usize & (self.slots.len() - 1)
    }

    fn intern_scratch(&mut self) -> Id {
        let terms = self.scratch.iter().zip(&self.keys);
        let hash = terms.fold(0_u64, |sum, (&a, key)| sum.wrapping_add(key.wrapping_mul(a.into())));
        let mut slot = self.slot(hash);
        while self.slots[slot] != EMPTY {
            let id = self.slots[slot];
            if self.hashes[id as usize] == hash && self.exponents(id) == self.scratch {
                return id;
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        let id = self.len() as Id;
        self.slots[slot] = id;
        self.exponents.extend(&self.scratch);
        self.degrees.push(self.scratch.iter().sum());
        self.hashes.push(hash);
        let bits = (64 / self.unknowns.max(1)).clamp(1, 32);
        let thresholds = |(i, &a): (usize, &u32)| ((1_u64 << bits.min(a as usize)) - 1) << (i * bits % 64);
        self.masks.push(self.scratch.iter().enumerate().map(thresholds).fold(0, |mask, part| mask | part));
        if 4 * self.len() > self.slots.len() {
            self.grow();
        }
        id
    }

    fn grow(&mut self) {
        self.slots = vec![EMPTY; 2 * self.slots.len()];
        for id in 0..self.len() {
            let mut slot = self.slot(self.hashes[id]);
            while self.slots[slot] != EMPTY {
                slot = (slot + 1) & (self.slots.len() - 1);
            }
            self.slots[slot] = id as Id;
        }
    }
}
