//! Newton's method, ending in a proof that a small polydisc holds exactly one root.
//!
//! Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken", Computing 4, 1969. With Y
//! the inverse of the Jacobian at x, the map z ↦ z − Y·f(z) contracts the polydisc of radii r about x into itself
//! if |Y|·(|f(x)| + the second derivatives on r) ≤ r. Rounding enters as a bound on the error of f and of Y.

use crate::Result;
use crate::algebra::Budget;
use crate::equations::Equations;
use crate::float::{Float, Size};
use crate::inverse::{Inverse, invert};
use crate::number::Wide;
use crate::polydisc::Polydisc;

/// Enough to go from one correct digit to the most words, with some to spare for a poor start.
const MAX_STEPS: usize = 18;
/// How often the radii are widened before the proof is given up.
const MAX_WIDENINGS: usize = 4;
/// The iteration has converged once its values are within so many bits of their rounding error.
const SLACK_BITS: i64 = 4;

impl<const N: usize> Equations<N> {
    /// The simple root that Newton's method reaches from `x`, if it can be proved. `units` are the binary
    /// logarithms of the unknowns' usual sizes.
    pub fn polish(
        &self,
        mut x: Vec<Wide<N>>,
        units: &[i64],
        budget: &mut Budget,
    ) -> Result<Option<Polydisc>> {
        let mut last_step = vec![Size::ZERO; x.len()];
        for count in 0..MAX_STEPS {
            let (values, jacobian) = self.linearise(&x);
            budget.spend((self.operations + values.len() * x.len().pow(2) + 40) * Wide::<N>::COST)?;
            let reach: Vec<f64> = x.iter().zip(units).map(|(x, &unit)| x.log2().max(unit as f64)).collect();
            let Some(inverse) = invert(jacobian, &reach) else { break };
            let step = inverse.applied(&values);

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
                if let Some(radii) = self.enclose(&sizes, units, &values, &inverse) {
                    return Ok(Some(Polydisc::new(&x, radii, 1)));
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
    fn enclose(
        &self,
        sizes: &[Size],
        units: &[i64],
        values: &[Wide<N>],
        inverse: &Inverse<N>,
    ) -> Option<Vec<Size>> {
        // Radii of zero would pass the test at an exact root even if its Jacobian is singular but for rounding.
        let least =
            |i: usize| Size::from_f64(f64::from(sizes[i].is_zero())).scaled(units[i] - 2 * Float::<N>::BITS);
        let mut radii: Vec<Size> = (0..sizes.len()).map(least).collect();
        for _ in 0..=MAX_WIDENINGS {
            let bounds = self.bounds(sizes, &radii);
            let noise = |k: usize| Wide::<N>::noise(bounds[k].value + bounds[k].first, self.roundings);
            let image = inverse.spread(|k| values[k].size() + noise(k) + bounds[k].second);
            if image.iter().zip(&radii).all(|(image, &radius)| image.scaled(1).is_at_most(radius)) {
                let can_vanish = |k: usize| values[k].size().is_at_most(bounds[k].first + noise(k));
                return (0..values.len()).all(can_vanish).then_some(radii);
            }
            radii = image.into_iter().enumerate().map(|(i, image)| image.scaled(2).max(least(i))).collect();
        }
        None
    }
}
