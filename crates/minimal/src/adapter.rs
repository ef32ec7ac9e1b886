//! Runs a generated solver on nalgebra's types. The mathematics is all in its problem file.

use std::ops::Deref;

use crate::Solutions;
use crate::answers::Answer;
use crate::measurements::{Measurement, write_both};

/// Instances handed to a generated batch solver at a time; a multiple of every lane width.
pub const CHUNK: usize = 16;

#[inline(always)]
fn write<A: Measurement, B: Measurement, const PARAMS: usize>(
    first: &A,
    second: &B,
    params: &mut [f64; PARAMS],
) {
    const { assert!(A::LENGTH + B::LENGTH == PARAMS, "the arguments must be the parameters of the problem") };
    write_both(first, second, params);
}

#[inline(always)]
fn read<T: Answer<OUTPUTS>, const OUTPUTS: usize, const N: usize>(
    rows: &[[f64; OUTPUTS]],
    solutions: &mut Solutions<T, N>,
) {
    solutions.clear();
    for row in rows {
        solutions.push(T::read(row));
    }
    T::arrange(solutions);
}

#[inline(always)]
pub(crate) fn single<Roots, T, const PARAMS: usize, const OUTPUTS: usize, const N: usize>(
    solve: fn(&[f64; PARAMS]) -> Roots,
    first: &impl Measurement,
    second: &impl Measurement,
) -> Solutions<T, N>
where
    Roots: Deref<Target = [[f64; OUTPUTS]]>,
    T: Answer<OUTPUTS>,
{
    let (mut params, mut solutions) = ([0.0; PARAMS], Solutions::new());
    write(first, second, &mut params);
    read(&solve(&params), &mut solutions);
    solutions
}

#[inline(always)]
pub(crate) fn batch<Roots, T, const PARAMS: usize, const OUTPUTS: usize, const N: usize>(
    solve: fn(&[[f64; PARAMS]], &mut [Roots]),
    first: &[impl Measurement],
    second: &[impl Measurement],
    solutions: &mut [Solutions<T, N>],
) where
    Roots: Deref<Target = [[f64; OUTPUTS]]> + Copy + Default,
    T: Answer<OUTPUTS>,
{
    assert!(
        first.len() == second.len() && first.len() == solutions.len(),
        "a batch needs as many first arguments, second arguments and places for solutions"
    );
    let (mut params, mut roots) = ([[0.0; PARAMS]; CHUNK], [Roots::default(); CHUNK]);
    let arguments = first.chunks(CHUNK).zip(second.chunks(CHUNK));
    for ((first, second), solutions) in arguments.zip(solutions.chunks_mut(CHUNK)) {
        for ((first, second), params) in first.iter().zip(second).zip(&mut params) {
            write(first, second, params);
        }
        solve(&params[..first.len()], &mut roots[..first.len()]);
        for (rows, solutions) in roots.iter().zip(solutions) {
            read(rows, solutions);
        }
    }
}
