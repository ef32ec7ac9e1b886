//! The built-in solvers. `examples/regenerate.rs` writes this list, and each from the file of its name in `problems/`.

// Every module has all entry points, of which the library uses some; and constants are printed in full.
#![allow(dead_code, clippy::approx_constant, clippy::excessive_precision)]

#[rustfmt::skip]
pub mod eight_point_radial;
#[rustfmt::skip]
pub mod five_point;
#[rustfmt::skip]
pub mod focal;
#[rustfmt::skip]
pub mod focal_known_first;
#[rustfmt::skip]
pub mod focal_published;
#[rustfmt::skip]
pub mod focals;
#[rustfmt::skip]
pub mod focals_published;
#[rustfmt::skip]
pub mod hybrid_1_3_focal;
#[rustfmt::skip]
pub mod hybrid_2_2;
#[rustfmt::skip]
pub mod nine_point_radial;
#[rustfmt::skip]
pub mod p3p;
#[rustfmt::skip]
pub mod six_point_one_focal;
#[rustfmt::skip]
pub mod six_point_shared_focal;
#[rustfmt::skip]
pub mod three_view_triangulation;
#[rustfmt::skip]
pub mod two_view_triangulation;
