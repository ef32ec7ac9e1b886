//! Defining and calling functions. They take integers and arrays, and give their results in arrays.

use crate::builder::{Builder, Draft, builder, draft};
use crate::control::unrolled;
use crate::memory::{Array, Table};
use crate::passes;
use crate::program::{Call, Element, Function, Kind, Lanes, Op, Program, Storage};
use crate::value::Int;

/// One argument.
#[derive(Clone, Copy)]
pub enum Passed {
    Int(Int),
    Array(Array),
}

/// Integers and arrays in some structure.
pub trait Arguments: Copy {
    /// The same structure with each of them replaced, in order, by one of its kind.
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self;
}

impl Arguments for Int {
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
        if let Passed::Int(new) = replace(Passed::Int(self)) { new } else { self }
    }
}

impl Arguments for Array {
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
        if let Passed::Array(new) = replace(Passed::Array(self)) { new } else { self }
    }
}

impl Arguments for Table {
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
        Self(self.0.map(replace))
    }
}

impl<A: Arguments> Arguments for Option<A> {
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
        Some(self?.map(replace))
    }
}

/// Code that records the body of a function, given its parameters.
pub trait Body<A> {
    fn record(&self, arguments: A);
}

macro_rules! tuples {
    ($(($($type:ident $name:ident),*))*) => {$(
        impl<$($type: Arguments),*> Arguments for ($($type,)*) {
            fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
                let ($($name,)*) = self;
                ($($name.map(replace),)*)
            }
        }

        impl<Z: Fn($($type),*), $($type),*> Body<($($type,)*)> for Z {
            fn record(&self, ($($name,)*): ($($type,)*)) {
                self($($name),*)
            }
        }
    )*};
}

tuples! {
    (A a, B b) (A a, B b, C c) (A a, B b, C c, D d) (A a, B b, C c, D d, E e) (A a, B b, C c, D d, E e, F f)
    (A a, B b, C c, D d, E e, F f, G g)
}

/// The program that `body` records by [`define`].
pub fn record(body: impl FnOnce()) -> Program {
    /// Puts back any outer recording, also when an interrupt unwinds.
    struct Outer(Builder);
    impl Drop for Outer {
        fn drop(&mut self) {
            builder(|builder| std::mem::swap(builder, &mut self.0));
        }
    }
    let _outer = Outer(builder(std::mem::take));
    // The arguments of the outermost functions need a function to belong to.
    builder(|builder| builder.drafts.push(Draft::default()));
    body();
    builder(|builder| std::mem::take(&mut builder.program))
}

impl Draft {
    /// A new parameter: an array with this name and element, or an integer.
    pub(crate) fn parameter(&mut self, array: Option<(&'static str, Element)>) -> Passed {
        let position = self.function.parameters.len() as u32;
        let array = array.map(|(name, element)| self.declare(name, element, Storage::Parameter(position)));
        self.function.parameters.push(array);
        match array {
            Some(array) => Passed::Array(Array { array, offset: Int(self.integer(0)) }),
            None => Passed::Int(Int(self.pure(Op::Parameter(position), Kind::Int, &[]))),
        }
    }
}

/// Records a function apart from the one that is being recorded.
pub(crate) fn detached(body: &mut dyn FnMut()) -> Function {
    builder(|builder| builder.drafts.push(Draft::default()));
    body();
    let mut function = builder(|builder| builder.drafts.pop()).unwrap_or_default().function;
    passes::optimise(&mut function);
    function
}

fn flattened(arguments: impl Arguments) -> Vec<Passed> {
    let mut list = Vec::new();
    arguments.map(&mut |passed| {
        list.push(passed);
        passed
    });
    list
}

/// The index of the function of this name, which `make` gives if there is none yet.
pub(crate) fn find_or_add(name: &str, is_routine: bool, make: &mut dyn FnMut() -> Function) -> usize {
    builder(|builder| builder.program.find(name)).unwrap_or_else(|| {
        let function = Function { name: name.into(), is_routine, ..make() };
        builder(|builder| {
            builder.program.functions.push(function);
            builder.program.functions.len() - 1
        })
    })
}

pub(crate) fn call(function: usize, lanes: Lanes<Int>, passed: &[Passed]) {
    draft(|d| {
        let argument = |passed: &Passed| match *passed {
            Passed::Int(value) => (None, value.0),
            Passed::Array(array) => (Some(array.array), array.offset.0),
        };
        let arguments: Vec<_> = passed.iter().map(argument).collect();
        arguments.iter().filter_map(|a| a.0).for_each(|array| d.entries[array as usize].clear());
        let (lanes, hint) = match lanes {
            Lanes::Same => (Lanes::Same, None),
            Lanes::One => (Lanes::One, None),
            Lanes::Vector => (Lanes::Vector, None),
            Lanes::Many(count) => (Lanes::Many(()), Some(count.0)),
        };
        d.function.calls.push(Call { function, lanes, arguments });
        d.push(Op::Call(d.function.calls.len() as u32 - 1), Kind::Nothing, hint.as_slice());
    });
}

fn define_and_call<A: Arguments>(
    name: &str,
    is_routine: bool,
    lanes: Lanes<Int>,
    body: &dyn Body<A>,
    arguments: A,
) {
    let passed = flattened(arguments);
    let describe = |passed: &Passed| {
        let Passed::Array(array) = passed else { return None };
        Some(draft(|d| d.function.arrays[array.array as usize].clone()))
            .map(|array| (array.name, array.element))
    };
    let mut kinds = passed.iter().map(describe).collect::<Vec<_>>().into_iter();
    let mut record = || body.record(arguments.map(&mut |_| draft(|d| d.parameter(kinds.next().flatten()))));
    call(find_or_add(name, is_routine, &mut || detached(&mut record)), lanes, &passed);
}

/// Calls the function `name`, which `body` defines at the first call. It sees its caller only through its arguments.
pub fn define<A: Arguments>(name: &str, lanes: Lanes<Int>, body: impl Body<A>, arguments: A) {
    define_and_call(name, false, lanes, &body, arguments);
}

/// [`define`] for a function that is the same in every solver: all that it depends on is in its arguments.
pub fn routine<A: Arguments>(name: &str, lanes: Lanes<Int>, body: impl Body<A>, arguments: A) {
    define_and_call(name, true, lanes, &body, arguments);
}

/// Unrolls a routine in place if its sizes are constants and that fits the budget, and calls it otherwise.
pub fn step<A: Arguments>(name: &str, budget: usize, body: impl Body<A>, arguments: A) {
    let is_constant = |passed: &Passed| !matches!(passed, Passed::Int(size) if size.constant().is_none());
    if !flattened(arguments).iter().all(is_constant) || unrolled(budget, || body.record(arguments)).is_none()
    {
        routine(name, Lanes::Same, body, arguments);
    }
}
