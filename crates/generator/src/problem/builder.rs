//! Systems built from Rust. The builder writes problem text, so both ways have one meaning.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{System, token};
use crate::{Error, Result};

/// An expression longer than this is given a name, so that reusing it neither copies nor nests it.
const LONGEST_INLINE: usize = 72;

/// Builds a [`System`] with Rust's operators.
///
/// ```
/// use eliminant::problem::Builder;
///
/// let builder = Builder::new();
/// let [x, y] = builder.unknowns(["x", "y"]);
/// let r = builder.param("r", &[]);
/// builder.equation(x.pow(2) + y.pow(2) - r * r);
/// builder.equation(x * y - 1.0);
/// assert_eq!(builder.build()?.unknowns(), ["x", "y"]);
/// # Ok::<(), eliminant::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Builder {
    statements: RefCell<Vec<String>>,
    expressions: RefCell<Vec<String>>,
    invalid_name: RefCell<Option<String>>,
}

/// A scalar or matrix expression of a [`Builder`]. Mistakes, such as shapes that do not fit, are reported
/// by [`Builder::build`].
#[derive(Clone, Copy, Debug)]
pub struct Expr<'b> {
    builder: &'b Builder,
    index: usize,
}

impl Builder {
    /// A builder with nothing declared.
    pub fn new() -> Self {
        Self::default()
    }

    fn state(&self, statement: String) {
        self.statements.borrow_mut().push(statement);
    }

    fn expression(&self, mut text: String) -> Expr<'_> {
        let index = self.expressions.borrow().len();
        if text.len() > LONGEST_INLINE {
            self.state(format!("let _part{index} = {text}"));
            text = format!("_part{index}");
        }
        self.expressions.borrow_mut().push(text);
        Expr { builder: self, index }
    }

    fn checked<'n>(&self, name: &'n str) -> &'n str {
        if !token::is_name(name) {
            self.invalid_name.borrow_mut().get_or_insert_with(|| name.to_owned());
        }
        name
    }

    /// Declares scalar unknowns.
    pub fn unknowns<const N: usize>(&self, names: [&str; N]) -> [Expr<'_>; N] {
        names.map(|name| {
            self.state(format!("unknowns {}", self.checked(name)));
            self.expression(name.to_owned())
        })
    }

    /// Declares a parameter. Its shape is `&[]` for a scalar, `&[n]` for a column, or `&[rows, columns]`.
    pub fn param(&self, name: &str, shape: &[usize]) -> Expr<'_> {
        let shape = if shape.is_empty() { String::new() } else { format!("{shape:?}") };
        self.state(format!("params {}{shape}", self.checked(name)));
        self.expression(name.to_owned())
    }

    /// A number, read as the shortest decimal that rounds to it.
    pub fn number(&self, value: f64) -> Expr<'_> {
        self.expression(if value < 0.0 { format!("({value:?})") } else { format!("{value:?}") })
    }

    /// The matrix with these rows of scalars or blocks.
    pub fn matrix(&self, rows: &[&[Expr<'_>]]) -> Expr<'_> {
        self.expression(format!("[{}]", rows.iter().map(|row| list(row)).collect::<Vec<_>>().join("; ")))
    }

    /// A function of the problem language, such as `det` or `cross`, applied to `arguments`.
    pub fn call(&self, function: &str, arguments: &[Expr<'_>]) -> Expr<'_> {
        self.expression(format!("{}({})", self.checked(function), list(arguments)))
    }

    /// States that every entry of `expression` is zero.
    pub fn equation(&self, expression: Expr<'_>) {
        self.state(format!("{} = 0", expression.text()));
    }

    /// Discards the roots at which `expression` vanishes.
    pub fn nonzero(&self, expression: Expr<'_>) {
        self.state(format!("nonzero {}", expression.text()));
    }

    /// Fixes the hidden variable.
    pub fn hide(&self, unknown: Expr<'_>) {
        self.state(format!("hide {}", unknown.text()));
    }

    /// The system. [`System::source`] is the problem text that the builder wrote.
    pub fn build(&self) -> Result<System> {
        self.build_with("")
    }

    /// The system with more problem text after what was built, such as a `scene` section.
    pub fn build_with(&self, text: &str) -> Result<System> {
        if let Some(name) = &*self.invalid_name.borrow() {
            return Err(
                Error::input(format!("{name:?} is not a name")).with_help("use letters, digits and `_`")
            );
        }
        System::parse(&format!("{}\n{text}", self.statements.borrow().join("\n")))
    }
}

fn list(expressions: &[Expr<'_>]) -> String {
    expressions.iter().map(|expression| expression.text()).collect::<Vec<_>>().join(", ")
}

impl Expr<'_> {
    fn text(self) -> String {
        self.builder.expressions.borrow()[self.index].clone()
    }

    /// A whole power, which may be negative.
    #[must_use]
    pub fn pow(self, exponent: i32) -> Self {
        self.builder.expression(format!("({}^{exponent})", self.text()))
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(self) -> Self {
        self.builder.expression(format!("{}'", self.text()))
    }

    /// One entry. Indices start at 1, as in problem files, and a column's entries are `at(i, 1)`.
    #[must_use]
    pub fn at(self, row: usize, column: usize) -> Self {
        self.builder.expression(format!("{}[{row}, {column}]", self.text()))
    }
}

impl Neg for Expr<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.builder.expression(format!("(-{})", self.text()))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $symbol:literal),*) => {$(
        impl $trait for Expr<'_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.builder.expression(format!("({} {} {})", self.text(), $symbol, other.text()))
            }
        }

        impl $trait<f64> for Expr<'_> {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.$method(self.builder.number(other))
            }
        }

        impl<'b> $trait<Expr<'b>> for f64 {
            type Output = Expr<'b>;
            fn $method(self, other: Expr<'b>) -> Expr<'b> {
                other.builder.number(self).$method(other)
            }
        }
    )*};
}

operators!(Add add '+', Sub sub '-', Mul mul '*', Div div '/');
