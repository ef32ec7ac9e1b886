//! Expressions to matrices of rational functions: names, operators and subscripts.

use std::collections::HashMap;

use num_traits::ToPrimitive;

use super::functions::FUNCTIONS;
use super::matrix::{self, Matrix};
use super::scalar::{Coefficient, Ring};
use super::scene::Drawing;
use super::syntax::{Definition, Expression, Form, Name, Subscript};
use super::token::Span;
use super::{limits, suggest};
use crate::{Error, Result};

#[derive(Clone)]
pub(super) enum Binding<'a> {
    Value(Matrix),
    /// A function, or a value that a scene has not needed yet.
    Definition(&'a Definition<'a>),
    /// In a scene, a declared name: where its entries start among all declared ones, and its shape.
    Drawn(usize, usize, usize),
}

pub(super) struct Evaluator<'a> {
    pub source: &'a str,
    pub ring: Ring,
    pub names: HashMap<&'a str, Binding<'a>>,
    /// The arguments of the function being evaluated.
    arguments: Vec<(&'a str, Matrix)>,
    /// The names of √−1, unless they are declared.
    pub imaginary: &'static [&'static str],
    pub scene: Option<Drawing>,
    depth: usize,
}

/// The rows and columns that subscripts select.
type Block = (std::ops::Range<usize>, std::ops::Range<usize>);

impl<'a> Evaluator<'a> {
    pub fn new(source: &'a str, unknowns: usize) -> Self {
        let (ring, names) = (Ring::new(unknowns), HashMap::new());
        Self { source, ring, names, arguments: Vec::new(), imaginary: &["I"], scene: None, depth: 0 }
    }

    /// Places an error at `span`, unless it has a more exact place already.
    pub fn located<T>(&self, span: &Span, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at_span(self.source, span.clone()))
    }

    pub fn bind(&mut self, name: &Name<'a>, binding: Binding<'a>) -> Result<()> {
        if self.names.insert(name.text, binding).is_some() {
            let error =
                Error::input(format!("`{}` is defined twice", name.text)).with_help("rename one of them");
            return self.located(&name.span, Err(error));
        }
        Ok(())
    }

    pub fn define(&mut self, definition: &'a Definition<'a>) -> Result<()> {
        let binding = match &definition.arguments {
            None => Binding::Value(self.evaluate(&definition.body)?),
            Some(arguments) => {
                let repeats = |&(at, name): &(usize, &Name)| {
                    arguments[..at].iter().any(|other| other.text == name.text)
                };
                if let Some((_, name)) = arguments.iter().enumerate().take(limits::NESTING).find(repeats) {
                    return self.located(
                        &name.span,
                        Err(Error::input(format!("`{}` is an argument twice", name.text))),
                    );
                }
                Binding::Definition(definition)
            }
        };
        self.bind(&definition.name, binding)
    }

    pub fn evaluate(&mut self, expression: &'a Expression<'a>) -> Result<Matrix> {
        self.depth += 1;
        let result = if self.depth > limits::EVALUATION_DEPTH {
            let error = Error::limit(format!("definitions may nest {} deep", limits::EVALUATION_DEPTH));
            Err(error.with_help("a function cannot call itself"))
        } else {
            self.form(&expression.form)
                .and_then(|value| self.ring.charge(value.entries.len()).map(|()| value))
        };
        self.depth -= 1;
        self.located(&expression.span, result)
    }

    fn form(&mut self, form: &'a Form<'a>) -> Result<Matrix> {
        match form {
            Form::Number(number) => {
                let value = self.ring.graph.constant(number.clone());
                Ok(self.ring.real(value).into())
            }
            Form::Name(name) => self.look_up(name),
            Form::Sum(terms) => self.sum(terms),
            Form::Product(factors) => self.product(factors, false),
            Form::Power(base, exponent) => self.power(base, exponent, false),
            Form::Transpose(operand) => Ok(self.evaluate(operand)?.transpose()),
            Form::Index(operand, subscripts) => self.index(operand, subscripts),
            Form::Call(name, arguments) => self.call(name, arguments),
            Form::Matrix(rows) => {
                Matrix::from_blocks(&rows.iter().map(|row| self.each(row)).collect::<Result<Vec<_>>>()?)
            }
        }
    }

    fn each(&mut self, expressions: &'a [Expression<'a>]) -> Result<Vec<Matrix>> {
        expressions.iter().map(|expression| self.evaluate(expression)).collect()
    }

    fn sum(&mut self, terms: &'a [(bool, Expression<'a>)]) -> Result<Matrix> {
        let mut sum = self.evaluate(&terms[0].1)?;
        if terms[0].0 {
            sum = sum.map(|entry| self.ring.charge_copy(entry).map(|()| entry.negative()))?;
        }
        for (subtract, term) in &terms[1..] {
            let value = self.evaluate(term)?;
            let result = self.ring.sum(sum, &value, *subtract);
            sum = self.located(&term.span, result)?;
        }
        Ok(sum)
    }

    /// The product, or with `inverted` its reciprocal.
    fn product(&mut self, factors: &'a [(bool, Expression<'a>)], inverted: bool) -> Result<Matrix> {
        let mut product: Matrix = self.ring.integer(1).into();
        for (divides, factor) in factors {
            let value = if *divides != inverted { self.reciprocal(factor)? } else { self.evaluate(factor)? };
            if *divides && inverted {
                self.reciprocal(factor)?;
            }
            let result = self.ring.product(&product, &value);
            product = self.located(&(factors[0].1.span.start..factor.span.end), result)?;
        }
        Ok(product)
    }

    /// One over a scalar. Products and powers are inverted factor by factor, so that a common denominator
    /// takes each factor no more often than it must. Every factor is recorded as non-zero.
    pub fn reciprocal(&mut self, expression: &'a Expression<'a>) -> Result<Matrix> {
        let value = self.evaluate(expression)?;
        let result =
            match (&expression.form, value.scalar()) {
                (_, Err(_)) => Err(Error::input(format!("cannot divide by {}", value.shape()))
                    .with_help("multiply by `inv(…)`")),
                (_, Ok(scalar)) if scalar.as_coefficient().is_some() => {
                    self.ring.reciprocal(scalar).map(Matrix::from)
                }
                (Form::Product(factors), _) if self.all_scalar(factors)? => self.product(factors, true),
                (Form::Power(base, exponent), _) => self.power(base, exponent, true),
                (_, Ok(scalar)) => self.ring.reciprocal(scalar).map(Matrix::from),
            };
        self.located(&expression.span, result)
    }

    fn all_scalar(&mut self, factors: &'a [(bool, Expression<'a>)]) -> Result<bool> {
        factors.iter().try_fold(true, |all, (_, factor)| Ok(all && self.evaluate(factor)?.entries.len() == 1))
    }

    fn power(
        &mut self,
        base: &'a Expression<'a>,
        exponent: &'a Expression<'a>,
        inverted: bool,
    ) -> Result<Matrix> {
        let value = self.evaluate(exponent)?;
        let power = self.integer(&value).ok_or_else(|| {
            let error = Error::input("not a polynomial: an exponent must be a whole number");
            error
                .at_span(self.source, exponent.span.clone())
                .with_help("for a root, declare an unknown s with s^2 = …")
        })?;
        if power.unsigned_abs() > limits::DEGREE as u64 {
            let error = Error::limit(format!("an exponent may be at most {}", limits::DEGREE));
            return Err(error.at_span(self.source, exponent.span.clone()));
        }
        let mut value = self.evaluate(base)?;
        if (power < 0) != inverted {
            value =
                if value.entries.len() == 1 { self.reciprocal(base)? } else { self.ring.inverse(&value)? };
        }
        self.ring.power(&value, power.unsigned_abs() as u32)
    }

    /// The value of a whole number, saturated.
    fn integer(&self, value: &Matrix) -> Option<i64> {
        let number = self.ring.graph.as_constant(self.ring.known(value.scalar().ok()?).ok()?)?;
        number.is_integer().then(|| number.to_i64().unwrap_or(i64::MAX))
    }

    pub fn size(&self, value: &Matrix) -> Result<usize> {
        let size = self.integer(value).and_then(|size| usize::try_from(size).ok()).filter(|&size| size > 0);
        size.ok_or_else(|| Error::input("a size must be a whole number from 1"))
    }

    fn range(&mut self, subscript: &'a Subscript<'a>, length: usize) -> Result<std::ops::Range<usize>> {
        let mut position = |expression: &'a Expression<'a>| {
            let value = self.evaluate(expression)?;
            let index = self.size(&value).ok().filter(|&index| index <= length);
            let outside = || Error::input(format!("this index must be a whole number from 1 to {length}"));
            self.located(&expression.span, index.ok_or_else(|| outside().with_help("indices start at 1")))
        };
        let range = match subscript {
            Subscript::All => 0..length,
            Subscript::One(index) => position(index).map(|index| index - 1..index)?,
            Subscript::Range(first, last) => position(first)? - 1..position(last)?,
        };
        if range.is_empty() { Err(Error::input("this range is empty")) } else { Ok(range) }
    }

    pub fn block(&mut self, subscripts: &'a [Subscript<'a>], rows: usize, columns: usize) -> Result<Block> {
        match subscripts {
            [only] if columns == 1 => Ok((self.range(only, rows)?, 0..1)),
            [only] if rows == 1 => Ok((0..1, self.range(only, columns)?)),
            [row, column] => Ok((self.range(row, rows)?, self.range(column, columns)?)),
            _ => {
                let message =
                    format!("{} cannot take {} indices", matrix::describe(rows, columns), subscripts.len());
                Err(Error::input(message)
                    .with_help("write M[i, j] for an entry, M[i, :] for a row, M[:, j] for a column"))
            }
        }
    }

    fn index(&mut self, operand: &'a Expression<'a>, subscripts: &'a [Subscript<'a>]) -> Result<Matrix> {
        // In a scene, reading some entries of a declared name leaves the others free to be assigned.
        if let Form::Name(name) = operand.form
            && self.argument(name).is_none()
            && let Some(&Binding::Drawn(first, rows, columns)) = self.names.get(name)
        {
            let (down, across) = self.block(subscripts, rows, columns)?;
            let at = |i, j| first + (down.start + i) * columns + across.start + j;
            return Matrix::build(down.len(), across.len(), |i, j| Ok(self.declared_entry(at(i, j))));
        }
        let value = self.evaluate(operand)?;
        let (down, across) = self.block(subscripts, value.rows, value.columns)?;
        Matrix::build(down.len(), across.len(), |i, j| Ok(value.at(down.start + i, across.start + j).clone()))
    }

    fn argument(&self, name: &str) -> Option<&Matrix> {
        self.arguments.iter().find(|argument| argument.0 == name).map(|argument| &argument.1)
    }

    fn look_up(&mut self, name: &'a str) -> Result<Matrix> {
        if let Some(value) = self.argument(name) {
            return Ok(value.clone());
        }
        match self.names.get(name).cloned() {
            Some(Binding::Value(value)) => Ok(value),
            Some(Binding::Drawn(first, rows, columns)) => {
                Matrix::build(rows, columns, |i, j| Ok(self.declared_entry(first + i * columns + j)))
            }
            Some(Binding::Definition(definition)) if definition.arguments.is_none() => {
                let value = self.within(Vec::new(), &definition.body)?;
                self.names.insert(name, Binding::Value(value.clone()));
                Ok(value)
            }
            Some(Binding::Definition(_)) => {
                Err(Error::input(format!("`{name}` is a function")).with_help(format!("call it: {name}(…)")))
            }
            None if self.imaginary.contains(&name) => Ok(self.ring.constant(Coefficient::I).into()),
            None => {
                let known =
                    self.names.keys().copied().chain(self.arguments.iter().map(|argument| argument.0));
                let help = match suggest::closest(name, known.chain(self.imaginary.iter().copied())) {
                    Some(other) => {
                        format!("did you mean `{other}`? If not, add `{name}` to `unknowns` or `params`")
                    }
                    None => format!("add `{name}` to `unknowns` or `params`, or define it above with `let`"),
                };
                Err(Error::input(format!("unknown name `{name}`")).with_help(help))
            }
        }
    }

    fn within(&mut self, arguments: Vec<(&'a str, Matrix)>, body: &'a Expression<'a>) -> Result<Matrix> {
        let outer = std::mem::replace(&mut self.arguments, arguments);
        let result = self.evaluate(body);
        self.arguments = outer;
        result
    }

    fn call(&mut self, name: &Name<'a>, arguments: &'a [Expression<'a>]) -> Result<Matrix> {
        let (values, text) = (self.each(arguments)?, name.text);
        if let Some(&Binding::Definition(Definition { arguments: Some(names), body, .. })) =
            self.names.get(text)
        {
            if names.len() != values.len() {
                return Err(Error::input(format!(
                    "`{text}` takes {} arguments, not {}",
                    names.len(),
                    values.len()
                )));
            }
            return self.within(names.iter().map(|name| name.text).zip(values).collect(), body);
        }
        self.call_built_in(text, &values)
            .unwrap_or_else(|| self.located(&name.span, Err(self.not_a_function(text))))
    }

    fn not_a_function(&self, name: &str) -> Error {
        if self.names.contains_key(name) || self.argument(name).is_some() {
            let help = format!("write {name}[…] for an entry, or {name}*(…) for a product");
            return Error::input(format!("`{name}` is not a function")).with_help(help);
        }
        if matches!(name, "sin" | "cos" | "tan" | "exp" | "log" | "ln" | "abs" | "norm") {
            let help =
                "make the value an unknown and state its relations, such as c^2 + s^2 = 1 for an angle";
            return Error::input(format!("not a polynomial: `{name}` is not available")).with_help(help);
        }
        let known = FUNCTIONS.iter().map(|function| function.0).chain(self.names.keys().copied());
        let help = suggest::closest(name, known)
            .map_or(format!("define it above with `let {name}(…) = …`"), |other| {
                format!("did you mean `{other}`?")
            });
        Error::input(format!("unknown function `{name}`")).with_help(help)
    }
}
