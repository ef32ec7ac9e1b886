"""The package against the command: every JSON key is an attribute, with the same value."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose

import eliminant

DATA = Path(__file__).parents[2] / "examples/data"
CAMERA = (1100, 1100, 639.5, 479.5)

pytestmark = pytest.mark.filterwarnings("ignore::eliminant.ResultWarning")


def command(line):
    done = subprocess.run([os.environ["ELIMINANT"], *line.split(), "--json"], cwd=DATA, capture_output=True)
    return json.loads(done.stdout)


def numbered(names):
    return [list(dict.fromkeys(names)).index(name) for name in names]


def table(name):
    """The rows of a file, with each column of names numbered in the order of their first rows."""
    lines = [line for line in (DATA / name).read_text().splitlines() if not line.startswith("#")]
    columns = np.array([line.split(",") for line in lines[1:]]).T
    return np.column_stack([numbered(list(c)) if c[0][0].isalpha() else c.astype(float) for c in columns])


def check_value(found, expected, key):
    if isinstance(expected, dict):
        check(found, expected)
    elif isinstance(expected, list) and expected and isinstance(expected[0], dict):
        for one, record in zip(found, expected, strict=True):
            check(one, record)
    elif expected is None or np.asarray(expected).dtype.kind == "U":
        assert found == expected, key
    else:
        found = np.asarray(found)
        parts = np.stack([found.real, found.imag], -1) if found.dtype == complex else found
        # Among numbers, JSON has null for infinity.
        numbers = [np.inf if value is None else value for value in np.ravel(expected)]
        assert_allclose(parts.ravel(), numbers, rtol=1e-9, atol=1e-9, err_msg=key)


#: Keys whose values are times, or are names in a file and numbers in an array.
UNCOMPARED = {
    "generation_seconds",
    "interpreted_microseconds",
    "view",
    "reference_view",
    "point",
    "line",
    "conic",
}


def check(result, expected, columns=()):
    """The records under a key in `columns` are spread over attributes, one for each of their keys."""
    for key, value in expected.items():
        found = getattr(result, key)
        if key in columns:
            check(result, {name: [record[name] for record in value] for name in value[0]})
        elif key == "candidates" and hasattr(result, "scores"):
            poses = [np.column_stack([one["rotation"], one["translation"]]) for one in value]
            check_value(found, poses, key)
            check_value(result.scores, [one["score"] for one in value], key)
            check_value(result.candidate_focals, [one["focal"] for one in value if one["focal"]], key)
        elif key not in UNCOMPARED:
            check_value(found, value, key)


@pytest.mark.parametrize("method", ["auto", "sparse"])
def test_solve(method):
    found = eliminant.solve(
        DATA / "circle.poly", method=method, **json.loads((DATA / "circle.json").read_text())
    )
    check(found, command(f"solve circle.poly --data circle.json --method {method}"), ["roots"])


def test_solver(tmp_path):
    solver = eliminant.Solver(DATA / "circle.poly")
    check(solver, command(f"generate circle.poly -o {tmp_path}/plan.json"))
    assert json.loads(solver.to_json()) == json.loads((tmp_path / "plan.json").read_text())


def test_polyeig():
    names = [f"springs/A{k}.mtx" for k in range(3)]
    found = eliminant.polyeig([scipy.io.mmread(DATA / name) for name in names])
    check(found, command(f"polyeig {' '.join(names)} --left"), ["eigenvalues"])


def test_polyeig_near_a_target():
    names = [f"springs/A{k}.mtx" for k in range(3)]
    found = eliminant.polyeig([scipy.io.mmread(DATA / name) for name in names], target=1j, count=2)
    check(found, command(f"polyeig {' '.join(names)} --target 1i --count 2"), ["eigenvalues"])


@pytest.mark.parametrize("with_values", [False, True])
def test_pep_and_eliminate(with_values):
    given = json.loads((DATA / "circle.json").read_text()) if with_values else {}
    flags = "circle.poly --data circle.json" if with_values else "circle.poly"
    check(eliminant.pep(DATA / "circle.poly", **given), command(f"pep {flags}"))
    check(
        eliminant.eliminate(DATA / "circle.poly", keep="y", **given), command(f"eliminate {flags} --keep y")
    )


def test_analyze():
    check(eliminant.analyze(DATA / "circle.poly"), command("analyze circle.poly"))


@pytest.mark.parametrize("options", [{}, {"reference_focal": "unknown"}, {"solver": "published"}])
def test_calibrate(options):
    flags = "".join(f" --{key.replace('_', '-')} {value}" for key, value in options.items())
    found = eliminant.calibrate(table("opencv-left/tracks.csv"), (640, 480), **options)
    check(found, command(f"calibrate opencv-left/tracks.csv --size 640x480{flags}"), ["points"])


def test_a_refused_calibration():
    path = DATA / "../../tests/released/one_homography.json"
    given = json.loads(path.read_text())
    with pytest.raises(eliminant.UndeterminedError) as caught:
        eliminant.calibrate(homographies=given, size=(640, 480))
    check(caught.value.partial, command(f"calibrate --homographies {path} --size 640x480"))


@pytest.mark.parametrize("model", ["calibrated", "shared-focal", "radial"])
def test_relative_pose(model):
    matches, calibrated = table("matches.csv"), model == "calibrated"
    known = {"camera": CAMERA} if calibrated else {"size": (1280, 960)}
    flags = "--camera 1100,1100,639.5,479.5" if calibrated else "--size 1280x960"
    found = eliminant.relative_pose(matches[:, :2], matches[:, 2:], model=model, **known)
    check(found, command(f"relpose matches.csv --model {model} {flags}"))


def test_localize():
    points, cameras = table("localize/points.csv"), table("localize/cameras.csv")[:, 1:].reshape(-1, 3, 4)
    found = eliminant.localize(
        points[:, :2], points[:, 2:], size=(1280, 960), matches=table("localize/matches.csv"), cameras=cameras
    )
    views = "--matches localize/matches.csv --cameras localize/cameras.csv"
    check(found, command(f"localize localize/points.csv --size 1280x960 {views}"))


@pytest.mark.parametrize("features", ["points", "lines", "conics"])
def test_triangulate(features):
    cameras = table("scene/cameras.csv")[:, 1:].reshape(-1, 3, 4)
    found = eliminant.triangulate(table(f"scene/{features}.csv"), cameras, features=features)
    check(found, command(f"triangulate scene/{features}.csv --cameras scene/cameras.csv"))
