//! `eliminant pep`.

use std::path::PathBuf;

use super::values::Given;
use super::{Common, output};
use crate::generate::{Method, Notation, Options, Pep};
use crate::{Result, io};

/// Show the polynomial eigenvalue problem of a system, and export its matrices
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  eliminant pep examples/data/circle.poly --format latex\n  \
    eliminant pep examples/data/circle.poly --data examples/data/circle.json -o matrices --svg sparsity.svg")]
pub(super) struct Arguments {
    /// A problem file, or a system in PHCpack's format
    file: PathBuf,
    #[command(flatten)]
    values: Given,
    /// Write C0.mtx, C1.mtx, …, and A.mtx and B.mtx of the deflated pencil, into this folder; it needs values
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
    /// Print only the matrices, in this notation
    #[arg(long, value_enum, conflicts_with = "json")]
    format: Option<Notation>,
    /// Draw where the matrices are not zero, with the removed columns marked
    #[arg(long, value_name = "OUT.svg")]
    svg: Option<PathBuf>,
    /// How the basis is constructed
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// A factor on every limit of work
    #[arg(long, default_value_t = 1.0, value_name = "FACTOR", value_parser = super::options::positive)]
    effort: f64,
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let (system, values) = (io::problem::read(&arguments.file)?, arguments.values.read()?);
    let in_file = |error: crate::Error| error.in_file(&arguments.file);
    let options =
        Options::default().with_method(arguments.method).with_effort(arguments.effort).with_seed(common.seed);
    let progress = output::progress().with_message("searching for a basis");
    let pep = Pep::new(&system, &options).map_err(in_file)?;
    let is_numeric = arguments.output.is_some() || io::pep::is_numeric(&system, &pep, &values);
    let instance = is_numeric.then(|| pep.evaluate(&values)).transpose().map_err(in_file)?;
    let instance = instance.as_ref();
    let printed = match arguments.format {
        // Without parameters the formulas are exact numbers.
        Some(notation) => {
            pep.export(notation, instance.filter(|_| !values.is_empty() || notation == Notation::Numpy))
        }
        None if common.json => io::pep::json(&pep, instance).to_string(),
        None => io::pep::text(&pep, instance),
    };
    drop(progress);
    pep.doubt().iter().for_each(|&doubt| output::warn(doubt.clone().for_command()));
    if let Some((folder, instance)) = arguments.output.as_ref().zip(instance) {
        io::pep::write_folder(folder, &pep, instance)?.iter().for_each(output::warn);
    }
    if let Some(path) = &arguments.svg {
        io::file::write(path, io::sparsity::picture(&pep))?;
    }
    output::print(&printed)
}
