//! From a plan to its IR. Each numerical step is written here once, for every language and for the evaluator.
//!
//! The functions of this module do not compute: they record what a solver will compute. A step whose sizes are its
//! arguments is a routine. It is unrolled in place where it is short, and called where it is not.

mod careful;
mod characteristic;
mod circuit;
mod columns;
mod determinant;
mod fast;
mod formulas;
mod francis;
mod gauss;
mod library;
mod newton;
mod null_vector;
mod number;
mod queue;
mod qz;
mod recover;
mod schedule;
mod select;
mod sparse;
mod spectrum;
mod straight;
mod sturm;
pub(crate) mod tolerance;
mod verdict;

use crate::layout::Layout;
pub(crate) use careful::{TRACE, turn};
pub(crate) use circuit::{Circuit, Statements};
use eliminant_ir::{Array, Int, Lanes, Program, Real, chunks, define, each, record, scalars, when};
pub(crate) use fast::can_condense;
pub(crate) use formulas::Formulas;
pub(crate) use library::library;
use queue::Answers;
pub(crate) use schedule::SAMPLES;
pub(crate) use sparse::Elimination;
use spectrum::Spectrum;
use verdict::Points;

use crate::plan::Tuning;

/// The real answers of a lane of instances, and those of one instance whose rows fill the lanes. Both take the
/// parameters, their number of instances, the rows, any residuals, the stride between instances, and the counts.
pub(crate) const GROUP: &str = "solve_group";
pub(crate) const SINGLE: &str = "solve_single";
/// The careful path, on one lane. It takes the number of parts of a number in place of that of instances.
pub(crate) const CAREFUL: &str = "solve_carefully";
/// The same for the evaluator, which also passes the points that get all roots, and the trace.
pub(crate) const SEARCH: &str = "search";
/// The points of all eigenvalues and their residuals, before any polish.
pub(crate) const ESTIMATES: &str = "estimates";

/// Straight-line code with more operations than this is a table, on the fast path and on the careful one: compiling it
/// would take long and gain little.
pub(crate) const LONGEST: [usize; 2] = [12_000, 400];
/// From this order on, so many instances fall back that the careful path is compiled as the fast one is.
pub(crate) const OFTEN_DOUBTFUL: usize = 16;
/// Past this many operations of the elimination, or this order, one instance is quicker by rows than in one lane.
const SINGLY_BY_ROWS: [usize; 2] = [12_000, 24];

/// Up to this order, the careful path gains too little from vector instructions to be compiled for them.
const FEW_ROOTS: usize = 8;

/// All that a solver is made from.
#[derive(Clone, Copy)]
pub(crate) struct Solver<'a> {
    pub layout: &'a Layout<'a>,
    pub formulas: &'a Formulas,
    pub tuning: Tuning,
    /// If lanes hold instances.
    pub elimination: Option<&'a Elimination>,
    /// Whether the printer has vector instructions, and so a fast path.
    pub is_compiled: bool,
}

/// The numbers in each column of the points that `SEARCH` and `ESTIMATES` write, if there are up to `most`.
pub(crate) fn column_length(most: usize) -> usize {
    most + eliminant_simd::MAX_WIDTH
}

/// Arguments that stand for those of an entry point.
fn outer(has_residuals: bool) -> (Array, Int, Answers) {
    let [params, rows, residuals, counts] =
        ["params", "rows", "residuals", "counts"].map(|name| scalars(name, 0));
    (
        params,
        0.into(),
        Answers { rows, residuals: has_residuals.then_some(residuals), stride: 0.into(), counts },
    )
}

impl Solver<'_> {
    /// Among how many of `rows` rows a dense elimination on lanes seeks each pivot.
    fn window(&self, rows: usize) -> usize {
        if self.tuning.pivots == 0 { rows } else { rows.min(self.tuning.pivots.max(2) as usize) }
    }

    /// The entry point for the real answers of many instances, and that for one. There is none where real
    /// arithmetic cannot recover them.
    pub fn entries(&self) -> Option<[&'static str; 2]> {
        self.layout.real_recovery.then(|| match self.elimination {
            Some(e) if e.operations() <= SINGLY_BY_ROWS[0] && self.layout.size <= SINGLY_BY_ROWS[1] => {
                [GROUP, GROUP]
            }
            Some(_) => [GROUP, SINGLE],
            None => [SINGLE, SINGLE],
        })
    }

    /// Returns the eigenproblem of a single instance, if it has solved that whole.
    fn fast_path(&self, name: &str, params: Array, count: Int, answers: Answers) -> Option<Spectrum> {
        self.fast(self.elimination.filter(|_| name == GROUP), params, count, answers)
    }

    /// The lanes for so many complex points.
    fn root_lanes(&self, count: Int) -> Lanes<Int> {
        if self.is_compiled && self.layout.size > FEW_ROOTS { Lanes::Vector } else { Lanes::Many(count) }
    }

    fn found(&self) -> Points {
        Points::new("found", self.layout.roots, self.layout.unknowns)
    }

    /// The careful path, which starts from the instance's eigenproblem if that is `solved`.
    fn call_careful(&self, params: Array, parts: Int, answers: Answers, solved: Option<Spectrum>) {
        let start = (solved.unwrap_or_else(|| self.new_spectrum()), Int::from(usize::from(solved.is_some())));
        let body = |params, start, parts, answers| {
            self.careful(params, start, parts, answers, self.found(), scalars("trace", TRACE))
        };
        define("search", Lanes::One, body, (params, start, parts, answers));
    }

    /// The program of an emitted solver. Its fast path, if it has one, hands doubtful instances to the careful one.
    pub fn whole(&self, has_residuals: bool) -> Program {
        record(|| {
            let (params, count, answers) = outer(has_residuals);
            define(
                CAREFUL,
                Lanes::One,
                |params, parts, answers| self.call_careful(params, parts, answers, None),
                (params, count, answers),
            );
            for name in self.entries().into_iter().flatten().filter(|_| self.is_compiled) {
                let body = |params: Array, count: Int, answers: Answers| {
                    let solved = self.fast_path(name, params, count, answers);
                    each(0, if name == GROUP { count } else { 1.into() }, |instance| {
                        let (params, answers) =
                            (params.from(instance * self.layout.params), answers.of(instance));
                        when(answers.counts.get(0).lt(0.0).any(), || {
                            self.call_careful(params, 1.into(), answers, solved)
                        });
                    });
                };
                define(name, Lanes::Same, body, (params, count, answers));
            }
        })
    }

    /// One entry point for the evaluator. A fast path leaves the counts of doubtful instances at −1.
    pub fn part(&self, name: &str) -> Program {
        record(|| {
            let ((params, count, answers), trace) = (outer(true), scalars("trace", 0));
            if name == SEARCH {
                let body = |params, parts, answers, found, trace| {
                    self.careful(params, (self.new_spectrum(), 0.into()), parts, answers, found, trace)
                };
                define(name, Lanes::One, body, (params, count, answers, self.found(), trace));
            } else if name == ESTIMATES {
                let points = Points::new("points", self.layout.size, self.layout.unknowns);
                define(
                    name,
                    Lanes::One,
                    |params, points, trace| self.estimates(params, points, trace),
                    (params, points, trace),
                );
            } else {
                define(
                    name,
                    Lanes::Same,
                    |params, count, answers| _ = self.fast_path(name, params, count, answers),
                    (params, count, answers),
                );
            }
        })
    }

    fn estimates(&self, params: Array, points: Points, trace: Array) {
        let (prepared, spectrum) = (scalars("prepared", self.formulas.prepared()), self.new_spectrum());
        self.formulas.prepare(params, prepared);
        self.find_spectrum(self.row_lanes(), prepared, spectrum);
        let (count, (point, x)) = (self.starts(spectrum, points, true), self.formulas.point(true));
        self.share(prepared, Real::zero(), point);
        chunks(count, |first, _| {
            points.each(|i| x.set(i, points.get_lanes(i, first)));
            points.residuals().set_lanes(first, self.formulas.residual(point, true).largest);
        });
        trace.set(0, count);
    }
}
