//! `eliminant relpose`: its output, its files and its exit status.

use eliminant::vision::Pose;
use eliminant::vision::nalgebra::{Matrix3, Vector3};
use serde_json::Value;

use super::evidence::tie;
use super::scene::{Scene, within};
use crate::common::{eliminant, write};

const CAMERA: &str = "--camera=1000,1000,639.5,479.5";

fn csv(scene: &Scene) -> String {
    let [first, second] = scene.draw(0);
    let rows = first.iter().zip(&second).map(|(p, q)| format!("{},{},{},{}\n", p.x, p.y, q.x, q.y));
    format!("x1,y1,x2,y2\n{}", rows.collect::<String>())
}

/// A matrix from a list of its rows.
pub fn matrix(rows: &Value) -> Matrix3<f64> {
    Matrix3::from_fn(|i, j| rows[i][j].as_f64().unwrap())
}

pub fn pose(rotation: &Value, translation: &Value) -> Option<Pose> {
    translation.is_array().then(|| Pose {
        rotation: matrix(rotation),
        translation: Vector3::from_fn(|i, _| translation[i].as_f64().unwrap()),
    })
}

#[test]
fn every_model_prints_its_keys_and_writes_its_files() {
    let (scene, folder) = (Scene::default(), tempfile::tempdir().unwrap());
    let [file, mask, svg] =
        ["matches.csv", "mask.csv", "picture.svg"].map(|name| write(&folder, name, csv(&scene)));
    let models: [(&[&str], &[&str]); 4] = [
        (&[CAMERA], &["rotation"]),
        (&["--model=shared-focal", "--size=1280x960"], &["rotation", "focal", "focal_sd"]),
        (&["--model=one-focal", "--size=1280x960", CAMERA], &["rotation", "focal", "focal_sd"]),
        (&["--model=radial", "--size=1280x960"], &["division"]),
    ];
    for (options, keys) in models {
        let run =
            eliminant(&[&["relpose", &file, "--json", "--mask", &mask, "--svg", &svg], options].concat());
        let json = run.json();
        assert!(run.status == 0 && json["fundamental"].is_array(), "{run:?}");
        for key in ["rotation", "focal", "focal_sd", "division"] {
            assert_eq!(!json[key].is_null(), keys.contains(&key), "{key} of {options:?}");
        }
        assert!(
            keys[0] != "rotation"
                || within(pose(&json["rotation"], &json["translation"]), &scene.pose(), 0.5)
        );
        let marked =
            std::fs::read_to_string(&mask).unwrap().lines().filter(|line| line.ends_with(",1")).count();
        assert_eq!(json["inliers"], marked);
        let picture = std::fs::read_to_string(&svg).unwrap();
        assert!(
            picture.contains(&format!("{marked} inliers of 300"))
                && picture.matches("<polyline").count() >= 14
        );
    }
}

#[test]
fn an_undetermined_answer_has_status_1_and_what_is_known() {
    let folder = tempfile::tempdir().unwrap();
    let file = write(&folder, "turn.csv", csv(&Scene { step: [0.0; 3], ..Scene::default() }));
    let run = eliminant(&["relpose", &file, CAMERA, "--json"]);
    let json = run.json();
    assert!(run.status == 1 && run.stderr.contains("pure rotation"), "{run:?}");
    assert!(
        json["degeneracy"] == "pure-rotation" && json["rotation"].is_array() && json["translation"].is_null()
    );

    let run = eliminant(&["relpose", &write(&folder, "few.csv", "1,2,3,4\n".repeat(50)), CAMERA]);
    assert!(
        run.status == 1 && run.stderr.contains("1 distinct") && run.stderr.contains("49 of 50"),
        "{run:?}"
    );
}

#[test]
fn best_effort_gives_the_first_candidate_with_status_0_and_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let file = write(&folder, "plane.csv", csv(&tie()));
    let [plain, eager] = [&[][..], &["--best-effort"]]
        .map(|flag| eliminant(&[&["relpose", &file, CAMERA, "--json"], flag].concat()));
    assert!(plain.status == 1 && plain.json()["rotation"].is_null(), "{plain:?}");
    assert!(
        eager.status == 0 && eager.stderr.contains("best effort") && eager.stderr.contains("planar"),
        "{eager:?}"
    );
    let (json, candidates) = (eager.json(), &plain.json()["candidates"]);
    assert!(json["degeneracy"] == "planar-two-poses" && json["candidates"] == *candidates);
    assert!(["rotation", "translation"].iter().all(|key| json[key] == candidates[0][key]));
    assert!(candidates[0]["score"].as_f64().unwrap() >= candidates[1]["score"].as_f64().unwrap());
    let text = eliminant(&["relpose", &file, CAMERA, "--best-effort"]).stdout;
    assert!(text.contains("\ntranslation") && text.contains("candidate 2") && !text.contains('±'), "{text}");
}

#[test]
fn a_focal_length_that_fits_only_a_plane_is_named() {
    let run = eliminant(&["relpose", "examples/data/matches.csv", "--camera=1500,1500,639.5,479.5"]);
    assert!(run.status == 1 && run.stderr.contains("focal length is wrong"), "{run:?}");
}

#[test]
fn bad_input_has_status_2_and_names_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let good = "x1,y1,x2,y2\n1,2,3,4\n";
    let cases: [(&str, &[&str], &str); 8] = [
        ("x1,y1,x2,y2\n1,2,3,4\n1,nan,3,4\n", &[CAMERA], "line 3: column `y1`"),
        ("x1,y1,x2,y2\n1,2,3,1e12\n", &[CAMERA], "line 2"),
        ("x1,y1,x2\n1,2,3\n", &[CAMERA], "y2"),
        (good, &[], "--camera"),
        (good, &["--camera=0,1,2,3"], "positive"),
        (good, &["--model=shared-focal"], "--size"),
        (good, &["--model=radial", "--size=9x9", CAMERA], "does not apply"),
        (good, &[CAMERA, "--confidence=1"], "confidence"),
    ];
    for (contents, options, cause) in cases {
        let run = eliminant(&[&["relpose", &write(&folder, "bad.csv", contents)], options].concat());
        assert!(run.status == 2 && run.stderr.contains(cause) && run.stdout.is_empty(), "{run:?}");
    }
}

#[test]
fn a_spreadsheet_export_gives_the_same_result() {
    let (text, folder) = (csv(&Scene::default()), tempfile::tempdir().unwrap());
    let export = format!("\u{feff}Matches\n{text}").replace(',', ";").replace('.', ",").replace('\n', "\r\n");
    let export: Vec<u8> = export.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let [clean, saved] = [text.into_bytes(), export]
        .map(|bytes| eliminant(&["relpose", &write(&folder, "m.csv", bytes), CAMERA]));
    assert_eq!((saved.status, saved.stdout), (0, clean.stdout));
}
