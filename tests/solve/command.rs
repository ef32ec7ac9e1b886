//! The `solve` command: its exit statuses, and streams of instances.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::{Run, eliminant, write};

fn solve(problem: &str, data: Option<&[u8]>, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let problem = write(&folder, "problem.poly", problem.replace(" & ", "\n"));
    let data = data.map(|data| format!("--data={}", write(&folder, "many.jsonl", data)));
    eliminant(&[&["solve", &problem][..], data.as_deref().as_slice(), options].concat())
}

fn lines(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_exit_status_says_whether_the_answer_is_whole() {
    for (problem, status, said) in [
        ("unknowns x & 5*x = 0", 0, "1 root, real. There is no other."),
        ("unknowns x & x = 1 & x = 2", 0, "The system has no roots."),
        ("unknowns x, y & x*y = 1", 1, "a curve, of dimension 1"),
        ("unknowns x & (x - 2)*(x - 1e400)", 1, "found 1 of 2 roots"),
        ("unknowns x & params a & x = a", 2, "the parameter `a` has no value"),
        ("unknowns x, y & x^100 = 2 & y^100 = 3", 2, "10000 roots"),
    ] {
        let run = solve(problem, None, &[]);
        assert!(run.status == status && (run.stdout.clone() + &run.stderr).contains(said), "{run:?}");
    }
}

#[test]
fn every_method_gives_the_same_roots() {
    let roots = |method: &str| {
        let (problem, data) = ("examples/data/circle.poly", "examples/data/circle.json");
        let solution = eliminant(&["solve", problem, "--data", data, "--method", method, "--json"]).json();
        assert_eq!(solution["complete"], true, "{method}");
        let parts = |root: &Value| {
            [0, 1, 2, 3].map(|k| (root["values"][k / 2][k % 2].as_f64().unwrap() * 1e9).round() as i64)
        };
        solution["roots"].as_array().unwrap().iter().map(parts).sorted().collect_vec()
    };
    for method in ["sparse", "macaulay", "modified-macaulay", "template"] {
        assert_eq!(roots(method), roots("auto"), "{method}");
    }
}

#[test]
fn a_stream_keeps_its_order() {
    let data = (1..=5000).map(|k| format!("{{\"a\": {}}}\n", k * k)).join("");
    let run = solve(
        "unknowns x, y & params a, b & x^2 = a & y = b*x",
        Some(data.as_bytes()),
        &["--set", "b=2", "--json"],
    );
    assert_eq!((run.status, lines(&run).len()), (0, 5000), "{}", run.stderr);
    for (k, line) in (1..).zip(lines(&run)) {
        assert_eq!((&line["line"], &line["complete"]), (&json!(k), &json!(true)));
        assert!((line["roots"][1]["values"][1][0].as_f64().unwrap() / f64::from(2 * k) - 1.0).abs() < 1e-14);
    }
}

#[test]
fn a_bad_line_is_reported_and_the_rest_go_on() {
    let problem = "unknowns x & params a, b & a*x^2 = b";
    let data = b"{\"a\": 1, \"b\": 4}\n{\"a\": 1, \n\n{\"a\": 1}\n\xff\n{\"a\": 1, \"b\": 0}\n{\"a\": 0, \"b\": 0}\n{\"a\": 1, \"b\": [0, 2]}";
    let run = solve(problem, Some(data), &["--json"]);
    let summary = |line: &Value| {
        (line["line"].as_u64().unwrap(), line["roots"].as_array().map(Vec::len), line["error"].is_string())
    };
    let expected = [
        (1, Some(2), false),
        (2, None, true),
        (4, None, true),
        (5, None, true),
        (6, Some(1), false),
        (7, Some(0), false),
        (8, Some(2), false),
    ];
    assert_eq!((run.status, lines(&run).iter().map(summary).collect_vec()), (2, expected.to_vec()));
    for said in [
        "many.jsonl, line 2: invalid JSON",
        "many.jsonl, line 4: the parameter `b` has no value",
        "line 7: there are infinitely many",
    ] {
        assert!(run.stderr.contains(said), "{said}: {run:?}");
    }
    assert_eq!(solve(problem, Some(b"{\"a\": 0, \"b\": 0}\n"), &[]).status, 1);
    assert_eq!(solve(problem, Some(b"\n"), &[]).status, 2);
}

#[test]
fn a_stream_may_be_saved_on_windows() {
    let (problem, text) = ("unknowns x & params a & x = a", "{\"a\": 1}\n{\"a\": 2}\n");
    let expected = solve(problem, Some(text.as_bytes()), &["--json"]);
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect_vec();
    for data in [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        windows.clone().into(),
        text.replace('\n', "\r").into(),
    ] {
        let run = solve(problem, Some(&data), &["--json"]);
        assert_eq!((run.status, lines(&run).len(), &run.stdout), (0, 2, &expected.stdout));
    }
}
