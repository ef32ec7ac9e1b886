//! Random scenes, the three costs from their definitions, and a plain minimiser.

use eliminant::vision::nalgebra::{DMatrix, DVector, Matrix2, Matrix3, Matrix3x4, Matrix4, Vector2, Vector3};
use eliminant::vision::triangulate::{Ellipse, Fronts, Method, Options, Pixel, Segment, Triangulator};
use rand::{RngExt, SeedableRng};

pub type Camera = Matrix3x4<f64>;

pub struct Random(rand::rngs::Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(SeedableRng::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub fn normal(&mut self) -> f64 {
        (0..12).map(|_| self.between(-0.5, 0.5)).sum()
    }

    pub fn pixel(&mut self, sd: f64) -> Vector2<f64> {
        Vector2::from_fn(|_, _| sd * self.normal())
    }

    pub fn point(&mut self, sd: f64) -> Vector3<f64> {
        Vector3::from_fn(|_, _| sd * self.normal())
    }

    /// Cameras about 8 from the origin, looking at it.
    pub fn ring(&mut self, count: usize) -> Vec<Camera> {
        (0..count)
            .map(|_| camera(self.point(1.0).normalize() * self.between(6.0, 10.0), self.point(0.3)))
            .collect()
    }

    /// Cameras that move towards the origin, off a straight line by `wobble`.
    pub fn corridor(&mut self, count: usize, wobble: f64) -> Vec<Camera> {
        let place = |at: usize| Vector3::new(0.0, 0.0, -6.0 - at as f64);
        (0..count).map(|at| camera(place(at) + self.point(wobble), self.point(0.3))).collect()
    }

    pub fn covariance(&mut self) -> Matrix2<f64> {
        let root = Matrix2::from_fn(|_, _| self.normal());
        root * root.transpose() + Matrix2::identity() * 0.05
    }
}

pub fn camera(centre: Vector3<f64>, target: Vector3<f64>) -> Camera {
    let z = (target - centre).normalize();
    let x = Vector3::new(0.1, 1.0, 0.05).cross(&z).normalize();
    let left = Matrix3::new(800.0, 0.0, 320.0, 0.0, 800.0, 240.0, 0.0, 0.0, 1.0)
        * Matrix3::from_columns(&[x, z.cross(&x), z]).transpose();
    Camera::from_fn(|i, j| if j < 3 { left[(i, j)] } else { -(left * centre)[i] })
}

pub fn project(camera: &Camera, point: &Vector3<f64>) -> Vector2<f64> {
    let image = camera * point.push(1.0);
    image.xy() / image.z
}

pub fn depth(camera: &Camera, point: &Vector3<f64>) -> f64 {
    (camera * point.push(1.0)).z
}

/// A triangulator that takes the fronts as they are.
pub fn given(cameras: &[Camera], method: Method) -> Triangulator<'static> {
    let options = Options::default().with_method(method).with_fronts(Fronts::Given).with_max_nodes(400);
    Triangulator::new(cameras, &options).unwrap()
}

fn whiten(covariance: &[f64], errors: &[f64], residuals: &mut Vec<f64>) {
    let factor = DMatrix::from_column_slice(errors.len(), errors.len(), covariance).cholesky().unwrap();
    residuals.extend(&factor.l().solve_lower_triangular(&DVector::from_column_slice(errors)).unwrap());
}

/// The weighted errors of a point; `None` if it is behind a camera.
pub fn point_errors(cameras: &[Camera], track: &[Pixel], x: &[f64]) -> Option<Vec<f64>> {
    let (point, mut residuals) = (Vector3::from_column_slice(x), Vec::new());
    for seen in track {
        (depth(&cameras[seen.view], &point) > 0.0).then_some(())?;
        let error = project(&cameras[seen.view], &point) - seen.position;
        whiten(seen.covariance.as_slice(), error.as_slice(), &mut residuals);
    }
    Some(residuals)
}

/// The same for the line through the points x[..3] and x[3..].
pub fn line_errors(cameras: &[Camera], track: &[Segment], x: &[f64]) -> Option<Vec<f64>> {
    let mut residuals = Vec::new();
    for seen in track {
        let [a, b] =
            [&x[..3], &x[3..]].map(|end| cameras[seen.view] * Vector3::from_column_slice(end).push(1.0));
        let (along, middle) =
            ((seen.ends[1] - seen.ends[0]).normalize(), (seen.ends[0] + seen.ends[1]) / 2.0);
        let off = |p: Vector3<f64>| along.dot(&(p.xy() - middle * p.z));
        ((a + (b - a) * off(a) / (off(a) - off(b))).z > 0.0).then_some(())?;
        let line = a.cross(&b);
        let errors = seen.ends.map(|end| line.dot(&end.push(1.0)) / along.perp(&line.xy()));
        whiten(seen.covariance.as_slice(), &errors, &mut residuals);
    }
    Some(residuals)
}

/// The dual of the quadric with centre x[..3] whose shape has the lower triangle x[3..].
pub fn dual(x: &[f64]) -> Matrix4<f64> {
    let centre = Vector3::from_column_slice(&x[..3]).push(1.0);
    let shape = |i: usize, j: usize| if i < 3 { x[3 + i * (i + 1) / 2 + j] } else { 0.0 };
    Matrix4::from_fn(|i, j| centre[i] * centre[j] - shape(i.max(j), i.min(j)))
}

/// The centre of a quadric's outline, and its shape; `None` unless it is in front.
pub fn outline(camera: &Camera, x: &[f64]) -> Option<(Vector2<f64>, Matrix2<f64>)> {
    let conic = camera * dual(x) * camera.transpose();
    let centre = conic.column(2).xy() / conic.m33;
    let shape = centre * centre.transpose() - conic.fixed_view::<2, 2>(0, 0) / conic.m33;
    (conic.m33 > 0.0 && depth(camera, &Vector3::from_column_slice(&x[..3])) > 0.0).then_some((centre, shape))
}

pub fn conic_errors(cameras: &[Camera], track: &[Ellipse], x: &[f64]) -> Option<Vec<f64>> {
    let mut residuals = Vec::new();
    for seen in track {
        let (centre, shape) = outline(&cameras[seen.view], x)?;
        let m = centre - seen.centre;
        let s = shape - m * m.transpose() - seen.shape;
        whiten(seen.covariance.as_slice(), &[m.x, m.y, s.m11, s.m21, s.m22], &mut residuals);
    }
    Some(residuals)
}

pub type Errors<'a> = &'a dyn Fn(&[f64]) -> Option<Vec<f64>>;

pub fn cost(errors: Errors, x: &[f64]) -> f64 {
    errors(x).map_or(f64::INFINITY, |residuals| residuals.iter().map(|r| r * r).sum())
}

/// The cost at which Levenberg–Marquardt with differences ends.
pub fn minimum(errors: Errors, start: &[f64]) -> f64 {
    let (mut x, mut damping) = (DVector::from_column_slice(start), 1e-4);
    for _ in 0..40 {
        let at = |x: &DVector<f64>| errors(x.as_slice()).map(DVector::from_vec);
        let Some(here) = at(&x) else { break };
        let slope = |k: usize| {
            let (mut moved, step) = (x.clone(), 1e-7 * (1.0 + x[k].abs()));
            moved[k] += step;
            Some((at(&moved)? - &here) / step)
        };
        let Some(columns) = (0..x.len()).map(slope).collect::<Option<Vec<_>>>() else { break };
        let jacobian = DMatrix::from_columns(&columns);
        let mut matrix = jacobian.tr_mul(&jacobian);
        matrix += DMatrix::identity(x.len(), x.len()) * (damping * matrix.trace());
        let Some(factor) = matrix.cholesky() else { break };
        let next = &x - factor.solve(&jacobian.tr_mul(&here));
        let gain = here.norm_squared() - cost(errors, next.as_slice());
        if gain.abs() < 1e-10 * here.norm_squared() {
            break;
        }
        if gain > 0.0 {
            (x, damping) = (next, (damping / 20.0).max(1e-14));
        } else {
            damping *= 10.0;
        }
    }
    cost(errors, x.as_slice())
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs() + 1e-12
}
