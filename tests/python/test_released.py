"""The released names of the package, and the calls that its functions must go on accepting."""

import inspect
import pickle
import re
from pathlib import Path

import pytest

import eliminant

RELEASED = Path(__file__).parents[1] / "released"
LINES = [line for line in (RELEASED / "python.txt").read_text().splitlines() if not line.startswith("#")]
POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def members(kind):
    annotated = (name for base in kind.__mro__ for name in vars(base).get("__annotations__", ()))
    return {*dir(kind), *annotated}


def check_signature(function, released):
    """Every call that the `released` parameters allowed still binds, to the same names and defaults."""
    then = inspect.signature(eval(f"lambda {released}: None")).parameters
    now = inspect.signature(function).parameters
    positional = [name for name, one in then.items() if one.kind in POSITIONAL]
    assert list(now)[: len(positional)] == positional
    for name, one in then.items():
        assert now[name].kind in (one.kind, inspect.Parameter.POSITIONAL_OR_KEYWORD), name
        assert one.default is one.empty or now[name].default == one.default, name
    assert all(one.default is not one.empty for name, one in now.items() if name not in then)


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.split("(")[0].split(":")[0])
def test_a_released_name_is_as_it_was(line):
    if "(" in line:
        path, released = line.removesuffix(")").split("(", 1)
        name, *method = path.split(".")
        function = getattr(eliminant, name)
        check_signature(getattr(function, *method) if method else function, released)
    elif " < " in line:
        name, bases = line.split(" < ")
        assert set(bases.split()) <= {base.__name__ for base in getattr(eliminant, name).__mro__}
    else:
        name, attributes = line.split(":")
        assert set(attributes.split()) <= members(getattr(eliminant, name))
    assert name in eliminant.__all__


def test_every_public_name_is_pinned():
    assert set(eliminant.__all__) == {re.match(r"\w+", line)[0] for line in LINES}


def test_a_changed_signature_is_noticed():
    for changed in (lambda b, a=1: None, lambda a, b=2: None, lambda a, b=1, *, c: None):
        with pytest.raises(AssertionError):
            check_signature(changed, "a, b=1")


def test_a_released_pickle_opens():
    plan = (RELEASED / "plans/symmetric.json").read_text()
    text = pickle.dumps((plan, {}), 0).removesuffix(b".")
    # An instance of `eliminant.Solver`, whose state is its plan and the names of its symbols.
    solver = pickle.loads(b"ccopyreg\n__newobj__\n(celiminant\nSolver\ntR" + text + b"b.")
    assert solver(a=5, b=2).complete and solver.missed is None
