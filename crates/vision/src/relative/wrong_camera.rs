//! Calibrations that do not fit. The matches are tried again with the cameras that were probably meant.

use nalgebra::Vector2;

use super::a_contrario::Support;
use super::fit::{Family, locally_optimised, thinned};
use super::motion::Motion;
use super::radial::Lens;
use super::{Degeneracy, Estimate, Image, Model, Pinhole};
use crate::RobustOptions;
use crate::columns::Columns;
use crate::matches::Match;
use crate::minimal::RadialFundamental;
use crate::random::seeded;
use crate::statistics::{SIGNIFICANT, median};

/// Hardly any pinhole has half of its points this many focal lengths from its axis, which is 70°.
const WIDEST: f64 = 2.75;
/// Wide, normal and long lenses, in median distances of the points from the principal point.
const ORDINARY_FOCALS: [f64; 3] = [1.2, 2.5, 6.0];
/// A coefficient of distortion is smaller than this. A coordinate of a principal point is larger, unless it is zero.
const COEFFICIENT: f64 = 2.0;
/// A focal length is wrong if the matches show another that differs by this factor. Less is a poor calibration.
const WRONG: f64 = 1.25;
/// A model fits clearly better than another if it has this many times the inliers.
const CLEARLY_MORE: f64 = 1.25;
/// The samples drawn with another camera. They find its pose if three matches in ten are true.
const SAMPLES: usize = 2048;
/// The matches to which a model without calibration is fitted.
const ROWS: usize = 256;

/// Whether a fundamental matrix and a distortion, refined from `motion`, fit clearly more of `rows` than it does.
pub(super) fn misfits(motion: &Motion, distances: &[f64], rows: &[Match], threshold: f64, seed: u64) -> bool {
    let (rows, distances) = (thinned(rows, ROWS), thinned(distances, ROWS));
    let inliers = |distances: &[f64]| distances.iter().filter(|&&d| d < 1.0).count() as f64;
    let needed = CLEARLY_MORE * inliers(&distances);
    if needed > rows.len() as f64 {
        return false;
    }
    let (lens, data) = (Lens { threshold, hold_division: false }, Columns::new(rows.iter().copied()));
    let start = RadialFundamental { fundamental: motion.fundamental.normalize(), division: 0.0 };
    let free = locally_optimised(&lens, &start, &data);
    let freed = lens.distances(&free, &data);
    inliers(&freed) >= needed
        && Support::new(&lens, &free, &rows, &freed, &mut seeded(seed)).beyond(&distances, 3) > SIGNIFICANT
}

/// What is wrong with the calibration under which the matches between `views` gave `found`. `search` tries another.
pub(super) fn diagnose(
    found: &Estimate,
    model: &Model,
    views: [&[Vector2<f64>]; 2],
    options: &RobustOptions,
    search: &dyn Fn(&Model, &RobustOptions) -> Estimate,
) -> Option<Degeneracy> {
    let options = &RobustOptions { max_samples: options.max_samples.min(SAMPLES), ..*options };
    let inliers = found.inlier_count() as f64;
    // Implausible numbers stand only if they fit clearly better than plausible ones: a translation fits any.
    let keeps_up = |other: &Model| {
        found.degeneracy == Some(Degeneracy::TooFewInliers)
            || CLEARLY_MORE * search(other, options).inlier_count() as f64 > inliers
    };
    let reordered = model.with_pinholes(|_, given| {
        let Pinhole { focal, principal_point: centre } = given;
        let is_suspect = centre.y.abs() < COEFFICIENT && centre.x > COEFFICIENT && focal.x != focal.y;
        if is_suspect { Pinhole::new(focal.x, focal.x, focal.y, centre.x) } else { given }
    });
    if reordered != *model && keeps_up(&reordered) {
        return Some(Degeneracy::CameraOrder);
    }
    let radii = [0, 1].map(|view| {
        let from = |pinhole: &Pinhole| {
            median(thinned(views[view], ROWS).iter().map(|point| (point - pinhole.principal_point).norm()))
        };
        model.pinholes()[view].map_or(0.0, from)
    });
    let refocused = ORDINARY_FOCALS.map(|ratio| {
        model.with_pinholes(|view, given| {
            let focal = Vector2::repeat(ratio * radii[0].max(radii[1]));
            if radii[view] > WIDEST * given.focal.mean() { Pinhole { focal, ..given } } else { given }
        })
    });
    if refocused.iter().any(|other| other != model && keeps_up(other)) {
        return Some(Degeneracy::WrongFocal);
    }
    let &Model::Calibrated(first, second) = model else { return None };
    // A wrong focal length may leave only a plane, or a part of the image, as inliers.
    let is_partial = matches!(
        found.degeneracy,
        Some(Degeneracy::PlanarTwoPoses | Degeneracy::Ambiguous | Degeneracy::WeakPose)
    );
    if !(found.misfit || is_partial) || first != second {
        return None;
    }
    // The size only sets the range of focal lengths that are tried.
    let (side, centre) = ((3.0 * radii[0]).ceil().max(1.0) as u32, first.principal_point);
    let image = Image::new(side, side).with_principal_point(centre.x, centre.y);
    let other = search(&Model::SharedFocal(image), &options.with_best_effort(false));
    let differs = other.focal.is_some_and(|shown| (shown / first.focal.mean()).ln().abs() > WRONG.ln());
    (differs && other.inlier_count() as f64 >= CLEARLY_MORE * inliers).then_some(Degeneracy::WrongFocal)
}
