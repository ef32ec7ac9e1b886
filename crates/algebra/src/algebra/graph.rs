//! Expressions in the parameters, kept as a shared graph and never expanded.
//!
//! Every node carries its value at one random point of a large prime field. By the Schwartz–Zippel lemma
//! equal values mean equal functions, so a new node that repeats an old one, or is zero, is recognised
//! however differently it was written.

use std::collections::HashMap;
use std::ops::Neg;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use rand::RngExt;

use super::evaluation::Arithmetic;
use crate::random::{self, Rng};

/// The prime of the fingerprints. With a million nodes, two collide with a chance of about 1e-7.
const MODULUS: u64 = 9_123_456_789_012_345_623;

/// A node or its negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub node: u32,
    pub negated: bool,
}

impl Value {
    pub const ZERO: Self = Self { node: 0, negated: false };
    pub const ONE: Self = Self { node: 1, negated: false };

    pub fn is_zero(self) -> bool {
        self.node == 0
    }

    fn negated_if(self, negate: bool) -> Self {
        Self { node: self.node, negated: self.negated != negate && !self.is_zero() }
    }
}

impl Neg for Value {
    type Output = Self;
    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Debug)]
pub enum Node {
    Constant(Box<BigRational>),
    Input(usize),
    Add(Value, Value),
    Mul(Value, Value),
    Reciprocal(Value),
    Sqrt(Value),
    /// One over the square root in floating point; in a prime field, some non-zero function of its operand.
    /// It serves to scale what may have any scale.
    Scale(Value),
}

impl Node {
    pub fn operands(&self) -> impl Iterator<Item = Value> {
        let pair = match *self {
            Self::Constant(_) | Self::Input(_) => [None, None],
            Self::Add(a, b) | Self::Mul(a, b) => [Some(a), Some(b)],
            Self::Reciprocal(a) | Self::Sqrt(a) | Self::Scale(a) => [Some(a), None],
        };
        pair.into_iter().flatten()
    }
}

#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    fingerprints: Vec<u64>,
    by_fingerprint: HashMap<u64, u32>,
    /// The nodes that are not rational functions, by operand and by whether they are square roots.
    opaque: HashMap<(Value, bool), Value>,
    rng: Rng,
    /// Work done so far, in operations on small numbers.
    pub work: u64,
}

fn product(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(MODULUS)) as u64
}

fn inverse(a: u64) -> u64 {
    let (a, modulus) = (i128::from(a), i128::from(MODULUS));
    a.extended_gcd(&modulus).x.rem_euclid(modulus) as u64
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            fingerprints: Vec::new(),
            by_fingerprint: HashMap::new(),
            opaque: HashMap::new(),
            rng: random::seeded(MODULUS),
            work: 0,
        };
        graph.constant(BigRational::zero());
        graph.constant(BigRational::one());
        graph
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    fn fingerprint(&self, value: Value) -> u64 {
        let print = self.fingerprints[value.node as usize];
        if value.negated { MODULUS - print } else { print }
    }

    fn intern(&mut self, node: Node, print: u64) -> Value {
        self.work += 1;
        let next = self.nodes.len() as u32;
        let found = *self.by_fingerprint.entry(print.min(MODULUS - print)).or_insert(next);
        if found == next {
            self.nodes.push(node);
            self.fingerprints.push(print);
        }
        Value { node: found, negated: self.fingerprints[found as usize] != print }
    }

    fn fresh(&mut self, node: Node) -> Value {
        let print = self.rng.random_range(2..MODULUS);
        self.intern(node, print)
    }

    pub fn constant(&mut self, value: BigRational) -> Value {
        let words = (value.numer().bits() + value.denom().bits()) / 64;
        self.work +=
            if value.is_integer() { 3 + words + words * words / 64 } else { 12 * (1 + words).pow(2) };
        let reduce = |n: &BigInt| n.mod_floor(&MODULUS.into()).to_u64().unwrap_or(0);
        let print = product(reduce(value.numer()), inverse(reduce(value.denom())));
        self.intern(Node::Constant(Box::new(value)), print)
    }

    pub fn integer(&mut self, value: i64) -> Value {
        self.constant(BigRational::from_integer(value.into()))
    }

    /// A new input. Ask for each index once.
    pub fn input(&mut self, index: usize) -> Value {
        self.fresh(Node::Input(index))
    }

    pub fn as_constant(&self, value: Value) -> Option<BigRational> {
        let Node::Constant(constant) = &self.nodes[value.node as usize] else { return None };
        Some(if value.negated { -&**constant } else { (**constant).clone() })
    }

    fn both_constant(&self, a: Value, b: Value) -> Option<(BigRational, BigRational)> {
        Some((self.as_constant(a)?, self.as_constant(b)?))
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b } else { a };
        }
        match self.both_constant(a, b) {
            Some((a, b)) if a.is_integer() && b.is_integer() => self.constant((a.numer() + b.numer()).into()),
            Some((a, b)) => self.constant(a + b),
            None => self.intern(Node::Add(a, b), (self.fingerprint(a) + self.fingerprint(b)) % MODULUS),
        }
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        if a.is_zero() || b.is_zero() {
            return Value::ZERO;
        }
        if a.node == Value::ONE.node || b.node == Value::ONE.node {
            return Value { node: a.node.max(b.node), negated: a.negated != b.negated };
        }
        match self.both_constant(a, b) {
            Some((a, b)) if a.is_integer() && b.is_integer() => self.constant((a.numer() * b.numer()).into()),
            Some((a, b)) => self.constant(a * b),
            None => {
                let (left, right) = (a.negated_if(a.negated), b.negated_if(b.negated));
                let print = product(self.fingerprint(left), self.fingerprint(right));
                self.intern(Node::Mul(left, right), print).negated_if(a.negated != b.negated)
            }
        }
    }

    /// `None` if `a` is identically zero.
    pub fn reciprocal(&mut self, a: Value) -> Option<Value> {
        self.work += 10;
        (!a.is_zero()).then(|| match self.as_constant(a) {
            Some(a) => self.constant(a.recip()),
            None => self.intern(Node::Reciprocal(a), inverse(self.fingerprint(a))),
        })
    }

    /// The node `Sqrt(a)` or `Scale(a)`.
    pub fn root(&mut self, a: Value, sqrt: bool) -> Value {
        if let Some(&known) = self.opaque.get(&(a, sqrt)) {
            return known;
        }
        let value = self.fresh(if sqrt { Node::Sqrt(a) } else { Node::Scale(a) });
        self.opaque.insert((a, sqrt), value);
        value
    }

    /// Which nodes `outputs` depend on.
    pub fn needed(&self, outputs: &[Value]) -> Vec<bool> {
        let mut needed = vec![false; self.nodes.len()];
        outputs.iter().for_each(|output| needed[output.node as usize] = true);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if needed[index] {
                node.operands().for_each(|operand| needed[operand.node as usize] = true);
            }
        }
        needed
    }

    /// The values of `outputs` for these inputs, or `None` where some step has no value.
    pub fn evaluate<T: Arithmetic>(&self, inputs: &[T], outputs: &[Value]) -> Option<Vec<T>> {
        let read = |values: &[Option<T>], at: Value| {
            values[at.node as usize].clone().map(|value| if at.negated { value.negative() } else { value })
        };
        let mut values: Vec<Option<T>> = Vec::with_capacity(self.nodes.len());
        for (node, needed) in self.nodes.iter().zip(self.needed(outputs)) {
            if !needed {
                values.push(None);
                continue;
            }
            let value = match *node {
                Node::Constant(ref constant) => T::constant(constant),
                Node::Input(index) => inputs[index].clone(),
                Node::Add(a, b) => read(&values, a)?.plus(read(&values, b)?),
                Node::Mul(a, b) => read(&values, a)?.times(read(&values, b)?)?,
                Node::Reciprocal(a) => read(&values, a)?.reciprocal()?,
                Node::Sqrt(a) => read(&values, a)?.square_root()?,
                Node::Scale(a) => read(&values, a)?.scale()?,
            };
            values.push(Some(value));
        }
        outputs.iter().map(|&output| read(&values, output)).collect()
    }
}
