"""Relative pose and localisation by RANSAC, in pixels."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Flags, Reals, are_whole, choice, column, rows, whole
from ._cameras import centre, image_size, pinhole
from ._errors import InputError, outcome

#: The arguments that each model of `relative_pose` needs, and those that it may have.
MODELS = {
    "calibrated": ({"camera"}, {"camera2"}),
    "shared-focal": ({"size"}, {"principal_point"}),
    "one-focal": ({"camera", "size"}, {"principal_point"}),
    "radial": ({"size"}, {"principal_point"}),
}


def _ransac(
    threshold: float | None,
    confidence: float | None,
    samples: int | None,
    seed: int,
    best_effort: bool,
) -> dict[str, Any]:
    return {
        "threshold": threshold,
        "confidence": confidence,
        "max_samples": None if samples is None else whole(samples, "max_samples"),
        "seed": whole(seed, "seed"),
        "best_effort": bool(best_effort),
    }


@dataclass(frozen=True, eq=False)
class RelativePose:
    """What matches between two views establish. What the model lacks or they leave open is None."""

    #: X2 = R·X1 + t, with a unit t. Their standard deviations are in degrees.
    rotation: Reals | None
    rotation_sd: float | None
    translation: Reals | None
    translation_sd: float | None
    focal: float | None
    focal_sd: float | None
    #: x2ᵀ·F·x1 = 0 for pixels, undistorted ones if there is a `division`.
    fundamental: Reals | None
    #: k: the pixel p is undistorted to c + (p − c)/(1 + k·|p − c|²).
    division: float | None
    division_sd: float | None
    #: The number of inliers, which matches they are, and the root mean square of their Sampson distances.
    inliers: int
    inlier_mask: Flags
    rms: float | None
    #: In a partial result or a best effort, what is wrong.
    degeneracy: str | None
    #: The best pose [R, t], determined or not, and those that are not refuted, best first: (k, 3, 4).
    candidates: Reals
    #: For each candidate, its inliers, each counted from 1 down to 0 as its robust loss grows.
    scores: Reals = field(default_factory=lambda: np.empty(0))
    #: For each candidate, its focal length. Empty if that was known.
    candidate_focals: Reals = field(default_factory=lambda: np.empty(0))
    #: Whether a model without calibration fits clearly more matches, so that the cameras are not as given.
    misfit: bool = False

    @property
    def matches(self) -> int:
        """The number of matches that were given."""
        return len(self.inlier_mask)


def relative_pose(
    x1: ArrayLike,
    x2: ArrayLike,
    camera: ArrayLike | None = None,
    camera2: ArrayLike | None = None,
    *,
    model: Literal["calibrated", "shared-focal", "one-focal", "radial"] = "calibrated",
    size: ArrayLike | None = None,
    principal_point: ArrayLike | None = None,
    threshold: float | None = None,
    confidence: float | None = None,
    max_samples: int | None = None,
    seed: int = _native.DEFAULT_SEED,
    best_effort: bool = False,
) -> RelativePose:
    """The relative pose of two views from matches (N, 2), of which many may be false.

    A camera is (fx, fy, cx, cy) or the matrix K. The other arguments are the options of `eliminant relpose`.
    Raises `UndeterminedError`, with a `partial` result, if the matches do not determine the model;
    with `best_effort` it then warns and returns the first of the `candidates`, if there are any.
    """
    needed, allowed = choice(model, "model", MODELS)
    given = {"camera": camera, "camera2": camera2, "size": size, "principal_point": principal_point}
    for name, value in given.items():
        if value is None and name in needed:
            raise InputError(f"the model {model!r} needs `{name}`")
        if value is not None and name not in needed | allowed:
            raise InputError(f"`{name}` does not apply to the model {model!r}")
    cameras = [] if camera is None else [pinhole(camera, "camera")]
    if model == "calibrated":
        cameras.append(cameras[0] if camera2 is None else pinhole(camera2, "camera2"))
    fields, notes, error = _native.relative_pose(
        rows(x1, "x1", 2),
        rows(x2, "x2", 2),
        cameras,
        ([0, 0] if size is None else image_size(size), centre(principal_point)),
        model == "radial",
        _ransac(threshold, confidence, max_samples, seed, best_effort),
    )
    return outcome(RelativePose(**fields), notes, error)


@dataclass(frozen=True, eq=False)
class Localization:
    """Where a camera is in a map. What is known already, or left open, is None."""

    #: X_camera = R·X_world + t.
    rotation: Reals | None
    translation: Reals | None
    #: The standard deviations of the rotation, in degrees, and of the camera's centre.
    rotation_sd: float | None
    position_sd: float | None
    focal: float | None
    focal_sd: float | None
    #: The number of inliers, which `points` and `matches` they are, and the root mean square of their errors.
    inliers: int
    point_mask: Flags
    match_mask: Flags
    rms: float | None
    #: In a partial result or a best effort, what is wrong.
    flaw: str | None
    #: The best pose [R, t], determined or not, and its unrefuted rivals, best first: (k, 3, 4).
    candidates: Reals
    #: The camera's centre in the map, −Rᵀ·t.
    position: Reals | None = None
    #: Whether a general 3×4 matrix fits clearly more points, so that the camera is not as it was described.
    misfit: bool = False
    #: The focal length that the minimal samples voted for, before refinement.
    focal_vote: float | None = None
    #: For each candidate, the sum of 1 − (error / threshold)² over its inliers, with a point counted twice.
    scores: Reals = field(default_factory=lambda: np.empty(0))
    #: For each candidate, its focal length. Empty if that was known.
    candidate_focals: Reals = field(default_factory=lambda: np.empty(0))

    view_mask = column("match_mask")

    @property
    def degeneracy(self) -> str | None:
        """The `flaw`, under the name that a relative pose has for it."""
        return self.flaw

    @property
    def point_inliers(self) -> int:
        """The number of inliers among the `points`."""
        return int(self.point_mask.sum())

    @property
    def view_inliers(self) -> int:
        """The number of inliers among the `matches`."""
        return int(self.match_mask.sum())


def localize(
    pixels: ArrayLike = (),
    points: ArrayLike = (),
    camera: ArrayLike | None = None,
    *,
    matches: ArrayLike = (),
    cameras: ArrayLike = (),
    size: ArrayLike | None = None,
    principal_point: ArrayLike | None = None,
    threshold: float | None = None,
    confidence: float | None = None,
    max_samples: int | None = None,
    seed: int = _native.DEFAULT_SEED,
    best_effort: bool = False,
) -> Localization:
    """Places a camera whose `pixels` (N, 2) may show the `points` (N, 3) of a map.

    `matches` to known views may come as well or instead: rows of an index into `cameras` (views, 3, 4), the
    pixel here, and the pixel there. `camera` is (fx, fy, cx, cy) or the matrix K; with `size` in its place
    the focal length is found too. Raises `UndeterminedError`, with a `partial` result, if the pose is open;
    with `best_effort` it then warns and returns the first of the `candidates`, if there are any.
    """
    if (camera is None) == (size is None) or (camera is not None and principal_point is not None):
        raise InputError("give either `camera`, or `size` and perhaps `principal_point`")
    here, there, to_views = rows(pixels, "pixels", 2), rows(points, "points", 3), rows(matches, "matches", 5)
    if len(here) != len(there):
        raise InputError(f"there are {len(here)} pixels but {len(there)} points")
    if not are_whole(to_views[:, 0], 0, 2**53):
        raise InputError("the first column of `matches`, the view, must be whole numbers from 0")
    fields, notes, error = _native.localize(
        np.ascontiguousarray(np.hstack([here, there])),
        to_views,
        rows(cameras, "cameras", 3, 4),
        None if camera is None else pinhole(camera, "camera"),
        ([0, 0] if size is None else image_size(size), centre(principal_point)),
        _ransac(threshold, confidence, max_samples, seed, best_effort),
    )
    return outcome(Localization(**fields), notes, error)
