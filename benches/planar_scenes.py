"""Synthetic photographs of a flat surface, as rows of view, point, x, y."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Shoot:
    """A camera, a surface and a way of photographing it. Lengths in the image are in pixels."""

    size: tuple[int, int] = (1280, 960)
    focal: float = 1200.0
    # The standard deviation of the principal point about the centre.
    decentring: float = 15.0
    radial: tuple[float, float] = (-0.15, 0.05)
    views: int = 8
    points: int = 100
    noise: float = 0.5
    # Degrees between the optical axis and the normal.
    tilt: tuple[float, float] = (15.0, 45.0)
    # The surface's width as a share of the width that a camera sees.
    extent: float = 0.8
    # The share of observations replaced by random points.
    mismatches: float = 0.0
    # The share of points off the plane, and their greatest height as a share of the surface's width.
    relief: tuple[float, float] = (0.0, 0.0)
    # "orbit", "parallel" (to the plane), "translation", "rotation", or "sweep" (along a wall).
    motion: str = "orbit"

    def tracks(self, rng: np.random.Generator) -> Array:
        size = np.array(self.size, dtype=float)
        centre = (size - 1) / 2 + rng.normal(0, self.decentring, 2)
        field = size[0] / self.focal
        width = self.extent * field
        points = rng.uniform(-0.5, 0.5, (self.points, 3)) * [width, 0.75 * width, 2 * self.relief[1] * width]
        points[rng.random(self.points) >= self.relief[0], 2] = 0
        if self.motion == "sweep":
            points[:, 0] *= self.views / 4
        first = self.orientation(rng)
        rows = []
        for view in range(self.views):
            rotation, target = self.orientation(rng), np.append(rng.normal(0, 0.08 * field, 2), 0)
            distance = rng.uniform(0.85, 1.25)
            if self.motion == "parallel":
                rotation = Rotation.from_rotvec([0, 0, rng.uniform(-1, 1)]).as_matrix()
            elif self.motion == "translation":
                rotation = first
            elif self.motion == "sweep":
                target[0] += (view - (self.views - 1) / 2) * width / 4
            elif self.motion == "rotation":
                rotation = Rotation.from_rotvec(rng.normal(0, 0.15 * field, 3)).as_matrix() @ first
            position = -first[2] if self.motion == "rotation" else target - distance * rotation[2]
            seen = (points - position) @ rotation.T
            x = seen[:, :2] / seen[:, 2:]
            square = (x**2).sum(axis=1, keepdims=True)
            k1, k2 = self.radial
            pixels = centre + self.focal * x * (1 + k1 * square + k2 * square**2)
            unfolded = (1 + 3 * k1 * square + 5 * k2 * square**2 > 0.1) & (square < field**2)
            visible = (seen[:, 2] > 0) & unfolded[:, 0] & ((pixels >= 0) & (pixels <= size - 1)).all(axis=1)
            pixels += rng.normal(0, self.noise, pixels.shape)
            rows.append(
                np.column_stack([np.full(self.points, view), np.arange(self.points), pixels])[visible]
            )
        return with_mismatches(np.vstack(rows), self.mismatches, self.size, rng)

    def orientation(self, rng: np.random.Generator) -> Array:
        azimuth, tilt = rng.uniform(0, 2 * np.pi), np.radians(rng.uniform(*self.tilt))
        lean = Rotation.from_rotvec(tilt * np.array([np.cos(azimuth), np.sin(azimuth), 0]))
        return np.asarray((Rotation.from_rotvec([0, 0, rng.uniform(-0.5, 0.5)]) * lean).as_matrix())


def with_mismatches(tracks: Array, share: float, size: tuple[int, int], rng: np.random.Generator) -> Array:
    """The tracks with this share of their observations replaced by random points of the image."""
    spoiled = tracks.copy()
    chosen = rng.permutation(len(tracks))[: round(share * len(tracks))]
    spoiled[chosen, 2:] = rng.uniform(0, 1, (len(chosen), 2)) * (np.array(size) - 1)
    return spoiled


def as_text(tracks: Array) -> str:
    return "view,point,x,y\n" + "".join(
        f"{v:.0f},{p:.0f},{x:.6f},{y:.6f}\n" for v, p, x, y in tracks.tolist()
    )
