//! The two back ends of the convex hull against each other.

use eliminant_algebra::polytope::Polytope;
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
        let (exact, other) = (Polytope::hull(&points).unwrap(), Polytope::hull_by_qhull(&points).unwrap());
        assert_eq!((exact.vertices(), exact.dimension()), (other.vertices(), other.dimension()));
        assert_eq!(exact.facets().sorted().collect_vec(), other.facets().sorted().collect_vec());
        assert_eq!((exact.volume(), exact.lattice_points()), (other.volume(), other.lattice_points()));
    }
}
