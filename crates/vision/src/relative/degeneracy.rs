//! The reasons why matches may not determine an answer.

use std::fmt;

/// Why an [`Estimate`](super::Estimate) is incomplete. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Degeneracy {
    /// There are no more distinct matches than the minimal solver takes.
    TooFewMatches {
        /// The matches that differ from one another.
        distinct: usize,
        /// The fewest that can determine the model.
        needed: usize,
    },
    /// Chance could have given the best model as many inliers as it has.
    TooFewInliers,
    /// The inliers lie on one line in a view.
    Collinear,
    /// A rotation alone explains the inliers.
    PureRotation,
    /// The scene is a plane, and two poses put it in front of both cameras.
    PlanarTwoPoses,
    /// One homography explains the inliers, which is too little for a model that is not calibrated.
    Planar,
    /// Clearly different models fit equally well, though the scene is not a plane.
    Ambiguous,
    /// The direction of the translation, or the rotation, is too uncertain.
    WeakPose,
    /// The optical axes are parallel, so every focal length fits.
    ParallelAxes,
    /// The optical axes meet at equal distances from the cameras, so every shared focal length fits.
    EquidistantAxes,
    /// The camera of unknown focal length moved along its optical axis, so every focal length fits.
    AxialMotion,
    /// The focal length is too uncertain.
    WeakFocal,
    /// The distortion is too uncertain.
    WeakDistortion,
    /// A focal length that was given does not fit the matches, as when it is in millimetres.
    WrongFocal,
    /// The four numbers of a camera are f, cx, cy, k, as COLMAP lists them, and not fx, fy, cx, cy.
    CameraOrder,
}

impl Degeneracy {
    /// A name for programs, such as `pure-rotation`.
    pub fn name(&self) -> &'static str {
        self.texts()[0]
    }

    /// What to do about it.
    pub fn advice(&self) -> &'static str {
        self.texts()[2]
    }

    fn texts(&self) -> [&'static str; 3] {
        const RESHOOT: &str = "turn the camera between the views so that the optical axes pass each other at a \
                               distance, or give the calibration";
        match self {
            Self::TooFewMatches { .. } => ["too-few-matches", "too few matches", "match more points"],
            Self::TooFewInliers => [
                "too-few-inliers",
                "too few inliers: no model has more support than chance would give it",
                "check that the views overlap, that the cameras are right, and that the threshold is in the unit \
                 of the points and suits their noise",
            ],
            Self::Collinear => [
                "collinear",
                "the inliers are collinear, which determines no epipolar geometry",
                "match points from all over the images",
            ],
            Self::PureRotation => [
                "pure-rotation",
                "pure rotation: a rotation alone explains the inliers, so the translation is undetermined",
                "the camera did not move, or too little for a scene this distant or shallow; move it further, \
                 or match nearer points",
            ],
            Self::PlanarTwoPoses => [
                "planar-two-poses",
                "planar scene: two poses fit equally well with the points in front of both cameras",
                "match points off the plane, or choose between the candidates by a third view",
            ],
            Self::Planar => [
                "planar",
                "planar scene or pure rotation: one homography explains the inliers, which does not determine \
                 this model",
                "move the camera and match points at several depths, or give the calibration",
            ],
            Self::Ambiguous => [
                "ambiguous",
                "ambiguous: clearly different solutions fit the matches equally well",
                "match more points, over a wider field and at more depths",
            ],
            Self::WeakPose => [
                "weak-pose",
                "the direction of the translation is undetermined: there is too little parallax for the noise",
                "move the camera further, or match points over a wider field and at more depths",
            ],
            Self::ParallelAxes => [
                "parallel-axes",
                "the focal length is undetermined: the optical axes are parallel, or nearly so",
                RESHOOT,
            ],
            Self::EquidistantAxes => [
                "equidistant-axes",
                "the focal length is undetermined: the optical axes meet at equal distances from the cameras, \
                 or nearly so",
                RESHOOT,
            ],
            Self::AxialMotion => [
                "axial-motion",
                "the focal length is undetermined: the baseline lies along the second optical axis, or nearly so",
                "move the camera sideways, or give the calibration",
            ],
            Self::WeakFocal => [
                "weak-focal",
                "the focal length is undetermined: very different values fit the matches about equally well",
                RESHOOT,
            ],
            Self::WeakDistortion => [
                "weak-distortion",
                "the distortion is undetermined: very different values fit the matches about equally well",
                "match points out to the corners of the images, and move the camera sideways: forward motion \
                 hides radial distortion",
            ],
            Self::WrongFocal => [
                "wrong-focal",
                "the camera does not fit: its focal length is wrong, or in millimetres and not in pixels",
                "multiply millimetres by the width of the image in pixels over that of the sensor; or let the \
                 shared-focal model find the focal length",
            ],
            Self::CameraOrder => [
                "camera-order",
                "the camera does not fit: its numbers look like f,cx,cy,k, which is COLMAP's order",
                "give fx,fy,cx,cy, that is f,f,cx,cy, and undistort the pixels if k is not small",
            ],
        }
    }
}

impl fmt::Display for Degeneracy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.texts()[1])?;
        match self {
            Self::TooFewMatches { distinct, needed } => {
                write!(f, ": {distinct} distinct, and this model needs at least {needed}")
            }
            _ => Ok(()),
        }
    }
}
