//! A straight-line program as sums of products, which a table runs with few branches and few stores. Every result
//! is rounded exactly as the program rounds it.

use std::collections::HashMap;

use super::program::{Operation, Program};
use crate::kernel::program::{Table, Then};
use crate::sort::Sort;

/// Sums are reordered within stretches of this many, whose results fit in the first cache.
const WINDOW: usize = 1500;

/// What a [`Table`] borrows.
#[derive(Clone, Debug, Default)]
pub(super) struct Sums {
    constants: Vec<f64>,
    sums: Vec<(u32, Then)>,
    factors: Vec<[u32; 2]>,
    outputs: Vec<u32>,
}

/// Products to be added in this order.
type Products = Vec<[u32; 2]>;

struct Writer {
    /// The register that holds 1. The next holds −1, and then come the sums.
    one: u32,
    sums: Vec<(Products, Then)>,
    negatives: HashMap<u32, u32>,
}

impl Writer {
    /// The register that holds the result.
    fn store(&mut self, products: Products, then: Then) -> u32 {
        match products[..] {
            [[register, factor]] if factor == self.one && then == Then::Keep => register,
            _ => {
                self.sums.push((products, then));
                self.one + 1 + self.sums.len() as u32
            }
        }
    }

    /// The same value as one product.
    fn single(&mut self, products: Products) -> [u32; 2] {
        if let [only] = products[..] { only } else { [self.store(products, Then::Keep), self.one] }
    }

    fn negated(&mut self, [a, b]: [u32; 2]) -> [u32; 2] {
        if b == self.one {
            return [a, self.one + 1];
        }
        let (a, b) = if self.negatives.contains_key(&a) { (b, a) } else { (a, b) };
        if !self.negatives.contains_key(&b) {
            let negative = self.store(vec![[b, self.one + 1]], Then::Keep);
            self.negatives.insert(b, negative);
        }
        [a, self.negatives[&b]]
    }

    fn write(&mut self, operation: Operation, mut operand: impl FnMut(u32) -> Products) -> Products {
        match operation {
            Operation::Add(a, b) => {
                let (a, b) = (operand(a), operand(b));
                let (mut long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
                long.push(self.single(short));
                long
            }
            Operation::Sub(a, b) => {
                let (mut sum, last) = (operand(a), self.single(operand(b)));
                sum.push(self.negated(last));
                sum
            }
            Operation::Mul(a, b) => vec![[a, b].map(|factor| self.store(operand(factor), Then::Keep))],
            Operation::Neg(a) => vec![[self.store(operand(a), Then::Keep), self.one + 1]],
            Operation::Reciprocal(a) => vec![[self.store(operand(a), Then::Invert), self.one]],
            Operation::Sqrt(a) => vec![[self.store(operand(a), Then::Sqrt), self.one]],
        }
    }
}

impl Sums {
    /// The program with `inputs` parameters, for the registers in `outputs`.
    pub fn new(program: &Program, inputs: usize, outputs: &[u32]) -> Self {
        let one = (inputs + program.constants.len()) as u32;
        let uses = program.uses(inputs, outputs);
        let mut writer = Writer { one, sums: Vec::new(), negatives: HashMap::new() };
        let mut values: Vec<Products> = (0..one).map(|leaf| vec![[leaf, one]]).collect();
        let read = |values: &mut [Products], register: u32| match uses[register as usize] {
            1 => std::mem::take(&mut values[register as usize]),
            _ => values[register as usize].clone(),
        };
        for &operation in &program.operations {
            let value = writer.write(operation, |register| read(&mut values, register));
            let shared = uses[values.len()] > 1;
            values.push(if shared { vec![[writer.store(value, Then::Keep), one]] } else { value });
        }
        let outputs: Vec<u32> =
            outputs.iter().map(|&register| writer.store(read(&mut values, register), Then::Keep)).collect();

        // Independent sums of one length go together: they overlap, and the processor foresees where each ends.
        let first = one as usize + 2;
        let mut levels = vec![0; first];
        for (products, _) in &writer.sums {
            levels.push(1 + products.iter().flatten().map(|&r| levels[r as usize]).max().unwrap_or(0));
        }
        let mut order: Vec<usize> = (0..writer.sums.len()).collect();
        order.order_by_key(|&at| (at / WINDOW, levels[first + at], writer.sums[at].0.len()));
        let mut moved: Vec<u32> = (0..levels.len() as u32).collect();
        order.iter().zip(first as u32..).for_each(|(&at, place)| moved[first + at] = place);
        let (sums, new) =
            (order.iter().map(|&at| &writer.sums[at]), |register: u32| moved[register as usize]);
        Self {
            constants: [&program.constants[..], &[1.0, -1.0]].concat(),
            sums: sums.clone().map(|(products, then)| (products.len() as u32, *then)).collect(),
            factors: sums.flat_map(|(products, _)| products).map(|pair| pair.map(new)).collect(),
            outputs: outputs.into_iter().map(new).collect(),
        }
    }

    pub fn table(&self) -> Table<'_> {
        Table { constants: &self.constants, sums: &self.sums, factors: &self.factors, outputs: &self.outputs }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn random_programs_keep_every_bit() {
        for seed in 0..300 {
            let mut rng = crate::random::seeded(seed);
            let params: Vec<f64> = (0..4).map(|_| rng.random_range(-2.0..2.0)).collect();
            let mut program = Program { constants: vec![0.3, 1.0], operations: Vec::new() };
            let mut r = [&params[..], &program.constants].concat();
            for _ in 0..if seed == 0 { 10 * WINDOW } else { 60 } {
                let reach = if rng.random_bool(0.5) { 3 } else { r.len() };
                let [a, b] = [0, 1].map(|_| rng.random_range(r.len() - reach..r.len()));
                let (x, y, a, b) = (r[a], r[b], a as u32, b as u32);
                let (operation, value) = match rng.random_range(0..12) {
                    0..3 => (Operation::Add(a, b), x + y),
                    3..6 => (Operation::Sub(a, b), x - y),
                    6 if x != 0.0 => (Operation::Reciprocal(a), 1.0 / x),
                    7 if x > 0.0 => (Operation::Sqrt(a), x.sqrt()),
                    8.. if (x * y).abs() < 1e6 => (Operation::Mul(a, b), x * y),
                    _ => (Operation::Neg(a), -x),
                };
                program.operations.push(operation);
                r.push(value);
            }
            let outputs: Vec<u32> = (0..r.len() / 4).map(|_| rng.random_range(0..r.len() as u32)).collect();
            let (sums, mut found) = (Sums::new(&program, 4, &outputs), vec![0.0; outputs.len()]);
            sums.table().run(&params, &mut vec![0.0; sums.table().registers(4)], &mut found);
            for (found, &output) in found.iter().zip(&outputs) {
                assert_eq!(found.to_bits(), r[output as usize].to_bits(), "seed {seed}");
            }
        }
    }
}
