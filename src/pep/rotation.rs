//! Plane rotations, and a plain matrix to which they are applied in runs that the compiler vectorises.

use std::ops::{Index, IndexMut, Range};

use faer::{Mat, MatRef};

use super::dense::{Number, exponent, shifted};

/// Columns that take a run of row rotations together.
const STRIP: usize = 8;

/// Sizes whose squares can be added without overflow or harmful underflow.
const SAFE_SIZES: Range<f64> = 1e-100..1e100;

/// (x, y) ↦ (cx + sy, cy − s̄x), with c real.
#[derive(Clone, Copy)]
pub(super) struct Rotation<T> {
    c: f64,
    s: T,
}

impl<T: Number> Rotation<T> {
    /// The rotation that makes the second of (`x`, `y`) zero; none if it is zero already.
    #[inline(always)]
    pub fn clearing(mut x: T, mut y: T) -> Option<Self> {
        if y.size() == 0.0 {
            return None;
        }
        let size = x.size().max(y.size());
        if !SAFE_SIZES.contains(&size) {
            (x, y) = (shifted(x, -exponent(size)), shifted(y, -exponent(size)));
        }
        let (xx, length) = (x.square(), (x.square() + y.square()).sqrt());
        let sine = y.conjugate().times(1.0 / length);
        Some(match xx < f64::MIN_POSITIVE {
            true => Self { c: 0.0, s: sine },
            false => Self { c: xx.sqrt() / length, s: x.times(1.0 / xx.sqrt()) * sine },
        })
    }

    /// What a basis must do to its columns when this is done to rows.
    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { s: self.s.conjugate(), ..self }
    }

    #[inline(always)]
    pub fn turn(self, x: T, y: T) -> (T, T) {
        (x.times(self.c) + self.s * y, y.times(self.c) - self.s.conjugate() * x)
    }

    #[inline(always)]
    fn turn_all(self, x: &mut [T], y: &mut [T]) {
        for (x, y) in x.iter_mut().zip(y) {
            (*x, *y) = self.turn(*x, *y);
        }
    }
}

/// A matrix by columns, without padding.
pub(super) struct Flat<T> {
    entries: Vec<T>,
    pub rows: usize,
}

impl<T: Number> Flat<T> {
    pub fn new(matrix: MatRef<T>) -> Self {
        Self {
            entries: matrix.col_iter().flat_map(|column| column.iter().copied()).collect(),
            rows: matrix.nrows(),
        }
    }

    pub fn to_mat(&self, columns: usize) -> Mat<T> {
        MatRef::from_column_major_slice(&self.entries, self.rows, columns).to_owned()
    }

    /// Turns the pair of columns `x` and `y`, within `rows`.
    #[inline(always)]
    pub fn turn_columns(&mut self, rotation: Rotation<T>, [x, y]: [usize; 2], rows: Range<usize>) {
        let part = |column: usize| column * self.rows + rows.start..column * self.rows + rows.end;
        let [x, y] = self.entries.get_disjoint_mut([part(x), part(y)]).expect("the columns are distinct");
        rotation.turn_all(x, y);
    }

    /// Turns rows `i` and `i + 1`, within `columns`.
    #[inline(always)]
    pub fn turn_rows(&mut self, rotation: Rotation<T>, i: usize, columns: Range<usize>) {
        for column in
            self.entries[columns.start * self.rows..columns.end * self.rows].chunks_exact_mut(self.rows)
        {
            (column[i], column[i + 1]) = rotation.turn(column[i], column[i + 1]);
        }
    }

    /// [`Self::turn_rows`] for each of a `run`. Rows further than `depth` below the diagonal must be zero
    /// until the run is over, and are skipped.
    #[inline(always)]
    pub fn turn_rows_in_turn(&mut self, run: &[(usize, Rotation<T>)], columns: Range<usize>, depth: usize) {
        let Some(top) = run.iter().map(|step| step.0).min() else { return };
        let bottom = run.iter().map(|step| step.0 + 2).max().unwrap_or(top);
        let mut strip = vec![[T::from(0.0); STRIP]; bottom - top];
        for first in columns.clone().step_by(STRIP) {
            let end = (first + STRIP).min(columns.end);
            let bottom = bottom.min(end + depth).max(top);
            // Lanes past the last column repeat it.
            let starts: [usize; STRIP] =
                std::array::from_fn(|lane| (first + lane).min(end - 1) * self.rows + top);
            let strip = &mut strip[..bottom - top];
            let sources = starts.map(|start| &self.entries[start..][..strip.len()]);
            for (i, row) in strip.iter_mut().enumerate() {
                for lane in 0..STRIP {
                    row[lane] = sources[lane][i];
                }
            }
            for &(i, rotation) in run {
                if let Some([upper, lower]) = strip.get_mut(i - top..i - top + 2) {
                    let (mut x, mut y) = (*upper, *lower);
                    for lane in 0..STRIP {
                        (x[lane], y[lane]) = rotation.turn(x[lane], y[lane]);
                    }
                    (*upper, *lower) = (x, y);
                }
            }
            for (lane, start) in starts.into_iter().enumerate() {
                strip.iter().zip(&mut self.entries[start..]).for_each(|(row, entry)| *entry = row[lane]);
            }
        }
    }
}

impl<T> Index<(usize, usize)> for Flat<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        &self.entries[j * self.rows + i]
    }
}

impl<T> IndexMut<(usize, usize)> for Flat<T> {
    #[inline(always)]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        &mut self.entries[j * self.rows + i]
    }
}
