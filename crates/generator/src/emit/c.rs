//! A plan as a C header, which is C++ too. Its templates are a port of `kernel` to one instance at a time.

use itertools::Itertools;

use super::expression::{Syntax, statements};
use super::tables::{self, Table, mentions, resolved};
use super::{LONGEST_COMPILED, STACK_NUMBERS, header, wrapped};
use crate::kernel::layout::{Layout, span};
use crate::kernel::program::Then;
use crate::plan::Plan;

macro_rules! template {
    ($name:literal) => {
        include_str!(concat!("templates/c/", $name, ".h.in"))
    };
}

const CALLING: &str = "
Include it in C99 or C++, and link the math library. Both functions return the number of roots, and are
safe to call from many threads:
    int solver_solve(const double *params, double *roots)
        the real roots, as up to SOLVER_MAX_ROOTS rows of SOLVER_UNKNOWNS numbers
    int solver_solve_complex(const double *params, double *roots)
        all roots, with a real and an imaginary part in place of each number";

const TERMS_PER_LINE: usize = 5;

/// The plan as one C99 header, also valid as C++, whose identifiers start with `name`. `command` is quoted in it as
/// the way to make it again.
///
/// It has `NAME_solve` and `NAME_solve_complex`. In `name`, punctuation becomes `_`, and a letter outside ASCII
/// becomes `u` and its code; `solver_` goes before a name that would not start with a letter. The solver allocates
/// nothing unless it needs more than 256 KiB to work in.
pub fn c(plan: &Plan, name: &str, command: &str) -> String {
    let name = identifier(name);
    let named = |text: &str| {
        text.split("solver_")
            .map(|part| part.replace("SOLVER_", &format!("{}_", name.to_uppercase())))
            .join(&format!("{name}_"))
    };
    let (l, program) = (plan.layout(), plan.program());
    let tabled = plan.contents.program.operations.len() > LONGEST_COMPILED;
    let registers = if tabled { program.registers(l.params) } else { 0 };
    let heap = l.careful_work() + 2 * (l.complex_work() + l.roots * l.unknowns) + registers > STACK_NUMBERS;
    let fast = l.fast && !tabled && !heap;
    let written = fast && 2 * l.terms.len() + l.slopes.len() <= LONGEST_COMPILED;

    let switches = [tables::switches(&l), vec![("tabled", tabled), ("heap", heap), ("fast", fast)]].concat();
    let plain = |template: &str| resolved(template, &switches);
    let generic = |template: &str| {
        let kinds = [("real", "double", !written), ("complex", "solver_complex", true)];
        let instance = |(kind, number, looked_up)| {
            resolved(template, &[&switches[..], &[("looked_up", looked_up)]].concat())
                .replace("$K", kind)
                .replace("$T", number)
        };
        kinds.map(instance).join("\n")
    };
    let parts = [
        (!tabled).then(|| coefficients(plan)),
        written.then(|| polynomials(&l)),
        Some(plain(template!("number"))),
        Some(generic(template!("gauss"))),
        Some(plain(template!("eliminate"))),
        Some(if l.qz {
            plain(template!("qz"))
        } else {
            [template!("francis"), template!("spectrum")].map(plain).join("\n")
        }),
        Some(generic(template!("recover"))),
        Some(plain(template!("verdict"))),
        Some(generic(template!("polish"))),
        Some(plain(template!("careful"))),
        fast.then(|| plain(template!("fast"))),
        Some(plain(template!("entry"))),
    ];
    let code = parts.into_iter().flatten().join("\n");
    let opening = super::with_lf(template!("opening"))
        .replace("$PARAMS", &l.params.to_string())
        .replace("$UNKNOWNS", &l.unknowns.to_string())
        .replace("$ROOTS", &l.roots.to_string());
    let memory = if heap {
        "They work on the heap, and return -1 if there is no memory."
    } else {
        "They allocate nothing."
    };
    let head = header::comment(plan, command, &named(&format!("{CALLING}\n{memory}")), "//");
    head + &named(&format!("\n{opening}\n{}\n{code}\n#endif\n", data(plan, &code)))
}

fn identifier(name: &str) -> String {
    let spelt = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_alphanumeric() => format!("u{:04x}", u32::from(c)),
        _ => "_".to_owned(),
    };
    let name: String = name.chars().map(spelt).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("solver_{name}") }
}

fn number(value: f64) -> String {
    match value {
        f64::INFINITY => "HUGE_VAL".into(),
        f64::NEG_INFINITY => "-HUGE_VAL".into(),
        _ if value.is_nan() => "NAN".into(),
        _ => format!("{value:?}"),
    }
}

/// The sizes and the tables that `code` uses.
fn data(plan: &Plan, code: &str) -> String {
    let (l, tables) =
        (plan.layout(), tables::tables(&plan.layout()).into_iter().chain(program(plan)).collect_vec());
    let mut numbers = tables::numbers(&l);
    numbers.push((
        "COEFFICIENTS",
        l.coefficients().to_string(),
        "The terms, and then the cells of any small matrix.",
    ));
    numbers.push(("VALUES", l.values().to_string(), "The slots that readings refer to."));
    let define = |name: &str, value: &str, about: &str| {
        let line = format!("#define SOLVER_{name} {value}");
        let line = if about.is_empty() { line } else { format!("{line:<36} /* {about} */") };
        if mentions(code, &format!("SOLVER_{name}")) { line + "\n" } else { String::new() }
    };
    let table = |table: &Table| {
        let (length, name) = (
            define(&table.name.to_uppercase(), &table.rows.len().to_string(), ""),
            format!("solver_{}", table.name),
        );
        if !mentions(code, &name) {
            return length;
        }
        let declared =
            |&(name, real): &(&str, bool)| format!("{} {name}", if real { "double" } else { "int" });
        let kind = match table.fields {
            [only] => declared(only),
            fields => format!("struct {{ {}; }} ", fields.iter().map(declared).join("; ")),
        };
        // C has no empty arrays.
        let spare = table.rows.is_empty().then(|| vec![0.0; table.fields.len()]);
        let rows = table.rows.iter().chain(&spare).map(|row| table.written(row, number, ['{', '}']));
        format!(
            "\n/* {} */\n{length}static const {kind}{name}[] = {{{}\n}};\n",
            table.about,
            wrapped(rows, "    ")
        )
    };
    numbers
        .iter()
        .map(|(name, value, about)| define(name, value, about))
        .chain(tables.iter().map(table))
        .collect()
}

/// The program of the coefficients, for one that is too long to compile.
fn program(plan: &Plan) -> [Table; 4] {
    let program = plan.program();
    let sum = |&(length, then): &(u32, Then)| {
        let then = match then {
            Then::Keep => 0.0,
            Then::Invert => 1.0,
            Then::Sqrt => 2.0,
        };
        vec![length.into(), then]
    };
    [
        Table {
            fields: &[("", true)],
            ..Table::list("constants", "The registers after the parameters.", program.constants)
        },
        Table {
            name: "sums",
            about: "Each adds so many of the next products into the next register; then 1 inverts it, 2 takes its root.",
            fields: &[("length", false), ("then", false)],
            rows: program.sums.iter().map(sum).collect(),
        },
        Table {
            name: "factors",
            about: "The registers of each product.",
            fields: &[("a", false), ("b", false)],
            rows: program.factors.iter().map(|pair| pair.map(f64::from).to_vec()).collect(),
        },
        Table::list("outputs", "The register of each coefficient.", program.outputs),
    ]
}

struct C;

impl Syntax for C {
    fn parameter(&self, index: usize) -> String {
        format!("p[{index}]")
    }
    fn constant(&self, value: f64) -> String {
        if value.is_sign_negative() { format!("({})", number(value)) } else { number(value) }
    }
    fn reciprocal(&self, operand: &str) -> String {
        format!("1 / {operand}")
    }
    fn sqrt(&self, operand: &str) -> String {
        format!("sqrt({operand})")
    }
    fn define(&self, name: &str, value: &str) -> String {
        format!("const double {name} = {value};")
    }
    fn output(&self, index: usize, value: &str) -> String {
        format!("c[{index}] = {value};")
    }
}

fn function(about: &str, signature: &str, lines: &[String]) -> String {
    format!("/* {about} */\nstatic inline void solver_{signature} {{\n    {}\n}}\n", lines.join("\n    "))
}

fn coefficients(plan: &Plan) -> String {
    let mut lines = statements(plan, &C);
    if !lines.iter().any(|line| line.contains("p[")) {
        lines.push("(void)p;".into());
    }
    let signature = "coefficients(const double *SOLVER_RESTRICT p, double *SOLVER_RESTRICT c)";
    function("The coefficients of the polynomials.", signature, &lines)
}

/// The polynomials and the Jacobian at a real point, written out: that is several times faster than the tables.
fn polynomials(l: &Layout) -> String {
    let sum = |target: String, terms: Vec<String>| {
        let lines = terms.chunks(TERMS_PER_LINE).map(|terms| terms.join(" + ")).join("\n        + ");
        format!("{target} = {};", if terms.is_empty() { "0" } else { &lines })
    };
    let monomials = |array: &str, factors: &str| {
        let products = (1..)
            .zip(l.products)
            .map(|(m, [lower, i])| format!("{array}[{m}] = {array}[{lower}] * {factors}[{i}];"));
        [format!("double {array}[{}];", l.products.len() + 1), format!("{array}[0] = 1;")]
            .into_iter()
            .chain(products)
            .collect_vec()
    };
    let mut values = [monomials("m", "x"), monomials("s", "floored")].concat();
    for e in 0..l.equations + l.nonzero {
        let terms = span(l.polynomials, e).map(|k| (k, l.terms[k]));
        values.push(sum(
            format!("values[{e}]"),
            terms.clone().map(|(k, m)| format!("c[{k}] * m[{m}]")).collect(),
        ));
        values
            .push(sum(format!("sizes[{e}]"), terms.map(|(k, m)| format!("fabs(c[{k}]) * s[{m}]")).collect()));
    }
    let mut jacobian = monomials("m", "x");
    for (i, e) in (0..l.unknowns).cartesian_product(0..l.equations) {
        let slopes = l.slopes[span(l.derivatives, e * l.unknowns + i)].iter().map(|s| match s.factor {
            1.0 => format!("c[{}] * m[{}]", s.coefficient, s.monomial),
            factor => format!("c[{}] * ({factor} * m[{}])", s.coefficient, s.monomial),
        });
        jacobian.push(sum(format!("columns[{i}][{e}]"), slopes.collect()));
    }
    let point = "const double *SOLVER_RESTRICT c, const double *x";
    let evaluate = format!("evaluate({point}, const double *floored, double *values, double *sizes)");
    let differentiate = format!("differentiate({point}, double columns[][SOLVER_EQUATIONS])");
    function("The value of each polynomial at a real point, and the size of its terms.", &evaluate, &values)
        + "\n"
        + &function("The Jacobian at a real point.", &differentiate, &jacobian)
}
