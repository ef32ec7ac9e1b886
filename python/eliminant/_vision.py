"""Calibration and robust estimation, in pixels. Pixel (0, 0) is the centre of the top-left pixel."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Flags, Integers, Reals, are_whole, choice, fixed, reals, rows, table, whole
from ._errors import InputError, outcome

#: The number of coefficients that each choice of distortion estimates.
DISTORTIONS = {"auto": None, "none": 0, "k1": 1, "k1k2": 2}
#: The arguments that each model of `relative_pose` needs, and those that it may have.
MODELS = {
    "calibrated": ({"camera"}, {"camera2"}),
    "shared-focal": ({"size"}, {"principal_point"}),
    "one-focal": ({"camera", "size"}, {"principal_point"}),
    "radial": ({"size"}, {"principal_point"}),
}


def _size(size: ArrayLike) -> list[int]:
    sides = fixed(size, "size", 2)
    if not are_whole(np.array(sides), 1, 2**32 - 1):
        raise InputError(f"`size` must be the width and the height in whole pixels, not {sides}")
    return [int(side) for side in sides]


def _centre(point: ArrayLike | None) -> list[float] | None:
    return None if point is None else fixed(point, "principal_point", 2)


def _pinhole(camera: ArrayLike, name: str) -> list[float]:
    """fx, fy, cx, cy from those numbers or from the matrix K."""
    k = reals(camera, name)
    if k.shape != (3, 3):
        return fixed(k, name, 4)
    if [k[0, 1], k[1, 0], *k[2]] != [0, 0, 0, 0, 1]:
        raise InputError(f"`{name}` must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]]")
    return [k[0, 0], k[1, 1], k[0, 2], k[1, 2]]


def _robust(threshold: float | None, confidence: float | None, samples: int | None, seed: int) -> Any:
    return (
        threshold,
        confidence,
        None if samples is None else whole(samples, "max_samples"),
        whole(seed, "seed"),
    )


@dataclass(frozen=True, eq=False)
class View:
    """What became of one view of a calibration."""

    number: int
    observations: int
    inliers: int
    rms: float | None
    #: From the frame of `Calibration.points` to the camera's: R·X + t.
    rotation: Reals | None
    translation: Reals | None
    #: Why it was not used, if it was not.
    dropped: str | None


@dataclass(frozen=True, eq=False)
class Calibration:
    """A camera, how sure it is, and the scene that it was found from."""

    focal: float
    focal_sd: float
    principal_point: Reals
    principal_point_sd: Reals
    #: K, and the coefficients k1, k2, p1, p2, k3, as OpenCV takes them.
    camera_matrix: Reals
    distortion: Reals
    #: The intrinsics that were not estimated: of "principal_point", "k1" and "k2".
    held: list[str]
    #: The root mean square reprojection error of the inliers.
    rms: float
    #: The number of views used.
    views: int
    #: "plane", "relief" or "rotation".
    model: str
    reference_view: int
    #: The focal length of the reference view, if it has its own.
    reference_focal: float | None
    reference_focal_sd: float | None
    per_view: list[View]
    #: The points that were used, by number and position. The plane is z = 0.
    point_numbers: Integers
    points: Reals
    #: Whether each observation was used, laid out as the tracks are.
    inlier_mask: Flags


def calibrate(
    tracks: ArrayLike | None = None,
    size: ArrayLike | None = None,
    *,
    homographies: ArrayLike | None = None,
    principal_point: ArrayLike | None = None,
    distortion: Literal["auto", "none", "k1", "k1k2"] = "auto",
    reference_focal: float | Literal["unknown"] | None = None,
    reference_view: int | None = None,
    threshold: float | None = None,
    seed: int = _native.DEFAULT_SEED,
) -> Calibration:
    """Calibrates a camera of `size` (width, height) from three or more views of any flat surface.

    `tracks` are rows of view, point, x, y, or an array (views, points, 2) with NaN for what is not seen.
    In their place, `homographies` (N, 3, 3) map view 0 to the others. The other arguments are the options of
    `eliminant calibrate`. Raises `UndeterminedError`, whose `partial` lists each `View`, if the views do not
    fix the focal length.
    """
    if size is None:
        raise InputError("`size` is needed: the width and the height of the images")
    if tracks is not None and homographies is None:
        data, seen = table(tracks, ["x", "y"])
    elif homographies is not None and tracks is None:
        data, seen = rows(homographies, "homographies", 3, 3), None
    else:
        raise InputError("give either `tracks` or `homographies`")
    focal = reference_focal
    fields, notes, error = _native.calibrate(
        data,
        tracks is not None,
        _size(size),
        _centre(principal_point),
        choice(distortion, "distortion", DISTORTIONS),
        (
            focal is not None,
            choice(focal, "reference_focal", {"unknown": None}) if isinstance(focal, str) else focal,
        ),
        None if reference_view is None else whole(reference_view, "reference_view"),
        threshold,
        whole(seed, "seed"),
    )
    fields["per_view"] = outcome([View(**view) for view in fields["per_view"]], notes, error)
    if seen is not None:
        seen[seen.copy()] = fields["inlier_mask"]
        fields["inlier_mask"] = seen
    return Calibration(**fields)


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
    #: In a partial result, what is wrong, and any poses (k, 3, 4) that fit equally well.
    degeneracy: str | None
    candidates: Reals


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
) -> RelativePose:
    """The relative pose of two views from matches (N, 2), of which many may be false.

    A camera is (fx, fy, cx, cy) or the matrix K. The other arguments are the options of `eliminant relpose`.
    Raises `UndeterminedError`, with a `partial` result, if the matches do not determine the model.
    """
    needed, allowed = choice(model, "model", MODELS)
    given = {"camera": camera, "camera2": camera2, "size": size, "principal_point": principal_point}
    for name, value in given.items():
        if value is None and name in needed:
            raise InputError(f"the model {model!r} needs `{name}`")
        if value is not None and name not in needed | allowed:
            raise InputError(f"`{name}` does not apply to the model {model!r}")
    cameras = [] if camera is None else [_pinhole(camera, "camera")]
    if model == "calibrated":
        cameras.append(cameras[0] if camera2 is None else _pinhole(camera2, "camera2"))
    fields, notes, error = _native.relative_pose(
        rows(x1, "x1", 2),
        rows(x2, "x2", 2),
        cameras,
        [0, 0] if size is None else _size(size),
        _centre(principal_point),
        model == "radial",
        _robust(threshold, confidence, max_samples, seed),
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
    #: In a partial result, what is wrong, and any poses (k, 3, 4) that fit equally well.
    flaw: str | None
    candidates: Reals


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
) -> Localization:
    """Places a camera whose `pixels` (N, 2) may show the `points` (N, 3) of a map.

    `matches` to known views may come as well or instead: rows of an index into `cameras` (views, 3, 4), the
    pixel here, and the pixel there. `camera` is (fx, fy, cx, cy) or the matrix K; with `size` in its place
    the focal length is found too. Raises `UndeterminedError`, with a `partial` result, if the pose is open.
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
        None if camera is None else _pinhole(camera, "camera"),
        [0, 0] if size is None else _size(size),
        _centre(principal_point),
        _robust(threshold, confidence, max_samples, seed),
    )
    return outcome(Localization(**fields), notes, error)
