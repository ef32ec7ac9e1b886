//! The straight-line program that computes the coefficients from the parameters.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Node, Value};
use crate::kernel::program::Operation;

/// Programs longer than this are emitted as tables: compiling them would take long and gain little.
pub(crate) const LONGEST_COMPILED: usize = 8000;
/// Operations are regrouped within stretches of this many, whose results fit in the first cache.
const WINDOW: usize = 4000;

/// [`Operation`] as saved plans spell it.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Operation", rename_all = "lowercase")]
enum Spelling {
    Add(u32, u32),
    Sub(u32, u32),
    Mul(u32, u32),
    Neg(u32),
    Reciprocal(u32),
    Sqrt(u32),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Instruction(#[serde(with = "Spelling")] pub Operation);

impl Instruction {
    pub fn operands(self) -> impl Iterator<Item = u32> {
        match self.0 {
            Operation::Add(a, b) | Operation::Sub(a, b) | Operation::Mul(a, b) => [a, b].into_iter().take(2),
            Operation::Neg(a) | Operation::Reciprocal(a) | Operation::Sqrt(a) => [a, a].into_iter().take(1),
        }
    }
}

/// The registers hold the parameters, then the constants, then the result of each operation in turn.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Program {
    pub constants: Vec<f64>,
    pub operations: Vec<Instruction>,
}

/// A program being written, and for each node done its register and whether that holds its negative.
struct Writer {
    program: Program,
    first_result: usize,
    done: HashMap<u32, (u32, bool)>,
}

impl Writer {
    fn push(&mut self, operation: Operation) -> u32 {
        self.program.operations.push(Instruction(operation));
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
        if writer.program.operations.len() > LONGEST_COMPILED {
            writer.program.group(first_result, &mut registers);
        }
        (writer.program, registers)
    }

    /// Reorders the operations into long runs of one kind, whose dispatch the processor can foresee.
    fn group(&mut self, first_result: usize, outputs: &mut [u32]) {
        let mut levels = vec![0; first_result];
        for instruction in &self.operations {
            levels.push(1 + instruction.operands().map(|r| levels[r as usize]).max().unwrap_or(0));
        }
        let kind = |at: usize| match self.operations[at].0 {
            Operation::Add(..) => 0,
            Operation::Sub(..) => 1,
            Operation::Mul(..) => 2,
            _ => 3,
        };
        let mut order: Vec<usize> = (0..self.operations.len()).collect();
        order.sort_by_key(|&at| (at / WINDOW, levels[first_result + at], kind(at)));
        let mut moved: Vec<u32> = (0..levels.len() as u32).collect();
        order.iter().zip(first_result as u32..).for_each(|(&at, place)| moved[first_result + at] = place);
        let new = |register: u32| moved[register as usize];
        let renamed = |&at: &usize| {
            Instruction(match self.operations[at].0 {
                Operation::Add(a, b) => Operation::Add(new(a), new(b)),
                Operation::Sub(a, b) => Operation::Sub(new(a), new(b)),
                Operation::Mul(a, b) => Operation::Mul(new(a), new(b)),
                Operation::Neg(a) => Operation::Neg(new(a)),
                Operation::Reciprocal(a) => Operation::Reciprocal(new(a)),
                Operation::Sqrt(a) => Operation::Sqrt(new(a)),
            })
        };
        self.operations = order.iter().map(renamed).collect();
        outputs.iter_mut().for_each(|output| *output = new(*output));
    }
}
