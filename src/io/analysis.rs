//! The analysis of a problem, as JSON and for reading.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::generate::{Analysis, Comparison};
use crate::polytope::HULLS;
use crate::problem::System;

/// The basis to show: of the first method whose basis works, or else of the first that has one.
pub(crate) fn shown(analysis: &Analysis) -> Option<&Comparison> {
    analysis
        .methods
        .iter()
        .filter(|method| method.selection.is_some())
        .min_by_key(|method| method.sizes.is_none())
}

/// A whole number, as a float if JSON readers could not hold it exactly anyway.
fn whole(number: Option<u128>) -> Value {
    number.map_or(Value::Null, |n| u64::try_from(n).map_or(json!(n as f64), Value::from))
}

/// The JSON of `eliminant analyze`.
pub fn json(system: &System, analysis: &Analysis) -> Value {
    let basis = shown(analysis).and_then(|comparison| {
        let selection = comparison.selection.as_ref()?;
        Some(json!({
            "method": comparison.method.to_string(),
            "hidden": selection.hidden(),
            "degree": selection.degree(),
            "variables": system.unknowns().iter().filter(|name| *name != selection.hidden()).collect_vec(),
            "monomials": selection.monomials(),
            "rows": selection.rows(),
            "normal_rank": comparison.normal_rank,
            "pencil": comparison.pencil,
            "verified": comparison.sizes.is_some(),
            "text": selection.to_string(),
        }))
    });
    let method = |comparison: &Comparison| {
        let selection = comparison.selection.as_ref();
        json!({
            "method": comparison.method.to_string(),
            "hidden": selection.map(|s| s.hidden()),
            "monomials": selection.map(|s| s.monomials().len()),
            "rows": selection.map(|s| s.rows()),
            "normal_rank": comparison.normal_rank,
            "pencil": comparison.pencil,
            "matrix": comparison.sizes.map(|sizes| sizes.0),
            "eigen_size": comparison.sizes.map(|sizes| sizes.1),
            "plan": comparison.plan.as_ref().map(ToString::to_string),
        })
    };
    json!({
        "unknowns": system.unknowns(),
        "degrees": system.degrees(),
        "terms": system.supports().iter().map(Vec::len).collect_vec(),
        "volumes": analysis.volumes.iter().map(|volume| volume.as_ref().map(ToString::to_string)).collect_vec(),
        "bezout": whole(analysis.bezout),
        "mixed_volume": whole(analysis.mixed_volume),
        "root_count": analysis.root_count,
        "dimension": analysis.dimension,
        "symmetries": analysis.symmetries,
        "bases_tried": analysis.bases_tried,
        "hulls": HULLS,
        "basis": basis,
        "methods": analysis.methods.iter().map(method).collect_vec(),
    })
}

fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

/// Its text.
pub fn text(system: &System, analysis: &Analysis) -> String {
    let roots = match (analysis.dimension, analysis.root_count) {
        (_, Some(0)) => "none".into(),
        (_, Some(count)) => format!("{count}, counted exactly with multiplicity"),
        (Some(dimension), None) => {
            format!("infinitely many, of dimension {dimension}; `nonzero` can exclude some")
        }
        (None, None) => "not counted: that is past the limit of work".into(),
    };
    let facts = [
        ("unknowns", system.unknowns().join(", ")),
        ("degrees", system.degrees().iter().join(", ")),
        ("terms", system.supports().iter().map(Vec::len).join(", ")),
        ("volumes", analysis.volumes.iter().map(|volume| or_dash(volume.as_ref())).join(", ")),
        ("Bézout bound", or_dash(analysis.bezout)),
        ("mixed volume", or_dash(analysis.mixed_volume)),
        ("roots", roots),
        (
            "symmetries",
            if analysis.symmetries > 1 {
                format!("a group of order {}", analysis.symmetries)
            } else {
                "none".into()
            },
        ),
        ("bases tried", analysis.bases_tried.to_string()),
        ("hulls", if HULLS == "qhull" { "by Qhull, confirmed in integers" } else { "exact" }.into()),
    ];
    let mut text: String = facts.iter().map(|(name, value)| format!("{name:<14}{value}\n")).collect();
    if !analysis.methods.is_empty() {
        text +=
            "\nmethod             hidden  monomials   rows  normal rank  pencil  plan matrix  eigenproblem\n";
    }
    for Comparison { method, selection, normal_rank, pencil, sizes, .. } in &analysis.methods {
        let selection = selection.as_ref();
        text += &format!(
            "{method:<18}{:>7}{:>11}{:>7}{:>13}{:>8}{:>13}{:>14}\n",
            or_dash(selection.map(|s| s.hidden())),
            or_dash(selection.map(|s| s.monomials().len())),
            or_dash(selection.map(|s| s.rows())),
            or_dash(*normal_rank),
            or_dash(*pencil),
            or_dash(sizes.map(|([rows, columns], _)| format!("{rows}×{columns}"))),
            or_dash(sizes.map(|sizes| sizes.1)),
        );
    }
    if let Some(Comparison { method, selection: Some(selection), sizes, .. }) = shown(analysis) {
        let doubt = if sizes.is_some() { "" } else { ", which was not found to give the roots" };
        text += &format!("\nThe {method} basis{doubt}:\n{selection}");
    } else if let Some(plan) = analysis.methods.iter().find_map(|comparison| comparison.plan.as_ref()) {
        text += &format!("\nThe template:\n{plan}");
    }
    text
}
