//! Every real stationary point of the reprojection error of a point in two or three views, of which the least
//! is the optimum (Hartley and Sturm, Triangulation, 1997; Stewénius, Schaffalitzky and Nistér, How Hard is
//! 3-View Triangulation Really?, 2005). The equations are in `problems/two_view_triangulation.poly` and
//! `problems/three_view_triangulation.poly`.

use nalgebra::{Matrix3x2, Matrix3x4, Matrix4, Vector2, Vector3, Vector4};

use super::Solutions;
use crate::generated::{three_view_triangulation as three, two_view_triangulation as two};
use crate::symmetric;

/// Newton's method on the cost itself, from a root that is already close.
const MAX_STEPS: usize = 12;
/// A step this short, on the unit sphere, leaves an error of its square.
const SETTLED: f64 = 1e-8;
/// Stationary points this close on the unit sphere are one.
const SAME: f64 = 1e-7;
/// Centres this close, relative to their distance from the origin, are one.
const NO_BASELINE: f64 = 1e-11;
/// Principal planes that span less volume than this cannot serve as coordinates.
const LEAST_VOLUME: f64 = 1e-4;
/// Such planes are tilted by about this much, and the roots of that neighbour are polished on the true cost.
const TILT: f64 = 0.1;

/// A point at which the sum of squared reprojection errors has zero gradient.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StationaryPoint {
    /// Its homogeneous coordinates, of unit length and with a last one that is not negative.
    pub point: Vector4<f64>,
    /// The sum of squared errors, in pixels.
    pub cost: f64,
}

pub(super) fn two_views(
    cameras: &[Matrix3x4<f64>; 2],
    pixels: &[Vector2<f64>; 2],
) -> Solutions<StationaryPoint, 6> {
    let Some(views) = Views::new(cameras, pixels) else { return Solutions::new() };
    let [first, second] = views.cameras;
    // The line from the epipole to the measured point is put at t = −3/4: the far lines of the pencil, where
    // roots gather when the epipole is at infinity, then stay clear of t = ∞.
    let epipole = (first * meet(&second)).normalize();
    let near = epipole.cross(&Vector3::z()).try_normalize(0.0).unwrap_or(Vector3::x());
    let far = epipole.cross(&near);
    let a = Matrix3x2::from_columns(&[0.8 * far - 0.6 * near, 0.6 * far + 0.8 * near]);
    let b = (second * second.transpose()).try_inverse().unwrap_or_default() * second * first.tr_mul(&a);
    let params = std::array::from_fn(|at| [a, b][at / 6][(at % 6 / 2, at % 2)]);
    let point = |&[t]: &[f64; 1]| {
        let lines = [a, b].map(|pencil| pencil * Vector2::new(t, 1.0));
        let [across, other] = lines.map(|line| line.cross(&Vector3::z()).transpose());
        meet(&Matrix3x4::from_rows(&[lines[0].transpose() * first, across * first, other * second]))
    };
    views.stationary(two::solve(&params).iter().map(point))
}

pub(super) fn three_views(
    cameras: &[Matrix3x4<f64>; 3],
    pixels: &[Vector2<f64>; 3],
) -> Solutions<StationaryPoint, 47> {
    let Some(views) = Views::new(cameras, pixels) else { return Solutions::new() };
    let rows = |row: usize| Matrix3x4::from_rows(&views.cameras.map(|camera| camera.row(row).into_owned()));
    let mut planes = rows(2);
    if meet(&planes).norm() < LEAST_VOLUME {
        planes += Matrix3x4::new(3., -5., 7., 2., -6., 1., 4., -7., 5., 8., -2., 3.) * (TILT / 10.0);
    }
    let mut frame = planes.insert_row(3, 0.0);
    frame.set_row(3, &meet(&planes).normalize().transpose());
    let mut back = frame.try_inverse().unwrap_or_default();
    // The last coordinate is free. Measured from the algebraic optimum at given depths, and in the unit of the
    // others, it makes the solver ten times as accurate.
    let normal = views.normal();
    let (mut last, depths) = (back.column(3).into_owned(), back.fixed_columns::<3>(0).into_owned());
    last /= last.dot(&(normal * last)).sqrt();
    let depths = depths - last * (normal * last).tr_mul(&depths);
    back.fixed_columns_mut::<3>(0).copy_from(&depths);
    back.set_column(3, &(last * (depths.dot(&(normal * depths)) / 3.0).sqrt()));
    let errors = [rows(0) * back, rows(1) * back];
    let params = std::array::from_fn(|at| errors[at / 12][(at % 12 / 4, at % 4)]);
    views.stationary(three::solve(&params).iter().map(|&[x, y, w]| back * Vector4::new(x, y, 1.0, w)))
}

/// The point on three planes, as long as the volume that they span.
fn meet(planes: &Matrix3x4<f64>) -> Vector4<f64> {
    Vector4::from_fn(|j, _| planes.remove_column(j).determinant() * [1.0, -1.0][j % 2])
}

/// Cameras that see the measured points at the origins of their images, in a projective frame where their
/// stacked rows have orthonormal columns.
struct Views<const V: usize> {
    cameras: [Matrix3x4<f64>; V],
    to_world: Matrix4<f64>,
    /// The pixels in a unit of the images.
    unit: f64,
}

impl<const V: usize> Views<V> {
    fn new(cameras: &[Matrix3x4<f64>; V], pixels: &[Vector2<f64>; V]) -> Option<Self> {
        let mut cameras: [Matrix3x4<f64>; V] = std::array::from_fn(|view| {
            let (camera, depth) = (cameras[view], cameras[view].row(2).transpose());
            let scale = if depth.xyz().norm() > 0.0 { depth.xyz().norm() } else { depth.w.abs() };
            let sign = depth[depth.iamax()].signum();
            (camera - pixels[view].push(0.0) * depth.transpose()) * sign / scale
        });
        let focal = |camera: &Matrix3x4<f64>| camera.fixed_view::<2, 3>(0, 0).norm() / 2f64.sqrt();
        let unit = cameras.iter().map(focal).sum::<f64>() / V as f64;
        cameras.iter_mut().for_each(|camera| camera.fixed_rows_mut::<2>(0).unscale_mut(unit));
        let mut to_world = Matrix4::identity();
        for j in 0..4 {
            let overlap = |cameras: &[Matrix3x4<f64>], i: usize| -> f64 {
                cameras.iter().map(|camera| camera.column(i).dot(&camera.column(j))).sum()
            };
            let (before, mut change) = (overlap(&cameras, j).sqrt(), Matrix4::identity());
            (0..j).for_each(|i| change[(i, j)] = -overlap(&cameras, i));
            let length = overlap(&cameras.map(|camera| camera * change), j).sqrt();
            (length > NO_BASELINE * before).then_some(())?;
            change.column_mut(j).unscale_mut(length);
            (cameras, to_world) = (cameras.map(|camera| camera * change), to_world * change);
        }
        Some(Self { cameras, to_world, unit })
    }

    /// The quadratic form of the algebraic error.
    fn normal(&self) -> Matrix4<f64> {
        self.cameras.iter().map(|camera| camera.fixed_rows::<2>(0).tr_mul(&camera.fixed_rows::<2>(0))).sum()
    }

    /// The stationary point that Newton's method finds from `x`, and its cost.
    fn polish(&self, mut x: Vector4<f64>) -> Option<(Vector4<f64>, f64)> {
        let residuals = |camera: &Matrix3x4<f64>, x: &Vector4<f64>| (camera * x).xy() / (camera * x).z;
        for _ in 0..MAX_STEPS {
            x.normalize_mut();
            let (mut gradient, mut hessian) = (Vector4::zeros(), Matrix4::zeros());
            for camera in &self.cameras {
                let (r, depth) = (residuals(camera, &x), (camera * x).z);
                let jacobian = (camera.fixed_rows::<2>(0) - r * camera.row(2)) / depth;
                let bend = jacobian.tr_mul(&r) * camera.row(2) / depth;
                gradient += jacobian.tr_mul(&r);
                hessian += jacobian.tr_mul(&jacobian) - bend - bend.transpose();
            }
            let along = x * x.transpose();
            let across = Matrix4::identity() - along;
            let step = (across * hessian * across + along * hessian.norm()).lu().solve(&gradient)?;
            x -= step;
            if step.norm() <= SETTLED {
                let cost: f64 = self.cameras.iter().map(|camera| residuals(camera, &x).norm_squared()).sum();
                return cost.is_finite().then(|| (x.normalize(), cost));
            }
        }
        None
    }

    /// The distinct stationary points near these, by rising cost. The linear estimate is tried last, so that a
    /// root lost to rounding cannot leave the first worse than a local method's.
    fn stationary<const N: usize>(
        &self,
        roots: impl Iterator<Item = Vector4<f64>>,
    ) -> Solutions<StationaryPoint, N> {
        let linear = symmetric::eigen(&self.normal()).1.column(0).into_owned();
        let (mut found, mut count) = ([(Vector4::zeros(), 0.0); N], 0);
        for (x, cost) in roots.chain([linear]).filter_map(|x| self.polish(x)) {
            let is_same =
                |(other, _): &(Vector4<f64>, f64)| (x - other).norm().min((x + other).norm()) <= SAME;
            if count < N && !found[..count].iter().any(is_same) {
                (found[count], count) = ((x, cost), count + 1);
            }
        }
        found[..count].sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        let mut solutions = Solutions::new();
        for (x, cost) in &found[..count] {
            let point = (self.to_world * x).normalize();
            solutions.push(StationaryPoint {
                point: point * point.w.signum(),
                cost: cost * self.unit * self.unit,
            });
        }
        solutions
    }
}
