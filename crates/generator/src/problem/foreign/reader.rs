//! The system that a short program states, by recursive descent. `None` is a program that is not understood.

use std::collections::HashSet;

use itertools::Itertools;

use super::lexer::Word;
use super::value::{self, Level, Value};
use super::{Language, MAX_BYTES};
use crate::problem::{limits, token};

/// Functions that take the equations, and then the unknowns.
const SOLVERS: [&str; 16] = [
    "solve",
    "nsolve",
    "nonlinsolve",
    "linsolve",
    "solveset",
    "solve_poly_system",
    "groebner",
    "System",
    "Solve",
    "NSolve",
    "SolveValues",
    "NSolveValues",
    "Reduce",
    "FindInstance",
    "GroebnerBasis",
    "Roots",
];
/// Functions whose value is that of their first argument, as far as roots go.
const IDENTITIES: [&str; 14] = [
    "expand", "simplify", "factor", "Poly", "Matrix", "S", "Integer", "Float", "sympify", "Expand",
    "Simplify", "Factor", "Thread", "N",
];
/// Calls that have no bearing on the system.
const IGNORED: [&str; 8] =
    ["print", "println", "pprint", "display", "init_printing", "Print", "Clear", "ClearAll"];
/// Constants that a problem takes as parameters.
const CONSTANTS: [&str; 3] = ["pi", "Pi", "π"];

/// A system, in the words of a problem file.
pub(super) struct Stated {
    pub unknowns: Vec<String>,
    pub params: Vec<String>,
    pub equations: Vec<String>,
}

/// The arguments of a call: those by position, and those by name.
#[derive(Default)]
struct Arguments(Vec<Value>, Vec<(String, Value)>);

struct Reader<'a> {
    words: &'a [(Word, bool)],
    language: Language,
    /// The text also has statements of a problem file, which declare its names.
    is_mixed: bool,
    depth: usize,
    /// The bytes that names may still expand to.
    room: usize,
    /// Every symbol, as it is declared or else first used.
    symbols: Vec<String>,
    /// Values that no later statement has used, with their names if they have any.
    unused: Vec<(Option<String>, Value)>,
    bound: std::collections::HashMap<String, Value>,
    /// What the last solver was given.
    solved: Option<Stated>,
}

/// The system that a solver is called on, or else all that the text states and does not use.
pub(super) fn read(words: &[(Word, bool)], language: Language, is_mixed: bool) -> Option<Stated> {
    let (symbols, unused, bound) = Default::default();
    let mut reader =
        Reader { words, language, is_mixed, depth: 0, room: MAX_BYTES, symbols, unused, bound, solved: None };
    // What follows the solver only looks at its result.
    while !reader.words.is_empty() && reader.statement().is_some() {}
    let mut stated = match reader.solved {
        Some(stated) => stated,
        None if reader.words.is_empty() && reader.depth == 0 => {
            let values = reader.unused.into_iter().filter_map(|(_, value)| value.texts());
            Stated { unknowns: Vec::new(), params: Vec::new(), equations: values.concat() }
        }
        None => return None,
    };
    let text = stated.equations.join(" ");
    let used: HashSet<&str> = text.split(|c| !token::continues_name(c)).collect();
    let is_open = |name: &&String| {
        used.contains(name.as_str()) && !stated.unknowns.contains(name) && !stated.params.contains(name)
    };
    let open: Vec<String> =
        reader.symbols.iter().unique().take(limits::ENTRIES).filter(is_open).cloned().collect();
    let (params, unknowns): (Vec<_>, Vec<_>) =
        open.into_iter().partition(|name| !stated.unknowns.is_empty() || CONSTANTS.contains(&name.as_str()));
    stated.unknowns.extend(unknowns);
    stated.params.extend(params);
    // A table has names and numbers too.
    let is_equation = |text: &String| language != Language::Plain || is_formula(text);
    (!stated.equations.is_empty() && stated.equations.iter().all(is_equation)).then_some(stated)
}

/// Whether a text is more than a symbol or a number.
fn is_formula(text: &str) -> bool {
    !token::is_name(text) && text.contains(token::starts_name)
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a Word {
        self.words.first().map_or(&Word::Break, |word| &word.0)
    }

    fn advance(&mut self) -> &'a Word {
        let word = self.peek();
        self.words = self.words.get(1..).unwrap_or(&[]);
        word
    }

    fn eat(&mut self, mark: &'static str) -> bool {
        *self.peek() == Word::Mark(mark) && *self.advance() == Word::Mark(mark)
    }

    /// Takes one of these operators, and the line ends after it.
    fn operator(&mut self, marks: &[&'static str]) -> Option<&'static str> {
        let mark = marks.iter().copied().find(|mark| self.eat(mark))?;
        while !self.words.is_empty() && *self.peek() == Word::Break {
            self.advance();
        }
        Some(mark)
    }

    fn touches(&self, mark: &'static str) -> bool {
        self.words.first() == Some(&(Word::Mark(mark), false))
    }

    fn charge(&mut self, value: Value) -> Option<Value> {
        let (bytes, depth) = value.extent();
        self.room = self.room.checked_sub(bytes).filter(|_| depth < limits::NESTING)?;
        Some(value)
    }

    fn symbol(&mut self, name: String) -> Option<Value> {
        self.symbols.push(name.clone());
        self.charge(Value::atom(name))
    }

    /// Reads a statement. `depth` stays above zero if that fails.
    fn statement(&mut self) -> Option<()> {
        self.depth = 1;
        if self.eat("@") {
            matches!(self.advance(), Word::Name(name) if name.contains("var")).then_some(())?;
            while let Word::Name(name) = self.peek() {
                self.advance();
                let value = self.array(name.clone())?;
                self.bound.insert(name.clone(), value);
                self.eat(",");
            }
        } else if !matches!(self.peek(), Word::Break | Word::Mark(";")) {
            let targets = self.targets();
            let mut items = vec![self.conjunction()?];
            while self.operator(&[","]).is_some() && !self.words.is_empty() {
                items.push(self.conjunction()?);
            }
            let value = if items.len() == 1 { items.remove(0) } else { Value::List(items) };
            match (&targets[..], value) {
                ([], value) => self.unused.push((None, value)),
                ([name], value) => self.assign(name, value),
                (_, Value::List(items)) if items.len() == targets.len() => {
                    targets.iter().zip(items).for_each(|(name, item)| self.assign(name, item));
                }
                _ => return None,
            }
        }
        let is_ended = matches!(self.advance(), Word::Break | Word::Mark(";"));
        (is_ended && self.unused.len() <= limits::EQUATIONS).then(|| self.depth = 0)
    }

    fn assign(&mut self, name: &str, value: Value) {
        self.unused.retain(|(other, _)| other.as_deref() != Some(name));
        if value.clone().texts().is_some_and(|texts| texts.iter().any(|text| is_formula(text))) {
            self.unused.push((Some(name.to_owned()), value.clone()));
        }
        self.bound.insert(name.to_owned(), value);
    }

    /// Takes the `a, b =` that opens an assignment. On paper that is an equation.
    fn targets(&mut self) -> Vec<&'a String> {
        let is_part = |word: &Word| matches!(word, Word::Name(_) | Word::Mark("," | "(" | ")" | "[" | "]"));
        let (left, rest) = self.words.split_at(self.words.iter().take_while(|word| is_part(&word.0)).count());
        let is_list = left.windows(2).all(|pair| match pair {
            [(Word::Name(_), _), (next, _)] => matches!(next, Word::Mark("," | ")" | "]")),
            _ => true,
        });
        let names =
            left.iter().filter_map(|word| if let Word::Name(name) = &word.0 { Some(name) } else { None });
        let assigns = self.language != Language::Plain && !self.is_mixed && is_list && !left.is_empty();
        if !assigns || !matches!(rest.first(), Some((Word::Mark("="), _))) {
            return Vec::new();
        }
        // So it is where an equation above has used the name as a symbol.
        let names: Vec<&String> = names.collect();
        let is_symbol = |name: &String| self.symbols.iter().take(limits::ENTRIES).contains(name);
        if matches!(names[..], [name] if !self.bound.contains_key(name) && is_symbol(name)) {
            return Vec::new();
        }
        self.words = rest;
        self.operator(&["="]);
        names
    }

    /// The symbols that Julia's `x[1:2, 1:3]` declares, after its name.
    fn array(&mut self, stem: String) -> Option<Value> {
        let mut ranges = Vec::new();
        while self.eat(if ranges.is_empty() { "[" } else { "," }) {
            let (Word::Number(first), Word::Mark(":"), Word::Number(last)) =
                (self.advance(), self.advance(), self.advance())
            else {
                return None;
            };
            ranges.push(first.parse::<usize>().ok()?..=last.parse().ok()?);
        }
        (ranges.is_empty() || (ranges.len() <= 2 && self.eat("]"))).then_some(())?;
        self.entries(stem, "", &ranges)
    }

    fn entries(
        &mut self,
        stem: String,
        joint: &str,
        ranges: &[std::ops::RangeInclusive<usize>],
    ) -> Option<Value> {
        let Some((range, rest)) = ranges.split_first() else { return self.symbol(stem) };
        (!range.is_empty()).then_some(())?;
        let entries = range.clone().map(|index| self.entries(format!("{stem}{joint}{index}"), "_", rest));
        entries.collect::<Option<_>>().map(Value::List)
    }

    fn conjunction(&mut self) -> Option<Value> {
        let mut items = vec![self.equation()?];
        while self.operator(&["&&"]).is_some() {
            items.push(self.equation()?);
        }
        Some(if items.len() == 1 { items.remove(0) } else { Value::List(items) })
    }

    fn equation(&mut self) -> Option<Value> {
        let left = self.sum()?;
        if self.operator(&["==", "="]).is_some() { left.join("=", self.sum()?) } else { Some(left) }
    }

    fn sum(&mut self) -> Option<Value> {
        let mut sum = self.product()?;
        while let Some(operator) = self.operator(&["+", "-"]) {
            sum = sum.join(operator, self.product()?)?;
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<Value> {
        let mut product = self.signed()?;
        loop {
            // Only in Julia is `//` a quotient. There, factors with a space between them are items of a row.
            let is_julia = self.language == Language::Julia;
            let is_factor = matches!(self.peek(), Word::Name(_) | Word::Number(_) | Word::Mark("("))
                && !(is_julia && self.words[0].1);
            let operator = match self.operator(if is_julia { &["*", "/", "//"] } else { &["*", "/"] }) {
                Some(operator) => &operator[..1],
                None if is_factor && self.language != Language::SymPy => "*",
                None => return Some(product),
            };
            product = product.join(operator, self.signed()?)?;
        }
    }

    /// A signed power. Every cycle of the grammar passes through here, so this bounds the depth.
    fn signed(&mut self) -> Option<Value> {
        self.depth += 1;
        (self.depth < limits::NESTING).then_some(())?;
        let value = match self.operator(&["-", "+"]) {
            Some("-") => self.signed()?.negative()?,
            Some(_) => self.signed()?,
            None => {
                let is_number = matches!(self.peek(), Word::Number(_));
                let base = self.indexed()?;
                let is_coefficient =
                    is_number && matches!(self.words.first(), Some((Word::Name(_) | Word::Mark("("), false)));
                let is_power = self.operator(&["^"]).is_some();
                match self.language {
                    _ if is_power => base.join("^", self.signed()?)?,
                    // A coefficient binds more tightly than a quotient: 1/2x is 1/(2*x).
                    Language::Julia if is_coefficient => base.join("*", self.signed()?)?,
                    Language::SymPy if is_coefficient => {
                        matches!(self.advance(), Word::Name(unit) if unit == "j").then_some(())?;
                        base.join("*", Value::atom("I"))?
                    }
                    _ => base,
                }
            }
        };
        self.depth -= 1;
        Some(value)
    }

    fn indexed(&mut self) -> Option<Value> {
        let mut value = self.atom()?;
        while self.touches("[") && self.eat("[") {
            let indices = Value::List(self.arguments("]")?.0).texts()?;
            value = match value {
                Value::Text(name, _) if self.is_mixed => {
                    Value::atom(format!("{name}[{}]", indices.join(", ")))
                }
                Value::Text(name, _) => self.subscripted(&name, &indices)?,
                list => indices.iter().try_fold(list, |list, index| {
                    let first = usize::from(self.language != Language::SymPy);
                    let Value::List(items) = list else { return None };
                    items.into_iter().nth(index.parse::<usize>().ok()?.checked_sub(first)?)
                })?,
            };
        }
        Some(value)
    }

    /// The symbol for an entry of something that is not a list, as for Mathematica's `x[1]`.
    fn subscripted(&mut self, name: &str, indices: &[String]) -> Option<Value> {
        let is_entry = token::is_name(name) && indices.iter().all(|index| index.parse::<usize>().is_ok());
        is_entry.then(|| self.symbol(format!("{name}{}", indices.join("_"))))?
    }

    /// What stands before the bracket `close`, which is taken too.
    fn arguments(&mut self, close: &'static str) -> Option<Arguments> {
        let mut arguments = Arguments::default();
        while !self.eat(close) {
            let names_options = close != "}" && self.language != Language::Plain && !self.is_mixed;
            match self.words {
                [(Word::Name(name), _), (Word::Mark("=" | "->"), _), rest @ ..] if names_options => {
                    self.words = rest;
                    arguments.1.push((name.clone(), self.conjunction()?));
                }
                _ => arguments.0.push(self.conjunction()?),
            }
            (self.operator(&[",", ";"]).is_some() || *self.peek() == Word::Mark(close)).then_some(())?;
        }
        Some(arguments)
    }

    fn atom(&mut self) -> Option<Value> {
        match self.advance() {
            Word::Number(number) => Some(Value::atom(number)),
            Word::Quoted(text) => Some(Value::Quoted(text.clone())),
            Word::Mark(open @ ("(" | "[" | "{")) => {
                let close = [("(", ")"), ("[", "]"), ("{", "}")].iter().find(|pair| pair.0 == *open)?.1;
                let Arguments(mut items, named) = self.arguments(close)?;
                named.is_empty().then(|| {
                    if close == ")" && items.len() == 1 { items.remove(0) } else { Value::List(items) }
                })
            }
            Word::Mark(":") => matches!(self.advance(), Word::Name(_)).then_some(Value::Opaque),
            Word::Name(name) => self.name(name),
            _ => None,
        }
    }

    fn name(&mut self, name: &str) -> Option<Value> {
        if let Some(value) = self.bound.get(name).cloned() {
            self.unused.retain(|(other, _)| other.as_deref() != Some(name));
            return self.charge(value);
        }
        // On paper, x(y + 1) is a product.
        let is_long = name.chars().filter(|c| c.is_alphabetic()).count() > 1;
        let is_known = SOLVERS.contains(&name) || IDENTITIES.contains(&name);
        let brackets = match self.language {
            Language::Mathematica if name.starts_with(char::is_uppercase) && (is_long || is_known) => {
                Some(("[", "]"))
            }
            Language::Mathematica if !self.is_mixed => None,
            Language::Mathematica | Language::Plain if !is_long => None,
            _ => Some(("(", ")")),
        };
        match (brackets, name) {
            (Some((open, close)), _) if self.touches(open) && self.eat(open) => {
                let arguments = self.arguments(close)?;
                self.call(name, arguments)
            }
            // Two words in a row are prose.
            _ if self.language == Language::Plain && is_long && matches!(self.peek(), Word::Name(_)) => None,
            (_, "im") if self.language == Language::Julia => Some(Value::atom("I")),
            (_, "I") if self.language != Language::Msolve => Some(Value::atom("I")),
            (_, "Reals" | "Complexes" | "True" | "False") => Some(Value::Opaque),
            _ => self.symbol(name.to_owned()),
        }
    }

    fn call(&mut self, name: &str, Arguments(values, named): Arguments) -> Option<Value> {
        let mut values = values.into_iter();
        let number = |value: Value| match value {
            Value::Quoted(text) => Value::Text(text, Level::Sum),
            value => value,
        };
        Some(match name {
            "symbols" | "Symbol" | "var" => {
                let Value::Quoted(text) = values.next()? else { return None };
                let names = value::symbols(&text)?.into_iter().map(|name| self.symbol(name));
                let mut symbols: Vec<Value> = names.collect::<Option<_>>()?;
                match name {
                    "var" => Value::Opaque,
                    _ if symbols.len() == 1 && !text.contains([':', ',']) => symbols.remove(0),
                    _ => Value::List(symbols),
                }
            }
            "Eq" | "Equal" => values.next()?.join("=", values.next().unwrap_or(Value::atom("0")))?,
            "Rational" | "Fraction" => values.map(number).map(Some).reduce(|a, b| a?.join("/", b?))??,
            "Pow" | "Power" => values.next()?.join("^", values.next()?)?,
            "Subscript" => {
                let texts = Value::List(values.collect()).texts()?;
                self.subscripted(texts.first()?, &texts[1..])?
            }
            _ if IDENTITIES.contains(&name) => number(values.next()?),
            _ if IGNORED.contains(&name) => Value::Opaque,
            _ if SOLVERS.contains(&name) => {
                // Julia's `solve` is given a `System`, which has been noted already.
                let Some(equations) = values.next()?.texts() else { return Some(Value::Opaque) };
                let option = |key: &str| {
                    named.iter().find(|(name, _)| name == key).and_then(|(_, v)| v.clone().texts())
                };
                let given = values.map_while(Value::texts).flatten().take_while(|text| token::is_name(text));
                let unknowns = option("variables").unwrap_or_else(|| given.collect());
                self.solved =
                    Some(Stated { unknowns, params: option("parameters").unwrap_or_default(), equations });
                Value::Opaque
            }
            _ => {
                let arguments = values.map(|value| value.operand(Level::Sum)).collect::<Option<Vec<_>>>()?;
                let name =
                    if self.language == Language::Mathematica { name.to_lowercase() } else { name.into() };
                Value::atom(format!("{name}({})", arguments.join(", ")))
            }
        })
    }
}
