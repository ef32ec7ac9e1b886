//! Polynomial systems with parameters, from problem files, PHCpack's format or Rust.
//!
//! A [`System`] is expanded in its unknowns only. Its coefficients stay a shared graph of expressions in
//! the parameters, which is evaluated exactly, in a prime field or in floating point as the need is.

mod builder;
mod compile;
mod evaluate;
mod foreign;
mod functions;
mod limits;
mod linear;
mod matrix;
mod parse;
mod phc;
mod scalar;
mod scene;
mod suggest;
mod syntax;
mod token;
mod transform;
mod values;
mod wrapping;

pub use builder::{Builder, Expr};
use eliminant_roots::Instance;
use num_traits::Zero;
pub(crate) use scalar::Coefficient;
use serde::{Deserialize, Serialize};
pub(crate) use token::is_name;
pub use values::{Array, Values};

use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::{ComplexRational, Exact, Fp, Polynomial};
use crate::random::{self, Rng};
use crate::{Error, Result};

/// A declared parameter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its dimensions as declared: none for a scalar, one for a column, two for a matrix.
    pub shape: Vec<usize>,
}

impl Parameter {
    /// The name of each entry, by rows.
    pub(crate) fn entries(&self) -> Vec<String> {
        entry_names(&self.name, &self.shape).collect()
    }
}

/// The names of the entries of something with this name and shape, such as `M[1,2]`.
fn entry_names(name: &str, shape: &[usize]) -> impl Iterator<Item = String> {
    let (rows, columns) = dimensions(shape);
    (0..rows * columns).map(move |at| match shape.len() {
        0 => name.to_owned(),
        1 => format!("{name}[{}]", at + 1),
        _ => format!("{name}[{},{}]", at / columns + 1, at % columns + 1),
    })
}

/// A random instance of a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The parameters in declared order, matrices by rows.
    pub params: Vec<f64>,
    /// The true root, if the scene gives one.
    pub root: Option<Vec<f64>>,
}

/// A polynomial system with parameters.
///
/// ```
/// let system = eliminant::problem::System::parse("unknowns x, y\nparams r\nx^2 + y^2 = r^2\nx*y = 1")?;
/// assert_eq!(system.degrees(), [2, 2]);
/// # Ok::<(), eliminant::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct System {
    source: String,
    unknowns: Vec<String>,
    parameters: Vec<Parameter>,
    declared_at: Vec<token::Span>,
    scene: scene::Scene,
    /// The number of entries of all parameters, which are the inputs of `graph`.
    pub(crate) inputs: usize,
    pub(crate) graph: Graph,
    /// No exponent is negative.
    pub(crate) equations: Vec<Polynomial<Coefficient>>,
    /// Each is a single unknown, or has no monomial factor.
    pub(crate) nonzero: Vec<Polynomial<Coefficient>>,
    pub(crate) hidden: Option<usize>,
    pub(crate) has_scene: bool,
}

/// A random instance over the prime field.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Modular {
    pub params: Vec<Fp>,
    pub root: Option<Vec<Fp>>,
    pub equations: Vec<Polynomial<Fp>>,
    pub nonzero: Vec<Polynomial<Fp>>,
}

/// Rows and columns of a declared shape.
fn dimensions(shape: &[usize]) -> (usize, usize) {
    (shape.first().copied().unwrap_or(1), shape.get(1).copied().unwrap_or(1))
}

impl System {
    /// Reads the text of a problem file, or a system in PHCpack's format.
    pub fn parse(text: &str) -> Result<Self> {
        compile::system(text)
    }

    /// The text that the system was read from.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The names of the unknowns, in the order of every root. Entries of vectors are named like `v[1]`.
    pub fn unknowns(&self) -> &[String] {
        &self.unknowns
    }

    /// The parameters, in declared order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The total degree of each equation.
    pub fn degrees(&self) -> Vec<u32> {
        self.equations.iter().map(|equation| equation.degree().unsigned_abs()).collect()
    }

    /// The exponents of each equation's terms, as written but for denominators, which are cleared.
    pub fn supports(&self) -> Vec<Vec<Vec<i32>>> {
        self.equations.iter().map(|equation| equation.monomials().map(|m| m.0.clone()).collect()).collect()
    }

    /// Draws an instance from the scene. Parameters that the scene leaves free are standard normal.
    pub fn sample(&self, seed: u64) -> Result<Sample> {
        let (params, root) = self.split(self.scene.real(&mut random::seeded(seed))?);
        Ok(Sample { params, root })
    }

    fn split<T>(&self, mut drawn: Vec<T>) -> (Vec<T>, Option<Vec<T>>) {
        let root = drawn.split_off(self.inputs);
        (drawn, (!root.is_empty()).then_some(root))
    }

    /// The equations and the `nonzero` polynomials at these inputs. `join` makes a coefficient of its real
    /// and imaginary parts, or drops it.
    fn instantiate<T: Arithmetic>(
        &self,
        inputs: &[T],
        join: fn(T, T) -> Option<T>,
    ) -> Option<[Vec<Polynomial<T>>; 2]> {
        let terms = self.equations.iter().chain(&self.nonzero).flat_map(|polynomial| &polynomial.terms);
        let parts: Vec<Value> = terms.flat_map(|(_, c)| [c.re, c.im]).collect();
        let mut values = self.graph.evaluate(inputs, &parts)?.into_iter();
        let mut next = |_: &Coefficient| join(values.next()?, values.next()?);
        Some(
            [&self.equations, &self.nonzero]
                .map(|list| list.iter().map(|p| p.filter_map(&mut next)).collect()),
        )
    }

    #[doc(hidden)]
    pub fn modular(&self, rng: &mut Rng) -> Result<Modular> {
        let (params, root) = self.split(self.scene.modular(rng)?);
        self.modular_at(params, root)
    }

    pub(crate) fn modular_at(&self, params: Vec<Fp>, root: Option<Vec<Fp>>) -> Result<Modular> {
        let instance = self.instantiate(&params, |re, im| Some(re + Fp::I * im).filter(|c| !c.is_zero()));
        let [equations, nonzero] =
            instance.ok_or_else(|| Error::input("the scene makes a denominator zero"))?;
        Ok(Modular { params, root, equations, nonzero })
    }

    /// Fails, pointing at its declaration, if a parameter has no value.
    pub(crate) fn require(&self, values: &Values) -> Result<()> {
        values.check_names(&self.parameters)?;
        let missing = values.missing(&self.parameters);
        missing.map_or(Ok(()), |(at, error)| Err(error.at_span(&self.source, self.declared_at[at].clone())))
    }

    /// The exact value of each entry of the parameters.
    pub(crate) fn entries(&self, values: &Values) -> Result<Vec<ComplexRational>> {
        self.require(values)?;
        values.exact(&self.parameters)
    }

    /// The system at these entries.
    pub(crate) fn instance<'a>(&'a self, values: &'a [ComplexRational]) -> Instance<'a> {
        let parts = |p: &Polynomial<Coefficient>| p.filter_map(|c| Some([c.re, c.im]));
        let polynomials = self.equations.iter().chain(&self.nonzero).map(parts).collect();
        Instance {
            unknowns: self.unknowns.len(),
            graph: &self.graph,
            polynomials,
            values,
            equations: self.equations.len(),
        }
    }

    /// Terms whose coefficient vanishes for these entries are dropped, so a polynomial may be zero.
    pub(crate) fn exact_at(&self, entries: &[ComplexRational]) -> Result<Exact> {
        let join = |re: ComplexRational, im: ComplexRational| {
            Some(re + im * ComplexRational::i()).filter(|c| !c.is_zero())
        };
        let [equations, nonzero] = self.instantiate(entries, join).ok_or_else(|| {
            Error::input("these values make a denominator zero, or a coefficient too long to hold")
        })?;
        Ok(Exact { equations, nonzero })
    }
}

impl std::str::FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
