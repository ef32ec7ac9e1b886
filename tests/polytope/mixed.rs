//! Mixed volumes against inclusion–exclusion, closed forms and published values.

use eliminant::ErrorKind;
use eliminant::polytope::{affine_root_bound, mixed_volume, mixed_volume_by_inclusion_exclusion};
use eliminant::problem::System;
use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Rng, random_points, seeded};
use crate::common::eliminant;

type Supports = Vec<Vec<Vec<i32>>>;

fn cyclic(n: usize) -> Supports {
    let run = |length: usize, start: usize| (0..n).map(|j| i32::from((j + n - start) % n < length)).collect();
    let sums = (1..n).map(|length| (0..n).map(|start| run(length, start)).collect());
    sums.chain([vec![run(n, 0), run(0, 0)]]).collect()
}

fn simplex(n: usize, degree: i32) -> Vec<Vec<i32>> {
    (0..=n).map(|k| (0..n).map(|j| if j == k { degree } else { 0 }).collect()).collect()
}

/// The same system with its equations, unknowns and terms in other orders.
pub(super) fn shuffled(mut supports: Supports, rng: &mut Rng) -> Supports {
    let mut axes = (0..supports.len()).collect_vec();
    axes.shuffle(rng);
    supports.shuffle(rng);
    supports.iter_mut().for_each(|support| support.shuffle(rng));
    supports.iter_mut().flatten().for_each(|point| *point = axes.iter().map(|&axis| point[axis]).collect());
    supports
}

#[test]
fn mixed_cells_agree_with_inclusion_exclusion() {
    let (rng, mut zeros) = (&mut seeded(4), 0);
    for trial in 0..400 {
        let (n, reach) = (1 + trial % 4, [1, 2, 7][trial % 3]);
        let mut support = |_| {
            let count = rng.random_range(1..7);
            random_points(rng, count, n, reach)
        };
        let supports = (0..n).map(&mut support).collect_vec();
        let volume = mixed_volume(&supports).unwrap();
        assert_eq!(volume, mixed_volume_by_inclusion_exclusion(&supports).unwrap(), "{supports:?}");
        zeros += usize::from(volume == 0);
    }
    assert!((20..300).contains(&zeros));
}

#[test]
fn cyclic_systems_have_their_published_volumes_in_any_order() {
    let rng = &mut seeded(5);
    for (n, volume) in [(3, 6), (4, 16), (5, 70), (6, 156), (7, 924), (8, 2560), (9, 11016), (10, 35940)] {
        assert_eq!(mixed_volume(&shuffled(cyclic(n), rng)), Ok(volume));
    }
}

#[test]
fn a_unimodular_change_and_shifts_keep_the_volume() {
    let rng = &mut seeded(6);
    for _ in 0..20 {
        let mut supports = cyclic(6);
        for _ in 0..6 {
            let (i, step, factor) = (rng.random_range(0..6), rng.random_range(1..6), rng.random_range(-3..4));
            supports.iter_mut().flatten().for_each(|p| p[i] += factor * p[(i + step) % 6]);
            supports[i].iter_mut().for_each(|p| p[step] -= 40 * factor);
        }
        assert_eq!(mixed_volume(&shuffled(supports, rng)), Ok(156));
    }
}

#[test]
fn dense_systems_have_bezout_numbers_of_any_size() {
    assert_eq!(mixed_volume(&vec![simplex(30, 2); 30]), Ok(1 << 30));
    let degrees = [1_000_000_007, 2_147_483_647, 999_999_937, 1_234_567_891];
    assert_eq!(
        mixed_volume(&degrees.map(|d| simplex(4, d))),
        Ok(degrees.iter().map(|&d| d as u128).product())
    );
    assert_eq!(mixed_volume(&vec![simplex(5, i32::MAX); 5]).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn segments_give_their_determinant() {
    let segment = |end: [i32; 3]| [2, 0, 1, 1].map(|t| end.map(|x| t * x).to_vec()).to_vec();
    assert_eq!(mixed_volume(&[[1, 2, 3], [0, 1, 4], [5, 6, 1]].map(segment)), Ok(16));
    assert_eq!(mixed_volume(&[[1, 2, 3], [0, 1, 4], [1, 3, 7]].map(segment)), Ok(0));
    assert_eq!(mixed_volume(&[[1, 2, 3], [0, 1, 4], [0, 0, 0]].map(segment)), Ok(0));
}

#[test]
fn the_affine_bound_counts_roots_on_the_axes() {
    let system = System::parse("unknowns x, y\nx*(x + y - 1)\ny*(x - 2*y + 3)").unwrap();
    assert_eq!((mixed_volume(&system.supports()), affine_root_bound(&system.supports())), (Ok(1), Ok(4)));
    assert_eq!(affine_root_bound(&[vec![vec![-1], vec![1]]]).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(mixed_volume(&[simplex(2, 1)]).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn the_command_reads_both_formats() {
    let run = eliminant(&["mixed-volume", "examples/data/cyclic-7.phc", "--json", "--seed", "9"]);
    assert_eq!(run.json()["mixed_volume"], 924);
    for (problem, volume) in [("focal_published", 70), ("focals_published", 304)] {
        let run = eliminant(&["mixed-volume", &format!("problems/{problem}.poly"), "--check", "--json"]);
        assert_eq!(run.json()["mixed_volume"], volume);
    }
    let run = eliminant(&["mixed-volume", "problems/five_point.poly"]);
    assert!(run.status == 2 && run.stderr.contains("as many equations as unknowns"), "{run:?}");
}
