"""Instances of the models in examples/models, made from the geometry alone.

Each function returns the stacks of the parameters, and the true outputs by name.
"""

import numpy as np
from scipy.spatial.transform import Rotation

REGIMES = ["general", "plane", "no rotation", "half turn", "millimetres", "far origin"]
#: In metres, as on a national grid.
FAR = np.array([[4e5], [5e6], [100]])


def units(vectors):
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def rotations(rng, n, regime, axes=None, largest=np.pi):
    angles = {"no rotation": np.zeros(n), "half turn": np.full(n, np.pi)}.get(regime)
    angles = rng.uniform(-largest, largest, n) if angles is None else angles
    if axes is None:
        axes = units(rng.normal(size=(n, 3)))
        axes[: n // 2] = np.eye(3)[rng.integers(3, size=n // 2)] if regime == "half turn" else axes[: n // 2]
    return Rotation.from_rotvec(axes * angles[:, None]).as_matrix()


def in_view(rng, n, count):
    return np.concatenate([rng.uniform(-2, 2, (n, 2, count)), rng.uniform(3, 7, (n, 1, count))], axis=1)


def resection(rng, n, count, regime, axes=None):
    """R, t, and points in the world and in the camera."""
    if regime == "plane":
        # A board at z = 0, seen from the front at up to 60°.
        tilt = Rotation.from_rotvec(units(rng.normal(size=(n, 3)) * [1, 1, 0]) * rng.uniform(0.2, 1, (n, 1)))
        R = tilt.as_matrix() @ rotations(rng, n, regime, np.tile([0.0, 0, 1], (n, 1)))
        R = R if axes is None else rotations(rng, n, regime, axes, 1.0)
        X, t = rng.uniform(-2, 2, (n, 3, count)) * [[1], [1], [0]], in_view(rng, n, 1) + [[0], [0], [1]]
    else:
        R, t = rotations(rng, n, regime, axes), rng.normal(size=(n, 3, 1))
        X = R.mT @ (in_view(rng, n, count) - t)
    if regime == "millimetres":
        X, t = 1000 * X, 1000 * t
    seen = R @ X + t
    return (R, t - R @ FAR, X + FAR, seen) if regime == "far origin" else (R, t, X, seen)


def p3p(rng, n, regime):
    R, t, X, seen = resection(rng, n, 3, regime)
    return {"x": seen / seen[:, 2:], "X": X}, {"R": R, "t": t[..., 0]}


def upright(rng, n, regime):
    R, t, X, seen = resection(rng, n, 2, regime, np.tile([0.0, 1, 0], (n, 1)))
    return {"x": units(seen), "X": X}, {"R": R, "t": t[..., 0]}


def rig(rng, n, regime):
    R, t, X, seen = resection(rng, n, 3, regime)
    p = rng.normal(size=(n, 3, 3)) * (300 if regime == "millimetres" else 0.3)
    # One rig in four has two rays from one camera, and another has all three.
    p[::4, :, 1], p[1::4] = p[::4, :, 0], 0
    return {"p": p, "x": units(seen - p), "X": X}, {"R": R, "t": t[..., 0]}


def lines(rng, n, regime):
    R, t, X, seen = resection(rng, n, 3, regime)
    V = units(rng.normal(size=(n, 3, 3)) * [[1], [1], [regime != "plane"]])
    return {"l": units(np.cross(seen, R @ V, axis=1)), "X": X, "V": V}, {"R": R, "t": t[..., 0]}


def focal_pose(rng, n, regime):
    R, t, X, seen = resection(rng, n, 4, regime)
    f = rng.uniform(500, 2000, n)
    return {"u": f[:, None, None] * seen[:, :2] / seen[:, 2:], "X": X}, {"R": R, "t": t[..., 0], "f": f}


def two_views(rng, n, count, regime):
    """R, t, and points in each camera."""
    first, t = in_view(rng, n, count), units(rng.normal(size=(n, 3, 1)))
    if regime == "plane":
        first[:, 2] = 5 + np.sum(rng.uniform(-0.5, 0.5, (n, 2, 1)) * first[:, :2], axis=1)
    axes = np.tile([0.0, 0, 1], (n, 1)) if regime == "half turn" else None
    R = rotations(rng, n, regime, axes, 0.6)
    return R, t, first, R @ first + t


def five_point(rng, n, regime):
    R, t, first, second = two_views(rng, n, 5, regime)
    scale = 1000 if regime == "millimetres" else 1
    x, y = (scale * points / points[:, 2:] for points in (first, second))
    return {"x": x, "y": y}, {"R": R, "t": t[..., 0]}


def seven_point(rng, n, regime):
    R, t, first, second = two_views(rng, n, 7, regime)
    K = np.array([[1000, 0, 640], [0, 1000, 480], [0, 0, 1]]) if regime == "millimetres" else np.eye(3)
    x, y = (K @ (points / points[:, 2:]) for points in (first, second))
    F = np.linalg.inv(K).T @ np.cross(t, R, axis=1) @ np.linalg.inv(K)
    return {"x": x, "y": y}, {"F": F / np.linalg.norm(F, axis=(1, 2), keepdims=True)}


def monodepth(rng, n, regime):
    R, t, first, second = two_views(rng, n, 3, regime)
    scale = 1000 if regime == "millimetres" else 1
    s, (u, v) = rng.uniform(0.5, 2, (n, 1)), rng.normal(size=(2, n, 1)) * scale
    depths = {"a": scale * first[:, 2] - u, "b": scale * second[:, 2] / s - v}
    truth = {"R": R, "t": scale * t[..., 0], "s": s[:, 0], "u": u[:, 0], "v": v[:, 0]}
    return {"x": first / first[:, 2:], "y": second / second[:, 2:], **depths}, truth


def forward(joint, a, d, twist):
    Q, p = np.tile(np.eye(3), (len(a), 1, 1)), np.zeros((len(a), 3))
    for i in range(6):
        Q = Q @ Rotation.from_rotvec(joint[:, i, None] * [0, 0, 1]).as_matrix()
        p = p + a[:, i, None] * Q[:, :, 0] + d[:, i, None] * Q[:, :, 2]
        Q = Q @ Rotation.from_rotvec(twist[:, i, None] * [1, 0, 0]).as_matrix()
    return Q, p


def arm(rng, n, regime):
    scale = 1000 if regime == "millimetres" else 1
    (a, d), (joint, twist) = rng.uniform(0.2, 1, (2, n, 6)) * scale, rng.uniform(-3, 3, (2, n, 6))
    Q, p = forward(joint, a, d, twist)
    return {"a": a, "d": d, "twist": twist, "Q": Q, "p": p}, {"joint": joint}


#: The regimes that each model has, and in which it is not degenerate.
MODELS = {
    upright: REGIMES,
    p3p: REGIMES,
    rig: REGIMES,
    lines: REGIMES,
    focal_pose: REGIMES,
    five_point: REGIMES[:5],
    monodepth: REGIMES[:5],
    seven_point: ["general", "no rotation", "half turn", "millimetres"],
    arm: ["general", "millimetres"],
}


def errors(found, truth):
    """For each instance, the relative error of the nearest answer. `found` has the outputs by name."""
    worst = 0
    for name, wanted in truth.items():
        wanted = wanted.reshape(len(wanted), 1, -1)
        own = found[name].reshape(*found[name].shape[:2], -1)
        gaps = [np.abs(sign * own - wanted).max(axis=2) for sign in ([1, -1] if name == "F" else [1])]
        worst = np.maximum(worst, np.min(gaps, axis=0) / np.maximum(np.abs(wanted).max(axis=2), 1))
    return np.nan_to_num(worst, nan=np.inf).min(axis=1)


def _sines(a, b):
    return np.linalg.norm(np.cross(units(a), units(b), axis=1), axis=1)


def misfits(name, given, answer):
    """For each pair of an instance and one of its answers, by how much that fails the geometry."""
    if name == "seven_point":
        lines = answer["F"] @ given["x"]
        distances = np.sum(given["y"] * lines, axis=1) / np.linalg.norm(lines[:, :2], axis=1)
        return np.abs(distances / np.abs(given["y"]).max(axis=1)).max(axis=1) + np.abs(
            np.linalg.det(answer["F"])
        )
    if name == "arm":
        Q, p = forward(answer["joint"], given["a"], given["d"], given["twist"])
        return np.abs(Q - given["Q"]).max(axis=(1, 2)) + np.abs(p - given["p"]).max(axis=1) / given["a"].sum(
            axis=1
        )
    R, t = answer["R"], answer["t"][..., None]
    if name == "five_point":
        gaps = np.sum(units(given["y"]) * np.cross(t, R @ units(given["x"]), axis=1), axis=1)
    elif name == "monodepth":
        s, u, v = (answer[key][:, None, None] for key in "suv")
        first, second = (given["a"][:, None] + u) * given["x"], s * (given["b"][:, None] + v) * given["y"]
        gaps = np.linalg.norm(R @ first + t - second, axis=1) / np.abs(first).max(axis=(1, 2))[:, None]
    elif name == "lines":
        gaps = np.hstack(
            [np.sum(given["l"] * units(own), axis=1) for own in (R @ given["V"], R @ given["X"] + t)]
        )
    elif name == "focal_pose":
        rays = np.concatenate([given["u"] / answer["f"][:, None, None], np.ones((len(R), 1, 4))], axis=1)
        gaps = _sines(rays, R @ given["X"] + t)[:, :3]
    else:
        gaps = _sines(given["x"], R @ given["X"] + t - given.get("p", 0))
    return np.abs(gaps).max(axis=1) + np.abs(R @ R.mT - np.eye(3)).max(axis=(1, 2)) + (np.linalg.det(R) < 0)
