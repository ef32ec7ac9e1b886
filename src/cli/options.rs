//! Values of options that several commands share, for `#[arg(value_parser = …)]`.

use crate::vision::RobustOptions;

/// `--threshold`, `--confidence`, `--max-samples` and `--seed`.
pub(super) fn robust(threshold: f64, confidence: f64, max_samples: usize, seed: u64) -> RobustOptions {
    let mut options = RobustOptions::default().with_threshold(threshold).with_seed(seed);
    (options.confidence, options.max_samples) = (confidence, max_samples);
    options
}

/// `--size WxH`: width and height in pixels.
pub(super) fn size(text: &str) -> Result<[u32; 2], String> {
    let sides: Option<Vec<u32>> = text
        .split(['x', 'X', '×', ','])
        .map(|side| side.trim().parse().ok().filter(|&side| side > 0))
        .collect();
    sides
        .and_then(|sides| sides.try_into().ok())
        .ok_or("expected width and height in pixels, as in 640x480".into())
}

/// `--principal-point X,Y`.
pub(super) fn principal_point(text: &str) -> Result<[f64; 2], String> {
    list(text).ok_or("expected two numbers in pixels, as in 319.5,239.5".into())
}

/// `--camera fx,fy,cx,cy`.
pub(super) fn camera(text: &str) -> Result<[f64; 4], String> {
    match list::<4>(text) {
        Some(camera @ [fx, fy, ..]) if fx > 0.0 && fy > 0.0 => Ok(camera),
        Some(_) => Err("the focal lengths fx and fy must be positive".into()),
        None => Err("expected fx,fy,cx,cy in pixels, as in 800,800,319.5,239.5".into()),
    }
}

/// A length in pixels, such as a threshold or a focal length.
pub(super) fn positive(text: &str) -> Result<f64, String> {
    list(text).map(|[value]| value).filter(|&value| value > 0.0).ok_or("expected a positive number".into())
}

/// Exactly `N` finite numbers between commas.
fn list<const N: usize>(text: &str) -> Option<[f64; N]> {
    let number = |item: &str| item.trim().parse().ok().filter(|value: &f64| value.is_finite());
    text.split(',').map(number).collect::<Option<Vec<f64>>>()?.try_into().ok()
}
