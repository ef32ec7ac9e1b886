//! `eliminant pep`, `--eigensolver qz`, and what is said where there is no basis.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::{Run, eliminant, write};

const CIRCLE: &str = "examples/data/circle.poly";

fn run(command: &str, text: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let (file, flags) = (
        write(&folder, "p.poly", text.replace(" & ", "\n")),
        flags.replace("OUT", folder.path().to_str().unwrap()),
    );
    eliminant(&[command, &file].into_iter().chain(flags.split_whitespace()).collect_vec())
}

#[test]
fn the_basis_is_that_of_analyze() {
    let [pep, analysis] = ["pep", "analyze"].map(|command| eliminant(&[command, CIRCLE, "--json"]).json());
    for key in ["method", "hidden", "degree", "variables", "monomials", "normal_rank", "verified"] {
        assert!(!pep[key].is_null() && pep[key] == analysis["basis"][key], "{key}");
    }
    assert_eq!(
        (&pep["rows"][1], &pep["matrices"][0][2][0]),
        (&json!({"equation": 0, "multiplier": [1]}), &json!("M[3,3]"))
    );
}

#[test]
fn polyeig_reads_the_exported_matrices_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join("new/folder").join(name).to_str().unwrap().to_owned();
    let given = ["--data", "examples/data/circle.json", "--set", "c=[0.5,0.25]", "--json"];
    let pep = eliminant(&[&["pep", CIRCLE, "-o", &path("")], &given[..]].concat()).json();
    let read = eliminant(&["polyeig", &path("C0.mtx"), &path("C1.mtx"), &path("C2.mtx"), "--json"]).json();
    let roots = eliminant(&[&["solve", CIRCLE, "--eigensolver", "qz"], &given[..]].concat()).json();
    let parts = |list: &Value, at: &str| {
        let numbers =
            list.as_array().unwrap().iter().flat_map(|item| item.pointer(at).unwrap().as_array().unwrap());
        numbers.map(|number| number.as_f64().unwrap()).sorted_by(f64::total_cmp).collect_vec()
    };
    let exact = parts(&roots["roots"], "/values/0");
    for found in [parts(&pep["eigenvalues"], ""), parts(&read["eigenvalues"], "/value")] {
        assert!(
            exact.len() == 8 && found.iter().zip_eq(&exact).all(|(a, b)| (a - b).abs() < 1e-12),
            "{found:?}"
        );
    }
    assert!(
        ["A.mtx", "B.mtx"]
            .iter()
            .all(|name| std::fs::read_to_string(path(name)).unwrap().contains("\n8 8\n"))
    );
}

#[test]
fn a_method_without_a_basis_says_why_and_what_to_try() {
    let many = "unknowns x[8] & params A[8,8], b[8] & A*x + x[1]*x = b";
    let high = "unknowns x, y, z & params a & x^30 + y^30 + z^30 = a & x^29*y + z^30 + y = 2 & z^29*x + y^30 = x & hide x";
    // Every equation vanishes on the line x = y, in which the matrices are singular for good.
    let line = "unknowns x, y & params a, b & (x - y)*(x^2 + y - a) & (x - y)*(y^2 + x - b) & nonzero x - y & hide x";
    for (command, text, causes) in [
        ("generate", many, &["at most 7 unknowns", "`--method template`"][..]),
        ("pep", many, &["at most 7 unknowns", "`solve` or `null`"]),
        ("pep", high, &["at most 400 monomials", "drop `hide x`"]),
        ("generate", line, &["singular, with normal rank", "`--method template`"]),
    ] {
        let flags =
            if command == "pep" { "--method sparse --effort 0.01" } else { "--method sparse -o OUT/s.json" };
        let run = run(command, text, flags);
        assert!(run.status == 1 && causes.iter().all(|cause| run.stderr.contains(cause)), "{text}: {run:?}");
    }
}

#[test]
fn a_basis_that_may_not_give_the_roots_comes_with_a_warning() {
    let run = run("pep", "unknowns x, y & x*(x + y - 1) & x*(y^2 - 2)", "--json");
    assert!(
        run.status == 0 && run.json()["verified"] == false && run.stderr.contains("infinitely many"),
        "{run:?}"
    );
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let text = "unknowns x & params a, b & x^2/a = b";
    for (command, flags, cause) in [
        ("pep", "-o OUT/matrices", "`a` has no value"),
        ("pep", "--set a=1", "`b` has no value"),
        ("pep", "--set a=0 --set b=1", "denominator zero"),
        ("pep", "--set a=I --set b=1", "real values"),
        ("pep", "--set a=1 --set b=1 -o OUT/p.poly", "cannot make this folder"),
        ("pep", "--method template", "action matrix"),
        ("generate", "--method template --eigensolver qz -o OUT/s.json", "no pencil for QZ"),
    ] {
        let run = run(command, text, flags);
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(cause), "{flags}: {run:?}");
    }
}

#[test]
fn the_picture_has_every_entry_and_marks_the_removed_columns() {
    let folder = tempfile::tempdir().unwrap();
    let picture = write(&folder, "sparsity.svg", "");
    let pep = eliminant(&[
        "pep",
        "problems/focal_published.poly",
        "--method",
        "sparse",
        "--svg",
        &picture,
        "--json",
    ])
    .json();
    let entries = |rows: &[usize]| {
        let rows = pep["matrices"].as_array().unwrap().iter().flat_map(|c| rows.iter().map(move |&i| &c[i]));
        rows.flat_map(|row| row.as_array().unwrap()).filter(|entry| *entry != "0").count()
    };
    let kept: Vec<usize> = serde_json::from_value(pep["kept_rows"].clone()).unwrap();
    let svg = std::fs::read_to_string(picture).unwrap();
    assert_eq!(svg.matches("h-").count(), entries(&(0..23).collect_vec()) + entries(&kept) + 2 * 66);
    // Six columns in the coefficients, six columns and rows in each of A and B, and the legend.
    assert_eq!(svg.matches("#d55e00").count(), 6 + 24 + 1);
}
