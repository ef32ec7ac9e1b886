//! Tokens to a syntax tree, by recursive descent.

use super::limits;
use super::syntax::{Declaration, Definition, Document, Expression, Form, Name, Statement, Subscript};
use super::token::{self, Dialect, Kind, Span, Token};
use crate::{Error, Result};

pub(super) const KEYWORDS: [&str; 6] = ["unknowns", "params", "let", "nonzero", "hide", "scene"];
const STATEMENT_END: &str = "the end of the statement";

pub(super) struct Parser<'a> {
    source: &'a str,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
}

/// Parses the tokens of a problem file.
pub(super) fn document(source: &str, tokens: Vec<Token>) -> Result<Document<'_>> {
    let mut parser = Parser::new(source, tokens);
    let mut document = Document::default();
    loop {
        match parser.peek().kind {
            Kind::End => return Ok(document),
            Kind::Break | Kind::Symbol(';') => parser.at += 1,
            Kind::Name if parser.text() == "scene" => {
                if document.scene.is_some() {
                    return Err(parser.error("a problem has only one `scene` section"));
                }
                document.scene = Some((parser.advance().span, Vec::new()));
                parser.eat(':');
            }
            _ => {
                let statement = parser.statement()?;
                document
                    .scene
                    .as_mut()
                    .map_or(&mut document.statements, |scene| &mut scene.1)
                    .push(statement);
            }
        }
    }
}

/// Parses `source[range]` as one expression, in which line ends mean nothing.
pub(super) fn lone_expression(source: &str, range: Span) -> Result<Expression<'_>> {
    expression(source, token::tokenize(source, range, Dialect::Expression)?)
}

/// Parses the tokens of one expression.
pub(super) fn expression(source: &str, tokens: Vec<Token>) -> Result<Expression<'_>> {
    let mut parser = Parser::new(source, tokens);
    let expression = parser.expression()?;
    if parser.peek().kind == Kind::End { Ok(expression) } else { Err(parser.unexpected("an operator")) }
}

impl<'a> Parser<'a> {
    fn new(source: &'a str, tokens: Vec<Token>) -> Self {
        Self { source, tokens, at: 0, depth: 0 }
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.at]
    }

    fn text(&self) -> &'a str {
        &self.source[self.peek().span.clone()]
    }

    fn advance(&mut self) -> Token {
        self.at += 1;
        self.tokens[self.at - 1].clone()
    }

    fn eat(&mut self, symbol: char) -> bool {
        let found = self.peek().kind == Kind::Symbol(symbol);
        self.at += usize::from(found);
        found
    }

    fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at_span(self.source, self.peek().span.clone())
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = match self.peek().kind {
            Kind::Break => "the end of the line".into(),
            Kind::End => "the end of the input".into(),
            _ => format!("`{}`", self.text()),
        };
        let error = self.error(format!("expected {wanted}, found {found}"));
        let before = self.at.checked_sub(1).map(|at| &self.tokens[at]);
        let word = before.map_or("", |token| &self.source[token.span.clone()]);
        let keyword = super::suggest::closest(word, KEYWORDS).or(match word {
            "variables" | "vars" | "var" => Some("unknowns"),
            "parameters" => Some("params"),
            _ => None,
        });
        let touches_digit = self.source[self.peek().span.end..].starts_with(|c: char| c.is_ascii_digit());
        match (before.map(|token| &token.kind), &self.peek().kind, keyword) {
            (Some(Kind::Name), Kind::Name, Some(keyword)) if keyword != word => {
                error.with_help(format!("did you mean `{keyword}` in place of `{word}`?"))
            }
            (Some(Kind::Number), Kind::Symbol(','), _) if touches_digit => {
                error.with_help("write decimals with a point, as in 0.5, and thousands without a separator")
            }
            (_, Kind::Symbol(','), _) if wanted == STATEMENT_END => {
                error.with_help("write one equation a line, with no comma between them")
            }
            (
                Some(Kind::Name | Kind::Number | Kind::Symbol(')' | ']' | '\'')),
                Kind::Name | Kind::Number | Kind::Symbol('('),
                _,
            ) => error.with_help("write `*` between factors, and `,` between names or entries"),
            _ => error,
        }
    }

    /// Takes the bracket that closes the one at `open`.
    fn close(&mut self, symbol: char, open: usize) -> Result<()> {
        if self.eat(symbol) {
            return Ok(());
        }
        let line_ended =
            self.source[self.tokens[self.at - 1].span.end..].trim_start_matches(' ').starts_with('\n');
        if line_ended || self.peek().kind == Kind::End {
            let error = Error::input("this bracket is not closed").at_span(self.source, open..open + 1);
            return Err(
                error.with_help(format!("add `{symbol}`, or the operator or separator that is missing"))
            );
        }
        Err(self.unexpected(&format!("`{symbol}`")))
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(',') {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The rest of a list in round brackets, which may be empty.
    fn arguments<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let open = self.tokens[self.at - 1].span.start;
        let items = if self.peek().kind == Kind::Symbol(')') { Vec::new() } else { self.list(item)? };
        self.close(')', open)?;
        Ok(items)
    }

    fn name(&mut self) -> Result<Name<'a>> {
        let text = self.text();
        match self.peek().kind {
            Kind::Name if KEYWORDS.contains(&text) => {
                Err(self.error(format!("`{text}` is a keyword, not a name")))
            }
            Kind::Name => Ok(Name { text, span: self.advance().span }),
            _ => Err(self.unexpected("a name")),
        }
    }

    fn dimension(&mut self) -> Result<usize> {
        let size = self.text().parse().ok().filter(|&size| size > 0);
        let size = size.ok_or_else(|| self.unexpected("a size, which is a whole number from 1"))?;
        self.at += 1;
        Ok(size)
    }

    fn declaration(&mut self) -> Result<Declaration<'a>> {
        let name = self.name()?;
        let open = self.peek().span.start;
        let mut shape = Vec::new();
        if self.eat('[') {
            shape.push(self.dimension()?);
            if self.eat(',') {
                shape.push(self.dimension()?);
            }
            self.close(']', open)?;
        }
        Ok(Declaration { name, shape })
    }

    fn statement(&mut self) -> Result<Statement<'a>> {
        let word = self.text();
        self.at += usize::from(KEYWORDS.contains(&word));
        let statement = match word {
            "unknowns" => Statement::Unknowns(self.list(Self::declaration)?),
            "params" => Statement::Params(self.list(Self::declaration)?),
            "nonzero" => Statement::Nonzero(self.list(Self::expression)?),
            "hide" => Statement::Hide(self.expression()?),
            "let" => {
                let name = self.name()?;
                let arguments = self.eat('(').then(|| self.arguments(Self::name)).transpose()?;
                if !self.eat('=') {
                    return Err(self.unexpected("`=`"));
                }
                Statement::Let(Definition { name, arguments, body: self.expression()? })
            }
            _ => {
                Statement::Equation(self.expression()?, self.eat('=').then(|| self.expression()).transpose()?)
            }
        };
        match self.peek().kind {
            Kind::Break | Kind::End | Kind::Symbol(';') => Ok(statement),
            _ => Err(self.unexpected(STATEMENT_END)),
        }
    }

    fn finish(&self, start: usize, form: Form<'a>) -> Expression<'a> {
        Expression { form, span: start..self.tokens[self.at - 1].span.end }
    }

    /// Operands joined by either of two operators; each is marked if the second one precedes it.
    fn chain(
        &mut self,
        [plain, marked]: [char; 2],
        operand: fn(&mut Self) -> Result<Expression<'a>>,
        form: fn(Vec<(bool, Expression<'a>)>) -> Form<'a>,
    ) -> Result<Expression<'a>> {
        let start = self.peek().span.start;
        let mut operands = vec![(false, operand(self)?)];
        loop {
            let mark = self.eat(marked);
            if !mark && !self.eat(plain) {
                break;
            }
            operands.push((mark, operand(self)?));
        }
        Ok(if operands.len() == 1 { operands.remove(0).1 } else { self.finish(start, form(operands)) })
    }

    fn expression(&mut self) -> Result<Expression<'a>> {
        self.chain(['+', '-'], |parser| parser.chain(['*', '/'], Self::signed, Form::Product), Form::Sum)
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            let error = Error::limit(format!("expressions may nest {} deep", limits::NESTING));
            return Err(error
                .at_span(self.source, self.peek().span.clone())
                .with_help("name parts with `let`"));
        }
        Ok(())
    }

    /// A signed power. Every cycle of the grammar passes through here, so this bounds the depth.
    fn signed(&mut self) -> Result<Expression<'a>> {
        let (start, depth) = (self.peek().span.start, self.depth);
        self.descend()?;
        let negative = self.eat('-');
        let result = if negative || self.eat('+') {
            let operand = self.signed()?;
            self.finish(start, Form::Sum(vec![(negative, operand)]))
        } else {
            let base = self.postfixed()?;
            if self.eat('^') {
                let exponent = self.signed()?;
                self.finish(start, Form::Power(Box::new(base), Box::new(exponent)))
            } else {
                base
            }
        };
        self.depth = depth;
        Ok(result)
    }

    fn postfixed(&mut self) -> Result<Expression<'a>> {
        let start = self.peek().span.start;
        let mut expression = self.atom()?;
        loop {
            let open = self.peek().span.start;
            let form = if self.eat('\'') {
                Form::Transpose(Box::new(expression))
            } else if self.eat('[') {
                let subscripts = self.list(Self::subscript)?;
                self.close(']', open)?;
                Form::Index(Box::new(expression), subscripts)
            } else {
                return Ok(expression);
            };
            self.descend()?;
            expression = self.finish(start, form);
        }
    }

    fn subscript(&mut self) -> Result<Subscript<'a>> {
        if self.eat(':') {
            return Ok(Subscript::All);
        }
        let first = self.expression()?;
        Ok(if self.eat(':') { Subscript::Range(first, self.expression()?) } else { Subscript::One(first) })
    }

    fn atom(&mut self) -> Result<Expression<'a>> {
        let start = self.peek().span.start;
        let form = match self.peek().kind {
            Kind::Number => {
                let (text, span) = (self.text(), self.advance().span);
                Form::Number(token::decimal(text).map_err(|error| error.at_span(self.source, span))?)
            }
            Kind::Name => {
                let name = Name { text: self.text(), span: self.advance().span };
                if self.eat('(') {
                    Form::Call(name, self.arguments(Self::expression)?)
                } else {
                    Form::Name(name.text)
                }
            }
            Kind::Symbol('(') => {
                self.at += 1;
                let inner = self.expression()?;
                self.close(')', start)?;
                inner.form
            }
            Kind::Symbol('[') => {
                self.at += 1;
                let mut rows = vec![self.list(Self::expression)?];
                while self.eat(';') && self.peek().kind != Kind::Symbol(']') {
                    rows.push(self.list(Self::expression)?);
                }
                self.close(']', start)?;
                Form::Matrix(rows)
            }
            _ => return Err(self.unexpected("a number, a name or a bracket")),
        };
        Ok(self.finish(start, form))
    }
}
