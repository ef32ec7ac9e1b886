"""`eliminant polyeig --target` beside SciPy's `eigs` with shift-and-invert, on one thread.

Each problem is a quadratic of order 50,000, of which ten eigenvalues are sought. Eliminant is timed as a
whole process, which also reads the files, finds left vectors and condition numbers, searches for further
copies of repeated eigenvalues, and prints JSON. SciPy is timed on its `eigs` call alone, on the companion
pencil and with right vectors. Backward errors are recomputed here.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import json
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sparse
from scipy.sparse.linalg import eigs

from processes import heading, program, row, timed

COUNT, ORDER, SIDES = 10, 50_000, (200, 250)


def band(n: int, *diagonals: float) -> Any:
    return sparse.diags_array(diagonals, offsets=(-1, 0, 1), shape=(n, n), dtype=float)


def problems() -> dict[str, tuple[list[Any], complex]]:
    """The stiffness, the damping and the mass, with the target."""
    chain, mass = band(ORDER, -1, 2, -1), sparse.eye_array(ORDER)
    membrane = sparse.kronsum(*(band(side, -1, 2, -1) for side in SIDES))
    flow = sparse.kronsum(band(SIDES[0], -1e-3, 0, 1e-3), band(SIDES[1], 0, 0, 0))
    dampers = sparse.diags_array(np.random.default_rng(0).uniform(0, 2e-4, ORDER))
    return {
        "Chain, at 0.9i": ([chain, dampers, mass], 0.9j),
        "Chain, at 0": ([chain, 1e-3 * chain, mass], 0),
        "Gyroscopic chain, at 0.9i": ([chain, dampers + band(ORDER, -0.1, 0, 0.1), mass], 0.9j),
        "Membrane, at 0.9i": ([membrane, dampers, mass], 0.9j),
        "Membrane, at 0": ([membrane, dampers, mass], 0),
        "Moving membrane, at 0.9i": ([membrane, dampers + flow, mass], 0.9j),
    }


def peer(matrices: list[Any], target: complex) -> tuple[float, np.ndarray]:
    stiffness, damping, mass = matrices
    identity, kind = sparse.eye_array(ORDER), complex if target.imag else float
    a = sparse.block_array([[None, identity], [-stiffness, -damping]], format="csc", dtype=kind)
    b = sparse.block_diag([identity, mass], format="csc", dtype=kind)
    start = time.process_time()
    values, _ = eigs(a, COUNT, b, sigma=target, rng=0)
    return time.process_time() - start, values


def backward_error(matrices: list[Any], values: np.ndarray, vectors: np.ndarray) -> float:
    """From above, as each norm is replaced by that of the longest column."""
    residuals = sum(a @ vectors * values**k for k, a in enumerate(matrices))
    scales = sum(np.sqrt((a * a).sum(axis=0).max()) * abs(values) ** k for k, a in enumerate(matrices))
    return float(np.max(np.linalg.norm(residuals, axis=0) / scales))


def main() -> None:
    binary, cases = program(), problems()
    with tempfile.TemporaryDirectory() as folder:
        # These run first: a child's peak memory is never below that of the process that starts it.
        files, runs = [Path(folder) / f"A{k}.mtx" for k in range(3)], []
        for matrices, target in cases.values():
            for file, matrix in zip(files, matrices, strict=True):
                scipy.io.mmwrite(file, matrix, symmetry="general")
            flags = [f"--target={target}", f"--count={COUNT}", "--json"]
            runs.append(timed([binary, "polyeig", *files, *flags]))
    heading("Problem", "Backward error", "Memory (MB)", "Eliminant (s)", "SciPy (s)", "Ratio")
    for (name, (matrices, target)), run in zip(cases.items(), runs, strict=True):
        found = json.loads(run.output)["eigenvalues"]
        values, vectors = (np.array([e[key] for e in found]) @ [1, 1j] for key in ("value", "vector"))
        (seconds, expected), error = peer(matrices, target), backward_error(matrices, values, vectors.T)
        row(
            name,
            f"{error:.0e}",
            f"{run.megabytes:.0f}",
            *(f"{x:.2f}" for x in (run.seconds, seconds, run.seconds / seconds)),
        )
        if not np.allclose(np.sort(abs(values - target)), np.sort(abs(expected - target)), rtol=1e-5, atol=0):
            raise SystemExit(f"{name}: the eigenvalues differ")


if __name__ == "__main__":
    main()
