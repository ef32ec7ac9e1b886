//! Systems, plans and mixed volumes.

use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use eliminant::generate::Options;
use eliminant::problem::System;
use eliminant::{Error, Solution, SolveOptions, io, plan, polytope};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Fields, fields, integers, shaped, vector};
use crate::runtime::{briefly, exception, interruptibly};
use crate::values::Named;

/// A plan with no more rows and eigenvalues than this solves an instance within milliseconds.
const SHORT_PLAN: usize = 100;

/// The roots, their warnings, and an exception that says why they fall short if they do.
type Solved<'py> = (Fields<'py>, Vec<String>, Option<PyErr>);

#[pyfunction]
pub fn parameters(py: Python, text: String) -> PyResult<Vec<String>> {
    interruptibly(py, move || Ok(System::parse(&text)?.parameters().iter().map(|p| p.name.clone()).collect()))
}

#[pyfunction]
pub fn supports(py: Python, text: String) -> PyResult<Vec<Vec<Vec<i32>>>> {
    interruptibly(py, move || Ok(System::parse(&text)?.supports()))
}

#[pyfunction]
pub fn mixed_volume(py: Python, supports: Vec<Vec<Vec<i32>>>, affine: bool) -> PyResult<u128> {
    let bound = if affine { polytope::affine_root_bound } else { polytope::mixed_volume };
    interruptibly(py, move || bound(&supports))
}

fn solved(py: Python, solution: Solution) -> PyResult<Solved> {
    let (roots, unknowns) = (|| solution.roots.iter(), &solution.unknowns);
    let values = roots().flat_map(|root| root.values.iter().copied()).collect();
    let fields = fields!(py, {
        "unknowns": unknowns,
        "roots": shaped(py, values, &[solution.roots.len(), unknowns.len()]),
        "residuals": vector(py, roots().map(|root| root.residual)),
        "real": vector(py, roots().map(|root| root.real)),
        "multiplicities": integers(py, roots().map(|root| root.multiplicity)),
        "conditions": vector(py, roots().map(|root| root.condition.unwrap_or(f64::NAN))),
        "from_rounding": vector(py, roots().map(|root| root.from_rounding)),
        "complete": solution.complete,
        "dimension": solution.dimension,
        "root_count": solution.root_count,
    });
    let shortfall = solution.shortfall().map(|error| exception(py, &error));
    Ok((fields, solution.warnings, shortfall))
}

/// The options of `solve`, from a dictionary with some of them by the command's names.
fn solve_options(given: Option<&Bound<PyDict>>) -> PyResult<SolveOptions> {
    let mut options = SolveOptions::default();
    for (key, value) in given.into_iter().flatten().filter(|(_, value)| !value.is_none()) {
        match key.extract::<String>()?.as_str() {
            "method" => options.method = named(&value)?,
            "eigensolver" => options.eigensolver = named(&value)?,
            "seed" => options.seed = value.extract()?,
            "effort" => options.effort = value.extract()?,
            "max_roots" => options.max_roots = value.extract()?,
            "tolerance" => options.tolerance = value.extract()?,
            "real" => options.real = value.is_truthy()?,
            other => return Err(PyTypeError::new_err(format!("there is no option `{other}`"))),
        }
    }
    Ok(options)
}

#[pyfunction]
#[pyo3(signature = (text, values, **options))]
pub fn solve<'py>(
    text: String,
    values: &Bound<'py, PyDict>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<Solved<'py>> {
    let (py, given, options) = (values.py(), Named::new(values)?, solve_options(options)?);
    let work = move || {
        let system = System::parse(&text)?;
        eliminant::solve(&system, &given.values(system.parameters())?, &options)
    };
    solved(py, interruptibly(py, work)?)
}

fn named<T: FromStr<Err = Error>>(value: &Bound<PyAny>) -> PyResult<T> {
    value.extract::<String>()?.parse().map_err(|error| exception(value.py(), &error))
}

/// The generator's options, from a dictionary with some of them by the command's names.
pub fn options(given: &Bound<PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for (key, value) in given {
        match key.extract::<String>()?.as_str() {
            "method" => options.method = named(&value)?,
            "basis" => options.basis = named(&value)?,
            "reading" => options.reading = named(&value)?,
            "eigensolver" => options.eigensolver = named(&value)?,
            "redundant" => options.redundant = value.extract()?,
            "seed" => options.seed = value.extract()?,
            "effort" => options.effort = value.extract()?,
            other => return Err(PyTypeError::new_err(format!("there is no option `{other}`"))),
        }
    }
    Ok(options)
}

/// The plan and the report of its trials, both as JSON, and warnings.
#[pyfunction]
pub fn generate(text: String, settings: &Bound<PyDict>) -> PyResult<(String, String, Vec<String>)> {
    let (start, options) = (Instant::now(), options(settings)?);
    interruptibly(settings.py(), move || {
        let generated = eliminant::generate::generate(&System::parse(&text)?, &options)?;
        let report = io::generated::json(&generated, start.elapsed().as_secs_f64());
        Ok((generated.best.plan.to_json(), report.to_string(), generated.solver_warnings()))
    })
}

/// The command's JSON and its text.
#[pyfunction]
pub fn analyze(text: String, settings: &Bound<PyDict>) -> PyResult<(String, String)> {
    let options = options(settings)?;
    interruptibly(settings.py(), move || {
        let system = System::parse(&text)?;
        let analysis = eliminant::generate::analyze(&system, &options)?;
        Ok((io::analysis::json(&system, &analysis).to_string(), io::analysis::text(&system, &analysis)))
    })
}

/// A plan that has been read from JSON.
#[pyclass(frozen, module = "eliminant._native")]
pub struct Plan(Arc<plan::Plan>);

#[pymethods]
impl Plan {
    #[new]
    fn new(py: Python, json: String) -> PyResult<Self> {
        interruptibly(py, move || {
            let plan = plan::Plan::from_json(&json)?;
            plan.prepare()?;
            Ok(Self(plan.into()))
        })
    }

    fn describe<'py>(&self, py: Python<'py>) -> PyResult<Fields<'py>> {
        let plan = &self.0;
        Ok(fields!(py, {
            "unknowns": plan.unknowns(),
            "parameters": plan.parameters().iter().map(|p| (&p.name, &p.shape)).collect::<Vec<_>>(),
            "root_count": plan.root_count(),
            "matrix": plan.matrix(),
            "eigen_size": plan.eigen_size(),
            "path": plan.path(),
        }))
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn microseconds(&self, py: Python) -> PyResult<f64> {
        let plan = self.0.clone();
        interruptibly(py, move || plan.microseconds(&System::parse(plan.source())?))
    }

    #[pyo3(signature = (values, **options))]
    fn solve<'py>(
        &self,
        values: &Bound<'py, PyDict>,
        options: Option<&Bound<PyDict>>,
    ) -> PyResult<Solved<'py>> {
        let (py, plan, options) = (values.py(), self.0.clone(), solve_options(options)?);
        let values = Named::new(values)?.values(plan.parameters()).map_err(|error| exception(py, &error))?;
        if plan.matrix()[0].max(plan.eigen_size()) <= SHORT_PLAN
            && let Some(solution) = briefly(py, || plan.solve_if_generic(&values, &options))?
        {
            return solved(py, solution);
        }
        solved(py, interruptibly(py, move || plan.solve_with(&values, &options))?)
    }
}
