//! How the roots depend on the values of the parameters: condition numbers, and roots that rounding has made or split.
//!
//! A problem without parameters has its coefficients for values. Derivatives are taken along a few fixed
//! directions, which estimates the length of a gradient whatever the number of values (Kenney and Laub, "Small-sample
//! statistical condition estimates for general matrix functions", 1994).

use num_complex::Complex64;
use num_rational::BigRational;

use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::{ComplexRational, Exact, Polynomial};
use crate::equations::Equations;
use crate::float::Size;
use crate::inverse::invert;
use crate::number::Wide;
use crate::{FLOOR, Root, sort_roots};

/// With so many, an estimate is ten times too small once in 5,000.
pub(crate) const DIRECTIONS: usize = 4;
/// Values are moved by this many tolerances, since a fixed direction is not the worst one.
const REACH: f64 = 2.0;
/// Newton's second step is this share of its first where the values, so moved, reach a double root.
const NONLINEAR: f64 = 0.25;
/// The parts of a split root lie within so many uncertainties of each other, and their mean fits as well.
const CLUSTER: f64 = 8.0;
/// The most operations that are spent on a derivative for every single value.
const MOST_WORK: usize = 20_000_000;

/// The share of value `index` of `count` in each direction. The squares sum to 1, and few values get one each.
pub(crate) fn direction(index: usize, count: usize) -> [f64; DIRECTIONS] {
    if count <= DIRECTIONS {
        return std::array::from_fn(|d| f64::from(d == index));
    }
    let mut state = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    state = (state ^ state >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    state ^= state >> 29;
    let shares: [f64; DIRECTIONS] = std::array::from_fn(|d| f64::from((state >> (16 * d)) as i16) + 0.5);
    let scale = 1.0 / shares.iter().map(|share| share * share).sum::<f64>().sqrt();
    shares.map(|share| share * scale)
}

/// A number and its derivative.
#[derive(Clone, Copy)]
struct Dual(Wide<2>, Wide<2>);

impl Arithmetic for Dual {
    fn constant(value: &BigRational) -> Self {
        Self(Wide::from_exact(&value.clone().into()), Wide::ZERO)
    }
    fn negative(self) -> Self {
        Self(-self.0, -self.1)
    }
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
    fn times(self, other: Self) -> Option<Self> {
        Some(Self(self.0 * other.0, self.0 * other.1 + self.1 * other.0))
    }
    fn reciprocal(self) -> Option<Self> {
        let inverse = self.0.inverse();
        Some(Self(inverse, -(self.1 * inverse * inverse)))
    }
    fn square_root(self) -> Option<Self> {
        None
    }
    fn scale(self) -> Option<Self> {
        let scale = Wide::real(self.0.to_f64().norm().scale()?);
        Some(Self(scale, -(scale * self.1 * self.0.inverse()).scaled(-1)))
    }
}

/// A system with parameters, at given values.
pub struct Instance<'a> {
    /// How many there are.
    pub unknowns: usize,
    /// The coefficients as functions of the values.
    pub graph: &'a Graph,
    /// The equations and then the `nonzero` polynomials, with the real and imaginary part of each coefficient.
    pub polynomials: Vec<Polynomial<[Value; 2]>>,
    /// The entries of the parameters.
    pub values: &'a [ComplexRational],
    /// How many of the polynomials are equations.
    pub equations: usize,
}

impl Instance<'_> {
    /// Each coefficient, with its derivative as each value changes by a share of itself.
    fn coefficients(&self, share: &dyn Fn(usize, usize) -> f64) -> Vec<Dual> {
        let moved = |value: Wide<2>, index, count| Dual(value, value * Wide::real(share(index, count)));
        let count = self.values.len();
        let inputs: Vec<Dual> =
            (0..count).map(|j| moved(Wide::from_exact(&self.values[j]), j, count)).collect();
        let parts: Vec<Value> =
            self.polynomials.iter().flat_map(|p| &p.terms).flat_map(|term| term.1).collect();
        let joined = |(at, pair): (usize, &[Dual])| {
            let i = Wide::from_f64(Complex64::I);
            let own = Dual(pair[0].0 + pair[1].0 * i, pair[0].1 + pair[1].1 * i);
            if count == 0 { moved(own.0, at, parts.len() / 2) } else { own }
        };
        self.graph
            .evaluate(&inputs, &parts)
            .unwrap_or_default()
            .chunks_exact(2)
            .enumerate()
            .map(joined)
            .collect()
    }

    /// The equations and the `nonzero` polynomials with these coefficients.
    fn with(&self, coefficients: &mut dyn Iterator<Item = Wide<2>>) -> [Equations<2>; 2] {
        let polynomials: Vec<_> = self
            .polynomials
            .iter()
            .map(|p| p.filter_map(|_| coefficients.next().filter(|c| !c.is_zero())))
            .collect();
        let (equations, nonzero) = polynomials.split_at(self.equations);
        [equations, nonzero].map(|list| Equations::with(self.unknowns, list, |c| *c))
    }

    fn derivative(&self, share: &dyn Fn(usize, usize) -> f64) -> [Equations<2>; 2] {
        self.with(&mut self.coefficients(share).iter().map(|c| c.1))
    }

    /// The derivatives of the equations by each value in turn, if there are values and that is affordable.
    pub(crate) fn gradient(&self) -> Option<Vec<Equations<2>>> {
        let by = |one: usize| {
            let [equations, _] = self.derivative(&|j, _| f64::from(j == one));
            equations
        };
        (1..MOST_WORK / self.graph.nodes().len())
            .contains(&self.values.len())
            .then(|| (0..self.values.len()).map(by).collect())
    }
}

/// The equations and the `nonzero` polynomials, and their derivatives along each direction.
pub struct Sensitivity {
    own: [Equations<2>; 2],
    slopes: Vec<[Equations<2>; 2]>,
}

/// What an error in the values does to one simple root.
#[derive(Default)]
struct Effect {
    condition: f64,
    /// How far each coordinate moves.
    uncertainty: Vec<f64>,
    /// Whether the Jacobian can turn singular.
    fragile: bool,
    /// Whether a `nonzero` polynomial can vanish.
    excluded: bool,
}

pub(crate) fn widened(values: &[Complex64]) -> Vec<Wide<2>> {
    values.iter().map(|&x| Wide::from_f64(x)).collect()
}

pub(crate) fn largest(x: &[Wide<2>]) -> Size {
    let largest = x.iter().map(Wide::size).fold(Size::ZERO, Size::max);
    if largest.is_zero() { Size::from_f64(1.0) } else { largest }
}

impl Sensitivity {
    /// Differentiates the coefficients. Without the `exact` ones, it computes them in 128 bits.
    pub fn new(instance: &Instance, exact: Option<&Exact>) -> Self {
        let own = match exact {
            Some(exact) => [&exact.equations, &exact.nonzero].map(|p| Equations::new(instance.unknowns, p)),
            None => instance.with(&mut instance.coefficients(&|_, _| 0.0).iter().map(|c| c.0)),
        };
        let along = |d: usize| instance.derivative(&|index, count| direction(index, count)[d]);
        Self { own, slopes: (0..DIRECTIONS).map(along).collect() }
    }

    fn effect(&self, root: &Root, tolerance: f64) -> Effect {
        let x = widened(&root.values);
        let (values, jacobian) = self.own[0].linearise(&x);
        let norm = largest(&x);
        let reach: Vec<f64> = x.iter().map(|x| if x.is_zero() { norm.log2() } else { x.log2() }).collect();
        let Some(inverse) = invert(jacobian, &reach).filter(|_| root.multiplicity == 1) else {
            return Effect { condition: f64::INFINITY, ..Effect::default() };
        };
        let (mut effect, mut lengths) = (Effect::default(), vec![Size::ZERO; x.len()]);
        let error = Wide::real(REACH * tolerance);
        let relative = |step: &[Wide<2>]| {
            let size = |x: &Wide<2>| if x.is_zero() { norm } else { x.size() };
            step.iter().zip(&x).map(|(step, x)| step.size() * size(x).inverse()).fold(Size::ZERO, Size::max)
        };
        let stand_in = Wide { re: norm.resized(), ..Wide::ZERO };
        let probe: Vec<Wide<2>> = x.iter().map(|&x| if x.is_zero() { stand_in } else { x }).collect();
        for slopes in &self.slopes {
            let shift = inverse.applied(&slopes[0].values(&x));
            lengths.iter_mut().zip(&shift).for_each(|(length, shift)| *length = length.hypot(shift.size()));
            if tolerance > 0.0 {
                let first: Vec<Wide<2>> = shift.iter().map(|&shift| shift * error).collect();
                let moved: Vec<Wide<2>> = x.iter().zip(&first).map(|(&x, &step)| x - step).collect();
                let change = |list: usize, before: &[Wide<2>]| -> Vec<Wide<2>> {
                    let after = self.own[list].values(&moved).into_iter().zip(slopes[list].values(&moved));
                    after.zip(before).map(|((own, slope), &before)| own + slope * error - before).collect()
                };
                // A step below the last digit of the root says nothing.
                let least = Size::from_f64(f64::EPSILON * f64::EPSILON.sqrt());
                let allowed = relative(&first).max(least) * Size::from_f64(NONLINEAR);
                effect.fragile |= !relative(&inverse.applied(&change(0, &values))).is_at_most(allowed);
                // The Jacobian may also change where the root does not move.
                let along =
                    |row: &Vec<Wide<2>>| row.iter().zip(&probe).fold(Wide::ZERO, |sum, (&a, &b)| sum + a * b);
                let turned: Vec<Wide<2>> =
                    slopes[0].linearise(&x).1.iter().map(|row| along(row) * error).collect();
                let is_still = relative(&first).is_at_most(least);
                effect.fragile |=
                    is_still && !relative(&inverse.applied(&turned)).is_at_most(Size::from_f64(NONLINEAR));
                let clearances = self.own[1].values(&x);
                let mut changes = change(1, &clearances).into_iter().zip(&clearances);
                effect.excluded |=
                    changes.any(|(change, clearance)| clearance.size().is_at_most(change.size()));
            }
        }
        effect.condition = (lengths.iter().copied().fold(Size::ZERO, Size::max) * norm.inverse()).to_f64();
        effect.uncertainty = lengths.iter().map(|&length| (length * error.size()).to_f64()).collect();
        effect
    }

    /// For each equation, how much it changes at `x` with the values, as far as the directions tell.
    pub(crate) fn spread(&self, x: &[Wide<2>]) -> Vec<Size> {
        let each: Vec<Vec<Wide<2>>> = self.slopes.iter().map(|slopes| slopes[0].values(x)).collect();
        (0..each[0].len()).map(|k| each.iter().map(|values| values[k].size()).sum()).collect()
    }

    pub(crate) fn equations(&self) -> &Equations<2> {
        &self.own[0]
    }

    /// The multiple root of which `parts` are the splinters; `None` if their mean is no root, as when they lie
    /// on both sides of infinity.
    fn merged(&self, parts: &[&Root], tolerance: f64) -> Option<Root> {
        let mean = |i: usize| {
            let sum = parts.iter().fold(Wide::<2>::ZERO, |sum, root| sum + Wide::from_f64(root.values[i]));
            sum.to_f64() / parts.len() as f64
        };
        let values: Vec<Complex64> = (0..parts[0].values.len()).map(mean).collect();
        let x = widened(&values);
        let sizes: Vec<Size> = x.iter().map(|x| x.size().max(Size::from_f64(1.0))).collect();
        let allowed = Size::from_f64(CLUSTER * REACH * tolerance.max(f64::EPSILON));
        let scales = self.spread(&x).into_iter().zip(self.own[0].bounds(&sizes, &vec![Size::ZERO; x.len()]));
        let mut misses = self.own[0].values(&x).into_iter().zip(scales);
        misses.all(|(value, (spread, bound))| value.size().is_at_most((spread + bound.value) * allowed)).then(
            || Root {
                residual: self.own[0].residual(&x, FLOOR),
                real: values.iter().all(|x| x.im == 0.0),
                values,
                multiplicity: parts.len(),
                condition: Some(f64::INFINITY),
                from_rounding: false,
            },
        )
    }

    /// Gives each root its condition, and marks those that a relative error of `tolerance` in the values can remove.
    /// Returns the number that such an error can merge; with `merge` they are replaced by their multiple roots.
    pub fn assess(&self, roots: &mut Vec<Root>, tolerance: f64, merge: bool) -> usize {
        let effects: Vec<Effect> = roots.iter().map(|root| self.effect(root, tolerance)).collect();
        for (root, effect) in roots.iter_mut().zip(&effects) {
            (root.condition, root.from_rounding) =
                (Some(effect.condition), effect.fragile || effect.excluded);
        }
        let mut open: Vec<usize> = (0..roots.len()).filter(|&at| effects[at].fragile).collect();
        let (mut splinters, mut multiple) = (Vec::new(), Vec::new());
        while let Some(&first) = open.first() {
            let is_near = |&other: &usize| {
                (0..roots[first].values.len()).all(|i| {
                    let reach = effects[first].uncertainty[i].min(effects[other].uncertainty[i]);
                    let (a, b) = (roots[first].values[i], roots[other].values[i]);
                    (a - b).norm() <= CLUSTER * (reach + f64::EPSILON * a.norm())
                })
            };
            let (cluster, rest): (Vec<usize>, Vec<usize>) =
                open.iter().partition(|at| **at == first || is_near(at));
            let parts: Vec<&Root> = cluster.iter().map(|&at| &roots[at]).collect();
            if let Some(mut root) = self.merged(&parts, tolerance).filter(|_| parts.len() > 1) {
                root.from_rounding = cluster.iter().all(|&at| effects[at].excluded);
                cluster.iter().for_each(|&at| roots[at].from_rounding = root.from_rounding);
                splinters.extend(cluster);
                multiple.push(root);
            }
            open = rest;
        }
        if merge {
            let kept =
                std::mem::take(roots).into_iter().enumerate().filter(|(at, _)| !splinters.contains(at));
            roots.extend(kept.map(|(_, root)| root).chain(multiple));
            sort_roots(roots);
        }
        splinters.len()
    }
}
