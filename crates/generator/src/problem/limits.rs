//! The stated limits of the problem language. Each is far above what a solvable problem needs, and low
//! enough that input past it is refused at once.

/// Bytes of problem text.
pub(super) const SOURCE_BYTES: usize = 16 << 20;
/// Brackets, signs and powers within each other.
pub(super) const NESTING: usize = 100;
/// Levels of evaluation, counting those within called functions.
pub(super) const EVALUATION_DEPTH: usize = 300;
/// Total degree of a polynomial, and the size of an exponent.
pub(super) const DEGREE: i32 = 1000;
/// Terms of one polynomial.
pub(super) const TERMS: usize = 20_000;
/// Entries of one matrix, and parameters in all.
pub(super) const ENTRIES: usize = 10_000;
/// Side of a matrix under `det`, `adj`, `inv` and `minors`, whose work doubles with each row.
pub(super) const DETERMINANT: usize = 12;
pub(super) const UNKNOWNS: usize = 64;
pub(super) const EQUATIONS: usize = 1000;
/// Digits of a number as written, and the size of its decimal exponent.
pub(super) const DIGITS: usize = 1000;
/// Elementary operations in expanding one file.
pub(super) const WORK: u64 = 4_000_000;
