//! A plan as a Python module. Its template is the careful path of `kernel`, on all eigenvalues at once.

use itertools::Itertools;

use super::expression::{Syntax, statements};
use super::tables::{self, Table, mentions, resolved};
use super::{header, wrapped};
use crate::plan::Plan;

const CALLING: &str = "
Import it with NumPy installed. `solve(**params)` takes each parameter by name, as a number, a list or an array,
and returns all roots as the rows of a complex array. The real ones come first, with imaginary parts of exactly 0.
A name that is a keyword takes an underscore, as in `lambda_=2`.";

/// The plan as one Python file that needs only NumPy, and SciPy if it runs QZ. `command` is quoted in it as the way to make it again.
pub fn python(plan: &Plan, command: &str) -> String {
    let l = plan.layout();
    let code = resolved(include_str!("templates/solver.py.in"), &tables::switches(&l));
    let is_used = |name: &str| mentions(&code, &format!("_{}", name.to_uppercase()));
    let number = |(name, value, about): (&str, String, &str)| {
        format!("_{name} = {value}{}{about}\n", if about.is_empty() { "" } else { "  # " })
    };
    let numbers: String =
        tables::numbers(&l).into_iter().filter(|number| is_used(number.0)).map(number).collect();
    let tables: String = tables::tables(&l).iter().filter(|table| is_used(table.name)).map(array).collect();
    // Names hold only letters, digits and `_[,]`, so they need no escapes.
    let unknowns = plan.unknowns().iter().map(|name| format!("\"{name}\"")).join(", ");
    let shape =
        |sides: &[usize]| format!("({}{})", sides.iter().join(", "), if sides.len() == 1 { "," } else { "" });
    let parameters =
        plan.parameters().iter().map(|p| format!("\"{}\": {}", p.name, shape(&p.shape))).join(", ");
    // Python reads an encoding from the first two lines, which must therefore not be the user's.
    format!(
        "# coding: utf-8\n{}\nimport math\nimport unicodedata\n\nimport numpy as np\n{}\n\
         __all__ = [\"MAX_ROOTS\", \"PARAMETERS\", \"UNKNOWNS\", \"solve\"]\n\n\
         UNKNOWNS = [{unknowns}]\nPARAMETERS = {{{parameters}}}\nMAX_ROOTS = {}\n\n{numbers}{tables}\n{code}\n\n\
         def _coefficients(p, c):\n    {}\n",
        header::comment(
            plan,
            command,
            &CALLING.replace("NumPy", if l.qz { "NumPy and SciPy" } else { "NumPy" }),
            "#"
        ),
        if l.qz { "import scipy.linalg\n" } else { "" },
        l.roots,
        statements(plan, &Python).join("\n    "),
    )
}

fn real(value: f64) -> String {
    match value {
        _ if value.is_finite() => format!("{value:?}"),
        _ => format!("float(\"{value}\")"),
    }
}

fn array(table: &Table) -> String {
    let kind = match table.fields {
        [_] => "int".to_owned(),
        fields => {
            let field = |&(name, real): &(&str, bool)| {
                format!("(\"{name}\", {})", if real { "float" } else { "int" })
            };
            format!("[{}]", fields.iter().map(field).join(", "))
        }
    };
    let rows = wrapped(table.rows.iter().map(|row| table.written(row, real, ['(', ')'])), "    ");
    format!("\n# {}\n_{} = np.array([{rows}\n], {kind})\n", table.about, table.name.to_uppercase())
}

struct Python;

impl Syntax for Python {
    fn parameter(&self, index: usize) -> String {
        format!("p[{index}]")
    }
    fn constant(&self, value: f64) -> String {
        real(value)
    }
    fn reciprocal(&self, operand: &str) -> String {
        format!("1 / {operand}")
    }
    fn sqrt(&self, operand: &str) -> String {
        format!("math.sqrt({operand})")
    }
    fn define(&self, name: &str, value: &str) -> String {
        format!("{name} = {value}")
    }
    fn output(&self, index: usize, value: &str) -> String {
        format!("c[{index}] = {value}")
    }
}
