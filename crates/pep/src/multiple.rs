//! Multiple eigenvalues: orthonormal vectors for each eigenspace, and one condition number for it.
//!
//! A semisimple eigenvalue with orthonormal bases X and Y has the condition Σ|λ|ᵏ‖Aₖ‖ / σ_min(λYᴴP′(λ)X)
//! (Kressner, Peláez and Moro, 2009). A defective one has fewer vectors than its multiplicity, so they repeat.

use faer::{Mat, c64};

use super::Options;
use super::dense::{Number, singular_values, svd, to_complex};
use super::measure::{Eigentriple, Evaluator, add_multiple, inner, length};
use super::polish::GOOD;
use super::scale::Scaling;
use super::structure::Structure;
use crate::Result;

/// The relative distance within which eigenvalues may be copies of one. Rounding splits a defective
/// eigenvalue by √ε or more, and so further than this.
pub(super) const SAME_VALUE: f64 = 1e-11;

/// The cost of a singular value decomposition, in LU factorisations.
pub(super) const SVD_COST: usize = 30;

/// Gives the copies of each repeated eigenvalue orthonormal vectors, where it has as many.
pub(super) fn separate(
    evaluator: &Evaluator,
    triples: Vec<Eigentriple>,
    factorisations: &mut usize,
) -> Vec<Eigentriple> {
    let (lost, mut open): (Vec<_>, Vec<_>) = triples
        .into_iter()
        .flat_map(|triple| unpair(evaluator, triple))
        .partition(|triple| !triple.value.is_finite());
    let mut done = lost;
    while let Some(first) = open.pop() {
        let same = |other: &mut Eigentriple| {
            other.paired == first.paired
                && (other.value - first.value).size() <= SAME_VALUE * first.value.size()
        };
        let mut copies: Vec<Eigentriple> = open.extract_if(.., same).collect();
        copies.push(first);
        if copies.len() > 1 {
            orthonormalize(evaluator, &mut copies, factorisations);
        }
        done.append(&mut copies);
    }
    done
}

fn fits_as_well(new: &Eigentriple, old: &Eigentriple) -> bool {
    new.fit.normwise() <= old.fit.normwise().max(GOOD)
}

/// Rounding can turn a double real eigenvalue into a conjugate pair. This turns it back.
fn unpair(evaluator: &Evaluator, triple: Eigentriple) -> Vec<Eigentriple> {
    if triple.paired && triple.value.im <= SAME_VALUE * triple.value.size() {
        let half = |part: fn(&c64) -> f64| {
            let vectors =
                [&triple.right, &triple.left].map(|vector| vector.iter().map(|x| part(x).into()).collect());
            Eigentriple::new(triple.value, vectors, true, false)
        };
        let halves = evaluator.measured(vec![half(|x| x.re), half(|x| x.im)]);
        if halves.iter().all(|half| fits_as_well(half, &triple)) {
            return halves;
        }
    }
    vec![triple]
}

fn orthonormalize(evaluator: &Evaluator, copies: &mut [Eigentriple], factorisations: &mut usize) {
    let replaced = |copies: &[Eigentriple], [right, left]: [Vec<Vec<c64>>; 2]| {
        let new =
            copies.iter().zip(right.into_iter().zip(left)).map(|(old, (x, y))| old.with(old.value, [x, y]));
        evaluator.measured(new.collect())
    };
    let fitting = |new: &[Eigentriple], copies: &[Eigentriple]| {
        new.iter().zip(copies).take_while(|(new, old)| fits_as_well(new, old)).count()
    };
    let (right, left) = copies.iter().map(|copy| (copy.right.clone(), copy.left.clone())).unzip();
    let mut new = replaced(copies, [right, left].map(gram_schmidt));
    if fitting(&new, copies) < copies.len() && *factorisations >= SVD_COST {
        *factorisations -= SVD_COST;
        let [matrix, _] = evaluator.at(copies[0].value).0;
        let bases = match copies[0].of_real && !copies[0].paired {
            true => null_vectors(&super::dense::map(matrix.as_ref(), |entry| entry.re), copies.len()),
            false => null_vectors(&matrix, copies.len()),
        };
        new = bases.map_or(new, |bases| replaced(copies, bases));
    }
    // An orthonormal set proves nothing about an eigenvalue that lives in rows far smaller than the rest.
    let independent = fitting(&new, copies);
    let sound = new[..independent]
        .iter()
        .zip(&*copies)
        .all(|(new, old)| new.fit.normwise() <= old.fit.defect().max(GOOD));
    if sound && independent > 0 {
        let condition = match independent == copies.len() {
            true => joint_condition(evaluator, &new),
            false => f64::INFINITY,
        };
        copies[..independent].clone_from_slice(&new[..independent]);
        copies.iter_mut().for_each(|copy| copy.fit.condition = condition);
    }
}

pub(super) fn gram_schmidt(mut vectors: Vec<Vec<c64>>) -> Vec<Vec<c64>> {
    for index in 0..vectors.len() {
        let (earlier, rest) = vectors.split_at_mut(index);
        // Twice is enough to be orthogonal to rounding.
        for _ in 0..2 {
            for other in &*earlier {
                let overlap = inner(other, &rest[0]);
                add_multiple(&mut rest[0], -overlap, other);
            }
            let length = length(&rest[0]);
            rest[0].iter_mut().for_each(|entry| *entry /= length);
        }
    }
    vectors
}

/// The right and the left singular vectors of the least `count` singular values, from the least up.
fn null_vectors<T: Number>(matrix: &Mat<T>, count: usize) -> Result<[Vec<Vec<c64>>; 2]> {
    let svd = svd(matrix.as_ref())?;
    Ok([svd.v, svd.u].map(|basis| {
        let basis = to_complex(basis.as_ref());
        (0..basis.ncols()).rev().take(count).map(|j| basis.col_as_slice(j).to_vec()).collect()
    }))
}

pub(super) fn joint_condition(evaluator: &Evaluator, copies: &[Eigentriple]) -> f64 {
    let ([_, derivative], scale) = evaluator.at(copies[0].value);
    let x = Mat::from_fn(evaluator.shape.1, copies.len(), |i, j| copies[j].right[i]);
    let y = Mat::from_fn(evaluator.shape.0, copies.len(), |i, j| copies[j].left[i]);
    match singular_values((y.adjoint() * (derivative * x)).as_ref()).as_deref() {
        Ok([.., least]) if *least > 0.0 => scale / least,
        _ => f64::INFINITY,
    }
}

/// The zero eigenvalues of a regular polynomial, from the null spaces of its `constant` coefficient.
pub(super) fn zeros<T: Number>(
    constant: &Mat<T>,
    evaluator: &Evaluator,
    structure: &Structure,
    options: &Options,
) -> Result<Vec<Eigentriple>> {
    let Some(&independent) = structure.zero.first() else { return Ok(Vec::new()) };
    let in_scaling = |balance: bool| -> Result<Vec<Eigentriple>> {
        let single = std::slice::from_ref(constant);
        let scaling = Scaling::at(single, 0.0, balance);
        let [right, left] = null_vectors(&scaling.apply(single)[0], independent)?;
        let right = gram_schmidt(right.iter().map(|x| scaling.right(x)).collect());
        let left = gram_schmidt(left.iter().map(|y| scaling.left(y)).collect());
        let triple = |(x, y)| Eigentriple::new(c64::ZERO, [x, y], T::IS_REAL, false);
        Ok(evaluator.measured(right.into_iter().zip(left).map(triple).collect()))
    };
    let mut basis = in_scaling(options.balances())?;
    if basis.iter().any(|triple| triple.fit.normwise() > GOOD) {
        basis = in_scaling(false)?;
    }
    let condition =
        if structure.zero.len() == 1 { joint_condition(evaluator, &basis) } else { f64::INFINITY };
    basis.iter_mut().for_each(|triple| triple.fit.condition = condition);
    Ok(basis.into_iter().cycle().take(structure.zeros()).collect())
}
