//! Matches that nearly repeat others, or share a point with them. They would outvote true matches in the search, and
//! pass for more equations than they are in the fit.

use std::collections::BTreeMap;

use nalgebra::Vector3;

use super::camera::Camera;
use super::few::are_few;
use super::map::{POINTS, RAYS, Row, SPREAD, VIEW, direction};
use super::solvers::Resection;
use crate::RobustOptions;
use crate::columns::Columns;
use crate::ransac::{self, Consensus};
use crate::statistics::{REACH, SAME_FEATURE, independent};

/// Matches within this many thresholds share their errors. Those of neighbours further apart help the fit, even if they
/// are no evidence against chance.
const SAME_ERROR: f64 = 0.5;
/// Far more than the width of any image, in focal lengths or half diagonals.
const CHART_SPACING: f64 = 1e3;

/// Those of each kind.
type Rows = [Vec<Row>; 2];

/// For rows and their kinds, whether each is `radius` from the earlier ones that count, in our image and in the known views.
/// Matches to nearly one point of the map have nearly one pixel, if they are inliers.
pub(super) fn counts<'a>(rows: impl Iterator<Item = (usize, &'a Row)>, radius: f64) -> Vec<bool> {
    let mut charts = BTreeMap::new();
    let in_both = |(kind, row): (usize, &Row)| {
        if kind == POINTS {
            return [row[0], row[1], row[0], row[1]];
        }
        // A known view is charted about its first ray. The charts lie side by side, clear of our image.
        let ray = direction(row);
        let (axes, spread) = *charts.entry(row[VIEW] as usize).or_insert_with(|| {
            let across = ray.cross(&Vector3::ith(ray.iamin(), 1.0)).normalize();
            ([across, across.cross(&ray)], row[SPREAD])
        });
        let [x, y] = axes.map(|axis| axis.dot(&ray) / spread);
        [row[0], row[1], x + CHART_SPACING * (row[VIEW] + 1.0), y]
    };
    independent(&rows.map(in_both).collect::<Vec<_>>(), radius)
}

/// Rows without the repeats among some of them.
struct Thinned {
    rows: Rows,
    /// How many inliers of each kind are left, and how many were dropped.
    inliers: [usize; 2],
    dropped: usize,
}

impl Thinned {
    /// Thins the rows within reach of a camera, from which they have these distances. Inliers take precedence.
    fn new(rows: &Rows, distances: &[Vec<f64>; 2], radius: f64) -> Self {
        let mut near = Vec::new();
        for band in [0.0..1.0, 1.0..REACH] {
            for kind in [POINTS, RAYS] {
                near.extend(
                    (0..rows[kind].len()).filter(|&i| band.contains(&distances[kind][i])).map(|i| (kind, i)),
                );
            }
        }
        let mut is_kept = rows.each_ref().map(|rows| vec![true; rows.len()]);
        let (mut inliers, mut dropped) = ([0; 2], 0);
        for (&(kind, i), counts) in
            near.iter().zip(counts(near.iter().map(|&(kind, i)| (kind, &rows[kind][i])), radius))
        {
            is_kept[kind][i] = counts;
            if distances[kind][i] < 1.0 {
                *if counts { &mut inliers[kind] } else { &mut dropped } += 1;
            }
        }
        let kept = |kind: usize| {
            (0..rows[kind].len()).filter(|&i| is_kept[kind][i]).map(|i| rows[kind][i]).collect()
        };
        Self { rows: [kept(POINTS), kept(RAYS)], inliers, dropped }
    }

    /// Whether the repeats change the weight of the evidence. Real matches always have some close neighbours.
    fn matters(&self) -> bool {
        self.dropped > 0
            && (are_few(self.inliers) || 2 * self.dropped >= self.inliers[POINTS] + self.inliers[RAYS])
    }

    fn equations(&self) -> usize {
        2 * self.inliers[POINTS] + self.inliers[RAYS]
    }
}

/// The camera with the most independent inliers, and the rows without the repeats among those, if they matter.
pub(super) fn search(
    problem: &Resection,
    rows: &Rows,
    options: &RobustOptions,
) -> Option<(Consensus<Camera>, Option<Rows>)> {
    let data = rows.each_ref().map(|rows| Columns::new(rows.iter().copied()));
    let wide = SAME_FEATURE * problem.threshold;
    let near = |camera: &Camera, radius: f64| Thinned::new(rows, &problem.distances(camera, &data), radius);
    let among = |some: &Rows| {
        let found = ransac::estimate(problem, some.each_ref().map(Vec::as_slice), options)?;
        Some((near(&found.model, wide), found))
    };
    let (mut thinned, mut found) = among(rows)?;
    if thinned.matters() {
        // Not from the start: of several matches of one feature, this keeps one that need not be the true one.
        let all = Thinned::new(rows, &rows.each_ref().map(|rows| vec![0.0; rows.len()]), wide);
        if let Some(other) = among(&all.rows).filter(|other| other.0.equations() > thinned.equations()) {
            (thinned, found) = other;
        }
    }
    if thinned.matters() && !are_few(thinned.inliers) {
        thinned = near(&found.model, SAME_ERROR * problem.threshold);
    }
    Some((found, thinned.matters().then_some(thinned.rows)))
}
