//! Matrices from Matrix Market, NumPy, Octave and other text files, told apart by their content.

pub(super) mod market;
mod npy;
mod octave;
mod text;

use std::path::{Path, PathBuf};

use super::file;
use crate::pep::{Mat, SparseMatrix, c64, check_alike, check_order, check_size};
use crate::{Error, Result};
use text::Table;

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

/// What a file holds.
enum Contents<M> {
    Matrices(Vec<M>),
    Table(Table),
}

/// The coefficients A₀, A₁, … of a matrix polynomial: one from each file, or several from a stack.
pub(crate) fn read_coefficients<M: Storage>(paths: &[PathBuf]) -> Result<Vec<M>> {
    let (mut files, mut others) = (Vec::new(), paths.len().saturating_sub(1));
    for path in paths {
        let contents = read::<M>(path, others).map_err(|error| error.in_file(path))?;
        if let Contents::Matrices(stack) = &contents {
            others += stack.len() - 1;
        }
        files.push(contents);
    }
    let (mut tables, mut fixed) = (Vec::new(), Vec::new());
    for contents in &mut files {
        match contents {
            Contents::Matrices(stack) => fixed.push(stack[0].sides()),
            Contents::Table(table) => tables.push(table),
        }
    }
    text::strip_labels(&mut tables, &fixed).map_err(|error| error.in_file(&paths[0]))?;

    let mut coefficients: Vec<M> = Vec::new();
    for (path, contents) in paths.iter().zip(files) {
        let matrices = match contents {
            Contents::Matrices(stack) => stack,
            Contents::Table(table) => {
                let matrix = table.into_matrix(M::LIMIT, others).and_then(M::from_dense);
                vec![matrix.map_err(|error| error.in_file(path))?]
            }
        };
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
fn read<M: Storage>(path: &Path, others: usize) -> Result<Contents<M>> {
    let bytes = file::read_bytes(path)?;
    let has_extension =
        |wanted: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    let advice = match bytes[..] {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => {
            let stack = npy::parse(&bytes, M::LIMIT, others)?.into_iter().map(M::from_dense);
            return stack.collect::<Result<_>>().map(Contents::Matrices);
        }
        _ if bytes.get(257..262) == Some(b"ustar") && bytes.contains(&0) => "unpack it with tar",
        [b'P', b'K', 3, 4, ..] => "save each matrix by itself, with numpy.save or as CSV",
        _ if bytes.starts_with(b"MATLAB") => "save each matrix with writematrix or mmwrite",
        _ if has_extension("npy") => "it does not begin as the files of numpy.save do",
        _ => {
            let text = file::decode(&bytes)?;
            let listed = if market::has_banner(&text) || has_extension("mtx") {
                Some(market::parse(&text, M::LIMIT, others)?)
            } else {
                octave::parse(&text, M::LIMIT, others)?
            };
            return Ok(match listed {
                Some((shape, entries)) => Contents::Matrices(vec![M::from_entries(shape, &entries)?]),
                None => Contents::Table(Table::parse(&text)?),
            });
        }
    };
    Err(Error::input("this is not a Matrix Market, CSV or .npy file").with_help(advice))
}

/// A number such as `2`, `1-2i`, `(1e-3+2j)`, `1.0 + 2.0im` or `(1,2)`, as MATLAB, NumPy, Julia and Octave
/// write them.
pub(crate) fn complex(text: &str) -> Option<c64> {
    if let Ok(real) = text.parse::<f64>() {
        return Some(real.into());
    }
    let inner = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    if let Some((re, im)) = inner.and_then(|inner| inner.split_once(',')) {
        return Some(c64::new(re.trim().parse().ok()?, im.trim().parse().ok()?));
    }
    let text = inner.unwrap_or(text);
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
