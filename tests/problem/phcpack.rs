//! PHCpack's names, numbers and closing text. Its version 2.4.86 reads the accepted files in the same way.

use eliminant::problem::System;

use super::meaning;

#[test]
fn a_name_runs_to_the_next_operator() {
    let expected = meaning("unknowns a, b\na^2 + b = 3\na*b = 2").2;
    for [a, b] in
        [["x", "x'"], ["x.1", "x.2"], ["x[1]", "x[2]"], ["m[1,2]", "m{1}"], ["x#1", "$a"], ["x''", "x'"]]
    {
        let (unknowns, _, roots) = meaning(&format!("2\n {a}^2 + {b} - 3;\n {a}*{b} - 2;\n"));
        assert_eq!((unknowns, &roots), (vec![a.to_owned(), b.to_owned()], &expected));
    }
}

#[test]
fn a_number_may_be_spaced_or_wrapped() {
    for number in ["1.5E +01", "1.5E+ 01", "1.5E 01", "150.0e - 1", "1.5\nE+01", "1.\n50E+01", "30/2"] {
        assert_eq!(meaning(&format!("1\n x^2 - {number};\n")), meaning("unknowns x\nx^2 = 15"), "{number}");
    }
}

#[test]
fn a_polynomial_that_is_set_apart_is_closing_text() {
    for text in ["\n z*x - 1;\n\nTITLE : reduced", " z*x - 1;", "\n x - 1;", "NOTE :\n x - 1;"] {
        assert_eq!(meaning(&format!("1\n x^2 - 1;\n{text}\n")), meaning("unknowns x\nx^2 = 1"), "{text}");
    }
}

#[test]
fn likely_mistakes_are_still_named() {
    for (text, cause) in [
        ("1\n x^2 - 1;\n x - 1;", "another follows"),
        ("1\n x + y;\n\n x - y;", "another follows"),
        ("2\n x + y;\n\n x - y;\n\n x*y;", "another follows"),
        ("1\n x=4;", "found `=`"),
        ("1\n x.*x - 4;", "unexpected character"),
        ("1\n x - 1 000;", "found `000`"),
    ] {
        let error = System::parse(text).unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}
