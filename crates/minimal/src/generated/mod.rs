//! The built-in solvers. `examples/regenerate.rs` writes this list, and each from the file of its name in `problems/`.

#[rustfmt::skip]
pub mod absolute_pose_2pt_2ln;
#[rustfmt::skip]
pub mod absolute_pose_3pt;
#[rustfmt::skip]
pub mod absolute_pose_3pt_1ln_focal;
#[rustfmt::skip]
pub mod focal_from_homographies;
#[rustfmt::skip]
pub mod focal_from_homographies_known_first;
#[rustfmt::skip]
pub mod focal_from_homographies_published;
#[rustfmt::skip]
pub mod focals_from_homographies;
#[rustfmt::skip]
pub mod focals_from_homographies_published;
#[rustfmt::skip]
pub mod fundamental_8pt_radial;
#[rustfmt::skip]
pub mod fundamental_9pt_radial;
#[rustfmt::skip]
pub mod relative_pose_5pt;
#[rustfmt::skip]
pub mod relative_pose_6pt_one_focal;
#[rustfmt::skip]
pub mod relative_pose_6pt_shared_focal;
#[rustfmt::skip]
pub mod triangulation_2view;
#[rustfmt::skip]
pub mod triangulation_3view;
