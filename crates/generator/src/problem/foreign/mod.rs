//! Equations pasted from SymPy, Julia, Mathematica or msolve, answered with the problem file that they should be.
//!
//! They are not solved as they stand. Such text is a program, of which only the part that states a system is
//! understood here, and it often does not say which names are the unknowns. So its writer checks the file.

mod lexer;
mod reader;
mod value;

use itertools::Itertools;

use super::parse::KEYWORDS;
use super::{token, wrapping};
use crate::{Error, ErrorKind};
use reader::Stated;

/// The longest text that is translated, and the most that its names may expand to, in bytes.
const MAX_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Language {
    SymPy,
    Julia,
    Mathematica,
    Msolve,
    /// Equations as on paper, with nothing that marks a language.
    Plain,
}

impl Language {
    /// The language that the words and marks of `code`, which has no comments, give away.
    fn of(code: &str) -> Self {
        let opens_word = |mark: &&str| {
            code.match_indices(mark).any(|(at, _)| !code[..at].ends_with(token::continues_name))
        };
        let has = |marks: &[&str]| marks.iter().any(opens_word);
        let sympy =
            ["sympy", "symbols(", "Symbol(", "Eq(", "Rational(", "var(", "solve([", "nonlinsolve(", ">>>"];
        if has(&["@var", "@polyvar", "@unique_var", "System(", "using ", "julia>"]) {
            Self::Julia
        } else if has(&sympy) || (code.contains("**") && code.contains("==")) {
            Self::SymPy
        } else if has(&["Solve[", "NSolve[", "Reduce["])
            || code.contains("==")
            || code.contains("(*")
            || (code.contains('{') && !code.contains('='))
        {
            Self::Mathematica
        } else {
            Self::Plain
        }
    }

    fn name(self) -> Option<&'static str> {
        match self {
            Self::SymPy => Some("SymPy"),
            Self::Julia => Some("Julia"),
            Self::Mathematica => Some("Mathematica"),
            Self::Msolve => Some("msolve"),
            Self::Plain => None,
        }
    }
}

/// The variables, the characteristic and the polynomials, if `code` opens as msolve's files do.
fn msolve(code: &str) -> Option<(&str, &str, &str)> {
    let (variables, rest) = code.trim_start().split_once('\n')?;
    let (characteristic, polynomials) = rest.trim_start().split_once('\n')?;
    let variables = variables.trim().trim_end_matches(',');
    let is_header = variables.split(',').all(|name| token::is_name(name.trim()))
        && characteristic.trim().bytes().all(|byte| byte.is_ascii_digit());
    is_header.then_some((variables, characteristic.trim(), polynomials))
}

/// The call that makes a `System` of HomotopyContinuation.jl, if `code` is how Julia prints one.
fn printed_system(code: &str) -> Option<String> {
    let (_, rest) = code.trim_start().strip_prefix("System of length")?.split_once('\n')?;
    let (lists, equations): (Vec<&str>, Vec<&str>) =
        rest.lines().filter(|line| !line.trim().is_empty()).partition(|line| line.contains(':'));
    let option = |line: &&str| {
        let (key, names) = line.trim_start().split_once(' ')?.1.split_once(':')?;
        Some(format!("{}s = [{names}]", key.trim_end_matches('s')))
    };
    Some(format!("System([{}]; {})", equations.join(", "), lists.iter().filter_map(option).join(", ")))
}

/// The text of a problem file. `native` are statements that were in the problem language already.
fn problem_file(native: &[&str], stated: &Stated) -> String {
    let declare = |word: &str, names: &[String]| {
        (native.is_empty() && !names.is_empty()).then(|| format!("{word} {}", names.join(", ")))
    };
    let declarations = [declare("unknowns", &stated.unknowns), declare("params", &stated.params)];
    (native.iter().map(|line| line.trim().to_owned()))
        .chain(declarations.into_iter().flatten())
        .chain(stated.equations.iter().cloned())
        .join("\n")
}

/// `error`, which reading `source` as a problem file gave, or a better one if `source` is in another language.
pub(super) fn explain(source: &str, error: Error) -> Error {
    if error.kind() != ErrorKind::Input || source.len() > MAX_BYTES {
        return error;
    }
    let lines =
        source.trim_start_matches('\u{feff}').lines().map(|line| line.split('#').next().unwrap_or(""));
    let is_native = |line: &&str| {
        let mut words = line.split_whitespace();
        words.next().is_some_and(|word| KEYWORDS.contains(&word)) && words.next() != Some("=")
    };
    let (native, others): (Vec<&str>, Vec<&str>) = lines.partition(is_native);
    let code = others.join("\n") + "\n";
    let code = printed_system(&code).unwrap_or(code);
    let (language, code, characteristic) = match msolve(&code).filter(|_| native.is_empty()) {
        Some((variables, characteristic, polynomials)) => {
            (Language::Msolve, format!("solve([{polynomials}], [{variables}])"), characteristic)
        }
        None => (Language::of(&code), code.clone(), "0"),
    };
    if !native.is_empty() && language == Language::Plain {
        return error;
    }
    let stated =
        lexer::words(&code, language).and_then(|words| reader::read(&words, language, !native.is_empty()));
    let file = stated.as_ref().map(|stated| problem_file(&native, stated));
    let fault = file.as_ref().and_then(|file| wrapping::system(file).err());
    let is_usable = file.is_some() && fault.is_none();
    let error = match language.name() {
        Some(name) if is_usable || native.is_empty() => {
            Error::input(format!("this is written for {name}, not as a problem file"))
                .at_line(error.line().unwrap_or(1))
        }
        None if is_usable => error,
        _ => return error,
    };
    let Some((stated, file)) = stated.zip(file) else {
        return error.with_help(
            "declare the names, as in `unknowns x, y` and `params a`, then write one equation a line, \
             as in `x^2 + 2*a*y = 1/3`",
        );
    };
    let advice = match fault {
        Some(fault) => {
            format!("it needs more than a new spelling ({}), but start from this", fault.message())
        }
        None if !characteristic.trim_start_matches('0').is_empty() => {
            format!("characteristic {characteristic} is not available; over the complex numbers it reads")
        }
        None if native.is_empty() && stated.unknowns.len() > stated.equations.len() => {
            "save this as the file, and move the names that are not unknowns to a line `params …`".into()
        }
        None => "save this as the file".into(),
    };
    error.with_help(format!("{advice}:\n\n{file}"))
}
