//! `--data` and `--set`: the values of a problem's parameters.

use std::path::PathBuf;

use crate::io::problem;
use crate::problem::{Array, Values};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Given {
    /// Parameter values, as a JSON object
    #[arg(long, value_name = "VALUES.json")]
    pub data: Option<PathBuf>,
    /// One parameter value, such as r=2, r=1/3 or c=[0,1]; it overrides --data
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

/// Applies `name=value`, the value being JSON or a constant of the problem language.
fn assign(values: Values, assignment: &str) -> Result<Values> {
    let invalid = |cause: &str| Error::input(format!("--set {assignment}: {cause}"));
    let (name, text) = assignment.split_once('=').ok_or_else(|| invalid("expected NAME=VALUE"))?;
    let help = "write a finite number such as 2.5 or 1/3, or a list such as [0,1]";
    let array =
        Array::from_json_or_constant(text).map_err(|error| invalid(error.message()).with_help(help))?;
    Ok(values.set(name.trim(), array))
}

impl Given {
    /// `values` with those of `--set` in their place.
    pub fn overriding(&self, values: Values) -> Result<Values> {
        self.set.iter().try_fold(values, |values, assignment| assign(values, assignment))
    }

    pub fn read(&self) -> Result<Values> {
        self.overriding(self.data.as_deref().map_or(Ok(Values::new()), problem::read_values)?)
    }
}
