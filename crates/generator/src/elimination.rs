//! Exact eliminants and resultants.
//!
//! ```
//! use eliminant::elimination::{Options, eliminant, resultant};
//! use eliminant::problem::{System, Values};
//!
//! let circle = System::parse("unknowns x, y\nparams r\nx^2 + y^2 = r^2\nx*y = 1")?;
//! let in_x = eliminant(&circle, "x", &Values::new(), &Options::default())?;
//! assert_eq!(in_x.to_string(), "x^4 - r^2*x^2 + 1");
//!
//! let double_root = System::parse("unknowns x\nparams p, q\nlet f = x^3 + p*x + q\nf\ndiff(f, x)")?;
//! let discriminant = resultant(&double_root, &Values::new(), &Options::default())?;
//! assert_eq!(discriminant.to_string(), "4*p^3 + 27*q^2");
//! # Ok::<(), eliminant::Error>(())
//! ```

use std::fmt;

use eliminant_algebra::elimination::{Problem, eliminate};
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::algebra::{Budget, Monomial, Polynomial};
use crate::problem::{Coefficient, System, Values};
use crate::sort::Sort;
use crate::{DEFAULT_SEED, Error, ErrorKind, Result};

/// The work allowed at an effort of 1.
const WORK: u64 = 30 * Budget::SECOND;

/// The settings of [`eliminant()`] and [`resultant`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Fixes the random primes and points. The result does not depend on it.
    pub seed: u64,
    /// Multiplies the limit of work, which at 1 is about half a minute. Work is counted, not timed.
    pub effort: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: DEFAULT_SEED, effort: 1.0 }
    }
}

impl Options {
    /// Sets [`Self::seed`].
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`Self::effort`].
    #[must_use]
    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }
}

/// A term of an [`Eliminant`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The exponent of each variable.
    pub exponents: Vec<u32>,
    /// Its coefficient, or the real part of that.
    pub coefficient: BigInt,
    /// The imaginary part, which is zero for a real system.
    pub imaginary: BigInt,
}

/// A polynomial with whole coefficients that have no common factor. It displays in the problem language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Eliminant {
    /// The unknown that was kept; `None` for a resultant.
    pub kept: Option<String>,
    /// That unknown, and then the parameter entries without a value that the system depends on.
    pub variables: Vec<String>,
    /// By falling powers of the kept unknown, and then by falling degree. The first coefficient is positive.
    pub terms: Vec<Term>,
    /// The number of primes that it took. One more confirmed it.
    pub primes: usize,
}

impl Eliminant {
    /// The degree in the kept unknown, or the total degree of a resultant.
    pub fn degree(&self) -> u32 {
        let own = if self.kept.is_some() { 1 } else { self.variables.len() };
        self.terms.first().map_or(0, |term| term.exponents[..own].iter().sum())
    }

    /// What it means that the polynomial is a constant, if it is.
    pub fn remark(&self) -> Option<&'static str> {
        (self.degree() == 0).then_some(
            match (self.terms.is_empty(), self.variables.len() > usize::from(self.kept.is_some())) {
                (true, true) => "the equations have a common root for all general values of the symbols",
                (true, false) => "the equations have a common root",
                (false, true) if self.kept.is_some() => {
                    "the equations have no common root for general values of the symbols"
                }
                (false, _) => "the equations have no common root",
            },
        )
    }
}

impl fmt::Display for Eliminant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The kept unknown is written after its coefficient.
        let first = usize::from(self.kept.is_some());
        let names = [&self.variables[first..], &self.variables[..first]].concat();
        for (index, Term { exponents, coefficient: re, imaginary: im }) in self.terms.iter().enumerate() {
            let monomial =
                Monomial(exponents[first..].iter().chain(&exponents[..first]).map(|&a| a as i32).collect());
            let (negative, number) = match (re.is_zero(), im.is_zero()) {
                (_, true) => (
                    re.is_negative(),
                    (!re.abs().is_one() || monomial.is_one()).then(|| re.abs().to_string()),
                ),
                (true, _) => (im.is_negative(), Some(format!("{}*I", im.abs()))),
                _ => (
                    false,
                    Some(format!("({re} {} {}*I)", if im.is_negative() { '-' } else { '+' }, im.abs())),
                ),
            };
            let factors =
                number.into_iter().chain((!monomial.is_one()).then(|| monomial.text(&names))).join("*");
            write!(f, "{}{factors}", [["", "-"], [" + ", " - "]][index.min(1)][usize::from(negative)])?;
        }
        if self.terms.is_empty() { f.write_str("0") } else { Ok(()) }
    }
}

/// The eliminant in the unknown `keep`: the polynomial of least degree in it that the equations imply. Its roots are the
/// values of that unknown at the system's roots. Parameters without one of the `values` stay symbols, and are general.
///
/// It is 1 if the system has no roots.
///
/// # Errors
/// [`ErrorKind::Undetermined`] if the unknown takes infinitely many values, and [`ErrorKind::Limit`] past 40 symbols,
/// 2,000 roots, 20,000 terms or the limit of work.
pub fn eliminant(system: &System, keep: &str, values: &Values, options: &Options) -> Result<Eliminant> {
    with_progress(system, Some(keep), values, options, &mut |_| {})
}

/// The resultant of n + 1 equations in n unknowns: the polynomial in the parameters without a value that vanishes where
/// the equations have a common root. It generates their elimination ideal, so it has no factor for roots at infinity, or
/// for those that `nonzero` excludes. Without symbols it is 0 if there is a common root, and else 1.
///
/// # Errors
/// With another number of equations, [`ErrorKind::Undetermined`] if a common root takes several conditions, and past the
/// limits of [`eliminant()`].
pub fn resultant(system: &System, values: &Values, options: &Options) -> Result<Eliminant> {
    with_progress(system, None, values, options, &mut |_| {})
}

/// The index of the unknown to keep, if what is asked for exists.
fn kept_index(system: &System, keep: Option<&str>) -> Result<Option<usize>> {
    let (unknowns, equations) = (system.unknowns(), system.equations.len());
    let Some(name) = keep else {
        if equations == unknowns.len() + 1 {
            return Ok(None);
        }
        let counts = format!("equations: {equations}, unknowns: {}", unknowns.len());
        return Err(Error::input(format!("a resultant needs one equation more than unknowns ({counts})"))
            .with_help(format!("for an eliminant, name the unknown to keep, such as {}", unknowns[0]))
            .with_command_help(format!(
                "for an eliminant, name the unknown to keep: `--keep {}`",
                unknowns[0]
            )));
    };
    let plain: String = name.split_whitespace().collect();
    let unknown = || {
        Error::input(format!("`{name}` is not an unknown"))
            .with_help(format!("the unknowns are {}", unknowns.join(", ")))
    };
    unknowns.iter().position(|own| *own == plain).map(Some).ok_or_else(unknown)
}

/// [`eliminant()`] or [`resultant`], telling `progress` what it is doing.
#[doc(hidden)]
pub fn with_progress(
    system: &System,
    keep: Option<&str>,
    values: &Values,
    options: &Options,
    progress: &mut dyn FnMut(&str),
) -> Result<Eliminant> {
    if !(options.effort > 0.0 && options.effort.is_finite()) {
        return Err(Error::input("the effort must be a positive number"));
    }
    let index = kept_index(system, keep)?;
    let parts = |list: &[Polynomial<Coefficient>]| {
        list.iter().map(|f| f.filter_map(|c| Some([c.re, c.im]))).collect()
    };
    let problem = Problem {
        graph: &system.graph,
        inputs: values.partial(system.parameters())?,
        unknowns: system.unknowns().len(),
        equations: parts(&system.equations),
        nonzero: parts(&system.nonzero),
    };
    let budget = &mut Budget::new((WORK as f64 * options.effort) as u64);
    progress("working modulo the first prime");
    let found = eliminate(&problem, index, options.seed, budget, &mut |primes| {
        progress(&format!("{primes} primes done"))
    });
    let found = found.map_err(|error| {
        let remedy = match (problem.inputs.contains(&None), error.message().contains("work")) {
            _ if error.kind() != ErrorKind::Limit => return error,
            (true, true) => "give values to more of the parameters, or raise the effort",
            (true, false) => "give values to more of the parameters",
            (false, true) => {
                "remove unknowns by substitution, give values with fewer digits, or raise the effort"
            }
            (false, false) => "remove unknowns or lower the degrees, and give values with few digits",
        };
        error.with_help(remedy).with_command_help(remedy.replace("the effort", "`--effort`"))
    })?;

    let (kept, entries) = (
        index.map(|index| system.unknowns()[index].clone()),
        system.parameters().iter().flat_map(|p| p.entries()).collect_vec(),
    );
    let variables = kept.iter().chain(found.symbols.iter().map(|&input| &entries[input])).cloned().collect();
    let mut terms = found
        .terms
        .into_iter()
        .map(|(exponents, c)| Term { exponents, coefficient: c.re, imaginary: c.im })
        .collect_vec();
    let own = usize::from(kept.is_some());
    let key =
        |term: &Term| [&term.exponents[..own], &[term.exponents.iter().sum()], &term.exponents[..]].concat();
    terms.order_by_cached_key(|term| std::cmp::Reverse(key(term)));
    if terms.first().is_some_and(|first| first.coefficient.is_negative()) {
        terms
            .iter_mut()
            .for_each(|term| (term.coefficient, term.imaginary) = (-&term.coefficient, -&term.imaginary));
    }
    let result = Eliminant { kept, variables, terms, primes: found.primes };
    match &result.kept {
        Some(name) if result.terms.is_empty() => {
            Err(Error::undetermined(format!("there is no eliminant in {name}, which takes infinitely many values at the roots"))
                .with_help("add an equation, exclude the unwanted roots with `nonzero`, or declare the free unknowns as `params`"))
        }
        None if result.degree() == 0 && !result.terms.is_empty() && result.variables.len() > 1 => {
            Err(Error::undetermined("there is no resultant: the equations have no common root, or it takes more than one condition")
                .with_help("give values to some of the parameters"))
        }
        _ => Ok(result),
    }
}
