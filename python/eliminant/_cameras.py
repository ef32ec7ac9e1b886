"""Image sizes and pinhole cameras, as arguments. Pixel (0, 0) is the centre of the top-left pixel."""

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import are_whole, fixed, reals
from ._errors import InputError


def image_size(size: ArrayLike) -> list[int]:
    sides = fixed(size, "size", 2)
    if not are_whole(np.array(sides), 1, 2**32 - 1):
        raise InputError(f"`size` must be the width and the height in whole pixels, not {sides}")
    return [int(side) for side in sides]


def centre(point: ArrayLike | None) -> list[float] | None:
    return None if point is None else fixed(point, "principal_point", 2)


def pinhole(camera: ArrayLike, name: str) -> list[float]:
    """fx, fy, cx, cy from those numbers or from the matrix K."""
    k = reals(camera, name)
    if k.shape != (3, 3):
        return fixed(k, name, 4)
    if [k[0, 1], k[1, 0], *k[2]] != [0, 0, 0, 0, 1]:
        raise InputError(f"`{name}` must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]]")
    return [k[0, 0], k[1, 1], k[0, 2], k[1, 2]]
