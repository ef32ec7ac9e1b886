//! Programs that were written against the released entry points of emitted solvers.

use eliminant::generate::{Options, generate};
use eliminant::problem::System;

use crate::emit::programs::{Folder, tool};

/// The solver of x² = a, y = b₁·x + b₂ in each language, with this program as its driver.
fn folder(name: &str, program: &str) -> Folder {
    let system = System::parse("unknowns x, y\nparams a, b[2]\nx^2 = a\ny = b[1]*x + b[2]").unwrap();
    let folder =
        Folder::new(&generate(&system, &Options::default().with_effort(0.05)).unwrap().best.plan, &[]);
    folder.write(name, program);
    folder
}

#[test]
fn rust() {
    let folder = folder("driver.rs", include_str!("programs/user.rs"));
    folder.build_rust(&[]);
    assert_eq!(folder.run(&mut folder.program("rust")), "right\n");
}

#[test]
#[ignore = "needs a C compiler"]
fn c() {
    let folder = folder("driver.c", include_str!("programs/user.c"));
    folder.build_c(&[]);
    assert_eq!(folder.run(&mut folder.program("c")), "right\n");
}

#[test]
#[ignore = "needs NumPy"]
fn python() {
    let folder = folder("driver.py", include_str!("programs/user.py"));
    assert_eq!(folder.run(tool("PYTHON", "python3").arg("driver.py")), "right\n");
}
