//! The shapes, sizes and entries that a dense problem may have.

use faer::{Mat, c64};

use crate::dense::Number;
use crate::{Error, Result};

/// The largest companion pencil: the degree times the longer side of the matrices. Time grows with its cube.
const MAX_PENCIL_SIZE: usize = 4000;

/// Checks the number of coefficients, and the rows and columns of each.
pub fn check_shapes(shapes: &[(usize, usize)]) -> Result<()> {
    check_size(check_alike(shapes)?, shapes.len() - 1)
}

/// The shape that two or more coefficients share.
pub fn check_alike(shapes: &[(usize, usize)]) -> Result<(usize, usize)> {
    let [(rows, columns), _, ..] = *shapes else {
        return Err(Error::input("a matrix polynomial needs at least two coefficients, A0 and A1"));
    };
    match shapes.iter().enumerate().find(|(_, shape)| **shape != shapes[0]) {
        Some((k, (m, n))) => Err(Error::input(format!("A{k} is {m}×{n}, but A0 is {rows}×{columns}"))),
        None => Ok(shapes[0]),
    }
}

/// Checks the size of a problem, which a reader can do before it holds the entries.
pub fn check_size((rows, columns): (usize, usize), degree: usize) -> Result<()> {
    if rows == 0 || columns == 0 {
        Err(Error::input(format!("a {rows}×{columns} matrix has no entries")))
    } else if rows.max(columns).saturating_mul(degree.max(1)) > MAX_PENCIL_SIZE {
        let limit = format!("size × degree may be at most {MAX_PENCIL_SIZE}");
        Err(Error::limit(format!("{rows}×{columns} at degree {} is past the limit: {limit}", degree.max(1)))
            .with_help("for the eigenvalues near a target, keep the matrices sparse and give that target and a count")
            .with_command_help("for the eigenvalues near a point, use `--target Z --count K`, which keeps the matrices sparse"))
    } else {
        Ok(())
    }
}

pub(super) fn check_entries<T: Number>(coefficients: &[Mat<T>]) -> Result<()> {
    for (k, a) in coefficients.iter().enumerate() {
        for j in 0..a.ncols() {
            if let Some(i) = a.col_as_slice(j).iter().position(|&entry| !Into::<c64>::into(entry).is_finite())
            {
                let place = format!("row {}, column {}", i + 1, j + 1);
                return Err(Error::input(format!("the entry in {place} of A{k} is not finite")));
            }
        }
    }
    Ok(())
}
