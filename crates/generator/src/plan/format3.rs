//! Plan format 3: all the fields of format 1, and these beside them. **These types are frozen**, as those of format 1
//! are.
//!
//! The program's list of operations is empty, and the one here takes its place.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Additions {
    pub operations: Vec<Operation>,
    pub tuning: Tuning,
    /// As in format 2, for a plan that runs QZ.
    pub qz: Option<super::format2::Qz>,
    /// The model of which the plan's problem is a reduction.
    pub model: Option<Model>,
}

#[derive(Serialize, Deserialize)]
pub struct Model {
    pub source: String,
    pub unknowns: Vec<String>,
    /// A problem in the plan's unknowns, whose output is the model's.
    pub lifting: String,
    /// The roots of the model that each root of the plan stands for.
    pub copies: usize,
    pub story: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Tuning {
    pub pivots: u32,
    pub condensed: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Operation {
    Add(u32, u32),
    Sub(u32, u32),
    Mul(u32, u32),
    Neg(u32),
    Reciprocal(u32),
    Sqrt(u32),
    Cos(u32),
    Sin(u32),
    Atan2(u32, u32),
    Select(u32, u32, u32),
}
