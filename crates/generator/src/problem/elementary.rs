//! The functions that are not rational. They take constants and parameters anywhere, and unknowns where those are
//! inputs of the graph: in `output`, `require` and scenes.

use std::array::from_fn;

use super::matrix::Matrix;
use super::scalar::Ring;
use crate::algebra::graph::Value;
use crate::algebra::vectors::Vector;
use crate::{Error, Result};

/// An argument whose entries are nodes.
struct Argument<'m> {
    matrix: &'m Matrix,
    values: Vec<Value>,
}

impl Argument<'_> {
    fn fits(&self, holds: bool, wanted: &str) -> Result<()> {
        if holds {
            Ok(())
        } else {
            Err(Error::input(format!("expected {wanted}, found {}", self.matrix.shape())))
        }
    }

    fn vector(&self) -> Result<Vector> {
        self.fits(self.values.len() == 3, "a vector of 3").map(|()| from_fn(|i| self.values[i]))
    }

    fn columns(&self) -> Result<Vec<Vector>> {
        let count = self.matrix.columns;
        self.fits(self.matrix.rows == 3, "columns of 3")?;
        Ok((0..count).map(|j| from_fn(|i| self.values[i * count + j])).collect())
    }

    /// The columns of `self` and `other`, side by side.
    fn matches(&self, other: &Self) -> Result<Vec<(Vector, Vector)>> {
        other.fits(self.values.len() == other.values.len(), &self.matrix.shape())?;
        Ok(self.columns()?.into_iter().zip(other.columns()?).collect())
    }
}

fn not_polynomial(name: &str) -> Error {
    let help = match name {
        "sqrt" => "declare an unknown s and add the equation s^2 = …",
        "norm" => "square both sides: norm(v)^2 is a polynomial",
        "cos" | "sin" => "declare the unknown as an angle: `unknowns a: angle`",
        _ => "only `output` and `require` can apply it to unknowns",
    };
    Error::input(format!("not a polynomial: `{name}` is not available for the unknowns of an equation"))
        .with_help(help)
}

impl Ring {
    /// `None` if the number of arguments is wrong.
    pub fn elementary(&mut self, name: &str, arguments: &[Matrix]) -> Result<Option<Matrix>> {
        let known = |matrix| {
            let coefficients = Matrix::coefficients(matrix).ok_or_else(|| not_polynomial(name))?;
            let values = coefficients.iter().map(|c| c.im.is_zero().then_some(c.re)).collect::<Option<_>>();
            let values = values.ok_or_else(|| Error::input(format!("`{name}` needs real arguments")))?;
            Ok(Argument { matrix, values })
        };
        let arity = match name {
            "sqrt" | "rsqrt" | "norm" | "unit" | "cos" | "sin" | "abs" | "sign" => 1,
            "atan2" | "axes" => 2,
            "select" | "pose" | "in_front" => 3,
            _ => return Ok(None),
        };
        if arguments.len() != arity {
            return Ok(None);
        }
        let arguments = arguments.iter().map(known).collect::<Result<Vec<_>>>()?;
        if let ("cos" | "sin", [angles]) = (name, &arguments[..]) {
            return self.wave(angles.matrix, &angles.values, name == "sin").map(Some);
        }
        let (columns, values) = self.elementary_values(name, &arguments)?;
        Ok(Some(Matrix {
            rows: values.len() / columns,
            columns,
            entries: values.iter().map(|&v| self.real(v)).collect(),
        }))
    }

    /// The number of columns of the result, and its entries.
    fn elementary_values(&mut self, name: &str, arguments: &[Argument]) -> Result<(usize, Vec<Value>)> {
        let graph = &mut self.graph;
        let by_zero = || Error::input(format!("`{name}` divides by a length that is always zero"));
        let negative =
            || Error::input("the square root of a negative number").with_help("`I` is the imaginary unit");
        Ok(match (name, arguments) {
            ("norm", [a]) => {
                let square = graph.dot(&a.values, &a.values);
                (1, vec![graph.sqrt(square).ok_or_else(negative)?])
            }
            ("unit", [a]) => {
                let factor = graph.inverse_norm(&a.values).ok_or_else(by_zero)?;
                (a.matrix.columns, a.values.iter().map(|&entry| graph.mul(entry, factor)).collect())
            }
            ("axes", [a, b]) => (3, graph.axes(&a.vector()?, &b.vector()?).ok_or_else(by_zero)?.to_vec()),
            ("pose", [essential, first, second]) => {
                essential
                    .fits(essential.matrix.rows == 3 && essential.matrix.columns == 3, "a 3×3 matrix")?;
                let (first, second) = first.matches(second)?[0];
                let (rotation, t) =
                    graph.pose(&from_fn(|at| essential.values[at]), &first, &second).ok_or_else(by_zero)?;
                (
                    4,
                    (0..3)
                        .flat_map(|i| [rotation[3 * i], rotation[3 * i + 1], rotation[3 * i + 2], t[i]])
                        .collect(),
                )
            }
            ("in_front", [pose, first, second]) => {
                pose.fits(pose.matrix.rows == 3 && pose.matrix.columns == 4, "a 3×4 matrix [R, t]")?;
                let (rotation, t) =
                    (from_fn(|at| pose.values[at + at / 3]), from_fn(|i| pose.values[4 * i + 3]));
                let matches = first.matches(second)?.into_iter();
                (
                    2,
                    matches
                        .flat_map(|(first, second)| graph.depth_signs(&rotation, &t, &first, &second))
                        .collect(),
                )
            }
            // The others go entry by entry, and a scalar stands for every entry.
            _ => {
                let whole = arguments.iter().find(|a| a.values.len() > 1).unwrap_or(&arguments[0]).matrix;
                for a in arguments.iter().filter(|a| a.values.len() > 1) {
                    a.fits((a.matrix.rows, a.matrix.columns) == (whole.rows, whole.columns), &whole.shape())?;
                }
                let entry = |at: usize| {
                    let of = |k: usize| arguments[k].values[at % arguments[k].values.len()];
                    Ok(match name {
                        "sqrt" => graph.sqrt(of(0)).ok_or_else(negative)?,
                        "rsqrt" => graph.root(of(0), false),
                        "abs" => graph.abs(of(0)),
                        "sign" => graph.sign(of(0)),
                        "atan2" => graph.atan2(of(0), of(1)),
                        _ => graph.select(of(0), of(1), of(2)),
                    })
                };
                (whole.columns, (0..whole.entries.len()).map(entry).collect::<Result<_>>()?)
            }
        })
    }
}
