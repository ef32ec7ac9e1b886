//! The one source of random numbers: seeded, and the same on every machine.

use rand::{RngExt, SeedableRng};

/// The seed used where none is given.
pub const DEFAULT_SEED: u64 = 0;

/// A portable generator whose stream is fixed by its seed.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

/// The generator for `seed`.
pub fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// A nearly normal variate of mean 0 and variance 1. It is a sum of twelve uniform ones, since the
/// logarithm of an exact method rounds differently from one platform to the next.
pub fn normal(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0
}
