//! Equations over several lines.

use eliminant::problem::System;
use rand::{RngExt, SeedableRng};

use super::meaning;

fn with_head(body: &str) -> String {
    format!("unknowns x, y\n{body}")
}

#[test]
fn a_wrapped_line_goes_on_from_the_last() {
    for (wrapped, whole) in [
        ("x^2 + x*y\n    + y^2 - 4*y\nx = y", "x^2 + x*y + y^2 - 4*y\nx = y"),
        ("x^2 + y^2\n    - 4 = 0\nx = y", "x^2 + y^2 - 4\nx = y"),
        ("x^2 + y^2\n\t-4*x\n  # more\n\t-1\nx - y", "x^2 + y^2 - 4*x - 1\nx = y"),
        ("x^2\n+ y^2\n+ x\n= 4\n-x + y = 1", "x^2 + y^2 + x = 4\ny = x + 1"),
        ("x^2 = y\n  − 3\n(x + 1)\n* (y - 1)\n/ 2 = 1", "x^2 = y - 3\n(x + 1)*(y - 1) = 2"),
        ("let f = x^2\n   - y\nf = 2\nx = y", "x^2 - y = 2\nx = y"),
        ("x*y = x\nx^2 + y^2 = 1 + x*y\nnonzero x\n  - 1", "x*y = x\nx^2 + y^2 = 1 + x*y\nnonzero x - 1"),
        ("x^2 + y^2\n  - 2\nx = y\nx*y = 1", "x^2 = 1\nx = y"),
    ] {
        assert_eq!(meaning(&with_head(wrapped)), meaning(&with_head(whole)), "{wrapped}");
    }
}

#[test]
fn an_equation_may_open_with_a_sign() {
    for body in [
        "x^2 + y^2 = 5\n-x + y = 1",
        "x^2 + y^2 = 5\n   -x + y = 1",
        "x^2 + y^2 = 5\n  + x - y = -1",
        "x^2 + y^2 - 5\n-x + y = 1",
        "x^2 + y^2 - 5\n- x + y - 1",
        "x^2 + y^2 - 5\n   -x + y - 1",
        "+x^2 + y^2 - 5\n+x - y + 1",
        "x^2 + y^2 - 5\n\n  - x + y - 1",
        "x^2 + y^2 - 5;\n  - x + y - 1",
        "let r = 5\n  -x + y - 1\n  x^2 + y^2 - r",
        "let r = 5\n  -x + y - 1\n  x^2 + y^2 - r\n  x*y - 2",
        "x^2 + y^2 - 5\n-x + y - 1\n-x*y + 2",
        "x^2 + y^2 = 5\n-x + y = 1\n- x*y = -2",
        "x^2 + y^2 - 5\n  - x + y - 1\n  - x*y + 2\nscene\nx = 1\ny = 2",
    ] {
        assert_eq!(meaning(&with_head(body)), meaning(&with_head("x*y = 2\ny = x + 1")), "{body}");
    }
}

#[test]
fn a_line_that_may_be_either_is_refused() {
    for body in [
        "x^2 + y^2\n- 4*x = 1\nx = y",
        "x^2 + y^2\n-4*x = 1\nx = y",
        "x^2 + y^2\n-4\nx - y",
        "x^2 + y^2 - 5\n  - x + y",
        "x^2 + y^2\n- x*y - 1\nx - y",
    ] {
        let error = System::parse(&with_head(body)).unwrap_err();
        assert!(error.line() == Some(3) && error.message().contains("may go on"), "{body}: {error}");
    }
}

#[test]
fn indented_wrapping_never_changes_a_square_system() {
    let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..200 {
        let (mut whole, mut wrapped) = (with_head(""), with_head(""));
        let space = [" ", ""][rng.random_range(0..2)];
        for _ in 0..2 {
            let mut pieces = vec![["x^3", "-y^3"][rng.random_range(0..2)].to_owned()];
            for monomial in ["x*y", "y^2", "x", "1"] {
                let sign = ["+", "-"][rng.random_range(0..2)];
                pieces.push(format!("{sign}{space}{}*{monomial}", rng.random_range(1..9)));
            }
            let at = rng.random_range(1..pieces.len() + 3);
            if at <= pieces.len() {
                pieces.insert(at, "= y".into());
            }
            for (at, piece) in pieces.iter().enumerate() {
                whole += &format!(" {piece}");
                wrapped += if at == 0 { "" } else { [" ", "\n    "][rng.random_range(0..2)] };
                wrapped += piece;
            }
            whole += ";\n";
            wrapped += "\n";
        }
        let supports = |text: &str| System::parse(text).unwrap_or_else(|e| panic!("{text}{e}")).supports();
        assert_eq!(supports(&wrapped), supports(&whole), "{wrapped}");
    }
}
