//! Real pairs with reference poses.

use serde_json::Value;

use super::command::{matrix, pose};
use super::scene::errors;
use crate::common::{eliminant, shared};

const SEEDS: u64 = 5;

struct Pair {
    set: &'static str,
    name: String,
    reference: Value,
}

fn pairs() -> Vec<Pair> {
    read_set("pairs", 22)
}

fn read_set(set: &'static str, count: usize) -> Vec<Pair> {
    let read = |entry: std::fs::DirEntry| {
        let text = std::fs::read_to_string(entry.path().join("reference.json")).ok()?;
        Some(Pair {
            set,
            name: entry.file_name().into_string().unwrap(),
            reference: serde_json::from_str(&text).unwrap(),
        })
    };
    let pairs: Vec<Pair> = std::fs::read_dir(shared(set)).unwrap().flatten().filter_map(read).collect();
    assert_eq!(pairs.len(), count);
    pairs
}

impl Pair {
    /// fx, fy, cx and cy.
    fn camera(&self, key: &str) -> [f64; 4] {
        let k = matrix(&self.reference[key]);
        [k.m11, k.m22, k.m13, k.m23]
    }

    fn run(&self, undistorted: bool, seed: u64, options: &[&str]) -> Value {
        let file =
            if undistorted && self.name.starts_with("bumblebee") { "matches-undistorted" } else { "matches" };
        let path = shared(&format!("{}/{}/{file}.csv", self.set, self.name));
        let size = format!("--size={}x{}", self.reference["width"], self.reference["height"]);
        let run = eliminant(
            &[&["relpose", path.to_str().unwrap(), "--json", &size, &format!("--seed={seed}")], options]
                .concat(),
        );
        let is_refused = !run.json()["degeneracy"].is_null() && !options.contains(&"--best-effort");
        assert_eq!(run.status, i32::from(is_refused), "{run:?}");
        run.json()
    }

    /// The result under the reference cameras, and its errors in degrees.
    fn calibrated(&self, seed: u64, options: &[&str]) -> (Value, [f64; 2]) {
        let [first, second] = ["K1", "K2"].map(|key| self.camera(key).map(|x| x.to_string()).join(","));
        let found = self.run(true, seed, &[&["--camera", &first, "--camera2", &second], options].concat());
        let truth = pose(&self.reference["R"], &self.reference["t"]).unwrap();
        let errors = errors(pose(&found["rotation"], &found["translation"]), &truth);
        (found, errors)
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    (values[values.len() / 2] + values[(values.len() - 1) / 2]) / 2.0
}

#[test]
#[ignore = "needs ../shared"]
fn calibrated_pairs_are_as_accurate_as_with_poselib() {
    for seed in 0..SEEDS {
        let measure = |pair: &Pair| {
            let errors = pair.calibrated(seed, &[]).1;
            assert!(
                errors.iter().all(|&error| error < 5.0 || error.is_infinite()),
                "{}: {errors:?}",
                pair.name
            );
            errors
        };
        let all: Vec<[f64; 2]> = pairs().iter().map(measure).collect();
        let within =
            |degrees: f64| all.iter().filter(|[turn, direction]| turn.max(*direction) < degrees).count();
        assert!(within(5.0) >= 21 && within(1.0) >= 18, "seed {seed}: {all:?}");
        let [turn, direction] = [0, 1].map(|k| median(all.iter().map(|errors| errors[k])));
        assert!(turn <= 0.25 && direction <= 0.32, "seed {seed}: {turn}, {direction}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn harder_pairs_are_seldom_refused_and_never_far_off() {
    let (mut refused, mut close) = (0, 0);
    for pair in read_set("more-pairs", 57) {
        for seed in 0..SEEDS {
            let (found, [turn, direction]) = pair.calibrated(seed, &["--best-effort"]);
            let (error, is_answer) = (turn.max(direction), found["degeneracy"].is_null());
            assert!(error < 15.0 || !is_answer, "{}, seed {seed}: {error}° off", pair.name);
            // PoseLib solves none of the ScanNet pairs but this one.
            refused +=
                usize::from(!is_answer && (!pair.name.starts_with("scannet") || pair.name == "scannet-0743"));
            close += usize::from(error < 5.0);
        }
    }
    // PoseLib 2.0.5 is within 5° in 262 of these 285 runs. benches/relpose.py counts them.
    assert!(refused <= 23 && close >= 262, "{refused} refused, {close} within 5°");
}

#[test]
#[ignore = "needs ../shared"]
fn a_shared_focal_length_is_accurate_or_refused() {
    let mut errors = Vec::new();
    for seed in 0..15 {
        let mut strecha = Vec::new();
        for pair in pairs() {
            let [fx, fy, cx, cy] = pair.camera("K1");
            let found =
                pair.run(true, seed, &["--model=shared-focal", &format!("--principal-point={cx},{cy}")]);
            let focal = (fx + fy) / 2.0;
            let error = found["focal"].as_f64().map_or(f64::INFINITY, |found| (found - focal).abs());
            if let Some(sd) = found["focal_sd"].as_f64() {
                assert!(error <= f64::max(0.1 * focal, 3.0 * sd), "{}: {error} px off, sd {sd}", pair.name);
            }
            if pair.name.starts_with("bumblebee") {
                assert_eq!(found["degeneracy"], "parallel-axes", "{}", pair.name);
            } else if !pair.name.starts_with("temple") {
                assert_ne!(found["degeneracy"], "planar", "{}, seed {seed}", pair.name);
                strecha.push(error / focal);
            }
        }
        errors.push(strecha);
    }
    for strecha in &errors[..2] {
        assert!(strecha.len() == 14 && median(strecha.iter().copied()) <= 0.012, "{strecha:?}");
    }
    let typical = (0..14).map(|pair| median(errors.iter().map(|strecha| strecha[pair])));
    assert!(median(typical) <= 0.012, "{errors:?}");
}

#[test]
#[ignore = "needs ../shared"]
fn the_radial_model_finds_barrel_distortion_and_more_inliers() {
    // The inliers of a fundamental matrix without distortion, by PoseLib 2.0.5. benches/relpose.py counts them.
    for (scene, plain) in [("garden", 1578), ("stones", 358), ("sundial", 990), ("wall", 817)] {
        let pair = pairs().into_iter().find(|pair| pair.name == format!("bumblebee-{scene}01")).unwrap();
        let found = pair.run(false, 0, &["--model=radial"]);
        // To first order k = k₁/f², which the chessboard calibration puts at −1.3e-6.
        assert!(
            (-1.6e-6..-1.0e-6).contains(&found["division"].as_f64().unwrap()),
            "{scene}: {}",
            found["division"]
        );
        assert!(found["inliers"].as_u64().unwrap() > plain, "{scene}: {}", found["inliers"]);
    }
}
