//! Triangulation of points, lines and conics.

use eliminant::Result;
use eliminant::vision::nalgebra::{Matrix2, Vector2};
use eliminant::vision::triangulate::{
    Ellipse, Estimate, Fronts, Method, Options, Pixel, Segment, Triangulator,
};
use numpy::{PyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::arrays::{Fields, Given, cameras, entries, fields, integers, shaped, vector};
use crate::runtime::by_length;

/// Without branch and bound, so many sightings are triangulated within milliseconds.
const SHORT_TABLE: usize = 500;

/// The options, as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    /// From 0 for the linear method to 3 for the certified one.
    level: usize,
    given_fronts: bool,
    gap: Option<f64>,
    max_nodes: Option<usize>,
    threads: usize,
}

impl Settings {
    fn options(self) -> Options {
        let mut options = Options::default().with_threads(self.threads);
        options.method = [Method::Linear, Method::Local, Method::Fast, Method::Certified][self.level];
        options.fronts = if self.given_fronts { Fronts::Given } else { Fronts::Voted };
        options.gap = self.gap.unwrap_or(options.gap);
        options.max_nodes = self.max_nodes.unwrap_or(options.max_nodes);
        options
    }
}

/// Rows of a view, the index of a track and further numbers.
struct Table {
    entries: Vec<f64>,
    width: usize,
    tracks: usize,
}

impl Table {
    fn by_track<S>(&self, sighting: impl Fn(usize, &[f64]) -> Result<S>) -> Result<Vec<Vec<S>>> {
        let mut tracks: Vec<_> = (0..self.tracks).map(|_| Vec::new()).collect();
        for row in self.entries.chunks_exact(self.width) {
            tracks[row[1] as usize].push(sighting(row[0] as usize, &row[2..])?);
        }
        Ok(tracks)
    }
}

fn pixel(numbers: &[f64]) -> Vector2<f64> {
    Vector2::new(numbers[0], numbers[1])
}

fn covariance(numbers: &[f64]) -> Matrix2<f64> {
    if numbers.is_empty() { Matrix2::identity() } else { Matrix2::from_row_slice(numbers) }
}

/// One part of every feature, each of this `shape`. It is NaN for a track without a feature.
fn column<'py, F, const N: usize>(
    py: Python<'py>,
    all: &[Estimate<F>],
    shape: &[usize],
    part: impl Fn(&F) -> [f64; N],
) -> Bound<'py, PyArrayDyn<f64>> {
    let numbers = all.iter().flat_map(|one| one.feature.as_ref().map_or([f64::NAN; N], &part));
    shaped(py, numbers.collect(), &[&[all.len()], shape].concat())
}

/// Adds what the estimates of every kind of feature have.
fn with_costs<'py, F>(geometry: Fields<'py>, all: &[Estimate<F>]) -> PyResult<Fields<'py>> {
    let py = geometry.py();
    let skipped = all.iter().filter(|one| one.feature.is_none());
    let common = fields!(py, {
        "status": all.iter().map(|one| one.status.name()).collect::<Vec<_>>(),
        "_reasons": skipped.map(|one| one.status.to_string()).collect::<Vec<_>>(),
        "cost": vector(py, all.iter().map(|one| one.cost)),
        "lower_bound": vector(py, all.iter().map(|one| one.lower_bound)),
        "certified": vector(py, all.iter().map(|one| one.certified)),
        "views": integers(py, all.iter().map(|one| one.views)),
        "nodes": integers(py, all.iter().map(|one| one.nodes)),
    });
    geometry.update(common.as_mapping())?;
    Ok(geometry)
}

/// `table` has a row for each sighting of so many `tracks`, of this `kind`.
#[pyfunction]
pub fn triangulate<'py>(
    table: Given<'py>,
    tracks: usize,
    matrices: Given<'py>,
    kind: &str,
    settings: Settings,
) -> PyResult<Fields<'py>> {
    let (py, cameras, options) = (table.py(), cameras(&matrices)?, settings.options());
    let short = table.shape()[0] <= SHORT_TABLE && options.method != Method::Certified;
    let table = Table { entries: entries(&table)?.to_vec(), width: table.shape()[1], tracks };
    let triangulator = move || Triangulator::new(&cameras, &options);
    match kind {
        "points" => {
            let seen = |view, n: &[f64]| Ok(Pixel::new(view, pixel(n)).with_covariance(covariance(&n[2..])));
            let all = &by_length(py, short, move || triangulator()?.points(&table.by_track(seen)?))?;
            let geometry = fields!(py, {
                "position": column(py, all, &[3], |point| <[f64; 3]>::from(point.position)),
                "angle": column(py, all, &[], |point| [point.angle.to_degrees()]),
            });
            with_costs(geometry, all)
        }
        "lines" => {
            let seen = |view, n: &[f64]| {
                Ok(Segment::new(view, [pixel(n), pixel(&n[2..])]).with_covariance(covariance(&n[4..])))
            };
            let all = &by_length(py, short, move || triangulator()?.lines(&table.by_track(seen)?))?;
            let geometry = fields!(py, {
                "position": column::<_, 6>(py, all, &[2, 3], |line| std::array::from_fn(|k| line.ends[k / 3][k % 3])),
                "angle": column(py, all, &[], |line| [line.angle.to_degrees()]),
                "direction": column(py, all, &[3], |line| <[f64; 3]>::from(line.direction)),
                "moment": column(py, all, &[3], |line| <[f64; 3]>::from(line.moment())),
            });
            with_costs(geometry, all)
        }
        _ => {
            let seen = |view, n: &[f64]| Ellipse::new(view, pixel(n), [n[2], n[3]], n[4].to_radians());
            let all = &by_length(py, short, move || triangulator()?.conics(&table.by_track(seen)?))?;
            let geometry = fields!(py, {
                "position": column(py, all, &[3], |quadric| <[f64; 3]>::from(quadric.centre)),
                "semi_axes": column(py, all, &[3], |quadric| <[f64; 3]>::from(quadric.semi_axes)),
                "axes": column::<_, 9>(py, all, &[3, 3], |quadric| std::array::from_fn(|k| quadric.axes[(k / 3, k % 3)])),
                "dual": column::<_, 16>(py, all, &[4, 4], |quadric| {
                    let dual = quadric.dual();
                    std::array::from_fn(|k| dual[k])
                }),
            });
            with_costs(geometry, all)
        }
    }
}
