//! Straight-line programs as tables, for coefficients too many to be worth compiling.

/// An operation on earlier registers. The registers hold the parameters, then the constants, then the result
/// of each operation in turn.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Add(u32, u32),
    Sub(u32, u32),
    Mul(u32, u32),
    Neg(u32),
    Reciprocal(u32),
    Sqrt(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub constants: &'a [f64],
    pub operations: &'a [Operation],
    /// The register of each coefficient.
    pub outputs: &'a [u32],
}

impl Table<'_> {
    pub const fn registers(&self, params: usize) -> usize {
        params + self.constants.len() + self.operations.len()
    }

    pub fn run(&self, params: &[f64], registers: &mut [f64], coefficients: &mut [f64]) {
        let first = params.len() + self.constants.len();
        registers[..params.len()].copy_from_slice(params);
        registers[params.len()..first].copy_from_slice(self.constants);
        for (index, operation) in self.operations.iter().enumerate() {
            registers[first + index] = match *operation {
                Operation::Add(a, b) => registers[a as usize] + registers[b as usize],
                Operation::Sub(a, b) => registers[a as usize] - registers[b as usize],
                Operation::Mul(a, b) => registers[a as usize] * registers[b as usize],
                Operation::Neg(a) => -registers[a as usize],
                Operation::Reciprocal(a) => 1.0 / registers[a as usize],
                Operation::Sqrt(a) => registers[a as usize].sqrt(),
            };
        }
        for (coefficient, &output) in coefficients.iter_mut().zip(self.outputs) {
            *coefficient = registers[output as usize];
        }
    }
}
