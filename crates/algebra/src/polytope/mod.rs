//! Newton polytopes, Minkowski sums, lattice points, volumes and mixed volumes, all exact.
//!
//! By Bernstein's theorem (1975), n Laurent polynomials in n unknowns have at most as many isolated roots
//! off the coordinate planes as the mixed volume of their Newton polytopes, and that many if their
//! coefficients are generic.
//!
//! ```
//! # use eliminant_algebra as eliminant;
//! use eliminant::polytope::{Polytope, mixed_volume};
//!
//! let circle = vec![vec![2, 0], vec![0, 2], vec![0, 0]];
//! let hyperbola = vec![vec![1, 1], vec![0, 0]];
//! assert_eq!(Polytope::hull(&circle)?.lattice_points()?.len(), 6);
//! assert_eq!(mixed_volume(&[circle, hyperbola])?, 4);
//! # Ok::<(), eliminant_core::Error>(())
//! ```

mod cells;
mod hull;
mod inclusion_exclusion;
mod integer;
mod lattice;
mod mixed;
#[cfg(feature = "qhull")]
mod qhull;
mod volume;

use std::sync::OnceLock;

use num_bigint::BigInt;
use num_rational::BigRational;

use self::hull::Hull;
pub use self::inclusion_exclusion::mixed_volume_by_inclusion_exclusion;
use self::integer::{Stop, Work};
use self::lattice::Projections;
#[doc(hidden)]
pub use self::mixed::{MIXED_VOLUME_WORK, mixed_volume_within, with_origins};
pub use self::mixed::{affine_root_bound, mixed_volume};
use crate::{Error, Result};

/// What finds the convex hulls in this build: `qhull`, or `exact`.
#[doc(hidden)]
pub const HULLS: &str = if cfg!(feature = "qhull") { "qhull" } else { "exact" };

/// The most coordinates of a point. It bounds the depth of every recursion here.
const MAX_DIMENSION: usize = 256;

/// The most coordinates, over all points, of a list that is built here: some hundred megabytes.
const MAX_COORDINATES: usize = 20_000_000;

/// The convex hull of finitely many lattice points. It may have a lower dimension than its space.
#[derive(Clone)]
pub struct Polytope {
    hull: Hull,
    projections: OnceLock<Result<Projections, Stop>>,
}

impl Polytope {
    /// The convex hull of `points`, which may repeat and may lie in a plane.
    ///
    /// # Errors
    /// If there is no point, if the points differ in length, or if the hull is past the limit of work.
    pub fn hull(points: &[Vec<i32>]) -> Result<Self> {
        check_points(points)?;
        Self::new(Hull::of(points.to_vec(), &mut Work::standard()), "the convex hull")
    }

    fn new(hull: Result<Hull, Stop>, what: &str) -> Result<Self> {
        Ok(Self { hull: hull.map_err(|stop| stop.computing(what))?, projections: OnceLock::new() })
    }

    /// The vertices, in lexicographic order.
    pub fn vertices(&self) -> &[Vec<i32>] {
        &self.hull.vertices
    }

    /// The facets, each as the indices of its [vertices](Self::vertices), in rising order. Those of a
    /// polygon are its edges, in whatever space it lies. A point has none.
    pub fn facets(&self) -> impl Iterator<Item = &[usize]> {
        self.hull.facets.iter().map(|facet| facet.points.as_slice()).filter(|points| !points.is_empty())
    }

    /// The edges, each as the indices of its two [vertices](Self::vertices).
    pub fn edges(&self) -> Vec<[usize; 2]> {
        use itertools::Itertools;
        let count = self.vertices().len();
        let through = hull::facets_at(&self.hull.facets, count);
        let is_edge = |&[a, b]: &[usize; 2]| {
            let shared: Vec<usize> = through[a].iter().copied().filter(|f| through[b].contains(f)).collect();
            shared.len() + 1 >= self.dimension()
                && (0..count).filter(|&vertex| hull::is_subset(&shared, &through[vertex])).count() == 2
        };
        (0..count).array_combinations().filter(is_edge).collect()
    }

    /// The dimension of the polytope itself: 0 for a point, 1 for a segment.
    pub fn dimension(&self) -> usize {
        self.ambient_dimension() - self.hull.equations.len()
    }

    /// The number of coordinates of its points.
    pub fn ambient_dimension(&self) -> usize {
        self.hull.vertices[0].len()
    }

    /// The set of all sums of a point of `self` and a point of `other`.
    ///
    /// # Errors
    /// If the two lie in different spaces, or if the sum is past the range of `i32` or the limit of work.
    pub fn minkowski_sum(&self, other: &Self) -> Result<Self> {
        let (n, m) = (self.ambient_dimension(), other.ambient_dimension());
        if n != m {
            return Err(Error::input(format!("polytopes with {n} and {m} coordinates cannot be added")));
        }
        let work = &mut Work::standard();
        let sums = pairwise_sums(self.vertices(), other.vertices(), work);
        Self::new(sums.and_then(|sums| Hull::of(sums, work)), "the Minkowski sum")
    }

    /// The Euclidean volume in the ambient space: zero for a polytope of lower dimension.
    ///
    /// # Errors
    /// If it is past the limit of work.
    pub fn volume(&self) -> Result<BigRational> {
        let normalized = volume::normalized(&self.hull, &mut Work::standard());
        let factorial = (1..=self.ambient_dimension()).map(BigInt::from).product();
        Ok(BigRational::new(normalized.map_err(|stop| stop.computing("the volume"))?, factorial))
    }

    /// The lattice points inside and on the boundary, in lexicographic order.
    ///
    /// # Errors
    /// If they have more than 20 million coordinates in all, or are past the limit of work.
    pub fn lattice_points(&self) -> Result<Vec<Vec<i32>>> {
        let limit = MAX_COORDINATES / self.ambient_dimension().max(4);
        let points =
            self.projections().and_then(|projections| projections.points(&[], limit, Work::standard()));
        points.map_err(|stop| stop.computing("the lattice points"))
    }

    /// The lattice points of the polytope moved by `signs`/10, in lexicographic order. `None` if there are
    /// more than `limit`, or if it is so long and thin that the search is out of all proportion to `limit`.
    #[doc(hidden)]
    pub fn displaced_lattice_points(&self, signs: &[i8], limit: usize) -> Option<Vec<Vec<i32>>> {
        let work = Work((limit as u64).saturating_add(100).saturating_mul(100_000).min(Work::standard().0));
        self.projections().ok()?.points(signs, limit, work).ok()
    }

    fn projections(&self) -> Result<&Projections, Stop> {
        self.projections.get_or_init(|| Projections::of(&self.hull)).as_ref().map_err(|stop| *stop)
    }
}

impl PartialEq for Polytope {
    fn eq(&self, other: &Self) -> bool {
        self.vertices() == other.vertices()
    }
}

impl Eq for Polytope {}

impl std::fmt::Debug for Polytope {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Polytope").field("vertices", &self.vertices()).finish()
    }
}

fn pairwise_sums(left: &[Vec<i32>], right: &[Vec<i32>], work: &mut Work) -> Result<Vec<Vec<i32>>, Stop> {
    let coordinates = left.len().saturating_mul(right.len()).saturating_mul(left[0].len().max(4));
    if coordinates > MAX_COORDINATES {
        return Err(Stop::Exhausted);
    }
    work.spend(50 * coordinates)?;
    let sum = |(p, q): (&Vec<i32>, &Vec<i32>)| p.iter().zip(q).map(|(a, &b)| a.checked_add(b)).collect();
    itertools::iproduct!(left, right).map(sum).collect::<Option<_>>().ok_or(Stop::Overflow)
}

fn check_points(points: &[Vec<i32>]) -> Result<()> {
    let n = points.first().ok_or_else(|| Error::input("a polytope needs at least one point"))?.len();
    match points.iter().position(|point| point.len() != n) {
        Some(index) => Err(Error::input(format!(
            "point {} has {} coordinates, but the first has {n}",
            index + 1,
            points[index].len()
        ))),
        None => check_dimension(n),
    }
}

/// Checks that there are as many supports as their points have coordinates.
fn check_square(supports: &[Vec<Vec<i32>>]) -> Result<()> {
    let n = supports.len();
    match supports.iter().flatten().find(|point| point.len() != n) {
        Some(point) => Err(Error::input(format!(
            "a mixed volume needs as many supports as coordinates, not {n} and {}",
            point.len()
        ))),
        None => check_dimension(n),
    }
}

fn check_dimension(n: usize) -> Result<()> {
    match n {
        0..=MAX_DIMENSION => Ok(()),
        _ => Err(Error::limit(format!("{n} coordinates are more than the limit of {MAX_DIMENSION}"))),
    }
}
