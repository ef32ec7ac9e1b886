//! What cannot have a solver is refused with its cause, and nothing is written.

use crate::common::{eliminant, write};

#[test]
fn no_file_is_written_without_a_working_solver() {
    let dense: String =
        (1..=12).map(|k| format!("p' * M[{}:{}, :] * p = 0\n", 13 * k - 12, 13 * k)).collect();
    for (text, output, flags, status, cause) in [
        ("unknowns x, y\nparams a\nx*y = a", "s.rs", &[][..], 1, "dimension 1"),
        ("unknowns x\nparams a, b\nx = a\nx = b", "s.rs", &[], 1, "scene"),
        ("unknowns x\nparams a\nx^2 = I*a", "s.rs", &[], 2, "real coefficients"),
        ("unknowns x\nparams a\nx^2 = a", "s.txt", &[], 2, "extension"),
        (
            "unknowns x\nparams a\nx^2 = a",
            "s.rs",
            &["--method", "sparse", "--basis", "qr"],
            2,
            "--method template",
        ),
        ("unknowns x, y, z\n(x+y+z)^100000", "s.rs", &[], 2, "line 2"),
        // The true root is one of five within 1e-5 of each other, which double precision cannot tell apart.
        (
            "unknowns x\nparams a, b\n(x - a)^5 = b\nscene\nlet d = uniform(1e-5, 2e-5)\na = uniform(1, 2)\nb = d^5\nx = a + d",
            "s.rs",
            &["--effort", "0.1"],
            1,
            "fails on",
        ),
        (&format!("unknowns v[12]\nparams M[156,13]\nlet p = [v; 1]\n{dense}"), "s.rs", &[], 2, "4096"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (problem, target) = (write(&folder, "p.poly", text), folder.path().join(output));
        let run = eliminant(&[&["generate", &problem, "-o", target.to_str().unwrap()], flags].concat());
        assert!(run.status == status && run.stderr.contains(cause) && !target.exists(), "{text}: {run:?}");
    }
}
