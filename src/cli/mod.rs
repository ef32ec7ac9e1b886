//! The command line: one file per command, each with its `Arguments` and a `run`.

mod analyze;
mod calibrate;
mod completions;
mod eliminate;
mod generate;
mod localize;
mod mixed_volume;
mod options;
mod output;
mod paths;
mod pep;
mod polyeig;
mod problems;
mod relpose;
mod solve;
mod stream;
mod triangulate;
mod values;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::{DEFAULT_SEED, Error, ErrorKind};

/// Small, fast, stable solvers for polynomial systems, and camera geometry built on them.
#[derive(Parser)]
#[command(name = "eliminant", bin_name = "eliminant", version)]
struct Program {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

/// The options of every command.
#[derive(clap::Args)]
struct Common {
    /// Print the result as one JSON object
    #[arg(long, global = true, display_order = 100)]
    json: bool,
    /// Seed of every random choice
    #[arg(long, global = true, default_value_t = DEFAULT_SEED, value_name = "N", display_order = 101)]
    seed: u64,
}

#[derive(Subcommand)]
enum Command {
    Calibrate(calibrate::Arguments),
    MixedVolume(mixed_volume::Arguments),
    Polyeig(polyeig::Arguments),
    Analyze(analyze::Arguments),
    Pep(pep::Arguments),
    Eliminate(eliminate::Arguments),
    Solve(solve::Arguments),
    Generate(generate::Arguments),
    Problems(problems::Arguments),
    Relpose(relpose::Arguments),
    Localize(localize::Arguments),
    Triangulate(triangulate::Arguments),
    Completions(completions::Arguments),
}

/// Runs the program on its arguments, the first being its name, and returns the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = Program::command().try_get_matches_from(arguments);
    let parsed = matches.and_then(|matches| Ok((Program::from_arg_matches(&matches)?, matches)));
    let (Program { command, common }, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(usage) => {
            // With its stream closed there is nowhere left to report to.
            let _ = usage.print();
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    let result = paths::check(&matches).and_then(|()| match command {
        Command::Calibrate(arguments) => calibrate::run(&arguments, &common),
        Command::MixedVolume(arguments) => mixed_volume::run(&arguments, &common),
        Command::Polyeig(arguments) => polyeig::run(&arguments, &common),
        Command::Analyze(arguments) => analyze::run(&arguments, &common),
        Command::Pep(arguments) => pep::run(&arguments, &common),
        Command::Eliminate(arguments) => eliminate::run(&arguments, &common),
        Command::Solve(arguments) => solve::run(&arguments, &common),
        Command::Generate(arguments) => generate::run(&arguments, &common),
        Command::Problems(arguments) => problems::run(&arguments, &common),
        Command::Localize(arguments) => localize::run(&arguments, &common),
        Command::Relpose(arguments) => relpose::run(&arguments, &common),
        Command::Triangulate(arguments) => triangulate::run(&arguments, &common),
        Command::Completions(arguments) => completions::run(&arguments),
    });
    match result.map_err(Error::for_command) {
        Ok(()) => 0,
        Err(error) if error.kind() == ErrorKind::Undetermined => {
            output::note("undetermined", &error);
            1
        }
        Err(error) => {
            output::note("error", &error);
            2
        }
    }
}
