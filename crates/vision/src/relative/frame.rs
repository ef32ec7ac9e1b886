//! The coordinates of the estimation: pixels less the principal point, over one scale for both views, so that
//! distances stay in proportion to pixels.

use nalgebra::{Matrix3, Vector2};

use super::Model;
use crate::columns::Columns;
use crate::matches::Match;
use crate::statistics::{SAME_FEATURE, unrepeated};

/// Up to this share of the matches may nearly repeat others and stay. They are too few to outvote a pose that can be
/// found at all, and are mostly true neighbours with errors of their own.
const HARMLESS_REPEATS: f64 = 0.05;

/// The matches, normalised.
pub(super) struct Frame {
    /// Those that the estimation works on: one of each group that nearly repeat each other, if those are many.
    pub(super) rows: Vec<Match>,
    /// All that differ.
    pub(super) distinct: Vec<Match>,
    /// For each match as given, its place in `distinct`.
    pub(super) distinct_of: Vec<usize>,
    /// Pixels to the unit: half the diagonal of an uncalibrated image, or else the mean focal length.
    pub(super) scale: f64,
    centres: [Vector2<f64>; 2],
}

impl Frame {
    /// Rows are sorted, so the result does not depend on the order of the matches. `threshold` is in pixels.
    pub(super) fn new(matches: &[Match], model: &Model, threshold: f64) -> Self {
        let (centres, scale) = match model {
            Model::Calibrated(first, second) => {
                ([first.principal_point, second.principal_point], (first.focal + second.focal).mean() / 2.0)
            }
            Model::OneFocal(first, image) => ([first.principal_point, image.centre()], image.half_diagonal()),
            Model::SharedFocal(image) | Model::Radial(image) => ([image.centre(); 2], image.half_diagonal()),
        };
        let normalised = |row: &Match| std::array::from_fn(|k| (row[k] - centres[k / 2][k % 2]) / scale);
        let mut sorted: Vec<(Match, usize)> = matches.iter().map(normalised).zip(0..).collect();
        sorted.sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        let (mut distinct, mut distinct_of) = (Vec::with_capacity(matches.len()), vec![0; matches.len()]);
        for (row, index) in sorted {
            if distinct.last() != Some(&row) {
                distinct.push(row);
            }
            distinct_of[index] = distinct.len() - 1;
        }
        let mut rows = unrepeated(&distinct, SAME_FEATURE * threshold / scale);
        if (distinct.len() - rows.len()) as f64 <= HARMLESS_REPEATS * distinct.len() as f64 {
            rows.clone_from(&distinct);
        }
        Self { rows, distinct, distinct_of, scale, centres }
    }

    /// The distinct matches.
    pub(super) fn columns(&self) -> Columns<4> {
        Columns::new(self.distinct.iter().copied())
    }

    /// A fundamental matrix for pixels, of unit norm and with its largest entry positive.
    pub(super) fn in_pixels(&self, fundamental: &Matrix3<f64>) -> Matrix3<f64> {
        let [first, second] =
            self.centres.map(|c| Matrix3::new(1.0, 0.0, -c.x, 0.0, 1.0, -c.y, 0.0, 0.0, self.scale));
        let matrix = (second.transpose() * fundamental * first).normalize();
        if matrix.max() < -matrix.min() { -matrix } else { matrix }
    }
}
