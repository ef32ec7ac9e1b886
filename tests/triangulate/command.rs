use eliminant::vision::nalgebra::{UnitQuaternion, Vector2, Vector3};
use serde_json::{Value, json};

use super::oracle::Random;
use crate::common::{Run, eliminant, write};

const CAMERAS: &str = "examples/data/scene/cameras.csv";
const POINTS: &str = "examples/data/scene/points.csv";

fn run(tracks: &str, more: &[&str]) -> Run {
    eliminant(&[&["triangulate", tracks, "--cameras", CAMERAS, "--json"], more].concat())
}

fn read(path: &str) -> String {
    std::fs::read_to_string(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn distance(found: &Value, expected: [f64; 3]) -> f64 {
    (Vector3::from_fn(|i, _| found[i].as_f64().unwrap()) - Vector3::from(expected)).norm()
}

#[test]
fn the_example_scene_is_recovered() {
    let [points, lines, conics] = ["points", "lines", "conics"]
        .map(|kind| run(&format!("examples/data/scene/{kind}.csv"), &["--certify"]));
    assert_eq!([points.status, lines.status, conics.status], [0; 3]);
    let (points, hip, conics) = (points.json(), &lines.json()["lines"][4], &conics.json()["conics"]);
    assert!(
        distance(&points["points"][8]["position"], [0.0, 0.0, 2.5]) < 0.01
            && points["points"][8]["point"] == "9"
    );
    assert!(points["skipped"][0]["point"] == "10" && points["skipped"][0]["status"] == "too-few-views");
    assert!(distance(&hip["direction"], [3f64.sqrt().recip(); 3]) < 0.01 && hip["certified"] == true);
    assert!(
        distance(&conics[0]["centre"], [0.0, -1.0, 0.8]) < 0.01
            && distance(&conics[0]["axes"][2], [0.0, 1.0, 0.0]) < 0.02
    );
    assert!(distance(&conics[1]["semi_axes"], [0.4; 3]) < 0.01, "{conics}");
}

#[test]
fn every_output_holds_the_same_numbers() {
    let folder = tempfile::tempdir().unwrap();
    let tracks = write(&folder, "in.csv", read(POINTS).replace(",1,", ",\"=1,\"\"a\"\"\","));
    let [json, csv, ply] = ["out.json", "out.csv", "out.PLY"].map(|name| write(&folder, name, ""));
    let printed = run(&tracks, &["-o", &json, "-o", &csv, "-o", &ply]).json();
    assert_eq!(serde_json::from_str::<Value>(&read(&json)).unwrap(), printed);
    let position = printed["points"][0]["position"].to_string().replace(['[', ']'], "");
    assert!(read(&csv).contains(&format!("\n\"'=1,\"\"a\"\"\",{position},")), "{}", read(&csv));
    assert!(read(&csv).ends_with("\n10,,,,,,,,1,too-few-views\n"));
    assert!(
        read(&ply).contains("element vertex 9\n")
            && read(&ply).contains(&format!("end_header\n{} ", position.replace(',', " ")))
    );
    run("examples/data/scene/lines.csv", &["-o", &ply]);
    assert!(read(&ply).contains("element edge 5\n") && read(&ply).ends_with("\n8 9\n"));
}

#[test]
fn a_view_without_a_camera_is_named_and_left_out() {
    let folder = tempfile::tempdir().unwrap();
    let extra = run(&write(&folder, "in.csv", read(POINTS) + "e,1,5,5\ne,10,5,5\n"), &[]);
    assert!(extra.status == 0 && extra.stderr.contains("view `e` has no camera"), "{extra:?}");
    assert_eq!(extra.json()["views_without_camera"], json!(["e"]));
    assert_eq!(extra.json()["points"], run(POINTS, &[]).json()["points"]);
    let none = run(&write(&folder, "none.csv", "e,1,5,5\nf,1,6,6\n"), &[]);
    assert!(none.status == 1 && none.json()["skipped"][0]["status"] == "too-few-views");
}

#[test]
fn columns_of_uncertainty_weigh_the_cost() {
    let folder = tempfile::tempdir().unwrap();
    for kind in ["points", "lines", "conics"] {
        let path = format!("examples/data/scene/{kind}.csv");
        let cost = |path: &str| run(path, &[]).json()[kind][0]["cost"].as_f64().unwrap();
        for (names, values) in
            &[("sigma", "2"), ("syy,sxy,sxx", "4,0,4")][..if kind == "conics" { 1 } else { 2 }]
        {
            let text = read(&path).replace('\n', &format!(",{values}\n")).replacen(
                &format!(",{values}\n"),
                &format!(",{names}\n"),
                1,
            );
            assert!((4.0 * cost(&write(&folder, "in.csv", text)) / cost(&path) - 1.0).abs() < 1e-8, "{kind}");
        }
    }
}

#[test]
fn outlines_give_what_their_ellipses_give() {
    let folder = tempfile::tempdir().unwrap();
    let mut text = String::from("view,conic,x,y\n");
    for row in read("examples/data/scene/conics.csv").lines().skip(1) {
        let fields: Vec<&str> = row.split(',').collect();
        let [x, y, a, b, angle] = [2, 3, 4, 5, 6].map(|at| fields[at].parse::<f64>().unwrap());
        for (sine, cosine) in (0..16).map(|k| (22.5 * f64::from(k)).to_radians().sin_cos()) {
            let p = eliminant::vision::nalgebra::Rotation2::new(angle.to_radians())
                * Vector2::new(a * cosine, b * sine);
            text += &format!("{},{},{},{}\n", fields[0], fields[1], x + p.x, y + p.y);
        }
    }
    let cost = |path: &str| run(path, &[]).json()["conics"][0]["cost"].as_f64().unwrap();
    assert!(
        (cost(&write(&folder, "in.csv", text)) / cost("examples/data/scene/conics.csv") - 1.0).abs() < 1e-6
    );
}

#[test]
fn a_sighting_that_the_lens_cannot_invert_is_left_out() {
    // The lens folds back at 0.7 focal lengths from the centre, short of the corners.
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "cameras.txt", "1 SIMPLE_RADIAL 1000 1000 500 500.5 500.5 -0.3\n");
    let seen = |centre: [f64; 2], point: [f64; 3]| {
        let [x, y] = [0, 1].map(|axis| (point[axis] - centre[axis]) / point[2]);
        [x, y].map(|value| 500.0 * value * (1.0 - 0.3 * (x * x + y * y)) + 500.0)
    };
    let (point, end) = ([0.3, 0.2, 4.0], [-0.5, 0.9, 5.0]);
    let mut images = String::from("c 1 0 0 0 0 0 0 1 corner.png\n3 4 7 3 4 8\n");
    let mut points = String::from("view,point,x,y\ncorner.png,7,3,4\n");
    let mut lines = String::from("view,line,x1,y1,x2,y2\ncorner.png,7,3,4,500,500\n");
    for (id, centre) in [[1.0, 0.0], [0.0, -1.0]].into_iter().enumerate() {
        let ([u, v], [x, y]) = (seen(centre, point), seen(centre, end));
        images +=
            &format!("{id} 1 0 0 0 {} {} 0 1 {id}.png\n{} {} 7\n", -centre[0], -centre[1], u + 0.5, v + 0.5);
        points += &format!("{id},7,{u},{v}\n");
        lines += &format!("{id},7,{u},{v},{x},{y}\n");
    }
    write(&folder, "images.txt", images);
    let (model, points, lines) = (
        folder.path().to_str().unwrap(),
        write(&folder, "points.csv", points),
        write(&folder, "lines.csv", lines),
    );
    for (arguments, key, warning) in [
        (&[model][..], "points", "2 sightings are left out, the first of point `7` in view `corner.png`"),
        (
            &[&points, "--cameras", model],
            "points",
            "the sighting of point `7` in view `corner.png` is left out",
        ),
        (&[&lines, "--cameras", model], "lines", "the sighting of line `7` in view `corner.png` is left out"),
    ] {
        let run = eliminant(&[&["triangulate", "--json"], arguments].concat());
        assert!(run.status == 0 && run.stderr.contains(warning), "{run:?}");
        let found = &run.json()[key][0];
        assert!(
            found["views"] == 2 && (key == "lines" || distance(&found["position"], point) < 1e-9),
            "{found}"
        );
    }
}

#[test]
fn a_colmap_model_is_undistorted() {
    type Model = (&'static str, fn(f64, f64) -> [f64; 2]);
    let models: [Model; 4] = [
        ("PINHOLE 640 480 500 510 320 240", |x, y| [500.0 * x + 320.0, 510.0 * y + 240.0]),
        ("SIMPLE_RADIAL 640 480 500 320 240 -0.2", |x, y| {
            let scale = 500.0 * (1.0 - 0.2 * (x * x + y * y));
            [scale * x + 320.0, scale * y + 240.0]
        }),
        ("OPENCV 640 480 500 510 320 240 0.1 -0.05 0.01 0.02", |x, y| {
            let (square, xy) = (x * x + y * y, 2.0 * x * y);
            let radial = 1.0 + 0.1 * square - 0.05 * square * square;
            let (u, v) =
                (0.01 * xy + 0.02 * (square + 2.0 * x * x), 0.02 * xy + 0.01 * (square + 2.0 * y * y));
            [500.0 * (radial * x + u) + 320.0, 510.0 * (radial * y + v) + 240.0]
        }),
        ("OPENCV_FISHEYE 640 480 300 300 320 240 0.05 0 0 0", |x, y| {
            let angle = x.hypot(y).atan();
            let scale = 300.0 * (angle + 0.05 * angle.powi(3)) / x.hypot(y);
            [scale * x + 320.0, scale * y + 240.0]
        }),
    ];
    let (folder, random) = (tempfile::tempdir().unwrap(), &mut Random::new(31));
    let point = Vector3::new(1.0, -0.8, 0.5);
    let (mut cameras, mut images) =
        (String::from("# Camera list\n"), String::from("9 1 0 0 0 0 0 1 0 empty.jpg\n\n"));
    let mut tracks = String::new();
    for (id, (model, distort)) in models.iter().enumerate() {
        let (q, t) =
            (UnitQuaternion::new(random.point(0.3)), Vector3::new(0.0, 0.0, 3.0) + random.point(0.3));
        let seen = q * point + t;
        let [u, v] = distort(seen.x / seen.z, seen.y / seen.z);
        cameras += &format!("{id} {model}\n");
        images += &format!(
            "{id} {} {} {} {} {} {} {} {id} view {id}.jpg\n1 2 -1 {u} {v} 77\n",
            q.w, q.i, q.j, q.k, t.x, t.y, t.z
        );
        tracks += &format!("view {id}.jpg,77,{},{}\n", u - 0.5, v - 0.5);
    }
    write(&folder, "cameras.txt", cameras);
    write(&folder, "images.txt", &images);
    let (model, tracks) = (folder.path().to_str().unwrap(), write(&folder, "tracks.csv", tracks));
    for arguments in [&[model][..], &[&tracks, "--cameras", model]] {
        let found = &eliminant(&[&["triangulate", "--json"], arguments].concat()).json()["points"][0];
        assert!(
            found["point"] == "77"
                && found["views"] == 4
                && distance(&found["position"], point.into()) < 1e-9,
            "{found}"
        );
    }
    write(&folder, "images.txt", images.replace(" 77\n", "\n"));
    let broken = eliminant(&["triangulate", model]);
    assert!(broken.status == 2 && broken.stderr.contains("images.txt, line 4"), "{broken:?}");
}

#[test]
fn faults_name_their_line_and_cause() {
    let folder = tempfile::tempdir().unwrap();
    let fails = |run: Run, words: &[&str]| {
        assert!(
            run.status == 2 && run.stdout.is_empty() && words.iter().all(|word| run.stderr.contains(word)),
            "{run:?}"
        );
    };
    for (text, words) in [
        ("view,point,x,y\na,1,2,3\na,1,4,5\n", ["line 3", "duplicate"]),
        ("view,point,x,y\na,1,2,nan\n", ["line 2", "NaN"]),
        ("view,point,x,y\na,1,2,1e200\n", ["line 2", "1e9"]),
        ("view,point,x,y,sigma\na,1,2,3,-1\n", ["line 2", "positive"]),
        ("view,point,x,y,sxx,sxy,syy\na,1,2,3,1,2,1\n", ["line 2", "positive definite"]),
        ("view,point,x,y,sxx\na,1,2,3,1\n", ["line 1", "`sxy`"]),
        ("view,line,x1,y1,x2,y2\na,1,2,3,2,3\n", ["line 2", "no length"]),
        ("view,conic,x,y,a,b,angle\na,1,2,3,0,3,0\n", ["line 2", "semi-axes"]),
        ("view,conic,x,y\na,c,2,3\na,c,4,5\n", ["line 2", "needs 5 points"]),
    ] {
        fails(run(&write(&folder, "in.csv", text), &[]), &[&["in.csv"], &words[..]].concat());
    }
    for (row, word) in [("e,1,2,3,4,2,4,6,8,0,0,1,0", "singular"), ("a,1,0,0,0,0,1,0,0,0,0,1,0", "already")] {
        let cameras = write(&folder, "cameras.csv", read(CAMERAS) + row);
        fails(eliminant(&["triangulate", POINTS, "--cameras", &cameras]), &["line 6", word]);
    }
    let copy = write(&folder, "copy.csv", read(POINTS));
    fails(run(&copy, &["-o", &copy]), &["replace an input"]);
    fails(run(POINTS, &["-o", "out.obj"]), &[".ply"]);
    fails(run(POINTS, &["--gap", "5"]), &["gap"]);
    fails(eliminant(&["triangulate", POINTS]), &["--cameras"]);
}
