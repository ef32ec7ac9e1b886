//! The lines of a file of any length, in constant memory.

use std::collections::VecDeque;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE};

use super::table::is_comment;
use crate::{Error, Result};

/// The most bytes read at a time.
const BLOCK: usize = 1 << 18;
/// The longest line, in bytes.
const MAX_LINE: usize = 16 << 20;

/// A line with its number, counted from 1. A line that is too long is an error.
pub(crate) type Line = (usize, Result<String>);

/// A reader of UTF-8 or UTF-16 with any line ending. It skips blank lines and comments, and turns malformed
/// bytes into U+FFFD.
pub(crate) struct Lines {
    /// `None` after the end.
    source: Option<Box<dyn Read>>,
    decoder: Option<Decoder>,
    ready: VecDeque<Line>,
    /// The start of the line being read; `None` once that is too long.
    open: Option<String>,
    ended: usize,
    after_return: bool,
}

fn unreadable(cause: std::io::Error) -> Error {
    Error::input(format!("cannot read it: {cause}"))
}

impl Lines {
    /// `-` is standard input.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let source: Box<dyn Read> = match path == Path::new("-") {
            true => Box::new(std::io::stdin()),
            false => Box::new(std::fs::File::open(path).map_err(unreadable)?),
        };
        let (source, open) = (Some(source), Some(String::new()));
        Ok(Self { source, decoder: None, ready: VecDeque::new(), open, ended: 0, after_return: false })
    }

    /// Up to `most` lines, and none at the end. It waits only for the first, so a pipe gets prompt answers.
    pub(crate) fn next_batch(&mut self, most: usize) -> Result<Vec<Line>> {
        while let Some(source) = self.source.as_mut().filter(|_| self.ready.is_empty()) {
            let mut block = vec![0; BLOCK];
            match source.read(&mut block) {
                Ok(length) => self.take(&block[..length]),
                Err(cause) if cause.kind() == std::io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(unreadable(cause)),
            }
        }
        Ok(self.ready.drain(..most.min(self.ready.len())).collect())
    }

    /// Splits the next bytes into lines. None are the end of the file.
    fn take(&mut self, bytes: &[u8]) {
        // The decoder follows a byte-order mark by itself.
        let decoder = self.decoder.get_or_insert_with(|| match bytes {
            [0, 1..=255, ..] => UTF_16BE.new_decoder(),
            [1..=255, 0, ..] => UTF_16LE.new_decoder(),
            _ => UTF_8.new_decoder(),
        });
        let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
        // With that capacity all of it is decoded.
        let _ = decoder.decode_to_string(bytes, &mut text, bytes.is_empty());
        if bytes.is_empty() {
            self.source = None;
            text.push('\n');
        }
        for piece in text.split_inclusive(['\n', '\r']) {
            if std::mem::replace(&mut self.after_return, piece.ends_with('\r')) && piece == "\n" {
                continue;
            }
            self.open = self.open.take().map(|open| open + piece).filter(|open| open.len() <= MAX_LINE);
            if piece.ends_with(['\n', '\r']) {
                self.ended += 1;
                let line = self.open.replace(String::new());
                let has_content = |line: &str| !line.trim_matches('\u{1a}').is_empty() && !is_comment(line);
                if line.as_ref().is_none_or(|line| has_content(line.trim())) {
                    let too_long = || Error::limit("the line is longer than the limit of 16 MiB");
                    self.ready.push_back((self.ended, line.ok_or_else(too_long)));
                }
            }
        }
    }
}
