//! The reasons why matches may not place a camera.

use std::fmt;

/// Why a [`Localization`](super::Localization) has no pose. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The matches give no more equations than there are unknowns, or fit none of the minimal solvers.
    TooFewMatches,
    /// Chance could have given the best camera as many inliers as it has.
    TooFewInliers,
    /// The matches fit a mirror image of the map, and not the map.
    Mirrored,
    /// The inliers are matches to one known view, which do not show how far from it the camera is.
    NoScale,
    /// The rotation or the position is too uncertain.
    WeakPose,
    /// The focal length is too uncertain.
    WeakFocal,
    /// Clearly different cameras fit equally well.
    Ambiguous,
    /// The focal length that was given does not fit the matches, as when it is in millimetres.
    WrongFocal,
    /// The four numbers of the camera are f, cx, cy, k, as COLMAP lists them, and not fx, fy, cx, cy.
    CameraOrder,
}

impl Flaw {
    /// A name for programs, such as `mirrored`.
    pub fn name(&self) -> &'static str {
        self.texts()[0]
    }

    /// What to do about it.
    pub fn advice(&self) -> &'static str {
        self.texts()[2]
    }

    fn texts(&self) -> [&'static str; 3] {
        const SPREAD: &str = "match more points, over a wider field and at more depths";
        match self {
            Self::TooFewMatches => [
                "too-few-matches",
                "too few matches",
                "give four points, or two points and three matches to known views; with an unknown focal length, \
                 four points, or three points and two such matches",
            ],
            Self::TooFewInliers => [
                "too-few-inliers",
                "too few inliers: no camera has more support than chance would give it",
                "check that the image shows the map, that the cameras are right, and that the threshold suits the \
                 errors of the points",
            ],
            Self::Mirrored => [
                "mirrored",
                "the model is mirrored: the matches fit only with the points behind the camera",
                "negate one coordinate of every point and that column of every camera matrix; or check that the \
                 image is not flipped, and that its y axis points down",
            ],
            Self::NoScale => [
                "no-scale",
                "the position is undetermined: matches to one known view give the direction from it, not the distance",
                "add matches to points, or to a view from another place",
            ],
            Self::WeakPose => [
                "weak-pose",
                "the pose is undetermined: the inliers are too few, too close together or too nearly on a line",
                SPREAD,
            ],
            Self::WeakFocal => [
                "weak-focal",
                "the focal length is undetermined: it trades against the distance, as for a plane seen head-on",
                "match points at more depths, or give the calibration",
            ],
            Self::Ambiguous => {
                ["ambiguous", "ambiguous: clearly different cameras fit the matches equally well", SPREAD]
            }
            Self::WrongFocal => [
                "wrong-focal",
                "the camera does not fit: its focal length is wrong, or in millimetres and not in pixels",
                "multiply millimetres by the width of the image in pixels over that of the sensor; or give the size \
                 of the image in place of the camera, to find the focal length",
            ],
            Self::CameraOrder => [
                "camera-order",
                "the camera does not fit: its numbers look like f,cx,cy,k, which is COLMAP's order",
                "give fx,fy,cx,cy, that is f,f,cx,cy, and undistort the pixels if k is not small",
            ],
        }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.texts()[1])
    }
}
