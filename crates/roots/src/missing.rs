//! The roots that eigenvectors in double precision miss: multiple, clustered, very large or very small.
//!
//! The traces of the quotient algebra are power sums over all roots. Less the share of the roots already proved,
//! they are power sums over the missing ones, whose number is known exactly. Prony's method turns them into a
//! rational univariate representation (Rouillier, AAECC 9, 1999), in which every root is simple and its
//! multiplicity is a weight. That the weights come out as positive integers is the check on the precision.

use crate::Result;
use crate::aberth::{self, horner};
use crate::algebra::univariate::numerator;
use crate::algebra::{Budget, Field, Quotient};
use crate::eigen::weight;
use crate::float::Size;
use crate::number::{Precision, Wide};
use crate::polydisc::Polydisc;
use crate::random::Rng;

/// A weight must be this near an integer: too near for chance, with any number of roots.
const WEIGHT_TOLERANCE: f64 = 1e-9;
/// The error of a multiple root is taken to be at most 2^this times the gap between two independent estimates.
const SAFETY_BITS: i64 = 20;

pub(crate) struct Estimate<const N: usize> {
    pub point: Vec<Wide<N>>,
    /// `None` if the weight is not a positive integer.
    pub multiplicity: Option<usize>,
}

/// The monic polynomial of the recurrence that 2k `sums` satisfy, by Gaussian elimination on their Hankel matrix.
fn recurrence<const N: usize>(field: Precision<N>, sums: &[Wide<N>]) -> Vec<Wide<N>> {
    let k = sums.len() / 2;
    let norm = |row: &[Wide<N>]| row.iter().map(Wide::log2).fold(f64::MIN, f64::max);
    let mut rows: Vec<(f64, Vec<Wide<N>>)> =
        sums.windows(k + 1).map(|row| (norm(row), row.to_vec())).collect();
    for column in 0..k {
        let merit = |i: &usize| rows[*i].1[column].log2() - rows[*i].0;
        let best = (column..k).max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or(column);
        rows.swap(column, best);
        let (done, rest) = rows.split_at_mut(column + 1);
        let pivot = &done[column].1[column..];
        let scale = -pivot[0].inverse();
        for (_, row) in rest {
            let factor = row[column] * scale;
            field.add_multiple(&mut row[column..], &factor, pivot);
        }
    }
    let mut monic = vec![field.one(); k + 1];
    for (column, (_, row)) in rows.iter().enumerate().rev() {
        monic[column] = -(field.dot(&row[column + 1..], &monic[column + 1..]) * row[column].inverse());
    }
    monic
}

/// Estimates of the `count` distinct roots other than the simple roots `known`.
pub(crate) fn estimates<const N: usize>(
    quotient: &Quotient<Precision<N>>,
    known: &[Polydisc],
    count: usize,
    units: &[i64],
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Vec<Estimate<N>>> {
    let (field, n, unknowns) = (quotient.field(), quotient.len(), units.len());
    budget.spend(quotient.power_sums_work(count) * field.cost())?;
    budget
        .spend(count * (count * count / 3 + (known.len() + count) * (4 + 3 * unknowns)) * Wide::<N>::COST)?;
    let weights: Vec<Wide<N>> = units.iter().map(|unit| Wide::real(weight(rng)).scaled(-unit)).collect();
    let mut sums = quotient.power_sums(&weights, count);
    for root in known {
        let point = root.point::<N>();
        let (t, mut power) = (field.dot(&weights, &point), field.one());
        for k in 0..2 * count {
            sums.plain[k] = sums.plain[k] - power;
            for (list, &x) in sums.weighted.iter_mut().zip(&point).filter(|_| k < count) {
                list[k] = list[k] - x * power;
            }
            power = power * t;
        }
    }

    let minimal = recurrence(field, &sums.plain);
    let plain = numerator(field, &minimal, &sums.plain);
    let weighted: Vec<_> = sums.weighted.iter().map(|sums| numerator(field, &minimal, sums)).collect();
    let estimate = |t: Wide<N>| {
        let denominator = horner(&plain, t)[0];
        let weight = (denominator * horner(&minimal, t)[1].inverse()).to_f64();
        let nearest = weight.re.round();
        let is_integer = (1.0..=n as f64).contains(&nearest) && (weight - nearest).norm() < WEIGHT_TOLERANCE;
        let scale = denominator.inverse();
        let point = weighted.iter().map(|g| horner(g, t)[0] * scale).collect();
        Estimate { point, multiplicity: is_integer.then_some(nearest as usize) }
    };
    Ok(aberth::roots(&minimal, budget)?.into_iter().map(estimate).collect())
}

/// The multiple roots on which two estimates agree, made with different rounding and different linear forms.
/// Newton's method proves nothing at such a root, so its radii are estimated and not proved.
pub(crate) fn multiple_roots<const N: usize>(
    first: &[Estimate<N>],
    second: &[Estimate<N>],
    units: &[i64],
) -> Vec<Polydisc> {
    let disc = |estimate: &Estimate<N>| {
        let multiplicity = estimate.multiplicity.filter(|&multiplicity| multiplicity > 1)?;
        let gaps = |other: &Estimate<N>| -> Vec<Size> {
            estimate.point.iter().zip(&other.point).map(|(&a, &b)| (a - b).size()).collect()
        };
        let distance = |gaps: &Vec<Size>| {
            gaps.iter().zip(units).map(|(gap, &unit)| gap.scaled(-unit)).sum::<Size>().log2()
        };
        let twins = second.iter().filter(|other| other.multiplicity == Some(multiplicity));
        let gaps = twins.map(gaps).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        // Both may round a small coordinate away alike, so each radius also covers the rounding of the largest.
        let extent: Size = estimate.point.iter().zip(units).map(|(x, &unit)| x.size().scaled(-unit)).sum();
        let floor = Wide::<N>::noise(extent + Size::from_f64(1.0), 1);
        let radii =
            gaps.into_iter().zip(units).map(|(gap, &unit)| (gap + floor.scaled(unit)).scaled(SAFETY_BITS));
        Some(Polydisc::new(&estimate.point, radii.collect(), multiplicity))
    };
    first.iter().filter_map(disc).collect()
}
