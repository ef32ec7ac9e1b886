//! `eliminant mixed-volume`.

use std::path::PathBuf;

use super::{Common, output};
use crate::polytope::{
    MIXED_VOLUME_WORK, mixed_volume_by_inclusion_exclusion, mixed_volume_within, with_origins,
};
use crate::{Error, Result, io};

/// Bound the number of roots of a square system by the mixed volume of its Newton polytopes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  eliminant mixed-volume examples/data/cyclic-7.phc --affine")]
pub(super) struct Arguments {
    /// A problem file, or a system in PHCpack's format
    file: PathBuf,
    /// Also give the bound that counts roots with zero coordinates
    #[arg(long)]
    affine: bool,
    /// Confirm the result by inclusion–exclusion (up to about six unknowns)
    #[arg(long)]
    check: bool,
    /// Go on past the limit of work, which is a minute or two of one core
    #[arg(long)]
    no_limit: bool,
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let system = io::problem::read(&arguments.file)?;
    let progress = output::progress().with_message("following mixed cells");
    let bounds = bounds(&system.supports(), system.unknowns().len(), arguments, common.seed);
    drop(progress);
    let (volume, affine) = bounds.map_err(|error| error.in_file(&arguments.file))?;
    // Written by hand, since a `serde_json::Value` cannot hold 128 bits.
    output::print(&match (common.json, affine) {
        (true, None) => format!(r#"{{"mixed_volume":{volume}}}"#),
        (true, Some(affine)) => format!(r#"{{"mixed_volume":{volume},"affine_bound":{affine}}}"#),
        (false, _) => {
            let all = affine.map(|bound| format!("affine bound  {bound}  (bounds all isolated roots)\n"));
            let check = if arguments.check { "Inclusion–exclusion agrees." } else { "" };
            let meaning = "bounds the isolated roots with no zero coordinate";
            format!("mixed volume  {volume}  ({meaning})\n{}{check}", all.unwrap_or_default())
        }
    })
}

fn bounds(
    supports: &[Vec<Vec<i32>>],
    unknowns: usize,
    arguments: &Arguments,
    seed: u64,
) -> Result<(u128, Option<u128>)> {
    if supports.len() != unknowns {
        let counts = format!("equations: {}, unknowns: {unknowns}", supports.len());
        return Err(Error::input(format!("a mixed volume needs as many equations as unknowns ({counts})")));
    }
    let steps = if arguments.no_limit { u64::MAX } else { MIXED_VOLUME_WORK };
    let checked = |supports: &[Vec<Vec<i32>>]| {
        let volume = mixed_volume_within(supports, seed, steps).map_err(|error| {
            match error.message().contains("work") {
                true => error.with_help("--no-limit goes on for as long as it takes"),
                false => error,
            }
        })?;
        match arguments.check.then(|| mixed_volume_by_inclusion_exclusion(supports)).transpose() {
            Err(error) => Err(error.with_help(format!("mixed cells give {volume}; run without --check"))),
            Ok(Some(other)) if other != volume => Err(Error::undetermined(format!(
                "mixed cells give {volume}, but inclusion–exclusion {other}"
            ))),
            Ok(_) => Ok(volume),
        }
    };
    Ok((checked(supports)?, arguments.affine.then(|| checked(&with_origins(supports)?)).transpose()?))
}
