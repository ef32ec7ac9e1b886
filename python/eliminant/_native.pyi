from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from ._arrays import Reals
from ._errors import Error

_Fields: TypeAlias = dict[str, Any]
_Values: TypeAlias = list[tuple[str, str]]
# A result, its warnings, and an exception if it is partial.
_Estimator: TypeAlias = Callable[..., tuple[_Fields, list[str], Error | None]]
# (first, second, solutions) returns the count; (first, second, solutions, counts, threads) fills the counts.
_Minimal: TypeAlias = Callable[..., Any]

VERSION: str
DEFAULT_SEED: int

def main(arguments: Sequence[str], /) -> int: ...
def parameters(text: str, /) -> list[str]: ...
def supports(text: str, /) -> list[list[list[int]]]: ...
def solve(
    text: str, values: _Values, seed: int | None, effort: float | None, most: int | None, /
) -> _Fields: ...
def generate(text: str, method: str, seed: int, effort: float, /) -> tuple[str, list[str]]: ...
def load(plan: str, /) -> _Fields: ...
def run(plan: object, values: _Values, /) -> _Fields: ...
def mixed_volume(supports: list[list[list[int]]], affine: bool, /) -> int: ...
def polyeig(coefficients: list[Reals], tolerance: float, seed: int, /) -> _Fields: ...

calibrate: _Estimator
relative_pose: _Estimator
localize: _Estimator
triangulate: Callable[..., _Fields]

five_point: _Minimal
six_point_shared_focal: _Minimal
six_point_one_focal: _Minimal
eight_point_radial: _Minimal
nine_point_radial: _Minimal
focal_from_homographies: _Minimal
focals_from_homographies: _Minimal
