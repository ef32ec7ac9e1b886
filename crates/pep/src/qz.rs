//! The generalised Schur form by the QZ algorithm (Moler and Stewart, 1973).
//!
//! Rotations make A upper Hessenberg and B upper triangular; implicit single shifts, and double ones for the
//! conjugate pairs of a real pencil, then drive the subdiagonal of A to zero. Small diagonal entries of B are
//! not set to zero, which would lose large finite eigenvalues: the iteration copes with them (Watkins, 2000).
//!
//! This is a hot kernel, and faer's own is not fit for it as of version 0.24: it stalls or panics at some
//! sizes, and does not say when it has failed. No step here depends on the processor's instruction set.

use std::ops::Range;

use faer::{Mat, c64};

use super::dense::{Number, Qr, largest, reorder_columns};
use super::rotation::{Basis, Flat, Rotation};
use crate::interrupt::checkpoint;
use crate::kernel::lane::{InstructionSet, Lane, Task, dispatch};
use crate::{Error, Result};

/// Steps of a sweep whose row rotations reach the far columns in one run.
const WINDOW: usize = 24;

/// Entries below this share of the largest are noise squared: a subdiagonal one is dropped, and a diagonal
/// one of B is raised to it, so that the shifts stay finite.
const TINY: f64 = f64::EPSILON * f64::EPSILON;

/// After this many sweeps without a deflation one shift is arbitrary, to break a cycle.
const EXCEPTIONAL_EVERY: usize = 10;

/// After this many, a subdiagonal entry need only be negligible beside the whole matrix, not its neighbours.
const RELAX_AFTER: usize = 25;

/// After this many the iteration has failed. Convergence to a defective eigenvalue is linear, and can take 100.
const MAX_SWEEPS: usize = 400;

/// The pencil A − λB. If `bases` [Q, Z] are kept, Q·(A − λB)·Zᴴ stays the same under every step. They may have
/// any number of rows.
pub(super) struct Pencil<T> {
    pub a: Mat<T>,
    pub b: Mat<T>,
    pub bases: Option<[Mat<T>; 2]>,
}

/// The eigenvalue α/β.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ratio {
    pub alpha: c64,
    pub beta: c64,
    /// Whether it stands for a 2×2 block of a real pencil, and so for its conjugate as well.
    pub paired: bool,
}

impl Ratio {
    /// Not finite for an eigenvalue at infinity.
    pub fn value(self) -> c64 {
        self.alpha.fdiv(self.beta)
    }
}

impl<T: Number> Pencil<T> {
    /// The eigenvalues of a pencil with entries of moderate size, in the order of the diagonal blocks.
    /// The pencil that comes with them is block triangular only if the bases are kept.
    pub fn schur(mut self) -> Result<(Self, Vec<Ratio>)> {
        let n = self.a.nrows();
        if (0..n).any(|j| self.b.col_as_slice(j)[j + 1..].iter().any(|entry| entry.size() != 0.0)) {
            let qr = Qr::of(self.b.as_ref());
            self.b.copy_from(qr.r());
            qr.adjoint_times(self.a.as_mut());
            reorder_columns(self.a.as_mut(), qr.order());
            if let Some([q, z]) = &mut self.bases {
                qr.multiply_into(q.as_mut());
                reorder_columns(z.as_mut(), qr.order());
            }
        }
        let scale = largest(self.a.as_ref()).max(largest(self.b.as_ref())).max(TINY);
        let [a, b] = [self.a, self.b].map(|matrix| Flat::new(matrix.as_ref()));
        let bases = self.bases.map(|bases| bases.map(|basis| Basis::new(basis.as_ref())));
        let mut qz = Qz { a, b, bases, scale };
        // With AVX-512 the compiler turns strided copies into gathers, which are slower.
        let ratios = dispatch(InstructionSet::Avx2, &mut qz);
        let ratios = ratios.ok_or_else(|| Error::undetermined("the QZ iteration did not converge"))?;
        let bases = qz.bases.map(|bases| bases.map(|basis| basis.to_mat(n)));
        Ok((Self { a: qz.a.to_mat(n), b: qz.b.to_mat(n), bases }, ratios))
    }
}

struct Qz<T> {
    a: Flat<T>,
    b: Flat<T>,
    bases: Option<[Basis<T>; 2]>,
    /// The largest entry at the start.
    scale: f64,
}

impl<T: Number> Task for &mut Qz<T> {
    type Output = Option<Vec<Ratio>>;

    #[inline(always)]
    fn run<L: Lane>(self) -> Self::Output {
        self.reduce_to_hessenberg::<L>();
        let ratios = self.iterate::<L>();
        self.update_bases::<L>(true);
        ratios
    }
}

impl<T: Number> Qz<T> {
    #[inline(always)]
    fn reduce_to_hessenberg<L: Lane>(&mut self) {
        let n = self.a.rows;
        let mut run = Vec::with_capacity(n);
        for j in 0..n.saturating_sub(2) {
            checkpoint();
            run.clear();
            for i in (j + 1..n - 1).rev() {
                if let Some(rotation) = Rotation::clearing(self.a[(i, j)], self.a[(i + 1, j)]) {
                    self.a.turn_rows(rotation, i, j..j + 1);
                    self.a[(i + 1, j)] = 0.0.into();
                    self.record(rotation, i);
                    run.push((i, rotation));
                }
            }
            self.a.turn_rows_in_turn::<L>(&run, j + 1..n, n);
            self.b.turn_rows_in_turn::<L>(&run, j + 1..n, 1);
            for &(i, _) in &run {
                self.restore_triangle::<L>(i, 0..n);
            }
            self.update_bases::<L>(false);
        }
    }

    #[inline(always)]
    fn update_bases<L: Lane>(&mut self, last: bool) {
        for basis in self.bases.iter_mut().flatten() {
            basis.catch_up::<L>(last);
        }
    }

    /// Keeps Q in step with a rotation of rows `i` and `i + 1`.
    #[inline(always)]
    fn record(&mut self, rotation: Rotation<T>, i: usize) {
        if let Some([q, _]) = &mut self.bases {
            q.turn_columns(rotation.conjugate(), [i, i + 1]);
        }
    }

    /// Clears the entry of B below its `i`-th diagonal one, by a rotation of columns within `rows`. Below
    /// those both columns are zero, and above them they are not needed.
    #[inline(always)]
    fn restore_triangle<L: Lane>(&mut self, i: usize, rows: Range<usize>) {
        let Some(rotation) = Rotation::clearing(self.b[(i + 1, i + 1)], self.b[(i + 1, i)]) else { return };
        self.b.turn_columns::<L>(rotation, [i + 1, i], rows.start..i + 2);
        self.b[(i + 1, i)] = 0.0.into();
        self.a.turn_columns::<L>(rotation, [i + 1, i], rows);
        if let Some([_, z]) = &mut self.bases {
            z.turn_columns(rotation, [i + 1, i]);
        }
    }

    #[inline(always)]
    fn iterate<L: Lane>(&mut self) -> Option<Vec<Ratio>> {
        let (mut ratios, mut end, mut sweeps) = (Vec::new(), self.a.rows, 0);
        while end > 0 {
            checkpoint();
            let (start, last) = (self.block_start(end, sweeps >= RELAX_AFTER), end - 1);
            if start == last {
                let (alpha, beta) = (self.a[(last, last)].into(), self.b[(last, last)].into());
                ratios.push(Ratio { alpha, beta, paired: false });
                (end, sweeps) = (start, 0);
                continue;
            }
            for i in start..end {
                if self.b[(i, i)].size() < TINY * self.scale {
                    self.b[(i, i)] = (TINY * self.scale).into();
                }
            }
            let mut shift = self.corner_eigenvalue(last);
            if T::IS_REAL && shift.im != 0.0 && start + 2 == end {
                ratios.push(Ratio { alpha: shift, beta: c64::ONE, paired: true });
                (end, sweeps) = (start, 0);
                continue;
            }
            sweeps += 1;
            if sweeps > MAX_SWEEPS || !shift.is_finite() {
                return None;
            } else if sweeps % EXCEPTIONAL_EVERY == 0 {
                shift = self.exceptional_shift(start..end, sweeps / EXCEPTIONAL_EVERY);
            }
            let (column, width) = self.first_column(start..end, shift);
            self.sweep::<L>(start..end, column, width);
            self.update_bases::<L>(false);
        }
        ratios.reverse();
        Some(ratios)
    }

    /// The start of the unreduced block that ends before `end`.
    fn block_start(&mut self, end: usize, relaxed: bool) -> usize {
        let floor = self.scale * if relaxed { f64::EPSILON } else { TINY };
        let a = &mut self.a;
        let beside = |i: usize| f64::EPSILON * (a[(i, i)].size() + a[(i - 1, i - 1)].size());
        let Some(start) = (1..end).rfind(|&i| a[(i, i - 1)].size() <= beside(i).max(floor)) else { return 0 };
        a[(start, start - 1)] = 0.0.into();
        start
    }

    /// The entries 11, 12, 21 and 22 of the 2×2 blocks of A and B at `i`.
    fn blocks(&self, i: usize) -> [[c64; 4]; 2] {
        [&self.a, &self.b].map(|m| [m[(i, i)], m[(i, i + 1)], m[(i + 1, i)], m[(i + 1, i + 1)]].map(T::into))
    }

    /// Wilkinson's shift: the eigenvalue of the last 2×2 block that is nearer to its last diagonal ratio.
    fn corner_eigenvalue(&self, last: usize) -> c64 {
        let [[a11, a12, a21, a22], [b11, b12, _, b22]] = self.blocks(last - 1);
        let (upper, lower) = (a11 / b11, a22 / b22);
        // Measured from the smaller diagonal ratio, the two roots come without cancellation.
        let (base, other) = if upper.size() <= lower.size() { (upper, lower) } else { (lower, upper) };
        let coupling = a21 / (b11 * b22);
        let (half, product) = ((other - base - coupling * b12) * 0.5, -coupling * (a12 - base * b12));
        let root = (half * half - product).sqrt();
        let far = if (half.conj() * root).re >= 0.0 { half + root } else { half - root };
        let near = if far == c64::ZERO { far } else { product.fdiv(far) };
        base + if (base + near - lower).norm() <= (base + far - lower).norm() { near } else { far }
    }

    /// A shift of the size of the last row in a direction that never repeats, and every other time one of
    /// modulus 1, in case that size is the trouble.
    fn exceptional_shift(&self, block: Range<usize>, round: usize) -> c64 {
        let [[_, _, a21, a22], [b11, _, _, b22]] = self.blocks(block.end - 2);
        let direction = c64::new(0.6, 0.8).powi(round as i32);
        if round % 2 == 1 { a22 / b22 + direction * (a21 / b11).norm() } else { direction }
    }

    /// The first column of the shift polynomial in AB⁻¹, up to a factor, and the degree of that polynomial.
    fn first_column(&self, block: Range<usize>, shift: c64) -> ([T; 3], usize) {
        let [[a11, a12, a21, a22], [b11, b12, _, b22]] = self.blocks(block.start);
        if !T::IS_REAL || shift.im == 0.0 || block.len() == 2 {
            return ([a11 - shift * b11, a21, c64::ZERO].map(T::nearest), 1);
        }
        let (m11, m21, a32) = (a11 / b11, a21 / b11, self.a[(block.start + 2, block.start + 1)].into());
        let (m12, m22) = ((a12 - m11 * b12) / b22, (a22 - m21 * b12) / b22);
        let column = [
            (m11 - shift) * (m11 - shift.conj()) + m12 * m21,
            m21 * (m11 - shift.re + (m22 - shift.re)),
            m21 * a32 / b22,
        ];
        (column.map(T::nearest), 2)
    }

    /// Brings in a bulge of `width` rows with `column`, and chases it off the end of the block.
    #[inline(always)]
    fn sweep<L: Lane>(&mut self, block: Range<usize>, mut column: [T; 3], width: usize) {
        let outer = if self.bases.is_some() { 0..self.a.rows } else { block.clone() };
        let mut run = Vec::with_capacity(2 * WINDOW);
        for first in (block.start..block.end - 1).step_by(WINDOW) {
            let stop = (first + WINDOW).min(block.end - 1);
            let edge = (stop + 2).min(outer.end);
            run.clear();
            for k in first..stop {
                let reach = width.min(block.end - 1 - k);
                for offset in (0..=reach).filter(|_| k > block.start) {
                    column[offset] = std::mem::replace(&mut self.a[(k + offset, k - 1)], 0.0.into());
                }
                for offset in (0..reach).rev() {
                    let Some(rotation) = Rotation::clearing(column[offset], column[offset + 1]) else {
                        continue;
                    };
                    column[offset] = rotation.turn(column[offset], column[offset + 1]).0;
                    self.a.turn_rows(rotation, k + offset, k..edge);
                    self.b.turn_rows(rotation, k + offset, k + offset..edge);
                    self.record(rotation, k + offset);
                    run.push((k + offset, rotation));
                }
                if k > block.start {
                    self.a[(k, k - 1)] = column[0];
                }
                for i in (k..k + reach).rev() {
                    self.restore_triangle::<L>(i, outer.start..(k + reach + 2).min(block.end));
                }
            }
            for matrix in [&mut self.a, &mut self.b] {
                matrix.turn_rows_in_turn::<L>(&run, edge..outer.end, outer.end);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use faer::linalg::solvers::Solve;

    use super::*;
    use crate::dense::to_complex;
    use crate::random::{normal, seeded};

    /// The eigenvalues must have the power sums tr (B⁻¹A) and tr (B⁻¹A)².
    fn check<T: Number>(a: Mat<T>, b: Mat<T>, whole: bool) {
        let quotient = to_complex(b.as_ref()).partial_piv_lu().solve(to_complex(a.as_ref()));
        let identity = || Mat::identity(a.nrows(), a.nrows());
        let pencil = Pencil { a: a.clone(), b: b.clone(), bases: whole.then(|| [identity(), identity()]) };
        let (form, ratios) = pencil.schur().unwrap();
        if let Some([q, z]) = &form.bases {
            for (before, after) in [(&a, &form.a), (&b, &form.b)] {
                assert!((q * after * z.adjoint() - before).norm_l2() <= 2e-14 * before.norm_l2());
            }
        }
        let both = |r: &Ratio| [r.value(), r.value().conj()].into_iter().take(1 + usize::from(r.paired));
        let values: Vec<c64> = ratios.iter().flat_map(both).collect();
        assert_eq!(values.len(), quotient.nrows());
        for (power, matrix) in [(1, quotient.clone()), (2, &quotient * &quotient)] {
            let trace: c64 = matrix.diagonal().column_vector().iter().sum();
            let sum: c64 = values.iter().map(|value| value.powi(power)).sum();
            let scale: f64 = values.iter().map(|value| value.norm().powi(power)).sum();
            assert!((trace - sum).norm() <= 1e-10 * scale, "size {}: {trace} {sum}", values.len());
        }
    }

    #[test]
    fn every_size_converges() {
        let rng = &mut seeded(5);
        for n in (1..=130).chain([2; 50]) {
            let [a, b, c, d] = [(); 4].map(|()| Mat::from_fn(n, n, |_, _| normal(rng)));
            let complex =
                |re: &Mat<f64>, im: &Mat<f64>| Mat::from_fn(n, n, |i, j| c64::new(re[(i, j)], im[(i, j)]));
            check(complex(&a, &c), complex(&b, &d), n % 2 == 1);
            check(a, b, n % 2 == 0);
        }
    }

    #[test]
    fn cyclic_shifts_converge() {
        for n in 1..=24 {
            let shift = Mat::from_fn(n, n, |i, j| f64::from(i == (j + 1) % n));
            for whole in [false, true] {
                check(to_complex(shift.as_ref()), Mat::identity(n, n), whole);
                check(shift.clone(), Mat::identity(n, n), whole);
            }
        }
    }
}
