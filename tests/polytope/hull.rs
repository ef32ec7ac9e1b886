//! Hulls, volumes and lattice points against known values and against one another.

use eliminant::ErrorKind;
use eliminant::polytope::Polytope;
use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::{random_points, seeded};

fn grid(n: usize, side: i32) -> Vec<Vec<i32>> {
    (0..n).map(|_| 0..=side).multi_cartesian_product().collect()
}

fn whole(value: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(value.into())
}

#[test]
fn cubes_keep_only_their_corners() {
    for n in 1..=6 {
        let cube = Polytope::hull(&grid(n, 2)).unwrap();
        assert_eq!((cube.vertices().len(), cube.facets().count(), cube.dimension()), (1 << n, 2 * n, n));
        assert_eq!(cube.edges().len(), n << (n - 1));
        assert_eq!(cube.volume().unwrap(), whole(1 << n));
        assert_eq!(cube.lattice_points().unwrap(), grid(n, 2));
    }
}

#[test]
fn collinear_and_repeated_points_give_a_segment_or_a_point() {
    let along = |t: i32| vec![1 + 2 * t, -t, 3 * t];
    let segment = Polytope::hull(&[2, 0, 5, 2, 3, 0].map(along)).unwrap();
    assert_eq!((segment.vertices(), segment.dimension()), (&[along(0), along(5)][..], 1));
    assert_eq!(segment.volume().unwrap(), whole(0));
    assert_eq!(segment.lattice_points().unwrap(), (0..=5).map(along).collect_vec());

    let point = Polytope::hull(&[4, 4, 4].map(along)).unwrap();
    assert_eq!((point.vertices(), point.dimension()), (&[along(4)][..], 0));
    assert_eq!((point.volume().unwrap(), point.facets().count()), (whole(0), 0));
    assert_eq!(point.lattice_points().unwrap(), [along(4)]);
}

/// The count of lattice points in tP is a polynomial in t whose leading coefficient is the volume.
#[test]
fn volumes_agree_with_ehrhart_polynomials() {
    let mut rng = seeded(1);
    for trial in 0..120 {
        let n = 1 + trial % 4;
        let points = random_points(&mut rng, 1 + trial % 13, n, 3);
        let polytope = Polytope::hull(&points).unwrap();
        let mut multiple = Polytope::hull(&[vec![0; n]]).unwrap();
        let mut counts = Vec::new();
        for _ in 0..=n {
            counts.push(multiple.lattice_points().unwrap().len() as i64);
            multiple = multiple.minkowski_sum(&polytope).unwrap();
        }
        while counts.len() > 1 {
            counts = counts.windows(2).map(|pair| pair[1] - pair[0]).collect();
        }
        let factorial: usize = (1..=n).product();
        assert_eq!(polytope.volume().unwrap() * whole(factorial), whole(counts[0]), "{points:?}");

        let inside = polytope.lattice_points().unwrap();
        assert!(points.iter().all(|point| inside.contains(point)));
        for vertex in polytope.vertices().iter().filter(|_| inside.len() > 1) {
            let others = inside.iter().filter(|point| *point != vertex).cloned().collect_vec();
            assert!(!Polytope::hull(&others).unwrap().lattice_points().unwrap().contains(vertex));
        }
    }
}

#[test]
fn a_flat_polytope_is_the_same_in_any_space() {
    let mut rng = seeded(2);
    let embed = |p: &Vec<i32>| vec![p[0] + p[1], p[0], 7, 3 * p[2] - p[0], p[1] + p[2], p[2]];
    let embedded = |points: &[Vec<i32>]| points.iter().map(embed).sorted().collect_vec();
    for count in 1..40 {
        let points = random_points(&mut rng, count, 3, 4);
        let (plain, flat) = (Polytope::hull(&points).unwrap(), Polytope::hull(&embedded(&points)).unwrap());
        assert_eq!((flat.dimension(), flat.vertices()), (plain.dimension(), &embedded(plain.vertices())[..]));
        assert_eq!(flat.lattice_points().unwrap(), embedded(&plain.lattice_points().unwrap()));
    }
}

#[test]
fn huge_coordinates_stay_exact() {
    let small = random_points(&mut seeded(3), 30, 5, 6);
    let factors = [357_913_941, 357_913_939, -357_913_937, 300_000_007, 299_999_977];
    let stretch = |p: &Vec<i32>| p.iter().zip(factors).map(|(x, factor)| x * factor).collect_vec();
    let large = Polytope::hull(&small.iter().map(stretch).collect_vec()).unwrap();
    let small = Polytope::hull(&small).unwrap();
    assert_eq!(large.vertices(), small.vertices().iter().map(stretch).sorted().collect_vec());
    let determinant: BigInt = factors.iter().map(|factor| BigInt::from(factor.abs())).product();
    assert_eq!(large.volume().unwrap(), small.volume().unwrap() * determinant);
    assert_eq!(large.minkowski_sum(&large).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(large.lattice_points().unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn bad_points_are_refused() {
    assert!(Polytope::hull(&[]).unwrap_err().message().contains("at least one point"));
    assert!(Polytope::hull(&[vec![1], vec![1, 2]]).unwrap_err().message().contains("point 2 has 2"));
    assert_eq!(Polytope::hull(&[vec![0; 1000]]).unwrap_err().kind(), ErrorKind::Limit);
    let [line, plane] = [1, 2].map(|n| Polytope::hull(&grid(n, 1)).unwrap());
    assert_eq!(line.minkowski_sum(&plane).unwrap_err().kind(), ErrorKind::Input);
}
