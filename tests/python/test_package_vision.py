"""The Python package: the estimators, and bad input to them and to the minimal solvers."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import eliminant
from scenes import K, homographies, pixels
from two_views import pairs, rotations

TRACKS = Path(__file__).parents[2] / "examples/data/opencv-left/tracks.csv"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: eliminant.five_point(np.ones((3, 5)), np.ones((3, 5))),
            r"`x1` must have the shape \(5, 3\)",
        ),
        (lambda: eliminant.five_point(np.ones((2, 5, 3)), np.ones((5, 3))), "but `x2`"),
        (lambda: eliminant.five_point(np.ones((5, 3)), np.ones((5, 3), complex)), "complex128"),
        (lambda: eliminant.five_point(*pairs(2, 5)[:2], threads=0), "`threads`"),
        (lambda: eliminant.focal_from_homographies(np.eye(3), "abc"), "`H2`"),
        (lambda: eliminant.calibrate(np.ones((9, 4))), "`size` is needed"),
        (lambda: eliminant.calibrate(-np.ones((9, 4)), (640, 480)), "whole numbers"),
        (lambda: eliminant.calibrate(np.ones((9, 4)), (640, 480), distortion="k3"), "one of"),
        (lambda: eliminant.calibrate(homographies=np.ones((3, 3, 3)), size=(640, 480)), "singular"),
        (lambda: eliminant.relative_pose(np.ones((9, 2)), np.ones((9, 2))), "needs `camera`"),
        (lambda: eliminant.relative_pose(np.ones((9, 2)), np.ones((8, 2)), K), "9 points and the second 8"),
        (lambda: eliminant.relative_pose(np.ones((9, 2)), np.ones((9, 2)), K.T), "fx, 0, cx"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(eliminant.InputError, match=message):
        call()


def test_calibrate_agrees_with_the_command():
    command = [os.environ["ELIMINANT"], "calibrate", TRACKS, "--size", "640x480", "--json"]
    expected = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    names = np.loadtxt(TRACKS, str, delimiter=",", skiprows=1)
    views = np.unique(names[:, 0], return_inverse=True)[1]
    tracks = np.column_stack([views, names[:, 1:].astype(float)])
    for given in (tracks, tracks[:, 2:].reshape(-1, 54, 1, 2).astype(np.float32)):
        found = eliminant.calibrate(given, (640, 480))
        for key in ("focal", "principal_point", "distortion", "views"):
            assert_allclose(getattr(found, key), expected[key], rtol=1e-3)
        assert found.inlier_mask.shape == given.shape[: given.ndim // 2] and found.inlier_mask.mean() > 0.9


def test_calibrate_takes_homographies_and_refuses_too_few():
    given = K @ homographies(4, 1, 1) @ np.linalg.inv(K)
    assert_allclose(eliminant.calibrate(homographies=given, size=(640, 480)).camera_matrix, K, atol=1e-4)
    with pytest.raises(eliminant.UndeterminedError) as caught:
        eliminant.calibrate(homographies=given[:1], size=(640, 480))
    assert [view.number for view in caught.value.partial] == [0, 1]


@pytest.mark.filterwarnings("ignore::eliminant.ResultWarning")
def test_relative_pose_withstands_mismatches():
    (x1,), (x2,), (pose,) = pairs(1, 200, seed=3)
    x1, x2 = pixels(x1), pixels(x2)
    x2[:40] = x2[:40][::-1]
    uncalibrated = {"size": (640, 480), "principal_point": K[:2, 2]}
    for options in (
        {"camera": K},
        {"camera": (800, 800, 319.5, 239.5), "model": "one-focal", **uncalibrated},
        {"model": "shared-focal", **uncalibrated},
    ):
        found = eliminant.relative_pose(x1, x2, **options)
        assert_allclose(np.column_stack([found.rotation, found.translation]), pose, atol=5e-3)
        assert found.inlier_mask[40:].all() and found.inliers < 165
        assert found.focal == (pytest.approx(800, rel=0.01) if "size" in options else None)
    with pytest.raises(eliminant.UndeterminedError) as caught:
        eliminant.relative_pose(
            x1, pixels(np.column_stack([x1, np.ones(200)]), K @ pose[:, :3] @ np.linalg.inv(K)), K
        )
    assert caught.value.partial.translation is None
    assert_allclose(caught.value.partial.rotation, pose[:, :3], atol=1e-6)


def test_a_plane_gives_two_candidates_and_a_best_effort():
    points = np.random.default_rng(0).uniform([-1, -1, 5], [1, 1, 5], (50, 3))
    step = np.array([0.3, 0.1, -1])
    x1, x2 = ((seen @ K.T)[:, :2] / seen[:, 2:] for seen in (points, points + step))
    with pytest.raises(eliminant.UndeterminedError) as refusal:
        eliminant.relative_pose(x1, x2, K)
    partial = refusal.value.partial
    assert partial.candidates.shape == (2, 3, 4) and partial.scores[0] >= partial.scores[1]
    assert abs(partial.candidates[:, :, 3] - step / np.linalg.norm(step)).max(axis=1).min() < 1e-6
    with pytest.warns(eliminant.ResultWarning, match="best effort"):
        found = eliminant.relative_pose(x1, x2, K, best_effort=True)
    assert found.degeneracy == "planar-two-poses"
    assert_allclose(np.column_stack([found.rotation, found.translation]), partial.candidates[0])


def scene(points):
    """Four cameras, and the pixels (views, *points.shape[:-1], 2) of these points."""
    cameras = K @ pairs(4, 1, seed=5)[2]
    seen = np.einsum("vij,...j->v...i", cameras, np.concatenate([points, np.ones_like(points[..., :1])], -1))
    return cameras, seen[..., :2] / seen[..., 2:]


def test_points_are_triangulated_from_either_layout():
    points = np.random.default_rng(0).uniform([-1, -1, 4], [1, 1, 6], (6, 3))
    cameras, tracks = scene(points)
    tracks[1:, 2] = tracks[:, 5] = tracks[0, 0] = np.nan
    with pytest.warns(eliminant.ResultWarning, match="2 of 6 points"):
        found = eliminant.triangulate(tracks, cameras)
    assert found.status.tolist() == ["found", "found", "too-few-views", "found", "found", "too-few-views"]
    points[[2, 5]] = np.nan
    assert_allclose(found.position, points, atol=1e-9)

    table = [[view, 70, *tracks[view, 1] + (30 if view == 0 else 0)] for view in range(4)]
    plain = eliminant.triangulate(table, cameras, threads=2)
    weighed = eliminant.triangulate(table, cameras, covariances=[1e12 * np.eye(2)] + [np.eye(2)] * 3)
    assert plain.numbers.tolist() == [70] and 100 < plain.lower_bound[0] <= plain.cost[0] < 1800
    assert_allclose(weighed.position, points[1:2], atol=1e-6)
    with pytest.raises(eliminant.InputError, match="view 3, but there are 3 cameras"):
        eliminant.triangulate(table, cameras[:3])


def test_lines_and_conics_are_triangulated():
    ends = np.random.default_rng(1).uniform([-1, -1, 4], [1, 1, 6], (3, 2, 3))
    cameras, segments = scene(ends)
    assert_allclose(
        eliminant.triangulate(segments.reshape(4, 3, 4), cameras, features="lines").position, ends
    )

    centre, semi_axes, axes = (
        np.array([0.2, 0.1, 5]),
        [0.6, 0.4, 0.2],
        rotations(np.array([[0.3, 0.5, 0.1]]))[0],
    )
    placed = np.block([[axes * semi_axes, centre[:, None]], [np.zeros(3), 1]])
    ellipses = []
    for camera in cameras @ placed:
        dual = camera @ np.diag([-1, -1, -1, 1]) @ camera.T
        middle = dual[2, :2] / dual[2, 2]
        squares, directions = np.linalg.eigh(np.outer(middle, middle) - dual[:2, :2] / dual[2, 2])
        ellipses.append([[*middle, *np.sqrt(squares), np.degrees(np.arctan2(*directions[::-1, 0]))]])
    found = eliminant.triangulate(ellipses, cameras, features="conics")
    assert_allclose([found.position[0], found.semi_axes[0]], [centre, semi_axes], atol=1e-6)
    assert_allclose(abs(found.axes[0].T @ axes), np.eye(3), atol=1e-6)


def test_a_camera_is_placed_from_points_and_from_known_views():
    points = np.random.default_rng(2).uniform([-2, -2, 3], [2, 2, 7], (60, 3))
    cameras, (here, *there) = scene(points)
    matches = [[k % 3, *here[k], *there[k % 3][k]] for k in range(30, 60)]
    here[:6] += 90
    for options in ({"camera": K}, {"size": (640, 480), "matches": matches, "cameras": cameras[1:]}):
        found = eliminant.localize(here[:30], points[:30], **options)
        assert_allclose(K @ np.column_stack([found.rotation, found.translation]), cameras[0], atol=1e-3)
        assert found.point_mask.tolist() == [False] * 6 + [True] * 24
    assert (found.focal, found.inliers) == (pytest.approx(800), 54)
    with pytest.raises(eliminant.UndeterminedError):
        eliminant.localize(here[6:8], points[6:8], K)


def test_three_points_give_candidates_and_a_best_effort():
    points = np.random.default_rng(3).uniform([-2, -2, 3], [2, 2, 7], (3, 3))
    cameras, (here, *_) = scene(points)
    with pytest.raises(eliminant.UndeterminedError) as refusal:
        eliminant.localize(here, points, K)
    partial = refusal.value.partial
    assert partial.rotation is None and len(partial.scores) == len(partial.candidates)
    assert min(abs(K @ pose - cameras[0]).max() for pose in partial.candidates) < 1e-5
    with pytest.warns(eliminant.ResultWarning, match="best effort"):
        found = eliminant.localize(here, points, K, best_effort=True)
    assert found.flaw == "too-few-matches"
    assert_allclose(np.column_stack([found.rotation, found.translation]), partial.candidates[0])
