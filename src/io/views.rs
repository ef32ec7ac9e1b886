//! The views of a triangulation: their names, cameras and lenses.

use std::collections::HashMap;

use nalgebra::{Matrix2, Matrix3x4, Vector2};

use super::cameras::Cameras;
use super::table::quote;
use crate::vision::triangulate::lens::Lens;
use crate::{Error, Result};

/// Those with a camera come first; the others are added as tracks name them.
#[derive(Default)]
pub(crate) struct Views {
    pub names: Vec<String>,
    pub cameras: Vec<Matrix3x4<f64>>,
    /// One for each camera, or none at all.
    pub(super) lenses: Vec<Lens>,
    pub(super) numbers: HashMap<String, usize>,
}

impl From<Cameras> for Views {
    fn from(Cameras { names, matrices }: Cameras) -> Self {
        Self {
            numbers: names.iter().cloned().zip(0..).collect(),
            names,
            cameras: matrices,
            lenses: Vec::new(),
        }
    }
}

impl Views {
    pub(super) fn number(&mut self, name: &str) -> usize {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    /// The names that tracks use and no camera has.
    pub fn without_camera(&self) -> &[String] {
        &self.names[self.cameras.len()..]
    }

    /// A pixel as the view's 3×4 matrix would have it, and its derivative by the pixel that was measured.
    pub(super) fn undistort(&self, view: usize, pixel: Vector2<f64>) -> Result<(Vector2<f64>, Matrix2<f64>)> {
        let Some(lens) = self.lenses.get(view) else { return Ok((pixel, Matrix2::identity())) };
        lens.undistort(&pixel).ok_or_else(|| {
            let name = quote(&self.names[view]);
            Error::input(format!("the lens model of view {name} maps no ray to ({}, {})", pixel.x, pixel.y))
        })
    }
}
