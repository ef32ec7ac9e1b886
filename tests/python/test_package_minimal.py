"""The Python package: the built-in minimal solvers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import eliminant
from scenes import homographies, pixels
from two_views import pairs

COUNT = 101
ZOOM = np.array([700, 700, 1])


def flat(poses, *more):
    return np.column_stack([poses.reshape(len(poses), -1), *(np.full(len(poses), value) for value in more)])


def distorted(bearings, k):
    points = pixels(bearings, np.eye(3))
    return points * 2 / (1 + np.sqrt(1 - 4 * k * (points**2).sum(axis=-1, keepdims=True)))


def two_views(points, zooms=(1, 1), *focal):
    x1, x2, poses = pairs(COUNT, points)
    return (x1 * zooms[0], x2 * zooms[1]), flat(poses, *focal), slice(None)


def radial(points):
    x1, x2, _ = pairs(COUNT, points)
    return (distorted(x1, -0.2), distorted(x2, -0.2)), [[-0.2]] * COUNT, [9]


def plane(first, *truth):
    return np.split(homographies(2 * COUNT, first), 2), [truth] * COUNT, slice(None)


def resection(points, lines, zoom=1, *focal):
    rng, poses = np.random.default_rng(points), pairs(COUNT, 1)[2]
    known = rng.uniform([-2, -2, 3], [2, 2, 7], (COUNT, points + lines, 3))
    rays = (known @ poses[..., :3].mT + poses[:, None, :, 3]) * zoom
    along = rng.normal(size=(COUNT, lines, 3))
    met = [np.stack([known[:, points:] + along, along], axis=2)] if lines else []
    return (rays, known[:, :points], *met), flat(poses, *focal), slice(None)


def triangulation(views):
    points = np.random.default_rng(views).uniform([-1, -1, 4, 1], [1, 1, 6, 1], (COUNT, 4))
    cameras = pairs(COUNT * views, 1)[2].reshape(COUNT, views, 3, 4)
    seen = pixels(np.einsum("nvij,nj->nvi", cameras, points), np.eye(3))
    return (cameras, seen), points[:, :3], lambda found: found[:3] / found[3]


#: For each solver: its arguments, the true solutions as rows, and the part of a solution that those are.
INSTANCES = {
    "five_point": lambda: two_views(5),
    "six_point_shared_focal": lambda: two_views(6, (ZOOM, ZOOM), 700),
    "six_point_one_focal": lambda: two_views(6, (1, ZOOM), 700),
    "eight_point_radial": lambda: radial(8),
    "nine_point_radial": lambda: radial(9),
    "p3p": lambda: resection(3, 0),
    "hybrid_2_2": lambda: resection(2, 2),
    "hybrid_1_3_focal": lambda: resection(3, 1, ZOOM, 700),
    "focal_from_homographies": lambda: plane(1.2, 1.2),
    "focal_from_homographies_known_first": lambda: plane(1, 1.2),
    "focals_from_homographies": lambda: plane(0.9, 0.9, 1.2),
    "focal_from_homographies_published": lambda: plane(1.2, 1.2),
    "focals_from_homographies_published": lambda: plane(0.9, 0.9, 1.2),
    "two_view_triangulation": lambda: triangulation(2),
    "three_view_triangulation": lambda: triangulation(3),
}


@pytest.mark.parametrize("name", eliminant._minimal.__all__)
def test_a_minimal_solver_finds_the_truth_singly_and_in_stacks(name):
    solver, (arguments, truth, part) = getattr(eliminant, name), INSTANCES[name]()
    read = part if callable(part) else lambda one: np.ravel(one)[part]
    solutions, counts = solver(*arguments)
    stacked = [found[:count] for found, count in zip(solutions, counts, strict=True)]
    for lists in (stacked, list(map(solver, *arguments))):
        hits = [
            any(np.allclose(read(one), true, 1e-5, 1e-5) for one in found)
            for found, true in zip(lists, truth, strict=True)
        ]
        assert sum(hits) >= COUNT - 2
    assert all(np.isnan(found[count:]).all() for found, count in zip(solutions, counts, strict=True))
    assert_array_equal(solver(*arguments, threads=3)[0], solutions)
    assert solver(*(stack[:0] for stack in arguments))[0].shape == (0, *solutions.shape[1:])


def test_any_layout_and_type_gives_the_same_poses():
    x1, x2 = (np.round(1000 * x) for x in pairs(20, 5)[:2])
    expected = eliminant.five_point(x1, x2)[0]
    unaligned = np.frombuffer(b"." + x1.tobytes(), offset=1).reshape(x1.shape)
    strided = np.repeat(x1, 2, axis=1)[:, ::2]
    for first in (x1.tolist(), x1.astype(">f8"), x1.astype("i2"), np.asfortranarray(x1), strided, unaligned):
        assert_array_equal(eliminant.five_point(first, x2)[0], expected)
    x1[3, 0, 0] = np.nan
    solutions, counts = eliminant.five_point(x1, x2)
    assert counts[3] == 0
    assert_allclose(np.delete(solutions, 3, 0), np.delete(expected, 3, 0), atol=1e-9)
