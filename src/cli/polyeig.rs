//! `eliminant polyeig`.

use std::fmt::Write;
use std::path::PathBuf;

use super::{Common, output};
use crate::io::{file, matrix, solution, spectrum};
use crate::pep::{Eigenvalue, Mat, Options, SparseMatrix, c64, polyeig_near, polyeig_with};
use crate::{Error, Result};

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
    /// Find only the eigenvalues nearest this number, such as 2, 0.9i or 1-2i, and keep the matrices sparse
    #[arg(long, value_name = "Z", allow_hyphen_values = true, value_parser = target)]
    target: Option<c64>,
    /// How many eigenvalues to find near the target, or near 0 without one [default: 6]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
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

const DEFAULT_COUNT: u32 = 6;

fn target(text: &str) -> std::result::Result<c64, &'static str> {
    matrix::complex(text.trim()).filter(|z| z.is_finite()).ok_or("expected a number such as 2, 0.9i or 1-2i")
}

/// All eigenvalues, or those near a target.
struct Found {
    shape: (usize, usize),
    degree: usize,
    eigenvalues: Vec<Eigenvalue>,
    /// Known only if all were sought.
    infinite: Option<usize>,
    normal_rank: usize,
    missing: usize,
    undecided: usize,
    precision: f64,
    shortfall: Option<Error>,
}

fn solve(arguments: &Arguments, options: &Options) -> Result<Found> {
    if arguments.target.is_none() && arguments.count.is_none() {
        let coefficients: Vec<Mat<c64>> = matrix::read_coefficients(&arguments.files)?;
        let all = polyeig_with(&coefficients, options)?;
        let (shape, degree, shortfall) = (coefficients[0].shape(), coefficients.len() - 1, all.shortfall());
        let (infinite, normal_rank, missing) = (Some(all.infinite), all.normal_rank, all.missing);
        return Ok(Found {
            shape,
            degree,
            eigenvalues: all.eigenvalues,
            infinite,
            normal_rank,
            missing,
            undecided: all.undecided,
            precision: all.precision,
            shortfall,
        });
    }
    let coefficients: Vec<SparseMatrix> = matrix::read_coefficients(&arguments.files)?;
    let count = arguments.count.unwrap_or(DEFAULT_COUNT) as usize;
    let near = polyeig_near(&coefficients, arguments.target.unwrap_or_default(), count, options)?;
    let (shape, degree, shortfall) = (coefficients[0].shape(), coefficients.len() - 1, near.shortfall());
    let (normal_rank, missing) = (near.normal_rank, near.missing);
    if near.eigenvalues.len() + missing + near.undecided < count && arguments.count.is_some() {
        output::warn(format_args!(
            "the problem has only {} finite eigenvalues",
            near.eigenvalues.len() + missing
        ));
    }
    Ok(Found {
        shape,
        degree,
        eigenvalues: near.eigenvalues,
        infinite: None,
        normal_rank,
        missing,
        undecided: near.undecided,
        precision: near.precision,
        shortfall,
    })
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let options =
        Options::default().with_seed(common.seed).with_tolerance(arguments.tolerance.unwrap_or(0.0));
    let progress = output::progress().with_message("solving");
    let found = solve(arguments, &options)?;
    drop(progress);
    if let Some(path) = &arguments.svg {
        file::write(path, spectrum::picture(&found.eigenvalues, found.infinite))?;
    }
    output::print(&if common.json { to_json(&found, arguments.left) } else { to_text(&found, arguments) })?;
    found.shortfall.map_or(Ok(()), Err)
}

/// The eigenvalues are written one by one: as one tree of values they would take ten times the memory.
fn to_json(found: &Found, left: bool) -> String {
    let number = |text: &mut String, before: &str, value: f64| {
        text.push_str(before);
        // JSON has no infinity.
        let finite = if value.is_nan() { f64::MAX } else { value.clamp(f64::MIN, f64::MAX) };
        text.push_str(zmij::Buffer::new().format_finite(finite));
    };
    let pairs = |text: &mut String, before: &str, values: &[c64]| {
        for (index, value) in values.iter().enumerate() {
            number(text, if index == 0 { before } else { "],[" }, value.re);
            number(text, ",", value.im);
        }
    };
    let mut text = r#"{"eigenvalues":["#.to_owned();
    for (index, e) in found.eigenvalues.iter().enumerate() {
        pairs(&mut text, if index == 0 { r#"{"value":["# } else { r#",{"value":["# }, &[e.value]);
        pairs(&mut text, r#"],"vector":[["#, &e.vector);
        number(&mut text, r#"]],"backward_error":"#, e.backward_error);
        number(&mut text, r#","condition":"#, e.condition);
        pairs(&mut text, r#","left_vector":[["#, if left { &e.left_vector } else { &[] });
        text.push_str(if left { "]]}" } else { "}" });
    }
    let Found { infinite, normal_rank, missing, undecided, precision, .. } = found;
    text + &format!(
        r#"],"infinite":{},"normal_rank":{normal_rank},"missing":{missing},"undecided":{undecided},"precision":{precision:e}}}"#,
        serde_json::json!(infinite)
    )
}

fn to_text(found: &Found, arguments: &Arguments) -> String {
    let Found { shape: (rows, columns), degree, eigenvalues, infinite, normal_rank, .. } = found;
    let singular = rows != columns || normal_rank < rows;
    let kind =
        if singular { format!("singular with normal rank {normal_rank}") } else { "regular".to_owned() };
    let (count, target) = (eigenvalues.len(), arguments.target.unwrap_or_default());
    let plural = if count == 1 { "" } else { "s" };
    let mut lines = vec![
        format!("{rows}×{columns} matrix polynomial of degree {degree}, {kind}"),
        match infinite {
            Some(infinite) => format!("{count} finite eigenvalue{plural}, {infinite} infinite"),
            None => format!("{count} eigenvalue{plural} nearest {}", solution::complex(&target)),
        },
    ];
    if found.precision == 0.0 {
        lines.push("The entries are taken as exact, so the rank and the counts are exact too.".to_owned());
    } else if found.precision == f64::from(f32::EPSILON) && arguments.tolerance.is_none() {
        lines.push("The entries are taken to have single precision; --tolerance overrides that.".to_owned());
    }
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
