//! The search for a known number of roots, at ever higher precision until all are found and told apart.

use rand::RngExt;

use crate::Result;
use crate::algebra::univariate::RootCounts;
use crate::algebra::{Budget, Polynomial, Quotient};
use crate::equations::Equations;
use crate::exact::{Generators, Structure};
use crate::float::Size;
use crate::homotopy::Homotopy;
use crate::number::{Precision, Wide};
use crate::polydisc::{MAX_WORDS, Polydisc};
use crate::random::Rng;
use crate::{eigen, missing, scale};

/// Bits to which each coordinate is known at the end, so that it rounds to the nearest `f64` or its neighbour.
const ACCURATE_BITS: i64 = 56;
/// Bits to which two replays of the Gröbner basis must agree before it is used.
const AGREEING_BITS: i64 = 50;
/// An imaginary part below 2^this would be zero as an `f64`.
const UNDERFLOW_POWER: i64 = -1080;
/// With more equations than unknowns, Newton's method may move an estimate by at most 2^this of its size.
/// It solves only some of the equations, and from afar could reach a point that merely nearly solves the rest.
const MAX_DRIFT_POWER: i64 = -12;

/// So many missing roots are found sooner from power sums than from a second eigendecomposition.
const FEW: usize = 8;
/// A homotopy with more paths than this for each root spends nearly all its work on those that diverge.
const PATHS_PER_ROOT: usize = 50;

/// The coefficients of each polynomial of a Gröbner basis.
type Basis<const N: usize> = Vec<Vec<Wide<N>>>;

pub(crate) struct RootSearch<'a> {
    generators: &'a Generators,
    structure: &'a Structure,
    root_counts: &'a RootCounts,
    /// The binary logarithm of each unknown's usual size.
    units: Vec<i64>,
    /// Proved roots. No two discs meet, here or in `multiple`.
    simple: Vec<Polydisc>,
    multiple: Vec<Polydisc>,
    tried_eigenvectors: bool,
    /// Whether the inverted matrix, at a higher precision, may give more roots than it has.
    inversion_helps: bool,
    rng: Rng,
}

impl<'a> RootSearch<'a> {
    pub fn new(
        generators: &'a Generators,
        structure: &'a Structure,
        root_counts: &'a RootCounts,
        rng: Rng,
    ) -> Self {
        let (units, simple, multiple) = (scale::units(generators), Vec::new(), Vec::new());
        Self {
            generators,
            structure,
            root_counts,
            units,
            simple,
            multiple,
            tried_eigenvectors: false,
            inversion_helps: true,
            rng,
        }
    }

    /// The roots whose coordinates are all known to full precision, when all are found or the work is spent.
    pub fn run(mut self, budget: &mut Budget) -> Vec<Polydisc> {
        let rounds = [
            Self::round::<2>,
            Self::round::<4>,
            Self::round::<8>,
            Self::round::<16>,
            Self::round::<32>,
            Self::round::<MAX_WORDS>,
        ];
        let mut best = Vec::new();
        for round in rounds {
            let outcome = round(&mut self, budget);
            let accurate = self.accurate();
            if accurate.len() >= best.len() {
                best = accurate;
            }
            if outcome.is_err() || best.len() == self.root_counts.distinct && self.reality_is_settled() {
                break;
            }
        }
        best
    }

    fn discs(&self) -> impl Iterator<Item = &Polydisc> + Clone {
        self.simple.iter().chain(&self.multiple)
    }

    /// The roots in which each coordinate is accurate, or is zero by the exact count of zeros.
    fn accurate(&self) -> Vec<Polydisc> {
        let all_found = self.discs().count() == self.root_counts.distinct;
        let zeros_are_known = |i: usize| {
            let suspects = self.discs().filter(|disc| disc.may_be_zero(i)).count();
            suspects <= self.root_counts.zeros[i] && (!all_found || suspects == self.root_counts.zeros[i])
        };
        let zeros_are_known: Vec<bool> = (0..self.units.len()).map(zeros_are_known).collect();
        let is_accurate = |disc: &Polydisc, i: usize| {
            let is_zero = zeros_are_known[i] && disc.may_be_zero(i);
            let scale =
                if is_zero { Size::from_f64(1.0).scaled(self.units[i]) } else { disc.rough[i].size() };
            disc.radii[i].scaled(ACCURATE_BITS).is_at_most(scale)
        };
        self.discs().filter(|disc| (0..self.units.len()).all(|i| is_accurate(disc, i))).cloned().collect()
    }

    /// Whether each root that looks real is so. In a real system its conjugate is a root too, and so is itself if
    /// it can be no other. In a complex system the imaginary parts must be too small to write.
    fn reality_is_settled(&self) -> bool {
        self.discs().filter(|disc| disc.may_be_real()).all(|disc| {
            if self.generators.real {
                let conjugate = disc.conjugate();
                return self.discs().filter(|other| other.meets(&conjugate)).count() == 1;
            }
            disc.radii.iter().all(|radius| radius.log2() < UNDERFLOW_POWER as f64)
        })
    }

    fn round<const N: usize>(&mut self, budget: &mut Budget) -> Result<()> {
        let equations = Equations::<N>::new(self.units.len(), &self.generators.polynomials);
        for k in 0..self.simple.len() {
            // Once all are found, most have nothing to gain.
            let disc = &self.simple[k];
            let is_sharp = |i: usize| disc.radii[i].scaled(ACCURATE_BITS).is_at_most(disc.rough[i].size());
            if self.unproved() > 0 || disc.may_be_real() || !(0..self.units.len()).all(is_sharp) {
                let refined = equations.polish(disc.point(), &self.units, budget)?;
                if let Some(refined) = refined.filter(|refined| refined.meets(disc)) {
                    self.simple[k] = refined;
                }
            }
        }
        if self.unproved() == 0 {
            return Ok(());
        }
        let replays = self.replays::<N>(budget)?;
        let (ideal, real) = (&self.structure.ideals[0], self.generators.real);
        if let Some([basis, _]) = &replays
            && !std::mem::replace(&mut self.tried_eigenvectors, true)
        {
            let starts = eigen::direct(ideal, basis, real, &self.units, &mut self.rng, budget)?;
            self.try_starts(&equations, starts, budget)?;
        }
        if N == 2 {
            // A spent share is no failure: the other methods remain.
            budget.share(budget.remaining() / 3, |share| self.follow_paths(share).ok());
        }
        let Some([basis, twin]) = replays.filter(|_| self.unproved() > 0) else { return Ok(()) };
        let quotient = ideal.quotient_over(Precision { real }, basis, budget)?;
        if self.inversion_helps && self.many_are_missing() {
            let (before, starts) =
                (self.simple.len(), eigen::inverted(&quotient, &self.units, &mut self.rng, budget)?);
            self.try_starts(&equations, starts, budget)?;
            self.inversion_helps = self.simple.len() > before || N == 2;
        }
        if self.unproved() == 0 {
            return Ok(());
        }
        self.find_missing(&equations, quotient, twin, budget)
    }

    /// The number of distinct roots that are not proved simple.
    fn unproved(&self) -> usize {
        self.root_counts.distinct - self.simple.len()
    }

    /// Whether more than a few simple roots are missing. Each multiple root adds at least one to the count with
    /// multiplicity.
    fn many_are_missing(&self) -> bool {
        let excess = self.structure.ideals[0].root_count().unwrap_or_default() - self.root_counts.distinct;
        self.unproved() > FEW + excess
    }

    /// Follows a homotopy, and a second one if the first found new roots but left many.
    fn follow_paths(&mut self, budget: &mut Budget) -> Result<()> {
        let units = self.units.clone();
        for _ in 0..2 {
            let before = self.simple.len();
            let homotopy =
                self.many_are_missing().then(|| Homotopy::new(self.generators, &units, &mut self.rng));
            let Some(homotopy) = homotopy.flatten() else { break };
            if homotopy.paths() > PATHS_PER_ROOT * self.root_counts.distinct {
                break;
            }
            let equations = Equations::<2>::new(units.len(), &self.generators.polynomials);
            for path in 0..homotopy.paths() {
                if self.unproved() > 0
                    && let Some(start) = homotopy.track(path, budget)?
                {
                    self.try_start(&equations, start, budget)?;
                }
            }
            if self.simple.len() == before {
                break;
            }
        }
        Ok(())
    }

    fn find_missing<const N: usize>(
        &mut self,
        equations: &Equations<N>,
        quotient: Quotient<Precision<N>>,
        twin: Basis<N>,
        budget: &mut Budget,
    ) -> Result<()> {
        let (known, count) = (self.simple.clone(), self.unproved());
        let first = missing::estimates(&quotient, &known, count, &self.units, &mut self.rng, budget)?;
        let (field, with_multiplicity) = (quotient.field(), quotient.len() - known.len());
        drop(quotient);
        self.multiple.clear();
        let simple = first.iter().filter(|estimate| estimate.multiplicity.is_none_or(|m| m == 1));
        self.try_starts(equations, simple.map(|estimate| estimate.point.clone()).collect(), budget)?;
        let weights: Option<usize> = first.iter().map(|estimate| estimate.multiplicity).sum();
        if with_multiplicity > count && weights == Some(with_multiplicity) {
            let quotient = self.structure.ideals[0].quotient_over(field, twin, budget)?;
            let second = missing::estimates(&quotient, &known, count, &self.units, &mut self.rng, budget)?;
            for disc in missing::multiple_roots(&first, &second, &self.units) {
                if equations.may_vanish(&disc) && self.is_new(&disc) {
                    self.multiple.push(disc);
                }
            }
        }
        Ok(())
    }

    /// The Gröbner basis twice, from equations scaled at random so that the two round differently. `None` unless
    /// they agree.
    fn replays<const N: usize>(&mut self, budget: &mut Budget) -> Result<Option<[Basis<N>; 2]>> {
        let mut replay = || {
            let mut scaled = |f: &Polynomial<_>| {
                let factor = Wide::<N>::real(self.rng.random_range(1.0..2.0)).inverse();
                f.terms.iter().map(|(_, c)| Wide::from_exact(c) * factor).collect()
            };
            let generators = self.generators.polynomials.iter().map(&mut scaled).collect();
            self.structure.trace.replay(
                Precision::<N> { real: self.generators.real },
                generators,
                Wide::log2,
                budget,
            )
        };
        let Some(first) = replay()? else { return Ok(None) };
        let Some(second) = replay()? else { return Ok(None) };
        // No coefficient is truly zero, so each can be asked to agree on its own.
        let agree = |(&a, &b): (&Wide<N>, &Wide<N>)| {
            !a.is_zero() && (a - b).size().scaled(AGREEING_BITS).is_at_most(a.size())
        };
        Ok(first.iter().flatten().zip(second.iter().flatten()).all(agree).then_some([first, second]))
    }

    fn is_new(&self, disc: &Polydisc) -> bool {
        self.discs().count() < self.root_counts.distinct && !self.discs().any(|other| other.meets(disc))
    }

    fn try_starts<const N: usize>(
        &mut self,
        equations: &Equations<N>,
        starts: Vec<Vec<Wide<N>>>,
        budget: &mut Budget,
    ) -> Result<()> {
        starts.into_iter().try_for_each(|start| self.try_start(equations, start, budget))
    }

    /// Keeps the root that Newton's method proves from `start` if it is new, and in a real system its conjugate.
    fn try_start<const N: usize>(
        &mut self,
        equations: &Equations<N>,
        start: Vec<Wide<N>>,
        budget: &mut Budget,
    ) -> Result<()> {
        let Some(disc) = equations.polish(start.clone(), &self.units, budget)? else { return Ok(()) };
        let stayed = |i: usize| {
            let size = disc.rough[i].size().max(Size::from_f64(1.0).scaled(self.units[i]));
            (start[i].resized() - disc.rough[i]).size().is_at_most(size.scaled(MAX_DRIFT_POWER))
        };
        if self.generators.polynomials.len() > self.units.len() && !(0..start.len()).all(stayed) {
            return Ok(());
        }
        let conjugate = (self.generators.real && !disc.may_be_real()).then(|| disc.conjugate());
        for disc in [disc].into_iter().chain(conjugate) {
            if self.is_new(&disc) {
                self.simple.push(disc);
            }
        }
        Ok(())
    }
}
