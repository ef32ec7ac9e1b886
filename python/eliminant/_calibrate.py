"""Self-calibration from views of a plane."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Flags, Integers, Reals, choice, column, rows, table, whole
from ._cameras import centre, image_size
from ._errors import InputError, UndeterminedError, outcome

#: The number of coefficients that each choice of distortion estimates.
DISTORTIONS = {"auto": None, "none": 0, "k1": 1, "k1k2": 2}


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

    view = column("number")


class Views(list[View]):
    """What is known of views that determine no camera: a list of each `View`, with a calibration's keys."""

    focal = focal_sd = principal_point = distortion = rms = None
    #: What is not determined and why, and what would help.
    undetermined: str | None = None
    advice: str | None = None

    @property
    def per_view(self) -> list[View]:
        return list(self)

    @property
    def views(self) -> int:
        """The number of views that could be used."""
        return sum(view.dropped is None for view in self)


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
    #: The factor by which the standard deviations were widened for errors that are not noise.
    misfit: float | None = None
    #: The focal length of each triplet of views that was solved.
    votes: Reals = field(default_factory=lambda: np.empty(0))

    point = column("point_numbers")
    position = column("points")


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
    solver: Literal["fast", "published"] = "fast",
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
    settings = {
        "size": image_size(size),
        "principal_point": centre(principal_point),
        "radial_terms": choice(distortion, "distortion", DISTORTIONS),
        "reference_focal": (
            focal is not None,
            choice(focal, "reference_focal", {"unknown": None}) if isinstance(focal, str) else focal,
        ),
        "reference_view": None if reference_view is None else whole(reference_view, "reference_view"),
        "threshold": threshold,
        "published_solver": choice(solver, "solver", {"fast": False, "published": True}),
        "seed": whole(seed, "seed"),
    }
    fields, notes, error = _native.calibrate(data, tracks is not None, settings)
    views = Views(View(**view) for view in fields["per_view"])
    if isinstance(error, UndeterminedError):
        views.undetermined, views.advice = error.undetermined, error.advice
    fields["per_view"] = list(outcome(views, notes, error))
    if seen is not None:
        seen[seen.copy()] = fields["inlier_mask"]
        fields["inlier_mask"] = seen
    return Calibration(**fields)
