//! The syntax tree of a problem.

use num_rational::BigRational;

use super::Kind;
use super::token::Span;

#[derive(Clone, Debug)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Expression<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum Form<'a> {
    Number(BigRational),
    Name(&'a str),
    /// Terms, each with whether it is subtracted. Flat, so that a long sum does not nest.
    Sum(Vec<(bool, Expression<'a>)>),
    /// Factors, each with whether it divides.
    Product(Vec<(bool, Expression<'a>)>),
    Power(Box<Expression<'a>>, Box<Expression<'a>>),
    Transpose(Box<Expression<'a>>),
    Index(Box<Expression<'a>>, Vec<Subscript<'a>>),
    Call(Name<'a>, Vec<Expression<'a>>),
    /// Rows of blocks.
    Matrix(Vec<Vec<Expression<'a>>>),
}

#[derive(Debug)]
pub(super) enum Subscript<'a> {
    All,
    One(Expression<'a>),
    Range(Expression<'a>, Expression<'a>),
}

/// A declared name with its dimensions as written: none, one or two.
#[derive(Debug)]
pub(super) struct Declaration<'a> {
    pub name: Name<'a>,
    pub shape: Vec<usize>,
    pub kind: Option<Kind>,
}

#[derive(Debug)]
pub(super) struct Definition<'a> {
    pub name: Name<'a>,
    /// `None` for a value.
    pub arguments: Option<Vec<Name<'a>>>,
    pub body: Expression<'a>,
}

#[derive(Debug)]
pub(super) enum Statement<'a> {
    Unknowns(Vec<Declaration<'a>>),
    Params(Vec<Declaration<'a>>),
    Let(Definition<'a>),
    Equation(Expression<'a>, Option<Expression<'a>>),
    Nonzero(Vec<Expression<'a>>),
    Hide(Expression<'a>),
    /// Chains such as `0 < x < 1`.
    Require(Vec<Chain<'a>>),
    /// Definitions of values. A bare name is defined as itself.
    Output(Vec<Definition<'a>>),
    For(Box<Loop<'a>>),
}

/// The sides of inequalities, each with whether a `>` precedes it.
pub(super) type Chain<'a> = Vec<(bool, Expression<'a>)>;

#[derive(Debug)]
pub(super) struct Loop<'a> {
    pub body: Statement<'a>,
    pub index: Name<'a>,
    /// The first value and the last.
    pub range: [Expression<'a>; 2],
}

impl<'a> Statement<'a> {
    /// The statement inside any loops.
    pub fn innermost(&self) -> &Self {
        if let Self::For(repeated) = self { repeated.body.innermost() } else { self }
    }

    /// Adds the names that it reads, other than its own indices and arguments.
    pub fn names(&self, found: &mut Vec<&'a str>) {
        let mut inner = Vec::new();
        match self {
            Self::Unknowns(_) | Self::Params(_) => {}
            Self::Let(Definition { arguments, body, .. }) => {
                body.names(&mut inner);
                inner.retain(|name| arguments.iter().flatten().all(|argument| argument.text != *name));
            }
            Self::Equation(left, right) => right.iter().chain([left]).for_each(|side| side.names(found)),
            Self::Nonzero(expressions) => expressions.iter().for_each(|expression| expression.names(found)),
            Self::Hide(expression) => expression.names(found),
            Self::Require(chains) => chains.iter().flatten().for_each(|side| side.1.names(found)),
            Self::Output(outputs) => outputs.iter().for_each(|output| output.body.names(found)),
            Self::For(repeated) => {
                repeated.body.names(&mut inner);
                inner.retain(|name| *name != repeated.index.text);
                repeated.range.iter().for_each(|end| end.names(found));
            }
        }
        found.extend(inner);
    }
}

impl<'a> Expression<'a> {
    fn names(&self, found: &mut Vec<&'a str>) {
        match &self.form {
            Form::Number(_) => {}
            Form::Name(name) => found.push(name),
            Form::Sum(parts) | Form::Product(parts) => parts.iter().for_each(|part| part.1.names(found)),
            Form::Power(base, exponent) => [base, exponent].iter().for_each(|part| part.names(found)),
            Form::Transpose(operand) => operand.names(found),
            Form::Index(operand, subscripts) => {
                operand.names(found);
                for subscript in subscripts {
                    match subscript {
                        Subscript::All => {}
                        Subscript::One(index) => index.names(found),
                        Subscript::Range(first, last) => {
                            [first, last].iter().for_each(|end| end.names(found))
                        }
                    }
                }
            }
            Form::Call(name, arguments) => {
                found.push(name.text);
                arguments.iter().for_each(|argument| argument.names(found));
            }
            Form::Matrix(rows) => rows.iter().flatten().for_each(|block| block.names(found)),
        }
    }
}

/// A `scene` section.
#[derive(Debug)]
pub(super) struct Section<'a> {
    pub keyword: Span,
    pub name: Option<&'a str>,
    pub statements: Vec<Statement<'a>>,
}

#[derive(Debug, Default)]
pub(super) struct Document<'a> {
    pub statements: Vec<Statement<'a>>,
    pub scenes: Vec<Section<'a>>,
}
