//! The image coordinates that calibration works in, and what it expects of a camera before any data.

use nalgebra::{Matrix3, Vector2};

use super::scene::{CENTRE, FOCAL, Geometry, INTRINSICS, OTHER_FOCAL, OTHER_RADIAL, RADIAL, Scene};
use super::{Distortion, Options, ReferenceFocal};

/// How far principal points lie from the centre, as a standard deviation in image sizes.
pub(super) const CENTRE_SD: f64 = 0.025;
/// The same for κ₁ and κ₂. The first moves the corners of an image by a sixth of their radius.
pub(super) const RADIAL_SD: [f64; 2] = [0.4, 0.6];
/// The same for the logarithm of a focal length: no opinion, but no running off to infinity either.
const LOG_FOCAL_SD: f64 = 10.0;
/// The noise, in pixels, assumed of data too few to show their own.
pub(super) const ASSUMED_NOISE: f64 = 0.5;
/// Data with fewer spare equations than this are too few.
pub(super) const LEAST_REDUNDANCY: f64 = 4.0;
/// The least noise, in pixels, that is used as a weight. Data below it are exact.
pub(super) const LEAST_NOISE: f64 = 1e-4;

/// Coordinates with the expected principal point as origin and the longer side of the image as unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    origin: Vector2<f64>,
    /// Pixels in a unit.
    pub scale: f64,
}

impl Frame {
    pub fn new(options: &Options) -> Self {
        let [width, height] = options.size.map(f64::from);
        let centre = Vector2::new(width - 1.0, height - 1.0) / 2.0;
        Self { origin: options.principal_point.unwrap_or(centre), scale: width.max(height) }
    }

    pub fn normalised(&self, pixel: &Vector2<f64>) -> Vector2<f64> {
        (pixel - self.origin) / self.scale
    }

    pub fn pixel(&self, point: &Vector2<f64>) -> Vector2<f64> {
        point * self.scale + self.origin
    }

    /// A homography between pixels, in these coordinates.
    pub fn conjugate(&self, homography: &Matrix3<f64>) -> Matrix3<f64> {
        let to_pixels = calibration_matrix(self.scale, &self.origin);
        calibration_matrix(1.0 / self.scale, &(self.origin / -self.scale)) * homography * to_pixels
    }
}

/// K.
pub(super) fn calibration_matrix(focal: f64, centre: &Vector2<f64>) -> Matrix3<f64> {
    Matrix3::new(focal, 0.0, centre.x, 0.0, focal, centre.y, 0.0, 0.0, 1.0)
}

/// K⁻¹.
pub(super) fn inverse_calibration(focal: f64, centre: &Vector2<f64>) -> Matrix3<f64> {
    calibration_matrix(1.0 / focal, &(centre / -focal))
}

/// The prior standard deviation of each intrinsic, zero for those that are held. One that the data have
/// already taken further than that has its prior widened to match, as for a cropped image or a wide lens.
pub(super) fn priors(options: &Options, scene: &Scene) -> [f64; INTRINSICS] {
    let terms = match options.distortion {
        Distortion::None => 0,
        Distortion::K1 => 1,
        Distortion::K1K2 | Distortion::Auto => 2,
    };
    let metric = scene.geometry != Geometry::Projective;
    let mut priors = [0.0; INTRINSICS];
    for k in 0..terms {
        priors[RADIAL[k]] = RADIAL_SD[k];
        priors[OTHER_RADIAL[k]] = if scene.two_lenses { RADIAL_SD[k] } else { 0.0 };
    }
    if options.principal_point.is_none() && (metric || terms > 0) {
        CENTRE.iter().for_each(|&place| priors[place] = CENTRE_SD);
    }
    if metric {
        priors[FOCAL] = LOG_FOCAL_SD;
        priors[OTHER_FOCAL] =
            if options.reference_focal == ReferenceFocal::Unknown { LOG_FOCAL_SD } else { 0.0 };
    }
    std::array::from_fn(|g| if priors[g] > 0.0 { priors[g].max(scene.intrinsics[g].abs()) } else { 0.0 })
}
