//! The files that a command line reads and writes, checked against each other before any command runs.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use crate::Result;
use crate::io::{destination, pep};

/// The arguments that name an output. Every other path is an input.
const OUTPUTS: [&str; 7] = ["output", "svg", "mask", "opencv", "colmap", "ros", "report"];

/// The entries of a folder; none if it is not one.
fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Fails if the command would lose a file, or could not write one.
pub(super) fn check(matches: &ArgMatches) -> Result<()> {
    let Some((command, arguments)) = matches.subcommand() else { return Ok(()) };
    let (mut inputs, mut outputs, mut made) = (Vec::new(), Vec::new(), None);
    for id in arguments.ids().map(clap::Id::as_str) {
        for path in arguments.try_get_many::<PathBuf>(id).into_iter().flatten().flatten() {
            match (command, id) {
                ("pep", "output") => made = Some(path.as_path()),
                _ if OUTPUTS.contains(&id) => outputs.push(path.clone()),
                // A COLMAP model is the text files of its folder.
                _ if path.is_dir() => {
                    inputs.extend(entries(path).filter(|file| file.extension().is_some_and(|e| e == "txt")));
                }
                _ => inputs.push(path.clone()),
            }
        }
    }
    if let Some(folder) = made {
        // How many matrices there will be is not known yet, so every name that one could have counts.
        let named = outputs.iter().filter_map(|output| Some(folder.join(output.file_name()?)));
        let mut matrices: Vec<PathBuf> =
            entries(folder).chain(named).filter(|path| pep::is_matrix(path)).collect();
        matrices.sort_unstable();
        matrices.dedup();
        outputs.extend(matrices);
    }
    destination::check(&inputs, &outputs, made)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    /// An output that `OUTPUTS` lacks would pass for an input, and go unchecked.
    #[test]
    fn every_path_is_known_as_an_input_or_an_output() {
        let inputs = ["file", "files", "data", "tracks", "homographies", "matches", "points", "cameras"];
        for command in super::super::Program::command().get_subcommands() {
            for argument in command.get_arguments() {
                let id = argument.get_id().as_str();
                let is_path = argument.get_value_parser().type_id() == std::any::TypeId::of::<PathBuf>();
                assert!(!is_path || inputs.contains(&id) != OUTPUTS.contains(&id), "{id}");
            }
        }
    }
}
