//! From elimination templates to schemes.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use rand::RngExt;

use super::recovery::Reader;
use super::structure::Structure;
use super::symmetry::Group;
use super::{Basis, Options, Reading, constants};
use crate::algebra::echelon::Echelon;
use crate::algebra::{Fp, Monomial, Polynomial};
use crate::kernel::layout::Choice;
use crate::plan::{Chain, Combination, MAX_ENTRIES, MAX_ROOTS, MAX_ROWS, Plan, Recovery, Redundant, Scheme};
use crate::problem::System;
use crate::random::Rng;
use crate::sort::{Sort, Sorted};
use crate::template::{self, Outcome, Reduction, Template};
use crate::{Error, Result};

/// Redundant templates are costly to make and to try, so there are fewer of them.
const REDUNDANT_TEMPLATES: usize = 4;
/// Past this many rows, only the first way to combine the equations is tried.
const MANY_ROWS: usize = 200;

/// The plans of the templates that the search finds, the smallest first. Where it asks for one, an auxiliary
/// unknown is added.
pub(super) fn plans(
    structure: &Structure,
    group: &Group,
    options: &Options,
    search: &template::Options,
    rng: &mut Rng,
    progress: &mut dyn FnMut(template::Progress),
) -> Result<Vec<Plan>> {
    let as_many_again = structure.root_count.div_ceil(group.turns.len());
    let search = &template::Options {
        redundant: if options.is_redundant() {
            options.redundant.unwrap_or(as_many_again).min(MAX_ROOTS)
        } else {
            0
        },
        every_unknown: options.reading != Reading::Eigenvectors,
        count: if options.is_dense() { REDUNDANT_TEMPLATES } else { search.count },
        ..*search
    };
    let (mut system, mut has_linear_form) = (structure.system.clone(), false);
    loop {
        let (instance, symmetries) = (system.modular(rng)?, group.generators());
        let (unknowns, equations) = (system.unknowns().len(), &instance.equations);
        let problem =
            template::Problem { unknowns, equations, nonzero: &instance.nonzero, symmetries: &symmetries };
        system = match template::search(&problem, search, progress)? {
            Outcome::Templates(templates) => {
                let builder = PlanBuilder { structure, group, options, system: &system };
                let mut plans = builder.plans(&templates, equations, None);
                // Combining the equations is an elimination without a choice of columns, which would spoil one with it.
                if !options.is_dense()
                    && let Some((reduction, templates)) =
                        combined(&problem, search, templates[0].rows.len(), progress)
                {
                    plans.extend(builder.plans(&templates, &reduction.equations, Some(&reduction)));
                }
                plans.order_by_key(|plan| plan.matrix());
                return Ok(plans);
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

/// The templates of the best combination of the equations, if they have fewer than `rows` rows.
fn combined(
    problem: &template::Problem,
    search: &template::Options,
    rows: usize,
    progress: &mut dyn FnMut(template::Progress),
) -> Option<(Reduction, Vec<Template>)> {
    let mut reductions = Reduction::all(problem.unknowns, problem.equations);
    // Where each equation is used once, the template is that same elimination.
    reductions.retain(|reduction| rows > reduction.sources.len() + 1);
    reductions.truncate(if rows > MANY_ROWS { 1 } else { usize::MAX });
    let mut run = |reduction: &Reduction, work: u64| {
        let problem = template::Problem { equations: &reduction.equations, ..*problem };
        match template::search(
            &problem,
            &template::Options { work, limit: search.limit / 4, ..*search },
            progress,
        ) {
            Ok(Outcome::Templates(templates)) => Some(templates),
            _ => None,
        }
    };
    let share = search.work / reductions.len().max(1) as u64;
    let best = match reductions.len() {
        1 => reductions.pop()?,
        _ => reductions
            .into_iter()
            .min_by_key(|r| run(r, share).map_or(usize::MAX, |found| found[0].rows.len()))?,
    };
    let mut templates = run(&best, search.work)?;
    templates.retain(|template| template.rows.len() < rows);
    Some((best, templates))
}

/// The runs of the basis under the action, the longest and then the lowest first.
fn chains(basis: &BTreeSet<&Monomial>, action: &Monomial) -> Vec<Chain> {
    let heads = basis.iter().filter(|&&monomial| !basis.contains(&(monomial / action)));
    let length = |head: &Monomial| (0..).take_while(|&k| basis.contains(&(head * &action.pow(k)))).count();
    heads
        .map(|&head| Chain { head: head.clone(), length: length(head) })
        .ordered_by_key(|c| Reverse(c.length))
        .collect()
}

/// Of the monomials of `rows` that are not `kept`, those that need a column. The others depend on earlier ones,
/// and vanish with them in the elimination.
fn eliminated(rows: &[Polynomial<Fp>], kept: &BTreeSet<Monomial>) -> Vec<Monomial> {
    let used: BTreeSet<&Monomial> = rows.iter().flat_map(Polynomial::monomials).collect();
    let excess = used.into_iter().rev().filter(|m| !kept.contains(m)).collect_vec();
    let column: HashMap<&Monomial, usize> = excess.iter().copied().zip(0..).collect();
    let dense = |row: &Polynomial<Fp>| {
        let mut entries = vec![Fp::ZERO; excess.len()];
        row.terms.iter().filter_map(|(m, c)| Some((column.get(m)?, c))).for_each(|(&at, &c)| entries[at] = c);
        entries
    };
    let echelon = Echelon::of(excess.len(), rows.iter().map(dense));
    (0..excess.len()).filter(|&at| echelon.is_pivot(at)).map(|at| excess[at].clone()).collect()
}

struct PlanBuilder<'a> {
    structure: &'a Structure,
    group: &'a Group,
    options: &'a Options,
    /// With any auxiliary unknowns.
    system: &'a System,
}

impl PlanBuilder<'_> {
    fn plans(
        &self,
        templates: &[Template],
        equations: &[Polynomial<Fp>],
        reduction: Option<&Reduction>,
    ) -> Vec<Plan> {
        let fits = |t: &&Template| t.size()[0] <= MAX_ROWS && t.size()[0] * t.size()[1] <= MAX_ENTRIES;
        let finish = |scheme: Scheme| match reduction {
            None => constants::eliminate(scheme, self.system),
            Some(Reduction { sources, pivots, equations }) => {
                let supports = equations.iter().map(|f| f.monomials().cloned().collect()).collect();
                let combination = Combination { sources: sources.clone(), pivots: pivots.clone(), supports };
                Scheme { combination: Some(combination), ..scheme }
            }
        };
        let schemes = templates.iter().filter(fits).filter_map(|template| self.scheme(template, equations));
        schemes.filter_map(|scheme| self.structure.plan(self.system, self.group, finish(scheme))).collect()
    }

    fn redundant(&self, template: &Template) -> Redundant {
        let (basis, reading) = (self.options.basis, self.options.reading);
        let own = template.ratios.iter().filter(|ratio| ratio.unknown < self.structure.never_zero.len());
        let quotients = own.map(|ratio| &ratio.numerator / &ratio.denominator);
        Redundant {
            monomials: template.basis.clone(),
            relations: template.basis.len() - template.rank,
            choice: match basis {
                Basis::Qr | Basis::Adaptive => Choice::Qr,
                Basis::Svd | Basis::AdaptiveSvd => Choice::Svd,
                Basis::Auto | Basis::Standard | Basis::Truncated => Choice::Whole,
            },
            adaptive: matches!(basis, Basis::Adaptive | Basis::AdaptiveSvd),
            actions: quotients.filter(|_| reading != Reading::Eigenvectors).collect(),
            matched: reading == Reading::Eigenvalues,
        }
    }

    fn scheme(&self, template: &Template, equations: &[Polynomial<Fp>]) -> Option<Scheme> {
        let mut scheme = Scheme::new(template.rows.clone(), template.action.clone());
        let mut wanted = template.readouts.clone();
        if self.options.is_dense() {
            let redundant = self.redundant(template);
            let actions = [&template.action].into_iter().chain(&redundant.actions);
            wanted.extend(
                actions.cartesian_product(&template.basis).map(|(action, monomial)| action * monomial),
            );
            scheme.redundant = Some(redundant);
        } else {
            scheme.chains = chains(&template.basis.iter().collect(), &template.action);
        }
        let mut kept: BTreeSet<Monomial> = template.basis.iter().cloned().collect();
        kept.extend(
            scheme.chains.iter().map(|chain| &chain.head * &template.action.pow(chain.length as i32)),
        );
        scheme.readouts = wanted.into_iter().filter(|monomial| kept.insert(monomial.clone())).collect();
        let rows =
            template.rows.iter().map(|(equation, multiplier)| equations[*equation].shifted(multiplier));
        scheme.eliminated = eliminated(&rows.collect_vec(), &kept);
        (scheme.eliminated.len() + kept.len() == scheme.rows.len() + template.rank).then_some(())?;
        scheme.recovery = recovery(template, &scheme, self.structure, self.group)?;
        Some(scheme)
    }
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
        // The actions of a reading from eigenvalues belong to the template's own ratios.
        scheme.redundant.as_ref().is_none_or(|redundant| redundant.actions.is_empty()).then_some(())?;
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
