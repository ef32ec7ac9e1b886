//! Newton's method, ending in a proof that a small polydisc holds exactly one root.
//!
//! Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken", Computing 4, 1969. With Y
//! the inverse of the Jacobian at x, the map z ↦ z − Y·f(z) contracts the polydisc of radii r about x into itself
//! if |Y|·(|f(x)| + the second derivatives on r) ≤ r. Rounding enters as a bound on the error of f and of Y.

use super::disc::Disc;
use super::equations::Equations;
use super::float::Size;
use super::number::Wide;
use crate::Result;
use crate::algebra::Budget;

/// Enough to go from one correct digit to the most words, with some to spare for a poor start.
const MAX_STEPS: usize = 18;
/// How often the radii are widened before the proof is given up.
const MAX_WIDENINGS: usize = 4;
/// The iteration has converged once its values are within so many bits of their rounding error.
const SLACK_BITS: i64 = 4;

/// The inverse of the Jacobian of as many equations as unknowns.
struct Inverse<const N: usize> {
    equations: Vec<usize>,
    /// By unknown, and then by the place of an equation in `equations`.
    rows: Vec<Vec<Wide<N>>>,
}

/// Inverts by exchange steps, whose pivots choose the equations. `reach` is the logarithm of each unknown's size.
fn invert<const N: usize>(mut matrix: Vec<Vec<Wide<N>>>, reach: &[f64]) -> Option<Inverse<N>> {
    let largest =
        |row: &Vec<Wide<N>>| row.iter().zip(reach).map(|(a, r)| a.log2() + r).fold(f64::MIN, f64::max);
    let scales: Vec<f64> = matrix.iter().map(largest).collect();
    let (mut equations, mut rows) = (Vec::new(), Vec::new());
    for column in 0..reach.len() {
        let merit = |k: &usize| matrix[*k][column].log2() - scales[*k];
        let open = (0..matrix.len()).filter(|k| !equations.contains(k) && !matrix[*k][column].is_zero());
        let chosen = open.max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
        let mut pivot = std::mem::take(&mut matrix[chosen]);
        let scale = -std::mem::replace(&mut pivot[column], Wide::real(-1.0)).inverse();
        pivot.iter_mut().for_each(|entry| *entry = *entry * scale);
        for row in matrix.iter_mut().chain(&mut rows).filter(|row| !row.is_empty()) {
            let factor = std::mem::replace(&mut row[column], Wide::ZERO);
            if !factor.is_zero() {
                row.iter_mut().zip(&pivot).for_each(|(entry, &other)| *entry = *entry + factor * other);
            }
        }
        equations.push(chosen);
        rows.push(pivot);
    }
    Some(Inverse { equations, rows })
}

impl<const N: usize> Inverse<N> {
    /// |Y| times the sizes that `of` gives for the equations.
    fn spread(&self, of: impl Fn(usize) -> Size) -> Vec<Size> {
        let sizes: Vec<Size> = self.equations.iter().map(|&k| of(k)).collect();
        self.rows.iter().map(|row| row.iter().zip(&sizes).map(|(y, &size)| y.size() * size).sum()).collect()
    }
}

impl<const N: usize> Equations<N> {
    /// The simple root that Newton's method reaches from `x`, if it can be proved. `units` are the binary
    /// logarithms of the unknowns' usual sizes.
    pub fn polish(&self, mut x: Vec<Wide<N>>, units: &[i64], budget: &mut Budget) -> Result<Option<Disc>> {
        let mut last_step = vec![Size::ZERO; x.len()];
        for count in 0..MAX_STEPS {
            let (values, jacobian) = self.linearise(&x);
            budget.spend((self.operations + values.len() * x.len().pow(2) + 40) * Wide::<N>::COST)?;
            let reach: Vec<f64> = x.iter().zip(units).map(|(x, &unit)| x.log2().max(unit as f64)).collect();
            let Some(inverse) = invert(jacobian, &reach) else { break };
            let change = |row: &Vec<Wide<N>>| {
                row.iter().zip(&inverse.equations).fold(Wide::ZERO, |sum, (&y, &k)| sum + y * values[k])
            };
            let step: Vec<Wide<N>> = inverse.rows.iter().map(change).collect();

            // A coordinate that tends to zero never settles beside its own size, so its unit stands in.
            let sizes: Vec<Size> = x.iter().map(Wide::size).collect();
            let bounds = self.bounds(&sizes, &last_step);
            let noise = inverse.spread(|k| Wide::<N>::noise(bounds[k].value, self.roundings));
            let settled = |i: usize| {
                let floor = Wide::<N>::noise(Size::from_f64(1.0).scaled(units[i]), 1);
                let vanishing = (sizes[i] + step[i].size()).is_at_most(floor)
                    && sizes[i].is_at_most(step[i].size().scaled(1));
                vanishing || step[i].size().is_at_most(noise[i].scaled(SLACK_BITS))
            };
            if (0..x.len()).all(settled) {
                if let Some(radii) = self.enclose(&sizes, &values, &inverse) {
                    return Ok(Some(Disc::new(&x, radii, 1)));
                } else if count > 1 {
                    break;
                }
            }
            for i in 0..x.len() {
                x[i] = x[i] - step[i];
                last_step[i] = Wide::<N>::noise(step[i].size(), self.roundings);
            }
        }
        Ok(None)
    }

    /// Radii that pass Krawczyk's test, and within which the equations that it leaves out can vanish too.
    fn enclose(&self, sizes: &[Size], values: &[Wide<N>], inverse: &Inverse<N>) -> Option<Vec<Size>> {
        let mut radii = vec![Size::ZERO; sizes.len()];
        for _ in 0..=MAX_WIDENINGS {
            let bounds = self.bounds(sizes, &radii);
            let noise = |k: usize| Wide::<N>::noise(bounds[k].value + bounds[k].first, self.roundings);
            let image = inverse.spread(|k| values[k].size() + noise(k) + bounds[k].second);
            if image.iter().zip(&radii).all(|(image, &radius)| image.scaled(1).is_at_most(radius)) {
                let can_vanish = |k: usize| values[k].size().is_at_most(bounds[k].first + noise(k));
                return (0..values.len()).all(can_vanish).then_some(radii);
            }
            radii = image.into_iter().map(|image| image.scaled(2)).collect();
        }
        None
    }
}
