//! The words of Python, Julia and Mathematica, as far as systems of equations use them.

use super::Language;
use crate::problem::token;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Word {
    Name(String),
    /// In the spelling of a problem file.
    Number(String),
    Quoted(String),
    Mark(&'static str),
    /// A line end outside brackets.
    Break,
    /// A character that has no part in a system.
    Other,
}

/// Each mark, the longer ones first, with the mark that it is read as.
#[rustfmt::skip]
const MARKS: [(&str, &str); 27] = [
    ("**", "^"), ("//", "//"), ("==", "=="), ("&&", "&&"), ("->", "->"), (":=", "="), ("~", "=="), ("→", "->"),
    ("+", "+"), ("-", "-"), ("−", "-"), ("*", "*"), ("×", "*"), ("·", "*"), ("/", "/"), ("^", "^"), ("=", "="),
    (",", ","), (";", ";"), (":", ":"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"), ("{", "{"), ("}", "}"),
    ("@", "@"),
];
/// What an interactive session puts at the start of a line.
const PROMPTS: [&str; 3] = [">>>", "...", "julia>"];
/// The names under which SymPy is commonly imported.
const MODULES: [&str; 5] = ["sympy.", "sp.", "sym.", "smp.", "sy."];

/// A line without its prompt; nothing of one that only loads a package or fences code.
fn content(line: &str) -> &str {
    let line = line.trim_start();
    let line = PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt)).unwrap_or(line).trim_start();
    let numbered = line.strip_prefix("In").filter(|rest| rest.trim_start().starts_with('['));
    let line = numbered
        .and_then(|rest| rest.split_once("]:"))
        .map_or(line, |(_, rest)| rest.trim_start_matches('='));
    if ["import ", "from ", "using ", "```"].iter().any(|word| line.starts_with(word)) { "" } else { line }
}

/// The number that `text` starts with, and its length. Mathematica writes 1.5`20*^-3 for 1.5e-3.
fn number(text: &str) -> (Word, usize) {
    let (digits, mut rest) = text.split_at(token::number_length(text));
    if rest.starts_with('`') {
        rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, '`' | '.'));
    }
    let mut spelling = digits.to_owned();
    if let Some(power) = rest.strip_prefix("*^") {
        rest =
            power.strip_prefix(['-', '+']).unwrap_or(power).trim_start_matches(|c: char| c.is_ascii_digit());
        spelling = format!("{digits}e{}", &power[..power.len() - rest.len()]);
    }
    (Word::Number(spelling), text.len() - rest.len())
}

fn ends_operand(word: Option<&(Word, bool)>) -> bool {
    matches!(word, Some((Word::Name(_) | Word::Number(_) | Word::Mark(")" | "]"), _)))
}

/// The words of `code`, each with whether a space comes before it. `None` if a comment or a name is not closed.
pub(super) fn words(code: &str, language: Language) -> Option<Vec<(Word, bool)>> {
    let code = code.lines().map(content).collect::<Vec<_>>().join("\n");
    let (mut rest, mut words, mut open, mut spaced) = (&code[..], Vec::new(), Vec::new(), false);
    while let Some(first) = rest.chars().next() {
        let module = MODULES.iter().find(|module| rest.starts_with(**module));
        let (word, length) = match first {
            '\n' if open.is_empty() => (Some(Word::Break), 1),
            // In Julia's square brackets, a line end after an operand separates the items of a column.
            '\n' if language == Language::Julia
                && open.last() == Some(&"[")
                && ends_operand(words.last()) =>
            {
                (Some(Word::Mark(",")), 1)
            }
            '\\' if rest.starts_with("\\\n") => (None, 2),
            '\\' if rest.starts_with("\\[") => {
                let end = rest.find(']')?;
                (Some(Word::Name(rest[2..end].to_owned())), end + 1)
            }
            '(' if language == Language::Mathematica && rest.starts_with("(*") => {
                (None, rest.find("*)")? + 2)
            }
            '"' | '\'' => match rest[1..].split_once([first, '\n']) {
                Some((text, _)) if language == Language::SymPy => {
                    (Some(Word::Quoted(text.into())), text.len() + 2)
                }
                _ => (Some(Word::Other), 1),
            },
            c if c.is_whitespace() => (None, c.len_utf8()),
            _ if language == Language::SymPy && module.is_some() => (None, module?.len()),
            c if token::starts_name(c) => {
                let length = rest.find(|c| !token::continues_name(c)).unwrap_or(rest.len());
                (Some(Word::Name(rest[..length].to_owned())), length)
            }
            _ if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) => {
                let (word, length) = number(rest);
                (Some(word), length)
            }
            _ => match MARKS.iter().find(|(written, _)| rest.starts_with(written)) {
                Some(&(written, mark)) => {
                    match mark {
                        "(" | "[" | "{" => open.push(mark),
                        ")" | "]" | "}" => drop(open.pop()),
                        _ => {}
                    }
                    (Some(Word::Mark(mark)), written.len())
                }
                None => (Some(Word::Other), first.len_utf8()),
            },
        };
        let was_spaced = std::mem::replace(&mut spaced, word.is_none());
        words.extend(word.map(|word| (word, was_spaced)));
        rest = &rest[length..];
    }
    Some(words)
}
