# Written by `cargo run --example bindings` from crates/minimal/src/registry.rs. Do not edit.
"""Minimal solvers: every model that fits the fewest data that determine one.

Each takes one instance and returns its real solutions along the first axis. Given stacks of N instances it
returns `(solutions, counts)`: those of instance i are `solutions[i, :counts[i]]`, and the rest is NaN. A
stack is solved several instances at a time on one core, or on `threads` cores. Degenerate or non-finite data
give no solutions.
"""

from numpy.typing import ArrayLike

from ._native import Minimal
from ._stacks import Solutions, solve

__all__ = [
    "five_point",
    "six_point_shared_focal",
    "six_point_one_focal",
    "eight_point_radial",
    "nine_point_radial",
    "p3p",
    "hybrid_2_2",
    "hybrid_1_3_focal",
    "focal_from_homographies",
    "focal_from_homographies_known_first",
    "focals_from_homographies",
    "focal_from_homographies_published",
    "focals_from_homographies_published",
    "two_view_triangulation",
    "three_view_triangulation",
]

_SOLVERS = {name: Minimal(name) for name in __all__}


def five_point(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """The relative pose of two calibrated views, from five matches.

    The poses (R, t), with unit t, are those for which λ₂·x₂ = λ₁·R·x₁ + t holds with positive depths. The
    points are bearings: directions from each camera, of any length and not only forwards.

    It takes `x1` (5, 3), `x2` (5, 3). Rows of `x1` and `x2` with two coordinates get a third, of 1. Each of
    up to 10 solutions is (3, 4): [R, t].
    """
    return solve(_SOLVERS["five_point"], (x1, x2), threads)


def six_point_shared_focal(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """The relative pose of two views and the focal length that they share, from six matches.

    λ₂·K⁻¹x₂ = λ₁·R·K⁻¹x₁ + t holds with K = diag(f, f, 1) and the points in front. The points are
    homogeneous, in any unit, with the principal point at the origin.

    It takes `x1` (6, 3), `x2` (6, 3). Rows of `x1` and `x2` with two coordinates get a third, of 1. Each of
    up to 15 solutions is (13,): [R, t] by rows, then the focal length.
    """
    return solve(_SOLVERS["six_point_shared_focal"], (x1, x2), threads)


def six_point_one_focal(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """The relative pose of two views and the focal length of the second, from six matches.

    λ₂·K⁻¹x₂ = λ₁·R·x₁ + t holds with K = diag(f, f, 1) and the points in front. The first view's points are
    bearings. The second's are homogeneous, in any unit, with the principal point at the origin.

    It takes `x1` (6, 3), `x2` (6, 3). Rows of `x1` and `x2` with two coordinates get a third, of 1. Each of
    up to 9 solutions is (13,): [R, t] by rows, then the focal length.
    """
    return solve(_SOLVERS["six_point_one_focal"], (x1, x2), threads)


def eight_point_radial(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """A fundamental matrix of rank two and a shared radial distortion, from eight matches.

    u₂ᵀ·F·u₁ = 0 holds for u = (x, y, 1 + k·(x² + y²)). The points are homogeneous, in any unit, with the
    centre of distortion at the origin.

    It takes `x1` (8, 3), `x2` (8, 3). Rows of `x1` and `x2` with two coordinates get a third, of 1. Each of
    up to 16 solutions is (10,): F by rows, then the division model's k.
    """
    return solve(_SOLVERS["eight_point_radial"], (x1, x2), threads)


def nine_point_radial(x1: ArrayLike, x2: ArrayLike, *, threads: int = 1) -> Solutions:
    """An epipolar matrix and a shared radial distortion, from nine matches.

    It is as `eight_point_radial`, but rank two is not imposed: only exact matches give it.

    It takes `x1` (9, 3), `x2` (9, 3). Rows of `x1` and `x2` with two coordinates get a third, of 1. Each of
    up to 6 solutions is (10,): F by rows, then the division model's k.
    """
    return solve(_SOLVERS["nine_point_radial"], (x1, x2), threads)


def p3p(rays: ArrayLike, points: ArrayLike, *, threads: int = 1) -> Solutions:
    """The pose of a calibrated camera from three known points (P3P).

    λ·x = R·X + t holds with positive depths. The rays are directions from the camera, of any length and not
    only forwards.

    It takes `rays` (3, 3), `points` (3, 3). Rows of `rays` with two coordinates get a third, of 1. Each of up
    to 4 solutions is (3, 4): [R, t].
    """
    return solve(_SOLVERS["p3p"], (rays, points), threads)


def hybrid_2_2(rays: ArrayLike, points: ArrayLike, lines: ArrayLike, *, threads: int = 1) -> Solutions:
    """The pose of a calibrated camera from two known points and two known lines.

    The points lie on the first two rays, in front, and the other two rays meet the lines, on either side of
    the camera. A line is a point of it and its direction. Rays and directions have any length.

    It takes `rays` (4, 3), `points` (2, 3), `lines` (2, 2, 3). Rows of `rays` with two coordinates get a
    third, of 1. Each of up to 16 solutions is (3, 4): [R, t].
    """
    return solve(_SOLVERS["hybrid_2_2"], (rays, points, lines), threads)


def hybrid_1_3_focal(image: ArrayLike, points: ArrayLike, lines: ArrayLike, *, threads: int = 1) -> Solutions:
    """The pose and the focal length of a camera from three known points and one known line.

    The points project to the first three image points, from in front, and the line through the fourth. A line
    is a point of it and its direction. The image points are homogeneous, in any unit, with the principal
    point at the origin.

    It takes `image` (4, 3), `points` (3, 3), `lines` (1, 2, 3). Rows of `image` with two coordinates get a
    third, of 1. Each of up to 12 solutions is (13,): [R, t] by rows, then the focal length.
    """
    return solve(_SOLVERS["hybrid_1_3_focal"], (image, points, lines), threads)


def focal_from_homographies(H1: ArrayLike, H2: ArrayLike, *, threads: int = 1) -> Solutions:
    """The focal length that three views of a plane share, from two homographies.

    They map view 0 to the other two, with the principal point at the origin, and do best in units that bring
    the focal length near 1. They give one condition more than is needed, and this solver imposes only what it
    must. So it answers on noisy data too, and further views tell the candidates apart.

    It takes `H1` (3, 3), `H2` (3, 3). Each of up to 9 solutions is the focal length.
    """
    return solve(_SOLVERS["focal_from_homographies"], (H1, H2), threads)


def focal_from_homographies_known_first(H1: ArrayLike, H2: ArrayLike, *, threads: int = 1) -> Solutions:
    """The focal length of two views of a plane, in units of that of view 0, from two homographies.

    They are as for `focal_from_homographies`.

    It takes `H1` (3, 3), `H2` (3, 3). Each of up to 6 solutions is the focal length.
    """
    return solve(_SOLVERS["focal_from_homographies_known_first"], (H1, H2), threads)


def focals_from_homographies(H1: ArrayLike, H2: ArrayLike, *, threads: int = 1) -> Solutions:
    """The focal length of view 0 of a plane, and another that two more views share, from two homographies.

    They are as for `focal_from_homographies`.

    It takes `H1` (3, 3), `H2` (3, 3). Each of up to 17 solutions is (2,): the focal length of view 0, then
    that of the others.
    """
    return solve(_SOLVERS["focals_from_homographies"], (H1, H2), threads)


def focal_from_homographies_published(H1: ArrayLike, H2: ArrayLike, *, threads: int = 1) -> Solutions:
    """As `focal_from_homographies`, by Heikkilä's equations and QZ, as published.

    It is far slower, and has other false candidates.

    It takes `H1` (3, 3), `H2` (3, 3). Each of up to 23 solutions is the focal length.
    """
    return solve(_SOLVERS["focal_from_homographies_published"], (H1, H2), threads)


def focals_from_homographies_published(H1: ArrayLike, H2: ArrayLike, *, threads: int = 1) -> Solutions:
    """As `focals_from_homographies`, by Heikkilä's equations and QZ, as published.

    It is far slower, and too large for the stack, so it allocates.

    It takes `H1` (3, 3), `H2` (3, 3). Each of up to 17 solutions is (2,): the focal length of view 0, then
    that of the others.
    """
    return solve(_SOLVERS["focals_from_homographies_published"], (H1, H2), threads)


def two_view_triangulation(cameras: ArrayLike, pixels: ArrayLike, *, threads: int = 1) -> Solutions:
    """The stationary points of the reprojection error of a point in two views, the optimum first.

    They may be on either side of a camera. `triangulate` finds the optimum in front, in any number of views.

    It takes `cameras` (2, 3, 4), `pixels` (2, 2). Each of up to 6 solutions is (5,): the homogeneous point,
    then its squared error.
    """
    return solve(_SOLVERS["two_view_triangulation"], (cameras, pixels), threads)


def three_view_triangulation(cameras: ArrayLike, pixels: ArrayLike, *, threads: int = 1) -> Solutions:
    """The stationary points of the reprojection error of a point in three views, the optimum first.

    They are as for two views. The solver is too large for the stack, so it allocates.

    It takes `cameras` (3, 3, 4), `pixels` (3, 2). Each of up to 47 solutions is (5,): the homogeneous point,
    then its squared error.
    """
    return solve(_SOLVERS["three_view_triangulation"], (cameras, pixels), threads)
