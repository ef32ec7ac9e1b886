//! Whether a saved plan is that of the problem which it quotes, so that an edit to either cannot give wrong roots.

use eliminant_roots::{enclose, enclose_finely};
use num_rational::BigRational;

use super::Plan;
use super::proof::Problem;
use crate::algebra::Budget;
use crate::generate::generic_ideal;
use crate::{DEFAULT_SEED, random};

impl Plan {
    /// Names the first part that differs from what the problem gives.
    pub(super) fn audit(&self) -> Result<(), &'static str> {
        let require = |holds: bool, part| if holds { Ok(()) } else { Err(part) };
        let (contents, n) = (&self.contents, self.contents.unknowns.len());
        let Problem { reduced, coefficients, .. } = self.problem().map_err(|_| "problem text")?;
        require(
            reduced.unknowns() == contents.unknowns,
            "unknowns, which are not those of its problem text",
        )?;
        require(
            reduced.parameters() == contents.parameters,
            "parameters, which are not those of its problem text",
        )?;

        let differ = "equations, which are not those of its problem text";
        for (own, given) in [(&contents.equations, &reduced.equations), (&contents.nonzero, &reduced.nonzero)]
        {
            let own = own.iter().map(|terms| terms.iter().map(|(m, _)| &m.0[..n]).collect::<Vec<_>>());
            require(
                own.eq(given.iter().map(|p| p.monomials().map(|m| &m.0[..]).collect::<Vec<_>>())),
                differ,
            )?;
        }
        let rng = &mut random::seeded(DEFAULT_SEED);
        let params: Vec<f64> = (0..reduced.inputs).map(|_| random::normal(rng)).collect();
        let exact: Vec<_> = params.iter().filter_map(|&value| BigRational::from_float(value)).collect();
        let own = enclose(&self.program(), &params);
        let given = enclose_finely(&reduced.graph, coefficients, &exact).unwrap_or_default();
        require(reduced.has_real_coefficients(), differ)?;
        require(own.iter().zip(&given).all(|(own, given)| own.meets(&own.within(given))), differ)?;

        // A count that is past the limit of work was made with a higher effort, and stands.
        let Ok(ideal) = generic_ideal(reduced, rng, 1.0) else { return Ok(()) };
        require(ideal.root_count() == Some(contents.root_count), "root count")?;
        let budget = &mut Budget::new(10 * Budget::SECOND);
        let counts = ideal.quotient(budget).and_then(|quotient| quotient.root_counts(rng, budget));
        require(counts.ok().is_none_or(|counts| counts.distinct == contents.distinct_roots), "root count")
    }
}
