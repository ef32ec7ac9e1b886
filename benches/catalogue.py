"""The table of docs/catalogue.md: every problem's solver beside the published templates.

Each solver is generated as tests/catalogue/expected.csv says. Misses are those of the generator's trials.
"""

import argparse
import csv
import json
import os
import resource
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/catalogue.md"
HEADER = [
    "| Problem | Roots | Engine | Matrix | Paper | Smallest known | Generation, s | Solve, µs | Missed |",
    "|---|--:|---|--:|--:|--:|--:|--:|--:|",
]


def program() -> str:
    if "ELIMINANT" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--bin", "eliminant"], cwd=ROOT, check=True)
    return os.environ.get("ELIMINANT", str(ROOT / "target/release/eliminant"))


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def entries(size: str) -> int:
    rows, columns = size.split("x")
    return int(rows) * int(columns)


def measure(eliminant: str, entry: dict[str, str], folder: str) -> tuple[list[str], str]:
    """The cells of a row, and the size of the matrix."""
    name = f"[{entry['name']}](../problems/{entry['name']}.poly)"
    published = [entry[key].replace("x", "×") for key in ("paper", "smallest")]
    if entry["tier"] == "count":
        return [name, entry["roots"], "none", "", *published, "", "", ""], ""
    command = [eliminant, "generate", f"problems/{entry['name']}.poly", "-o", f"{folder}/plan.json", "--json"]
    command += [f"--{option}={entry[option]}" for option in ("effort", "method", "basis")]
    start = cpu_seconds()
    plan = json.loads(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)
    seconds = cpu_seconds() - start
    size = "{}x{}".format(*plan["matrix"])
    solver = [name, str(plan["root_count"]), plan["method"], size.replace("x", "×")]
    microseconds = float(f"{plan['interpreted_microseconds']:.2g}")
    missed = f"{round(plan['missed'] * plan['trials'])} of {plan['trials']}"
    return [*solver, *published, f"{seconds:.1f}", f"{microseconds:.7g}", missed], size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="replace the table in docs/catalogue.md")
    write, eliminant = parser.parse_args().write, program()
    lines = list(HEADER)
    print(*lines, sep="\n")
    compared: dict[str, list[bool]] = {"paper": [], "smallest": []}
    with tempfile.TemporaryDirectory() as folder:
        for entry in csv.DictReader((ROOT / "tests/catalogue/expected.csv").read_text().splitlines()):
            cells, size = measure(eliminant, entry, folder)
            lines.append(f"| {' | '.join(cells)} |")
            print(lines[-1], flush=True)
            for key, results in compared.items():
                if entry[key]:
                    results.append(entries(size) <= entries(entry[key]))
    paper, smallest = (f"{sum(results)} of {len(results)}" for results in compared.values())
    lines += ["", f"No larger than the paper's: {paper}. No larger than the smallest known: {smallest}."]
    print(*lines[-2:], sep="\n")
    if write:
        page = PAGE.read_text().splitlines()
        first = page.index(HEADER[0])
        last = next(at for at in range(first, len(page)) if page[at].startswith("No larger than"))
        PAGE.write_text("\n".join([*page[:first], *lines, *page[last + 1 :], ""]))


if __name__ == "__main__":
    main()
