//! The state of a recording. It belongs to the thread, so that values are plain handles with operators.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::program::*;
use crate::value::Real;

/// A function being recorded.
#[derive(Default)]
pub(crate) struct Draft {
    pub function: Function,
    /// The pure instructions that can be seen from here.
    visible: FxHashMap<Instruction, Id>,
    /// Those of them that are no constants, in order.
    scoped: Vec<Instruction>,
    /// What each array is known to hold at constant indices.
    pub entries: Vec<FxHashMap<i64, Real>>,
    /// What each variable is known to hold.
    pub contents: Vec<Option<Id>>,
    /// While loops of constant length unroll, the length of the code at which that is given up.
    pub limit: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Builder {
    pub program: Program,
    /// The innermost last: a function is defined where it is first called.
    pub drafts: Vec<Draft>,
}

thread_local! {
    static BUILDER: RefCell<Builder> = RefCell::default();
}

pub(crate) fn builder<R>(action: impl FnOnce(&mut Builder) -> R) -> R {
    BUILDER.with_borrow_mut(action)
}

pub(crate) fn draft<R>(action: impl FnOnce(&mut Draft) -> R) -> R {
    builder(|builder| action(builder.drafts.last_mut().expect("values exist only within a function")))
}

fn instruction(op: Op, kind: Kind, given: &[Id]) -> Instruction {
    let mut operands = [NONE; 3];
    operands[..given.len()].copy_from_slice(given);
    Instruction { op, kind, operands }
}

impl Draft {
    pub fn at(&self, id: Id) -> Instruction {
        self.function.code[id as usize]
    }

    /// Adds an instruction that has an effect, or depends on one.
    pub fn push(&mut self, op: Op, kind: Kind, operands: &[Id]) -> Id {
        self.function.code.push(instruction(op, kind, operands));
        self.function.code.len() as Id - 1
    }

    pub fn find(&self, op: Op, kind: Kind, operands: &[Id]) -> Option<Id> {
        self.visible.get(&instruction(op, kind, operands)).copied()
    }

    /// The value of a pure instruction, which is added unless an equal one is visible.
    pub fn pure(&mut self, op: Op, kind: Kind, operands: &[Id]) -> Id {
        let (new, next) = (instruction(op, kind, operands), self.function.code.len() as Id);
        let id = *self.visible.entry(new).or_insert(next);
        if id == next {
            self.function.code.push(new);
            if !op.is_constant() {
                self.scoped.push(new);
            }
        }
        id
    }

    /// Forgets what memory holds, as is needed wherever two paths of control meet.
    pub fn forget(&mut self) {
        self.entries.iter_mut().for_each(FxHashMap::clear);
        self.contents.fill(None);
    }

    /// Hides the values from `start` on, at the end of their block.
    pub fn close(&mut self, start: Id) {
        while let Some(last) = self.scoped.pop_if(|last| self.visible[last] >= start) {
            self.visible.remove(&last);
        }
        self.forget();
    }

    /// Takes back the instructions from `start` on.
    pub fn undo(&mut self, start: Id) {
        self.close(start);
        self.visible.retain(|_, id| *id < start);
        self.function.code.truncate(start as usize);
    }

    pub fn is_over_budget(&self) -> bool {
        self.limit.is_some_and(|limit| self.function.code.len() > limit)
    }

    pub fn declare(&mut self, name: &'static str, element: Element, storage: Storage) -> u32 {
        self.function.arrays.push(Declaration { name, element, storage });
        self.entries.push(FxHashMap::default());
        self.entries.len() as u32 - 1
    }
}
