//! The problem language.

mod errors;
mod foreign;
mod meaning;
mod phcpack;
mod wrapping;

use eliminant::problem::{System, Values};

/// The unknowns, the parameters and the sorted roots of a problem, with the parameters set to 2, 3, ….
fn meaning(text: &str) -> (Vec<String>, Vec<String>, Vec<String>) {
    let system = System::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let params: Vec<String> = system.parameters().iter().map(|parameter| parameter.name.clone()).collect();
    let values = (2..).zip(&params).fold(Values::new(), |values, (k, name)| values.set(name, f64::from(k)));
    let solution = eliminant::solve(&system, &values, &Default::default()).unwrap();
    let mut roots: Vec<String> = solution.roots.iter().map(|root| format!("{:.9?}", root.values)).collect();
    roots.sort();
    (system.unknowns().to_vec(), params, roots)
}
