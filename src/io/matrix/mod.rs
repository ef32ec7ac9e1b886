//! Matrices from Matrix Market, NumPy and delimited text files, told apart by their content.

pub(super) mod market;
mod npy;

use std::path::{Path, PathBuf};

use super::{file, table};
use crate::pep::{Mat, SparseMatrix, c64, check_alike, check_order, check_size};
use crate::{Error, Result};

/// Checks the shape of a matrix, and how many others the polynomial has, before the matrix is built.
type Limit = fn((usize, usize), usize) -> Result<()>;

/// How a matrix is held.
pub(crate) trait Storage: Sized {
    const LIMIT: Limit;

    fn from_dense(matrix: Mat<c64>) -> Result<Self>;
    /// Entries at one place are added.
    fn from_entries(shape: (usize, usize), entries: &[(usize, usize, c64)]) -> Result<Self>;
    fn sides(&self) -> (usize, usize);
}

impl Storage for Mat<c64> {
    const LIMIT: Limit = check_size;

    fn from_dense(matrix: Mat<c64>) -> Result<Self> {
        Ok(matrix)
    }
    fn from_entries(shape: (usize, usize), entries: &[(usize, usize, c64)]) -> Result<Self> {
        let mut matrix = Mat::<c64>::zeros(shape.0, shape.1);
        for &(i, j, value) in entries {
            matrix[(i, j)] += value;
            if !matrix[(i, j)].is_finite() {
                return Err(Error::input(format!(
                    "the sum of the entries in row {}, column {} is not finite",
                    i + 1,
                    j + 1
                )));
            }
        }
        Ok(matrix)
    }
    fn sides(&self) -> (usize, usize) {
        self.shape()
    }
}

impl Storage for SparseMatrix {
    const LIMIT: Limit = |shape, _| check_order(shape);

    fn from_dense(matrix: Mat<c64>) -> Result<Self> {
        Self::from_dense(&matrix)
    }
    fn from_entries(shape: (usize, usize), entries: &[(usize, usize, c64)]) -> Result<Self> {
        Self::from_triplets(shape, entries)
    }
    fn sides(&self) -> (usize, usize) {
        self.shape()
    }
}

/// The coefficients A₀, A₁, … of a matrix polynomial: one from each file, or several from a stack.
pub(crate) fn read_coefficients<M: Storage>(paths: &[PathBuf]) -> Result<Vec<M>> {
    let mut coefficients: Vec<M> = Vec::new();
    for (index, path) in paths.iter().enumerate() {
        let others = coefficients.len() + paths.len() - index - 1;
        let matrices: Vec<M> = read(path, others).map_err(|error| error.in_file(path))?;
        if let (Some(first), Some(new)) = (coefficients.first(), matrices.first())
            && first.sides() != new.sides()
        {
            let [this, that] =
                [new, first].map(|matrix| format!("{}×{}", matrix.sides().0, matrix.sides().1));
            let cause = format!("the matrix is {this}, but that of {} is {that}", paths[0].display());
            return Err(Error::input(cause).in_file(path));
        }
        coefficients.extend(matrices);
    }
    check_alike(&coefficients.iter().map(M::sides).collect::<Vec<_>>())
        .map_err(|error| error.with_help("for A·x = λ·B·x, give the files of A and −B"))?;
    Ok(coefficients)
}

/// The matrices of a file. Their size is checked, for a polynomial with `others` more, before they are built.
fn read<M: Storage>(path: &Path, others: usize) -> Result<Vec<M>> {
    let bytes = file::read_bytes(path)?;
    let has_extension =
        |wanted: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    let advice = match bytes[..] {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => {
            return npy::parse(&bytes, M::LIMIT, others)?.into_iter().map(M::from_dense).collect();
        }
        [0x1f, 0x8b, ..] => "unpack it with gunzip",
        [b'P', b'K', 3, 4, ..] => "save each matrix by itself, with numpy.save or as CSV",
        _ if bytes.starts_with(b"MATLAB") => "save each matrix with writematrix or mmwrite",
        _ if has_extension("npy") => "it does not begin as the files of numpy.save do",
        _ => {
            let text = file::decode(&bytes)?;
            let is_market = market::has_banner(&text) || has_extension("mtx");
            return Ok(vec![if is_market {
                market::parse(&text, M::LIMIT, others)
                    .and_then(|(shape, entries)| M::from_entries(shape, &entries))?
            } else {
                M::from_dense(delimited(&text, M::LIMIT, others)?)?
            }]);
        }
    };
    Err(Error::input("this is not a Matrix Market, CSV or .npy file").with_help(advice))
}

fn delimited(text: &str, limit: Limit, others: usize) -> Result<Mat<c64>> {
    let rows = table::grid(text, complex)?;
    let (first_line, width) = (rows[0].0, rows[0].1.len());
    for (line, row) in &rows {
        if row.len() != width {
            let cause = format!("the row has {} entries, but line {first_line} has {width}", row.len());
            return Err(Error::input(cause).at_line(*line));
        }
        if let Some(at) = row.iter().position(|entry| !entry.is_finite()) {
            return Err(Error::input(format!("field {} is not finite", at + 1)).at_line(*line));
        }
    }
    let counts_from =
        |start: usize| rows[0].1.iter().enumerate().all(|(j, &x)| x == c64::from((start + j) as f64));
    if rows.len() == width + 1 && width > 2 && counts_from(0) {
        let cause = "the first row looks like column numbers above a square matrix";
        return Err(Error::input(cause)
            .at_line(first_line)
            .with_help("remove it, or use Matrix Market if it is data"));
    }
    limit((rows.len(), width), others)?;
    Ok(Mat::from_fn(rows.len(), width, |i, j| rows[i].1[j]))
}

/// A number such as `2`, `1-2i`, `(1e-3+2j)` or `1.0 + 2.0im`, as MATLAB, NumPy and Julia write them.
pub(crate) fn complex(text: &str) -> Option<c64> {
    if let Ok(real) = text.parse::<f64>() {
        return Some(real.into());
    }
    let text = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(text);
    let Some(body) = ["im", "i", "j", "I", "J"].iter().find_map(|unit| text.strip_suffix(unit)) else {
        // A real number in brackets is negative in a spreadsheet, and positive in a formula.
        return None;
    };
    let is_joint = |&(at, _): &(usize, &str)| at > 0 && !body[..at].ends_with(['e', 'E', '+']);
    let (re, im) = match body.rmatch_indices(['+', '-']).find(is_joint) {
        Some((at, _)) => (body[..at].trim_end().parse().ok()?, &body[at..]),
        None => (0.0, body),
    };
    let (sign, digits) = im.strip_prefix('-').map_or((1.0, im.trim_start_matches('+')), |rest| (-1.0, rest));
    let digits = digits.trim().trim_end_matches('*');
    Some(c64::new(re, sign * if digits.is_empty() { 1.0 } else { digits.parse().ok()? }))
}
