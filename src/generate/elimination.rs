//! From elimination templates to schemes.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use rand::RngExt;

use super::recovery::Reader;
use super::structure::Structure;
use super::symmetry::Group;
use crate::algebra::echelon::Echelon;
use crate::algebra::{Fp, Monomial, Polynomial};
use crate::plan::{Chain, MAX_ENTRIES, MAX_ROWS, Plan, Recovery, Scheme};
use crate::random::Rng;
use crate::template::{self, Outcome, Template};
use crate::{Error, Result};

/// The plans of the templates that the search finds. Where it asks for one, an auxiliary unknown is added.
pub(super) fn plans(
    structure: &Structure,
    group: &Group,
    options: &template::Options,
    rng: &mut Rng,
    progress: &mut dyn FnMut(template::Progress),
) -> Result<Vec<Plan>> {
    let (mut system, mut has_linear_form) = (structure.system.clone(), false);
    loop {
        let (instance, symmetries) = (system.modular(rng)?, group.generators());
        let (unknowns, equations) = (system.unknowns().len(), &instance.equations);
        let problem =
            template::Problem { unknowns, equations, nonzero: &instance.nonzero, symmetries: &symmetries };
        system = match template::search(&problem, options, progress)? {
            Outcome::Templates(templates) => {
                let fits =
                    |t: &&Template| t.size()[0] <= MAX_ROWS && t.size()[0] * t.size()[1] <= MAX_ENTRIES;
                let schemes =
                    templates.iter().filter(fits).filter_map(|t| scheme(t, equations, structure, group));
                return Ok(schemes.filter_map(|scheme| structure.plan(&system, group, scheme)).collect());
            }
            // An auxiliary unknown need not share the symmetries, so the search goes on without them.
            _ if !symmetries.is_empty() => return Ok(Vec::new()),
            Outcome::NeedsUnknownFor(nonzero) => system.with_unknown_for(nonzero),
            Outcome::NeedsLinearForm if has_linear_form => {
                return Err(Error::undetermined(
                    "no eigenvalue tells the roots apart, as they are not simple",
                ));
            }
            Outcome::NeedsLinearForm => {
                has_linear_form = true;
                let weights = structure.never_zero.iter().map(|_| rng.random_range(300..1024)).collect_vec();
                system.with_linear_form(&weights)
            }
        };
    }
}

/// The runs of the basis under the action, the longest and then the lowest first.
fn chains(basis: &BTreeSet<&Monomial>, action: &Monomial) -> Vec<Chain> {
    let heads = basis.iter().filter(|&&monomial| !basis.contains(&(monomial / action)));
    let length = |head: &Monomial| (0..).take_while(|&k| basis.contains(&(head * &action.pow(k)))).count();
    heads
        .map(|&head| Chain { head: head.clone(), length: length(head) })
        .sorted_by_key(|c| Reverse(c.length))
        .collect()
}

fn scheme(
    template: &Template,
    equations: &[Polynomial<Fp>],
    structure: &Structure,
    group: &Group,
) -> Option<Scheme> {
    let (action, basis) = (&template.action, template.basis.iter().collect::<BTreeSet<_>>());
    let chains = chains(&basis, action);
    let ends = chains.iter().map(|chain| &chain.head * &action.pow(chain.length as i32)).collect_vec();
    let is_chained = |monomial: &Monomial| basis.contains(monomial) || ends.contains(monomial);
    let readouts = template.readouts.iter().filter(|m| !is_chained(m)).unique().cloned().collect_vec();

    // Columns that depend on earlier ones vanish with them in the elimination, and can be left out.
    let rows = template
        .rows
        .iter()
        .map(|(equation, multiplier)| equations[*equation].shifted(multiplier))
        .collect_vec();
    let used: BTreeSet<&Monomial> = rows.iter().flat_map(Polynomial::monomials).collect();
    let excess = used.into_iter().rev().filter(|m| !is_chained(m) && !readouts.contains(m)).collect_vec();
    let column: HashMap<&Monomial, usize> = excess.iter().copied().zip(0..).collect();
    let dense = |row: &Polynomial<Fp>| {
        let mut entries = vec![Fp::ZERO; excess.len()];
        row.terms.iter().filter_map(|(m, c)| Some((column.get(m)?, c))).for_each(|(&at, &c)| entries[at] = c);
        entries
    };
    let echelon = Echelon::of(excess.len(), rows.iter().map(dense));
    let eliminated =
        (0..excess.len()).filter(|&at| echelon.is_pivot(at)).map(|at| excess[at].clone()).collect_vec();
    (eliminated.len() + readouts.len() + chains.len() == rows.len()).then_some(())?;

    let mut scheme = Scheme {
        rows: template.rows.clone(),
        action: action.clone(),
        shift: None,
        eliminated,
        readouts,
        chains,
        parasitic: 0,
        recovery: Vec::new(),
    };
    scheme.recovery = recovery(template, &scheme, structure, group)?;
    Some(scheme)
}

/// The template's own ratios, with an unknown that the eigenvalue gives read from it directly.
fn recovery(
    template: &Template,
    scheme: &Scheme,
    structure: &Structure,
    group: &Group,
) -> Option<Vec<Recovery>> {
    let (n, width) = (structure.never_zero.len(), scheme.action.0.len());
    let step = |ratio: &template::Ratio| {
        let quotient = &ratio.numerator / &ratio.denominator;
        let order = quotient.0[ratio.unknown];
        let earlier = &Monomial::variable(width, ratio.unknown).pow(order) / &quotient;
        let power = crate::plan::power_between(&Monomial::one(width), &quotient, &scheme.action);
        let form =
            |monomial: &Monomial| if power.is_some() { Vec::new() } else { vec![(1.0, monomial.clone())] };
        let (numerator, denominator) = (form(&ratio.numerator), form(&ratio.denominator));
        let is_own = earlier.0[n..].iter().all(|&a| a == 0);
        is_own.then(|| Recovery {
            unknown: ratio.unknown,
            order: order as u32,
            power: power.unwrap_or(0),
            numerator,
            denominator,
            earlier,
        })
    };
    template.ratios.iter().filter(|ratio| ratio.unknown < n).map(step).collect::<Option<_>>().or_else(|| {
        let slots = scheme.slots().cloned().collect_vec();
        Reader {
            slots: &slots,
            action: &scheme.action,
            group,
            never_zero: &structure.never_zero,
            persistent: None,
        }
        .steps()
    })
}
