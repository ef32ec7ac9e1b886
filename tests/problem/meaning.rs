//! What statements and expressions mean.

use eliminant::problem::{Builder, System};

/// Identically zero entries are not equations, so an identity leaves none.
fn assert_identity(statement: &str) {
    let text = format!("unknowns x, y, u[3]\nparams a, v[3], A[3,3], B[3,3], W[2,4]\n{statement}");
    let system = System::parse(&text).unwrap();
    assert_eq!(system.degrees(), [0u32; 0], "{statement}");
}

#[test]
fn identities_of_algebra_hold() {
    for identity in [
        "3*x + y - x = 2*x + y",
        "x/4 = 0.25*x",
        "2.5e-3 * 400 + .1 + 1. = 21/10",
        "-x^2 = -(x*x)",
        "2^3^2 = 512",
        "x**-2 * x^3 = x",
        "(x + I*y) * (x - I*y) = x^2 + y^2",
        "re((x + I*a)^2) = x^2 - a^2",
        "im(1 / (x + I)) = -1 / (x^2 + 1)",
        "1/(x + 1) + 1/(x + 1)^2 = (x + 2) / (x + 1)^2",
        "det(A*B) = det(A) * det(B)",
        "adj(A) * A = det(A) * eye(3)",
        "A^-2 * A^3 = A",
        "trace(A*B) = dot(A', B)",
        "cross(u, v) = skew(u) * v",
        "cross([1;0;0], [0;1;0]) = [0;0;1]",
        "diag(diag(x, y, a)) = [x; y; a]",
        "cayley(u)' * cayley(u) = eye(3)",
        "cayley(0, 0, 1) = [0, -1, 0; 1, 0, 0; 0, 0, 1]",
        "diff(x^3*y / (x + a), x) = (2*x^3 + 3*a*x^2) * y / (x + a)^2",
        "diff(u' * A * u, u) = (A + A') * u",
        "diff(A * u, u) = A",
        "dot(minors(W), minors(W)) = det(W * W')",
        "minors(A, 1) = reshape(A, 9, 1)",
        "kron(A, B) * kron(u, v) = kron(A*u, B*v)",
        "W * null(W) = 0",
        "A * solve(A, u) = u",
        "[A[:, 1:2], A[:, 3]] = [A[1, :]; A[2:3, :]]",
        "let f(x, b) = x*b + y\nf(2, a) = 2*a + y",
        "x +\n  y = (y\n  + x) # comment",
    ] {
        assert_identity(identity);
    }
}

#[test]
fn false_identities_remain_equations() {
    let system = System::parse("unknowns x\nparams A[2,2], B[2,2]\nx * (A*B - B*A)\nx^2 = 1e-300*x").unwrap();
    // A commutator has no trace, so two of its entries differ only in sign.
    assert_eq!(system.degrees(), [1, 1, 1, 2]);
}

#[test]
fn denominators_are_cleared() {
    let system = System::parse("unknowns x, y\nx + 1/x = y\n1/(x - y) = 2").unwrap();
    assert_eq!(system.supports(), [[[2, 0], [1, 1], [0, 0]], [[1, 0], [0, 1], [0, 0]]]);
}

#[test]
fn names_may_look_like_numbers_or_constants() {
    let system = System::parse("unknowns e, E, x1e2, I, λ\n2*e + E*x1e2 + I^3 + λ").unwrap();
    assert_eq!(system.unknowns(), ["e", "E", "x1e2", "I", "λ"]);
    assert_eq!(system.degrees(), [3]);
}

#[test]
fn phcpack_files_are_recognised() {
    let system =
        System::parse(" 2\n y**2 + 4.0E+00*e\n - 4;\n (1 + 2*i)*y^3 - e;\n\nTITLE : a % b; {c}").unwrap();
    assert_eq!(system.unknowns(), ["y", "e"]);
    assert_eq!(system.degrees(), [2, 3]);
}

#[test]
fn a_scene_draws_a_root() {
    let text = "unknowns x\nparams c[3]\nlet p = c[1]*x^2 + c[2]*x\np + c[3]\nscene\nx = sqrt(uniform(4, 9))\nc[3] = -p";
    let system = System::parse(text).unwrap();
    for seed in 0..20 {
        let sample = system.sample(seed).unwrap();
        let (c, x) = (&sample.params, sample.root.as_ref().unwrap()[0]);
        assert!((2.0..=3.0).contains(&x) && (c[0] * x * x + c[1] * x + c[2]).abs() < 1e-13);
    }
}

#[test]
fn every_problem_file_parses() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/problems")).unwrap() {
        let path = entry.unwrap().path();
        let system =
            System::parse(&std::fs::read_to_string(&path).unwrap()).map_err(|e| e.in_file(&path)).unwrap();
        let has_scene = system.source().lines().any(|line| line == "scene");
        assert_eq!(system.sample(1).unwrap().root.is_some(), has_scene, "{path:?}");
    }
}

#[test]
fn the_builder_means_what_the_text_means() {
    let builder = Builder::new();
    let [x, y] = builder.unknowns(["x", "y"]);
    let (m, one) = (builder.param("M", &[3, 3]), builder.number(1.0));
    let p = builder.matrix(&[&[x], &[y], &[one]]);
    builder.equation(p.transpose() * m * p);
    builder.equation((0..200).fold(x, |sum, k| sum + y.pow(k % 3) * m.at(1, 2) / -2.0));
    let text = System::parse("unknowns x, y\n(x + y + 1)^2\nx + y^2 + y + 1").unwrap();
    assert_eq!(builder.build().unwrap().supports(), text.supports());
    builder.unknowns(["z\nz = 1"]);
    assert!(builder.build().unwrap_err().message().contains("is not a name"));
}
