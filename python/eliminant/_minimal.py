"""Minimal solvers: every model that fits the fewest data that determine one.

Each takes one instance and returns its real solutions along the first axis. Given stacks of N instances it
returns `(solutions, counts)`: those of instance i are `solutions[i, :counts[i]]`, and the rest is NaN. A
stack is solved several instances at a time on one core, or on `threads` cores. Degenerate or non-finite data
give no solutions. Points with two coordinates get a third, of 1.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Integers, Reals, reals, whole, wrong_shape
from ._errors import InputError

Solutions = Reals | tuple[Reals, Integers]

#: More threads than this would only get in each other's way.
MAX_THREADS = 256


def _homogeneous(array: Reals, name: str, rows: int) -> Reals:
    # Only homographies have three rows, and those need all their columns.
    if array.ndim not in (2, 3) or array.shape[-2:] not in ((rows, 3), (rows, 2 if rows > 3 else 3)):
        raise wrong_shape(name, f"({rows}, 3) or (N, {rows}, 3)", array)
    return array if array.shape[-1] == 3 else np.concatenate([array, np.ones_like(array[..., :1])], axis=-1)


def _solve(
    native: Callable[..., Any], x1: ArrayLike, x2: ArrayLike, rows: int, shape: tuple[int, ...], threads: int
) -> Solutions:
    names = ("H1", "H2") if rows == 3 else ("x1", "x2")
    first, second = reals(x1, names[0]), reals(x2, names[1])
    if not first.shape == second.shape == (rows, 3):
        first, second = _homogeneous(first, names[0], rows), _homogeneous(second, names[1], rows)
        if first.shape != second.shape:
            raise InputError(f"`{names[0]}` has the shape {first.shape}, but `{names[1]}` {second.shape}")
    if first.ndim == 2:
        solutions = np.empty(shape)
        return solutions[: native(first, second, solutions)]
    solutions, counts = np.empty((len(first), *shape)), np.empty(len(first), np.int64)
    native(first, second, solutions, counts, min(whole(threads, "threads", 1), MAX_THREADS))
    return solutions, counts


def five_point(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """Up to 10 poses [R, t] (3, 4) that put five matches of bearings (5, 3) in front of two cameras.

    X2 = R·X1 + t, and t has unit length.
    """
    return _solve(_native.five_point, x1, x2, 5, (10, 3, 4), threads)


def six_point_shared_focal(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """Up to 15 rows of 13 numbers: the pose [R, t] by rows, then the focal length of both views.

    The points (6, 3) are homogeneous, with the principal point at 0.
    """
    return _solve(_native.six_point_shared_focal, x1, x2, 6, (15, 13), threads)


def six_point_one_focal(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """Up to 9 rows of 13 numbers: the pose [R, t] by rows, then the focal length of the second view.

    `x1` (6, 3) are bearings; `x2` are homogeneous points, with the principal point at 0.
    """
    return _solve(_native.six_point_one_focal, x1, x2, 6, (9, 13), threads)


def eight_point_radial(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """Up to 16 rows of 10 numbers: the fundamental matrix by rows, then the k of the division model.

    The points (8, 3) are homogeneous, with the centre of distortion at 0. u2ᵀ·F·u1 = 0 for
    u = (x, y, 1 + k·(x² + y²)).
    """
    return _solve(_native.eight_point_radial, x1, x2, 8, (16, 10), threads)


def nine_point_radial(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """As `eight_point_radial`, from nine matches (9, 3), with up to 6 solutions."""
    return _solve(_native.nine_point_radial, x1, x2, 9, (6, 10), threads)


def focal_from_homographies(H1: ArrayLike, H2: ArrayLike, *, threads: int = 1) -> Solutions:
    """Up to 9 candidates for the focal length that three views of a plane share.

    The homographies (3, 3) map view 0 to the other two, with the principal point at 0.
    """
    return _solve(_native.focal_from_homographies, H1, H2, 3, (9,), threads)


def focals_from_homographies(H1: ArrayLike, H2: ArrayLike, *, threads: int = 1) -> Solutions:
    """As `focal_from_homographies`: up to 17 pairs of view 0's focal length and that of the other two."""
    return _solve(_native.focals_from_homographies, H1, H2, 3, (17, 2), threads)
