//! The built-in functions.

use super::evaluate::Evaluator;
use super::matrix::Matrix;
use super::scalar::Scalar;
use super::scene::Draw;
use crate::{Error, Result};

/// Each function's name, how it is called, and whether it belongs to the `scene` section alone.
pub(super) const FUNCTIONS: [(&str, &str, bool); 24] = [
    ("det", "det(M)", false),
    ("trace", "trace(M)", false),
    ("dot", "dot(a, b)", false),
    ("cross", "cross(a, b)", false),
    ("skew", "skew(v)", false),
    ("diag", "diag(a, b, …), diag(v) or diag(M)", false),
    ("eye", "eye(n)", false),
    ("adj", "adj(M)", false),
    ("inv", "inv(M)", false),
    ("diff", "diff(expression, unknown)", false),
    ("cayley", "cayley(v) or cayley(a, b, c)", false),
    ("minors", "minors(M) or minors(M, order)", false),
    ("re", "re(expression)", false),
    ("im", "im(expression)", false),
    ("reshape", "reshape(M, rows, columns)", false),
    ("kron", "kron(A, B)", false),
    ("null", "null(A)", false),
    ("solve", "solve(A, B)", false),
    ("rescale", "rescale(M)", false),
    ("sqrt", "sqrt(a)", true),
    ("uniform", "uniform(low, high), uniform(low, high, rows) or uniform(low, high, rows, columns)", true),
    ("normal", "normal(), normal(rows) or normal(rows, columns)", true),
    ("rotation", "rotation()", true),
    ("direction", "direction()", true),
];

impl Evaluator<'_> {
    /// Calls a built-in function; `None` if there is none of this name.
    pub fn call_built_in(&mut self, name: &str, arguments: &[Matrix]) -> Option<Result<Matrix>> {
        let &(_, usage, scene_only) = FUNCTIONS.iter().find(|function| function.0 == name)?;
        if scene_only && self.scene.is_none() {
            let help = match name {
                "sqrt" => "declare an unknown s and add the equation s^2 = …",
                _ => "random values belong in the `scene` section",
            };
            return Some(Err(
                Error::input(format!("not a polynomial: `{name}` is only for scenes")).with_help(help)
            ));
        }
        let misused = || Error::input(format!("`{name}` cannot take {} arguments", arguments.len()));
        let result = self.apply(name, arguments).transpose();
        Some(result.unwrap_or_else(|| Err(misused().with_help(format!("write {usage}")))))
    }

    /// `None` if the number of arguments is wrong.
    fn apply(&mut self, name: &str, arguments: &[Matrix]) -> Result<Option<Matrix>> {
        let ring = &mut self.ring;
        let joined = || arguments.iter().flat_map(|a| a.entries.clone()).collect::<Vec<_>>();
        Ok(Some(match (name, arguments) {
            ("det", [a]) => ring.determinant(a)?,
            ("adj", [a]) => ring.adjugate(a)?,
            ("inv", [a]) => ring.inverse(a)?,
            ("trace", [a]) => {
                (0..a.side()?).try_fold(Scalar::default(), |sum, i| ring.add(sum, a.at(i, i)))?.into()
            }
            ("dot", [a, b]) => {
                if a.entries.len() != b.entries.len()
                    || (a.rows != b.rows && !(a.is_vector() && b.is_vector()))
                {
                    return Err(Error::input(format!(
                        "the shapes do not fit: {} and {}",
                        a.shape(),
                        b.shape()
                    )));
                }
                ring.dot(a.entries.iter().zip(&b.entries))?.into()
            }
            ("skew", [v]) => ring.skew(v)?,
            ("cross", [a, b]) => {
                let (skew, _) = (ring.skew(a)?, ring.skew(b)?);
                ring.product(&skew, &Matrix::column(b.entries.clone()))?
            }
            ("diag", [a]) if !a.is_vector() => {
                Matrix::column((0..a.side()?).map(|i| a.at(i, i).clone()).collect())
            }
            ("diag", [_, ..]) if arguments.iter().all(Matrix::is_vector) => ring.diagonal(&joined())?,
            ("cayley", [_] | [_, _, _]) => {
                let one = ring.integer(1);
                ring.rotation(&one, &Matrix::column(joined()))?
            }
            ("re" | "im", [a]) => a.map(|entry| ring.part(entry, name == "im"))?,
            ("diff", [a, by]) => self.jacobian(a, by)?,
            ("eye", [side]) => {
                let side = self.size(side)?;
                self.ring.identity(side)?
            }
            ("minors", [a]) => ring.minors(a, a.rows.min(a.columns))?,
            ("minors", [a, order]) => {
                let order = self.size(order)?;
                self.ring.minors(a, order)?
            }
            ("reshape", [a, rows, columns]) => {
                let (rows, columns) = (self.size(rows)?, self.size(columns)?);
                if rows.checked_mul(columns) != Some(a.entries.len()) {
                    return Err(Error::input(format!(
                        "the shapes do not fit: {} as {rows}×{columns}",
                        a.shape()
                    )));
                }
                Matrix { rows, columns, entries: a.entries.clone() }
            }
            ("kron", [a, b]) => Matrix::build(a.rows * b.rows, a.columns * b.columns, |i, j| {
                ring.mul(a.at(i / b.rows, j / b.columns), b.at(i % b.rows, j % b.columns))
            })?,
            ("null", [a]) => ring.null_space(a)?,
            ("solve", [a, b]) => ring.least_squares(a, b)?,
            ("rescale", [a]) => ring.rescale(a)?,
            ("sqrt", [a]) => {
                let root = ring.graph.root(ring.known(a.scalar()?)?, true);
                ring.real(root).into()
            }
            ("normal", shape) if shape.len() <= 2 => self.random(Draw::Normal, shape)?,
            ("uniform", [low, high, shape @ ..]) if shape.len() <= 2 => {
                let width = ring.sub(high.scalar()?.clone(), low.scalar()?)?;
                self.random(Draw::Uniform, shape)?.map(|unit| {
                    let offset = self.ring.mul(unit, &width)?;
                    self.ring.add(offset, low.scalar()?)
                })?
            }
            ("rotation" | "direction", []) => {
                let [w, x, y, z] = [(); 4].map(|()| self.draw(Draw::Normal));
                let rotation = self.ring.rotation(&w, &Matrix::column(vec![x, y, z]))?;
                if name == "rotation" { rotation } else { Matrix::column(rotation.entries[..3].to_vec()) }
            }
            _ => return Ok(None),
        }))
    }

    /// Entry by entry for one unknown; a scalar's gradient or a vector's Jacobian for several.
    fn jacobian(&mut self, a: &Matrix, by: &Matrix) -> Result<Matrix> {
        let unknowns = by.entries.iter().map(Scalar::as_unknown).collect::<Option<Vec<_>>>();
        let unknowns = unknowns
            .ok_or_else(|| Error::input("`diff` differentiates by an unknown or a vector of them"))?;
        let ring = &mut self.ring;
        match (&a.entries[..], &unknowns[..]) {
            (_, &[unknown]) => a.map(|entry| ring.derivative(entry, unknown)),
            ([a], _) => Matrix::build(unknowns.len(), 1, |i, _| ring.derivative(a, unknowns[i])),
            (a, _) => Matrix::build(a.len(), unknowns.len(), |i, j| ring.derivative(&a[i], unknowns[j])),
        }
    }

    fn random(&mut self, draw: Draw, shape: &[Matrix]) -> Result<Matrix> {
        let size = |at: usize| shape.get(at).map_or(Ok(1), |size| self.size(size));
        let (rows, columns) = (size(0)?, size(1)?);
        Matrix::build(rows, columns, |_, _| Ok(self.draw(draw)))
    }
}
