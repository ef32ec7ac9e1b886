//! Why a method found no basis that gives the roots, and what to try.

use std::fmt;

use super::Method;
use crate::Error;
use crate::basis::{MAX_MONOMIALS, MAX_PENCIL, MAX_UNKNOWNS, Selection};
use crate::problem::System;

/// Why a basis does not give the roots.
#[derive(Clone, Copy, Debug)]
pub(super) enum Flaw {
    RankStays { rank: usize, columns: usize },
    Unreadable { rank: usize, columns: usize },
    TooFewEigenvalues,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let singular = |rank, columns| {
            format!(
                "its matrix is singular, with normal rank {rank} in {columns} columns, as a family of roots at infinity or excluded by `nonzero` makes it"
            )
        };
        match *self {
            Self::RankStays { rank, columns } => {
                write!(f, "{}, and loses no more rank at a root", singular(rank, columns))
            }
            Self::Unreadable { rank, columns } if rank < columns => {
                write!(
                    f,
                    "{}, and the null vectors of that family hide those of the roots",
                    singular(rank, columns)
                )
            }
            Self::Unreadable { .. } => f.write_str("no ratio of its monomials gives some unknown"),
            Self::TooFewEigenvalues => {
                write!(f, "its pencil has too few eigenvalues for the roots, or an order above {MAX_PENCIL}")
            }
        }
    }
}

/// Why `method` has no basis that works. `flawed` is the smallest that it found, if any, with its flaw.
pub(super) fn no_basis(system: &System, method: Method, flawed: Option<(&Selection, Flaw)>) -> Error {
    let (unknowns, equations) = (system.unknowns().len(), system.equations.len());
    let fewer = "remove unknowns that occur linearly, with `solve` or `null`";
    let (cause, remedy) = match flawed {
        Some((basis, flaw)) => {
            let (monomials, hidden) = (basis.monomials().len(), basis.hidden());
            let cause = format!(
                "none of its bases gives the roots. The smallest hides {hidden} and has {monomials} monomials, but {flaw}"
            );
            (cause, "add equations that the unwanted roots do not satisfy")
        }
        None if equations < unknowns => (
            format!("{unknowns} unknowns need as many equations, and there are {equations}"),
            "add equations",
        ),
        None if method == Method::Sparse && unknowns > MAX_UNKNOWNS => (
            format!("its search takes at most {MAX_UNKNOWNS} unknowns, and the system has {unknowns}"),
            fewer,
        ),
        None => (
            format!("it finds no basis of at most {MAX_MONOMIALS} monomials with as many rows as monomials"),
            fewer,
        ),
    };
    let hide = system.hidden.map_or(String::new(), |hidden| {
        format!("drop `hide {}`, so that each unknown is tried; ", system.unknowns()[hidden])
    });
    let help =
        |template: &str| format!("{hide}{remedy}; or solve it with {template}, which needs no such basis");
    Error::undetermined(format!(
        "the method `{method}` has no polynomial eigenvalue problem for this system: {cause}"
    ))
    .with_help(help("the method `template`"))
    .with_command_help(help("`--method template`"))
}
