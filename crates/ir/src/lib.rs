//! The intermediate representation (IR) of a solver: values, masks, arrays and bounded loops.
//!
//! Code that looks like arithmetic on [`Real`] and [`Int`] records a [`Program`]. While it records, constants and
//! structural zeros are folded, common subexpressions are shared, and stored values are forwarded to their loads.
//! Each finished function loses its dead code and has its products fused. A [`Machine`] evaluates a program and counts
//! its operations, and printers turn it into source code.
//!
//! Every function runs on lanes of any width, one included. A [`Real`] and a [`Mask`] have a value in each lane; an
//! [`Int`] and a [`Bool`] have one for all, so only they can index an array or steer a branch.
#![allow(missing_docs)]

mod builder;
mod bytecode;
mod control;
mod evaluator;
mod function;
mod memory;
mod passes;
mod program;
mod straight;
mod twice;
mod value;

pub use control::*;
pub use evaluator::{LANES, Machine, Value};
pub use function::{Arguments, Body, Passed, define, record, routine, step};
pub use memory::{Array, Table, Variable, lanes, per_lane, scalars};
pub use program::*;
pub use straight::{Straight, Tabulated, define_on_lanes};
pub use value::{Bool, Int, Mask, Real};
