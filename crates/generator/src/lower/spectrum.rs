//! The eigenproblem of one instance: all its eigenvalues, and what the way back from each of them needs.

use crate::layout::Choice;
use eliminant_ir::{
    Arguments, Array, Int, Lanes, Passed, Real, Table, Variable, define, each, entrywise, repeat, routine,
    scalars,
};

use super::Solver;
use super::francis::{eigenvalues, pair};
use super::gauss::{Matrix, stride};
use super::number::Numbers;
use super::qz::pencil_eigenvalues;

/// Up to this size, vector instructions gain too little on the rows to be worth compiling for.
const NARROW: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Spectrum {
    /// The matrix after its elimination.
    pub matrix: Array,
    /// What the choice of a basis leaves.
    pub basis: Option<Array>,
    /// The eigenvalues, and then those of any further actions. Parasitic ones are NaN.
    pub values: Numbers,
    /// The number of eigenvalues.
    pub order: Array,
    /// The smallest pivot of the elimination.
    pub pivot: Array,
}

impl Arguments for Spectrum {
    fn map(self, replace: &mut dyn FnMut(Passed) -> Passed) -> Self {
        let (matrix, basis, values, order, pivot) =
            (self.matrix, self.basis, self.values, self.order, self.pivot).map(replace);
        Self { matrix, basis, values, order, pivot }
    }
}

/// Writes the companion pencil without its zero columns (Heikkilä 2017, sections 2 and 3) into zeros: A·u = θ·B·u,
/// where u holds the chains without their ends. Each row of `ends` opens with its entries over the ends.
pub(super) fn companion(ends: Matrix, chains: Table, count: Int, n: Int, a: Matrix, b: Matrix) {
    let start = Variable::new("start", Int::from(0));
    each(0, count, |chain| {
        let (first, last) = (start.get(), start.get() + chains.get(chain) - 1);
        entrywise(first, last, |at| {
            a.set(at, at + 1, 1.0);
            b.set(at, at, 1.0);
        });
        entrywise(0, n, |j| a.set(last, j, -ends.get(chain, count + j)));
        let next = Variable::new("next", Int::from(0));
        each(0, count, |other| {
            next.update(|next| next + chains.get(other));
            b.set(last, next.get() - 1, ends.get(chain, other));
        });
        start.set(last + 1);
    });
}

/// Makes NaN of the `count` eigenvalues that are nearest zero.
pub(super) fn drop_smallest(values: Numbers, n: Int, count: Int) {
    repeat(0, count, |_| {
        let (best, least) =
            (Variable::new("best", Real::zero()), Variable::new("least", Real::from(f64::INFINITY)));
        each(0, n, |i| {
            let square = values.get(i).square();
            best.update(|best| square.lt(least.get()).select(i, best));
            least.update(|least| square.smaller(least));
        });
        values.set(best.get().to_int(), f64::NAN);
    });
}

impl Solver<'_> {
    pub(super) fn new_spectrum(&self) -> Spectrum {
        let l = self.layout;
        let length = if l.matched { l.multiples.len() } else { l.size };
        Spectrum {
            matrix: Matrix::new("matrix", l.rows, l.columns()).entries,
            basis: (l.choice != Choice::Chains)
                .then(|| Matrix::new("basis", 2 * l.size + l.readouts, l.size + 1).entries),
            values: Numbers::split(scalars("values", 2 * length), length, true),
            order: scalars("order", 1),
            pivot: scalars("pivot", 1),
        }
    }

    fn whole_matrix(&self, spectrum: Spectrum) -> Matrix {
        Matrix { entries: spectrum.matrix, stride: stride(self.layout.columns()).into() }
    }

    /// The kept rows over the columns that are not eliminated, and then any relations.
    pub(super) fn reduced(&self, spectrum: Spectrum) -> Matrix {
        let [lead, kept] = self.eliminated();
        self.whole_matrix(spectrum).block(kept, lead)
    }

    pub(super) fn chosen_basis(&self, spectrum: Spectrum) -> Option<Matrix> {
        spectrum.basis.map(|entries| Matrix { entries, stride: stride(self.layout.size + 1).into() })
    }

    /// Fills and eliminates the matrix.
    pub(super) fn reduce_into(&self, prepared: Array, spectrum: Spectrum) {
        self.reduce_one(prepared, self.whole_matrix(spectrum), spectrum.pivot);
    }

    /// The lanes on which one instance's eigenproblem runs, for a caller that has one lane.
    pub(super) fn row_lanes(&self) -> Lanes<Int> {
        if self.layout.columns().max(2 * self.layout.size) > 2 * NARROW { Lanes::Vector } else { Lanes::Same }
    }

    pub(super) fn find_spectrum(&self, lanes: Lanes<Int>, prepared: Array, spectrum: Spectrum) {
        define(
            "spectrum",
            lanes,
            |prepared, spectrum| self.spectrum(prepared, spectrum),
            (prepared, spectrum),
        );
    }

    fn spectrum(&self, prepared: Array, spectrum: Spectrum) {
        let (l, n, values) = (self.layout, self.layout.size, spectrum.values);
        self.reduce_into(prepared, spectrum);
        spectrum.order.set(0, n as f64);
        let ends = self.reduced(spectrum).block(l.readouts, 0);
        match (self.chosen_basis(spectrum), l.chains) {
            (Some(basis), _) => self.choose_basis(spectrum, basis),
            _ if l.qz => {
                let [a, b] = ["a", "b"].map(|name| Matrix::new(name, n + 1, n));
                [a, b].into_iter().for_each(|matrix| matrix.clear(n + 1));
                routine(
                    "companion",
                    Lanes::Same,
                    companion,
                    (ends, self.chains(), l.chains.len().into(), n.into(), a, b),
                );
                routine("pencil_eigenvalues", Lanes::Same, pencil_eigenvalues, (a, b, n.into(), values));
            }
            (_, [1]) => values.set(0, -ends.get(0, 0)),
            (_, [2] | [1, 1]) => {
                let first = if l.chains.len() == 1 {
                    [Real::zero(), Real::one()]
                } else {
                    [0, 1].map(|j| -ends.get(0, j))
                };
                let [c, d] = [0, 1].map(|j| -ends.get(l.chains.len() - 1, j));
                pair([d, c, first[1], first[0]])
                    .into_iter()
                    .enumerate()
                    .for_each(|(i, value)| values.set(i, value));
            }
            _ => {
                let (action, work) =
                    (self.action_of_one(self.reduced(spectrum)), Matrix::new("work", 1, n + 1).entries);
                routine("eigenvalues", Lanes::Same, eigenvalues, (action, n.into(), values, work));
            }
        }
        if l.parasitic > 0 {
            routine(
                "drop_smallest",
                Lanes::Same,
                drop_smallest,
                (values, spectrum.order.get(0).to_int(), l.parasitic.into()),
            );
        }
    }
}
