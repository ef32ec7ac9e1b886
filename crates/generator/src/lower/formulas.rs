//! The straight-line functions of a problem. They do not depend on the plan, so its candidates share them.
//!
//! Those of a root read one array, the point: the shared values, the unknowns, and then any imaginary parts.

use eliminant_ir::{Array, Mask, Real, lanes};

use super::circuit::{Circuit, Point};
use super::number::{Complex, Numbers};
use super::straight::{Call, Code};
use super::tolerance::TRUSTED;

#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    pub(super) circuit: Circuit,
    params: usize,
    unknowns: usize,
    /// The most operations that are compiled, for real roots and for complex ones.
    longest: [usize; 2],
    prepare: Code,
    screen: Code,
    values: Code,
    /// For real roots and for complex ones.
    residual: [Code; 2],
    jacobian: [Code; 2],
    outputs: [Code; 2],
}

/// The equations at a point.
#[derive(Clone, Copy)]
pub(super) struct Residual {
    /// The largest value over the size of its terms; NaN if anything is not finite.
    pub largest: Real,
    /// The least of the `nonzero` polynomials, each beside its terms.
    pub clearance: Real,
    /// One over the size of the terms of each equation, and then of each `nonzero` polynomial.
    pub weights: Array,
    /// Each value times its weight.
    pub values: Numbers,
}

/// Zero, or NaN if a value is not finite.
fn poison(values: impl IntoIterator<Item = Real>) -> Real {
    let sum = values.into_iter().fold(Real::zero(), |sum, value| sum + value);
    #[allow(clippy::eq_op)]
    (sum - sum)
}

/// The real parts, and then any imaginary ones.
fn parts(values: &[Complex], is_complex: bool) -> impl Iterator<Item = Real> {
    values.iter().map(|z| z.re).chain(values.iter().map(|z| z.im).filter(move |_| is_complex))
}

/// 1 where all conditions hold, and 0 elsewhere.
fn holds(conditions: &[Complex]) -> Real {
    conditions.iter().fold(Real::one(), |all, condition| condition.re.gt(0.0).select(all, 0.0))
}

impl Formulas {
    pub fn new(circuit: Circuit, [params, unknowns]: [usize; 2], longest: [usize; 2]) -> Self {
        let (prepare, screen, values, residual, jacobian, outputs) = Default::default();
        Self { circuit, params, unknowns, longest, prepare, screen, values, residual, jacobian, outputs }
    }

    /// The length of a row of answers.
    pub fn row(&self) -> usize {
        self.circuit.outputs.len()
    }

    pub fn has_conditions(&self) -> bool {
        !self.circuit.conditions.is_empty()
    }

    /// The length of what `prepare` writes.
    pub(super) fn prepared(&self) -> usize {
        self.circuit.coefficients.len() + self.circuit.shared.len() + self.circuit.preconditions.len()
    }

    /// Where the parameters meet the conditions on them alone.
    pub(super) fn is_admissible(&self, prepared: Array) -> Mask {
        let own = self.prepared() - self.circuit.preconditions.len()..self.prepared();
        own.fold(true.into(), |all: Mask, at| all & prepared.get(at).gt(0.0))
    }

    /// Whether only real roots are answers.
    pub(super) fn is_real_only(&self) -> bool {
        self.has_conditions() || !self.circuit.preconditions.is_empty()
    }

    /// Writes the coefficients, the shared values, and the conditions on the parameters alone.
    pub(super) fn prepare(&self, params: Array, prepared: Array) {
        let body = &|params: Array| self.circuit.prepare(&|index| params.get(index));
        let call = Call {
            name: "prepare",
            inputs: self.params,
            body,
            is_hot: params.has_lanes(),
            longest: self.longest[0],
        };
        self.prepare.run(call, params, prepared);
    }

    /// A new point, and its unknowns.
    pub(super) fn point(&self, is_complex: bool) -> (Array, Numbers) {
        let point = lanes("point", self.point_length(is_complex));
        (point, self.unknowns_of(point, is_complex))
    }

    fn point_length(&self, is_complex: bool) -> usize {
        self.circuit.shared.len() + self.unknowns * (1 + usize::from(is_complex))
    }

    fn unknowns_of(&self, point: Array, is_complex: bool) -> Numbers {
        Numbers::split(point.from(self.circuit.shared.len()), self.unknowns, is_complex)
    }

    /// Runs the function that `read` makes of the `targets` at a point, and returns its `length` results.
    fn at_point(
        &self,
        (name, code, targets): (&'static str, &Code, &[u32]),
        (point, is_complex): (Array, bool),
        length: usize,
        read: &dyn Fn(Point) -> Vec<Real>,
    ) -> Array {
        let body = &|point: Array| {
            let x = self.unknowns_of(point, is_complex);
            let x: Vec<Complex> = (0..self.unknowns).map(|index| x.get(index)).collect();
            read(self.circuit.at(targets, &x, &|index| point.get(index)))
        };
        let (results, inputs) = (lanes(name, length), self.point_length(is_complex));
        let name = &format!("{name}_at{}", if is_complex { "_complex" } else { "" });
        code.run(
            Call { name, inputs, body, is_hot: !is_complex, longest: self.longest[usize::from(is_complex)] },
            point,
            results,
        );
        results
    }

    pub(super) fn residual(&self, point: Array, is_complex: bool) -> Residual {
        let (m, targets) =
            (self.circuit.equations.len(), [&self.circuit.equations[..], &self.circuit.nonzero].concat());
        let read = &|point: Point| {
            let sizes = point.sizes();
            let weights: Vec<Real> = sizes.iter().map(|&size| 1.0 / (size + f64::MIN_POSITIVE)).collect();
            let values: Vec<Complex> =
                point.values().into_iter().zip(&weights).map(|(value, &weight)| value * weight).collect();
            let largest = values[..m]
                .iter()
                .map(|value| value.modulus())
                .reduce(Real::larger)
                .unwrap_or_else(Real::zero);
            let clearance =
                values[m..].iter().fold(Real::one(), |least, value| least.smaller(value.modulus()));
            let summary = [largest + poison(sizes), clearance];
            summary.into_iter().chain(weights).chain(parts(&values[..m], is_complex)).collect()
        };
        let function = ("residual", &self.residual[usize::from(is_complex)], &targets[..]);
        let first = 2 + targets.len();
        let all =
            self.at_point(function, (point, is_complex), first + m * (1 + usize::from(is_complex)), read);
        let clearance = if self.circuit.nonzero.is_empty() { Real::one() } else { all.get(1) };
        Residual {
            largest: all.get(0),
            clearance,
            weights: all.from(2),
            values: Numbers::split(all.from(first), m, is_complex),
        }
    }

    /// [`Formulas::residual`] after a short step from a real point, which leaves the weights as they were.
    pub(super) fn residual_again(&self, point: Array, before: Residual) -> Residual {
        let (m, targets) =
            (self.circuit.equations.len(), [&self.circuit.equations[..], &self.circuit.nonzero].concat());
        let read = &|point: Point| parts(&point.values(), false).collect();
        let all = self.at_point(("values", &self.values, &targets), (point, false), targets.len(), read);
        let values: Vec<Real> = (0..targets.len()).map(|k| all.get(k) * before.weights.get(k)).collect();
        (0..m).for_each(|k| before.values.set(k, values[k]));
        let largest =
            values[..m].iter().map(|value| value.abs()).reduce(Real::larger).unwrap_or_else(Real::zero);
        let clearance = values[m..].iter().fold(Real::one(), |least, value| least.smaller(value.abs()));
        Residual { largest: largest + poison(values), clearance, ..before }
    }

    /// The Jacobian by columns.
    pub(super) fn jacobian(&self, point: Array, is_complex: bool) -> Numbers {
        let entries = self.circuit.equations.len() * self.unknowns;
        let read = &|point: Point| {
            let columns: Vec<Complex> =
                (0..self.unknowns).flat_map(|unknown| point.derivatives(unknown)).collect();
            parts(&columns, is_complex).collect()
        };
        let function = ("jacobian", &self.jacobian[usize::from(is_complex)], &self.circuit.equations[..]);
        let all = self.at_point(function, (point, is_complex), entries * (1 + usize::from(is_complex)), read);
        Numbers::split(all, entries, is_complex)
    }

    /// For a real root before its polish: 1 if it meets the conditions, and then a number that is not negative if
    /// the shortest equation vouches for it.
    pub(super) fn screen(&self, point: Array) -> Array {
        let circuit = &self.circuit;
        let with = |equation: &u32| [&circuit.conditions[..], &[*equation]].concat();
        let witness =
            circuit.equations.iter().copied().min_by_key(|equation| circuit.length(&with(equation)));
        let witness = witness.as_slice();
        let read = &|point: Point| {
            let (values, equation) = (point.values(), point.only(witness));
            let margin = equation
                .sizes()
                .into_iter()
                .zip(equation.values())
                .map(|(size, f)| TRUSTED * size - f.size());
            [holds(&values[..circuit.conditions.len()])].into_iter().chain(margin).collect()
        };
        self.at_point(
            ("screen", &self.screen, &[&circuit.conditions[..], witness].concat()),
            (point, false),
            2,
            read,
        )
    }

    /// A number that is positive if the root is an answer, and its row. A real root must meet the conditions, and
    /// all outputs must be finite.
    pub(super) fn outputs(&self, point: Array, is_complex: bool) -> (Real, Numbers) {
        if !self.has_conditions() && self.circuit.outputs_unknowns(self.unknowns) {
            return (Real::one(), self.unknowns_of(point, is_complex));
        }
        let (row, targets) = (self.row(), [&self.circuit.outputs[..], &self.circuit.conditions].concat());
        let read = &|point: Point| {
            let values = point.values();
            let verdict = holds(&values[row..]) + poison(parts(&values[..row], is_complex));
            [verdict].into_iter().chain(parts(&values[..row], is_complex)).collect()
        };
        let function = ("outputs", &self.outputs[usize::from(is_complex)], &targets[..]);
        let all = self.at_point(function, (point, is_complex), 1 + row * (1 + usize::from(is_complex)), read);
        (all.get(0), Numbers::split(all.from(1), row, is_complex))
    }
}
