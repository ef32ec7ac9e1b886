//! PHCpack's format: the number of equations, optionally that of the unknowns, then polynomials that each
//! end in a semicolon, then free text. Unknowns are numbered as they first appear; `i` and `I` are √−1.

use super::parse;
use super::syntax::{Declaration, Document, Name, Statement};
use super::token::{self, Dialect, Kind, Token};
use crate::{Error, Result};

/// The length of the name that `text` starts with. PHCpack reads up to the next operator or space, so `x'`,
/// `x.1` and `x[1,2]` are names. Marks that more likely are a mistake, such as `=`, end a name here.
pub(super) fn name_length(text: &str) -> usize {
    let mut depth = 0;
    let mut belongs = |at: usize, c: char| match c {
        '[' | '{' => {
            depth += 1;
            true
        }
        ']' | '}' if depth > 0 => {
            depth -= 1;
            true
        }
        ',' => depth > 0,
        '.' => text[at + 1..].starts_with(token::continues_name),
        _ => token::continues_name(c) || "'’′$#@".contains(c),
    };
    text.char_indices().find(|&(at, c)| !belongs(at, c)).map_or(text.len(), |(at, _)| at)
}

/// The length of the number that `text` starts with. PHCpack reads on over the end of a line, and allows spaces
/// around the sign of an exponent.
pub(super) fn number_length(text: &str) -> usize {
    let past = |from: usize, marks: &[char]| text.len() - text[from..].trim_start_matches(marks).len();
    let digits = |mut end: usize| loop {
        let next = past(end, &['\r', '\n']);
        match text[next..].bytes().take_while(u8::is_ascii_digit).count() {
            0 => break end,
            count => end = next + count,
        }
    };
    let mut end = digits(0);
    if text[end..].starts_with('.') {
        end = digits(end + 1);
    }
    let letter = past(end, &['\r', '\n']);
    if text[letter..].starts_with(['e', 'E']) {
        let sign = past(letter + 1, &[' ', '\r', '\n']);
        let first = past(sign + usize::from(text[sign..].starts_with(['+', '-'])), &[' ']);
        if digits(first) > first {
            end = digits(first);
        }
    }
    end
}

/// The tokens of the polynomial at `start`, and where its semicolon is.
fn polynomial(source: &str, start: usize) -> Option<(Result<Vec<Token>>, usize)> {
    let end = start + source[start..].find(';')?;
    Some((token::tokenize(source, start..end, Dialect::Phcpack), end))
}

/// The unknowns among `tokens`, with repeats.
fn names<'a>(source: &'a str, tokens: &[Token]) -> impl Iterator<Item = Name<'a>> {
    let names = tokens.iter().filter(|token| token.kind == Kind::Name);
    let names = names.map(|token| Name { text: &source[token.span.clone()], span: token.span.clone() });
    names.filter(|name| !matches!(name.text, "i" | "I"))
}

/// The line ends in the white space at `start`.
fn gap(source: &str, start: usize) -> usize {
    source[start..].chars().take_while(|c| c.is_whitespace()).filter(|&c| c == '\n').count()
}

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
    let (mut start, mut widest_gap) = (header_end, 1);
    for found in 0..counts[0] {
        let Some((tokens, end)) = polynomial(source, start) else {
            let message =
                format!("the first line announces {} equations, but the file has {found}", counts[0]);
            let help = "in PHCpack's format every polynomial ends with `;`";
            return Err(Error::input(message).at_span(source, start..start).with_help(help));
        };
        let tokens = tokens?;
        for name in names(source, &tokens) {
            let has_room = unknowns.len() <= super::limits::UNKNOWNS;
            if has_room && unknowns.iter().all(|known| known.name.text != name.text) {
                unknowns.push(Declaration { name, shape: Vec::new() });
            }
        }
        equations.push(Statement::Equation(parse::expression(source, tokens)?, None));
        widest_gap = if found > 0 { widest_gap.max(gap(source, start)) } else { widest_gap };
        start = end + 1;
    }
    // The free text may open with a polynomial, such as one that a reduction has left out. The count is wrong
    // if the system lacks an equation, or if nothing sets that polynomial apart from it.
    if let Some((Ok(tokens), end)) = polynomial(source, start) {
        let is_known = |name: Name| unknowns.iter().any(|known| known.name.text == name.text);
        let is_apart = gap(source, start) > widest_gap || !names(source, &tokens).all(is_known);
        let lacks_one = counts.len() == 1 && unknowns.len() > counts[0];
        if (lacks_one || !is_apart) && parse::expression(source, tokens).is_ok() {
            let message = format!("the first line announces {} equations, but another follows", counts[0]);
            let help = "correct the count, or put a line of text above what is not part of the system";
            return Err(Error::input(message).at_span(source, end..end + 1).with_help(help));
        }
    }
    if counts.get(1).is_some_and(|&announced| announced != unknowns.len()) {
        let message =
            format!("the first line announces {} unknowns, but the file has {}", counts[1], unknowns.len());
        return Err(Error::input(message).at_span(source, header_end..header_end));
    }
    equations.insert(0, Statement::Unknowns(unknowns));
    Ok(Document { statements: equations, scene: None })
}
