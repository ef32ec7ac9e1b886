//! Plans: solvers as plain data.
//!
//! A plan is a straight-line program for the coefficients, a fixed matrix and its elimination, an eigenvalue
//! step, the recovery of the unknowns, a Newton polish and a residual check. It can be run as it is, saved,
//! or written out as source code.

mod audit;
mod convert;
mod format1;
mod format2;
mod interpret;
mod program;
mod proof;
mod saved;
mod scheme;
mod sums;
mod tables;
mod text;

use std::sync::OnceLock;

pub(crate) use interpret::Outcome;
pub(crate) use program::{LONGEST_COMPILED, Operation, Program};
pub(crate) use scheme::{Chain, Combination, Form, Recovery, Redundant, Scheme, power_between};

use crate::algebra::Monomial;
use crate::kernel::layout::Layout;
use crate::kernel::program::Table;
use crate::problem::Parameter;

/// The most roots that a plan may have.
pub(crate) const MAX_ROOTS: usize = 1024;
/// The most rows and entries that its matrix may have.
pub(crate) const MAX_ROWS: usize = 6000;
pub(crate) const MAX_ENTRIES: usize = 40_000_000;

/// A polynomial: each monomial with the register that holds its coefficient.
pub(crate) type Terms = Vec<(Monomial, u32)>;

/// All that defines a plan. `format1` and `format2` are its saved forms.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    /// The problem text.
    pub source: String,
    pub unknowns: Vec<String>,
    pub parameters: Vec<Parameter>,
    /// The roots of a generic instance, with multiplicity and without.
    pub root_count: usize,
    pub distinct_roots: usize,
    /// Whether roots with a zero coordinate were left out, although the problem does not ask for that.
    pub off_axes: bool,
    pub program: Program,
    pub equations: Vec<Terms>,
    pub nonzero: Vec<Terms>,
    /// Equations that only the matrix uses. Monomials list any unknowns that these define last.
    pub auxiliary: Vec<Terms>,
    /// Each symmetry, the identity first, turns each unknown by so many `period`-ths of a circle.
    pub turns: Vec<Vec<u32>>,
    pub period: u32,
    pub scheme: Scheme,
    /// Whether real roots are sought by the characteristic polynomial first.
    pub fast: bool,
}

impl Contents {
    fn inputs(&self) -> usize {
        self.parameters.iter().map(|parameter| parameter.shape.iter().product::<usize>()).sum()
    }
}

/// A solver for one problem, as data. [`generate`](crate::generate::generate) makes it.
///
/// Its `Display` form is stable and readable, for snapshot tests. That of a template's plan is the template.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) contents: Contents,
    tables: tables::Tables,
    /// Made when the plan is first run, which most candidates never are.
    sums: OnceLock<sums::Sums>,
    /// Found when an answer is first proved.
    problem: OnceLock<crate::Result<Box<proof::Problem>>>,
    data: OnceLock<crate::generate::Data>,
}

impl Plan {
    /// `None` if the recovery reads a monomial that the scheme does not have.
    pub(crate) fn new(contents: Contents) -> Option<Self> {
        let (sums, problem, data) = Default::default();
        Some(Self { tables: tables::Tables::new(&contents)?, sums, problem, data, contents })
    }

    pub(crate) fn layout(&self) -> Layout<'_> {
        self.tables.layout(&self.contents)
    }

    /// The register of the program that holds each coefficient.
    pub(crate) fn outputs(&self) -> &[u32] {
        &self.tables.outputs
    }

    /// The program as a table.
    pub(crate) fn program(&self) -> Table<'_> {
        let sums = || sums::Sums::new(&self.contents.program, self.contents.inputs(), self.outputs());
        self.sums.get_or_init(sums).table()
    }

    /// The text of the problem that it solves.
    pub fn source(&self) -> &str {
        &self.contents.source
    }

    /// The names of the unknowns, in the order of every root.
    pub fn unknowns(&self) -> &[String] {
        &self.contents.unknowns
    }

    /// The parameters, in declared order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.contents.parameters
    }

    /// The number of roots of a generic instance, with multiplicity.
    pub fn root_count(&self) -> usize {
        self.contents.root_count
    }

    /// The rows and columns of the matrix that it eliminates.
    pub fn matrix(&self) -> [usize; 2] {
        [self.contents.scheme.rows.len(), self.contents.scheme.columns()]
    }

    /// The order of its eigenproblem.
    pub fn eigen_size(&self) -> usize {
        self.contents.scheme.order()
    }

    /// How the real roots are found: on `lanes`, by the QR iteration on a `single` instance, or by that after a
    /// basis is `chosen`; or by `qz`.
    #[doc(hidden)]
    pub fn path(&self) -> &'static str {
        match (self.contents.fast, &self.contents.scheme.redundant) {
            _ if self.contents.scheme.qz => "qz",
            (true, _) => "lanes",
            (false, None) => "single",
            (false, Some(_)) => "chosen",
        }
    }
}
