//! `eliminant analyze`.

use std::path::PathBuf;

use super::generate::Engine;
use super::{Common, output};
use crate::generate::analyze;
use crate::io::analysis::{json, shown, text};
use crate::{Result, io};

/// Show the structure of a problem: root counts, polytopes, and each method's basis
#[derive(clap::Args)]
#[command(after_help = "Example:\n  eliminant analyze problems/focal_published.poly --svg polytopes.svg")]
pub(super) struct Arguments {
    /// A problem file, or a system in PHCpack's format
    file: PathBuf,
    /// Draw the Newton polytopes and the chosen lattice points, for two or three variables
    #[arg(long, value_name = "OUT.svg")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    engine: Engine,
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let system = io::problem::read(&arguments.file)?;
    let in_file = |error: crate::Error| error.in_file(&arguments.file);
    if arguments.svg.is_some() {
        io::polytopes::check(&system).map_err(in_file)?;
    }
    let bar = output::progress().with_message("analysing");
    let analysis = analyze(&system, &arguments.engine.options(common)).map_err(in_file)?;
    drop(bar);
    if let Some(path) = &arguments.svg {
        let selection = shown(&analysis).and_then(|comparison| comparison.selection.as_ref());
        io::file::write(path, io::polytopes::draw(&system, selection).map_err(in_file)?)?;
    }
    output::result(common, &json(&system, &analysis), || text(&system, &analysis))
}
