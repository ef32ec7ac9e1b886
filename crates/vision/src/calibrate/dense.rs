//! The dense part of a bundle adjustment: symmetric updates and a Cholesky factorisation on the lower
//! triangle, arranged so that nearly all the work is in one vectorised kernel.

use std::ops::{Index, IndexMut};

use crate::kernel::lane::{InstructionSet, Lane, MAX_WIDTH, Task, dispatch};

/// Columns factorised at a time; the rest of the matrix is updated once for each such panel.
const PANEL: usize = 16;
/// The kernel keeps a tile of this many lanes by this many columns in registers.
const TILE: (usize, usize) = (2, 4);

/// A symmetric matrix by columns, padded so that every tile is whole. Above the diagonal it holds rubbish.
pub(super) struct Symmetric {
    pub size: usize,
    /// The distance between columns.
    pub stride: usize,
    pub entries: Vec<f64>,
}

impl Index<(usize, usize)> for Symmetric {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[column * self.stride + row]
    }
}

impl IndexMut<(usize, usize)> for Symmetric {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.entries[column * self.stride + row]
    }
}

impl Symmetric {
    pub fn zeros(size: usize) -> Self {
        let stride = (size + TILE.1).next_multiple_of(TILE.0 * MAX_WIDTH);
        Self { size, stride, entries: vec![0.0; stride * (size + TILE.1)] }
    }

    /// S ← S − Z·Zᵀ, for a Z whose columns have this matrix's stride.
    pub fn subtract_square(&mut self, factor: &[f64]) {
        let (size, stride) = (self.size, self.stride);
        dispatch(
            InstructionSet::widest(),
            Update { target: &mut self.entries, factor, from: 0, size, stride },
        );
    }

    /// Replaces the first `columns` columns by those of the Cholesky factor, and the rest by its Schur
    /// complement. `None` if a pivot is not positive.
    pub fn factorise(&mut self, columns: usize) -> Option<()> {
        let (size, stride) = (self.size, self.stride);
        for from in (0..columns).step_by(PANEL) {
            let to = (from + PANEL).min(columns);
            for j in from..to {
                let (done, rest) = self.entries.split_at_mut(j * stride);
                let column = &mut rest[j..size];
                for earlier in done[from * stride..].chunks_exact(stride) {
                    let factor = earlier[j];
                    column.iter_mut().zip(&earlier[j..]).for_each(|(entry, other)| *entry -= factor * other);
                }
                let scale = (column[0] > 0.0).then(|| column[0].sqrt().recip())?;
                column.iter_mut().for_each(|entry| *entry *= scale);
            }
            let (done, target) = self.entries.split_at_mut(to * stride);
            let factor = &done[from * stride..];
            dispatch(InstructionSet::widest(), Update { target, factor, from: to, size, stride });
        }
        Some(())
    }

    /// After `factorise`, fills the first `columns` entries of x so that those rows of Lᵀ·x vanish.
    pub fn back_substitute(&self, columns: usize, x: &mut [f64]) {
        for (j, column) in self.entries.chunks_exact(self.stride).enumerate().take(columns).rev() {
            x[j] = -column[j + 1..].iter().zip(&x[j + 1..]).map(|(l, x)| l * x).sum::<f64>() / column[j];
        }
    }
}

/// Subtracts Z·Zᵀ from the columns that start at `from`, which is where `target` starts.
struct Update<'a> {
    target: &'a mut [f64],
    factor: &'a [f64],
    from: usize,
    size: usize,
    stride: usize,
}

impl Task for Update<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lane>(self) {
        let Self { target, factor, from, size, stride } = self;
        let height = TILE.0 * L::WIDTH;
        for top in (from - from % height..size).step_by(height) {
            for left in (from..size.min(top + height)).step_by(TILE.1) {
                let mut tile = [[L::zero(); TILE.0]; TILE.1];
                for column in factor.chunks_exact(stride) {
                    let (rows, across) = (&column[top..top + height], &column[left..left + TILE.1]);
                    for j in 0..TILE.1 {
                        for i in 0..TILE.0 {
                            tile[j][i] =
                                L::load(&rows[i * L::WIDTH..]).mul_plus(L::splat(across[j]), tile[j][i]);
                        }
                    }
                }
                for j in 0..TILE.1 {
                    for i in 0..TILE.0 {
                        let entries = &mut target[(left - from + j) * stride + top + i * L::WIDTH..];
                        (L::load(entries) - tile[j][i]).store(entries);
                    }
                }
            }
        }
    }
}
