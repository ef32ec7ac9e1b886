"""`eliminant calibrate`: accuracy on real and synthetic views, time beside OpenCV, and growth with the data.

Every time is the least CPU time of several runs on one thread. Eliminant is timed as a whole process, which
also starts up, reads the file and prints JSON; `cv2.calibrateCamera` is timed on its call alone, and knows
the pattern. Name parts to run only those. The program is taken from ELIMINANT, or else built in release.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import json
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from planar_scenes import Array, Shoot, as_text, with_mismatches

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared/data/planar"


@dataclass
class Run:
    result: dict[str, Any]
    seconds: float
    megabytes: float

    def error(self, truth: float) -> float:
        """In percent; infinite if the views were refused."""
        return 100 * (self.result["focal"] / truth - 1) if self.result["focal"] else np.inf


def run(path: Path, size: tuple[int, int], *options: str) -> Run:
    command = [os.environ["ELIMINANT"], "calibrate", str(path), "--size", "{}x{}".format(*size), "--json"]
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return Run(json.loads(output), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def run_on(tracks: Array, size: tuple[int, int], runs: int = 1) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tracks.csv"
        path.write_text(as_text(tracks))
        return min((run(path, size) for _ in range(runs)), key=lambda found: found.seconds)


def load(path: Path) -> Array:
    return np.loadtxt(path, delimiter=",", skiprows=1)


def header(*names: str) -> None:
    print("\n| " + " | ".join(names) + " |\n|---|" + "--:|" * (len(names) - 1))


def real() -> None:
    header(
        "Set", "Raw tracks", "Stated sd", "30% mismatches: median of 9", "worst", "Undistorted, centre given"
    )
    patterns = []
    for folder in sorted(path for path in DATA.iterdir() if path.is_dir()):
        reference = json.loads((folder / "reference.json").read_text())
        size, tracks = (reference["width"], reference["height"]), load(folder / "tracks.csv")
        raw = run(folder / "tracks.csv", size)
        if reference["fx"] is None:
            outcome = raw.result.get("undetermined") or "{focal:.0f} ± {focal_sd:.0f} px".format(**raw.result)
            print(f"| {folder.name} (no reference) | {outcome} | | | | |")
            continue
        truth = (reference["fx"] + reference["fy"]) / 2
        spoiled = (with_mismatches(tracks, 0.3, size, np.random.default_rng(seed)) for seed in range(9))
        draws = sorted((run_on(each, size).error(truth) for each in spoiled), key=abs)
        errors = [raw.error(truth), draws[4], draws[-1]]
        if (path := folder / "tracks-undistorted.csv").exists():
            errors.append(run(path, size, "--principal-point", "{cx},{cy}".format(**reference)).error(truth))
            patterns.append(errors)
        first, *rest = (f"{error:+.2f}%" for error in errors)
        sd = 100 * (raw.result["focal_sd"] or np.inf) / truth
        print(f"| {folder.name} | {first} | {sd:.2f}% | {' | '.join(rest)} |")
    first, *rest = (f"{error:.2f}%" for error in np.median(np.abs(patterns), axis=0))
    print(f"| Median size, patterns | {first} | | {' | '.join(rest)} |")


def varied(rng: np.random.Generator, motion: str) -> Shoot:
    return Shoot(
        focal=float(np.exp(rng.uniform(np.log(700), np.log(4000)))),
        radial=(rng.uniform(-0.25, 0.1), rng.uniform(0, 0.08)),
        views=int(rng.integers(4, 13)),
        points=int(rng.integers(30, 150)),
        noise=rng.uniform(0.1, 1.5),
        mismatches=rng.uniform(0, 0.2),
        motion=motion,
    )


def synthetic() -> None:
    header("Motion", "Scenes", "Answered", "Within 1 sd", "Within 2 sd", "Median error")
    for motion, count in [("orbit", 200), ("rotation", 100), ("parallel", 100), ("translation", 100)]:
        rng, errors, scores = np.random.default_rng(0), [], []
        for _ in range(count):
            shoot = varied(rng, motion)
            found = run_on(shoot.tracks(rng), shoot.size)
            if found.result["focal"]:
                errors.append(abs(found.error(shoot.focal)))
                scores.append(abs(found.result["focal"] - shoot.focal) / found.result["focal_sd"])
        cells = [f"{np.mean(np.less(scores, k)):.1%}" if scores else "" for k in (1, 2)]
        cells.append(f"{np.median(errors):.2f}%" if errors else "")
        print(f"| {motion} | {count} | {len(errors)} | {' | '.join(cells)} |")


def opencv() -> None:
    path = ROOT / "examples/data/opencv-left/tracks.csv"
    tracks = load(path)
    views = [tracks[tracks[:, 0] == view] for view in np.unique(tracks[:, 0])]
    boards = [np.column_stack([v[:, 1] % 9, v[:, 1] // 9, 0 * v[:, 1]]).astype(np.float32) for v in views]
    corners = [view[:, 2:].astype(np.float32) for view in views]
    cv2.setNumThreads(1)

    def peer(flags: int) -> float:
        start = time.process_time()
        cv2.calibrateCamera(boards, corners, (640, 480), np.eye(3), np.zeros(5), flags=flags)
        return time.process_time() - start

    same_model = cv2.CALIB_FIX_ASPECT_RATIO | cv2.CALIB_ZERO_TANGENT_DIST | cv2.CALIB_FIX_K3
    times = np.min([[run(path, (640, 480)).seconds, peer(0), peer(same_model)] for _ in range(30)], axis=0)
    header("opencv-left", "ms", "Ratio")
    names = ["eliminant calibrate", "cv2.calibrateCamera", "cv2.calibrateCamera, with our model"]
    for name, seconds in zip(names, times, strict=True):
        print(f"| {name} | {1e3 * seconds:.1f} | {seconds / times[0]:.2f} |")


def scale() -> None:
    """A child's peak memory includes this script's at the fork, so small figures are too high."""
    header("Views × points", "Observations", "Seconds", "MB, at most", "Error")
    for points in [500, 5000]:
        shoot = replace(Shoot(), views=100, points=points, extent=0.6)
        tracks = shoot.tracks(np.random.default_rng(0))
        found = run_on(tracks, shoot.size, runs=2)
        cells = f"{found.seconds:.2f} | {found.megabytes:.0f} | {found.error(shoot.focal):+.3f}%"
        print(f"| 100 × {points} | {len(tracks)} | {cells} |")


def main() -> None:
    parts = {part.__name__: part for part in [real, synthetic, opencv, scale]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part named {unknown.pop()}")
    if "ELIMINANT" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--bin", "eliminant"], cwd=ROOT, check=True)
        os.environ["ELIMINANT"] = str(ROOT / "target/release/eliminant")
    for name in chosen:
        parts[name]()


if __name__ == "__main__":
    main()
