//! Each problem's solver is no larger than the published one, and finds the truth on instances that it has not seen.

use eliminant::Root;
use eliminant::plan::Plan;

use super::entries::{self, Entry};

/// A true root counts as found within this distance, relative to its largest coordinate.
pub const FOUND: f64 = 1e-6;
/// Templates with more rows than this may miss one root in ten, and the others one in a hundred.
const LARGE: usize = 500;

/// The solvers that are larger than the paper's, and the rows that each is held to instead.
const LARGER: [(&str, usize); 1] = [("pnp_zheng", 345)];

pub fn is_truth(root: &Root, truth: &[f64]) -> bool {
    let largest = truth.iter().fold(0.0_f64, |largest, x| largest.max(x.abs()));
    root.values.iter().zip(truth).all(|(value, x)| (value - x).norm() <= FOUND * largest)
}

/// Fewer for the costlier solvers.
fn instances(plan: &Plan) -> u64 {
    match (plan.matrix()[0], plan.eigen_size()) {
        (rows, _) if rows > LARGE => 30,
        (rows, size) if rows > 150 || size > 30 => 300,
        _ => 1000,
    }
}

/// What is wrong with the solver of an entry.
fn faults(entry: &Entry) -> Vec<String> {
    let (system, plan) = (entries::system(entry.name), entry.plan());
    let ([rows, columns], count) = (plan.matrix(), instances(&plan));
    let misses = |&seed: &u64| {
        let sample = system.sample(seed).unwrap();
        // Where no scene gives a true root, all roots must be found.
        let Some(truth) = sample.root else {
            return plan.complex_roots(&sample.params).unwrap().len() != entry.roots;
        };
        !plan.real_roots(&sample.params).unwrap().iter().any(|root| is_truth(root, &truth))
    };
    let missed = (0..count).filter(misses).count() as u64;
    let line = format!("{}: {rows}×{columns}, missed {missed} of {count}", entry.name);
    println!("{line}");
    let larger = match LARGER.iter().find(|(name, _)| *name == entry.name) {
        Some(&(_, most)) => rows > most,
        None => entry.published.is_some_and(|size| rows * columns > size[0] * size[1]),
    };
    let unstable = missed * if rows > LARGE { 10 } else { 100 } > count;
    let checks = [
        (larger, "larger than published"),
        (unstable, "too many"),
        (plan.root_count() != entry.roots, "roots"),
    ];
    checks.iter().filter(|check| check.0).map(|(_, fault)| format!("{line}: {fault}")).collect()
}

fn try_all(wanted: &str) {
    let is_wanted = |entry: &Entry| wanted.split(',').any(|word| word == entry.tier || word == entry.name);
    let chosen: Vec<Entry> = entries::all().into_iter().filter(is_wanted).collect();
    assert!(!chosen.is_empty(), "no problem or tier is called {wanted}");
    let faults: Vec<String> = chosen.iter().flat_map(faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "slow"]
fn the_quick_solvers_find_the_truth() {
    try_all("quick");
}

#[test]
#[ignore = "takes a minute"]
fn the_slow_solvers_find_the_truth() {
    try_all(&std::env::var("CATALOGUE").unwrap_or_else(|_| "slow".to_owned()));
}
