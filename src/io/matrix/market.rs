//! The Matrix Market exchange format (Boisvert, Pozo and Remington, 1996).

use std::collections::HashSet;

use super::Limit;
use crate::io::numerals::with_exponent;
use crate::io::table::quote;
use crate::pep::{Mat, c64};
use crate::{Error, Result};

const EXAMPLE: &str = "the first line is like `%%MatrixMarket matrix array real general`";

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

struct Banner {
    coordinate: bool,
    /// Numbers in a value: none for a pattern, two for a complex one.
    parts: usize,
    symmetry: Symmetry,
    /// An array stores the diagonal. That of a skew-symmetric one should not, but MATLAB's `mmwrite` does.
    has_diagonal: bool,
}

pub(super) fn has_banner(text: &str) -> bool {
    let is_banner = |line: &str| line.to_ascii_lowercase().contains("%matrixmarket");
    text.lines().filter(|line| !line.trim().is_empty()).take(20).any(is_banner)
}

/// The file of a real matrix, with every digit. The lines of `comment` go in its header.
pub(crate) fn write(matrix: &Mat<f64>, comment: &str) -> String {
    let places = (0..matrix.ncols()).flat_map(|j| (0..matrix.nrows()).map(move |i| (i, j)));
    let lines = places.map(|place| format!("{:e}\n", matrix[place] + 0.0));
    let comment: String = comment.lines().map(|line| format!("% {line}\n")).collect();
    let head =
        format!("%%MatrixMarket matrix array real general\n{comment}{} {}\n", matrix.nrows(), matrix.ncols());
    [head].into_iter().chain(lines).collect()
}

/// The lines without their outer spaces. On a million short ones, `str::lines` takes as long as reading their numbers.
fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).map(move |end| {
        let line = &text[std::mem::replace(&mut start, end + 1)..end];
        let is_tight = matches!(line.as_bytes(), [b'!'..=b'~', .., b'!'..=b'~']);
        if is_tight { line } else { line.trim() }
    })
}

/// The row, the column and the value of each entry.
pub(super) type Entries = Vec<(usize, usize, c64)>;

/// Reads the shape and the entries of one coefficient of a polynomial that has `others` more.
pub(super) fn parse(text: &str, limit: Limit, others: usize) -> Result<((usize, usize), Entries)> {
    let mut lines = (1..).zip(lines(text)).filter(|(_, line)| !line.is_empty());
    let (number, first) = lines.next().ok_or_else(|| Error::input("the file is empty"))?;
    let mut banner = Banner::parse(first).map_err(|error| error.at_line(number).with_help(EXAMPLE))?;
    let mut lines = lines.filter(|(_, line)| !line.starts_with('%'));
    let (number, size) =
        lines.next().ok_or_else(|| Error::input("the file ends before the size of its matrix"))?;
    let (shape, mut expected) = banner.size(size, limit, others).map_err(|error| error.at_line(number))?;
    if !banner.coordinate && !banner.has_diagonal && lines.clone().count() == expected + shape.0 {
        (banner.has_diagonal, expected) = (true, expected + shape.0);
    }
    let mut places = (0..shape.1).flat_map(|j| (banner.first_row(j)..shape.0).map(move |i| (i, j)));
    let (mut entries, mut seen, mut last) = (Vec::new(), HashSet::new(), number);
    for (number, line) in lines {
        let mut read = || {
            if entries.len() == expected {
                return Err(Error::input(format!(
                    "there are more than the {expected} entries of the header"
                )));
            }
            let ((i, j), value) = banner.entry(line, shape, &mut places)?;
            if banner.coordinate && banner.symmetry != Symmetry::General && i != j {
                seen.insert((i, j));
                if seen.contains(&(j, i)) {
                    let cause =
                        format!("entry ({}, {}) is given on both sides of the diagonal", i + 1, j + 1);
                    return Err(
                        Error::input(cause).with_help("give one triangle, or call the matrix `general`")
                    );
                }
            }
            Ok((i, j, value))
        };
        let entry = read().map_err(|error| error.at_line(number))?;
        entries.push(entry);
        last = number;
    }
    if entries.len() < expected {
        let cause = format!("the file is truncated: it ends after {} of {expected} entries", entries.len());
        return Err(Error::input(cause).at_line(last));
    }
    for at in 0..entries.len() {
        let (i, j, value) = entries[at];
        match banner.symmetry {
            Symmetry::Symmetric if i != j => entries.push((j, i, value)),
            Symmetry::Hermitian if i != j => entries.push((j, i, value.conj())),
            Symmetry::Skew => entries.push((j, i, -value)),
            _ => {}
        }
    }
    Ok((shape, entries))
}

impl Banner {
    fn parse(line: &str) -> Result<Self> {
        let line = line.to_ascii_lowercase();
        let words: Vec<&str> = line.split_whitespace().collect();
        let ["%%matrixmarket" | "%matrixmarket", "matrix", format, field, symmetry] = words[..] else {
            return Err(Error::input("this is not the first line of a Matrix Market matrix"));
        };
        let unknown = |word: &str, known: &str| Error::input(format!("{} is not {known}", quote(word)));
        let coordinate = match format {
            "coordinate" => true,
            "array" => false,
            _ => return Err(unknown(format, "`array` or `coordinate`")),
        };
        let parts = match field {
            "pattern" if coordinate => 0,
            "pattern" => return Err(Error::input("a `pattern` matrix must be in `coordinate` form")),
            "real" | "double" | "integer" | "unsigned-integer" => 1,
            "complex" => 2,
            _ => return Err(unknown(field, "`real`, `complex`, `integer` or `pattern`")),
        };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            "hermitian" => Symmetry::Hermitian,
            _ => return Err(unknown(symmetry, "`general`, `symmetric`, `skew-symmetric` or `hermitian`")),
        };
        Ok(Self { coordinate, parts, symmetry, has_diagonal: symmetry != Symmetry::Skew })
    }

    /// The first row that an array stores of a column.
    fn first_row(&self, column: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            _ => column + usize::from(!self.has_diagonal),
        }
    }

    /// The shape and the number of entries to come.
    fn size(&self, line: &str, limit: Limit, others: usize) -> Result<((usize, usize), usize)> {
        let numbers = line.split_whitespace().map(whole_number).collect::<Result<Vec<usize>>>()?;
        if numbers.len() != 2 + usize::from(self.coordinate) {
            let wanted = if self.coordinate { "rows, columns and entries" } else { "rows and columns" };
            return Err(Error::input(format!("expected the numbers of {wanted}, but found {}", quote(line))));
        }
        let (rows, columns) = (numbers[0], numbers[1]);
        limit((rows, columns), others)?;
        if self.symmetry != Symmetry::General && rows != columns {
            return Err(Error::input(format!(
                "a matrix with a symmetry must be square, not {rows}×{columns}"
            )));
        }
        let stored = (0..columns).map(|j| rows - self.first_row(j)).sum();
        Ok(((rows, columns), numbers.get(2).copied().unwrap_or(stored)))
    }

    /// The place and the value on a line. An array takes its place from `places`.
    fn entry(
        &self,
        line: &str,
        (rows, columns): (usize, usize),
        places: &mut impl Iterator<Item = (usize, usize)>,
    ) -> Result<((usize, usize), c64)> {
        let (mut words, mut count) = ([line; 5], 1);
        // Most lines of an array are one plain number, and splitting them would take longer than reading it.
        let plain = (!self.coordinate && self.parts == 1).then(|| line.parse::<f64>().ok()).flatten();
        if plain.is_none() {
            let body = &line[..memchr::memchr(b'%', line.as_bytes()).unwrap_or(line.len())];
            let slots = words.iter_mut();
            count = match body.is_ascii() {
                true => slots.zip(body.split_ascii_whitespace()).map(|(slot, word)| *slot = word).count(),
                false => slots.zip(body.split_whitespace()).map(|(slot, word)| *slot = word).count(),
            };
        }
        let (words, indices) = (&words[..count], 2 * usize::from(self.coordinate));
        if words.len() != indices + self.parts {
            let place = if self.coordinate { "a row, a column and " } else { "" };
            let value = ["nothing more", "one value", "a real and an imaginary part"][self.parts];
            return Err(Error::input(format!("expected {place}{value}, but found {}", quote(line))));
        }
        let (i, j) = if self.coordinate {
            let (i, j) = (whole_number(words[0])?, whole_number(words[1])?);
            if !(1..=rows).contains(&i) || !(1..=columns).contains(&j) {
                let cause = format!("entry ({i}, {j}) is outside the {rows}×{columns} matrix");
                return Err(Error::input(cause).with_help("rows and columns are counted from 1"));
            }
            (i - 1, j - 1)
        } else {
            places.next().expect("the entries have been counted")
        };
        let part = |at: usize, absent: f64| words.get(indices + at).map_or(Ok(absent), |word| number(word));
        let value =
            c64::new(plain.filter(|x| x.is_finite()).map_or_else(|| part(0, 1.0), Ok)?, part(1, 0.0)?);
        match self.symmetry {
            Symmetry::Skew if i == j && value != c64::ZERO => {
                Err(Error::input("the diagonal of a skew-symmetric matrix must be zero"))
            }
            Symmetry::Hermitian if i == j && value.im != 0.0 => {
                Err(Error::input("the diagonal of a Hermitian matrix must be real"))
            }
            _ => Ok(((i, j), value)),
        }
    }
}

fn whole_number(word: &str) -> Result<usize> {
    word.parse().map_err(|cause: std::num::ParseIntError| match cause.kind() {
        std::num::IntErrorKind::PosOverflow => {
            Error::limit(format!("{} is far past the limit of size", quote(word)))
        }
        _ => Error::input(format!("{} is not a whole number", quote(word))),
    })
}

/// A finite number, also as Fortran writes it.
fn number(word: &str) -> Result<f64> {
    match word.parse::<f64>().or_else(|_| with_exponent(&word.replace('\u{2212}', "-")).parse()) {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(Error::input(format!("the entry {} is not finite", quote(word)))),
        Err(_) if word.contains(',') => Err(Error::input(format!("{} is not a number", quote(word)))
            .with_help("Matrix Market files have decimal points, and spaces between numbers")),
        Err(_) => Err(Error::input(format!("{} is not a number", quote(word)))),
    }
}
