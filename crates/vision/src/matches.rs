//! Point matches between two views, as rows x₁, y₁, x₂, y₂.

use nalgebra::Vector2;

pub use crate::statistics::median;
use crate::{Error, Result};

/// The largest coordinate accepted. No image is this large, and its fourth power is far from overflow.
pub const MAX_COORDINATE: f64 = 1e9;

pub(crate) type Match = [f64; 4];

/// Pairs the points of two views, which must be as many, and finite.
pub(crate) fn paired(first: &[Vector2<f64>], second: &[Vector2<f64>]) -> Result<Vec<Match>> {
    if first.len() != second.len() {
        let (first, second) = (first.len(), second.len());
        return Err(Error::input(format!("the first view has {first} points and the second {second}"))
            .with_help("give one point in each view for every match"));
    }
    let row = |(index, (p, q)): (usize, (&Vector2<f64>, &Vector2<f64>))| {
        let row = [p.x, p.y, q.x, q.y];
        match row.iter().find(|value| !value.is_finite() || value.abs() > MAX_COORDINATE) {
            None => Ok(row),
            Some(value) => Err(Error::input(format!(
                "the match at index {index} has the coordinate {value:e}; the limit is ±{MAX_COORDINATE:e}"
            ))),
        }
    };
    first.iter().zip(second).enumerate().map(row).collect()
}
