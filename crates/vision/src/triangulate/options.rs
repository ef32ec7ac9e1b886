//! The choices of a triangulation.

use crate::{Error, Result};

/// How much work goes into each track.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// The linear estimate alone
    Linear,
    /// Gauss–Newton from the linear estimate
    Local,
    /// Then a cheap proof that the minimum is global, and more starts where it fails
    #[default]
    Fast,
    /// Then branch and bound where there is still no proof; needs the cargo feature `certify`
    Certified,
}

/// Which side of each camera is its front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Fronts {
    /// The side on which most of the tracks lie, so that a camera and its negative are the same
    #[default]
    Voted,
    /// The side where the third coordinate of P·(x, y, z, 1) is positive
    Given,
}

/// The choices of a [`Triangulator`](super::Triangulator).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The method; `Fast` by default.
    pub method: Method,
    /// How fronts are chosen; `Voted` by default.
    pub fronts: Fronts,
    /// The share of the cost by which the lower bound of a certified estimate may fall short; 0.01 by default.
    pub gap: f64,
    /// The most regions that branch and bound examines for one track; 2,000 by default.
    pub max_nodes: usize,
    /// The most threads to use, or 0 for one on each core; 1 by default.
    pub threads: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::Fast, fronts: Fronts::Voted, gap: 0.01, max_nodes: 2000, threads: 1 }
    }
}

impl Options {
    /// A gap below this many squared pixels counts as closed: on exact data no relative gap can be.
    pub const GAP_FLOOR: f64 = 1e-9;
    /// The cone programs are solved to 1e-8, so a smaller gap could not be closed.
    const LEAST_GAP: f64 = 1e-6;

    /// These options with another method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// These options with another choice of fronts.
    #[must_use]
    pub fn with_fronts(self, fronts: Fronts) -> Self {
        Self { fronts, ..self }
    }

    /// These options with another gap.
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// These options with another limit on the regions.
    #[must_use]
    pub fn with_max_nodes(self, max_nodes: usize) -> Self {
        Self { max_nodes, ..self }
    }

    /// These options with another number of threads.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        if !(Self::LEAST_GAP..1.0).contains(&self.gap) {
            let message = format!("the gap must be at least {:e} and below 1", Self::LEAST_GAP);
            return Err(Error::input(message).with_help("it is a share of the cost: 0.01 is 1%"));
        }
        if self.method == Method::Certified && !cfg!(feature = "certify") {
            return Err(Error::input("branch and bound needs a build with the cargo feature `certify`"));
        }
        Ok(())
    }

    /// Whether a bound proves a cost.
    pub(super) fn closes(&self, cost: f64, bound: f64) -> bool {
        cost - bound <= self.gap * cost + Self::GAP_FLOOR
    }
}
