//! What has been released, and so must keep working: the Rust API, flags, JSON keys, saved plans and the entry points
//! of emitted solvers. `tests/python/test_released.py` does the same for Python.
//!
//! These files only grow. A change that needs one of their lines changed breaks a user's program.

mod api;
mod entry_points;
mod plans;

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::eliminant;

/// The lines that are neither empty nor comments.
fn entries(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

#[test]
fn flags_and_their_values_are_accepted() {
    // Arguments are checked in order, so the help appears only if those before it are right.
    let accepts = |arguments: &[&str]| eliminant(&[arguments, &["--help"]].concat()).status == 0;
    assert!(!accepts(&["solve", "--no-such"]) && !accepts(&["solve", "--method", "no-such"]));
    for line in entries(include_str!("flags.txt")) {
        let words: Vec<&str> = line.split(' ').collect();
        let (flag, values) = words.split_at(2);
        assert!(!values.is_empty() || accepts(flag), "{line}");
        values.iter().for_each(|value| assert!(accepts(&[flag, &[value]].concat()), "{flag:?} {value}"));
    }
    assert!(eliminant(&["--version"]).stdout.starts_with("eliminant "));
}

/// Adds the path of each value, both alone and with its type.
fn add_paths(value: &Value, path: String, paths: &mut BTreeSet<String>) {
    match value {
        Value::Null => {}
        Value::Bool(_) => drop(paths.insert(format!("{path} boolean"))),
        Value::Number(_) => drop(paths.insert(format!("{path} number"))),
        Value::String(_) => drop(paths.insert(format!("{path} string"))),
        Value::Array(items) => items.iter().for_each(|item| add_paths(item, format!("{path}[]"), paths)),
        Value::Object(fields) => fields.iter().for_each(|(key, field)| {
            add_paths(field, format!("{path}.{key}").trim_start_matches('.').into(), paths);
        }),
    }
    paths.insert(path);
}

#[test]
fn json_keys_keep_their_places_and_types() {
    let (scratch, mut paths, mut command) = (tempfile::tempdir().unwrap(), BTreeSet::new(), "");
    for line in entries(include_str!("json_keys.txt")) {
        let Some(words) = line.strip_prefix("$ ") else {
            assert!(paths.contains(line), "`{command} --json` has no `{line}`");
            continue;
        };
        let placed = |word: &str| word.replace("SCRATCH", scratch.path().to_str().unwrap());
        let arguments: Vec<String> = words.split(' ').chain(["--json"]).map(placed).collect();
        let run = eliminant(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
        let first = run.stdout.lines().next().unwrap_or_else(|| panic!("{words}: {run:?}"));
        (paths, command) = (BTreeSet::new(), words);
        add_paths(&serde_json::from_str(first).unwrap(), String::new(), &mut paths);
    }
}
