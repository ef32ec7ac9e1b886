"""The emitted Rust solver of the generalised six-point problem beside PoseLib's, on the same instances.

Both go from rays to the poses with all points in front. Each instance counts with its least time over several
rounds. PoseLib is called from Python, which adds about a hundredth to its time.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import poselib
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
ROOT = Path(__file__).resolve().parent.parent
ROUNDS = 3
FOUND = 1e-6


def program() -> str:
    if "ELIMINANT" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--bin", "eliminant"], cwd=ROOT, check=True)
    return os.environ.get("ELIMINANT", str(ROOT / "target/release/eliminant"))


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def instance(rng: np.random.Generator) -> tuple[Array, Array]:
    """Origins and directions in both cameras, as 4×6×3, and the true pose: any turn, depths 0.1 to 10."""
    rotation, translation = Rotation.random(random_state=rng).as_matrix(), rng.uniform(-1, 1, 3)
    first, second = rng.uniform(-1, 1, (2, 6, 3))
    directions = unit(np.column_stack([rng.uniform(-0.77, 0.77, (6, 2)), np.ones(6)]))
    points = (first + rng.uniform(0.1, 10, (6, 1)) * directions) @ rotation.T + translation
    return np.stack([first, directions, second, unit(points - second)]), np.append(rotation, translation)


def build(folder: Path) -> Path:
    problem = ROOT / "problems/generalised_six_point.poly"
    subprocess.run(
        [program(), "generate", problem, "-o", folder / "solver.rs"], check=True, capture_output=True
    )
    shutil.copy(ROOT / "benches/drivers/generalised_six_point.rs", folder / "main.rs")
    subprocess.run(["rustc", "--edition", "2024", "-Copt-level=3", "main.rs"], cwd=folder, check=True)
    return folder / "main"


def ours(driver: Path, rays: list[Array]) -> list[tuple[float, Array]]:
    given = "".join(" ".join(map(str, r.transpose(0, 2, 1).ravel().tolist())) + "\n" for r in rays)
    output = subprocess.run([driver], input=given, text=True, check=True, capture_output=True).stdout
    rows = [np.array(line.split(), dtype=float) for line in output.splitlines()]
    return [(row[0], row[1:].reshape(-1, 12)) for row in rows]


def theirs(rays: list[Array]) -> list[tuple[float, Array]]:
    results = []
    for origins1, directions1, origins2, directions2 in rays:
        start = time.perf_counter()
        poses = poselib.gen_relpose_6pt(origins1, directions1, origins2, directions2)
        seconds = time.perf_counter() - start
        results.append((seconds, np.array([np.append(pose.R, pose.t) for pose in poses]).reshape(-1, 12)))
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=3000)
    rng = np.random.default_rng(0)
    drawn = [instance(rng) for _ in range(parser.parse_args().instances)]
    rays = [given for given, _ in drawn]
    with tempfile.TemporaryDirectory() as folder:
        driver = build(Path(folder))
        rounds = [(ours(driver, rays), theirs(rays)) for _ in range(ROUNDS)]
    print("| Generalised six-point | µs | Missed | Poses |\n|---|--:|--:|--:|")
    times = []
    for side, name in enumerate(["Eliminant", "PoseLib"]):
        times.append(np.min([[seconds for seconds, _ in both[side]] for both in rounds], axis=0).mean())
        found = [poses for _, poses in rounds[0][side]]
        errors = [
            np.abs(p - truth).max(axis=1).min(initial=1) for p, (_, truth) in zip(found, drawn, strict=True)
        ]
        missed, count = np.mean(np.array(errors) > FOUND), np.mean([len(poses) for poses in found])
        print(f"| {name} | {1e6 * times[-1]:.0f} | {missed:.2%} | {count:.1f} |")
    print(f"\nEliminant is {times[1] / times[0]:.2f} times as fast.")


if __name__ == "__main__":
    main()
