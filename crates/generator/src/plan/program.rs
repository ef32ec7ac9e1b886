//! The straight-line program that computes the coefficients from the parameters.

use std::collections::HashMap;

use eliminant_roots::{Ball, enclose};

use crate::algebra::Operation;
use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Node, Value};

/// The registers hold the parameters, then the constants, then the result of each operation in turn.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Program {
    pub constants: Vec<f64>,
    pub operations: Vec<Operation>,
}

/// A program being written, and for each node done its register and whether that holds its negative.
struct Writer {
    program: Program,
    first_result: usize,
    done: HashMap<u32, (u32, bool)>,
}

impl Writer {
    fn push(&mut self, operation: Operation) -> u32 {
        self.program.operations.push(operation);
        (self.first_result + self.program.operations.len() - 1) as u32
    }

    fn signed(&self, value: Value) -> (u32, bool) {
        let (register, negated) = self.done[&value.node];
        (register, negated != value.negated)
    }

    fn plain(&mut self, value: Value) -> u32 {
        let (register, negated) = self.signed(value);
        if negated { self.push(Operation::Neg(register)) } else { register }
    }

    /// Signs travel with the registers, so that negation costs an operation only at the outputs.
    fn write(&mut self, node: &Node) -> (u32, bool) {
        match *node {
            Node::Add(a, b) => match (self.signed(a), self.signed(b)) {
                ((a, false), (b, true)) | ((b, true), (a, false)) => (self.push(Operation::Sub(a, b)), false),
                ((a, negated), (b, _)) => (self.push(Operation::Add(a, b)), negated),
            },
            Node::Mul(a, b) => {
                let ((a, left), (b, right)) = (self.signed(a), self.signed(b));
                (self.push(Operation::Mul(a, b)), left != right)
            }
            Node::Reciprocal(a) => {
                let (a, negated) = self.signed(a);
                (self.push(Operation::Reciprocal(a)), negated)
            }
            Node::Sqrt(a) | Node::Scale(a) => {
                let a = self.plain(a);
                let root = self.push(Operation::Sqrt(a));
                (
                    if matches!(node, Node::Scale(_)) {
                        self.push(Operation::Reciprocal(root))
                    } else {
                        root
                    },
                    false,
                )
            }
            Node::Cos(a) => (self.push(Operation::Cos(self.signed(a).0)), false),
            Node::Sin(a) => {
                let (a, negated) = self.signed(a);
                (self.push(Operation::Sin(a)), negated)
            }
            Node::Atan2(y, x) => {
                let (y, x) = (self.plain(y), self.plain(x));
                (self.push(Operation::Atan2(y, x)), false)
            }
            Node::Select(condition, a, b) => {
                let negated = self.signed(a).1;
                let flipped = |value: Value| Value { negated: value.negated != negated, ..value };
                let [condition, a, b] = [condition, flipped(a), flipped(b)].map(|v| self.plain(v));
                (self.push(Operation::Select(condition, a, b)), negated)
            }
            Node::Constant(_) | Node::Input(_) => unreachable!("leaves have registers from the start"),
        }
    }
}

impl Program {
    /// The part of `graph` that `outputs` need, and the register of each. Operations are ordered depth first,
    /// which keeps few values alive at a time.
    pub fn compile(graph: &Graph, inputs: usize, outputs: &[Value]) -> (Self, Vec<u32>) {
        let (mut constants, mut done) = (Vec::new(), HashMap::new());
        for (index, (node, needed)) in graph.nodes().iter().zip(graph.needed(outputs)).enumerate() {
            let register = match node {
                Node::Input(input) => *input,
                Node::Constant(value) if needed => {
                    constants.push(f64::constant(value));
                    inputs + constants.len() - 1
                }
                _ => continue,
            };
            done.insert(index as u32, (register as u32, false));
        }
        let first_result = inputs + constants.len();
        let mut writer = Writer { program: Self { constants, operations: Vec::new() }, first_result, done };
        let mut registers = Vec::new();
        for &output in outputs {
            let mut pending = vec![output.node];
            while let Some(&index) = pending.last() {
                let node = &graph.nodes()[index as usize];
                if let Some(operand) =
                    node.operands().find(|operand| !writer.done.contains_key(&operand.node))
                {
                    pending.push(operand.node);
                    continue;
                }
                if !writer.done.contains_key(&index) {
                    let result = writer.write(node);
                    writer.done.insert(index, result);
                }
                pending.pop();
            }
            registers.push(writer.plain(output));
        }
        (writer.program, registers)
    }

    /// Whether it needs only arithmetic and square roots.
    pub fn is_algebraic(&self) -> bool {
        use Operation::{Atan2, Cos, Select, Sin};
        !self.operations.iter().any(|operation| matches!(operation, Cos(_) | Sin(_) | Atan2(..) | Select(..)))
    }

    /// The registers `outputs` as balls, for values which round to `params`.
    pub fn enclose(&self, params: &[f64], outputs: &[u32]) -> Vec<Ball> {
        enclose(params, &self.constants, &self.operations, outputs)
    }

    /// The registers `outputs` in floating point.
    pub fn evaluate(&self, params: &[f64], outputs: &[u32]) -> Vec<f64> {
        let mut registers = [params, &self.constants].concat();
        for operation in &self.operations {
            let at = |register: u32| registers[register as usize];
            registers.push(match *operation {
                Operation::Add(a, b) => at(a) + at(b),
                Operation::Sub(a, b) => at(a) - at(b),
                Operation::Mul(a, b) => at(a) * at(b),
                Operation::Neg(a) => -at(a),
                Operation::Reciprocal(a) => 1.0 / at(a),
                Operation::Sqrt(a) => at(a).sqrt(),
                Operation::Cos(a) => at(a).cos(),
                Operation::Sin(a) => at(a).sin(),
                Operation::Atan2(y, x) => at(y).atan2(at(x)),
                Operation::Select(condition, a, b) => at(if at(condition) > 0.0 { a } else { b }),
            });
        }
        outputs.iter().map(|&register| registers[register as usize]).collect()
    }
}
