//! Allocation-free numerics, written once over a lane type. Emitted solvers embed these files, so they
//! use nothing but `std` and each other, and compile in every edition of Rust.

pub mod careful;
pub mod characteristic;
pub mod eliminate;
pub mod fast;
pub mod francis;
pub mod lane;
pub mod layout;
pub mod number;
pub mod pencil;
pub mod polish;
pub mod program;
pub mod qz;
pub mod real;
pub mod recover;
pub mod roots;
pub mod select;
pub mod spectrum;
pub mod sturm;
pub mod unfused;
pub mod verdict;
#[cfg(target_arch = "x86_64")]
mod x86;
