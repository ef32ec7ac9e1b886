//! From an eigenvalue to the unknowns, through the null vector of the reduced matrix polynomial.

use super::eliminate::{kept_row, triangulate};
use super::layout::{Layout, Reading};
use super::number::Number;

/// Writes the readouts and then the heads of the chains, up to a common factor.
#[inline(always)]
fn null_vector<T: Number, C: Copy + Into<T::Real>>(
    layout: &Layout,
    reduced: &[C],
    theta: T,
    matrix: &mut [T],
    values: &mut [T],
) {
    let (k, readouts) = (layout.chains.len(), layout.readouts);
    for (index, row) in matrix.chunks_exact_mut(k).enumerate() {
        let mut rest = kept_row(layout, reduced, index);
        for (chain, (entry, &length)) in row.iter_mut().zip(layout.chains).enumerate() {
            let (lower, length) = (&rest[..length as usize - 1], length as usize);
            *entry = T::lift(rest[length - 1].into());
            if index == readouts + chain {
                *entry = *entry + theta;
            }
            for &coefficient in lower.iter().rev() {
                *entry = T::lift(coefficient.into()).less_product(-theta, *entry);
            }
            rest = &rest[length..];
        }
    }
    let (above, square) = matrix.split_at_mut(readouts * k);
    let (readings, heads) = values.split_at_mut(readouts);
    // The longest chain comes first and starts at the lowest monomial, whose value is the safest to fix.
    for row in square.chunks_exact_mut(k) {
        row.swap(0, k - 1);
    }
    triangulate(square, k, k - 1);
    heads[k - 1] = T::constant(1.0);
    for row in (0..k - 1).rev() {
        heads[row] = negative_dot(&square[row * k + row + 1..(row + 1) * k], &heads[row + 1..]);
    }
    heads.swap(0, k - 1);
    for (reading, row) in readings.iter_mut().zip(above.chunks_exact(k)) {
        *reading = negative_dot(row, heads);
    }
    if layout.shift.is_some() {
        // A shift reverses the chains, so their heads stand at the far ends.
        for (head, &length) in heads.iter_mut().zip(layout.chains) {
            *head = *head * theta.power(length as i32);
        }
    }
}

#[inline(always)]
fn negative_dot<T: Number>(a: &[T], b: &[T]) -> T {
    let mut sum = T::constant(0.0);
    for (&a, &b) in a.iter().zip(b).rev() {
        sum = sum.less_product(a, b);
    }
    sum
}

#[inline(always)]
fn sum<T: Number>(readings: &[Reading], values: &[T], action: T) -> T {
    let mut sum = T::constant(0.0);
    for reading in readings {
        sum = sum + T::constant(reading.weight) * values[reading.slot as usize] * action.power(reading.power);
    }
    sum
}

/// Writes one root with the eigenvalue `theta`; the symmetries give the others. In real arithmetic, an
/// unknown whose square would have to be negative comes out negative.
#[inline(always)]
pub fn root<T: Number, C: Copy + Into<T::Real>>(
    layout: &Layout,
    reduced: &[C],
    theta: T,
    work: &mut [T],
    x: &mut [T],
) {
    let (values, matrix) = work[..layout.recovery_work()].split_at_mut(layout.kept());
    if !layout.readings.is_empty() {
        null_vector(layout, reduced, theta, matrix, values);
    }
    unknowns(layout, theta, values, x);
}

/// The unknowns from the eigenvalue and the values of the slots.
#[inline(always)]
pub fn unknowns<T: Number>(layout: &Layout, theta: T, values: &[T], x: &mut [T]) {
    let action = match layout.shift {
        Some(shift) => T::constant(shift) + theta.inverse(),
        None => theta,
    };
    let mut readings = layout.readings;
    for (step, earlier) in layout.steps.iter().zip(layout.earlier.chunks_exact(layout.unknowns)) {
        let (numerator, rest) = readings.split_at(step.readings[0] as usize);
        let (denominator, rest) = rest.split_at(step.readings[1] as usize);
        readings = rest;
        let mut value = action.power(step.power);
        if !numerator.is_empty() {
            value = value * sum(numerator, values, action) * sum(denominator, values, action).inverse();
        }
        for (known, &exponent) in x.iter().zip(earlier) {
            if exponent != 0 {
                value = value * known.power(exponent);
            }
        }
        x[step.unknown as usize] = if step.order == 1 { value } else { value.root(step.order) };
    }
}
