//! Oxford's sequences, through the program.

use std::collections::BTreeMap;

use serde_json::Value;

use super::oracle::*;
use crate::common::{eliminant, shared, write};

fn rows(path: &str) -> Vec<Vec<f64>> {
    let text = std::fs::read_to_string(shared(path)).unwrap();
    text.lines().skip(1).map(|line| line.split(',').map(|field| field.parse().unwrap()).collect()).collect()
}

/// The features that the program finds, by their number.
fn run(set: &str, tracks: &str, kind: &str, method: &str) -> BTreeMap<usize, Value> {
    let cameras = shared(&format!("multiview/{set}/cameras.csv"));
    let run = eliminant(&[
        "triangulate",
        tracks,
        "--cameras",
        cameras.to_str().unwrap(),
        "--method",
        method,
        "--json",
    ]);
    assert_eq!(run.status, 0, "{}", run.stderr);
    let found = run.json()[format!("{kind}s")].as_array().unwrap().clone();
    found.into_iter().map(|entry| (entry[kind].as_str().unwrap().parse().unwrap(), entry)).collect()
}

fn number(entry: &Value, key: &str) -> f64 {
    entry[key].as_f64().unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn every_point_of_the_dinosaur_is_proven() {
    use eliminant::vision::nalgebra::{Matrix3, Vector2, Vector3};
    use eliminant::vision::triangulate::Pixel;

    let cameras: Vec<_> =
        rows("multiview/dinosaur/cameras.csv").iter().map(|row| Camera::from_row_slice(&row[1..])).collect();
    let mut tracks = BTreeMap::<usize, Vec<Pixel>>::new();
    for row in rows("multiview/dinosaur/tracks.csv") {
        tracks
            .entry(row[1] as usize)
            .or_default()
            .push(Pixel::new(row[0] as usize, Vector2::new(row[2], row[3])));
    }
    let path = shared("multiview/dinosaur/tracks.csv");
    let [fast, proven] =
        ["fast", "certified"].map(|method| run("dinosaur", path.to_str().unwrap(), "point", method));
    assert_eq!((fast.len(), proven.len()), (4983, 4983));
    for (point, track) in &tracks {
        let (mut matrix, mut side) = (Matrix3::zeros(), Vector3::zeros());
        for (seen, axis) in track.iter().flat_map(|seen| [(seen, 0), (seen, 1)]) {
            let plane =
                (cameras[seen.view].row(axis) - seen.position[axis] * cameras[seen.view].row(2)).transpose();
            (matrix, side) = (matrix + plane.xyz() * plane.xyz().transpose(), side - plane.xyz() * plane.w);
        }
        let linear = matrix.try_inverse().unwrap() * side;
        let local = minimum(&|x| point_errors(&cameras, track, x), linear.as_slice());
        assert!(local.is_finite() && proven[point]["certified"] == true);
        for entry in [&fast[point], &proven[point]] {
            assert!(
                number(entry, "cost") <= local * (1.0 + 1e-9) + 1e-12
                    && number(entry, "lower_bound") <= local,
                "{entry}"
            );
        }
        assert!(number(&proven[point], "lower_bound") >= 0.99 * number(&proven[point], "cost") - 1e-9);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn four_views_of_the_house_and_the_corridor_are_proven() {
    let folder = tempfile::tempdir().unwrap();
    for set in ["model-house", "corridor"] {
        for (file, kind) in [("tracks.csv", "point"), ("lines.csv", "line")] {
            let text = std::fs::read_to_string(shared(&format!("multiview/{set}/{file}"))).unwrap();
            let early =
                |line: &&str| line.split(',').next().unwrap().parse().ok().is_none_or(|view: u8| view < 4);
            let path = write(&folder, file, text.lines().filter(early).collect::<Vec<_>>().join("\n"));
            let [local, best] = ["local", "certified"].map(|method| run(set, &path, kind, method));
            assert!(local.len() > 20);
            for (id, local) in &local {
                assert!(
                    best[id]["certified"] == true && number(&best[id], "cost") <= number(local, "cost"),
                    "{set} {id}"
                );
            }
        }
    }
}
