//! Oxford's multi-view sets: each view in turn is placed by the others, with four matches in ten false.

use std::collections::HashMap;

use eliminant::vision::Pose;
use eliminant::vision::localize::{Flaw, PointMatch, Query, ViewMatch};
use eliminant::vision::nalgebra::{DMatrix, DVector, Matrix3, Matrix3x4, Rotation3, Vector2, Vector3};
use eliminant::vision::relative::{Image, Pinhole};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::scene::{Input, Rng, matrix, project};
use crate::common::shared;

/// Each set, the size of its images, and whether its world is mirrored.
const SETS: [(&str, [u32; 2], bool); 4] = [
    ("merton-1", [1024, 768], false),
    ("wadham", [1024, 768], false),
    ("model-house", [768, 576], true),
    ("corridor", [512, 512], true),
];

fn table(set: &str, name: &str) -> Vec<Vec<f64>> {
    let text = std::fs::read_to_string(shared(&format!("multiview/{set}/{name}.csv"))).unwrap();
    text.lines().skip(1).map(|line| line.split(',').map(|field| field.parse().unwrap()).collect()).collect()
}

/// For each view, all its points and a match to another view for each.
fn left_out(set: &str, rng: &mut Rng) -> Vec<Input> {
    let cameras: Vec<_> =
        table(set, "cameras").iter().map(|row| Matrix3x4::from_row_slice(&row[1..])).collect();
    let points: HashMap<_, _> = table(set, "points3d")
        .iter()
        .map(|row| (row[0] as usize, Vector3::from_row_slice(&row[1..])))
        .collect();
    let tracks = table(set, "tracks");
    let mut inputs = vec![Input { cameras: cameras.clone(), ..Input::default() }; cameras.len()];
    for row in &tracks {
        let (input, pixel) = (&mut inputs[row[0] as usize], Vector2::new(row[2], row[3]));
        input.points.push(PointMatch { pixel, point: points[&(row[1] as usize)] });
        let others: Vec<_> = tracks.iter().filter(|other| other[1] == row[1] && other[0] != row[0]).collect();
        let other = others.choose(rng).unwrap();
        input.views.push(ViewMatch {
            pixel,
            view: other[0] as usize,
            seen: Vector2::new(other[2], other[3]),
        });
    }
    inputs
}

/// `true_points` of the points and the other features' matches to views, with two false ones for every three of
/// those matches, and for every three of half the points.
fn spoilt(clean: &Input, true_points: usize, size: [u32; 2], rng: &mut Rng) -> Input {
    let mut order: Vec<usize> = (0..clean.points.len()).collect();
    order.shuffle(rng);
    let mut input = Input {
        points: order[..true_points].iter().map(|&i| clean.points[i]).collect(),
        views: order[true_points..].iter().map(|&i| clean.views[i]).collect(),
        cameras: clean.cameras.clone(),
    };
    let anywhere = |rng: &mut Rng| Vector2::from(size.map(|side| rng.random_range(0.0..f64::from(side))));
    for _ in 0..clean.points.len() / 3 {
        input.points.push(PointMatch { pixel: anywhere(rng), ..*clean.points.choose(rng).unwrap() });
    }
    for _ in 0..input.views.len() * 2 / 3 {
        input.views.push(ViewMatch { pixel: anywhere(rng), ..*clean.views.choose(rng).unwrap() });
    }
    input
}

fn residuals(camera: &Matrix3x4<f64>, points: &[PointMatch]) -> DVector<f64> {
    let misses = points.iter().flat_map(|one| <[f64; 2]>::from(project(camera, &one.point) - one.pixel));
    DVector::from_iterator(2 * points.len(), misses)
}

/// The published camera with its skew dropped, and that skew.
fn factored(camera: &Matrix3x4<f64>) -> ([f64; 4], Pose, f64) {
    let camera = camera
        / (camera.fixed_view::<1, 3>(2, 0).norm() * camera.fixed_columns::<3>(0).determinant().signum());
    let row = |i: usize| camera.fixed_view::<1, 3>(i, 0).into_owned();
    let first = row(1).cross(&row(2)).normalize();
    let rotation = Matrix3::from_rows(&[first, row(2).cross(&first), row(2)]);
    let k = camera.fixed_columns::<3>(0) * rotation.transpose();
    (
        [k.m11, k.m22, k.m13, k.m23],
        Pose { rotation, translation: k.try_inverse().unwrap() * camera.column(3) },
        k.m12,
    )
}

/// The pinhole camera with the least reprojection error, by Gauss–Newton steps on differences.
fn best_pinhole(published: &Matrix3x4<f64>, points: &[PointMatch], square: bool) -> Matrix3x4<f64> {
    let (start, pose, _) = factored(published);
    let camera = |x: &DVector<f64>| {
        let fx = start[0] + x[6];
        let calibration = [fx, if square { fx } else { start[1] + x[9] }, start[2] + x[7], start[3] + x[8]];
        let rotation = Rotation3::new(x.fixed_rows::<3>(0).into_owned()) * pose.rotation;
        matrix(calibration, &Pose { rotation, translation: pose.translation + x.fixed_rows::<3>(3) })
    };
    let at = |x: &DVector<f64>| residuals(&camera(x), points);
    let mut x = DVector::zeros(if square { 9 } else { 10 });
    for _ in 0..8 {
        let nudged = |k: usize| {
            (at(&x.map_with_location(|i, _, value| value + if i == k { 1e-6 } else { 0.0 })) - at(&x)) / 1e-6
        };
        let jacobian = DMatrix::from_columns(&(0..x.len()).map(nudged).collect::<Vec<_>>());
        x -= jacobian.tr_mul(&jacobian).cholesky().unwrap().solve(&jacobian.tr_mul(&at(&x)));
    }
    camera(&x)
}

#[test]
#[ignore = "needs ../shared"]
fn every_view_is_placed_about_as_well_as_it_was_published() {
    let rng = &mut Rng::seed_from_u64(0);
    for (set, size, is_mirrored) in SETS {
        // Errors over the reference's: calibrated, with an unknown focal length, and calibrated with two true points.
        let mut ratios = Vec::new();
        for (view, clean) in left_out(set, rng).into_iter().enumerate() {
            let clean = if is_mirrored { clean.mirrored() } else { clean };
            let rms = |camera: &Matrix3x4<f64>| {
                residuals(camera, &clean.points).norm() / (clean.points.len() as f64).sqrt()
            };
            let error = |input: &Input, [fx, fy, cx, cy]: [f64; 4], calibrated: bool| {
                let query = match calibrated {
                    true => Query::Calibrated(Pinhole::new(fx, fy, cx, cy)),
                    false => Query::UnknownFocal(Image::new(size[0], size[1]).with_principal_point(cx, cy)),
                };
                let found = input.localize(&query);
                let calibration = found.focal.map_or([fx, fy, cx, cy], |focal| [focal, focal, cx, cy]);
                found.pose.map(|pose| rms(&matrix(calibration, &pose))).ok_or(found.flaw)
            };
            let published = clean.cameras[view];
            let (given, _, skew) = factored(&published);
            let least = rms(&if skew.abs() < 0.1 {
                published
            } else {
                best_pinhole(&published, &clean.points, false)
            });
            let least_square = rms(&best_pinhole(&published, &clean.points, true));
            let [half, two] = [clean.points.len() / 2, 2].map(|points| spoilt(&clean, points, size, rng));

            let errors = [(&half, true), (&half, false), (&two, true)]
                .map(|(input, known)| error(input, given, known));
            let [known, unknown, sparse] =
                errors.map(|error| error.unwrap_or_else(|flaw| panic!("{set} {view}: {flaw:?}")));
            assert!(known <= 1.5 * least && unknown <= 1.5 * least_square, "{set} {view}: {errors:?}");
            assert!(sparse <= 1.5 * least + 1.0, "{set} {view}: {sparse} px");
            ratios.push([known / least, unknown / least_square, sparse / least]);
            // With neither points nor a calibration, pixels that are not square move the camera further.
            let bare = error(&two, given, false);
            assert!(bare.is_err() || bare.is_ok_and(|error| error < 16.0), "{set} {view}: {bare:?}");
            for input in [half, two] {
                assert_eq!(error(&input.mirrored(), given, true), Err(Some(Flaw::Mirrored)), "{set} {view}");
            }
        }
        println!(
            "{set}: at worst {:.2?}",
            [0, 1, 2].map(|k| ratios.iter().map(|ratio| ratio[k]).fold(0.0, f64::max))
        );
    }
}
