//! Straight-line programs as tables of sums of products, for coefficients too many to be worth compiling.

/// What is done to a sum before it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Then {
    Keep,
    Invert,
    Sqrt,
}

/// The registers hold the parameters, then the constants, then the result of each sum in turn.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub constants: &'a [f64],
    /// Each adds up so many of the next products.
    pub sums: &'a [(u32, Then)],
    /// The registers of each product's factors.
    pub factors: &'a [[u32; 2]],
    /// The register of each coefficient.
    pub outputs: &'a [u32],
}

impl Table<'_> {
    pub const fn registers(&self, params: usize) -> usize {
        params + self.constants.len() + self.sums.len()
    }

    pub fn run(&self, params: &[f64], registers: &mut [f64], coefficients: &mut [f64]) {
        let (first, mut factors) = (params.len() + self.constants.len(), self.factors);
        registers[..params.len()].copy_from_slice(params);
        registers[params.len()..first].copy_from_slice(self.constants);
        for (index, &(length, then)) in self.sums.iter().enumerate() {
            let (own, later) = factors.split_at(length as usize);
            let sum =
                own.iter().fold(-0.0, |sum, &[a, b]| sum + registers[a as usize] * registers[b as usize]);
            registers[first + index] = if then == Then::Keep { sum } else { finish(sum, then) };
            factors = later;
        }
        for (coefficient, &output) in coefficients.iter_mut().zip(self.outputs) {
            *coefficient = registers[output as usize];
        }
    }
}

/// Out of line, so that the common sums pay for no division.
#[cold]
#[inline(never)]
fn finish(sum: f64, then: Then) -> f64 {
    if then == Then::Invert { 1.0 / sum } else { sum.sqrt() }
}
