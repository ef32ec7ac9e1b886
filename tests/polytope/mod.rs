//! Polytopes and mixed volumes, in the library and from the command line.

mod hull;
mod mixed;
mod shared_data;

use rand::{RngExt, SeedableRng};

type Rng = rand::rngs::Xoshiro256PlusPlus;

fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// `count` points with `n` coordinates from 0 to `reach`.
fn random_points(rng: &mut Rng, count: usize, n: usize, reach: i32) -> Vec<Vec<i32>> {
    (0..count).map(|_| (0..n).map(|_| rng.random_range(0..=reach)).collect()).collect()
}
