//! How the generator's plans did in their trials, as JSON and for reading.

use std::path::Path;

use serde_json::{Value, json};

use crate::generate::{Candidate, Generated, Regime};
use crate::plan::Plan;
use crate::{Error, Result, emit};

fn summary(candidate: &Candidate) -> Value {
    json!({
        "method": candidate.method.to_string(),
        "matrix": candidate.plan.matrix(),
        "eigen_size": candidate.plan.eigen_size(),
        "root_count": candidate.plan.root_count(),
        "missed": candidate.missed,
        "median_error": candidate.median_error,
        "incomplete": candidate.incomplete,
        "trials": candidate.trials,
        "cost": candidate.cost.round(),
        "path": candidate.plan.path(),
    })
}

/// The figures of the winner and of the others, and the time that it took to generate them.
pub fn json(generated: &Generated, seconds: f64) -> Value {
    let mut json = summary(&generated.best);
    json["others"] = generated.others.iter().map(summary).collect();
    json["needs_exact_data"] = generated.needs_exact_data.into();
    json["story"] = generated.best.plan.story().into();
    let regime = |Regime { name, trials, missed, missed_at_most, fallback, .. }: &Regime| json!({"name": name, "trials": trials, "missed": missed, "missed_at_most": missed_at_most, "fallback": fallback});
    json["regimes"] = generated.regimes.iter().map(regime).collect();
    json["generation_seconds"] = seconds.into();
    json
}

fn row(candidate: &Candidate) -> String {
    let Candidate { method, plan, trials, missed, median_error, cost, .. } = candidate;
    let (matrix, size) = (format!("{}×{}", plan.matrix()[0], plan.matrix()[1]), plan.eigen_size());
    let (path, missed) = (plan.path(), 100.0 * missed);
    format!(
        "{method:<18}{matrix:>10}{size:>7}{path:>8}{cost:>11.0}{trials:>8}{missed:>8.1}%{median_error:>14.1e}\n"
    )
}

/// The steps by which a model was reduced, as a paragraph of its own.
pub(crate) fn story(steps: &[String]) -> String {
    steps.iter().map(|step| format!("{step}\n")).chain(steps.first().map(|_| "\n".into())).collect()
}

fn regime_row(regime: &Regime) -> String {
    let [missed, at_most, fallback] =
        [regime.missed, regime.missed_at_most, regime.fallback].map(|share| 100.0 * share);
    format!("{:<18}{:>10}{missed:>8.1}%{at_most:>14.1}%{fallback:>10.1}%\n", regime.name, regime.trials)
}

/// The story of a model, one row for each plan with the winner first, and the winner's row for each regime.
pub(crate) fn table(generated: &Generated) -> String {
    let rows: String = [&generated.best].into_iter().chain(&generated.others).map(row).collect();
    let regimes: String = generated.regimes.iter().map(regime_row).collect();
    format!(
        "{}method                matrix  eigen    path       cost  trials   missed  median error\n{rows}\n\
         regime                trials   missed  at most (95%)  slow path\n{regimes}",
        story(generated.best.plan.story())
    )
}

/// What turns a plan, a name and the command into the text of `target`.
pub(crate) fn writer(target: &Path) -> Result<fn(&Plan, &str, &str) -> String> {
    Ok(match target.extension().and_then(|e| e.to_str()).map(str::to_lowercase).as_deref() {
        Some("json") => |plan, _, _| plan.to_json(),
        Some("poly") => |plan, _, _| plan.reduced_source().to_owned(),
        Some("rs") => |plan, _, command| emit::rust(plan, command),
        Some("h" | "hpp") => emit::c,
        Some("py") => |plan, _, command| emit::python(plan, command),
        _ => return Err(Error::input("the extension must be .rs, .h, .py, .json or .poly").in_file(target)),
    })
}

/// Writes a plan as the extension of `target` says. Source code names `command` as the way to make it again.
pub fn write(plan: &Plan, target: &Path, command: &str) -> Result<()> {
    let name = target.file_stem().unwrap_or_default().to_string_lossy();
    super::file::write(target, writer(target)?(plan, &name, command))
}
