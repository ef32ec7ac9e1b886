//! The IR as Rust: unsafe functions that are generic over the lanes.

use eliminant_ir::{Call, Element, Entries, Function, Kind, Lanes, Op, Order, Program, Size};
use itertools::Itertools;

use super::printer::{Node, Place, Printer, Syntax, Text, amount, indented, operator, table_name, tables};
use super::wrapped;

pub(super) struct Rust<'a> {
    pub program: &'a Program,
    /// Whether each function returns the number of its operations.
    pub counts: bool,
}

fn number(value: f64) -> String {
    match value {
        f64::INFINITY => "f64::INFINITY".into(),
        f64::NEG_INFINITY => "f64::NEG_INFINITY".into(),
        _ if value.is_nan() => "f64::NAN".into(),
        _ => format!("{value:?}"),
    }
}

pub(super) fn type_of(element: Option<Element>, lane: &str) -> String {
    match element {
        Some(Element::Lanes) => format!("*mut {lane}"),
        Some(Element::Scalars) => "*mut f64".into(),
        Some(Element::Integers) => "*mut i32".into(),
        None => "isize".into(),
    }
}

fn address(array: &Place, offset: &Text) -> String {
    if offset.code == "0" { array.name.clone() } else { format!("{}.offset({offset})", array.name) }
}

impl Rust<'_> {
    pub fn takes_work(&self, function: usize) -> bool {
        self.program.memory(function, 1, 1) > 0
    }

    pub fn function(&self, index: usize) -> String {
        let function: &Function = &self.program.functions[index];
        let printer = Printer::new(self.program, function, &|name| {
            format!("{}.as_ptr().cast_mut()", name.to_uppercase())
        });
        let parameters = printer
            .parameters()
            .into_iter()
            .map(|(name, element)| format!("{name}: {}", type_of(element, "L")));
        let parameters = parameters.chain(self.takes_work(index).then(|| "work: *mut f64".into())).join(", ");
        let local = |(array, _, start): (&Place, Size, Size)| {
            let cast = if array.element == Element::Lanes { ".cast::<L>()" } else { "" };
            (0, format!("let {} = work.add({}){cast};", array.name, amount(start, "L::WIDTH")))
        };
        let mut lines = printer.locals().into_iter().map(local).collect_vec();
        lines.extend(self.counts.then(|| (0, "let mut count = 0;".into())));
        lines.extend(printer.statements(self));
        lines.extend(self.counts.then(|| (0, "count".into())));
        let (public, result) = if self.counts { ("pub ", " -> u64") } else { ("", "") };
        format!(
            "#[inline(always)]\n{public}unsafe fn {}<L: Lane>({parameters}){result} {{\n    \
             L::enter(#[inline(always)] move || unsafe {{\n{}    }})\n}}\n",
            function.name,
            indented(&lines, 2)
        )
    }

    /// These functions and their tables.
    pub fn items(&self, functions: &[usize]) -> String {
        let table = |table: usize| {
            let (kind, entries) = match &self.program.tables[table].1 {
                Entries::Integers(values) => ("i32", values.iter().map(i32::to_string).collect_vec()),
                Entries::Reals(values) => ("f64", values.iter().map(|&value| number(value)).collect()),
            };
            let name = table_name(self.program, table).to_uppercase();
            format!("static {name}: [{kind}; {}] = [{}\n];\n", entries.len(), wrapped(entries, "    "))
        };
        functions
            .iter()
            .map(|&function| self.function(function))
            .chain(tables(self.program, functions).into_iter().map(table))
            .join("\n")
    }
}

impl Syntax for Rust<'_> {
    fn value(&self, node: &Node) -> Text {
        let ([a, b, c], on_lanes) = (&node.operands, matches!(node.kind, Kind::Real | Kind::Mask));
        let method = |name: &str, arguments: &[&Text]| {
            format!("{}.{name}({})", a.operand(), arguments.iter().join(", "))
        };
        let math = |name: &str| format!("L::zip({a}, L::zero(), |x, _| x.{name}())");
        let at = node.array.map(|array| address(array, a)).unwrap_or_default();
        Text::closed(match (node.op, node.array.map(|array| array.element)) {
            (Op::Number(bits), _) => format!("L::splat({})", number(f64::from_bits(bits))),
            (Op::Integer(value), _) => return Text { code: value.to_string(), is_open: value < 0 },
            (Op::Truth(value), _) if on_lanes => format!("L::mask({value})"),
            (Op::Truth(value), _) => value.to_string(),
            (Op::Neg, _) => return Text::open(format!("-{}", a.operand())),
            (Op::Not, _) => return Text::open(format!("!{}", a.operand())),
            (Op::Abs, _) => method("abs", &[]),
            (Op::Sqrt, _) => method("sqrt", &[]),
            (Op::Larger, _) if on_lanes => method("larger", &[b]),
            (Op::Smaller, _) if on_lanes => method("smaller", &[b]),
            (Op::Larger, _) => format!("isize::max({a}, {b})"),
            (Op::Smaller, _) => format!("isize::min({a}, {b})"),
            (Op::MulAdd, _) => method("mul_plus", &[b, c]),
            (Op::MulSub, _) => method("mul_minus", &[b, c]),
            (Op::SubMul, _) => format!("{}.minus_mul({a}, {b})", c.operand()),
            (Op::Select, _) => format!("L::select({a}, {b}, {c})"),
            (Op::Cos, _) => math("cos"),
            (Op::Sin, _) => math("sin"),
            (Op::Exp, _) => math("exp"),
            (Op::Ln, _) => math("ln"),
            (Op::Atan2, _) => format!("L::zip({a}, {b}, f64::atan2)"),
            (Op::Less, _) if on_lanes => method("lt", &[b]),
            (Op::AtMost, _) if on_lanes => method("le", &[b]),
            (Op::Equal, _) if on_lanes => method("eq", &[b]),
            (Op::Width, _) => return Text::open("L::WIDTH as isize".into()),
            (Op::Places, _) => "L::places()".into(),
            (Op::Permute, _) => method("permute", &[b]),
            (Op::Compress, _) => method("compress", &[b]),
            (Op::Total, _) => method("total", &[]),
            (Op::Any, _) => method("any", &[]),
            (Op::Count, _) => method("count", &[]),
            (Op::ToReal, _) => format!("L::splat({} as f64)", a.operand()),
            (Op::ToInt, _) => return Text::open(format!("{} as isize", method("first", &[]))),
            (Op::Load(_), Some(Element::Lanes)) => return Text::open(format!("*{at}")),
            (Op::Load(_), Some(Element::Scalars)) => format!("L::splat(*{at})"),
            (Op::Load(_), _) => return Text::open(format!("*{at} as isize")),
            (Op::LoadLanes(_), _) => format!("L::read({at})"),
            (Op::Gather(_), _) => format!("L::gather({at}, {b}, {c})"),
            (op, _) => return Text::infix(a, operator(op).expect("every other value has an operator"), b),
        })
    }

    fn store(&self, node: &Node) -> String {
        let ([offset, value, _], Some(array)) = (&node.operands, node.array) else { return String::new() };
        match (node.op, array.element, address(array, offset)) {
            (Op::StoreLanes(_), _, at) => format!("{}.write({at});", value.operand()),
            (_, Element::Lanes, at) => format!("*{at} = {value};"),
            (_, _, at) => format!("*{at} = {}.first();", value.operand()),
        }
    }

    fn define(&self, kind: Kind, name: &str, value: &Text, is_variable: bool) -> String {
        // Without the types, Clippy takes exponential time to infer them.
        let kind = match kind {
            Kind::Real => "L",
            Kind::Mask => "L::Mask",
            Kind::Int => "isize",
            Kind::Bool | Kind::Nothing => "bool",
        };
        format!("let {}{name}: {kind} = {value};", if is_variable { "mut " } else { "" })
    }

    fn assign(&self, name: &str, value: &Text) -> String {
        format!("{name} = {value};")
    }

    fn control(&self, node: &Node, index: &str) -> String {
        let [a, b, _] = &node.operands;
        match node.op {
            Op::If => format!("if {a} {{"),
            Op::Else => "} else {".into(),
            Op::For(Order::Down) => {
                format!("let mut {index}: isize = {b}; while {index} > {} {{ {index} -= 1;", a.operand())
            }
            Op::For(_) => format!("let mut {index}: isize = {a}; while {index} < {} {{", b.operand()),
            _ => format!("if {a} {{ break; }}"),
        }
    }

    fn end(&self, opening: &Node, index: &str, _: Option<&str>) -> [String; 2] {
        let advances = matches!(opening.op, Op::For(order) if order != Order::Down);
        [if advances { format!("{index} += {};", opening.operands[2]) } else { String::new() }, "}".into()]
    }

    fn call(&self, call: &Call, arguments: &[(Text, Option<&Place>)], _: &Text, frame: Size) -> String {
        let (name, takes_work) =
            (&self.program.functions[call.function].name, self.takes_work(call.function));
        let given = arguments
            .iter()
            .map(|(value, array)| array.map_or(value.code.clone(), |array| address(array, value)));
        let given =
            given.chain(takes_work.then(|| format!("work.add({})", amount(frame, "L::WIDTH")))).join(", ");
        let called = match call.lanes {
            Lanes::Same => format!("{name}::<L>({given})"),
            Lanes::One | Lanes::Many(()) => format!("{name}::<f64>({given})"),
            Lanes::Vector => {
                let types =
                    arguments.iter().map(|(_, array)| type_of(array.map(|array| array.element), "f64"));
                let types = types.chain(takes_work.then(|| "*mut f64".into())).collect_vec();
                let fields = (0..types.len()).map(|field| format!("self.{field}")).join(", ");
                format!(
                    "{{ struct Call({}); impl Task for Call {{ type Output = (); #[inline(always)] fn run<L: Lane>(self) \
                     {{ unsafe {{ {name}::<L>({fields}) }} }} }} dispatch_narrow(InstructionSet::narrow(), Call({given})) }}",
                    types.join(", ")
                )
            }
        };
        if self.counts { format!("count += {called};") } else { called + ";" }
    }

    fn count(&self, operations: usize) -> String {
        if self.counts { format!("count += {operations};") } else { String::new() }
    }
}
