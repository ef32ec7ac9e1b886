//! A program as plain data.

use eliminant_simd::MAX_WIDTH;

/// The position of an instruction in its function, which names its value.
pub type Id = u32;
/// In place of an operand that an instruction does not have.
pub const NONE: Id = Id::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Real,
    Mask,
    Int,
    Bool,
    Nothing,
}

/// The order in which a loop takes its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Up,
    Down,
    /// Any, or all at once: the rounds touch different entries. They may add to the variable, if there is one.
    Any(Option<u32>),
}

/// Arithmetic and comparisons apply to reals and to integers, and logic to masks and to truths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A real, by its bits.
    Number(u64),
    Integer(i64),
    Truth(bool),
    /// The integer parameter at this position.
    Parameter(u32),
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Abs,
    Sqrt,
    /// The larger operand; the second if either is NaN.
    Larger,
    Smaller,
    /// a·b + c, a·b − c and c − a·b, fused where the instructions have that.
    MulAdd,
    MulSub,
    SubMul,
    /// A mask, the value where it holds, and the value elsewhere.
    Select,
    Cos,
    Sin,
    Exp,
    Ln,
    Atan2,
    Less,
    AtMost,
    Equal,
    And,
    Or,
    Not,
    /// The number of lanes, and the number of each.
    Width,
    Places,
    /// These three are as the methods of a lane.
    Permute,
    Compress,
    Total,
    Any,
    Count,
    ToReal,
    /// The first lane.
    ToInt,
    /// An entry of an array. A scalar goes to every lane.
    Load(u32),
    /// Consecutive scalars, one to each lane.
    LoadLanes(u32),
    /// The index of the first scalar, their stride and their count. The last fills the lanes left over.
    Gather(u32),
    /// An index and a value. A scalar takes the first lane.
    Store(u32),
    StoreLanes(u32),
    Get(u32),
    Set(u32),
    If,
    Else,
    /// The first index, the end and the step. Its value is the index.
    For(Order),
    End,
    /// Leaves the innermost loop if its operand is true.
    Break,
    Call(u32),
}

impl Op {
    pub fn is_constant(self) -> bool {
        matches!(self, Self::Number(_) | Self::Integer(_) | Self::Truth(_))
    }

    pub fn is_control(self) -> bool {
        matches!(self, Self::If | Self::Else | Self::For(_) | Self::End | Self::Break)
    }

    pub fn reads(self) -> bool {
        matches!(self, Self::Load(_) | Self::LoadLanes(_) | Self::Gather(_) | Self::Get(_))
    }

    pub fn writes(self) -> bool {
        matches!(self, Self::Store(_) | Self::StoreLanes(_) | Self::Set(_) | Self::Call(_))
    }

    /// The array that it reads or writes.
    pub fn array(self) -> Option<usize> {
        match self {
            Self::Load(a) | Self::LoadLanes(a) | Self::Gather(a) | Self::Store(a) | Self::StoreLanes(a) => {
                Some(a as usize)
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instruction {
    pub op: Op,
    pub kind: Kind,
    pub operands: [Id; 3],
}

impl Instruction {
    /// Whether it counts as an operation: all arithmetic on lanes does, and every access to an array.
    pub fn counts(&self) -> bool {
        let computes = matches!(self.kind, Kind::Real | Kind::Mask);
        self.op.array().is_some() || computes && !self.op.is_constant() && !matches!(self.op, Op::Get(_))
    }
}

/// What an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Lanes,
    Scalars,
    Integers,
}

/// Where an array is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Parameter(u32),
    /// In the function's frame, with this size.
    Local(Size),
    /// One of the program's tables.
    Table(u32),
    /// Nothing reads it.
    Unused,
}

/// An amount of memory, in numbers: so many in any case, and so many more for each lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub fixed: usize,
    pub per_lane: usize,
}

impl Size {
    pub fn at(self, width: usize) -> usize {
        self.fixed + self.per_lane * width
    }
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: &'static str,
    pub element: Element,
    pub storage: Storage,
}

/// The lanes on which a function is called. Unless they are the same, only scalars and integers can be passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lanes<I = ()> {
    Same,
    One,
    /// Vector instructions, if there are any.
    Vector,
    /// The function has work for so many lanes, which is the operand of the call. An interpreter spreads its overhead
    /// over them, and compiled code takes one at a time.
    Many(I),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub function: usize,
    pub lanes: Lanes,
    /// An integer, or the offset into an array.
    pub arguments: Vec<(Option<u32>, Id)>,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    /// Whether it is the same in every solver, so that a library can hold it.
    pub is_routine: bool,
    /// For each parameter its array, or `None` for an integer.
    pub parameters: Vec<Option<u32>>,
    pub arrays: Vec<Declaration>,
    pub variables: Vec<(&'static str, Kind)>,
    pub calls: Vec<Call>,
    pub code: Vec<Instruction>,
}

impl Function {
    /// The values that an instruction uses.
    pub fn uses<'a>(&'a self, instruction: &Instruction) -> impl Iterator<Item = Id> + use<'a> {
        let call = if let Op::Call(call) = instruction.op { Some(&self.calls[call as usize]) } else { None };
        let arguments = call.into_iter().flat_map(|call| call.arguments.iter().map(|argument| argument.1));
        instruction.operands.into_iter().filter(|&id| id != NONE).chain(arguments)
    }

    /// Where each local array starts in the frame, and where the frame ends. Each is aligned for its lanes, and the
    /// end for any.
    pub fn frame(&self) -> (Vec<Size>, Size) {
        let mut end = Size::default();
        let place = |array: &Declaration| {
            let start = end;
            if let Storage::Local(size) = array.storage {
                end.fixed += size.fixed.next_multiple_of(MAX_WIDTH);
                end.per_lane += size.per_lane.next_multiple_of(MAX_WIDTH);
            }
            start
        };
        (self.arrays.iter().map(place).collect(), end)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Entries {
    Integers(Vec<i32>),
    Reals(Vec<f64>),
}

/// Functions, each after those that it calls, and constant tables.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub functions: Vec<Function>,
    pub tables: Vec<(&'static str, Entries)>,
}

impl Program {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.functions.iter().position(|function| function.name == name)
    }

    /// Whether a function, or one that it calls, writes to this array of its own.
    pub fn writes(&self, function: &Function, array: u32) -> bool {
        let passes_on = |call: &Call| {
            let callee = &self.functions[call.function];
            let mut pairs = call.arguments.iter().zip(&callee.parameters);
            pairs.any(|(argument, own)| {
                argument.0 == Some(array) && own.is_some_and(|own| self.writes(callee, own))
            })
        };
        function.code.iter().any(|i| i.op.writes() && i.op.array() == Some(array as usize))
            || function.calls.iter().any(passes_on)
    }

    /// The numbers that a function and those it calls work in, on `width` lanes where vectors have `vector`.
    pub fn memory(&self, function: usize, width: usize, vector: usize) -> usize {
        let function = &self.functions[function];
        let of_call = |call: &Call| {
            let width = match call.lanes {
                Lanes::Same => width,
                Lanes::One | Lanes::Many(_) => 1,
                Lanes::Vector => vector,
            };
            self.memory(call.function, width, vector)
        };
        function.frame().1.at(width) + function.calls.iter().map(of_call).max().unwrap_or(0)
    }
}
