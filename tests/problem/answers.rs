//! `output`, `require`, loops, and the functions that are not rational.

use eliminant::generate::generate;
use eliminant::plan::Plan;
use eliminant::problem::{Builder, System, Values};
use eliminant::{Solution, solve};
use serde_json::json;

use crate::common::{eliminant, write};

fn solved(text: &str, values: &Values) -> Solution {
    solve(&System::parse(text).unwrap_or_else(|e| panic!("{e}")), values, &Default::default()).unwrap()
}

/// The outputs of each root that is listed.
fn rows(solution: &Solution) -> Vec<Vec<f64>> {
    solution.roots.iter().map(|root| root.outputs.iter().map(|entry| entry.re).collect()).collect()
}

fn assert_near(found: &[f64], wanted: &[f64]) {
    assert_eq!(found.len(), wanted.len());
    assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?} for {wanted:?}");
}

#[test]
fn conditions_choose_among_the_roots_that_are_counted() {
    let text =
        "unknowns x\n(x^2 + 1) * (x^2 - 1) * (x - 3) = 0\nrequire 0 < x < 2\noutput x, root = sqrt(4*x)";
    let solution = solved(text, &Values::new());
    assert!(solution.complete);
    assert_eq!((solution.root_count, rows(&solution)), (Some(5), vec![vec![1.0, 2.0]]));
}

#[test]
fn functions_have_their_values() {
    let text = "unknowns v[2]\nv = [3; -4]\nlet n = norm(v)\n\
                output n, u = unit(v), a = atan2(v[2], v[1]), c = cos(a), s = sin(a), m = abs(v), g = sign(v)\n\
                output larger = select(v[1] - v[2], v[1], v[2]), half = cos(pi / 3), slope = diff(n, v)";
    let wanted = [5.0, 0.6, -0.8, (-4f64).atan2(3.0), 0.6, -0.8, 3.0, 4.0, 1.0, -1.0, 3.0, 0.5, 0.6, -0.8];
    assert_near(&rows(&solved(text, &Values::new()))[0], &wanted);
}

#[test]
fn a_divisor_in_an_output_excludes_no_root() {
    let solution = solved("unknowns x\nlet inverse = 1/x\nx^2 = x\noutput inverse", &Values::new());
    assert_eq!(solution.root_count, Some(2));
    assert!(rows(&solution)[0][0].is_nan() && rows(&solution)[1] == [1.0]);
}

#[test]
fn the_new_words_are_still_names() {
    let text = "unknowns output, require, for, in\nparams pi, norm\noutput - pi\nrequire + output = norm\nfor = in\nin";
    assert_near(
        &rows(&solved(text, &Values::new().set("pi", 2.0).set("norm", 7.0)))[0],
        &[2.0, 5.0, 0.0, 0.0],
    );
}

#[test]
fn loops_repeat_and_nest() {
    let text = "unknowns M[2,2]\nM[i,j] = 10*i + j for i in 1:2 for j in i:2\nM[2,1]^2 = 1\nrequire M[i,1] > 0 for i in 1:2";
    assert_eq!(rows(&solved(text, &Values::new())), [[11.0, 12.0, 1.0, 22.0]]);
}

#[test]
fn the_pose_of_an_essential_matrix_puts_the_points_in_front() {
    for (scale, t) in [("3", "[2; 1; 2]"), ("-0.2", "[2; 1; 2]"), ("5", "[0; 0; -3]"), ("-1", "[-3; 0; 0]")] {
        let text = format!(
            "unknowns s\ns = {scale}\nlet R = cayley(0.1, -0.2, 0.3)\nlet t = {t} / 3\nlet X = [1, -1; 2, 0; 5, 6]\n\
             let Y = R * X + [t, t]\nlet P = pose(s * skew(t) * R, X, Y)\nrequire in_front(P, X, Y) > 0\n\
             output error = P - [R, t], frame = axes(s^2 * R[:,1], R[:,1] + R[:,2]) - R"
        );
        assert_near(&rows(&solved(&text, &Values::new()))[0], &[0.0; 21]);
        let behind = text.replace("in_front(P, X, Y)", "in_front(P, X, Y * diag(1, -1))");
        assert!(solved(&behind, &Values::new()).roots.is_empty());
    }
}

/// With rays of exactly unit length the squares cancel, and there is one root.
const RAYS: &str = "unknowns d\nparams x[3,12]\nlet u(i) = unit(x[:,i])\n\
                    norm(d * u(i))^2 - d^2 + d = 2 * norm(x[:,1]) for i in 1:12\n";

#[test]
fn square_roots_of_parameters_keep_their_identities() {
    let x: Vec<Vec<f64>> = (1..4).map(|i| (0..12).map(|j| f64::from(i + j * j % 7)).collect()).collect();
    let values = Values::new().set("x", x);
    for scene in ["", "scene\nd = 2 * norm(x[:,1])"] {
        let text = format!("{RAYS}{scene}");
        let plan = generate(&System::parse(&text).unwrap(), &Default::default()).unwrap().best.plan;
        let plan = Plan::from_json(&plan.to_json()).unwrap();
        for solution in [plan.solve(&values).unwrap(), solved(&text, &values)] {
            assert_eq!((solution.root_count, solution.complete), (Some(1), true));
            assert_near(&rows(&solution)[0], &[2.0 * 14f64.sqrt()]);
        }
    }
}

#[test]
fn angles_that_are_parameters_lie_on_the_circle() {
    let text = "unknowns x\nparams a\n(cos(a)^2 + sin(a)^2 - 1) * x^2 + x = sin(-a) + sqrt(7) * cos(pi/6)";
    let solution = solved(text, &Values::new().set("a", 0.7));
    assert_near(&rows(&solution).concat(), &[21f64.sqrt() / 2.0 - 0.7f64.sin()]);
}

#[test]
fn the_command_gives_outputs_by_name_from_problems_and_plans() {
    let folder = tempfile::tempdir().unwrap();
    let text = "unknowns x\nparams a\nx^2 = a\nrequire x > 0\noutput x, v = [x; 1], M = [x, 0; 1, a]";
    let (problem, plan) = (write(&folder, "p.poly", text), write(&folder, "p.json", ""));
    assert_eq!(eliminant(&["generate", &problem, "-o", &plan]).status, 0);
    for file in [&problem, &plan] {
        let found = eliminant(&["solve", file, "--set", "a=4", "--json"]).json();
        assert_eq!((found["root_count"].as_u64(), found["roots"].as_array().unwrap().len()), (Some(2), 1));
        assert_eq!(
            found["roots"][0]["outputs"],
            json!({"x": 2.0, "v": [2.0, 1.0], "M": [[2.0, 0.0], [1.0, 4.0]]})
        );
        assert!(eliminant(&["solve", file, "--set", "a=4"]).stdout.contains("M = [2, 0; 1, 4]"));
    }
}

#[test]
fn the_builder_states_conditions_and_outputs() {
    let builder = Builder::new();
    let [x] = builder.unknowns(["x"]);
    builder.equation(x * x - 9.0);
    builder.require_positive(-x);
    builder.output("twice", 2.0 * x);
    assert_eq!(
        rows(&solve(&builder.build().unwrap(), &Values::new(), &Default::default()).unwrap()),
        [[-6.0]]
    );
}
