//! Equations in other languages are answered with the problem file that they should be.

use eliminant::problem::System;

use super::meaning;
use crate::common::{eliminant, write};

const CIRCLE: &str = "unknowns x, y\nx^2 + y^2 = 5/2\n2*x*y = 1";
const WITH_RADIUS: &str = "unknowns x, y\nparams r\nx^2 + y^2 = r^2\n2*x*y = 1";
const NUMBERED: &str = "unknowns x1, x2\nx1^2 = I\nx2 = 0.002*x1";

/// The language, the text, and what it means.
const PASTED: [(&str, &str, &str); 29] = [
    ("SymPy", "[Eq(x**2 + y**2, Rational(5, 2)), Eq(2*x*y, 1)]", CIRCLE),
    ("SymPy", "Eq(x**2 + y**2, S(5)/2)\nEq(2*x*y, 1)", CIRCLE),
    ("SymPy", "unknowns x, y\nEq(x**2 + y**2, 2.5)\nx = 1/(2*y)", CIRCLE),
    (
        "SymPy",
        "import sympy as sp\nr, x, y = sp.symbols('r x y', real=True)\nd = x**2 + y**2  # squared\n\
         eqs = [\n    sp.Eq(d, r**2),\n    2*x*y - 1,\n]\nfound = sp.solve(eqs, [x, y], dict=True)\n\
         for root in found:\n    print(root[x].evalf())",
        WITH_RADIUS,
    ),
    (
        "SymPy",
        ">>> x = Symbol(\"x\"); y = Symbol(\"y\")\n>>> h = Rational('1/2')\n>>> f = x**2 + y**2 \\\n - 5*h\n>>> g = x*y - h",
        CIRCLE,
    ),
    ("SymPy", "x = symbols('x1:3')\nsolve((x[0]**2 - 1j, 500*x[1] - x[0]), x)", NUMBERED),
    ("SymPy", "var('x y r')\nprint(nonlinsolve([x**2 + y**2 - r**2, 2*x*y - 1], x, y))", WITH_RADIUS),
    (
        "Julia",
        "using HomotopyContinuation\n@var x y\nF = System([x^2 + y^2 - 5//2, 2x*y - 1])\nsolve(F)",
        CIRCLE,
    ),
    (
        "Julia",
        "@var x, y, r\nf = [x^2 + y^2 - r^2\n     y - 1/2x]\nF = System(f; parameters = [r])",
        WITH_RADIUS,
    ),
    ("Julia", "@var r x y\nSystem([x^2 + y^2 - r^2, 2(x*y) - 1], variables = [x, y])", WITH_RADIUS),
    ("Julia", "julia> @polyvar x[1:2];\njulia> f₁ = x[1]^2 - im\njulia> f₂ = 500x[2] - x[1]", NUMBERED),
    ("Julia", "@var x y\nf = x^2 + y^2\ng = 2f - 5\nresult = solve([g, -2x*y + 1])", CIRCLE),
    ("Mathematica", "{x^2 + y^2 == 5/2, 2 x y == 1}", CIRCLE),
    ("Mathematica", "x^2 + y^2 == 1/2 5\nx (2 y) == 1", CIRCLE),
    ("Mathematica", "Solve[{x^2 + y^2 == r^2, 2x y == 1}, {x, y}]", WITH_RADIUS),
    (
        "Mathematica",
        "In[1]:= NSolve[x^2 + y^2 == r^2 &&\n 2 x y == 1, {x, y}, WorkingPrecision -> 30] // Chop",
        WITH_RADIUS,
    ),
    (
        "Mathematica",
        "(* two *)\neqs = {x^2 + y^2 - r^2, 2 x y - 1};\nSolve[eqs == 0, {x, y}, Reals]",
        WITH_RADIUS,
    ),
    ("Mathematica", "{x[1]^2 == I, Subscript[x, 2] == 2.`*^-3 x[1]}", NUMBERED),
    ("Mathematica", "unknowns x, y\nparams r\nx^2 + y^2 == r^2\n2*x*y == 1", WITH_RADIUS),
    ("Mathematica", "x^2 + y^2 == 5/2\nx = 1/(2 y)", CIRCLE),
    ("SymPy", "x**2 + y**2 == 2.5\n2*x*y == 1", CIRCLE),
    ("Julia", "@var x y\nsolve([x^2 + y^2 - 2.5, 2x*y - 1]; start_system = :total_degree)", CIRCLE),
    (
        "Julia",
        "System of length 2\n 2 variables: x, y\n 1 parameters: r\n\n -r^2 + x^2 + y^2\n -1 + 2*x*y",
        WITH_RADIUS,
    ),
    ("unexpected", "solve({x^2 + y^2 = r^2, 2*x*y = 1}, {x, y});", WITH_RADIUS),
    ("msolve", "x, y\n0\nx^2+y^2-5/2,\n2*x*y\n-1\n", CIRCLE),
    ("msolve", "x\r\n0\r\nx^2-2\r\n", "unknowns x\nx^2 = 2"),
    ("no unknowns", "[x**2 + y**2 - 5/2, 2*x*y - 1]", CIRCLE),
    ("no unknowns", "x^2 + y^2 = 2.5\ny = 1/(2*x)", CIRCLE),
    ("expected", "2(x^2 + y^2) = 5,\n2x y = 1", CIRCLE),
];

#[test]
fn the_offered_file_means_what_the_text_meant() {
    for (cause, text, expected) in PASTED {
        let error = System::parse(text).unwrap_err();
        let file = error.help().and_then(|help| help.strip_prefix("save this as the file:\n\n"));
        assert!(error.message().contains(cause) && file.is_some(), "{text}\n{error}");
        assert_eq!(meaning(file.unwrap()), meaning(expected), "{text}\n{error}");
    }
}

#[test]
fn what_no_file_can_say_is_named() {
    for (text, words) in [
        ("x,y\n65521\nx^2-y,\ny-1", "characteristic 65521"),
        ("Solve[Sin[x] == 1/2, x]", "`sin` is not available"),
        ("variables x, y\nx^2 = 1\ny = 2", "did you mean `unknowns`"),
        ("unknowns x, y\nx^2 - 4,\nx - y", "no comma"),
        ("x1,y1\n3, 4", "no comma"),
        ("{a x^2 == 1}", "move the names that are not unknowns"),
        ("x = symbols('x')\neqs = [x**2 - 1]\neqs.append(x - 1)\nsolve(eqs)", "one equation a line"),
        ("Solve[{x^2 == 1, x > 0}, x]", "one equation a line"),
    ] {
        let error = System::parse(text).unwrap_err();
        assert!(error.to_string().contains(words), "{text}\n{error}");
    }
}

#[test]
fn braces_are_not_taken_for_a_plan() {
    let folder = tempfile::tempdir().unwrap();
    let run = eliminant(&["solve", &write(&folder, "system.m", "{x^2 == 2, 3 x y == 1}")]);
    assert!(run.status == 2 && run.stderr.ends_with("\n\nunknowns x, y\nx^2 = 2\n3*x*y = 1\n"), "{run:?}");
}

#[test]
fn cut_deep_or_swelling_text_ends_in_an_error() {
    let cuts = PASTED.iter().flat_map(|(_, text, _)| {
        text.char_indices().flat_map(|(at, _)| [text[..at].to_owned(), text[at..].to_owned()])
    });
    for text in cuts {
        assert!(System::parse(&text).err().is_none_or(|error| error.line().is_some()), "{text}");
    }
    for text in [
        format!("{}x == 1", "{".repeat(100_000)),
        format!("@var x\nf = x\n{}", "f = f*f + f\n".repeat(100)),
        format!("@var x\nf = x\n{}", "f = [f]\n".repeat(10_000)),
        "@var x[1:99999999999, 1:99999999999]".into(),
        "x = symbols('x:99999999999')".into(),
    ] {
        assert!(System::parse(&text).unwrap_err().help().is_some_and(|help| help.len() < 200));
    }
}
