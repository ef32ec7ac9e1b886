//! The eigenproblem of one instance: all its eigenvalues, and the point that each of them stands for.

use super::eliminate::BLOCK;
use super::lane::{InstructionSet, Lane, Task, dispatch};
use super::layout::{Choice, Layout, take};
use super::number::{Complex, Number};
use super::{characteristic, eliminate, francis, pencil, recover, select};

/// Writes the eigenvalues of a filled matrix, in place of the QR iteration on its reduced form.
pub type Eigenvalues<'a> = &'a dyn Fn(&[f64], &mut [Complex]);

pub struct Spectrum<'a> {
    layout: &'a Layout<'a>,
    matrix: &'a mut [f64],
    dense: &'a mut [f64],
    /// The number of eigenvalues.
    pub order: usize,
    /// The smallest pivot of the elimination.
    pub pivot: f64,
}

/// The dense linear algebra. It runs as a task only to use wide registers for its
/// loops; no operation is fused or reordered, so the result is the same on every processor.
struct Reduce<'a, 'b> {
    spectrum: &'a mut Spectrum<'b>,
    eigenvalues: Option<&'a mut [Complex]>,
}

impl Task for Reduce<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lane>(mut self) {
        assert!(L::WIDTH <= BLOCK);
        let Spectrum { layout, matrix, dense, order, pivot } = self.spectrum;
        if let (true, Some(eigenvalues)) = (layout.qz, self.eigenvalues.as_deref_mut()) {
            *pivot = pencil::reduce(layout, matrix);
            let (a, b) = dense[..2 * layout.size * layout.size].split_at_mut(layout.size * layout.size);
            pencil::build(layout, matrix, a, b);
            return pencil::eigenvalues(a, b, eigenvalues);
        }
        *pivot = pivot.min(eliminate::reduce(layout, matrix));
        match self.eigenvalues {
            Some(eigenvalues) if layout.choice == Choice::Chains => {
                let (action, work) = dense.split_at_mut(layout.size * layout.size);
                characteristic::action(layout, matrix, action);
                francis::condense(action, layout.size, work);
                francis::eigenvalues::<L>(dense, eigenvalues);
            }
            Some(eigenvalues) => *order = select::eigenvalues::<L>(layout, matrix, dense, eigenvalues),
            None => {}
        }
    }
}

impl<'a> Spectrum<'a> {
    /// Takes its memory from `reals`.
    pub fn new(layout: &'a Layout<'a>, reals: &mut &'a mut [f64]) -> Self {
        let (matrix, dense) = (take(reals, layout.rows * layout.columns()), take(reals, layout.dense_work()));
        Self { layout, matrix, dense, order: layout.size, pivot: 1.0 }
    }

    /// Writes the eigenvalues for these normalised coefficients, the largest first.
    pub fn compute(
        &mut self,
        coefficients: &mut [f64],
        method: Option<Eigenvalues>,
        eigenvalues: &mut [Complex],
    ) {
        self.matrix.fill(0.0);
        self.pivot = eliminate::fill(self.layout, coefficients, self.matrix);
        let by_qr = method.map(|method| method(self.matrix, eigenvalues)).is_none();
        dispatch(
            InstructionSet::Avx2,
            Reduce { spectrum: self, eigenvalues: if by_qr { Some(eigenvalues) } else { None } },
        );
        eigenvalues[..self.order].sort_unstable_by(|a, b| b.modulus().total_cmp(&a.modulus()));
    }

    /// The matrix after its elimination.
    pub fn reduced(&self) -> &[f64] {
        self.matrix
    }

    /// Writes the point of the eigenvalue `theta` to the start of `work`.
    pub fn point<T: Number<Real = f64>>(&self, theta: T, work: &mut [T]) {
        let (layout, (x, work)) = (self.layout, work.split_at_mut(self.layout.unknowns));
        if layout.choice == Choice::Chains && !layout.qz {
            return recover::root(layout, self.matrix, theta, work, x);
        }
        let (values, work) = work.split_at_mut(layout.values());
        if layout.qz {
            pencil::read(layout, self.matrix, theta, work, values);
        } else {
            select::read(layout, self.dense, self.order, theta, work, values);
        }
        recover::unknowns(layout, theta, values, x);
    }
}
