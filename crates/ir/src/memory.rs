//! Arrays, tables and variables. A load of what is known to be there costs nothing, so an unrolled algorithm on a
//! local array becomes plain values, and its structural zeros vanish.

use std::marker::PhantomData;

use crate::builder::{builder, draft};
use crate::program::{Element, Entries, Id, Kind, Op, Size, Storage};
use crate::value::{Int, Mask, Real};

/// Lanes or scalars, from some entry on. What one function writes through two of them must not overlap.
#[derive(Clone, Copy, Debug)]
pub struct Array {
    pub(crate) array: u32,
    pub(crate) offset: Int,
}

/// Constant integers, from some entry on.
#[derive(Clone, Copy, Debug)]
pub struct Table(pub(crate) Array);

fn declare(name: &'static str, element: Element, storage: Storage) -> Array {
    draft(|d| Array { array: d.declare(name, element, storage), offset: Int(d.integer(0)) })
}

/// A new array of `length` values, each with all its lanes. Like every new array, it holds nothing yet.
pub fn lanes(name: &'static str, length: usize) -> Array {
    declare(name, Element::Lanes, Storage::Local(Size { fixed: 0, per_lane: length }))
}

/// A new array of `length` scalars.
pub fn scalars(name: &'static str, length: usize) -> Array {
    declare(name, Element::Scalars, Storage::Local(Size { fixed: length, per_lane: 0 }))
}

/// A new array of `fixed` scalars, and `length` more for each lane.
pub fn per_lane(name: &'static str, fixed: usize, length: usize) -> Array {
    declare(name, Element::Scalars, Storage::Local(Size { fixed, per_lane: length }))
}

fn table(name: &'static str, element: Element, entries: Entries) -> Array {
    let index = builder(|builder| {
        let tables = &mut builder.program.tables;
        tables.iter().position(|table| table.1 == entries).unwrap_or_else(|| {
            tables.push((name, entries));
            tables.len() - 1
        })
    });
    declare(name, element, Storage::Table(index as u32))
}

impl Array {
    /// Constant scalars.
    pub fn constant(name: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        table(name, Element::Scalars, Entries::Reals(values.into_iter().collect()))
    }

    pub fn has_lanes(self) -> bool {
        draft(|d| d.function.arrays[self.array as usize].element == Element::Lanes)
    }

    /// The same array from this entry on.
    pub fn from(self, first: impl Into<Int>) -> Self {
        Self { array: self.array, offset: self.offset + first }
    }

    /// The table that it is, and the index of its first entry, if both are constant.
    fn in_table(self) -> Option<(usize, usize)> {
        let Storage::Table(table) = draft(|d| d.function.arrays[self.array as usize].storage) else {
            return None;
        };
        Some((table as usize, self.offset.constant()? as usize))
    }

    pub fn get(self, index: impl Into<Int>) -> Real {
        self.from(index).load()
    }

    fn load(self) -> Real {
        let constant = self.in_table().and_then(|(table, at)| {
            builder(|b| {
                if let Entries::Reals(values) = &b.program.tables[table].1 { Some(values[at]) } else { None }
            })
        });
        draft(|d| {
            let (array, index) = (self.array as usize, d.as_integer(self.offset.0));
            let known = index.and_then(|index| d.entries[array].get(&index).copied());
            known.or_else(|| Some(d.number(constant?))).unwrap_or_else(|| {
                let value =
                    Real { id: d.push(Op::Load(self.array), Kind::Real, &[self.offset.0]), negated: false };
                d.entries[array].extend(index.map(|index| (index, value)));
                value
            })
        })
    }

    /// An array of scalars takes the first lane, and all lanes must agree.
    pub fn set(self, index: impl Into<Int>, value: impl Into<Real>) {
        self.from(index).store(Op::Store(self.array), value.into());
    }

    fn store(self, op: Op, value: Real) {
        draft(|d| {
            let operands = [self.offset.0, d.plain(value)];
            d.push(op, Kind::Nothing, &operands);
            match (op, d.as_integer(self.offset.0)) {
                (Op::Store(_), Some(index)) => drop(d.entries[self.array as usize].insert(index, value)),
                _ => d.entries[self.array as usize].clear(),
            }
        });
    }

    /// Consecutive scalars, one in each lane.
    pub fn get_lanes(self, index: impl Into<Int>) -> Real {
        let at = self.from(index).offset.0;
        Real { id: draft(|d| d.push(Op::LoadLanes(self.array), Kind::Real, &[at])), negated: false }
    }

    pub fn set_lanes(self, index: impl Into<Int>, value: impl Into<Real>) {
        self.from(index).store(Op::StoreLanes(self.array), value.into());
    }

    /// `count` scalars that are `stride` apart, one in each lane. The last fills the lanes left over.
    pub fn gather(self, stride: Int, count: Int) -> Real {
        let operands = [self.offset.0, stride.0, count.0];
        Real { id: draft(|d| d.push(Op::Gather(self.array), Kind::Real, &operands)), negated: false }
    }
}

impl Table {
    pub fn new(name: &'static str, values: impl IntoIterator<Item = usize>) -> Self {
        let entry = |value| i32::try_from(value).expect("no plan has that many entries");
        Self(table(name, Element::Integers, Entries::Integers(values.into_iter().map(entry).collect())))
    }

    pub fn from(self, first: impl Into<Int>) -> Self {
        Self(self.0.from(first))
    }

    pub fn get(self, index: impl Into<Int>) -> Int {
        self.from(index).load()
    }

    fn load(self) -> Int {
        let constant = self.0.in_table().and_then(|(table, at)| {
            builder(|b| {
                if let Entries::Integers(all) = &b.program.tables[table].1 { Some(all[at]) } else { None }
            })
        });
        Int(draft(|d| match constant {
            Some(value) => d.integer(value.into()),
            None => d.pure(Op::Load(self.0.array), Kind::Int, &[self.0.offset.0]),
        }))
    }
}

/// What a variable can hold.
pub trait Held: Copy {
    const KIND: Kind;
    fn into_id(self) -> Id;
    fn from_id(id: Id) -> Self;
}

impl Held for Real {
    const KIND: Kind = Kind::Real;
    fn into_id(self) -> Id {
        draft(|d| d.plain(self))
    }
    fn from_id(id: Id) -> Self {
        draft(|d| match d.at(id).op {
            Op::Number(bits) => d.number(f64::from_bits(bits)),
            Op::Neg => Self { id: d.at(id).operands[0], negated: true },
            _ => Self { id, negated: false },
        })
    }
}

macro_rules! held {
    ($($type:ident)*) => {$(
        impl Held for $type {
            const KIND: Kind = Kind::$type;
            fn into_id(self) -> Id {
                self.0
            }
            fn from_id(id: Id) -> Self {
                Self(id)
            }
        }
    )*};
}

held!(Mask Int);

/// A value that loops and branches may change.
#[derive(Clone, Copy, Debug)]
pub struct Variable<T>(pub(crate) u32, PhantomData<T>);

impl<T: Held> Variable<T> {
    pub fn new(name: &'static str, value: T) -> Self {
        let index = draft(|d| {
            d.function.variables.push((name, T::KIND));
            d.contents.push(None);
            d.contents.len() as u32 - 1
        });
        let variable = Self(index, PhantomData);
        variable.set(value);
        variable
    }

    pub fn get(self) -> T {
        T::from_id(draft(|d| {
            let id = d.contents[self.0 as usize].unwrap_or_else(|| d.push(Op::Get(self.0), T::KIND, &[]));
            *d.contents[self.0 as usize].insert(id)
        }))
    }

    pub fn set(self, value: impl Into<T>) {
        let id = value.into().into_id();
        draft(|d| {
            d.push(Op::Set(self.0), Kind::Nothing, &[id]);
            d.contents[self.0 as usize] = Some(id);
        });
    }

    pub fn update(self, change: impl FnOnce(T) -> T) {
        self.set(change(self.get()));
    }
}
