//! `eliminant problems`.

use std::collections::BTreeSet;

use super::entries;
use crate::common::eliminant;

#[test]
fn no_file_is_left_out() {
    let stem = |file: std::io::Result<std::fs::DirEntry>| {
        file.unwrap().file_name().to_str().unwrap().strip_suffix(".poly").map(str::to_owned)
    };
    let files: BTreeSet<String> = std::fs::read_dir(entries::folder()).unwrap().filter_map(stem).collect();
    let (json, text) = (eliminant(&["problems", "--json"]).json(), eliminant(&["problems"]).stdout);
    let mut listed = BTreeSet::new();
    for problem in json["problems"].as_array().unwrap() {
        let [name, summary] = ["name", "summary"].map(|key| problem[key].as_str().unwrap());
        assert!(summary.ends_with('.') && (20..250).contains(&summary.len()), "{name}: {summary}");
        assert!(text.lines().any(|line| line.starts_with(&format!("{name} "))), "{name}");
        listed.insert(name.to_owned());
    }
    assert_eq!(listed, files, "the command must list every file");
    let expected: BTreeSet<String> = entries::all().iter().map(|entry| entry.name.to_owned()).collect();
    assert_eq!(expected, files, "tests/catalogue/expected.csv must list every file");
}

#[test]
fn an_entry_is_printed_as_it_is() {
    for name in ["stitching", "stitching.poly", "Stitching"] {
        assert_eq!(eliminant(&["problems", name]).stdout, entries::text("stitching"));
    }
    assert_eq!(eliminant(&["problems", "p35pf", "--json"]).json()["text"], entries::text("p35pf"));
}

#[test]
fn a_wrong_name_gets_the_nearest() {
    for (arguments, message) in [
        (&["problems", "stiching"][..], "did you mean `stitching`?"),
        (&["problems", "pnp"], "`pnp_hesch`"),
        (&["problems", "zzzzzz"], "`eliminant problems` lists them"),
        (&["problems", "--sample"], "<NAME>"),
    ] {
        let run = eliminant(arguments);
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(message), "{run:?}");
    }
}

#[test]
fn a_sample_solves_to_its_true_root() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let (problem, values) = (path("mine.poly"), path("values.json"));
    // Between them these have scalars, columns and matrices as parameters.
    for name in ["hybrid_1_5_uncalibrated", "axis_translations"] {
        assert_eq!(eliminant(&["problems", name, "-o", &problem]).status, 0);
        let told = eliminant(&["problems", name, "--sample", "--seed", "5", "-o", &values]).stderr;
        let truth = entries::system(name).sample(5).unwrap().root.unwrap();
        assert!(truth.iter().all(|value| told.contains(&format!("= {value}"))), "{told}");
        let solution = eliminant(&["solve", &problem, "--data", &values, "--json"]).json();
        let is_true = |root: &serde_json::Value| {
            truth.iter().enumerate().all(|(k, x)| (root["values"][k][0].as_f64().unwrap() - x).abs() < 1e-9)
        };
        assert!(solution["roots"].as_array().unwrap().iter().any(is_true), "{solution}");
    }
}
