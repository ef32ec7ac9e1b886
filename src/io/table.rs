//! The one reader of delimited text, as programs and spreadsheets save it.
//!
//! Commas, semicolons, tabs, bars or spaces separate fields; a `sep=` line or the content says which.
//! Blank rows, comments and title rows above the data are skipped. Everything else must read as data, or
//! is an error that names its line. Callers decode with [`super::file::read_text`] and add the file's name.

use super::fields::{Delimiter, Row, Rows};
use super::labels::{self, count_start, numbering, texts};
use super::numerals::{Numerals, is_number};
use crate::{Error, Result};
use eliminant_core::sort::Sort;

/// Rows looked at to find the delimiter and the header.
const SAMPLE_ROWS: usize = 100;
/// What a row of units under the header may hold. Those of angles are not among them: `rad` would be misread.
const UNITS: [&str; 9] = ["-", "px", "pix", "pixel", "pixels", "m", "cm", "mm", "km"];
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
    numerals: &'a Numerals<'a>,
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
        self.numerals.read(self.text(column), self.row.line, name, |text| text.parse().ok())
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
    let start = rows.clone();
    let scan = |visit: &mut dyn FnMut(&str)| {
        let (mut rows, mut row) = (start.clone(), Row::default());
        while rows.advance(&mut row) {
            let numeric = columns.iter().zip(&layout.places).filter(|(column, _)| column.numeric);
            if layout.is_data(&row) {
                numeric.filter_map(|(_, &at)| row.fields.get(at)).for_each(|field| visit(field));
            }
        }
    };
    let (numerals, mut row, mut found) = (Numerals::new(rows.delimiter, true, &scan), Row::default(), false);
    while rows.advance(&mut row) {
        if !layout.is_data(&row) {
            continue;
        }
        let record = Record { row: &row, layout: &layout, numerals: &numerals };
        layout.check(&row, rows.delimiter).and_then(|()| each(&record)).map_err(|e| e.at_line(row.line))?;
        found = true;
    }
    if found { Ok(()) } else { Err(no_rows().with_help(expected(columns))) }
}

/// Whether a table has a header that names all these columns.
pub(crate) fn has_header(text: &str, columns: &[Column]) -> Result<bool> {
    Ok(Layout::named(text, columns)?.is_some())
}

/// A user's text for a message: shortened, and without control characters.
pub(crate) fn quote(text: &str) -> String {
    let shown: String =
        text.chars().take(QUOTED_CHARACTERS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(QUOTED_CHARACTERS).is_some() { "…" } else { "" })
}

/// Where a file keeps the columns that were asked for.
struct Layout<'a> {
    columns: &'a [Column],
    places: Vec<usize>,
    header: Option<Vec<std::borrow::Cow<'a, str>>>,
    /// The fields of a row.
    width: usize,
}

impl<'a> Layout<'a> {
    fn by_position(columns: &'a [Column]) -> Self {
        Self { columns, places: (0..columns.len()).collect(), header: None, width: columns.len() }
    }

    /// The same after so many fields of row labels.
    fn after_labels(mut self, count: usize) -> Self {
        self.places.iter_mut().for_each(|place| *place += count);
        self.width += count;
        self
    }

    /// Takes account of row labels that the header, if there is one, has no name for: those of R's `write.table`,
    /// and of pandas without a header.
    fn with_unnamed_labels(self, rows: &Rows) -> Self {
        let (mut rows, mut row, mut firsts, mut are_quoted) =
            (rows.clone(), Row::default(), Vec::new(), true);
        while firsts.len() < SAMPLE_ROWS && rows.advance(&mut row) {
            if self.is_data(&row) {
                if row.fields.len() != self.width + 1 {
                    return self;
                }
                are_quoted &= row.source.starts_with('"') && !row.source.ends_with('"');
                firsts.push(row.fields[0].to_string());
            }
        }
        let firsts = || firsts.iter().map(String::as_str);
        let counts = firsts().count() > 2 && count_start(firsts()).is_some();
        // Views may be numbered too, so where a name comes first it takes a header to tell.
        let opens_with_number = self.columns.iter().zip(&self.places).any(|(c, &at)| at == 0 && c.numeric);
        let is_labelled = match self.header {
            Some(_) if opens_with_number && firsts().all(labels::is_word) => true,
            Some(_) => (counts && opens_with_number) || (are_quoted && labels::are_indices(firsts())),
            None => counts && opens_with_number,
        };
        self.after_labels(usize::from(is_labelled))
    }

    /// The layout under a header that only numbers the columns, as `0,1,2,3` and `"","V1","V2",…` do.
    fn numbered(text: &'a str, columns: &'a [Column]) -> Option<(Self, Rows<'a>)> {
        let (plain, mut row) = (Self::by_position(columns), Row::default());
        for mut rows in readings(text) {
            for _ in 0..SAMPLE_ROWS {
                if !rows.advance(&mut row) {
                    break;
                }
                let (corner, names) = row.fields.split_at(row.fields.len().saturating_sub(columns.len()));
                let is_header = match numbering(texts(names)).filter(|_| names.len() == columns.len()) {
                    _ if texts(corner).any(is_number) || has_comment_mark(&row) => false,
                    // 1,2,3,4 is a likely first row of a table that was typed.
                    Some(("", 1)) => !corner.is_empty() || row.source.ends_with('"'),
                    found => found.is_some(),
                };
                if is_header {
                    let layout =
                        Self { header: Some(row.fields.clone()), ..plain }.after_labels(corner.len());
                    return Some((layout, rows));
                } else if plain.fits(&row) && !has_comment_mark(&row) {
                    break;
                }
            }
        }
        None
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
        if let Some((layout, mut rows)) =
            Self::named(text, columns)?.or_else(|| Self::numbered(text, columns))
        {
            let (mut ahead, mut row) = (rows.clone(), Row::default());
            if ahead.advance(&mut row) && layout.has_units(&row) {
                rows = ahead;
            }
            return Ok((layout.with_unnamed_labels(&rows), rows));
        }
        let layout = Self::by_position(columns);
        let has_numbers = |row: &Row| row.fields.len() > 1 && row.fields.iter().any(|field| is_number(field));
        let mut candidates = readings(text);
        candidates.order_by_key(|rows| std::cmp::Reverse(count(rows, has_numbers)));
        let mut rows = best(candidates, |row| layout.fits(row));
        layout.skip_titles(&mut rows)?;
        Ok((layout.with_unnamed_labels(&rows), rows))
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
        Ok(Some(Self { columns, places, width: header.len(), header: Some(header) }))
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

    /// Whether a row has a unit in place of every number.
    fn has_units(&self, row: &Row) -> bool {
        let is_unit =
            |field: &str| UNITS.contains(&&*field.trim_matches(['(', ')', '[', ']']).to_lowercase());
        let mut numeric = self.columns.iter().zip(&self.places).filter(|(column, _)| column.numeric);
        numeric.all(|(_, &at)| row.fields.get(at).is_some_and(|field| is_unit(field)))
    }

    /// Whether a row is neither a comment nor the header once more.
    fn is_data(&self, row: &Row) -> bool {
        !self.is_comment(row) && self.header.as_ref().is_none_or(|header| *header != row.fields)
    }

    /// Whether a row reads as data.
    fn fits(&self, row: &Row) -> bool {
        let holds = |(column, &at): (&Column, &usize)| {
            row.fields.get(at).is_some_and(|field| !column.numeric || is_number(field))
        };
        row.fields.len() <= self.width && self.columns.iter().zip(&self.places).all(holds)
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
        if row.fields.len() > self.width {
            let cause = format!("the row has {} fields where {} are expected", row.fields.len(), self.width);
            let hint = match delimiter {
                _ if self.header.is_none() && row.fields.len() == self.width + 1 => {
                    "; row labels and other columns need a header"
                }
                Delimiter::Byte(b',') => "; decimal commas need semicolons, and thousands no separator",
                _ => "",
            };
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
pub(super) fn readings(text: &str) -> Vec<Rows<'_>> {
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
pub(super) fn best<'a>(mut readings: Vec<Rows<'a>>, test: impl Fn(&Row) -> bool) -> Rows<'a> {
    readings.order_by_cached_key(|rows| std::cmp::Reverse(count(rows, &test)));
    readings.swap_remove(0)
}

/// A header's name without case, punctuation or a unit in brackets.
fn key(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or("");
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a row opens with a word, as a title with a year or a count in it does.
pub(super) fn is_prose(row: &Row) -> bool {
    row.fields.len() <= 2 && row.fields[0].starts_with(char::is_alphabetic) && !is_number(&row.fields[0])
}

pub(super) fn has_comment_mark(row: &Row) -> bool {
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

pub(super) fn no_rows() -> Error {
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
    fn labels_and_numbered_headers_are_no_data() {
        let expected = [("a".into(), 1.5, 2.0), ("b".into(), 1234.0, 4.0)];
        for text in [
            "0,1,2\na,1.5,2\nb,1234,4\n",
            ",0,1,2\n0,a,1.5,2\n1,b,1234,4\n",
            ",Unnamed: 0,0,1,2\n0,7,a,1.5,2\n1,9,b,1234,4\n",
            "\"\";\"V1\";\"V2\";\"V3\"\n\"1\";\"a\";1,5;2\n\"2\";\"b\";1234;4\n",
            "view,x,y\n,[px],[px]\na,1.5,2\nb,1234,4\n",
            "X1,X2,X3\na,1.5,2\nb,\"1,234\",4\n",
            "\"view\" \"y\" \"x\"\n\"1\" \"a\" 2 1.5\n\"2\" \"b\" 4 1234\n",
        ] {
            assert_eq!(read(text).unwrap_or_else(|error| panic!("{text}: {error}")), expected, "{text}");
        }
        assert_eq!(read("1,2,3\n2,5,6\n").unwrap().len(), 2);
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
            ("0,1,5,9\n1,1,2,9\n2,1,2,9\n", 1, "4 fields"),
            ("view,x,y\na,512,\"1,024\"\n", 2, "thousands"),
            ("view,x,height\na,1,2\n", 1, "no column `y`"),
            ("view,x,x,y\na,1,2,3\n", 1, "two columns"),
            ("view;x;y\na;1,5;2\nb;1.234;2\n", 3, "decimal mark"),
        ] {
            let error = read(text).unwrap_err();
            assert!(error.line() == Some(line) && error.message().contains(cause), "{text}: {error}");
        }
        assert!(read("view,x,y\n").is_err() && read("").is_err());
    }
}
