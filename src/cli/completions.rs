//! `eliminant completions`.

use clap::CommandFactory;

use super::{Program, output};
use crate::Result;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  eliminant completions bash > ~/.local/share/bash-completion/completions/eliminant"
)]
pub(super) struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Program::command(), "eliminant", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}
