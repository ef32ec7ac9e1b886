//! Delimited text in which every field is a number, but for titles and the labels of rows and columns.

use itertools::Itertools;

use super::fields::{Row, Rows};
use super::labels::{self, count_start, numbering, texts};
use super::numerals::{Numerals, respell};
use super::table::{best, has_comment_mark, is_prose, no_rows, readings};
use crate::{Error, Result};

/// The numbers of a table.
pub(super) struct Grid<T> {
    /// The line and the entries of each row. Rows may differ in length.
    pub rows: Vec<(usize, Vec<T>)>,
    /// The number from which the first row counts, and that from which the first column does. Such a row or column
    /// is still among the entries: only the shape that the caller needs can tell whether it is labels.
    pub counts: [Option<usize>; 2],
    /// Every entry outside such a row and column is written with a decimal mark, as pandas writes doubles.
    pub has_marks: bool,
}

impl<T> Grid<T> {
    pub fn plain(rows: Vec<(usize, Vec<T>)>) -> Self {
        Self { rows, counts: [None; 2], has_marks: false }
    }

    /// Drops the first row, the first column, or both.
    pub fn strip(&mut self, [row, column]: [bool; 2]) {
        self.rows.drain(..usize::from(row));
        self.rows.iter_mut().for_each(|(_, entries)| drop(entries.drain(..usize::from(column))));
    }
}

/// What the search for labels needs to know of a row.
struct Opening {
    first: String,
    width: usize,
    is_quoted: bool,
}

/// The rows that are not comments.
fn each_row<'a>(mut rows: Rows<'a>, mut visit: impl FnMut(&Row<'a>) -> Result<()>) -> Result<()> {
    let mut row = Row::default();
    while rows.advance(&mut row) {
        if !has_comment_mark(&row) {
            visit(&row)?;
        }
    }
    Ok(())
}

/// The width of all rows, if they have one that leaves room for labels.
fn common_width(body: &[Opening]) -> Option<usize> {
    body.iter().map(|row| row.width).all_equal_value().ok().filter(|&width| width > 1)
}

/// Whether several rows each open with a word of their own. Some may be `i` and `j`, which are numbers too.
fn are_words(body: &[Opening], is_entry: &dyn Fn(&str) -> bool) -> bool {
    let firsts = || body.iter().map(|row| row.first.as_str());
    let are_names = firsts().all(labels::is_word) && firsts().all_unique() && !firsts().all(is_entry);
    are_names && body.len() > 1 && common_width(body).is_some()
}

/// Whether `header` shows that the first fields of `body` are labels.
fn has_labels(header: &Row, body: &[Opening], is_entry: &dyn Fn(&str) -> bool) -> bool {
    let firsts = || body.iter().map(|row| row.first.as_str());
    let Some(width) = common_width(body).filter(|width| (width - 1..=*width).contains(&header.fields.len()))
    else {
        return false;
    };
    let (corner, names) = header.fields.split_at(header.fields.len() + 1 - width);
    let corner = corner.first().map(|corner| &**corner);
    let (numbered, are_words) = (numbering(texts(names)), are_words(body, is_entry));
    let (counts, are_indices) = (count_start(firsts()).is_some(), labels::are_indices(firsts()));
    let are_quoted = are_indices && body.iter().all(|row| row.is_quoted);
    // One name is more likely a title. A row of numbers is a header only if it counts, or repeats the labels.
    let is_header = match numbered {
        _ if names.len() == 1 => body.len() == 1 && corner == Some("") && counts,
        Some(("", 0)) => are_words || are_indices,
        Some(("", _)) => are_words || counts || are_quoted,
        Some(_) => true,
        None => !texts(names).any(is_entry) || texts(names).eq(firsts()),
    };
    is_header
        && match corner {
            Some(corner) if is_entry(corner) => false,
            Some(corner) if labels::names_labels(corner) || are_words => true,
            Some(_) if numbering(texts(&header.fields)).is_some() => false,
            Some(_) => counts && numbered.is_some() && (body.len() == names.len() || names.len() > 2),
            None => are_words || are_quoted || (are_indices && numbered.is_some()),
        }
}

/// Whether `header` has an empty corner above labels that count, and a last column that every row leaves empty, as
/// pandas writes missing values. The labels would otherwise pass for a column of entries.
fn lacks_last_column(header: &Row, body: &[Opening]) -> bool {
    let counts = body.len() > 1 && count_start(body.iter().map(|row| row.first.as_str())).is_some();
    counts
        && texts(&header.fields).positions(str::is_empty).eq([0])
        && common_width(body).is_some_and(|width| width < header.fields.len())
}

/// Reads the entries that `parse` understands once their decimal mark is a point.
pub(super) fn read<T>(text: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Grid<T>> {
    let is_entry = |field: &str| parse(&respell(field).0).is_some();
    let are_entries =
        |row: &Row, from: usize| row.fields.len() > from && texts(&row.fields[from..]).all(is_entry);
    let is_labelled = |row: &Row| labels::is_word(&row.fields[0]) && are_entries(row, 1);
    let rows = best(readings(text), |row| are_entries(row, 0) || is_labelled(row));
    let is_title = |row: &Row| {
        let entries = texts(&row.fields).filter(|field| is_entry(field)).count();
        !row.source.starts_with('#')
            && !is_entry(&row.fields[0])
            && (2 * entries <= row.fields.len() || is_prose(row))
    };

    // The header is the last title, or else the first row after the titles.
    let (mut title, mut top, mut body) = (None::<Row>, None, Vec::new());
    each_row(rows.clone(), |row| {
        if top.is_none() && is_title(row) {
            title = Some(row.clone());
        } else {
            top.get_or_insert_with(|| row.clone());
            let is_quoted = row.source.starts_with('"') && row.source.matches('"').count() == 2;
            body.push(Opening { first: row.fields[0].to_string(), width: row.fields.len(), is_quoted });
        }
        Ok(())
    })?;
    let top = top.ok_or_else(no_rows)?;
    if let Some(header) = title.as_ref().filter(|title| lacks_last_column(title, &body)) {
        let (field, line) = (top.fields.len() + 1, header.line);
        let cause = format!("field {field} is empty, but the header on line {line} names it");
        return Err(Error::input(cause).at_line(top.line));
    }
    let is_above_square = top.fields.len() == body.len() && count_start(texts(&top.fields[1..])) == Some(0);
    let under_top = (!is_labelled(&top) || labels::names_labels(&top.fields[0]) || is_above_square)
        && has_labels(&top, &body[1..], &is_entry);
    let under_title = title.as_ref().is_some_and(|title| has_labels(title, &body, &is_entry));
    let skipped = usize::from(under_top || under_title || are_words(&body, &is_entry));
    let first_line = top.line + usize::from(under_top);

    let scan = |visit: &mut dyn FnMut(&str)| {
        let visited = each_row(rows.clone(), |row| {
            texts(&row.fields[skipped..]).filter(|_| row.line >= first_line).for_each(&mut *visit);
            Ok(())
        });
        visited.unwrap_or(());
    };
    let numerals = Numerals::new(rows.delimiter, false, &scan);
    let may_count = skipped == 0 && top.fields.len() > 1 && body.len() > 1;
    let has_names = title.is_some_and(|title| title.fields.len() == top.fields.len());
    let counts = [
        count_start(texts(&top.fields)).filter(|_| may_count && !has_names),
        count_start(body.iter().map(|row| &*row.first)).filter(|_| may_count),
    ];
    let mut grid = Grid { rows: Vec::new(), counts, has_marks: counts != [None; 2] };
    each_row(rows.clone(), |row| {
        if row.line >= first_line {
            let mut inner = texts(&row.fields).skip(usize::from(counts[1].is_some()));
            let is_count = counts[0].is_some() && row.line == top.line;
            grid.has_marks = grid.has_marks && (is_count || inner.all(|f| f.contains(['.', ',', 'e'])));
            let read = |(at, field)| numerals.read(field, row.line, || format!("field {}", at + 1), &parse);
            let entries = texts(&row.fields).enumerate().skip(skipped).map(read);
            grid.rows.push((row.line, entries.collect::<Result<_>>()?));
        }
        Ok(())
    })?;
    Ok(grid)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(text: &str) -> Result<Vec<Vec<f64>>> {
        Ok(read(text, |entry| entry.parse().ok())?.rows.into_iter().map(|row| row.1).collect())
    }

    #[test]
    fn grids_of_numbers() {
        for text in
            ["1.5,2\n3,4\n", "Matrix 1\n1,5;2\n3;4\n", "% c\n1,5 2\n\n3\t4\n", "a,b\n1.5, 2,\n3, 4,\n"]
        {
            assert_eq!(numbers(text).unwrap(), [[1.5, 2.0], [3.0, 4.0]], "{text}");
        }
        assert_eq!(numbers("1 2\n3 nan\n").unwrap_err().line(), Some(2));
        assert_eq!(numbers("# a\n#DIV/0!,2\n3,4\n").unwrap_err().line(), Some(2));
        assert_eq!(numbers("x 2 3\n3 4 5\n").unwrap_err().line(), Some(1));
    }
}
