//! A position from its distances to three beacons, by a solver that `build.rs` generates from `ranges.poly`.

mod ranges {
    include!(concat!(env!("OUT_DIR"), "/ranges.rs"));
}

/// The points at these distances from the beacons: two, on either side of the beacons' plane, or none.
pub fn locate(beacons: [[f64; 3]; 3], distances: [f64; 3]) -> Vec<[f64; 3]> {
    let mut params = [0.0; ranges::PARAMS];
    params[..9].copy_from_slice(beacons.as_flattened());
    params[9..].copy_from_slice(&distances);
    ranges::solve(&params).to_vec()
}

#[test]
fn the_point_and_its_mirror_image_are_found() {
    let beacons = [[1.0, 2.0, 2.0], [2.0, 3.0, 6.0], [4.0, -4.0, 7.0]];
    let found = locate(beacons, [3.0, 7.0, 9.0]);
    assert_eq!(found.len(), 2);
    assert!(found.iter().any(|point| point.iter().all(|x| x.abs() < 1e-12)));
    assert!(locate(beacons, [1.0; 3]).is_empty());
}
