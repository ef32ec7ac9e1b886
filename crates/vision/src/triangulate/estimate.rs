//! What a triangulation returns for each track.

use std::fmt;

/// Whether a track has a feature, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has one, in front of all its cameras.
    Found,
    /// Fewer than two views with a camera see it; for a conic, fewer than three.
    TooFewViews,
    /// Its cameras have one centre.
    NoBaseline,
    /// Many features fit alike: a point on the baseline, or a line in one plane with all the centres.
    Ambiguous,
    /// Its rays are parallel or diverge, so the best fit in front of the cameras is at infinity.
    AtInfinity,
    /// Its rays meet behind a camera, so the best fit in front, if there is any, touches that camera.
    Behind,
}

impl Status {
    /// Its name in files, such as `at-infinity`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Found => "found",
            Self::TooFewViews => "too-few-views",
            Self::NoBaseline => "no-baseline",
            Self::Ambiguous => "ambiguous",
            Self::AtInfinity => "at-infinity",
            Self::Behind => "behind",
        }
    }
}

/// What it means, in a few words.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Found => "found",
            Self::TooFewViews => "too few views with a camera",
            Self::NoBaseline => "no baseline: its cameras have one centre",
            Self::Ambiguous => "undetermined: its depth does not change its images",
            Self::AtInfinity => "at infinity: its rays are parallel or diverge",
            Self::Behind => "its rays meet behind a camera",
        })
    }
}

/// The outcome for one track.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate<F> {
    /// `Found`, or why there is no feature.
    pub status: Status,
    /// The point, line or quadric, if it was found.
    pub feature: Option<F>,
    /// The sum over the views of rᵀΣ⁻¹r, for errors r with covariance Σ: squared pixels by default. Without a
    /// feature it is the least cost that was approached, or infinite.
    pub cost: f64,
    /// Nothing in front of all the track's cameras costs less. It is 0 where nothing more is proven.
    pub lower_bound: f64,
    /// Whether the bound is within [`Options::gap`](super::Options::gap) of the cost.
    pub certified: bool,
    /// The number of sightings that have a camera.
    pub views: usize,
    /// The number of regions that branch and bound examined.
    pub nodes: usize,
}

impl<F> Estimate<F> {
    pub(super) fn failed(status: Status, views: usize) -> Self {
        Self {
            status,
            feature: None,
            cost: f64::INFINITY,
            lower_bound: 0.0,
            certified: false,
            views,
            nodes: 0,
        }
    }
}
