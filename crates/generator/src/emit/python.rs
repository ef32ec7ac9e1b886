//! A plan as a Python module: the careful path, with all roots in the lanes of NumPy's arrays.

use eliminant_ir::{Call, Element, Entries, Function, Kind, Lanes, Op, Order, Program, Size};
use itertools::Itertools;

use super::printer::{
    Node, Place, Printer, Syntax, Text, amount, indented, operator, reachable, table_name, tables,
};
use super::{header, with_lf, wrapped};
use crate::lower::CAREFUL;
use crate::plan::Plan;

const CALLING: &str = "
Import it with NumPy installed. `solve(**params)` takes each parameter by name, as a number, a list or an array,
and returns all roots as the rows of a complex array. The real ones come first, with imaginary parts of exactly 0.
A name that is a keyword takes an underscore, as in `lambda_=2`.";

/// The routines that LAPACK has. As loops they would be a hundred times as slow.
const FROM_LAPACK: [(&str, &str); 3] = [
    (
        "reduce",
        "def _reduce(w, entries, stride, rows, width, lead, kept, smallest):
    a = _block(entries, stride, rows, width)
    try:
        if 0 < lead < rows:
            a[:] = np.linalg.qr(a, \"r\")
        a[:lead, lead:] = np.linalg.solve(a[:lead, :lead], a[:lead, lead:])
    except np.linalg.LinAlgError:
        a[:] = np.nan
",
    ),
    (
        "eigenvalues",
        "def _eigenvalues(w, entries, stride, n, re, im, work):
    try:
        values = np.linalg.eigvals(_block(entries, stride, n, n))
    except np.linalg.LinAlgError:
        values = np.full(n, np.nan)
    re[:n], im[:n] = values.real, values.imag
",
    ),
    (
        "qz",
        "def _qz(w, a, stride_a, b, stride_b, n, re, im):
    try:
        values = scipy.linalg.eigvals(_block(a, stride_a, n, n), _block(b, stride_b, n, n))
    except (ValueError, np.linalg.LinAlgError):
        values = np.full(n, np.nan)
    re[:n], im[:n] = values.real, values.imag
",
    ),
];

fn from_lapack(function: &Function) -> Option<&'static str> {
    FROM_LAPACK
        .iter()
        .find(|(name, _)| function.is_routine && *name == function.name)
        .map(|routine| routine.1)
}

/// The plan as one Python file that needs only NumPy, and SciPy if it runs QZ. `command` is quoted in it as the way to make it again.
pub fn python(plan: &Plan, command: &str) -> String {
    let (program, l) = (&plan.lowered(false, false).program, plan.layout());
    let (syntax, functions) =
        (Python { program }, reachable(program, &[CAREFUL], &|f| from_lapack(f).is_some()));
    let function = |&index: &usize| {
        with_lf(&from_lapack(&program.functions[index]).map_or_else(|| syntax.function(index), String::from))
    };
    // Names hold only letters, digits and `_[,]`, so they need no escapes.
    let [unknowns, outputs] = [plan.unknowns(), &plan.output_names()]
        .map(|names| names.iter().map(|name| format!("\"{name}\"")).join(", "));
    let shape =
        |sides: &[usize]| format!("({}{})", sides.iter().join(", "), if sides.len() == 1 { "," } else { "" });
    let parameters =
        plan.parameters().iter().map(|p| format!("\"{}\": {}", p.name, shape(&p.shape))).join(", ");
    // Python reads an encoding from the first two lines, which must therefore not be the user's.
    format!(
        "# coding: utf-8\n{}\nimport unicodedata\n\nimport numpy as np\n{}\n\
         __all__ = [\"MAX_ROOTS\", \"OUTPUTS\", \"PARAMETERS\", \"UNKNOWNS\", \"solve\"]\n\n\
         UNKNOWNS = [{unknowns}]\nOUTPUTS = [{outputs}]\nPARAMETERS = {{{parameters}}}\nMAX_ROOTS = {}\n\n\n{}\n\n{}\n\n{}",
        header::comment(
            plan,
            command,
            &CALLING.replace("NumPy", if l.qz { "NumPy and SciPy" } else { "NumPy" }),
            "#"
        ),
        if l.qz { "import scipy.linalg\n" } else { "" },
        l.roots,
        with_lf(include_str!("templates/solver.py.in")),
        functions.iter().map(function).join("\n\n"),
        tables(program, &functions).into_iter().map(|table| syntax.table(table)).join(""),
    )
}

fn number(value: f64) -> String {
    if value.is_finite() { format!("{value:?}") } else { format!("float(\"{value}\")") }
}

struct Python<'a> {
    program: &'a Program,
}

impl Python<'_> {
    fn function(&self, index: usize) -> String {
        let printer = Printer::new(self.program, &self.program.functions[index], &|name| {
            format!("_{}", name.to_uppercase())
        });
        let local = |(array, size, _): (&Place, Size, Size)| match array.element {
            Element::Lanes => (0, format!("{} = _lanes(w, {})", array.name, size.per_lane)),
            _ => (0, format!("{} = np.zeros({})", array.name, amount(size, "w"))),
        };
        let lines = printer.locals().into_iter().map(local).chain(printer.statements(self)).collect_vec();
        let parameters = printer.parameters().into_iter().map(|parameter| parameter.0).join(", ");
        let body = if lines.is_empty() { "    pass\n".into() } else { indented(&lines, 1) };
        format!("def _{}(w, {parameters}):\n{body}", printer.function.name)
    }

    fn table(&self, table: usize) -> String {
        let (kind, entries) = match &self.program.tables[table].1 {
            Entries::Integers(values) => ("int", values.iter().map(i32::to_string).collect_vec()),
            Entries::Reals(values) => ("float", values.iter().map(|&value| number(value)).collect()),
        };
        format!(
            "_{} = np.array([{}\n], {kind})\n",
            table_name(self.program, table).to_uppercase(),
            wrapped(entries, "    ")
        )
    }
}

impl Syntax for Python<'_> {
    fn value(&self, node: &Node) -> Text {
        let ([a, b, c], on_lanes) = (&node.operands, matches!(node.kind, Kind::Real | Kind::Mask));
        let call = |name: &str, count: usize| format!("{name}({})", [a, b, c][..count].iter().join(", "));
        let spread = |values: String| if node.is_spread { format!("_spread(w, {values})") } else { values };
        let (name, product) = (node.array.map_or("", |array| &array.name), || Text::infix(a, "*", b));
        Text::closed(match (node.op, node.array.map(|array| array.element)) {
            (Op::Number(bits), _) => format!("_real({})", number(f64::from_bits(bits))),
            (Op::Integer(value), _) => return Text { code: value.to_string(), is_open: value < 0 },
            (Op::Truth(value), _) => format!("np.{}_", if value { "True" } else { "False" }),
            (Op::Neg, _) => return Text::open(format!("-{}", a.operand())),
            (Op::Not, _) => {
                return Text::open(format!("{}{}", if on_lanes { "~" } else { "not " }, a.operand()));
            }
            (Op::Div, _) if !on_lanes => return Text::infix(a, "//", b),
            (Op::Abs, _) => call("abs", 1),
            (Op::Sqrt, _) => call("np.sqrt", 1),
            (Op::Larger, _) => call(if on_lanes { "_larger" } else { "max" }, 2),
            (Op::Smaller, _) => call(if on_lanes { "_smaller" } else { "min" }, 2),
            (Op::MulAdd, _) => return Text::infix(&product(), "+", c),
            (Op::MulSub, _) => return Text::infix(&product(), "-", c),
            (Op::SubMul, _) => return Text::infix(c, "-", &product()),
            (Op::Select, _) => call("_pick", 3),
            (Op::Cos, _) => call("np.cos", 1),
            (Op::Sin, _) => call("np.sin", 1),
            (Op::Exp, _) => call("np.exp", 1),
            (Op::Ln, _) => call("np.log", 1),
            (Op::Atan2, _) => call("np.arctan2", 2),
            (Op::Width, _) => "w".into(),
            (Op::Places, _) => "_real(np.arange(w) if w > 1 else 0)".into(),
            // The careful path sums rows, counts and rounds only on one lane.
            (Op::Total, _) => a.operand(),
            (Op::Count | Op::ToInt, _) => call("int", 1),
            (Op::Any, _) => call("np.count_nonzero", 1),
            (Op::ToReal, _) if node.is_spread => spread(format!("{}.astype(float)", a.operand())),
            (Op::ToReal, _) => call("_real", 1),
            // The plus makes a copy, which a later store leaves alone.
            (Op::Load(_), Some(Element::Lanes)) if !node.is_spread => {
                return Text::open(format!("+{name}[{a}]"));
            }
            (Op::Load(_), Some(Element::Scalars)) => spread(format!("{name}[{a}]")),
            (Op::LoadLanes(_), _) if !node.is_spread => return Text::open(format!("+{name}[_run(w, {a})]")),
            (Op::Load(_) | Op::LoadLanes(_), _) => format!("{name}[{a}]"),
            (op, _) => {
                return Text::infix(
                    a,
                    operator(op).expect("the careful path moves nothing between lanes"),
                    b,
                );
            }
        })
    }

    fn store(&self, node: &Node) -> String {
        let ([offset, value, _], Some(array)) = (&node.operands, node.array) else { return String::new() };
        match node.op {
            Op::StoreLanes(_) => format!("{}[_run(w, {offset})] = {value}", array.name),
            _ => format!("{}[{offset}] = {value}", array.name),
        }
    }

    fn define(&self, _: Kind, name: &str, value: &Text, _: bool) -> String {
        self.assign(name, value)
    }

    fn assign(&self, name: &str, value: &Text) -> String {
        format!("{name} = {value}")
    }

    fn control(&self, node: &Node, index: &str) -> String {
        let [a, b, c] = &node.operands;
        match node.op {
            Op::If => format!("if {a}:"),
            Op::Else => "else:".into(),
            Op::For(Order::Up) => format!("for {index} in range({a}, {b}, {c}):"),
            Op::For(Order::Down) => format!("for {index} in reversed(range({a}, {b})):"),
            Op::For(Order::Any(_)) => format!("{index} = np.arange({a}, {b})"),
            _ => format!("if {a}: break"),
        }
    }

    fn end(&self, _: &Node, _: &str, sum: Option<&str>) -> [String; 2] {
        [String::new(), sum.map(|sum| format!("{sum} = {sum}.sum(axis=0)")).unwrap_or_default()]
    }

    fn call(&self, call: &Call, arguments: &[(Text, Option<&Place>)], hint: &Text, _: Size) -> String {
        let argument = |(value, array): &(Text, Option<&Place>)| match array {
            Some(array) if value.code == "0" => array.name.clone(),
            Some(array) => format!("{}[{value}:]", array.name),
            None => value.code.clone(),
        };
        let width = match call.lanes {
            Lanes::Same => "w".into(),
            Lanes::One | Lanes::Vector => "1".into(),
            Lanes::Many(()) => format!("max({hint}, 1)"),
        };
        format!(
            "_{}({width}, {})",
            self.program.functions[call.function].name,
            arguments.iter().map(argument).join(", ")
        )
    }

    fn indents(&self, order: Order) -> bool {
        !matches!(order, Order::Any(_))
    }
}
