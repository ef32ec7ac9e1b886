//! A plan as a Rust module.

use eliminant_core::sources::KERNELS;
use itertools::Itertools;

use super::expression::{Syntax, statements};
use super::{LONGEST_COMPILED, STACK_NUMBERS, header, polynomials, with_lf, wrapped};
use crate::kernel::layout::{Entry, Layout};
use crate::plan::Plan;

const CALLING: &str = "
Use it as a module (`mod name;`), with Rust 1.89 or later and no other crate:
    solve(&params)                  the real roots, which dereference to &[[f64; UNKNOWNS]]
    solve_complex(&params)          all roots
    solve_batch(&many, &mut roots)  the real roots of many instances, several at a time";

/// The plan as one Rust file without dependencies. `command` is quoted in its header as the way to make it again.
///
/// The module has `solve`, `solve_batch` and `solve_complex`. It allocates nothing unless it needs more than
/// 256 KiB to work in, which a matrix of about 150×200 does.
pub fn rust(plan: &Plan, command: &str) -> String {
    let module = |(name, source): &(&str, &str)| {
        let only_x86 = if *name == "x86" { "#[cfg(target_arch = \"x86_64\")]\n" } else { "" };
        format!("{only_x86}pub mod {name} {{\n{}}}\n", with_lf(source))
    };
    let kernels = KERNELS.iter().map(module).join("\n");
    let head = header::comment(plan, command, CALLING, "//");
    let allowed = "dead_code, missing_docs, unreachable_pub, clippy::all, clippy::pedantic";
    let exports = "Complex, InstructionSet, MAX_ROOTS, PARAMS, Roots, UNKNOWNS, solve, solve_batch, solve_batch_on, solve_complex";
    format!(
        "{head}\n#[allow(unused_imports)]\npub use self::solver::{{{exports}}};\n\n#[rustfmt::skip]\n#[allow({allowed})]\nmod solver {{\n\
         use super::kernel;\n{}}}\n\n#[rustfmt::skip]\n#[allow({allowed})]\nmod kernel {{\n{kernels}}}\n",
        solver(plan)
    )
}

/// The plan as a module of this crate, which shares its kernels with the others.
pub fn built_in(plan: &Plan, command: &str) -> String {
    format!("{}\nuse crate::kernel;\n{}", header::comment(plan, command, "", "//"), solver(plan))
}

fn number(value: f64) -> String {
    match value {
        f64::INFINITY => "f64::INFINITY".into(),
        f64::NEG_INFINITY => "f64::NEG_INFINITY".into(),
        _ if value.is_nan() => "f64::NAN".into(),
        _ => format!("{value:?}"),
    }
}

/// An operand as an argument. One that opens with a bracket is enclosed by it, unless a method follows.
fn unbracketed(operand: &str) -> &str {
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    let enclosed = operand.starts_with('(') && operand.chars().position(closes) == Some(operand.len() - 1);
    if enclosed { &operand[1..operand.len() - 1] } else { operand }
}

struct Lanes;

impl Syntax for Lanes {
    fn parameter(&self, index: usize) -> String {
        format!("p[{index}]")
    }
    fn constant(&self, value: f64) -> String {
        format!("L::splat({})", number(value))
    }
    fn reciprocal(&self, operand: &str) -> String {
        format!("L::one() / {operand}")
    }
    fn sqrt(&self, operand: &str) -> String {
        format!("{operand}.sqrt()")
    }
    fn fused(&self, sum: &str, subtract: bool, a: &str, b: &str) -> Option<String> {
        Some(format!(
            "{sum}.{}_mul({a}, {b})",
            if subtract { "minus" } else { "plus" },
            a = unbracketed(a),
            b = unbracketed(b)
        ))
    }
    fn define(&self, name: &str, value: &str) -> String {
        format!("    let {name} = {value};")
    }
    fn output(&self, index: usize, value: &str) -> String {
        format!("    c[{index}] = {value};")
    }
}

fn list<T>(items: &[T], item: impl Fn(&T) -> String) -> String {
    if items.is_empty() {
        "&[]".into()
    } else {
        format!("&[{}\n    ]", wrapped(items.iter().map(item), "        "))
    }
}

fn plain<T: std::fmt::Debug>(items: &[T]) -> String {
    list(items, |item| format!("{item:?}"))
}

fn layout(plan: &Plan) -> String {
    let l = plan.layout();
    let entry = |e: &Entry| format!("entry({}, {}, {})", e.at, e.coefficient, number(e.weight));
    let fields = [
        ("params", "PARAMS".into()),
        ("unknowns", "UNKNOWNS".into()),
        ("roots", "MAX_ROOTS".into()),
        ("equations", l.equations.to_string()),
        ("nonzero", l.nonzero.to_string()),
        ("rows", l.rows.to_string()),
        ("combined", format!("{:?}", l.combined)),
        ("weighted", l.weighted.to_string()),
        ("choice", format!("Choice::{:?}", l.choice)),
        ("relations", l.relations.to_string()),
        ("adaptive", l.adaptive.to_string()),
        ("matched", l.matched.to_string()),
        ("multiples", plain(l.multiples)),
        ("readouts", l.readouts.to_string()),
        ("size", l.size.to_string()),
        ("qz", l.qz.to_string()),
        ("nullity", l.nullity.to_string()),
        ("shift", l.shift.map_or("None".into(), |shift| format!("Some({})", number(shift)))),
        ("parasitic", l.parasitic.to_string()),
        ("period", l.period.to_string()),
        ("simple", l.simple.to_string()),
        ("real_recovery", l.real_recovery.to_string()),
        ("positive", l.positive.to_string()),
        ("excludes_zero", l.excludes_zero.to_string()),
        ("fast", l.fast.to_string()),
        ("chains", plain(l.chains)),
        ("turns", plain(l.turns)),
        ("steps", plain(l.steps)),
        (
            "readings",
            list(l.readings, |r| {
                format!("Reading {{ weight: {}, slot: {}, power: {} }}", number(r.weight), r.slot, r.power)
            }),
        ),
        ("earlier", plain(l.earlier)),
        ("products", plain(l.products)),
        ("polynomials", plain(l.polynomials)),
        ("terms", plain(l.terms)),
        ("derivatives", plain(l.derivatives)),
        (
            "slopes",
            list(l.slopes, |s| format!("slope({}, {}, {})", s.coefficient, s.monomial, number(s.factor))),
        ),
        ("sources", list(l.sources, entry)),
        ("entries", list(l.entries, entry)),
    ];
    let fields: String = fields.iter().map(|(name, value)| format!("    {name}: {value},\n")).collect();
    format!("const LAYOUT: Layout<'static> = Layout {{\n{fields}}};\n")
}

/// Zeroed memory, on the stack if `small`.
fn memory(small: bool, zero: &str, length: &str) -> String {
    format!("{}[{zero}; {length}]", if small { "" } else { "vec!" })
}

/// The type that evaluates the equations for the fast path.
fn equations(l: &Layout) -> String {
    if 2 * l.terms.len() + l.slopes.len() > LONGEST_COMPILED {
        return "use self::kernel::polish::Tabled as Equations;\n".into();
    }
    let body = |lines: Vec<String>| lines.iter().map(|line| format!("        {line}\n")).collect::<String>();
    with_lf(include_str!("templates/equations.rs.in"))
        .replace("$EVALUATE\n", &body(polynomials::values(l)))
        .replace("$DIFFERENTIATE\n", &body(polynomials::jacobian(l)))
}

fn solver(plan: &Plan) -> String {
    let (l, table) = (plan.layout(), plan.program());
    let compiled = plan.contents.program.operations.len() <= LONGEST_COMPILED;
    let registers = if compiled { 0 } else { table.registers(l.params) };
    let small = l.careful_work() + 2 * l.complex_work() + registers <= STACK_NUMBERS;
    let coefficients = if compiled {
        let lines = statements(plan, &Lanes).join("\n");
        let p = if lines.contains("p[") { "p" } else { "_p" };
        format!(
            "#[inline(always)]\nfn coefficients<L: Lane>({p}: &[L], c: &mut [L]) {{\n    \
             let ({p}, c) = (&{p}[..PARAMS], &mut c[..{}]);\n{lines}\n}}\n",
            l.terms.len()
        )
    } else {
        format!(
            "fn coefficients(params: &[f64], coefficients: &mut [f64]) {{\n    use self::kernel::program::Then::*;\n    \
             static TABLE: kernel::program::Table<'static> = kernel::program::Table {{\n    constants: {},\n    sums: {},\n    \
             factors: {},\n    outputs: {},\n    }};\n    TABLE.run(params, &mut {}, coefficients);\n}}\n",
            list(table.constants, |&constant| number(constant)),
            plain(table.sums),
            plain(table.factors),
            plain(table.outputs),
            memory(small, "0.0", &registers.to_string()),
        )
    };
    let entry_points = with_lf(include_str!("templates/entry.rs.in"))
        .replace("$PARAMS", &l.params.to_string())
        .replace("$UNKNOWNS", &l.unknowns.to_string())
        .replace("$ROOTS", &l.roots.to_string())
        .replace("$REALS", &memory(small, "0.0", "LAYOUT.careful_work()"))
        .replace("$COMPLEXES", &memory(small, "Complex::default()", "LAYOUT.complex_work()"));
    let real_roots = if l.fast && compiled && small {
        format!("{}\n{}", with_lf(include_str!("templates/fast.rs.in")), equations(&l))
    } else {
        with_lf(include_str!("templates/careful.rs.in"))
    };
    format!("{entry_points}\n{real_roots}\n{coefficients}\n{}", layout(plan))
}
