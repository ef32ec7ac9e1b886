//! A plan's answers against those of the exact count, on ordinary and on special decimal values.

use eliminant::generate::{Options, generate};
use eliminant::plan::Plan;
use eliminant::problem::{System, Values};
use eliminant::{Root, Solution};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

fn planned(text: &str) -> (System, Plan) {
    let system = System::parse(&text.replace(" & ", "\n")).unwrap();
    let plan = generate(&system, &Options::default().with_effort(0.1)).unwrap().best.plan;
    (system, plan)
}

fn assert_same(planned: &Solution, exact: &Solution, context: &str) {
    let counts = |s: &Solution| (s.complete, s.dimension, s.root_count, s.distinct_count, s.roots.len());
    assert_eq!(counts(planned), counts(exact), "{context}");
    for root in &exact.roots {
        let is_same = |other: &Root| {
            (other.real, other.multiplicity, other.from_rounding)
                == (root.real, root.multiplicity, root.from_rounding)
                && other.values.iter().zip(&root.values).all(|(a, b)| (a - b).norm() <= 1e-9 * b.norm())
        };
        let other = planned.roots.iter().find(|other| is_same(other));
        let other = other.unwrap_or_else(|| panic!("{context}: no {root:?} in {planned:?}"));
        let (a, b) = (other.condition.unwrap(), root.condition.unwrap());
        assert!(a == b || (a - b).abs() <= 1e-3 * b + 1e-9, "{context}: conditions {a} and {b}");
    }
}

/// Thousandths, the power of ten that scales each, and how to make them special.
struct Family {
    text: &'static str,
    /// The power of a length that each parameter is.
    powers: &'static [i32],
    special: fn(&mut [i64]),
}

const FAMILIES: [Family; 5] = [
    // A line touches a circle.
    Family {
        text: "unknowns x & params a, b, c & x^2 + (a - b)^2 = c^2",
        powers: &[1; 3],
        special: |p| p[0] = p[1] + p[2],
    },
    // Two lines coincide.
    Family {
        text: "unknowns x, y & params a, b, c, d, e, f & a*x + b*y = c & d*x + e*y = f",
        powers: &[0, 0, 1, 0, 0, 1],
        special: |p| (0..3).for_each(|k| p[k + 3] = 3 * p[k]),
    },
    // Two circles touch.
    Family {
        text: "unknowns x, y & params a, b, c, d & x^2 + y^2 = a^2 & (x - b)^2 + (y - c)^2 = d^2",
        powers: &[1; 4],
        special: |p| (p[1], p[2], p[3]) = (3 * p[1], 4 * p[1], 5 * p[1] - p[0]),
    },
    // A root goes to infinity, and another has a zero coordinate throughout.
    Family {
        text: "unknowns x, y & params a, b, c, d & x*y = 0 & (a - b - c)*x^2 + x + y = d",
        powers: &[-1, -1, -1, 1],
        special: |p| p[0] = p[1] + p[2],
    },
    // The three distances of a camera, with equal sides.
    Family {
        text: "unknowns x, y, z & params a, b, c, d, e, f & x^2 + y^2 - a*x*y = d & x^2 + z^2 - b*x*z = e & y^2 + z^2 - c*y*z = f",
        powers: &[0, 0, 0, 2, 2, 2],
        special: |p| (p[1], p[2], p[4], p[5]) = (p[0], p[0], p[3], p[3]),
    },
];

#[test]
fn a_plan_never_contradicts_the_exact_count() {
    let rng = &mut Rng::seed_from_u64(14);
    for Family { text, powers, special } in FAMILIES {
        let ((system, plan), mut handed_over) = (planned(text), 0);
        for index in 0..200 {
            let mut thousandths: Vec<i64> = powers.iter().map(|_| rng.random_range(-1999..2000)).collect();
            if [0, 3].contains(&(index % 9)) {
                special(&mut thousandths);
            }
            let unit = if [3, 6].contains(&(index % 9)) {
                [-40, -9, -5, 6, 12, 40][rng.random_range(0..6)]
            } else {
                0
            };
            let member = |k: usize| {
                format!("\"{}\": {}e{}", system.parameters()[k].name, thousandths[k], unit * powers[k] - 3)
            };
            let json = format!("{{{}}}", (0..powers.len()).map(member).collect::<Vec<_>>().join(", "));
            let values = Values::from_json(&json).unwrap();
            let exact = eliminant::solve(&system, &values, &Default::default()).unwrap();
            assert_same(&plan.solve(&values).unwrap(), &exact, &format!("{text}: {json}"));
            let own = plan.solve_if_generic(&values, &Default::default()).unwrap();
            handed_over += usize::from(index % 3 != 0 && own.is_none());
        }
        assert!(handed_over <= 1, "{text}: {handed_over} ordinary instances went to the exact count");
    }
}

#[test]
fn a_curve_beside_the_generic_roots_is_noticed() {
    let (_, plan) = planned("unknowns x, y & params a, b, c & x*(x*y - 1) & x*(y + 1) + a - b - c");
    for [a, b, c] in [[0.3, 0.1, 0.2], [0.0; 3]] {
        assert_eq!(plan.solve(&Values::new().set("a", a).set("b", b).set("c", c)).unwrap().dimension, 1);
    }
}

#[test]
fn a_count_that_rests_on_the_scene_proves_nothing_for_other_values() {
    let text = "unknowns x & params c, s & (c^2 + s^2 - 1)*x^2 + x = c & scene & let t = normal() & c = (1 - t^2)/(1 + t^2) & s = 2*t/(1 + t^2)";
    let (system, plan) = planned(text);
    assert_eq!(plan.root_count(), 1);
    for (c, s) in [(0.6, 0.8), (0.6, 0.800001), (1.0_f64.cos(), 1.0_f64.sin())] {
        let values = Values::new().set("c", c).set("s", s);
        assert_same(
            &plan.solve(&values).unwrap(),
            &eliminant::solve(&system, &values, &Default::default()).unwrap(),
            text,
        );
    }
}

#[test]
fn an_edited_plan_is_damaged() {
    let saved = planned("unknowns x, y & params r, a & x^2 + y^2 = 3*r^2 & x*y + x = a").1.to_json();
    for (old, new) in [
        ("3*r^2", "4*r^2"),
        ("x*y + x", "x*y + y"),
        ("= a", "= a\\nnonzero x - 1"),
        ("params r, a", "params a, r"),
        ("\"unknowns\":[\"x\",\"y\"]", "\"unknowns\":[\"y\",\"x\"]"),
        ("3.0", "3.0000001"),
        ("\"root_count\":4,\"distinct_roots\":4", "\"root_count\":2,\"distinct_roots\":2"),
        ("\"distinct_roots\":4", "\"distinct_roots\":3"),
    ] {
        assert!(saved.contains(old), "{old}");
        assert!(
            Plan::from_json(&saved.replacen(old, new, 1)).unwrap_err().message().contains("damaged"),
            "{new}"
        );
    }
    assert!(Plan::from_json(&saved.replacen("unknowns x", "# A remark.\\nunknowns x", 1)).is_ok());
}
