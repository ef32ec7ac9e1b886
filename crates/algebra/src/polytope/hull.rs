//! The exact convex hull, by the double description method (Motzkin, Raiffa, Thompson and Thrall, 1953).
//!
//! Points are added one at a time. One outside the affine hull turns an equation into a facet. Any other
//! replaces the facets that it sees by the planes through it and the ridges of its horizon. Ridges are
//! found from incidences alone, so coplanar points need no special care.

use num_bigint::BigInt;

use super::integer::{Exact, Form, Stop, Work, combine, evaluate};
use crate::sort::Sort;

/// The most facets held at a time, which bounds the memory.
const MAX_FACETS: usize = 200_000;

/// A facet: a form that is nowhere negative on the polytope, and the points where it is zero, in order.
#[derive(Clone, Debug)]
pub(super) struct Facet<T> {
    pub form: Form<T>,
    pub points: Vec<usize>,
}

/// A polytope by its vertices, and by the equations and inequalities that cut it out.
#[derive(Clone, Debug)]
pub(super) struct Hull {
    pub vertices: Vec<Vec<i32>>,
    pub equations: Vec<Form<BigInt>>,
    pub facets: Vec<Facet<BigInt>>,
    #[cfg(feature = "qhull")]
    pub is_from_qhull: bool,
}

impl Hull {
    /// The hull of at least one point. Its vertices are in lexicographic order.
    pub fn of(mut points: Vec<Vec<i32>>, work: &mut Work) -> Result<Self, Stop> {
        points.sort_unstable();
        points.dedup();
        #[cfg(feature = "qhull")]
        if let Some(hull) = super::qhull::hull(&points, work)? {
            return Ok(hull);
        }
        Self::exact(points, work)
    }

    /// The same without Qhull, of distinct points in lexicographic order.
    pub fn exact(points: Vec<Vec<i32>>, work: &mut Work) -> Result<Self, Stop> {
        match IncrementalHull::<i64>::over(&points, work) {
            Err(Stop::Overflow) => IncrementalHull::<BigInt>::over(&points, work)?.finish(points, work),
            growing => growing?.finish(points, work),
        }
    }
}

/// For each of `count` points, the facets through it.
pub(super) fn facets_at<T>(facets: &[Facet<T>], count: usize) -> Vec<Vec<usize>> {
    let mut through = vec![Vec::new(); count];
    for (index, facet) in facets.iter().enumerate() {
        facet.points.iter().for_each(|&point| through[point].push(index));
    }
    through
}

pub(super) fn is_subset(small: &[usize], large: &[usize]) -> bool {
    small.len() <= large.len() && small.iter().all(|point| large.binary_search(point).is_ok())
}

/// The facets of a `face` of positive `dimension`, which are its largest proper intersections with the
/// facets of the polytope. Each comes with one facet of the polytope that cuts it out.
pub(super) fn boundary(
    face: &[usize],
    dimension: usize,
    facets_at: &[Vec<usize>],
    work: &mut Work,
) -> Result<Vec<(usize, Vec<usize>)>, Stop> {
    let mut pairs: Vec<(usize, usize)> =
        face.iter().flat_map(|&point| facets_at[point].iter().map(move |&facet| (facet, point))).collect();
    work.spend(20 * pairs.len())?;
    pairs.sort_unstable();
    let mut cuts: Vec<_> = pairs
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|cut| (dimension..face.len()).contains(&cut.len()))
        .collect();
    cuts.order_by_key(|cut| std::cmp::Reverse(cut.len()));
    let mut largest: Vec<(usize, Vec<usize>)> = Vec::new();
    for cut in cuts {
        work.spend(10 * largest.len() + cut.len())?;
        let points: Vec<usize> = cut.iter().map(|pair| pair.1).collect();
        if !largest.iter().any(|(_, other)| is_subset(&points, other)) {
            largest.push((cut[0].0, points));
        }
    }
    Ok(largest)
}

/// The hull of the points added so far. Facets list them by their place in `added`.
pub(super) struct IncrementalHull<T> {
    pub equations: Vec<Form<T>>,
    pub facets: Vec<Facet<T>>,
    pub added: Vec<usize>,
}

impl<T: Exact> IncrementalHull<T> {
    /// The empty set, on which every form vanishes.
    pub fn empty(ambient: usize) -> Self {
        let unit = |i| (0..=ambient).map(|j| T::from(i32::from(i == j))).collect();
        Self { equations: (0..=ambient).map(unit).collect(), facets: Vec::new(), added: Vec::new() }
    }

    fn over(points: &[Vec<i32>], work: &mut Work) -> Result<Self, Stop> {
        let mut hull = Self::empty(points[0].len());
        for index in outermost_first(points) {
            if hull.leave_span(&points[index], work)? || hull.pass_facets(&points[index], work)? {
                hull.added.push(index);
            }
        }
        Ok(hull)
    }

    /// Makes the pyramid over the hull, if `point` is outside its affine span.
    pub fn leave_span(&mut self, point: &[i32], work: &mut Work) -> Result<bool, Stop> {
        work.spend(self.equations.len() * point.len())?;
        let mut values =
            self.equations.iter().map(|form| evaluate(form, point)).collect::<Result<Vec<T>, _>>()?;
        let Some(broken) = values.iter().position(|value| !value.is_zero()) else { return Ok(false) };
        let (mut base, height) = (self.equations.remove(broken), values.remove(broken));
        if height.is_negative() {
            base.iter_mut().for_each(|coefficient| *coefficient = -coefficient.clone());
        }
        let height = height.abs();
        for (form, value) in self.equations.iter_mut().zip(&values).filter(|pair| !pair.1.is_zero()) {
            *form = combine(&height, form, value, &base, work)?;
        }
        for Facet { form, points } in &mut self.facets {
            *form = combine(&height, form, &evaluate(form, point)?, &base, work)?;
            points.push(self.added.len());
        }
        self.facets.push(Facet { form: base, points: (0..self.added.len()).collect() });
        Ok(true)
    }

    /// Extends the hull to a `point` of its affine span, if that is beyond some facet.
    fn pass_facets(&mut self, point: &[i32], work: &mut Work) -> Result<bool, Stop> {
        let values = self.facets.iter().map(|f| evaluate(&f.form, point)).collect::<Result<Vec<T>, _>>()?;
        work.spend(values.iter().map(T::cost).sum::<usize>() * (point.len() + 1))?;
        if !values.iter().any(T::is_negative) {
            return Ok(false);
        }
        let dimension = point.len() - self.equations.len();
        let visible = || self.facets.iter().enumerate().filter(|(index, _)| values[*index].is_negative());
        let through = self.facets_near(visible().map(|pair| pair.1), work)?;
        let mut new = Vec::new();
        for (seen, facet) in visible() {
            let ridges = match dimension {
                1 => vec![(1 - seen, Vec::new())],
                _ => boundary(&facet.points, dimension - 1, &through, work)?,
            };
            for (hidden, mut points) in ridges.into_iter().filter(|ridge| values[ridge.0].is_positive()) {
                let behind = &self.facets[hidden].form;
                let form = combine(&values[hidden], &facet.form, &values[seen], behind, work)?;
                points.push(self.added.len());
                new.push(Facet { form, points });
            }
            if self.facets.len() + new.len() > MAX_FACETS {
                return Err(Stop::Exhausted);
            }
        }
        let mut values = values.iter();
        self.facets.retain_mut(|facet| match values.next() {
            Some(value) if value.is_zero() => {
                facet.points.push(self.added.len());
                true
            }
            value => value.is_some_and(T::is_positive),
        });
        self.facets.append(&mut new);
        Ok(true)
    }

    /// As [`facets_at`], but filled in only for the points of the `chosen` facets.
    fn facets_near<'a>(
        &'a self,
        chosen: impl Iterator<Item = &'a Facet<T>>,
        work: &mut Work,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        let mut wanted = vec![false; self.added.len()];
        chosen.flat_map(|facet| &facet.points).for_each(|&point| wanted[point] = true);
        let mut through = vec![Vec::new(); self.added.len()];
        for (index, facet) in self.facets.iter().enumerate() {
            work.spend(facet.points.len())?;
            facet.points.iter().filter(|&&point| wanted[point]).for_each(|&point| through[point].push(index));
        }
        Ok(through)
    }

    /// Drops the added points that later ones have covered: a vertex is alone in the meet of its facets.
    pub fn finish(self, mut points: Vec<Vec<i32>>, work: &mut Work) -> Result<Hull, Stop> {
        let through = facets_at(&self.facets, self.added.len());
        let mut corners = Vec::new();
        for (point, facets) in through.iter().enumerate() {
            let smallest = facets.iter().map(|&facet| &self.facets[facet].points).min_by_key(|all| all.len());
            work.spend(10 * smallest.map_or(0, Vec::len))?;
            let covers = |&other: &usize| other != point && is_subset(facets, &through[other]);
            if smallest.map_or(self.added.len() == 1, |others| !others.iter().any(covers)) {
                corners.push(point);
            }
        }
        corners.order_by_key(|&point| self.added[point]);
        let mut renamed = vec![None; self.added.len()];
        corners.iter().enumerate().for_each(|(vertex, &point)| renamed[point] = Some(vertex));
        let widen = |form: Form<T>| form.into_iter().map(T::into).collect();
        let rename = |facet: Facet<T>| {
            let mut points: Vec<usize> = facet.points.iter().filter_map(|&point| renamed[point]).collect();
            points.sort_unstable();
            Facet { form: widen(facet.form), points }
        };
        Ok(Hull {
            vertices: corners.iter().map(|&point| std::mem::take(&mut points[self.added[point]])).collect(),
            equations: self.equations.into_iter().map(widen).collect(),
            facets: self.facets.into_iter().map(rename).collect(),
            #[cfg(feature = "qhull")]
            is_from_qhull: false,
        })
    }
}

/// The points by falling distance from their centroid, so that few are added only to be covered later.
fn outermost_first(points: &[Vec<i32>]) -> Vec<usize> {
    let mean = |axis: usize| points.iter().map(|p| f64::from(p[axis])).sum::<f64>() / points.len() as f64;
    let centroid: Vec<f64> = (0..points[0].len()).map(mean).collect();
    let distance =
        |p: &Vec<i32>| p.iter().zip(&centroid).map(|(&x, c)| f64::from(x) - c).map(|d| d * d).sum();
    let distances: Vec<f64> = points.iter().map(distance).collect();
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.order_by(|&a, &b| distances[b].total_cmp(&distances[a]));
    order
}
