//! The convex hull by Qhull (Barber, Dobkin and Huhdanpaa, 1996), as a second back end.
//!
//! Qhull works in floating point and refuses flat input. So it gets the projection of the points on as many axes as
//! their affine hull needs, and each facet that it proposes is confirmed in integers.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::hull::{Facet, IncrementalHull};
use super::integer::{Stop, Work, evaluate};
use super::{Polytope, check_points};
use crate::{Error, Result};

impl Polytope {
    /// The same polytope as [`Polytope::hull`], with its facets found by Qhull. Needs the feature `qhull`.
    ///
    /// # Errors
    /// As [`Polytope::hull`], except that Qhull's own work has no limit; and if rounding misleads Qhull.
    pub fn hull_by_qhull(points: &[Vec<i32>]) -> Result<Self> {
        check_points(points)?;
        let mut points = points.to_vec();
        points.sort_unstable();
        points.dedup();
        let work = &mut Work::standard();
        let stopped = |stop: Stop| stop.computing("the convex hull");
        let mut hull = span(&points, 0..points.len(), work).map_err(stopped)?;
        let axes = independent_axes(&points, &hull.added, work).map_err(stopped)?;
        if axes.len() < 2 {
            return Self::hull(&points);
        }
        let projection = points.iter().map(|point| axes.iter().map(|&axis| f64::from(point[axis])));
        let builder = ::qhull::Qh::builder().capture_stdout(true).capture_stderr(true);
        let misled = || Error::undetermined("rounding has misled Qhull").with_help("use `Polytope::hull`");
        let proposal = builder.build_from_iter(projection).map_err(|_| misled())?;
        let mut facets = BTreeMap::new();
        for facet in proposal.facets() {
            let corners: Option<Vec<usize>> =
                facet.vertices().and_then(|set| set.iter().map(|v| v.index(&proposal)).collect());
            let plane = span(&points, corners.ok_or_else(misled)?, work).map_err(stopped)?;
            let facet =
                supporting(plane, &points).filter(|(size, _)| *size == axes.len()).ok_or_else(misled)?.1;
            facets.insert(facet.points.clone(), facet);
        }
        (hull.facets, hull.added) = (facets.into_values().collect(), (0..points.len()).collect());
        Self::new(hull.finish(points, work), "the convex hull")
    }
}

/// A simplex with the affine hull of the `chosen` points.
fn span(
    points: &[Vec<i32>],
    chosen: impl IntoIterator<Item = usize>,
    work: &mut Work,
) -> Result<IncrementalHull<BigInt>, Stop> {
    let mut simplex = IncrementalHull::empty(points[0].len());
    for index in chosen {
        if simplex.leave_span(&points[index], work)? {
            simplex.added.push(index);
        }
    }
    Ok(simplex)
}

/// Axes on which the projection of a `simplex` keeps its dimension.
fn independent_axes(points: &[Vec<i32>], simplex: &[usize], work: &mut Work) -> Result<Vec<usize>, Stop> {
    let mut axes = Vec::new();
    for axis in 0..points[0].len() {
        axes.push(axis);
        let projection: Vec<Vec<i32>> =
            simplex.iter().map(|&at| axes.iter().map(|&axis| points[at][axis]).collect()).collect();
        if !span(&projection, 0..projection.len(), work)?.equations.is_empty() {
            axes.pop();
        }
    }
    Ok(axes)
}

/// The face in the affine hull of a simplex, if all points lie on one side of that; with the simplex's size.
fn supporting(simplex: IncrementalHull<BigInt>, points: &[Vec<i32>]) -> Option<(usize, Facet<BigInt>)> {
    for mut form in simplex.equations {
        let values: Vec<BigInt> =
            points.iter().map(|point| evaluate(&form, point).ok()).collect::<Option<_>>()?;
        match (values.iter().any(Signed::is_positive), values.iter().any(Signed::is_negative)) {
            (false, false) => continue,
            (true, true) => return None,
            (false, true) => form = form.iter().map(|coefficient| -coefficient).collect(),
            (true, false) => {}
        }
        let points = (0..points.len()).filter(|&index| values[index].is_zero()).collect();
        return Some((simplex.added.len(), Facet { form, points }));
    }
    None
}
