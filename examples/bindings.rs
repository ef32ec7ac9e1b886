//! Writes the Python functions of the built-in solvers, and their table in the manual, from the registry. With
//! `--check` it only compares.
//!
//! ```text
//! cargo run --example bindings [-- --check]
//! ```

#[path = "support/update.rs"]
mod update;

use std::error::Error;
use std::path::Path;

use eliminant::vision::minimal::SOLVERS;
use eliminant::vision::minimal::flat::Solver;
use itertools::Itertools;
use update::update;

const COMMAND: &str = "cargo run --example bindings";
/// The line length of `pyproject.toml`.
const WIDTH: usize = 110;

const OPENING: &str = r#""""Minimal solvers: every model that fits the fewest data that determine one.

Each takes one instance and returns its real solutions along the first axis. Given stacks of N instances it
returns `(solutions, counts)`: those of instance i are `solutions[i, :counts[i]]`, and the rest is NaN. A
stack is solved several instances at a time on one core, or on `threads` cores. Degenerate or non-finite data
give no solutions.
"""

from numpy.typing import ArrayLike

from ._native import Minimal
from ._stacks import Solutions, solve
"#;

const TABLE_HEAD: &str =
    "| Solver | Finds | Takes | At most | One solution | Problem |\n|---|---|---|--:|---|---|\n";

#[cfg(not(test))]
fn main() -> Result<(), Box<dyn Error>> {
    write(std::env::args().any(|word| word == "--check"))
}

#[test]
fn python_and_the_manual_have_every_solver_of_the_registry() {
    write(true).unwrap();
}

fn write(check: bool) -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    update(&root.join("python/eliminant/_minimal.py"), &module(), check, COMMAND)?;
    let page = root.join("docs/minimal-solvers.md");
    let text = std::fs::read_to_string(&page)?.replace("\r\n", "\n");
    let (before, rest) = text.split_once(TABLE_HEAD).ok_or("the manual has no table of solvers")?;
    let after = rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).join("");
    update(&page, &[before, TABLE_HEAD, &SOLVERS.iter().map(row).join(""), &after].concat(), check, COMMAND)
}

/// The paragraphs of a solver's documentation, each as one line.
fn paragraphs(solver: &Solver) -> Vec<String> {
    let joined = |lines: &[&str]| lines.iter().map(|line| line.trim()).join(" ");
    solver.documentation.split(|line| line.is_empty()).map(joined).collect()
}

/// As NumPy prints it.
fn shape(sides: &[usize]) -> String {
    format!("({}{})", sides.iter().join(", "), if sides.len() == 1 { "," } else { "" })
}

fn arguments(solver: &Solver) -> String {
    solver.arrays().map(|array| format!("`{}` {}", array.name, shape(array.shape))).join(", ")
}

fn solution(solver: &Solver) -> String {
    match solver.shape {
        [] => solver.layout.into(),
        sides => format!("{}: {}", shape(sides), solver.layout),
    }
}

fn row(solver: &Solver) -> String {
    let (Solver { name, most, problem, .. }, summary) = (solver, &paragraphs(solver)[0]);
    let (finds, takes, gives) = (summary.trim_end_matches('.'), arguments(solver), solution(solver));
    format!("| `{name}` | {finds} | {takes} | {most} | {gives} | `{problem}` |\n")
}

/// A paragraph of a docstring.
fn wrapped(paragraph: &str) -> String {
    let mut lines = vec![String::new()];
    for word in paragraph.split(' ') {
        if "    ".len() + lines[lines.len() - 1].chars().count() + word.chars().count() > WIDTH {
            lines.push(String::new());
        }
        lines.last_mut().expect("there is a first").extend([word, " "]);
    }
    lines.iter().map(|line| format!("    {}\n", line.trim_end())).join("")
}

fn function(solver: &Solver) -> String {
    let (name, names) = (solver.name, solver.arrays().map(|array| array.name).collect_vec());
    let homogeneous = solver.arrays().filter(|array| array.homogeneous);
    let padding = match homogeneous.map(|array| format!("`{}`", array.name)).join(" and ") {
        none if none.is_empty() => none,
        some => format!(" Rows of {some} with two coordinates get a third, of 1."),
    };
    let (takes, most, gives) = (arguments(solver), solver.most, solution(solver));
    let mut text = paragraphs(solver);
    text[0].insert_str(0, "\"\"\"");
    text.push(format!("It takes {takes}.{padding} Each of up to {most} solutions is {gives}."));
    let parameters = names.iter().map(|name| format!("{name}: ArrayLike, ")).join("") + "*, threads: int = 1";
    let mut head = format!("def {name}({parameters}) -> Solutions:");
    if head.len() > WIDTH {
        head = format!("def {name}(\n    {parameters}\n) -> Solutions:");
    }
    let (docstring, given) = (text.iter().map(|paragraph| wrapped(paragraph)).join("\n"), names.join(", "));
    format!("\n\n{head}\n{docstring}    \"\"\"\n    return solve(_SOLVERS[\"{name}\"], ({given}), threads)\n")
}

fn module() -> String {
    let names = SOLVERS.iter().map(|solver| format!("    \"{}\",\n", solver.name)).join("");
    format!(
        "# Written by `{COMMAND}` from crates/minimal/src/registry.rs. Do not edit.\n{OPENING}\n\
         __all__ = [\n{names}]\n\n_SOLVERS = {{name: Minimal(name) for name in __all__}}\n{}",
        SOLVERS.iter().map(function).join("")
    )
}
