//! All eigenvalues of a real matrix: balancing (Parlett and Reinsch 1969), Hessenberg form, and the double-shift QR
//! iteration of Francis (1961), with a bound on its steps.

use eliminant_ir::{
    Array, Bool, Int, Lanes, Real, Variable, across, break_if, each, either, entrywise, repeat, repeat_down,
    routine, sum, sum_across, when,
};

use super::characteristic::hessenberg;
use super::gauss::Matrix;
use super::number::{Complex, Numbers};
use super::tolerance::{BALANCING_PASSES, STUCK, SWEEPS};

/// A ratio of two doubles takes at most this many factors of four to reach 1.
const OCTAVES: usize = 1100;

/// Brings the norm of each row near that of its column, by powers of two so that nothing is rounded. The rows after
/// the first n follow the change of basis.
pub(super) fn balance(a: Matrix, n: Int, rows: Int) {
    repeat(0, BALANCING_PASSES, |_| {
        let changed = Variable::new("changed", Int::from(0));
        each(0, n, |i| {
            let diagonal = a.get(i, i);
            a.set(i, i, 0.0);
            let column = sum(0, n, |sum, k| sum + a.get(k, i).abs());
            let row = sum_across(0, n, |j| a.row(i).get_lanes(j).abs());
            let (factor, ratio) =
                (Variable::new("factor", Real::one()), Variable::new("ratio", row / column));
            repeat(0, OCTAVES, |_| {
                let (is_high, is_low) = (
                    ratio.get().gt(2.0) & ratio.get().is_finite(),
                    ratio.get().lt(0.5) & ratio.get().gt(0.0),
                );
                break_if(!(is_high | is_low).any());
                factor.update(|factor| factor * is_high.select(2.0, 0.5));
                ratio.update(|ratio| ratio * is_high.select(0.25, 4.0));
            });
            let (factor, inverse) = (factor.get(), 1.0 / factor.get());
            when((column * factor + row * inverse).lt(0.9 * (column + row)).any(), || {
                changed.set(1);
                across(0, n, |j| a.row(i).set_lanes(j, a.row(i).get_lanes(j) * inverse));
                entrywise(0, rows, |k| a.set(k, i, a.get(k, i) * factor));
            });
            a.set(i, i, diagonal);
        });
        break_if(changed.get().equals(0));
    });
}

/// Balances the leading n×n block and brings it to Hessenberg form. `work` has room for a row.
pub(super) fn condense(a: Matrix, n: Int, rows: Int, work: Array) {
    routine("balance", Lanes::Same, balance, (a, n, rows));
    routine("hessenberg", Lanes::Same, hessenberg, (a, n, rows, work));
}

/// The eigenvalues of the matrix \[a, b; c, d\].
pub(super) fn pair([a, b, c, d]: [Real; 4]) -> [Complex; 2] {
    let half = 0.5 * (a - d);
    let discriminant = half * half + b * c;
    let (root, is_complex) = (discriminant.abs().sqrt(), discriminant.lt(0.0));
    let (far, im) = (half + root.times_sign(half), is_complex.select(root, 0.0));
    let near = far.equals(0.0).select(0.0, b * c / far);
    [
        Complex { re: d + is_complex.select(half, far), im },
        Complex { re: d + is_complex.select(half, -near), im: -im },
    ]
}

/// Whether this sweep is one that takes an unrelated shift.
pub(super) fn is_stuck(sweeps: Int) -> Bool {
    (sweeps / STUCK * STUCK).equals(sweeps)
}

/// The reflector I − t·vᵀ with v₀ = 1, and the multiple of the first axis that it makes of a vector.
struct Reflector {
    t: [Real; 3],
    v: [Real; 2],
    image: Real,
}

impl Reflector {
    fn new([x, y, z]: [Real; 3]) -> Self {
        let norm = (x * x + y * y + z * z).sqrt().times_sign(x);
        let [by_norm, by_lead] = [norm, x + norm].map(|divisor| norm.equals(0.0).select(0.0, 1.0 / divisor));
        Self { t: [x + norm, y, z].map(|entry| entry * by_norm), v: [y * by_lead, z * by_lead], image: -norm }
    }

    fn apply(&self, x: [Real; 3]) -> [Real; 3] {
        let along = x[0] + self.v[0] * x[1] + self.v[1] * x[2];
        [0, 1, 2].map(|i| x[i] - along * self.t[i])
    }
}

/// One sweep over rows and columns `low..end`, with the two shifts that have this sum and product about the block's
/// first diagonal entry. Its last reflector leaves the row and the column after the block as they are.
fn sweep(h: Matrix, low: Int, end: Int, sum: Real, product: Real) {
    let start = [
        product / h.get(low + 1, low) + h.get(low, low + 1),
        h.get(low + 1, low + 1) - h.get(low, low) - sum,
        h.get(low + 2, low + 1),
    ];
    let bulge = start.map(|entry| Variable::new("bulge", entry));
    repeat(low, end - 1, |k| {
        let (reflector, rows) = (Reflector::new(bulge.map(Variable::get)), [0, 1, 2].map(|i| h.row(k + i)));
        // The next bulge goes first, so that its square root and divisions overlap the other updates.
        let corner = [0, 1, 2].map(|j| reflector.apply(rows.map(|row| row.get(k + j))));
        [1, 2].into_iter().for_each(|i| bulge[i - 1].set(reflector.apply(corner.map(|column| column[i]))[0]));
        bulge[2].set(reflector.apply([Real::zero(), Real::zero(), h.get(k + 3, k + 2)])[0]);
        across(k, end, |j| {
            let reflected = reflector.apply(rows.map(|row| row.get_lanes(j)));
            rows.into_iter().zip(reflected).for_each(|(row, entry)| row.set_lanes(j, entry));
        });
        when(k.gt(low), || {
            rows.into_iter()
                .zip([reflector.image, Real::zero(), Real::zero()])
                .for_each(|(row, entry)| row.set(k - 1, entry))
        });
        entrywise(low, end.min(k + 4), |i| {
            let row = h.row(i).from(k);
            reflector
                .apply([0, 1, 2].map(|j| row.get(j)))
                .into_iter()
                .enumerate()
                .for_each(|(j, entry)| row.set(j, entry));
        });
    });
}

/// The QR iteration on a Hessenberg matrix, which is followed by a column and two rows of zeros. Eigenvalues that do
/// not converge are NaN.
pub(super) fn francis(h: Matrix, n: Int, values: Numbers) {
    entrywise(0, n, |i| values.set(i, f64::NAN));
    let total = sum_across(0, n * h.stride, |at| h.entries.get_lanes(at).abs());
    let (end, sweeps) = (
        Variable::new("end", total.is_finite().select(n, 0.0).to_int()),
        Variable::new("sweeps", Int::from(0)),
    );
    repeat(0, n * (SWEEPS + 1), |_| {
        break_if(end.get().equals(0) | sweeps.get().equals(SWEEPS));
        let (last, low) = (end.get() - 1, Variable::new("low", Int::from(0)));
        repeat_down(1, last + 1, |i| {
            let diagonal = h.get(i - 1, i - 1).abs() + h.get(i, i).abs();
            let scale = diagonal.equals(0.0).select(h.get(i - 1, i).abs() + h.get(i + 1, i).abs(), diagonal);
            let is_negligible = h.get(i, i - 1).abs().le(f64::EPSILON * scale).any();
            when(is_negligible, || {
                h.set(i, i - 1, 0.0);
                low.set(i);
            });
            break_if(is_negligible);
        });
        let (low, before) = (low.get(), (last - 1).max(0));
        let corner @ [a, b, c, d] =
            [(before, before), (before, last), (last, before), (last, last)].map(|(i, j)| h.get(i, j));
        either(
            (low + 1).lt(last),
            || {
                sweeps.update(|sweeps| sweeps + 1);
                let origin = h.get(low, low);
                let sum = Variable::new("sum", (a - origin) + (d - origin));
                let product = Variable::new("product", (a - origin) * (d - origin) - b * c);
                when(is_stuck(sweeps.get()), || {
                    let size = c.abs() + h.get(last - 1, last - 2).abs();
                    let centre = d + 0.75 * size - origin;
                    sum.set(2.0 * centre);
                    product.set(centre * centre + 0.4375 * size * size);
                });
                sweep(h, low, last + 1, sum.get(), product.get());
            },
            || {
                let two =
                    || pair(corner).into_iter().enumerate().for_each(|(i, value)| values.set(low + i, value));
                either(low.equals(last), || values.set(last, d), two);
                end.set(low);
                sweeps.set(0);
            },
        );
    });
}

/// The eigenvalues of a matrix that is padded as [`francis`] needs, which is destroyed. `work` has room for a row.
pub(super) fn eigenvalues(a: Matrix, n: Int, values: Numbers, work: Array) {
    condense(a, n, n, work);
    routine("francis", Lanes::Same, francis, (a, n, values));
}
