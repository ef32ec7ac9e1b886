//! What is known exactly of a problem before any solver is sought: its roots and its symmetries.

use super::symmetry::Group;
use crate::algebra::graph::Value;
use crate::algebra::{Budget, Fp, Ideal, Monomial};
use crate::plan::{Contents, MAX_ROOTS, Plan, Program, Scheme, Terms};
use crate::problem::System;
use crate::random::{self, Rng};
use crate::{DEFAULT_SEED, Error, Result};

/// The work allowed for a Gröbner basis, at an effort of 1. A system that may have too many roots gets little,
/// so that its refusal is prompt.
const COUNTING_WORK: f64 = 40e9;
const COUNTING_WORK_IF_LARGE: f64 = 4e9;

/// Of each term of each equation.
type Coefficients = Vec<Vec<Fp>>;

#[derive(Clone, Debug)]
pub(super) struct Structure {
    /// Without the monomial factors that `nonzero` excludes.
    pub system: System,
    pub root_count: usize,
    pub distinct: usize,
    /// For each unknown, whether it is zero at no root.
    pub never_zero: Vec<bool>,
    /// Whether every unknown was made `nonzero` by the generator.
    pub off_axes: bool,
    pub group: Group,
}

/// The ideal of a random instance.
pub(crate) fn generic_ideal(system: &System, rng: &mut Rng, effort: f64) -> Result<Ideal> {
    let (n, instance) = (system.unknowns().len(), system.modular(rng)?);
    let bezout = system.degrees().into_iter().map(f64::from).product::<f64>();
    let large = system.equations.len() == n && bezout > MAX_ROOTS as f64;
    let work = effort * if large { COUNTING_WORK_IF_LARGE } else { COUNTING_WORK };
    Ideal::new(n, &instance.equations, &instance.nonzero, &mut Budget::new(work as u64)).map_err(|error| {
        let message =
            format!("the system may have {bezout} roots, and counting them is past the limit of work");
        let error =
            if large { Error::limit(format!("{message}; a solver may have {MAX_ROOTS}")) } else { error };
        error
            .with_help("reduce the unknowns or the degrees, or allow more work with a higher `effort`")
            .with_command_help("reduce the unknowns or the degrees, or allow more work with `--effort`")
    })
}

/// For which values a system has the number of roots that its scene gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Data {
    /// For nearly all.
    Any,
    /// Only for those like the scene's: others fail the surplus equations, and have no roots.
    Consistent,
    /// Perhaps only for those like the scene's: others may have more.
    Special,
}

/// The number of roots at these parameters, unless counting them takes seconds. It is `None` within if it is infinite.
pub(crate) fn count_at(system: &System, params: Vec<Fp>) -> Option<Option<usize>> {
    let (instance, budget) =
        (system.modular_at(params, None).ok()?, &mut Budget::new(COUNTING_WORK_IF_LARGE as u64));
    Some(
        Ideal::new(system.unknowns().len(), &instance.equations, &instance.nonzero, budget)
            .ok()?
            .root_count(),
    )
}

/// Compares the scene's `root_count` with that of free parameters.
pub(crate) fn data_needed(system: &System, root_count: usize) -> Data {
    if !system.has_scene {
        return Data::Any;
    }
    let rng = &mut random::seeded(DEFAULT_SEED);
    match count_at(system, (0..system.inputs).map(|_| Fp::random(rng)).collect()) {
        Some(Some(count)) if count == root_count => Data::Any,
        Some(Some(0)) | None if system.is_overdetermined() => Data::Consistent,
        _ => Data::Special,
    }
}

impl Structure {
    pub fn new(system: &System, off_axes: bool, seed: u64, effort: f64) -> Result<Self> {
        let system = system.clone().reduced(off_axes);
        let rng = &mut random::seeded(seed);
        let ideal = generic_ideal(&system, rng, effort)?;
        let root_count = match ideal.root_count() {
            Some(count @ 1..=MAX_ROOTS) => count,
            Some(0) => {
                let error =
                    Error::undetermined("the system has no roots for general values of its parameters");
                return Err(error
                    .with_help("if the parameters are not free, add a `scene` that draws consistent ones"));
            }
            Some(count) => {
                return Err(Error::limit(format!(
                    "the system has {count} roots; a solver may have {MAX_ROOTS}"
                )));
            }
            None => {
                let error =
                    Error::undetermined(format!("the roots form a set of dimension {}", ideal.dimension()));
                return Err(error.with_help("add an equation, or exclude the unwanted roots with `nonzero`"));
            }
        };
        let budget = &mut Budget::new((effort.max(1.0) * COUNTING_WORK) as u64);
        let census = ideal.quotient(budget)?.root_counts(rng, budget)?;
        let never_zero = census.zeros[..system.unknowns().len()].iter().map(|&zeros| zeros == 0).collect();
        Ok(Self {
            group: Group::of(&system),
            system,
            root_count,
            distinct: census.distinct,
            never_zero,
            off_axes,
        })
    }

    /// The coefficients of a random instance over the prime field, and its true root if it has one.
    pub fn draw(system: &System, rng: &mut Rng) -> Result<(Coefficients, Option<Vec<Fp>>)> {
        let instance = system.modular(rng)?;
        let coefficients =
            system.coefficients(&instance.params).ok_or_else(|| Error::input("a denominator is zero"))?;
        Ok((coefficients, instance.root))
    }

    /// The plan that runs `scheme` on `extended`, which is the system with any auxiliary equations after its own.
    pub fn plan(&self, extended: &System, group: &Group, scheme: Scheme) -> Option<Plan> {
        let (own, auxiliary) = extended.equations.split_at(self.system.equations.len());
        let lists = [own, &self.system.nonzero, auxiliary];
        let outputs: Vec<Value> =
            lists.iter().copied().flatten().flat_map(|p| &p.terms).map(|(_, c)| c.re).collect();
        let (program, registers) = Program::compile(&extended.graph, extended.inputs, &outputs);
        let (mut registers, width) = (registers.into_iter(), extended.unknowns().len());
        let widen =
            |m: &Monomial| Monomial(m.0.iter().copied().chain(std::iter::repeat(0)).take(width).collect());
        let [equations, nonzero, auxiliary] = lists.map(|list| {
            list.iter().map(|p| p.monomials().map(widen).zip(&mut registers).collect::<Terms>()).collect()
        });
        let n = self.system.unknowns().len();
        Plan::new(Contents {
            source: self.system.source().to_owned(),
            unknowns: self.system.unknowns().to_vec(),
            parameters: self.system.parameters().to_vec(),
            root_count: self.root_count,
            distinct_roots: self.distinct,
            off_axes: self.off_axes,
            program,
            equations,
            nonzero,
            auxiliary,
            turns: group.turns.iter().map(|turns| turns[..n].to_vec()).collect(),
            period: group.period,
            scheme,
            fast: false,
        })
    }
}
