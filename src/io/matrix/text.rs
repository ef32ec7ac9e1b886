//! A matrix as text: delimited rows, or a literal of MATLAB, Julia, NumPy, JSON or Mathematica.

use super::{Limit, complex};
use crate::io::grid::{self, Grid};
use crate::io::numerals::with_exponent;
use crate::io::table::{is_comment, quote};
use crate::pep::{Mat, c64};
use crate::{Error, Result};

/// Labels that count from 0 are beyond doubt from this many on. Fewer are ordinary entries of small matrices.
const SURE_COUNT: usize = 3;

/// The line and the entries of each row.
type Rows = Vec<(usize, Vec<c64>)>;

/// A rectangle of finite entries, whose first row or column may yet turn out to be labels.
pub(super) struct Table(Grid<c64>);

impl Table {
    pub fn parse(text: &str) -> Result<Self> {
        let grid = match literal(text) {
            Some(rows) => Grid::plain(rows?),
            None => grid::read(&without_row_ends(text), complex)?,
        };
        let (first_line, width) = (grid.rows[0].0, grid.rows[0].1.len());
        for (line, row) in &grid.rows {
            if row.len() != width {
                let cause = format!("the row has {} entries, but line {first_line} has {width}", row.len());
                return Err(Error::input(cause).at_line(*line));
            }
            if let Some(at) = row.iter().position(|entry| !entry.is_finite()) {
                return Err(Error::input(format!("field {} is not finite", at + 1)).at_line(*line));
            }
        }
        Ok(Self(grid))
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.0.rows.len(), self.0.rows[0].1.len())
    }

    /// The shape without the first row, if `side` is 0, or else the first column. `None` if that does not count.
    fn shape_without(&self, side: usize) -> Option<(usize, usize)> {
        let (rows, columns) = self.shape();
        self.0.counts[side].map(|_| (rows + side - 1, columns - side))
    }

    pub fn into_matrix(self, limit: Limit, others: usize) -> Result<Mat<c64>> {
        let (rows, columns) = self.shape();
        limit((rows, columns), others)?;
        Ok(Mat::from_fn(rows, columns, |i, j| self.0.rows[i].1[j]))
    }
}

/// Drops the first rows or columns that count 0, 1, 2, … or 1, 2, 3, … where they are labels. The coefficients of
/// one polynomial have one shape, and seldom one first row, so they decide together. `fixed` are the shapes of
/// those in other formats. An error is about the first of the `tables`.
pub(super) fn strip_labels(tables: &mut [&mut Table], fixed: &[(usize, usize)]) -> Result<()> {
    for (side, what) in ["row", "column"].into_iter().enumerate() {
        let Some((first, shape)) = tables.iter().find_map(|table| Some((table, table.shape_without(side)?)))
        else {
            continue;
        };
        let is_labelled = |table: &&mut Table| table.shape_without(side) == Some(shape);
        let mut shapes = tables.iter().filter(|table| !is_labelled(table)).map(|table| table.shape());
        let all_count = fixed.is_empty() && tables.iter().all(is_labelled);
        if !shapes.all(|other| other == shape) || fixed.iter().any(|&other| other != shape) {
            continue;
        }
        if all_count {
            let is_long = [shape.1, shape.0][side] >= SURE_COUNT;
            let from_zero = tables.iter().all(|table| table.0.counts[side] == Some(0));
            let have_marks = tables.iter().all(|table| table.0.has_marks);
            let (is_square, was_square) = (shape.0 == shape.1, first.shape().0 == first.shape().1);
            let is_sure = (is_square && have_marks) || (is_long && from_zero && (have_marks || !was_square));
            if !is_sure && is_square {
                let cause =
                    format!("the first {what} of every matrix counts up, so it may be labels or entries");
                let help = format!("remove that {what}, or use Matrix Market or .npy if it is data");
                return Err(Error::input(cause).at_line(first.0.rows[0].0).with_help(help));
            } else if !is_sure {
                continue;
            }
        }
        for table in tables.iter_mut().filter(|table| table.shape_without(side) == Some(shape)) {
            table.0.strip([side == 0, side == 1]);
            table.0.counts = [None; 2];
        }
    }
    Ok(())
}

/// The lines that are neither blank nor comments, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !is_comment(line))
}

/// The text without the semicolons that end MATLAB's rows, if it has several rows and no other semicolons.
fn without_row_ends(text: &str) -> std::borrow::Cow<'_, str> {
    let are_row_ends = text.contains(';')
        && lines(text).count() > 1
        && lines(text).all(|(_, line)| !line.strip_suffix(';').unwrap_or(line).contains(';'));
    if are_row_ends { text.replace(';', "").into() } else { text.into() }
}

/// The rows of a matrix in brackets, as in `A = [1 2; 3 4];`, `array([[1, 2], [3, 4]])` or `{{1, 2}, {3, 4}}`.
fn literal(text: &str) -> Option<Result<Rows>> {
    let (start, first) = lines(text).next()?;
    let (lead, rest) = first.split_at(first.find(['[', '{'])?);
    let is_literal = lead.is_empty() || lead.trim_end().ends_with(['=', '(']);
    // R prints `[,1]` above a column, and a title may open with a word in brackets.
    if !is_literal || rest[1..].starts_with(|c: char| c == ',' || (c.is_alphabetic() && c != 'i')) {
        return None;
    }
    Some(bracketed([(start, rest)].into_iter().chain(lines(text).skip(1))))
}

fn bracketed<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Rows> {
    let (mut rows, mut open, mut depth, mut last) = (Vec::new(), String::new(), 0, None);
    let mut end_row = |open: &mut String, line: usize| -> Result<()> {
        let entries = entries(&std::mem::take(open)).map_err(|error| error.at_line(line))?;
        rows.extend((!entries.is_empty()).then_some((line, entries)));
        Ok(())
    };
    for (line, text) in lines {
        if last.is_some() && depth == 0 {
            return Err(Error::input("more follows the end of the matrix").at_line(line));
        }
        last = Some(line);
        let text = text.split(['%', '#']).next().unwrap_or("").trim_end();
        let continued = text.strip_suffix("...");
        let text = continued.unwrap_or(text);
        for (at, c) in text.char_indices() {
            match c {
                '[' | '{' if depth < 2 && open.trim_matches([' ', ',']).is_empty() => depth += 1,
                ']' | '}' | ';' => {
                    end_row(&mut open, line)?;
                    depth -= usize::from(c != ';');
                }
                _ => open.push(c),
            }
            if depth == 0 {
                // A transpose or a factor would change the matrix.
                let rest = text[at + 1..].trim_start_matches([')', ';', ' ']);
                if !rest.is_empty() && !rest.starts_with(", dtype") {
                    return Err(Error::input(format!("{} follows the matrix", quote(rest))).at_line(line));
                }
                break;
            }
        }
        if depth == 1 && continued.is_none() { end_row(&mut open, line)? } else { open.push(' ') }
    }
    match (depth, rows.is_empty()) {
        (0, false) => Ok(rows),
        (0, true) => Err(Error::input("the matrix has no entries")),
        _ => Err(Error::input("the file ends before the closing bracket").at_line(last.unwrap_or(1))),
    }
}

/// The entries of a row, between commas or else spaces. As in MATLAB, `1 + 2i` is one and `1 +2i` are two.
fn entries(row: &str) -> Result<Vec<c64>> {
    let mut words: Vec<String> = Vec::new();
    for item in row.split(',') {
        let first = words.len();
        for word in item.split_whitespace() {
            // NumPy pads real parts, and ends every imaginary one with a j.
            let goes_on = |last: &str| {
                matches!(word, "+" | "-")
                    || last.ends_with(['+', '-'])
                    || (word.starts_with(['+', '-']) && word.ends_with('j') && !last.ends_with('j'))
            };
            match words[first..].last_mut().filter(|last| goes_on(last)) {
                Some(last) => last.push_str(word),
                None => words.push(word.to_owned()),
            }
        }
    }
    let read = |word: &String| {
        let entry = complex(&with_exponent(&word.replace('\u{2212}', "-").replace("*^", "e")));
        entry.ok_or_else(|| Error::input(format!("{} is not a number", quote(word))))
    };
    words.iter().map(read).collect()
}
