//! Whole expressions of a graph: copies with other inputs, and derivatives.

use super::graph::{Graph, Node, Value};

fn read(values: &[Value], at: Value) -> Value {
    values[at.node as usize].negated_if(at.negated)
}

impl Graph {
    /// The same operation on the `copies` of its operands.
    fn copy(&mut self, node: &Node, copies: &[Value]) -> Option<Value> {
        let at = |value| read(copies, value);
        Some(match *node {
            Node::Constant(ref constant) => self.constant((**constant).clone()),
            Node::Input(index) => self.input(index),
            Node::Add(a, b) => self.add(at(a), at(b)),
            Node::Mul(a, b) => self.mul(at(a), at(b)),
            Node::Reciprocal(a) => self.reciprocal(at(a))?,
            Node::Sqrt(a) => self.sqrt(at(a))?,
            Node::Scale(a) => self.root(at(a), false),
            Node::Cos(a) => self.cos_sin(at(a))[0],
            Node::Sin(a) => self.cos_sin(at(a))[1],
            Node::Atan2(y, x) => self.atan2(at(y), at(x)),
            Node::Select(condition, a, b) => self.select(at(condition), at(a), at(b)),
        })
    }

    /// Copies the `outputs` of another graph, with `inputs` in place of as many of its own. `None` if that divides by
    /// zero.
    pub fn import(&mut self, other: &Self, inputs: &[Value], outputs: &[Value]) -> Option<Vec<Value>> {
        let mut copies = Vec::with_capacity(other.nodes().len());
        for (node, needed) in other.nodes().iter().zip(other.needed(outputs)) {
            let copy = match *node {
                _ if !needed => Value::ZERO,
                Node::Input(index) if index < inputs.len() => inputs[index],
                _ => self.copy(node, &copies)?,
            };
            copies.push(copy);
        }
        Some(outputs.iter().map(|&output| read(&copies, output)).collect())
    }

    /// `outputs` with these values in place of some inputs. `None` if that divides by zero.
    pub fn substitute(&mut self, outputs: &[Value], replacements: &[(usize, Value)]) -> Option<Vec<Value>> {
        let pairs: Vec<_> = replacements.iter().map(|&(input, value)| (self.input(input), value)).collect();
        self.replace(outputs, &pairs)
    }

    /// `outputs` with the second of each pair in place of the first.
    pub fn replace(&mut self, outputs: &[Value], pairs: &[(Value, Value)]) -> Option<Vec<Value>> {
        let mut copies: Vec<Value> = Vec::with_capacity(self.nodes().len());
        for (index, needed) in self.needed(outputs).into_iter().enumerate() {
            let (own, node) = (Value { node: index as u32, negated: false }, &self.nodes()[index]);
            let copy = match pairs.iter().find(|pair| needed && pair.0.node == own.node) {
                Some(&(old, new)) => new.negated_if(old.negated),
                None if !needed || node.operands().all(|operand| read(&copies, operand) == operand) => own,
                None => self.copy(&node.clone(), &copies)?,
            };
            copies.push(copy);
        }
        Some(outputs.iter().map(|&output| read(&copies, output)).collect())
    }

    /// The derivatives of `outputs` by one input. `None` if one of them is nowhere defined.
    pub fn derivatives(&mut self, outputs: &[Value], input: usize) -> Option<Vec<Value>> {
        let mut slopes: Vec<Value> = Vec::with_capacity(self.nodes().len());
        for (index, needed) in self.needed(outputs).into_iter().enumerate() {
            let (node, own) = (&self.nodes()[index], Value { node: index as u32, negated: false });
            let slope = |value| read(&slopes, value);
            slopes.push(match *node {
                Node::Input(index) if index == input => Value::ONE,
                Node::Constant(_) | Node::Input(_) => Value::ZERO,
                _ if !needed || node.operands().all(|operand| slope(operand).is_zero()) => Value::ZERO,
                Node::Add(a, b) => self.add(slope(a), slope(b)),
                Node::Mul(a, b) => self.dot(&[a, slope(a)], &[slope(b), b]),
                Node::Reciprocal(a) => self.product(&[own, -own, slope(a)]),
                Node::Sqrt(a) => {
                    let factors = [self.ratio(1, 2), self.reciprocal(own)?, slope(a)];
                    self.product(&factors)
                }
                Node::Scale(a) => {
                    let half = self.ratio(-1, 2);
                    self.product(&[own, own, own, half, slope(a)])
                }
                Node::Cos(a) | Node::Sin(a) => {
                    let (is_cos, [cos, sin]) = (matches!(node, Node::Cos(_)), self.cos_sin(a));
                    self.mul(if is_cos { -sin } else { cos }, slope(a))
                }
                Node::Atan2(y, x) => {
                    let (above, below) =
                        (self.dot(&[x, -y], &[slope(y), slope(x)]), self.dot(&[x, y], &[x, y]));
                    self.div(above, below)?
                }
                Node::Select(condition, a, b) => self.select(condition, slope(a), slope(b)),
            });
        }
        Some(outputs.iter().map(|&output| read(&slopes, output)).collect())
    }
}
