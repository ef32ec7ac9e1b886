"""examples/photographs.py, on views rendered from the photograph that Matplotlib ships."""

import json
import subprocess
import sys
from pathlib import Path

import cv2
import matplotlib.cbook
import numpy as np

SCRIPT = Path(__file__).resolve().parents[2] / "examples/photographs.py"
POSTER = cv2.imread(str(matplotlib.cbook.get_sample_data("grace_hopper.jpg", asfileobj=False)), 0)
SIZE = (720, 540)
CAMERA = np.array([[700.0, 0, 366.0], [0, 700.0, 262.0], [0, 0, 1]])
DISTORTION = np.array([-0.18, 0.06, 0, 0, 0])
TURNS = [
    (0.45, 0, 1.5),
    (0, 0.5, 1.4),
    (-0.5, 0.1, 1.7),
    (0.1, -0.5, 1.2),
    (0.35, 0.35, 1.6),
    (-0.3, -0.3, 1.9),
]


def render(folder, turns, zoom=1):
    """Photographs of the poster, through OpenCV's model of a lens, with noise and JPEG's losses."""
    rng = np.random.default_rng(0)
    pixels = np.dstack(np.meshgrid(*map(np.arange, SIZE))).reshape(-1, 1, 2).astype(float)
    rays = cv2.undistortPoints(pixels, CAMERA, DISTORTION).reshape(SIZE[1], SIZE[0], 2)
    rays = np.dstack([rays, np.ones(SIZE[::-1])])
    for view, (x, y, roll) in enumerate(turns):
        rotation = cv2.Rodrigues(np.array([x, y, 0.0]))[0] @ cv2.Rodrigues(np.array([0.0, 0, roll]))[0]
        middle = [*rng.normal(0, 25, 2), rng.uniform(540, 640)]
        spots = rays @ np.linalg.inv(np.column_stack([rotation[:, :2], middle])).T
        spots = (spots[..., :2] / spots[..., 2:] + np.array(POSTER.shape[::-1]) / 2).astype(np.float32)
        image = cv2.remap(POSTER, spots, None, cv2.INTER_CUBIC, borderValue=128)
        image = image * rng.uniform(0.8, 1.1) + rng.normal(0, 2, image.shape)
        image = cv2.resize(image.clip(0, 255).astype(np.uint8), None, fx=zoom, fy=zoom)
        (folder / f"vue, é{view}.JPG").write_bytes(cv2.imencode(".jpg", image)[1].tobytes())


def calibrate(folder):
    return subprocess.run(
        [sys.executable, SCRIPT, folder, "--json"], capture_output=True, text=True, check=False
    )


def test_the_camera_is_found_among_stray_files(tmp_path):
    render(tmp_path, TURNS)
    (tmp_path / "broken.png").write_text("not an image")
    cv2.imwrite(str(tmp_path / "other size.png"), POSTER)
    cv2.imwrite(str(tmp_path / "lens cap.png"), np.zeros(SIZE[::-1], np.uint8))
    run = calibrate(tmp_path)
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    assert found["views"] == len(TURNS) and found["per_view"][0]["view"] == "vue, é0.JPG"
    assert abs(found["focal"] - CAMERA[0, 0]) < min(0.01 * CAMERA[0, 0], 3 * found["focal_sd"])
    assert np.abs(found["principal_point"] - CAMERA[:2, 2]).max() < 4
    assert abs(found["distortion"][0] - DISTORTION[0]) < 0.02
    assert all(f"{name}.png was skipped" in run.stderr for name in ["broken", "other size", "lens cap"])


def test_large_photographs_are_calibrated_in_their_own_pixels(tmp_path):
    render(tmp_path, TURNS[:4], zoom=3)
    found = json.loads(calibrate(tmp_path).stdout)
    assert abs(found["focal"] / (3 * CAMERA[0, 0]) - 1) < 0.02


def test_views_parallel_to_the_poster_are_refused(tmp_path):
    render(tmp_path, [(0, 0, roll) for _, _, roll in TURNS[:4]])
    run = calibrate(tmp_path)
    assert run.returncode == 1 and "parallel to the plane" in run.stderr


def test_a_folder_without_photographs_is_an_error(tmp_path):
    for folder in [tmp_path, tmp_path / "missing"]:
        run = calibrate(folder)
        assert run.returncode == 2 and str(folder) in run.stderr
