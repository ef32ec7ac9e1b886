//! The first companion pencil, and the deflation of its zero and infinite eigenvalues.
//!
//! For P(μ) = Σ μᵏAₖ of degree d, the pencil has A = [−A_{d−1} … −A₀; I 0] and B = diag(A_d, I), and the
//! eigenvectors [μ^{d−1}x; …; x]. Jordan blocks at zero and infinity would spread under QZ into rings of false
//! eigenvalues, so the staircase algorithm (Van Dooren, 1979) splits them off first, by unitary steps.

use faer::{Mat, c64};

use super::dense::{Number, Qr, largest, reorder_columns, to_complex};
use super::measure::Eigentriple;
use super::qz::{Pencil, Ratio};
use super::scale::Scaling;
use super::structure::Structure;
use super::triangular;
use crate::{Error, Result};

/// The most work in the staircase, as the sum of the cubes of the sizes of its factorisations: a minute or two.
const MAX_STAIRCASE_WORK: f64 = 4e11;

/// The non-zero finite eigenvalues of a regular polynomial, as found under one scaling.
pub(super) fn values<T: Number>(
    coefficients: &[Mat<T>],
    structure: &Structure,
    scaling: &Scaling,
) -> Result<Vec<c64>> {
    let (pencil, start) = deflated(&scaling.apply(coefficients), structure, false)?;
    let [a, b] = [pencil.a, pencil.b].map(|matrix| matrix.get(start.., start..).to_owned());
    let both = |ratio: Ratio| {
        let value = scaling.value(ratio.value());
        std::iter::once(value).chain(ratio.paired.then(|| value.conj()))
    };
    Ok(Pencil { a, b, bases: None }.schur()?.1.into_iter().flat_map(both).collect())
}

/// The same with their right and left vectors. An eigenvalue that this scaling cannot see is not finite.
pub(super) fn triples<T: Number>(
    coefficients: &[Mat<T>],
    structure: &Structure,
    scaling: &Scaling,
) -> Result<Vec<Eigentriple>> {
    let n = coefficients[0].nrows();
    let (Pencil { mut a, mut b, bases }, start) = deflated(&scaling.apply(coefficients), structure, true)?;
    let [mut q, mut z] = bases.expect("the bases were asked for");
    let (size, wanted) = (a.nrows(), z.nrows());
    // The rows above the trailing block take the same rotations as Z, so they ride along with it.
    let stacked = Mat::from_fn(wanted + 2 * start, size - start, |i, j| match i.checked_sub(wanted) {
        None => z[(i, start + j)],
        Some(i) => [&a, &b][i / start][(i % start, start + j)],
    });
    let [core_a, core_b] = [&a, &b].map(|matrix| matrix.get(start.., start..).to_owned());
    let core = Pencil { a: core_a, b: core_b, bases: Some([q.get(.., start..).to_owned(), stacked]) };
    let (core, ratios) = core.schur()?;
    let [core_q, stacked] = core.bases.expect("the bases were given");
    q.get_mut(.., start..).copy_from(core_q);
    z.get_mut(.., start..).copy_from(stacked.get(..wanted, ..));
    for (whole, block, top) in [(&mut a, core.a, wanted), (&mut b, core.b, wanted + start)] {
        whole.get_mut(..start, start..).copy_from(stacked.get(top..top + start, ..));
        whole.get_mut(start.., start..).copy_from(block);
    }
    let bases = [q, z].map(|basis| to_complex(basis.as_ref()));
    let [a, b] = [a, b].map(|matrix| to_complex(matrix.as_ref()));
    let [left, right] = triangular::eigenvectors([a, b], bases, start, &ratios);
    let triple = |(index, ratio): (usize, &Ratio)| {
        let top = if ratio.alpha.norm() >= ratio.beta.norm() { 0 } else { wanted - n };
        let block = &right.col_as_slice(index)[top..top + n];
        let vectors = [scaling.right(block), scaling.left(left.col_as_slice(index))];
        Eigentriple::new(scaling.value(ratio.value()), vectors, T::IS_REAL, ratio.paired)
    };
    Ok(ratios.iter().enumerate().map(triple).collect())
}

/// The companion pencil, with its first columns, whose number comes with it, in triangular form.
fn deflated<T: Number>(
    coefficients: &[Mat<T>],
    structure: &Structure,
    with_bases: bool,
) -> Result<(Pencil<T>, usize)> {
    let (n, degree) = (coefficients[0].nrows(), coefficients.len() - 1);
    let size = n * degree;
    let a = |i: usize, j: usize| match i < n {
        true => -coefficients[degree - 1 - j / n][(i, j % n)],
        false => f64::from(i == j + n).into(),
    };
    let b = |i: usize, j: usize| {
        if i < n && j < n { coefficients[degree][(i, j)] } else { f64::from(i == j).into() }
    };
    // Only the first block of a left vector is wanted, and the first or the last of a right one.
    let ends = |blocks: usize| {
        let entry = |i: usize, j| f64::from(j == if i < n { i } else { size + i - 2 * n }).into();
        Mat::from_fn(n * blocks.min(degree), size, entry)
    };
    let bases = with_bases.then(|| [ends(1), ends(2)]);
    let mut pencil = Pencil { a: Mat::from_fn(size, size, a), b: Mat::from_fn(size, size, b), bases };
    let (mut start, mut work) = (0, 0.0);
    for counts in [&structure.infinite, &structure.zero] {
        for &count in counts {
            split_off(&mut pencil, start, count, &mut work)?;
            start += count;
        }
        std::mem::swap(&mut pencil.a, &mut pencil.b);
    }
    Ok((pencil, start))
}

/// One stair: turns the `count` columns from `start` on into null vectors of the trailing block of B, and
/// makes A triangular there.
fn split_off<T: Number>(pencil: &mut Pencil<T>, start: usize, count: usize, work: &mut f64) -> Result<()> {
    let Pencil { a, b, bases } = pencil;
    let (size, end) = (a.nrows() - start, start + count);
    let (mut q, z) = bases.as_mut().map(|[q, z]| (q, z)).unzip();
    let mut by_columns: Vec<&mut Mat<T>> = [Some(b), Some(a), z].into_iter().flatten().collect();
    let block = by_columns[0].get(start.., start..);
    let (zero, others): (Vec<usize>, Vec<usize>) =
        (0..size).partition(|&j| largest(block.get(.., j..j + 1)) == 0.0);
    if zero.len() >= count {
        let order = [zero, others].concat();
        by_columns.iter_mut().for_each(|matrix| reorder_columns(matrix.get_mut(.., start..), &order));
    } else {
        *work += (size as f64).powi(3);
        if *work > MAX_STAIRCASE_WORK {
            return Err(Error::limit(
                "the Jordan chains at zero or infinity are too long for a problem of this size",
            ));
        }
        let null = Qr::of(block.adjoint().to_owned().as_ref()).columns(size - count..size);
        let basis = Qr::of(null.as_ref());
        by_columns.iter_mut().for_each(|matrix| basis.multiply_into(matrix.get_mut(.., start..)));
    }
    let image = Qr::of(by_columns[1].get(start.., start..end));
    by_columns.iter_mut().for_each(|matrix| reorder_columns(matrix.get_mut(.., start..end), image.order()));
    for matrix in &mut by_columns[..2] {
        image.adjoint_times(matrix.get_mut(start.., end..));
        matrix.get_mut(start.., start..end).fill(0.0.into());
    }
    by_columns[1].get_mut(start..end, start..end).copy_from(image.r());
    q.iter_mut().for_each(|q| image.multiply_into(q.get_mut(.., start..)));
    Ok(())
}
