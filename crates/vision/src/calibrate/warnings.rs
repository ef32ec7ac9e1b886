//! What a user should know before relying on a calibration.

use nalgebra::Vector2;

use super::{Calibration, Failure, Options, View};

/// A focal length with a relative standard deviation above this earns a warning.
const WEAK: f64 = 0.02;
/// If errors of the model widened it by more than this factor, they are named as the cause.
const MISFIT: f64 = 10.0;
/// A principal point found this far from the centre, in image sizes, earns a warning too.
const OFF_CENTRE: f64 = 0.12;

/// The warnings of a calibration, or of the views of one that failed. `name` gives a view's name by its number, and
/// `size_option` is what the caller calls the size of the images.
pub fn warnings(
    outcome: &Result<Calibration, Failure>,
    options: &Options,
    name: &dyn Fn(usize) -> String,
    size_option: &str,
) -> Vec<String> {
    let calibration = match outcome {
        Ok(calibration) => calibration,
        Err(failure) => return dropped(&failure.views, name),
    };
    let mut warnings = dropped(&calibration.views, name);
    if calibration.focal_sd > WEAK * calibration.camera.focal {
        let advice = match calibration.misfit > MISFIT {
            true => {
                "one camera fits the views poorly: check for zoom, stabilisation, stretched images or a bent surface"
            }
            false => "more views, tilted further, would help",
        };
        warnings.push(format!("the focal length is only weakly determined; {advice}"));
    }
    let size = Vector2::from(options.size.map(f64::from));
    let offset = (calibration.camera.principal_point - size / 2.0).norm();
    if options.principal_point.is_none() && offset > OFF_CENTRE * size.max() {
        warnings.push(format!("the principal point is {offset:.0} px from the centre; unless the images are cropped, check {size_option}"));
    }
    if options.reference_focal != Default::default() && calibration.reference_camera.is_none() {
        warnings.push(
            "the reference view's focal length is not determined: it needs more tilt to the plane".into(),
        );
    }
    warnings
}

/// One line for each reason that views were dropped for.
fn dropped(views: &[View], name: &dyn Fn(usize) -> String) -> Vec<String> {
    /// Views that one line names.
    const LISTED: usize = 8;
    let mut groups: Vec<(_, Vec<String>)> = Vec::new();
    for (cause, name) in views.iter().filter_map(|view| Some((view.excluded?, name(view.number)))) {
        match groups.iter_mut().find(|group| group.0 == cause) {
            Some(group) => group.1.push(name),
            None => groups.push((cause, vec![name])),
        }
    }
    let line = |(cause, names): &(_, Vec<String>)| match names.len() {
        1 => format!("view {} was dropped: {cause}", names[0]),
        2..=LISTED => format!("each of the views {} was dropped: {cause}", names.join(", ")),
        count => format!("each of {count} views ({}, …) was dropped: {cause}", names[..LISTED].join(", ")),
    };
    groups.iter().map(line).collect()
}
