//! Dense factorisations from faer, for real and complex matrices alike.

use std::f64::consts::SQRT_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors, EvdParams};
use faer::linalg::householder;
use faer::linalg::solvers::ColPivQr;
use faer::traits::ComplexField;
use faer::{Auto, Conj, Mat, MatMut, MatRef, Par, c64};

use crate::interrupt::checkpoint;
use crate::random::{Rng, normal};
use crate::{Error, Result};

/// Up to this order the plain QR iteration is faster than that with many shifts.
const UNBLOCKED_SCHUR: usize = 130;

/// `f64` or `c64`.
pub(crate) trait Number:
    ComplexField<Real = f64>
    + Copy
    + bytemuck::Pod
    + From<f64>
    + Into<c64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The larger of the moduli of its parts: cheap, and safe from overflow.
    fn size(self) -> f64;

    fn times(self, factor: f64) -> Self;

    fn conjugate(self) -> Self;

    /// The square of its modulus.
    fn square(self) -> f64;

    /// `value`, without its imaginary part if this type has none.
    fn nearest(value: c64) -> Self;

    /// The `entries` themselves, if this type is `f64`.
    fn as_reals(entries: &mut [Self]) -> Option<&mut [f64]>;
}

impl Number for f64 {
    #[inline(always)]
    fn size(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        self
    }

    #[inline(always)]
    fn square(self) -> f64 {
        self * self
    }

    fn nearest(value: c64) -> Self {
        value.re
    }

    #[inline(always)]
    fn as_reals(entries: &mut [Self]) -> Option<&mut [f64]> {
        Some(entries)
    }
}

impl Number for c64 {
    #[inline(always)]
    fn size(self) -> f64 {
        self.re.abs().max(self.im.abs())
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        Self::new(self.re, -self.im)
    }

    #[inline(always)]
    fn square(self) -> f64 {
        self.norm_sqr()
    }

    fn nearest(value: c64) -> Self {
        value
    }

    #[inline(always)]
    fn as_reals(_: &mut [Self]) -> Option<&mut [f64]> {
        None
    }
}

/// `value`·2^`power`, exact unless the result is out of range.
pub(super) fn shifted<T: Number>(value: T, power: i32) -> T {
    let two_to = |power: i32| f64::from_bits(((power + 1023) as u64) << 52);
    if power.abs() <= 1000 {
        return value.times(two_to(power));
    }
    let power = power.clamp(-3000, 3000);
    value.times(two_to(power / 3)).times(two_to(power / 3)).times(two_to(power - 2 * (power / 3)))
}

/// The power of two nearest to `size`; 0 if that is zero or not finite.
pub(super) fn exponent(size: f64) -> i32 {
    match size {
        // The addition carries into the exponent exactly if the mantissa is √2 or more.
        f64::MIN_POSITIVE..=f64::MAX => {
            ((size.to_bits() + (2f64.to_bits() - SQRT_2.to_bits())) >> 52) as i32 - 1023
        }
        _ if size > 0.0 && size.is_finite() => size.log2().round() as i32,
        _ => 0,
    }
}

pub(super) fn map<T: Copy, U>(matrix: MatRef<T>, each: impl Fn(T) -> U) -> Mat<U> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| each(matrix[(i, j)]))
}

pub(super) fn to_complex<T: Number>(matrix: MatRef<T>) -> Mat<c64> {
    map(matrix, T::into)
}

/// The product with a complex matrix, at half the work if the first factor is real.
pub(super) fn times_complex<T: Number>(a: MatRef<T>, x: MatRef<c64>) -> Mat<c64> {
    let count = x.ncols();
    if !T::IS_REAL {
        return to_complex((a * map(x, T::nearest)).as_ref());
    }
    let parts = Mat::from_fn(x.nrows(), 2 * count, |i, j| {
        T::from(if j < count { x[(i, j)].re } else { x[(i, j - count)].im })
    });
    let (product, real) = (a * parts, |entry: T| Into::<c64>::into(entry).re);
    Mat::from_fn(a.nrows(), count, |i, j| c64::new(real(product[(i, j)]), real(product[(i, j + count)])))
}

/// The eigenvalues of a square matrix, and its eigenvectors as columns. A conjugate pair of a real matrix is adjacent,
/// and has the real and the imaginary part of its first vector for columns. `None` if the iteration fails.
pub(super) fn eigen<T: Number>(a: MatRef<T>) -> Option<(Vec<c64>, Mat<T>)> {
    checkpoint();
    let (n, [no, yes]) = (a.nrows(), [ComputeEigenvectors::No, ComputeEigenvectors::Yes]);
    let mut params = <EvdParams as Auto<T>>::auto();
    params.schur.blocking_threshold = UNBLOCKED_SCHUR;
    let scratch = &mut MemBuffer::new(evd::evd_scratch::<T>(n, no, yes, Par::Seq, params.into()));
    let stack = MemStack::new(scratch);
    if T::IS_REAL {
        let (mut re, mut im, mut u) = (Diag::zeros(n), Diag::zeros(n), Mat::zeros(n, n));
        let a = map(a, |entry| Into::<c64>::into(entry).re);
        evd::evd_real(
            a.as_ref(),
            re.as_mut(),
            im.as_mut(),
            None,
            Some(u.as_mut()),
            Par::Seq,
            stack,
            params.into(),
        )
        .ok()?;
        return Some(((0..n).map(|k| c64::new(re[k], im[k])).collect(), map(u.as_ref(), T::from)));
    }
    let (mut values, mut u) = (Diag::zeros(n), Mat::zeros(n, n));
    evd::evd_cplx(
        to_complex(a).as_ref(),
        values.as_mut(),
        None,
        Some(u.as_mut()),
        Par::Seq,
        stack,
        params.into(),
    )
    .ok()?;
    Some(((0..n).map(|k| values[k]).collect(), map(u.as_ref(), T::nearest)))
}

/// For each eigenvalue from [`eigen`], 1 if it is the first of a pair, −1 if it is the second, and else 0.
pub(super) fn pairing<T: Number>(values: &[c64]) -> Vec<i8> {
    let next = |last: &mut i8, value: &c64| {
        *last = if *last == 1 { -1 } else { i8::from(T::IS_REAL && value.im != 0.0) };
        Some(*last)
    };
    values.iter().scan(0, next).collect()
}

/// Complex columns from those that hold conjugate pairs as [`eigen`] gives them.
pub(super) fn unpacked<T: Number>(columns: MatRef<T>, pairing: &[i8]) -> Mat<c64> {
    let entry = |i: usize, j: usize| -> c64 { columns[(i, j)].into() };
    Mat::from_fn(columns.nrows(), columns.ncols(), |i, j| match pairing[j] {
        0 => entry(i, j),
        1 => c64::new(entry(i, j).re, entry(i, j + 1).re),
        _ => c64::new(entry(i, j - 1).re, -entry(i, j).re),
    })
}

/// The size of the largest entry.
pub(super) fn largest<T: Number>(matrix: MatRef<T>) -> f64 {
    let places = (0..matrix.ncols()).flat_map(|j| (0..matrix.nrows()).map(move |i| (i, j)));
    places.fold(0.0, |most, place| matrix[place].size().max(most))
}

/// The matrix divided by the power of two nearest to its largest entry, and that power.
pub(super) fn normalized<T: Number>(matrix: MatRef<T>) -> (Mat<T>, i32) {
    let power = exponent(largest(matrix));
    (map(matrix, |entry| shifted(entry, -power)), power)
}

/// A = U·diag(`values`)·Vᴴ, with square U and V and falling values.
pub struct Svd<T> {
    pub u: Mat<T>,
    pub values: Vec<f64>,
    pub v: Mat<T>,
}

fn no_svd() -> Error {
    Error::undetermined("the singular value decomposition did not converge")
}

/// The full singular value decomposition. An entry that is not finite is an error.
pub(crate) fn svd<T: Number>(matrix: MatRef<T>) -> Result<Svd<T>> {
    checkpoint();
    let (rows, columns) = matrix.shape();
    if rows == 0 || columns == 0 {
        let [u, v] = [rows, columns].map(|n| Mat::identity(n, n));
        return Ok(Svd { u, values: Vec::new(), v });
    }
    let (unit, power) = normalized(matrix);
    let svd = unit.is_all_finite().then(|| unit.svd().ok()).flatten().ok_or_else(no_svd)?;
    let values = svd.S().column_vector().iter().map(|value| shifted(value.size(), power)).collect();
    Ok(Svd { u: svd.U().to_owned(), values, v: svd.V().to_owned() })
}

/// The singular values, falling. An entry that is not finite is an error.
pub(crate) fn singular_values<T: Number>(matrix: MatRef<T>) -> Result<Vec<f64>> {
    checkpoint();
    if matrix.nrows() == 0 || matrix.ncols() == 0 {
        return Ok(Vec::new());
    }
    let (unit, power) = normalized(matrix);
    let values = unit.is_all_finite().then(|| unit.singular_values().ok()).flatten().ok_or_else(no_svd)?;
    Ok(values.into_iter().map(|value| shifted(value, power)).collect())
}

/// A·P = Q·R with column pivoting. faer's unpivoted QR drops columns that are dependent to within 16·n
/// roundings, which is too coarse for a backward stable reduction.
pub(super) struct Qr<T>(ColPivQr<T>);

impl<T: Number> Qr<T> {
    pub fn of(matrix: MatRef<T>) -> Self {
        checkpoint();
        Self(matrix.col_piv_qr())
    }

    /// The upper triangular factor, with as many rows as the smaller side of A.
    pub fn r(&self) -> MatRef<'_, T> {
        self.0.thin_R()
    }

    /// Column j of A·P is column `order()[j]` of A.
    pub fn order(&self) -> &[usize] {
        self.0.P().arrays().0
    }

    fn scratch(&self, vectors: usize) -> MemBuffer {
        MemBuffer::new(faer::linalg::temp_mat_scratch::<T>(self.0.Q_coeff().nrows(), vectors))
    }

    /// `matrix` ← Qᴴ·`matrix`.
    pub fn adjoint_times(&self, matrix: MatMut<T>) {
        let mut scratch = self.scratch(matrix.ncols());
        householder::apply_block_householder_sequence_transpose_on_the_left_in_place_with_conj(
            self.0.Q_basis(),
            self.0.Q_coeff(),
            Conj::Yes,
            matrix,
            Par::Seq,
            MemStack::new(&mut scratch),
        );
    }

    /// `matrix` ← `matrix`·Q.
    pub fn multiply_into(&self, matrix: MatMut<T>) {
        let mut scratch = self.scratch(matrix.nrows());
        householder::apply_block_householder_sequence_on_the_right_in_place_with_conj(
            self.0.Q_basis(),
            self.0.Q_coeff(),
            Conj::No,
            matrix,
            Par::Seq,
            MemStack::new(&mut scratch),
        );
    }

    /// Some adjacent columns of Q.
    pub fn columns(&self, range: std::ops::Range<usize>) -> Mat<T> {
        let unit = |i, j| T::from(f64::from(i == range.start + j));
        let mut columns = Mat::from_fn(self.0.Q_basis().nrows(), range.len(), unit);
        householder::apply_block_householder_sequence_on_the_left_in_place_with_conj(
            self.0.Q_basis(),
            self.0.Q_coeff(),
            Conj::No,
            columns.as_mut(),
            Par::Seq,
            MemStack::new(&mut self.scratch(range.len())),
        );
        columns
    }
}

/// Puts column `order[j]` in place j.
pub(super) fn reorder_columns<T: Number>(mut matrix: MatMut<T>, order: &[usize]) {
    let before = matrix.to_owned();
    order.iter().enumerate().for_each(|(to, &from)| matrix.as_mut().col_mut(to).copy_from(before.col(from)));
}

/// Random real orthonormal columns.
pub(super) fn random_basis<T: Number>(rows: usize, columns: usize, rng: &mut Rng) -> Mat<T> {
    let gaussian = Mat::from_fn(rows, columns, |_, _| normal(rng));
    map(Qr::of(gaussian.as_ref()).columns(0..columns).as_ref(), T::from)
}
