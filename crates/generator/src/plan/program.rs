//! The straight-line program that computes the coefficients from the parameters.

use std::collections::HashMap;

use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Node, Value};

/// Programs longer than this are emitted as tables: compiling them would take long and gain little.
pub(crate) const LONGEST_COMPILED: usize = 8000;

/// An operation on earlier registers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Add(u32, u32),
    Sub(u32, u32),
    Mul(u32, u32),
    Neg(u32),
    Reciprocal(u32),
    Sqrt(u32),
}

impl Operation {
    pub fn operands(self) -> impl Iterator<Item = u32> {
        match self {
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) => [a, b].into_iter().take(2),
            Self::Neg(a) | Self::Reciprocal(a) | Self::Sqrt(a) => [a, a].into_iter().take(1),
        }
    }
}

/// The registers hold the parameters, then the constants, then the result of each operation in turn.
#[derive(Clone, Debug)]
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

    /// How often each register is read, by operations and as one of `outputs`.
    pub fn uses(&self, inputs: usize, outputs: &[u32]) -> Vec<usize> {
        let mut uses = vec![0; inputs + self.constants.len() + self.operations.len()];
        let operands = self.operations.iter().flat_map(|operation| operation.operands());
        operands.chain(outputs.iter().copied()).for_each(|register| uses[register as usize] += 1);
        uses
    }
}
