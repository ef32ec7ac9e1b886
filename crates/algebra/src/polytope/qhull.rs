//! The convex hull by Qhull (Barber, Dobkin and Huhdanpaa, 1996), which the feature `qhull` puts first.
//!
//! Qhull works in floating point and refuses flat input. So it gets the projection of the points on as many axes as
//! their affine hull needs, and each facet that it proposes is confirmed in integers. Qhull's facets form a
//! closed surface, so if each is a true facet they are all of them. Where one is not, the exact method takes over.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;

use super::hull::{Facet, Hull, IncrementalHull};
use super::integer::{Exact, Stop, Work, evaluate};
use super::{Polytope, check_points};
use crate::{Error, Result};

/// Qhull has no limit of work, so it gets only points whose hull cannot have many more facets than this.
const MOST_FACETS: f64 = 1e8;

impl Polytope {
    /// The same polytope as [`Polytope::hull`], from Qhull or not at all. Needs the feature `qhull`.
    ///
    /// # Errors
    /// As [`Polytope::hull`], except that Qhull's own work has no limit; and if rounding misleads Qhull.
    pub fn hull_by_qhull(points: &[Vec<i32>]) -> Result<Self> {
        let points = distinct(points)?;
        let misled = || Error::undetermined("rounding has misled Qhull").with_help("use `Polytope::hull`");
        Self::new(
            confirmed::<BigInt>(&points, &mut Work::standard()).transpose().ok_or_else(misled)?,
            "the convex hull",
        )
    }

    /// The same polytope by the exact method alone, to compare with.
    #[doc(hidden)]
    pub fn hull_without_qhull(points: &[Vec<i32>]) -> Result<Self> {
        Self::new(Hull::exact(distinct(points)?, &mut Work::standard()), "the convex hull")
    }

    /// Whether Qhull proposed its facets. It does not for a point, a segment, or very many points in many dimensions.
    #[doc(hidden)]
    pub fn is_from_qhull(&self) -> bool {
        self.hull.is_from_qhull
    }
}

fn distinct(points: &[Vec<i32>]) -> Result<Vec<Vec<i32>>> {
    check_points(points)?;
    Ok(points.iter().cloned().collect::<BTreeSet<_>>().into_iter().collect())
}

/// The hull of distinct points in lexicographic order; `None` if it is left to the exact method.
pub(super) fn hull(points: &[Vec<i32>], work: &mut Work) -> Result<Option<Hull>, Stop> {
    // McMullen's upper bound theorem, roughly.
    let half = points[0].len().min(points.len()) / 2;
    if (1..=half).map(|k| points.len() as f64 / k as f64).product::<f64>() > MOST_FACETS {
        return Ok(None);
    }
    match confirmed::<i64>(points, work) {
        Err(Stop::Overflow) => confirmed::<BigInt>(points, work),
        hull => hull,
    }
}

/// `None` if rounding has misled Qhull.
fn confirmed<T: Exact>(points: &[Vec<i32>], work: &mut Work) -> Result<Option<Hull>, Stop> {
    let mut hull = span::<T>(points, 0..points.len(), work)?;
    let axes = independent_axes::<T>(points, &hull.added, work)?;
    if axes.len() < 2 {
        return Hull::exact(points.to_vec(), work).map(Some);
    }
    let projection = points.iter().map(|point| axes.iter().map(|&axis| f64::from(point[axis])));
    let builder = ::qhull::Qh::builder().capture_stdout(false).capture_stderr(true);
    let Ok(proposal) = builder.build_from_iter(projection) else { return Ok(None) };
    let mut facets = BTreeMap::new();
    for facet in proposal.facets() {
        work.spend(points.len() * points[0].len())?;
        let corners = facet
            .vertices()
            .and_then(|set| set.iter().map(|v| v.index(&proposal)).collect::<Option<Vec<_>>>());
        let plane = span::<T>(points, corners.unwrap_or_default(), work)?;
        let is_hyperplane = plane.added.len() == axes.len();
        let Some(facet) = supporting(plane, points)?.filter(|_| is_hyperplane) else { return Ok(None) };
        facets.insert(facet.points.clone(), facet);
    }
    (hull.facets, hull.added) = (facets.into_values().collect(), (0..points.len()).collect());
    Ok(Some(Hull { is_from_qhull: true, ..hull.finish(points.to_vec(), work)? }))
}

/// A simplex with the affine hull of the `chosen` points.
fn span<T: Exact>(
    points: &[Vec<i32>],
    chosen: impl IntoIterator<Item = usize>,
    work: &mut Work,
) -> Result<IncrementalHull<T>, Stop> {
    let mut simplex = IncrementalHull::empty(points[0].len());
    for index in chosen {
        if simplex.leave_span(&points[index], work)? {
            simplex.added.push(index);
        }
    }
    Ok(simplex)
}

/// Axes on which the projection of a `simplex` keeps its dimension.
fn independent_axes<T: Exact>(
    points: &[Vec<i32>],
    simplex: &[usize],
    work: &mut Work,
) -> Result<Vec<usize>, Stop> {
    let mut axes = Vec::new();
    for axis in 0..points[0].len() {
        axes.push(axis);
        let projection: Vec<Vec<i32>> =
            simplex.iter().map(|&at| axes.iter().map(|&axis| points[at][axis]).collect()).collect();
        if !span::<T>(&projection, 0..projection.len(), work)?.equations.is_empty() {
            axes.pop();
        }
    }
    Ok(axes)
}

/// The face in the affine hull of a simplex, if all points lie on one side of that.
fn supporting<T: Exact>(simplex: IncrementalHull<T>, points: &[Vec<i32>]) -> Result<Option<Facet<T>>, Stop> {
    for mut form in simplex.equations {
        let values = points.iter().map(|point| evaluate(&form, point)).collect::<Result<Vec<T>, _>>()?;
        match (values.iter().any(T::is_positive), values.iter().any(T::is_negative)) {
            (false, false) => continue,
            (true, true) => return Ok(None),
            (false, true) => form.iter_mut().for_each(|coefficient| *coefficient = -coefficient.clone()),
            (true, false) => {}
        }
        return Ok(Some(Facet {
            form,
            points: (0..points.len()).filter(|&index| values[index].is_zero()).collect(),
        }));
    }
    Ok(None)
}
