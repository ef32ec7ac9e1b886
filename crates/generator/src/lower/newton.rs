//! The Gauss–Newton step that improves a root.

use eliminant_ir::{Array, Int, Mask, Real, Variable, briefly, each, each_down, entrywise, step};

use super::Solver;
use super::formulas::Residual;
use super::number::{Complex, Numbers};

/// What a step revealed.
pub(super) struct Stepped {
    /// Its largest coordinate, relative to that of the point.
    pub length: Real,
    /// The square of the smallest diagonal entry of the scaled Jacobian's triangular factor.
    pub regularity: Real,
}

/// Solves weights·columns·s = values for s in the least-squares sense by modified Gram–Schmidt, which needs no
/// pivoting. Row i of the n×(n + 1) `triangle` gets the squared length of axis i on its diagonal, and sᵢ at its end.
pub(super) fn least_squares(
    columns: Numbers,
    weights: Array,
    values: Numbers,
    m: Int,
    n: Int,
    triangle: Numbers,
) {
    let (is_complex, zero) = (columns.is_complex(), Int::from(0));
    let inner = |a: Numbers, b: Numbers| {
        Complex::sum(is_complex, zero, m, |sum, k| sum.plus(a.get(k).conjugate(), b.get(k)))
    };
    each(0, n, |i| entrywise(0, m, |k| columns.set(i * m + k, columns.get(i * m + k) * weights.get(k))));
    each(0, n, |i| {
        let (axis, row) = (columns.from(i * m), triangle.from(i * (n + 1)));
        let square = inner(axis, axis).re;
        let inverse = 1.0 / (square + f64::MIN_POSITIVE);
        let project = |column: Numbers, j: Int| {
            let along = inner(axis, column) * inverse;
            row.set(j, along);
            entrywise(0, m, |k| column.set(k, column.get(k).minus(along, axis.get(k))));
        };
        row.set(i, square);
        each(i + 1, n, |j| project(columns.from(j * m), j));
        project(values, n);
    });
    each_down(0, n, |i| {
        let (row, solution) = (triangle.from(i * (n + 1)), |j: Int| triangle.get(j * (n + 1) + n));
        row.set(
            n,
            row.get(n) - Complex::sum(is_complex, i + 1, n, |sum, j| sum.plus(row.get(j), solution(j))),
        );
    });
}

impl Solver<'_> {
    /// Steps from the point `x` of the `residual`, in the lanes that are `moving`.
    pub(super) fn newton_step(&self, point: Array, x: Numbers, residual: Residual, moving: Mask) -> Stepped {
        let (m, n) = (self.layout.equations, self.layout.unknowns);
        let budget = if x.is_complex() { 80 } else { 1200 };
        let (columns, triangle) = (
            self.formulas.jacobian(point, x.is_complex()),
            Numbers::lanes("triangle", n * (n + 1), x.is_complex()),
        );
        let arguments = (columns, residual.weights, residual.values, m.into(), n.into(), triangle);
        step(&x.named("least_squares"), budget, least_squares, arguments);
        briefly(budget, || {
            let (length, regularity) = (
                Variable::new("length", Real::zero()),
                Variable::new("regularity", Real::from(f64::INFINITY)),
            );
            each(0, n, |i| {
                let (row, value) = (triangle.from(i * (n + 1)), x.get(i));
                let (step, magnitude) = (row.get(n), value.magnitude());
                length.update(|length| length.larger(step.modulus() / magnitude));
                regularity.update(|least| (row.re.get(i) * magnitude * magnitude).smaller(least));
                x.set(i, Complex::select(moving, value - step, value));
            });
            Stepped { length: length.get(), regularity: regularity.get() }
        })
    }
}
