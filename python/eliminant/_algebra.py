"""Polynomial systems, their solvers and root bounds, and polynomial eigenvalue problems."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._arrays import Complexes, Flags, Integers, Reals, are_whole, numbers, reals, whole, wrong_shape
from ._errors import InputError, LimitError, UndeterminedError, outcome
from ._symbolic import source, values

Method = Literal["auto", "sparse", "macaulay", "modified-macaulay", "template"]

#: The longest side of a sparse matrix that is made dense. No larger one is within the limits of `polyeig`.
MAX_SIDE = 4000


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


def _restored(names: list[str], aliases: dict[str, str]) -> list[str]:
    own = {alias: name for name, alias in aliases.items()}
    return [own.get(name, name) for name in names]


def _solution(fields: dict[str, Any], aliases: dict[str, str]) -> tuple[Solution, list[str], Any]:
    """A list that falls short comes with a warning, and no list at all with an exception."""
    shortfall = fields.pop("shortfall")
    fields["unknowns"] = _restored(fields["unknowns"], aliases)
    solution = Solution(**fields)
    if shortfall is not None and len(solution) == 0:
        return solution, [], UndeterminedError(shortfall)
    return solution, [] if shortfall is None else [shortfall], None


def solve(problem: Any, /, unknowns: Any = None, nonzero: Any = None, **params: Any) -> Solution:
    """Finds every complex root of a system, for these values of its parameters.

    `problem` is text in the problem language or PHCpack's format, a `Path` to such text, or SymPy expressions
    and equations. For those, `unknowns` are by default all the symbols without a value, sorted by name, and
    roots at which an expression in `nonzero` vanishes are discarded.

    The keywords `seed`, `effort` and `max_roots` are the command's options, unless the problem has parameters
    of those names. Raises `UndeterminedError` if the roots are infinitely many.
    """
    text, aliases = source(problem, unknowns, nonzero, params)
    keys = ("seed", "effort", "max_roots")
    declared = _native.parameters(text) if any(key in params for key in keys) else []
    seed, effort, most = (None if key in declared else params.pop(key, None) for key in keys)
    seed, most = (None if n is None else whole(n, key) for key, n in (("seed", seed), ("max_roots", most)))
    return outcome(*_solution(_native.solve(text, values(params, aliases), seed, effort, most), aliases))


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
    ) -> None:
        text, aliases = source(problem, unknowns, nonzero)
        plan = outcome(*_native.generate(text, method, whole(seed, "seed"), effort))
        self.__setstate__((plan, aliases))

    @classmethod
    def from_json(cls, plan: str) -> "Solver":
        """The solver of a saved plan, as `eliminant generate -o NAME.json` writes it."""
        solver = cls.__new__(cls)
        solver.__setstate__((plan, {}))
        return solver

    def to_json(self) -> str:
        """The plan, which `from_json` and `eliminant solve` read."""
        return self._json

    def __call__(self, /, **params: Any) -> Solution:
        """Solves one instance. Special or complex values, which the plan cannot take, go to `solve`."""
        return outcome(*_solution(_native.run(self._plan, values(params, self._aliases)), self._aliases))

    def __getstate__(self) -> tuple[str, dict[str, str]]:
        return self._json, self._aliases

    def __setstate__(self, state: tuple[str, dict[str, str]]) -> None:
        self._json, self._aliases = state
        loaded = _native.load(self._json)
        self._plan, self.root_count = loaded["plan"], loaded["root_count"]
        self.unknowns = _restored(loaded["unknowns"], self._aliases)
        self.parameters = {
            _restored([n], self._aliases)[0]: tuple(shape) for n, shape in loaded["parameters"]
        }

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


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The eigenvalues of a matrix polynomial."""

    #: The finite eigenvalues by rising modulus, each as often as its multiplicity.
    eigenvalues: Complexes
    #: Column j is a unit vector x with P(λⱼ)x = 0.
    vectors: Complexes
    #: Column j is a unit vector y with yᴴP(λⱼ) = 0.
    left_vectors: Complexes
    #: ‖P(λ)x‖ / Σ|λ|ᵏ‖Aₖ‖.
    backward_errors: Reals
    #: Times the backward errors, they estimate the relative errors of the eigenvalues.
    conditions: Reals
    #: The multiplicity of the eigenvalue at infinity.
    infinite: int
    #: The rank of P(λ) at all but its eigenvalues.
    normal_rank: int


def _coefficient(value: Any, name: str) -> Reals:
    if hasattr(value, "toarray"):
        if max(value.shape) > MAX_SIDE:
            raise LimitError(f"{name} has the shape {value.shape}, past the limit of {MAX_SIDE} a side")
        value = value.toarray()
    array = numbers(value, name, np.complex128)
    if array.ndim not in (0, 2):
        raise wrong_shape(name, "(rows, columns)", array)
    return np.atleast_2d(array).view(np.float64)


def polyeig(*coefficients: ArrayLike, tolerance: float = 0.0, seed: int = _native.DEFAULT_SEED) -> Spectrum:
    """Solves (A0 + λ·A1 + λ²·A2 + …)x = 0 for matrices that may be complex, sparse, singular or rectangular.

    `tolerance` is the error of the entries, relative to the largest of their matrix, for deciding ranks.
    """
    matrices = [_coefficient(value, f"A{k}") for k, value in enumerate(coefficients)]
    fields = _native.polyeig(matrices, tolerance, whole(seed, "seed"))
    shortfall = fields.pop("shortfall")
    return outcome(Spectrum(**fields), [] if shortfall is None else [shortfall])
