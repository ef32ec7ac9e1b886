//! Names and comments that the target languages would read as something else.

use super::programs::{Folder, WARNINGS, tool};
use crate::common::{eliminant, write};

const PROBLEM: &str = "# coding: utf-16 */ \"\"\" ??/ solver_x $K \\
unknowns double, λ
params lambda, type[2], µ, int, np
double^2 = lambda * int
λ = type[1] * double + type[2] * µ + np
";

const C: &str = r#"
#include "double.h"
#include "2 é-x.h"
#include "double.h"

int main(void) {
    const double params[DOUBLE_PARAMS] = {4, 1, 2, 3, 1, 0}, three = 3;
    double roots[DOUBLE_MAX_ROOTS][DOUBLE_UNKNOWNS], other[SOLVER_2_U00E9_X_MAX_ROOTS];
    if (double_solve(params, roots[0]) != 2 || solver_2_u00e9_x_solve(&three, other) != 1) return 1;
    return fabs(roots[0][1] * roots[1][1] - 32) + fabs(other[0] - 3) > 1e-12;
}
"#;

const PYTHON: &str = r#"
import numpy as np
from double import UNKNOWNS, solve

given = dict(lambda_=4, type=[1, 2], µ=3, int=1, np=0)
for params in (given, {"lambda": 4, "type": np.array([[1], [2]], "i1"), "µ": 3.0, "int": 1 + 0j, "np": False}):
    assert np.allclose(sorted(solve(**params).real.tolist()), [[-2, 4], [2, 8]]) and UNKNOWNS == ["double", "λ"]
for params in ({}, {**given, "z": 1}, {**given, "type": 1}, {**given, "int": 1j}):
    try:
        solve(**params)
    except (TypeError, ValueError) as error:
        print(error)
"#;

#[test]
#[ignore = "needs C and C++ compilers, and NumPy"]
fn keywords_and_other_letters_work_and_two_headers_go_together() {
    let folder = Folder(tempfile::tempdir().unwrap());
    let path = |name: &str| write(&folder.0, name, "");
    let (problem, other) =
        (write(&folder.0, "a.poly", PROBLEM), write(&folder.0, "b.poly", "unknowns x\nparams a\nx = a"));
    assert_eq!(
        eliminant(&["generate", &problem, "-o", &path("double.h"), "-o", &path("double.py")]).status,
        0
    );
    assert_eq!(eliminant(&["generate", &other, "-o", &path("2 é-x.h")]).status, 0);

    let header = std::fs::read_to_string(folder.0.path().join("double.h")).unwrap();
    let head = header.split("#ifndef").next().unwrap();
    for part in [
        "eliminant generate a.poly -o double.h",
        "double^2 = lambda * int",
        "solver_x $K",
        "int double_solve(",
    ] {
        assert!(head.contains(part), "{head}");
    }
    folder.write("main.c", C);
    for (mut compiler, language) in
        [(tool("CC", "cc"), ["-xc", "-std=c99"]), (tool("CXX", "c++"), ["-xc++", "-std=c++17"])]
    {
        folder.run(compiler.args(language).args(WARNINGS).args(["-O2", "main.c", "-lm", "-o", "main"]));
        folder.run(&mut folder.program("main"));
    }
    folder.write("main.py", PYTHON);
    assert_eq!(
        folder.run(tool("PYTHON", "python3").arg("main.py")),
        "the parameter `lambda` has no value\nthe problem has no parameter `z`\n\
         `type` must have the shape (2,), not ()\n`int` must be real\n"
    );
}
