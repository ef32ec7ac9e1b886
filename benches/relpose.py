"""`eliminant relpose` beside PoseLib and OpenCV's MAGSAC on real pairs, at 1 px and on one thread.

All three get the same matches, confidence (0.9999) and most samples (100,000). Each seed permutes the matches
and seeds the search; errors and CPU times are medians over the seeds. Eliminant is timed as a process that
also reads the file and prints JSON, less the time of one that only starts; the peers are timed on their calls
alone. A refusal counts as an infinite error.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import functools
import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import poselib

ROOT = Path(__file__).resolve().parent.parent
PEER_OPTIONS = {"max_epipolar_error": 1.0, "success_prob": 0.9999, "max_iterations": 100_000}
STRECHA = ("castle", "fountain", "herz")


def program() -> Path:
    if "ELIMINANT" in os.environ:
        return Path(os.environ["ELIMINANT"])
    subprocess.run(["cargo", "build", "--release", "--bin", "eliminant"], cwd=ROOT, check=True)
    return ROOT / "target/release/eliminant"


def timed(*command: str | Path) -> tuple[bytes, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    run = subprocess.run(command, capture_output=True, check=False)
    if run.returncode not in (0, 1):
        raise SystemExit(run.stderr.decode())
    return run.stdout, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


@functools.cache
def start_up(binary: Path) -> float:
    return min(timed(binary, "--version")[1] for _ in range(20))


def relpose(binary: Path, matches: np.ndarray, *options: str) -> tuple[dict[str, Any], float]:
    """The result, and the CPU seconds of the process after its start."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "matches.csv"
        np.savetxt(file, matches, "%.4f", ",", header="x1,y1,x2,y2", comments="")
        printed, seconds = timed(binary, "relpose", file, "--json", *options)
    return json.loads(printed), seconds - start_up(binary)


class Pair:
    def __init__(self, folder: Path) -> None:
        reference = json.loads((folder / "reference.json").read_text())
        self.name, self.size = folder.name, (reference["width"], reference["height"])
        self.rotation, self.translation = np.array(reference["R"]), np.array(reference["t"])
        self.cameras = [np.array(reference[key])[[0, 1, 0, 1], [0, 1, 2, 2]] for key in ("K1", "K2")]
        file = next(folder.glob("matches-undistorted.csv"), folder / "matches.csv")
        self.matches = np.loadtxt(file, delimiter=",", skiprows=1)

    def permuted(self, seed: int) -> np.ndarray:
        return np.random.default_rng(seed).permutation(self.matches)

    def errors(self, rotation: Any, translation: Any) -> list[float]:
        """Of the rotation and of the direction, in degrees."""
        if rotation is None or translation is None:
            return [np.inf, np.inf]
        turn = 2 * np.arcsin(min(1, np.linalg.norm(rotation - self.rotation) / np.sqrt(8)))
        t, truth = np.ravel(translation), self.translation
        return list(np.degrees([turn, np.arctan2(np.linalg.norm(np.cross(t, truth)), t @ truth)]))


def listed(values: np.ndarray) -> str:
    return ",".join(map(str, values))


def ours(binary: Path, pair: Pair, seed: int, *options: str) -> list[float]:
    cameras = [f"--camera={listed(pair.cameras[0])}", f"--camera2={listed(pair.cameras[1])}"]
    found, seconds = relpose(binary, pair.permuted(seed), *cameras, f"--seed={seed}", *options)
    return [*pair.errors(found["rotation"], found["translation"]), seconds]


def by_poselib(pair: Pair, seed: int) -> list[float]:
    first, second = (half.copy() for half in np.hsplit(pair.permuted(seed), 2))
    one, two = (poselib.Camera("PINHOLE", list(camera), *pair.size) for camera in pair.cameras)
    start = time.process_time()
    pose, _ = poselib.estimate_relative_pose(first, second, one, two, {**PEER_OPTIONS, "seed": seed})
    seconds = time.process_time() - start
    return [*pair.errors(pose.R, pose.t), seconds]


def by_opencv(pair: Pair, seed: int) -> list[float]:
    focal = np.mean([camera[:2] for camera in pair.cameras])
    halves = np.hsplit(pair.permuted(seed), 2)
    first, second = ((x - k[2:]) / k[:2] * focal for x, k in zip(halves, pair.cameras, strict=True))
    camera = np.diag([focal, focal, 1])
    start = time.process_time()
    essential, mask = cv2.findEssentialMat(first, second, camera, cv2.USAC_MAGSAC, 0.9999, 1.0, 100_000)
    _, rotation, translation, _ = cv2.recoverPose(essential[:3], first, second, camera, mask=mask)
    seconds = time.process_time() - start
    return [*pair.errors(rotation, translation), seconds]


def calibrated(binary: Path, pairs: list[Pair], seeds: range) -> None:
    runs = [[[ours(binary, p, s), by_poselib(p, s), by_opencv(p, s)] for s in seeds] for p in pairs]
    medians = np.median(runs, axis=1)
    print(f"| Calibrated, {len(pairs)} pairs | Within 5° | Within 1° | Rotation | Direction | Total ms |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, rows in zip(["Eliminant", "PoseLib", "OpenCV MAGSAC"], medians.swapaxes(0, 1), strict=True):
        worse, (turn, direction, _) = rows[:, :2].max(axis=1), np.median(rows, axis=0)
        counts = f"{np.sum(worse < 5)} | {np.sum(worse < 1)}"
        print(f"| {name} | {counts} | {turn:.3f}° | {direction:.3f}° | {1e3 * rows[:, 2].sum():.0f} |")
    own, *peers = medians[:, :, 2].sum(axis=0)
    print(f"\nEliminant takes {own / peers[0]:.3f} of PoseLib's time and {own / peers[1]:.3f} of OpenCV's.\n")


def refusals(binary: Path, pairs: list[Pair], seeds: range) -> None:
    """Every seed is a run of its own here. A run is solved if both its errors are within 5°."""
    runs = [(pair, seed) for pair in pairs for seed in seeds]
    errors = {
        "Eliminant": [ours(binary, *run) for run in runs],
        "Eliminant, --best-effort": [ours(binary, *run, "--best-effort") for run in runs],
        "PoseLib": [by_poselib(*run) for run in runs],
    }
    worse = {name: np.array(rows)[:, :2].max(axis=1) for name, rows in errors.items()}
    print(f"| {len(runs)} runs | Within 5° | Over 15° off | Refused | Of those, solved by PoseLib |")
    print("|---|--:|--:|--:|--:|")
    for name, error in worse.items():
        refused = np.isinf(error)
        counts = [error < 5, ~refused & (error > 15), refused, refused & (worse["PoseLib"] < 5)]
        print(f"| {name} | {' | '.join(str(count.sum()) for count in counts)} |")
    print()


def shared_focal(binary: Path, pairs: list[Pair], seeds: range) -> None:
    """PoseLib runs on the first seed only, since it takes seconds on the hard pairs."""
    print("| Shared focal length | Eliminant's error | Its deviation | Refusal | PoseLib's error |")
    print("|---|--:|--:|---|--:|")
    errors, misleading = [], 0
    for pair in pairs:
        focal, centre = pair.cameras[0][:2].mean(), pair.cameras[0][2:]
        size = f"--size={pair.size[0]}x{pair.size[1]}"
        options = ["--model=shared-focal", size, f"--principal-point={listed(centre)}"]
        runs = [relpose(binary, pair.permuted(seed), *options, f"--seed={seed}")[0] for seed in seeds]
        found = np.array([[run["focal"] or np.inf, run["focal_sd"] or np.inf] for run in runs]) / focal
        misses = abs(found[:, 0] - 1)
        misleading += np.sum(misses > np.maximum(0.1, 3 * found[:, 1]))
        first, second = (half.copy() for half in np.hsplit(pair.permuted(0), 2))
        images, _ = poselib.estimate_shared_focal_relative_pose(first, second, centre, PEER_OPTIONS)
        own, peer = np.median(misses), abs(images.camera1.focal() / focal - 1)
        reasons = ", ".join(sorted({run["degeneracy"] for run in runs} - {None}))
        figures = f"{own:.2%} | {np.median(found[:, 1]):.2%}" if np.isfinite(own) else " | "
        print(f"| {pair.name} | {figures} | {reasons} | {peer:.2%} |")
        if pair.name.startswith(STRECHA):
            errors.append([own, peer])
    own, peer = np.median(errors, axis=0)
    print(f"| median of the {len(errors)} Strecha pairs | {own:.2%} | | | {peer:.2%} |")
    print(f"\nFocal lengths reported beyond both 10% and three deviations: {misleading}.\n")


def radial(binary: Path, data: Path) -> None:
    print("| Raw matches | Distortion per px² | Inliers | Of PoseLib's F without distortion |")
    print("|---|--:|--:|--:|")
    for folder in sorted(data.glob("bumblebee-*")):
        matches = np.loadtxt(folder / "matches.csv", delimiter=",", skiprows=1)
        found, _ = relpose(binary, matches, "--model=radial", "--size={}x{}".format(*Pair(folder).size))
        _, plain = poselib.estimate_fundamental(matches[:, :2].copy(), matches[:, 2:].copy(), PEER_OPTIONS)
        print(f"| {folder.name} | {found['division']:.2e} | {found['inliers']} | {plain['num_inliers']} |")
    print()


def scaling(binary: Path, seeds: range) -> None:
    """A sideways step past a deep scene, with half of the matches false."""
    print("| Matches | ms |\n|--:|--:|")
    rng = np.random.default_rng(0)
    for count in (10_000, 100_000):
        points = rng.uniform([-2, -2, 4], [2, 2, 8], (count, 3))
        matches = np.hstack([1000 * x[:, :2] / x[:, 2:] for x in (points, points + np.array([1, 0.1, 0.2]))])
        matches += rng.normal(0, 0.3, matches.shape)
        matches[::2, 2:] = rng.uniform(-500, 500, (count // 2, 2))
        seconds = min(relpose(binary, matches, "--camera=1000,1000,0,0", f"--seed={s}")[1] for s in seeds)
        print(f"| {count:,} | {1e3 * seconds:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data/pairs")
    parser.add_argument("--harder", type=Path, default=ROOT.parent / "shared/data/more-pairs")
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    cv2.setNumThreads(1)
    binary, seeds = program(), range(options.seeds)
    pairs, harder = (
        [Pair(folder) for folder in sorted(data.iterdir()) if folder.is_dir()]
        for data in (options.data, options.harder)
    )
    calibrated(binary, pairs, seeds)
    refusals(binary, harder, seeds)
    shared_focal(binary, pairs, seeds)
    radial(binary, options.data)
    scaling(binary, seeds)


if __name__ == "__main__":
    main()
