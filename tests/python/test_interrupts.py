"""Ctrl-C stops a long call, and the work behind it."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

PROGRAM = """
import signal
import time
from pathlib import Path
import numpy as np
import eliminant

# A job that a script starts in the background ignores SIGINT, and Python then installs no handler.
signal.signal(signal.SIGINT, signal.default_int_handler)
rng = np.random.default_rng(0)
{}
try:
    print("started", flush=True)
    {}
except KeyboardInterrupt:
    print("interrupted", flush=True)
    # The work ends at its next checkpoint, and then the process is idle.
    spent = 1
    while spent > 0.02:
        before = time.process_time()
        time.sleep(0.2)
        spent = time.process_time() - before
    print(len(eliminant.solve("unknowns x\\nx^2 = 4")), flush=True)
"""

QUADRICS = r"""
rows = "".join(f"p' * M[{11 * k - 10}:{11 * k}, :] * p\n" for k in range(1, 11))
text, M = f"unknowns v[10]\nparams M[110,11]\nlet p = [v; 1]\n{rows}", rng.normal(size=(110, 11))
"""

VIEWS = """
from two_views import rotations
points = np.column_stack([rng.uniform(-1, 1, (3000, 2)), np.zeros(3000)])
seen = np.einsum("vij,pj->vpi", rotations(rng.uniform(-0.5, 0.5, (400, 3))), points) + [0, 0, 4]
tracks = 800 * seen[..., :2] / seen[..., 2:] + [320, 240] + rng.normal(size=(400, 3000, 2))
"""

MATCHES = "x1, x2, points = *rng.uniform(0, 640, (2, 50_000, 2)), rng.normal(size=(50_000, 3))"

#: The preparation and the call, which would run for many seconds.
CALLS = {
    "Solver": ("", "eliminant.Solver(Path('problems/hybrid_5_1_focal.poly'))"),
    "solve": (QUADRICS, "eliminant.solve(text, M=M, effort=100)"),
    "polyeig": ("A = rng.normal(size=(3, 900, 900))", "eliminant.polyeig(A)"),
    "calibrate": (VIEWS, "eliminant.calibrate(tracks, (640, 480))"),
    "mixed_volume": ("", "eliminant.mixed_volume(rng.integers(0, 4, (11, 14, 11)))"),
    "relative_pose": (MATCHES, "eliminant.relative_pose(x1, x2, (500, 500, 320, 240), max_samples=10**9)"),
    "localize": (MATCHES, "eliminant.localize(x1, points, (500, 500, 320, 240), max_samples=10**9)"),
    "a stack": (
        "H1, H2 = rng.normal(size=(2, 50_000, 3, 3))",
        "eliminant.focal_from_homographies_published(H1, H2)",
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_sigint_raises_keyboard_interrupt(name):
    program = f"import sys; sys.path.append('benches')\n{PROGRAM.format(*CALLS[name])}"
    with subprocess.Popen(
        [sys.executable, "-c", program], cwd=ROOT, stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            assert child.stdout.readline() == "started\n"
            time.sleep(1)
            child.send_signal(signal.SIGINT)
            sent = time.monotonic()
            assert child.stdout.readline() == "interrupted\n"
            raised = time.monotonic() - sent
            assert child.stdout.readline() == "2\n"
            print(f"{name}: raised after {raised:.3f} s, idle after {time.monotonic() - sent:.1f} s")
            assert raised < 1
        finally:
            child.kill()
