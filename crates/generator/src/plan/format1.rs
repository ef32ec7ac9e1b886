//! Plan format 1, as users have saved it. **These types are frozen**: they use nothing else of the crate, so that no
//! change to the plans in use can alter the files. What they cannot hold needs a format of its own.

use serde::{Deserialize, Serialize};

/// The exponent of each unknown.
pub type Monomial = Vec<i32>;
/// A polynomial: each monomial with the register of the program that holds its coefficient.
pub type Terms = Vec<(Monomial, u32)>;
/// A sum of multiples of monomials.
pub type Form = Vec<(f64, Monomial)>;

#[derive(Serialize, Deserialize)]
pub struct Plan {
    /// Always 1.
    pub format: u64,
    pub source: String,
    pub unknowns: Vec<String>,
    pub parameters: Vec<Parameter>,
    pub root_count: usize,
    pub distinct_roots: usize,
    pub off_axes: bool,
    pub program: Program,
    pub equations: Vec<Terms>,
    pub nonzero: Vec<Terms>,
    pub auxiliary: Vec<Terms>,
    pub turns: Vec<Vec<u32>>,
    pub period: u32,
    pub scheme: Scheme,
    pub fast: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    pub shape: Vec<usize>,
}

/// The registers hold the parameters, then the constants, then the result of each operation in turn.
#[derive(Serialize, Deserialize)]
pub struct Program {
    pub constants: Vec<f64>,
    pub operations: Vec<Operation>,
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
}

#[derive(Serialize, Deserialize)]
pub struct Scheme {
    pub combination: Option<Combination>,
    pub substitutions: Vec<(Monomial, Form)>,
    pub redundant: Option<Redundant>,
    pub rows: Vec<(usize, Monomial)>,
    pub action: Monomial,
    pub shift: Option<f64>,
    pub eliminated: Vec<Monomial>,
    pub readouts: Vec<Monomial>,
    pub chains: Vec<Chain>,
    pub parasitic: usize,
    pub recovery: Vec<Recovery>,
}

#[derive(Serialize, Deserialize)]
pub struct Combination {
    pub sources: Vec<usize>,
    pub pivots: Vec<Monomial>,
    pub supports: Vec<Vec<Monomial>>,
}

#[derive(Serialize, Deserialize)]
pub struct Redundant {
    pub monomials: Vec<Monomial>,
    pub relations: usize,
    pub choice: Choice,
    pub adaptive: bool,
    pub actions: Vec<Monomial>,
    pub matched: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    Chains,
    Whole,
    Qr,
    Svd,
}

#[derive(Serialize, Deserialize)]
pub struct Chain {
    pub head: Monomial,
    pub length: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Recovery {
    pub unknown: usize,
    pub order: u32,
    pub power: i32,
    pub numerator: Form,
    pub denominator: Form,
    pub earlier: Monomial,
}
