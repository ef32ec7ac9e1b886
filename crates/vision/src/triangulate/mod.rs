//! Triangulation of points, lines and conics from known cameras, with a lower bound on the cost.
//!
//! Josephson and Kahl, Triangulation of Points, Lines and Conics, 2008. In homogeneous coordinates X (four for
//! a point, six of Plücker for a line, ten of a dual quadric) the weighted error in each view is a ratio
//! |A·X|² / (c·X)². A linear estimate and Gauss–Newton find a minimum of their sum. A cheap test proves most
//! such minima global, and branch and bound on second-order cone relaxations settles the others.
//!
//! ```
//! use eliminant::vision::nalgebra::{Matrix3x4, Vector2, Vector3};
//! use eliminant::vision::triangulate::{Options, Pixel, Triangulator};
//!
//! let camera = |x: f64| Matrix3x4::new(500., 0., 0., -500. * x, 0., 500., 0., 0., 0., 0., 1., 0.);
//! let track = vec![Pixel::new(0, Vector2::new(100.0, 50.5)), Pixel::new(1, Vector2::new(0.0, 49.5))];
//! let estimates = Triangulator::new(&[camera(0.0), camera(1.0)], &Options::default())?.points(&[track])?;
//! let point = estimates[0].feature.unwrap();
//! assert!((point.position - Vector3::new(1.0, 0.5, 5.0)).norm() < 1e-9 && estimates[0].certified);
//! # Ok::<(), eliminant::Error>(())
//! ```

#[cfg(feature = "certify")]
mod branch_and_bound;
mod camera;
mod cheirality;
mod conic;
mod cost;
mod ellipse;
mod estimate;
#[doc(hidden)]
pub mod lens;
mod line;
mod local;
mod options;
mod point;
mod quick_bound;
mod track;

use std::sync::atomic::{AtomicUsize, Ordering};

use camera::Camera;
#[doc(hidden)]
pub use camera::check as check_camera;
pub use conic::Quadric;
pub use ellipse::Ellipse;
pub use estimate::{Estimate, Status};
pub use line::{Line, Segment};
use nalgebra::Matrix3x4;
pub use options::{Fronts, Method, Options};
pub use point::{Pixel, Point};
use track::Sighting;

use crate::interrupt::Interrupt;
use crate::sort::Sort;
use crate::{Error, Result};

/// Tracks that a thread takes at a time: few, since one search may cost as much as a thousand easy tracks.
const BATCH: usize = 8;

/// Cameras and options, ready to triangulate tracks.
///
/// A track is the sightings of one feature. Each names its view by its place among the cameras; a sighting
/// whose number is past the last camera is left out. The estimates come in the order of the tracks, and one
/// that fails has a [`Status`] that says why.
pub struct Triangulator<'a> {
    cameras: Vec<Camera>,
    options: Options,
    progress: &'a (dyn Fn(usize) + Sync),
}

impl<'a> Triangulator<'a> {
    /// Takes cameras that map homogeneous world points to homogeneous pixels, each at any scale.
    ///
    /// # Errors
    /// If a camera is not finite or has rank below 3, or an option is out of range.
    pub fn new(cameras: &[Matrix3x4<f64>], options: &Options) -> Result<Self> {
        options.check()?;
        let camera = |(view, matrix)| camera::check(matrix, &view).map(|()| Camera::new(matrix));
        let cameras = cameras.iter().enumerate().map(camera).collect::<Result<_>>()?;
        Ok(Self { cameras, options: options.clone(), progress: &|_| {} })
    }

    /// Tells `progress`, from any thread, how many more tracks are done.
    #[must_use]
    pub fn with_progress(self, progress: &'a (dyn Fn(usize) + Sync)) -> Self {
        Self { progress, ..self }
    }

    /// Triangulates points.
    ///
    /// # Errors
    /// If a coordinate is not finite, or a covariance is not positive definite.
    pub fn points(&self, tracks: &[Vec<Pixel>]) -> Result<Vec<Estimate<Point>>> {
        self.run(tracks)
    }

    /// Triangulates lines.
    ///
    /// # Errors
    /// As for points, or if a segment has no length.
    pub fn lines(&self, tracks: &[Vec<Segment>]) -> Result<Vec<Estimate<Line>>> {
        self.run(tracks)
    }

    /// Triangulates the quadrics, flat or solid, whose outlines are these ellipses.
    ///
    /// # Errors
    /// As for points, or if a shape is not that of an ellipse.
    pub fn conics(&self, tracks: &[Vec<Ellipse>]) -> Result<Vec<Estimate<Quadric>>> {
        self.run(tracks)
    }

    fn run<S: Sighting<N, R>, const N: usize, const R: usize>(
        &self,
        tracks: &[Vec<S>],
    ) -> Result<Vec<Estimate<S::Feature>>> {
        for (number, track) in tracks.iter().enumerate() {
            for seen in track {
                let place = |fault| Error::input(format!("track {number}, view {}: {fault}", seen.view()));
                seen.check().map_err(place)?;
            }
        }
        let mut cameras = self.cameras.clone();
        if self.options.fronts == Fronts::Voted {
            cameras.iter_mut().for_each(Camera::face_as_physical);
            let votes = self.map(tracks.len(), &|at| cheirality::votes(&cameras, &tracks[at]));
            cheirality::elect(&mut cameras, votes.into_iter().flatten());
        }
        Ok(self.map(tracks.len(), &|at| {
            let estimate = track::triangulate(&cameras, &tracks[at], &self.options);
            (self.progress)(1);
            estimate
        }))
    }

    /// `work` at every number below `count`, in order, whatever the number of threads.
    fn map<T: Send>(&self, count: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
        let interrupt = Interrupt::current();
        let work = |at: usize| {
            interrupt.check();
            work(at)
        };
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = match self.options.threads {
            1 => return (0..count).map(work).collect(),
            0 => cores(),
            threads => threads.min(cores()),
        };
        let next = AtomicUsize::new(0);
        let worker = || {
            let starts = std::iter::repeat_with(|| next.fetch_add(BATCH, Ordering::Relaxed));
            let batch = |start: usize| (start, (start..count.min(start + BATCH)).map(work).collect());
            starts.take_while(|&start| start < count).map(batch).collect::<Vec<(usize, Vec<T>)>>()
        };
        let mut batches = std::thread::scope(|scope| {
            let others: Vec<_> =
                (1..threads.min(count.div_ceil(BATCH))).map(|_| scope.spawn(worker)).collect();
            let mut batches = worker();
            for other in others {
                batches.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            batches
        });
        batches.order_by_key(|(start, _)| *start);
        batches.into_iter().flat_map(|(_, batch)| batch).collect()
    }
}
