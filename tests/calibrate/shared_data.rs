//! Real photographs with reference cameras.

use eliminant::ErrorKind;
use eliminant::vision::Observation;
use eliminant::vision::calibrate::{Exclusion, Options, from_tracks};
use eliminant::vision::nalgebra::Vector2;

use super::shoot::{seeded, spoil};
use crate::common::shared;

const PATTERNS: [&str; 7] = [
    "boofcv-sony-hx5v",
    "herrera-nexus",
    "herrera-oldcam",
    "herrera-webcam",
    "opencv-left",
    "udacity",
    "zhang",
];
const WALLS: [&str; 2] = ["strecha-entry-facade", "strecha-fountain-wall"];

struct Set {
    tracks: Vec<Observation>,
    options: Options,
    reference: serde_json::Value,
}

impl Set {
    fn read(name: &str, file: &str) -> Self {
        let text = |file: &str| std::fs::read_to_string(shared(&format!("planar/{name}/{file}"))).unwrap();
        let reference: serde_json::Value = serde_json::from_str(&text("reference.json")).unwrap();
        let observation = |line: &str| {
            let row: Vec<f64> = line.split(',').map(|field| field.parse().unwrap()).collect();
            Observation { view: row[0] as usize, point: row[1] as usize, pixel: Vector2::new(row[2], row[3]) }
        };
        let [width, height] = ["width", "height"].map(|key| reference[key].as_u64().unwrap() as u32);
        let tracks = text(file).lines().skip(1).map(observation).collect();
        Self { tracks, options: Options::new(width, height), reference }
    }

    fn pair(&self, keys: [&str; 2]) -> Vector2<f64> {
        keys.map(|key| self.reference[key].as_f64().unwrap()).into()
    }

    /// Of the focal length, in percent.
    fn error(&self) -> f64 {
        let focal = from_tracks(&self.tracks, &self.options).unwrap().camera.focal;
        100.0 * (focal / self.pair(["fx", "fy"]).mean() - 1.0).abs()
    }
}

#[track_caller]
fn assert_errors(mut errors: [f64; 7], worst: f64, median: f64) {
    errors.sort_by(f64::total_cmp);
    assert!(errors[6] <= worst && errors[3] <= median, "{errors:?}");
}

#[test]
#[ignore = "needs ../shared"]
fn raw_tracks() {
    let error = |name: &str| Set::read(name, "tracks.csv").error();
    assert_errors(PATTERNS.map(error), 1.5, 0.3);
    assert!(WALLS.map(error).iter().all(|&error| error <= 2.0));
}

/// The limits are on the middle of nine draws. The first set has 24 corners on a bent board, and losing 30% of
/// them takes it past 1.5% in about one draw of seven, even if they are removed and not replaced.
#[test]
#[ignore = "needs ../shared"]
fn raw_tracks_with_three_in_ten_replaced() {
    let draws = |name: &str| {
        let mut errors: [f64; 9] = std::array::from_fn(|seed| {
            let mut set = Set::read(name, "tracks.csv");
            spoil(&mut set.tracks, 0.3, set.options.size, &mut seeded(seed as u64));
            set.error()
        });
        errors.sort_by(f64::total_cmp);
        errors
    };
    let patterns = PATTERNS.map(draws);
    assert_errors(patterns.map(|errors| errors[4]), 1.5, 0.3);
    assert!(patterns[1..].iter().all(|errors| errors[8] <= 1.5), "{patterns:?}");
    assert!(WALLS.map(draws).iter().all(|errors| errors[8] <= 2.0));
}

#[test]
#[ignore = "needs ../shared"]
fn undistorted_tracks_with_the_principal_point() {
    let error = |name: &str| {
        let mut set = Set::read(name, "tracks-undistorted.csv");
        set.options.principal_point = Some(set.pair(["cx", "cy"]));
        set.error()
    };
    assert_errors(PATTERNS.map(error), 3.0, 0.5);
}

/// A distortion about a distant centre can mimic the relief of the fountain's wall.
#[test]
#[ignore = "needs ../shared"]
fn an_uneven_wall_is_solved_from_every_seed() {
    let mut set = Set::read(WALLS[1], "tracks.csv");
    for seed in 0..8 {
        set.options.seed = seed;
        assert!(set.error() < 0.5, "seed {seed}");
    }
}

/// The principal point takes up the relief, and the focal length is then 8% to 15% off.
#[test]
#[ignore = "needs ../shared"]
fn three_poor_views_are_not_trusted() {
    for (name, views) in [(WALLS[0], [5, 8, 9]), (WALLS[0], [2, 5, 9]), (WALLS[1], [0, 1, 4])] {
        let mut set = Set::read(name, "tracks.csv");
        set.tracks.retain(|seen| views.contains(&seen.view));
        match from_tracks(&set.tracks, &set.options) {
            Ok(found) => {
                assert!((found.camera.focal - set.pair(["fx", "fy"]).mean()).abs() < 3.0 * found.focal_sd)
            }
            Err(failure) => assert_eq!(failure.error.kind(), ErrorKind::Undetermined),
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_graffiti_gets_no_confident_answer_and_loses_its_last_view() {
    let set = Set::read("oxford-graffiti", "tracks.csv");
    let views = match from_tracks(&set.tracks, &set.options) {
        Ok(found) if found.focal_sd > 0.02 * found.camera.focal => found.views,
        outcome => outcome.map(|found| found.camera).unwrap_err().views,
    };
    assert_eq!(views[5].excluded, Some(Exclusion::NoPlane));
    assert!(views[..4].iter().all(|view| view.excluded.is_none()));
}
