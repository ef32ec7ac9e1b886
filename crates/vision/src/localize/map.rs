//! The input, and the coordinates of the estimation: pixels less the principal point over one scale, and a world
//! whose landmarks are centred and of size about 1.

use nalgebra::{Matrix3, Matrix3x4, Vector2, Vector3};

use crate::Pose;
use crate::matches::MAX_COORDINATE;
use crate::relative::{Image, Pinhole};
use crate::statistics::median;
use crate::{Error, Result};

/// The largest coordinate of the world accepted.
pub const MAX_POSITION: f64 = 1e15;
/// The left block of a camera matrix, with rows of unit length, is singular below this determinant.
const SINGULAR: f64 = 1e-12;

/// A pixel of the image to be placed, and the point of the map that it may show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointMatch {
    /// The pixel.
    pub pixel: Vector2<f64>,
    /// The point.
    pub point: Vector3<f64>,
}

/// A pixel of the image to be placed, and a pixel of a known view that may show the same point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewMatch {
    /// The pixel in the image to be placed.
    pub pixel: Vector2<f64>,
    /// The index of the known view's camera.
    pub view: usize,
    /// The pixel in that view.
    pub seen: Vector2<f64>,
}

/// What is known of the camera to be placed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Query {
    /// Its calibration.
    Calibrated(Pinhole),
    /// Its image, but not its focal length.
    UnknownFocal(Image),
}

/// The kinds of row.
pub(super) const POINTS: usize = 0;
pub(super) const RAYS: usize = 1;
/// The equations in a match of each kind.
pub(super) const EQUATIONS: [i32; 2] = [2, 1];

/// A pixel, and a point or the centre of a known view. For the latter there follow the unit direction of its
/// ray, the angle of that ray per unit of image error, and the number of the view.
pub(super) type Row = [f64; 10];
pub(super) const SPREAD: usize = 8;
pub(super) const VIEW: usize = 9;

pub(super) fn place(row: &Row) -> Vector3<f64> {
    Vector3::new(row[2], row[3], row[4])
}

pub(super) fn direction(row: &Row) -> Vector3<f64> {
    Vector3::new(row[5], row[6], row[7])
}

/// The distinct matches of each kind, normalised. They are sorted, rays by their view first.
pub(super) struct Map {
    pub(super) rows: [Vec<Row>; 2],
    /// For each match as given, its row.
    pub(super) row_of: [Vec<usize>; 2],
    /// Pixels to the unit: the mean focal length, or else half the diagonal.
    pub(super) scale: f64,
    /// The length of the world that became 1.
    pub(super) unit: f64,
    centre: Vector3<f64>,
}

/// The centre of a camera, and the matrix that takes a pixel to the direction ahead in which it is seen.
fn inverted(matrix: &Matrix3x4<f64>) -> Option<(Vector3<f64>, Matrix3<f64>)> {
    let matrix = matrix / matrix.fixed_columns::<3>(0).amax();
    let block: Matrix3<f64> = matrix.fixed_columns::<3>(0).into();
    let volume = block.determinant() / block.row_iter().map(|row| row.norm()).product::<f64>();
    let inverse = block.try_inverse().filter(|_| volume.abs() > SINGULAR)?;
    let centre = -inverse * matrix.column(3);
    centre.iter().all(|x| x.abs() <= MAX_POSITION).then(|| (centre, inverse * volume.signum()))
}

/// Fails unless the matrix is that of a camera at a finite place.
pub fn check_camera(
    matrix: &Matrix3x4<f64>,
    name: &dyn std::fmt::Display,
) -> Result<(Vector3<f64>, Matrix3<f64>)> {
    inverted(matrix).ok_or_else(|| {
        Error::input(format!("camera {name} has no centre within ±{MAX_POSITION:e}"))
            .with_help("its entries must be finite and its first three columns independent")
    })
}

fn check(values: &[f64], limit: f64, kind: &str, index: usize) -> Result<()> {
    values.iter().find(|value| !value.is_finite() || value.abs() > limit).map_or(Ok(()), |value| {
        Err(Error::input(format!(
            "the {kind} match at index {index} has the coordinate {value:e}; the limit is ±{limit:e}"
        )))
    })
}

impl Map {
    pub(super) fn new(
        points: &[PointMatch],
        views: &[ViewMatch],
        cameras: &[Matrix3x4<f64>],
        query: &Query,
    ) -> Result<Self> {
        let (principal_point, scale) = match query {
            Query::Calibrated(pinhole) => {
                pinhole.check().map(|()| (pinhole.principal_point, pinhole.focal.mean()))?
            }
            Query::UnknownFocal(image) => image.check().map(|()| (image.centre(), image.half_diagonal()))?,
        };
        let mut rows = [Vec::with_capacity(points.len()), Vec::with_capacity(views.len())];
        for (index, PointMatch { pixel, point }) in points.iter().enumerate() {
            check(pixel.as_slice(), MAX_COORDINATE, "point", index)?;
            check(point.as_slice(), MAX_POSITION, "point", index)?;
            let p = (pixel - principal_point) / scale;
            rows[POINTS].push([p.x, p.y, point.x, point.y, point.z, 0.0, 0.0, 0.0, 0.0, 0.0]);
        }
        for (index, &ViewMatch { pixel, view, seen }) in views.iter().enumerate() {
            check(&[pixel.x, pixel.y, seen.x, seen.y], MAX_COORDINATE, "view", index)?;
            let matrix = cameras.get(view).ok_or_else(|| {
                Error::input(format!(
                    "the view match at index {index} names camera {view}, but there are {}",
                    cameras.len()
                ))
            })?;
            let (c, inverse) = check_camera(matrix, &view)?;
            let (p, ray) = ((pixel - principal_point) / scale, inverse * seen.push(1.0));
            // The root of the solid angle of a pixel there.
            let (d, spread) = (ray.normalize(), (inverse / ray.norm()).determinant().abs().sqrt() * scale);
            rows[RAYS].push([p.x, p.y, c.x, c.y, c.z, d.x, d.y, d.z, spread, view as f64]);
        }
        let row_of = rows.each_mut().map(distinct);
        let places = || rows.iter().flatten().map(place);
        let centre = Vector3::from_fn(|axis, _| median(places().map(|place| place[axis])));
        let unit = median(places().map(|place| (place - centre).norm()).filter(|length| length.is_normal()));
        let unit = if unit.is_nan() { 1.0 } else { unit };
        for row in rows.iter_mut().flatten() {
            (0..3).for_each(|axis| row[2 + axis] = (row[2 + axis] - centre[axis]) / unit);
        }
        Ok(Self { rows, row_of, scale, unit, centre })
    }

    /// The world reflected in its origin. Known cameras keep the directions that they look in.
    pub(super) fn mirrored(&self) -> Self {
        let reflect = |row: &Row| std::array::from_fn(|k| if (2..5).contains(&k) { -row[k] } else { row[k] });
        let rows = self.rows.each_ref().map(|rows| rows.iter().map(reflect).collect());
        Self { rows, row_of: self.row_of.clone(), centre: -self.centre, ..*self }
    }

    /// The pose in the caller's world.
    pub(super) fn in_world(&self, pose: &Pose) -> Pose {
        Pose { translation: pose.translation * self.unit - pose.rotation * self.centre, ..*pose }
    }
}

/// Sorts rows and drops repeats. Returns where each went.
fn distinct(rows: &mut Vec<Row>) -> Vec<usize> {
    let mut sorted: Vec<(Row, usize)> = rows.drain(..).zip(0..).collect();
    sorted.sort_unstable_by(|(a, _), (b, _)| {
        (a[VIEW], a).partial_cmp(&(b[VIEW], b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let mut row_of = vec![0; sorted.len()];
    for (row, index) in sorted {
        if rows.last() != Some(&row) {
            rows.push(row);
        }
        row_of[index] = rows.len() - 1;
    }
    row_of
}
