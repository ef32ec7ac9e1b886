//! Tracks of points, lines or conics. The header tells which, and whether they come with covariances.

use std::collections::HashMap;
use std::path::Path;

use eliminant_core::sort::Sort;
use nalgebra::{Matrix2, Vector2};

use super::table::{self, Column, Record, VIEW, quote};
use super::views::Views;
use super::{file, tracks};
use crate::vision::triangulate::{Ellipse, Pixel, Segment};
use crate::{Error, Result};

const LINE: Column = Column::text(&["line", "lineid", "segment", "track", "trackid", "feature", "id"]);
const CONIC: Column = Column::text(&["conic", "conicid", "ellipse", "track", "trackid", "feature", "id"]);
const X: Column = Column::number(&["x", "cx", "xpx", "u"]);
const Y: Column = Column::number(&["y", "cy", "ypx", "v"]);
const SEGMENTS: [Column; 6] = [
    VIEW,
    LINE,
    Column::number(&["x1", "x1px", "u1"]),
    Column::number(&["y1", "y1px", "v1"]),
    Column::number(&["x2", "x2px", "u2"]),
    Column::number(&["y2", "y2px", "v2"]),
];
const ELLIPSES: [Column; 7] = [
    VIEW,
    CONIC,
    X,
    Y,
    Column::number(&["a", "apx"]),
    Column::number(&["b", "bpx"]),
    Column::number(&["angle", "angledeg"]),
];
const COVARIANCE: [Column; 3] =
    [Column::number(&["sxx"]), Column::number(&["sxy"]), Column::number(&["syy"])];
/// Lines in which a header is looked for.
const HEADER_LINES: usize = 100;

/// A kind of feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Kind {
    /// view,point,x,y
    Points,
    /// view,line,x1,y1,x2,y2
    Lines,
    /// view,conic,x,y,a,b,angle for ellipses, or view,conic,x,y for points of their outlines
    Conics,
}

/// Tracks and their names, in the order in which they first appear.
pub(crate) struct Named<S> {
    pub names: Vec<String>,
    pub tracks: Vec<Vec<S>>,
    numbers: HashMap<String, usize>,
}

impl<S> Named<S> {
    pub(super) fn new() -> Self {
        Self { names: Vec::new(), tracks: Vec::new(), numbers: HashMap::new() }
    }

    pub(super) fn track(&mut self, name: &str) -> &mut Vec<S> {
        let number = self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.tracks.push(Vec::new());
            self.tracks.len() - 1
        });
        &mut self.tracks[number]
    }

    /// Adds a sighting to its track, or notes that the lens of `view` left none.
    pub(super) fn add(&mut self, name: &str, sighting: Option<S>, view: usize, views: &mut Views) {
        if sighting.is_none() {
            views.without_ray.push((name.to_owned(), view));
        }
        self.track(name).extend(sighting);
    }
}

pub(crate) enum Features {
    Points(Named<Pixel>),
    Lines(Named<Segment>),
    Conics(Named<Ellipse>),
}

/// Reads features of the given kind, or else of the kind that the header names.
pub(crate) fn read(path: &Path, kind: Option<Kind>, views: &mut Views) -> Result<Features> {
    parse(&file::read_text(path)?, kind, views).map_err(|error| error.in_file(path))
}

fn parse(text: &str, kind: Option<Kind>, views: &mut Views) -> Result<Features> {
    let header = header(text);
    let has = |names: &[&str]| header.iter().any(|word| names.contains(&word.as_str()));
    let named = if has(&["x1", "u1"]) {
        Kind::Lines
    } else if has(&["conic", "conicid", "ellipse"]) {
        Kind::Conics
    } else {
        Kind::Points
    };
    // Without a header, only its width tells a table of ellipses from one of outlines.
    let of_ellipses = || has(&["a", "b", "angle"]) || table::records(text, &ELLIPSES, |_| Ok(())).is_ok();
    Ok(match kind.unwrap_or(named) {
        Kind::Points => Features::Points(points(text, Weights::of(&has), views)?),
        Kind::Lines => Features::Lines(lines(text, Weights::of(&has), views)?),
        Kind::Conics if of_ellipses() => Features::Conics(ellipses(text, Weights::sigma_of(&has), views)?),
        Kind::Conics => Features::Conics(outlines(text, views)?),
    })
}

/// The words of the last line at the top of the file that names a column of coordinates.
fn header(text: &str) -> Vec<String> {
    let words = |line: &str| -> Vec<String> {
        line.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase).collect()
    };
    let names = |words: &[String], of: [&str; 5]| words.iter().any(|word| of.contains(&word.as_str()));
    let is_header = |words: &Vec<String>| {
        names(words, ["x", "x1", "cx", "u", "u1"]) && names(words, ["y", "y1", "cy", "v", "v1"])
    };
    text.lines().take(HEADER_LINES).map(words).filter(is_header).last().unwrap_or_default()
}

/// The optional columns that say how uncertain a row's pixels are.
#[derive(Clone, Copy, PartialEq)]
enum Weights {
    Equal,
    Sigma,
    Covariance,
}

impl Weights {
    fn of(has: &dyn Fn(&[&str]) -> bool) -> Self {
        if has(&["sxx", "sxy", "syy"]) { Self::Covariance } else { Self::sigma_of(has) }
    }

    fn sigma_of(has: &dyn Fn(&[&str]) -> bool) -> Self {
        if has(&["sigma"]) { Self::Sigma } else { Self::Equal }
    }

    /// Calls `each` on the rows of these columns, with the covariance of a pixel of each.
    fn records(
        self,
        text: &str,
        columns: &[Column],
        each: &mut dyn FnMut(&Record, Matrix2<f64>) -> Result<()>,
    ) -> Result<()> {
        let extra: &[Column] = match self {
            Self::Equal => &[],
            Self::Sigma => &const { [Column::number(&["sigma"])] },
            Self::Covariance => &COVARIANCE,
        };
        table::records(text, &[columns, extra].concat(), |record| {
            let number = |at: usize| record.number(columns.len() + at);
            let covariance = match self {
                Self::Equal => Matrix2::identity(),
                Self::Sigma if number(0)? <= 0.0 => return Err(Error::input("`sigma` must be positive")),
                Self::Sigma => Matrix2::identity() * number(0)?.powi(2),
                Self::Covariance => Matrix2::new(number(0)?, number(1)?, number(1)?, number(2)?),
            };
            Pixel::new(0, Vector2::zeros()).with_covariance(covariance).validate().map_err(Error::input)?;
            each(record, covariance)
        })
    }
}

/// The pixel in two columns.
fn pixel(record: &Record, column: usize) -> Result<Vector2<f64>> {
    let pixel = Vector2::new(record.number(column)?, record.number(column + 1)?);
    Pixel::new(0, pixel).validate().map_err(Error::input)?;
    Ok(pixel)
}

/// The sighting of a point whose measured pixel has this covariance. `None` if the lens maps no ray to it, or one so
/// near to 90° that a pinhole cannot show it.
pub(super) fn sighting(
    views: &Views,
    view: usize,
    pixel: Vector2<f64>,
    covariance: Matrix2<f64>,
) -> Option<Pixel> {
    let (position, slope) = views.undistort(view, pixel)?;
    let seen = Pixel::new(view, position).with_covariance(slope * covariance * slope.transpose());
    seen.validate().is_ok().then_some(seen)
}

fn points(text: &str, weights: Weights, views: &mut Views) -> Result<Named<Pixel>> {
    let (mut named, mut lines) = (Named::new(), Once::default());
    weights.records(text, &tracks::COLUMNS, &mut |record, covariance| {
        let view = views.number(record.text(0));
        lines.check(record, view)?;
        named.add(record.text(1), sighting(views, view, pixel(record, 2)?, covariance), view, views);
        Ok(())
    })?;
    Ok(named)
}

/// A view may see one line in several pieces.
fn lines(text: &str, weights: Weights, views: &mut Views) -> Result<Named<Segment>> {
    let mut named = Named::new();
    weights.records(text, &SEGMENTS, &mut |record, covariance| {
        let view = views.number(record.text(0));
        let ends = [pixel(record, 2)?, pixel(record, 4)?].map(|end| sighting(views, view, end, covariance));
        let [Some(first), Some(second)] = ends else {
            named.add(record.text(1), None, view, views);
            return Ok(());
        };
        let ends = [first, second];
        let segment = Segment::new(view, ends.map(|end| end.position));
        segment.validate().map_err(Error::input)?;
        let along = (ends[1].position - ends[0].position).normalize();
        let across = Vector2::new(-along.y, along.x);
        let variances = ends.map(|end| across.dot(&(end.covariance * across)));
        named.track(record.text(1)).push(segment.with_covariance(Matrix2::from_diagonal(&variances.into())));
        Ok(())
    })?;
    Ok(named)
}

/// The ellipse that a pinhole would have seen. `None` if the lens maps no ray to a part of the outline.
fn fit(views: &Views, view: usize, outline: &[Vector2<f64>]) -> Result<Option<Ellipse>> {
    let undistorted: Option<Vec<_>> =
        outline.iter().map(|&pixel| Some(views.undistort(view, pixel)?.0)).collect();
    undistorted.map(|outline| Ellipse::fit(view, &outline)).transpose()
}

fn ellipses(text: &str, weights: Weights, views: &mut Views) -> Result<Named<Ellipse>> {
    let (mut named, mut lines) = (Named::new(), Once::default());
    weights.records(text, &ELLIPSES, &mut |record, covariance| {
        let view = views.number(record.text(0));
        lines.check(record, view)?;
        let (semi_axes, angle) = ([record.number(4)?, record.number(5)?], record.number(6)?.to_radians());
        let seen = Ellipse::new(view, pixel(record, 2)?, semi_axes, angle)?;
        let ellipse = if views.lenses.is_empty() { Some(seen) } else { fit(views, view, &seen.outline())? };
        let ellipse = ellipse.map(|ellipse| ellipse.with_covariance(ellipse.covariance * covariance.m11));
        ellipse.iter().try_for_each(Ellipse::validate).map_err(Error::input)?;
        named.add(record.text(1), ellipse, view, views);
        Ok(())
    })?;
    Ok(named)
}

fn outlines(text: &str, views: &mut Views) -> Result<Named<Ellipse>> {
    let mut points = Named::new();
    table::records(text, &[VIEW, CONIC, X, Y], |record| {
        points.track(record.text(1)).push((views.number(record.text(0)), record.line(), pixel(record, 2)?));
        Ok(())
    })?;
    let mut named = Named::new();
    for (name, track) in points.names.iter().zip(&mut points.tracks) {
        track.order_by_key(|(view, ..)| *view);
        for rows in track.chunk_by(|a, b| a.0 == b.0) {
            let (view, line, _) = rows[0];
            let ellipse =
                fit(views, view, &rows.iter().map(|row| row.2).collect::<Vec<_>>()).map_err(|error| {
                    let place = format!("conic {} in view {}", quote(name), quote(&views.names[view]));
                    Error::input(format!("{place}: {}", error.message())).at_line(line)
                })?;
            named.add(name, ellipse, view, views);
        }
    }
    Ok(named)
}

/// The line on which each view first saw each track.
#[derive(Default)]
struct Once(HashMap<(usize, String), usize>);

impl Once {
    fn check(&mut self, record: &Record, view: usize) -> Result<()> {
        let Some(first) = self.0.insert((view, record.text(1).to_owned()), record.line()) else {
            return Ok(());
        };
        let (view, track) = (quote(record.text(0)), quote(record.text(1)));
        let cause = format!("duplicate observation: view {view} already has {track} on line {first}");
        Err(Error::input(cause).with_help("keep one row for each view and track"))
    }
}
