"""What the benchmarks of whole programs share: the program, its cost, and the database of systems."""

import csv
import os
import re
import subprocess
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared/data"


def program() -> Path:
    """The program that `ELIMINANT` names, or else a release build."""
    if "ELIMINANT" in os.environ:
        return Path(os.environ["ELIMINANT"])
    subprocess.run(["cargo", "build", "--release", "--bin", "eliminant"], cwd=ROOT, check=True)
    return Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/eliminant"


@dataclass
class Run:
    output: str
    #: Negative if it was stopped.
    status: int
    #: CPU time, over all its threads.
    seconds: float
    #: An upper bound: a child's peak is never below that of the process that starts it.
    megabytes: float


def timed(command: list[str | Path], given: str = "", limit: float = 120) -> Run:
    """Runs a program on the input `given`, for at most `limit` seconds."""
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(given)
        source.seek(0)
        process = subprocess.Popen(command, stdin=source, stdout=sink, stderr=subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        timer.cancel()
        sink.seek(0)
        return Run(sink.read(), process.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["--:"] * (len(cells) - 1))


def expected(collection: str, names: list[str]) -> list[dict[str, str]]:
    """The reference values of the problems with these names, or of all."""
    table = csv.DictReader((DATA / collection / "expected.csv").read_text().splitlines())
    return [entry for entry in table if not names or entry["name"] in names]


def polynomials(text: str) -> list[dict[tuple[int, ...], Any]]:
    """The terms of a system in PHCpack's format, with SymPy's exact numbers for coefficients."""
    import sympy

    count, body = text.strip().split("\n", 1)
    sources = [" ".join(part.split()) for part in body.split(";")[: int(count.split()[0])]]
    names = sorted(set(re.findall(r"(?<![\w.])[A-Za-z]\w*", " ".join(sources))) - {"i", "I"})
    symbols = sympy.symbols(f"x1:{len(names) + 1}")
    meanings = {"i": sympy.I, **dict(zip(names, symbols, strict=True))}
    return [sympy.Poly(sympy.sympify(s, meanings, rational=True), *symbols).as_dict() for s in sources]


def ring(unknowns: int) -> str:
    """The names of the unknowns. None begins another, which gfan would misread."""
    return ",".join(f"x{j:02}" for j in range(unknowns))


def monomial(exponents: tuple[int, ...]) -> str:
    return "*".join(f"x{j:02}^{e}" for j, e in enumerate(exponents) if e) or "1"
