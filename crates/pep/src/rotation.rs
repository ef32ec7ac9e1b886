//! Plane rotations, and a plain matrix to which they are applied in vectorised runs.

use std::ops::{Index, IndexMut, Range};

use faer::{Mat, MatRef, c64};

use super::dense::{Number, exponent, shifted};
use crate::kernel::lane::Lane;

/// Columns that take a run of row rotations together.
const STRIP: usize = 8;

/// Bytes in a line of the cache.
const CACHE_LINE: usize = 64;

/// The rows of a basis that take a run of rotations together, and the length of that run.
const PANEL: usize = 64;
const RUN: usize = 8192;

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

    /// Turns two lines whose length is a multiple of `STRIP`. Nothing is fused, so every lane width rounds alike.
    #[inline(always)]
    fn turn_all<L: Lane>(self, x: &mut [T], y: &mut [T]) {
        if let (Some(x), Some(y)) = (T::as_reals(x), T::as_reals(y)) {
            let (c, s) = (L::splat(self.c), L::splat(Into::<c64>::into(self.s).re));
            for (x, y) in x.as_chunks_mut::<STRIP>().0.iter_mut().zip(y.as_chunks_mut::<STRIP>().0) {
                for at in (0..STRIP / L::WIDTH).map(|part| part * L::WIDTH) {
                    let (u, v) = (L::load(&x[at..]), L::load(&y[at..]));
                    (u * c + s * v).store(&mut x[at..]);
                    (v * c - s * u).store(&mut y[at..]);
                }
            }
            return;
        }
        for (x, y) in x.iter_mut().zip(y) {
            (*x, *y) = self.turn(*x, *y);
        }
    }
}

/// A matrix by columns, each of which starts a cache line and is padded with zeros to a multiple of `STRIP`.
pub(super) struct Flat<T> {
    entries: Vec<T>,
    origin: usize,
    stride: usize,
    pub rows: usize,
}

impl<T: Number> Flat<T> {
    pub fn new(matrix: MatRef<T>) -> Self {
        let (rows, stride) = (matrix.nrows(), matrix.nrows().next_multiple_of(STRIP));
        let entries = vec![T::from(0.0); stride * matrix.ncols() + STRIP];
        let origin = entries.as_ptr().align_offset(CACHE_LINE).min(STRIP);
        let mut flat = Self { entries, origin, stride, rows };
        (0..matrix.ncols()).for_each(|j| (0..rows).for_each(|i| flat[(i, j)] = matrix[(i, j)]));
        flat
    }

    pub fn to_mat(&self, columns: usize) -> Mat<T> {
        Mat::from_fn(self.rows, columns, |i, j| self[(i, j)])
    }

    #[inline(always)]
    fn start(&self, column: usize) -> usize {
        self.origin + column * self.stride
    }

    /// Turns the pair of columns `x` and `y`, within `rows` widened to whole strips.
    #[inline(always)]
    pub fn turn_columns<L: Lane>(&mut self, rotation: Rotation<T>, [x, y]: [usize; 2], rows: Range<usize>) {
        let (top, bottom) = (rows.start / STRIP * STRIP, rows.end.next_multiple_of(STRIP));
        let parts = [x, y].map(|column| self.start(column) + top..self.start(column) + bottom);
        let [x, y] = self.entries.get_disjoint_mut(parts).expect("the columns are distinct");
        rotation.turn_all::<L>(x, y);
    }

    /// Turns rows `i` and `i + 1`, within `columns`.
    #[inline(always)]
    pub fn turn_rows(&mut self, rotation: Rotation<T>, i: usize, columns: Range<usize>) {
        let part = self.start(columns.start)..self.start(columns.end);
        for column in self.entries[part].chunks_exact_mut(self.stride) {
            (column[i], column[i + 1]) = rotation.turn(column[i], column[i + 1]);
        }
    }

    /// [`Self::turn_rows`] for each of a `run`. Rows further than `depth` below the diagonal must be zero
    /// until the run is over, and are skipped.
    #[inline(always)]
    pub fn turn_rows_in_turn<L: Lane>(
        &mut self,
        run: &[(usize, Rotation<T>)],
        columns: Range<usize>,
        depth: usize,
    ) {
        let Some(top) = run.iter().map(|step| step.0).min() else { return };
        let bottom = run.iter().map(|step| step.0 + 2).max().unwrap_or(top);
        let mut strip = vec![[T::from(0.0); STRIP]; bottom - top];
        for first in columns.clone().step_by(STRIP) {
            let end = (first + STRIP).min(columns.end);
            let bottom = bottom.min(end + depth).max(top);
            // Lanes past the last column repeat it.
            let starts: [usize; STRIP] =
                std::array::from_fn(|lane| self.start((first + lane).min(end - 1)) + top);
            let strip = &mut strip[..bottom - top];
            let sources = starts.map(|start| &self.entries[start..][..strip.len()]);
            for (i, row) in strip.iter_mut().enumerate() {
                for lane in 0..STRIP {
                    row[lane] = sources[lane][i];
                }
            }
            for &(i, rotation) in run {
                if let Some([upper, lower]) = strip.get_mut(i - top..i - top + 2) {
                    rotation.turn_all::<L>(upper, lower);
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
        &self.entries[self.origin + j * self.stride + i]
    }
}

impl<T> IndexMut<(usize, usize)> for Flat<T> {
    #[inline(always)]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        &mut self.entries[self.origin + j * self.stride + i]
    }
}

/// A matrix that only takes rotations of columns. They wait, and then go through one panel of rows at a time,
/// which stays in the cache.
pub(super) struct Basis<T> {
    panels: Vec<Flat<T>>,
    waiting: Vec<([usize; 2], Rotation<T>)>,
}

impl<T: Number> Basis<T> {
    pub fn new(matrix: MatRef<T>) -> Self {
        let panel = |top: usize| Flat::new(matrix.get(top..matrix.nrows().min(top + PANEL), ..));
        Self { panels: (0..matrix.nrows()).step_by(PANEL).map(panel).collect(), waiting: Vec::new() }
    }

    #[inline(always)]
    pub fn turn_columns(&mut self, rotation: Rotation<T>, columns: [usize; 2]) {
        self.waiting.push((columns, rotation));
    }

    /// Applies the waiting rotations, if they make a whole run or are the `last`.
    #[inline(always)]
    pub fn catch_up<L: Lane>(&mut self, last: bool) {
        if last || self.waiting.len() >= RUN {
            for panel in &mut self.panels {
                for &(columns, rotation) in &self.waiting {
                    panel.turn_columns::<L>(rotation, columns, 0..panel.rows);
                }
            }
            self.waiting.clear();
        }
    }

    pub fn to_mat(&self, columns: usize) -> Mat<T> {
        let rows = self.panels.iter().map(|panel| panel.rows).sum();
        Mat::from_fn(rows, columns, |i, j| self.panels[i / PANEL][(i % PANEL, j)])
    }
}
