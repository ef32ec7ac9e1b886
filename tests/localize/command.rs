//! `eliminant localize`: its files, its output and its exit status.

use eliminant::vision::Pose;
use eliminant::vision::nalgebra::{Matrix3, Vector3};
use serde_json::Value;

use super::scene::{Input, Scene, within};
use crate::common::{Run, eliminant, write};

const CAMERA: &str = "--camera=1000,1000,639.5,479.5";

/// The files of points, matches and cameras.
fn files(input: &Input) -> [String; 3] {
    let listed = |values: &[f64]| values.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
    let points = input
        .points
        .iter()
        .map(|one| format!("{},{}\n", listed(one.pixel.as_slice()), listed(one.point.as_slice())));
    let views = input.views.iter().map(|one| {
        format!("img {},{},{}\n", one.view, listed(one.pixel.as_slice()), listed(one.seen.as_slice()))
    });
    let cameras = input
        .cameras
        .iter()
        .enumerate()
        .rev()
        .map(|(view, p)| format!("img {view},{}\n", listed(p.transpose().as_slice())));
    [
        format!("u,v,X,Y,Z\n{}", points.collect::<String>()),
        format!("view,x1,y1,x2,y2\n{}", views.collect::<String>()),
        format!("view,p11,p12,p13,p14,p21,p22,p23,p24,p31,p32,p33,p34\n{}", cameras.collect::<String>()),
    ]
}

fn run(contents: &[String; 3], options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let [points, matches, cameras] =
        [0, 1, 2].map(|k| write(&folder, ["points.csv", "matches.csv", "cameras.csv"][k], &contents[k]));
    eliminant(
        &[&["localize", &points, "--matches", &matches, "--cameras", &cameras, "--json"], options].concat(),
    )
}

#[test]
fn prints_the_pose_and_the_focal_length() {
    let (input, truth) = Scene::default().draw(0);
    for option in [CAMERA, "--size=1280x960"] {
        let json = run(&files(&input), &[option]).json();
        let rotation = Matrix3::from_fn(|i, j| json["rotation"][i][j].as_f64().unwrap());
        let [translation, position] =
            ["translation", "position"].map(|key| Vector3::from_fn(|i, _| json[key][i].as_f64().unwrap()));
        assert!(within(Some(Pose { rotation, translation }), &truth, 0.2), "{json}");
        assert!(
            (rotation * position + translation).norm() < 1e-9
                && (json["focal"].as_f64().unwrap() - 1000.0).abs() < 3.0
        );
        assert!(
            json["point_inliers"] == 60 && (180..185).contains(&json["inliers"].as_u64().unwrap()),
            "{json}"
        );
    }
}

#[test]
fn a_mirrored_model_has_status_1() {
    let run = run(&files(&Scene::default().draw(0).0.mirrored()), &[CAMERA]);
    assert!(run.status == 1 && run.stderr.contains("mirrored") && run.stderr.contains("negate"), "{run:?}");
    assert!(run.json()["flaw"] == "mirrored" && run.json()["rotation"].is_null());
}

/// Corners and landmarks. The positions are those of a multi-start least-squares fit in SciPy.
#[test]
fn a_few_points_give_a_pose_or_candidates() {
    let square = "423,150,-1,-1,0\n890,209,1,-1,0\n809,523,1,1,0\n473,461,-1,1,0";
    let court = "264,547,0,0,0\n977,701,9,0,0\n964,192,9,18,0\n650,169,0,18,0";
    let three = "560,312,0,0,0\n839.825961,327.795057,2,0,0\n531.410348,417.590851,0,1,0.5";
    let face = "657,370,0,0,0\n646,462,0,-60,-12\n582,318,-43,33,-26\n697,334,43,33,-26\n598,415,-29,-29,-24\n\
                680,423,29,-29,-24";
    let camera = "--camera=800,800,640,360";
    type Case<'a> = (&'a str, &'a [&'a str], Option<&'a str>, &'a [[f64; 3]]);
    let cases: [Case; 4] = [
        (square, &[camera], None, &[[0.58143, -2.58933, -2.99864]]),
        (court, &["--size=1280x720"], None, &[[7.66578, -7.41393, 7.79439]]),
        (
            three,
            &[camera],
            Some("too-few-matches"),
            &[[0.90939, 5.668, -0.93375], [-1.04705, -1.64323, -4.64149]],
        ),
        (face, &[camera, "--threshold=12"], Some("weak-pose"), &[[-214.890, -95.161, 454.173]]),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (rows, options, flaw, positions) in cases {
        let file = write(&folder, "points.csv", rows);
        let [strict, lenient] = [&[][..], &["--best-effort"]]
            .map(|more| eliminant(&[&["localize", &file, "--json"], options, more].concat()));
        let (json, best) = (strict.json(), lenient.json());
        assert!(json["flaw"].as_str() == flaw && (strict.status == 1) == flaw.is_some(), "{strict:?}");
        assert!([&json, &best].iter().all(|json| json["degeneracy"].as_str() == flaw), "{best}");
        let candidates = json["candidates"].as_array().unwrap();
        assert_eq!(candidates.len(), positions.len(), "{json}");
        for position in positions.iter().copied().map(Vector3::from) {
            let distance = |one: &Value| {
                (Vector3::from_fn(|i, _| one["position"][i].as_f64().unwrap()) - position).norm()
            };
            assert!(
                candidates.iter().any(|one| distance(one) < 1e-4 * position.norm() && one["score"].is_f64()),
                "{json}"
            );
        }
        assert!(
            lenient.status == 0 && lenient.stderr.contains("best effort") == flaw.is_some(),
            "{lenient:?}"
        );
        assert!(best["flaw"] == json["flaw"] && best["rotation"] == candidates[0]["rotation"], "{best}");
    }
}

#[test]
fn bad_input_has_status_2_and_names_its_cause() {
    let good = files(&Scene::default().draw(0).0);
    let cases = [
        (0, "1,2,3,nan,5\n", "points.csv, line 102"),
        (0, "1,2,3,4,1e20\n", "past the limit"),
        (1, "other,1,2,3,4\n", "matches.csv, line 202: view `other` has no camera"),
        (2, "img 0,1,0,0,0,0,1,0,0,0,0,1,0\n", "cameras.csv, line 5"),
    ];
    for (file, row, cause) in cases {
        let mut contents = good.clone();
        contents[file] += row;
        let run = run(&contents, &[CAMERA]);
        assert!(run.status == 2 && run.stderr.contains(cause) && run.stdout.is_empty(), "{run:?}");
    }
    for run in [
        run(&good, &[]),
        run(&good, &[CAMERA, "--size=9x9"]),
        eliminant(&["localize", "--matches=m.csv", CAMERA]),
    ] {
        assert!(run.status == 2 && run.stderr.contains("--camera"), "{run:?}");
    }
}
