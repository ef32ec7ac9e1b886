//! `eliminant generate`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::{Common, output};
use crate::generate::{Basis, Eigensolver, Generated, Method, Options, Reading, generate_with_progress};
use crate::plan::Plan;
use crate::problem::System;
use crate::{Error, Result, SolveOptions, emit, io};

/// Make a solver for a problem, try it on sampled instances, and write it out
#[derive(clap::Args)]
#[command(after_help = "Example:\n  eliminant generate problems/five_point.poly -o five_point.rs")]
pub(super) struct Arguments {
    /// A problem file
    file: PathBuf,
    /// Where to write: .rs for Rust, .h for C and C++, .py for Python, or .json for a plan; may be repeated
    #[arg(short, long, value_name = "OUT", required = true)]
    output: Vec<PathBuf>,
    /// Print the plan too, in its stable text form
    #[arg(long)]
    show: bool,
    #[command(flatten)]
    engine: Engine,
}

/// The options of every command that runs the generator.
#[derive(clap::Args)]
pub(super) struct Engine {
    /// How the system becomes an eigenproblem
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// A factor on every limit of work
    #[arg(long, default_value_t = 1.0, value_name = "FACTOR", value_parser = super::options::positive)]
    effort: f64,
    /// How a template's solver gets the basis of its action matrix
    #[arg(long, value_enum, default_value_t)]
    basis: Basis,
    /// Where a template's solver reads the unknowns
    #[arg(long, value_enum, default_value_t)]
    reading: Reading,
    /// The monomials of a redundant basis beyond a true one [default: as many again]
    #[arg(long, value_name = "N")]
    redundant: Option<usize>,
    /// How the eigenvalues are found
    #[arg(long, value_enum, default_value_t)]
    pub eigensolver: Eigensolver,
}

impl Engine {
    pub fn options(&self, common: &Common) -> Options {
        let mut options = Options::default().with_seed(common.seed).with_effort(self.effort);
        options.redundant = self.redundant;
        options
            .with_method(self.method)
            .with_basis(self.basis)
            .with_reading(self.reading)
            .with_eigensolver(self.eigensolver)
    }

    pub fn solve_options(&self, common: &Common) -> SolveOptions {
        let mut options = SolveOptions::default().with_seed(common.seed).with_effort(self.effort);
        (options.basis, options.reading, options.redundant) = (self.basis, self.reading, self.redundant);
        options.with_method(self.method).with_eigensolver(self.eigensolver)
    }

    /// Generates a solver, showing progress and passing on warnings.
    fn generate(&self, system: &System, common: &Common) -> Result<Generated> {
        let generated = output::with_progress(|progress| {
            generate_with_progress(system, &self.options(common), progress)
        })?;
        generated.solver_warnings().iter().for_each(output::warn);
        Ok(generated)
    }

    /// The flags that differ from their defaults, each after a space.
    fn flags(&self, common: &Common) -> String {
        let flags = [
            (self.method != Method::Auto).then(|| format!(" --method {}", self.method)),
            (self.basis != Basis::Auto).then(|| format!(" --basis {}", self.basis)),
            (self.reading != Reading::Eigenvectors).then(|| format!(" --reading {}", self.reading)),
            self.redundant.map(|count| format!(" --redundant {count}")),
            (self.eigensolver != Eigensolver::Auto).then(|| format!(" --eigensolver {}", self.eigensolver)),
            (self.effort != 1.0).then(|| format!(" --effort {}", self.effort)),
            (common.seed != crate::DEFAULT_SEED).then(|| format!(" --seed {}", common.seed)),
        ];
        flags.into_iter().flatten().collect()
    }
}

/// What turns a plan, a name and the command into the text of `target`.
fn writer(target: &Path) -> Result<fn(&Plan, &str, &str) -> String> {
    Ok(match target.extension().and_then(|e| e.to_str()).map(str::to_lowercase).as_deref() {
        Some("json") => |plan, _, _| plan.to_json(),
        Some("rs") => |plan, _, command| emit::rust(plan, command),
        Some("h" | "hpp") => emit::c,
        Some("py") => |plan, _, command| emit::python(plan, command),
        _ => return Err(Error::input("the extension must be .rs, .h, .py or .json").in_file(target)),
    })
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let Arguments { file, output: targets, show, engine } = arguments;
    let writers = targets.iter().map(|target| writer(target)).collect::<Result<Vec<_>>>()?;
    let system = io::problem::read(file)?;
    let start = Instant::now();
    let generated = engine.generate(&system, common).map_err(|error| error.in_file(file))?;
    let best = &generated.best;
    let (seconds, microseconds) = (start.elapsed().as_secs_f64(), best.plan.microseconds(&system)?);
    for (target, write) in targets.iter().zip(writers) {
        let name = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
        let command = format!(
            "eliminant generate {} -o {}{}",
            name(file.file_name()),
            name(target.file_name()),
            engine.flags(common)
        );
        io::file::write(target, write(&best.plan, &name(target.file_stem()), &command))?;
    }

    let mut json = io::generated::json(&generated, seconds);
    json["interpreted_microseconds"] = microseconds.into();
    if *show {
        json["text"] = best.plan.to_string().into();
    }
    output::result(common, &json, || {
        format!(
            "{}{}\n\
             Wrote {}: the {} solver, for {} roots, generated in {seconds:.1} s.\n\
             Interpreted, it takes {microseconds:.1} µs an instance.",
            if *show { format!("{}\n", best.plan) } else { String::new() },
            io::generated::table(&generated),
            targets.iter().map(|target| target.display().to_string()).collect::<Vec<_>>().join(", "),
            best.method,
            best.plan.root_count(),
        )
    })
}
