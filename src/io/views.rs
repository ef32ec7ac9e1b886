//! The views of a triangulation: their names, cameras and lenses.

use std::collections::HashMap;

use nalgebra::{Matrix2, Matrix3x4, Vector2};

use super::cameras::Cameras;
use crate::vision::triangulate::lens::Lens;

/// Those with a camera come first; the others are added as tracks name them.
#[derive(Default)]
pub(crate) struct Views {
    pub names: Vec<String>,
    pub cameras: Vec<Matrix3x4<f64>>,
    /// The track and the view of each sighting that was left out because its lens maps no ray to it.
    pub without_ray: Vec<(String, usize)>,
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
            ..Self::default()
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

    /// A pixel as the view's 3×4 matrix would have it, and its derivative by the pixel that was measured. `None` if
    /// the lens maps no ray to it.
    pub(super) fn undistort(&self, view: usize, pixel: Vector2<f64>) -> Option<(Vector2<f64>, Matrix2<f64>)> {
        self.lenses.get(view).map_or(Some((pixel, Matrix2::identity())), |lens| lens.undistort(&pixel))
    }
}
