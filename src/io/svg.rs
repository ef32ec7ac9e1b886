//! Pictures as SVG: a canvas in pixels, and plots with axes on top of it.
//!
//! Text and colours are escaped, and shapes with a coordinate that is not finite are left out, so the
//! result is well formed whatever the data.

use std::fmt::Write;

/// Colours that stay distinct for colour-blind readers (Okabe and Ito).
pub(crate) const PALETTE: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

/// A place, in pixels from the top left on a canvas, and in the units of the axes on a plot.
pub(crate) type Point = [f64; 2];

/// Makes text safe inside an element or a quoted attribute, of XML or HTML.
pub(crate) fn escape(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            '\u{fffe}' | '\u{ffff}' => safe.push(' '),
            _ if character.is_control() => safe.push(' '),
            _ => safe.push(character),
        }
    }
    safe
}

/// Which part of a text lies at its place.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// A canvas with a white ground.
pub(crate) struct Svg {
    width: f64,
    height: f64,
    body: String,
}

impl Svg {
    pub fn new(width: f64, height: f64) -> Self {
        Self { width, height, body: String::new() }
    }

    fn add(&mut self, places: &[Point], element: std::fmt::Arguments) {
        if places.as_flattened().iter().all(|x| x.is_finite()) {
            // Writing to a string cannot fail.
            let _ = writeln!(self.body, "{element}");
        }
    }

    /// A line through `points`.
    pub fn line(&mut self, points: &[Point], colour: &str, width: f64) {
        let (path, colour) = (path(points), escape(colour));
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#);
        self.add(points, format_args!(r#"<polyline points="{path}" {style}/>"#));
    }

    /// A filled polygon without an outline.
    pub fn polygon(&mut self, points: &[Point], colour: &str, opacity: f64) {
        let (path, colour) = (path(points), escape(colour));
        self.add(points, format_args!(r#"<polygon points="{path}" fill="{colour}" opacity="{opacity}"/>"#));
    }

    /// Filled squares of one size, by their top left corners.
    pub fn squares(&mut self, corners: &[Point], side: f64, colour: &str) {
        let square = |[x, y]: &Point| format!("M{x:.2} {y:.2}h{side:.2}v{side:.2}h-{side:.2}z");
        let (path, colour) = (corners.iter().map(square).collect::<String>(), escape(colour));
        self.add(corners, format_args!(r#"<path d="{path}" fill="{colour}"/>"#));
    }

    pub fn dot(&mut self, [x, y]: Point, radius: f64, colour: &str) {
        let colour = escape(colour);
        self.add(
            &[[x, y]],
            format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{colour}"/>"#),
        );
    }

    /// Text whose baseline passes through the place given.
    pub fn text(&mut self, place: Point, text: &str, size: f64, anchor: Anchor) {
        self.turned_text(place, text, size, anchor, 0);
    }

    fn turned_text(&mut self, [x, y]: Point, text: &str, size: f64, anchor: Anchor, degrees: i32) {
        let (anchor, text) = (["start", "middle", "end"][anchor as usize], escape(text));
        let place = format!(r#"transform="translate({x:.1} {y:.1}) rotate({degrees})""#);
        self.add(
            &[[x, y]],
            format_args!(r#"<text {place} font-size="{size}" text-anchor="{anchor}">{text}</text>"#),
        );
    }

    /// Several canvases as one, in rows of `columns`.
    pub fn grid(panels: Vec<Self>, columns: usize) -> Self {
        let width = panels.iter().map(|panel| panel.width).fold(0.0, f64::max);
        let height = panels.iter().map(|panel| panel.height).fold(0.0, f64::max);
        let columns = columns.clamp(1, panels.len().max(1));
        let mut whole = Self::new(width * columns as f64, height * panels.len().div_ceil(columns) as f64);
        for (index, Self { body, .. }) in panels.into_iter().enumerate() {
            let (x, y) = (width * (index % columns) as f64, height * (index / columns) as f64);
            whole.add(&[], format_args!("<g transform=\"translate({x} {y})\">\n{body}</g>"));
        }
        whole
    }

    /// The document, which can also stand inside an HTML page.
    pub fn finish(self) -> String {
        let Self { width, height, body } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" fill=\"#222\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{body}</svg>\n"
        )
    }
}

fn path(points: &[Point]) -> String {
    points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

/// One axis of a plot.
pub(crate) struct Axis {
    label: String,
    /// The values at the left or bottom and at the other end; their logarithms on a logarithmic axis.
    ends: [f64; 2],
    logarithmic: bool,
}

impl Axis {
    /// An axis from `from` to `to`. It may run backwards, as the y of an image does.
    pub fn between(label: &str, from: f64, to: f64) -> Self {
        Self { label: label.to_owned(), ends: [from, to], logarithmic: false }
    }

    /// An axis that holds all finite `values`, with a margin.
    pub fn around(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let [low, high] = finite.fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(x), high.max(x)]);
        let [low, high] = if low > high { [0.0, 1.0] } else { [low, high] };
        let (size, spread) = (low.abs().max(high.abs()), 0.05 * high - 0.05 * low);
        let margin = if spread > 1e-7 * size { spread } else { 0.1 * if size > 0.0 { size } else { 10.0 } };
        Self::between(label, low - margin, high + margin)
    }

    /// A logarithmic axis of whole decades that holds all positive `values`.
    pub fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = Self::around(label, values.into_iter().map(f64::log10)).ends;
        Self { label: label.to_owned(), ends: [low.floor(), high.ceil()], logarithmic: true }
    }

    /// Where `value` lies: 0 at the start and 1 at the end.
    fn fraction(&self, value: f64) -> f64 {
        let ([from, to], value) = (self.ends, if self.logarithmic { value.log10() } else { value });
        (0.5 * value - 0.5 * from) / (0.5 * to - 0.5 * from)
    }

    /// About five round values with their labels.
    fn ticks(&self) -> Vec<(f64, String)> {
        let (low, high) = (self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1]));
        let rough = (high / 6.0 - low / 6.0).max(if self.logarithmic { 1.0 } else { f64::MIN_POSITIVE });
        let power = rough.log10().floor();
        let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10f64.powf(power));
        let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(rough);
        let power = (1.01 * step).log10().floor();
        let label = |value: f64| match value.abs().log10().floor() {
            _ if self.logarithmic => format!("1e{value}"),
            _ if value == 0.0 => "0".to_owned(),
            _ if (-4.0..5.0).contains(&power) => format!("{value:.*}", (-power).max(0.0) as usize),
            size => format!("{value:.*e}", (size - power).clamp(0.0, 8.0) as usize),
        };
        let values = (0..8).map(|index| ((low / step).ceil() + f64::from(index)) * step);
        let place = |value: f64| if self.logarithmic { 10f64.powf(value) } else { value };
        values.filter(|&value| value <= high).map(|value| (place(value), label(value))).collect()
    }
}

/// The space left of, above, right of and below the frame of a plot.
const MARGINS: [f64; 4] = [76.0, 34.0, 24.0, 46.0];

/// A canvas with a title, two axes and a grid.
pub(crate) struct Plot {
    pub svg: Svg,
    x: Axis,
    y: Axis,
}

impl Plot {
    pub fn new(title: &str, [width, height]: [f64; 2], x: Axis, y: Axis) -> Self {
        let mut plot = Self { svg: Svg::new(width, height), x, y };
        let [left, top, right, bottom] = [MARGINS[0], MARGINS[1], width - MARGINS[2], height - MARGINS[3]];
        for (value, label) in plot.x.ticks() {
            let x = plot.pixel([value, 0.0])[0];
            plot.svg.line(&[[x, top], [x, bottom]], "#e4e4e4", 1.0);
            plot.svg.text([x, bottom + 16.0], &label, 11.0, Anchor::Middle);
        }
        for (value, label) in plot.y.ticks() {
            let y = plot.pixel([0.0, value])[1];
            plot.svg.line(&[[left, y], [right, y]], "#e4e4e4", 1.0);
            plot.svg.text([left - 6.0, y + 4.0], &label, 11.0, Anchor::End);
        }
        plot.svg.line(
            &[[left, top], [right, top], [right, bottom], [left, bottom], [left, top]],
            "#888",
            1.0,
        );
        plot.svg.text([left, top - 12.0], title, 14.0, Anchor::Start);
        plot.svg.text([(left + right) / 2.0, height - 10.0], &plot.x.label, 12.0, Anchor::Middle);
        plot.svg.turned_text([16.0, (top + bottom) / 2.0], &plot.y.label, 12.0, Anchor::Middle, -90);
        plot
    }

    /// The place of a data point on the canvas.
    pub fn pixel(&self, [x, y]: Point) -> Point {
        let [left, top, right, bottom] = MARGINS;
        let (width, height) = (self.svg.width - left - right, self.svg.height - top - bottom);
        [left + width * self.x.fraction(x), top + height * (1.0 - self.y.fraction(y))]
    }

    /// A dot for each point that lies within the axes.
    pub fn scatter(&mut self, points: impl IntoIterator<Item = Point>, radius: f64, colour: &str) {
        for [x, y] in points {
            if [self.x.fraction(x), self.y.fraction(y)].iter().all(|part| (0.0..=1.0).contains(part)) {
                self.svg.dot(self.pixel([x, y]), radius, colour);
            }
        }
    }

    /// A line through the points.
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, colour: &str, width: f64) {
        let pixels: Vec<Point> = points.into_iter().map(|point| self.pixel(point)).collect();
        self.svg.line(&pixels, colour, width);
    }

    /// A bar between two values of x, from zero to `height`.
    pub fn bar(&mut self, [from, to]: [f64; 2], height: f64, colour: &str) {
        let corners = [[from, 0.0], [to, 0.0], [to, height], [from, height]].map(|corner| self.pixel(corner));
        self.svg.polygon(&corners, colour, 1.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_bad_numbers_are_left_out() {
        let values = [1.0, f64::NAN, f64::INFINITY, 1e300, -1e300];
        let (x, y) = (Axis::around("x", values), Axis::between("y", 0.0, 1.0));
        let mut plot = Plot::new("<b>\"&\u{1}", [400.0, 300.0], x, y);
        values.iter().for_each(|&value| plot.bar([0.0, value], 1.0, "blue"));
        plot.line([[0.0, f64::NAN], [1.0, 1.0]], "red", 1.0);
        let picture = plot.svg.finish();
        assert!(picture.contains(">&lt;b&gt;&quot;&amp; <"));
        assert!(!picture.contains("NaN") && !picture.contains("inf") && !picture.contains("red"));
        assert_eq!(picture.matches("<polygon").count(), 3);
    }

    #[test]
    fn ticks_are_round() {
        let labels = |axis: Axis| axis.ticks().into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ");
        assert_eq!(labels(Axis::between("", -0.25, 0.31)), "-0.2 -0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(Axis::between("", 480.0, 0.0)), "0 100 200 300 400");
        assert_eq!(labels(Axis::between("", 0.0, 2.1e9)), "0 5e8 1.0e9 1.5e9 2.0e9");
        assert_eq!(labels(Axis::logarithmic("", [0.0, 3e-3, 2.0])), "1e-3 1e-2 1e-1 1e0 1e1");
    }
}
