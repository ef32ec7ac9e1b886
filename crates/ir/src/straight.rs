//! Functions without loops or branches, from one array to another. A long one can become a table.

use crate::builder::draft;
use crate::function::{Passed, call, detached, find_or_add};
use crate::memory::Array;
use crate::program::{Element, Function, Id, Kind, Lanes, Op};
use crate::value::{Int, Real};

/// Straight-line code that is not yet part of the program.
#[derive(Clone, Debug)]
pub struct Straight {
    function: Function,
    inputs: usize,
}

/// Straight-line code as data. The registers hold the inputs, then the constants, then each result in turn.
#[derive(Clone, Debug, Default)]
pub struct Tabulated {
    pub constants: Vec<f64>,
    /// For each result: 0, the numbers of products to add and to subtract, and the registers of their factors. Or one
    /// more than a position in [`Tabulated::OTHERS`], and the registers of that operation's operands.
    pub words: Vec<usize>,
    pub results: usize,
    /// The register of each output.
    pub outputs: Vec<usize>,
}

impl Tabulated {
    /// The operations besides sums of products. The mask of `Select` is `Less` on its first two operands.
    pub const OTHERS: [(Op, usize); 11] = [
        (Op::Abs, 1),
        (Op::Sqrt, 1),
        (Op::Div, 2),
        (Op::Larger, 2),
        (Op::Smaller, 2),
        (Op::Select, 4),
        (Op::Cos, 1),
        (Op::Sin, 1),
        (Op::Exp, 1),
        (Op::Ln, 1),
        (Op::Atan2, 2),
    ];
}

/// Products to add and products to subtract.
type Products = [Vec<[usize; 2]>; 2];

fn between_lanes(body: &dyn Fn(Array, Array)) -> Function {
    detached(&mut || {
        let parameters = ["input", "output"].map(|name| draft(|d| d.parameter(Some((name, Element::Lanes)))));
        if let [Passed::Array(input), Passed::Array(output)] = parameters {
            body(input, output);
        }
    })
}

/// Calls the function `name` from lanes to lanes, which `body` defines. A call on one lane may pass scalars.
pub fn define_on_lanes(
    name: &str,
    lanes: Lanes<Int>,
    body: &dyn Fn(Array, Array),
    input: Array,
    output: Array,
) {
    call(
        find_or_add(name, false, &mut || between_lanes(body)),
        lanes,
        &[Passed::Array(input), Passed::Array(output)],
    );
}

impl Straight {
    /// Records `body`, which reads up to `inputs` values from its array. Its masks must be plain comparisons by `<`.
    pub fn new(inputs: usize, body: &dyn Fn(Array) -> Vec<Real>) -> Self {
        let function = between_lanes(&|input, output| {
            body(input).into_iter().enumerate().for_each(|(index, value)| output.set(index, value));
        });
        Self { function: stored_early(function), inputs }
    }

    pub fn operations(&self) -> usize {
        self.function.operations()
    }

    /// Calls it, as the function of this name.
    pub fn call(&self, name: &str, lanes: Lanes<Int>, input: Array, output: Array) {
        let function = find_or_add(name, false, &mut || self.function.clone());
        call(function, lanes, &[Passed::Array(input), Passed::Array(output)]);
    }

    pub fn tabulated(&self) -> Tabulated {
        let (code, uses) = (&self.function.code, self.function.use_counts());
        let index = |id: Id| if let Op::Integer(index) = code[id as usize].op { index as usize } else { 0 };
        let mut table = Tabulated { constants: vec![1.0], ..Tabulated::default() };
        let (one, mut registers) = (self.inputs, vec![0; code.len()]);
        for (register, instruction) in registers.iter_mut().zip(code) {
            if let Op::Number(bits) = instruction.op {
                *register = self.inputs + table.constants.len();
                table.constants.push(f64::from_bits(bits));
            }
        }
        // A sum that is only a term of another one stays open, and joins that.
        let mut open: Vec<Option<Products>> = vec![None; code.len()];
        let mut joins = vec![false; code.len()];
        for instruction in code.iter().filter(|instruction| instruction.kind == Kind::Real) {
            let term = match instruction.op {
                Op::Add | Op::Sub => instruction.operands[0],
                Op::MulAdd | Op::MulSub | Op::SubMul => instruction.operands[2],
                _ => continue,
            };
            joins[term as usize] = uses[term as usize] == 1;
        }
        for (at, instruction) in code.iter().enumerate() {
            let [a, b, c] = instruction.operands.map(|id| id as usize);
            let mut term =
                |id: usize| open[id].take().unwrap_or_else(|| [vec![[registers[id], one]], Vec::new()]);
            let (mut sum, side, product) = match instruction.op {
                Op::Add | Op::Sub => (term(a), usize::from(instruction.op == Op::Sub), [registers[b], one]),
                Op::Mul => (Products::default(), 0, [registers[a], registers[b]]),
                Op::Neg => (Products::default(), 1, [registers[a], one]),
                Op::MulAdd => (term(c), 0, [registers[a], registers[b]]),
                Op::SubMul => (term(c), 1, [registers[a], registers[b]]),
                Op::MulSub => {
                    let [plus, minus] = term(c);
                    ([minus, plus], 0, [registers[a], registers[b]])
                }
                Op::Load(_) => {
                    registers[at] = index(a as Id);
                    continue;
                }
                Op::Store(_) => {
                    let place = index(a as Id);
                    table.outputs.resize(table.outputs.len().max(place + 1), 0);
                    table.outputs[place] = registers[b];
                    continue;
                }
                Op::Number(_) | Op::Integer(_) | Op::Less => continue,
                op => {
                    let position = Tabulated::OTHERS.iter().position(|other| other.0 == op);
                    table.words.push(1 + position.expect("straight-line code has no other operations"));
                    let compared = self.function.uses(&code[a]).filter(|_| op == Op::Select);
                    let own = self.function.uses(instruction).skip(usize::from(op == Op::Select));
                    table.words.extend(compared.chain(own).map(|id| registers[id as usize]));
                    registers[at] = self.inputs + table.constants.len() + table.results;
                    table.results += 1;
                    continue;
                }
            };
            sum[side].push(product);
            if joins[at] {
                open[at] = Some(sum);
                continue;
            }
            table.words.extend([0, sum[0].len(), sum[1].len()]);
            table.words.extend(sum.iter().flatten().flatten());
            registers[at] = self.inputs + table.constants.len() + table.results;
            table.results += 1;
        }
        table
    }
}

/// Moves each store to just after its value, which then need not stay in a register.
fn stored_early(mut function: Function) -> Function {
    let code = &function.code;
    let place = |at: usize| match code[at].op {
        op if op.is_constant() => (0, 0),
        Op::Store(_) if !code[code[at].operands[1] as usize].op.is_constant() => {
            (1 + code[at].operands[1] as usize, 1)
        }
        _ => (1 + at, 0),
    };
    let mut order: Vec<(usize, usize, usize)> =
        (0..code.len()).map(|at| (place(at).0, place(at).1, at)).collect();
    order.sort_unstable();
    let mut renamed = vec![0; code.len()];
    order.iter().enumerate().for_each(|(new, old)| renamed[old.2] = new as Id);
    let moved = order.iter().map(|old| {
        let mut instruction = code[old.2];
        instruction.operands = instruction.operands.map(|id| renamed.get(id as usize).copied().unwrap_or(id));
        instruction
    });
    function.code = moved.collect();
    function
}
