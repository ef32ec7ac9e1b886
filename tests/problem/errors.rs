//! Mistakes are named, placed and explained; input past a limit is refused.

use eliminant::ErrorKind;
use eliminant::problem::{System, Values};

const HEAD: &str = "unknowns x, y\nparams radius, v[3], M[2,3]\n";

#[test]
fn an_error_shows_its_place() {
    let error = System::parse(&format!("{HEAD}x^2 + y^2 = raduis^2")).unwrap_err().in_file("circle.poly");
    insta::assert_snapshot!(error, @r"
    circle.poly, line 3, column 13: unknown name `raduis`
        x^2 + y^2 = raduis^2
                    ^^^^^^
    help: did you mean `radius`? If not, add `raduis` to `unknowns` or `params`
    ");
}

#[test]
fn mistakes_are_explained() {
    for (statement, line, words) in [
        ("v * v", 3, "transpose the left"),
        ("M + x", 3, "a 2×3 matrix and a scalar"),
        ("[v, M]", 3, "beside"),
        ("det(M)", 3, "square"),
        ("x^0.5", 3, "not a polynomial"),
        ("2^x", 3, "not a polynomial"),
        ("sin(x)", 3, "not a polynomial"),
        ("sqrt(x)", 3, "s^2"),
        ("2x", 3, "write `*`"),
        ("x = 0,5", 3, "with a point"),
        ("v[0]", 3, "start at 1"),
        ("v(1)", 3, "v[…]"),
        ("dett(M)", 3, "`det`"),
        ("cross(v)", 3, "cross(a, b)"),
        ("x / (radius - radius)", 3, "division by zero"),
        ("x / v", 3, "cannot divide"),
        ("(x + y\nx - y", 3, "not closed"),
        ("x +", 3, "the end of the input"),
        ("x > 0", 3, "only equations"),
        ("let x = 1", 3, "defined twice"),
        ("param r", 3, "`params`"),
        ("hide radius", 3, "one unknown"),
        ("nonzero v", 3, "needs a scalar"),
        ("x = normal()", 3, "only for scenes"),
        ("x = radius\nscene\nx = 2", 3, "does not satisfy"),
        ("x = radius\nscene\nradius = x\nx = 1", 6, "has a value already"),
        ("x = radius\nscene\nx + y = 1", 5, "only to parameters"),
        ("let a = 1", 3, "no equations"),
    ] {
        let error = System::parse(&format!("{HEAD}{statement}")).unwrap_err();
        assert!(error.to_string().contains(words) && error.line() == Some(line), "{statement}: {error}");
    }
}

#[test]
fn wrong_counts_in_phcpack_files_are_named() {
    for text in ["3\nx + y;\nx - y;\n", "1\nx + y;\nx - y;\n", "2 3\nx + y;\nx - y;\n", "99999999999999\nx;"]
    {
        assert!(System::parse(text).unwrap_err().message().contains("the first line announces"), "{text}");
    }
}

#[test]
fn input_past_a_limit_is_refused() {
    let doubling: String = (1..60).map(|k| format!("let f{k}(a) = f{0}(a) + f{0}(a + 1)\n", k - 1)).collect();
    for statement in [
        "(x + y + radius)^100000".to_owned(),
        "(x + y + v[1] + 1)^900".into(),
        "(x^1000)^1000".into(),
        "((9^1000)^1000)^1000".into(),
        "1e999999999".into(),
        "eye(100000)".into(),
        "det(x * eye(40))".into(),
        "params big[100000, 100000]".into(),
        "let f(a) = f(a)\nf(x)".into(),
        format!("let f0(a) = a\n{doubling}f59(x)"),
        format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("{}x", "-".repeat(100_000)),
        format!("x{}", "'".repeat(100_000)),
    ] {
        let error = System::parse(&format!("{HEAD}{statement}")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
}

#[test]
fn bad_values_are_named_with_their_line() {
    for (text, line) in
        [("{\"a\": 1,\n\"a\": 2}", 2), ("{\n\n\"a\": NaN}", 3), ("{\n\"a\": [1, null]}", 2), ("[1]", 1)]
    {
        assert_eq!(Values::from_json(text).unwrap_err().line(), Some(line), "{text}");
    }
}

/// Whatever is cut from a problem or spliced into it, the answer is a system or a placed error.
#[test]
fn mutilated_problems_never_panic() {
    let text: Vec<char> = include_str!("../../problems/nine_point_radial.poly").chars().collect();
    let splices = ["", "'", "[", ")", ";", "/0", "^-1", "\n", ":", "é", "scene\n", "="];
    for (at, splice) in (250..text.len()).zip(splices.iter().cycle()) {
        let (before, after) =
            (String::from_iter(&text[..at]), String::from_iter(&text[(at + at % 3).min(text.len())..]));
        if let Err(error) = System::parse(&format!("{before}{splice}{after}")) {
            assert!(error.line().is_some(), "{error}");
        }
    }
}
