//! The registry of built-in solvers. Their Rust functions, their generated code, the Python package's functions and
//! the manual's table all come from these entries.
//!
//! An entry has its documentation, whose first paragraph is the summary; the names of the single and the batched
//! form; the two arguments, by their names in Python; the solution's type and the most that there are; the wrapper;
//! and the file in `problems/`, with the generator's `--basis` or `--eigensolver` unless that is `auto`. A wrapper is one of:
//!
//! - `on_lanes(T)`: T is a `TwoView`, whose own arithmetic runs on lanes around the generated solver's.
//! - `in_frames(T)`: `T::new` turns one instance into parameters, and `T::solutions` reads its roots.
//! - `singly(f)`: f solves one instance, and a batch is a loop.

use nalgebra::{Matrix3, Matrix3x4, Vector2, Vector3};

use crate::{FocalPose, Focals, Landmarks, Pose, RadialFundamental, StationaryPoint};

crate::define::solvers! {
    /// The relative pose of two calibrated views, from five matches.
    ///
    /// The poses (R, t), with unit t, are those for which λ₂·x₂ = λ₁·R·x₁ + t holds with positive depths.
    /// The points are bearings: directions from each camera, of any length and not only forwards.
    five_point, five_point_batch:
        (#[homogeneous] x1: [Vector3<f64>; 5], #[homogeneous] x2: [Vector3<f64>; 5])
        -> [Pose; 10] = on_lanes(crate::five_point::FivePoint), problem five_point;

    /// The relative pose of two views and the focal length that they share, from six matches.
    ///
    /// λ₂·K⁻¹x₂ = λ₁·R·K⁻¹x₁ + t holds with K = diag(f, f, 1) and the points in front. The points are
    /// homogeneous, in any unit, with the principal point at the origin.
    six_point_shared_focal, six_point_shared_focal_batch:
        (#[homogeneous] x1: [Vector3<f64>; 6], #[homogeneous] x2: [Vector3<f64>; 6])
        -> [FocalPose; 15] = on_lanes(crate::six_point_shared_focal::SharedFocal), problem six_point_shared_focal;

    /// The relative pose of two views and the focal length of the second, from six matches.
    ///
    /// λ₂·K⁻¹x₂ = λ₁·R·x₁ + t holds with K = diag(f, f, 1) and the points in front. The first view's points
    /// are bearings. The second's are homogeneous, in any unit, with the principal point at the origin.
    six_point_one_focal, six_point_one_focal_batch:
        (#[homogeneous] x1: [Vector3<f64>; 6], #[homogeneous] x2: [Vector3<f64>; 6])
        -> [FocalPose; 9] = on_lanes(crate::six_point_one_focal::OneFocal), problem six_point_one_focal;

    /// A fundamental matrix of rank two and a shared radial distortion, from eight matches.
    ///
    /// u₂ᵀ·F·u₁ = 0 holds for u = (x, y, 1 + k·(x² + y²)). The points are homogeneous, in any unit, with the
    /// centre of distortion at the origin.
    eight_point_radial, eight_point_radial_batch:
        (#[homogeneous] x1: [Vector3<f64>; 8], #[homogeneous] x2: [Vector3<f64>; 8])
        -> [RadialFundamental; 16] = on_lanes(crate::eight_point_radial::EightPoint), problem eight_point_radial;

    /// An epipolar matrix and a shared radial distortion, from nine matches.
    ///
    /// It is as `eight_point_radial`, but rank two is not imposed: only exact matches give it.
    nine_point_radial, nine_point_radial_batch:
        (#[homogeneous] x1: [Vector3<f64>; 9], #[homogeneous] x2: [Vector3<f64>; 9])
        -> [RadialFundamental; 6] = on_lanes(crate::nine_point_radial::NinePoint), problem nine_point_radial;

    /// The pose of a calibrated camera from three known points (P3P).
    ///
    /// λ·x = R·X + t holds with positive depths. The rays are directions from the camera, of any length and
    /// not only forwards.
    p3p, p3p_batch:
        (#[homogeneous] rays: [Vector3<f64>; 3], points: [Vector3<f64>; 3])
        -> [Pose; 4] = in_frames(crate::p3p::Frames), problem p3p;

    /// The pose of a calibrated camera from two known points and two known lines.
    ///
    /// The points lie on the first two rays, in front, and the other two rays meet the lines, on either side
    /// of the camera. A line is a point of it and its direction. Rays and directions have any length.
    hybrid_2_2, hybrid_2_2_batch:
        (#[homogeneous] rays: [Vector3<f64>; 4], landmarks: Landmarks<2, 2>)
        -> [Pose; 16] = in_frames(crate::hybrid_2_2::Frames), problem hybrid_2_2;

    /// The pose and the focal length of a camera from three known points and one known line.
    ///
    /// The points project to the first three image points, from in front, and the line through the fourth. A
    /// line is a point of it and its direction. The image points are homogeneous, in any unit, with the
    /// principal point at the origin.
    hybrid_1_3_focal, hybrid_1_3_focal_batch:
        (#[homogeneous] image: [Vector3<f64>; 4], landmarks: Landmarks<3, 1>)
        -> [FocalPose; 12] = in_frames(crate::hybrid_1_3_focal::Frames), problem hybrid_1_3_focal;

    /// The focal length that three views of a plane share, from two homographies.
    ///
    /// They map view 0 to the other two, with the principal point at the origin, and do best in units that
    /// bring the focal length near 1. They give one condition more than is needed, and this solver imposes
    /// only what it must. So it answers on noisy data too, and further views tell the candidates apart.
    focal_from_homographies, focal_from_homographies_batch:
        (H1: Matrix3<f64>, H2: Matrix3<f64>)
        -> [f64; 9] = in_frames(crate::focal::OneFocal), problem focal;

    /// The focal length of two views of a plane, in units of that of view 0, from two homographies.
    ///
    /// They are as for `focal_from_homographies`.
    focal_from_homographies_known_first, focal_from_homographies_known_first_batch:
        (H1: Matrix3<f64>, H2: Matrix3<f64>)
        -> [f64; 6] = in_frames(crate::focal::OneFocal), problem focal_known_first;

    /// The focal length of view 0 of a plane, and another that two more views share, from two homographies.
    ///
    /// They are as for `focal_from_homographies`.
    focals_from_homographies, focals_from_homographies_batch:
        (H1: Matrix3<f64>, H2: Matrix3<f64>)
        -> [Focals; 17] = in_frames(crate::focal::TwoFocals), problem focals;

    /// As `focal_from_homographies`, by Heikkilä's equations and QZ, as published.
    ///
    /// It is far slower, and has other false candidates.
    focal_from_homographies_published, focal_from_homographies_published_batch:
        (H1: Matrix3<f64>, H2: Matrix3<f64>)
        -> [f64; 23] = in_frames(crate::focal::OneFocal), problem focal_published, eigensolver qz;

    /// As `focals_from_homographies`, by Heikkilä's equations and QZ, as published.
    ///
    /// It is far slower, and too large for the stack, so it allocates.
    focals_from_homographies_published, focals_from_homographies_published_batch:
        (H1: Matrix3<f64>, H2: Matrix3<f64>)
        -> [Focals; 17] = in_frames(crate::focal::TwoFocals), problem focals_published, eigensolver qz;

    /// The stationary points of the reprojection error of a point in two views, the optimum first.
    ///
    /// They may be on either side of a camera. `triangulate` finds the optimum in front, in any number of views.
    two_view_triangulation, two_view_triangulation_batch:
        (cameras: [Matrix3x4<f64>; 2], pixels: [Vector2<f64>; 2])
        -> [StationaryPoint; 6] = singly(crate::triangulation::two_views), problem two_view_triangulation;

    /// The stationary points of the reprojection error of a point in three views, the optimum first.
    ///
    /// They are as for two views. The solver is too large for the stack, so it allocates.
    three_view_triangulation, three_view_triangulation_batch:
        (cameras: [Matrix3x4<f64>; 3], pixels: [Vector2<f64>; 3])
        -> [StationaryPoint; 47] = singly(crate::triangulation::three_views),
        // A fixed basis passes the generator's trials, but misses more often than a built-in solver may.
        problem three_view_triangulation, basis adaptive;
}
