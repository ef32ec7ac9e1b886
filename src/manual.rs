//! The pages of the manual, so that their Rust snippets run as doctests.

#[doc = include_str!("../docs/calibration.md")]
mod calibration {}

#[doc = include_str!("../docs/catalogue.md")]
mod catalogue {}

#[doc = include_str!("../docs/eliminants.md")]
mod eliminants {}

#[doc = include_str!("../docs/generator.md")]
mod generator {}

#[doc = include_str!("../docs/language.md")]
mod language {}

#[doc = include_str!("../docs/localization.md")]
mod localization {}

#[doc = include_str!("../docs/minimal-solvers.md")]
mod minimal_solvers {}

#[doc = include_str!("../docs/polyeig.md")]
mod polyeig {}

#[doc = include_str!("../docs/polytopes.md")]
mod polytopes {}

#[doc = include_str!("../docs/relative-pose.md")]
mod relative_pose {}

#[doc = include_str!("../docs/solving.md")]
mod solving {}

#[doc = include_str!("../docs/triangulation.md")]
mod triangulation {}
