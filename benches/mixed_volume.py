"""`eliminant mixed-volume` beside `phc -m` and `gfan _mixedvolume`, as CPU time of whole processes.

The peers get the same supports in their own plainest syntax, and every result is checked.
"""

import argparse
import json
import re
import tempfile
from pathlib import Path

from processes import DATA, Run, expected, heading, monomial, polynomials, program, ring, row, timed

CYCLIC = {8: 2560, 9: 11016, 10: 35940}
# The answers to the menu of `phc -m`: its fastest method, MixedVol, and nothing beyond the volume.
PHC_ANSWERS = "4\n0\nn\nn\n"


def cyclic(n: int) -> str:
    def product(start: int, length: int) -> str:
        return "*".join(f"x{(start + j) % n + 1}" for j in range(length))

    sums = ["+".join(product(start, length) for start in range(n)) for length in range(1, n)]
    return f"{n}\n" + ";\n".join([*sums, product(0, n) + "-1"]) + ";\n"


def compare(binary: Path, name: str, text: str, volume: int) -> list[Run]:
    equations = ["+".join(map(monomial, terms)) for terms in polynomials(text)]
    with tempfile.TemporaryDirectory() as folder:
        original, plain, report = (Path(folder) / file for file in ("original", "plain", "report"))
        original.write_text(text)
        plain.write_text(f"{len(equations)}\n" + "".join(f"{equation};\n" for equation in equations))
        ours = timed([binary, "mixed-volume", "--json", original])
        phc = timed(["phc", "-m", plain, report], PHC_ANSWERS)
        gfan = timed(["gfan", "_mixedvolume"], f"Q[{ring(len(equations))}]{{{','.join(equations)}}}")
        phc_volume = re.findall(r"mixed volume\D*(\d+)", report.read_text())[-1]
    found = [json.loads(ours.output)["mixed_volume"], int(phc_volume), int(gfan.output)]
    if found != [volume] * 3:
        raise SystemExit(f"{name}: expected {volume}, but got {found}")
    row(name, volume, *(f"{run.seconds:.3f}" for run in (ours, phc, gfan)))
    return [ours, phc, gfan]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="systems of the database (default: all)")
    names, binary = parser.parse_args().names, program()

    heading("System", "Mixed volume", "Eliminant (s)", "phc -m (s)", "gfan (s)")
    runs = []
    for entry in expected("systems", names):
        text = (DATA / f"systems/{entry['name']}.phc").read_text()
        runs.append(compare(binary, entry["name"], text, int(entry["mixed_volume"])))
    row("**Total**", "", *(f"{sum(run.seconds for run in column):.3f}" for column in zip(*runs, strict=True)))
    peak = max(compare(binary, f"cyclic{n}", cyclic(n), volume)[0].megabytes for n, volume in CYCLIC.items())
    print(f"\nEliminant's peak memory on the cyclic systems is at most {peak:.0f} MB.")


if __name__ == "__main__":
    main()
