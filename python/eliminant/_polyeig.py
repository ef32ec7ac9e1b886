"""Polynomial eigenvalue problems."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Complexes, Reals, column, numbers, whole, wrong_shape
from ._errors import LimitError, outcome

#: The longest side of a sparse matrix that is made dense. No larger one is within the limits of `polyeig`.
MAX_SIDE = 4000
DEFAULT_COUNT = 6


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The eigenvalues of a matrix polynomial."""

    #: The finite eigenvalues by rising modulus, or distance from a target, each as often as its multiplicity.
    eigenvalues: Complexes
    #: Column j is a unit vector x with P(λⱼ)x = 0.
    vectors: Complexes
    #: Column j is a unit vector y with yᴴP(λⱼ) = 0.
    left_vectors: Complexes
    #: ‖P(λ)x‖ / Σ|λ|ᵏ‖Aₖ‖.
    backward_errors: Reals
    #: Times the backward errors, they estimate the relative errors of the eigenvalues.
    conditions: Reals
    #: The multiplicity of the eigenvalue at infinity; None with a target, where it is not sought.
    infinite: int | None
    #: The rank of P(λ) at all but its eigenvalues.
    normal_rank: int
    #: The number of eigenvalues that exist but could not be computed.
    missing: int = 0
    #: The number of values left out because the entries are too coarse to tell if they are eigenvalues.
    undecided: int = 0
    #: The relative error of the entries that the rank decisions allowed for; 0 if they were exact.
    precision: float = 0.0

    value = column("eigenvalues")
    backward_error = column("backward_errors")
    condition = column("conditions")

    @property
    def vector(self) -> Complexes:
        """`vectors` as rows: `vector[j]` belongs to `value[j]`."""
        return self.vectors.T

    @property
    def left_vector(self) -> Complexes:
        """`left_vectors` as rows."""
        return self.left_vectors.T


def _coefficient(value: Any, name: str) -> Complexes:
    if hasattr(value, "toarray"):
        if max(value.shape) > MAX_SIDE:
            advice = "for the eigenvalues near a point, give `target=` and `count=`"
            raise LimitError(
                f"{name} has the shape {value.shape}, past the limit of {MAX_SIDE} a side; {advice}"
            )
        value = value.toarray()
    array = numbers(value, name, np.complex128)
    if array.ndim not in (0, 2):
        raise wrong_shape(name, "(rows, columns)", array)
    return np.atleast_2d(array)


def _triplets(value: Any, name: str) -> tuple[Any, ...]:
    """The shape, and the rows, the columns and the values of the entries."""
    if hasattr(value, "tocoo") and len(value.shape) == 2:
        value = value.tocoo()
        places, entries = (value.row, value.col), numbers(value.data, name, np.complex128)
    else:
        value = _coefficient(value, name)
        places, entries = value.nonzero(), value[value != 0]
    return value.shape, *(np.ascontiguousarray(place, np.uintp) for place in places), entries


def _unstacked(only: Any) -> Sequence[Any]:
    """The coefficients in a single argument. A lone matrix stays one coefficient."""
    if hasattr(only, "toarray"):
        return [only]
    if isinstance(only, list | tuple) and any(len(getattr(part, "shape", ())) == 2 for part in only):
        return only
    array = numbers(only, "coefficients", np.complex128)
    if array.ndim > 3:
        raise wrong_shape("coefficients", "(degree + 1, rows, columns)", array)
    return list(array) if array.ndim in (1, 3) else [array]


def polyeig(
    *coefficients: ArrayLike,
    tolerance: float = 0.0,
    seed: int = _native.DEFAULT_SEED,
    target: complex | None = None,
    count: int | None = None,
) -> Spectrum:
    """Solves (A0 + λ·A1 + λ²·A2 + …)x = 0 for matrices that may be complex, sparse, singular or rectangular.

    The coefficients are separate arguments, one list, or one array (degree + 1, rows, columns). `tolerance`
    is the error of the entries, relative to the largest of their matrix, for deciding ranks.

    With a `target` or a `count`, it finds the `count` eigenvalues (6 by default) nearest the `target` (0),
    and SciPy's sparse matrices stay sparse.
    """
    given = _unstacked(coefficients[0]) if len(coefficients) == 1 else coefficients
    if target is None and count is None:
        matrices = [_coefficient(value, f"A{k}") for k, value in enumerate(given)]
        fields, shortfall = _native.polyeig(matrices, tolerance, whole(seed, "seed"))
    else:
        sparse = [_triplets(value, f"A{k}") for k, value in enumerate(given)]
        wanted = complex(target or 0), DEFAULT_COUNT if count is None else whole(count, "count", 1)
        fields, shortfall = _native.polyeig_near(sparse, *wanted, tolerance, whole(seed, "seed"))
    return outcome(Spectrum(**fields), [] if shortfall is None else [shortfall])
