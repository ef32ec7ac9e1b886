//! Solving with measured values.

use eliminant::generate::Generated;
use eliminant::plan::Plan;
use eliminant::problem::Values;
use eliminant::{Result, Root, Solution, SolveOptions};

functions! {
    SolveOptions::with_tolerance(SolveOptions, f64) -> SolveOptions;
    SolveOptions::with_real(SolveOptions, bool) -> SolveOptions;
    Plan::solve_with(&Plan, &Values, &SolveOptions) -> Result<Solution>;
}

fields! {
    SolveOptions { tolerance: f64, real: bool }
    Root { condition: Option<f64>, from_rounding: bool }
    Generated { needs_exact_data: bool }
}
