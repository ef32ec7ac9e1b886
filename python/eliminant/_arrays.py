"""Arrays of any layout and type, and lists, as contiguous doubles of a known shape."""

import operator
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

DOUBLE = np.dtype(np.float64)


def column(field: str) -> Any:
    """A result's `field`, under the key that each of its entries has in the command's JSON."""
    return property(operator.attrgetter(field), doc=f"The same as `{field}`.")


def numbers(value: ArrayLike, name: str, kind: type[Any] = np.float64) -> NDArray[Any]:
    """A contiguous copy of the given type."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufO" or (array.dtype.kind == "c" and kind is np.complex128):
            copy = np.array(array, dtype=kind, order="C")
            # What is masked is missing, whatever number lies under the mask.
            if isinstance(value, np.ma.MaskedArray):
                copy[np.ma.getmaskarray(value)] = np.nan
            return copy
    except (TypeError, ValueError, OverflowError) as cause:
        raise InputError(f"`{name}` is not an array of numbers: {cause}") from None
    raise InputError(f"`{name}` has entries of type {array.dtype}, where {np.dtype(kind)} is needed")


def reals(value: ArrayLike, name: str) -> Reals:
    """Contiguous doubles, without a copy if they are so already."""
    if type(value) is np.ndarray and value.dtype is DOUBLE and value.flags.carray:
        return value
    return numbers(value, name)


def wrong_shape(name: str, wanted: str, array: NDArray[Any]) -> InputError:
    return InputError(f"`{name}` must have the shape {wanted}, not {array.shape}")


def rows(value: ArrayLike, name: str, *shape: int) -> Reals:
    """An array of shape (N, *shape). OpenCV's (N, 1, 2) is taken for (N, 2)."""
    array = reals(value, name)
    if array.shape[1:] not in (shape, (1, *shape)) and array.shape != (0,):
        raise wrong_shape(name, f"(N, {', '.join(map(str, shape))})", array)
    return array.reshape(-1, *shape)


def fixed(value: ArrayLike, name: str, length: int) -> list[float]:
    array = reals(value, name)
    if array.size != length:
        raise wrong_shape(name, f"({length},)", array)
    return [float(entry) for entry in array.flat]


def are_whole(array: Reals, least: float, most: float) -> bool:
    return bool(np.all((array == np.round(array)) & (array >= least) & (array <= most)))


def whole(value: SupportsIndex, name: str, least: int = 0) -> int:
    number = operator.index(value)
    if not least <= number < 2**64:
        raise InputError(f"`{name}` must be from {least} to 2**64 - 1, not {number}")
    return number


def choice(value: str, name: str, choices: dict[str, Any]) -> Any:
    if value not in choices:
        raise InputError(f"`{name}` must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices[value]


def table(tracks: ArrayLike, columns: list[str]) -> tuple[Reals, Flags | None]:
    """Rows of a view, a track and `columns`. For an array by view and track, also which places are filled."""
    array, width = reals(tracks, "tracks"), len(columns)
    if array.shape[2:] in ((width,), (1, width)):
        array = array.reshape(*array.shape[:2], width)
        seen = np.asarray(~np.isnan(array).all(axis=2))
        return np.ascontiguousarray(np.hstack([np.argwhere(seen), array[seen]])), seen
    if array.shape[1:] != (2 + width,):
        wanted = f"(N, {2 + width}), for view, track, {', '.join(columns)}, or (views, tracks, {width})"
        raise wrong_shape("tracks", wanted, array)
    if not are_whole(array[:, :2], 0, 2**53):
        raise InputError("the first two columns of `tracks`, view and track, must be whole numbers from 0")
    return array, None
