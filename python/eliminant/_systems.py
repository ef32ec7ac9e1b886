"""Polynomial systems, their solvers, and bounds on their roots."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._arrays import Complexes, Flags, Integers, Reals, are_whole, column, reals, whole
from ._errors import Error, InputError, outcome
from ._symbolic import restored, source, take_options, values

Method = Literal["auto", "sparse", "macaulay", "modified-macaulay", "template"]

#: The keywords of `solve` that are options, unless the problem has parameters of these names.
OPTIONS = ("seed", "effort", "max_roots", "method", "eigensolver", "tolerance", "real")


@dataclass(frozen=True, eq=False)
class Solution:
    """The roots of a system. It is also the sequence, and the array, of its `roots`."""

    #: The names of the columns of `roots`.
    unknowns: list[str]
    #: Each distinct root as a row, the real ones first.
    roots: Complexes
    #: For each root, the largest relative residual of the equations.
    residuals: Reals
    #: For each root, whether it is real. Its imaginary parts are then exactly zero.
    real: Flags
    multiplicities: Integers
    #: Whether `roots` are all the roots there are.
    complete: bool
    #: -1 if there are no roots, 0 for points, 1 for a curve.
    dimension: int
    #: The exact number of roots with multiplicity; None if there are infinitely many.
    root_count: int | None
    #: For each root, its relative change over that of the values; infinite for a multiple root.
    conditions: Reals = field(default_factory=lambda: np.empty(0))
    #: For each root, whether an error in the last digits of the values, or within the tolerance, can
    #: remove it.
    from_rounding: Flags = field(default_factory=lambda: np.empty(0, bool))

    condition = column("conditions")
    values = column("roots")
    residual = column("residuals")
    multiplicity = column("multiplicities")

    @property
    def real_roots(self) -> Reals:
        """The real roots, as real numbers."""
        return self.roots[self.real].real.copy()

    def __len__(self) -> int:
        return len(self.roots)

    def __iter__(self) -> Iterator[Complexes]:
        return iter(self.roots)

    def __getitem__(self, index: Any) -> Any:
        return self.roots[index]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.roots, dtype) if copy else np.asarray(self.roots, dtype)


def _solution(solved: "_native.Outcome", aliases: dict[str, str]) -> tuple[Solution, list[str], Error | None]:
    """A list that falls short comes with a warning, and no list at all with an exception."""
    fields, notes, shortfall = solved
    if aliases:
        fields["unknowns"] = restored(fields["unknowns"], aliases)
    solution = Solution(**fields)
    if shortfall is not None and len(solution) > 0:
        return solution, [*notes, str(shortfall)], None
    return solution, notes, shortfall


def solve(problem: Any, /, unknowns: Any = None, nonzero: Any = None, **params: Any) -> Solution:
    """Finds every complex root of a system, for these values of its parameters.

    `problem` is text in the problem language or PHCpack's format, a `Path` to such text, or SymPy expressions
    and equations. For those, `unknowns` are by default all the symbols without a value, sorted by name, and
    roots at which an expression in `nonzero` vanishes are discarded.

    The keywords `seed`, `effort`, `max_roots`, `method`, `eigensolver`, `tolerance` and `real` are the
    command's options, unless the problem has parameters of those names.
    Raises `UndeterminedError` if the roots are infinitely many.
    """
    text, aliases = source(problem, unknowns, nonzero, params)
    options = take_options(text, params, OPTIONS)
    return outcome(*_solution(_native.solve(text, values(params, aliases), **options), aliases))


class Solver:
    """A solver that is generated once for a problem, and then called with values for its parameters.

    The arguments are as for `solve`; the parameters of SymPy expressions are their symbols other than the
    `unknowns`. It pickles as its plan, so another process does not generate it again.
    """

    #: The names of the columns of the roots.
    unknowns: list[str]
    #: The shape of each parameter, in declared order.
    parameters: dict[str, tuple[int, ...]]
    #: The number of roots of a generic instance, with multiplicity.
    root_count: int
    #: The rows and columns of the matrix that is eliminated, and the order of the eigenvalue problem.
    matrix: list[int]
    eigen_size: int
    #: How the real roots are found: "lanes", "single", "chosen" or "qz".
    path: str

    # What the generator measured. A plan does not hold it, so after `from_json` it is None.
    #: The method that won.
    method: str | None = None
    #: The number of trials, and the shares of them that missed the true root, or any root.
    trials: int | None = None
    missed: float | None = None
    incomplete: float | None = None
    #: The median relative error of the true root.
    median_error: float | None = None
    #: The modelled cost of one instance, in multiply–adds.
    cost: float | None = None
    #: The same figures for the plans that lost.
    others: list[SimpleNamespace] | None = None
    generation_seconds: float | None = None
    #: Whether only consistent values have roots, so that noisy ones need a `tolerance`.
    needs_exact_data: bool | None = None

    def __init__(
        self,
        problem: Any,
        /,
        unknowns: Any = None,
        nonzero: Any = None,
        *,
        method: Method = "auto",
        seed: int = _native.DEFAULT_SEED,
        effort: float = 1.0,
        eigensolver: Literal["auto", "qz"] = "auto",
        basis: str = "auto",
        reading: str = "eigenvectors",
        redundant: int | None = None,
    ) -> None:
        text, aliases = source(problem, unknowns, nonzero)
        settings: dict[str, Any] = {
            "method": method,
            "seed": whole(seed, "seed"),
            "effort": effort,
            "eigensolver": eigensolver,
            "basis": basis,
            "reading": reading,
            "redundant": redundant,
        }
        plan, figures, notes = _native.generate(text, settings)
        report = json.loads(figures)
        report["others"] = [SimpleNamespace(**other) for other in report["others"]]
        self.__setstate__((outcome(plan, notes), aliases, report))

    @classmethod
    def from_json(cls, plan: str) -> "Solver":
        """The solver of a saved plan, as `eliminant generate -o NAME.json` writes it."""
        solver = cls.__new__(cls)
        solver.__setstate__((plan, {}))
        return solver

    def to_json(self) -> str:
        """The plan, which `from_json` and `eliminant solve` read."""
        return self._json

    @property
    def text(self) -> str:
        """The plan, with its template if it has one, in a stable and readable form for snapshot tests."""
        return self._plan.text()

    @cached_property
    def interpreted_microseconds(self) -> float:
        """The time that the plan takes for one instance, without Python's share. It is measured once."""
        return self._plan.microseconds()

    def __call__(self, /, **params: Any) -> Solution:
        """Solves one instance. Values for which the plan cannot prove its roots go to `solve`.

        `tolerance` and `real` are options as for `solve`, unless the problem has parameters of those names.
        """
        options = {name: params.pop(name) for name in self._options if name in params}
        return outcome(*_solution(self._plan.solve(values(params, self._aliases), **options), self._aliases))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._json, self._aliases, self._report

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        """`state` is the plan, the aliases and, if there is one, the generator's report."""
        self._json: str = state[0]
        self._aliases: dict[str, str] = state[1]
        self._report: dict[str, Any] = state[2] if len(state) > 2 else {}
        self._plan = _native.Plan(self._json)
        described = self._plan.describe()
        names, shapes = [name for name, _ in described["parameters"]], described["parameters"]
        vars(self).update(self._report | described)
        self.unknowns = restored(described["unknowns"], self._aliases)
        self.parameters = {
            name: tuple(shape)
            for name, (_, shape) in zip(restored(names, self._aliases), shapes, strict=True)
        }
        self._options = [name for name in ("tolerance", "real") if name not in self.parameters]

    def __repr__(self) -> str:
        return f"<Solver for {', '.join(self.unknowns)}: {self.root_count} roots>"


def mixed_volume(problem: Any, /, unknowns: Any = None, *, affine: bool = False) -> int:
    """Bounds the isolated roots with no zero coordinate of a square system, or with `affine` all of them.

    `problem` is as for `solve`, or is the supports: for each equation, the exponents of its terms as rows.
    """
    if not isinstance(problem, list | tuple | np.ndarray) or any(hasattr(e, "free_symbols") for e in problem):
        return _native.mixed_volume(_native.supports(source(problem, unknowns, None)[0]), bool(affine))
    supports = [reals(support, f"support {index}") for index, support in enumerate(problem)]
    if not all(support.ndim == 2 and are_whole(support, -(2**31), 2**31 - 1) for support in supports):
        raise InputError("each support must be rows of whole exponents, of at most 32 bits")
    return _native.mixed_volume([support.astype(int).tolist() for support in supports], bool(affine))
