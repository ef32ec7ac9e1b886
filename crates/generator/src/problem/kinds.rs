//! Kinds of unknowns and parameters: rotations, angles, unit vectors and points of projective space.
//!
//! An unknown of a kind is a few plain unknowns, and the equations that they meet. An angle is its cosine and its sine.

use std::array::from_fn;
use std::fmt;

use itertools::Itertools;

use super::evaluate::{Binding, Evaluator};
use super::matrix::Matrix;
use super::syntax::Declaration;
use super::{Parameter, dimensions, entry_names};
use crate::algebra::graph::{Graph, Value};
use crate::algebra::vectors::{column, transposed};
use crate::{Error, Result};

/// Given values may miss their kind by this much, as those of three digits do.
const ROUNDED: f64 = 1e-2;

/// What is known of an unknown or a parameter besides its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A 3×3 rotation matrix.
    Rotation,
    /// Each entry is an angle in radians, which equations use through `cos` and `sin`.
    Angle,
    /// A vector of length 1, or a matrix of such columns.
    Unit,
    /// It has any scale, and is returned at unit norm.
    Projective,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize])
    }
}

/// The entry at `index` of a fixed vector of no significance, in thousandths.
pub(crate) fn irregular(index: usize) -> i64 {
    let mut state = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    state = (state ^ state >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let size = 200 + (state >> 40) as i64 % 800;
    if state >> 39 & 1 == 0 { size } else { -size }
}

impl Kind {
    pub(super) const NAMES: [&str; 4] = ["rotation", "angle", "unit", "projective"];

    pub(super) fn named(name: &str) -> Option<Self> {
        [Self::Rotation, Self::Angle, Self::Unit, Self::Projective]
            .into_iter()
            .find(|kind| kind.to_string() == name)
    }

    /// The shape of something of this kind that is declared with `shape`.
    pub(super) fn shape(self, shape: Vec<usize>) -> Result<Vec<usize>> {
        let (rows, columns) = dimensions(&shape);
        match self {
            Self::Rotation if shape.is_empty() || shape == [3, 3] => Ok(vec![3, 3]),
            Self::Rotation => Err(Error::input("a rotation is a 3×3 matrix")
                .with_help("write `R: rotation`; in the plane, declare an `angle`")),
            Self::Unit if rows < 2 => {
                Err(Error::input("a unit vector needs two entries or more").with_help("write `n[3]: unit`"))
            }
            Self::Projective if rows == 1 && columns == 1 => {
                Err(Error::input("something projective needs two entries or more")
                    .with_help("write `F[3,3]: projective`"))
            }
            _ => Ok(shape),
        }
    }

    /// The places, by rows, of the entries that belong together.
    pub(crate) fn parts(self, shape: &[usize]) -> Vec<Vec<usize>> {
        let (rows, columns) = dimensions(shape);
        match self {
            Self::Rotation | Self::Projective => vec![(0..rows * columns).collect()],
            Self::Angle => (0..rows * columns).map(|at| vec![at]).collect(),
            Self::Unit => (0..columns).map(|j| (0..rows).map(|i| i * columns + j).collect()).collect(),
        }
    }

    /// What vanishes on `entries` of this kind. A projective point gets a scale by a linear equation.
    pub(crate) fn relations(self, graph: &mut Graph, entries: &[Value]) -> Vec<Value> {
        match self {
            Self::Angle | Self::Unit => {
                let square = graph.dot(entries, entries);
                vec![graph.add(square, -Value::ONE)]
            }
            Self::Projective => {
                let weights = (0..entries.len()).map(|at| graph.ratio(irregular(at), 1000)).collect_vec();
                let form = graph.dot(&weights, entries);
                vec![graph.add(form, -Value::ONE)]
            }
            // These twenty quadrics generate the ideal of SO(3). The last length follows from the others.
            Self::Rotation => {
                let (rotation, mut relations) = (from_fn(|at| entries[at]), Vec::new());
                for matrix in [rotation, transposed(&rotation)] {
                    for (i, j) in [(0, 1), (0, 2), (1, 2), (0, 0), (1, 1), (2, 2)] {
                        let product = graph.dot(&column(&matrix, i), &column(&matrix, j));
                        relations.push(if i == j { graph.add(product, -Value::ONE) } else { product });
                    }
                }
                relations.pop();
                for j in 0..3 {
                    let normal =
                        graph.cross(&column(&rotation, (j + 1) % 3), &column(&rotation, (j + 2) % 3));
                    relations.extend((0..3).map(|i| graph.add(normal[i], -rotation[3 * i + j])));
                }
                relations
            }
        }
    }

    /// Fails if the `values` of a parameter are not of this kind, even as rounded ones.
    pub(super) fn check(self, parameter: &Parameter, values: &[f64]) -> Result<()> {
        let mut graph = Graph::new();
        for part in
            self.parts(&parameter.shape).iter().filter(|_| matches!(self, Self::Rotation | Self::Unit))
        {
            let entries = part.iter().map(|&at| graph.input(at)).collect_vec();
            let relations = self.relations(&mut graph, &entries);
            if graph.evaluate(values, &relations).unwrap_or_default().iter().any(|miss| miss.abs() > ROUNDED)
            {
                let fault = if self == Self::Unit { "does not have length 1" } else { "is not a rotation" };
                return Err(Error::input(format!(
                    "`{}` is declared `{self}`, but its value {fault}",
                    parameter.name
                )));
            }
        }
        Ok(())
    }
}

/// Unknowns that together are of one kind.
#[derive(Clone, Debug)]
pub(crate) struct Constrained {
    pub kind: Kind,
    pub name: String,
    /// Their indices. An angle has its cosine and then its sine.
    pub members: Vec<usize>,
}

/// The names of the plain unknowns that `declarations` stand for, and which of them belong together.
pub(super) fn plain_unknowns(declarations: &[&Declaration]) -> (Vec<String>, Vec<Constrained>) {
    let (mut names, mut groups) = (Vec::new(), Vec::new());
    for Declaration { name, shape, kind } in declarations {
        let (first, own) = (names.len(), entry_names(name.text, shape).collect_vec());
        for (kind, part) in
            kind.iter().flat_map(|&kind| kind.parts(shape).into_iter().map(move |part| (kind, part)))
        {
            groups.push(match kind {
                Kind::Angle => {
                    let cos = first + 2 * part[0];
                    Constrained { kind, name: own[part[0]].clone(), members: vec![cos, cos + 1] }
                }
                _ => Constrained {
                    kind,
                    name: name.text.into(),
                    members: part.iter().map(|at| first + at).collect(),
                },
            });
        }
        match kind {
            Some(Kind::Angle) => {
                names.extend(own.iter().flat_map(|own| [format!("cos_{own}"), format!("sin_{own}")]))
            }
            _ => names.extend(own),
        }
    }
    (names, groups)
}

impl<'a> Evaluator<'a> {
    /// Binds the declared names. The plain unknowns are those of the ring if it has any, and else inputs of the
    /// graph. Returns the declared entries of the unknowns, where they are nodes.
    pub fn declare(
        &mut self,
        [params, unknowns]: [&[&'a Declaration<'a>]; 2],
        is_expanded: bool,
    ) -> Result<Vec<Value>> {
        let inputs: usize = params.iter().map(|declared| declared.shape.iter().product::<usize>()).sum();
        let mut nodes = Vec::new();
        for (declarations, mut next) in [(unknowns, inputs), (params, 0)] {
            for Declaration { name, shape, kind } in declarations {
                let ((rows, columns), ring) = (dimensions(shape), &mut self.ring);
                let mut entries = Vec::new();
                for _ in 0..rows * columns {
                    let (is_unknown, is_angle) = (next >= inputs, *kind == Some(Kind::Angle));
                    let mut plain = || {
                        next += 1;
                        let input = ring.graph.input(next - 1);
                        (
                            input,
                            if is_unknown && is_expanded {
                                ring.unknown(next - 1 - inputs)
                            } else {
                                ring.real(input)
                            },
                        )
                    };
                    let (mut node, mut entry) = plain();
                    if is_angle && is_unknown {
                        let sin = plain();
                        node = ring.graph.atan2(sin.0, node);
                        ring.angles.push((node, [entry, sin.1]));
                        entry = ring.real(node);
                    } else if is_angle {
                        ring.add_angle(node);
                    }
                    nodes.extend(is_unknown.then_some(node));
                    entries.push(entry);
                }
                self.bind(name, Binding::Value(Matrix { rows, columns, entries }))?;
            }
        }
        Ok(nodes)
    }
}
