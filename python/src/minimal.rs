//! The built-in minimal solvers of the registry, on one instance or a stack.

use std::time::Instant;

use eliminant::vision::minimal::SOLVERS;
use eliminant::vision::minimal::flat::{CHUNK, Solver};
use numpy::{PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::{Given, entries, shaped};
use crate::runtime::SIGNAL_INTERVAL;

type Stack<'py> = (Bound<'py, PyArrayDyn<f64>>, Bound<'py, PyArray1<i64>>);

/// A built-in solver.
#[pyclass(frozen, module = "eliminant._native")]
pub struct Minimal {
    solver: &'static Solver,
    /// The name of each array that it takes, its shape, and whether its rows are homogeneous.
    #[pyo3(get)]
    arrays: Vec<(&'static str, &'static [usize], bool)>,
}

/// Some instances of a stack, and the places for their results.
struct Share<'a> {
    arrays: Vec<&'a [f64]>,
    numbers: &'a mut [f64],
    counts: &'a mut [i64],
}

impl Minimal {
    /// The numbers of all the solutions that one instance can have.
    fn room(&self) -> usize {
        self.solver.most * self.solver.shape.iter().product::<usize>()
    }

    /// Splits off the first `count` instances, or all if there are fewer.
    fn take<'a>(&self, rest: &mut Share<'a>, count: usize) -> Share<'a> {
        let count = count.min(rest.counts.len());
        let head = |(array, (_, shape, _)): (&mut &'a [f64], &(_, &[usize], _))| {
            array.split_off(..count * shape.iter().product::<usize>()).unwrap_or_default()
        };
        Share {
            arrays: rest.arrays.iter_mut().zip(&self.arrays).map(head).collect(),
            numbers: rest.numbers.split_off_mut(..count * self.room()).unwrap_or_default(),
            counts: rest.counts.split_off_mut(..count).unwrap_or_default(),
        }
    }

    /// Solves chunks of `share` until it is time to look at the signals.
    fn take_turn(&self, share: &mut Share) {
        let (start, mut count) = (Instant::now(), CHUNK);
        while !share.counts.is_empty() {
            let Share { arrays, numbers, counts } = self.take(share, count);
            (self.solver.solve_stack)(&arrays, numbers, counts);
            if start.elapsed() >= SIGNAL_INTERVAL {
                break;
            }
            count *= 2;
        }
    }
}

#[pymethods]
impl Minimal {
    #[new]
    fn new(name: &str) -> PyResult<Self> {
        let solver = SOLVERS.iter().find(|solver| solver.name == name);
        let solver = solver.ok_or_else(|| PyValueError::new_err(format!("there is no solver `{name}`")))?;
        let arrays = solver.arrays().map(|array| (array.name, array.shape, array.homogeneous)).collect();
        Ok(Self { solver, arrays })
    }

    /// The solutions of one instance. `None` unless the arrays are contiguous doubles of exactly their shapes.
    fn solve<'py>(&self, arrays: &Bound<'py, PyTuple>) -> Option<Bound<'py, PyArrayDyn<f64>>> {
        let py = arrays.py();
        // A subclass may mean something else by its numbers, as a masked array does.
        let plain = arrays.iter().map(|array| array.cast_into_exact::<PyUntypedArray>().ok()?.extract().ok());
        let given: Vec<Given> = plain.collect::<Option<_>>()?;
        if !given.iter().map(|array| array.shape()).eq(self.arrays.iter().map(|array| array.1)) {
            return None;
        }
        let slices: Vec<&[f64]> = given.iter().map(|array| entries(array).ok()).collect::<Option<_>>()?;
        let mut numbers = vec![0.0; self.room()];
        let count = py.detach(|| (self.solver.solve)(&slices, &mut numbers));
        numbers.truncate(count * self.room() / self.solver.most);
        Some(shaped(py, numbers, &[&[count], self.solver.shape].concat()))
    }

    /// The solutions of a stack of instances, padded with NaN, and their counts.
    fn solve_stack<'py>(
        &self,
        py: Python<'py>,
        arrays: Vec<Given<'py>>,
        threads: usize,
    ) -> PyResult<Stack<'py>> {
        let count = arrays.first().and_then(|array| array.shape().first().copied()).unwrap_or(0);
        let shapes = arrays.iter().map(|array| array.shape().split_first());
        if !shapes.eq(self.arrays.iter().map(|array| Some((&count, array.1)))) {
            return Err(PyValueError::new_err("the shapes of the arrays do not fit the solver"));
        }
        let solutions =
            PyArrayDyn::zeros(py, [&[count, self.solver.most], self.solver.shape].concat(), false);
        let counts = PyArray1::zeros(py, count, false);
        let (mut numbers, mut found) = (solutions.readwrite(), counts.readwrite());
        let mut rest = Share {
            arrays: arrays.iter().map(entries).collect::<PyResult<_>>()?,
            numbers: numbers.as_slice_mut()?,
            counts: found.as_slice_mut()?,
        };
        // Whole chunks keep each instance in its lane, so that the result does not depend on the threads.
        let each = count.div_ceil(threads.max(1)).max(1).next_multiple_of(CHUNK);
        let mut shares: Vec<Share> = (0..count.div_ceil(each)).map(|_| self.take(&mut rest, each)).collect();
        while let Some((own, others)) = shares.split_first_mut() {
            py.detach(|| {
                std::thread::scope(|scope| {
                    for other in others {
                        scope.spawn(|| self.take_turn(other));
                    }
                    self.take_turn(own);
                });
            });
            shares.retain(|share| !share.counts.is_empty());
            py.check_signals()?;
        }
        Ok((solutions, counts))
    }
}
