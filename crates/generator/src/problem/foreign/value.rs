//! What an expression of another language comes to: text in the problem language, or a list of such.

use crate::problem::{limits, token};

/// How tightly the outermost operator of an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Equation,
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone)]
pub(super) enum Value {
    Text(String, Level),
    List(Vec<Value>),
    Quoted(String),
    /// What is no part of a system, such as the result of solving one.
    Opaque,
}

impl Value {
    pub fn atom(text: impl Into<String>) -> Self {
        Self::Text(text.into(), Level::Atom)
    }

    /// The text, in brackets if it binds less tightly than `least`.
    pub fn operand(self, least: Level) -> Option<String> {
        match self {
            Self::Text(text, level) if level >= least => Some(text),
            Self::Text(text, level) if level > Level::Equation => Some(format!("({text})")),
            _ => None,
        }
    }

    /// `self operator right`, for one of `+ - * / ^ =`. An equation of lists holds item by item.
    pub fn join(self, operator: &str, right: Self) -> Option<Self> {
        let (level, sides, space) = match operator {
            "=" => (Level::Equation, [Level::Sum, Level::Sum], " "),
            "+" => (Level::Sum, [Level::Sum, Level::Sum], " "),
            "-" => (Level::Sum, [Level::Sum, Level::Product], " "),
            "*" => (Level::Product, [Level::Product, Level::Product], ""),
            "/" => (Level::Product, [Level::Product, Level::Power], ""),
            _ => (Level::Power, [Level::Atom, Level::Atom], ""),
        };
        match (self, right) {
            (Self::List(left), right) if operator == "=" => {
                let right = match right {
                    Self::List(right) if right.len() == left.len() => right,
                    Self::Text(zero, _) if zero == "0" => vec![Self::atom(zero); left.len()],
                    _ => return None,
                };
                left.into_iter()
                    .zip(right)
                    .map(|(l, r)| l.join("=", r))
                    .collect::<Option<_>>()
                    .map(Self::List)
            }
            (left, right) => {
                let text = left.operand(sides[0])? + space + operator + space + &right.operand(sides[1])?;
                Some(Self::Text(text, level))
            }
        }
    }

    pub fn negative(self) -> Option<Self> {
        Some(Self::Text(format!("-{}", self.operand(Level::Product)?), Level::Product))
    }

    /// The texts of a value and of all lists within it; `None` if something else is among them.
    pub fn texts(self) -> Option<Vec<String>> {
        match self {
            Self::Text(text, _) => Some(vec![text]),
            Self::List(items) => {
                Some(items.into_iter().map(Self::texts).collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
    }

    /// The bytes that a copy takes, and how deep its lists nest.
    pub fn extent(&self) -> (usize, usize) {
        match self {
            Self::Text(text, _) | Self::Quoted(text) => (text.len() + 1, 0),
            Self::List(items) => (items.iter().map(Self::extent))
                .fold((1, 1), |(bytes, depth), item| (bytes + item.0, depth.max(item.1 + 1))),
            Self::Opaque => (1, 0),
        }
    }
}

/// The names that SymPy's `symbols` makes of a text such as `x y, c0:3 a:d`.
pub(super) fn symbols(text: &str) -> Option<Vec<String>> {
    let mut names = Vec::new();
    for word in text.split([' ', ',']).filter(|word| !word.is_empty()) {
        match word.split_once(':').map(|(start, end)| (start, end, end.parse::<usize>())) {
            None => names.push(word.chars().filter(|&c| token::continues_name(c)).collect()),
            Some((start, _, Ok(end))) => {
                let stem = start.trim_end_matches(|c: char| c.is_ascii_digit());
                let numbers = start[stem.len()..].parse().unwrap_or(0)..end;
                names.extend(numbers.take(limits::ENTRIES + 1).map(|number| format!("{stem}{number}")));
            }
            Some((start, end, Err(_))) => {
                let letters = start.parse::<char>().ok()?..=end.parse::<char>().ok()?;
                names.extend(letters.take(limits::ENTRIES + 1).map(String::from));
            }
        }
        if names.len() > limits::ENTRIES {
            return None;
        }
    }
    Some(names)
}
