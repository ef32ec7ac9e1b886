//! The stability experiment of Kukelova, Bujnak and Pajdla, Polynomial Eigenvalue Solutions to Minimal Problems in
//! Computer Vision, 2012, section 5.1, and the same under image noise.
//!
//! ```text
//! cargo run --release --example two_view_experiments -- [PLOT.svg] [TRIALS]
//! ```
//!
//! Two cameras look at random points of a cube from random places, 1.5 sides from its centre. The focal length
//! is 0.5 to 2 and the distortion −0.7 to −0.1, in units of 1000 pixels. The error of a trial is that of the
//! solution nearest to the truth, and at most 1, which is also charged where there is no solution.

use std::error::Error;
use std::f64::consts::TAU;

use eliminant::vision::Pose;
use eliminant::vision::minimal;
use eliminant::vision::nalgebra::{Rotation3, Vector2, Vector3};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

const PIXEL: f64 = 1e-3;
/// Standard deviations, in pixels.
const NOISES: [f64; 6] = [0.0, 0.1, 0.25, 0.5, 1.0, 2.0];
/// A noise-free trial with a larger error has missed the truth.
const MISS: f64 = 1e-6;
const COLOURS: [&str; 5] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"];

/// The error of a solver on a trial.
type Solver = fn(&Trial) -> f64;
const SOLVERS: [(&str, Solver); 5] = [
    ("five-point: pose, in radians", |trial| {
        let [first, second] = trial.images([false; 2], 0.0);
        let truth = trial.pose;
        least(minimal::five_point(&first, &second).iter().map(|pose| {
            let turn = (pose.rotation - truth.rotation).norm() / 2.0_f64.sqrt();
            turn.max((pose.translation - truth.translation.normalize()).norm())
        }))
    }),
    ("six-point, shared: focal length", |trial| {
        let [first, second] = trial.images([true; 2], 0.0);
        least(minimal::six_point_shared_focal(&first, &second).iter().map(|s| s.focal / trial.focal - 1.0))
    }),
    ("six-point, one calibrated: focal length", |trial| {
        let [first, second] = trial.images([false, true], 0.0);
        least(minimal::six_point_one_focal(&first, &second).iter().map(|s| s.focal / trial.focal - 1.0))
    }),
    ("eight-point: distortion", |trial| {
        let [first, second] = trial.images([true; 2], trial.division);
        least(minimal::eight_point_radial(&first, &second).iter().map(|s| s.division / trial.division - 1.0))
    }),
    ("nine-point: distortion", |trial| {
        let [first, second] = trial.images([true; 2], trial.division);
        least(minimal::nine_point_radial(&first, &second).iter().map(|s| s.division / trial.division - 1.0))
    }),
];

fn least(errors: impl Iterator<Item = f64>) -> f64 {
    errors.map(f64::abs).fold(1.0, f64::min)
}

struct Trial {
    pose: Pose,
    focal: f64,
    division: f64,
    /// In the frame of each camera, with the noise of their images.
    points: [[(Vector3<f64>, Vector2<f64>); 9]; 2],
}

impl Trial {
    fn new(rng: &mut Rng, noise: f64) -> Self {
        let cube = |rng: &mut Rng| Vector3::from_fn(|_, _| rng.random_range(-0.5..0.5));
        let points = [(); 9].map(|()| cube(rng));
        let cameras = [(); 2].map(|()| Pose {
            rotation: Rotation3::new(2.0 * cube(rng)).into_inner(),
            translation: 0.6 * cube(rng) + Vector3::z() * rng.random_range(1.25..1.75),
        });
        let mut gaussian = || {
            let (radius, angle) =
                ((-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt(), rng.random_range(0.0..TAU));
            Vector2::new(angle.cos(), angle.sin()) * radius * noise * PIXEL
        };
        let points = cameras.map(|camera| points.map(|point| (camera.apply(&point), gaussian())));
        let rotation = cameras[1].rotation * cameras[0].rotation.transpose();
        let pose = Pose { rotation, translation: cameras[1].translation - rotation * cameras[0].translation };
        Self { pose, focal: rng.random_range(0.5..2.0), division: rng.random_range(-0.7..-0.1), points }
    }

    /// The first `N` points in each view; divided by the focal length unless that is `unknown`.
    fn images<const N: usize>(&self, unknown: [bool; 2], division: f64) -> [[Vector3<f64>; N]; 2] {
        [0, 1].map(|view| {
            std::array::from_fn(|index| {
                let (point, noise) = self.points[view][index];
                let ideal = point.xy() * (self.focal / point.z);
                let seen = ideal * 2.0 / (1.0 + (1.0 - 4.0 * division * ideal.norm_squared()).sqrt()) + noise;
                seen.push(if unknown[view] { 1.0 } else { self.focal })
            })
        })
    }
}

/// An axis: its label, and the values at evenly spaced ticks.
type Axis<'a> = (&'a str, [f64; 5]);

/// One curve for each solver, in a panel whose left edge is at `left`.
fn panel(title: &str, left: f64, [across, up]: [Axis; 2], curves: &[Vec<[f64; 2]>]) -> String {
    let (width, height) = (380.0, 260.0);
    let share = |(_, ticks): Axis, value: f64| ((value - ticks[0]) / (ticks[4] - ticks[0])).clamp(0.0, 1.0);
    let place = |[x, y]: [f64; 2]| [width * share(across, x), height * (1.0 - share(up, y))];
    let text =
        |x: f64, y: f64, style: &str, text: &str| format!("<text x='{x}' y='{y}' {style}>{text}</text>\n");
    let mut svg = format!("<g transform='translate({left},40)'>\n");
    svg += &format!("<path d='M0,0V{height}H{width}' fill='none' stroke='#444'/>\n");
    svg += &text(0.0, -14.0, "font-weight='bold'", title);
    svg += &text(width / 2.0, height + 36.0, "text-anchor='middle'", across.0);
    svg += &text(-height / 2.0, -40.0, "text-anchor='middle' transform='rotate(-90)'", up.0);
    for (x, y) in across.1.into_iter().zip(up.1) {
        let [right, down] = place([x, y]);
        svg += &text(right, height + 17.0, "text-anchor='middle'", &x.to_string());
        svg += &text(-6.0, down + 4.0, "text-anchor='end'", &y.to_string());
    }
    for (curve, colour) in curves.iter().zip(COLOURS) {
        let points: String =
            curve.iter().map(|&at| place(at)).map(|[x, y]| format!("{x:.1},{y:.1} ")).collect();
        svg += &format!("<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='1.8'/>\n");
    }
    svg + "</g>\n"
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().unwrap_or("two_view_experiments.svg".into());
    let trials = arguments.next().map_or(Some(3000), |text| text.parse().ok().filter(|&n: &usize| n > 0));
    let trials = trials.ok_or("the number of trials must be a positive whole number")?;
    let (mut histograms, mut medians, mut legend) = (Vec::new(), Vec::new(), String::new());
    let heads = NOISES.map(|noise| format!(" {noise} px |")).concat();
    println!(
        "| Solver: median error of | Missed without noise |{heads}\n|---|{}",
        "--:|".repeat(NOISES.len() + 1)
    );
    for (row, (name, solver)) in SOLVERS.into_iter().enumerate() {
        let errors = NOISES.map(|noise| {
            let mut rng = Rng::seed_from_u64(eliminant::DEFAULT_SEED);
            let mut errors: Vec<f64> = (0..trials).map(|_| solver(&Trial::new(&mut rng, noise))).collect();
            errors.sort_by(f64::total_cmp);
            errors
        });
        let percent = |counts: &dyn Fn(f64) -> bool| {
            100.0 * errors[0].iter().filter(|&&error| counts(error)).count() as f64 / trials as f64
        };
        let bin = |power: f64| [power, percent(&|error| error.log10().max(-16.0).round() == power)];
        histograms.push((-16..=0).map(f64::from).map(bin).collect());
        let middle = errors.each_ref().map(|errors| errors[trials / 2]);
        medians.push(NOISES.into_iter().zip(middle).map(Into::into).collect());
        let cells = middle.map(|error| format!(" {error:.1e} |")).concat();
        println!("| {name} | {:.2}% |{cells}", percent(&|error| error > MISS));
        legend += &format!("<text x='230' y='{}' fill='{}'>{name}</text>\n", 56 + 17 * row, COLOURS[row]);
    }
    let exact = [
        ("log₁₀ of the error", [-16.0, -12.0, -8.0, -4.0, 0.0]),
        ("% of trials", [0.0, 20.0, 40.0, 60.0, 80.0]),
    ];
    let noisy =
        [("noise in pixels", [0.0, 0.5, 1.0, 1.5, 2.0]), ("median error", [0.0, 0.25, 0.5, 0.75, 1.0])];
    let panels =
        panel("Stability without noise", 60.0, exact, &histograms) + &panel("Noise", 530.0, noisy, &medians);
    let head =
        "xmlns='http://www.w3.org/2000/svg' width='930' height='350' font-family='sans-serif' font-size='12'";
    std::fs::write(
        &path,
        format!("<svg {head}>\n<rect width='930' height='350' fill='white'/>\n{panels}{legend}</svg>\n"),
    )?;
    eprintln!("wrote {path}");
    Ok(())
}
