"""The structure of a problem."""

from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._arrays import whole
from ._records import Record, records
from ._symbolic import restored, source
from ._systems import Method


@dataclass(frozen=True, eq=False)
class Analysis:
    """What `analyze` found. A count is None where it is not established. It prints as the command does."""

    unknowns: list[str]
    #: For each equation: its total degree, its number of terms, and the volume of its Newton polytope.
    degrees: list[int]
    terms: list[int]
    volumes: list[str | None]
    bezout: int | None
    mixed_volume: int | None
    #: The exact number of roots of a generic instance, with multiplicity.
    root_count: int | None
    #: -1 if there are no roots, 0 for points, 1 for a curve.
    dimension: int | None
    #: The order of the group of symmetries that multiply the unknowns by roots of unity.
    symmetries: int
    bases_tried: int
    #: What found the convex hulls: "exact" or "qhull".
    hulls: str
    #: The basis of the polynomial eigenvalue problem. Its `text` is a stable form for snapshot tests.
    basis: Record | None
    #: The sizes that each method gives, and the stable form of its `plan`.
    methods: list[Record]
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def analyze(
    problem: Any,
    /,
    unknowns: Any = None,
    nonzero: Any = None,
    *,
    method: Method = "auto",
    seed: int = _native.DEFAULT_SEED,
    effort: float = 1.0,
) -> Analysis:
    """Counts the roots of a problem, and compares the methods' matrices. Arguments are as for `Solver`."""
    text, aliases = source(problem, unknowns, nonzero)
    found, printed = _native.analyze(text, {"method": method, "seed": whole(seed, "seed"), "effort": effort})
    fields = records(found)
    fields["unknowns"] = restored(fields.unknowns, aliases)
    return Analysis(**fields, text=printed)
