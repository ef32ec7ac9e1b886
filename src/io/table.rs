//! The one reader of delimited text, as programs and spreadsheets save it.
//!
//! Commas, semicolons, tabs, bars or spaces separate fields; a `sep=` line or the content says which.
//! Blank rows, comments and title rows above the data are skipped. Everything else must read as data, or
//! is an error that names its line. Callers decode with [`super::file::read_text`] and add the file's name.

use std::cell::Cell;

use super::fields::{Delimiter, Row, Rows, respell};
use crate::{Error, Result};
use eliminant_core::sort::Sort;

/// Rows looked at to find the delimiter and the header.
const SAMPLE_ROWS: usize = 100;
/// Characters of a field that a message quotes.
const QUOTED_CHARACTERS: usize = 40;

/// A column that a file must have.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    /// Its name, then other names that a header may give it: lower-case letters and digits only.
    names: &'static [&'static str],
    numeric: bool,
}

impl Column {
    pub(crate) const fn text(names: &'static [&'static str]) -> Self {
        Self { names, numeric: false }
    }

    pub(crate) const fn number(names: &'static [&'static str]) -> Self {
        Self { names, numeric: true }
    }
}

/// The `view` column of tracks and cameras.
pub(crate) const VIEW: Column = Column::text(&[
    "view", "viewid", "image", "imageid", "img", "frame", "frameid", "camera", "cameraid", "cam",
]);

/// One row of data. Columns are numbered as they were asked for, wherever the file has them.
pub(crate) struct Record<'a> {
    row: &'a Row<'a>,
    layout: &'a Layout<'a>,
    mark: &'a DecimalMark,
}

impl Record<'_> {
    /// The line of the file, counted from 1.
    pub(crate) fn line(&self) -> usize {
        self.row.line
    }

    /// The trimmed text of a column, never empty.
    pub(crate) fn text(&self, column: usize) -> &str {
        &self.row.fields[self.layout.places[column]]
    }

    /// The finite number in a column.
    pub(crate) fn number(&self, column: usize) -> Result<f64> {
        let name = || format!("column `{}`", self.layout.columns[column].names[0]);
        self.mark.read(self.text(column), self.row.line, name, |text| text.parse().ok())
    }
}

/// Calls `each` on every row of a table with these columns: by name if it has a header, in any order
/// and among others, else by position. An error of `each` gets the row's line. No rows is an error.
pub(crate) fn records(
    text: &str,
    columns: &[Column],
    mut each: impl FnMut(&Record) -> Result<()>,
) -> Result<()> {
    let (layout, mut rows) = Layout::find(text, columns)?;
    let (mark, mut row, mut found) = (DecimalMark::default(), Row::default(), false);
    while rows.advance(&mut row) {
        if layout.is_comment(&row) || layout.header.as_ref().is_some_and(|header| *header == row.fields) {
            continue;
        }
        let record = Record { row: &row, layout: &layout, mark: &mark };
        layout.check(&row, rows.delimiter).and_then(|()| each(&record)).map_err(|e| e.at_line(row.line))?;
        found = true;
    }
    if found { Ok(()) } else { Err(no_rows().with_help(expected(columns))) }
}

/// Whether a table has a header that names all these columns.
pub(crate) fn has_header(text: &str, columns: &[Column]) -> Result<bool> {
    Ok(Layout::named(text, columns)?.is_some())
}

/// The line and the finite numbers of every row of a file of numbers. Rows may differ in length.
pub(crate) fn numbers(text: &str) -> Result<Vec<(usize, Vec<f64>)>> {
    grid(text, |entry| entry.parse().ok())
}

/// As [`numbers`], for entries that `parse` reads once their decimal mark is a point.
pub(crate) fn grid<T>(text: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Vec<(usize, Vec<T>)>> {
    let is_entry = |field: &str| parse(&respell(field).0).is_some();
    let mut rows = best(readings(text), |row| row.fields.iter().all(|field| is_entry(field)));
    let (mark, mut row, mut grid) = (DecimalMark::default(), Row::default(), Vec::new());
    while rows.advance(&mut row) {
        let entries = || row.fields.iter().filter(|field| is_entry(field)).count();
        let is_title = || {
            !row.source.starts_with('#')
                && !is_entry(&row.fields[0])
                && (2 * entries() <= row.fields.len() || is_prose(&row))
        };
        if has_comment_mark(&row) || (grid.is_empty() && is_title()) {
            continue;
        }
        let read = |(at, field): (usize, &std::borrow::Cow<str>)| {
            mark.read(field, row.line, || format!("field {}", at + 1), &parse)
        };
        grid.push((row.line, row.fields.iter().enumerate().map(read).collect::<Result<_>>()?));
    }
    if grid.is_empty() { Err(no_rows()) } else { Ok(grid) }
}

/// A user's text for a message: shortened, and without control characters.
pub(crate) fn quote(text: &str) -> String {
    let shown: String =
        text.chars().take(QUOTED_CHARACTERS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(QUOTED_CHARACTERS).is_some() { "…" } else { "" })
}

/// The decimal mark of a file and the line that first used it.
#[derive(Default)]
struct DecimalMark(Cell<Option<(char, usize)>>);

impl DecimalMark {
    fn read<T>(
        &self,
        field: &str,
        line: usize,
        name: impl Fn() -> String,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T> {
        let fault = |cause: &str| Error::input(format!("{} {cause}", name())).at_line(line);
        let (text, mark) = respell(field);
        if field.is_empty() {
            return Err(fault("is empty"));
        }
        let may_overflow = text.len() > 300 || text.bytes().any(|byte| byte.is_ascii_alphabetic());
        if may_overflow && text.parse::<f64>().is_ok_and(|value| !value.is_finite()) {
            return Err(fault(&format!("is {}: NaN and infinite values cannot be used", quote(field))));
        }
        let value = parse(&text).ok_or_else(|| fault(&format!("is {}, not a number", quote(field))))?;
        match (mark, self.0.get()) {
            (Some(mark), None) => self.0.set(Some((mark, line))),
            (Some(mark), Some((first, since))) if mark != first => {
                let cause =
                    format!("is {}, but line {since} has `{first}` as its decimal mark", quote(field));
                return Err(fault(&cause).with_help("use one decimal mark, and no separator of thousands"));
            }
            _ => {}
        }
        Ok(value)
    }
}

/// Where a file keeps the columns that were asked for.
struct Layout<'a> {
    columns: &'a [Column],
    places: Vec<usize>,
    header: Option<Vec<std::borrow::Cow<'a, str>>>,
}

impl<'a> Layout<'a> {
    fn by_position(columns: &'a [Column]) -> Self {
        Self { columns, places: (0..columns.len()).collect(), header: None }
    }

    /// The layout that a header gives, and a cursor at the row after it.
    fn named(text: &'a str, columns: &'a [Column]) -> Result<Option<(Self, Rows<'a>)>> {
        let (layout, mut row) = (Self::by_position(columns), Row::default());
        let mut headers = Vec::new();
        for mut rows in readings(text) {
            for _ in 0..SAMPLE_ROWS {
                if !rows.advance(&mut row) || (layout.fits(&row) && !has_comment_mark(&row)) {
                    break;
                }
                if let Some(named) = Self::from_header(&row, columns)? {
                    headers.push((has_comment_mark(&row), named, rows.clone()));
                }
            }
        }
        // A header in a comment counts only if it is the only one, and the data bear it out.
        headers.order_by_key(|(commented, ..)| *commented);
        let usable = |(commented, named, rows): &(bool, Self, Rows)| {
            !commented || count(rows, |row| named.fits(row)) > 0
        };
        Ok(headers.into_iter().find(usable).map(|(_, named, rows)| (named, rows)))
    }

    /// The layout, and a cursor at the first row of data.
    fn find(text: &'a str, columns: &'a [Column]) -> Result<(Self, Rows<'a>)> {
        if let Some(found) = Self::named(text, columns)? {
            return Ok(found);
        }
        let layout = Self::by_position(columns);
        let has_numbers = |row: &Row| row.fields.len() > 1 && row.fields.iter().any(|field| is_number(field));
        let mut candidates = readings(text);
        candidates.order_by_key(|rows| std::cmp::Reverse(count(rows, has_numbers)));
        let mut rows = best(candidates, |row| layout.fits(row));
        layout.skip_titles(&mut rows)?;
        Ok((layout, rows))
    }

    /// The layout that a row gives if it names every column.
    fn from_header(row: &Row<'a>, columns: &'a [Column]) -> Result<Option<Self>> {
        let mut header = row.fields.clone();
        if matches!(&*header[0], "#" | "%" | "//") && row.source[header[0].len()..].starts_with([' ', '\t']) {
            header.remove(0);
        }
        let keys: Vec<String> = header.iter().map(|field| key(field)).collect();
        let place =
            |column: &Column| column.names.iter().find_map(|name| keys.iter().position(|k| k == name));
        let Some(places) = columns.iter().map(place).collect::<Option<Vec<usize>>>() else { return Ok(None) };
        if let Some(&twice) = places.iter().find(|&&at| keys[at + 1..].contains(&keys[at])) {
            let cause = format!("the header has two columns named {}", quote(&header[twice]));
            return Err(Error::input(cause).at_line(row.line));
        }
        Ok(Some(Self { columns, places, header: Some(header) }))
    }

    /// Moves past the rows above the data. A header that was not understood is an error, since its
    /// columns may be in any order.
    fn skip_titles(&self, rows: &mut Rows<'a>) -> Result<()> {
        let (mut ahead, mut row) = (rows.clone(), Row::default());
        while ahead.advance(&mut row) {
            let numeric = row.fields.iter().filter(|field| is_number(field)).count();
            if !self.is_comment(&row) {
                if self.fits(&row) || (2 * numeric >= row.fields.len() && !is_prose(&row)) {
                    break;
                }
                let keys: Vec<String> = row.fields.iter().map(|field| key(field)).collect();
                let missing: Vec<&str> = (self.columns.iter())
                    .filter(|column| !keys.iter().any(|key| column.names.contains(&key.as_str())))
                    .map(|column| column.names[0])
                    .collect();
                let full_width = rows.delimiter != Delimiter::Blanks && keys.len() >= self.columns.len();
                if numeric == 0 && (full_width || missing.len() + 2 <= self.columns.len()) {
                    let cause = format!("the header has no column `{}`", missing.join("`, `"));
                    return Err(Error::input(cause).at_line(row.line).with_help(expected(self.columns)));
                }
                if full_width && numeric > 0 {
                    break;
                }
            }
            *rows = ahead.clone();
        }
        Ok(())
    }

    fn width(&self) -> usize {
        self.header.as_ref().map_or(self.columns.len(), Vec::len)
    }

    /// Whether a row reads as data.
    fn fits(&self, row: &Row) -> bool {
        let holds = |(column, &at): (&Column, &usize)| {
            row.fields.get(at).is_some_and(|field| !column.numeric || is_number(field))
        };
        row.fields.len() <= self.width() && self.columns.iter().zip(&self.places).all(holds)
    }

    /// A name may begin like a comment, as `#12` does: it is data if no space follows and the row fits.
    fn is_comment(&self, row: &Row) -> bool {
        let is_name = || {
            let starts_with_number =
                self.columns.iter().zip(&self.places).any(|(c, &at)| at == 0 && c.numeric);
            let unmarked = row.source.trim_start_matches(['#', '%', '/']);
            !starts_with_number && !unmarked.starts_with([' ', '\t']) && self.fits(row)
        };
        has_comment_mark(row) && !is_name()
    }

    /// Checks that a row has a value for every column and nothing past the last.
    fn check(&self, row: &Row, delimiter: Delimiter) -> Result<()> {
        if row.fields.len() > self.width() {
            let cause =
                format!("the row has {} fields where {} are expected", row.fields.len(), self.width());
            let hint =
                if delimiter == Delimiter::Byte(b',') { "; decimal commas need semicolons" } else { "" };
            return Err(Error::input(cause).with_help(expected(self.columns) + hint));
        }
        let is_empty =
            |&column: &usize| row.fields.get(self.places[column]).is_none_or(|field| field.is_empty());
        match (0..self.columns.len()).find(is_empty) {
            None => Ok(()),
            Some(column) => {
                let name = self.columns[column].names[0];
                let cause = format!("the row {} has no value for `{name}`", quote(row.source));
                Err(Error::input(cause).with_help(expected(self.columns)))
            }
        }
    }
}

/// A cursor for each delimiter that the text may have, the likeliest first.
fn readings(text: &str) -> Vec<Rows<'_>> {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    match first.trim_matches('"').to_ascii_lowercase().as_bytes() {
        b"sep= " => vec![Rows::new(rest, 2, Delimiter::Blanks)],
        &[b's', b'e', b'p', b'=', byte, ..] if byte.is_ascii() => {
            vec![Rows::new(rest, 2, Delimiter::Byte(byte))]
        }
        _ => (b",;\t|".map(Delimiter::Byte).into_iter().chain([Delimiter::Blanks]))
            .map(|delimiter| Rows::new(text, 1, delimiter))
            .collect(),
    }
}

/// How many of the first rows pass a test.
fn count(rows: &Rows, test: impl Fn(&Row) -> bool) -> usize {
    let (mut rows, mut row) = (rows.clone(), Row::default());
    let outcomes =
        std::iter::from_fn(|| rows.advance(&mut row).then(|| (has_comment_mark(&row), test(&row))));
    outcomes.filter(|&(comment, passed)| passed || !comment).take(SAMPLE_ROWS).filter(|o| o.1).count()
}

/// The first of the readings under which the most rows pass a test.
fn best<'a>(mut readings: Vec<Rows<'a>>, test: impl Fn(&Row) -> bool) -> Rows<'a> {
    readings.order_by_cached_key(|rows| std::cmp::Reverse(count(rows, &test)));
    readings.swap_remove(0)
}

/// A header's name without case, punctuation or a unit in brackets.
fn key(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or("");
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_number(field: &str) -> bool {
    respell(field).0.parse::<f64>().is_ok()
}

/// Whether a row opens with a word, as a title with a year or a count in it does.
fn is_prose(row: &Row) -> bool {
    row.fields.len() <= 2 && row.fields[0].starts_with(char::is_alphabetic) && !is_number(&row.fields[0])
}

fn has_comment_mark(row: &Row) -> bool {
    is_comment(row.source)
}

/// Whether a line opens like a comment, or is the fence of a Markdown block. A spreadsheet's error, such as
/// `#DIV/0!`, is not a comment but a missing number.
pub(crate) fn is_comment(line: &str) -> bool {
    let is_failed_cell = |rest: &str| {
        let word = rest.split([',', ';', '\t', '|', ' ']).next().unwrap_or("");
        let is_shouted = word.starts_with(char::is_uppercase) && !word.contains(char::is_lowercase);
        is_shouted && (word.ends_with(['!', '?']) || matches!(word, "N/A" | "NV" | "N/D"))
    };
    match line.strip_prefix('#') {
        Some(rest) => !is_failed_cell(rest),
        None => ["%", "//", "```"].iter().any(|mark| line.starts_with(mark)),
    }
}

fn no_rows() -> Error {
    Error::input("the file has no rows of data")
}

fn expected(columns: &[Column]) -> String {
    let names: Vec<&str> = columns.iter().map(|column| column.names[0]).collect();
    format!("the columns are {}: in any order under a header, in this order without one", names.join(","))
}

#[cfg(test)]
mod tests {
    use super::*;

    const COLUMNS: [Column; 3] = [VIEW, Column::number(&["x", "u"]), Column::number(&["y", "v"])];

    fn read(text: &str) -> Result<Vec<(String, f64, f64)>> {
        let mut rows = Vec::new();
        records(text, &COLUMNS, |record| {
            rows.push((record.text(0).to_owned(), record.number(1)?, record.number(2)?));
            Ok(())
        })?;
        Ok(rows)
    }

    #[test]
    fn every_spelling_gives_the_same_rows() {
        for text in [
            "view,x,y\na,1.5,-2\nb,1234.25,4\n",
            "a,1.5,-2\nb,1234.25,4",
            "```csv\nview,x,y\na,1.5,-2\nb,1234.25,4\n```\n",
            "Corners, 2 views\n\nY (px);View;X (px)\n−2;a;1,5\n;;\n4;b;1.234,25\n",
            "Export 2031\na\t1,5\t-2\t\nb\t1234,25\t4\t\n",
            "sep=|\nview|u|v\na|1.5|-2\nb|1 234.25|4\n",
            "# y x view\n -2  1.5 a\n# gap\n 4  1.23425D3 b\n",
            ",view,x,y,note\n0,\"a\",\"1,5\",-2,\"two\nlines\"\n,view,x,y,note\n1,b,\"1234,25\",4,\n",
            "a, 1.5, -2\nb, \"1,234.25\", +4\n",
        ] {
            let rows = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(rows, [("a".into(), 1.5, -2.0), ("b".into(), 1234.25, 4.0)], "{text}");
        }
    }

    #[test]
    fn names_keep_their_text() {
        let rows = read("view,x,y\n#1,0,0\n\"a, \"\"b\"\"\",0,0\n5\" disc,0,0\n# c,0,0\n").unwrap();
        assert_eq!(rows.iter().map(|row| &row.0).collect::<Vec<_>>(), ["#1", "a, \"b\"", "5\" disc"]);
    }

    #[test]
    fn faults_name_their_line_and_cause() {
        for (text, line, cause) in [
            ("view,x,y\na,1,2\nb,NaN,2\n", 3, "NaN"),
            ("a,1,1e999\n", 1, "infinite"),
            ("a,1,oops\nb,1,2\nc,1,2\n", 1, "`oops`, not a number"),
            ("view,x,y\na,1,5,2,5\n", 2, "5 fields"),
            ("view,x,y\n\na,1\n", 3, "no value for `y`"),
            ("view,x,height\na,1,2\n", 1, "no column `y`"),
            ("view,x,x,y\na,1,2,3\n", 1, "two columns"),
            ("view;x;y\na;1,5;2\nb;1.234;2\n", 3, "decimal mark"),
        ] {
            let error = read(text).unwrap_err();
            assert!(error.line() == Some(line) && error.message().contains(cause), "{text}: {error}");
        }
        assert!(read("view,x,y\n").is_err() && read("").is_err());
    }

    #[test]
    fn grids_of_numbers() {
        for text in
            ["1.5,2\n3,4\n", "Matrix 1\n1,5;2\n3;4\n", "% c\n1,5 2\n\n3\t4\n", "a,b\n1.5, 2,\n3, 4,\n"]
        {
            let rows: Vec<Vec<f64>> = numbers(text).unwrap().into_iter().map(|row| row.1).collect();
            assert_eq!(rows, [[1.5, 2.0], [3.0, 4.0]], "{text}");
        }
        assert_eq!(numbers("1 2\n3 nan\n").unwrap_err().line(), Some(2));
        assert_eq!(numbers("# a\n#DIV/0!,2\n3,4\n").unwrap_err().line(), Some(2));
        assert_eq!(numbers("x 2 3\n3 4 5\n").unwrap_err().line(), Some(1));
    }
}
