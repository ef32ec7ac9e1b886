"""`eliminant polyeig` beside SciPy's QZ on the scaled companion pencil, on one thread.

Eliminant is timed as a whole process, which also reads the files, finds left vectors and condition numbers,
and prints JSON. SciPy is timed on its `eig` call alone, with right vectors. Both figures are the least CPU
time of the runs. Backward errors are recomputed here, from the printed eigenvalues and vectors. The last
table times the call of `eliminant.polyeig` instead of the process.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import json
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.io
import scipy.linalg
import scipy.sparse

import eliminant
from processes import DATA, expected, heading, program, row, timed

ORDERS = [50, 200, 500]


def backward_error(matrices: list[np.ndarray], values: np.ndarray, vectors: np.ndarray) -> float:
    residuals = sum(a @ vectors * values**k for k, a in enumerate(matrices))
    scales = sum(np.linalg.norm(a, 2) * abs(values) ** k for k, a in enumerate(matrices))
    return float(np.max(np.linalg.norm(residuals, axis=0) / np.linalg.norm(vectors, axis=0) / scales))


def ours(binary: Path, files: list[Path], matrices: list[np.ndarray]) -> tuple[float, int, float]:
    """Seconds, the number of finite eigenvalues, and the largest backward error."""
    run = timed([binary, "polyeig", "--json", *files])
    found = json.loads(run.output)["eigenvalues"]
    values, vectors = (np.array([e[key] for e in found]) @ [1, 1j] for key in ("value", "vector"))
    return run.seconds, len(found), backward_error(matrices, values, vectors.T)


def scipy_seconds(matrices: list[np.ndarray], inverted: bool = False) -> float:
    """The time of QZ on the first companion pencil, scaled after Fan, Lin and Van Dooren; or, if the leading
    coefficient is `inverted`, of that and the standard eigenproblem."""
    n, degree = len(matrices[0]), len(matrices) - 1
    norms = [float(np.linalg.norm(a, 2)) for a in matrices]
    gamma = (norms[0] / norms[-1]) ** (1 / degree)
    delta = degree / sum(gamma**k * norm for k, norm in enumerate(norms[:-1]))
    scaled = [delta * gamma**k * a for k, a in enumerate(matrices)]
    a = np.vstack([-np.hstack(scaled[-2::-1]), np.eye(n * (degree - 1), n * degree)])
    b = scipy.linalg.block_diag(scaled[-1], np.eye(n * (degree - 1)))
    start = time.process_time()
    if inverted:
        a[:n] = scipy.linalg.solve(scaled[-1], a[:n])
    scipy.linalg.eig(a, None if inverted else b)
    return time.process_time() - start


def call_seconds(matrices: list[np.ndarray]) -> float:
    start = time.process_time()
    eliminant.polyeig(matrices)
    return time.process_time() - start


def compare(
    binary: Path, name: str, files: list[Path], finite: str, runs: int, inverted: bool = False
) -> tuple[float, float]:
    read = (scipy.io.mmread(file) for file in files)
    matrices = [a.toarray() if scipy.sparse.issparse(a) else a for a in read]
    results = [(ours(binary, files, matrices), scipy_seconds(matrices)) for _ in range(runs)]
    (seconds, count, error), peer = min(r[0] for r in results), min(r[1] for r in results)
    peers = [peer, *([min(scipy_seconds(matrices, True) for _ in range(runs))] if inverted else [])]
    ratios = (text for time in peers for text in (f"{time:.3f}", f"{seconds / time:.2f}"))
    row(name, count, f"{error:.1e}", f"{seconds:.3f}", *ratios)
    if error > 1e-13 or finite not in ("", str(count)):
        raise SystemExit(f"{name}: the result is wrong")
    return seconds, peer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    options, binary = parser.parse_args(), program()

    columns = ["Problem", "Finite eigenvalues", "Backward error", "Eliminant (s)", "SciPy (s)", "Ratio"]
    heading(*columns)
    times = []
    for entry in expected("pep", []):
        files = sorted((DATA / "pep" / entry["name"]).glob("A*.mtx"))
        times.append(compare(binary, entry["name"], files, entry["finite_eigenvalues"], options.runs))
    total, peer = np.sum(times, axis=0)
    row("**Total**", "", "", f"{total:.3f}", f"{peer:.3f}", f"{total / peer:.2f}")

    heading(*columns, "Inverted, `eig` (s)", "Ratio")
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / f"A{k}.mtx" for k in range(3)]
        for n in ORDERS:
            for file in files:
                scipy.io.mmwrite(file, rng.normal(size=(n, n)))
            compare(binary, f"random quadratic {n}", files, str(2 * n), options.runs, True)

    heading("Problem", "Eliminant's call (s)", "SciPy (s)", "Inverted, `eig` (s)")
    for n in ORDERS:
        matrices = list(rng.normal(size=(3, n, n)))
        runs = [
            (call_seconds(matrices), scipy_seconds(matrices), scipy_seconds(matrices, True))
            for _ in range(options.runs * (10 if n < 100 else 1))
        ]
        row(f"random quadratic {n}", *(f"{seconds:.4f}" for seconds in np.min(runs, axis=0)))


if __name__ == "__main__":
    main()
