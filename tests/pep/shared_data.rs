//! The problems of the NLEVP collection, against exact counts.

use eliminant::pep::{Mat, c64};
use itertools::Itertools;
use serde_json::Value;

use super::{Matrix, STABLE, backward_error};
use crate::common;

/// A `general` Matrix Market file, read without the program's reader.
fn read(path: &str) -> Matrix {
    let text = std::fs::read_to_string(path).unwrap();
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse::<f64>().unwrap()).collect_vec();
    let mut lines = text.lines().filter(|line| !line.starts_with('%')).map(numbers);
    let size = lines.next().unwrap();
    let (n, sparse) = (size[0] as usize, size.len() == 3);
    let mut matrix = Mat::zeros(n, n);
    for (k, line) in lines.enumerate() {
        let (place, value) = match sparse {
            true => ((line[0] as usize - 1, line[1] as usize - 1), &line[2..]),
            false => ((k % n, k / n), &line[..]),
        };
        matrix[place] = c64::new(value[0], *value.get(1).unwrap_or(&0.0));
    }
    matrix
}

#[test]
#[ignore = "needs ../shared"]
fn every_problem_has_its_eigenvalues_with_small_backward_errors() {
    let table = std::fs::read_to_string(common::shared("pep/expected.csv")).unwrap();
    assert_eq!(table.lines().count(), 18);
    for line in table.lines().skip(1) {
        let [name, _, degree, _, finite, ..] = line.split(',').collect_vec()[..] else { panic!("{line}") };
        let file = |k| common::shared(&format!("pep/{name}/A{k}.mtx")).to_str().unwrap().to_owned();
        let files = (0..=degree.parse().unwrap()).map(|k: usize| file(k)).collect_vec();
        let run = common::eliminant(
            &["polyeig", "--json"].into_iter().chain(files.iter().map(String::as_str)).collect_vec(),
        );
        assert_eq!(run.status, 0, "{name}: {}", run.stderr);
        let complex = |pair: &Value| c64::new(pair[0].as_f64().unwrap(), pair[1].as_f64().unwrap());
        let pair =
            |e: &Value| (complex(&e["value"]), e["vector"].as_array().unwrap().iter().map(complex).collect());
        let pairs = run.json()["eigenvalues"].as_array().unwrap().iter().map(pair).collect_vec();
        // Without a count, the stored doubles have 18 eigenvalues and the problem that they round has 15.
        assert!(
            finite.parse().map_or(15..=18, |count: usize| count..=count).contains(&pairs.len()),
            "{name}"
        );
        let error = backward_error(&files.iter().map(|file| read(file)).collect_vec(), &pairs);
        assert!(error <= STABLE, "{name}: {error:e}");
    }
}
