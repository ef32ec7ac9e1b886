//! Krawczyk's test in doubles, for the roots that a plan has found and coefficients that are known as balls.
//!
//! Each unknown is measured in units of its own size s, and each equation in those of its terms, so no scale is
//! special. With Y the pseudo-inverse of the Jacobian, z ↦ z − Y·f(z) contracts the polydisc of radii ρ·s into
//! itself if ρ is twice the bound α on |Y·f|, and δ + β·ρ ≤ ½. There δ bounds |I − Y·J|, and β the second derivatives.

use eliminant_core::kernel::layout::{Layout, span};
use num_complex::Complex64;

use crate::ball::{Ball, UNDERFLOW};
use crate::sensitivity::DIRECTIONS;
use crate::{FLOOR, Root};

/// The widest polydisc that counts as accurate. The true error is mostly a thousandth of this bound.
const ACCURACY: f64 = 1e-7;
/// Newton's method goes on while its steps are longer than this.
const CONVERGED: f64 = 1e-13;
const MAX_STEPS: usize = 5;
/// The size s of a coordinate that is zero, in its unit. A zero that cancellation has made cannot be enclosed so tightly.
const ZERO: f64 = 1e-30;
/// An equation that is known less well than this may be zero throughout, and then the plan has eliminated noise.
const KNOWN: f64 = 1e-4;
/// Covers the growth of a term across the polydisc, at the highest degree, and the rounding of the bounds.
const MARGIN: f64 = 1.01;

/// An upper bound on the modulus.
pub(crate) fn bound(z: Complex64) -> f64 {
    z.re.abs() + z.im.abs()
}

/// A polynomial at a point, in units of its terms.
#[derive(Clone, Copy, Default)]
struct Row {
    value: Complex64,
    error: f64,
    degree: f64,
    /// One over the size of its terms.
    weight: f64,
}

/// A root, with the radii of a polydisc that holds it and no other.
pub(crate) type Disc = (Root, Vec<f64>);

pub(crate) struct Krawczyk<'a> {
    layout: &'a Layout<'a>,
    pub coefficients: Vec<Ball>,
    /// By how much surplus equations may miss, beside their terms.
    slack: f64,
    monomials: Vec<Complex64>,
    magnitudes: Vec<f64>,
    rows: Vec<Row>,
    /// By columns.
    jacobian: Vec<Complex64>,
    /// Y, by rows.
    inverse: Vec<Complex64>,
    triangle: Vec<Complex64>,
    step: Vec<Complex64>,
}

impl<'a> Krawczyk<'a> {
    pub fn new(layout: &'a Layout<'a>, coefficients: Vec<Ball>, slack: f64) -> Self {
        let (m, n, count) = (layout.equations, layout.unknowns, layout.products.len() + 1);
        let mut degrees = vec![0.0; count];
        layout
            .products
            .iter()
            .enumerate()
            .for_each(|(at, pair)| degrees[at + 1] = degrees[pair[0] as usize] + 1.0);
        let row = |k| {
            let terms = layout.terms[span(layout.polynomials, k)].iter();
            Row {
                degree: terms.map(|&monomial| degrees[monomial as usize]).fold(0.0, f64::max),
                ..Row::default()
            }
        };
        let zeros = |length| vec![Complex64::ZERO; length];
        Self {
            layout,
            coefficients,
            slack,
            monomials: vec![Complex64::ONE; count],
            magnitudes: vec![1.0; count],
            rows: (0..m + layout.nonzero).map(row).collect(),
            jacobian: zeros(m * n),
            inverse: zeros(m * n),
            triangle: zeros(n * n),
            step: zeros(n),
        }
    }

    fn evaluate(&mut self, x: &[Complex64], sizes: &[f64]) {
        let layout = self.layout;
        for (at, &[lower, unknown]) in layout.products.iter().enumerate() {
            self.monomials[at + 1] = self.monomials[lower as usize] * x[unknown as usize];
            self.magnitudes[at + 1] = self.magnitudes[lower as usize] * sizes[unknown as usize] + UNDERFLOW;
        }
        for (k, row) in self.rows.iter_mut().enumerate() {
            let terms = span(layout.polynomials, k);
            let (mut value, mut size, mut spread) = (Complex64::ZERO, UNDERFLOW, 0.0);
            for (c, &monomial) in self.coefficients[terms.clone()].iter().zip(&layout.terms[terms.clone()]) {
                value += self.monomials[monomial as usize] * c.mid;
                size += self.magnitudes[monomial as usize] * c.mid.abs();
                spread += self.magnitudes[monomial as usize] * c.radius;
            }
            row.weight = if (size + spread).is_finite() { 1.0 / (size + spread) } else { f64::NAN };
            row.value = value * row.weight;
            row.error =
                spread * row.weight + f64::EPSILON * (0.75 * terms.len() as f64 + 2.0 * row.degree + 2.0);
        }
    }

    /// The Jacobian at the point of the last `evaluate`, and Y by modified Gram–Schmidt.
    fn invert(&mut self, sizes: &[f64]) {
        let layout = self.layout;
        let (m, n) = (layout.equations, layout.unknowns);
        for k in 0..m {
            for (i, size) in sizes.iter().enumerate() {
                let mut sum = Complex64::ZERO;
                for slope in &layout.slopes[span(layout.derivatives, k * n + i)] {
                    let factor = slope.factor * self.coefficients[slope.coefficient as usize].mid;
                    sum += self.monomials[slope.monomial as usize] * factor;
                }
                self.jacobian[i * m + k] = sum * *size * self.rows[k].weight;
            }
        }
        self.inverse.copy_from_slice(&self.jacobian);
        for i in 0..n {
            let (axis, later) = self.inverse[i * m..].split_at_mut(m);
            let weight = 1.0 / axis.iter().map(Complex64::norm_sqr).sum::<f64>();
            for (j, column) in later.chunks_exact_mut(m).enumerate() {
                let along = axis.iter().zip(&*column).map(|(a, b)| a.conj() * b).sum::<Complex64>() * weight;
                column.iter_mut().zip(&*axis).for_each(|(entry, a)| *entry -= along * a);
                self.triangle[i * n + i + 1 + j] = along;
            }
            axis.iter_mut().for_each(|entry| *entry = entry.conj() * weight);
        }
        for i in (0..n).rev() {
            let (row, later) = self.inverse[i * m..].split_at_mut(m);
            for (other, along) in later.chunks_exact(m).zip(&self.triangle[i * n + i + 1..]) {
                row.iter_mut().zip(other).for_each(|(entry, y)| *entry -= along * y);
            }
        }
    }

    /// Finds Newton's step, and ρ if the test holds.
    fn test(&mut self) -> Option<f64> {
        let m = self.layout.equations;
        let (mut alpha, mut beta, mut delta, mut poison) = (0.0_f64, 0.0_f64, 0.0_f64, 0.0);
        for (i, y) in self.inverse.chunks_exact(m).enumerate() {
            let (mut step, mut noise, mut curvature, mut defect) = (Complex64::ZERO, 0.0, 0.0, 0.0);
            for (&y, row) in y.iter().zip(&self.rows) {
                step += y * row.value;
                noise += bound(y) * row.error;
                curvature += bound(y) * row.degree * (row.degree - 1.0);
                defect += bound(y) * row.degree * (row.error + m as f64 * f64::EPSILON);
            }
            for (j, column) in self.jacobian.chunks_exact(m).enumerate() {
                defect += bound(
                    y.iter().zip(column).map(|(y, entry)| y * entry).sum::<Complex64>() - f64::from(i == j),
                );
            }
            self.step[i] = step;
            (alpha, beta, delta) = (alpha.max(bound(step) + noise), beta.max(curvature), delta.max(defect));
            poison += noise + defect;
        }
        let radius = 2.0 * MARGIN * alpha;
        let reach = |row: &Row| row.error + MARGIN * row.degree * radius;
        let (equations, nonzero) = self.rows.split_at(m);
        let holds = poison.is_finite()
            && radius <= ACCURACY
            && MARGIN * (delta + beta * radius) <= 0.5
            && equations.iter().all(|row| row.error <= KNOWN)
            && equations.iter().all(|row| row.value.norm_sqr().sqrt() <= reach(row) + self.slack)
            && nonzero.iter().all(|row| row.value.norm_sqr().sqrt() > reach(row));
        holds.then_some(radius)
    }

    fn condition(&self, x: &[Complex64], sizes: &[f64]) -> f64 {
        let (layout, m) = (self.layout, self.layout.equations);
        let mut shifts = vec![[Complex64::ZERO; DIRECTIONS]; sizes.len()];
        for k in 0..m {
            let (terms, mut slopes) = (span(layout.polynomials, k), [Complex64::ZERO; DIRECTIONS]);
            for (c, &monomial) in self.coefficients[terms.clone()].iter().zip(&layout.terms[terms]) {
                for (slope, own) in slopes.iter_mut().zip(&c.slopes) {
                    *slope += self.monomials[monomial as usize] * own;
                }
            }
            for (i, shift) in shifts.iter_mut().enumerate() {
                let y = self.inverse[i * m + k] * self.rows[k].weight;
                shift.iter_mut().zip(&slopes).for_each(|(shift, slope)| *shift += y * slope);
            }
        }
        let length =
            |shift: &[Complex64; DIRECTIONS]| shift.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        let largest = shifts.iter().zip(sizes).map(|(shift, size)| length(shift) * size).fold(0.0, f64::max);
        if x.iter().all(|&x| x == Complex64::ZERO) {
            largest
        } else {
            largest / sizes.iter().copied().fold(0.0, f64::max)
        }
    }

    /// The condition of a root that has no zero coordinate.
    pub fn condition_at(&mut self, x: &[Complex64]) -> f64 {
        let sizes: Vec<f64> = x.iter().map(|x| x.norm()).collect();
        self.evaluate(x, &sizes);
        self.invert(&sizes);
        Some(self.condition(x, &sizes))
            .filter(|_| self.inverse.iter().all(|y| y.is_finite()))
            .unwrap_or(f64::MAX)
    }

    /// Polishes `start` and encloses it, and gives the radii. Coordinates below `zero` units are zero, and stay so.
    pub fn prove(&mut self, start: &Root, units: &[f64], zero: f64) -> Option<Disc> {
        let (mut root, mut sizes) = (start.clone(), units.to_vec());
        let mut moved = false;
        for (x, _) in root.values.iter_mut().zip(units).filter(|(x, unit)| bound(**x) < zero * **unit) {
            (*x, moved) = (Complex64::ZERO, true);
        }
        if zero > 0.0 && !moved {
            return None;
        }
        for steps in 0..MAX_STEPS {
            for ((size, x), unit) in sizes.iter_mut().zip(&root.values).zip(units) {
                *size = if *x == Complex64::ZERO { ZERO * unit } else { x.norm() };
            }
            self.evaluate(&root.values, &sizes);
            self.invert(&sizes);
            let radius =
                self.test().filter(|_| steps > 0 || self.step.iter().all(|&step| bound(step) <= CONVERGED));
            if let Some(radius) = radius {
                root.condition = Some(self.condition(&root.values, &sizes));
                if moved {
                    self.evaluate(
                        &root.values,
                        &root.values.iter().map(|x| x.norm().max(FLOOR)).collect::<Vec<_>>(),
                    );
                    let equations = &self.rows[..self.layout.equations];
                    root.residual = equations.iter().map(|row| row.value.norm()).fold(0.0, f64::max);
                }
                sizes.iter_mut().for_each(|size| *size *= radius);
                return Some((root, sizes));
            }
            if steps > 0 && self.step.iter().all(|&step| bound(step) <= ACCURACY) {
                break;
            }
            for ((x, step), size) in root.values.iter_mut().zip(&self.step).zip(&sizes) {
                *x -= if *x == Complex64::ZERO { Complex64::ZERO } else { step * size };
            }
            moved = true;
        }
        None
    }
}
