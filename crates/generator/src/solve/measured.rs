//! Values that are measured or rounded: the roots that they stand for, and warnings about those that they only seem to have.

use eliminant_core::words::counted;
use eliminant_roots::{NearRoot, Sensitivity, near_roots, sort_roots};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::snap::snap;
use super::{Solution, SolveOptions, exactly};
use crate::algebra::{ComplexRational, Exact};
use crate::problem::System;
use crate::{ErrorKind, Result};

/// The relative error of a double that a few steps of arithmetic have produced.
pub(crate) const ROUNDING: f64 = 1e-14;
/// A scene says what consistent data are like, and solvers that are made from it take data that miss by this much.
pub(crate) const SCENE_TOLERANCE: f64 = 1e-8;
/// Values that miss by less than this, as those of three or four digits do, are worth a warning.
const NEARLY: f64 = 1e-3;
/// The share of the limits of work that a search gets when no tolerance asks for it.
const UNASKED_EFFORT: f64 = 0.25;

/// Whether this is a decimal with the digits of a double: more than anyone types, and no more than a program prints.
fn looks_rounded(value: &BigRational) -> bool {
    let (whole, rest) =
        num_integer::Integer::div_rem(&(value.numer() * BigInt::from(10).pow(350)), value.denom());
    rest.is_zero() && (13..=20).contains(&whole.magnitude().to_string().trim_end_matches('0').len())
}

/// The relative error that `values` are taken to have when no tolerance is given.
fn implied_error(values: &[ComplexRational]) -> f64 {
    if values.iter().any(|value| looks_rounded(&value.re) || looks_rounded(&value.im)) {
        ROUNDING
    } else {
        0.0
    }
}

/// Gives each root its condition, and marks or merges those that an error in the values decides.
/// Returns whether there were any such.
pub(crate) fn assess(
    system: &System,
    values: &[ComplexRational],
    exact: Option<&Exact>,
    solution: &mut Solution,
    tolerance: f64,
) -> bool {
    if solution.roots.is_empty() {
        return false;
    }
    let (error, before) =
        (if tolerance > 0.0 { tolerance } else { implied_error(values) }, solution.roots.len());
    let split =
        Sensitivity::new(&system.instance(values), exact).assess(&mut solution.roots, error, tolerance > 0.0);
    solution.distinct_count = solution.distinct_count.map(|count| count + solution.roots.len() - before);
    let marked = solution.roots.iter().filter(|root| root.from_rounding).count();
    if marked > 0 {
        solution.warnings.push(format!(
            "{} only through rounding: an error of {error:.0e} in the values can remove {}",
            counted(marked, "root(s)") + if marked == 1 { " exists" } else { " exist" },
            if marked == 1 { "it" } else { "them" },
        ));
    }
    if split > 0 && tolerance == 0.0 {
        solution.warnings.push(format!(
            "{split} roots may be multiple ones that rounding has split; a tolerance of {error:.0e} merges them"
        ));
    }
    marked + split > 0
}

/// The roots for values near the given ones.
struct Fitted {
    values: Vec<ComplexRational>,
    exact: Exact,
    solution: Solution,
    /// The relative change of the values that each root needs; for a curve, one number.
    misfits: Vec<f64>,
}

impl Fitted {
    /// Snaps the values to within `tolerance`. If they have no roots then, takes the points that miss by at most `worst`.
    fn new(
        system: &System,
        given: &[ComplexRational],
        tolerance: f64,
        worst: f64,
        options: &SolveOptions,
    ) -> Result<Self> {
        let snapped = snap(system.parameters(), given, tolerance);
        let (values, moved) = (snapped.values, snapped.moved.min(tolerance));
        let exact = system.exact_at(&values)?;
        let mut solution = exactly(system, &exact, options)?;
        let mut misfits = vec![moved; solution.roots.len().max(usize::from(solution.dimension >= 0))];
        if solution.dimension < 0 && system.is_overdetermined() {
            let (near, complete) =
                near_roots(&system.instance(&values), &exact, worst, options.seed, options.limits())?;
            (solution.roots, misfits) =
                near.into_iter().map(|NearRoot { root, misfit }| (root, misfit.max(moved))).unzip();
            solution.complete = complete;
        }
        Ok(Self { values, exact, solution, misfits })
    }

    fn least_misfit(&self) -> f64 {
        self.misfits.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// The roots whose misfit is at most `accepted`.
    fn within(self, accepted: f64, system: &System, tolerance: f64) -> Solution {
        let Self { values, exact, mut solution, misfits } = self;
        let is_exact = solution.dimension >= 0;
        if !is_exact {
            let mut misfits = misfits.into_iter();
            solution.roots.retain(|_| misfits.next().is_some_and(|misfit| misfit <= accepted));
            sort_roots(&mut solution.roots);
            let count = solution.roots.len();
            (solution.dimension, solution.root_count, solution.distinct_count) =
                (-i32::from(count == 0), Some(count), Some(count));
        }
        assess(system, &values, Some(&exact), &mut solution, tolerance);
        // Such points may be samples of a curve.
        solution.complete &= is_exact || solution.roots.iter().all(|root| !root.from_rounding);
        solution
    }
}

fn near_miss(misfit: f64) -> String {
    let enough = 10_f64.powf((2.0 * misfit).max(f64::EPSILON).log10().ceil());
    format!(
        "there are no roots, but the values nearly fit: they miss by a relative {misfit:.0e}; \
         if they are measured or rounded, solve with a tolerance such as {enough:.0e}"
    )
}

/// The roots of an overdetermined system that has none for exactly these values, if the values are rounded ones
/// that had some. Otherwise `none`, with a warning if they nearly fit.
fn unasked(
    system: &System,
    values: &[ComplexRational],
    options: &SolveOptions,
    mut none: Solution,
) -> Solution {
    let error = if system.has_scene { SCENE_TOLERANCE } else { implied_error(values) };
    let options =
        &options.clone().with_effort(options.effort * if system.has_scene { 1.0 } else { UNASKED_EFFORT });
    let (close, loose) =
        (snap(system.parameters(), values, error), snap(system.parameters(), values, NEARLY));
    let (mut least, mut too_large) = (f64::INFINITY, false);
    for tolerance in [error, NEARLY].into_iter().take(if close.values == loose.values { 1 } else { 2 }) {
        match Fitted::new(system, values, tolerance, NEARLY, options) {
            Ok(fitted) if error > 0.0 && fitted.least_misfit() <= error => {
                let misfit =
                    fitted.misfits.iter().copied().filter(|&misfit| misfit <= error).fold(0.0, f64::max);
                let mut solution = fitted.within(error, system, 0.0);
                if !system.has_scene {
                    solution.warnings.push(format!(
                        "exactly as given the values have no roots, but they nearly fit: these are the roots after a \
                         relative change of {misfit:.0e}, which is rounding; give a tolerance to confirm that"
                    ));
                }
                return solution;
            }
            Ok(fitted) => (least, too_large) = (least.min(fitted.least_misfit()), false),
            Err(error) if error.kind() == ErrorKind::Limit => too_large = true,
            Err(_) => {}
        }
    }
    if least.is_finite() {
        none.warnings.push(near_miss(least));
    } else if too_large {
        none.warnings.push(
            "there are more equations than unknowns, which measured values seldom meet exactly; if they are measured, \
             solve with a tolerance"
                .into(),
        );
    }
    none
}

/// All roots, without a plan.
pub(crate) fn from_scratch(
    system: &System,
    values: &[ComplexRational],
    options: &SolveOptions,
) -> Result<Solution> {
    let tolerance = options.tolerance;
    if tolerance > 0.0 {
        let fitted = Fitted::new(system, values, tolerance, tolerance.max(NEARLY), options)?;
        let least = fitted.least_misfit();
        let mut solution = fitted.within(tolerance, system, tolerance);
        solution.warnings.extend((solution.dimension < 0 && least.is_finite()).then(|| near_miss(least)));
        return Ok(solution);
    }
    let exact = system.exact_at(values)?;
    let mut solution = exactly(system, &exact, options)?;
    if solution.dimension < 0 && system.is_overdetermined() {
        return Ok(unasked(system, values, options, solution));
    }
    assess(system, values, Some(&exact), &mut solution, 0.0);
    Ok(solution)
}
