//! Lines that open with a sign: the rest of the statement above, or an equation of their own.
//!
//! The grammar allows both, so the layout proposes a reading and the number of equations must bear it out.
//! Where the two disagree, the file is refused.

use super::System;
use super::compile::{self, Compiled};
use super::parse::KEYWORDS;
use super::token::{self, Dialect, Kind, Span, Token};
use crate::{Error, Result};

/// The columns that a tab counts for, when indents are compared.
const TAB: usize = 4;

/// A line that opens with a sign, and that the grammar would allow to go on from the statement above.
struct SignedLine {
    /// The tokens that end the lines before it.
    breaks: std::ops::Range<usize>,
    sign: Span,
    /// It is indented under the statement, or opens with a `+` where that does not.
    looks_wrapped: bool,
    /// A space follows the sign, as between two terms.
    is_spaced: bool,
    /// Nothing in its layout suggests a wrapped line, as with `-x + y` at the margin.
    is_plain: bool,
    /// How many of itself and the statement above are equations without an `=`.
    lone_sides: usize,
}

/// A statement, as far as it has been read.
struct Head {
    indent: usize,
    opens_with_plus: bool,
    has_equals: bool,
    is_equation: bool,
}

/// What the layout of a file says.
#[derive(Default)]
struct Layout {
    signed: Vec<SignedLine>,
    /// The numbers of equations without an `=` and with one, once the lines that look wrapped are joined.
    lone: usize,
    stated: usize,
}

impl Layout {
    fn of(source: &str, tokens: &[Token]) -> Self {
        let ends = |token: &Token| matches!(token.kind, Kind::Break | Kind::End);
        let (mut layout, mut head, mut next, mut last_end) = (Self::default(), None::<Head>, 0, 0);
        // For each line, the indent of the next one that opens with no sign.
        let mut below = None;
        let mut note = |line: &[Token]| {
            below = line.first().filter(|first| !is_sign(first)).map(|first| indent(source, first)).or(below);
            below
        };
        let indents_below: Vec<Option<usize>> = tokens.rsplit(ends).map(&mut note).collect();
        for (line, &below) in tokens.split(ends).zip(indents_below.iter().rev()) {
            let start = next;
            next += line.len() + 1;
            let Some(first) = line.first() else { continue };
            let breaks = std::mem::replace(&mut last_end, start + line.len())..start;
            let indent = indent(source, first);
            for (at, part) in statements(line).into_iter().enumerate() {
                let above = head.take().filter(|_| at == 0);
                let Some(first) = part.first() else { continue };
                let word = &source[first.span.clone()];
                let mut this = Head {
                    indent,
                    opens_with_plus: first.kind == Kind::Symbol('+'),
                    has_equals: part.iter().any(|token| token.kind == Kind::Symbol('=')),
                    is_equation: !KEYWORDS.contains(&word),
                };
                let may_go_on = |above: &Head| {
                    is_sign(first) && (!this.has_equals || (above.is_equation && !above.has_equals))
                };
                if let Some(above) = above.filter(may_go_on) {
                    let line = SignedLine::new(source, tokens, breaks.clone(), [&above, &this], below);
                    if line.looks_wrapped {
                        layout.count(&above, -1);
                        this = Head { has_equals: above.has_equals || this.has_equals, ..above };
                    }
                    layout.signed.push(line);
                }
                layout.count(&this, 1);
                head = (!matches!(word, "unknowns" | "params" | "hide" | "scene")).then_some(this);
            }
        }
        layout
    }

    fn count(&mut self, statement: &Head, change: isize) {
        let count = if statement.has_equals { &mut self.stated } else { &mut self.lone };
        *count = count.saturating_add_signed(change * isize::from(statement.is_equation));
    }
}

fn is_sign(token: &Token) -> bool {
    matches!(token.kind, Kind::Symbol('+' | '-'))
}

/// The columns before the `first` token of a line.
fn indent(source: &str, first: &Token) -> usize {
    let margin = source[..first.span.start].rsplit('\n').next().unwrap_or("");
    margin.chars().map(|c| if c == '\t' { TAB } else { usize::from(c != '\u{feff}') }).sum()
}

/// The parts of a line between semicolons outside brackets.
fn statements(line: &[Token]) -> Vec<&[Token]> {
    let mut depth = 0;
    let separates = |token: &Token| {
        depth += i32::from(matches!(token.kind, Kind::Symbol('(' | '[')));
        depth -= i32::from(matches!(token.kind, Kind::Symbol(')' | ']')));
        depth == 0 && token.kind == Kind::Symbol(';')
    };
    line.split(separates).collect()
}

impl SignedLine {
    fn new(
        source: &str,
        tokens: &[Token],
        breaks: std::ops::Range<usize>,
        [above, this]: [&Head; 2],
        indent_below: Option<usize>,
    ) -> Self {
        let sign = tokens[breaks.end].span.clone();
        let is_spaced = source[sign.end..].starts_with(char::is_whitespace);
        let is_blank = |pair: &[Token]| source[pair[0].span.end..pair[1].span.start].trim().is_empty();
        let follows_blank = tokens[breaks.clone()].windows(2).any(is_blank);
        // An indent that the next statement shares is that of a block.
        let is_indented = this.indent > above.indent && indent_below != Some(this.indent);
        let stands_out = is_indented || (this.opens_with_plus && !above.opens_with_plus);
        let lone = [above, this].into_iter().filter(|side| side.is_equation && !side.has_equals);
        Self {
            looks_wrapped: stands_out && !follows_blank,
            is_plain: !stands_out && (!is_spaced || follows_blank),
            lone_sides: lone.count(),
            breaks,
            sign,
            is_spaced,
        }
    }

    fn ambiguous(&self, source: &str) -> Error {
        Error::input("this line may go on from the one above, or be an equation of its own")
            .at_span(source, self.sign.clone())
            .with_help("to go on, move the sign to the end of the line above; if not, end that line with `;`")
    }
}

/// Equations less unknowns.
fn excess(compiled: &Compiled) -> isize {
    compiled.system.equations.len() as isize - compiled.system.unknowns.len() as isize
}

/// Whether a scene gives a root, which then is known to satisfy every equation as it was read.
fn is_confirmed(compiled: &Compiled) -> bool {
    compiled.system.has_scene && compiled.system.sample(0).is_ok_and(|sample| sample.root.is_some())
}

/// Reads a problem file.
pub(super) fn system(source: &str) -> Result<System> {
    let tokens = token::tokenize(source, 0..source.len(), Dialect::Statements)?;
    let layout = Layout::of(source, &tokens);
    let (wrapped, others): (Vec<_>, Vec<_>) = layout.signed.iter().partition(|line| line.looks_wrapped);
    let mut joined: Vec<Option<Token>> = Vec::new();
    if !wrapped.is_empty() {
        joined.extend(tokens.iter().cloned().map(Some));
        wrapped.iter().for_each(|line| joined[line.breaks.clone()].fill(None));
    }
    let apart = compile::statements(source, tokens);
    if layout.signed.is_empty() || apart.as_ref().is_ok_and(is_confirmed) {
        return apart.map(|compiled| compiled.system);
    }
    let joined =
        (!wrapped.is_empty()).then(|| compile::statements(source, joined.into_iter().flatten().collect()));
    let chosen = match (apart, joined) {
        (Ok(apart), None | Some(Err(_))) => apart,
        (Err(error), None) | (Err(_), Some(Err(error))) => return Err(error),
        (Err(_), Some(Ok(joined))) => joined,
        (Ok(apart), Some(Ok(joined))) => {
            let is_tight = wrapped.iter().all(|line| !line.is_spaced);
            match (excess(&apart), excess(&joined)) {
                (_, 0) => joined,
                (0, _) if is_tight && !wrapped.iter().any(|line| has_no_unknown(&apart, line)) => apart,
                (0.., ..0) => return Err(wrapped[0].ambiguous(source)),
                _ if is_tight && !is_confirmed(&joined) => return Err(wrapped[0].ambiguous(source)),
                _ => joined,
            }
        }
    };
    // A wrapped equation that is read as two leaves one too many, and often the only ones without an `=`.
    let lone_sides: usize = others.iter().map(|line| line.lone_sides).sum();
    let breaks_style = layout.stated > 0 && layout.lone <= lone_sides;
    let is_suspect = |line: &&&SignedLine| {
        has_no_unknown(&chosen, line) || (excess(&chosen) > 0 && (!line.is_plain || breaks_style))
    };
    match others.iter().find(is_suspect) {
        Some(line) if !is_confirmed(&chosen) => Err(line.ambiguous(source)),
        _ => Ok(chosen.system),
    }
}

/// Whether the line, read by itself, is an equation in no unknown.
fn has_no_unknown(compiled: &Compiled, line: &SignedLine) -> bool {
    let mut equations = compiled.system.equations.iter().zip(&compiled.spans);
    equations.any(|(equation, span)| span.start == line.sign.start && equation.degree() == 0)
}
