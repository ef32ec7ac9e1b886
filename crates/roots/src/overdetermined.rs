//! The points that nearly meet more equations than there are unknowns.
//!
//! Random combinations of the equations make a square system (Sommese and Wampler, The Numerical Solution of Systems
//! of Polynomials, 2005, section 13.5), which has a root beside each such point. Gauss–Newton steps take its roots
//! to the least squares of all equations, each weighted by how much an error in the values can change it.

use std::collections::BTreeMap;

use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;
use rand::RngExt;

use crate::algebra::{ComplexRational, Exact, Polynomial};
use crate::equations::Equations;
use crate::float::{Float, Size};
use crate::inverse::invert;
use crate::number::Wide;
use crate::sensitivity::{Instance, Sensitivity, largest, widened};
use crate::sort::Sort;
use crate::{FLOOR, Limits, Result, Root, find, random, simple_root};

/// An equation that the values do not enter may miss by this share of what an error in its coefficients would allow.
const RIGID: f64 = 1e-6;
const MAX_STEPS: usize = 40;
/// A start that does not fit after so many steps belongs to the square system alone.
const PATIENCE: usize = 6;
/// Relative lengths: of a last step, and of the distance between two limits that are one.
const CONVERGED: f64 = 1e-17;
const SAME: f64 = 1e-12;

/// A point that is a root for values near the given ones.
pub struct NearRoot {
    /// The point of least squares.
    pub root: Root,
    /// The relative change of the values that its equations need, in the root mean square.
    pub misfit: f64,
}

/// The first `unknowns` equations by degree, each with a random multiple of every later one added.
fn squared(exact: &Exact, unknowns: usize, seed: u64) -> Exact {
    let mut equations: Vec<_> = exact.equations.iter().filter(|f| !f.is_zero()).collect();
    equations.order_by_key(|f| -f.degree());
    let (kept, surplus) = equations.split_at(unknowns.min(equations.len()));
    let size = |f: &Polynomial<ComplexRational>| {
        f.terms.iter().map(|(_, c)| Wide::<1>::from_exact(c).log2()).fold(f64::MIN, f64::max) as i32
    };
    let rng = &mut random::seeded(seed);
    let combined = |&own: &&Polynomial<ComplexRational>| {
        let mut terms: BTreeMap<_, _> = own.terms.iter().cloned().collect();
        for other in surplus {
            let weight = BigRational::new((2 * rng.random_range(-500..500) + 1).into(), 1024.into());
            let weight = weight * BigRational::from_integer(2.into()).pow(size(own) - size(other));
            for (monomial, c) in &other.terms {
                *terms.entry(monomial.clone()).or_insert_with(ComplexRational::zero) +=
                    c.scale(weight.clone());
            }
        }
        Polynomial { terms: terms.into_iter().rev().filter(|(_, c)| !c.is_zero()).collect() }
    };
    Exact { equations: kept.iter().map(combined).collect(), nonzero: exact.nonzero.clone() }
}

struct Fit<'a> {
    sensitivity: &'a Sensitivity,
    gradient: Option<Vec<Equations<2>>>,
}

/// The size of each coordinate, or a small share of the largest.
fn sizes(x: &[Wide<2>]) -> Vec<Size> {
    let floor = largest(x) * Size::from_f64(FLOOR);
    x.iter().map(|x| x.size().max(floor)).collect()
}

impl Fit<'_> {
    /// One over the most that each equation changes, per relative change of the values.
    fn weights(&self, x: &[Wide<2>]) -> Vec<Wide<2>> {
        let mut spread = self.sensitivity.spread(x);
        if let Some(gradient) = &self.gradient {
            spread.fill(Size::ZERO);
            for slopes in gradient {
                spread.iter_mut().zip(slopes.values(x)).for_each(|(sum, slope)| *sum = *sum + slope.size());
            }
        }
        let bounds = self.sensitivity.equations().bounds(&sizes(x), &vec![Size::ZERO; x.len()]);
        let totals = spread
            .into_iter()
            .zip(bounds)
            .map(|(spread, bound)| spread + bound.value * Size::from_f64(RIGID));
        totals.map(|total| Wide { re: total.inverse().resized(), im: Float::ZERO }).collect()
    }

    fn refine(&self, start: &Root, worst: f64) -> Option<NearRoot> {
        let (mut x, equations) = (widened(&start.values), self.sensitivity.equations());
        for steps in 0..MAX_STEPS {
            let (mut values, mut jacobian) = equations.linearise(&x);
            for ((value, row), weight) in values.iter_mut().zip(&mut jacobian).zip(self.weights(&x)) {
                row.iter_mut().chain([value]).for_each(|entry| *entry = *entry * weight);
            }
            let length = values.iter().fold(Size::ZERO, |length, value| length.hypot(value.size()));
            let misfit = length.to_f64() / (values.len() as f64).sqrt();
            if steps >= PATIENCE && misfit > worst {
                return None;
            }
            let inner = |i: usize, other: &dyn Fn(usize) -> Wide<2>| {
                jacobian
                    .iter()
                    .enumerate()
                    .fold(Wide::ZERO, |sum, (k, row)| sum + row[i].conjugate() * other(k))
            };
            let (n, sizes) = (x.len(), sizes(&x));
            let normal = (0..n).map(|i| (0..n).map(|j| inner(i, &|k| jacobian[k][j])).collect()).collect();
            let inverse = invert(normal, &sizes.iter().map(Size::log2).collect::<Vec<_>>())?;
            let slope: Vec<Wide<2>> = (0..n).map(|i| inner(i, &|k| values[k])).collect();
            let step = inverse.applied(&slope);
            x.iter_mut().zip(&step).for_each(|(x, &step)| *x = *x - step);
            let is_within = |part: Size, i: usize| part.is_at_most(sizes[i] * Size::from_f64(CONVERGED));
            if (0..n).all(|i| is_within(step[i].size(), i)) {
                let part = |part: Float<2>, i| if is_within(part.size(), i) { 0.0 } else { part.to_f64() };
                let values: Vec<_> =
                    (0..n).map(|i| Complex64::new(part(x[i].re, i), part(x[i].im, i))).collect();
                let (residual, real) =
                    (equations.residual(&widened(&values), FLOOR), values.iter().all(|x| x.im == 0.0));
                return (misfit <= worst)
                    .then(|| NearRoot { root: simple_root(values, residual, real), misfit });
            }
        }
        None
    }
}

/// The points with a misfit of at most `worst`, and whether they are all there are.
pub fn near_roots(
    instance: &Instance,
    exact: &Exact,
    worst: f64,
    seed: u64,
    limits: Limits,
) -> Result<(Vec<NearRoot>, bool)> {
    let found = find(&squared(exact, instance.unknowns, seed), instance.unknowns, seed, limits)?;
    let fit = Fit { sensitivity: &Sensitivity::new(instance, Some(exact)), gradient: instance.gradient() };
    let mut near: Vec<NearRoot> = Vec::new();
    for new in found.roots.iter().filter_map(|start| fit.refine(start, worst)) {
        let sizes = sizes(&widened(&new.root.values));
        let is_same = |old: &NearRoot| {
            let mut pairs = old.root.values.iter().zip(&new.root.values).zip(&sizes);
            pairs.all(|((a, b), size)| (a - b).norm() <= SAME * size.to_f64())
        };
        if !near.iter().any(is_same) {
            near.push(new);
        }
    }
    Ok((near, Some(found.roots.len() + found.out_of_range) == found.distinct_count))
}
