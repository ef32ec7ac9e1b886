"""`eliminant eliminate` beside Singular's `eliminate`, both as whole processes. The results must agree."""

import json
import tempfile
from pathlib import Path

from processes import ROOT, heading, program, row, timed

LIMIT = 60


def general(letter: str, degree: int) -> tuple[list[str], str]:
    """The coefficients of a general polynomial in t, and the polynomial."""
    names = [f"{letter}{k}" for k in range(degree + 1)]
    return names, " + ".join(f"{name}*t^{k}" for k, name in enumerate(names))


def discriminant(degree: int) -> tuple[list[str], list[str]]:
    names, f = general("a", degree)
    return names, [f, f"diff({f}, t)"]


def resultant(degree: int) -> tuple[list[str], list[str]]:
    (first, f), (second, g) = general("a", degree), general("b", degree)
    return first + second, [f, g]


BELOW = "(t^4 + 2*t^3 - t + 3)"
CASES = {
    "Discriminant of a general quintic": discriminant(5),
    "Discriminant of a general septic": discriminant(7),
    "Resultant of two general quartics": resultant(4),
    "Implicit equation of a rational quartic": (
        ["x", "y"],
        [f"x*{BELOW} - (2*t^4 - 3*t^2 + t - 5)", f"y*{BELOW} - (t^4 + 7*t^3 + 4*t - 1)"],
    ),
}


def main() -> None:
    binary = program()
    heading("Problem", "Terms", "Eliminant (s)", "Singular (s)")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "problem.poly"
        for name, (symbols, equations) in CASES.items():
            file.write_text("\n".join(["unknowns t", f"params {', '.join(symbols)}", *equations]))
            ours = timed([binary, "eliminate", file, "--json"])
            found = json.loads(ours.output)
            ring = f"ring r = 0, (t, {', '.join(symbols)}), dp;"
            ideal = (
                f"poly g = eliminate(ideal({', '.join(equations)}), t)[1]; poly f = {found['polynomial']};"
            )
            peer = timed(["Singular", "-q"], f"{ring} {ideal} leadcoef(g)*f == leadcoef(f)*g; quit;", LIMIT)
            if peer.status == 0 and peer.output.strip() != "1":
                raise SystemExit(f"{name}: the results differ")
            row(
                name,
                found["terms"],
                f"{ours.seconds:.2f}",
                f"{peer.seconds:.2f}" if peer.status == 0 else f"> {LIMIT}",
            )
    arm = ROOT / "examples/data/arm"
    ours = timed([binary, "eliminate", f"{arm}.poly", "--data", f"{arm}.json", "--keep", "c[1]", "--json"])
    row("Eliminant of degree 16 of a 6R arm", json.loads(ours.output)["terms"], f"{ours.seconds:.2f}", "")


if __name__ == "__main__":
    main()
