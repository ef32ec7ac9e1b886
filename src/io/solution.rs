//! The roots of a system, as JSON and for reading.

use eliminant_core::words::counted;
use itertools::Itertools;
use num_complex::Complex64;
use serde_json::{Value, json};

use crate::{Root, Solution};

/// Significant digits in the readable form; JSON has them all.
const DIGITS: i32 = 13;

pub(crate) fn json(solution: &Solution) -> Value {
    let root = |root: &Root| {
        let values = root.values.iter().map(|value| [value.re, value.im]).collect_vec();
        json!({"values": values, "residual": root.residual, "real": root.real, "multiplicity": root.multiplicity,
            "condition": root.condition, "from_rounding": root.from_rounding})
    };
    json!({
        "unknowns": solution.unknowns,
        "roots": solution.roots.iter().map(root).collect_vec(),
        "complete": solution.complete,
        "dimension": solution.dimension,
        "root_count": solution.root_count,
    })
}

fn real(value: f64) -> String {
    let rounded: f64 = format!("{value:.*e}", DIGITS as usize - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// A part that the digits of the other would hide is left out.
pub(crate) fn complex(value: &Complex64) -> String {
    let shown = |part: f64| part.abs() > value.norm() * 10f64.powi(-DIGITS);
    match (shown(value.re), shown(value.im)) {
        (_, false) => real(value.re),
        (false, true) => format!("{}i", real(value.im)),
        (true, true) => {
            format!("{} {} {}i", real(value.re), if value.im < 0.0 { '-' } else { '+' }, real(value.im.abs()))
        }
    }
}

pub(crate) fn text(solution: &Solution) -> String {
    let Solution { roots, unknowns, .. } = solution;
    let real = roots.iter().filter(|root| root.real).count();
    let mut text = match (roots.len(), solution.complete) {
        (count, complete) if solution.unlisted() > 0 => format!(
            "{}, and {} not listed. There {}.\n",
            counted(count, "real root(s)"),
            counted(solution.unlisted(), "other(s)"),
            if complete { "are no more" } else { "may be more" },
        ),
        (0, true) => return "The system has no roots.".into(),
        (0, false) if solution.dimension > 0 => {
            return format!("The roots form a set of dimension {}.", solution.dimension);
        }
        (1, true) => format!("1 root, {}. There is no other.\n", if real == 1 { "real" } else { "not real" }),
        (count, true) => format!("{count} roots, {real} of them real. There are no others.\n"),
        (count, false) => format!("{count} roots found, {real} of them real. There may be others.\n"),
    };
    if roots.is_empty() {
        return text;
    }
    let line = |root: &Root| {
        let mut last = match root.multiplicity {
            1 => root.condition.map_or(String::new(), |condition| format!("{condition:.0e}")),
            times => format!("(multiplicity {times})"),
        };
        last += if root.from_rounding { "  (only through rounding)" } else { "" };
        root.values.iter().map(complex).chain([format!("{:.0e}", root.residual), last]).collect_vec()
    };
    let head = unknowns.iter().cloned().chain(["residual".into(), "condition".into()]).collect_vec();
    let table = [head].into_iter().chain(roots.iter().map(line)).collect_vec();
    let widths = (0..table[0].len())
        .map(|j| table.iter().map(|row| row[j].chars().count()).max().unwrap_or(0))
        .collect_vec();
    for row in &table {
        text += "\n";
        text +=
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:<width$}")).join("   ").trim_end();
    }
    text
}
