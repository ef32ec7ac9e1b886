//! What is known of the two cameras.

use nalgebra::Vector2;

use crate::{Error, Result};

/// The range of focal lengths and the largest principal point: wide enough for any unit of length.
const LARGEST: f64 = 1e9;

/// A calibrated camera without distortion: (X, Y, Z) is seen at (fx·X/Z + cx, fy·Y/Z + cy).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pinhole {
    /// fx and fy, in pixels.
    pub focal: Vector2<f64>,
    /// cx and cy, in pixels.
    pub principal_point: Vector2<f64>,
}

impl Pinhole {
    /// The camera with these focal lengths and this principal point.
    pub fn new(fx: f64, fy: f64, cx: f64, cy: f64) -> Self {
        Self { focal: Vector2::new(fx, fy), principal_point: Vector2::new(cx, cy) }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if let Some(focal) = self.focal.iter().find(|focal| !(1.0 / LARGEST..=LARGEST).contains(*focal)) {
            return Err(Error::input(format!("a focal length must lie between 1e-9 and 1e9, not {focal:e}")));
        }
        check_principal_point(&self.principal_point)
    }
}

/// The image of a camera with square pixels that is otherwise unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// The principal point, which is also the centre of distortion. `None` assumes the centre of the image,
    /// and allows for the error of that in the focal length's standard deviation.
    pub principal_point: Option<Vector2<f64>>,
}

impl Image {
    /// An image of this size, with its principal point assumed at the centre.
    pub fn new(width: u32, height: u32) -> Self {
        Self { size: [width, height], principal_point: None }
    }

    /// The same image with a known principal point.
    #[must_use]
    pub fn with_principal_point(self, x: f64, y: f64) -> Self {
        Self { principal_point: Some(Vector2::new(x, y)), ..self }
    }

    /// The principal point, known or assumed. Pixel (0, 0) is the centre of the top-left pixel.
    #[doc(hidden)]
    pub fn centre(&self) -> Vector2<f64> {
        self.principal_point.unwrap_or(Vector2::from(self.size.map(|side| 0.5 * f64::from(side) - 0.5)))
    }

    #[doc(hidden)]
    pub fn half_diagonal(&self) -> f64 {
        0.5 * f64::from(self.size[0]).hypot(f64::from(self.size[1]))
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.size.contains(&0) {
            return Err(Error::input("the width and height of an image must be positive"));
        }
        check_principal_point(&self.centre())
    }
}

fn check_principal_point(point: &Vector2<f64>) -> Result<()> {
    if point.iter().all(|value| value.abs() <= LARGEST) {
        return Ok(());
    }
    Err(Error::input(format!(
        "the principal point must lie within ±1e9, not at {:e}, {:e}",
        point.x, point.y
    )))
}

/// What is known of the cameras, and so what is estimated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Model {
    /// Both views are calibrated. Gives the pose, from five matches.
    Calibrated(Pinhole, Pinhole),
    /// Both views have one unknown focal length. Gives it and the pose, from six matches.
    SharedFocal(Image),
    /// The first view is calibrated. Gives the second's focal length and the pose, from six matches.
    OneFocal(Pinhole, Image),
    /// Neither view is calibrated, and both have one unknown radial distortion. Gives it and the fundamental
    /// matrix, from eight matches.
    Radial(Image),
}

impl Model {
    /// The matches that the minimal solver takes. It takes one more to choose among its solutions.
    pub(super) fn minimal_matches(&self) -> usize {
        match self {
            Self::Calibrated(..) => 5,
            Self::SharedFocal(_) | Self::OneFocal(..) => 6,
            Self::Radial(_) => 8,
        }
    }

    /// The same model with the calibration of each calibrated view replaced.
    pub(super) fn with_pinholes(&self, replace: impl Fn(usize, Pinhole) -> Pinhole) -> Self {
        match *self {
            Self::Calibrated(first, second) => Self::Calibrated(replace(0, first), replace(1, second)),
            Self::OneFocal(first, image) => Self::OneFocal(replace(0, first), image),
            Self::SharedFocal(_) | Self::Radial(_) => *self,
        }
    }

    /// The image whose camera is not calibrated.
    #[doc(hidden)]
    pub fn image(&self) -> Option<&Image> {
        match self {
            Self::Calibrated(..) => None,
            Self::SharedFocal(image) | Self::OneFocal(_, image) | Self::Radial(image) => Some(image),
        }
    }

    /// The views that are calibrated.
    #[doc(hidden)]
    pub fn pinholes(&self) -> [Option<&Pinhole>; 2] {
        match self {
            Self::Calibrated(first, second) => [Some(first), Some(second)],
            Self::OneFocal(first, _) => [Some(first), None],
            Self::SharedFocal(_) | Self::Radial(_) => [None, None],
        }
    }
}
