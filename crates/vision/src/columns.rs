//! Data laid out for lanes: rows of `D` numbers, stored by columns in blocks.

use crate::kernel::lane::{Lane, MAX_WIDTH};

/// `MAX_WIDTH` rows. Those past the end of the data are NaN, so that every test on them fails.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Block<const D: usize>([[f64; MAX_WIDTH]; D]);

impl<const D: usize> Block<D> {
    /// Rows `part · L::WIDTH` onwards, one in each lane.
    #[inline(always)]
    pub(crate) fn load<L: Lane>(&self, part: usize) -> [L; D] {
        let mut row = [L::zero(); D];
        for column in 0..D {
            row[column] = L::load(&self.0[column][part * L::WIDTH..]);
        }
        row
    }
}

/// Rows of `D` numbers, in the order given.
#[derive(Clone)]
pub(crate) struct Columns<const D: usize> {
    blocks: Vec<Block<D>>,
    len: usize,
}

impl<const D: usize> Columns<D> {
    pub(crate) fn new(rows: impl IntoIterator<Item = [f64; D]>) -> Self {
        let rows = rows.into_iter();
        let mut blocks = Vec::with_capacity(rows.size_hint().0.div_ceil(MAX_WIDTH));
        let mut len = 0;
        for row in rows {
            if len % MAX_WIDTH == 0 {
                blocks.push(Block([[f64::NAN; MAX_WIDTH]; D]));
            }
            for column in 0..D {
                blocks[len / MAX_WIDTH].0[column][len % MAX_WIDTH] = row[column];
            }
            len += 1;
        }
        Self { blocks, len }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn blocks(&self) -> &[Block<D>] {
        &self.blocks
    }

    pub(crate) fn row(&self, index: usize) -> [f64; D] {
        self.blocks[index / MAX_WIDTH].load::<f64>(index % MAX_WIDTH)
    }
}

/// The sum over the lanes.
#[inline(always)]
pub(crate) fn total<L: Lane>(value: L) -> f64 {
    let v = value.to_array();
    if L::WIDTH == 1 { v[0] } else { ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7])) }
}
