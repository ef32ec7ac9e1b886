//! The IR as C, in the terms of one macro: `L` opens each name, `V` is the type of the lanes, `M` that of their
//! masks, `W` their number, and `T` the attribute that enables their instructions.

use eliminant_ir::{Call, Element, Entries, Kind, Lanes, Op, Order, Program, Size};
use itertools::Itertools;

use super::printer::{Node, Place, Printer, Syntax, Text, amount, indented, operator, table_name};
use super::wrapped;

/// Statements of one block share a line up to this length, which keeps a header short.
const LINE: usize = 200;

pub(super) struct C<'a> {
    pub program: &'a Program,
}

fn number(value: f64) -> String {
    match value {
        f64::INFINITY => "HUGE_VAL".into(),
        f64::NEG_INFINITY => "-HUGE_VAL".into(),
        _ if value.is_nan() => "NAN".into(),
        _ => format!("{value:?}"),
    }
}

fn address(array: &Place, offset: &Text) -> String {
    if offset.code == "0" { array.name.clone() } else { format!("{} + {}", array.name, offset.operand()) }
}

/// Joins the consecutive statements of a block, and a short block with its opening. Braces close on the line before.
fn packed(lines: Vec<(usize, String)>) -> Vec<(usize, String)> {
    let mut joined: Vec<(usize, String)> = Vec::new();
    let is_whole =
        |line: &str| !line.starts_with('}') && line.matches('{').count() == line.matches('}').count();
    for (depth, line) in lines {
        match &mut joined[..] {
            [.., opening, body]
                if line == "}"
                    && opening.0 == depth
                    && opening.1.ends_with('{')
                    && opening.1.len() + body.1.len() < LINE =>
            {
                opening.1 += &format!(" {} }}", body.1);
                joined.pop();
            }
            [.., last]
                if line == "}"
                    || last.0 == depth
                        && is_whole(&last.1)
                        && is_whole(&line)
                        && last.1.len() + line.len() < LINE =>
            {
                last.1 += &format!(" {line}");
            }
            _ => joined.push((depth, line)),
        }
    }
    joined
}

impl C<'_> {
    fn takes_work(&self, function: usize) -> bool {
        self.program.memory(function, 1, 1) > 0
    }

    fn printer(&self, function: usize) -> Printer<'_> {
        Printer::new(self.program, &self.program.functions[function], &|name| format!("solver_{name}"))
    }

    /// The names and the declarations of a function's parameters.
    pub fn parameters(&self, function: usize) -> Vec<(String, String)> {
        let (printer, own) = (self.printer(function), &self.program.functions[function]);
        let declared = |((name, element), array): ((String, Option<Element>), &Option<u32>)| {
            let constant =
                if array.is_some_and(|array| !self.program.writes(own, array)) { "const " } else { "" };
            let kind = match element {
                Some(Element::Lanes) => "V *",
                Some(Element::Scalars) => "double *",
                Some(Element::Integers) => "int32_t *",
                None => "ptrdiff_t ",
            };
            (name.clone(), format!("{constant}{kind}{name}"))
        };
        let work = self.takes_work(function).then(|| ("work".into(), "double *work".into()));
        printer.parameters().into_iter().zip(&own.parameters).map(declared).chain(work).collect()
    }

    pub fn function(&self, index: usize) -> String {
        let (printer, parameters) = (self.printer(index), self.parameters(index));
        let local = |(array, _, start): (&Place, Size, Size)| match array.element {
            Element::Lanes => {
                (0, format!("V *{} = (V *)(void *)(work + {});", array.name, amount(start, "W")))
            }
            _ => (0, format!("double *{} = work + {};", array.name, amount(start, "W"))),
        };
        let mut lines = printer.locals().into_iter().map(local).chain(printer.statements(self)).collect_vec();
        let words: std::collections::HashSet<String> = lines
            .iter()
            .flat_map(|line| line.1.split(|c: char| !c.is_alphanumeric() && c != '_'))
            .map(String::from)
            .collect();
        let unused = parameters.iter().filter(|(name, _)| !words.contains(name));
        lines.splice(0..0, unused.map(|(name, _)| (0, format!("(void){name};"))));
        let parameters = parameters.iter().map(|parameter| &parameter.1).join(", ");
        format!(
            "SOLVER_FUNCTION T void L##_{}({parameters}) {{\n{}}}\n",
            printer.function.name,
            indented(&packed(lines), 1)
        )
    }

    pub fn table(&self, table: usize) -> String {
        let (kind, mut entries) = match &self.program.tables[table].1 {
            Entries::Integers(values) => ("int32_t", values.iter().map(i32::to_string).collect_vec()),
            Entries::Reals(values) => ("double", values.iter().map(|&value| number(value)).collect()),
        };
        // C has no empty arrays.
        entries.resize(entries.len().max(1), "0".into());
        let list = if entries.len() <= 8 { entries.join(", ") } else { wrapped(entries, "    ") + "\n" };
        format!("static const {kind} solver_{}[] = {{{list}}};\n", table_name(self.program, table))
    }
}

impl Syntax for C<'_> {
    fn value(&self, node: &Node) -> Text {
        let ([a, b, c], on_lanes) = (&node.operands, matches!(node.kind, Kind::Real | Kind::Mask));
        let call = |name: &str, count: usize| format!("L##_{name}({})", [a, b, c][..count].iter().join(", "));
        let (name, at) = node.array.map(|array| (array.name.as_str(), address(array, a))).unwrap_or_default();
        Text::closed(match (node.op, node.array.map(|array| array.element)) {
            (Op::Number(bits), _) => format!("L##_splat({})", number(f64::from_bits(bits))),
            (Op::Integer(value), _) => return Text { code: value.to_string(), is_open: value < 0 },
            (Op::Truth(value), _) if on_lanes => {
                format!("(M)(L##_splat(0) < L##_splat({}))", u8::from(value))
            }
            (Op::Truth(value), _) => u8::from(value).to_string(),
            (Op::Neg, _) => return Text::open(format!("-{}", a.operand())),
            (Op::Not, _) if on_lanes => format!("(M)({} == 0)", a.operand()),
            (Op::Not, _) => return Text::open(format!("!{}", a.operand())),
            (Op::Abs, _) => call("abs", 1),
            (Op::Sqrt, _) => call("sqrt", 1),
            (Op::Larger, _) if on_lanes => call("larger", 2),
            (Op::Smaller, _) if on_lanes => call("smaller", 2),
            (Op::Larger | Op::Smaller, _) => {
                format!("L##_last({a}, {b}, {})", u8::from(node.op == Op::Larger))
            }
            (Op::MulAdd, _) => call("fma", 3),
            (Op::MulSub, _) => call("fms", 3),
            (Op::SubMul, _) => call("fnma", 3),
            (Op::Select, _) => call("pick", 3),
            (Op::Cos, _) => call("cos", 1),
            (Op::Sin, _) => call("sin", 1),
            (Op::Exp, _) => call("exp", 1),
            (Op::Ln, _) => call("log", 1),
            (Op::Atan2, _) => call("atan2", 2),
            (Op::Width, _) => "W".into(),
            (Op::Places, _) => call("places", 0),
            (Op::Permute, _) => call("permute", 2),
            (Op::Compress, _) => call("compress", 2),
            (Op::Total, _) => call("total", 1),
            (Op::Any, _) => return Text::open(call("bits", 1) + " != 0"),
            (Op::Count, _) => call("count", 1),
            (Op::ToReal, _) => format!("L##_splat((double){})", a.operand()),
            (Op::ToInt, _) => format!("(ptrdiff_t){}", call("first", 1)),
            (Op::Load(_), Some(Element::Scalars)) => format!("L##_splat({name}[{a}])"),
            (Op::Load(_), _) => format!("{name}[{a}]"),
            (Op::LoadLanes(_), _) => format!("L##_read({at})"),
            (Op::Gather(_), _) => format!("L##_gather({at}, {b}, {c})"),
            (op @ (Op::Less | Op::AtMost | Op::Equal), _) if on_lanes => {
                format!("(M)({})", Text::infix(a, operator(op).unwrap_or_default(), b))
            }
            (op, _) => return Text::infix(a, operator(op).expect("every other value has an operator"), b),
        })
    }

    fn store(&self, node: &Node) -> String {
        let ([offset, value, _], Some(array)) = (&node.operands, node.array) else { return String::new() };
        match (node.op, array.element) {
            (Op::StoreLanes(_), _) => format!("L##_write({}, {value});", address(array, offset)),
            (_, Element::Lanes) => format!("{}[{offset}] = {value};", array.name),
            _ => format!("{}[{offset}] = L##_first({value});", array.name),
        }
    }

    fn define(&self, kind: Kind, name: &str, value: &Text, _: bool) -> String {
        let kind = match kind {
            Kind::Real => "V",
            Kind::Mask => "M",
            Kind::Int => "ptrdiff_t",
            Kind::Bool | Kind::Nothing => "int",
        };
        format!("{kind} {name} = {value};")
    }

    fn assign(&self, name: &str, value: &Text) -> String {
        format!("{name} = {value};")
    }

    fn control(&self, node: &Node, index: &str) -> String {
        let [a, b, c] = &node.operands;
        match node.op {
            Op::If => format!("if ({a}) {{"),
            Op::Else => "} else {".into(),
            Op::For(Order::Down) => format!(
                "for (ptrdiff_t {index} = {} - 1; {index} >= {}; {index}--) {{",
                b.operand(),
                a.operand()
            ),
            Op::For(_) => {
                format!("for (ptrdiff_t {index} = {a}; {index} < {}; {index} += {c}) {{", b.operand())
            }
            _ => format!("if ({a}) {{ break; }}"),
        }
    }

    fn end(&self, _: &Node, _: &str, _: Option<&str>) -> [String; 2] {
        [String::new(), "}".into()]
    }

    fn call(&self, call: &Call, arguments: &[(Text, Option<&Place>)], _: &Text, frame: Size) -> String {
        let name = &self.program.functions[call.function].name;
        let given = arguments
            .iter()
            .map(|(value, array)| array.map_or(value.code.clone(), |array| address(array, value)));
        let given = given
            .chain(self.takes_work(call.function).then(|| format!("work + {}", amount(frame, "W"))))
            .join(", ");
        match call.lanes {
            Lanes::Same => format!("L##_{name}({given});"),
            Lanes::One | Lanes::Many(()) => format!("solver_one_{name}({given});"),
            Lanes::Vector => format!("SOLVER_ON_LANES({name})({given});"),
        }
    }
}
