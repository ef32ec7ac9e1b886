//! Observations, checked and indexed by view and by point.

use std::collections::HashSet;

use rand::seq::SliceRandom;

use super::Exclusion;
use super::frame::Frame;
use crate::Observation;
use crate::matches::MAX_COORDINATE;
use crate::random::seeded;
use crate::statistics::median;
use crate::{Error, Result};

/// The most views accepted.
pub(super) const MAX_VIEWS: usize = 10_000;
/// The most observations accepted; they take about 250 bytes each.
const MAX_OBSERVATIONS: usize = 20_000_000;
/// Observations of each view that the search for a start uses. All are used in the end.
const SAMPLE_PER_VIEW: usize = 600;
/// The adjustment is cubic in the smaller of the numbers of views and points. Where both are past these
/// limits, evenly spaced views are used.
const DENSE_LIMIT: (usize, usize) = (250, 700);

/// Observations in the coordinates of a [`Frame`], with views and points numbered from 0.
#[derive(Clone)]
pub(super) struct ObservationIndex {
    /// Sorted by point and then view.
    pub all: Vec<Observation>,
    /// Where each point's observations start.
    starts: Vec<usize>,
    by_view: Vec<Vec<u32>>,
    most_in_a_view: usize,
}

/// The caller's numbers of the views and points, in rising order.
pub(super) struct Numbers {
    pub views: Vec<usize>,
    pub points: Vec<usize>,
}

impl Numbers {
    /// An observation with its view and point numbered from 0.
    pub fn renumber(&self, seen: &Observation) -> Observation {
        let place = |sorted: &[usize], number: usize| match sorted.get(number) {
            Some(&found) if found == number => number,
            _ => sorted.partition_point(|&other| other < number),
        };
        Observation { view: place(&self.views, seen.view), point: place(&self.points, seen.point), ..*seen }
    }
}

impl ObservationIndex {
    pub fn checked(observations: &[Observation], frame: &Frame) -> Result<(Self, Numbers)> {
        if observations.len() > MAX_OBSERVATIONS {
            let count = observations.len();
            return Err(Error::limit(format!(
                "there are {count} observations; the limit is {MAX_OBSERVATIONS}"
            )));
        }
        let is_bad = |seen: &&Observation| !seen.pixel.iter().all(|x| x.abs() <= MAX_COORDINATE);
        if let Some((index, seen)) = observations.iter().enumerate().find(|(_, seen)| is_bad(seen)) {
            let (x, y) = (seen.pixel.x, seen.pixel.y);
            return Err(Error::input(format!(
                "the observation at index {index} is at ({x:e}, {y:e}); pixels must be within ±{MAX_COORDINATE:e}"
            )));
        }
        let distinct = |number: fn(&Observation) -> usize| {
            let mut numbers: Vec<usize> = observations.iter().map(number).collect();
            numbers.sort_unstable();
            numbers.dedup();
            numbers.shrink_to_fit();
            numbers
        };
        let numbers = Numbers { views: distinct(|seen| seen.view), points: distinct(|seen| seen.point) };
        if numbers.views.len() > MAX_VIEWS {
            return Err(Error::limit(format!(
                "there are {} views; the limit is {MAX_VIEWS}",
                numbers.views.len()
            ))
            .with_help(
                "keep every tenth frame of a video, and check that views and points are not swapped",
            ));
        }
        let convert = |seen: &Observation| Observation {
            pixel: frame.normalised(&seen.pixel),
            ..numbers.renumber(seen)
        };
        let mut all: Vec<Observation> = observations.iter().map(convert).collect();
        all.sort_unstable_by_key(|seen| (seen.point, seen.view));
        if let Some(pair) =
            all.windows(2).find(|pair| (pair[0].point, pair[0].view) == (pair[1].point, pair[1].view))
        {
            let (view, point) = (numbers.views[pair[0].view], numbers.points[pair[0].point]);
            return Err(Error::input(format!("duplicate observation: view {view} has point {point} twice")));
        }
        Ok((Self::new(all, numbers.views.len(), numbers.points.len()), numbers))
    }

    /// Indexes sorted observations.
    fn new(all: Vec<Observation>, views: usize, points: usize) -> Self {
        let (mut starts, mut by_view) = (vec![0; points + 1], vec![Vec::new(); views]);
        for (index, seen) in all.iter().enumerate() {
            starts[seen.point + 1] += 1;
            by_view[seen.view].push(index as u32);
        }
        (0..points).for_each(|point| starts[point + 1] += starts[point]);
        let most_in_a_view = by_view.iter().map(Vec::len).max().unwrap_or(0);
        Self { all, starts, by_view, most_in_a_view }
    }

    pub fn views(&self) -> usize {
        self.by_view.len()
    }

    pub fn points(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn of_point(&self, point: usize) -> &[Observation] {
        &self.all[self.starts[point]..self.starts[point + 1]]
    }

    pub fn of_view(&self, view: usize) -> impl ExactSizeIterator<Item = &Observation> + Clone {
        self.by_view[view].iter().map(|&index| &self.all[index as usize])
    }

    pub fn most_in_a_view(&self) -> usize {
        self.most_in_a_view
    }

    /// The typical distance of an observation from the middle of those in its view.
    pub fn spread(&self) -> f64 {
        let of_view = |view: usize| {
            let seen = self.of_view(view);
            let middle = [0, 1].map(|axis| median(seen.clone().map(|seen| seen.pixel[axis])));
            median(seen.map(|seen| (seen.pixel.x - middle[0]).hypot(seen.pixel.y - middle[1])))
        };
        median((0..self.views()).map(of_view).filter(|&spread| spread > 0.0))
    }

    /// For each view, why it is of no use whatever the others show. The view `keep` is never excluded.
    pub fn exclusions(&self, keep: Option<usize>) -> Vec<Option<Exclusion>> {
        let mut exclusions = vec![None; self.views()];
        let mut known = HashSet::new();
        for view in keep.into_iter().chain((0..self.views()).filter(|&view| Some(view) != keep)) {
            let mut hasher = std::hash::DefaultHasher::new();
            for seen in self.of_view(view).take(SAMPLE_PER_VIEW) {
                std::hash::Hash::hash(
                    &(seen.point, seen.pixel.x.to_bits(), seen.pixel.y.to_bits()),
                    &mut hasher,
                );
            }
            if !known.insert(std::hash::Hasher::finish(&hasher)) {
                exclusions[view] = Some(Exclusion::Duplicate);
            }
        }
        let (views, (most_views, most_points)) = (self.views(), DENSE_LIMIT);
        if views > most_views && self.points() > most_points {
            let is_surplus = |view: usize| view * most_views % views >= most_views && Some(view) != keep;
            (0..views)
                .filter(|&view| is_surplus(view))
                .for_each(|view| exclusions[view] = Some(Exclusion::Surplus));
        }
        exclusions
    }

    /// Whole tracks, drawn at random until each view that is not excluded has enough.
    pub fn sample(&self, exclusions: &[Option<Exclusion>], seed: u64) -> Self {
        let mut order: Vec<usize> = (0..self.points()).collect();
        order.shuffle(&mut seeded(seed));
        let (mut counts, mut chosen) = (vec![0; self.views()], vec![false; self.points()]);
        for point in order {
            let track = || self.of_point(point).iter().filter(|seen| exclusions[seen.view].is_none());
            if track().count() >= 2 && track().any(|seen| counts[seen.view] < SAMPLE_PER_VIEW) {
                track().for_each(|seen| counts[seen.view] += 1);
                chosen[point] = true;
            }
        }
        let is_kept = |seen: &&Observation| chosen[seen.point] && exclusions[seen.view].is_none();
        Self::new(self.all.iter().filter(is_kept).copied().collect(), self.views(), self.points())
    }
}
