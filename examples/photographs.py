"""Calibrates a camera from a folder of photographs of one flat, textured surface.

    python examples/photographs.py FOLDER --report report.html --opencv camera.yml

OpenCV's SIFT finds and matches features, the matches are joined into tracks, and `eliminant calibrate` does
the rest. It gets every option that is not listed here. Needs `pip install opencv-python-headless`, and
`eliminant` on the path or in the environment variable ELIMINANT.
"""

import argparse
import csv
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

SUFFIXES = {".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp", ".pgm", ".ppm"}
# Larger photographs are shrunk to this many pixels a side to find features, and no more features are kept.
LONGEST_SIDE = 2000
FEATURES = 4000
# Lowe's test: the best match must be this much nearer than the second.
RATIO = 0.8
# Matches this far from a pair's homography, as a share of the image, are false. Distortion needs the room.
TOLERANCE = 0.02
# Unrelated photographs agree on a few matches by chance.
LEAST_MATCHES = 15
# Each photograph is matched with those this many places later, so that the time is linear in their number.
STEPS = [1, 2, 3, 4, 5, 8, 13, 21]

# A photograph's number, and the pixel of a feature in it.
Sighting = tuple[int, tuple[float, float]]


@dataclass
class Photograph:
    name: str
    size: tuple[int, int]
    pixels: np.ndarray
    descriptors: np.ndarray


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def describe(path: Path) -> Photograph | None:
    # A calibration belongs to the sensor, whichever way up the camera was held.
    data, flags = np.fromfile(path, np.uint8), cv2.IMREAD_GRAYSCALE | cv2.IMREAD_IGNORE_ORIENTATION
    image = cv2.imdecode(data, flags) if data.size else None
    if image is None:
        warn(f"{path.name} was skipped: it is not an image that OpenCV reads")
        return None
    size = (image.shape[1], image.shape[0])
    if (scale := LONGEST_SIDE / max(size)) < 1:
        image = cv2.resize(
            image, [max(1, round(side * scale)) for side in size], interpolation=cv2.INTER_AREA
        )
    # Without precise upscaling every feature is a quarter of a pixel off.
    features, descriptors = cv2.SIFT.create(FEATURES, enable_precise_upscale=True).detectAndCompute(
        image, None
    )
    if len(features) < LEAST_MATCHES:
        warn(f"{path.name} was skipped: it has too little texture")
        return None
    pixels = (np.array([feature.pt for feature in features]) + 0.5) * size / image.shape[::-1] - 0.5
    unit = np.sqrt(descriptors / np.maximum(descriptors.sum(axis=1, keepdims=True), 1))  # RootSIFT
    return Photograph(path.name, size, pixels, unit)


def load(folder: Path) -> list[Photograph]:
    """The photographs of the commonest size."""
    paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES and path.is_file())
    found = [photograph for path in paths if (photograph := describe(path))]
    sizes = Counter(photograph.size for photograph in found)
    size = max(sizes, key=lambda size: sizes[size], default=None)
    for photograph in found:
        if photograph.size != size:
            warn(f"{photograph.name} was skipped: its size is not that of the others")
    return [photograph for photograph in found if photograph.size == size]


def match(first: Photograph, second: Photograph) -> np.ndarray:
    """The two pixels of each match that is distinct and roughly fits the pair's homography."""
    squares = 2 - 2 * first.descriptors @ second.descriptors.T
    rows, nearest = np.arange(len(squares)), squares.argmin(axis=1)
    best = squares[rows, nearest]
    is_mutual = best <= squares.min(axis=0)[nearest]
    squares[rows, nearest] = np.inf
    kept = is_mutual & (best < RATIO**2 * squares.min(axis=1))
    pairs = np.stack([first.pixels[kept], second.pixels[nearest[kept]]], axis=1)
    if len(pairs) >= LEAST_MATCHES:
        homography, fits = cv2.findHomography(
            pairs[:, 0], pairs[:, 1], cv2.RANSAC, TOLERANCE * max(first.size)
        )
        if homography is not None and fits.sum() >= LEAST_MATCHES:
            return np.asarray(pairs[fits.ravel() > 0])
    return pairs[:0]


def join(photographs: list[Photograph]) -> list[list[Sighting]]:
    """Tracks: chains of matches, cut where they would visit a photograph twice."""
    tracks: dict[Sighting, list[Sighting]] = {}
    for step, view in itertools.product(STEPS, range(len(photographs))):
        if view + step >= len(photographs):
            continue
        for (x1, y1), (x2, y2) in match(photographs[view], photographs[view + step]).tolist():
            ends = (view, (x1, y1)), (view + step, (x2, y2))
            one, other = (tracks.setdefault(end, [end]) for end in ends)
            if {seen[0] for seen in one}.isdisjoint(seen[0] for seen in other):
                one += other
                tracks.update(dict.fromkeys(other, one))
    return [track for seen, track in tracks.items() if seen == track[0] and len(track) > 1]


def write(path: Path, photographs: list[Photograph], tracks: list[list[Sighting]]) -> None:
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        table = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        table.writerow(["view", "point", "x", "y"])
        for point, track in enumerate(tracks):
            table.writerows(
                [photographs[view].name, point, round(x, 3), round(y, 3)] for view, (x, y) in track
            )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("folder", type=Path, help="three or more photographs, all taken at one zoom")
    parser.add_argument("--tracks", type=Path, metavar="FILE", help="keep the tracks in this file")
    options, passed_on = parser.parse_known_args()
    program = shutil.which(os.environ.get("ELIMINANT", "eliminant"))
    if program is None:
        parser.error("cannot find `eliminant`: put it on the path, or its path in ELIMINANT")
    try:
        photographs = load(options.folder)
        if len(photographs) < 3:
            parser.error(f"{options.folder} has {len(photographs)} usable photographs, and three are needed")
        tracks = join(photographs)
        matched = {view for track in tracks for view, _ in track}
        for view in sorted(set(range(len(photographs))) - matched):
            warn(f"{photographs[view].name} was skipped: it matches no other photograph")
        if not tracks:
            print("error: the photographs show no surface in common", file=sys.stderr)
            return 1
        with tempfile.TemporaryDirectory() as scratch:
            path = options.tracks or Path(scratch) / "tracks.csv"
            write(path, photographs, tracks)
            size = "{}x{}".format(*photographs[0].size)
            command = [program, "calibrate", str(path.absolute()), "--size", size, *passed_on]
            return subprocess.run(command, check=False).returncode
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())
