//! Coefficients as formulas in the parameters, in the problem language, LaTeX, SymPy or NumPy.
//!
//! A formula is the expression graph written out, and is never expanded. Long parts get names.

use std::collections::HashSet;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Signed;

use crate::algebra::graph::{Node, Value};
use crate::problem::System;

/// How formulas and matrices are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Notation {
    /// The problem language
    #[default]
    Text,
    /// LaTeX, for the body of a document
    Latex,
    /// A Python script with SymPy matrices
    Sympy,
    /// A Python script with NumPy arrays
    Numpy,
}

/// Python's keywords, and the names that the scripts use themselves.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally for \
    from global if import in is lambda nonlocal not or pass raise return try while with yield __debug__ \
    sp np A B C P v matrices kept_rows kept_columns";
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega";

/// The lengths of text past which a part is given a name.
#[derive(Clone, Copy)]
pub(super) struct Naming {
    /// For a part that is used again.
    pub shared: usize,
    /// For an entry of a matrix.
    pub entry: usize,
    /// For any part.
    pub any: usize,
}

/// How tightly the outermost operation of a formula binds.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    #[default]
    Atom,
}

#[derive(Clone, Default)]
struct Formula {
    text: String,
    binding: Binding,
    negated: bool,
    /// Whether it stands for one over its text.
    inverted: bool,
}

pub(super) struct Writer {
    pub notation: Notation,
    /// For each parameter, and then each unknown, its name in this notation.
    pub names: Vec<String>,
    /// The same for each entry of the parameters.
    pub inputs: Vec<String>,
    /// Each named part with its formula, in order.
    pub definitions: Vec<(String, String)>,
    taken: HashSet<String>,
}

/// `M[1,2]` in LaTeX.
fn latex_name(name: &str) -> String {
    let (base, subscripts) = name.trim_end_matches(']').split_once('[').unwrap_or((name, ""));
    let base = match base {
        _ if GREEK.split(' ').any(|letter| letter == base) => format!("{{\\{base}}}"),
        _ if base.chars().count() == 1 && base != "_" => base.to_owned(),
        _ => format!("\\mathit{{{}}}", base.replace('_', "\\_")),
    };
    if subscripts.is_empty() { base } else { format!("{base}_{{{subscripts}}}") }
}

impl Writer {
    pub fn new(system: &System, notation: Notation) -> Self {
        let mut writer = Self {
            notation,
            names: Vec::new(),
            inputs: Vec::new(),
            definitions: Vec::new(),
            taken: HashSet::new(),
        };
        if writer.is_python() {
            let matrices =
                (0..=system.degrees().into_iter().max().unwrap_or(0)).map(|power| format!("C{power}"));
            writer.taken.extend(RESERVED.split(' ').map(String::from).chain(matrices));
        }
        for name in system.parameters().iter().map(|parameter| &parameter.name).chain(system.unknowns()) {
            let name = writer.name(name);
            writer.names.push(name);
        }
        for (index, parameter) in system.parameters().iter().enumerate() {
            for (entry, place) in parameter
                .entries()
                .into_iter()
                .zip(parameter.shape.iter().map(|&side| 0..side).multi_cartesian_product())
            {
                let input = match notation {
                    _ if place.is_empty() => writer.names[index].clone(),
                    Notation::Numpy => format!("{}[{}]", writer.names[index], place.iter().join(", ")),
                    _ => writer.name(&entry),
                };
                writer.inputs.push(input);
            }
        }
        writer
    }

    fn is_python(&self) -> bool {
        matches!(self.notation, Notation::Sympy | Notation::Numpy)
    }

    /// A name in this notation that nothing else has.
    fn name(&mut self, wanted: &str) -> String {
        // Python takes some letters outside ASCII for others, and some for no letter.
        let plain = |c: char| if c.is_ascii_alphanumeric() || ('α'..='ω').contains(&c) { c } else { '_' };
        let mut name = match self.is_python() {
            true => wanted.trim_end_matches(']').chars().map(plain).collect(),
            false => wanted.to_owned(),
        };
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        if self.notation == Notation::Latex { latex_name(&name) } else { name }
    }

    pub fn power(&self, base: &str, exponent: i32) -> String {
        match self.notation {
            _ if exponent == 1 => base.to_owned(),
            Notation::Text => format!("{base}^{exponent}"),
            Notation::Latex => format!("{base}^{{{exponent}}}"),
            _ => format!("{base}**{exponent}"),
        }
    }

    pub fn times(&self) -> &'static str {
        if self.notation == Notation::Latex { " \\, " } else { "*" }
    }

    fn constant(&self, value: &BigRational) -> Formula {
        let (above, below) = (value.numer().abs(), value.denom());
        let (text, binding) = match self.notation {
            // Python's integers divide into floats.
            Notation::Sympy if !value.is_integer() => {
                (format!("sp.Rational({above}, {below})"), Binding::Atom)
            }
            _ if value.is_integer() => (above.to_string(), Binding::Atom),
            Notation::Latex => (format!("\\frac{{{above}}}{{{below}}}"), Binding::Product),
            _ => (format!("{above}/{below}"), Binding::Product),
        };
        Formula { text, binding, negated: value.is_negative(), inverted: false }
    }

    /// The text of a formula without its sign, in brackets unless it binds at least so tightly.
    fn enclosed(&self, formula: Formula, least: Binding) -> String {
        let formula = if formula.inverted { self.quotient("1".into(), formula) } else { formula };
        match self.notation {
            _ if formula.binding >= least => formula.text,
            Notation::Latex => format!("\\left({}\\right)", formula.text),
            _ => format!("({})", formula.text),
        }
    }

    /// `above` times an inverted formula, without its sign.
    fn quotient(&self, above: String, below: Formula) -> Formula {
        let text = match self.notation {
            Notation::Latex => format!("\\frac{{{above}}}{{{}}}", below.text),
            _ => above + "/" + &self.enclosed(Formula { inverted: false, ..below }, Binding::Atom),
        };
        Formula { text, binding: Binding::Product, ..Formula::default() }
    }

    fn signed(&self, formula: Formula) -> String {
        match formula.negated {
            true => format!("-{}", self.enclosed(formula, Binding::Product)),
            false => self.enclosed(formula, Binding::Sum),
        }
    }

    fn sum(&self, a: Formula, b: Formula) -> Formula {
        let (a, b) = if a.negated && !b.negated { (b, a) } else { (a, b) };
        let (negated, (joint, least)) = (
            a.negated,
            if a.negated == b.negated { (" + ", Binding::Sum) } else { (" - ", Binding::Product) },
        );
        let text = self.enclosed(a, Binding::Sum) + joint + &self.enclosed(b, least);
        Formula { text, binding: Binding::Sum, negated, inverted: false }
    }

    fn product(&self, a: Formula, b: Formula) -> Formula {
        let negated = a.negated != b.negated;
        let (a, b) = if a.inverted || b.text.starts_with(|c: char| c.is_ascii_digit()) && !b.inverted {
            (b, a)
        } else {
            (a, b)
        };
        let text = if b.inverted {
            self.quotient(self.enclosed(a, Binding::Product), b).text
        } else if a.text == b.text {
            self.power(&self.enclosed(a, Binding::Atom), 2)
        } else {
            // Side by side, two numbers would read as one.
            let numeral = self.notation == Notation::Latex
                && b.text.starts_with(|c: char| c.is_ascii_digit() || c == '\\');
            let joint = if numeral && !b.text.starts_with("\\m") { " \\cdot " } else { self.times() };
            self.enclosed(a, Binding::Product) + joint + &self.enclosed(b, Binding::Product)
        };
        Formula { text, binding: Binding::Product, negated, inverted: false }
    }

    /// One over the square root, which `rescale` alone brings into equations.
    fn scale(&self, square: Formula) -> Formula {
        let square = self.signed(square);
        let text = match self.notation {
            Notation::Text => format!("sqrt({square})"),
            Notation::Latex => format!("\\sqrt{{{square}}}"),
            Notation::Sympy => format!("sp.sqrt({square})"),
            Notation::Numpy => format!("np.sqrt({square})"),
        };
        Formula { text, inverted: true, ..Formula::default() }
    }

    /// The formula of each of `outputs`. Parts that get a name are added to the definitions.
    pub fn write(&mut self, system: &System, outputs: &[Value], naming: Naming) -> Vec<String> {
        let (nodes, needed) = (system.graph.nodes(), system.graph.needed(outputs));
        let (mut uses, mut is_entry) = (vec![0; nodes.len()], vec![false; nodes.len()]);
        let operands =
            nodes.iter().zip(&needed).filter(|(_, needed)| **needed).flat_map(|(node, _)| node.operands());
        operands.chain(outputs.iter().copied()).for_each(|value| uses[value.node as usize] += 1);
        outputs.iter().for_each(|output| is_entry[output.node as usize] = true);
        let mut formulas = vec![Formula::default(); nodes.len()];
        // The last use takes the text, so that a long sum is not copied for each of its terms.
        let take = |formulas: &mut [Formula], uses: &mut [usize], value: Value| {
            let at = value.node as usize;
            uses[at] -= 1;
            let formula =
                if uses[at] == 0 { std::mem::take(&mut formulas[at]) } else { formulas[at].clone() };
            Formula { negated: formula.negated != value.negated, ..formula }
        };
        for (index, node) in nodes.iter().enumerate().filter(|(index, _)| needed[*index]) {
            let mut read = |value| take(&mut formulas, &mut uses, value);
            let mut formula = match *node {
                Node::Constant(ref value) => self.constant(value),
                Node::Input(input) => Formula { text: self.inputs[input].clone(), ..Formula::default() },
                Node::Add(a, b) => self.sum(read(a), read(b)),
                Node::Mul(a, b) => self.product(read(a), read(b)),
                Node::Reciprocal(a) => {
                    let a = read(a);
                    Formula { inverted: !a.inverted, ..a }
                }
                Node::Sqrt(a) | Node::Scale(a) => {
                    Formula { inverted: matches!(node, Node::Scale(_)), ..self.scale(read(a)) }
                }
            };
            let limits =
                [(true, naming.any), (uses[index] > 1, naming.shared), (is_entry[index], naming.entry)];
            let is_long = limits.iter().any(|&(applies, limit)| applies && formula.text.len() > limit);
            if is_long && !matches!(node, Node::Input(_)) {
                let number = self.definitions.len() + 1;
                let name = match self.notation {
                    Notation::Latex => format!("\\hat{{c}}_{{{number}}}"),
                    _ => self.name(&format!("c{number}")),
                };
                let text = std::mem::replace(&mut formula.text, name.clone());
                formula.binding = Binding::Atom;
                self.definitions.push((name, text));
            }
            formulas[index] = formula;
        }
        outputs.iter().map(|&output| self.signed(take(&mut formulas, &mut uses, output))).collect()
    }
}
