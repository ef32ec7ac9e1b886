//! Two views side by side: inliers, outliers, and a few matches with their epipolar lines.

use nalgebra::{Vector2, Vector3};

use super::matches::Matches;
use super::svg::{Anchor, PALETTE, Point, Svg};
use crate::vision::relative::{Estimate, Model};

/// The longer side of a view on the canvas.
const SIDE: f64 = 600.0;
const MARGIN: f64 = 16.0;
/// The height of the text above the views.
const HEADING: f64 = 52.0;
/// The most matches drawn.
const MAX_DOTS: usize = 4000;
/// Pieces of an epipolar line, which distortion bends.
const PIECES: i32 = 600;
const INLIER: &str = "#333333";
const OUTLIER: &str = "#e8a3a3";

/// The part of a view that is shown, and its place on the canvas.
struct Panel {
    low: Vector2<f64>,
    high: Vector2<f64>,
    left: f64,
}

impl Panel {
    /// The image if its size is known; otherwise a box around the inliers and the principal point, symmetric about it.
    fn new(view: usize, matches: &Matches, inliers: &[bool], model: &Model, left: f64) -> Self {
        let Some(pinhole) = model.pinholes()[view] else {
            let size = model.image().map_or([1.0; 2], |image| image.size.map(f64::from));
            return Self { low: Vector2::repeat(-0.5), high: Vector2::from(size).add_scalar(-0.5), left };
        };
        let centre = pinhole.principal_point;
        let all = !inliers.contains(&true);
        let points = matches[view].iter().zip(inliers).filter(|(_, inlier)| all || **inlier);
        let reach = points.fold(centre.abs(), |reach, (point, _)| reach.sup(&(point - centre).abs()));
        let reach = reach.map(|side| side.max(0.1 * reach.max()).max(f64::MIN_POSITIVE.sqrt()));
        Self { low: centre - reach, high: centre + reach, left }
    }

    fn size(&self) -> Vector2<f64> {
        (self.high - self.low) * (SIDE / (self.high - self.low).max())
    }

    /// Where a pixel is drawn, if it is in view.
    fn place(&self, pixel: &Vector2<f64>) -> Option<Point> {
        let at = (pixel - self.low) * (SIDE / (self.high - self.low).max());
        (self.low <= *pixel && *pixel <= self.high).then_some([self.left + at.x, HEADING + at.y])
    }
}

/// The division model about a centre; the identity where k = 0.
struct Distortion {
    centre: Vector2<f64>,
    k: f64,
}

impl Distortion {
    fn remove(&self, pixel: &Vector2<f64>) -> Vector3<f64> {
        let offset = pixel - self.centre;
        (self.centre + offset / (1.0 + self.k * offset.norm_squared())).push(1.0)
    }

    fn apply(&self, pixel: &Vector2<f64>) -> Vector2<f64> {
        let offset = pixel - self.centre;
        self.centre + offset * (2.0 / (1.0 + (1.0 - 4.0 * self.k * offset.norm_squared()).sqrt()))
    }
}

/// The picture as an SVG document.
pub(crate) fn draw(matches: &Matches, estimate: &Estimate, model: &Model) -> String {
    let first = Panel::new(0, matches, &estimate.inliers, model, MARGIN);
    let second = Panel::new(1, matches, &estimate.inliers, model, 2.0 * MARGIN + first.size().x);
    let width = (second.left + second.size().x + MARGIN).max(2.0 * SIDE);
    let mut svg = Svg::new(width, HEADING + first.size().y.max(second.size().y) + 2.0 * MARGIN);
    let count = estimate.inliers.len();
    let title = estimate.degeneracy.map_or(String::new(), |reason| format!("; {reason}"));
    svg.text(
        [MARGIN, 22.0],
        &format!("{} inliers of {count} matches{title}", estimate.inlier_count()),
        14.0,
        Anchor::Start,
    );
    for (x, colour, label) in [(MARGIN + 3.0, INLIER, "inlier"), (MARGIN + 63.0, OUTLIER, "outlier")] {
        svg.dot([x, 38.0], 2.5, colour);
        svg.text([x + 8.0, 42.0], label, 12.0, Anchor::Start);
    }
    if estimate.fundamental.is_some() {
        svg.text([MARGIN + 130.0, 42.0], "in colour: a match and its epipolar lines", 12.0, Anchor::Start);
    }
    let centre = model.image().map_or(Vector2::zeros(), |image| image.centre());
    let distortion = Distortion { centre, k: estimate.division.unwrap_or(0.0) };
    let chosen = spread_out(matches, estimate, &distortion);
    for (view, panel) in [first, second].iter().enumerate() {
        let [left, top, right, bottom] =
            [panel.left, HEADING, panel.left + panel.size().x, HEADING + panel.size().y];
        svg.line(&[[left, top], [right, top], [right, bottom], [left, bottom], [left, top]], "#888", 1.0);
        svg.text(
            [(left + right) / 2.0, bottom + 18.0],
            ["first view", "second view"][view],
            12.0,
            Anchor::Middle,
        );
        for (inlier, colour) in [(false, OUTLIER), (true, INLIER)] {
            let shown = (0..count)
                .step_by(count.div_ceil(MAX_DOTS).max(1))
                .filter(|&k| estimate.inliers[k] == inlier);
            shown
                .filter_map(|k| panel.place(&matches[view][k]))
                .for_each(|place| svg.dot(place, 1.6, colour));
        }
        let Some(fundamental) = estimate.fundamental else { continue };
        for (&k, colour) in chosen.iter().zip(PALETTE) {
            let other = distortion.remove(&matches[1 - view][k]);
            let line = if view == 0 { fundamental.tr_mul(&other) } else { fundamental * other };
            draw_line(&mut svg, panel, &line, &distortion, colour);
            panel.place(&matches[view][k]).into_iter().for_each(|place| svg.dot(place, 4.5, colour));
        }
    }
    svg.finish()
}

/// An inlier for each colour, each as far as can be from the epipolar lines of those before it.
fn spread_out(matches: &Matches, estimate: &Estimate, distortion: &Distortion) -> Vec<usize> {
    let Some(fundamental) = estimate.fundamental else { return Vec::new() };
    let inliers = || (0..estimate.inliers.len()).filter(|&k| estimate.inliers[k]);
    let mut chosen: Vec<usize> = inliers().take(1).collect();
    while chosen.len() < PALETTE.len() - 1 {
        let lines: Vec<_> = chosen.iter().map(|&k| fundamental * distortion.remove(&matches[0][k])).collect();
        let room = |k: usize| {
            let point = distortion.remove(&matches[1][k]);
            lines.iter().map(|line| line.dot(&point).abs() / line.xy().norm()).fold(f64::INFINITY, f64::min)
        };
        let Some((_, next)) = inliers().map(|k| (room(k), k)).max_by(|a, b| a.0.total_cmp(&b.0)) else {
            break;
        };
        chosen.push(next);
    }
    chosen
}

/// The parts in view of a line of the undistorted image.
fn draw_line(svg: &mut Svg, panel: &Panel, line: &Vector3<f64>, distortion: &Distortion, colour: &str) {
    let line = line / line.xy().norm();
    let middle = (panel.low + panel.high) / 2.0;
    let foot = middle - line.xy() * line.dot(&middle.push(1.0));
    let step = Vector2::new(-line.y, line.x) * ((panel.high - panel.low).norm() / f64::from(PIECES));
    let places: Vec<_> =
        (-PIECES..=PIECES).map(|k| panel.place(&distortion.apply(&(foot + step * f64::from(k))))).collect();
    for run in places.split(Option::is_none).filter(|run| run.len() > 1) {
        let corners = run.iter().step_by(if distortion.k == 0.0 { run.len() } else { 8 }).chain(run.last());
        svg.line(&corners.flatten().copied().collect::<Vec<_>>(), colour, 1.2);
    }
}
