"""Calling a built-in minimal solver on one instance or on a stack."""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Integers, Reals, reals, whole, wrong_shape
from ._errors import InputError

Solutions = Reals | tuple[Reals, Integers]

#: More threads than this would only get in each other's way.
MAX_THREADS = 256


def _conformed(value: ArrayLike, name: str, shape: tuple[int, ...], homogeneous: bool) -> Reals:
    """One array of this shape, or a stack of them."""
    array = reals(value, name)
    own = array.shape[-len(shape) :] if array.ndim <= len(shape) + 1 else ()
    if homogeneous and own == (*shape[:-1], shape[-1] - 1):
        return np.concatenate([array, np.ones_like(array[..., :1])], axis=-1)
    if own != shape:
        raise wrong_shape(name, f"{shape} or (N, {str(shape)[1:]}", array)
    return array


def solve(solver: _native.Minimal, given: tuple[ArrayLike, ...], threads: int) -> Solutions:
    if (solutions := solver.solve(given)) is not None:
        return solutions
    names, arrays, stacks = [], [], []
    for value, (name, shape, homogeneous) in zip(given, solver.arrays, strict=True):
        names.append(name)
        arrays.append(_conformed(value, name, tuple(shape), homogeneous))
        stacks.append(arrays[-1].shape[: -len(shape)])
        if stacks[-1] != stacks[0]:
            raise InputError(f"`{names[0]}` has the shape {arrays[0].shape}, but `{name}` {arrays[-1].shape}")
    if stacks[0]:
        return solver.solve_stack(arrays, min(whole(threads, "threads", 1), MAX_THREADS))
    solutions = solver.solve(tuple(arrays))
    assert solutions is not None
    return solutions
