//! Singular and rectangular polynomials, by projection to the normal rank (Hochstenbach, Mehl and
//! Plestenjak, 2023 and 2024).
//!
//! For random U and V with as many columns as the normal rank, UᴴP(λ)V is regular. It has every eigenvalue of
//! P, and others that depend on U and V. A true one comes back under a second projection, and the rank
//! of P itself falls there.

use faer::{Mat, c64};

use super::dense::{Number, random_basis, to_complex};
use super::measure::{Eigentriple, Evaluator, count};
use super::polish::GOOD;
use super::rank_test::{Finding, RankTest, annihilated};
use super::scale::Scaling;
use super::structure::Structure;
use super::{Options, regular};
use crate::Result;
use crate::random::{Rng, seeded};
use crate::sort::Sort;

/// The projections that vote on the number of eigenvalues, unless the first two leave no doubt.
const MOST_PROJECTIONS: usize = 5;

/// An eigenvalue with a larger bound of its relative error may be defective. The rank is then low in a disc around it, into
/// which a false one can fall.
const BLURRED: f64 = 1e-2;

/// A regular polynomial UᴴP(λ)V, with U and V; one that is not needed is the identity.
pub(super) struct Projection<T> {
    pub coefficients: Vec<Mat<T>>,
    bases: [Mat<c64>; 2],
}

impl<T: Number> Projection<T> {
    pub fn new(coefficients: &[Mat<T>], rank: usize, rng: &mut Rng) -> Self {
        let (rows, columns) = coefficients[0].shape();
        let [u, v]: [Mat<T>; 2] =
            [rows, columns].map(|n| if n == rank { Mat::identity(n, n) } else { random_basis(n, rank, rng) });
        let coefficients = coefficients.iter().map(|a| u.adjoint() * a * &v).collect();
        Self { coefficients, bases: [v, u].map(|basis| to_complex(basis.as_ref())) }
    }

    /// Its eigenvalues, with the vectors and the fit that they have in P.
    fn triples(
        &self,
        whole: &Evaluator,
        structure: &Structure,
        options: &Options,
    ) -> Result<Vec<Eigentriple>> {
        let found =
            regular::triples(&self.coefficients, &Evaluator::new(&self.coefficients)?, structure, options)?;
        let lift = |triple: &Eigentriple| {
            let vectors = [&triple.right, &triple.left];
            let lifted = |side: usize| &self.bases[side] * faer::ColRef::from_slice(vectors[side]);
            triple.with(triple.value, [0, 1].map(|side| lifted(side).iter().copied().collect()))
        };
        let mut lifted = whole.measured(found.iter().map(lift).collect());
        lifted.iter_mut().zip(found).for_each(|(new, old)| new.fit.condition = old.fit.condition);
        Ok(lifted)
    }
}

/// The eigenvalues among the candidates of one projection.
#[derive(Default)]
struct Sifted {
    eigenvalues: Vec<Eigentriple>,
    undecided: usize,
    is_blurred: bool,
}

impl Sifted {
    fn new(test: &RankTest, candidates: &[Eigentriple], others: &[Eigentriple]) -> Result<Self> {
        let mut sifted = Self::default();
        for candidate in candidates {
            let radius = test.radius(candidate);
            let agrees =
                |other: &Eigentriple| (other.value - candidate.value).norm() <= radius + test.radius(other);
            if candidate.value != c64::ZERO && !others.iter().any(agrees) {
                continue;
            }
            match test.judge(candidate)? {
                Finding::Eigenvalue(triple) => {
                    sifted.is_blurred |= radius > BLURRED * candidate.modulus();
                    sifted.eigenvalues.push(triple);
                }
                Finding::Undecided => sifted.undecided += candidate.count(),
                Finding::Spurious => {}
            }
        }
        Ok(sifted)
    }

    fn confirms(&self, other: &Self) -> bool {
        self.undecided + other.undecided == 0 && count(&self.eigenvalues) == count(&other.eigenvalues)
    }

    /// The fewest eigenvalues that two projections confirm. Failing that the fewest, and all others are undecided.
    fn vote(mut results: Vec<Self>) -> Self {
        results.order_by(|a, b| count(&a.eigenvalues).cmp(&count(&b.eigenvalues)));
        let is_confirmed = |&k: &usize| results[k + 1..].iter().any(|other| other.confirms(&results[k]));
        if let Some(index) = (0..results.len()).find(is_confirmed) {
            return results.swap_remove(index);
        }
        let most =
            results.iter().map(|result| count(&result.eigenvalues) + result.undecided).max().unwrap_or(0);
        let fewest = results.swap_remove(0);
        Self { undecided: most - count(&fewest.eigenvalues), ..fewest }
    }
}

/// The true finite eigenvalues with their vectors, measured, and the number of further values that may be eigenvalues.
pub(super) fn triples<T: Number>(
    coefficients: &[Mat<T>],
    evaluator: &Evaluator,
    structure: &Structure,
    options: &Options,
) -> Result<(Vec<Eigentriple>, usize)> {
    let scaling = Scaling::central(coefficients, options.balances());
    let scaled = scaling.apply(coefficients);
    let (test, rng) = (RankTest::new(&scaled, structure.rank, options)?, &mut seeded(options.seed));
    let mut candidates = || -> Result<Vec<Eigentriple>> {
        let mut all =
            Projection::new(&scaled, structure.rank, rng).triples(&test.evaluator, structure, options)?;
        all.retain(|triple| test.is_plausible(triple));
        Ok(all)
    };
    let (first, mut last) = (candidates()?, candidates()?);
    let mut results = vec![Sifted::new(&test, &first, &last)?, Sifted::new(&test, &last, &first)?];
    let is_hopeless = results.iter().all(|result| result.undecided > 0);
    if !is_hopeless && (results[0].is_blurred || !results[0].confirms(&results[1])) {
        while results.len() < MOST_PROJECTIONS {
            let next = candidates()?;
            results.push(Sifted::new(&test, &next, &last)?);
            last = next;
        }
    }
    let Sifted { eigenvalues: mut true_ones, mut undecided, .. } = Sifted::vote(results);
    if test.is_blind()? {
        undecided = structure.rank * (coefficients.len() - 1) - count(&true_ones);
    }
    if undecided > 0 {
        // Beside values that could not be told, those that barely could are in doubt too.
        let (before, precision) = (count(&true_ones), options.precision());
        true_ones.retain(|triple| triple.error_bound(precision) <= precision.sqrt());
        undecided += before - count(&true_ones);
    }
    let unscale =
        |t: &Eigentriple| t.with(scaling.value(t.value), [scaling.right(&t.right), scaling.left(&t.left)]);
    let unscaled = evaluator.measured(true_ones.iter().map(unscale).collect());
    let finish = |(new, old): (Eigentriple, &Eigentriple)| {
        let is_close = new.fit.normwise() <= options.precision();
        let mut new = if is_close { new } else { annihilated(evaluator, new, structure.rank) };
        let copies =
            true_ones.iter().filter(|other| (other.value - old.value).norm() <= GOOD * old.modulus());
        if copies.count() > 1 {
            // The vectors of a repeated eigenvalue are not paired up, so only the joint condition has a meaning.
            new.fit.condition = old.fit.condition;
        }
        new
    };
    Ok((unscaled.into_iter().zip(&true_ones).map(finish).collect(), undecided))
}
