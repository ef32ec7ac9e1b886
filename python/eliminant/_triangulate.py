"""Triangulation of points, lines and conics from known cameras."""

from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Literal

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
    #: The number of regions that branch and bound examined.
    nodes: Integers | None = None
    #: For lines, the Plücker coordinates: a unit direction d (N, 3), and the moment X × d of any point X.
    direction: Reals | None = None
    moment: Reals | None = None
    #: For quadrics, the dual matrices (N, 4, 4).
    dual: Reals | None = None
    #: For each track that was not found, why not, as a sentence.
    _reasons: list[str] = field(default_factory=list, repr=False)

    @property
    def points(self) -> list[SimpleNamespace]:
        """The points that were found, each with the keys that it has in the command's JSON."""
        return self._found("point", position=self.position, angle=self.angle)

    @property
    def lines(self) -> list[SimpleNamespace]:
        """The lines that were found, as for `points`."""
        geometry = {"ends": self.position, "direction": self.direction, "moment": self.moment}
        return self._found("line", **geometry, angle=self.angle)

    @property
    def conics(self) -> list[SimpleNamespace]:
        """The quadrics that were found, as for `points`. Their `axes` are rows, as in JSON."""
        axes = None if self.axes is None else self.axes.swapaxes(1, 2)
        return self._found("conic", centre=self.position, semi_axes=self.semi_axes, axes=axes, dual=self.dual)

    @property
    def skipped(self) -> list[SimpleNamespace]:
        """The tracks that were not found, each with its number, `status`, `reason` and `views`."""
        missed = self.status != "found"
        columns = (self.numbers[missed], self.status[missed], self._reasons, self.views[missed])
        keys = (self._noun, "status", "reason", "views")
        return [SimpleNamespace(**dict(zip(keys, row, strict=True))) for row in zip(*columns, strict=True)]

    @property
    def views_without_camera(self) -> list[int]:
        """Always empty: here a view without a camera is an `InputError`."""
        return []

    @property
    def rms(self) -> float | None:
        """The root of the mean cost of a sighting, over the features that were found."""
        found = self.status == "found"
        return float(np.sqrt(self.cost[found].sum() / self.views[found].sum())) if found.any() else None

    @property
    def _noun(self) -> str:
        return "conic" if self.axes is not None else "line" if self.position.ndim == 3 else "point"

    def _found(self, noun: str, **geometry: Any) -> list[SimpleNamespace]:
        proof = {key: getattr(self, key) for key in ("cost", "lower_bound", "certified", "views", "nodes")}
        columns = {noun: self.numbers} | geometry | proof
        found = np.flatnonzero((self.status == "found") & (noun == self._noun))
        return [SimpleNamespace(**{key: column[row] for key, column in columns.items()}) for row in found]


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
    if seen is None:
        numbers, indices = np.unique(data[:, 1].astype(np.int64), return_inverse=True)
    else:
        # Row j stays the j-th track, also if no view has seen it.
        numbers, indices = np.arange(seen.shape[1]), data[:, 1].astype(np.int64)
    columns = [data[:, 0], indices, data[:, 2:]]
    if covariances is not None:
        if features == "conics":
            raise InputError("`covariances` apply to points and lines")
        weights, shape = reals(covariances, "covariances"), (len(data),) if seen is None else seen.shape
        if weights.shape != (*shape, 2, 2):
            raise wrong_shape("covariances", str((*shape, 2, 2)), weights)
        columns.append((weights if seen is None else weights[seen]).reshape(-1, 4))
    level = choice("certified" if certify else method, "method", METHODS)
    settings = {
        "level": level,
        "given_fronts": choice(fronts, "fronts", {"voted": False, "given": True}),
        "gap": gap,
        "max_nodes": None if max_nodes is None else whole(max_nodes, "max_nodes"),
        "threads": whole(threads, "threads", 1),
    }
    sightings = np.ascontiguousarray(np.column_stack(columns))
    fields = _native.triangulate(sightings, len(numbers), matrices, features, settings)
    fields["status"] = np.asarray(fields["status"], str)
    for key in ("angle", "semi_axes", "axes"):
        fields.setdefault(key, None)
    result = Triangulation(numbers=numbers, **fields)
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
