//! `eliminant calibrate` as its users run it.

use super::shoot::{Motion, PINHOLE, Shoot, USUAL, seeded};
use crate::common::{Run, eliminant, write};

const LEFT: &str = "examples/data/opencv-left/tracks.csv";

fn calibrate(file: &str, more: &[&str]) -> Run {
    eliminant(&[&["calibrate", file, "--size", "640x480"], more].concat())
}

/// The rows of the bundled tracks, each rewritten from its four fields.
fn left(row: impl Fn([&str; 4]) -> String) -> String {
    let text = include_str!("../../examples/data/opencv-left/tracks.csv");
    text.lines().skip(1).map(|line| row(line.split(',').collect::<Vec<_>>().try_into().unwrap())).collect()
}

#[test]
fn the_bundled_corners_give_the_camera_that_opencv_finds_with_the_pattern() {
    let run = calibrate(LEFT, &["--json"]);
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    let found = run.json();
    let near = |pointer: &str, value: f64, limit: f64| {
        assert!((found.pointer(pointer).unwrap().as_f64().unwrap() - value).abs() < limit, "{pointer}");
    };
    near("/focal", 533.15, 2.5);
    near("/focal_sd", 1.5, 1.0);
    near("/principal_point/0", 342.5, 5.0);
    near("/principal_point/1", 233.9, 5.0);
    near("/distortion/0", -0.29, 0.03);
    near("/rms", 0.16, 0.05);
    assert_eq!(found["views"], 13);
}

#[test]
fn files_as_people_save_them_give_the_same_camera() {
    let folder = tempfile::tempdir().unwrap();
    let spreadsheet = "Corners\r\nY;X;Point;VIEW\r\n".to_owned()
        + &left(|[view, point, x, y]| format!("{y};{x};{point};vue {view}\r\n").replace('.', ","));
    let utf16: Vec<u8> = format!("\u{feff}{spreadsheet}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let bare = left(|fields| fields.join(" ") + "\n");
    let clean = calibrate(LEFT, &[]).stdout;
    for contents in [spreadsheet.into_bytes(), utf16, bare.into_bytes()] {
        assert_eq!(calibrate(&write(&folder, "tracks", contents), &[]).stdout, clean);
    }
}

#[test]
fn faults_name_the_file_and_the_line() {
    let folder = tempfile::tempdir().unwrap();
    for (last, cause) in [("0,0,1,2", "duplicate"), ("0,new,NaN,2", "NaN"), ("0,new,1", "no value for `y`")] {
        let run = calibrate(&write(&folder, "bad.csv", left(|fields| fields.join(",") + "\n") + last), &[]);
        assert!(
            run.status == 2 && run.stderr.contains("bad.csv, line 703") && run.stderr.contains(cause),
            "{run:?}"
        );
    }
}

#[test]
fn points_outside_the_image_and_dropped_views_are_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        calibrate(&write(&folder, "t.csv", left(|fields| fields.join(",") + "\n") + "stray,0,700,2"), &[]);
    assert!(run.status == 0 && run.stdout.contains("13 of 14"), "{run:?}");
    assert!(run.stderr.contains("outside the 640x480 image, the first on line 703"), "{run:?}");
    assert!(run.stderr.contains("view stray was dropped"), "{run:?}");
}

#[test]
fn a_size_that_leaves_the_principal_point_far_out_is_warned_of() {
    let run = eliminant(&["calibrate", LEFT, "--size", "1280x960"]);
    assert!(run.status == 0 && run.stderr.contains("px from the centre"), "{run:?}");
}

#[test]
fn a_critical_set_ends_with_advice_and_writes_no_camera() {
    let folder = tempfile::tempdir().unwrap();
    let tracks = Shoot { motion: Motion::Parallel, ..USUAL }.tracks(&mut seeded(0));
    let rows =
        tracks.iter().map(|seen| format!("{},{},{},{}\n", seen.view, seen.point, seen.pixel.x, seen.pixel.y));
    let (path, camera) =
        (write(&folder, "t.csv", rows.collect::<String>()), folder.path().join("camera.yml"));
    let run = eliminant(&[
        "calibrate",
        &path,
        "--size",
        "1280x960",
        "--json",
        "--opencv",
        camera.to_str().unwrap(),
    ]);
    assert!(run.status == 1 && run.stderr.contains("tilted by") && !camera.exists(), "{run:?}");
    assert!(run.json()["focal"].is_null() && run.json()["views"] == 8);
}

#[test]
fn homographies_give_both_focal_lengths() {
    let folder = tempfile::tempdir().unwrap();
    let matrices = Shoot { zoom: 0.75, ..PINHOLE }.homographies(&mut seeded(0));
    let rows: Vec<[[f64; 3]; 3]> = matrices.iter().map(|matrix| matrix.transpose().into()).collect();
    let path = write(&folder, "h.json", serde_json::to_string(&rows).unwrap());
    for reference in ["unknown", "900"] {
        let options = ["--size", "1280x960", "--json", "--reference-focal", reference];
        let found = eliminant(&[&["calibrate", "--homographies", &path], &options[..]].concat()).json();
        for (key, truth) in [("focal", 1200.0), ("reference_focal", 900.0)] {
            assert!((found[key].as_f64().unwrap() - truth).abs() < 1e-4, "{found}");
        }
    }
}

#[test]
fn the_report_is_one_page_in_which_names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = write(&folder, "<i>.csv", left(|fields| format!("<script>{}\n", fields.join(","))));
    let report = folder.path().join("report.html");
    assert_eq!(calibrate(&path, &["--report", report.to_str().unwrap()]).status, 0);
    let page = std::fs::read_to_string(report).unwrap();
    assert!(page.matches("<svg").count() == 4 && page.contains("&lt;script&gt;12"));
    assert!(["<script", "<i>", "src=", "href=", "NaN"].iter().all(|text| !page.contains(text)));
}

#[test]
fn the_input_is_never_written_over() {
    let (folder, text) = (tempfile::tempdir().unwrap(), left(|fields| fields.join(",") + "\n"));
    let path = write(&folder, "t.csv", &text);
    assert_eq!(calibrate(&path, &["--colmap", &path]).status, 2);
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
}
