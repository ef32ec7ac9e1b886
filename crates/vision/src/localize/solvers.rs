//! The search for a camera: its minimal samples, and the refinement of a hypothesis.
//!
//! Besides the samples of Josephson and others there are two for maps with next to no true points. Five or six
//! matches to one known view give the rotation and the direction from it, and any other match the distance.

use nalgebra::Vector3;

use super::camera::{Camera, FOCAL_RANGE, Linearised};
use super::map::{POINTS, RAYS, Row, VIEW, direction, place};
use crate::Pose;
use crate::columns::Columns;
use crate::kernel::lane::Lane;
use crate::least_squares::{Quadratic, Termination, minimise};
use crate::minimal::{self, FocalPose, Landmarks, Line, Solutions};
use crate::ransac::{self, Problem, Solver};
use crate::statistics::{Loss, REACH};

/// Points and rays in a sample, and about the microseconds that it takes to solve and score one.
const CALIBRATED: [Solver<2>; 4] = [
    Solver { sample: [3, 0], cost: 0.5 },
    Solver { sample: [2, 2], cost: 3.0 },
    Solver { sample: [1, 5], cost: 3.0 },
    Solver { sample: [0, 6], cost: 3.0 },
];
const UNKNOWN_FOCAL: [Solver<2>; 4] = [
    Solver { sample: [4, 0], cost: 15.0 },
    Solver { sample: [3, 1], cost: 15.0 },
    Solver { sample: [1, 6], cost: 4.0 },
    Solver { sample: [0, 7], cost: 4.0 },
];

/// The problem of placing a camera.
pub(super) struct Resection<'a> {
    /// fx and fy, if they are known.
    known: Option<[f64; 2]>,
    pub(super) threshold: f64,
    /// The rays of each known view.
    views: Vec<&'a [Row]>,
    /// Those that the matches are enough for.
    solvers: Vec<Solver<2>>,
}

impl<'a> Resection<'a> {
    pub(super) fn new(known: Option<[f64; 2]>, threshold: f64, rows: &'a [Vec<Row>; 2]) -> Self {
        let views: Vec<&[Row]> = rows[RAYS].chunk_by(|a, b| a[VIEW] == b[VIEW]).collect();
        let fullest = views.iter().map(|rays| rays.len()).max().unwrap_or(0);
        let possible = |&Solver { sample: [points, rays], .. }: &Solver<2>| match points {
            0 => views.len() > 1 && fullest >= rays - 1,
            1 => !rows[POINTS].is_empty() && fullest >= rays,
            _ => rows[POINTS].len() >= points && rows[RAYS].len() >= rays,
        };
        let solvers =
            if known.is_some() { CALIBRATED } else { UNKNOWN_FOCAL }.into_iter().filter(possible).collect();
        Self { known, threshold, views, solvers }
    }

    /// The number of unknowns.
    pub(super) fn freedom(&self) -> usize {
        if self.known.is_some() { 6 } else { 7 }
    }

    /// The loss that first refines a hypothesis. Its scale is half that of [`Loss::wide`], since the threshold allows
    /// for the errors of a map, and is many times the noise.
    pub(super) fn wide_loss(&self) -> Loss {
        Loss::Cauchy { scale: self.threshold / 2.0, cutoff: REACH * self.threshold }
    }

    pub(super) fn near(&self, camera: &Camera, cutoff: f64) -> Linearised {
        Linearised { camera: *camera, zoom: f64::from(self.known.is_none()), cutoff }
    }

    pub(super) fn descend(
        &self,
        start: &Camera,
        data: &[Columns<10>; 2],
        losses: [Loss; 2],
        termination: Termination,
    ) -> (Camera, Quadratic<7>) {
        minimise(*start, termination, |camera| self.quadratic(camera, data, losses), Camera::moved)
    }

    pub(super) fn quadratic(
        &self,
        camera: &Camera,
        data: &[Columns<10>; 2],
        losses: [Loss; 2],
    ) -> Quadratic<7> {
        self.near(camera, losses[RAYS].cutoff()).quadratic(data, losses)
    }

    /// The distance of each row from `camera`, in thresholds.
    pub(super) fn distances(&self, camera: &Camera, data: &[Columns<10>; 2]) -> [Vec<f64>; 2] {
        [POINTS, RAYS]
            .map(|kind| ransac::errors(self, camera, kind, &data[kind]).into_iter().map(f64::sqrt).collect())
    }

    /// The ray of a row, or its image point if the focal length is unknown.
    fn ray(&self, row: &Row) -> Vector3<f64> {
        let [fx, fy] = self.known.unwrap_or([1.0; 2]);
        Vector3::new(row[0] / fx, row[1] / fy, 1.0)
    }

    fn camera(&self, &FocalPose { pose, focal }: &FocalPose) -> Option<Camera> {
        (FOCAL_RANGE[0]..=FOCAL_RANGE[1])
            .contains(&focal)
            .then(|| Camera { pose, focal: self.known.unwrap_or([focal; 2]) })
    }

    /// The rays of samples of `N` rows, and what `landmarks` makes of each.
    fn split<T, const N: usize>(
        &self,
        samples: &[Row],
        landmarks: impl Fn(&[Row; N]) -> T,
    ) -> (Vec<[Vector3<f64>; N]>, Vec<T>) {
        samples
            .as_chunks::<N>()
            .0
            .iter()
            .map(|rows| (rows.map(|row| self.ray(&row)), landmarks(rows)))
            .unzip()
    }

    /// Samples of one match for the distance and then `N` rays, with the rays all from the view of the first: each
    /// that is not gives way to one that is, picked by its bits. Samples that cannot work are left out.
    fn in_one_view<const N: usize>(&self, samples: &[Row], kind: usize) -> (Vec<Row>, Vec<Row>) {
        let (mut others, mut rays) = (Vec::new(), Vec::new());
        for sample in samples.chunks_exact(N + 1) {
            let view = self.views[self.views.partition_point(|rays| rays[0][VIEW] < sample[1][VIEW])];
            if view.len() >= N && (kind == POINTS || sample[0][VIEW] != sample[1][VIEW]) {
                let salt = sample[0][0].to_bits() ^ sample[1][1].to_bits().rotate_left(21);
                let stand_in = |row: &Row| {
                    let hash = (salt ^ row[0].to_bits().rotate_left(42) ^ row[5].to_bits())
                        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
                    view[(hash >> 32) as usize % view.len()]
                };
                others.push(sample[0]);
                rays.extend(
                    sample[1..]
                        .iter()
                        .map(|row| if row[VIEW] == sample[1][VIEW] { *row } else { stand_in(row) }),
                );
            }
        }
        (others, rays)
    }
}

/// The camera that fits `row`, of those that have the rotation of `relative`, and see the known centre `anchor` in
/// the direction of its translation.
pub(super) fn slid(relative: &Camera, anchor: &Vector3<f64>, kind: usize, row: &Row) -> Option<Camera> {
    let Pose { rotation, translation: baseline } = relative.pose;
    let (ray, offset) = (relative.ray(row), rotation * (place(row) - anchor));
    // The normal of a plane through our ray that the point, or the other view's centre, must lie in.
    let normal = ray.cross(&if kind == POINTS { ray.cross(&baseline) } else { rotation * direction(row) });
    let distance = -normal.dot(&offset) / normal.dot(&baseline);
    let pose = Pose { rotation, translation: baseline * distance - rotation * anchor };
    (distance > 0.0 && distance.is_finite()).then_some(Camera { pose, ..*relative })
}

fn line(row: &Row) -> Line {
    Line { origin: place(row), direction: direction(row) }
}

/// The fourth of four points is only asked to lie on a line, which slants through the plane of the others.
fn three_and_a_half(rows: &[Row; 4]) -> Landmarks<3, 1> {
    let [a, b, c, origin] = rows.each_ref().map(place);
    let direction = (b - a).cross(&(c - a)).normalize() + (b - a).normalize();
    Landmarks { points: [a, b, c], lines: [Line { origin, direction }] }
}

/// The solutions of each instance.
fn solved<A, B, T: Copy + Default, const N: usize>(
    solver: fn(&[A], &[B], &mut [Solutions<T, N>]),
    first: &[A],
    second: &[B],
) -> impl Iterator<Item = (usize, T)> + use<A, B, T, N> {
    let mut solutions = vec![Solutions::new(); first.len()];
    solver(first, second, &mut solutions);
    solutions
        .into_iter()
        .enumerate()
        .flat_map(|(index, found)| found.into_iter().map(move |one| (index, one)))
}

impl Problem<10, 2> for Resection<'_> {
    type Model = Camera;

    fn solvers(&self) -> &[Solver<2>] {
        &self.solvers
    }

    fn solve(&self, solver: usize, samples: &[Row], models: &mut Vec<Camera>) {
        let calibrated = |pose: Pose| self.camera(&FocalPose { pose, focal: 1.0 });
        let [points, rays] = self.solvers[solver].sample;
        let kind = if points > 0 { POINTS } else { RAYS };
        match (points, self.known) {
            (0 | 1, Some(_)) => {
                let (others, rows) = self.in_one_view::<5>(samples, kind);
                let (ours, theirs) = self.split(&rows, |rows| rows.each_ref().map(direction));
                let found = solved(minimal::five_point_batch, &theirs, &ours);
                models.extend(found.filter_map(|(i, pose)| {
                    slid(&calibrated(pose)?, &place(&rows[5 * i]), kind, &others[i])
                }));
            }
            (0 | 1, None) => {
                let (others, rows) = self.in_one_view::<6>(samples, kind);
                let (ours, theirs) = self.split(&rows, |rows| rows.each_ref().map(direction));
                let found = solved(minimal::six_point_one_focal_batch, &theirs, &ours);
                models.extend(found.filter_map(|(i, found)| {
                    slid(&self.camera(&found)?, &place(&rows[6 * i]), kind, &others[i])
                }));
            }
            (2, _) => {
                let (ours, landmarks) = self.split(samples, |[a, b, c, d]| Landmarks {
                    points: [a, b].map(place),
                    lines: [c, d].map(line),
                });
                models.extend(
                    solved(minimal::hybrid_2_2_batch, &ours, &landmarks)
                        .filter_map(|(_, pose)| calibrated(pose)),
                );
            }
            (_, Some(_)) => {
                let (ours, points) = self.split(samples, |rows| rows.each_ref().map(place));
                models.extend(
                    solved(minimal::p3p_batch, &ours, &points).filter_map(|(_, pose)| calibrated(pose)),
                );
            }
            (_, None) => {
                let (ours, landmarks) = self.split(samples, |rows @ [a, b, c, d]| match rays {
                    0 => three_and_a_half(rows),
                    _ => Landmarks { points: [a, b, c].map(place), lines: [line(d)] },
                });
                let found = solved(minimal::hybrid_1_3_focal_batch, &ours, &landmarks);
                models.extend(found.filter_map(|(_, found)| self.camera(&found)));
            }
        }
    }

    #[inline(always)]
    fn error<L: Lane>(&self, camera: &Camera, kind: usize, row: &[L; 10]) -> L {
        camera.squared_error(kind, row) * L::splat(1.0 / (self.threshold * self.threshold))
    }

    /// First with a wide reach, for the inliers that a noisy sample missed.
    fn refine(&self, camera: &Camera, data: &[Columns<10>; 2]) -> Camera {
        let near = self.descend(camera, data, [self.wide_loss(); 2], Termination::ROUGH).0;
        self.descend(&near, data, [Loss::Squared { cutoff: self.threshold }; 2], Termination::ROUGH).0
    }
}
