"""`eliminant mixed-volume` beside `phc -m` and `gfan _mixedvolume`, as CPU time of whole processes.

The peers get the same supports in their own plainest syntax, and every result is checked.
"""

import argparse
import csv
import os
import re
import subprocess
import tempfile
from pathlib import Path

import sympy  # type: ignore[import-untyped]

ROOT = Path(__file__).resolve().parent.parent
CYCLIC = {8: 2560, 9: 11016, 10: 35940}
# The answers to the menu of `phc -m`: its fastest method, MixedVol, and nothing beyond the volume.
PHC_ANSWERS = "4\n0\nn\nn\n"


def timed(command: list[str | Path], given: str = "") -> tuple[str, float, float]:
    """The output, the CPU seconds and the peak megabytes of a program."""
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(given)
        source.seek(0)
        process = subprocess.Popen(command, stdin=source, stdout=sink, stderr=subprocess.DEVNULL)
        usage = os.wait4(process.pid, 0)[2]
        sink.seek(0)
        return sink.read(), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def plain_equations(text: str) -> list[str]:
    """The supports of a PHCpack system, as polynomials in x1, x2, … with coefficients 1."""
    count, body = text.strip().split("\n", 1)
    sources = [" ".join(part.split()) for part in body.split(";")[: int(count.split()[0])]]
    names = sorted(set(re.findall(r"(?<![\w.])[A-Za-z]\w*", " ".join(sources))) - {"i", "I"})
    symbols = sympy.symbols(f"x1:{len(names) + 1}")
    meanings = {"i": sympy.I, **dict(zip(names, symbols))}
    supports = [sympy.Poly(sympy.sympify(source, meanings, rational=True), *symbols).monoms() for source in sources]
    return [
        "+".join("*".join(f"x{j + 1}^{e}" for j, e in enumerate(term) if e) or "1" for term in support)
        for support in supports
    ]


def cyclic(n: int) -> str:
    sums = ["+".join("*".join(f"x{(i + j) % n + 1}" for j in range(k)) for i in range(n)) for k in range(1, n)]
    return f"{n}\n" + ";\n".join([*sums, "*".join(f"x{i + 1}" for i in range(n)) + "-1"]) + ";\n"


def compare(binary: Path, name: str, text: str, expected: int) -> list[float]:
    equations = plain_equations(text)
    ring = ",".join(f"x{j + 1}" for j in range(len(equations)))
    with tempfile.TemporaryDirectory() as folder:
        original, plain, report = (Path(folder) / file for file in ("original", "plain", "report"))
        original.write_text(text)
        plain.write_text(f"{len(equations)}\n" + "".join(f"{equation};\n" for equation in equations))
        ours = timed([binary, "mixed-volume", original])
        phc = timed(["phc", "-m", plain, report], PHC_ANSWERS)
        gfan = timed(["gfan", "_mixedvolume"], f"Q[{ring}]{{{','.join(equations)}}}")
        phc_volume = re.findall(r"mixed volume\D*(\d+)", report.read_text())[-1]
    if {re.findall(r"\d+", ours[0])[0], phc_volume, gfan[0].strip()} != {str(expected)}:
        raise SystemExit(f"{name}: expected {expected}, but got {ours[0]}, {phc_volume} and {gfan[0]}")
    print(f"{name:12}{expected:8}{ours[1]:11.3f}{phc[1]:9.3f}{gfan[1]:9.3f}", flush=True)
    return [ours[1], phc[1], gfan[1]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="a built program (default: build in release)")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data/systems")
    options = parser.parse_args()
    if options.binary is None:
        subprocess.run(["cargo", "build", "--release", "--bin", "eliminant"], cwd=ROOT, check=True)
    binary = options.binary or ROOT / "target/release/eliminant"

    print(f"{'system':12}{'volume':>8}{'eliminant':>11}{'phc':>9}{'gfan':>9}")
    times = []
    for row in csv.DictReader((options.data / "expected.csv").read_text().splitlines()):
        text = (options.data / f"{row['name']}.phc").read_text()
        times.append(compare(binary, row["name"], text, int(row["mixed_volume"])))
    ours, phc, gfan = (sum(column) for column in zip(*times))
    print(f"{'total seconds':20}{ours:11.3f}{phc:9.3f}{gfan:9.3f}\n")
    for n, volume in CYCLIC.items():
        compare(binary, f"cyclic{n}", cyclic(n), volume)
    with tempfile.NamedTemporaryFile("w") as file:
        print(cyclic(10), file=file, flush=True)
        # A child's peak is never below that of the process that starts it.
        print(f"peak memory on cyclic10: at most {timed([binary, 'mixed-volume', file.name])[2]:.0f} MB")


if __name__ == "__main__":
    main()
