//! The statements as they were written: equations, conditions and outputs as nodes of the graph, in which the
//! unknowns are inputs after the parameters. Nothing is expanded, so they are short to evaluate and need not be
//! polynomials.

use std::collections::HashSet;

use itertools::Itertools;
use num_complex::Complex64;
use num_traits::Signed;

use super::evaluate::{Binding, Evaluator};
use super::matrix::Matrix;
use super::syntax::{Chain, Declaration, Definition, Form, Statement};
use super::{Parameter, System, limits};
use crate::algebra::graph::{Graph, Node, Value};
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct Written {
    /// Each equation of the system, up to sign, if it was written as a real polynomial.
    pub equations: Vec<Option<Value>>,
    /// Each must be positive.
    pub conditions: Vec<Value>,
    /// In order, matrices by rows.
    pub outputs: Vec<Value>,
    pub names: Vec<Parameter>,
}

/// Where a polynomial equation comes from: which evaluation of an equation's statement, and which of its entries.
pub(super) type Origin = Option<(usize, usize)>;

/// The names that are read, directly or through definitions, by the statements for which `is_reader` holds.
pub(super) fn names_read<'a>(
    statements: &[Statement<'a>],
    is_reader: fn(&Statement) -> bool,
) -> HashSet<&'a str> {
    let (mut read, mut pending) = (HashSet::new(), Vec::new());
    statements
        .iter()
        .filter(|statement| is_reader(statement.innermost()))
        .for_each(|s| s.names(&mut pending));
    let definitions = statements.iter().filter_map(|statement| match statement {
        Statement::Let(definition) => Some((definition.name.text, statement)),
        _ => None,
    });
    let definitions = definitions.into_group_map();
    while let Some(name) = pending.pop() {
        if read.insert(name) {
            definitions.get(name).into_iter().flatten().for_each(|definition| definition.names(&mut pending));
        }
    }
    read
}

/// Reads the statements a second time, into the graph that holds their coefficients. The declared entries of the
/// unknowns come with them.
pub(super) fn read<'a>(
    evaluator: &mut Evaluator<'a>,
    [params, unknowns]: [&[&'a Declaration<'a>]; 2],
    statements: &'a [Statement<'a>],
    origins: &[Origin],
    is_expanded: &dyn Fn(&str) -> bool,
) -> Result<(Written, Vec<Value>)> {
    let (mut written, own) = (Written::default(), evaluator.declare([params, unknowns], false)?);
    let (mut differences, mut is_in_step) = (Vec::new(), true);
    for statement in statements {
        let result = evaluator.repeat(statement, &mut |evaluator, statement| {
            match statement {
                Statement::Let(definition) => evaluator.define(definition)?,
                Statement::Equation(left, right) if is_in_step => {
                    differences.push(evaluator.difference(left, right.as_ref())?.coefficients());
                }
                Statement::Require(chains) => {
                    chains.iter().try_for_each(|c| evaluator.require(c, &mut written))?
                }
                Statement::Output(outputs) => {
                    outputs
                        .iter()
                        .try_for_each(|output| evaluator.output(output, [params, unknowns], &mut written))?;
                }
                _ => {}
            }
            Ok(())
        });
        // What has been expanded is valid. If it cannot be had as written, the expanded form serves.
        match statement.innermost() {
            Statement::Let(definition) if is_expanded(definition.name.text) => {}
            Statement::Equation(..) => is_in_step &= result.is_ok(),
            _ => result?,
        }
    }

    let is_polynomial = polynomial_nodes(&evaluator.ring.graph, evaluator.ring.variables.start);
    let equation = |origin: &Origin| {
        let (statement, entry) = (*origin)?;
        let entry = *differences.get(statement)?.as_ref()?.get(entry)?;
        (entry.im.is_zero() && is_polynomial[entry.re.node as usize]).then_some(entry.re)
    };
    written.equations = origins.iter().map(equation).collect();
    written.conditions = written.conditions.into_iter().unique().collect();
    if written.names.is_empty() {
        written.outputs = own.clone();
        written.names = unknowns.iter().map(|declared| Parameter::declared(declared)).collect();
    }
    Ok((written, own))
}

/// Which nodes are polynomials in the inputs from `first` on.
fn polynomial_nodes(graph: &Graph, first: usize) -> Vec<bool> {
    let mut is_polynomial: Vec<bool> = Vec::new();
    for (node, varies) in graph.nodes().iter().zip(graph.dependent(|input| input >= first)) {
        let is_ring = matches!(node, Node::Input(_) | Node::Add(..) | Node::Mul(..));
        is_polynomial
            .push(!varies || is_ring && node.operands().all(|operand| is_polynomial[operand.node as usize]));
    }
    is_polynomial
}

impl<'a> Evaluator<'a> {
    fn real_entries(&self, value: &Matrix, keyword: &str) -> Result<Vec<Value>> {
        let entries = value.entries.iter().map(|entry| self.ring.known(entry)).collect::<Result<_>>();
        entries.map_err(|_| {
            Error::input(format!("`{keyword}` takes real expressions")).with_help("use `re` and `im`")
        })
    }

    fn require(&mut self, chain: &'a Chain<'a>, written: &mut Written) -> Result<()> {
        for ((_, left), (is_greater, right)) in chain.iter().tuple_windows() {
            let (a, b) = (self.evaluate(left)?, self.evaluate(right)?);
            let result = self.excess(&a, &b, *is_greater, written);
            self.located(&(left.span.start..right.span.end), result)?;
        }
        Ok(())
    }

    /// Adds the conditions that `a` is greater than `b`, or less. A scalar stands for every entry.
    fn excess(&mut self, a: &Matrix, b: &Matrix, is_greater: bool, written: &mut Written) -> Result<()> {
        let spread = |own: &Matrix, like: &Matrix| {
            own.scalar().map_or_else(|_| Ok(own.clone()), |s| like.map(|_| Ok(s.clone())))
        };
        let difference = self.ring.sum(spread(a, b)?, &spread(b, a)?, true)?;
        for entry in self.real_entries(&difference, "require")? {
            let entry = entry.negated_if(!is_greater);
            if self.ring.graph.as_constant(entry).is_some_and(|constant| !constant.is_positive()) {
                return Err(Error::input("this never holds"));
            }
            written.conditions.push(entry);
        }
        if written.conditions.len() > limits::ENTRIES {
            return Err(Error::limit(format!("a problem may have {} conditions", limits::ENTRIES)));
        }
        Ok(())
    }

    fn output(
        &mut self,
        output: &'a Definition<'a>,
        declared: [&[&Declaration]; 2],
        written: &mut Written,
    ) -> Result<()> {
        let Definition { name, body, .. } = output;
        let value = self.evaluate(body)?;
        written.outputs.extend(self.located(&body.span, self.real_entries(&value, "output"))?);
        if written.names.iter().any(|other| other.name == name.text) {
            return self
                .located(&name.span, Err(Error::input(format!("`{}` is an output twice", name.text))));
        }
        if written.outputs.len() > limits::ENTRIES {
            let error = Error::limit(format!("the outputs may have {} entries", limits::ENTRIES));
            return self.located(&name.span, Err(error));
        }
        let is_body = |other: &&&Declaration| matches!(body.form, Form::Name(own) if own == other.name.text);
        let shape = match (declared.into_iter().flatten().find(is_body), value.rows, value.columns) {
            (Some(declaration), ..) => declaration.shape.clone(),
            (None, 1, 1) => Vec::new(),
            (None, rows, 1) => vec![rows],
            (None, rows, columns) => vec![rows, columns],
        };
        written.names.push(Parameter { name: name.text.to_owned(), shape });
        self.names.entry(name.text).or_insert(Binding::Value(value));
        Ok(())
    }
}

impl System {
    /// Whether every root is an answer as it is.
    pub(crate) fn outputs_are_roots(&self) -> bool {
        let Written { conditions, outputs, .. } = &self.written;
        let is_unknown = |(index, output): (usize, &Value)| {
            !output.negated && self.graph.nodes()[output.node as usize] == Node::Input(self.inputs + index)
        };
        conditions.is_empty()
            && outputs.len() == self.unknowns.len()
            && outputs.iter().enumerate().all(is_unknown)
    }

    /// The outputs at a root; `None` if it fails a condition.
    pub(crate) fn answer(&self, params: &[Complex64], root: &[Complex64]) -> Option<Vec<Complex64>> {
        if self.outputs_are_roots() {
            return Some(root.to_vec());
        }
        let Written { conditions, outputs, .. } = &self.written;
        let values = self.graph.evaluate_each(&[params, root].concat(), &[&conditions[..], outputs].concat());
        let (tests, row) = values.split_at(conditions.len());
        let holds = tests.iter().all(|test| test.is_some_and(|test| test.re > 0.0 && test.im == 0.0));
        holds.then(|| row.iter().map(|entry| entry.unwrap_or(f64::NAN.into())).collect())
    }
}
