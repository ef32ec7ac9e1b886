//! The figures of the publications, computed from the problem files.

use eliminant::basis::sparse;
use eliminant::generate::{Method, Options, analyze};
use eliminant::plan::Plan;
use serde_json::json;

use super::{best, problem, quick};
use crate::common::eliminant;

#[test]
#[ignore = "slow"]
fn heikkila_equal_focal_lengths() {
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("polytopes.svg");
    let found = eliminant(&[
        "analyze",
        "problems/focal_published.poly",
        "--json",
        "--svg",
        picture.to_str().unwrap(),
    ])
    .json();
    assert_eq!(found["terms"], json!([15, 28, 15]));
    assert_eq!(found["volumes"], json!(["22/3", "68/3", "22/3"]));
    assert_eq!([&found["mixed_volume"], &found["root_count"], &found["bases_tried"]], [70, 46, 135]);
    assert_eq!(found["basis"]["monomials"].as_array().unwrap().len(), 22);
    assert_eq!(found["basis"]["rows"], 23);
    assert!(found["basis"]["pencil"].as_u64().unwrap() <= 82);
    let methods = found["methods"].as_array().unwrap();
    assert_eq!(
        methods.iter().find(|method| method["method"] == "modified-macaulay").unwrap()["monomials"],
        45
    );
    assert!(std::fs::read_to_string(picture).unwrap().contains("<circle"));
}

#[test]
#[ignore = "slow"]
fn heikkila_unequal_focal_lengths() {
    let system = problem("focals_published");
    assert_eq!(eliminant::polytope::mixed_volume(&system.supports()).unwrap(), 304);
    let found = best(&system, &Options::default().with_method(Method::Sparse));
    assert_eq!(found.plan.root_count(), 68);
    assert!(found.selection.unwrap().monomials().len() <= 191);
}

#[test]
fn selections_are_stable() {
    for name in [
        "focal_published",
        "focals_published",
        "five_point",
        "six_point_shared_focal",
        "six_point_one_focal",
        "eight_point_radial",
        "nine_point_radial",
    ] {
        insta::assert_snapshot!(name, sparse(&problem(name)).unwrap().selections[0]);
    }
}

#[test]
#[ignore = "slow"]
fn eigenproblems_are_no_larger_than_kukelovas() {
    for (name, roots, order) in [
        ("five_point", 10, 10),
        ("six_point_shared_focal", 15, 20),
        ("six_point_one_focal", 9, 10),
        ("eight_point_radial", 16, 29),
    ] {
        let system = problem(name);
        let plans = [Method::Sparse, Method::ModifiedMacaulay]
            .map(|method| best(&system, &quick().with_method(method)).plan);
        assert!(plans.iter().all(|plan| plan.root_count() == roots), "{name}");
        assert!(plans.iter().map(Plan::eigen_size).min().unwrap() <= order, "{name}");
    }
}

#[test]
#[ignore = "slow"]
fn templates_are_as_small_as_the_smallest_known() {
    for (name, most) in [
        ("five_point", [10, 20]),
        ("six_point_one_focal", [11, 20]),
        ("six_point_shared_focal", [11, 26]),
        ("eight_point_radial", [31, 47]),
    ] {
        let analysis = analyze(&problem(name), &Options::default().with_method(Method::Template)).unwrap();
        let (size, _) = analysis.methods[0].sizes.unwrap();
        assert!(size[0] <= most[0] && size[1] <= most[1], "{name}: {size:?}");
    }
}
