//! Integers from residues: Chinese remaindering, and rational reconstruction by the maximal quotient (Monagan 2004).

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::Result;
use crate::algebra::{Budget, Field, Fp, Modulus};

/// A fraction is believed if it is this many bits shorter than the modulus. A fresh prime catches the few accidents.
const MARGIN: u64 = 22;

/// A list of rational numbers, known modulo a product of primes.
pub struct Residues {
    values: Vec<BigInt>,
    modulus: BigInt,
}

impl Residues {
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Self { values: Vec::new(), modulus: BigInt::one() }
    }

    pub fn bits(&self) -> u64 {
        self.modulus.bits()
    }

    /// Adds the images modulo one more prime. A prime that it has had already changes nothing.
    pub fn add(&mut self, field: Modulus, images: &[Fp], budget: &mut Budget) -> Result<()> {
        budget.spend(images.len() * (200 + self.bits() as usize / 8))?;
        let inverse = field.inverse(&field.reduce(&self.modulus));
        self.values.resize(images.len(), BigInt::zero());
        for (value, image) in self.values.iter_mut().zip(images) {
            *value += &self.modulus
                * field.mul(&field.add(image, &field.negative(&field.reduce(value))), &inverse).0;
        }
        self.modulus *= if inverse.is_zero() { 1 } else { field.0 };
        Ok(())
    }

    /// The short fraction that is `value`, if there is one.
    fn fraction(&self, value: BigInt, budget: &mut Budget) -> Result<Option<(BigInt, BigInt)>> {
        let (mut old, mut new) = ((self.modulus.clone(), BigInt::zero()), (value, BigInt::one()));
        loop {
            if new.0.bits() + new.1.bits() + MARGIN + u64::from(self.bits().ilog2()) <= self.bits() {
                return Ok(Some(new));
            }
            if new.0.is_zero() {
                return Ok(None);
            }
            budget.spend(200 + self.bits() as usize / 16)?;
            let (quotient, remainder) = old.0.div_rem(&new.0);
            let cofactor = old.1 - quotient * &new.1;
            (old, new) = (new, (remainder, cofactor));
        }
    }

    /// The numbers times their common denominator; `None` if more primes are needed.
    pub fn integers(&self, budget: &mut Budget) -> Result<Option<Vec<BigInt>>> {
        let (mut integers, mut common) = (Vec::<BigInt>::new(), BigInt::one());
        for value in &self.values {
            budget.spend(300 + (self.bits() as usize / 32).pow(2))?;
            let Some((above, below)) = self.fraction((value * &common).mod_floor(&self.modulus), budget)?
            else {
                return Ok(None);
            };
            // Euclid's algorithm may find −1 for a denominator.
            let (above, below) = if below < BigInt::zero() { (-above, -below) } else { (above, below) };
            if !below.is_one() {
                integers.iter_mut().for_each(|integer| *integer *= &below);
                common *= below;
            }
            integers.push(above);
        }
        Ok(Some(integers))
    }
}
