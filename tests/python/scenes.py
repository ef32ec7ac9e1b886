"""Exact images for the tests of the Python package."""

import numpy as np

from two_views import rotations

K = np.array([[800, 0, 319.5], [0, 800, 239.5], [0, 0, 1]])


def pixels(bearings, camera=K):
    image = bearings @ camera.T
    return image[..., :2] / image[..., 2:]


def homographies(count, first=1.2, others=1.2):
    """Of a tilted plane, from cameras that are turned and look near the point that view 0 does."""
    rng = np.random.default_rng(count)
    turned = rotations(rng.uniform(-0.5, 0.5, (count, 3)))
    normal, target = np.array([0.4, -0.3, 1]), rng.uniform([-0.2, -0.2, 0.8], [0.2, 0.2, 1.4], (count, 3))
    turned += (target - turned[:, :, 2])[:, :, None] * normal
    return np.diag([others, others, 1]) @ turned @ np.diag([1 / first, 1 / first, 1])
