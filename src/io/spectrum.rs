//! The picture of a spectrum: the complex plane, and each backward error against the modulus.

use super::svg::{Axis, PALETTE, Plot, Svg};
use crate::pep::Eigenvalue;

const PANEL: [f64; 2] = [520.0, 440.0];

/// Backward errors below this, exact zeros among them, are drawn at this height.
const LEAST_ERROR: f64 = 1e-18;

/// The number of `infinite` eigenvalues is known only if all were sought.
pub(crate) fn picture(eigenvalues: &[Eigenvalue], infinite: Option<usize>) -> String {
    let places = || eigenvalues.iter().map(|e| [e.value.re, e.value.im]);
    // A part that is only rounding noise must not be stretched over a whole axis.
    let size = places().flatten().fold(0.0, |most, part| part.abs().max(most));
    let axis = |label: &str, part: usize| {
        let slack = [-1e-6 * size, 1e-6 * size];
        Axis::around(label, places().flat_map(|place| slack.map(|slack| place[part] + slack)))
    };
    let title = match infinite {
        Some(infinite) => format!("Eigenvalues: {} finite, {infinite} infinite", eigenvalues.len()),
        None => format!("Eigenvalues: the {} nearest the target", eigenvalues.len()),
    };
    let mut plane = Plot::new(&title, PANEL, axis("real part", 0), axis("imaginary part", 1));
    plane.scatter(places(), 2.5, PALETTE[0]);

    let non_zero = || eigenvalues.iter().filter(|e| e.value.norm() > 0.0);
    let errors = || non_zero().map(|e| [e.value.norm(), e.backward_error.max(LEAST_ERROR)]);
    let moduli = Axis::logarithmic("modulus", errors().map(|point| point[0]));
    let heights = Axis::logarithmic("backward error", errors().map(|point| point[1]).chain([1e-17, 1e-14]));
    let title = match eigenvalues.len() - non_zero().count() {
        0 => "Backward errors".to_owned(),
        zeros => format!("Backward errors ({zeros} at zero not shown)"),
    };
    let mut quality = Plot::new(&title, PANEL, moduli, heights);
    quality.scatter(errors(), 2.5, PALETTE[1]);
    Svg::grid(vec![plane.svg, quality.svg], 2).finish()
}
