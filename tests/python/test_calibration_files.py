"""OpenCV, COLMAP and a YAML parser read the exported cameras, and project points as Eliminant does."""

import json
import os
import subprocess
from pathlib import Path

import cv2
import numpy as np
import pycolmap
import pytest
import yaml

TRACKS = Path(__file__).resolve().parents[2] / "examples/data/opencv-left/tracks.csv"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cameras")


@pytest.fixture(scope="module")
def result(folder):
    files = [
        "--opencv",
        folder / "opencv.yml",
        "--colmap",
        folder / "cameras.txt",
        "--ros",
        folder / "ros.yaml",
    ]
    command = [os.environ["ELIMINANT"], "calibrate", TRACKS, "--size", "640x480", "--json", *files]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def assert_same_residuals(result, project):
    """`project` takes points in a camera's frame to pixels. It must leave the errors that were reported."""
    rows = np.loadtxt(TRACKS, delimiter=",", skiprows=1)
    points = {int(point["point"]): point["position"] for point in result["points"]}
    complete = [view for view in result["per_view"] if view["inliers"] == view["observations"]]
    assert len(complete) >= 8
    for view in complete:
        seen = rows[rows[:, 0] == int(view["view"])]
        local = (
            np.array([points[int(k)] for k in seen[:, 1]]) @ np.transpose(view["rotation"])
            + view["translation"]
        )
        errors = project(local).reshape(-1, 2) - seen[:, 2:]
        assert np.sqrt((errors**2).sum(axis=1).mean()) == pytest.approx(view["rms"], abs=1e-9)


def opencv_projection(matrix, distortion):
    return lambda points: cv2.projectPoints(points, np.zeros(3), np.zeros(3), matrix, distortion)[0]


def test_opencv(result, folder):
    storage = cv2.FileStorage(str(folder / "opencv.yml"), cv2.FILE_STORAGE_READ)
    assert [storage.getNode(key).real() for key in ["image_width", "image_height"]] == [640, 480]
    matrices = [storage.getNode(key).mat() for key in ["camera_matrix", "distortion_coefficients"]]
    assert_same_residuals(result, opencv_projection(*matrices))


def test_colmap(result, folder):
    for name in ["images.txt", "points3D.txt"]:
        (folder / name).touch()
    model = pycolmap.Reconstruction()
    model.read_text(folder)
    camera = model.cameras[1]
    assert (camera.width, camera.height) == (640, 480)
    # COLMAP's origin is the corner of the first pixel.
    assert_same_residuals(result, lambda points: camera.img_from_cam(points) - 0.5)


def test_ros(result, folder):
    info = yaml.safe_load((folder / "ros.yaml").read_text())
    assert (info["image_width"], info["image_height"], info["distortion_model"]) == (640, 480, "plumb_bob")
    keys = ["camera_matrix", "distortion_coefficients", "rectification_matrix", "projection_matrix"]
    k, d, r, p = (np.reshape(info[key]["data"], (info[key]["rows"], info[key]["cols"])) for key in keys)
    assert np.array_equal(r, np.eye(3)) and np.array_equal(p, k @ np.eye(3, 4))
    assert_same_residuals(result, opencv_projection(k, d))
