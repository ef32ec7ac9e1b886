//! `eliminant localize`: its files, its output and its exit status.

use eliminant::vision::Pose;
use eliminant::vision::nalgebra::{Matrix3, Vector3};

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
