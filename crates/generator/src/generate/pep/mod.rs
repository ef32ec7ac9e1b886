//! The polynomial eigenvalue problem of a system, stage by stage (Heikkilä 2017, sections 2 and 3).

mod export;
mod formula;
mod instance;

use std::fmt;

use eliminant_core::words::counted;
pub use export::Formulas;
pub use formula::Notation;
pub use instance::{Instance, Pencil};
use itertools::Itertools;
use num_complex::Complex64;

use super::comparison::{Comparer, Published};
use super::recovery::{Persistent, Reader};
use super::{Method, Options, analysis, require_real};
use crate::algebra::Monomial;
use crate::basis::{MAX_UNKNOWNS, Selection, write_list};
use crate::plan::{Form, Recovery, power_between};
use crate::polytope::mixed_volume;
use crate::problem::System;
use crate::sort::Sorted;
use crate::{Error, Result, random};

/// A row of the matrices: an equation times a monomial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The index of the equation, from 0.
    pub equation: usize,
    /// The exponents of the unknowns other than the hidden one.
    pub multiplier: Vec<i32>,
}

/// (C₀ + λC₁ + … + λˡC_l)·v = 0, where λ is the hidden unknown and v holds monomials in the others.
///
/// Its `Display` form is stable and readable, for snapshot tests.
///
/// ```
/// use eliminant::generate::{Options, Pep};
/// use eliminant::problem::{System, Values};
///
/// let system = System::parse("unknowns x, y\nparams r\nx^2 + y^2 = r^2\nx*y = 12\nhide x")?;
/// let pep = Pep::new(&system, &Options::default())?;
/// assert_eq!((pep.selection().degree(), pep.normal_rank()), (2, 3));
///
/// let instance = pep.evaluate(&Values::new().set("r", 5.0))?;
/// let pair = eliminant::pep::polyeig(&instance.matrices)?.eigenvalues.remove(0);
/// let root = pep.unknowns(pair.value, &pair.vector)?;
/// assert!((root[0] * root[1] - 12.0).norm() < 1e-12);
/// # Ok::<(), eliminant::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pep {
    /// Without the monomial factors that `nonzero` excludes.
    system: System,
    factors: Vec<Vec<i32>>,
    method: Method,
    selection: Selection,
    published: Published,
    rows: Vec<Row>,
    kept_rows: Vec<usize>,
    kept_columns: Vec<usize>,
    recovery: Option<Vec<Recovery>>,
    doubt: Option<Error>,
}

impl Pep {
    /// The problem on the basis that [`analyze`](super::analyze) shows: the smallest that gives the roots or, if none
    /// was found to, the smallest of all. [`Pep::doubt`] tells these apart.
    ///
    /// # Errors
    /// If the method is `Template`, if a coefficient is complex, or if there is no basis.
    pub fn new(system: &System, options: &Options) -> Result<Self> {
        require_real(system, "a polynomial eigenvalue problem")?;
        options.check()?;
        let methods = match options.method {
            Method::Auto => vec![Method::Sparse, Method::Macaulay, Method::ModifiedMacaulay],
            Method::Template => {
                return Err(Error::input(
                    "a template gives an action matrix, and no polynomial eigenvalue problem",
                )
                .with_help("use the method `sparse`; `analyze` shows templates")
                .with_command_help("use `--method sparse`; `analyze --method template` shows the template"));
            }
            method => vec![method],
        };
        let (n, count) = (system.unknowns().len(), analysis::count(system, options).ok());
        let bound = || (n <= MAX_UNKNOWNS).then(|| mixed_volume(&system.supports()).ok())?;
        let mut comparer = Comparer::new(system, options, count.and_then(|count| count.1), bound);
        let (mut found, mut valid) = (None, false);
        for method in methods {
            let (plan, selection) = comparer.construct(method)?;
            valid = plan.is_some();
            if valid || found.is_none() {
                found = selection.map(|selection| (method, selection));
            }
            if valid {
                break;
            }
        }
        let unchecked =
            |cause: &str| Error::undetermined(format!("the basis is not known to give the roots: {cause}"));
        let doubt = match count {
            _ if comparer.structure.is_some() || found.is_none() => comparer.no_basis.take(),
            Some((_, None)) => Some(unchecked("they are infinitely many")),
            Some((_, Some(0))) => Some(unchecked("there are none for general parameters")),
            _ => None,
        };
        let doubt = doubt
            .unwrap_or_else(|| unchecked("checking it is past the limit of work, which the effort raises"));
        let Some((method, selection)) = found else { return Err(doubt) };

        let published = Published::new(&comparer.system, &selection, options.seed, true)?;
        let Published { whole, square, normal_rank, .. } = &published;
        let recovery = match comparer.structure.as_ref().filter(|_| valid) {
            None => None,
            Some(structure) => {
                let find = || Persistent::of(whole, &comparer.system, &mut random::seeded(options.seed));
                let persistent = (*normal_rank < whole.columns.len()).then(find).transpose()?;
                let (slots, action, persistent) = (&whole.columns[..], &whole.action, persistent.as_ref());
                let group = &structure.group.stabiliser(selection.hidden);
                Reader { slots, action, group, never_zero: &structure.never_zero, persistent }.steps()
            }
        };
        let lowered = |monomial: &Monomial| {
            [&monomial.0[..selection.hidden], &monomial.0[selection.hidden + 1..]].concat()
        };
        let row =
            |row: &crate::basis::Row| Row { equation: row.equation, multiplier: lowered(&row.multiplier) };
        let (rows, kept) =
            (whole.rows.iter().map(row).collect_vec(), square.rows.iter().map(row).collect_vec());
        let used = whole.columns.iter().map(lowered).collect_vec();
        let leads = |system: &System| system.equations.iter().map(|f| f.terms[0].0.clone()).collect_vec();
        Ok(Self {
            factors: leads(system).iter().zip(&leads(&comparer.system)).map(|(a, b)| (a / b).0).collect(),
            kept_rows: rows.iter().positions(|row| kept.contains(row)).collect(),
            kept_columns: selection
                .monomials()
                .iter()
                .positions(|monomial| used.contains(monomial))
                .collect(),
            doubt: (!valid).then_some(doubt),
            system: comparer.system,
            method,
            selection,
            published,
            rows,
            recovery,
        })
    }

    /// The method that gave the basis.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The hidden unknown, the degree l, and the monomials of v, one for each column.
    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// The names of the unknowns in those monomials.
    pub fn variables(&self) -> Vec<&str> {
        self.system
            .unknowns()
            .iter()
            .map(String::as_str)
            .filter(|name| *name != self.selection.hidden())
            .collect()
    }

    /// The rows of the matrices.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// For each equation, the exponents of all unknowns in the `nonzero` factor by which it was divided first.
    pub fn factors(&self) -> &[Vec<i32>] {
        &self.factors
    }

    /// The indices of the rows of the square problem, from which the pencil is made.
    pub fn kept_rows(&self) -> &[usize] {
        &self.kept_rows
    }

    /// The indices of its columns: all but those of monomials that no row has.
    pub fn kept_columns(&self) -> &[usize] {
        &self.kept_columns
    }

    /// The rank at all but finitely many λ, for general parameters. If it is less than the number of kept columns, the
    /// problem is singular.
    pub fn normal_rank(&self) -> usize {
        self.published.normal_rank
    }

    /// The order of the companion pencil; `None` past 1,000, where none is formed.
    pub fn companion_size(&self) -> Option<usize> {
        self.published.deflation.as_ref().map(|deflation| deflation.degree * deflation.depths.len())
    }

    /// The indices of the zero columns that the companion pencil loses, each with its row. With m kept columns, index
    /// k·m + j stands for the j-th of them times λᵏ.
    pub fn removed(&self) -> Vec<usize> {
        let Some(deflation) = &self.published.deflation else { return Vec::new() };
        let (m, depths) = (deflation.depths.len(), self.depths());
        (0..m * deflation.degree).filter(|index| index / m < depths[index % m]).collect()
    }

    /// Why the eigenvalues may not include the hidden unknown of every root; `None` if they do.
    pub fn doubt(&self) -> Option<&Error> {
        self.doubt.as_ref()
    }

    /// For each kept column, at how many of its lowest powers it is removed.
    fn depths(&self) -> Vec<usize> {
        let (columns, deflation) = (&self.published.square.columns, self.published.deflation.as_ref());
        let depth = |&column: &usize| {
            let own = self.selection.lift(&self.selection.monomials()[column]);
            columns
                .iter()
                .position(|other| *other == own)
                .zip(deflation)
                .map_or(0, |(at, found)| found.depths[at])
        };
        self.kept_columns.iter().map(depth).collect()
    }

    /// The column of a monomial in all unknowns, and its power of λ.
    fn place(&self, monomial: &Monomial) -> (usize, i32) {
        let (selection, action) = (&self.selection, &self.published.whole.action);
        let powers = selection
            .monomials()
            .iter()
            .map(|column| power_between(&selection.lift(column), monomial, action));
        powers
            .enumerate()
            .find_map(|(column, power)| Some((column, power?)))
            .expect("the basis has every column")
    }

    /// Each entry that is not zero for general parameters, as its power of λ, its row and its column, with its
    /// equation and term.
    fn cells(&self) -> Vec<([usize; 3], [usize; 2])> {
        let whole = &self.published.whole;
        let columns = whole.columns.iter().map(|monomial| self.place(monomial).0).collect_vec();
        let mut cells = Vec::new();
        for (index, row) in whole.rows.iter().enumerate() {
            cells.extend(
                row.cells
                    .iter()
                    .map(|c| ([c.power as usize, index, columns[c.column]], [row.equation, c.term])),
            );
        }
        cells
    }

    /// The power of λ, the row and the column of each entry that is not zero for general parameters.
    pub fn pattern(&self) -> Vec<[usize; 3]> {
        self.cells().into_iter().map(|cell| cell.0).ordered().collect()
    }

    /// The equations that give the unknowns from an eigenvalue and its vector `v`, whose entries count from 1. Empty if
    /// there are none. Of a singular problem they hold for any vector of the null space that has a part of the root's.
    pub fn recovery(&self) -> Vec<String> {
        let (names, hidden) = (self.system.unknowns(), self.selection.hidden());
        let entry = |monomial: &Monomial| match self.place(monomial) {
            (column, 0) => format!("v[{}]", column + 1),
            (column, power) => format!("{hidden}^{power}*v[{}]", column + 1),
        };
        let steps = self.recovery.iter().flatten().filter(|step| step.unknown != self.selection.hidden);
        steps.map(|step| step.text(names, hidden, &entry)).collect()
    }

    /// The unknowns, in declared order, for an eigenvalue and its vector v. Where roots share the eigenvalue by a
    /// symmetry, it gives one of them. An eigenvalue may be spurious, so check the point against the equations.
    ///
    /// # Errors
    /// If `vector` does not have one entry for each monomial, or if there is no [`Pep::recovery`].
    pub fn unknowns(&self, value: Complex64, vector: &[Complex64]) -> Result<Vec<Complex64>> {
        let Some(steps) = &self.recovery else {
            let unreadable =
                || Error::undetermined("no ratio of an eigenvector's entries gives the unknowns");
            return Err(self.doubt.clone().unwrap_or_else(unreadable));
        };
        let wanted = self.selection.monomials().len();
        if vector.len() != wanted {
            return Err(Error::input(format!(
                "the vector has {} entries, and the basis {wanted} monomials",
                vector.len()
            )));
        }
        let term = |(weight, monomial): &(f64, Monomial)| {
            let (column, power) = self.place(monomial);
            weight * vector[column] * value.powi(power)
        };
        let sum = |form: &Form| if form.is_empty() { Complex64::ONE } else { form.iter().map(term).sum() };
        let mut x = vec![Complex64::ONE; steps.len()];
        for step in steps {
            let earlier: Complex64 = x.iter().zip(&step.earlier.0).map(|(x, &power)| x.powi(power)).product();
            let raised = value.powi(step.power) * earlier * sum(&step.numerator) / sum(&step.denominator);
            x[step.unknown] = if step.order == 1 { raised } else { raised.powf(1.0 / f64::from(step.order)) };
        }
        Ok(x)
    }
}

impl fmt::Display for Pep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (m, names) = (self.kept_columns.len(), self.system.unknowns());
        let text = |exponents: &[i32]| self.selection.lift(exponents).text(names);
        write!(f, "{}", self.selection)?;
        for (equation, factor) in self.factors.iter().map(|factor| Monomial(factor.clone())).enumerate() {
            if !factor.is_one() {
                writeln!(f, "equation {} is first divided by {}", equation + 1, factor.text(names))?;
            }
        }
        let kind = if self.normal_rank() < m { "singular" } else { "regular" };
        writeln!(f, "square problem {m}×{m}, {kind} with normal rank {}", self.normal_rank())?;
        let dropped =
            (0..self.rows.len()).filter(|row| !self.kept_rows.contains(row)).map(|row| &self.rows[row]);
        write_list(
            f,
            dropped.map(|row| format!("without {} × equation {}", text(&row.multiplier), row.equation + 1)),
        )?;
        if let Some(size) = self.companion_size() {
            let (removed, action) = (self.removed(), &self.published.whole.action);
            let left = size - removed.len();
            writeln!(
                f,
                "companion pencil {size}×{size}, and {left}×{left} without {}",
                counted(removed.len(), "zero column(s)")
            )?;
            let column =
                |index: usize| self.selection.lift(&self.selection.monomials()[self.kept_columns[index % m]]);
            write_list(
                f,
                removed
                    .into_iter()
                    .map(|index| (&column(index) * &action.pow((index / m) as i32)).text(names)),
            )?;
        }
        let recovery = self.recovery();
        if !recovery.is_empty() {
            writeln!(f, "unknowns, from an eigenvalue and its vector v")?;
        }
        recovery.iter().try_for_each(|line| writeln!(f, "  {line}"))
    }
}
