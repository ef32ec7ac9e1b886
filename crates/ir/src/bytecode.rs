//! A function in the form that the evaluator runs: registers in place of values, and jumps in place of blocks.

use crate::program::{Element, Function, Kind, Lanes, NONE, Op, Order, Size, Storage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Opcode {
    Add, Sub, Mul, Div, Neg, Abs, Sqrt, Larger, Smaller, MulAdd, MulSub, SubMul, Select, Cos, Sin, Exp, Ln, Atan2,
    Less, AtMost, Equal, And, Or, Not, Truth, Places, Permute, Compress, Total, ToReal, Copy, CopyMask,
    IntAdd, IntSub, IntMul, IntDiv, IntMax, IntMin, IntLess, IntAtMost, IntEqual, IntAnd, IntOr, IntNot, IntCopy,
    Width, Any, Count, ToInt,
    LoadLanes, LoadScalar, LoadInt, LoadRun, Gather, StoreLanes, StoreScalar, StoreRun,
    Jump, JumpIf, JumpUnless, EnterUp, NextUp, EnterDown, NextDown, Call, Return,
}

/// `d` is the register that it writes, or the target of a jump. The last operand is an array, or the index of a loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Code {
    pub opcode: Opcode,
    pub counts: u8,
    pub d: u32,
    pub operands: [u32; 4],
}

#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub function: usize,
    pub lanes: Lanes,
    /// The register of an integer; or that of an offset, with the register and the element of its array.
    pub arguments: Vec<(u32, Option<(u32, Element)>)>,
}

/// Reals and masks share one file of registers. Integers, truths and the addresses of arrays share another, whose
/// first ones are the parameters.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bytecode {
    pub code: Vec<Code>,
    pub sites: Vec<Site>,
    /// The first real registers.
    pub numbers: Vec<f64>,
    pub reals: usize,
    /// What the integer registers hold at the start.
    pub integers: Vec<isize>,
    /// The register of each local array, and where it starts in the frame.
    pub locals: Vec<(u32, Size)>,
    /// The register of each table, and its index.
    pub tables: Vec<(u32, u32)>,
    pub frame: Size,
    pub parameters: usize,
}

fn has_lanes(kind: Kind) -> bool {
    matches!(kind, Kind::Real | Kind::Mask)
}

/// The last instruction at which each value is needed. One that a loop uses from outside lives to that loop's end.
fn last_uses(function: &Function) -> Vec<usize> {
    let (mut ends, mut open) = (vec![0; function.code.len()], Vec::new());
    for (at, instruction) in function.code.iter().enumerate() {
        match instruction.op {
            Op::If | Op::For(_) => open.push(at),
            Op::End => open.pop().into_iter().for_each(|start| ends[start] = at),
            _ => {}
        }
    }
    let (mut last, mut loops) = (vec![0; function.code.len()], Vec::<usize>::new());
    for (at, instruction) in function.code.iter().enumerate() {
        loops.retain(|&start| ends[start] > at);
        for id in function.uses(instruction).map(|id| id as usize) {
            last[id] = last[id].max(loops.iter().find(|&&start| start > id).map_or(at, |&start| ends[start]));
        }
        loops.extend(matches!(instruction.op, Op::For(_)).then_some(at));
    }
    last
}

fn opcode(op: Op, on_lanes: bool, element: Option<Element>) -> Opcode {
    macro_rules! matched {
        ($($same:ident)*; $($both:ident $int:ident)*) => {
            match (op, element) {
                $((Op::$same, _) => Opcode::$same,)*
                $((Op::$both, _) => if on_lanes { Opcode::$both } else { Opcode::$int },)*
                (Op::Load(_), Some(Element::Lanes)) => Opcode::LoadLanes,
                (Op::Load(_), Some(Element::Scalars)) => Opcode::LoadScalar,
                (Op::Load(_), _) => Opcode::LoadInt,
                (Op::LoadLanes(_), _) => Opcode::LoadRun,
                (Op::Gather(_), _) => Opcode::Gather,
                (Op::Store(_), Some(Element::Lanes)) => Opcode::StoreLanes,
                (Op::Store(_), _) => Opcode::StoreScalar,
                (Op::StoreLanes(_), _) => Opcode::StoreRun,
                _ => Opcode::Return,
            }
        };
    }
    matched!(
        Neg Abs Sqrt MulAdd MulSub SubMul Select Cos Sin Exp Ln Atan2 Places Permute Compress Total ToReal Width Any
        Count ToInt;
        Add IntAdd Sub IntSub Mul IntMul Div IntDiv Larger IntMax Smaller IntMin Less IntLess AtMost IntAtMost
        Equal IntEqual And IntAnd Or IntOr Not IntNot
    )
}

impl Bytecode {
    fn integer(&mut self, value: isize) -> u32 {
        self.integers.push(value);
        self.integers.len() as u32 - 1
    }

    fn real(&mut self) -> u32 {
        self.reals += 1;
        self.reals as u32 - 1
    }

    fn register(&mut self, kind: Kind) -> u32 {
        if has_lanes(kind) { self.real() } else { self.integer(0) }
    }

    fn push(&mut self, opcode: Opcode, d: u32, operands: [u32; 4]) -> usize {
        self.code.push(Code { opcode, counts: 0, d, operands });
        self.code.len() - 1
    }

    /// Gives registers to the constants and the parameters.
    fn constants(&mut self, function: &Function) -> Vec<u32> {
        let mut registers = vec![NONE; function.code.len()];
        for (register, instruction) in registers.iter_mut().zip(&function.code) {
            *register = match (instruction.op, instruction.kind) {
                (Op::Number(bits), _) => {
                    self.numbers.push(f64::from_bits(bits));
                    self.real()
                }
                (Op::Integer(value), _) => self.integer(value as isize),
                (Op::Truth(value), Kind::Bool) => self.integer(value.into()),
                (Op::Parameter(position), _) => position,
                _ => NONE,
            };
        }
        for (register, instruction) in registers.iter_mut().zip(&function.code) {
            if let (Op::Truth(value), Kind::Mask) = (instruction.op, instruction.kind) {
                *register = self.real();
                self.push(Opcode::Truth, *register, [value.into(), 0, 0, 0]);
            }
        }
        registers
    }

    fn arrays(&mut self, function: &Function) -> Vec<u32> {
        let (starts, frame) = function.frame();
        self.frame = frame;
        let register = |(array, start): (&crate::Declaration, Size)| {
            let own = self.integer(0);
            match array.storage {
                Storage::Parameter(position) => return position,
                Storage::Local(_) => self.locals.push((own, start)),
                Storage::Table(table) => self.tables.push((own, table)),
                Storage::Unused => {}
            }
            own
        };
        function.arrays.iter().zip(starts).map(register).collect()
    }

    pub fn new(function: &Function) -> Self {
        let parameters = function.parameters.len();
        let mut this = Self { integers: vec![0; parameters], parameters, ..Self::default() };
        let (mut registers, arrays) = (this.constants(function), this.arrays(function));
        let variables: Vec<u32> =
            function.variables.iter().map(|variable| this.register(variable.1)).collect();
        let (last, mut free) = (last_uses(function), Vec::new());
        let mut released = vec![Vec::new(); function.code.len()];
        // For each open block the jump that opens it, and for each open loop its breaks.
        let (mut blocks, mut breaks) = (Vec::new(), Vec::<Vec<usize>>::new());
        for (at, instruction) in function.code.iter().enumerate() {
            free.append(&mut released[at]);
            if registers[at] != NONE {
                continue;
            }
            if has_lanes(instruction.kind) {
                registers[at] = free.pop().unwrap_or_else(|| this.real());
                released[last[at]].push(registers[at]);
            } else if instruction.kind != Kind::Nothing {
                registers[at] = this.integer(0);
            }
            let [a, b, c] =
                instruction.operands.map(|id| if id == NONE { 0 } else { registers[id as usize] });
            let copy = |variable: u32| match function.variables[variable as usize].1 {
                Kind::Real => Opcode::Copy,
                Kind::Mask => Opcode::CopyMask,
                _ => Opcode::IntCopy,
            };
            let (d, array) = (registers[at], instruction.op.array());
            match instruction.op {
                Op::Get(variable) => {
                    _ = this.push(copy(variable), d, [variables[variable as usize], 0, 0, 0])
                }
                Op::Set(variable) => {
                    _ = this.push(copy(variable), variables[variable as usize], [a, 0, 0, 0])
                }
                Op::If => blocks.push(this.push(Opcode::JumpUnless, 0, [a, 0, 0, 0])),
                Op::Else => {
                    let (opening, jump) = (blocks.pop(), this.push(Opcode::Jump, 0, [0; 4]));
                    opening.into_iter().for_each(|opening| this.code[opening].d = jump as u32 + 1);
                    blocks.push(jump);
                }
                Op::For(order) => {
                    let opcode = if order == Order::Down { Opcode::EnterDown } else { Opcode::EnterUp };
                    blocks.push(this.push(opcode, 0, [a, b, c, d]));
                    breaks.push(Vec::new());
                }
                Op::Break => {
                    let jump = this.push(Opcode::JumpIf, 0, [a, 0, 0, 0]);
                    breaks.last_mut().into_iter().for_each(|list| list.push(jump));
                }
                Op::End => blocks.pop().into_iter().for_each(|opening| this.end(opening, &mut breaks)),
                Op::Call(call) => {
                    let call = &function.calls[call as usize];
                    let array = |a: u32| (arrays[a as usize], function.arrays[a as usize].element);
                    let arguments = call
                        .arguments
                        .iter()
                        .map(|&(a, id)| (registers[id as usize], a.map(array)))
                        .collect();
                    this.push(Opcode::Call, this.sites.len() as u32, [0; 4]);
                    this.sites.push(Site { function: call.function, lanes: call.lanes, arguments });
                }
                op => {
                    let opcode =
                        opcode(op, has_lanes(instruction.kind), array.map(|a| function.arrays[a].element));
                    let at = this.push(opcode, d, [a, b, c, array.map_or(0, |array| arrays[array])]);
                    this.code[at].counts = instruction.counts().into();
                }
            }
        }
        this.push(Opcode::Return, 0, [0; 4]);
        this
    }

    fn end(&mut self, opening: usize, breaks: &mut Vec<Vec<usize>>) {
        let (Code { opcode, operands, .. }, mut exits) = (self.code[opening], vec![opening]);
        if let Opcode::EnterUp | Opcode::EnterDown = opcode {
            let next = if opcode == Opcode::EnterUp { Opcode::NextUp } else { Opcode::NextDown };
            self.push(next, opening as u32 + 1, operands);
            exits.extend(breaks.pop().unwrap_or_default());
        }
        let after = self.code.len() as u32;
        exits.into_iter().for_each(|exit| self.code[exit].d = after);
    }
}
