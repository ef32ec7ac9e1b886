//! `eliminant eliminate`.

use std::path::PathBuf;

use super::values::Given;
use super::{Common, output};
use crate::elimination::{Options, with_progress};
use crate::{Result, io};

/// Find the exact eliminant in one unknown, or the resultant of one equation more than unknowns
#[derive(clap::Args)]
#[command(after_help = "Parameters without a value stay symbols.\n\nExamples:\n  \
    eliminant eliminate examples/data/circle.poly --keep x --data examples/data/circle.json\n  \
    eliminant eliminate examples/data/discriminant.poly")]
pub(super) struct Arguments {
    /// A problem file, or a system in PHCpack's format
    file: PathBuf,
    /// The unknown that is not eliminated
    #[arg(long, value_name = "UNKNOWN")]
    keep: Option<String>,
    #[command(flatten)]
    values: Given,
    /// A factor on the limit of work, which is about half a minute
    #[arg(long, default_value_t = 1.0, value_name = "FACTOR", value_parser = super::options::positive)]
    effort: f64,
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let (system, values) = (io::problem::read(&arguments.file)?, arguments.values.read()?);
    let options = Options::default().with_seed(common.seed).with_effort(arguments.effort);
    let found = output::with_progress(|progress| {
        with_progress(&system, arguments.keep.as_deref(), &values, &options, progress)
    });
    let found = found.map_err(|error| error.in_file(&arguments.file))?;
    found.remark().iter().for_each(|remark| output::note("note", remark));
    output::result(common, &io::eliminant::json(&found), || found.to_string())
}
