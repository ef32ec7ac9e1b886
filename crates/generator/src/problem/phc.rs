//! PHCpack's format: the number of equations, optionally that of the unknowns, then polynomials that each
//! end in a semicolon, then free text. Unknowns are numbered as they first appear; `i` and `I` are √−1.

use super::parse;
use super::syntax::{Declaration, Document, Name, Statement};
use super::token::{self, Kind};
use crate::{Error, Result};

/// The counts on the first line and where that line ends, if `source` opens as a PHCpack file does.
fn header(source: &str) -> Option<(Vec<usize>, usize)> {
    let start =
        source.len() - source.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}').len();
    let line = source[start..].lines().next()?;
    let counts: Vec<usize> = line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
    matches!(counts.len(), 1 | 2).then_some((counts, start + line.len()))
}

/// Parses `source` if it is in PHCpack's format.
pub(super) fn document(source: &str) -> Option<Result<Document<'_>>> {
    header(source).map(|(counts, end)| polynomials(source, &counts, end))
}

fn polynomials<'a>(source: &'a str, counts: &[usize], header_end: usize) -> Result<Document<'a>> {
    let mut unknowns: Vec<Declaration> = Vec::new();
    let mut equations = Vec::new();
    let mut start = header_end;
    for found in 0..counts[0] {
        let Some(length) = source[start..].find(';') else {
            let message =
                format!("the first line announces {} equations, but the file has {found}", counts[0]);
            let help = "in PHCpack's format every polynomial ends with `;`";
            return Err(Error::input(message).at_span(source, start..start).with_help(help));
        };
        for token in token::tokenize(source, start..start + length, false)? {
            let text = &source[token.span.clone()];
            let is_unknown = token.kind == Kind::Name && !matches!(text, "i" | "I");
            let has_room = unknowns.len() <= super::limits::UNKNOWNS;
            if is_unknown && has_room && unknowns.iter().all(|known| known.name.text != text) {
                unknowns.push(Declaration { name: Name { text, span: token.span }, shape: Vec::new() });
            }
        }
        equations.push(Statement::Equation(parse::lone_expression(source, start..start + length)?, None));
        start += length + 1;
    }
    // Free text may follow, but one more polynomial means that the count is wrong.
    if let Some(length) = source[start..].find(';')
        && parse::lone_expression(source, start..start + length).is_ok()
    {
        let message = format!("the first line announces {} equations, but another follows", counts[0]);
        return Err(Error::input(message).at_span(source, start + length..start + length + 1));
    }
    if counts.get(1).is_some_and(|&announced| announced != unknowns.len()) {
        let message =
            format!("the first line announces {} unknowns, but the file has {}", counts[1], unknowns.len());
        return Err(Error::input(message).at_span(source, header_end..header_end));
    }
    equations.insert(0, Statement::Unknowns(unknowns));
    Ok(Document { statements: equations, scene: None })
}
