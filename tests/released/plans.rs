//! Plans as releases saved them. Together they use every field of formats 1 and 2.

use eliminant::plan::Plan;
use eliminant::problem::System;
use serde_json::Value;

fn saved() -> Vec<(String, String)> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/plans")).unwrap();
    let read =
        |path: std::path::PathBuf| (path.display().to_string(), std::fs::read_to_string(path).unwrap());
    let plans: Vec<_> = files.map(|file| read(file.unwrap().path())).collect();
    assert!(plans.len() >= 12);
    plans
}

#[test]
fn a_saved_plan_opens_whole() {
    for (name, text) in saved() {
        let again = Plan::from_json(&text).unwrap_or_else(|error| panic!("{name}: {error}")).to_json();
        let [before, after]: [Value; 2] = [text, again].map(|text| serde_json::from_str(&text).unwrap());
        assert!(before == after, "{name}");
    }
}

#[test]
fn a_saved_plan_finds_the_true_root_of_its_problem() {
    for (name, text) in saved() {
        let plan = Plan::from_json(&text).unwrap();
        let system = System::parse(plan.source()).unwrap_or_else(|error| panic!("{name}: {error}"));
        for seed in 0..5 {
            let sample = system.sample(seed).unwrap();
            let truth = sample.root.expect("each has a scene");
            let is_true = |root: &eliminant::Root| {
                root.values
                    .iter()
                    .zip(&truth)
                    .all(|(found, truth)| (found - truth).norm() < 1e-7 * (1.0 + truth.abs()))
            };
            assert!(plan.real_roots(&sample.params).unwrap().iter().any(is_true), "{name}, seed {seed}");
        }
    }
}
