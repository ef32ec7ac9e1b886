"""The Python package: systems, solvers, mixed volumes and eigenvalue problems."""

import multiprocessing
import pickle
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
import sympy
from numpy.testing import assert_allclose, assert_array_equal

import eliminant

ROOT = Path(__file__).parents[2]
CIRCLE = ROOT / "examples/data/circle.poly"
CONIC = np.diag([1, 9, -9])
SQUARE = "unknowns x\nparams a\nx^2 = a"
x, y, a = sympy.symbols("x y a")


def test_a_solution_is_an_array_of_roots_with_what_is_known_of_them():
    solution = eliminant.solve("unknowns x, y\nparams a\n(x - a)^2 * (x^2 + 1)\ny = 2*x", a=3)
    assert_array_equal(solution, [[3, 6], [-1j, -2j], [1j, 2j]])
    assert_array_equal(solution.real_roots, [[3, 6]])
    assert (solution.unknowns, solution.multiplicities.tolist()) == (["x", "y"], [2, 1, 1])
    assert (solution.complete, solution.dimension, solution.root_count, len(solution)) == (True, 0, 4, 3)
    assert eliminant.solve("unknowns x, y\nx = 1\nx = 2\ny").roots.shape == (0, 2)


@pytest.mark.parametrize(
    ("value", "root"),
    [
        (0.1, 0.1),
        (10**30, 1e30),
        (True, 1),
        (Fraction(-1, 3), -1 / 3),
        (sympy.Rational(1, 3), 1 / 3),
        (sympy.Float(0.25) - sympy.I, 0.25 - 1j),
        ("1/3 + I", 1 / 3 + 1j),
        (2 - 1e-9j, 2 - 1e-9j),
        (np.float32(0.5), 0.5),
        (np.longdouble(0.5), 0.5),
        (np.uint8(200), 200),
        (np.array(1.5), 1.5),
    ],
)
def test_a_value_may_be_any_kind_of_number(value, root):
    assert eliminant.solve("unknowns x\nparams a\nx = a", a=value).roots.tolist() == [[root]]


def test_a_matrix_may_have_any_layout():
    text, matrix = "unknowns v[2]\nparams M[2,2]\nM*v = [1; 0]", np.array([[1, 2], [3, 4]])
    strided = np.kron(matrix, np.ones((2, 2)))[::2, ::2]
    for value in (
        matrix.tolist(),
        np.asfortranarray(matrix),
        matrix.astype(">f4"),
        strided,
        sympy.Matrix(matrix),
    ):
        assert eliminant.solve(text, M=value).roots.tolist() == [[-2, 1.5]]
    assert eliminant.solve(text, M=1j * matrix).roots.tolist() == [[2j, -1.5j]]


def test_sympy_expressions_are_equations():
    assert_array_equal(eliminant.solve([sympy.Eq(x**2, a), x * y - 1], a=4), [[-2, -0.5], [2, 0.5]])
    assert_array_equal(eliminant.solve(sympy.Matrix([x - 1, y / x - 2]), [y, x]), [[2, 1]])
    assert_array_equal(eliminant.solve(sympy.Poly(x**2 - x), nonzero=x), [[1]])
    assert_array_equal(eliminant.solve(0.1 * x - sympy.I * (-2) ** sympy.Integer(3)), [[-80j]])
    with pytest.warns(eliminant.ResultWarning, match="sqrt.2. is rounded"):
        assert_array_equal(eliminant.solve(x - sympy.sqrt(2)), [[2**0.5]])


def test_symbols_may_have_any_names():
    names = ["I", "det", "let", "x2", "x10", "x_{1}", "α"]
    equations = [sympy.Symbol(name) - k * sympy.Symbol("a'") for k, name in enumerate(names)]
    solution = eliminant.solve(equations, **{"a'": 1})
    assert (solution.unknowns, solution.roots.tolist()) == (names, [list(range(7))])


def test_options_give_way_to_parameters_of_their_names():
    assert eliminant.solve("unknowns x\nparams seed\nx = seed", seed=7, effort=2).roots.tolist() == [[7]]
    with pytest.raises(eliminant.LimitError, match="2 roots"):
        eliminant.solve(SQUARE, a=1, max_roots=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: eliminant.solve("unknowns x\nx^2 = z"), "line 2, column 7"),
        (lambda: eliminant.solve(SQUARE), "`a` has no value"),
        (lambda: eliminant.solve(SQUARE, a=1, b=2), "no parameter `b`"),
        (lambda: eliminant.solve(SQUARE, a=np.nan), "the value of `a`: nan is not a finite number"),
        (lambda: eliminant.solve(SQUARE, a=None), "not a finite number"),
        (lambda: eliminant.solve(SQUARE, a=[1, 2, 3]), "a list of 3"),
        (lambda: eliminant.solve(SQUARE, a=[1, 2]), "a list of 2"),
        (lambda: eliminant.solve(sympy.sin(x)), "sin.x. is not a polynomial"),
        (lambda: eliminant.solve(sympy.sqrt(x) - 1), "not a polynomial"),
        (lambda: eliminant.solve(x > 1), "not a polynomial"),
        (lambda: eliminant.solve([x == 1]), "Eq"),
        (lambda: eliminant.Solver(SQUARE, method="best"), "no method `best`"),
        (lambda: eliminant.Solver.from_json("{}"), "not a saved plan"),
        (lambda: eliminant.mixed_volume([[[0.5]]]), "whole exponents"),
        (lambda: eliminant.polyeig(), "at least two"),
        (lambda: eliminant.polyeig(np.eye(2), np.eye(3)), "A1 is 3×3, but A0 is 2×2"),
        (lambda: eliminant.polyeig(np.eye(0), np.eye(0)), "no entries"),
        (lambda: eliminant.polyeig([[np.inf]], 1), "not finite"),
        (lambda: eliminant.polyeig([[1, 2], [3]], 1), "`A0` is not an array"),
        (lambda: eliminant.polyeig(scipy.sparse.eye(10**6), 1), "past the limit"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(eliminant.InputError, match=message):
        call()


def test_a_float_counts_as_its_shortest_decimal():
    text = "unknowns x\nparams c[2]\nx^2 + c[1]*x + c[2]"
    for c in ([-0.2, 0.01], np.array([-0.2, 0.01]), np.array([-0.2, 0.01], complex)):
        assert eliminant.solve(text, c=c).multiplicities.tolist() == [2]


@pytest.mark.parametrize(
    "call",
    [
        lambda: eliminant.solve(SQUARE),
        lambda: eliminant.solve(SQUARE, a=[1, 2]),
        lambda: eliminant.solve(SQUARE, a=1, b=2),
        lambda: eliminant.solve(SQUARE, a=1, max_roots=1),
        lambda: eliminant.solve(SQUARE, a=1, effort=0),
        lambda: eliminant.Solver(SQUARE, method="best"),
        lambda: eliminant.Solver(SQUARE)(),
        lambda: eliminant.Solver("unknowns x\nparams a, b\nx = a\nx = b"),
        lambda: eliminant.Solver("unknowns x\nparams a\nx^2 = I*a"),
        lambda: eliminant.Solver.from_json("[]"),
        lambda: eliminant.calibrate(homographies=[np.eye(3)], size=(640, 480)),
        lambda: eliminant.relative_pose(np.ones((9, 2)), np.ones((9, 2)), (1, 1, 0, 0), threshold=-1),
    ],
)
def test_errors_give_no_advice_on_the_command_line(call):
    with pytest.raises(eliminant.Error) as caught:
        call()
    assert "--" not in str(caught.value) and "eliminant " not in str(caught.value)


def test_an_answer_that_falls_short_says_so():
    with pytest.raises(eliminant.UndeterminedError, match="a curve") as caught:
        eliminant.solve(x * y - 1)
    assert pickle.loads(pickle.dumps(caught.value)).partial.dimension == 1
    with pytest.warns(eliminant.ResultWarning, match="found 1 of 2"):
        assert not eliminant.solve("unknowns x\n(x - 2)*(x - 1e400)").complete


def test_a_solver_agrees_with_solve():
    solver = eliminant.Solver(CIRCLE)
    assert (solver.unknowns, solver.parameters) == (["x", "y"], {"r": (), "c": (2,), "M": (3, 3)})
    for r in (0.5, 1.5, 2, 1 + 1j):
        fast, exact = solver(r=r, c=[0, 1], M=CONIC), eliminant.solve(CIRCLE, r=r, c=[0, 1], M=CONIC)
        assert fast.complete and sorted(fast.multiplicities) == sorted(exact.multiplicities)
        assert abs(fast.roots[:, None] - exact.roots).max(axis=2).min(axis=0).max() < 1e-12
    assert_allclose(eliminant.Solver.from_json(eliminant.Solver(x**2 - a, x).to_json())(a=9), [[-3], [3]])


def largest_root(solver, value):
    return solver(a=value).real_roots.max(), eliminant.mixed_volume(ROOT / "examples/data/cyclic-7.phc")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    "start", [m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()]
)
def test_solvers_run_in_other_processes(start):
    solver = eliminant.Solver(SQUARE)
    # The parent has used its threads before the children need theirs.
    assert_allclose(largest_root(solver, 1), (1, 924))
    with multiprocessing.get_context(start).Pool(2) as pool:
        found = pool.starmap_async(largest_root, [(solver, k * k) for k in range(1, 5)]).get(timeout=120)
    assert_allclose(found, [(k, 924) for k in range(1, 5)])


def test_other_threads_run_meanwhile():
    matrices, done, overtaken = np.random.default_rng(0).normal(size=(2, 150, 150)), [], []
    start = threading.Event()
    other = threading.Thread(target=lambda: start.wait() and overtaken.append(not done))
    other.start()
    interval = sys.getswitchinterval()
    # Now a thread keeps the GIL until it gives it up.
    sys.setswitchinterval(1000)
    try:
        coefficients = list(matrices.astype(complex))
        start.set()
        done.append(eliminant._native.polyeig(coefficients, 0.0, 0))
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert overtaken == [True]


def test_mixed_volumes_of_text_expressions_and_supports():
    assert eliminant.mixed_volume(ROOT / "problems/focal_published.poly") == 70
    equations = [x * (x + y - a), y * (x - 2 * y + 3)]
    assert [eliminant.mixed_volume(equations, [x, y], affine=affine) for affine in (False, True)] == [1, 4]
    assert eliminant.mixed_volume([[(2, 0), (0, 2), (0, 0)], np.array([[1, 1], [0, 0]])]) == 4


def test_polyeig_agrees_with_lapack():
    rng = np.random.default_rng(1)
    a0, a1, a2 = rng.normal(size=(3, 6, 6)) + 1j * rng.normal(size=(3, 6, 6))
    spectrum = eliminant.polyeig(a0.tolist(), scipy.sparse.csr_array(a1), np.asfortranarray(a2))
    zero, one = np.zeros((6, 6)), np.eye(6)
    expected = scipy.linalg.eigvals(np.block([[zero, one], [-a0, -a1]]), np.block([[one, zero], [zero, a2]]))
    assert_allclose(spectrum.eigenvalues, sorted(expected, key=abs), rtol=1e-11)
    for value, right, left in zip(
        spectrum.eigenvalues, spectrum.vectors.T, spectrum.left_vectors.T, strict=True
    ):
        matrix = (a0 + value * a1 + value**2 * a2) / (1 + abs(value) ** 2)
        assert max(abs(matrix @ right).max(), abs(left.conj() @ matrix).max()) < 1e-13
    wide = eliminant.polyeig([[-3, 0, 0], [0, 1, 0]], [[1, 0, 0], [0, 0, 0]])
    assert (wide.vectors.shape, wide.left_vectors.shape, wide.infinite, wide.normal_rank) == (
        (3, 1),
        (2, 1),
        1,
        2,
    )
    assert_allclose(eliminant.polyeig(6, -5, 1).eigenvalues, [2, 3])
    assert eliminant.polyeig(1, 0).vectors.shape == (1, 0)


@pytest.mark.parametrize("kind", [np.float32, np.complex64])
def test_polyeig_allows_for_single_precision(kind):
    u, v = np.random.default_rng(3).normal(size=(2, 3, 3)).astype(kind)
    pencil = [u @ np.diag(entries).astype(kind) @ v for entries in ([-1, -2, 0], [1, 1, 0])]
    spectrum = eliminant.polyeig(pencil)
    assert (spectrum.normal_rank, spectrum.undecided, spectrum.precision) == (2, 0, 2**-23)
    assert_allclose(spectrum.eigenvalues, [1, 2], rtol=1e-5)


def test_polyeig_takes_its_coefficients_stacked():
    stack = np.random.default_rng(2).normal(size=(3, 4, 4))
    expected = eliminant.polyeig(*stack).eigenvalues
    for given in (stack, list(stack), stack.tolist(), np.asfortranarray(stack)):
        assert_array_equal(eliminant.polyeig(given).eigenvalues, expected)
    assert_allclose(eliminant.polyeig([6, -5, 1]).eigenvalues, [2, 3])
    with pytest.raises(eliminant.InputError, match="at least two"):
        eliminant.polyeig(stack[0])


def test_the_package_has_the_command():
    def run(*arguments):
        return subprocess.run([sys.executable, "-m", "eliminant", *arguments], capture_output=True, text=True)

    assert run("--version").stdout.split() == ["eliminant", eliminant.__version__]
    assert run("mixed-volume", "--json", CIRCLE).stdout == '{"mixed_volume":4}\n'
    assert run("solve", CIRCLE).returncode == 2
