//! Systems, plans, mixed volumes and polynomial eigenvalue problems.

use std::ffi::CStr;

use eliminant::cli::bindings;
use eliminant::generate::Options;
use eliminant::pep::{self, Mat, c64};
use eliminant::plan::Plan;
use eliminant::problem::System;
use eliminant::{Solution, SolveOptions, polytope};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::arrays::{complexes, fields, flags, integers, object, reals, rows};
use crate::runtime::{parallel, released};
use crate::{Arguments, Object};

const PLAN: &CStr = c"eliminant.Plan";

/// The name of each parameter with its value as JSON.
type Given = Vec<(String, String)>;

fn system(arguments: &Arguments) -> PyResult<System> {
    let (text,): (String,) = arguments.extract()?;
    released(arguments.py(), || System::parse(&text))
}

pub fn parameters(arguments: &Arguments) -> Object {
    object(arguments.py(), system(arguments)?.parameters().iter().map(|p| &p.name).collect::<Vec<_>>())
}

pub fn supports(arguments: &Arguments) -> Object {
    object(arguments.py(), system(arguments)?.supports())
}

fn solution(py: Python, solution: &Solution) -> Object {
    let (roots, unknowns) = (|| solution.roots.iter(), &solution.unknowns);
    Ok(fields!(py, {
        "unknowns": unknowns,
        "roots": complexes(py, roots().flat_map(|root| root.values.clone()), &[-1, unknowns.len() as isize])?,
        "residuals": reals(py, roots().map(|root| root.residual), &[-1])?,
        "real": flags(py, roots().map(|root| root.real))?,
        "multiplicities": integers(py, roots().map(|root| root.multiplicity))?,
        "complete": solution.complete,
        "dimension": solution.dimension,
        "root_count": solution.root_count,
        "shortfall": solution.shortfall().map(|error| error.to_string()),
    }))
}

pub fn solve(arguments: &Arguments) -> Object {
    let (text, given, seed, effort, max_roots): (String, Given, Option<u64>, Option<f64>, Option<usize>) =
        arguments.extract()?;
    let mut options = SolveOptions::default();
    options.seed = seed.unwrap_or(options.seed);
    options.effort = effort.unwrap_or(options.effort);
    options.max_roots = max_roots.unwrap_or(options.max_roots);
    let work = || {
        let system = System::parse(&text)?;
        bindings::solve(&system, &bindings::values(&given, system.parameters())?, &options)
    };
    solution(arguments.py(), &parallel(arguments.py(), work)?)
}

pub fn generate(arguments: &Arguments) -> Object {
    let (text, method, seed, effort): (String, String, u64, f64) = arguments.extract()?;
    let generated = parallel(arguments.py(), || {
        let options = Options::default().with_method(bindings::method(&method)?);
        eliminant::generate::generate(&System::parse(&text)?, &options.with_seed(seed).with_effort(effort))
    })?;
    object(arguments.py(), (generated.best.plan.to_json(), generated.warnings))
}

pub fn load(arguments: &Arguments) -> Object {
    let (py, (json,)) = (arguments.py(), arguments.extract::<(String,)>()?);
    let plan = released(py, || Plan::from_json(&json))?;
    Ok(fields!(py, {
        "unknowns": plan.unknowns(),
        "parameters": plan.parameters().iter().map(|p| (&p.name, &p.shape)).collect::<Vec<_>>(),
        "root_count": plan.root_count(),
        "plan": PyCapsule::new_with_value(py, plan, PLAN)?,
    }))
}

pub fn run(arguments: &Arguments) -> Object {
    let (capsule, given): (Bound<PyCapsule>, Given) = arguments.extract()?;
    // SAFETY: only `load` makes capsules of this name, and this one outlives the reference.
    let plan: &Plan = unsafe { capsule.pointer_checked(Some(PLAN))?.cast().as_ref() };
    solution(
        arguments.py(),
        &released(arguments.py(), || plan.solve(&bindings::values(&given, plan.parameters())?))?,
    )
}

pub fn mixed_volume(arguments: &Arguments) -> Object {
    let (supports, affine): (Vec<Vec<Vec<i32>>>, bool) = arguments.extract()?;
    let bound = if affine { polytope::affine_root_bound } else { polytope::mixed_volume };
    object(arguments.py(), parallel(arguments.py(), || bound(&supports))?)
}

pub fn polyeig(arguments: &Arguments) -> Object {
    let py = arguments.py();
    let (buffers, tolerance, seed): (Vec<PyBuffer<f64>>, f64, u64) = arguments.extract()?;
    let matrix = |buffer: &PyBuffer<f64>| {
        let (entries, height, width) = (rows::<2>(buffer)?, buffer.shape()[0], buffer.shape()[1] / 2);
        Ok(Mat::from_fn(height, width, |i, j| c64::new(entries[i * width + j][0], entries[i * width + j][1])))
    };
    let coefficients = buffers.iter().map(matrix).collect::<PyResult<Vec<_>>>()?;
    let options = pep::Options::default().with_tolerance(tolerance).with_seed(seed);
    let spectrum = released(py, || pep::polyeig_with(&coefficients, &options))?;
    let (all, (height, width)) = (&spectrum.eigenvalues, coefficients[0].shape());
    let columns = |length: usize, entry: fn(&pep::Eigenvalue, usize) -> c64| {
        let entries = (0..length).flat_map(|i| all.iter().map(move |e| entry(e, i)));
        complexes(py, entries, &[length as isize, all.len() as isize])
    };
    Ok(fields!(py, {
        "eigenvalues": complexes(py, all.iter().map(|e| e.value), &[-1])?,
        "vectors": columns(width, |e, i| e.vector[i])?,
        "left_vectors": columns(height, |e, i| e.left_vector[i])?,
        "backward_errors": reals(py, all.iter().map(|e| e.backward_error), &[-1])?,
        "conditions": reals(py, all.iter().map(|e| e.condition), &[-1])?,
        "infinite": spectrum.infinite,
        "normal_rank": spectrum.normal_rank,
        "shortfall": spectrum.shortfall().map(|error| error.to_string()),
    }))
}
