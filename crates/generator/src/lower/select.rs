//! Choosing the basis for each instance (Byröd, Josephson and Åström, "Fast and stable polynomial equation solving
//! and its application to computer vision", IJCV 84, 2009).
//!
//! The elimination leaves a redundant set of monomials, and linear relations among them. Each relation that is used
//! takes one dimension from the eigenproblem; each that is not adds a false eigenvalue.
//!
//! The table has a row for each monomial: its weights in the m relations, then room for as many more numbers, and then
//! its combination of the monomials. Each part starts at a multiple of `part`.

use crate::layout::Choice;
use eliminant_ir::{
    Array, Int, Lanes, Real, Table, Variable, across, break_if, each, each_down, entrywise, repeat, routine,
    sum_across, when,
};

use super::Solver;
use super::francis::{condense, eigenvalues};
use super::gauss::{Matrix, subtract};
use super::number::Numbers;
use super::spectrum::Spectrum;
use super::tolerance::{JACOBI_SWEEPS, WEAKEST};

fn dot(a: Array, b: Array, first: impl Into<Int>, end: Int) -> Real {
    sum_across(first, end, |j| a.get_lanes(j) * b.get_lanes(j))
}

/// Brings the row from `first` on with the longest first part to that place, and returns that length.
fn promote(table: Matrix, first: Int, [rows, m]: [Int; 2]) -> Real {
    let (best, longest) = (Variable::new("best", Real::from(first)), Variable::new("longest", Real::zero()));
    each(first, rows, |row| {
        let square = dot(table.row(row), table.row(row), 0, m);
        best.update(|best| longest.get().lt(square).select(row, best));
        longest.update(|longest| square.larger(longest));
    });
    table.swap_rows([first, best.get().to_int()], 0, table.stride);
    longest.get().sqrt()
}

/// QR with column pivoting on the relations, whose triangular factor goes to the second part. `rank` holds the least
/// relative strength of a relation, and then gets their rank. The rows after that many become null vectors, and
/// `duals` gets the functionals that give each one's share in a vector of their span.
pub(super) fn pivoted_qr(table: Matrix, p: Int, m: Int, part: Int, rank: Array, duals: Matrix) {
    let (weakest, strongest, used) =
        (rank.get(0), Variable::new("strongest", Real::zero()), Variable::new("used", Int::from(0)));
    repeat(0, m, |k| {
        let norm = promote(table, k, [p, m]);
        strongest.update(|strongest| norm.larger(strongest));
        break_if(!norm.gt(weakest * strongest.get()).any());
        let pivot = table.row(k);
        let signed = norm.times_sign(pivot.get(k));
        pivot.set(k, pivot.get(k) + signed);
        let weight = 1.0 / (signed * pivot.get(k));
        each(k + 1, p, |i| {
            let row = table.row(i);
            subtract(row, dot(row, pivot, k, m) * weight, pivot, k, m);
            row.set(part + k, row.get(k));
            row.set(k, 0.0);
        });
        pivot.set(part + k, -signed);
        used.set(k + 1);
    });
    let used = used.get();
    rank.set(0, used);
    each(used, p, |i| {
        let row = table.row(i);
        across(0, p, |j| duals.row(i - used).set_lanes(j, row.get_lanes(2 * part + j)));
        each_down(0, used, |k| {
            subtract(row, row.get(part + k) / table.get(k, part + k), table.row(k), part, 2 * part + p)
        });
    });
}

/// The same by the singular value decomposition, from plane rotations of the rows (Hestenes 1958).
pub(super) fn jacobi_svd(table: Matrix, p: Int, m: Int, part: Int, rank: Array, duals: Matrix) {
    let nothing = f64::EPSILON * promote(table, 0.into(), [p, m]);
    repeat(0, JACOBI_SWEEPS, |_| {
        let turned = Variable::new("turned", Int::from(0));
        each(0, p, |i| {
            promote(table, i, [p, m]);
            each(i + 1, p, |k| {
                let (a, b) = (table.row(i), table.row(k));
                let (aa, bb, ab) = (dot(a, a, 0, m), dot(b, b, 0, m), dot(a, b, 0, m));
                when(
                    (aa.smaller(bb).gt(nothing * nothing)
                        & ab.abs().gt(8.0 * f64::EPSILON * (aa * bb).sqrt()))
                    .any(),
                    || {
                        let cotangent = 0.5 * (bb - aa) / ab;
                        let tangent =
                            1.0 / (cotangent + (1.0 + cotangent * cotangent).sqrt().times_sign(cotangent));
                        let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
                        for (first, end) in [(Int::from(0), m), (2 * part, 2 * part + p)] {
                            across(first, end, |j| {
                                let (u, v) = (a.get_lanes(j), b.get_lanes(j));
                                a.set_lanes(j, cosine * (u - tangent * v));
                                b.set_lanes(j, cosine * (v + tangent * u));
                            });
                        }
                        turned.set(1);
                    },
                );
            });
        });
        break_if(turned.get().equals(0));
    });
    let (weakest, used) =
        (rank.get(0) * promote(table, 0.into(), [p, m]), Variable::new("used", Int::from(0)));
    repeat(0, m, |k| {
        break_if(!promote(table, k, [p, m]).gt(weakest).any());
        used.set(k + 1);
    });
    let used = used.get();
    rank.set(0, used);
    each(used, p, |i| {
        across(0, p, |j| duals.row(i - used).set_lanes(j, table.row(i).get_lanes(2 * part + j)))
    });
}

/// `product` = `sign`·`left`·(the rows of `right` that `rows` names), on rows of zeros. `sign` is 1 or −1.
pub(super) fn multiply(
    left: Matrix,
    right: Matrix,
    rows: Table,
    shape: (Int, Int, Int),
    sign: Int,
    product: Matrix,
) {
    let (count, inner, width) = shape;
    each(0, count, |i| {
        each(0, inner, |k| {
            subtract(product.row(i), -Real::from(sign) * left.get(i, k), right.row(rows.get(k)), 0, width)
        })
    });
}

/// Writes the transpose of a block.
pub(super) fn transpose(block: Matrix, rows: Int, columns: Int, result: Matrix) {
    each(0, rows, |i| entrywise(0, columns, |j| result.set(j, i, block.get(i, j))));
}

impl Solver<'_> {
    /// Writes the order n of the eigenproblem and its eigenvalues. The basis gets the action matrix in Hessenberg form
    /// and then each slot as a row over its basis, and `further` the eigenvalues of any further actions.
    pub(super) fn choose_basis(&self, spectrum: Spectrum, basis: Matrix) {
        let l = self.layout;
        let (p, m, part) = (l.size, l.relations, l.relations.next_multiple_of(8));
        let (table, duals) = (Matrix::new("table", p, 2 * part + p), Matrix::new("duals", p, p));
        let (square, work) = (Matrix::new("square", p + 2, p + 1), Matrix::new("work", 1, p + 1).entries);
        let (reduced, rank) = (self.reduced(spectrum), spectrum.order);
        table.clear(p);
        duals.clear(p);
        routine("transpose", Lanes::Same, transpose, (reduced.block(l.kept(), 0), m.into(), p.into(), table));
        entrywise(0, p, |i| {
            [table.block(0, 2 * part), duals].into_iter().for_each(|matrix| matrix.set(i, i, 1.0))
        });
        rank.set(0, if l.adaptive && l.choice != Choice::Whole { WEAKEST } else { 0.0 });
        let arguments = (table, Int::from(p), Int::from(m), Int::from(part), rank, duals);
        match l.choice {
            Choice::Qr => routine("pivoted_qr", Lanes::Same, pivoted_qr, arguments),
            Choice::Svd => routine("jacobi_svd", Lanes::Same, jacobi_svd, arguments),
            Choice::Chains | Choice::Whole => {}
        }
        let n = p - rank.get(0).to_int();
        spectrum.order.set(0, n);

        let (forms, p_) = (basis.block(n, 0), Int::from(p));
        basis.clear(2 * p + l.readouts);
        routine(
            "transpose",
            Lanes::Same,
            transpose,
            (table.block(p - n, 2 * part), n, p_, forms.block(l.readouts, 0)),
        );
        let monomials = Table::new("monomials", l.readouts..l.readouts + p);
        routine(
            "multiply",
            Lanes::Same,
            multiply,
            (reduced, forms, monomials, (l.readouts.into(), p_, n), Int::from(0) - 1, forms),
        );
        let multiples = Table::new("multiples", l.multiples.iter().map(|&slot| slot as usize));
        let act = |action: Int, matrix: Matrix| {
            routine(
                "multiply",
                Lanes::Same,
                multiply,
                (duals, forms, multiples.from(action * p), (n, p_, n), 1.into(), matrix),
            );
        };
        let solve =
            |values: Numbers| routine("eigenvalues", Lanes::Same, eigenvalues, (square, n, values, work));
        if l.matched {
            each(1, l.multiples.len() / p, |action| {
                square.clear(p + 2);
                act(action, square);
                solve(spectrum.values.from(action * p));
            });
        }
        act(0.into(), basis);
        condense(basis, n, n + l.readouts + p, work);
        square.clear(p + 2);
        across(0, n * square.stride, |at| square.entries.set_lanes(at, basis.entries.get_lanes(at)));
        solve(spectrum.values);
    }
}
