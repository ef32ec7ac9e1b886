//! The way back from an eigenvalue to the unknowns, with one eigenvalue in each lane.

use crate::layout::Reading;
use eliminant_ir::{Array, Int, Real, Table, Variable, briefly, each, lanes, step};

use super::Solver;
use super::determinant::{MatrixPolynomial, Polynomial};
use super::gauss::Matrix;
use super::null_vector::{evaluate_rows, inverse_iteration, negative_dot, null_vector};
use super::number::{Complex, Numbers};
use super::spectrum::Spectrum;

/// What the values of the slots are read from.
pub(super) enum Source {
    Polynomial(MatrixPolynomial),
    /// The kept rows.
    Rows(Matrix),
    /// A basis that was chosen for the instance.
    Basis(Spectrum, Matrix),
}

/// The instructions up to which a step is written out, for real eigenvalues and for complex ones.
fn budget(theta: Complex) -> usize {
    if theta.is_real() { 1200 } else { 120 }
}

/// The routine that evaluates the kept rows.
pub(super) fn evaluate(
    is_pencil: bool,
    budget: usize,
    arguments: (Matrix, Table, Int, Int, Numbers, Numbers),
) {
    let kind = if is_pencil {
        "_of_pencil"
    } else if arguments.0.entries.has_lanes() {
        "_lanes"
    } else {
        ""
    };
    let body = |rows, chains, k, readouts, at, values| {
        evaluate_rows(is_pencil, rows, chains, [k, readouts], at, values)
    };
    step(&arguments.4.named(&format!("evaluate_rows{kind}")), budget, body, arguments);
}

/// The routine that finds a null vector.
pub(super) fn solve(budget: usize, arguments: (Numbers, Int, Int, Int, Option<Array>, Numbers)) {
    step(
        &arguments.0.named(if arguments.4.is_some() { "pivoted_null_vector" } else { "null_vector" }),
        budget,
        null_vector,
        arguments,
    );
}

impl Solver<'_> {
    pub(super) fn source(&self, spectrum: Spectrum) -> Source {
        self.chosen_basis(spectrum)
            .map_or(Source::Rows(self.reduced(spectrum)), |basis| Source::Basis(spectrum, basis))
    }

    /// The null vector of a k×k matrix. Its last entry belongs to the longest chain, which starts at the lowest
    /// monomial, whose value is the safest to fix.
    fn heads(&self, square: Numbers, k: usize, theta: Complex) -> Numbers {
        let (l, vector) = (self.layout, Numbers::lanes("heads", k, square.is_complex()));
        let window = if theta.is_real() { self.window(k).max(3) } else { k };
        let labels = l.qz.then(|| lanes("labels", k));
        solve(budget(theta), (square, k.into(), (k - 1 - l.nullity).into(), window.into(), labels, vector));
        vector
    }

    fn slots_of_polynomial(
        &self,
        matrix: &MatrixPolynomial,
        theta: Complex,
        owners: Option<Real>,
        slots: Numbers,
    ) {
        let k = matrix.chains.len();
        let value = |entry: &Polynomial| {
            let own = entry.iter().rev().map(|&c| owners.map_or(c, |owners| c.permute(owners)));
            own.fold(Real::zero(), |sum, coefficient| sum * theta.re + coefficient)
        };
        let square = Numbers::lanes("square", k * k, false);
        let entries = matrix.square.iter().flat_map(|row| row.iter().rev());
        entries.enumerate().for_each(|(at, entry)| square.set(at, value(entry)));
        let vector = self.heads(square, k, theta);
        let heads: Vec<Real> = (0..k).rev().map(|j| vector.get(j).re).collect();
        matrix
            .chains
            .iter()
            .zip(&heads)
            .for_each(|(chain, &head)| slots.set(self.layout.readouts + chain, head));
        for (slot, row) in &matrix.readouts {
            slots.set(
                *slot,
                row.iter().zip(&heads).fold(Real::zero(), |sum, (entry, &head)| sum - value(entry) * head),
            );
        }
    }

    fn slots_of_rows(&self, rows: Matrix, at: Numbers, theta: Complex, slots: Numbers) {
        let (l, k) = (self.layout, self.layout.chains.len());
        let values = Numbers::lanes("rows", l.kept() * k, at.is_complex());
        evaluate(l.qz, budget(theta), (rows, self.chains(), k.into(), l.readouts.into(), at, values));
        let vector = self.heads(values.from(l.readouts * k), k, theta);
        let read: std::collections::BTreeSet<usize> =
            l.readings.iter().map(|reading| reading.slot as usize).collect();
        for slot in read {
            let readout = || {
                briefly(budget(theta) / 8, || negative_dot(values.from(slot * k), vector, 0.into(), k.into()))
            };
            slots.set(slot, if slot < l.readouts { readout() } else { vector.get(l.kept() - 1 - slot) });
        }
    }

    /// After the slots come the eigenvalue of each further action that belongs to this vector, and then 1.
    fn slots_of_basis(&self, spectrum: Spectrum, basis: Matrix, at: Numbers, slots: Numbers) {
        let (l, p, is_complex) = (self.layout, self.layout.size, at.is_complex());
        let (n, work) = (spectrum.order.get(0).to_int(), Numbers::lanes("work", p * (p + 1), is_complex));
        step(
            &at.named("inverse_iteration"),
            0,
            inverse_iteration,
            (basis, n, (l.readouts + p).into(), at, work, slots),
        );
        let (own, actions) = (slots.from(l.readouts), l.multiples.len() / p);
        let multiples = Table::new("multiples", l.multiples.iter().map(|&slot| slot as usize));
        each(1, actions, |action| {
            // All action matrices share their eigenvectors, so a Rayleigh quotient gives this one's eigenvalue.
            let inner = |other: &dyn Fn(Int) -> Complex| {
                Complex::sum(is_complex, 0.into(), p.into(), |sum, j| {
                    sum.plus(own.get(j).conjugate(), other(j))
                })
            };
            let estimate =
                inner(&|j| slots.get(multiples.get(action * p + j))) * (1.0 / inner(&|j| own.get(j)).re);
            let (place, least) = (action + (p - 1), Variable::new("least", Real::from(f64::INFINITY)));
            own.set(place, estimate);
            each(0, if l.matched { n } else { 0.into() }, |j| {
                let value = spectrum.values.get(action * p + j);
                let distance = (estimate - value).size();
                own.set(place, Complex::select(distance.lt(least.get()), value, own.get(place)));
                least.update(|least| distance.smaller(least));
            });
        });
        own.set(p + actions - 1, 1.0);
    }

    /// One root with the eigenvalue `theta`; the symmetries give the others. In real arithmetic, an unknown whose
    /// square would have to be negative comes out negative. `owners` names the lane of each one's instance.
    pub(super) fn recover(&self, source: &Source, theta: Complex, owners: Option<Real>) -> Vec<Complex> {
        let l = self.layout;
        let (slots, at) = (
            Numbers::lanes("slots_", l.values(), !theta.is_real()),
            Numbers::lanes("at", 2, !theta.is_real()),
        );
        at.set(0, theta);
        owners.into_iter().for_each(|owners| at.re.set(1, owners));
        match source {
            _ if l.readings.is_empty() => {}
            Source::Polynomial(matrix) => self.slots_of_polynomial(matrix, theta, owners, slots),
            Source::Rows(rows) => self.slots_of_rows(*rows, at, theta, slots),
            Source::Basis(spectrum, basis) => self.slots_of_basis(*spectrum, *basis, at, slots),
        }
        let action = l.shift.map_or(theta, |shift| Complex::from(shift) + theta.inverse());
        let slot = |slot: usize| match slot.checked_sub(l.readouts).and_then(|chain| l.chains.get(chain)) {
            // A shift reverses the chains, so their heads stand at the far ends.
            Some(&length) if l.shift.is_some() && !l.qz => slots.get(slot) * theta.power(length as i32),
            _ => slots.get(slot),
        };
        let sum = |readings: &[Reading]| {
            let term = |r: &Reading| slot(r.slot as usize) * action.power(r.power) * Real::from(r.weight);
            readings.iter().map(term).reduce(|sum, term| sum + term).unwrap_or_else(|| 1.0.into())
        };
        let (mut x, mut readings) = (vec![Complex::from(0.0); l.unknowns], l.readings);
        for (step, earlier) in l.steps.iter().zip(l.earlier.chunks_exact(l.unknowns)) {
            let (numerator, rest) = readings.split_at(step.readings[0] as usize);
            let (denominator, rest) = rest.split_at(step.readings[1] as usize);
            readings = rest;
            let ratio = action.power(step.power) * sum(numerator) * sum(denominator).inverse();
            let factors = x.iter().zip(earlier).filter(|(_, exponent)| **exponent != 0);
            x[step.unknown as usize] = factors
                .fold(ratio, |value, (known, &exponent)| value * known.power(exponent))
                .root(step.order);
        }
        x
    }
}
