"""`pep`, `eliminate`, `analyze` and `polyeig` near a target, against SciPy and SymPy."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse
import sympy
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import eliminant

ROOT = Path(__file__).parents[2]
FOCAL = ROOT / "problems/focal_published.poly"
#: Its names are keywords of Python, or are those of the scripts themselves.
AWKWARD = """
unknowns v, in
params lambda, C0, np[2], np_1, M[2,2]
v^2/lambda + (C0 - np[1]/3)*in^2 = det(M)*np_1 + trace(M*M*M)
v*in - dot(rescale(np), [1; -2])*v = 1/2
"""
VALUES = {"lambda": 0.7, "C0": -1.2, "np": [0.3, 0.9], "np_1": 2.5, "M": [[1.0, 0.4], [-0.2, 0.8]]}


def homographies(focal, seed):
    """Two homographies between three views of the plane z = 0."""
    turns = Rotation.from_rotvec(np.random.default_rng(seed).uniform(-0.6, 0.6, (3, 3))).as_matrix()
    views = [np.diag([focal, focal, 1]) @ np.column_stack([turn[:, :2], [0.1, -0.2, 2]]) for turn in turns]
    return {f"H{k}": views[k] @ np.linalg.inv(views[0]) for k in (1, 2)}


def test_scipy_finds_the_focal_length_in_the_exported_pencil(tmp_path):
    given = homographies(1.3, 0)
    (tmp_path / "H.json").write_text(json.dumps({name: H.tolist() for name, H in given.items()}))
    command = [os.environ["ELIMINANT"], "pep", FOCAL, "--data", tmp_path / "H.json", "-o", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    A, B, *C = (
        scipy.io.mmread(tmp_path / f"{name}.mtx") for name in ["A", "B", "C0", "C1", "C2", "C3", "C4"]
    )
    assert A.shape == (82, 82) and np.nanmin(abs(scipy.linalg.eigvals(A, B) - 1.3)) < 1e-11
    assert abs(eliminant.polyeig(C).eigenvalues - 1.3).min() < 1e-11

    found = eliminant.pep(FOCAL, **given)
    assert np.array_equal(found.pencil.A, A) and np.array_equal(found.matrices, C)
    values, vectors = scipy.linalg.eig(A, B)
    at = np.nanargmin(abs(values - 1.3))
    root = found.unknowns(values[at], found.lift(values[at], vectors[:, at]))
    solver = eliminant.Solver(FOCAL, method="sparse", eigensolver="qz")
    assert abs(solver(**given).roots - root).max(axis=1).min() < 1e-7
    assert (solver.path, solver.eigen_size) == ("qz", 82) and "normal rank 20" in solver.text


def test_the_scripts_give_the_same_matrices():
    symbolic, numeric = eliminant.pep(AWKWARD), eliminant.pep(AWKWARD, **VALUES)
    names = {}
    exec(symbolic.export("numpy"), names)
    assert_allclose(names["matrices"](*VALUES.values()), numeric.matrices, rtol=1e-13)

    entries = {"np[1]": 0.3, "np[2]": 0.9, "M[1,1]": 1.0, "M[1,2]": 0.4, "M[2,1]": -0.2, "M[2,2]": 0.8}
    known = {sympy.Symbol(name): value for name, value in (VALUES | entries).items() if np.isscalar(value)}
    assert_allclose(np.array([C.subs(known) for C in symbolic.sympy()], float), numeric.matrices, rtol=1e-13)

    exec(numeric.export("numpy"), names)
    assert np.array_equal(names["C"], numeric.matrices) and np.array_equal(names["B"], numeric.pencil.B)
    assert np.array_equal(np.array(numeric.sympy(), float), numeric.matrices)
    assert r"\mathit{np\_1}" in symbolic.export("latex") and symbolic.svg().startswith("<svg")


def test_the_rows_are_the_multiples_of_the_equations():
    x, y, a = sympy.symbols("x y a")
    equations, names = [x**2 + y**2 - a / 3, x * y**2 - a * x + 2], {}
    found = eliminant.pep(equations, [x, y])
    exec(found.export("sympy"), names)
    other = sympy.Symbol(found.variables[0])
    rows = [equations[row.equation] * other ** row.multiplier[0] for row in found.rows]
    assert (names["P"] * names["v"] - sympy.Matrix(rows)).expand().is_zero_matrix
    with pytest.raises(eliminant.InputError, match="value"):
        found.write("never")


@pytest.mark.parametrize("seed", range(10))
def test_resultants_are_those_of_sympy(seed):
    rng, (t, a, b) = np.random.default_rng(seed), sympy.symbols(r"t \alpha b", positive=True)
    f, g = (
        t**degree
        + sum((int(p) + int(q) * symbol) * t**k for k, (p, q) in enumerate(rng.integers(1, 99, (degree, 2))))
        for degree, symbol in ((2 + seed % 3, a), (3, b))
    )
    found = eliminant.eliminate([f, g], [t])
    assert sympy.cancel(found.sympy() / sympy.resultant(f, g, t)).is_number
    kept = eliminant.eliminate([f, g], [t, a], keep=a, b=sympy.Rational(2, 7))
    assert (
        kept.kept == a.name
        and sympy.cancel(kept.sympy() / found.sympy().subs(b, sympy.Rational(2, 7))).is_number
    )


def test_coefficients_of_any_length_and_complex_ones():
    found = eliminant.eliminate("unknowns x, y\nx = I*y^9\ny = 10^600 + 1", keep="x")
    assert (found.coefficients, found.imaginary) == ({(1,): 1, (0,): 0}, {(0,): -((10**600 + 1) ** 9)})
    with pytest.raises(eliminant.UndeterminedError, match="infinitely many"):
        eliminant.eliminate("unknowns x, y\nx*y = 1", keep="x")


def test_a_large_sparse_quadratic_stays_sparse():
    n = 50_000
    stiffness = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=(-1, 0, 1), shape=(n, n))
    matrices = [stiffness, 1e-4 * scipy.sparse.eye_array(n), scipy.sparse.identity(n, format="csr")]
    found = eliminant.polyeig(matrices, target=0.9j, count=10)
    exact = -5e-5 + 1j * np.sqrt(4 * np.sin(np.arange(1, n + 1) * np.pi / (2 * n + 2)) ** 2 - 2.5e-9)
    assert_allclose(found.eigenvalues, exact[np.argsort(abs(exact - 0.9j))[:10]], rtol=1e-12)
    residuals = sum(a @ found.vectors * found.eigenvalues**k for k, a in enumerate(matrices))
    assert np.linalg.norm(residuals, axis=0).max() < 1e-12 and found.infinite is None
    with pytest.raises(eliminant.LimitError, match="target="):
        eliminant.polyeig(matrices)
