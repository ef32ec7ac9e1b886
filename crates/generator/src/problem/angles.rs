//! The cosine and sine of a sum of whole multiples of declared angles, by the addition formulas.

use num_traits::ToPrimitive;

use super::limits;
use super::matrix::Matrix;
use super::scalar::{Ring, Scalar};
use crate::Result;
use crate::algebra::graph::{Node, Value};

/// A sum with more terms than this is not searched for angles.
const MOST_TERMS: usize = 256;

impl Ring {
    /// Declares that a value without unknowns is an angle.
    pub fn add_angle(&mut self, angle: Value) {
        let parts = self.graph.cos_sin(angle).map(|part| self.real(part));
        self.angles.push((angle, parts));
    }

    /// `value` as multiples of the angles with these indices, and a rest.
    fn angles_in(&mut self, value: Value) -> Option<(Vec<(usize, i64)>, Value)> {
        let (mut pending, mut found, mut others) = (vec![(value, 1_i64)], Vec::new(), Vec::new());
        for _ in 0..MOST_TERMS {
            let Some((term, times)) = pending.pop() else { break };
            let times = if term.negated { -times } else { times };
            let multiple = |factor: Value, other: Value| {
                let factor = self.graph.as_constant(factor).filter(|factor| factor.is_integer())?.to_i32()?;
                Some((other, times * i64::from(factor)))
                    .filter(|(_, times)| times.abs() <= limits::DEGREE.into())
            };
            let angle = self.angles.iter().position(|(angle, _)| angle.node == term.node);
            match (angle, &self.graph.nodes()[term.node as usize]) {
                (Some(at), _) => found.push((at, if self.angles[at].0.negated { -times } else { times })),
                (_, &Node::Add(a, b)) => pending.extend([(b, times), (a, times)]),
                (_, &Node::Mul(a, b)) if multiple(a, b).or(multiple(b, a)).is_some() => {
                    pending.extend(multiple(a, b).or(multiple(b, a)));
                }
                _ => others.push((term.negated_if(term.negated), times)),
            }
        }
        (pending.is_empty() && !found.is_empty()).then(|| {
            let rest = others.into_iter().fold(Value::ZERO, |rest, (term, times)| {
                let times = self.graph.integer(times);
                self.graph.mul_add(times, term, rest)
            });
            (found, rest)
        })
    }

    fn cos_sin(&mut self, value: Value) -> Result<[Scalar; 2]> {
        let (multiples, rest) = self.angles_in(value).unwrap_or((Vec::new(), value));
        let [mut cos, mut sin] = self.graph.cos_sin(rest).map(|part| self.real(part));
        for (angle, times) in multiples {
            let [c, s] = self.angles[angle].1.clone();
            let s = if times < 0 { s.negative() } else { s };
            for _ in 0..times.abs() {
                (cos, sin) =
                    (self.dot([(&cos, &c), (&sin, &s.negative())])?, self.dot([(&sin, &c), (&cos, &s)])?);
            }
        }
        Ok([cos, sin])
    }

    /// The cosine or the sine of each of `values`, in the shape of `like`.
    pub fn wave(&mut self, like: &Matrix, values: &[Value], is_sine: bool) -> Result<Matrix> {
        Matrix::build(like.rows, like.columns, |i, j| {
            let [cos, sin] = self.cos_sin(values[i * like.columns + j])?;
            Ok(if is_sine { sin } else { cos })
        })
    }
}
