//! A problem's arithmetic as one graph over its parameters and unknowns: the coefficients, the equations as they
//! were written, the conditions and the outputs.
//!
//! The residual of an equation is its value over a running bound on what rounding the unknowns and its terms can
//! change it by (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3). For a sum of monomials that
//! is Σ|c|·Π max(|xᵢ|, s)^aᵢ. For (x − a)² it is far less than that of the expanded form when x and a are large.

use std::collections::HashMap;

use eliminant_ir::Real;

use super::number::Complex;
use super::tolerance::CANCELLED;
use crate::plan::{Operation, Program, Terms};

/// An equation is evaluated in its expanded form if the written one takes this many times as many operations.
const LONGEST_WRITTEN: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Gate {
    Parameter(usize),
    Unknown(usize),
    Constant(u64),
    Apply(Operation),
}

/// Gates by their number, each after its operands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Circuit {
    gates: Vec<Gate>,
    numbers: HashMap<Gate, u32>,
    /// Whether each gate depends on an unknown.
    varies: Vec<bool>,
    pub coefficients: Vec<u32>,
    pub equations: Vec<u32>,
    pub nonzero: Vec<u32>,
    pub conditions: Vec<u32>,
    pub outputs: Vec<u32>,
    /// The conditions on the parameters alone, which are not among the others.
    pub preconditions: Vec<u32>,
    /// The functions of the parameters that a root needs.
    pub shared: Vec<u32>,
}

/// What a problem file states, as registers of a program whose inputs are the parameters and then the unknowns.
pub(crate) struct Statements {
    pub program: Program,
    pub equations: Vec<Option<u32>>,
    pub conditions: Vec<u32>,
    pub outputs: Vec<u32>,
}

impl Circuit {
    fn gate(&mut self, gate: Gate) -> u32 {
        *self.numbers.entry(gate).or_insert_with(|| {
            self.varies.push(match gate {
                Gate::Apply(operation) => operation.operands().any(|operand| self.varies[operand as usize]),
                _ => matches!(gate, Gate::Unknown(_)),
            });
            self.gates.push(gate);
            self.gates.len() as u32 - 1
        })
    }

    /// The gate of each register.
    fn import(&mut self, program: &Program, params: usize, unknowns: usize) -> Vec<u32> {
        let inputs = (0..params).map(Gate::Parameter).chain((0..unknowns).map(Gate::Unknown));
        let leaves = inputs.chain(program.constants.iter().map(|value| Gate::Constant(value.to_bits())));
        let mut gates: Vec<u32> = leaves.map(|leaf| self.gate(leaf)).collect();
        for operation in &program.operations {
            gates.push(self.gate(Gate::Apply(operation.renamed(|register| gates[register as usize]))));
        }
        gates
    }

    fn power(&mut self, base: u32, exponent: i32) -> u32 {
        if exponent == 1 {
            return base;
        }
        let factors = [self.power(base, exponent / 2), self.power(base, exponent - exponent / 2)];
        self.gate(Gate::Apply(Operation::Mul(factors[0], factors[1])))
    }

    fn expanded(&mut self, terms: &Terms, registers: &[u32], unknowns: usize) -> u32 {
        let mut sum = None;
        for (monomial, register) in terms.iter().rev() {
            let mut product = None;
            for (unknown, &exponent) in monomial.0[..unknowns].iter().enumerate().filter(|(_, a)| **a > 0) {
                let unknown = self.gate(Gate::Unknown(unknown));
                let factor = self.power(unknown, exponent);
                product = Some(self.joined(Operation::Mul, product, factor));
            }
            let term = self.joined(Operation::Mul, product, registers[*register as usize]);
            sum = Some(self.joined(Operation::Add, sum, term));
        }
        sum.unwrap_or_else(|| self.gate(Gate::Constant(0)))
    }

    fn joined(&mut self, operation: fn(u32, u32) -> Operation, earlier: Option<u32>, next: u32) -> u32 {
        earlier.map_or(next, |earlier| self.gate(Gate::Apply(operation(earlier, next))))
    }

    /// `polynomials` are the equations, the `nonzero` ones, and those that only the matrix uses.
    pub fn new(
        sizes: [usize; 2],
        program: &Program,
        polynomials: [&[Terms]; 3],
        written: Option<&Statements>,
    ) -> Self {
        let (mut this, [params, unknowns]) = (Self::default(), sizes);
        let registers = this.import(program, params, 0);
        this.coefficients =
            polynomials.iter().copied().flatten().flatten().map(|t| registers[t.1 as usize]).collect();
        this.equations =
            polynomials[0].iter().map(|terms| this.expanded(terms, &registers, unknowns)).collect();
        this.nonzero =
            polynomials[1].iter().map(|terms| this.expanded(terms, &registers, unknowns)).collect();
        this.outputs = this.unknowns(unknowns);
        if let Some(written) = written {
            let registers = this.import(&written.program, params, unknowns);
            let gates = |list: &[u32]| list.iter().map(|&register| registers[register as usize]).collect();
            let conditions: Vec<u32> = gates(&written.conditions);
            (this.conditions, this.preconditions) =
                conditions.into_iter().partition(|&gate| this.varies[gate as usize]);
            this.outputs = gates(&written.outputs);
            let pairs = written.equations.iter().zip(&this.equations);
            let own: Vec<u32> =
                pairs.map(|(own, &expanded)| own.map_or(expanded, |r| registers[r as usize])).collect();
            if this.length(&own) <= LONGEST_WRITTEN * this.length(&this.equations) {
                this.equations = own;
            }
        }
        this.find_shared();
        this
    }

    /// The same with the unknowns before its outputs, unless they are its outputs.
    pub fn with_unknowns_first(mut self, count: usize) -> Self {
        if !self.outputs_unknowns(count) {
            self.outputs = [self.unknowns(count), self.outputs].concat();
        }
        self
    }

    fn unknowns(&mut self, count: usize) -> Vec<u32> {
        (0..count).map(|unknown| self.gate(Gate::Unknown(unknown))).collect()
    }

    fn find_shared(&mut self) {
        let targets = [&self.equations[..], &self.nonzero, &self.conditions, &self.outputs].concat();
        let is_shared = |&gate: &u32| {
            !self.varies[gate as usize] && !matches!(self.gates[gate as usize], Gate::Constant(_))
        };
        self.shared = self.needed(&targets, true).into_iter().filter(is_shared).collect();
    }

    /// The gates that `targets` depend on, in order. With `at_root`, those of the parameters alone count as given.
    fn needed(&self, targets: &[u32], at_root: bool) -> Vec<u32> {
        let (mut seen, mut pending, mut found) =
            (vec![false; self.gates.len()], targets.to_vec(), Vec::new());
        while let Some(gate) = pending.pop() {
            if !std::mem::replace(&mut seen[gate as usize], true) {
                found.push(gate);
                match self.gates[gate as usize] {
                    Gate::Apply(operation) if !at_root || self.varies[gate as usize] => {
                        pending.extend(operation.operands())
                    }
                    _ => {}
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// The operations that `targets` take at each root.
    pub fn length(&self, targets: &[u32]) -> usize {
        self.needed(targets, true).into_iter().filter(|&gate| self.varies[gate as usize]).count()
    }

    /// Whether the outputs are the unknowns themselves.
    pub fn outputs_unknowns(&self, unknowns: usize) -> bool {
        self.outputs.iter().map(|&gate| self.gates[gate as usize]).eq((0..unknowns).map(Gate::Unknown))
    }

    /// The coefficients, the shared values and the preconditions, as functions of the parameters.
    pub fn prepare(&self, parameter: &dyn Fn(usize) -> Real) -> Vec<Real> {
        let targets = [&self.coefficients[..], &self.shared, &self.preconditions].concat();
        let (order, mut values) = (self.needed(&targets, false), vec![Complex::from(0.0); self.gates.len()]);
        let is_loose = self.loose_products(&order, &targets);
        for gate in order {
            values[gate as usize] = match self.gates[gate as usize] {
                Gate::Parameter(index) | Gate::Unknown(index) => parameter(index).into(),
                Gate::Constant(bits) => f64::from_bits(bits).into(),
                Gate::Apply(Operation::Add(a, b)) if is_loose[b as usize] => {
                    self.chain(values[a as usize].re, (b, false), &values).into()
                }
                Gate::Apply(Operation::Sub(a, b)) if is_loose[b as usize] => {
                    self.chain(values[a as usize].re, (b, true), &values).into()
                }
                Gate::Apply(operation) => apply(operation, &values),
            };
        }
        targets.iter().map(|&gate| values[gate as usize].re).collect()
    }

    /// For each gate, whether it is a sum of products that are used nowhere else. Adding those one by one to another
    /// sum rounds no worse, and lets every product be fused.
    fn loose_products(&self, order: &[u32], targets: &[u32]) -> Vec<bool> {
        let (mut uses, mut is_loose) = (vec![0_u32; self.gates.len()], vec![false; self.gates.len()]);
        targets.iter().for_each(|&gate| uses[gate as usize] += 1);
        for &gate in order {
            if let Gate::Apply(operation) = self.gates[gate as usize] {
                operation.operands().for_each(|operand| uses[operand as usize] += 1);
            }
        }
        for &gate in order.iter().filter(|&&gate| uses[gate as usize] == 1) {
            is_loose[gate as usize] = match self.gates[gate as usize] {
                Gate::Apply(Operation::Add(a, b) | Operation::Sub(a, b)) => {
                    is_loose[a as usize] && is_loose[b as usize]
                }
                other => matches!(other, Gate::Apply(Operation::Mul(..))),
            };
        }
        is_loose
    }

    /// `sum` with each product of a loose gate added, or subtracted.
    fn chain(&self, mut sum: Real, first: (u32, bool), values: &[Complex]) -> Real {
        let mut pending = vec![first];
        while let Some((gate, subtracts)) = pending.pop() {
            match self.gates[gate as usize] {
                Gate::Apply(Operation::Add(a, b)) => pending.extend([(b, subtracts), (a, subtracts)]),
                Gate::Apply(Operation::Sub(a, b)) => pending.extend([(b, !subtracts), (a, subtracts)]),
                _ if subtracts => sum = sum - values[gate as usize].re,
                _ => sum = sum + values[gate as usize].re,
            }
        }
        sum
    }

    /// The gates that `targets` need, at the point `x`. `shared` gives each shared value.
    pub(super) fn at<'a>(
        &'a self,
        targets: &'a [u32],
        x: &[Complex],
        shared: &dyn Fn(usize) -> Real,
    ) -> Point<'a> {
        let (order, mut values) = (self.needed(targets, true), vec![Complex::from(0.0); self.gates.len()]);
        for &gate in &order {
            values[gate as usize] = match self.gates[gate as usize] {
                Gate::Unknown(index) => x[index],
                Gate::Constant(bits) => f64::from_bits(bits).into(),
                Gate::Apply(operation) if self.varies[gate as usize] => apply(operation, &values),
                _ => shared(self.shared.partition_point(|&other| other < gate)).into(),
            };
        }
        Point { circuit: self, targets, order, values }
    }
}

fn apply(operation: Operation, values: &[Complex]) -> Complex {
    let at = |gate: u32| values[gate as usize];
    match operation {
        Operation::Add(a, b) if at(a).is_real() && at(b).is_real() => {
            Complex { re: at(a).re + at(b).re, ..at(a) }
        }
        Operation::Add(a, b) => at(a) + at(b),
        Operation::Sub(a, b) => at(a) - at(b),
        Operation::Mul(a, b) => at(a) * at(b),
        Operation::Neg(a) => -at(a),
        Operation::Reciprocal(a) => at(a).inverse(),
        Operation::Sqrt(a) => at(a).sqrt(),
        Operation::Cos(a) => at(a).cos_and_sin()[0],
        Operation::Sin(a) => at(a).cos_and_sin()[1],
        Operation::Atan2(y, x) => at(y).atan2(at(x)),
        Operation::Select(condition, a, b) => Complex::select(at(condition).re.gt(0.0), at(a), at(b)),
    }
}

/// Some gates of a circuit at one point.
pub(super) struct Point<'a> {
    circuit: &'a Circuit,
    targets: &'a [u32],
    order: Vec<u32>,
    values: Vec<Complex>,
}

impl<'a> Point<'a> {
    /// The same with only some of its targets.
    pub fn only<'b>(&self, targets: &'b [u32]) -> Point<'b>
    where
        'a: 'b,
    {
        Point {
            targets,
            order: self.circuit.needed(targets, true),
            values: self.values.clone(),
            circuit: self.circuit,
        }
    }

    pub fn values(&self) -> Vec<Complex> {
        self.targets.iter().map(|&gate| self.values[gate as usize]).collect()
    }

    /// The operation of a gate, if that is polynomial in the unknowns and not constant.
    fn operation(&self, gate: u32) -> Option<Operation> {
        let Gate::Apply(operation) = self.circuit.gates[gate as usize] else { return None };
        self.circuit.varies[gate as usize].then_some(operation)
    }

    /// The size of each target's terms. The targets must be polynomials in the unknowns.
    pub fn sizes(&self) -> Vec<Real> {
        // For each gate the bound, and its size as a factor. They are the same value for a monomial.
        let mut known = vec![[Real::zero(); 2]; self.values.len()];
        for &gate in &self.order {
            let (value, of) = (self.values[gate as usize], |gate: u32| known[gate as usize]);
            known[gate as usize] = match self.operation(gate) {
                Some(Operation::Add(a, b) | Operation::Sub(a, b)) => {
                    let bound = of(a)[0] + of(b)[0];
                    [bound, if value.is_real() { value.size() } else { value.size() + CANCELLED * bound }]
                }
                Some(Operation::Mul(a, b)) => {
                    let ([left, of_left], [right, of_right]) = (of(a), of(b));
                    let bound = match (left == of_left, right == of_right) {
                        (false, false) if a != b => left * of_right + of_left * right,
                        (false, _) => left * of_right,
                        (true, _) => of_left * right,
                    };
                    [bound, of_left * of_right]
                }
                Some(Operation::Neg(a)) => of(a),
                _ if self.circuit.varies[gate as usize] => [value.magnitude(); 2],
                _ => [value.size(); 2],
            };
        }
        self.targets.iter().map(|&gate| known[gate as usize][0]).collect()
    }

    /// The derivative of each target by one unknown, in forward mode. They must be polynomials in the unknowns.
    pub fn derivatives(&self, unknown: usize) -> Vec<Complex> {
        let mut slopes: Vec<Option<Complex>> = vec![None; self.values.len()];
        let sum = |a: Option<Complex>, b: Option<Complex>| a.zip(b).map(|(a, b)| a + b).or(a).or(b);
        for &gate in &self.order {
            let (of, value) = (|gate: u32| slopes[gate as usize], |gate: u32| self.values[gate as usize]);
            slopes[gate as usize] = match self.operation(gate) {
                Some(Operation::Add(a, b)) => sum(of(a), of(b)),
                Some(Operation::Sub(a, b)) => sum(of(a), of(b).map(|slope| -slope)),
                Some(Operation::Mul(a, b)) if a == b => of(a).map(|slope| slope * (value(a) + value(a))),
                Some(Operation::Mul(a, b)) => {
                    sum(of(a).map(|slope| slope * value(b)), of(b).map(|slope| slope * value(a)))
                }
                Some(Operation::Neg(a)) => of(a).map(|slope| -slope),
                _ => (self.circuit.gates[gate as usize] == Gate::Unknown(unknown)).then(|| 1.0.into()),
            };
        }
        self.targets.iter().map(|&gate| slopes[gate as usize].unwrap_or_else(|| 0.0.into())).collect()
    }
}
