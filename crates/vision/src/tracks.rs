//! Points followed through several views.

use nalgebra::Vector2;

/// Where one view sees one point. Pixel (0, 0) is the centre of the top-left pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    /// The number of the view.
    pub view: usize,
    /// The number of the point, the same in every view that sees it.
    pub point: usize,
    /// Its position in the image.
    pub pixel: Vector2<f64>,
}
