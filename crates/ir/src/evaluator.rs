//! Running a program as it is, and counting its operations.
//!
//! Each instruction runs on eight lanes, which spreads the cost of interpreting it. No product is fused, so results
//! and counts are the same on every processor. Routines run as their compiled copies, which count in the same way.

use std::cell::RefCell;
use std::mem::MaybeUninit;

use eliminant_routines::{Routine, find};
use eliminant_simd::solver::Block;
use eliminant_simd::{InstructionSet, Lane, Mask, Task, dispatch_narrow};

use crate::bytecode::{Bytecode, Opcode, Site};
use crate::program::{Element, Entries, Lanes, Program};
use crate::twice::Twice;

/// The number of lanes that the evaluator has.
pub const LANES: usize = 8;
/// The most arguments that a call has.
const ARGUMENTS: usize = 16;

/// A program that is ready to run.
#[derive(Clone, Debug)]
pub struct Machine {
    functions: Vec<Bytecode>,
    names: Vec<String>,
    /// For each function, the number of its compiled copy.
    compiled: Vec<Option<Routine>>,
    /// For each function, the blocks of memory that it needs with all that it calls.
    blocks: Vec<usize>,
    tables: Vec<Entries>,
}

/// An argument.
pub enum Value<'a> {
    Int(usize),
    Input(&'a [f64]),
    Output(&'a mut [f64]),
}

thread_local! {
    /// Kept between runs, since a fresh allocation of this size costs more than many a run.
    static MEMORY: RefCell<Vec<MaybeUninit<Block>>> = const { RefCell::new(Vec::new()) };
}

fn register_blocks(function: &Bytecode) -> usize {
    function.reals + function.integers.len().div_ceil(LANES)
}

impl Machine {
    /// With `compiled`, the routines that the library has are not interpreted.
    pub fn new(program: Program, compiled: bool) -> Self {
        let functions: Vec<_> = program.functions.iter().map(Bytecode::new).collect();
        let mut blocks: Vec<usize> = Vec::new();
        for function in &functions {
            let below = function.sites.iter().map(|site| blocks[site.function]).max().unwrap_or(0);
            blocks.push(register_blocks(function) + function.frame.at(LANES) / LANES + below);
        }
        Self {
            compiled: program
                .functions
                .iter()
                .map(|f| find(&f.name).filter(|_| compiled && f.is_routine))
                .collect(),
            names: program.functions.into_iter().map(|function| function.name).collect(),
            tables: program.tables.into_iter().map(|table| table.1).collect(),
            functions,
            blocks,
        }
    }

    /// Runs a function on one lane or on [`LANES`], and returns the number of its operations.
    ///
    /// # Safety
    /// The arguments must be those that the function takes, and its arrays as long as it needs. It must not write to
    /// an input. No index is checked.
    pub unsafe fn run(&self, name: &str, is_wide: bool, arguments: &mut [Value]) -> u64 {
        let function = self.names.iter().position(|own| own == name).expect("the program has that function");
        let mut words = [0; ARGUMENTS];
        for (word, argument) in words.iter_mut().zip(arguments) {
            *word = match argument {
                Value::Int(value) => *value as isize,
                Value::Input(values) => values.as_ptr() as isize,
                Value::Output(values) => values.as_mut_ptr() as isize,
            };
        }
        MEMORY.with_borrow_mut(|memory| {
            if memory.capacity() < self.blocks[function] {
                *memory = Vec::with_capacity(self.blocks[function]);
            }
            Frame { machine: self, function, arguments: &words, memory: memory.as_mut_ptr().cast() }
                .enter(is_wide)
        })
    }
}

/// One call. It exists only below [`Machine::run`], whose caller vouches for every access.
#[derive(Clone, Copy)]
struct Frame<'a> {
    machine: &'a Machine,
    function: usize,
    arguments: &'a [isize; ARGUMENTS],
    memory: *mut Block,
}

impl Task for Frame<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<L: Lane>(self) -> u64 {
        if const { L::WIDTH == 4 } {
            self.on::<Twice<L>>()
        } else if const { L::WIDTH == 2 } {
            self.on::<Twice<Twice<L>>>()
        } else {
            // Processors without vector instructions are too rare to compile the routines once more for them.
            unsafe { self.interpret::<Twice<Twice<Twice<f64>>>>() }
        }
    }
}

impl Frame<'_> {
    fn enter(self, is_wide: bool) -> u64 {
        if is_wide { dispatch_narrow(InstructionSet::narrow(), self) } else { self.on::<f64>() }
    }

    #[inline(always)]
    fn on<L: Lane>(self) -> u64 {
        match self.machine.compiled[self.function] {
            Some(routine) => unsafe { routine.call::<L>(self.arguments) },
            None => unsafe { self.interpret::<L>() },
        }
    }

    #[inline(never)]
    unsafe fn call(self, site: &Site, width: usize, integers: *const isize, memory: *mut Block) -> u64 {
        let mut arguments = [0; ARGUMENTS];
        for (word, &(value, array)) in arguments.iter_mut().zip(&site.arguments) {
            let value = unsafe { *integers.add(value as usize) };
            *word = array.map_or(value, |(array, element)| {
                let bytes = match element {
                    Element::Lanes => 8 * width as isize,
                    Element::Scalars => 8,
                    Element::Integers => 4,
                };
                unsafe { *integers.add(array as usize) + bytes * value }
            });
        }
        let is_wide = if site.lanes == Lanes::Same { width > 1 } else { site.lanes != Lanes::One };
        Frame { function: site.function, arguments: &arguments, memory, ..self }.enter(is_wide)
    }

    #[inline(always)]
    unsafe fn interpret<L: Lane>(self) -> u64 {
        let function = &self.machine.functions[self.function];
        let reals = self.memory.cast::<L>();
        let integers = self.memory.wrapping_add(function.reals).cast::<isize>();
        let frame = self.memory.wrapping_add(register_blocks(function));
        let rest = frame.wrapping_add(function.frame.at(LANES) / LANES);
        macro_rules! real {
            ($at:expr) => {
                *reals.add($at as usize)
            };
        }
        macro_rules! mask {
            ($at:expr) => {
                *reals.add($at as usize).cast::<L::Mask>()
            };
        }
        macro_rules! int {
            ($at:expr) => {
                *integers.add($at as usize)
            };
        }
        macro_rules! entry {
            ($type:ty, $array:expr, $at:expr) => {
                (int!($array) as *mut $type).offset(int!($at))
            };
        }
        unsafe {
            integers.copy_from_nonoverlapping(function.integers.as_ptr(), function.integers.len());
            integers.copy_from_nonoverlapping(self.arguments.as_ptr(), function.parameters);
            for (register, &number) in function.numbers.iter().enumerate() {
                real!(register) = L::splat(number);
            }
            for &(register, start) in &function.locals {
                int!(register) = frame.cast::<f64>().add(start.at(L::WIDTH)) as isize;
            }
            for &(register, table) in &function.tables {
                int!(register) = match &self.machine.tables[table as usize] {
                    Entries::Integers(values) => values.as_ptr() as isize,
                    Entries::Reals(values) => values.as_ptr() as isize,
                };
            }
            let (first, mut count) = (function.code.as_ptr(), 0_u64);
            let mut next = first;
            loop {
                let code = &*next;
                let (d, [a, b, c, e]) = (code.d, code.operands);
                (next, count) = (next.add(1), count.wrapping_add(code.counts.into()));
                macro_rules! jump_if {
                    ($condition:expr) => {
                        if $condition {
                            next = first.add(d as usize)
                        }
                    };
                }
                match code.opcode {
                    Opcode::Add => real!(d) = real!(a) + real!(b),
                    Opcode::Sub => real!(d) = real!(a) - real!(b),
                    Opcode::Mul => real!(d) = real!(a) * real!(b),
                    Opcode::Div => real!(d) = real!(a) / real!(b),
                    Opcode::Neg => real!(d) = -real!(a),
                    Opcode::Abs => real!(d) = real!(a).abs(),
                    Opcode::Sqrt => real!(d) = real!(a).sqrt(),
                    Opcode::Larger => real!(d) = real!(a).larger(real!(b)),
                    Opcode::Smaller => real!(d) = real!(a).smaller(real!(b)),
                    Opcode::MulAdd => real!(d) = real!(a) * real!(b) + real!(c),
                    Opcode::MulSub => real!(d) = real!(a) * real!(b) - real!(c),
                    Opcode::SubMul => real!(d) = real!(c) - real!(a) * real!(b),
                    Opcode::Select => real!(d) = L::select(mask!(a), real!(b), real!(c)),
                    Opcode::Cos => real!(d) = real!(a).zip(real!(a), |x, _| x.cos()),
                    Opcode::Sin => real!(d) = real!(a).zip(real!(a), |x, _| x.sin()),
                    Opcode::Exp => real!(d) = real!(a).zip(real!(a), |x, _| x.exp()),
                    Opcode::Ln => real!(d) = real!(a).zip(real!(a), |x, _| x.ln()),
                    Opcode::Atan2 => real!(d) = real!(a).zip(real!(b), f64::atan2),
                    Opcode::Less => mask!(d) = real!(a).lt(real!(b)),
                    Opcode::AtMost => mask!(d) = real!(a).le(real!(b)),
                    Opcode::Equal => mask!(d) = real!(a).eq(real!(b)),
                    Opcode::And => mask!(d) = mask!(a) & mask!(b),
                    Opcode::Or => mask!(d) = mask!(a) | mask!(b),
                    Opcode::Not => mask!(d) = !mask!(a),
                    Opcode::Truth => mask!(d) = L::mask(a != 0),
                    Opcode::Places => real!(d) = L::places(),
                    Opcode::Permute => real!(d) = real!(a).permute(real!(b)),
                    Opcode::Compress => real!(d) = real!(a).compress(mask!(b)),
                    Opcode::Total => real!(d) = real!(a).total(),
                    Opcode::ToReal => real!(d) = L::splat(int!(a) as f64),
                    Opcode::Copy => real!(d) = real!(a),
                    Opcode::CopyMask => mask!(d) = mask!(a),
                    Opcode::IntAdd => int!(d) = int!(a).wrapping_add(int!(b)),
                    Opcode::IntSub => int!(d) = int!(a).wrapping_sub(int!(b)),
                    Opcode::IntMul => int!(d) = int!(a).wrapping_mul(int!(b)),
                    Opcode::IntDiv => int!(d) = int!(a) / int!(b),
                    Opcode::IntMax => int!(d) = int!(a).max(int!(b)),
                    Opcode::IntMin => int!(d) = int!(a).min(int!(b)),
                    Opcode::IntLess => int!(d) = (int!(a) < int!(b)).into(),
                    Opcode::IntAtMost => int!(d) = (int!(a) <= int!(b)).into(),
                    Opcode::IntEqual => int!(d) = (int!(a) == int!(b)).into(),
                    Opcode::IntAnd => int!(d) = int!(a) & int!(b),
                    Opcode::IntOr => int!(d) = int!(a) | int!(b),
                    Opcode::IntNot => int!(d) = int!(a) ^ 1,
                    Opcode::IntCopy => int!(d) = int!(a),
                    Opcode::Width => int!(d) = L::WIDTH as isize,
                    Opcode::Any => int!(d) = mask!(a).any().into(),
                    Opcode::Count => int!(d) = mask!(a).count(),
                    Opcode::ToInt => int!(d) = real!(a).first() as isize,
                    Opcode::LoadLanes => real!(d) = *entry!(L, e, a),
                    Opcode::LoadScalar => real!(d) = L::splat(*entry!(f64, e, a)),
                    Opcode::LoadInt => int!(d) = *entry!(i32, e, a) as isize,
                    Opcode::LoadRun => real!(d) = L::read(entry!(f64, e, a)),
                    Opcode::Gather => real!(d) = L::gather(entry!(f64, e, a), int!(b), int!(c)),
                    Opcode::StoreLanes => *entry!(L, e, a) = real!(b),
                    Opcode::StoreScalar => *entry!(f64, e, a) = real!(b).first(),
                    Opcode::StoreRun => real!(b).write(entry!(f64, e, a)),
                    Opcode::Jump => next = first.add(d as usize),
                    Opcode::JumpIf => jump_if!(int!(a) != 0),
                    Opcode::JumpUnless => jump_if!(int!(a) == 0),
                    Opcode::EnterUp => {
                        int!(e) = int!(a);
                        jump_if!(int!(e) >= int!(b));
                    }
                    Opcode::NextUp => {
                        int!(e) += int!(c);
                        jump_if!(int!(e) < int!(b));
                    }
                    Opcode::EnterDown => {
                        int!(e) = int!(b) - 1;
                        jump_if!(int!(e) < int!(a));
                    }
                    Opcode::NextDown => {
                        int!(e) -= 1;
                        jump_if!(int!(e) >= int!(a));
                    }
                    Opcode::Call => count += self.call(&function.sites[d as usize], L::WIDTH, integers, rest),
                    Opcode::Return => return count,
                }
            }
        }
    }
}
