"""Exact eliminants and resultants."""

import importlib
import json
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._symbolic import listed, restored, source, take_options, values


@dataclass(frozen=True, eq=False)
class Eliminant:
    """A polynomial with whole coefficients that have no common factor. It prints as its `polynomial`."""

    #: In the problem language.
    polynomial: str
    #: The unknown that was kept; None for a resultant.
    kept: str | None
    #: That unknown, and then the parameter entries without a value.
    variables: list[str]
    #: In the kept unknown, or the total degree of a resultant.
    degree: int
    #: The number of terms, and of the primes that it took.
    terms: int
    primes: int
    #: By the exponents of the `variables`: each coefficient, and those imaginary parts that are not zero.
    coefficients: dict[tuple[int, ...], int] = field(repr=False)
    imaginary: dict[tuple[int, ...], int] = field(repr=False)
    _symbols: dict[str, Any] = field(repr=False)

    def sympy(self) -> Any:
        """The polynomial as a SymPy expression, in the problem's own symbols if it was given in SymPy."""
        sympy = importlib.import_module("sympy")
        symbols = [self._symbols.get(name, sympy.Symbol(name)) for name in self.variables]
        terms = {
            powers: c + sympy.I * self.imaginary.get(powers, 0) for powers, c in self.coefficients.items()
        }
        return sympy.Add(*(sympy.Mul(c, *map(pow, symbols, powers)) for powers, c in terms.items()))

    _sympy_ = sympy

    def __str__(self) -> str:
        return self.polynomial


def eliminate(problem: Any, /, unknowns: Any = None, nonzero: Any = None, **params: Any) -> Eliminant:
    """The exact eliminant in the unknown `keep=`, or else the resultant of n + 1 equations in n unknowns.

    Parameters without a value stay symbols. The other arguments are as for `solve`, with the options `seed`
    and `effort`. Raises `UndeterminedError` if the kept unknown takes infinitely many values.
    """
    text, aliases = source(problem, unknowns, nonzero, params)
    options = take_options(text, params, ("keep", "seed", "effort"))
    keep = options.pop("keep", None)
    name = None if keep is None else str(getattr(keep, "name", keep))
    found, terms = _native.eliminate(
        text, name and aliases.get(name, name), values(params, aliases), **options
    )
    fields = json.loads(found)
    fields["variables"] = restored(fields["variables"], aliases)
    fields["kept"] = fields["variables"][0] if fields["kept"] else None
    return Eliminant(
        **fields,
        coefficients={tuple(powers): int(re, 16) for powers, re, _ in terms},
        imaginary={tuple(powers): int(im, 16) for powers, _, im in terms if im != "0"},
        _symbols={s.name: s for item in listed(problem) for s in getattr(item, "free_symbols", ())},
    )
