//! Rounded rotations, unit vectors and pairs of cosine and sine, moved to exact ones nearby.
//!
//! Such values meet their identities only to rounding, which can add distant roots or leave none at all. They are
//! recognised by their numbers, and replaced through a rational chart: the quaternion, or stereographic projection.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::algebra::ComplexRational;
use crate::problem::Parameter;

fn double(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

fn dot(a: &[BigRational], b: &[BigRational]) -> BigRational {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The rational unit vector nearest to `v`, by projection from the pole opposite its largest entry.
fn unit_vector(v: &[BigRational]) -> Option<Vec<BigRational>> {
    if dot(v, v).is_one() {
        return Some(v.to_vec());
    }
    let (pole, length) = (v.iter().position_max_by_key(|x| x.abs())?, double(&dot(v, v)).sqrt());
    let chart = |(i, x)| {
        BigRational::from_float(if i == pole { 0.0 } else { double(x) / (length + double(&v[pole]).abs()) })
    };
    let t: Vec<BigRational> = v.iter().enumerate().map(chart).collect::<Option<_>>()?;
    let (one, square) = (BigRational::one(), dot(&t, &t));
    let entry = |i: usize| if i == pole { (&one - &square) * v[pole].signum() } else { &t[i] + &t[i] };
    Some((0..v.len()).map(|i| entry(i) / (&one + &square)).collect())
}

/// The rational orthogonal matrix of the quaternion of `m`, which has nine entries by rows.
fn orthogonal_matrix(m: &[BigRational]) -> Option<Vec<BigRational>> {
    let row = |i: usize| &m[3 * i..3 * i + 3];
    if (0..9)
        .all(|at| dot(row(at / 3), row(at % 3)) == BigRational::from_integer(u8::from(at % 4 == 0).into()))
    {
        return Some(m.to_vec());
    }
    let at = |i: usize, j: usize| double(&m[3 * (i % 3) + j % 3]);
    let sign = (0..3)
        .map(|j| at(0, j) * (at(1, j + 1) * at(2, j + 2) - at(1, j + 2) * at(2, j + 1)))
        .sum::<f64>()
        .signum();
    let at = |i, j| sign * at(i, j);
    let trace = at(0, 0) + at(1, 1) + at(2, 2);
    // The entries of 4·q·qᵀ, with the real part last.
    let outer = |i: usize, j: usize| match (i.min(j), i.max(j)) {
        (3, _) => 1.0 + trace,
        (i, 3) => at(i + 2, i + 1) - at(i + 1, i + 2),
        (i, j) => at(i, j) + at(j, i) + if i == j { 1.0 - trace } else { 0.0 },
    };
    let largest = (0..4).max_by(|&a, &b| outer(a, a).total_cmp(&outer(b, b)))?;
    let q: Vec<BigRational> =
        (0..4).map(|j| BigRational::from_float(outer(largest, j))).collect::<Option<_>>()?;
    let scale = BigRational::from_float(sign)? / dot(&q, &q);
    let entry = |i: usize, j: usize| {
        let half = &q[i] * &q[j]
            + match (3 + j - i) % 3 {
                0 => (&q[3] * &q[3] - dot(&q[..3], &q[..3])) / BigRational::from_integer(2.into()),
                1 => -&q[3] * &q[(i + 2) % 3],
                _ => &q[3] * &q[(i + 1) % 3],
            };
        (&half + &half) * &scale
    };
    Some((0..9).map(|at| entry(at / 3, at % 3)).collect())
}

/// Values, and what has become of them.
pub(super) struct Snapped {
    pub values: Vec<ComplexRational>,
    /// The most that any entry has moved.
    pub moved: f64,
    settled: Vec<bool>,
    tolerance: f64,
}

type Chart = fn(&[BigRational]) -> Option<Vec<BigRational>>;

impl Snapped {
    /// Replaces each group of entries by its exact form, if all the groups are near theirs.
    fn replace(&mut self, groups: Vec<Vec<usize>>, chart: Chart) {
        // An error in the entries moves both the point and its projection.
        let allowed = 2.0 * self.tolerance + 4.0 * f64::EPSILON;
        let exact = |group: &Vec<usize>| {
            let usable = |&at: &usize| !self.settled[at] && self.values[at].im.is_zero();
            let given = group.iter().map(|&at| self.values[at].re.clone()).collect_vec();
            let is_bounded = given.iter().all(|x| double(x).abs() <= 1.0 + allowed);
            let exact =
                (group.len() > 1 && is_bounded && group.iter().all(usable)).then(|| chart(&given))??;
            let moved = exact.iter().zip(&given).map(|(a, b)| double(&(a - b)).abs()).fold(0.0, f64::max);
            (moved <= allowed).then_some((exact, moved))
        };
        for (group, (exact, moved)) in
            groups.iter().zip(groups.iter().map(exact).collect::<Option<Vec<_>>>().unwrap_or_default())
        {
            self.moved = self.moved.max(moved);
            for (&at, value) in group.iter().zip(exact) {
                (self.values[at], self.settled[at]) = (value.into(), true);
            }
        }
    }
}

/// `values` with whatever is within `tolerance` of an orthogonal 3×3 block, of unit columns or rows, or of cosines
/// and sines in two parameters, made exactly that.
pub(super) fn snap(parameters: &[Parameter], values: &[ComplexRational], tolerance: f64) -> Snapped {
    let mut snapped =
        Snapped { values: values.to_vec(), moved: 0.0, settled: vec![false; values.len()], tolerance };
    let mut starts = vec![0];
    for parameter in parameters {
        let (start, side) =
            (starts[starts.len() - 1], |axis: usize| parameter.shape.get(axis).copied().unwrap_or(1));
        let (rows, columns) = (side(0), side(1));
        let at = |i: usize, j: usize| start + i * columns + j;
        for (i, j) in (0..rows / 3).cartesian_product(0..columns / 3) {
            snapped
                .replace(vec![(0..9).map(|k| at(3 * i + k / 3, 3 * j + k % 3)).collect()], orthogonal_matrix);
        }
        snapped.replace((0..columns).map(|j| (0..rows).map(|i| at(i, j)).collect()).collect(), unit_vector);
        snapped.replace((0..rows).map(|i| (0..columns).map(|j| at(i, j)).collect()).collect(), unit_vector);
        starts.push(start + rows * columns);
    }
    let is_near = |a: usize, b: usize| {
        (double(&values[a].re).hypot(double(&values[b].re)) - 1.0).abs() <= 4.0 * (tolerance + f64::EPSILON)
    };
    for [a, b] in (0..parameters.len()).array_combinations() {
        if parameters[a].shape == parameters[b].shape && is_near(starts[a], starts[b]) {
            snapped.replace(
                (starts[a]..starts[a + 1]).zip(starts[b]..).map(|(a, b)| vec![a, b]).collect(),
                unit_vector,
            );
        }
    }
    snapped
}
