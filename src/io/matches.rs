//! Match files: `x1,y1,x2,y2`, a point in each of two views.

use std::fmt::Write;
use std::path::Path;

use nalgebra::Vector2;

use super::file;
use super::table::{self, Column, quote};
use crate::vision::matches::MAX_COORDINATE;
use crate::{Error, Result};

const COLUMNS: [Column; 4] = [
    Column::number(&["x1", "x1px", "u1", "xa", "xl", "xleft", "leftx"]),
    Column::number(&["y1", "y1px", "v1", "ya", "yl", "yleft", "lefty"]),
    Column::number(&["x2", "x2px", "u2", "xb", "xr", "xright", "rightx"]),
    Column::number(&["y2", "y2px", "v2", "yb", "yr", "yright", "righty"]),
];

/// The points of the first view and those of the second.
pub(crate) type Matches = [Vec<Vector2<f64>>; 2];

pub(crate) fn read(path: &Path) -> Result<Matches> {
    parse(&file::read_text(path)?).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<Matches> {
    let mut matches = Matches::default();
    table::records(text, &COLUMNS, |record| {
        let coordinate = |column: usize| match record.number(column)? {
            value if value.abs() <= MAX_COORDINATE => Ok(value),
            _ => Err(Error::limit(format!(
                "{} is past the limit of ±{MAX_COORDINATE:e} pixels",
                quote(record.text(column))
            ))),
        };
        for (view, points) in matches.iter_mut().enumerate() {
            points.push(Vector2::new(coordinate(2 * view)?, coordinate(2 * view + 1)?));
        }
        Ok(())
    })?;
    Ok(matches)
}

/// The matches in their order, with a fifth column that is 1 for an inlier and 0 otherwise.
pub(crate) fn with_mask([first, second]: &Matches, inliers: &[bool]) -> String {
    let mut text = String::from("x1,y1,x2,y2,inlier\n");
    for ((p, q), &inlier) in first.iter().zip(second).zip(inliers) {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{},{},{},{},{}", p.x, p.y, q.x, q.y, u8::from(inlier));
    }
    text
}
