"""Triangulation of points, lines and conics from known cameras."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Flags, Integers, Reals, choice, reals, rows, table, whole, wrong_shape
from ._errors import InputError, UndeterminedError, outcome

#: The numbers that describe one sighting of each kind of feature.
COLUMNS = {"points": ["x", "y"], "lines": ["x1", "y1", "x2", "y2"], "conics": ["x", "y", "a", "b", "angle"]}
METHODS = {"linear": 0, "local": 1, "fast": 2, "certified": 3}


@dataclass(frozen=True, eq=False)
class Triangulation:
    """One entry for each track, by rising number. The geometry of a track that was not found is NaN."""

    numbers: Integers
    #: "found", or why not: "too-few-views", "no-baseline", "ambiguous", "at-infinity" or "behind".
    status: NDArray[np.str_]
    #: Points (N, 3), the two ends of lines (N, 2, 3), or the centres of quadrics (N, 3).
    position: Reals
    #: For points and lines, the widest angle between two views, in degrees. If small, depth is uncertain.
    angle: Reals | None
    #: For quadrics, the semi-axes (N, 3), longest first and negative if imaginary, and their directions
    #: as the columns of (N, 3, 3).
    semi_axes: Reals | None
    axes: Reals | None
    #: The sum of squared errors, a bound below which none can be, and whether the two are within the gap.
    cost: Reals
    lower_bound: Reals
    certified: Flags
    #: The number of sightings.
    views: Integers


def triangulate(
    tracks: ArrayLike,
    cameras: ArrayLike,
    *,
    features: Literal["points", "lines", "conics"] = "points",
    covariances: ArrayLike | None = None,
    certify: bool = False,
    method: Literal["linear", "local", "fast", "certified"] = "fast",
    fronts: Literal["voted", "given"] = "voted",
    gap: float | None = None,
    max_nodes: int | None = None,
    threads: int = 1,
) -> Triangulation:
    """Finds the features in space with the least squared error in `cameras` (views, 3, 4).

    `tracks` are rows of a view, a track's number and a sighting, or an array (views, tracks, sighting) with
    NaN for what is not seen. A sighting is x, y of a point; x1, y1, x2, y2 of a segment; or the centre, the
    semi-axes and the angle in degrees of an ellipse. Points and segments may have `covariances` (…, 2, 2),
    laid out as the tracks are. The other arguments are the options of `eliminant triangulate`.
    """
    data, seen = table(tracks, choice(features, "features", COLUMNS))
    matrices = rows(cameras, "cameras", 3, 4)
    if data[:, 0].max(initial=-1) >= len(matrices):
        raise InputError(f"`tracks` has view {data[:, 0].max():.0f}, but there are {len(matrices)} cameras")
    numbers, indices = np.unique(data[:, 1].astype(np.int64), return_inverse=True)
    columns = [data[:, 0], indices, data[:, 2:]]
    if covariances is not None:
        if features == "conics":
            raise InputError("`covariances` apply to points and lines")
        weights, shape = reals(covariances, "covariances"), (len(data),) if seen is None else seen.shape
        if weights.shape != (*shape, 2, 2):
            raise wrong_shape("covariances", str((*shape, 2, 2)), weights)
        columns.append((weights if seen is None else weights[seen]).reshape(-1, 4))
    level = choice("certified" if certify else method, "method", METHODS)
    fields = _native.triangulate(
        np.ascontiguousarray(np.column_stack(columns)),
        matrices,
        features,
        level,
        choice(fronts, "fronts", {"voted": False, "given": True}),
        gap,
        None if max_nodes is None else whole(max_nodes, "max_nodes"),
        whole(threads, "threads", 1),
    )
    if seen is not None:
        # Row j stays the j-th track, also if no view has seen it.
        blanks = {"features": np.nan, "status": "too-few-views", "cost": np.inf}
        for key, value in fields.items():
            value = np.asarray(value, "U13" if key == "status" else None)
            fields[key] = np.full((seen.shape[1], *value.shape[1:]), blanks.get(key, 0), value.dtype)
            fields[key][numbers] = value
        numbers = np.arange(seen.shape[1])
    found, is_conic = fields.pop("features"), features == "conics"
    result = Triangulation(
        numbers=numbers,
        status=np.asarray(fields.pop("status"), str),
        position=found[:, :6].reshape(-1, 2, 3).copy() if features == "lines" else found[:, :3].copy(),
        angle=None if is_conic else found[:, -1].copy(),
        semi_axes=found[:, 3:6].copy() if is_conic else None,
        axes=found[:, 6:].reshape(-1, 3, 3).copy() if is_conic else None,
        **fields,
    )
    good, notes = result.status == "found", []
    if not good.any():
        return outcome(result, [], UndeterminedError(f"no {features} could be triangulated"))
    if not good.all():
        notes.append(f"{(~good).sum()} of {len(good)} {features} could not be triangulated; see `status`")
    if level == METHODS["certified"] and not result.certified[good].all():
        notes.append(
            f"the gap of {(~result.certified[good]).sum()} {features} was not closed; see `certified`"
        )
    return outcome(result, notes)
