//! Saved plans. Those in `plans/` were written by a release, and must open for ever.

use eliminant::plan::Plan;
use eliminant::problem::System;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::common::{eliminant, write};

fn released() -> Vec<String> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/generate/plans")).unwrap();
    let mut texts: Vec<_> =
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    texts.sort();
    assert!(!texts.is_empty());
    texts
}

#[test]
fn released_plans_open_whole_and_solve() {
    for text in released() {
        let plan = Plan::from_json(&Plan::from_json(&text).unwrap().to_json()).unwrap();
        let params = System::parse(plan.source()).unwrap().sample(3).unwrap().params;
        assert_eq!(plan.complex_roots(&params).unwrap().len(), plan.root_count(), "{}", plan.source());
    }
}

#[test]
fn a_plan_and_its_problem_give_the_same_roots() {
    let folder = tempfile::tempdir().unwrap();
    let (problem, plan) = ("examples/data/circle.poly", write(&folder, "circle.json", ""));
    assert_eq!(eliminant(&["generate", problem, "-o", &plan, "--effort", "0.1"]).status, 0);
    let numbers = |file| {
        let found = eliminant(&["solve", file, "--data", "examples/data/circle.json", "--json"]).json();
        assert_eq!(found["complete"], true);
        let values = found["roots"].as_array().unwrap().iter().map(|root| root["values"].clone());
        values
            .map(|values| serde_json::from_value::<[[f64; 2]; 2]>(values).unwrap().concat())
            .collect::<Vec<_>>()
    };
    let (saved, exact) = (numbers(&plan), numbers(problem));
    assert_eq!(saved.len(), exact.len());
    assert!(exact.iter().all(|a| saved.iter().any(|b| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-10))));
}

#[test]
fn a_later_format_is_named() {
    let later = released()[0].replacen("\"format\":1", "\"format\":999", 1);
    assert!(Plan::from_json(&later).unwrap_err().message().contains("format 999"));
}

/// Changes one number, or the length of one list.
fn damage(value: &mut Value, rng: &mut Xoshiro256PlusPlus) {
    match value {
        Value::Array(items) if !items.is_empty() => {
            let at = rng.random_range(0..items.len());
            match rng.random_range(0..8) {
                0 => drop(items.remove(at)),
                1 => items.push(items[at].clone()),
                2 => items.clear(),
                _ => damage(&mut items[at], rng),
            }
        }
        Value::Object(fields) => {
            let at = rng.random_range(0..fields.len() + 6);
            match fields.values_mut().nth(at) {
                Some(field) => damage(field, rng),
                None => fields.get_mut("scheme").into_iter().for_each(|scheme| damage(scheme, rng)),
            }
        }
        Value::Bool(truth) => *truth = !*truth,
        Value::Number(_) => {
            *value = [0, 1, 2, 3, -1, 7, 999, i64::from(i32::MAX), i64::MAX][rng.random_range(0..9)].into()
        }
        _ => {}
    }
}

#[test]
fn damage_gives_an_error_or_checked_roots() {
    let (rng, mut refused) = (&mut Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for text in released() {
        let whole: Value = serde_json::from_str(&text).unwrap();
        let params = System::parse(whole["source"].as_str().unwrap()).unwrap().sample(3).unwrap().params;
        for _ in 0..1000 {
            let mut damaged = whole.clone();
            damage(&mut damaged, rng);
            let Ok(plan) = Plan::from_json(&damaged.to_string()) else {
                refused += 1;
                continue;
            };
            let roots =
                [plan.real_roots(&params), plan.complex_roots(&params)].into_iter().flatten().flatten();
            assert!(roots.into_iter().all(|root| root.residual <= 1e-8));
        }
    }
    assert!(refused > 0);
}
