//! The text that Octave's `save` writes. A full matrix is rows of numbers under comments, and is read as such.

use super::market::Entries;
use super::{Limit, complex};
use crate::io::table::quote;
use crate::{Error, Result};

/// The line and the value of each comment `# key: value`.
fn fields<'a>(text: &'a str, key: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    let value = move |line: &'a str| line.strip_prefix("# ")?.strip_prefix(key)?.strip_prefix(": ");
    (1..).zip(text.lines()).filter_map(move |(number, line)| Some((number, value(line)?.trim())))
}

/// The shape and the entries of a sparse or diagonal matrix; `None` for any other text.
pub(super) fn parse(text: &str, limit: Limit, others: usize) -> Result<Option<((usize, usize), Entries)>> {
    if !text.starts_with("# Created by Octave") && !text.starts_with("# name: ") {
        return Ok(None);
    }
    if let Some((line, name)) = fields(text, "name").nth(1) {
        let error = Error::input(format!("the file has a second variable, {}", quote(name))).at_line(line);
        return Err(error.with_help("save each matrix in a file of its own"));
    }
    let Some((line, kind)) = fields(text, "type").next() else { return Ok(None) };
    let is_sparse = kind.starts_with("sparse");
    if kind.contains("permutation") || kind.contains("range") || fields(text, "ndims").next().is_some() {
        let error = Error::input(format!("this {} is not saved by rows", quote(kind))).at_line(line);
        return Err(error.with_help("save full(double(A)) of one matrix"));
    } else if !is_sparse && !kind.contains("diagonal") {
        return Ok(None);
    }
    let count = |key: &str| {
        let value = fields(text, key).next().and_then(|(_, value)| value.parse::<usize>().ok());
        value.ok_or_else(|| Error::input(format!("the header does not give `{key}`")).at_line(line))
    };
    let shape = (count("rows")?, count("columns")?);
    limit(shape, others)?;
    let expected = if is_sparse { count("nnz")? } else { shape.0.min(shape.1) };
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    let entry = |(at, (number, line)): (usize, (usize, &str))| {
        let mut words = line.split_whitespace();
        let mut index = |side: usize| {
            let index = if is_sparse { words.next()?.parse::<usize>().ok()?.checked_sub(1)? } else { at };
            (index < side).then_some(index)
        };
        let place = index(shape.0).zip(index(shape.1));
        let value =
            words.next().and_then(complex).filter(|value| value.is_finite() && words.next().is_none());
        let fault =
            || Error::input(format!("{} is not a finite entry of this matrix", quote(line))).at_line(number);
        place.zip(value).map(|((i, j), value)| (i, j, value)).ok_or_else(fault)
    };
    let entries: Entries = lines.enumerate().map(entry).collect::<Result<_>>()?;
    if entries.len() != expected {
        return Err(
            Error::input(format!("the file has {} entries, not {expected}", entries.len())).at_line(line)
        );
    }
    Ok(Some((shape, entries)))
}
