"""`solve` and `Solver` on rounded and measured values."""

import numpy as np
import pytest

import eliminant

TANGENT = "unknowns x\nparams h, c, r\nx^2 + (h - c)^2 = r^2"


def test_a_solver_sees_every_decimal_tangency():
    solver = eliminant.Solver(TANGENT)
    for c, r in np.random.default_rng(0).integers(1, 1000, (100, 2)):
        found = solver(h=(c + r) / 100, c=c / 100, r=r / 100)
        assert found.complete and found.roots.tolist() == [[0]] and found.multiplicities.tolist() == [2]
        assert found.conditions.tolist() == [np.inf]


def test_options_give_way_to_parameters_of_their_names():
    solver = eliminant.Solver(TANGENT)
    assert len(solver(h=2, c=0, r=1, real=True)) == 0
    assert solver(h=0.1 + 0.7, c=0.1, r=0.7, tolerance=1e-12).multiplicities.tolist() == [2]
    named = "unknowns x\nparams real, tolerance\nx = real + tolerance"
    assert eliminant.Solver(named)(real=1, tolerance=2).roots.tolist() == [[3]]
    assert eliminant.solve(named, real=1, tolerance=2).roots.tolist() == [[3]]


def test_noisy_values_need_a_tolerance():
    text = "unknowns x\nparams a, b\nx^2 = a\nx^3 = b\nscene\na = x^2\nb = x^3"
    with pytest.warns(eliminant.ResultWarning, match="needs exact data"):
        solver = eliminant.Solver(text)
    assert solver.needs_exact_data
    with pytest.warns(eliminant.ResultWarning, match="nearly fit"):
        assert len(solver(a=4, b=8.00001)) == 0
    for found in (
        solver(a=4, b=8.00001, tolerance=1e-5),
        eliminant.solve(text, a=4, b=8.00001, tolerance=1e-5),
    ):
        assert found.complete and abs(found.real_roots[0, 0] - 2) < 1e-5
