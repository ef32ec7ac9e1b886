//! The smallest construction of each method that exact arithmetic finds valid.

use itertools::Itertools;

use super::diagnosis::{Flaw, no_basis};
use super::eigenproblem::{Builder, Linearisation};
use super::ranking::{samples, selections};
use super::structure::Structure;
use super::symmetry::Group;
use super::{Method, Options, elimination};
use crate::algebra::{Budget, Fp};
use crate::basis::{self, Deflation, MAX_MONOMIALS, MatrixPolynomial, Selection};
use crate::plan::Plan;
use crate::problem::System;
use crate::{Error, Result, random, template};

/// The work on each method, at an effort of 1. An analysis is for looking, so it is kept short.
const TEMPLATE_WORK: f64 = 0.3e9;
const TEMPLATE_LIMIT: f64 = 2e9;
const BASIS_WORK: f64 = 2e8;
/// The methods are compared up to this many roots, at an effort of 1.
const COMPARED_ROOTS: f64 = 150.0;
/// An analysis reruns the published reduction on pencils up to this size.
const PUBLISHED_SIZE: usize = 400;

/// The smallest valid construction of one method.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The method.
    pub method: Method,
    /// Its monomial basis, unless it is a template.
    pub selection: Option<Selection>,
    /// The rank of the basis's matrix polynomial at all but finitely many values of the hidden unknown.
    pub normal_rank: Option<usize>,
    /// The order of the basis's companion pencil after the published removal of zero columns.
    pub pencil: Option<usize>,
    /// The rows and columns that its plan eliminates, and the order of that plan's eigenproblem. `None` if no
    /// basis of the method gives the roots; `selection` is then the smallest that it offers.
    pub sizes: Option<([usize; 2], usize)>,
    /// That plan, which has had no trials. Its `Display` form shows a template.
    pub plan: Option<Plan>,
}

/// A basis's matrix polynomial without any symmetry, and the published way from it to a pencil.
#[derive(Clone, Debug)]
pub(super) struct Published {
    pub whole: MatrixPolynomial,
    pub square: MatrixPolynomial,
    pub normal_rank: usize,
    pub deflation: Option<Deflation>,
}

impl Published {
    /// Unless it is to be `deflated`, only the rank is found.
    pub fn new(system: &System, selection: &Selection, seed: u64, deflated: bool) -> Result<Self> {
        let (rng, samples) = (&mut random::seeded(seed), samples(system, seed)?);
        let ((exact, _), value) = (Structure::draw(system, rng)?, Fp::random(rng));
        let whole = MatrixPolynomial::blocks(system, selection, &[]).pop().expect("a selection has rows");
        let (mut square, normal_rank) = (whole.clone(), whole.span(&exact, value).rank());
        let deflation = samples.first().filter(|_| deflated).and_then(|sample| {
            square.choose_rows(square.columns.len(), &exact, value, &samples);
            Deflation::of(&square, sample)
        });
        Ok(Self { whole, square, normal_rank, deflation })
    }
}

pub(super) struct Comparer<'a> {
    options: &'a Options,
    /// Without the monomial factors that `nonzero` excludes.
    pub system: System,
    /// `None` if the roots are too many, or not finitely many. Nothing is then checked.
    pub structure: Option<Structure>,
    /// A basis needs this many eigenvalues.
    roots: usize,
    pub bases_tried: usize,
    /// Why the first method whose bases were refused, or that had none, has no plan.
    pub no_basis: Option<Error>,
}

impl<'a> Comparer<'a> {
    /// For a system with `root_count` roots or, if those are not compared, at most `bound`.
    pub fn new(
        system: &System,
        options: &'a Options,
        root_count: Option<usize>,
        bound: impl FnOnce() -> Option<u128>,
    ) -> Self {
        let compared = |&count: &usize| {
            count > 0 && count as f64 <= COMPARED_ROOTS * options.effort && system.has_real_coefficients()
        };
        let structure = root_count
            .filter(compared)
            .and_then(|_| Structure::new(system, false, options.seed, options.effort).ok());
        let bound = || bound().map_or(0, |bound| usize::try_from(bound).unwrap_or(usize::MAX));
        let roots = structure.as_ref().map_or_else(bound, |structure| structure.distinct);
        Self {
            options,
            system: system.clone().without_factors(),
            structure,
            roots,
            bases_tried: 0,
            no_basis: None,
        }
    }

    /// The first valid plan of a method, and its basis. Without such a plan, the smallest basis that it offers.
    pub fn construct(&mut self, method: Method) -> Result<(Option<Plan>, Option<Selection>)> {
        let offered = match method {
            Method::Template => return Ok((self.template(), None)),
            Method::Sparse => {
                let search = basis::search(&self.system, self.roots, MAX_MONOMIALS);
                self.bases_tried = search.tried;
                search.selections
            }
            _ => selections(&self.system, 0, method, MAX_MONOMIALS),
        };
        let mut flaw = None;
        if let Some((plan, selection)) = self.first_valid(&offered, &mut flaw)? {
            return Ok((Some(plan), Some(selection.clone())));
        }
        if offered.is_empty() || flaw.is_some() {
            self.no_basis.get_or_insert_with(|| no_basis(&self.system, method, offered.first().zip(flaw)));
        }
        Ok((None, offered.into_iter().next()))
    }

    /// `None` if the method offers nothing.
    pub fn compare(&mut self, method: Method) -> Result<Option<Comparison>> {
        let (plan, selection) = self.construct(method)?;
        let publish = |selection: &Selection| {
            let small = selection.rank().0 <= PUBLISHED_SIZE && self.structure.is_some();
            Published::new(&self.system, selection, self.options.seed, small)
        };
        let published =
            selection.as_ref().filter(|_| self.system.has_real_coefficients()).map(publish).transpose()?;
        Ok((plan.is_some() || selection.is_some()).then(|| Comparison {
            method,
            selection,
            normal_rank: published.as_ref().map(|published| published.normal_rank),
            pencil: published.and_then(|published| Some(published.deflation?.kept().len())),
            sizes: plan.as_ref().map(|plan| (plan.matrix(), plan.eigen_size())),
            plan,
        }))
    }

    /// The symmetries, and then none.
    fn groups(structure: &Structure) -> Vec<Group> {
        let groups = [structure.group.clone(), Group::trivial(structure.never_zero.len())];
        groups.into_iter().dedup_by(|a, b| a.period == b.period).collect()
    }

    fn template(&self) -> Option<Plan> {
        let (structure, options) = (self.structure.as_ref()?, self.options);
        let [work, limit] = [TEMPLATE_WORK, TEMPLATE_LIMIT].map(|work| (work * options.effort) as u64);
        let search = template::Options { seed: options.seed, work, limit, ..template::Options::default() };
        let rng = &mut random::seeded(options.seed);
        Self::groups(structure).iter().find_map(|group| {
            elimination::plans(structure, group, options, &search, rng, &mut |_| {}).ok()?.into_iter().next()
        })
    }

    /// The first of `offered` that has a plan. `flaw` gets that of the first that has none.
    fn first_valid<'s>(
        &self,
        offered: &'s [Selection],
        flaw: &mut Option<Flaw>,
    ) -> Result<Option<(Plan, &'s Selection)>> {
        let Some(structure) = &self.structure else { return Ok(None) };
        let (rng, samples) =
            (&mut random::seeded(self.options.seed), &samples(&self.system, self.options.seed)?);
        let (groups, mut budget) =
            (Self::groups(structure), Budget::new((BASIS_WORK * self.options.effort) as u64));
        for (selection, group) in offered.iter().cartesian_product(&groups) {
            let mut builder =
                Builder { linearisation: Linearisation::Inverted, structure, group, samples, rng };
            let schemes =
                builder.schemes(selection)?.map_err(|found| flaw.get_or_insert(found)).unwrap_or_default();
            let smallest = schemes.into_iter().min_by_key(|scheme| scheme.size());
            if let Some(plan) = smallest.and_then(|scheme| structure.plan(&self.system, group, scheme)) {
                return Ok(Some((plan, selection)));
            }
            if budget.spend(selection.rows().pow(3)).is_err() {
                break;
            }
        }
        Ok(None)
    }
}
