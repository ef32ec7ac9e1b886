//! Mixed volumes of the systems of PHCpack's database.

use eliminant::polytope::mixed_volume;
use eliminant::problem::System;
use itertools::Itertools;

use super::mixed::shuffled;
use super::seeded;
use crate::common;

#[test]
#[ignore = "needs ../shared"]
fn every_system_of_the_database_has_its_volume_in_any_order() {
    let table = std::fs::read_to_string(common::shared("systems/expected.csv")).unwrap();
    assert_eq!(table.lines().count(), 31);
    for cells in table.lines().skip(1).map(|line| line.split(',').collect_vec()) {
        let text = std::fs::read_to_string(common::shared(&format!("systems/{}.phc", cells[0]))).unwrap();
        let supports = System::parse(&text).unwrap().supports();
        for supports in [supports.clone(), shuffled(supports, &mut seeded(7))] {
            assert_eq!(mixed_volume(&supports).unwrap().to_string(), cells[3], "{}", cells[0]);
        }
    }
}
