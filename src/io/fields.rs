//! Splitting delimited text into fields.

use std::borrow::Cow;

/// What separates the fields of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

/// One row, without the empty fields at its end.
#[derive(Clone, Default)]
pub(super) struct Row<'a> {
    /// The line on which it starts, counted from 1.
    pub line: usize,
    pub fields: Vec<Cow<'a, str>>,
    /// Its first line as written, without leading spaces.
    pub source: &'a str,
}

/// A cursor over the rows of a text.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    pub delimiter: Delimiter,
}

/// A quotation mark that is not closed within this many bytes is an ordinary character.
const MAX_QUOTED_BYTES: usize = 4096;

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, line: usize, delimiter: Delimiter) -> Self {
        Self { rest: text, line, delimiter }
    }

    /// Puts the next row that has any content into `row`; false at the end of the text.
    pub fn advance(&mut self, row: &mut Row<'a>) -> bool {
        while !self.rest.is_empty() {
            row.line = self.line;
            row.source = self.rest.split('\n').next().unwrap_or("").trim_start();
            row.fields.clear();
            while self.field(&mut row.fields) {}
            self.line += 1;
            while row.fields.last().is_some_and(|field| field.is_empty()) {
                row.fields.pop();
            }
            if !row.fields.is_empty() {
                return true;
            }
        }
        false
    }

    fn ends_field(&self, byte: u8) -> bool {
        match self.delimiter {
            Delimiter::Byte(delimiter) => byte == delimiter || byte == b'\n',
            Delimiter::Blanks => matches!(byte, b' ' | b'\t' | b'\n'),
        }
    }

    /// Takes one field and its delimiter; false if that ended the row.
    fn field(&mut self, fields: &mut Vec<Cow<'a, str>>) -> bool {
        let tabs_pad = self.delimiter != Delimiter::Byte(b'\t');
        let text = self.rest.trim_start_matches(|c| c == ' ' || (c == '\t' && tabs_pad));
        let end_from = |from: usize| {
            from + text.bytes().skip(from).position(|byte| self.ends_field(byte)).unwrap_or(text.len() - from)
        };
        let quoted = closing_quote(text).map(|close| (close, end_from(close + 1)));
        let end = match quoted.filter(|&(close, end)| text[close + 1..end].trim().is_empty()) {
            Some((close, end)) => {
                let inner = text[1..close].trim();
                fields.push(if inner.contains('"') {
                    inner.replace("\"\"", "\"").into()
                } else {
                    inner.into()
                });
                self.line += text[..close].matches('\n').count();
                end
            }
            None => {
                let end = end_from(0);
                fields.push(text[..end].trim().into());
                end
            }
        };
        self.rest = text.get(end + 1..).unwrap_or("");
        text.as_bytes().get(end).is_some_and(|&byte| byte != b'\n')
    }
}

/// Where the quotation that opens `text` closes. A doubled mark stands for one.
fn closing_quote(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    if bytes.first() != Some(&b'"') {
        return None;
    }
    let mut at = 1;
    while at < bytes.len().min(MAX_QUOTED_BYTES) {
        match (bytes[at], bytes.get(at + 1)) {
            (b'"', Some(b'"')) => at += 2,
            (b'"', _) => return Some(at),
            _ => at += 1,
        }
    }
    None
}
