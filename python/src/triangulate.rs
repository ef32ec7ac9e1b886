//! Triangulation of points, lines and conics.

use eliminant::vision::nalgebra::{Matrix2, Matrix3x4, Vector2};
use eliminant::vision::triangulate::{
    Ellipse, Estimate, Fronts, Method, Options, Pixel, Segment, Triangulator,
};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arrays::{entries, fields, flags, integers, reals, rows};
use crate::runtime::released;
use crate::{Arguments, Object};

pub fn cameras(buffer: &PyBuffer<f64>) -> PyResult<Vec<Matrix3x4<f64>>> {
    Ok(rows::<12>(buffer)?.iter().map(|camera| Matrix3x4::from_row_slice(camera)).collect())
}

/// Rows of a view, the index of a track and further numbers, grouped by track.
fn grouped<S>(
    table: std::slice::ChunksExact<f64>,
    sighting: impl Fn(usize, &[f64]) -> eliminant::Result<S>,
) -> eliminant::Result<Vec<Vec<S>>> {
    let mut tracks = Vec::new();
    for row in table {
        tracks.resize_with(tracks.len().max(row[1] as usize + 1), Vec::new);
        tracks[row[1] as usize].push(sighting(row[0] as usize, &row[2..])?);
    }
    Ok(tracks)
}

/// The estimates, with `N` numbers for each feature.
fn result<F, const N: usize>(py: Python, all: &[Estimate<F>], numbers: fn(&F) -> [f64; N]) -> Object {
    let features = all.iter().flat_map(|one| one.feature.as_ref().map_or([f64::NAN; N], numbers));
    Ok(fields!(py, {
        "features": reals(py, features, &[-1, N as isize])?,
        "status": all.iter().map(|one| one.status.name()).collect::<Vec<_>>(),
        "cost": reals(py, all.iter().map(|one| one.cost), &[-1])?,
        "lower_bound": reals(py, all.iter().map(|one| one.lower_bound), &[-1])?,
        "certified": flags(py, all.iter().map(|one| one.certified))?,
        "views": integers(py, all.iter().map(|one| one.views))?,
    }))
}

pub fn triangulate(arguments: &Arguments) -> Object {
    let py = arguments.py();
    let (table, matrices, kind, method, given_fronts, gap, max_nodes, threads) = arguments.extract()?;
    let (table, kind, method): (PyBuffer<f64>, String, usize) = (table, kind, method);
    let mut options = Options::default().with_threads(threads);
    options.method = [Method::Linear, Method::Local, Method::Fast, Method::Certified][method];
    options.fronts = if given_fronts { Fronts::Given } else { Fronts::Voted };
    options.gap = Option::unwrap_or(gap, options.gap);
    options.max_nodes = Option::unwrap_or(max_nodes, options.max_nodes);
    let (table, cameras) = (entries(&table)?.chunks_exact(table.shape()[1]), cameras(&matrices)?);
    let triangulator = || Triangulator::new(&cameras, &options);
    let at = Vector2::from_column_slice;
    let covariance =
        |rest: &[f64]| if rest.is_empty() { Matrix2::identity() } else { Matrix2::from_row_slice(rest) };
    match kind.as_str() {
        "points" => {
            let pixel =
                |view, n: &[f64]| Ok(Pixel::new(view, at(&n[..2])).with_covariance(covariance(&n[2..])));
            let found = released(py, || triangulator()?.points(&grouped(table, pixel)?))?;
            result(py, &found, |p| [p.position.x, p.position.y, p.position.z, p.angle.to_degrees()])
        }
        "lines" => {
            let segment = |view, n: &[f64]| {
                Ok(Segment::new(view, [at(&n[..2]), at(&n[2..4])]).with_covariance(covariance(&n[4..])))
            };
            let found = released(py, || triangulator()?.lines(&grouped(table, segment)?))?;
            result(py, &found, |line| {
                let [p, q] = line.ends;
                [p.x, p.y, p.z, q.x, q.y, q.z, line.angle.to_degrees()]
            })
        }
        _ => {
            let ellipse = |view, n: &[f64]| Ellipse::new(view, at(&n[..2]), [n[2], n[3]], n[4].to_radians());
            let found = released(py, || triangulator()?.conics(&grouped(table, ellipse)?))?;
            result::<_, 15>(py, &found, |quadric| {
                let axes = quadric.axes.transpose();
                let mut numbers = quadric.centre.iter().chain(&quadric.semi_axes).chain(&axes).copied();
                std::array::from_fn(|_| numbers.next().unwrap_or(f64::NAN))
            })
        }
    }
}
