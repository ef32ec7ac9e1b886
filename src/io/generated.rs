//! How the generator's plans did in their trials, as JSON and for reading.

use serde_json::{Value, json};

use crate::generate::{Candidate, Generated};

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

/// One row for each plan, the winner first.
pub(crate) fn table(generated: &Generated) -> String {
    let rows: String = [&generated.best].into_iter().chain(&generated.others).map(row).collect();
    format!("method                matrix  eigen    path       cost  trials   missed  median error\n{rows}")
}
