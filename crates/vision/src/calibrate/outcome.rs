//! What a calibration returns.

use std::fmt;

use nalgebra::{Matrix3, Vector2, Vector3};

use super::frame::calibration_matrix;
use crate::Error;
use crate::Pose;

/// A pinhole camera with square pixels and OpenCV's radial distortion. Pixel (0, 0) is the centre of the
/// top-left pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The width and height of its images, in pixels.
    pub size: [u32; 2],
    /// In pixels.
    pub focal: f64,
    /// In pixels.
    pub principal_point: Vector2<f64>,
    /// k₁ and k₂.
    pub radial: [f64; 2],
}

impl Camera {
    /// K.
    pub fn matrix(&self) -> Matrix3<f64> {
        calibration_matrix(self.focal, &self.principal_point)
    }

    /// The coefficients of distortion in OpenCV's order: k₁, k₂, p₁, p₂, k₃.
    pub fn distortion(&self) -> [f64; 5] {
        [self.radial[0], self.radial[1], 0.0, 0.0, 0.0]
    }

    /// The pixel c + f·x·(1 + k₁|x|² + k₂|x|⁴) of a point (X, Y, Z) in the camera's frame, where x = (X, Y)/Z.
    pub fn project(&self, point: &Vector3<f64>) -> Vector2<f64> {
        let x = point.xy() / point.z;
        let square = x.norm_squared();
        self.principal_point + x * (self.focal * (1.0 + square * (self.radial[0] + square * self.radial[1])))
    }
}

/// The geometry that explained the views.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Points on a plane.
    Plane,
    /// Points near a plane: the surface is measurably not flat, and each point has a height.
    Relief,
    /// A camera that turned about its centre, whatever it looked at.
    Rotation,
}

impl Model {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Relief => "relief",
            Self::Rotation => "rotation",
        }
    }
}

/// An intrinsic that may be held at a given or default value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameter {
    /// The principal point, by default at the centre of the image.
    PrincipalPoint,
    /// k₁, at zero.
    K1,
    /// k₂, at zero.
    K2,
}

impl Parameter {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::PrincipalPoint => "principal_point",
            Self::K1 => "k1",
            Self::K2 => "k2",
        }
    }
}

/// Why a view was not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exclusion {
    /// It shares too few points with the others.
    FewPoints,
    /// Its points lie on a line.
    Collinear,
    /// Its matches fit the plane no better than chance.
    NoPlane,
    /// It repeats another view exactly.
    Duplicate,
    /// It shows the plane, but not through the camera of the others.
    OtherCamera,
    /// There were more views than are adjusted together.
    Surplus,
}

impl fmt::Display for Exclusion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::FewPoints => "it shares too few points with the other views",
            Self::Collinear => "its points lie on a line",
            Self::NoPlane => "too few of its points fit the plane",
            Self::Duplicate => "it repeats another view",
            Self::OtherCamera => "it does not fit the camera of the other views (was it zoomed or cropped?)",
            Self::Surplus => "evenly spaced views of a long sequence are enough",
        })
    }
}

/// What became of one view.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// Its number in the input.
    pub number: usize,
    /// How many observations it has. For a homography, these are the points of a grid that it maps.
    pub observations: usize,
    /// How many of them were used.
    pub inliers: usize,
    /// The root mean square of their reprojection errors, in pixels.
    pub rms: Option<f64>,
    /// From the frame of [`Calibration::points`] to the camera's.
    pub pose: Option<Pose>,
    /// Why it was not used, if it was not.
    pub excluded: Option<Exclusion>,
}

/// A camera, how sure it is, and the scene that it was found from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// The camera of every view but a reference view with a focal length of its own.
    pub camera: Camera,
    /// The standard deviation of its focal length, in pixels. It allows for the error of whatever was held
    /// for want of data, but not of what the options held.
    pub focal_sd: f64,
    /// The factor by which the standard deviations were widened for errors that are not noise: a bent
    /// surface, a change of zoom, a lens unlike the model. It is near 1 if there are none.
    pub misfit: f64,
    /// The standard deviations of its principal point, in pixels; zero if that was held.
    pub principal_point_sd: Vector2<f64>,
    /// The intrinsics that were not estimated.
    pub held: Vec<Parameter>,
    /// The number of the reference view.
    pub reference_view: usize,
    /// The camera of a reference view with a focal length of its own, and the standard deviation of that.
    /// `None` also if the views leave it open, as when that view faces the plane squarely.
    pub reference_camera: Option<(Camera, f64)>,
    /// The root mean square reprojection error of the inliers, in pixels.
    pub rms: f64,
    /// The geometry that explained the views.
    pub model: Model,
    /// Every view of the input, by rising number.
    pub views: Vec<View>,
    /// The number and position of each point that was used. The plane is z = 0, with the origin among the
    /// points and the reference camera at z = −1. For a rotation they are unit rays of the reference view.
    pub points: Vec<(usize, Vector3<f64>)>,
    /// For each observation of the input, whether it was used. Empty for homographies.
    pub inliers: Vec<bool>,
    /// The focal length of each triplet of views that was solved: of its roots, the one that fits all views
    /// best.
    pub votes: Vec<f64>,
}

/// An error, with what was established before it.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Failure {
    /// The cause; `Undetermined` if the input is fine but does not determine a camera.
    pub error: Error,
    /// The views and why any were excluded, without poses. Empty if the input was at fault.
    pub views: Vec<View>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, views: Vec::new() }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.error, f)
    }
}

/// As `Display`, so that `unwrap` shows the readable message.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
