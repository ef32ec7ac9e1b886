//! The normal equations of a bundle adjustment, solved through their Schur complement (Triggs and others,
//! Bundle Adjustment: A Modern Synthesis, 2000).
//!
//! Views are coupled only with points, and both with a few global parameters. Whichever side has more
//! unknowns is eliminated block by block, so the time is linear in the points for given views, and in the
//! views for given points. The gradient rides along as a last row and column.

use nalgebra::{SMatrix, SVector};

use super::dense::Symmetric;
use super::scene::INTRINSICS;

/// The intrinsics, then two angles of the plane's normal.
pub(super) const GLOBALS: usize = INTRINSICS + 2;
/// The globals and the gradient.
pub(super) const BORDER: usize = GLOBALS + 1;

/// Columns gathered for one matrix product.
const BATCH_COLUMNS: usize = 48;
/// A block that touches less than one in this many rows is cheaper to subtract entry by entry.
const SPARSE_RATIO: usize = 5;

pub(super) type Covariance = SMatrix<f64, GLOBALS, GLOBALS>;

/// The rows of one view or one point.
#[derive(Clone, Copy)]
pub(super) struct Block<const N: usize> {
    /// The lower triangle.
    pub diagonal: [[f64; N]; N],
    pub border: [[f64; BORDER]; N],
}

impl<const N: usize> Block<N> {
    pub const ZERO: Self = Self { diagonal: [[0.0; N]; N], border: [[0.0; BORDER]; N] };

    /// The Cholesky factor of the damped diagonal block, with the reciprocals of its own diagonal.
    fn factor(&self, damping: f64) -> Option<[[f64; N]; N]> {
        let mut l = self.diagonal;
        for j in 0..N {
            for i in j..N {
                let entry = if i == j { damped(l[j][j], damping) } else { l[i][j] };
                let rest = entry - (0..j).map(|k| l[i][k] * l[j][k]).sum::<f64>();
                l[i][j] = if i == j { (rest > 0.0).then(|| rest.sqrt().recip())? } else { rest * l[j][j] };
            }
        }
        Some(l)
    }
}

/// A diagonal entry after Marquardt's damping. An unknown that nothing depends on stays where it is.
fn damped(entry: f64, damping: f64) -> f64 {
    if entry == 0.0 { 1.0 } else { entry * (1.0 + damping) }
}

#[inline(always)]
fn forward<const N: usize>(l: &[[f64; N]; N], mut x: [f64; N]) -> [f64; N] {
    for i in 0..N {
        for k in 0..i {
            x[i] -= l[i][k] * x[k];
        }
        x[i] *= l[i][i];
    }
    x
}

fn backward<const N: usize>(l: &[[f64; N]; N], mut x: [f64; N]) -> [f64; N] {
    for i in (0..N).rev() {
        x[i] = (x[i] - (i + 1..N).map(|k| l[k][i] * x[k]).sum::<f64>()) * l[i][i];
    }
    x
}

/// Which view and point each observation links, in the order of elimination.
pub(super) struct Pattern {
    eliminate_points: bool,
    /// The eliminated block, the kept block and the observation, sorted.
    links: Vec<[u32; 3]>,
}

impl Pattern {
    /// From the view and point of each observation, and the number of unknowns on each side.
    pub fn new(ends: impl Iterator<Item = [usize; 2]>, view_unknowns: usize, point_unknowns: usize) -> Self {
        let eliminate_points = point_unknowns >= view_unknowns;
        let link = |(index, [view, point]): (usize, [usize; 2])| {
            if eliminate_points { [point, view, index] } else { [view, point, index] }.map(|n| n as u32)
        };
        let mut links: Vec<[u32; 3]> = ends.enumerate().map(link).collect();
        links.sort_unstable();
        Self { eliminate_points, links }
    }
}

/// JᵀWJ and JᵀWr, for `V` unknowns a view and `P` a point.
pub(super) struct Normal<const V: usize, const P: usize> {
    pub views: Vec<Block<V>>,
    pub points: Vec<Block<P>>,
    /// One for each observation.
    pub links: Vec<[[f64; P]; V]>,
    /// The lower triangle.
    pub corner: SMatrix<f64, BORDER, BORDER>,
}

/// The solution of the normal equations.
pub(super) struct Step {
    pub views: Vec<f64>,
    pub points: Vec<f64>,
    pub globals: SVector<f64, GLOBALS>,
    /// The decrease in cost that it promises.
    pub gain: f64,
    /// Of the globals, for residuals of unit variance.
    pub covariance: Covariance,
}

impl<const V: usize, const P: usize> Normal<V, P> {
    /// The damped step that leaves the `held` globals alone; `None` if the equations are singular.
    pub fn solve(&self, pattern: &Pattern, damping: f64, held: &[bool; GLOBALS]) -> Option<Step> {
        let common = Common { pattern, corner: &self.corner, damping, held };
        if pattern.eliminate_points {
            common.solve(&self.views, &self.points, |index| self.links[index])
        } else {
            let transposed =
                |index: usize| std::array::from_fn(|i| std::array::from_fn(|j| self.links[index][j][i]));
            let step = common.solve(&self.points, &self.views, transposed)?;
            Some(Step { views: step.points, points: step.views, ..step })
        }
    }
}

/// What a solution needs, whichever side is eliminated.
struct Common<'a> {
    pattern: &'a Pattern,
    corner: &'a SMatrix<f64, BORDER, BORDER>,
    damping: f64,
    held: &'a [bool; GLOBALS],
}

impl Common<'_> {
    /// The step, with the kept blocks as its views.
    fn solve<const K: usize, const E: usize>(
        &self,
        kept: &[Block<K>],
        eliminated: &[Block<E>],
        link: impl Fn(usize) -> [[f64; E]; K],
    ) -> Option<Step> {
        let factors: Vec<_> =
            eliminated.iter().map(|block| block.factor(self.damping)).collect::<Option<_>>()?;
        let inner = K * kept.len();
        let mut reduced = Reduction::new(self.assemble(kept));
        let groups = || self.pattern.links.chunk_by(|a, b| a[0] == b[0]);
        let (mut places, mut rows) = (Vec::new(), Vec::new());
        for group in groups() {
            let (block, l) = (&eliminated[group[0][0] as usize], &factors[group[0][0] as usize]);
            places.clear();
            rows.clear();
            for &[_, other, index] in group {
                places.extend(K * other as usize..K * (other as usize + 1));
                rows.extend(link(index as usize).map(|row| forward(l, row)));
            }
            places.extend(inner..inner + BORDER);
            rows.extend((0..BORDER).map(|g| forward(l, std::array::from_fn(|e| block.border[e][g]))));
            reduced.subtract(&places, &rows);
        }
        let (x, covariance) = self.solve_reduced(reduced.finish())?;
        let (outer, globals) = (&x[inner..], SVector::from_row_slice(&x[inner..inner + GLOBALS]));
        let mut gain = -(0..GLOBALS).map(|g| self.corner[(GLOBALS, g)] * globals[g]).sum::<f64>();
        gain -=
            kept.iter().flat_map(|block| &block.border).zip(&x).map(|(row, x)| row[GLOBALS] * x).sum::<f64>();
        let mut rest = vec![0.0; E * eliminated.len()];
        for group in groups() {
            let at = group[0][0] as usize;
            let border = &eliminated[at].border;
            let mut sum = border.map(|row| -row.iter().zip(outer).map(|(a, b)| a * b).sum::<f64>());
            for &[_, other, index] in group {
                for (row, x) in link(index as usize).iter().zip(&x[K * other as usize..]) {
                    (0..E).for_each(|e| sum[e] -= row[e] * x);
                }
            }
            let step = backward(&factors[at], forward(&factors[at], sum));
            gain -= (0..E).map(|e| border[e][GLOBALS] * step[e]).sum::<f64>();
            rest[E * at..][..E].copy_from_slice(&step);
        }
        gain.is_finite().then(|| Step { views: x[..inner].to_vec(), points: rest, globals, gain, covariance })
    }

    /// The rows and columns that are kept, damped.
    fn assemble<const K: usize>(&self, kept: &[Block<K>]) -> Symmetric {
        let inner = K * kept.len();
        let mut matrix = Symmetric::zeros(inner + BORDER);
        for (index, block) in kept.iter().enumerate() {
            for j in 0..K {
                let column = K * index + j;
                (j..K).for_each(|i| matrix[(K * index + i, column)] = block.diagonal[i][j]);
                (0..BORDER).for_each(|g| matrix[(inner + g, column)] = block.border[j][g]);
            }
        }
        for j in 0..BORDER {
            (j..BORDER).for_each(|i| matrix[(inner + i, inner + j)] = self.corner[(i, j)]);
        }
        (0..inner + GLOBALS).for_each(|i| matrix[(i, i)] = damped(matrix[(i, i)], self.damping));
        matrix
    }

    /// The step of the kept blocks and the globals, followed by a 1; and the covariance of the globals.
    fn solve_reduced(&self, mut matrix: Symmetric) -> Option<(Vec<f64>, Covariance)> {
        let inner = matrix.size - BORDER;
        matrix.factorise(inner)?;
        let free = |i: usize, j: usize| !self.held[i] && !self.held[j];
        let information = Covariance::from_fn(|i, j| {
            if free(i, j) { matrix[(inner + i.max(j), inner + i.min(j))] } else { f64::from(i == j) }
        });
        let covariance =
            information.cholesky()?.inverse().map_with_location(|i, j, c| c * f64::from(free(i, j)));
        let globals = -covariance * SVector::from_fn(|g, _| matrix[(inner + GLOBALS, inner + g)]);
        let mut x = vec![1.0; inner + BORDER];
        x[inner..inner + GLOBALS].copy_from_slice(globals.as_slice());
        matrix.back_substitute(inner, &mut x);
        Some((x, covariance))
    }
}

/// A symmetric matrix from which products Z·Zᵀ are being subtracted.
struct Reduction {
    matrix: Symmetric,
    /// Columns of Z that wait to be subtracted together.
    batch: Vec<f64>,
}

impl Reduction {
    fn new(matrix: Symmetric) -> Self {
        Self { batch: Vec::with_capacity(matrix.stride * BATCH_COLUMNS), matrix }
    }

    /// Subtracts Z·Zᵀ for the Z that has these rows at these rising places, and zeros elsewhere.
    fn subtract<const E: usize>(&mut self, places: &[usize], rows: &[[f64; E]]) {
        let stride = self.matrix.stride;
        if places.len() * SPARSE_RATIO < self.matrix.size {
            for (j, (&place, right)) in places.iter().zip(rows).enumerate() {
                let column = &mut self.matrix.entries[place * stride..][..stride];
                for (&place, left) in places[j..].iter().zip(&rows[j..]) {
                    column[place] -= (0..E).map(|e| left[e] * right[e]).sum::<f64>();
                }
            }
            return;
        }
        let filled = self.batch.len();
        self.batch.resize(filled + E * stride, 0.0);
        for (e, column) in self.batch[filled..].chunks_exact_mut(stride).enumerate() {
            places.iter().zip(rows).for_each(|(&place, row)| column[place] = row[e]);
        }
        if self.batch.len() >= BATCH_COLUMNS * stride {
            self.matrix.subtract_square(&self.batch);
            self.batch.clear();
        }
    }

    fn finish(mut self) -> Symmetric {
        self.matrix.subtract_square(&self.batch);
        self.matrix
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;
    use crate::random::{normal, seeded};

    /// Against a dense solution of the same least squares, with either side eliminated, sparse and dense.
    #[test]
    fn steps_solve_the_normal_equations() {
        let mut rng = seeded(1);
        for (views, points, reach) in [(5, 40, 5), (40, 12, 40), (50, 90, 4)] {
            let ends: Vec<[usize; 2]> =
                (0..points).flat_map(|p| (0..reach).map(move |k| [(p + k) % views, p])).collect();
            let (first_point, first_global) = (3 * views, 3 * views + 2 * points);
            let size = first_global + BORDER;
            let mut jacobian = DMatrix::zeros(2 * ends.len(), size);
            for (row, [v, p]) in ends.iter().flat_map(|end| [end, end]).enumerate() {
                let point = first_point + 2 * p;
                for column in (3 * v..3 * v + 3).chain(point..point + 2).chain(first_global..size) {
                    jacobian[(row, column)] = normal(&mut rng);
                }
            }
            let full = jacobian.transpose() * &jacobian;
            fn part<const R: usize, const C: usize>(m: &DMatrix<f64>, i: usize, j: usize) -> [[f64; C]; R] {
                std::array::from_fn(|r| std::array::from_fn(|c| m[(i + r, j + c)]))
            }
            fn block<const N: usize>(m: &DMatrix<f64>, at: usize) -> Block<N> {
                Block { diagonal: part(m, at, at), border: part(m, at, m.nrows() - BORDER) }
            }
            let equations = Normal::<3, 2> {
                views: (0..views).map(|v| block(&full, 3 * v)).collect(),
                points: (0..points).map(|p| block(&full, first_point + 2 * p)).collect(),
                links: ends.iter().map(|[v, p]| part(&full, 3 * v, first_point + 2 * p)).collect(),
                corner: full.fixed_view::<BORDER, BORDER>(first_global, first_global).into(),
            };
            let pattern = Pattern::new(ends.iter().copied(), 3 * views, 2 * points);
            let step = equations.solve(&pattern, 0.0, &[false; GLOBALS]).unwrap();
            let x = DVector::from_vec([&step.views, &step.points, step.globals.as_slice(), &[1.0]].concat());
            assert!((&full * &x).rows(0, size - 1).amax() < 1e-9);
            assert!((full[(size - 1, size - 1)] - (&jacobian * x).norm_squared() - step.gain).abs() < 1e-8);
            let inverse = full.view((0, 0), (size - 1, size - 1)).into_owned().cholesky().unwrap().inverse();
            assert!((inverse[(first_global, first_global)] - step.covariance[(0, 0)]).abs() < 1e-12);
        }
    }
}
