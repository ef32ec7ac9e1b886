//! The vectors of eigenvalues that are known to the last bit, from the null spaces of P(λ).
//!
//! A singular polynomial has null vectors at every λ. Those that belong to the eigenvalue are the ones that P′(λ) couples
//! with left null vectors, and the strength of that coupling gives the condition (Lotz and Noferini, 2020).

use faer::{Mat, c64};

use crate::Result;
use crate::dense::{Number, svd};
use crate::measure::{Eigentriple, Evaluator};
use crate::multiple::{gram_schmidt, joint_condition};
use crate::polish::GOOD;
use crate::rank_test::annihilated;
use crate::scale::Scaling;

/// The right and the left vectors of an eigenvalue: as many as are independent, and at most its `multiplicity`.
fn eigenspace(
    evaluator: &Evaluator,
    rank: usize,
    value: c64,
    multiplicity: usize,
) -> Result<[Vec<Vec<c64>>; 2]> {
    let ([matrix, derivative], scale) = evaluator.at(value);
    let whole = svd(matrix.as_ref())?;
    let vanishing = whole.values[..rank].iter().filter(|&&sigma| sigma <= GOOD * scale).count();
    let independent = vanishing.clamp(1, multiplicity);
    let [x, y] = [&whole.v, &whole.u].map(|basis| basis.get(.., rank - independent..));
    let coupling = svd((y.adjoint() * derivative * x).as_ref())?;
    Ok([x * coupling.v, y * coupling.u]
        .map(|basis| (0..independent).map(|j| basis.col_as_slice(j).to_vec()).collect()))
}

/// Each of the `values` as often as its multiplicity, with vectors and measured.
pub(super) fn triples<T: Number>(
    coefficients: &[Mat<T>],
    evaluator: &Evaluator,
    rank: usize,
    values: &[(c64, usize)],
) -> Result<Vec<Eigentriple>> {
    let scaling = Scaling::central(coefficients, true);
    let (balanced, unit) = (Evaluator::new(&scaling.apply(coefficients))?, scaling.value(c64::ONE).re);
    let mut all = Vec::new();
    for &(value, multiplicity) in values {
        let [right, left] = eigenspace(&balanced, rank, value / unit, multiplicity)?;
        let right = gram_schmidt(right.iter().map(|x| scaling.right(x)).collect());
        let left = gram_schmidt(left.iter().map(|y| scaling.left(y)).collect());
        let triple = |(x, y)| Eigentriple::new(value, [x, y], T::IS_REAL, T::IS_REAL && value.im != 0.0);
        let copies = evaluator.measured(right.into_iter().zip(left).map(triple).collect());
        let mut copies: Vec<_> = copies.into_iter().map(|copy| annihilated(evaluator, copy, rank)).collect();
        let condition =
            if copies.len() == multiplicity { joint_condition(evaluator, &copies) } else { f64::INFINITY };
        copies.iter_mut().for_each(|copy| copy.fit.condition = condition);
        all.extend(copies.into_iter().cycle().take(multiplicity));
    }
    Ok(all)
}
