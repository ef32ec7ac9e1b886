//! Numbers as people spell them: decimal commas, grouped thousands, a typeset minus and Fortran's exponents.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use super::fields::Delimiter;
use super::table::quote;
use crate::{Error, Result};

/// Measurements with three digits after a comma in each of this many numbers have decimals, not thousands:
/// some of so many pixels would be below 1,000.
const FIXED_DECIMALS: usize = 12;

fn other(mark: char) -> char {
    if mark == ',' { '.' } else { ',' }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unsigned(text: &str) -> &str {
    text.trim_start_matches(['-', '+', '\u{2212}'])
}

/// Fortran's exponent is a D, and has no letter at all once it takes three digits: 1.5-101.
pub(super) fn with_exponent(text: &str) -> Cow<'_, str> {
    match text.as_bytes() {
        [.., b'0'..=b'9', b'+' | b'-', b'1'..=b'3', b'0'..=b'9', b'0'..=b'9'] if text.contains('.') => {
            let (mantissa, exponent) = text.split_at(text.len() - 4);
            format!("{mantissa}e{exponent}").into()
        }
        bytes if bytes.iter().any(|byte| matches!(byte, b'd' | b'D')) => text.replace(['d', 'D'], "e").into(),
        _ => text.into(),
    }
}

/// A number in Rust's spelling, and the decimal mark that it has or that its thousands imply. A lone comma or
/// point is taken for a decimal mark; [`Numerals`] sees to those that may not be.
pub(super) fn respell(field: &str) -> (Cow<'_, str>, Option<char>) {
    let is_plain = field.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E'));
    let points = field.bytes().filter(|&byte| byte == b'.').count();
    // The comma of Octave's (1.5,2) parts a real from an imaginary part.
    if (is_plain && points < 2) || is_pair(field) {
        return (with_exponent(field), (points > 0).then_some('.'));
    }
    let is_spacer = |c| matches!(c, ' ' | '\'' | '\u{2019}' | '\u{a0}' | '\u{202f}' | '\u{2009}');
    let last = field.chars().rfind(|c| matches!(c, '.' | ','));
    let is_whole = |last: char| {
        field.matches(last).count() > 1 && unsigned(field).chars().all(|c| c == last || c.is_ascii_digit())
    };
    let mark = last.map(|last| if is_whole(last) { other(last) } else { last });
    let parts = mark.and_then(|mark| field.rsplit_once(mark));
    let whole = parts.map_or(field, |parts| parts.0);
    let groups: Vec<&str> =
        whole.split(|c| is_spacer(c) || (matches!(c, '.' | ',') && Some(c) != mark)).collect();
    let lead = unsigned(groups[0]);
    let grouped = (1..=3).contains(&lead.len())
        && is_digits(lead)
        && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group));
    let mut text = if grouped { groups.concat() } else { whole.to_owned() };
    if let Some((mark, (_, fraction))) = mark.zip(parts) {
        // A comma with no digit after it ends a list item, not a number.
        text.push(if fraction.starts_with(|c: char| c.is_ascii_digit()) { '.' } else { mark });
        text.push_str(fraction);
    }
    (with_exponent(&text.replace('\u{2212}', "-")).into_owned().into(), mark)
}

fn is_pair(field: &str) -> bool {
    field.starts_with('(') && field.matches(',').count() == 1 && !field.contains(['i', 'j'])
}

pub(super) fn is_number(field: &str) -> bool {
    respell(field).0.parse::<f64>().is_ok()
}

/// Whether the one mark of a number may as well separate thousands, as in 1,500.
fn is_doubtful(field: &str, mark: char) -> bool {
    unsigned(field).split_once(mark).is_some_and(|(lead, rest)| {
        rest.len() == 3
            && (1..=3).contains(&lead.len())
            && !lead.starts_with('0')
            && is_digits(lead)
            && is_digits(rest)
    })
}

/// What a mark stands for where it is doubtful.
#[derive(Clone, Copy)]
enum Role {
    Decimal,
    Thousands,
    Unknown,
}

/// Calls its argument on every number of a table.
pub(super) type Scan<'a> = dyn Fn(&mut dyn FnMut(&str)) + 'a;

/// The reader of the numbers of one table, which must all have the same decimal mark.
pub(super) struct Numerals<'a> {
    delimiter: Delimiter,
    /// The numbers are pixels and positions, not the entries of a matrix.
    are_measured: bool,
    scan: &'a Scan<'a>,
    /// The decimal mark and the line that first used it.
    mark: Cell<Option<(char, usize)>>,
    role: OnceCell<Role>,
}

impl<'a> Numerals<'a> {
    pub fn new(delimiter: Delimiter, are_measured: bool, scan: &'a Scan<'a>) -> Self {
        Self { delimiter, are_measured, scan, mark: Cell::new(None), role: OnceCell::new() }
    }

    /// The mark that the delimiter does not suggest as the decimal one. Semicolons go with decimal commas.
    fn unexpected_mark(&self) -> char {
        if self.delimiter == Delimiter::Byte(b';') { '.' } else { ',' }
    }

    /// What the other numbers of the table say of a doubtful `mark`.
    fn find_role(&self, mark: char) -> Role {
        let (mut decimal, mut thousands, mut doubtful, mut unmarked) = (false, false, 0, 0);
        (self.scan)(&mut |field| match respell(field).1 {
            _ if is_doubtful(field, mark) => doubtful += 1,
            Some(own) if own == mark => decimal = true,
            // Between commas, only a number with thousands needs quotation marks.
            Some(_) => thousands |= field.contains(mark) || self.delimiter == Delimiter::Byte(b','),
            None => unmarked += 1,
        });
        let is_fixed = unmarked == 0 && (mark == '.' || (self.are_measured && doubtful >= FIXED_DECIMALS));
        match (decimal, thousands) {
            (false, true) => Role::Thousands,
            (false, false) if !is_fixed => Role::Unknown,
            _ => Role::Decimal,
        }
    }

    /// The value of the `field` that `name` names in a message. `parse` reads Rust's spelling.
    pub fn read<T>(
        &self,
        field: &str,
        line: usize,
        name: impl Fn() -> String,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T> {
        let fault = |cause: &str| Error::input(format!("{} {cause}", name())).at_line(line);
        let (mut text, mut mark) = respell(field);
        if field.is_empty() {
            return Err(fault("is empty"));
        }
        let may_overflow = text.len() > 300 || text.bytes().any(|byte| byte.is_ascii_alphabetic());
        if may_overflow && text.parse::<f64>().is_ok_and(|value| !value.is_finite()) {
            return Err(fault(&format!("is {}: NaN and infinite values cannot be used", quote(field))));
        }
        let mut role = Role::Decimal;
        if let Some(own) = mark.filter(|&own| own == self.unexpected_mark() && is_doubtful(field, own)) {
            role = *self.role.get_or_init(|| self.find_role(own));
            if let Role::Thousands = role {
                (text, mark) = (text.replace('.', "").into(), Some(other(own)));
            }
        }
        let value = parse(&text).ok_or_else(|| fault(&format!("is {}, not a number", quote(field))))?;
        let help = "use one decimal mark, and no separator of thousands";
        match (mark, self.mark.get(), role) {
            (Some(mark), Some((first, since)), _) if mark != first => {
                let cause =
                    format!("is {}, but line {since} has `{first}` as its decimal mark", quote(field));
                return Err(fault(&cause).with_help(help));
            }
            (Some(mark), _, Role::Unknown) => {
                let cause = format!("is {}, whose `{mark}` may separate thousands or decimals", quote(field));
                let help = "save the numbers without separators of thousands, and with decimal points between \
                            commas or decimal commas between semicolons";
                return Err(fault(&cause).with_help(help));
            }
            (Some(mark), None, _) => self.mark.set(Some((mark, line))),
            _ => {}
        }
        Ok(value)
    }
}
