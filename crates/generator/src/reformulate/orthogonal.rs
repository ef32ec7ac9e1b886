//! Linear algebra on nodes that needs no pivots, and so holds on special data: cofactors, and the modified
//! Gram–Schmidt process without square roots.

use itertools::Itertools;

use crate::algebra::graph::{Graph, Value};
use crate::problem::irregular;

/// Up to this side, cofactors cost no more than orthogonalisation.
const COFACTORS: usize = 4;

pub(super) type Rows = Vec<Vec<Value>>;

pub(super) fn transposed(rows: &[Vec<Value>]) -> Rows {
    (0..rows.first().map_or(0, Vec::len)).map(|j| rows.iter().map(|row| row[j]).collect()).collect()
}

/// By Laplace's expansion along the last row. The graph shares the minors of the rows above.
pub(super) fn determinant(graph: &mut Graph, rows: &[Vec<Value>]) -> Value {
    let Some((last, above)) = rows.split_last() else { return Value::ONE };
    let cofactors = cofactors(graph, above);
    graph.dot(last, &cofactors)
}

/// The generalised cross product of n − 1 rows of n entries.
pub(super) fn cofactors(graph: &mut Graph, rows: &[Vec<Value>]) -> Vec<Value> {
    let without = |j: usize| rows.iter().map(|row| [&row[..j], &row[j + 1..]].concat()).collect_vec();
    (0..=rows.len()).map(|j| determinant(graph, &without(j)).negated_if((rows.len() + j) % 2 == 1)).collect()
}

/// `a` + `factor`·`b`.
pub(super) fn plus_multiple(graph: &mut Graph, a: &[Value], factor: Value, b: &[Value]) -> Vec<Value> {
    a.iter().zip(b).map(|(&a, &b)| graph.mul_add(factor, b, a)).collect()
}

pub(super) fn scaled(graph: &mut Graph, factor: Value, a: &[Value]) -> Vec<Value> {
    a.iter().map(|&entry| graph.mul(factor, entry)).collect()
}

/// One over the length of `a` in floating point, and any factor in exact arithmetic.
pub(super) fn scale_of(graph: &mut Graph, a: &[Value]) -> Value {
    let square = graph.dot(a, a);
    graph.root(square, false)
}

/// Orthogonal vectors that span what some given ones do.
pub(super) struct Span {
    /// Each with one over its squared length.
    axes: Vec<(Vec<Value>, Value)>,
    /// The coordinates of each given vector along the axes before its own.
    triangle: Rows,
}

impl Span {
    /// `None` if the vectors are dependent.
    pub fn of(graph: &mut Graph, vectors: &[Vec<Value>]) -> Option<Self> {
        let mut span = Self { axes: Vec::new(), triangle: Vec::new() };
        vectors.iter().try_for_each(|vector| span.push(graph, vector.clone()))?;
        Some(span)
    }

    /// Takes the span out of `vector`, and returns its coordinates there.
    fn project(&self, graph: &mut Graph, vector: &mut Vec<Value>) -> Vec<Value> {
        let coordinate = |(axis, weight): &(Vec<Value>, Value)| {
            let product = graph.dot(axis, vector);
            let along = graph.mul(product, *weight);
            *vector = plus_multiple(graph, vector, -along, axis);
            along
        };
        self.axes.iter().map(coordinate).collect()
    }

    fn push(&mut self, graph: &mut Graph, mut vector: Vec<Value>) -> Option<()> {
        self.triangle.push(self.project(graph, &mut vector));
        let square = graph.dot(&vector, &vector);
        self.axes.push((vector, graph.reciprocal(square)?));
        Some(())
    }

    /// The combination of the given vectors that is nearest to `target`.
    fn nearest(&self, graph: &mut Graph, mut target: Vec<Value>) -> Vec<Value> {
        let mut x = self.project(graph, &mut target);
        for (j, above) in self.triangle.iter().enumerate().rev() {
            for (i, &entry) in above.iter().enumerate() {
                x[i] = graph.mul_add(-entry, x[j], x[i]);
            }
        }
        x
    }

    /// The shortest vector of this `length` that has these `products` with the given ones.
    pub fn shortest(&self, graph: &mut Graph, length: usize, products: &[Value]) -> Vec<Value> {
        let (mut own, mut sum) = (Vec::new(), vec![Value::ZERO; length]);
        for (((axis, weight), earlier), &product) in self.axes.iter().zip(&self.triangle).zip(products) {
            let known = graph.dot(earlier, &own);
            own.push(graph.add(product, -known));
            let factor = graph.mul(own[own.len() - 1], *weight);
            sum = plus_multiple(graph, &sum, factor, axis);
        }
        sum
    }
}

/// An orthogonal basis of the vectors of this `length` that independent `rows` annihilate. It is projected from fixed
/// vectors of no significance, so that no natural solution is special in it. Only the first has a `corner` entry.
pub(super) fn null_space(
    graph: &mut Graph,
    rows: &[Vec<Value>],
    length: usize,
    corner: Option<usize>,
) -> Option<Rows> {
    if rows.len() + 1 == length && length <= COFACTORS {
        return Some(vec![cofactors(graph, rows)])
            .filter(|basis| basis[0].iter().any(|entry| !entry.is_zero()));
    }
    let mut span = Span::of(graph, rows)?;
    for k in 0..length.checked_sub(rows.len())? {
        let entry = |at| match corner {
            Some(corner) if k == 0 => graph.integer((at == corner).into()),
            _ => graph.ratio(irregular(k * length + at), 1024),
        };
        let start = (0..length).map(entry).collect();
        span.push(graph, start)?;
    }
    Some(span.axes.drain(rows.len()..).map(|(axis, _)| axis).collect())
}

/// The combination of independent `columns` that is nearest to `target`.
pub(crate) fn nearest(graph: &mut Graph, columns: &[Vec<Value>], target: Vec<Value>) -> Option<Vec<Value>> {
    Some(Span::of(graph, columns)?.nearest(graph, target))
}
