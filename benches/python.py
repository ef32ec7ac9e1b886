"""`eliminant.five_point` beside `poselib.relpose_5pt`, both called from Python on the same arrays.

It uses the installed package (`pip install .`). Times are CPU time on one thread, the best of several runs.
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import poselib

import eliminant
from processes import heading, row
from two_views import pairs

COUNT = 10_000
RUNS = 7


def missed(found: list[Any], truth: Any) -> str:
    errors = [
        min((abs(pose - true).max() for pose in poses), default=1)
        for poses, true in zip(found, truth, strict=True)
    ]
    return f"{100 * np.mean(np.greater(errors, 1e-6)):.2f}%"


def main() -> None:
    x1, x2, truth = pairs(COUNT, 5)
    instances = list(zip(x1, x2, strict=True))

    def loop(solver: Callable[[Any, Any], Any]) -> None:
        for first, second in instances:
            solver(first, second)

    solutions, counts = eliminant.five_point(x1, x2)
    entrants: dict[str, tuple[Callable[[], Any], list[Any]]] = {
        "`poselib.relpose_5pt` in a loop": (
            lambda: loop(poselib.relpose_5pt),
            [[pose.Rt for pose in poselib.relpose_5pt(*instance)] for instance in instances],
        ),
        "`eliminant.five_point` in a loop": (
            lambda: loop(eliminant.five_point),
            [eliminant.five_point(*instance) for instance in instances],
        ),
        f"`eliminant.five_point` on a stack of {COUNT:,}": (
            lambda: eliminant.five_point(x1, x2),
            [poses[:count] for poses, count in zip(solutions, counts, strict=True)],
        ),
    }
    best = dict.fromkeys(entrants, np.inf)
    for _ in range(RUNS):
        for name, (work, _found) in entrants.items():
            start = time.thread_time()
            work()
            best[name] = min(best[name], time.thread_time() - start)

    heading("Call", "µs an instance", "Speed", "True pose missed")
    peer = next(iter(best.values()))
    for name, seconds in best.items():
        row(name, f"{1e6 * seconds / COUNT:.2f}", f"{peer / seconds:.1f}×", missed(entrants[name][1], truth))


if __name__ == "__main__":
    main()
