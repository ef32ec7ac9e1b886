use eliminant::vision::nalgebra::Vector3;
use eliminant::vision::triangulate::{Line, Method, Options, Segment, Status, Triangulator};

use super::oracle::*;

/// Each view sees its own part of the line, in either order.
fn track(cameras: &[Camera], [a, b]: [Vector3<f64>; 2], noise: f64, random: &mut Random) -> Vec<Segment> {
    let seen = |(view, camera)| {
        let mut shares = [random.between(0.0, 0.3), random.between(0.7, 1.0)];
        shares.rotate_left(usize::from(view > 0 && random.normal() > 0.0));
        Segment::new(view, shares.map(|share| project(camera, &a.lerp(&b, share)) + random.pixel(noise)))
    };
    cameras.iter().enumerate().map(seen).collect()
}

fn coordinates(line: &Line) -> Vec<f64> {
    line.ends.iter().flatten().copied().collect()
}

#[test]
fn exact_data_give_the_line_by_every_method() {
    let random = &mut Random::new(11);
    for cameras in [random.ring(2), random.ring(3), random.ring(30), random.corridor(4, 0.0)] {
        let ends @ [a, b] = [random.point(1.0), random.point(1.0)];
        for method in [Method::Linear, Method::Local, Method::Fast, Method::Certified] {
            let line = given(&cameras, method).lines(&[track(&cameras, ends, 0.0, random)]).unwrap()[0]
                .feature
                .unwrap();
            assert!((line.direction - (b - a).normalize()).norm() < 1e-9, "{line:?}");
            assert!((line.moment() - a.cross(&line.direction)).norm() < 1e-9);
            let shares = line.ends.map(|end| (end - a).norm() / (b - a).norm());
            assert!(shares[0] < 0.3 && (0.7..1.0).contains(&shares[1]), "{shares:?}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn no_line_in_front_costs_less_than_the_bound() {
    let (random, mut searched, mut trapped) = (&mut Random::new(12), 0, 0);
    for trial in 0..120 {
        let views = 3 + trial % 3;
        let cameras = match trial % 4 {
            0 => random.corridor(views, 0.1),
            1 => random.corridor(views, 0.0),
            _ => random.ring(views),
        };
        let ends = [random.point(1.0), random.point(1.0)];
        let mut seen = track(&cameras, ends, [0.5, 0.5, 3.0, 3.0, 30.0][trial % 5], random);
        seen.iter_mut().for_each(|segment| segment.covariance = random.covariance());
        let errors = |x: &[f64]| line_errors(&cameras, &seen, x);
        let start =
            |k: u8| ends.iter().flat_map(|end| (end + random.point(k.into())).data.0[0]).collect::<Vec<_>>();
        let least = (0..10).map(start).map(|start| minimum(&errors, &start)).fold(f64::INFINITY, f64::min);
        let run = |method| given(&cameras, method).lines(std::slice::from_ref(&seen)).unwrap().remove(0);
        let (local, fast, best) = (run(Method::Local), run(Method::Fast), run(Method::Certified));
        assert!(best.lower_bound.max(fast.lower_bound) <= least.min(best.cost), "{trial}: {least} {best:?}");
        assert!(best.cost <= fast.cost && fast.cost <= local.cost, "{trial}");
        assert!(
            best.feature.is_none_or(|line| close(cost(&errors, &coordinates(&line)), best.cost)),
            "{trial}"
        );
        searched += usize::from(best.nodes > 0);
        trapped += usize::from(local.cost.is_finite() && best.certified && best.cost < local.cost / 2.0);
        // Gross errors in collinear views are the stated limit of the search.
        assert!(best.certified || (trial % 5 == 4 && trial % 4 < 2), "{trial}: {best:?}");
    }
    assert!(searched > 15 && trapped > 0, "{searched} searched, {trapped} trapped");
}

#[test]
fn fronts_come_from_lines_too() {
    let random = &mut Random::new(13);
    let cameras = random.ring(4);
    let tracks: Vec<_> =
        (0..5).map(|_| track(&cameras, [random.point(1.0), random.point(1.0)], 0.5, random)).collect();
    let mirror = eliminant::vision::nalgebra::Matrix4::new_scaling(-1.0);
    let turned: Vec<_> =
        cameras.iter().zip([1.0, -1.0, -1.0, 1.0]).map(|(camera, sign)| camera * mirror * sign).collect();
    let mirrored = Triangulator::new(&turned, &Options::default()).unwrap().lines(&tracks).unwrap();
    for (plain, mirrored) in given(&cameras, Method::Fast).lines(&tracks).unwrap().iter().zip(mirrored) {
        assert!((plain.feature.unwrap().ends[0] + mirrored.feature.unwrap().ends[0]).norm() < 1e-6);
    }
}

#[test]
fn a_line_in_the_plane_of_the_centres_is_ambiguous() {
    let random = &mut Random::new(14);
    for views in [2, 3] {
        let cameras: Vec<_> = (0..views)
            .map(|k| camera(Vector3::new(k.into(), 0.0, f64::from(k * k) - 9.0), Vector3::y()))
            .collect();
        let tracks = [
            track(&cameras, [Vector3::new(-1.0, 0.0, 0.5), Vector3::new(1.0, 0.0, 0.0)], 0.0, random),
            track(&cameras, [Vector3::new(0.0, 0.0, 1e15), Vector3::new(1e14, 2e14, 1e15)], 0.0, random),
            track(&cameras[..1], [Vector3::x(), Vector3::y()], 0.0, random),
        ];
        let statuses: Vec<_> =
            given(&cameras, Method::Certified).lines(&tracks).unwrap().iter().map(|e| e.status).collect();
        assert_eq!(statuses, [Status::Ambiguous, Status::AtInfinity, Status::TooFewViews]);
    }
}
