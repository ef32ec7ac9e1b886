"""Random pairs of views with their true poses, for the benchmarks and the tests of the Python package."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def rotations(vectors: Array) -> Array:
    """Rodrigues' formula, for a stack of rotation vectors."""
    angles = np.linalg.norm(vectors, axis=1)[:, None, None]
    cross = np.cross(np.eye(3), unit(vectors)[:, None])
    return np.asarray(np.eye(3) + np.sin(angles) * cross + (1 - np.cos(angles)) * cross @ cross)


def pairs(count: int, points: int, seed: int = 0) -> tuple[Array, Array, Array]:
    """Bearings (count, points, 3) in two views, and the poses (count, 3, 4) between those.

    The points lie in [-2, 2]² × [3, 7], the rotations reach 0.6 rad, and the translations have unit length.
    """
    rng = np.random.default_rng(seed)
    scene = rng.uniform([-2, -2, 3], [2, 2, 7], (count, points, 3))
    rotation = rotations(unit(rng.normal(size=(count, 3))) * rng.uniform(0, 0.6, (count, 1)))
    translation = unit(rng.normal(size=(count, 3)))
    moved = scene @ rotation.transpose(0, 2, 1) + translation[:, None]
    return unit(scene), unit(moved), np.concatenate([rotation, translation[..., None]], axis=2)
