//! Track files: `view,point,x,y`, with any text as the names of views and points.

use std::collections::HashMap;
use std::path::Path;

use eliminant_core::sort::Sort;
use nalgebra::Vector2;

use super::file;
use super::table::{self, Column, quote};
use crate::vision::Observation;
use crate::vision::matches::MAX_COORDINATE;
use crate::{Error, Result};

pub(super) const COLUMNS: [Column; 4] = [
    table::VIEW,
    Column::text(&["point", "pointid", "track", "trackid", "corner", "feature", "pt", "id"]),
    Column::number(&["x", "xpx", "u"]),
    Column::number(&["y", "ypx", "v"]),
];

/// The contents of a track file. Views and points are numbered as they first appear.
pub(crate) struct Tracks {
    pub views: Vec<String>,
    pub points: Vec<String>,
    pub observations: Vec<Observation>,
    /// The line of each observation.
    pub lines: Vec<usize>,
}

impl Tracks {
    /// The same with views and points numbered in the order of their names, so that the order of the rows
    /// does not matter. Digits count as numbers: `img2` comes before `img10`.
    pub fn sorted_by_name(mut self) -> Self {
        let (views, points) = (sort(&mut self.views), sort(&mut self.points));
        for seen in &mut self.observations {
            (seen.view, seen.point) = (views[seen.view], points[seen.point]);
        }
        self
    }
}

/// Sorts names, and returns the new place of each.
fn sort(names: &mut Vec<String>) -> Vec<usize> {
    let key = |name: &str| -> Vec<u8> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        // A number's length goes before its digits.
        let lead = |run: &[u8]| run[0].is_ascii_digit().then_some([b'0', run.len().min(255) as u8]);
        runs.flat_map(|run| lead(run).into_iter().flatten().chain(run.iter().copied())).collect()
    };
    let mut numbered: Vec<(usize, String)> = names.drain(..).enumerate().collect();
    numbered.order_by_cached_key(|(_, name)| key(name));
    let mut places = vec![0; numbered.len()];
    for (old, name) in numbered {
        places[old] = names.len();
        names.push(name);
    }
    places
}

pub(crate) fn read(path: &Path) -> Result<Tracks> {
    parse(&file::read_text(path)?).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<Tracks> {
    let (mut views, mut points) = (Names::default(), Names::default());
    let (mut observations, mut lines) = (Vec::new(), Vec::new());
    table::records(text, &COLUMNS, |record| {
        let pixel = Vector2::new(record.number(2)?, record.number(3)?);
        if pixel.amax() > MAX_COORDINATE {
            return Err(Error::input(format!(
                "a coordinate is past the limit of ±{MAX_COORDINATE:e} pixels"
            )));
        }
        let (view, point) = (views.number(record.text(0)), points.number(record.text(1)));
        observations.push(Observation { view, point, pixel });
        lines.push(record.line());
        Ok(())
    })?;
    let mut keys: Vec<_> =
        observations.iter().zip(&lines).map(|(o, &line)| (o.view, o.point, line)).collect();
    keys.sort_unstable();
    let repeats = keys.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
    if let Some(&[(view, point, first), (.., again)]) = repeats.min_by_key(|pair| pair[1].2) {
        let (view, point) = (quote(&views.names[view]), quote(&points.names[point]));
        let cause = format!("duplicate observation: view {view} already has point {point} on line {first}");
        return Err(Error::input(cause).at_line(again).with_help("keep one row for each view and point"));
    }
    Ok(Tracks { views: views.names, points: points.names, observations, lines })
}

/// Numbers names in the order of their first use.
#[derive(Default)]
struct Names {
    names: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Names {
    fn number(&mut self, name: &str) -> usize {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_text_and_duplicates_are_named() {
        let tracks = parse("Y,X,Point,View\n2,1,07,left\n4,3,7,left\n6,5,07,right\n").unwrap();
        assert_eq!(
            (tracks.views, tracks.points),
            (vec!["left".into(), "right".into()], vec!["07".into(), "7".into()])
        );
        assert_eq!(tracks.observations[2], Observation { view: 1, point: 0, pixel: Vector2::new(5.0, 6.0) });
        let error = parse("a,p,1,2\nb,p,1,2\na,p,3,4\n").err().unwrap();
        assert!(error.line() == Some(3) && error.message().contains("line 1"), "{error}");
    }
}
