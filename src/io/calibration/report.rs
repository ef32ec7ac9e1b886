//! One self-contained HTML page on a calibration: the result, the triplets' votes, the residuals by view, the
//! coverage of the image and the cameras over the plane.

use nalgebra::{Matrix2x3, Vector2, Vector3};

use crate::io::svg::{Anchor, Axis, PALETTE, Plot, Svg, escape};
use crate::vision::calibrate::{Calibration, Model, View};
use crate::vision::matches::median;
use crate::vision::{Observation, Pose};

const PANEL: [f64; 2] = [540.0, 400.0];
/// The most dots of one kind in a picture, which keeps the page small.
const MAX_DOTS: usize = 4000;
/// The most views that are labelled one by one in a picture.
const MAX_LABELS: usize = 30;

const STYLE: &str = "body{font:15px/1.45 system-ui,sans-serif;color:#222;max-width:1130px;margin:2em auto;\
    padding:0 1em}table{border-collapse:collapse}td,th{padding:.2em 1.4em .2em 0;text-align:left;\
    overflow-wrap:anywhere}thead th{border-bottom:1px solid #888}.number{text-align:right}\
    .figures{display:flex;flex-wrap:wrap;gap:1.5em;margin-top:1.5em}figure{margin:0;max-width:540px}\
    svg{max-width:100%;height:auto}figcaption{color:#555;font-size:13px}\
    .warning{border-left:4px solid #d55e00;padding-left:.7em}";

/// What the page is about.
pub(crate) struct Subject<'a> {
    pub source: &'a str,
    pub calibration: &'a Calibration,
    pub names: &'a [String],
    /// Empty for homographies.
    pub observations: &'a [Observation],
    pub warnings: &'a [String],
}

pub(crate) fn html(subject: &Subject) -> String {
    let Subject { calibration, names, .. } = *subject;
    let title = format!("Calibration of {}", escape(subject.source));
    let row =
        |(label, value): (&str, String)| format!("<tr><th>{label}</th><td>{}</td></tr>\n", escape(&value));
    let result: String = super::summary(calibration, names).into_iter().map(row).collect();
    let warning = |text: &String| format!("<p class=\"warning\">Warning: {}.</p>\n", escape(text));
    let warnings: String = subject.warnings.iter().map(warning).collect();
    let figure = |(picture, caption): (Svg, String)| {
        format!("<figure>{}<figcaption>{caption}</figcaption></figure>\n", picture.finish())
    };
    let figures = [votes(calibration), residuals(calibration), coverage(subject), cameras(calibration)];
    let figures = figures.map(figure).concat();
    let views: String =
        calibration.views.iter().map(|view| view_row(calibration.model, view, names)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n\
         <style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<table>\n{result}</table>\n{warnings}\
         <div class=\"figures\">\n{figures}</div>\n<h2>Views</h2>\n<table>\n<thead><tr><th>#</th><th>name</th>\
         <th>observations</th><th>used</th><th>rms (px)</th><th>tilt</th><th></th></tr></thead>\n{views}</table>\n\
         </body>\n</html>\n"
    )
}

fn view_row(model: Model, view: &View, names: &[String]) -> String {
    let tilt = view
        .pose
        .filter(|_| model != Model::Rotation)
        .map(|pose| pose.rotation[(2, 2)].abs().min(1.0).acos());
    let numbers = [
        view.observations.to_string(),
        view.inliers.to_string(),
        view.rms.map_or(String::new(), |rms| format!("{rms:.3}")),
        tilt.map_or(String::new(), |tilt| format!("{:.0}°", tilt.to_degrees())),
    ];
    format!(
        "<tr><td>{}</td><td>{}</td>{}<td>{}</td></tr>\n",
        view.number,
        escape(&names[view.number]),
        numbers.map(|number| format!("<td class=\"number\">{number}</td>")).concat(),
        view.excluded.map_or(String::new(), |cause| format!("dropped: {cause}")),
    )
}

fn votes(Calibration { votes, camera, focal_sd, .. }: &Calibration) -> (Svg, String) {
    const BINS: usize = 31;
    let typical = median(votes.iter().map(|vote| (vote - camera.focal).abs()));
    let reach = (6.0 * typical).max(4.0 * focal_sd).clamp(1e-3 * camera.focal, camera.focal);
    let edge = |bin: f64| camera.focal + reach * (2.0 * bin / BINS as f64 - 1.0);
    let counts: Vec<usize> = (0..BINS)
        .map(|bin| {
            votes.iter().filter(|vote| (edge(bin as f64)..edge(bin as f64 + 1.0)).contains(vote)).count()
        })
        .collect();
    let top = 1.1 * counts.iter().copied().fold(4, usize::max) as f64;
    let x = Axis::between("focal length (px)", edge(0.0), edge(BINS as f64));
    let mut plot = Plot::new("Votes of triplets of views", PANEL, x, Axis::between("triplets", 0.0, top));
    let band = [-2.0, 2.0].map(|sign| camera.focal + sign * focal_sd);
    plot.bar(band, top, "#f8dfcc");
    for (bin, &count) in counts.iter().enumerate() {
        plot.bar([edge(bin as f64 + 0.06), edge(bin as f64 + 0.94)], count as f64, PALETTE[0]);
    }
    plot.line([[camera.focal, 0.0], [camera.focal, top]], PALETTE[1], 2.0);
    let outside = votes.len() - counts.iter().sum::<usize>();
    let caption = format!(
        "Each of {} triplets gives a focal length of its own; {outside} are off this scale. The line and band \
         are the result from all views, ± two standard deviations.",
        votes.len()
    );
    (plot.svg, caption)
}

fn residuals(Calibration { views, rms, .. }: &Calibration) -> (Svg, String) {
    let top = 1.1 * views.iter().filter_map(|view| view.rms).fold(1e-3, f64::max);
    let (from, to) = (-0.6, views.len().max(5) as f64 - 0.4);
    let y = Axis::between("rms error (px)", 0.0, top);
    let mut plot = Plot::new("Residuals by view", PANEL, Axis::between("view #", from, to), y);
    for (place, view) in views.iter().enumerate() {
        plot.bar([place as f64 - 0.4, place as f64 + 0.4], view.rms.unwrap_or(0.0), PALETTE[0]);
    }
    plot.line([[from, *rms], [to, *rms]], PALETTE[1], 2.0);
    (plot.svg, "The line is the error of all views. One far above it may be blurred or refocused.".into())
}

/// At most `MAX_DOTS` of the items, spread over them.
fn thinned<T>(items: Vec<T>) -> impl Iterator<Item = T> {
    // Multiples of the golden ratio fall in step with no order that a file may have.
    let share = MAX_DOTS as f64 / items.len() as f64;
    let is_kept = move |index: usize| (index as f64 * 0.618_033_988_749_895).fract() < share;
    items.into_iter().enumerate().filter(move |(index, _)| is_kept(*index)).map(|(_, item)| item)
}

fn coverage(Subject { calibration, observations, .. }: &Subject) -> (Svg, String) {
    let [width, height] = calibration.camera.size.map(f64::from);
    let pixels = |used: bool| -> Vec<[f64; 2]> {
        let flagged = observations.iter().zip(&calibration.inliers);
        flagged.filter(|(_, flag)| **flag == used).map(|(seen, _)| seen.pixel.into()).collect()
    };
    let (mut used, mut caption) = (pixels(true), "Blue observations were used, orange ones not.");
    if observations.is_empty() {
        let poses = calibration.views.iter().filter_map(|view| view.pose);
        let seen = poses.flat_map(|pose| calibration.points.iter().map(move |(_, point)| pose.apply(point)));
        used = seen
            .filter(|point| point.z > 0.0)
            .map(|point| calibration.camera.project(&point).into())
            .collect();
        caption = "A grid on view 0, as the homographies map it.";
    }
    let size = [PANEL[0], (80.0 + (PANEL[0] - 100.0) * height / width).clamp(200.0, 800.0)];
    let (x, y) = (Axis::between("x (px)", 0.0, width), Axis::between("y (px)", height, 0.0));
    let mut plot = Plot::new("Coverage of the image", size, x, y);
    plot.scatter(thinned(pixels(false)), 1.2, PALETTE[4]);
    plot.scatter(thinned(used), 1.5, PALETTE[0]);
    let centre = plot.pixel(calibration.camera.principal_point.into());
    plot.svg.line(&[[centre[0] - 9.0, centre[1]], [centre[0] + 9.0, centre[1]]], "black", 2.0);
    plot.svg.line(&[[centre[0], centre[1] - 9.0], [centre[0], centre[1] + 9.0]], "black", 2.0);
    (
        plot.svg,
        format!("{caption} The cross is the principal point. Distortion is a guess where no point is."),
    )
}

/// An oblique drawing of the points and of each camera's pyramid.
fn cameras(Calibration { views, points, camera, model, .. }: &Calibration) -> (Svg, String) {
    let is_rotation = *model == Model::Rotation;
    let poses: Vec<(usize, Pose)> = views.iter().filter_map(|view| Some((view.number, view.pose?))).collect();
    let distance = median(poses.iter().map(|(_, pose)| pose.translation.norm())).max(1.0);
    let [width, height] = camera.size.map(f64::from);
    let ray = |x: f64, y: f64| Vector3::new(x * width, y * height, 2.0 * camera.focal).normalize();
    let length = if is_rotation { 0.5 } else { 0.11 * distance };
    let corners = [ray(-1.0, -1.0), ray(1.0, -1.0), ray(1.0, 1.0), ray(-1.0, 1.0)].map(|ray| ray * length);
    // Seen from 25° above the plane; the cameras are at negative z, which is up.
    let oblique = Matrix2x3::new(0.94, -0.34, 0.0, 0.14, 0.40, 0.91);
    let outline = |pose: &Pose| {
        let place = |point: Vector3<f64>| oblique * pose.rotation.tr_mul(&(point - pose.translation));
        let foot = pose.rotation.tr_mul(&-pose.translation).xy().push(0.0);
        (place(Vector3::zeros()), corners.map(place), oblique * foot)
    };
    let outlines: Vec<_> = poses.iter().map(|(_, pose)| outline(pose)).collect();
    let near = points.iter().filter(|(_, point)| point.norm() < 3.0 * distance);
    let dots: Vec<Vector2<f64>> = thinned(near.map(|(_, point)| oblique * point).collect()).collect();
    let all = || {
        dots.iter()
            .chain(outlines.iter().flat_map(|(apex, corners, foot)| corners.iter().chain([apex, foot])))
    };
    let low = all().fold(Vector2::repeat(f64::MAX), |low, point| low.inf(point));
    let high = all().fold(Vector2::repeat(f64::MIN), |high, point| high.sup(point));
    let scale = ((PANEL[0] - 60.0) / (high.x - low.x)).min((PANEL[1] - 70.0) / (high.y - low.y));
    let middle = Vector2::new(PANEL[0] / 2.0, PANEL[1] / 2.0 + 20.0);
    let pixel = |point: &Vector2<f64>| -> [f64; 2] { ((point - (low + high) / 2.0) * scale + middle).into() };
    let mut svg = Svg::new(PANEL[0], PANEL[1]);
    let title =
        if is_rotation { "Cameras and the directions of the points" } else { "Cameras over the plane" };
    svg.text([76.0, 22.0], title, 14.0, Anchor::Start);
    dots.iter().for_each(|dot| svg.dot(pixel(dot), 1.4, PALETTE[0]));
    for ((number, _), (apex, corners, foot)) in poses.iter().zip(&outlines) {
        let (apex, corners) = (pixel(apex), corners.each_ref().map(pixel));
        svg.line(&[apex, pixel(foot)], "#d4d4d4", 0.7);
        svg.polygon(&corners, PALETTE[1], 0.15);
        (0..4).for_each(|k| svg.line(&[apex, corners[k], corners[(k + 1) % 4]], PALETTE[1], 1.0));
        if poses.len() <= MAX_LABELS && !is_rotation {
            svg.text([apex[0], apex[1] - 4.0], &number.to_string(), 11.0, Anchor::Middle);
        }
    }
    let caption = if is_rotation {
        "All views share one centre."
    } else {
        "Grey lines drop from each camera to the plane. Views from many sides determine the camera best."
    };
    (svg, caption.into())
}
