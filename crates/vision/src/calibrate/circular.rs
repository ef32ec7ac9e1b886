//! The camera that best explains a set of homographies, through the plane's circular points (Triggs,
//! Autocalibration from Planar Scenes, 1998).
//!
//! If a and b are perpendicular directions of equal length in the plane, c = a + i·b lies on the absolute
//! conic, and its image z = H·c in every view satisfies g = (z₁ − c₁z₃)² + (z₂ − c₂z₃)² + f²z₃² = 0. These are
//! Heikkilä's two constraints as one complex equation. Each view's g is weighed by the covariance of its
//! homography, so that the cost is, to first order, that of a bundle adjustment, at a tiny part of the work.

use nalgebra::{Complex, Matrix2, Matrix3, SMatrix, SVector, Vector2, Vector3};

use super::frame::{calibration_matrix, inverse_calibration};
use super::scene::{Motion, Point, Scene, tangents};
use crate::Observation;
use crate::least_squares::{Quadratic, Termination, minimise};
use crate::sort::Sort;

type Number = Complex<f64>;
type Entries = SVector<f64, 9>;

/// Enough for costs that are compared to a tenth of their noise.
const EFFORT: Termination = Termination { steps: 60, tolerance: 1e-5 };
/// Focal lengths are searched within e to this power of the image size, either way.
const LOG_FOCAL_RANGE: f64 = 6.0;
/// Newton steps that make a homography satisfy g = 0 exactly.
const CORRECTIONS: usize = 3;

/// One view's homography from the plane's coordinates, with its uncertainty.
#[derive(Clone, Debug)]
pub(super) struct Mapping {
    pub view: usize,
    pub matrix: Matrix3<f64>,
    /// Of its entries by columns, for unit noise.
    covariance: SMatrix<f64, 9, 9>,
    /// The points of the plane that the view sees.
    pub rays: Vec<Vector3<f64>>,
    /// Whether the view has a lens of its own.
    own_lens: bool,
}

/// The mappings of a projective scene, the reference view's first.
pub(super) fn mappings(scene: &Scene, inliers: &[Observation]) -> Vec<Mapping> {
    let matrices: Vec<_> = scene.motions.iter().map(|motion| motion.map(|m| m.matrix.normalize())).collect();
    let mut sums = vec![(SMatrix::<f64, 9, 9>::zeros(), Vec::new()); matrices.len()];
    let views = scene.used_views().count() as f64;
    for track in inliers.chunk_by(|a, b| a.point == b.point) {
        // The error of a point that all views see is common to them; in a short track it adds to the noise.
        let weight = 1.0 - 1.0 / track.len() as f64 + 1.0 / views;
        for seen in track {
            let (Some(matrix), Some(Point { ray, .. })) = (matrices[seen.view], scene.points[seen.point])
            else {
                continue;
            };
            let (y, (information, rays)) = (matrix * ray, &mut sums[seen.view]);
            for slope in [Vector3::new(1.0, 0.0, -y.x / y.z), Vector3::new(0.0, 1.0, -y.y / y.z)] {
                let row = Entries::from_column_slice((slope / y.z * ray.transpose()).as_slice());
                information.ger(weight, &row, &row, 1.0);
            }
            rays.push(ray);
        }
    }
    let mapping = |(view, (information, rays)): (usize, (SMatrix<f64, 9, 9>, _))| {
        let matrix = matrices[view]?;
        // The images say nothing of the matrix's scale, so that is pinned.
        let scale = Entries::from_column_slice(matrix.as_slice());
        let covariance =
            (information + scale * scale.transpose() * information.trace()).cholesky()?.inverse();
        Some(Mapping {
            view,
            matrix,
            covariance,
            rays,
            own_lens: scene.two_lenses && view == scene.reference,
        })
    };
    let mut mappings: Vec<Mapping> = sums.into_iter().enumerate().filter_map(mapping).collect();
    mappings.order_by_key(|mapping| mapping.view != scene.reference);
    mappings
}

/// A camera and the plane's circular point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hypothesis {
    circular: Vector3<Number>,
    /// Of most views, and of the one that may have a lens of its own.
    pub focals: [f64; 2],
    pub centre: Vector2<f64>,
}

/// g at one homography, with its derivatives.
struct Constraint {
    value: Vector2<f64>,
    /// By the circular point.
    by_point: Vector3<Number>,
    /// By the entries of the homography.
    by_entries: SMatrix<f64, 9, 2>,
    by_log_focal: Number,
    by_centre: [Number; 2],
}

impl Hypothesis {
    /// The hypothesis under which the plane has this normal in the view of `mapping`.
    pub fn new(
        focals: [f64; 2],
        centre: Vector2<f64>,
        mapping: &Mapping,
        normal: &Vector3<f64>,
    ) -> Option<Self> {
        let back = mapping.matrix.try_inverse()?
            * calibration_matrix(focals[usize::from(mapping.own_lens)], &centre);
        let [a, b] = tangents(normal).map(|direction| back * direction);
        Some(Self { circular: a.zip_map(&b, Complex::new).normalize(), focals, centre })
    }

    pub fn focal_of(&self, mapping: &Mapping) -> f64 {
        self.focals[usize::from(mapping.own_lens)]
    }

    fn directions(&self) -> [Vector3<f64>; 2] {
        [self.circular.map(|z| z.re), self.circular.map(|z| z.im)]
    }

    /// The plane's line at infinity, in its coordinates.
    pub fn horizon(&self) -> Vector3<f64> {
        let [a, b] = self.directions();
        a.cross(&b).normalize()
    }

    /// K⁻¹·H: from the plane's coordinates to directions in a camera.
    pub fn calibrated(&self, mapping: &Mapping, matrix: &Matrix3<f64>) -> Matrix3<f64> {
        inverse_calibration(self.focal_of(mapping), &self.centre) * matrix
    }

    /// The plane's normal in a view, up to sign.
    pub fn normal_in(&self, mapping: &Mapping) -> Vector3<f64> {
        let [a, b] = self.directions().map(|direction| self.calibrated(mapping, &mapping.matrix) * direction);
        a.cross(&b).normalize()
    }

    fn constraint(&self, mapping: &Mapping, matrix: &Matrix3<f64>) -> Constraint {
        let [a, b] = self.directions();
        let z = (matrix * a).zip_map(&(matrix * b), Complex::new);
        let (x, y) = (z[0] - z[2] * self.centre.x, z[1] - z[2] * self.centre.y);
        let depth = z[2] * self.focal_of(mapping).powi(2);
        let value = x * x + y * y + depth * z[2];
        let slope = [x, y, depth - x * self.centre.x - y * self.centre.y].map(|w| w * 2.0);
        let mut by_entries = SMatrix::<f64, 9, 2>::zeros();
        for k in 0..9 {
            let entry = slope[k % 3] * self.circular[k / 3];
            (by_entries[(k, 0)], by_entries[(k, 1)]) = (entry.re, entry.im);
        }
        Constraint {
            value: Vector2::new(value.re, value.im),
            by_point: Vector3::from_fn(|j, _| (0..3).map(|i| slope[i] * matrix[(i, j)]).sum()),
            by_entries,
            by_log_focal: depth * z[2] * 2.0,
            by_centre: [x, y].map(|w| w * z[2] * -2.0),
        }
    }

    /// g, its inverse covariance, and the nearest homography at which it vanishes to first order.
    fn correction(
        &self,
        mapping: &Mapping,
        matrix: &Matrix3<f64>,
    ) -> (Vector2<f64>, Matrix2<f64>, Matrix3<f64>) {
        let Constraint { value, by_entries, .. } = self.constraint(mapping, matrix);
        let spread = mapping.covariance * by_entries;
        let weight = by_entries.tr_mul(&spread).try_inverse().unwrap_or(Matrix2::repeat(f64::NAN));
        (value, weight, matrix - Matrix3::from_column_slice((spread * (weight * value)).as_slice()))
    }

    /// How much the squared errors of a view must grow for it to agree.
    pub fn misfit(&self, mapping: &Mapping) -> f64 {
        let (value, weight, _) = self.correction(mapping, &mapping.matrix);
        Some(value.dot(&(weight * value))).filter(|cost| *cost >= 0.0).unwrap_or(f64::INFINITY)
    }

    /// The motion from the first view to each, and the normal, with the matrix that takes the plane's
    /// coordinates to rays of the first view.
    pub fn motions(&self, mappings: &[Mapping]) -> Option<(Vec<Motion>, Vector3<f64>, Matrix3<f64>)> {
        let frame = |mapping: &Mapping| {
            let exact =
                (0..CORRECTIONS).fold(mapping.matrix, |matrix, _| self.correction(mapping, &matrix).2);
            let calibrated = self.calibrated(mapping, &exact);
            let [a, b] = self.directions().map(|direction| calibrated * direction);
            let (first, third) = (a.normalize(), a.cross(&b).normalize());
            (calibrated / a.norm(), Matrix3::from_columns(&[first, third.cross(&first), third]))
        };
        let (to_rays, axes) = frame(&mappings[0]);
        let (from_rays, normal) = (to_rays.try_inverse()?, axes.column(2).into_owned());
        let normal = normal * normal.dot(&(to_rays * mappings[0].rays.iter().sum::<Vector3<f64>>())).signum();
        let motion = |mapping: &Mapping| {
            let (calibrated, own_axes) = frame(mapping);
            let rotation = own_axes * axes.transpose();
            Motion { matrix: rotation, translation: (calibrated * from_rays - rotation) * normal }
        };
        let mut motions: Vec<Motion> = mappings.iter().map(motion).collect();
        motions[0] = Motion::linear(Matrix3::identity());
        motions.iter().all(|m| m.translation.norm().is_finite()).then_some((motions, normal, to_rays))
    }

    /// The two complex directions in which the circular point can move.
    fn moves(&self) -> [Vector3<Number>; 2] {
        [self.circular.conjugate(), self.horizon().map(Complex::from)]
    }
}

/// The fit of a hypothesis to homographies.
#[derive(Clone, Copy)]
pub(super) struct Objective<'a> {
    pub mappings: &'a [Mapping],
    pub free_focals: [bool; 2],
    /// The expected principal point, and the weight of a distance from it; `None` holds it.
    pub centre: Vector2<f64>,
    pub centre_weight: Option<f64>,
    /// How many of the views that fit worst are ignored.
    pub trimmed: usize,
}

impl Objective<'_> {
    /// The local minimum near `start`, and its cost.
    pub fn minimise(&self, start: Hypothesis) -> (Hypothesis, f64) {
        let (best, quadratic) = minimise(start, EFFORT, |at| self.quadratic(at), Self::moved);
        (best, if quadratic.cost.is_nan() { f64::INFINITY } else { quadratic.cost })
    }

    /// The misfits of the views that count, in any order.
    fn counted(&self, hypothesis: &Hypothesis) -> Vec<f64> {
        let mut misfits: Vec<f64> = self.mappings.iter().map(|mapping| hypothesis.misfit(mapping)).collect();
        let kept = misfits.len() - self.trimmed;
        misfits.select_nth_unstable_by(kept - 1, f64::total_cmp);
        misfits.truncate(kept);
        misfits
    }

    /// The cost without the prior.
    pub fn misfit(&self, hypothesis: &Hypothesis) -> f64 {
        self.counted(hypothesis).iter().sum()
    }

    /// The unknowns are four of the circular point, the logarithms of both focal lengths, and the centre.
    fn quadratic(&self, at: &Hypothesis) -> Quadratic<8> {
        let mut sum = Quadratic { cost: 0.0, gradient: SVector::zeros(), matrix: SMatrix::zeros() };
        let worst =
            if self.trimmed > 0 { self.counted(at).into_iter().fold(0.0, f64::max) } else { f64::INFINITY };
        let moves = at.moves();
        for mapping in self.mappings {
            let (value, weight, corrected) = at.correction(mapping, &mapping.matrix);
            let cost = value.dot(&(weight * value));
            if cost > worst {
                continue;
            }
            // Derivatives at the corrected homography account for the change of the weight.
            let constraint = at.constraint(mapping, &corrected);
            let [first, second] = moves.map(|direction| constraint.by_point.dot(&direction));
            let mut columns = [Number::default(); 8];
            columns[..4].copy_from_slice(&[first, first * Number::I, second, second * Number::I]);
            if self.free_focals[usize::from(mapping.own_lens)] {
                columns[4 + usize::from(mapping.own_lens)] = constraint.by_log_focal;
            }
            if self.centre_weight.is_some() {
                columns[6..].copy_from_slice(&constraint.by_centre);
            }
            let jacobian =
                SMatrix::<f64, 8, 2>::from_fn(|k, r| if r == 0 { columns[k].re } else { columns[k].im });
            sum.cost += if cost >= 0.0 { cost } else { f64::INFINITY };
            sum.gradient += jacobian * (weight * value);
            sum.matrix += jacobian * weight * jacobian.transpose();
        }
        let (offset, weight) = (at.centre - self.centre, self.centre_weight.unwrap_or(0.0));
        for k in 0..2 {
            sum.cost += weight * offset[k] * offset[k];
            sum.gradient[6 + k] += weight * offset[k];
            sum.matrix[(6 + k, 6 + k)] += weight;
        }
        sum
    }

    fn moved(from: &Hypothesis, step: &SVector<f64, 8>) -> Hypothesis {
        let [first, second] = from.moves();
        let circular =
            from.circular + first * Complex::new(step[0], step[1]) + second * Complex::new(step[2], step[3]);
        let focal = |k: usize| match step[4 + k] {
            0.0 => from.focals[k],
            change => (from.focals[k].ln() + change).clamp(-LOG_FOCAL_RANGE, LOG_FOCAL_RANGE).exp(),
        };
        let centre = from.centre + Vector2::new(step[6], step[7]);
        Hypothesis { circular: circular.normalize(), focals: [focal(0), focal(1)], centre }
    }
}
