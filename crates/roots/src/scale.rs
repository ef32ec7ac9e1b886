//! Units for the unknowns in which the coefficients of each equation are most alike.
//!
//! Meintjes and Morgan, "A methodology for solving chemical equilibrium systems", Appl. Math. Comput. 22, 1987:
//! a least-squares fit to the logarithms of the coefficients, here by coordinate descent.

use crate::exact::Generators;
use crate::number::Wide;

/// The scales only have to be right to a factor of a few.
const SWEEPS: usize = 60;

/// The binary logarithm of each unknown's unit.
pub(crate) fn units(generators: &Generators) -> Vec<i64> {
    // For each term its logarithm and its exponents, less their means over its equation.
    let mut logarithms: Vec<f64> = Vec::new();
    let mut exponents: Vec<Vec<f64>> = vec![Vec::new(); generators.unknowns];
    let centred = |values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.into_iter().map(move |value| value - mean)
    };
    for f in &generators.polynomials {
        logarithms.extend(centred(f.terms.iter().map(|(_, c)| Wide::<1>::from_exact(c).log2()).collect()));
        for (i, column) in exponents.iter_mut().enumerate() {
            column.extend(centred(f.monomials().map(|m| f64::from(m.0[i])).collect()));
        }
    }
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut units = vec![0.0; generators.unknowns];
    for _ in 0..SWEEPS {
        for (unit, column) in units.iter_mut().zip(&exponents) {
            let step = -dot(column, &logarithms) / dot(column, column).max(f64::MIN_POSITIVE);
            logarithms.iter_mut().zip(column).for_each(|(logarithm, a)| *logarithm += step * a);
            *unit += step;
        }
    }
    units.into_iter().map(|unit| unit.round() as i64).collect()
}
