//! Models on the command line.

use serde_json::Value;

use crate::common::{eliminant, write};

fn regimes(report: &Value) -> Vec<&str> {
    report["regimes"].as_array().unwrap().iter().map(|regime| regime["name"].as_str().unwrap()).collect()
}

#[test]
fn the_reduced_system_is_a_problem_with_the_same_answers() {
    let (folder, model) = (tempfile::tempdir().unwrap(), "examples/models/p3p.poly");
    let reduced = write(&folder, "reduced.poly", "");
    let report = eliminant(&["generate", model, "-o", &reduced, "--json"]).json();
    assert_eq!(
        regimes(&report),
        ["general", "plane", "no rotation", "half turn", "other units", "far origin"]
    );
    // No miss in 400 trials bounds the share by 1 − 0.05^(1/400).
    assert!((report["regimes"][0]["missed_at_most"].as_f64().unwrap() - 0.007461).abs() < 1e-6, "{report}");

    let analysis = eliminant(&["analyze", model, "--json"]).json();
    assert_eq!((&analysis["root_count"], &analysis["story"]), (&8.into(), &report["story"]));
    assert_eq!(analysis["reduced"], std::fs::read_to_string(&reduced).unwrap());

    for file in [model, &reduced] {
        let found = eliminant(&["solve", file, "--data", "examples/models/p3p.json", "--json"]).json();
        let is_true = |root: &Value| {
            let t: Vec<f64> = serde_json::from_value(root["outputs"]["t"].clone()).unwrap();
            t.iter().zip([1.0, 0.0, 5.0]).all(|(a, b)| (a - b).abs() < 1e-12)
        };
        assert!(found["roots"].as_array().unwrap().iter().any(is_true), "{found}");
    }
}

#[test]
fn each_named_scene_is_tried() {
    let folder = tempfile::tempdir().unwrap();
    let text = "unknowns x\nparams a\nx^2 = a\nscene near\nx = uniform(1, 2)\na = x^2\nscene far\nx = uniform(100, 200)\na = x^2";
    let (problem, plan) = (write(&folder, "p.poly", text), write(&folder, "p.json", ""));
    assert_eq!(regimes(&eliminant(&["generate", &problem, "-o", &plan, "--json"]).json()), ["near", "far"]);
}

#[test]
fn a_model_can_be_kept_as_it_was_written() {
    let folder = tempfile::tempdir().unwrap();
    let plan = write(&folder, "p.json", "");
    let report =
        eliminant(&["generate", "examples/models/trilateration.poly", "-o", &plan, "--as-written", "--json"])
            .json();
    assert_eq!((&report["story"], &report["root_count"]), (&Value::Array(Vec::new()), &2.into()));
}

#[test]
fn infinitely_many_roots_are_explained() {
    let folder = tempfile::tempdir().unwrap();
    for (text, words) in [
        ("unknowns n[3], k\nparams A[3,3], m[3]\nA * n = k * m", "nothing fixes the scale of n and k"),
        ("unknowns R: rotation\nparams a, b\nR[1,1] = a\nR[2,3] = b", "3 degrees of freedom"),
    ] {
        let run =
            eliminant(&["generate", &write(&folder, "p.poly", text), "-o", &write(&folder, "p.json", "")]);
        assert!(run.status == 1 && run.stderr.contains(words), "{run:?}");
    }
}
