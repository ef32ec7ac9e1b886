//! Eliminants and resultants.

mod oracle;

use eliminant::ErrorKind;
use eliminant::elimination::{Eliminant, Options, eliminant, resultant};
use eliminant::problem::{System, Values};

use crate::common;

/// The eliminant in `keep`, or the resultant if that is empty. `values` is JSON.
fn eliminate(text: &str, keep: &str, values: &str) -> eliminant::Result<Eliminant> {
    let (system, values) = (System::parse(&text.replace(" & ", "\n"))?, Values::from_json(values)?);
    match keep {
        "" => resultant(&system, &values, &Options::default()),
        _ => eliminant(&system, keep, &values, &Options::default()),
    }
}

#[test]
fn eliminants_have_no_extraneous_factors() {
    for (text, values, expected) in [
        ("unknowns x, y & params r & x^2 + y^2 = r^2 & x*y = 1", r#"{"r": 0.1}"#, "100*x^4 - x^2 + 100"),
        // Sylvester's resultant would have the factor x for the root at infinity, and a square.
        ("unknowns x, y & x*y^2 = 1 & x*y^2 + x = 3", "{}", "x - 2"),
        ("unknowns x, y & params a, b & a*x^2 = a*y & a*b*y = 1", "{}", "a*b*x^2 - 1"),
        ("unknowns x, y & params a & (x - 1)^2*(x - a) & y = x & nonzero y - a", "{}", "x^2 - 2*x + 1"),
        (
            "unknowns x, y & params a, b[2] & x/a + y/b[2] = 1 & y = b[1]",
            r#"{"a": "2/3"}"#,
            "3*b[2]*x + 2*b[1] - 2*b[2]",
        ),
        ("unknowns x, y & x^2 = I*y & 2*y = 1 + 3*I", "{}", "2*x^2 + (3 - 1*I)"),
        // The roots are two lines, on which x is constant.
        ("unknowns x, y, z & params a & x*y = a & y^2 = 2 & z*(x*y - a)", "{}", "2*x^2 - a^2"),
        ("unknowns x, y & x*y = 1 & x*y = 2", "{}", "1"),
        ("unknowns x & params a & a*x^2 + x = 1e30", r#"{"a": 0}"#, "x - 1000000000000000000000000000000"),
        ("unknowns x & params a[2] & x^2 = dot(rescale(a), [4; -3])", r#"{"a": [3, 4]}"#, "x^2"),
    ] {
        assert_eq!(eliminate(text, "x", values).unwrap().to_string(), expected, "{text}");
    }
}

#[test]
fn resultants_are_the_whole_condition() {
    for (text, values, expected) in [
        ("unknowns t & params a, b, c & a*t^2 + b*t + c & 2*a*t + b", "{}", "4*a*c - b^2"),
        ("unknowns t & params x, y & x = (1 - t^2)/(1 + t^2) & y = 2*t/(1 + t^2)", "{}", "x^2 + y^2 - 1"),
        // The curve is traced twice.
        ("unknowns t & params x, y & x = t^2 & y = t^4", "{}", "x^2 - y"),
        // Each factor lacks a symbol, and where a is zero every t is a root of the first equation.
        ("unknowns t & params a, b & a*(t - 1) & t = b", "{}", "a*b - a"),
        ("unknowns t & params a, b & a*(t - 1) & a*(t - b)", "{}", "a*b - a"),
        ("unknowns t & params a, b & t/a = 1 & t = a*b", "{}", "b - 1"),
        ("unknowns s, t & params M[3,3] & M*[s; t; 1]", r#"{"M": [[1, 2, 3], [4, 5, 6], [7, 8, 9]]}"#, "0"),
        ("unknowns s, t & params M[3,3] & M*[s; t; 1]", r#"{"M": [[1, 2, 3], [4, 5, 6], [7, 8, 10]]}"#, "1"),
        ("unknowns t & params a & t^2 + 1 & t = I*a", "{}", "a^2 - 1"),
    ] {
        assert_eq!(eliminate(text, "", values).unwrap().to_string(), expected, "{text}");
    }
}

#[test]
fn general_discriminants_have_their_known_numbers_of_terms() {
    for (degree, terms) in [(3, 5), (4, 16), (5, 59), (6, 246)] {
        let f = (0..=degree).map(|k| format!("a[{}]*x^{k}", k + 1)).collect::<Vec<_>>().join(" + ");
        let found =
            eliminate(&format!("unknowns x & params a[{}] & {f} & diff({f}, x)", degree + 1), "", "{}")
                .unwrap();
        assert_eq!((found.terms.len(), found.degree()), (terms, 2 * degree - 2));
    }
}

#[test]
fn the_eliminant_of_an_arm_has_its_sixteen_roots() {
    let arm = ["examples/data/arm.poly", "--data", "examples/data/arm.json", "--json"];
    let found = common::eliminant(&[&["eliminate", "--keep", "c[1]"], &arm[..]].concat()).json();
    let polynomial =
        System::parse(&format!("unknowns c[1]\n{}", found["polynomial"].as_str().unwrap())).unwrap();
    let own = eliminant::solve(&polynomial, &Values::new(), &Default::default()).unwrap().roots;
    let roots = common::eliminant(&[&["solve"], &arm[..]].concat()).json();
    assert_eq!((own.len(), &found["degree"], &roots["root_count"]), (16, &16.into(), &16.into()));
    for root in roots["roots"].as_array().unwrap() {
        let [re, im]: [f64; 2] = serde_json::from_value(root["values"][0].clone()).unwrap();
        assert!(
            own.iter()
                .any(|root| (root.values[0].re - re).hypot(root.values[0].im - im) < 1e-12 * re.hypot(im))
        );
    }
}

#[test]
fn what_has_no_answer_is_refused_with_its_cause() {
    use ErrorKind::{Input, Limit, Undetermined};
    for (text, keep, values, kind, cause) in [
        ("unknowns x, y & x*y = 1", "x", "{}", Undetermined, "infinitely many values"),
        ("unknowns x, y & params a & a*x & a*y", "x", r#"{"a": 0}"#, Undetermined, "infinitely many values"),
        ("unknowns x & params a & x = a", "a", "{}", Input, "not an unknown"),
        ("unknowns x & params a & x = a", "", "{}", Input, "one equation more"),
        ("unknowns x & params a & x = a", "x", r#"{"b": 1}"#, Input, "no parameter `b`"),
        ("unknowns x & params a, b & x = b/a", "x", r#"{"a": 0}"#, Input, "denominator zero"),
        ("unknowns x & params a[2] & x = rescale(a)[1]", "x", "{}", Input, "cannot stay symbols"),
        (
            "unknowns x & params a, b & a*x + b*x^2 = 1 & x^2*b + x*a = 2",
            "",
            "{}",
            Undetermined,
            "no resultant",
        ),
        ("unknowns x & params M[7,7] & x = trace(M*M)", "x", "{}", Limit, "at most 40"),
        ("unknowns x, y & x^50 = y + 1 & y^50 = x + 2", "x", "{}", Limit, "2500 roots"),
    ] {
        let error = eliminate(text, keep, values).unwrap_err();
        assert!(error.kind() == kind && error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn too_many_terms_are_refused_before_the_work_is_spent() {
    let system = System::parse("unknowns x\nparams a[12]\nx = (1 + dot(a, a))^9").unwrap();
    let error = eliminant(&system, "x", &Values::new(), &Options::default().with_effort(0.1)).unwrap_err();
    assert!(
        error.message().contains("terms or more") && error.help().unwrap().contains("give values"),
        "{error}"
    );
}
