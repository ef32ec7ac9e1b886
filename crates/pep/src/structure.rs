//! The normal rank, and the Jordan structure at zero and at infinity.
//!
//! Column operations bring the constant coefficient to echelon form. A column whose constant term is then
//! zero is divisible by λ; it is divided, and the elimination goes on. The number of columns still lacking a
//! pivot after each round is the Weyr characteristic at zero. The reversed polynomial gives that at infinity.
//!
//! What counts as zero is not decided by one threshold. Every entry carries samples of the error that
//! rounding may have put into it, propagated to first order (stochastic arithmetic: Vignes, 1993), and is zero
//! if it does not stand out from them. So the decisions do not depend on the units of rows, columns or λ.

use faer::{Mat, MatRef};
use rand::RngExt;

use super::Options;
use super::dense::{Number, Qr, exponent, largest, shifted};
use super::scale::Scaling;
use crate::interrupt::checkpoint;
use crate::random::seeded;

/// Samples of the error of each entry. With four, all are rarely small by chance.
const SAMPLES: usize = 4;

/// How far an entry must exceed its samples to be non-zero. Data that came out of a few matrix products
/// carry some tens of roundings, and not the one that is simulated.
const SIGNIFICANT: f64 = 128.0;

/// The same for an error that the user has stated, and which therefore needs no such allowance.
const SIGNIFICANT_IF_STATED: f64 = 8.0;

/// The same for single precision, which has too few digits to spare for it.
const SIGNIFICANT_IF_SINGLE: f64 = 16.0;

/// The ratio to its error from which an entry is as good a pivot as its size makes it.
const CLEAN: f64 = 1e8;

/// A balanced matrix whose pivots in a QR factorisation all exceed this share of the first has full rank.
const CLEARLY_FULL_RANK: f64 = 1e-7;

/// The scaled values of λ at which the rank is taken. One is enough unless it is near an eigenvalue.
const RANK_PROBES: [f64; 2] = [0.868_131_7, -1.187_362_9];

/// The part of the Kronecker structure that the solver needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Structure {
    /// The rank of P(λ) for all but finitely many λ.
    pub rank: usize,
    /// The number of Jordan blocks at zero of size at least 1, 2, ….
    pub zero: Vec<usize>,
    /// The same at infinity.
    pub infinite: Vec<usize>,
    /// Whether the errors outgrew the entries before a chain had ended, so that it seems to hold all eigenvalues.
    pub is_lost: bool,
}

impl Structure {
    /// Whether the first coefficient has full rank beyond doubt, and whether the last has.
    pub fn clear_ends<T: Number>(coefficients: &[Mat<T>], options: &Options) -> [bool; 2] {
        [0, coefficients.len() - 1].map(|end| has_clearly_full_rank(&coefficients[end], options))
    }

    /// The structure of a polynomial whose first and last coefficients are not zero, given which of them are `clear`.
    pub fn of<T: Number>(coefficients: &[Mat<T>], clear: [bool; 2], options: &Options) -> Self {
        let (rows, columns) = coefficients[0].shape();
        let full = rows.min(columns);
        if clear == [true; 2] {
            return Self { rank: full, zero: Vec::new(), infinite: Vec::new(), is_lost: false };
        }
        let central = Scaling::central(coefficients, options.balances());
        let start = |order: &[&Mat<T>], direction: f64, known: bool| {
            let scale = |(k, a): (usize, &&Mat<T>)| central.scaled(a.as_ref(), k as f64 * direction);
            (!known)
                .then(|| Elimination::new(&order.iter().enumerate().map(scale).collect::<Vec<_>>(), options))
        };
        let (rising, falling): (Vec<_>, Vec<_>) = coefficients.iter().zip(coefficients.iter().rev()).unzip();
        let mut ends = [start(&rising, central.unit, clear[0]), start(&falling, -central.unit, clear[1])];
        let mut rank =
            ends.iter_mut().map(|end| end.as_mut().map_or(full, Elimination::round)).max().unwrap_or(0);
        if rank < full {
            rank = rank.max(rank_at_probes(coefficients, &central, options));
        }
        // The multiplicities add up to at most degree × rank, which also bounds the rounds.
        let mut room = (coefficients.len() - 1) * rank;
        let [zero, infinite] =
            ends.each_mut().map(|end| end.as_mut().map_or_else(Vec::new, |end| end.weyr(rank, &mut room)));
        Self { rank, zero, infinite, is_lost: ends.iter().flatten().any(|end| end.pivots.len() < rank) }
    }

    /// Along a singular block the errors grow with every round, and can hide a pivot, so that a chain looks longer than it is.
    /// The transpose has the same chains and other singular blocks. This takes the shorter of the two findings.
    pub fn checked<T: Number>(self, coefficients: &[Mat<T>], clear: [bool; 2], options: &Options) -> Self {
        let is_regular = coefficients[0].shape() == (self.rank, self.rank);
        if !self.is_lost && (is_regular || self.zero.len().max(self.infinite.len()) < 2) {
            return self;
        }
        let transposes: Vec<Mat<T>> = coefficients.iter().map(|a| a.transpose().to_owned()).collect();
        let other = Self::of(&transposes, clear, options);
        let length = |structure: &Self| (structure.is_lost, structure.zeros() + structure.infinities());
        if other.rank == self.rank && length(&other) < length(&self) { other } else { self }
    }

    pub fn zeros(&self) -> usize {
        self.zero.iter().sum()
    }

    pub fn infinities(&self) -> usize {
        self.infinite.iter().sum()
    }
}

fn has_clearly_full_rank<T: Number>(a: &Mat<T>, options: &Options) -> bool {
    let single = std::slice::from_ref(a);
    let qr = Qr::of(Scaling::at(single, 0.0, options.balances()).apply(single)[0].as_ref());
    let (r, least) = (qr.r(), CLEARLY_FULL_RANK + 1e3 * options.precision());
    (0..r.nrows()).all(|i| r[(i, i)].size() > least * r[(0, 0)].size())
}

/// The largest rank of P(λ) at points on the central circle and on the outermost tropical ones.
fn rank_at_probes<T: Number>(coefficients: &[Mat<T>], central: &Scaling, options: &Options) -> usize {
    let (rows, columns) = coefficients[0].shape();
    let roots = central.tropical_roots(coefficients);
    let outer =
        roots.first().into_iter().chain(roots.last()).filter(|&root| (root - central.unit).abs() > 4.0);
    let scalings = outer.map(|&unit| Scaling::at(coefficients, unit, options.balances()));
    let mut rank = 0;
    for scaling in std::iter::once(central.clone()).chain(scalings) {
        let scaled = scaling.apply(coefficients);
        for probe in RANK_PROBES {
            rank = rank.max(Elimination::new(&scaled, options).evaluated(probe).round());
            if rank == rows.min(columns) {
                return rank;
            }
        }
    }
    rank
}

/// A number with samples of its error.
#[derive(Clone, Copy)]
struct Noisy<T> {
    value: T,
    errors: [T; SAMPLES],
}

impl<T: Number> Noisy<T> {
    fn exact(value: f64) -> Self {
        Self { value: value.into(), errors: [0.0.into(); SAMPLES] }
    }

    fn error(&self) -> f64 {
        self.errors.iter().fold(0.0, |most, error| error.size().max(most))
    }

    fn is_exactly_zero(&self) -> bool {
        self.value.size() == 0.0 && self.error() == 0.0
    }

    /// Its merit as a pivot: zero if it is lost in its error.
    fn merit(&self) -> f64 {
        let (size, error) = (self.value.size(), self.error());
        if size > SIGNIFICANT * error { size * (size / (CLEAN * error)).min(1.0) } else { 0.0 }
    }

    /// `self -= factor * other`, with the relative rounding errors given.
    fn subtract(&mut self, factor: &Self, other: &Self, rounding: &[f64; SAMPLES]) {
        let product = factor.value * other.value;
        self.value -= product;
        for s in 0..SAMPLES {
            let carried = factor.value * other.errors[s] + factor.errors[s] * other.value;
            self.errors[s] = self.errors[s] - carried + product.times(rounding[s]);
        }
    }
}

/// The coefficients of one column of the polynomial, one after another from the constant term up.
type Column<T> = Vec<Noisy<T>>;

/// A column that has a pivot, by its entries that are not exactly zero.
struct Pivot<T> {
    row: usize,
    divisor: Noisy<T>,
    entries: Vec<(usize, Noisy<T>)>,
}

struct Elimination<T> {
    rows: usize,
    /// In the order of their choice.
    pivots: Vec<Pivot<T>>,
    open: Vec<Column<T>>,
    roundings: Roundings,
}

/// An endless supply of random relative errors of up to one unit in the last place.
struct Roundings {
    table: Vec<[f64; SAMPLES]>,
    next: usize,
}

impl Roundings {
    /// A prime, so that the table does not fall in step with the size of a matrix.
    const LENGTH: usize = 1021;

    fn new(seed: u64) -> Self {
        let mut rng = seeded(seed);
        let draw = |_| std::array::from_fn(|_| f64::EPSILON * rng.random_range(-1.0..1.0));
        Self { table: (0..Self::LENGTH).map(draw).collect(), next: 0 }
    }

    fn draw(&mut self) -> &[f64; SAMPLES] {
        self.next = if self.next + 1 < Self::LENGTH { self.next + 1 } else { 0 };
        &self.table[self.next]
    }
}

impl<T: Number> Elimination<T> {
    fn new(coefficients: &[Mat<T>], options: &Options) -> Self {
        let mut roundings = Roundings::new(options.seed);
        let stated = options.tolerance / f64::EPSILON * SIGNIFICANT_IF_STATED / SIGNIFICANT;
        let own = match options.single {
            true => options.precision() / f64::EPSILON * SIGNIFICANT_IF_SINGLE / SIGNIFICANT,
            false => 1.0,
        };
        let (rows, columns) = coefficients[0].shape();
        let mut open = vec![Vec::with_capacity(rows * coefficients.len()); columns];
        for a in coefficients {
            let a: MatRef<T> = a.as_ref();
            let floor = stated * largest(a);
            for (column, entries) in open.iter_mut().zip(a.col_iter()) {
                column.extend(entries.iter().map(|&value| Noisy {
                    value,
                    errors: roundings.draw().map(|rounding| T::from(rounding * (own * value.size() + floor))),
                }));
            }
        }
        Self { rows, pivots: Vec::new(), open, roundings }
    }

    /// The constant polynomial P(`point`).
    fn evaluated(mut self, point: f64) -> Self {
        // Rooting keeps the highest power of the point near 1.
        let terms = self.open[0].len() / self.rows;
        let factor = Noisy::exact(-point.signum() * point.abs().powf(1.0 / terms as f64));
        for column in &mut self.open {
            for i in (self.rows..column.len()).rev() {
                let higher = column[i];
                column[i - self.rows].subtract(&factor, &higher, self.roundings.draw());
            }
            column.truncate(self.rows);
        }
        self
    }

    /// Eliminates with complete pivoting while a constant term stands out. Returns the number of pivots.
    fn round(&mut self) -> usize {
        let best_row = |column: &Column<T>| {
            let better = |best: (f64, usize), (row, entry): (usize, &Noisy<T>)| {
                if entry.value.size() > best.0 && entry.merit() > best.0 {
                    (entry.merit(), row)
                } else {
                    best
                }
            };
            column[..self.rows].iter().enumerate().fold((0.0, 0), better)
        };
        let mut bests: Vec<(f64, usize)> = self.open.iter().map(best_row).collect();
        loop {
            checkpoint();
            let usable = (0..bests.len()).filter(|&index| bests[index].0 > 0.0);
            let Some(index) = usable.max_by(|&a, &b| bests[a].0.total_cmp(&bests[b].0)) else {
                return self.pivots.len();
            };
            let (column, (_, row)) = (self.open.swap_remove(index), bests.swap_remove(index));
            let entries = column.iter().copied().enumerate().filter(|(_, entry)| !entry.is_exactly_zero());
            let pivot = Pivot { row, divisor: column[row], entries: entries.collect() };
            for (column, best) in self.open.iter_mut().zip(&mut bests) {
                if pivot.clear(column, &mut self.roundings) {
                    *best = best_row(column);
                }
            }
            self.pivots.push(pivot);
        }
    }

    /// The Weyr characteristic at zero, after the first round. Its sum is taken from `room`.
    fn weyr(&mut self, rank: usize, room: &mut usize) -> Vec<usize> {
        let mut counts = Vec::new();
        while self.pivots.len() < rank && *room > 0 {
            let lacking = (rank - self.pivots.len()).min(*room);
            counts.push(lacking);
            *room -= lacking;
            for column in &mut self.open {
                column[..self.rows].fill(Noisy::exact(0.0));
                column.rotate_left(self.rows);
                let top = exponent(column.iter().fold(0.0, |most, entry| entry.value.size().max(most)));
                for Noisy { value, errors } in column.iter_mut() {
                    (*value, *errors) = (shifted(*value, -top), errors.map(|error| shifted(error, -top)));
                }
                for pivot in &self.pivots {
                    pivot.clear(column, &mut self.roundings);
                }
            }
            self.round();
        }
        counts
    }
}

impl<T: Number> Pivot<T> {
    /// Subtracts the multiple of itself that makes `column` zero in its row. Returns whether that was needed.
    fn clear(&self, column: &mut Column<T>, roundings: &mut Roundings) -> bool {
        let (entry, divisor) = (column[self.row], self.divisor);
        if entry.is_exactly_zero() {
            return false;
        }
        let power = exponent(divisor.value.size());
        let over = |numerator: T| shifted(numerator, -power) / shifted(divisor.value, -power);
        let value = over(entry.value);
        let errors = std::array::from_fn(|s| over(entry.errors[s] - value * divisor.errors[s]));
        for (at, other) in &self.entries {
            column[*at].subtract(&Noisy { value, errors }, other, roundings.draw());
        }
        column[self.row] = Noisy::exact(0.0);
        true
    }
}
