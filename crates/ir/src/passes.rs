//! The passes over a finished function: dead code, and fused operations.

use rustc_hash::FxHashSet;

use crate::program::{Function, Id, Kind, NONE, Op, Storage};

pub(crate) fn optimise(function: &mut Function) {
    while remove_dead_code(function) {}
    fuse(function);
    remove_dead_code(function);
    let mut used = vec![false; function.arrays.len()];
    function
        .code
        .iter()
        .filter_map(|instruction| instruction.op.array())
        .for_each(|array| used[array] = true);
    let passed = function.calls.iter().flat_map(|call| &call.arguments).filter_map(|argument| argument.0);
    passed.for_each(|array| used[array as usize] = true);
    for (array, used) in function.arrays.iter_mut().zip(used) {
        if !used && !matches!(array.storage, Storage::Parameter(_)) {
            array.storage = Storage::Unused;
        }
    }
}

/// A variable, or an entry of an array at a constant index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Variable(u32),
    Entry(u32, i64),
}

fn cell(function: &Function, at: usize) -> Option<Cell> {
    let instruction = function.code[at];
    match instruction.op {
        Op::Get(variable) | Op::Set(variable) => Some(Cell::Variable(variable)),
        Op::Load(array) | Op::Store(array) => match function.code[instruction.operands[0] as usize].op {
            Op::Integer(index) => Some(Cell::Entry(array, index)),
            _ => None,
        },
        _ => None,
    }
}

/// The cells that are read, and for each array whether any of its entries may be.
fn reads(function: &Function) -> (FxHashSet<Cell>, Vec<bool>) {
    let mut cells = FxHashSet::default();
    let mut whole: Vec<bool> =
        function.arrays.iter().map(|a| matches!(a.storage, Storage::Parameter(_))).collect();
    for (at, instruction) in function.code.iter().enumerate() {
        match (instruction.op, cell(function, at)) {
            (Op::Call(call), _) => {
                let arrays = function.calls[call as usize].arguments.iter().filter_map(|argument| argument.0);
                arrays.for_each(|array| whole[array as usize] = true);
            }
            (op, Some(cell)) if op.reads() => drop(cells.insert(cell)),
            (op, None) if op.reads() => op.array().into_iter().for_each(|array| whole[array] = true),
            _ => {}
        }
    }
    (cells, whole)
}

/// Removes values that nothing uses, stores that nothing reads, and empty blocks. Returns whether there were any.
fn remove_dead_code(function: &mut Function) -> bool {
    let (read, whole) = reads(function);
    let is_read_at_all = |array: usize| {
        whole[array] || read.iter().any(|c| matches!(c, Cell::Entry(a, _) if *a as usize == array))
    };
    let is_read_at_all: Vec<bool> = (0..whole.len()).map(is_read_at_all).collect();
    let (mut live, mut overwritten) = (vec![false; function.code.len()], FxHashSet::default());
    // The live instruction after the current one.
    let mut next = Vec::new();
    for (at, instruction) in function.code.iter().enumerate().rev() {
        let (op, cell) = (instruction.op, cell(function, at));
        live[at] = match (op, cell) {
            (Op::Set(_), Some(cell)) => read.contains(&cell) && overwritten.insert(cell),
            (Op::Store(array), Some(cell)) => {
                (whole[array as usize] || read.contains(&cell)) && overwritten.insert(cell)
            }
            (Op::Store(array) | Op::StoreLanes(array), _) => is_read_at_all[array as usize],
            (Op::If | Op::For(_), _)
                if next.last().is_some_and(|&end: &usize| function.code[end].op == Op::End) =>
            {
                next.pop().into_iter().for_each(|end| live[end] = false);
                false
            }
            _ => live[at] || op.is_control() || op.writes(),
        };
        if !live[at] {
            continue;
        }
        if !op.is_constant() {
            next.push(at);
        }
        function.uses(instruction).for_each(|id| live[id as usize] = true);
        match (op, cell) {
            (_, Some(cell)) if op.reads() => drop(overwritten.remove(&cell)),
            _ if op.is_control() || op.reads() || matches!(op, Op::Call(_)) => overwritten.clear(),
            _ => {}
        }
    }
    let before = live.len();
    retain(function, &live);
    function.code.len() < before
}

fn retain(function: &mut Function, live: &[bool]) {
    let (mut renamed, mut code, mut calls) = (vec![NONE; live.len()], Vec::new(), Vec::new());
    for (at, mut instruction) in function.code.iter().copied().enumerate().filter(|&(at, _)| live[at]) {
        instruction.operands =
            instruction.operands.map(|id| if id == NONE { id } else { renamed[id as usize] });
        if let Op::Call(call) = &mut instruction.op {
            let mut kept = function.calls[*call as usize].clone();
            kept.arguments.iter_mut().for_each(|argument| argument.1 = renamed[argument.1 as usize]);
            *call = calls.len() as u32;
            calls.push(kept);
        }
        renamed[at] = code.len() as Id;
        code.push(instruction);
    }
    (function.code, function.calls) = (code, calls);
}

impl Function {
    /// How often each value is used.
    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.code.len()];
        self.code
            .iter()
            .flat_map(|instruction| self.uses(instruction))
            .for_each(|id| counts[id as usize] += 1);
        counts
    }

    /// The operations in its text, each counted once.
    pub fn operations(&self) -> usize {
        self.code.iter().filter(|instruction| instruction.counts()).count()
    }
}

/// Joins each product that is used once with the sum that uses it.
fn fuse(function: &mut Function) {
    let (counts, code) = (function.use_counts(), &mut function.code);
    for at in 0..code.len() {
        let (op, [a, b, _]) = (code[at].op, code[at].operands);
        if !matches!(op, Op::Add | Op::Sub) || code[at].kind != Kind::Real {
            continue;
        }
        let is_product = |id: Id| code[id as usize].op == Op::Mul && counts[id as usize] == 1;
        let (fused, product, term) = match (op, is_product(a), is_product(b)) {
            (Op::Add, _, true) => (Op::MulAdd, b, a),
            (Op::Add, true, _) => (Op::MulAdd, a, b),
            // The later product waits longer for its factors, so fusing it shortens the chain.
            (_, true, true) if a > b => (Op::MulSub, a, b),
            (_, _, true) => (Op::SubMul, b, a),
            (_, true, _) => (Op::MulSub, a, b),
            _ => continue,
        };
        let [left, right, _] = code[product as usize].operands;
        (code[at].op, code[at].operands) = (fused, [left, right, term]);
    }
}
