//! `eliminant analyze`.

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use super::generate::Engine;
use super::{Common, output};
use crate::generate::{Analysis, Comparison, analyze};
use crate::problem::System;
use crate::{Result, io};

/// Show the structure of a problem: root counts, polytopes, and each method's basis
#[derive(clap::Args)]
#[command(after_help = "Example:\n  eliminant analyze problems/focal_published.poly --svg polytopes.svg")]
pub(super) struct Arguments {
    /// A problem file, or a system in PHCpack's format
    file: PathBuf,
    /// Draw the Newton polytopes and the chosen lattice points, for two or three variables
    #[arg(long, value_name = "OUT.svg")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    engine: Engine,
}

/// The basis to show: of the first method whose basis works, or else of the first that has one.
fn shown(analysis: &Analysis) -> Option<&Comparison> {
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

fn to_json(system: &System, analysis: &Analysis) -> Value {
    let basis = shown(analysis).and_then(|comparison| {
        let selection = comparison.selection.as_ref()?;
        Some(json!({
            "method": comparison.method.to_string(),
            "hidden": selection.hidden(),
            "degree": selection.degree(),
            "variables": system.unknowns().iter().filter(|name| *name != selection.hidden()).collect_vec(),
            "monomials": selection.monomials(),
            "rows": selection.rows(),
            "pencil": comparison.pencil,
            "verified": comparison.sizes.is_some(),
        }))
    });
    let method = |comparison: &Comparison| {
        let selection = comparison.selection.as_ref();
        json!({
            "method": comparison.method.to_string(),
            "hidden": selection.map(|s| s.hidden()),
            "monomials": selection.map(|s| s.monomials().len()),
            "rows": selection.map(|s| s.rows()),
            "pencil": comparison.pencil,
            "matrix": comparison.sizes.map(|sizes| sizes.0),
            "eigen_size": comparison.sizes.map(|sizes| sizes.1),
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
        "basis": basis,
        "methods": analysis.methods.iter().map(method).collect_vec(),
    })
}

fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

fn to_text(system: &System, analysis: &Analysis) -> String {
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
    ];
    let mut text: String = facts.iter().map(|(name, value)| format!("{name:<14}{value}\n")).collect();
    if !analysis.methods.is_empty() {
        text += "\nmethod             hidden  monomials   rows  pencil  plan matrix  eigenproblem\n";
    }
    for Comparison { method, selection, pencil, sizes, .. } in &analysis.methods {
        let selection = selection.as_ref();
        text += &format!(
            "{method:<18}{:>7}{:>11}{:>7}{:>8}{:>13}{:>14}\n",
            or_dash(selection.map(|s| s.hidden())),
            or_dash(selection.map(|s| s.monomials().len())),
            or_dash(selection.map(|s| s.rows())),
            or_dash(*pencil),
            or_dash(sizes.map(|([rows, columns], _)| format!("{rows}×{columns}"))),
            or_dash(sizes.map(|sizes| sizes.1)),
        );
    }
    if let Some(Comparison { method, selection: Some(selection), sizes, .. }) = shown(analysis) {
        let doubt = if sizes.is_some() { "" } else { ", which was not found to give the roots" };
        text += &format!("\nThe {method} basis{doubt}:\n{selection}");
    }
    text
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let system = io::problem::read(&arguments.file)?;
    let in_file = |error: crate::Error| error.in_file(&arguments.file);
    if arguments.svg.is_some() {
        io::polytopes::check(&system).map_err(in_file)?;
    }
    let bar = output::progress().with_message("analysing");
    let analysis = analyze(&system, &arguments.engine.options(common)).map_err(in_file)?;
    drop(bar);
    if let Some(path) = &arguments.svg {
        let selection = shown(&analysis).and_then(|comparison| comparison.selection.as_ref());
        io::file::write(path, io::polytopes::draw(&system, selection).map_err(in_file)?)?;
    }
    output::result(common, &to_json(&system, &analysis), || to_text(&system, &analysis))
}
