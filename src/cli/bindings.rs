//! What the Python package shares with the commands, so that the two answer and warn alike. It is not stable API.

use clap::ValueEnum;
use nalgebra::Vector2;

use crate::generate::{self, Method};
use crate::problem::{Parameter, System, Values};
use crate::vision::{calibrate, relative};
use crate::{Error, Result, Solution, SolveOptions, io};

/// Values from their names and their JSON. Python has complex numbers, so a pair `[re, im]` is not one.
pub fn values(given: &[(String, String)], parameters: &[Parameter]) -> Result<Values> {
    given.iter().try_fold(Values::new(), |values, (name, json)| {
        let depth = json.bytes().take_while(|&byte| byte == b'[').count();
        let has_pairs = json.split(']').next().is_some_and(|first| first.matches(',').count() == 1);
        if let Some(Parameter { shape, .. }) = parameters.iter().find(|parameter| parameter.name == *name)
            && has_pairs
            && depth == shape.len() + 1
            && json.matches(',').count() + 1 == 2 * shape.iter().product::<usize>()
        {
            return Err(Error::input(format!(
                "`{name}` has the shape {shape:?}, but its value has a list of 2 for each entry"
            )));
        }
        let cause = |error: Error| error.message().replacen("--set", "the value", 1);
        values.assign(&format!("{name}={json}")).map_err(|error| Error::input(cause(error)))
    })
}

/// The method of this name.
pub fn method(name: &str) -> Result<Method> {
    Method::from_str(name, false).map_err(|_| {
        let names: Vec<String> = Method::value_variants().iter().map(Method::to_string).collect();
        Error::input(format!("there is no method `{name}`")).with_help(format!("use {}", names.join(", ")))
    })
}

/// The roots that `eliminant solve` gives.
pub fn solve(system: &System, values: &Values, options: &SolveOptions) -> Result<Solution> {
    let exact = crate::solve(system, values, options)?;
    if !super::solve::needs_plan(system, &exact) {
        return Ok(exact);
    }
    let options = generate::Options::default().with_seed(options.seed).with_effort(options.effort);
    generate::generate(system, &options)?.best.plan.solve(values)
}

/// The warnings of `eliminant calibrate`.
pub fn calibration_warnings(found: &calibrate::Calibration, options: &calibrate::Options) -> Vec<String> {
    // The messages look names up by number, so the views are numbered in order.
    let mut found = found.clone();
    let names: Vec<String> = found.views.iter().map(|view| view.number.to_string()).collect();
    found.reference_view = found.views.partition_point(|view| view.number < found.reference_view);
    found.views.iter_mut().enumerate().for_each(|(index, view)| view.number = index);
    io::calibration::warnings(&found, options, &names)
}

/// The warnings of `eliminant relpose`.
pub fn relative_warnings(
    found: &relative::Estimate,
    second: &[Vector2<f64>],
    model: &relative::Model,
) -> Vec<String> {
    io::relative::warnings(found, second, model)
}
