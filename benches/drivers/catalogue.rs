//! Times an emitted solver and counts its misses. `benches/emitted_catalogue.rs` compiles this beside the solver.
//!
//! The two arguments are files of doubles: the parameters of each instance, and its true root, if there are any.
//! The output is microseconds singly and in a batch, then the misses of each way, then the real roots of each way.

use std::hint::black_box;
use std::time::{Duration, Instant};

#[allow(dead_code, unused_imports)]
mod solver;

/// A true root counts as found within this distance, relative to its largest coordinate.
const FOUND: f64 = 1e-6;
/// Passes over the instances are repeated for this long, and the quickest counts.
const PERIOD: Duration = Duration::from_millis(60);

fn doubles(file: &str) -> Vec<f64> {
    let bytes = std::fs::read(file).expect("a file of doubles");
    bytes.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect()
}

fn least_seconds(mut pass: impl FnMut()) -> f64 {
    let (begin, mut least) = (Instant::now(), f64::INFINITY);
    while least.is_infinite() || begin.elapsed() < PERIOD {
        let start = Instant::now();
        pass();
        least = least.min(start.elapsed().as_secs_f64());
    }
    least
}

fn misses(found: &[solver::Roots], truths: &[f64]) -> usize {
    let is_missed = |(roots, truth): &(&solver::Roots, &[f64])| {
        let largest = truth.iter().fold(0.0_f64, |largest, x| largest.max(x.abs()));
        !roots.iter().any(|root| root.iter().zip(*truth).all(|(a, b)| (a - b).abs() <= FOUND * largest))
    };
    found.iter().zip(truths.chunks((truths.len() / found.len()).max(1))).filter(is_missed).count()
}

fn main() {
    let files: Vec<String> = std::env::args().collect();
    let (numbers, truths) = (doubles(&files[1]), doubles(&files[2]));
    let instances: &[[f64; solver::PARAMS]] = numbers.as_chunks().0;
    let mut single = vec![solver::Roots::default(); instances.len()];
    let mut batch = single.clone();
    let seconds = [
        least_seconds(|| {
            for (params, roots) in instances.iter().zip(&mut single) {
                *roots = solver::solve(black_box(params));
            }
        }),
        least_seconds(|| solver::solve_batch(black_box(instances), &mut batch)),
    ];
    let [a, b] = seconds.map(|seconds| 1e6 * seconds / instances.len() as f64);
    let [c, d] = [&single, &batch].map(|found| misses(found, &truths));
    let [e, f] = [&single, &batch].map(|found| found.iter().map(|roots| roots.len()).sum::<usize>());
    println!("{a} {b} {c} {d} {e} {f}");
}
