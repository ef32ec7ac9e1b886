//! Minimal solvers: every model that fits the fewest data that determine one.
//!
//! All share one convention. `name(first, second)` solves one instance and returns its real [`Solutions`].
//! `name_batch(first, second, solutions)` takes slices of instances, solves several at a time on the widest
//! vector instructions of the processor, and overwrites `solutions[i]` with those of instance i; it panics
//! if the slices differ in length. Neither form allocates. Degenerate or non-finite data give no solutions,
//! and do not disturb the other instances of a batch.

mod solutions;

pub use solutions::Solutions;
