//! The straight-line program as statements, with results that are used once written where they are used.

use crate::plan::{Operation, Plan};

/// An expression longer than this gets a name.
const LONGEST: usize = 72;

/// How one language writes the parts of a program.
pub(super) trait Syntax {
    fn parameter(&self, index: usize) -> String;
    fn constant(&self, value: f64) -> String;
    fn reciprocal(&self, operand: &str) -> String;
    fn sqrt(&self, operand: &str) -> String;
    /// `sum` ± `a`·`b` as one call, in a language that has such.
    fn fused(&self, _sum: &str, _subtract: bool, _a: &str, _b: &str) -> Option<String> {
        None
    }
    fn define(&self, name: &str, value: &str) -> String;
    fn output(&self, index: usize, value: &str) -> String;
}

/// What a register holds, as text.
#[derive(Clone)]
enum Text {
    /// Needs no brackets.
    Atom(String),
    Compound(String),
    /// A product that may yet be fused into a sum.
    Product(String, String),
}

impl Text {
    fn bare(&self) -> String {
        match self {
            Self::Atom(text) | Self::Compound(text) => text.clone(),
            Self::Product(a, b) => format!("{a} * {b}"),
        }
    }

    fn operand(&self) -> String {
        if matches!(self, Self::Atom(_)) { self.bare() } else { format!("({})", self.bare()) }
    }
}

/// The statements that compute every coefficient, in the order of the plan's operations.
pub(super) fn statements(plan: &Plan, syntax: &dyn Syntax) -> Vec<String> {
    let (program, params) = (&plan.contents.program, plan.layout().params);
    let uses = program.uses(params, plan.outputs());
    let mut outputs = vec![Vec::new(); uses.len()];
    for (index, &register) in plan.outputs().iter().enumerate() {
        outputs[register as usize].push(index);
    }

    let leaves = (0..params)
        .map(|index| syntax.parameter(index))
        .chain(program.constants.iter().map(|&c| syntax.constant(c)));
    let mut texts: Vec<Text> = leaves.map(Text::Atom).collect();
    let written = |register: usize, text: &Text| {
        outputs[register].iter().map(|&index| syntax.output(index, &text.bare())).collect::<Vec<_>>()
    };
    let mut lines: Vec<String> =
        texts.iter().enumerate().flat_map(|(register, text)| written(register, text)).collect();
    let mut named = 0..;
    for &operation in &program.operations {
        let at = |register: u32| &texts[register as usize];
        let mut text = match operation {
            Operation::Add(a, b) | Operation::Sub(a, b) => {
                let (a, subtract, b) = (at(a), matches!(operation, Operation::Sub(..)), at(b));
                let fused = match (a, subtract, b) {
                    (sum, _, Text::Product(a, b)) | (Text::Product(a, b), false, sum) => {
                        syntax.fused(&sum.operand(), subtract, a, b)
                    }
                    _ => None,
                };
                let last = if matches!(b, Text::Product(..)) { b.bare() } else { b.operand() };
                fused.map_or_else(
                    || Text::Compound(format!("{} {} {last}", a.bare(), if subtract { '-' } else { '+' })),
                    Text::Atom,
                )
            }
            Operation::Mul(a, b) => Text::Product(at(a).operand(), at(b).operand()),
            Operation::Neg(a) => Text::Compound(format!("-{}", at(a).operand())),
            Operation::Reciprocal(a) => Text::Compound(syntax.reciprocal(&at(a).operand())),
            Operation::Sqrt(a) => Text::Atom(syntax.sqrt(&at(a).operand())),
        };
        let register = texts.len();
        if uses[register] > 1 || (text.bare().len() > LONGEST && outputs[register].is_empty()) {
            let name = format!("t{}", named.next().unwrap_or(0));
            lines.push(syntax.define(&name, &text.bare()));
            text = Text::Atom(name);
        }
        lines.extend(written(register, &text));
        texts.push(text);
    }
    lines
}
