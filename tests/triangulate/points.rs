use eliminant::vision::nalgebra::{Matrix2, Matrix4, Vector2, Vector3};
use eliminant::vision::triangulate::{Method, Options, Pixel, Status, Triangulator};

use super::oracle::*;

fn track(cameras: &[Camera], point: &Vector3<f64>, noise: f64, random: &mut Random) -> Vec<Pixel> {
    let seen = |(view, camera)| Pixel::new(view, project(camera, point) + random.pixel(noise));
    cameras.iter().enumerate().map(seen).collect()
}

fn voted(cameras: &[Camera]) -> Triangulator<'static> {
    Triangulator::new(cameras, &Options::default()).unwrap()
}

#[test]
fn exact_data_give_the_point_by_every_method() {
    let random = &mut Random::new(1);
    for views in [2, 3, 7, 200] {
        let (cameras, point) = (random.ring(views), random.point(1.0));
        for method in [Method::Linear, Method::Local, Method::Fast, Method::Certified] {
            let estimate =
                &given(&cameras, method).points(&[track(&cameras, &point, 0.0, random)]).unwrap()[0];
            assert!((estimate.feature.unwrap().position - point).norm() < 1e-10, "{estimate:?}");
            assert!(estimate.certified && estimate.views == views);
        }
    }
}

/// Noise from a fraction of a pixel to half the image, in strong and weak geometry, with covariances.
#[test]
#[ignore = "slow"]
fn no_point_in_front_costs_less_than_the_bound() {
    let (random, mut searched) = (&mut Random::new(2), 0);
    for trial in 0..400 {
        let views = 2 + trial % 5;
        let cameras = if trial % 2 == 0 { random.ring(views) } else { random.corridor(views, 0.1) };
        let mut seen = track(&cameras, &random.point(1.0), [0.5, 20.0, 300.0][trial % 3], random);
        seen.iter_mut().for_each(|pixel| pixel.covariance = random.covariance());
        let errors = |x: &[f64]| point_errors(&cameras, &seen, x);
        let starts = (0..12).map(|k| random.point([1.0, 4.0, 30.0][k % 3]));
        let least = starts.map(|start| minimum(&errors, start.as_slice())).fold(f64::INFINITY, f64::min);
        for method in [Method::Fast, Method::Certified] {
            let estimate = &given(&cameras, method).points(std::slice::from_ref(&seen)).unwrap()[0];
            assert!(estimate.lower_bound <= least.min(estimate.cost), "{trial}: {least} {estimate:?}");
            assert!(estimate.certified || method == Method::Fast, "{trial}: {estimate:?}");
            if let Some(point) = estimate.feature {
                assert!(close(cost(&errors, point.position.as_slice()), estimate.cost), "{trial}");
                assert!(
                    minimum(&errors, point.position.as_slice()) >= estimate.cost * (1.0 - 1e-7),
                    "{trial}"
                );
            }
            searched += usize::from(estimate.nodes > 0);
        }
    }
    assert!(searched > 50, "only {searched} trials needed branch and bound");
}

#[test]
fn the_local_method_stops_in_a_wrong_minimum_and_the_search_does_not() {
    let (random, mut trapped) = (&mut Random::new(3), 0);
    for _ in 0..4000 {
        let cameras: Vec<Camera> = (0..3).map(|_| camera(random.point(2.0), random.point(0.5))).collect();
        let seen = [(0..3).map(|view| Pixel::new(view, random.pixel(5000.0))).collect::<Vec<_>>()];
        let run = |method| given(&cameras, method).points(&seen).unwrap().remove(0);
        let (local, fast) = (run(Method::Local), run(Method::Fast));
        if local.status == Status::Found && fast.status == Status::Found && fast.cost < 0.9 * local.cost {
            let (errors, best) = (|x: &[f64]| point_errors(&cameras, &seen[0], x), run(Method::Certified));
            assert!(close(minimum(&errors, local.feature.unwrap().position.as_slice()), local.cost));
            assert!(best.certified && !local.certified && best.cost <= fast.cost, "{best:?}");
            assert!(best.feature.is_none_or(|p| close(cost(&errors, p.position.as_slice()), best.cost)));
            trapped += 1;
        }
    }
    assert!(trapped >= 3, "{trapped}");
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let (random, mut open) = (&mut Random::new(4), 0);
    for _ in 0..30 {
        let cameras = random.corridor(4, 0.1);
        let seen = [track(&cameras, &random.point(1.0), 300.0, random)];
        let run = |options: Options| {
            let options = options.with_method(Method::Certified).with_gap(1e-4);
            Triangulator::new(&cameras, &options).unwrap().points(&seen).unwrap().remove(0)
        };
        let (short, whole) = (run(Options::default().with_max_nodes(1)), run(Options::default()));
        assert!(whole.certified && whole.lower_bound >= whole.cost * (1.0 - 1e-4), "{whole:?}");
        assert!(short.lower_bound <= whole.cost && short.nodes <= 1);
        assert_eq!(short.certified, short.lower_bound >= short.cost * (1.0 - 1e-4));
        open += usize::from(!short.certified);
    }
    assert!(open > 5);
}

#[test]
fn a_camera_and_its_negative_are_the_same() {
    let random = &mut Random::new(5);
    let cameras = random.ring(5);
    let tracks: Vec<_> =
        (0..40).map(|k| track(&cameras, &random.point(1.0), [1.0, 200.0][k % 2], random)).collect();
    let expected = voted(&cameras).points(&tracks).unwrap();
    assert_eq!(expected, given(&cameras, Method::Fast).points(&tracks).unwrap());
    for signs in 1..32 {
        let turned: Vec<_> =
            (0..5).map(|k| cameras[k] * if signs >> k & 1 == 1 { -1.0 } else { 1.0 }).collect();
        let threaded = Triangulator::new(&turned, &Options::default().with_threads(0)).unwrap();
        assert_eq!(threaded.points(&tracks).unwrap(), expected);
    }
}

/// Mirrored, projective, tiny, huge, and as far from the origin as map coordinates are.
#[test]
fn the_frame_of_the_world_does_not_matter() {
    let random = &mut Random::new(6);
    let cameras = random.ring(4);
    let tracks: Vec<_> = (0..10).map(|_| track(&cameras, &random.point(1.0), 1.0, random)).collect();
    let expected = voted(&cameras).points(&tracks).unwrap();
    let mut projective = Matrix4::identity();
    projective.set_row(3, &[0.1, -0.15, 0.12, 1.0].into());
    for change in [
        Matrix4::new_nonuniform_scaling(&Vector3::new(1.0, 1.0, -1.0)),
        projective,
        Matrix4::new_scaling(1e-9),
        Matrix4::new_scaling(1e9),
        Matrix4::new_translation(&Vector3::new(5e5, 6e6, 100.0)),
    ] {
        let back = change.try_inverse().unwrap();
        let moved: Vec<_> = cameras.iter().map(|camera| camera * back * random.between(-1e3, 1e3)).collect();
        for (estimate, expected) in voted(&moved).points(&tracks).unwrap().iter().zip(&expected) {
            let position = back * estimate.feature.unwrap().position.push(1.0);
            assert!((position.xyz() / position.w - expected.feature.unwrap().position).norm() < 1e-7);
            assert!(estimate.certified && close(estimate.cost, expected.cost), "{estimate:?}");
        }
    }
}

#[test]
fn affine_cameras_serve() {
    let random = &mut Random::new(7);
    for size in [1e-3, 1.0, 1e7] {
        let mut cameras = random.ring(3);
        for camera in &mut cameras {
            camera.set_row(2, &[0.0, 0.0, 0.0, -8.0 * size].into());
        }
        let point = random.point(size);
        let estimate = &voted(&cameras).points(&[track(&cameras, &point, 0.01, random)]).unwrap()[0];
        assert!(estimate.certified && (estimate.feature.unwrap().position - point).norm() < 1e-3 * size);
    }
}

#[test]
fn each_failure_is_named_and_stops_nothing() {
    let random = &mut Random::new(8);
    let at =
        |x: f64, z: f64, look: f64| camera(Vector3::new(x, 0.0, z), Vector3::new(x + look, 0.0, z + 10.0));
    let cameras = [at(0.0, -8.0, 0.0), at(1.0, -8.0, 0.0), at(0.0, -8.0, 2.0), at(0.0, -6.0, 1.0)];
    let seen = |views: &[usize], point: [f64; 3]| -> Vec<Pixel> {
        views.iter().map(|&view| Pixel::new(view, project(&cameras[view.min(3)], &point.into()))).collect()
    };
    let cases = [
        (vec![], Status::TooFewViews),
        (seen(&[1], [0.0; 3]), Status::TooFewViews),
        (seen(&[1, 1], [0.0; 3]), Status::TooFewViews),
        (seen(&[1, 9], [0.0; 3]), Status::TooFewViews),
        (seen(&[0, 1, 9], [0.0; 3]), Status::Found),
        (seen(&[0, 2], [0.3, 0.2, 0.0]), Status::NoBaseline),
        (seen(&[0, 3], [0.0; 3]), Status::Ambiguous),
        (seen(&[0, 1, 3], [1e14, 2e14, 1e15]), Status::AtInfinity),
        (seen(&[0, 1], [1.0, 2.0, -50.0]), Status::AtInfinity),
        (seen(&[0, 3], [0.01, 0.02, -6.5]), Status::Behind),
        (seen(&[0, 1], [100.0, 200.0, 1e4]), Status::Found),
    ];
    let mut tracks: Vec<_> = cases.iter().map(|case| case.0.clone()).collect();
    tracks.extend((0..5).map(|_| track(&cameras, &random.point(1.0), 0.5, random)));
    for method in [Method::Fast, Method::Certified] {
        let options = Options::default().with_method(method);
        let estimates = Triangulator::new(&cameras, &options).unwrap().points(&tracks).unwrap();
        for (at, estimate) in estimates.iter().enumerate() {
            assert_eq!(
                estimate.status,
                cases.get(at).map_or(Status::Found, |case| case.1),
                "{at}: {estimate:?}"
            );
            assert_eq!(estimate.feature.is_some(), estimate.status == Status::Found);
        }
    }
}

#[test]
fn bad_input_is_an_error() {
    let cameras = Random::new(9).ring(2);
    let message = |pixel| voted(&cameras).points(&[vec![], vec![pixel]]).unwrap_err().to_string();
    assert!(message(Pixel::new(0, Vector2::new(f64::NAN, 0.0))).contains("track 1, view 0"));
    assert!(
        message(Pixel::new(0, Vector2::zeros()).with_covariance(Matrix2::repeat(1.0))).contains("definite")
    );
    for camera in [Camera::zeros(), Camera::repeat(2.0), Camera::repeat(f64::INFINITY)] {
        assert!(
            Triangulator::new(&[cameras[0], camera], &Options::default())
                .err()
                .unwrap()
                .message()
                .contains("view 1")
        );
    }
    for gap in [0.0, 1.0, f64::NAN] {
        assert!(Triangulator::new(&cameras, &Options::default().with_gap(gap)).is_err());
    }
}
