//! The estimates of a triangulation as text, JSON, CSV or PLY.

use std::f64::consts::TAU;

use nalgebra::Vector3;
use serde_json::{Map, Value, json};

use crate::vision::triangulate::{Estimate, Line, Point, Quadric};

/// The corners of the polygon that draws an ellipse.
const CORNERS: usize = 48;
/// A longer name does not widen its column for all the other rows.
const WIDEST: usize = 40;

/// How one kind of feature is written.
pub(crate) trait Written {
    /// What one is called.
    const NOUN: &str;
    const COLUMNS: &[&str];
    /// How many of the columns a terminal has room for.
    const SHOWN: usize = Self::COLUMNS.len();

    /// One for each column.
    fn numbers(&self) -> Vec<f64>;

    fn json(&self) -> Value;

    /// Polylines that draw it. A point is one of a single vertex.
    fn strokes(&self) -> Vec<Vec<Vector3<f64>>>;

    /// The widest angle between its rays or planes, in degrees.
    fn angle(&self) -> Option<f64>;
}

impl Written for Point {
    const NOUN: &str = "point";
    const COLUMNS: &[&str] = &["x", "y", "z", "angle"];

    fn numbers(&self) -> Vec<f64> {
        self.position.iter().copied().chain(self.angle()).collect()
    }

    fn json(&self) -> Value {
        json!({"position": self.position.as_slice(), "angle": self.angle()})
    }

    fn strokes(&self) -> Vec<Vec<Vector3<f64>>> {
        vec![vec![self.position]]
    }

    fn angle(&self) -> Option<f64> {
        Some(self.angle.to_degrees())
    }
}

impl Written for Line {
    const NOUN: &str = "line";
    const COLUMNS: &[&str] = &["x1", "y1", "z1", "x2", "y2", "z2", "angle"];

    fn numbers(&self) -> Vec<f64> {
        self.ends.iter().flatten().copied().chain(self.angle()).collect()
    }

    fn json(&self) -> Value {
        json!({
            "ends": [self.ends[0].as_slice(), self.ends[1].as_slice()],
            "direction": self.direction.as_slice(),
            "moment": self.moment().as_slice(),
            "angle": self.angle(),
        })
    }

    fn strokes(&self) -> Vec<Vec<Vector3<f64>>> {
        vec![self.ends.to_vec()]
    }

    fn angle(&self) -> Option<f64> {
        Some(self.angle.to_degrees())
    }
}

impl Written for Quadric {
    const NOUN: &str = "conic";
    const COLUMNS: &[&str] =
        &["x", "y", "z", "a", "b", "c", "ax", "ay", "az", "bx", "by", "bz", "cx", "cy", "cz"];
    const SHOWN: usize = 6;

    fn numbers(&self) -> Vec<f64> {
        self.centre.iter().chain(&self.semi_axes).chain(&self.axes).copied().collect()
    }

    fn json(&self) -> Value {
        json!({
            "centre": self.centre.as_slice(),
            "semi_axes": self.semi_axes.as_slice(),
            "axes": self.axes.data.0,
            "dual": self.dual().data.0,
        })
    }

    /// Its principal sections, with an imaginary axis taken as zero.
    fn strokes(&self) -> Vec<Vec<Vector3<f64>>> {
        let axis = |at: usize| self.axes.column(at) * self.semi_axes[at].max(0.0);
        let turns = (0..=CORNERS).map(|corner| (TAU * corner as f64 / CORNERS as f64).sin_cos());
        let ring = |[a, b]: [usize; 2]| {
            turns.clone().map(|(s, c)| self.centre + axis(a) * c + axis(b) * s).collect()
        };
        [[0, 1], [0, 2], [1, 2]].map(ring).into()
    }

    fn angle(&self) -> Option<f64> {
        None
    }
}

/// The estimates of named tracks.
pub(crate) struct Report<'a, F> {
    pub names: &'a [String],
    pub estimates: &'a [Estimate<F>],
    pub views_without_camera: &'a [String],
}

impl<F: Written> Report<'_, F> {
    fn all(&self) -> impl Iterator<Item = (&String, &Estimate<F>)> {
        self.names.iter().zip(self.estimates)
    }

    /// The tracks that have a feature.
    pub fn found(&self) -> impl Iterator<Item = (&String, &Estimate<F>, &F)> {
        self.all().filter_map(|(name, estimate)| Some((name, estimate, estimate.feature.as_ref()?)))
    }

    fn skipped(&self) -> impl Iterator<Item = (&String, &Estimate<F>)> {
        self.all().filter(|(_, estimate)| estimate.feature.is_none())
    }

    /// The root of the mean cost of a sighting.
    fn rms(&self) -> Option<f64> {
        let views: usize = self.found().map(|(_, estimate, _)| estimate.views).sum();
        (views > 0)
            .then(|| (self.found().map(|(_, estimate, _)| estimate.cost).sum::<f64>() / views as f64).sqrt())
    }

    pub fn json(&self) -> Value {
        let found = self.found().map(|(name, estimate, feature)| {
            let Estimate { cost, lower_bound, certified, views, nodes, .. } = estimate;
            let mut record = Map::with_capacity(10);
            record.insert(F::NOUN.into(), json!(name));
            if let Value::Object(geometry) = feature.json() {
                record.extend(geometry);
            }
            let proof = [json!(cost), json!(lower_bound), json!(certified), json!(views), json!(nodes)];
            let keys = ["cost", "lower_bound", "certified", "views", "nodes"];
            record.extend(keys.map(String::from).into_iter().zip(proof));
            Value::Object(record)
        });
        let skipped = self.skipped().map(|(name, Estimate { status, views, .. })| {
            json!({F::NOUN: name, "status": status.name(), "reason": status.to_string(), "views": views})
        });
        let mut whole = json!({});
        whole[format!("{}s", F::NOUN)] = found.collect();
        whole["skipped"] = skipped.collect();
        whole["views_without_camera"] = json!(self.views_without_camera);
        whole["rms"] = json!(self.rms());
        whole
    }

    /// A row for every track; one without a feature has only its name, status and views.
    pub fn csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        // Writing to memory cannot fail.
        let _ = writer.write_record(
            [&[F::NOUN], F::COLUMNS, &["cost", "lower_bound", "certified", "views", "status"]].concat(),
        );
        for (name, estimate) in self.all() {
            let mut numbers = vec![String::new(); F::COLUMNS.len() + 3];
            if let Some(feature) = &estimate.feature {
                let all = feature.numbers().into_iter().chain([estimate.cost, estimate.lower_bound]);
                numbers = all.map(|value| format!("{value:?}")).collect();
                numbers.push(u8::from(estimate.certified).to_string());
            }
            let last = [estimate.views.to_string(), estimate.status.name().to_owned()];
            let _ = writer.write_record(std::iter::once(inert(name)).chain(numbers).chain(last));
        }
        writer.into_inner().unwrap_or_default()
    }

    /// Points as vertices; lines and conics as vertices and edges.
    pub fn ply(&self) -> String {
        let (mut vertices, mut edges) = (Vec::new(), Vec::new());
        for (_, estimate, feature) in self.found() {
            for stroke in feature.strokes() {
                edges
                    .extend((vertices.len()..).take(stroke.len() - 1).map(|at| format!("{at} {}\n", at + 1)));
                vertices.extend(
                    stroke.iter().map(|p| format!("{:?} {:?} {:?} {:?}\n", p.x, p.y, p.z, estimate.cost)),
                );
            }
        }
        let mut text = format!("ply\nformat ascii 1.0\nelement vertex {}\n", vertices.len());
        text.extend(["x", "y", "z", "cost"].map(|name| format!("property double {name}\n")));
        if !edges.is_empty() {
            text += &format!("element edge {}\nproperty int vertex1\nproperty int vertex2\n", edges.len());
        }
        text + "end_header\n" + &vertices.concat() + &edges.concat()
    }

    /// A table of the features.
    pub fn table(&self) -> String {
        let columns = &F::COLUMNS[..F::SHOWN];
        let head =
            [&[F::NOUN], columns, &["cost", "lower bound"]].concat().into_iter().map(str::to_owned).collect();
        let mut rows: Vec<Vec<String>> = vec![head];
        rows.extend(self.found().map(|(name, estimate, feature)| {
            let numbers = feature.numbers().into_iter().take(columns.len());
            let numbers = numbers.chain([estimate.cost, estimate.lower_bound]).map(short);
            std::iter::once(printable(name)).chain(numbers).collect()
        }));
        let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0).min(WIDEST);
        let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}"));
            cells.collect::<Vec<_>>().join("  ") + "\n"
        };
        if rows.len() > 1 { rows.iter().map(line).collect::<String>() + "\n" } else { String::new() }
    }

    /// Each track without a feature, then the totals.
    pub fn summary(&self) -> String {
        let skipped = self
            .skipped()
            .map(|(name, e)| format!("skipped {} {}: {}\n", F::NOUN, printable(name), e.status));
        let mut text: String = skipped.collect();
        text += &format!("{} of {} {}s triangulated", self.found().count(), self.names.len(), F::NOUN);
        if let Some(rms) = self.rms() {
            let proven = self.found().filter(|(_, estimate, _)| estimate.certified).count();
            text += &format!(", {proven} proven optimal; rms error {rms:.3} px");
        }
        text
    }
}

/// Four decimals, or an exponent where those would show too little or too much.
fn short(value: f64) -> String {
    if value == 0.0 || (1e-3..1e9).contains(&value.abs()) {
        format!("{value:.4}")
    } else {
        format!("{value:.2e}")
    }
}

fn printable(name: &str) -> String {
    name.replace(char::is_control, " ")
}

/// A name that a spreadsheet will not take for a formula.
fn inert(name: &str) -> String {
    let is_formula = name.starts_with(['=', '+', '-', '@']) && name.parse::<f64>().is_err();
    if is_formula { format!("'{name}") } else { name.to_owned() }
}
