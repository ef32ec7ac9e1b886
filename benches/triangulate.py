"""`eliminant triangulate` on Oxford's sequences and on synthetic conics.

The dinosaur is set beside a linear start with Gauss–Newton in NumPy. Eliminant is timed as a whole process
on one thread, with reading and printing; NumPy on its arithmetic alone. Both figures are the least CPU time.
The other tables follow those of Josephson and Kahl, Triangulation of Points, Lines and Conics, 2008.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
RUNS = 3
# The publication's mean and deviation for its optimal, local and linear methods.
PUBLISHED = {
    ("model-house", "point"): "0.15 ± 0.14, 0.15 ± 0.14, 0.16 ± 0.15",
    ("corridor", "point"): "0.13 ± 0.11, 0.13 ± 0.11, 0.13 ± 0.11",
    ("model-house", "line"): "1.40 ± 0.92, 1.41 ± 0.93, 1.62 ± 1.03",
    ("corridor", "line"): "3.42 ± 4.29, 3.30 ± 4.34, 4.02 ± 5.45",
}


class Run(NamedTuple):
    found: dict[str, dict[str, Any]]
    seconds: float
    megabytes: float


def ours(binary: Path, tracks: Path, cameras: Path, kind: str, method: str) -> Run:
    command = [str(binary), "triangulate", str(tracks), "--cameras", str(cameras), "--method", method]
    with tempfile.TemporaryFile() as out:
        child = subprocess.Popen(
            [*command, "--json", "--threads", "1"], stdout=out, stderr=subprocess.DEVNULL
        )
        usage = os.wait4(child.pid, 0)[2]
        out.seek(0)
        found = {entry[kind]: entry for entry in json.load(out)[kind + "s"]}
    return Run(found, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def table(path: Path) -> np.ndarray:
    return np.loadtxt(path, delimiter=",", skiprows=1)


def gauss_newton(cameras: np.ndarray, tracks: np.ndarray) -> tuple[np.ndarray, float]:
    """The cost of each point after ten steps from the linear estimate, and the seconds taken."""
    start = time.process_time()
    matrices, point, pixels = cameras[tracks[:, 0].astype(int)], tracks[:, 1].astype(int), tracks[:, 2:]

    def least_squares(rows: np.ndarray) -> np.ndarray:
        normal = np.zeros((point.max() + 1, 4, 4))
        np.add.at(normal, point, rows.transpose(0, 2, 1) @ rows)
        return np.linalg.solve(normal[:, :3, :3], -normal[:, :3, 3:])

    x = least_squares(matrices[:, :2] - pixels[:, :, None] * matrices[:, 2:])
    for _ in range(11):
        image = matrices[:, :, :3] @ x[point] + matrices[:, :, 3:]
        seen = image[:, :2] / image[:, 2:]
        jacobian = (matrices[:, :2, :3] - seen * matrices[:, 2:, :3]) / image[:, 2:]
        errors = seen - pixels[:, :, None]
        x += least_squares(np.concatenate([jacobian, errors], axis=2))
    return np.bincount(point, (errors**2).sum(axis=(1, 2))), time.process_time() - start


def dinosaur(binary: Path, folder: Path) -> None:
    cameras, tracks = table(folder / "cameras.csv")[:, 1:].reshape(-1, 3, 4), table(folder / "tracks.csv")
    costs, seconds = min((gauss_newton(cameras, tracks) for _ in range(RUNS)), key=lambda run: run[1])
    print("| Dinosaur | Points | Proven to 1% | Cost above NumPy's | Bound above it | Seconds | MB |")
    print("|---|---|---|---|---|---|---|")
    print(f"| NumPy | {len(costs)} | | | | {seconds:.3f} | |")
    for method in ("fast", "certified"):
        runs = [
            ours(binary, folder / "tracks.csv", folder / "cameras.csv", "point", method) for _ in range(RUNS)
        ]
        best = min(runs, key=lambda run: run.seconds)
        pairs = [(entry, costs[int(name)]) for name, entry in best.found.items()]
        proven = sum(entry["certified"] for entry, _ in pairs)
        worse = sum(entry["cost"] > cost * (1 + 1e-9) + 1e-12 for entry, cost in pairs)
        invalid = sum(entry["lower_bound"] > cost for entry, cost in pairs)
        usage = f"{best.seconds:.3f} | {best.megabytes:.0f}"
        print(f"| {method} | {len(pairs)} | {proven} | {worse} | {invalid} | {usage} |")


def compare(binary: Path, label: str, tracks: Path, cameras: Path, kind: str, published: str = "") -> None:
    """One row: the rms of each feature's residuals, as its mean and deviation over the features."""
    runs = [ours(binary, tracks, cameras, kind, method) for method in ("certified", "local", "linear")]
    best, local, _ = (run.found for run in runs)
    names = [name for name in best if all(name in run.found for run in runs)]
    cells = []
    for run in runs:
        residuals = 5 if kind == "conic" else 2
        rms = np.sqrt([run.found[name]["cost"] / (residuals * run.found[name]["views"]) for name in names])
        cells.append(f"{rms.mean():.3f} ± {rms.std():.3f}")
    proven = sum(entry["certified"] for entry in best.values())
    better = sum(
        name not in local or entry["cost"] < 0.99 * local[name]["cost"] for name, entry in best.items()
    )
    worse = sum(best[name]["cost"] > local[name]["cost"] for name in names)
    counts = f"{proven} of {len(best)} | {better} | {worse} | {runs[0].seconds:.2f}"
    print(f"| {label} | {' | '.join(cells)} | {counts} | {published} |")


def write_conics(cameras: np.ndarray, path: Path, count: int = 200) -> None:
    """Circles in front of the first of the house's cameras, each seen as 40 points with 1 px of noise."""
    rng, turns = np.random.default_rng(0), np.linspace(0, 2 * np.pi, 40, endpoint=False)
    rows = ["view,conic,x,y"]
    for conic in range(count):
        axes = np.linalg.qr(np.eye(3) + 0.2 * rng.normal(size=(3, 3)))[0][:, :2] * rng.uniform(0.2, 0.6)
        circle = rng.normal([0, 0, -5.5], 0.5)[:, None] + axes @ np.array([np.cos(turns), np.sin(turns)])
        for view, camera in enumerate(cameras):
            image = camera[:, :3] @ circle + camera[:, 3:]
            rows += [
                f"{view},{conic},{x},{y}" for x, y in (image[:2] / image[2] + rng.normal(size=(2, 40))).T
            ]
    path.write_text("\n".join(rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data/multiview")
    data = parser.parse_args().data
    if "ELIMINANT" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    binary = Path(os.environ.get("ELIMINANT", ROOT / "target/release/eliminant"))
    dinosaur(binary, data / "dinosaur")
    print("\n| Error in px | Optimal | Local | Linear | Proven | Beats local | Loses | Seconds | Published |")
    print("|---|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tracks.csv"
        for (name, kind), published in PUBLISHED.items():
            header, *rows = (
                (data / name / ("tracks.csv" if kind == "point" else "lines.csv")).read_text().split()
            )
            path.write_text("\n".join([header, *(row for row in rows if int(row.split(",")[0]) < 4)]))
            compare(binary, f"{name} {kind}s, 4 views", path, data / name / "cameras.csv", kind, published)
        for name in ("merton-1", "wadham"):
            compare(binary, f"{name} lines", data / name / "lines.csv", data / name / "cameras.csv", "line")
        cameras = data / "model-house/cameras.csv"
        write_conics(table(cameras)[:4, 1:].reshape(-1, 3, 4), path)
        compare(binary, "synthetic conics, 4 views", path, cameras, "conic")
    print("\nThe published errors of lines are weighted by covariances of edges, which the data lack.")


if __name__ == "__main__":
    main()
