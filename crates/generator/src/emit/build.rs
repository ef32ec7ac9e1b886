//! Generating a solver from a build script.

use std::path::{Path, PathBuf};

use crate::generate::{Options, generate};
use crate::problem::System;
use crate::{Error, Result};

/// In a `build.rs`, generates the Rust solver of the problem file `NAME.poly` as `$OUT_DIR/NAME.rs`, and returns
/// that path. Cargo shows the generator's warnings, and runs the script again when the file changes.
///
/// ```no_run
/// // build.rs
/// fn main() -> eliminant::Result<()> {
///     eliminant::emit::build("circles.poly").map(drop)
/// }
/// ```
///
/// The crate takes it in with `mod circles { include!(concat!(env!("OUT_DIR"), "/circles.rs")); }`.
///
/// # Errors
/// Outside a build script, if a file cannot be read or written, and as [`System::parse`] and [`generate`].
pub fn build(problem: impl AsRef<Path>) -> Result<PathBuf> {
    build_with(problem, &Options::default())
}

/// [`build`] with the generator's [`Options`].
///
/// # Errors
/// As [`build`].
pub fn build_with(problem: impl AsRef<Path>, options: &Options) -> Result<PathBuf> {
    let problem = problem.as_ref();
    let outside = || Error::input("OUT_DIR is not set").with_help("call this from a build script");
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").ok_or_else(outside)?);
    let target = folder.join(problem.file_name().unwrap_or_default()).with_extension("rs");
    println!("cargo::rerun-if-changed={}", problem.display());
    let text =
        std::fs::read_to_string(problem).map_err(|cause| Error::input(format!("cannot read it: {cause}")));
    let generated = text.and_then(|text| generate(&System::parse(&text)?, options));
    let generated = generated.map_err(|error| error.in_file(problem))?;
    for warning in &generated.warnings {
        println!("cargo::warning={}: {warning}", problem.display());
    }
    std::fs::write(&target, super::rust(&generated.best.plan, "cargo build"))
        .map_err(|cause| Error::input(format!("cannot write it: {cause}")).in_file(&target))?;
    Ok(target)
}
