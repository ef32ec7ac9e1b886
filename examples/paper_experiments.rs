//! The synthetic experiments of Heikkilä, Using Sparse Elimination for Solving Minimal Problems in Computer
//! Vision, 2017, section 5, with the published solvers and the fast ones.
//!
//! ```text
//! cargo run --release --example paper_experiments -- [PLOT.svg] [TRIALS]
//! ```
//!
//! Three cameras 2000 units from a square of side 1000 see four random points of it, with a focal length of
//! 1200 pixels, or 1000 in the first view. The error of a trial is that of the root nearest to the truth, and
//! at most 1, which is also charged where there is no real root. The paper leaves the cameras' tilt open: here
//! it is 10° to 50°. On noisy data it keeps the better of two trials, and has a mean error of 0.19.

use std::error::Error;
use std::f64::consts::TAU;
use std::time::Instant;

use eliminant::vision::homography;
use eliminant::vision::minimal::{self, Focals};
use eliminant::vision::nalgebra::{Matrix3, Rotation3, Vector2, Vector3};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

/// Lengths in the image are in thousands of pixels, and on the plane in thousands of units.
const FOCAL: f64 = 1.2;
const NOISE: f64 = 0.5e-3;
/// A noise-free trial with a larger error has missed the truth.
const MISS: f64 = 1e-6;
const COLOURS: [&str; 2] = ["#0072b2", "#d55e00"];

type Instance = [Matrix3<f64>; 2];
/// The name of a solver, and its error on an instance.
type Solver = (&'static str, fn(&Instance) -> f64);

/// A problem, the focal length of its first view, and its solvers.
const PROBLEMS: [(&str, f64, [Solver; 2]); 2] = [
    (
        "equal",
        FOCAL,
        [
            ("published", |[a, b]| nearest(&minimal::focal_from_homographies_published(a, b), |f| *f)),
            ("fast", |[a, b]| nearest(&minimal::focal_from_homographies(a, b), |f| *f)),
        ],
    ),
    (
        "unequal",
        1.0,
        [
            ("published", |[a, b]| nearest(&minimal::focals_from_homographies_published(a, b), others)),
            ("fast", |[a, b]| nearest(&minimal::focals_from_homographies(a, b), others)),
        ],
    ),
];

fn others(root: &Focals) -> f64 {
    root.others
}

fn nearest<T>(roots: &[T], focal: fn(&T) -> f64) -> f64 {
    roots.iter().map(|root| (focal(root) / FOCAL - 1.0).abs()).fold(1.0, f64::min)
}

fn gaussian(rng: &mut Rng) -> Vector2<f64> {
    let (radius, angle) = ((-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt(), rng.random_range(0.0..TAU));
    Vector2::new(angle.cos(), angle.sin()) * radius
}

fn instance(rng: &mut Rng, first_focal: f64, noise: f64) -> Instance {
    loop {
        let points = [(); 4].map(|()| Vector2::from_fn(|_, _| rng.random_range(-0.5..0.5)).push(0.0));
        let views = [first_focal, FOCAL, FOCAL].map(|focal| {
            let [roll, azimuth] = [(); 2].map(|()| Rotation3::new(Vector3::z() * rng.random_range(0.0..TAU)));
            let tilt = Rotation3::new(Vector3::x() * rng.random_range(10.0..50.0_f64).to_radians());
            let offset = Vector2::from_fn(|_, _| rng.random_range(-0.2..0.2)).push(2.0);
            let seen = points.map(|point| roll * tilt * azimuth * point + offset);
            seen.map(|point| point.xy() * (focal / point.z) + gaussian(rng) * noise)
        });
        if let [Ok(first), Ok(second)] = [1, 2].map(|view| homography::fit(&views[0], &views[view])) {
            return [first, second];
        }
    }
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn median(values: &[f64]) -> f64 {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Histograms of the logarithms of the errors, from `least` to 0, in the cell of the figure at `place`.
fn panel(title: &str, place: [usize; 2], least: i32, series: &[(&str, Vec<f64>)]) -> String {
    const BINS: usize = 40;
    let (width, height) = (360.0, 200.0);
    let shares = |errors: &[f64]| {
        let mut shares = [0.0; BINS];
        for error in errors {
            let bin = (1.0 - error.log10() / f64::from(least)) * BINS as f64;
            shares[(bin as usize).min(BINS - 1)] += 100.0 / errors.len() as f64;
        }
        shares
    };
    let top = 5.0 * (series.iter().flat_map(|(_, errors)| shares(errors)).fold(0.0, f64::max) / 5.0).ceil();
    let text =
        |x: f64, y: f64, style: &str, text: &str| format!("<text x='{x}' y='{y}' {style}>{text}</text>\n");
    let mut svg = format!("<g transform='translate({},{})'>\n", 60 + 440 * place[0], 40 + 290 * place[1]);
    svg += &format!("<path d='M0,0V{height}H{width}' fill='none' stroke='#444'/>\n");
    svg += &text(0.0, -14.0, "font-weight='bold'", title);
    svg += &text(width / 2.0, height + 36.0, "text-anchor='middle'", "relative error of the focal length");
    svg += &text(-height / 2.0, -40.0, "text-anchor='middle' transform='rotate(-90)'", "share of trials");
    for power in (least..=0).step_by((-least / 4) as usize) {
        let x = width * f64::from(least - power) / f64::from(least);
        svg += &text(x, height + 17.0, "text-anchor='middle'", &format!("1e{power}"));
    }
    for share in (0..=top as usize).step_by(5) {
        svg +=
            &text(-6.0, height * (1.0 - share as f64 / top) + 4.0, "text-anchor='end'", &format!("{share}%"));
    }
    for (row, ((name, errors), colour)) in series.iter().zip(COLOURS).enumerate() {
        let step = |share: f64| format!("V{:.1}h{}", height * (1.0 - share / top), width / BINS as f64);
        let outline = shares(errors).map(step).concat();
        svg += &format!(
            "<path d='M0,{height}{outline}V{height}' fill='{colour}' fill-opacity='.2' stroke='{colour}'/>\n"
        );
        let x = if place[1] == 0 { width - 70.0 } else { 10.0 };
        svg += &text(x, 12.0 + 16.0 * row as f64, &format!("fill='{colour}'"), name);
    }
    svg + "</g>\n"
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().unwrap_or("paper_experiments.svg".into());
    let trials =
        arguments.next().map_or(Some(1000), |text| text.parse().ok().filter(|&count: &usize| count >= 2));
    let trials = trials.ok_or("the number of trials must be at least 2")?;
    let mut panels = String::new();
    println!(
        "| Focal lengths | Solver | µs | Exact: median error | missed | 0.5 px: median error | mean | mean, better of two |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|");
    for (column, (problem, first_focal, solvers)) in PROBLEMS.into_iter().enumerate() {
        let mut rng = Rng::seed_from_u64(eliminant::DEFAULT_SEED);
        let [exact, noisy] = [0.0, NOISE]
            .map(|noise| (0..trials).map(|_| instance(&mut rng, first_focal, noise)).collect::<Vec<_>>());
        let mut series = [Vec::new(), Vec::new()];
        for (name, solver) in solvers {
            let start = Instant::now();
            let exact: Vec<f64> = exact.iter().map(solver).collect();
            let microseconds = 1e6 * start.elapsed().as_secs_f64() / trials as f64;
            let noisy: Vec<f64> = noisy.iter().map(solver).collect();
            println!(
                "| {problem} | {name} | {microseconds:.1} | {:.0e} | {:.2}% | {:.3} | {:.3} | {:.3} |",
                median(&exact),
                100.0 * mean(exact.iter().map(|&error| f64::from(error > MISS))),
                median(&noisy),
                mean(noisy.iter().copied()),
                mean(noisy.chunks_exact(2).map(|pair| pair[0].min(pair[1]))),
            );
            series[0].push((name, exact));
            series[1].push((name, noisy));
        }
        panels += &panel(&format!("{problem} focal lengths, no noise"), [column, 0], -16, &series[0]);
        panels += &panel(&format!("{problem} focal lengths, noise of 0.5 px"), [column, 1], -4, &series[1]);
    }
    let head =
        "xmlns='http://www.w3.org/2000/svg' width='890' height='590' font-family='sans-serif' font-size='12'";
    std::fs::write(
        &path,
        format!("<svg {head}>\n<rect width='890' height='590' fill='white'/>\n{panels}</svg>\n"),
    )?;
    eprintln!("wrote {path}");
    Ok(())
}
