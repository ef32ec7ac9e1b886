"""Four solvers, from data to answers, beside a native build of PoseLib: singly, in batches, and their misses.

Five- and six-point are the built-in solvers. Three quadrics is emitted C at `-O2`, and generalised six-point
emitted Rust. Instances and timing are those of `minimal.py`.

PoseLib's wheel is timed in the same run, and its time is converted by the ratios in `NATIVE`. PoseLib does
not export its solver of three quadrics, so that row has `gp3p`, which adds the coefficients and poses to it.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from minimal import Instances, built, measured, peer, two_views, unit
from processes import ROOT, heading, program, row

#: For each problem, a solver of the wheel, and the native solver's time over that one's. Measured on Zen 3.
NATIVE = {
    "five_point": ("five_point", 1 / 1.3),
    "six_point_shared_focal": ("six_point_shared_focal", 1 / 1.17),
    "three_quadrics": ("five_point", 0.29 / 1.3),
    "relative_pose_6pt_generalised": ("five_point", 125 / 1.3),
}
#: The two sides alternate, so that a busy spell of the machine does not fall on one alone.
TURNS = 3


def quadrics(count: int, rng: np.random.Generator) -> Instances:
    """Normal coefficients, with the constant terms that put a normal point on all three."""
    (x, y, z), varying = rng.normal(size=(3, count)), rng.normal(size=(count, 3, 9))
    monomials = np.column_stack([x * x, x * y, x * z, y * y, y * z, z * z, x, y, z])
    flat = np.concatenate([varying, -varying @ monomials[..., None]], axis=2).reshape(count, 30)
    return Instances(flat[:, :15], flat[:, 15:], monomials[:, 6:])


def rigs(count: int, rng: np.random.Generator) -> Instances:
    """Origins in [-1, 1]³, a field of view of 75°, depths from 0.1 to 10, and any turn."""
    r, t = Rotation.random(count, random_state=rng).as_matrix(), rng.uniform(-1, 1, (count, 3))
    first, second = rng.uniform(-1, 1, (2, count, 6, 3))
    directions = unit(rng.uniform([-0.77, -0.77, 1], [0.77, 0.77, 1], (count, 6, 3)))
    points = (first + rng.uniform(0.1, 10, (count, 6, 1)) * directions) @ r.mT + t[:, None]
    return Instances(
        np.stack([first, directions], axis=1),
        np.stack([second, unit(points - second)], axis=1),
        np.hstack([r.reshape(count, 9), t]),
    )


#: The emitted solvers: their instances, what divides their count, and their language.
EMITTED: dict[str, tuple[Callable[[int, np.random.Generator], Instances], int, str]] = {
    "three_quadrics": (quadrics, 1, "c"),
    "relative_pose_6pt_generalised": (rigs, 10, "rs"),
}


def compiled(name: str, language: str, folder: Path) -> str:
    """The driver of an emitted solver."""
    solver = folder / ("solver.h" if language == "c" else "solver.rs")
    generate = [program(), "generate", ROOT / f"problems/{name}.poly", "-o", solver]
    subprocess.run([str(word) for word in generate], check=True, capture_output=True)
    source = str(shutil.copy(ROOT / f"benches/drivers/answers.{language}", folder))
    if language == "c":
        command = ["cc", "-O2", source, "-lm"]
    else:
        command = ["rustc", "--edition=2024", "-Copt-level=3", source]
    subprocess.run([*command, "-o", folder / name], check=True)
    return str(folder / name)


def compare(name: str, count: int, folder: Path) -> None:
    if name in EMITTED:
        draw, divisor, language = EMITTED[name]
        instances = draw(count // divisor, np.random.default_rng(1))
        command = [compiled(name, language, folder)]
    else:
        instances = two_views(name, count, np.random.default_rng(1))
        command = [os.environ.get("MINIMAL") or built(), name]
    rival, factor = NATIVE[name]
    theirs = two_views(rival, count, np.random.default_rng(1))
    turns = [(*measured(command, name, instances), factor * peer(rival, theirs)[0]) for _ in range(TURNS)]
    singly, batched, share, native = np.min(turns, axis=0)
    times = (f"{time:.3g}" for time in (singly, batched, native))
    row(name, *times, f"{native / singly:.1f}×", f"{native / batched:.1f}×", f"{share:.2%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", default=list(NATIVE))
    parser.add_argument("--count", type=int, default=10_000)
    arguments = parser.parse_args()
    heading("Solver", "Single, µs", "Batch, µs", "Native PoseLib, µs", "Singly", "In batches", "Missed")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.solvers:
            compare(name, arguments.count, Path(folder))


if __name__ == "__main__":
    main()
