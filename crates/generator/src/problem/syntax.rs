//! The syntax tree of a problem.

use num_rational::BigRational;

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
}

/// A problem: its statements, and those of its `scene` section with the place of that keyword.
#[derive(Debug, Default)]
pub(super) struct Document<'a> {
    pub statements: Vec<Statement<'a>>,
    pub scene: Option<(Span, Vec<Statement<'a>>)>,
}
