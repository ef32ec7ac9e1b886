//! Compares the ways to choose the basis of an action matrix, as Byröd, Josephson and Åström do in "Fast and
//! stable polynomial equation solving and its application to computer vision" (2009), with the polish off and on.
//!
//! ```text
//! cargo run --release --example stability [-- INSTANCES [PROBLEM…] [METHOD…]]
//! ```
//!
//! It prints a table for each problem, and draws the distributions of the errors in `stability.svg`.

mod problems;
#[allow(dead_code)]
#[path = "../../src/io/svg.rs"]
mod svg;

use std::path::Path;
use std::time::Instant;

use eliminant::Root;
use eliminant::generate::{Basis, Method, Options, Reading, generate};
use eliminant::plan::Plan;
use eliminant::problem::System;
use problems::{EXPERIMENTS, Experiment, Rng};
use rand::SeedableRng;
use svg::{Anchor, Axis, PALETTE, Plot, Svg};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const METHODS: [(&str, Basis, Reading); 7] = [
    ("standard", Basis::Standard, Reading::Eigenvectors),
    ("truncated", Basis::Truncated, Reading::Eigenvectors),
    ("qr", Basis::Qr, Reading::Eigenvectors),
    ("svd", Basis::Svd, Reading::Eigenvectors),
    ("adaptive", Basis::Adaptive, Reading::Eigenvectors),
    ("adaptive+fast", Basis::Adaptive, Reading::FastEigenvalues),
    ("svd+eigenvalues", Basis::Svd, Reading::Eigenvalues),
];
/// The publication counts the errors above this.
const LARGE: f64 = 1e-3;
/// The decimal exponents that the plots span.
const DECADES: [f64; 2] = [-16.0, 0.0];

/// The errors of the best root of each instance, in rising order.
struct Errors(Vec<f64>);

impl Errors {
    fn quantile(&self, share: f64) -> f64 {
        self.0[((self.0.len() - 1) as f64 * share).round() as usize]
    }

    fn above(&self, level: f64) -> usize {
        self.0.len() - self.0.partition_point(|&error| error <= level)
    }

    fn cells(&self) -> String {
        format!("{:.1e} | {:.1e} | {}", self.quantile(0.5), self.quantile(0.95), self.above(LARGE))
    }
}

/// The errors with the polish off and on, and the microseconds of a polished solve.
fn measure(plan: &Plan, experiment: &Experiment, instances: usize) -> Result<([Errors; 2], f64)> {
    let (rng, mut errors, mut seconds) = (&mut Rng::seed_from_u64(0), [Vec::new(), Vec::new()], 0.0);
    for _ in 0..instances {
        let (params, error) = (experiment.draw)(rng);
        let start = Instant::now();
        let polished = plan.real_roots(&params)?;
        seconds += start.elapsed().as_secs_f64();
        let real = |root: &Root| root.values.iter().map(|value| value.re).collect::<Vec<_>>();
        for (errors, roots) in errors.iter_mut().zip([plan.estimates(&params)?, polished]) {
            errors.push(roots.iter().map(|root| error(&real(root))).fold(f64::INFINITY, f64::min));
        }
    }
    errors.iter_mut().for_each(|errors| errors.sort_by(f64::total_cmp));
    Ok((errors.map(Errors), 1e6 * seconds / instances as f64))
}

/// Prints the table of one problem, and returns its two plots.
fn compare(
    experiment: &Experiment,
    methods: &[(&str, Basis, Reading)],
    instances: usize,
) -> Result<[Svg; 2]> {
    let Experiment { name, measure: what, published, .. } = experiment;
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("problems/{name}.poly"));
    let system = System::parse(&std::fs::read_to_string(path)?)?;
    println!("## {name}\n\nThe {what}, on {instances} instances.");
    published.inspect(|best| println!("The best published 95th percentile is {best:.1e}."));
    println!(
        "\n| Method | Template | Median | 95% | > {LARGE:e} | Polished: median | 95% | > {LARGE:e} | µs |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let mut plots = ["off", "on"].map(|polish| {
        let x = Axis::between(&format!("log₁₀ of the {what}"), DECADES[0], DECADES[1]);
        let y = Axis::logarithmic("share of larger errors", [1.0 / instances as f64, 0.5]);
        Plot::new(&format!("{name}, polish {polish}"), [560.0, 340.0], x, y)
    });
    for ((label, basis, reading), colour) in methods.iter().copied().zip(PALETTE) {
        let mut options =
            Options::default().with_method(Method::Template).with_basis(basis).with_reading(reading);
        options.most_missed = 1.0;
        let plan = generate(&system, &options)?.best.plan;
        let ([rows, columns], (errors, time)) = (plan.matrix(), measure(&plan, experiment, instances)?);
        println!(
            "| {label} | {rows}×{columns} | {} | {} | {time:.0} |",
            errors[0].cells(),
            errors[1].cells()
        );
        for (plot, errors) in plots.iter_mut().zip(&errors) {
            let levels =
                (0..=160).map(|step| DECADES[0] + (DECADES[1] - DECADES[0]) * f64::from(step) / 160.0);
            let shares =
                levels.map(|level| [level, errors.above(10f64.powf(level)) as f64 / instances as f64]);
            plot.line(shares.filter(|[_, share]| *share > 0.0), colour, 1.6);
        }
    }
    println!();
    for (at, ((label, ..), colour)) in methods.iter().copied().zip(PALETTE).enumerate() {
        let y = 52.0 + 16.0 * at as f64;
        plots[1].svg.line(&[[350.0, y - 4.0], [370.0, y - 4.0]], colour, 2.5);
        plots[1].svg.text([376.0, y], label, 11.0, Anchor::Start);
    }
    Ok(plots.map(|plot| plot.svg))
}

/// Whether a name is among the words, or none of its kind is.
fn is_wanted(name: &str, kind: &[&str], words: &[String]) -> bool {
    words.iter().any(|word| word == name) || !words.iter().any(|word| kind.contains(&word.as_str()))
}

fn main() -> Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let instances = words.first().map_or(Some(1000), |word| word.parse().ok().filter(|&count| count > 1));
    let words = words.get(1..).unwrap_or_default();
    let (problems, labels) = (EXPERIMENTS.map(|experiment| experiment.name), METHODS.map(|method| method.0));
    let known = [&problems[..], &labels].concat();
    let Some(instances) = instances.filter(|_| words.iter().all(|word| known.contains(&word.as_str())))
    else {
        eprintln!(
            "usage: stability [INSTANCES [NAME…]], with problems and methods from {}",
            known.join(", ")
        );
        std::process::exit(2);
    };
    let methods: Vec<_> = METHODS.into_iter().filter(|method| is_wanted(method.0, &labels, words)).collect();
    let mut panels = Vec::new();
    for experiment in EXPERIMENTS.iter().filter(|experiment| is_wanted(experiment.name, &problems, words)) {
        panels.extend(compare(experiment, &methods, instances)?);
    }
    Ok(std::fs::write("stability.svg", Svg::grid(panels, 2).finish())?)
}
