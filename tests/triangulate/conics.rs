use std::f64::consts::TAU;

use eliminant::vision::nalgebra::{Matrix2, Matrix3, Vector2, Vector5};
use eliminant::vision::triangulate::{Ellipse, Method, Options, Quadric, Status, Triangulator};

use super::oracle::*;

/// An ellipsoid, or with `flat` a plane ellipse, in the coordinates of `oracle::dual`.
fn quadric(size: f64, flat: bool, random: &mut Random) -> Vec<f64> {
    let root = Matrix3::from_fn(|i, j| size * (f64::from(u8::from(i == j)) + 0.3 * random.normal()));
    let root = root.columns(0, if flat { 2 } else { 3 });
    let (centre, s) = (random.point(1.0), root * root.transpose());
    vec![centre.x, centre.y, centre.z, s.m11, s.m21, s.m22, s.m31, s.m32, s.m33]
}

fn coordinates(quadric: &Quadric) -> Vec<f64> {
    let (c, dual) = (quadric.centre, quadric.dual());
    let shape = (0..3).flat_map(|i| (0..=i).map(move |j| c[i] * c[j] - dual[(i, j)]));
    c.iter().copied().chain(shape).collect()
}

fn points(
    centre: Vector2<f64>,
    shape: Matrix2<f64>,
    arc: f64,
    noise: f64,
    random: &mut Random,
) -> Vec<Vector2<f64>> {
    let root = shape.cholesky().unwrap().l();
    let turns = (0..40).map(|k| (arc * f64::from(k) / 40.0).sin_cos());
    turns.map(|(sine, cosine)| centre + root * Vector2::new(cosine, sine) + random.pixel(noise)).collect()
}

/// Views that see a plane ellipse edge on are left out.
fn track(cameras: &[Camera], x: &[f64], noise: f64, random: &mut Random) -> Vec<Ellipse> {
    let seen = |(view, camera)| {
        let (centre, shape) = outline(camera, x).unwrap();
        let is_open = shape.determinant() / shape.trace() > (4.0 * noise).powi(2);
        is_open.then(|| Ellipse::fit(view, &points(centre, shape, TAU, noise, random)).unwrap())
    };
    cameras.iter().enumerate().filter_map(seen).collect()
}

#[test]
fn exact_outlines_give_the_quadric() {
    let random = &mut Random::new(21);
    for trial in 0..12 {
        let (cameras, size) = (random.ring(3 + trial % 4), [0.5, 0.01, 0.1][trial % 3]);
        let truth = quadric(size, trial % 2 == 0, random);
        let turned: Vec<_> = cameras.iter().map(|camera| camera * random.normal()).collect();
        let triangulator = Triangulator::new(&turned, &Options::default()).unwrap();
        let estimate = &triangulator.conics(&[track(&cameras, &truth, 0.0, random)]).unwrap()[0];
        let found = estimate.feature.unwrap();
        assert!(estimate.certified && (found.dual() - dual(&truth)).norm() < 1e-9, "{trial}: {estimate:?}");
        assert_eq!(found.semi_axes.z.abs() < 1e-3 * size, trial % 2 == 0, "{found:?}");
    }
}

#[test]
fn no_quadric_in_front_costs_less_than_the_bound() {
    let (random, mut searched) = (&mut Random::new(22), 0);
    for trial in 0..60 {
        let cameras = if trial % 3 == 0 { random.corridor(5, 0.5) } else { random.ring(5) };
        let truth = quadric(0.6, trial % 2 == 0, random);
        let mut seen = track(&cameras, &truth, 1.0, random);
        // A mismatch.
        seen[0].centre += random.pixel([0.0, 0.0, 10.0, 60.0, 200.0][trial % 5]);
        let run = |method| given(&cameras, method).conics(std::slice::from_ref(&seen)).unwrap().remove(0);
        let (linear, best) = (run(Method::Linear), run(Method::Certified));
        if seen.len() < 3 {
            assert_eq!(best.status, Status::TooFewViews);
            continue;
        }
        let errors = |x: &[f64]| conic_errors(&cameras, &seen, x);
        let starts = [truth, quadric(0.3, false, random), quadric(1.0, false, random)];
        let least = starts.iter().map(|start| minimum(&errors, start)).fold(f64::INFINITY, f64::min);
        assert!(
            best.certified && best.lower_bound <= least && best.cost <= linear.cost,
            "{trial}: {least} {best:?}"
        );
        assert!(
            best.feature.is_none_or(|found| close(cost(&errors, &coordinates(&found)), best.cost)),
            "{trial}"
        );
        searched += usize::from(best.nodes > 0);
    }
    assert!(searched > 5, "{searched}");
}

/// The squared error in its own covariance has the mean of χ² with five degrees of freedom.
#[test]
fn a_fit_knows_its_uncertainty() {
    let (random, trials) = (&mut Random::new(23), 400);
    let (centre, shape) = (Vector2::new(3000.0, 200.0), Matrix2::new(9000.0, 2500.0, 2500.0, 3000.0));
    for arc in [TAU, 0.6 * TAU] {
        let error = |_| {
            let fit = Ellipse::fit(0, &points(centre, shape, arc, 0.2, random)).unwrap();
            let (m, s) = (fit.centre - centre, fit.shape - shape);
            let error = Vector5::new(m.x, m.y, s.m11, s.m21, s.m22) / 0.2;
            error.dot(&fit.covariance.cholesky().unwrap().solve(&error))
        };
        let mean = (0..trials).map(error).sum::<f64>() / f64::from(trials);
        assert!((mean - 5.0).abs() < 0.5, "{mean}");
    }
}

#[test]
fn what_is_no_ellipse_is_refused() {
    let along =
        |f: fn(f64) -> f64| (1..20).map(|k| Vector2::new(f64::from(k), f(k.into()))).collect::<Vec<_>>();
    for points in
        [along(|x| 2.0 * x), along(|x| 30.0 / x), along(|_| f64::NAN), along(|x| x * x)[..4].to_vec()]
    {
        assert!(Ellipse::fit(0, &points).is_err());
    }
    for axes in [[0.0, 1.0], [-1.0, 1.0], [f64::INFINITY, 1.0]] {
        assert!(Ellipse::new(0, Vector2::zeros(), axes, 0.3).is_err());
    }
    let upright = Ellipse::new(0, Vector2::zeros(), [3.0, 2.0], TAU / 8.0).unwrap();
    assert!((upright.shape - Matrix2::new(6.5, 2.5, 2.5, 6.5)).norm() < 1e-12);
}
