//! What a plan is compiled from, and its compiled parts. Each is made when it is first needed.

use std::sync::{Arc, OnceLock};

use eliminant_ir::Machine;
use itertools::Itertools;

use super::{Plan, Program, Tuning};
use crate::lower::{
    Circuit, ESTIMATES, Elimination, Formulas, LONGEST, OFTEN_DOUBTFUL, SAMPLES, SEARCH, Solver, Statements,
};
use crate::problem::{Parameter, System};

/// A matrix with more cells than this is too large for the cache with an instance in each lane.
const MOST_CELLS: usize = 60_000;

/// What the plans of one problem have in common if their programs are equal.
#[derive(Debug)]
pub(crate) struct Shared {
    circuit: Circuit,
    /// The evaluator's. Its rows have the unknowns before any other outputs.
    formulas: Formulas,
    /// The coefficients of some instances.
    samples: Option<Vec<Vec<f64>>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Compiled {
    elimination: OnceLock<Option<Elimination>>,
    /// The fast path, the search and the estimates.
    machines: [OnceLock<Machine>; 3],
}

/// A whole solver, for a printer.
pub(crate) struct Lowered {
    pub program: eliminant_ir::Program,
    /// The fast entry points, for many instances and for one.
    pub entries: Option<[&'static str; 2]>,
    /// The length of a row.
    pub row: usize,
}

fn statements(system: &System) -> Statements {
    let written = &system.written;
    let values =
        written.equations.iter().flatten().chain(&written.conditions).chain(&written.outputs).copied();
    let inputs = system.inputs + system.unknowns().len();
    let (program, registers) = Program::compile(&system.graph, inputs, &values.collect_vec());
    let mut registers = registers.into_iter();
    let equations =
        written.equations.iter().map(|equation| equation.and_then(|_| registers.next())).collect();
    let conditions = registers.by_ref().take(written.conditions.len()).collect();
    Statements { program, equations, conditions, outputs: registers.collect() }
}

impl Plan {
    fn sizes(&self) -> [usize; 2] {
        [self.contents.inputs(), self.contents.unknowns.len()]
    }

    /// `system` is the plan's problem, as the plan has it.
    fn share(&self, system: Option<&System>) -> Arc<Shared> {
        let (contents, mut written) = (&self.contents, system.map(statements));
        if contents.distinct_roots < contents.root_count {
            // A written power has a small residual only where its base has, which Newton's method is slow to reach.
            written.iter_mut().for_each(|written| written.equations.fill(None));
        }
        let polynomials = [&contents.equations[..], &contents.nonzero, &contents.auxiliary];
        let circuit = Circuit::new(self.sizes(), &contents.program, polynomials, written.as_ref());
        let sample = |seed: usize| {
            let params = system?.sample(seed as u64).ok()?.params;
            Some(contents.program.evaluate(&params, self.outputs()))
        };
        let formulas =
            Formulas::new(circuit.clone().with_unknowns_first(self.sizes()[1]), self.sizes(), self.longest());
        Arc::new(Shared { circuit, formulas, samples: (0..SAMPLES).map(sample).collect() })
    }

    fn shared(&self) -> &Arc<Shared> {
        // A plan whose text does not parse is refused when it is loaded.
        self.shared.get_or_init(|| self.share(self.problem().ok().map(|problem| &problem.reduced)))
    }

    /// Takes what it can from an `earlier` plan of the same `system`, and spares reading the problem again.
    pub(crate) fn share_with(&self, earlier: Option<&Self>, system: &System) {
        let is_alike = |other: &&Self| {
            other.contents.program == self.contents.program && other.outputs() == self.outputs()
        };
        self.shared.get_or_init(|| {
            earlier.filter(is_alike).map_or_else(|| self.share(Some(system)), |other| other.shared().clone())
        });
    }

    /// The same plan, to be compiled in another way.
    pub(crate) fn tuned(&self, fast: bool, tuning: Tuning) -> Self {
        let contents = super::Contents { fast, tuning, ..self.contents.clone() };
        let (compiled, problem, data) = Default::default();
        Self { contents, tables: self.tables.clone(), shared: self.shared.clone(), compiled, problem, data }
    }

    /// Whether lanes hold instances.
    pub(crate) fn has_groups(&self) -> bool {
        self.elimination().is_some()
    }

    fn elimination(&self) -> Option<&Elimination> {
        let schedule = || {
            let (layout, most) = (self.layout(), self.contents.tuning.pivots as usize);
            (layout.fast && layout.rows * layout.columns() <= MOST_CELLS).then_some(())?;
            Elimination::new(
                &layout,
                self.shared().samples.as_ref()?,
                if most == 0 { usize::MAX } else { most },
            )
        };
        self.compiled.elimination.get_or_init(schedule).as_ref()
    }

    fn with_solver<R>(&self, formulas: &Formulas, action: impl FnOnce(Solver) -> R) -> R {
        action(Solver {
            layout: &self.layout(),
            formulas,
            tuning: self.contents.tuning,
            elimination: self.elimination(),
            is_compiled: true,
        })
    }

    /// The entry point that the evaluator finds real roots by, unless only the careful path does.
    pub(super) fn fast_entry(&self) -> Option<&'static str> {
        self.with_solver(&self.shared().formulas, |solver| solver.entries()).map(|entries| entries[0])
    }

    pub(super) fn machine(&self, entry: &str) -> &Machine {
        let compile =
            || Machine::new(self.with_solver(&self.shared().formulas, |solver| solver.part(entry)), true);
        self.compiled.machines
            [[SEARCH, ESTIMATES].iter().position(|own| *own == entry).map_or(0, |at| at + 1)]
        .get_or_init(compile)
    }

    /// The length of the evaluator's rows.
    pub(super) fn row(&self) -> usize {
        self.shared().formulas.row()
    }

    /// The most operations of straight-line code that are compiled: on real roots, and on complex ones.
    fn longest(&self) -> [usize; 2] {
        if self.eigen_size() < OFTEN_DOUBTFUL { LONGEST } else { [LONGEST[0]; 2] }
    }

    /// The solver. Unless it `is_compiled`, it has only the careful path, and no tables in place of code.
    pub(crate) fn lowered(&self, is_compiled: bool, has_residuals: bool) -> Lowered {
        let formulas = Formulas::new(
            self.shared().circuit.clone(),
            self.sizes(),
            if is_compiled { self.longest() } else { [usize::MAX; 2] },
        );
        self.with_solver(&formulas, |solver| Lowered {
            program: Solver { is_compiled, ..solver }.whole(has_residuals),
            entries: solver.entries().filter(|_| is_compiled),
            row: formulas.row(),
        })
    }

    /// The name of each entry of a row.
    pub(crate) fn output_names(&self) -> Vec<String> {
        let named = |problem: &super::proof::Problem| {
            problem.reduced.outputs().iter().flat_map(Parameter::entries).collect()
        };
        self.problem().map_or_else(|_| self.contents.unknowns.clone(), named)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Basis, Method, Options, generate};

    /// Processors without vector instructions interpret the routines, and must make the same plans.
    #[test]
    fn compiled_routines_round_and_count_as_interpreted_ones_do() {
        let quadrics = ["A", "B", "C", "D"].map(|m| format!("params {m}[5,5]\n[x; 1]' * {m} * [x; 1] = 0\n"));
        let system = System::parse(&format!("unknowns x[4]\n{}", quadrics.concat())).unwrap();
        for basis in [Basis::Standard, Basis::Qr] {
            let options =
                Options::default().with_effort(0.01).with_method(Method::Template).with_basis(basis);
            let plan = generate(&system, &options).unwrap().best.plan;
            let interpreted = plan.tuned(plan.contents.fast, plan.contents.tuning);
            for (machine, entry) in
                interpreted.compiled.machines.iter().zip([plan.fast_entry().unwrap(), SEARCH])
            {
                let program = plan.with_solver(&plan.shared().formulas, |solver| solver.part(entry));
                let missing = program
                    .functions
                    .iter()
                    .find(|f| f.is_routine && eliminant_routines::find(&f.name).is_none());
                assert_eq!(missing.map(|function| &function.name), None);
                machine.get_or_init(|| Machine::new(program, false));
            }
            for params in (0..5).map(|seed| system.sample(seed).unwrap().params) {
                let run = |plan: &Plan| {
                    let (group, search) = (plan.real_group(&params, 1), plan.search(&params, false));
                    format!("{:?}", (group.answers, group.operations, search.all, search.operations))
                };
                assert_eq!(run(&plan), run(&interpreted));
            }
        }
    }
}
