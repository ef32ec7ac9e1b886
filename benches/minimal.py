"""The built-in minimal solvers beside PoseLib's, on the same noise-free instances and one thread.

PoseLib is called from Python. The cost of such a call, which its trivial two-point solver shows on the same
arrays, is subtracted. Both sides count the least time of each block of instances over several rounds.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import poselib
from numpy.typing import NDArray

from processes import ROOT, heading, row

Array = NDArray[np.float64]

BLOCK, ROUNDS = 64, 5
# The two sides alternate, so that a busy spell of the machine does not fall on one alone.
TURNS = 5
FOUND = 1e-6


@dataclass
class Instances:
    first: Array
    second: Array
    truth: Array


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def skew(vectors: Array) -> Array:
    return np.asarray(np.cross(np.eye(3), vectors[:, None, :]))


def rotations(axes: Array, angles: Array) -> Array:
    k, a = skew(np.broadcast_to(axes, (len(angles), 3))), angles[:, None, None]
    return np.asarray(np.eye(3) + np.sin(a) * k + (1 - np.cos(a)) * k @ k)


def lens(focals: Array) -> Array:
    return np.stack([focals, focals, np.ones_like(focals)], axis=-1)


def distorted(points: Array, division: Array) -> Array:
    squares = (points[..., :2] ** 2).sum(-1, keepdims=True)
    factor = 2 / (1 + np.sqrt(1 - 4 * division[:, None, None] * squares))
    return np.concatenate([factor * points[..., :2], points[..., 2:]], axis=-1)


def two_views(name: str, count: int, rng: np.random.Generator) -> Instances:
    """Points in [-2, 2]² × [3, 7], a rotation of up to 0.6 rad, a unit translation, f from 0.5 to 2."""
    size = {"five": 5, "six": 6, "eight": 8, "nine": 9}[name.split("_")[0]]
    points = rng.uniform([-2, -2, 3], [2, 2, 7], (count, size, 3))
    r = rotations(unit(rng.normal(size=(count, 3))), rng.uniform(0, 0.6, count))
    t = unit(rng.normal(size=(count, 3)))
    moved = points @ r.mT + t[:, None]
    pose = np.hstack([r.reshape(count, 9), t])
    if name == "five_point":
        return Instances(unit(points), unit(moved), pose)
    focal = rng.uniform(0.5, 2, count)
    first, second = (x / x[..., 2:] * lens(focal)[:, None] for x in (points, moved))
    if size == 6:
        return Instances(unit(points) if "one" in name else first, second, np.column_stack([pose, focal]))
    division = rng.uniform(-0.4, 0, count)
    fundamental = unit((skew(t) @ r / lens(focal)[:, None] / lens(focal)[..., None]).reshape(count, 9))
    return Instances(
        distorted(first, division), distorted(second, division), np.column_stack([fundamental, division])
    )


def three_views(name: str, count: int, rng: np.random.Generator) -> Instances:
    """Cameras two units from a plane, tilted by 10° to 50°; f = 1.2, or 0.5 to 2 for two lenses."""
    x, z = np.eye(3)[0], np.eye(3)[2]

    def view(focal: Array) -> Array:
        before, after = (rotations(z, rng.uniform(-np.pi, np.pi, count)) for _ in range(2))
        r = after @ rotations(x, np.radians(rng.uniform(10, 50, count))) @ before
        r[:, :, 2] = rng.uniform([-0.2, -0.2, 2], [0.2, 0.2, 2], (count, 3)) * (name != "focal_fixating")
        r[:, 2, 2] = 2
        return np.asarray(lens(focal)[..., None] * r)

    truth = rng.uniform(0.5, 2, (count, 2)) if name == "focals" else np.full((count, 1), 1.2)
    back = np.linalg.inv(view(truth[:, 0]))
    return Instances(view(truth[:, -1]) @ back, view(truth[:, -1]) @ back, truth)


def missed(name: str, truth: Array, rows: Array) -> float:
    """The share of instances without a row (instance, solution…) within 1e-6 of the truth."""
    owners, found = rows[:, 0].astype(int), rows[:, 1:].copy()
    wanted = truth[owners]
    if "radial" in name:
        found[:, :9] *= np.sign((found * wanted)[:, :9].sum(1, keepdims=True))
    errors = np.abs(found - wanted)
    if "focal" in name:
        errors[:, -1] /= wanted[:, -1]
    return 1 - len(set(owners[errors.max(1) <= FOUND])) / len(truth)


def microseconds(solver: Callable[[Array, Array], object], pairs: list[tuple[Array, Array]]) -> float:
    least = np.full(-(-len(pairs) // BLOCK), np.inf)
    for _ in range(ROUNDS):
        for index in range(len(least)):
            block = pairs[index * BLOCK :][:BLOCK]
            start = time.perf_counter()
            for first, second in block:
                solver(first, second)
            least[index] = min(least[index], time.perf_counter() - start)
    return float(1e6 * least.sum() / len(pairs))


def peer(name: str, instances: Instances) -> tuple[float, float]:
    """PoseLib's time and its share of misses."""

    def numbers(solution: Any) -> list[float]:
        pose = solution if name == "five_point" else solution.pose
        focal = [] if name == "five_point" else [solution.camera1.focal()]
        return [*pose.R.ravel(), *unit(pose.t), *focal]

    solver = poselib.relpose_5pt if name == "five_point" else poselib.shared_focal_relpose_6pt
    pairs = list(zip(unit(instances.first), unit(instances.second), strict=True))
    rows = np.array([[at, *numbers(solution)] for at, pair in enumerate(pairs) for solution in solver(*pair)])
    overhead = microseconds(poselib.relpose_upright_planar_2pt, pairs)
    return microseconds(solver, pairs) - overhead, missed(name, instances.truth, rows)


def ours(program: str, name: str, instances: Instances) -> tuple[float, float, float]:
    """The times singly and in batches, and the larger share of misses of the two forms."""
    with tempfile.TemporaryDirectory() as folder:
        given, found = Path(folder, "instances"), Path(folder, "solutions")
        np.stack([instances.first, instances.second], axis=1).tofile(given)
        command = [program, name.removesuffix("_fixating"), str(given), str(found)]
        singly, batched = map(float, subprocess.check_output(command).split())
        rows = np.fromfile(found).reshape(-1, 2 + instances.truth.shape[1])
    return (
        singly,
        batched,
        max(missed(name, instances.truth, rows[rows[:, 0] == form, 1:]) for form in (0, 1)),
    )


def built() -> str:
    command = ["cargo", "build", "--release", "--bench", "minimal", "--message-format", "json"]
    messages = map(json.loads, subprocess.check_output(command, cwd=ROOT).splitlines())
    return str(next(m["executable"] for m in messages if m.get("target", {}).get("name") == "minimal"))


def main() -> None:
    names = [
        "five_point",
        "focal",
        "focal_fixating",
        "focals",
        "six_point_one_focal",
        "six_point_shared_focal",
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", default=[*names, "eight_point_radial", "nine_point_radial"])
    parser.add_argument("--count", type=int, default=10_000)
    arguments = parser.parse_args()
    program = os.environ.get("MINIMAL") or built()
    heading("Solver", "Single, µs", "Batch, µs", "Missed", "PoseLib's", "µs", "Missed", "Single", "Batch")
    five_points = two_views("five_point", arguments.count, np.random.default_rng(1))
    for name in arguments.solvers:
        instances = (two_views if "point" in name else three_views)(
            name, arguments.count, np.random.default_rng(1)
        )
        shared = name == "six_point_shared_focal"
        rival = (name, instances) if shared else ("five_point", five_points)
        turns = [(*ours(program, name, instances), *peer(*rival)) for _ in range(TURNS)]
        singly, batched, share, theirs, their_share = np.min(turns, axis=0)
        comparable = f"{their_share:.2%}" if shared or name == "five_point" else ""
        row(
            name,
            f"{singly:.2f}",
            f"{batched:.2f}",
            f"{share:.2%}",
            "six-point" if shared else "five-point",
            f"{theirs:.1f}",
            comparable,
            f"{theirs / singly:.1f}×",
            f"{theirs / batched:.1f}×",
        )


if __name__ == "__main__":
    main()
