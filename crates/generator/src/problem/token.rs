//! Problem text as tokens.

use std::ops::Range;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{limits, phc};
use crate::{Error, Result};

/// A range of bytes in the source.
pub(super) type Span = Range<usize>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name,
    Number,
    /// An operator or a bracket; `**` is read as `^`.
    Symbol(char),
    /// A line end that finishes a statement.
    Break,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The kind of text that is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// A problem file. A line end outside brackets finishes a statement, unless an operator needs both lines.
    Statements,
    /// One expression, in which line ends mean nothing.
    Expression,
    /// One polynomial, with the names and numbers that PHCpack reads.
    Phcpack,
}

pub(super) fn continues_name(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && !"⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)
}

pub(super) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// The length of the number that `text` starts with. An `e` belongs to it only if digits follow.
pub(super) fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(0);
    if text[end..].starts_with('.') {
        end = digits(end + 1);
    }
    if text[end..].starts_with(['e', 'E']) {
        let first = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        if digits(first) > first {
            end = digits(first);
        }
    }
    end
}

/// The exact value of a decimal number such as `-2.5e-3`.
pub(super) fn decimal(text: &str) -> Result<BigRational> {
    let too_long =
        || Error::limit(format!("a number may have {0} digits and an exponent up to {0}", limits::DIGITS));
    let text: String = text.split_whitespace().collect();
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i32 = exponent.parse().map_err(|_| too_long())?;
    if whole.len() + fraction.len() > limits::DIGITS || exponent.unsigned_abs() as usize > limits::DIGITS {
        return Err(too_long());
    }
    let digits: BigInt =
        format!("{whole}{fraction}").parse().map_err(|_| Error::input("this is not a number"))?;
    let exponent = exponent - fraction.len() as i32;
    let power = BigInt::from(10).pow(exponent.unsigned_abs());
    Ok(if exponent < 0 { BigRational::new(digits, power) } else { (digits * power).into() })
}

/// Splits `source[range]` into tokens.
pub(super) fn tokenize(source: &str, range: Span, dialect: Dialect) -> Result<Vec<Token>> {
    let number_length = if dialect == Dialect::Phcpack { phc::number_length } else { number_length };
    let mut tokens: Vec<Token> = Vec::new();
    let (mut at, mut depth) = (range.start, 0usize);
    while let Some(first) = source[at..range.end].chars().next() {
        let rest = &source[at..range.end];
        let (kind, length) = match first {
            '\n' if dialect == Dialect::Statements && depth == 0 => {
                let open =
                    |last: &Token| matches!(last.kind, Kind::Symbol('+' | '-' | '*' | '/' | '^' | '=' | ','));
                ((!tokens.last().is_some_and(open)).then_some(Kind::Break), 1)
            }
            '#' => (None, rest.find('\n').unwrap_or(rest.len())),
            c if c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') => (None, c.len_utf8()),
            c if dialect == Dialect::Phcpack && (starts_name(c) || c == '$') => {
                (Some(Kind::Name), phc::name_length(rest))
            }
            c if starts_name(c) => {
                (Some(Kind::Name), rest.find(|c| !continues_name(c)).unwrap_or(rest.len()))
            }
            '0'..='9' => (Some(Kind::Number), number_length(rest)),
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                (Some(Kind::Number), number_length(rest))
            }
            '*' if rest.starts_with("**") => (Some(Kind::Symbol('^')), 2),
            // What word processors make of a minus sign and an apostrophe.
            '−' | '–' => (Some(Kind::Symbol('-')), first.len_utf8()),
            '’' | '′' => (Some(Kind::Symbol('\'')), first.len_utf8()),
            c if "+-*/^=,;:'()[]".contains(c) => {
                depth = (depth + usize::from("([".contains(c))).saturating_sub(usize::from(")]".contains(c)));
                (Some(Kind::Symbol(c)), 1)
            }
            c => {
                let help = match c {
                    '%' => "a comment starts with `#`",
                    '<' | '>' | '!' | '≠' => "only equations can be stated; `nonzero expr` excludes roots",
                    _ => "the operators are + - * / ^ and '",
                };
                let error = Error::input(format!("unexpected character `{}`", c.escape_debug()));
                return Err(error.at_span(source, at..at + c.len_utf8()).with_help(help));
            }
        };
        // No statement opens with one of these, so the line goes on from the last.
        if matches!(kind, Some(Kind::Symbol('*' | '/' | '^' | '=' | ','))) && !rest.starts_with("//") {
            while tokens.pop_if(|last| last.kind == Kind::Break).is_some() {}
        }
        tokens.extend(kind.map(|kind| Token { kind, span: at..at + length }));
        at += length;
    }
    let end = source[..at].trim_end().len();
    tokens.push(Token { kind: Kind::End, span: end..end });
    Ok(tokens)
}
