//! `eliminant polyeig`.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Common, output};
use crate::Result;
use crate::io::{file, matrix, spectrum};
use crate::pep::{Eigenvalue, Options, Spectrum, c64, polyeig_with};

/// Find the eigenvalues of a matrix polynomial A0 + λ·A1 + λ²·A2 + …
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  eliminant polyeig examples/data/springs/A0.mtx examples/data/springs/A1.mtx \
                        examples/data/springs/A2.mtx"
)]
pub(super) struct Arguments {
    /// The coefficients from the constant term up: Matrix Market, CSV or .npy files, or one .npy stack
    #[arg(required = true, value_name = "MATRIX")]
    files: Vec<PathBuf>,
    /// Print the eigenvectors too (JSON always has them)
    #[arg(long)]
    vectors: bool,
    /// Give the left eigenvectors as well
    #[arg(long)]
    left: bool,
    /// Error of the entries, relative to the largest of their matrix, for deciding ranks [default: rounding]
    #[arg(long, value_name = "T", value_parser = super::options::positive)]
    tolerance: Option<f64>,
    /// Draw the spectrum into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The share of an eigenvalue's modulus from which its error bound leaves it no trustworthy digit.
const NO_DIGITS: f64 = 0.1;

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let coefficients = matrix::read_coefficients(&arguments.files)?;
    let options =
        Options::default().with_seed(common.seed).with_tolerance(arguments.tolerance.unwrap_or(0.0));
    let shape = coefficients[0].shape();
    let progress = output::progress().with_message("solving");
    let result = polyeig_with(&coefficients, &options)?;
    drop(progress);
    if let Some(path) = &arguments.svg {
        file::write(path, spectrum::picture(&result))?;
    }
    output::print(&match common.json {
        true => to_json(&result, arguments.left),
        false => to_text(&result, shape, coefficients.len() - 1, arguments),
    })?;
    result.shortfall().map_or(Ok(()), Err)
}

/// The eigenvalues are written one by one: as one tree of values they would take ten times the memory.
fn to_json(result: &Spectrum, left: bool) -> String {
    let pairs = |vector: &[c64]| vector.iter().map(|x| json!([x.re, x.im])).collect::<Value>();
    let entry = |e: &Eigenvalue| {
        // JSON has no infinity.
        let mut entry = json!({
            "value": [e.value.re, e.value.im],
            "vector": pairs(&e.vector),
            "backward_error": e.backward_error,
            "condition": e.condition.min(f64::MAX),
        });
        if left {
            entry["left_vector"] = pairs(&e.left_vector);
        }
        entry.to_string()
    };
    let eigenvalues = result.eigenvalues.iter().map(entry).collect::<Vec<_>>().join(",");
    let Spectrum { infinite, normal_rank, missing, .. } = result;
    format!(
        r#"{{"eigenvalues":[{eigenvalues}],"infinite":{infinite},"normal_rank":{normal_rank},"missing":{missing}}}"#
    )
}

fn to_text(
    result: &Spectrum,
    (rows, columns): (usize, usize),
    degree: usize,
    arguments: &Arguments,
) -> String {
    let Spectrum { eigenvalues, infinite, normal_rank, .. } = result;
    let singular = rows != columns || *normal_rank < rows;
    let kind =
        if singular { format!("singular with normal rank {normal_rank}") } else { "regular".to_owned() };
    let count = eigenvalues.len();
    let mut lines = vec![
        format!("{rows}×{columns} matrix polynomial of degree {degree}, {kind}"),
        format!("{count} finite eigenvalue{}, {infinite} infinite", if count == 1 { "" } else { "s" }),
    ];
    if count > 0 {
        lines.push(format!("\n{:>24} {:>24}  backward error  condition", "real part", "imaginary part"));
    }
    let is_doubtful =
        |e: &Eigenvalue| e.value != c64::ZERO && e.condition * e.backward_error.max(f64::EPSILON) > NO_DIGITS;
    for e in eigenvalues {
        let mark = if is_doubtful(e) { " *" } else { "" };
        let [re, im] = [e.value.re, e.value.im].map(number);
        lines.push(format!("{re:>24} {im:>24}  {:>14.1e}  {:>9.1e}{mark}", e.backward_error, e.condition));
        let vectors =
            [("x", &e.vector, arguments.vectors || arguments.left), ("y", &e.left_vector, arguments.left)];
        lines.extend(
            vectors.iter().filter(|shown| shown.2).map(|(name, vector, _)| vector_line(name, vector)),
        );
    }
    if eigenvalues.iter().any(is_doubtful) {
        lines.push(
            "\n* defective or ill-conditioned: the condition number guarantees no digit of it".to_owned(),
        );
    }
    if singular && count == 0 && arguments.tolerance.is_none() && *normal_rank > 0 {
        lines.push("If the entries are measured or rounded, state their error with --tolerance.".to_owned());
    }
    lines.join("\n")
}

/// The shortest text that reads back as the same number.
fn number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

fn vector_line(name: &str, vector: &[c64]) -> String {
    let is_real = vector.iter().all(|entry| entry.im == 0.0);
    let mut line = format!("    {name} =");
    for entry in vector {
        // Writing to a string cannot fail.
        let _ = match is_real {
            true => write!(line, " {:.6e}", entry.re),
            false => write!(line, " {:.6e}{:+.6e}i", entry.re, entry.im),
        };
    }
    line
}
