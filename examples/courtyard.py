"""Writes the synthetic matches in examples/data that the pages on relative pose and localisation use.

Three cameras of 1280 by 960 pixels, with a focal length of 1100, see two walls and the ground. The first
is at the origin. Pixels have noise of 0.3, and three matches in ten are false.
"""

from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

DATA = Path(__file__).resolve().parent / "data"
LAST_PIXEL = np.array([1279.0, 959.0])
K = np.array([[1100, 0, 639.5], [0, 1100, 479.5], [0, 0, 1]])
# Each camera's centre, and its rotation as a vector in degrees.
VIEWS = {
    "left": ([0, 0, 0], [0, 0, 0]),
    "right": ([2.5, -0.8, 1.5], [-4, 18, 3]),
    "query": ([-1.5, -1, 2], [5, -12, 0]),
}
rng = np.random.default_rng(0)


def camera(name: str) -> np.ndarray:
    centre, turn = VIEWS[name]
    return np.asarray(
        K @ Rotation.from_rotvec(turn, degrees=True).as_matrix() @ np.c_[np.eye(3), -np.array(centre)]
    )


def seen(names: list[str], count: int) -> tuple[np.ndarray, np.ndarray]:
    """Points that all these views see, and their pixels side by side. The first view has false ones."""
    points = rng.uniform([-4, -4, 5], [4, 2, 11], (20 * count, 3))
    points[0::3, 0], points[1::3, 1], points[2::3, 2] = -4, 2, 11
    images = [np.c_[points, np.ones(len(points))] @ camera(name).T for name in names]
    pixels = np.hstack([x[:, :2] / x[:, 2:] for x in images])
    inside = np.flatnonzero(((pixels > 2) & (pixels < np.tile(LAST_PIXEL - 2, len(names)))).all(axis=1))[
        :count
    ]
    pixels = pixels[inside] + rng.normal(0, 0.3, (count, 2 * len(names)))
    false = rng.random(count) < 0.3
    pixels[false, :2] = rng.uniform(0, LAST_PIXEL, (false.sum(), 2))
    return points[inside], pixels.round(2)


def write(name: str, header: str, rows: list[list[object]]) -> None:
    (DATA / name).parent.mkdir(exist_ok=True)
    lines: list[list[object]] = [[header], *rows]
    (DATA / name).write_text("".join(",".join(map(str, row)) + "\n" for row in lines))


write("matches.csv", "x1,y1,x2,y2", seen(["left", "right"], 300)[1].tolist())
points, pixels = seen(["query"], 20)
write("localize/points.csv", "u,v,x,y,z", np.c_[pixels, points.round(4)].tolist())
known = ["left", "right"]
matches = [[name, *row] for name in known for row in seen(["query", name], 60)[1].tolist()]
write("localize/matches.csv", "view,x1,y1,x2,y2", matches)
entries = ",".join(f"p{i}{j}" for i in "123" for j in "1234")
write(
    "localize/cameras.csv",
    f"view,{entries}",
    [[name, *camera(name).round(7).ravel().tolist()] for name in known],
)
