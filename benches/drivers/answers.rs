//! Times an emitted Rust solver, singly and in batches. `benches/native.py` compiles this beside it.
//!
//! Arguments: a file of instances and a file for the answers, both as raw doubles. Each answer is written as its form
//! (0 single, 1 batch), its instance and its outputs. Prints the microseconds for an instance in each form.

use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

#[allow(dead_code, unused_imports)]
mod solver;

/// Instances timed at once. The least time of each such block counts, which discounts interruptions.
const BLOCK: usize = 64;
const ROUNDS: usize = 2;

fn microseconds(count: usize, mut block: impl FnMut(Range<usize>)) -> f64 {
    let mut least = vec![f64::INFINITY; count.div_ceil(BLOCK)];
    for _ in 0..ROUNDS {
        for (index, least) in least.iter_mut().enumerate() {
            let start = Instant::now();
            block(index * BLOCK..count.min((index + 1) * BLOCK));
            *least = least.min(start.elapsed().as_secs_f64());
        }
    }
    1e6 * least.iter().sum::<f64>() / count as f64
}

fn main() -> std::io::Result<()> {
    let files: Vec<String> = std::env::args().collect();
    let bytes = std::fs::read(&files[1])?;
    let numbers: Vec<f64> = bytes.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
    let instances: &[[f64; solver::PARAMS]] = black_box(numbers.as_chunks().0);
    let mut single = vec![solver::Roots::default(); instances.len()];
    let mut batch = single.clone();
    let singly = microseconds(instances.len(), |block| {
        block.for_each(|at| single[at] = solver::solve(&instances[at]));
    });
    let batched = microseconds(instances.len(), |block| {
        solver::solve_batch(&instances[block.clone()], &mut batch[block]);
    });
    println!("{singly} {batched}");

    let mut rows = Vec::new();
    for (form, found) in [(0.0, single), (1.0, batch)] {
        for (at, answers) in found.iter().enumerate() {
            rows.extend(answers.iter().flat_map(|row| [&[form, at as f64], &row[..]].concat()));
        }
    }
    std::fs::write(&files[2], rows.iter().flat_map(|number| number.to_ne_bytes()).collect::<Vec<_>>())
}
