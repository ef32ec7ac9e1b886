//! Allocation-free numerics, written once over a lane type. Emitted solvers embed these files, so they
//! use nothing but `std` and each other.

pub mod lane;
#[cfg(target_arch = "x86_64")]
mod x86;
