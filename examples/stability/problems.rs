//! The four experiments: noise-free scenes as the publications draw them, and their measures of error.

use eliminant::vision::nalgebra::{
    Matrix2x3, Matrix3, Matrix3x4, Matrix4, Quaternion, SMatrix, UnitQuaternion, Vector3, Vector4,
};
use rand::RngExt;

pub type Rng = rand::rngs::Xoshiro256PlusPlus;

/// The error of a real point as a root.
pub type Error = Box<dyn Fn(&[f64]) -> f64>;

pub struct Experiment {
    /// The name of its file in `problems/`.
    pub name: &'static str,
    pub measure: &'static str,
    /// The best 95th percentile that Byröd, Josephson and Åström report, in 2007 or 2009.
    pub published: Option<f64>,
    /// The parameters of a new instance, and its measure.
    pub draw: fn(&mut Rng) -> (Vec<f64>, Error),
}

pub const EXPERIMENTS: [Experiment; 4] = [
    Experiment {
        name: "three_view_triangulation",
        measure: "distance of the point, in a scene of size 1000",
        published: Some(1.2e-6),
        draw: three_views,
    },
    Experiment {
        name: "six_point_shared_focal",
        measure: "relative error of the focal length",
        published: Some(3.8e-12),
        draw: six_point_focal,
    },
    Experiment {
        name: "generalised_six_point",
        measure: "error of the rotation in degrees",
        published: Some(6.2e-10),
        draw: generalised_six_point,
    },
    Experiment {
        name: "hybrid_1_3_focal",
        measure: "relative error of the focal length",
        published: None,
        draw: hybrid,
    },
];

/// The scenes are 1000 across and their focal lengths about 1000. Both are divided by that before solving.
const UNIT: f64 = 1000.0;

fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt() * rng.random_range(0.0..std::f64::consts::TAU).cos()
}

fn gaussian(rng: &mut Rng) -> Vector3<f64> {
    Vector3::from_fn(|_, _| normal(rng))
}

fn rotation(rng: &mut Rng) -> UnitQuaternion<f64> {
    UnitQuaternion::from_quaternion(Quaternion::from_parts(normal(rng), gaussian(rng)))
}

/// A point of the unit cube about the origin.
fn point(rng: &mut Rng) -> Vector4<f64> {
    Vector3::from_fn(|_, _| rng.random_range(-0.5..0.5)).push(1.0)
}

fn about_one(rng: &mut Rng) -> f64 {
    rng.random_range(0.9..1.1)
}

/// A camera about 1 from the origin in any direction, looking near it.
fn camera(focal: f64, rng: &mut Rng) -> Matrix3x4<f64> {
    let mut pose = rotation(rng).to_rotation_matrix().matrix().insert_column(3, 0.0);
    pose.set_column(
        3,
        &Vector3::new(rng.random_range(-0.1..0.1), rng.random_range(-0.1..0.1), about_one(rng)),
    );
    Matrix3::from_diagonal(&Vector3::new(focal, focal, 1.0)) * pose
}

fn image(camera: &Matrix3x4<f64>, point: &Vector4<f64>) -> Vector3<f64> {
    camera * point / (camera * point).z
}

fn by_rows<const R: usize, const C: usize>(matrix: SMatrix<f64, R, C>) -> Vec<f64> {
    matrix.transpose().as_slice().to_vec()
}

fn three_views(rng: &mut Rng) -> (Vec<f64>, Error) {
    let (cameras, truth) = ([(); 3].map(|()| camera(about_one(rng), rng)), point(rng));
    // The principal planes, and the plane orthogonal to them, become the coordinate planes.
    let planes = Matrix3x4::from_fn(|i, j| cameras[i][(2, j)]);
    let minor = |j: usize| planes.remove_column(j).determinant() * [1.0, -1.0][j % 2];
    let mut frame: Matrix4<f64> = planes.insert_row(3, 0.0);
    frame.set_row(3, &Vector4::from_fn(|j, _| minor(j)).normalize().transpose());
    let mut back = frame.try_inverse().unwrap_or_default();
    let errors = [0, 1]
        .map(|axis| Matrix3x4::from_rows(&cameras.map(|p| p.row(axis) - image(&p, &truth)[axis] * p.row(2))));
    // As in the built-in solver, the last coordinate is made orthogonal to the others, and as large.
    let normal = errors[0].tr_mul(&errors[0]) + errors[1].tr_mul(&errors[1]);
    let (mut last, depths) = (back.column(3).into_owned(), back.fixed_columns::<3>(0).into_owned());
    last /= last.dot(&(normal * last)).sqrt();
    let depths = depths - last * (normal * last).tr_mul(&depths);
    back.fixed_columns_mut::<3>(0).copy_from(&depths);
    back.set_column(3, &(last * (depths.dot(&(normal * depths)) / 3.0).sqrt()));
    let error = move |root: &[f64]| {
        let found = back * Vector4::new(root[0], root[1], 1.0, root[2]);
        UNIT * (found / found.w - truth).norm()
    };
    (errors.map(|rows| by_rows(rows * back)).concat(), Box::new(error))
}

fn six_point_focal(rng: &mut Rng) -> (Vec<f64>, Error) {
    let focal = about_one(rng);
    let cameras = [camera(focal, rng), camera(focal, rng)];
    let mut constraints = SMatrix::<f64, 9, 9>::zeros();
    for mut column in constraints.column_iter_mut().take(6) {
        let point = point(rng);
        let [first, second] = cameras.map(|camera| image(&camera, &point).normalize());
        column.copy_from_slice((first * second.transpose()).as_slice());
    }
    // With the last entry as a seventh constraint, the last two matrices of the null space end in zero.
    constraints[(8, 6)] = 1.0;
    let space = constraints.qr().q();
    let params = [(6, 9), (7, 8), (8, 8)].map(|(at, length)| &space.as_slice()[9 * at..][..length]).concat();
    (params, Box::new(move |root| (1.0 / root[2].sqrt() / focal - 1.0).abs()))
}

fn generalised_six_point(rng: &mut Rng) -> (Vec<f64>, Error) {
    let (truth, translation) = (rotation(rng), gaussian(rng));
    let [mut c1, mut d1, mut c2, mut d2] = [SMatrix::<f64, 3, 6>::zeros(); 4];
    for at in 0..6 {
        let point = gaussian(rng);
        for (origins, directions, point) in
            [(&mut c1, &mut d1, point), (&mut c2, &mut d2, truth * point + translation)]
        {
            // A ray in any direction, from its point nearest the camera's origin.
            let direction = gaussian(rng).normalize();
            origins.set_column(at, &(point - direction * direction.dot(&point)));
            directions.set_column(at, &direction);
        }
    }
    let error = move |root: &[f64]| {
        let found = UnitQuaternion::from_quaternion(Quaternion::new(1.0, root[0], root[1], root[2]));
        2.0 * (found * truth.inverse()).imag().norm().min(1.0).asin().to_degrees()
    };
    ([c1, d1, c2, d2].map(by_rows).concat(), Box::new(error))
}

fn hybrid(rng: &mut Rng) -> (Vec<f64>, Error) {
    let focal = about_one(rng);
    let (query, points) = (camera(focal, rng), [(); 4].map(|()| point(rng)));
    let known_centre = gaussian(rng).normalize() * about_one(rng);
    // The first point becomes the origin, the second (1, 0, 0), and the third lies in the plane z = 0.
    let [second, third] = [1, 2].map(|at| (points[at] - points[0]).xyz());
    let (along, across) = (second.normalize(), second.cross(&third).normalize());
    let turn = Matrix3::from_columns(&[along, across.cross(&along), across]).transpose();
    let place = |point: Vector3<f64>| turn * point / second.norm();
    let (third, images) = (place(third), points.map(|point| image(&query, &point)));
    let steps = [-third.x / third.y, 1.0 / third.y];
    let direction = place(points[3].xyz() - known_centre).normalize();
    let moment = place(known_centre - points[0].xyz()).cross(&direction);
    let seen = by_rows(Matrix2x3::from_fn(|i, j| images[j][i]));
    let params = [&seen[..], &steps, images[3].as_slice(), direction.as_slice(), moment.as_slice()].concat();
    let error = move |root: &[f64]| {
        let first = root[0] * images[1] - images[0];
        let second = steps[0] * first + steps[1] * (root[1] * images[2] - images[0]);
        let row = |i: usize| Vector3::new(first[i], second[i], root[2 + i]).norm();
        (row(0) / row(2) / focal - 1.0).abs()
    };
    (params, Box::new(error))
}
