//! Monomial bases that turn a polynomial system into a polynomial eigenvalue problem.
//!
//! One unknown is hidden in the coefficients. Each equation is multiplied by monomials in the others until
//! there are at least as many rows as there are monomials in them.

mod deflation;
mod displacement;
mod macaulay;
mod matrix;
mod rows;

use std::fmt;

pub(crate) use deflation::{Deflation, MAX_PENCIL};
pub(crate) use displacement::{MAX_UNKNOWNS, search};
use itertools::Itertools;
pub(crate) use macaulay::macaulay;
pub(crate) use matrix::{MatrixPolynomial, Row};

use crate::Result;
use crate::algebra::Monomial;
use crate::polytope::{Polytope, mixed_volume};
use crate::problem::System;
use crate::sort::Sorted;

/// The most monomials that a basis may have.
pub(crate) const MAX_MONOMIALS: usize = 400;

/// Where a basis came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The lattice points of a Minkowski sum moved by a tenth of `signs`. Summand 0 is the unit simplex and
    /// summand i the Newton polytope of equation i.
    Displaced { summands: Vec<usize>, signs: Vec<i8> },
    /// All monomials up to a degree.
    Degree { degree: i32, modified: bool },
}

/// A hidden unknown, a monomial basis, and the multiples of the equations that lie in its span.
///
/// Its `Display` form is stable and readable, for snapshot tests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    unknowns: Vec<String>,
    pub(crate) hidden: usize,
    degree: i32,
    pub(crate) origin: Origin,
    /// Exponents of the other unknowns, in lexicographic order.
    monomials: Vec<Vec<i32>>,
    /// The multipliers of each equation, likewise.
    multipliers: Vec<Vec<Vec<i32>>>,
}

/// The outcome of the displacement search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The number of putative bases considered.
    pub tried: usize,
    /// The distinct bases with enough monomials and enough rows, the smallest eigenproblem first. Those
    /// more than twice the size of the smallest are left out.
    pub selections: Vec<Selection>,
}

/// Heikkilä's search for a compact basis, over the hidden unknown that the problem names or else over all.
/// It reads only the supports; [`generate`](crate::generate::generate) finds out which bases work.
pub fn sparse(system: &System) -> Result<Search> {
    let square = system.equations.len() == system.unknowns().len();
    let roots = if square { mixed_volume(&system.supports())? } else { 0 };
    Ok(search(system, usize::try_from(roots).unwrap_or(usize::MAX), MAX_MONOMIALS))
}

/// For each equation, the distinct exponents of all unknowns but the `hidden` one.
#[doc(hidden)]
pub fn supports_without(system: &System, hidden: usize) -> Vec<Vec<Vec<i32>>> {
    Hidden::new(system, hidden).supports
}

/// A system with one unknown hidden.
pub(crate) struct Hidden<'s> {
    system: &'s System,
    index: usize,
    degree: i32,
    /// For each equation, the distinct exponents of the other unknowns.
    pub supports: Vec<Vec<Vec<i32>>>,
}

impl<'s> Hidden<'s> {
    pub fn new(system: &'s System, index: usize) -> Self {
        let supports = system.supports();
        let degree = supports.iter().flatten().map(|exponents| exponents[index]).max().unwrap_or(0);
        let project = |exponents: &Vec<i32>| [&exponents[..index], &exponents[index + 1..]].concat();
        let supports =
            supports.iter().map(|support| support.iter().map(project).ordered().dedup().collect()).collect();
        Self { system, index, degree, supports }
    }

    /// The vertices of the unit simplex, then the supports.
    pub fn summands(&self) -> Vec<Vec<Vec<i32>>> {
        let dimension = self.system.unknowns().len() - 1;
        let simplex = (0..=dimension).map(|k| Monomial::variable(dimension, k).0).collect();
        [&[simplex], &self.supports[..]].concat()
    }

    /// Each choice that the problem allows.
    fn choices(system: &'s System) -> impl Iterator<Item = Self> {
        let allowed = |index: &usize| system.hidden.is_none_or(|hidden| hidden == *index);
        (0..system.unknowns().len())
            .filter(allowed)
            .map(|index| Self::new(system, index))
            .filter(|h| h.degree > 0)
    }

    fn select(&self, origin: Origin, monomials: Vec<Vec<i32>>, multipliers: Vec<Vec<Vec<i32>>>) -> Selection {
        let unknowns = self.system.unknowns().to_vec();
        Selection { unknowns, hidden: self.index, degree: self.degree, origin, monomials, multipliers }
    }
}

impl Selection {
    /// The name of the hidden unknown.
    pub fn hidden(&self) -> &str {
        &self.unknowns[self.hidden]
    }

    /// The degree of the matrix polynomial.
    pub fn degree(&self) -> u32 {
        self.degree.unsigned_abs()
    }

    /// The basis, as exponents of the unknowns other than the hidden one.
    pub fn monomials(&self) -> &[Vec<i32>] {
        &self.monomials
    }

    /// How the basis was constructed, in words.
    #[doc(hidden)]
    pub fn construction(&self) -> String {
        self.origin.to_string()
    }

    /// The polytope whose lattice points the basis is, and the displacement that it was given.
    #[doc(hidden)]
    pub fn polytope(&self, system: &System) -> Result<(Polytope, Vec<f64>)> {
        let dimension = self.unknowns.len() - 1;
        let Origin::Displaced { summands, signs } = &self.origin else {
            return Ok((Polytope::hull(&self.monomials)?, vec![0.0; dimension]));
        };
        let parts = Hidden::new(&system.clone().without_factors(), self.hidden).summands();
        let origin = Polytope::hull(&[vec![0; dimension]])?;
        let sum =
            summands.iter().try_fold(origin, |sum, &k| sum.minkowski_sum(&Polytope::hull(&parts[k])?))?;
        Ok((sum, signs.iter().map(|&sign| f64::from(sign) / 10.0).collect()))
    }

    /// For each equation, the monomials that multiply it.
    pub fn multipliers(&self) -> &[Vec<Vec<i32>>] {
        &self.multipliers
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.multipliers.iter().map(Vec::len).sum()
    }

    /// Orders selections by the size of their companion pencil.
    pub(crate) fn rank(&self) -> (usize, usize, usize, usize) {
        (self.monomials.len() * self.degree as usize, self.monomials.len(), self.rows(), self.hidden)
    }

    /// A monomial in all unknowns from the exponents of those that are not hidden.
    pub(crate) fn lift(&self, exponents: &[i32]) -> Monomial {
        Monomial([&exponents[..self.hidden], &[0], &exponents[self.hidden..]].concat())
    }

    fn list(&self, f: &mut fmt::Formatter<'_>, monomials: &[Vec<i32>]) -> fmt::Result {
        write_list(f, monomials.iter().map(|exponents| self.lift(exponents).text(&self.unknowns)))
    }
}

/// Writes items between commas, a few to an indented line.
pub(crate) fn write_list(f: &mut fmt::Formatter<'_>, items: impl Iterator<Item = String>) -> fmt::Result {
    const PER_LINE: usize = 8;
    items.collect_vec().chunks(PER_LINE).try_for_each(|line| writeln!(f, "  {}", line.join(", ")))
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Displaced { summands, signs } => {
                let shift = signs.iter().map(|&sign| ["-1/10", "0", "1/10"][(sign + 1) as usize]).join(", ");
                write!(
                    f,
                    "the lattice points of {} + ({shift})",
                    summands.iter().map(|k| format!("P{k}")).join(" + ")
                )
            }
            Self::Degree { degree, modified } => {
                write!(
                    f,
                    "{}Macaulay's construction in degree {degree}",
                    if *modified { "modified " } else { "" }
                )
            }
        }
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "hidden {}, degree {}", self.hidden(), self.degree)?;
        writeln!(f, "{} monomials from {}", self.monomials.len(), self.origin)?;
        self.list(f, &self.monomials)?;
        writeln!(f, "{} rows", self.rows())?;
        for (index, multipliers) in self.multipliers.iter().enumerate() {
            writeln!(f, "{} from equation {}, times", multipliers.len(), index + 1)?;
            self.list(f, multipliers)?;
        }
        Ok(())
    }
}
