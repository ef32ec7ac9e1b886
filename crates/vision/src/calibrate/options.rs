//! What is known of the camera, and how to calibrate it.

use nalgebra::Vector2;

use crate::{DEFAULT_SEED, Error, Result};

/// The longest side of an image, in pixels.
const MAX_SIDE: u32 = 1_000_000;

/// Which coefficients of radial distortion are estimated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distortion {
    /// Those of k₁ and k₂ that the data determine.
    #[default]
    Auto,
    /// None: the lens is a pinhole, or the tracks are undistorted.
    None,
    /// k₁.
    K1,
    /// k₁ and k₂.
    K1K2,
}

/// The focal length of the reference view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum ReferenceFocal {
    /// The same as in every other view.
    #[default]
    Same,
    /// Another one, to be found. The view has its own distortion too, but the same principal point.
    Unknown,
    /// This one, in pixels.
    Known(f64),
}

/// Which minimal solver proposes focal lengths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// The fastest formulation.
    #[default]
    Fast,
    /// Heikkilä's system as published. There is none for a known reference focal length.
    Published,
}

/// The settings of a calibration. Start from [`Options::new`] and assign to the fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The width and height of the images, in pixels.
    pub size: [u32; 2],
    /// Holds the principal point here. By default it is estimated if the data determine it, and else held at
    /// the centre of the image.
    pub principal_point: Option<Vector2<f64>>,
    /// The distortion to estimate. Homographies show none.
    pub distortion: Distortion,
    /// Whether the reference view has a focal length of its own.
    pub reference_focal: ReferenceFocal,
    /// The reference view of tracks. By default it is the best connected, or, if it has a focal length of its
    /// own, the one with the lowest number. That of homographies is view 0.
    pub reference_view: Option<usize>,
    /// The largest reprojection error of an inlier, in pixels; by default 2% of the longer side. Within this
    /// limit, the noise that the data show decides.
    pub threshold: Option<f64>,
    /// The minimal solver.
    pub solver: Solver,
    /// The seed of every random choice.
    pub seed: u64,
}

impl Options {
    /// The defaults for images of this size.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            size: [width, height],
            principal_point: None,
            distortion: Distortion::Auto,
            reference_focal: ReferenceFocal::Same,
            reference_view: None,
            threshold: None,
            solver: Solver::Fast,
            seed: DEFAULT_SEED,
        }
    }

    /// Whether a pixel lies on the image.
    #[doc(hidden)]
    pub fn contains(&self, pixel: &Vector2<f64>) -> bool {
        (0..2).all(|axis| (-0.5..=f64::from(self.size[axis])).contains(&pixel[axis]))
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        let [width, height] = self.size;
        let side = f64::from(width.max(height));
        let fault = if width.min(height) == 0 || width.max(height) > MAX_SIDE {
            format!("the image is {width}x{height}; each side must be from 1 to {MAX_SIDE} pixels")
        } else if let Some(point) = self.principal_point.filter(|p| !p.iter().all(|x| x.abs() <= 10.0 * side))
        {
            format!(
                "the principal point ({}, {}) must be within ten image sizes of the image",
                point.x, point.y
            )
        } else if let Some(threshold) = self.threshold.filter(|&t| !(t > 0.0 && t <= side)) {
            format!("the threshold must be positive and at most the size of the image, not {threshold}")
        } else if let ReferenceFocal::Known(focal) = self.reference_focal {
            if !(side / 100.0..=side * 400.0).contains(&focal) {
                format!(
                    "a focal length of {focal} pixels is not from 1/100 to 400 times the size of the image"
                )
            } else if self.solver == Solver::Published {
                "there is no published solver for a known reference focal length".to_owned()
            } else {
                return Ok(());
            }
        } else {
            return Ok(());
        };
        Err(Error::input(fault))
    }
}
