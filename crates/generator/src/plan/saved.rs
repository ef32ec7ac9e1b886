//! Plans as JSON. A loaded plan is checked whole, so that no edit to the file can make the kernels panic.

use std::collections::HashSet;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::convert::Saved;
use super::{Combination, Contents, MAX_ENTRIES, MAX_ROOTS, MAX_ROWS, Plan, format1, format2};
use crate::kernel::layout::Choice;
use crate::sort::Sorted;
use crate::{Error, Result};

/// The latest version. Every earlier one is still read, and a plan is written in the earliest that holds it.
const FORMAT: u64 = 2;
/// Far above any exponent that the generator writes, and low enough that no product of two overflows.
const MAX_EXPONENT: u32 = 10_000;
/// Bounds the work of building the table of monomials.
const MAX_FACTORS: usize = 1 << 24;

#[derive(Deserialize)]
struct Version {
    format: u64,
}

#[derive(Serialize)]
struct Written {
    #[serde(flatten)]
    first: format1::Plan,
    #[serde(flatten)]
    second: Option<format2::Additions>,
}

fn malformed(cause: serde_json::Error) -> Error {
    Error::input(format!("this is not a saved plan: {cause}")).at_line(cause.line().max(1))
}

impl Plan {
    /// The plan as JSON, with a `format` version. Every later release reads it.
    pub fn to_json(&self) -> String {
        let scheme = &self.contents.scheme;
        let second = scheme.qz.then_some(format2::Additions { qz: format2::Qz { nullity: scheme.nullity } });
        let first = format1::Plan { format: if second.is_some() { 2 } else { 1 }, ..self.contents.save() };
        serde_json::to_string(&Written { first, second }).expect("a plan has only string keys") + "\n"
    }

    /// Reads what [`Plan::to_json`] wrote. A plan whose equations or counts are not those of its problem is refused.
    pub fn from_json(text: &str) -> Result<Self> {
        let Version { format } = serde_json::from_str(text).map_err(malformed)?;
        if !(1..=FORMAT).contains(&format) {
            let error = Error::input(format!(
                "the plan has format {format}, and this release reads formats 1 to {FORMAT}"
            ));
            return Err(error.with_help("upgrade Eliminant, or generate the plan again"));
        }
        let mut contents = Contents::load(serde_json::from_str(text).map_err(malformed)?);
        if format == 2 {
            let format2::Additions { qz } = serde_json::from_str(text).map_err(malformed)?;
            (contents.scheme.qz, contents.scheme.nullity) = (true, qz.nullity);
        }
        let damaged =
            |part| Error::input(format!("the plan is damaged in its {part}")).with_help("generate it again");
        contents.check().map_err(damaged)?;
        let plan = Self::new(contents).ok_or_else(|| damaged("recovery"))?;
        plan.audit().map_err(damaged)?;
        Ok(plan)
    }
}

impl Contents {
    /// Names the first part that is inconsistent.
    fn check(&self) -> std::result::Result<(), &'static str> {
        let require = |holds: bool, part| if holds { Ok(()) } else { Err(part) };
        let (n, scheme) = (self.unknowns.len(), &self.scheme);
        let small = |shape: &[usize]| {
            shape.len() <= 2 && shape.iter().all(|side| (1..=MAX_EXPONENT as usize).contains(side))
        };
        require(self.parameters.iter().all(|parameter| small(&parameter.shape)), "parameters")?;
        require(self.inputs() <= MAX_EXPONENT as usize, "parameters")?;
        let names = self.parameters.iter().map(|parameter| &parameter.name);
        require(
            names.clone().all_unique() && names.clone().all(|name| crate::problem::is_name(name)),
            "parameters",
        )?;
        let plain = |name: &String| name.chars().all(|c| c.is_alphanumeric() || "_[,]".contains(c));
        require((1..=64).contains(&n) && self.unknowns.iter().all(plain), "unknowns")?;

        let leaves = self.inputs() + self.program.constants.len();
        let mut operations = self.program.operations.iter().enumerate();
        require(
            operations.all(|(at, operation)| operation.operands().all(|r| (r as usize) < leaves + at)),
            "program",
        )?;

        let terms = || self.equations.iter().chain(&self.nonzero).chain(&self.auxiliary).flatten();
        let forms = || scheme.recovery.iter().flat_map(|step| step.numerator.iter().chain(&step.denominator));
        let mut monomials = (terms().map(|term| &term.0))
            .chain(scheme.rows.iter().map(|row| &row.1))
            .chain(scheme.eliminated.iter().chain(scheme.slots()).chain([&scheme.action]))
            .chain(
                scheme
                    .substitutions
                    .iter()
                    .flat_map(|(own, equal)| equal.iter().map(|term| &term.1).chain([own])),
            )
            .chain(scheme.combination.iter().flat_map(|c| c.supports.iter().flatten().chain(&c.pivots)))
            .chain(scheme.redundant.iter().flat_map(|redundant| &redundant.actions))
            .chain(forms().map(|term| &term.1).chain(scheme.recovery.iter().map(|step| &step.earlier)));
        let width = scheme.action.0.len().max(n);
        require(
            monomials.all(|m| m.0.len() == width && m.0.iter().all(|a| a.unsigned_abs() <= MAX_EXPONENT)),
            "monomials",
        )?;
        let registers = leaves + self.program.operations.len();
        require(terms().all(|(m, r)| (*r as usize) < registers && m.0.iter().all(|&a| a >= 0)), "equations")?;
        require(terms().map(|(m, _)| m.degree() as usize).sum::<usize>() <= MAX_FACTORS, "equations")?;
        require((1..=MAX_ROWS).contains(&self.equations.len()), "equations")?;

        let mut equations = self.equations.len() + self.auxiliary.len();
        if let Some(Combination { sources, pivots, supports }) = &scheme.combination {
            let square = sources.len() == pivots.len() && supports.len() == pivots.len();
            require(
                square && pivots.iter().all_unique() && sources.iter().all(|&s| s < equations),
                "combination",
            )?;
            require(pivots.len() * supports.iter().flatten().count() <= MAX_ENTRIES, "combination")?;
            equations = sources.len();
        }
        // Each substitution may use columns only, so that none can multiply the size of another.
        let replaced: HashSet<_> = scheme.substitutions.iter().map(|(monomial, _)| monomial).collect();
        let mut used = scheme.substitutions.iter().flat_map(|(_, equal)| equal);
        require(used.all(|term| !replaced.contains(&term.1)), "substitutions")?;
        let kept = match &scheme.redundant {
            None => scheme.chains.len(),
            Some(redundant) => {
                let alone = scheme.chains.is_empty() && scheme.shift.is_none() && scheme.parasitic == 0;
                require(alone && redundant.choice != Choice::Chains, "redundant basis")?;
                require(redundant.relations < redundant.monomials.len(), "redundant basis")?;
                require([0, n].contains(&redundant.actions.len()), "redundant basis")?;
                redundant.relations
            }
        };
        require(scheme.rows.len() <= MAX_ROWS && scheme.rows.iter().all(|row| row.0 < equations), "rows")?;
        require(scheme.rows.len() == scheme.eliminated.len() + scheme.readouts.len() + kept, "columns")?;
        require(scheme.chains.iter().all(|chain| (1..=MAX_ROOTS).contains(&chain.length)), "chains")?;
        require(
            scheme.parasitic < scheme.size() && scheme.size() <= 2 * MAX_ROOTS && !scheme.action.is_one(),
            "chains",
        )?;
        let plain_pencil = scheme.combination.is_none()
            && scheme.substitutions.is_empty()
            && scheme.shift.is_none()
            && scheme.parasitic == 0;
        require(!scheme.qz || plain_pencil && scheme.nullity < scheme.chains.len(), "pencil")?;
        require(scheme.rows.len() * scheme.columns() <= MAX_ENTRIES, "size")?;

        require(
            (1..=MAX_ROOTS as u32).contains(&self.period) && (1..=MAX_ROOTS).contains(&self.turns.len()),
            "symmetries",
        )?;
        require(
            self.turns.iter().all(|turns| turns.len() == n && turns.iter().all(|&t| t < self.period)),
            "symmetries",
        )?;
        require(scheme.recovery.iter().map(|step| step.unknown).ordered().eq(0..n), "recovery")?;
        let sound = |step: &super::Recovery| {
            (1..=self.period).contains(&step.order)
                && step.power.unsigned_abs() <= MAX_EXPONENT
                && step.numerator.is_empty() == step.denominator.is_empty()
        };
        require(scheme.recovery.iter().all(sound), "recovery")?;
        require((1..=self.root_count.min(MAX_ROOTS)).contains(&self.distinct_roots), "root count")
    }
}
