"""The polynomial eigenvalue problem of a system."""

import os
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Complexes, numbers
from ._errors import outcome
from ._records import Record, records
from ._symbolic import restored, source, take_options, values


@dataclass(frozen=True, eq=False, repr=False)
class Pep:
    """(C0 + λ·C1 + …)·v = 0, where λ is the hidden unknown and v holds monomials in the others.

    Indices count from 0. It prints in a stable form for snapshot tests, and a notebook shows its sparsity.
    """

    method: str
    hidden: str
    degree: int
    #: The other unknowns, and their exponents in each entry of v.
    variables: list[str]
    monomials: list[list[int]]
    #: Each row is an `equation` times the monomial with the exponents `multiplier`.
    rows: list[Record]
    #: For each equation, the exponents of all unknowns in the `nonzero` factor by which it was divided first.
    factors: list[list[int]]
    #: The square problem, from which the pencils are made.
    kept_rows: list[int]
    kept_columns: list[int]
    normal_rank: int
    #: The zero columns that the companion pencil loses.
    removed: list[int]
    #: The equations that give the other unknowns from an eigenpair.
    recovery: list[str]
    #: Whether the eigenvalues are known to include the hidden unknown of every root.
    verified: bool
    #: C0, C1, …: an array (degree + 1, rows, monomials) with values, and else lists of formulas.
    matrices: Any
    _inner: _native.Pep
    #: The `name` and the `formula` of each part that the formulas share, if they would be too long without.
    definitions: list[Record] = field(default_factory=list)
    #: With values: `A`, `B` and the `entries` of u in A·u = λ·B·u, before and after the deflation.
    companion: Record | None = None
    pencil: Record | None = None
    #: With values: the finite eigenvalues of the pencil, of which some may be spurious.
    eigenvalues: Complexes | None = None

    def export(self, notation: Literal["text", "latex", "sympy", "numpy"]) -> str:
        """The matrices in the problem language, in LaTeX, or as a script for SymPy or NumPy."""
        return self._inner.export(notation)

    def sympy(self) -> list[Any]:
        """C0, C1, … as SymPy matrices. An entry of a parameter is the symbol of its name, as in `M[1,2]`."""
        names: dict[str, Any] = {}
        exec(self.export("sympy"), names)
        return list(names["C"])

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Writes C0.mtx, C1.mtx, …, and A.mtx and B.mtx of the deflated pencil. It needs values."""
        warning = self._inner.write(folder)
        outcome(None, [] if warning is None else [warning])

    def svg(self) -> str:
        """A picture of where the matrices are not zero, with the removed columns marked."""
        return self._inner.picture()

    def lift(self, value: complex, vector: ArrayLike) -> Complexes:
        """The vector v, from an eigenvalue and its vector u of the deflated pencil."""
        return np.array(self._inner.lift(value, numbers(vector, "vector", np.complex128).ravel().tolist()))

    def unknowns(self, value: complex, vector: ArrayLike) -> Complexes:
        """The unknowns in declared order, from an eigenvalue and its vector v. The point is not checked."""
        return np.array(
            self._inner.unknowns(value, numbers(vector, "vector", np.complex128).ravel().tolist())
        )

    _repr_svg_ = svg

    def __str__(self) -> str:
        return self._inner.text()

    def __repr__(self) -> str:
        return f"<Pep of degree {self.degree} in {self.hidden}: {len(self.rows)}×{len(self.monomials)}>"


def pep(problem: Any, /, unknowns: Any = None, nonzero: Any = None, **params: Any) -> Pep:
    """The polynomial eigenvalue problem of a system: in formulas, or in numbers if its parameters are given.

    The arguments are as for `solve`, with the options `method`, `seed` and `effort`.
    """
    text, aliases = source(problem, unknowns, nonzero, params)
    settings = take_options(text, params, ("method", "seed", "effort"))
    native = _native.Pep(text, values(params, aliases), settings)
    fields = records(native.json)
    fields["hidden"], *fields["variables"] = restored([fields.hidden, *fields.variables], aliases)
    if "pencil" in fields:
        fields["matrices"] = np.array(fields.matrices, float)
        fields["eigenvalues"] = np.array(fields.eigenvalues, float).reshape(-1, 2) @ np.array([1, 1j])
        for pencil in (fields.companion, fields.pencil):
            pencil.update(A=np.array(pencil.A, float), B=np.array(pencil.B, float))
    doubt = native.doubt()
    return outcome(Pep(**fields, _inner=native), [] if doubt is None else [doubt])
