//! The systems of PHCpack's database, against counts from Singular and msolve.

use super::solve;
use crate::common;

#[test]
#[ignore = "needs ../shared"]
fn every_system_has_its_dimension_and_all_its_roots() {
    let table = std::fs::read_to_string(common::shared("systems/expected.csv")).unwrap();
    let mut solved = 0;
    for line in table.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let (name, count) = (cells[0], |k: usize| cells[k].parse::<usize>().ok());
        let solution =
            solve(&std::fs::read_to_string(common::shared(&format!("systems/{name}.phc"))).unwrap());
        assert_eq!(solution.dimension.to_string(), cells[4], "{name}");
        assert_eq!((solution.root_count, solution.distinct_count), (count(5), count(6)), "{name}");
        assert_eq!(solution.complete, solution.dimension == 0, "{name}");
        assert_eq!(solution.roots.len(), count(6).unwrap_or(0), "{name}");
        assert!(solution.roots.iter().all(|root| root.residual < 1e-10), "{name}");
        let real = solution.roots.iter().filter(|root| root.real).count();
        assert!(count(7).is_none_or(|expected| expected == real), "{name} has {real} real roots");
        solved += usize::from(solution.complete);
    }
    assert_eq!(solved, 25);
}
