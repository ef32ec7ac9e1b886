//! The two back ends of the convex hull against each other.

use eliminant_algebra::polytope::{Polytope, mixed_volume, mixed_volume_by_inclusion_exclusion};
use eliminant_core::random::seeded;
use itertools::Itertools;
use rand::RngExt;

#[test]
fn the_back_ends_agree() {
    let mut rng = seeded(8);
    for trial in 0..300 {
        let (n, reach) = (1 + trial % 5, [1, 3, 9][trial % 3]);
        let mut point = |_| (0..n).map(|_| rng.random_range(0..=reach)).collect_vec();
        let mut points = (0..=trial % 37).map(&mut point).collect_vec();
        if trial % 4 == 0 {
            points.iter_mut().for_each(|p| p.insert(1, 2 * p[0] + 1));
        }
        let (exact, other) =
            (Polytope::hull_without_qhull(&points).unwrap(), Polytope::hull(&points).unwrap());
        assert_eq!((exact.is_from_qhull(), other.is_from_qhull()), (false, exact.dimension() > 1));
        assert_eq!(Polytope::hull_by_qhull(&points).unwrap(), exact);
        assert_eq!((exact.vertices(), exact.dimension()), (other.vertices(), other.dimension()));
        assert_eq!(exact.facets().sorted().collect_vec(), other.facets().sorted().collect_vec());
        assert_eq!((exact.volume(), exact.lattice_points()), (other.volume(), other.lattice_points()));
    }
}

#[test]
fn sums_and_mixed_volumes_come_from_qhull_too() {
    let mut rng = seeded(9);
    for _ in 0..20 {
        let mut support = |_| (0..8).map(|_| (0..3).map(|_| rng.random_range(0..4)).collect()).collect_vec();
        let supports = (0..3).map(&mut support).collect_vec();
        let [first, second] = [0, 1].map(|k| Polytope::hull(&supports[k]).unwrap());
        assert!(first.minkowski_sum(&second).unwrap().is_from_qhull());
        assert_eq!(mixed_volume(&supports), mixed_volume_by_inclusion_exclusion(&supports));
    }
}

#[test]
fn the_exact_method_takes_over_where_rounding_misleads_qhull() {
    // The third point lies outside the segment between the first two, by less than a part in 1e18.
    let n = 2_000_000_000;
    let points = [vec![0, 0], vec![n, n - 1], vec![n - 1, n - 2], vec![0, n]];
    let hull = Polytope::hull(&points).unwrap();
    assert_eq!((hull.vertices().len(), hull.is_from_qhull()), (4, false));
    assert!(Polytope::hull_by_qhull(&points).is_err());
}
