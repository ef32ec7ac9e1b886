//! Times one built-in solver, singly and in batches. `benches/minimal.py` supplies the instances, runs the peer
//! on the same ones and judges the answers.
//!
//! Arguments: the solver's name, a file of instances and a file for the solutions, both as raw doubles. Prints the
//! microseconds for an instance in each form.

use std::hint::black_box;
use std::time::Instant;

use eliminant::vision::Pose;
use eliminant::vision::minimal::*;
use eliminant::vision::nalgebra::{Matrix3, Vector3};

/// Instances timed at once. The least time of each such block counts, which discounts interruptions.
const BLOCK: usize = 64;
const ROUNDS: usize = 5;

type Single<I, T, const N: usize> = fn(&I, &I) -> Solutions<T, N>;
type Batch<I, T, const N: usize> = fn(&[I], &[I], &mut [Solutions<T, N>]);

trait Input {
    const NUMBERS: usize;
    fn new(numbers: &[f64]) -> Self;
}

impl<const POINTS: usize> Input for [Vector3<f64>; POINTS] {
    const NUMBERS: usize = 3 * POINTS;
    fn new(numbers: &[f64]) -> Self {
        std::array::from_fn(|point| Vector3::from_row_slice(&numbers[3 * point..][..3]))
    }
}

impl Input for Matrix3<f64> {
    const NUMBERS: usize = 9;
    fn new(numbers: &[f64]) -> Self {
        Matrix3::from_row_slice(numbers)
    }
}

fn microseconds(count: usize, mut block: impl FnMut(std::ops::Range<usize>)) -> f64 {
    let mut least = vec![f64::INFINITY; count.div_ceil(BLOCK)];
    for _ in 0..ROUNDS {
        for (index, least) in least.iter_mut().enumerate() {
            let start = Instant::now();
            block(index * BLOCK..count.min((index + 1) * BLOCK));
            *least = least.min(start.elapsed().as_secs_f64());
        }
    }
    1e6 * least.iter().sum::<f64>() / count as f64
}

/// Returns each solution as its form (0 single, 1 batch), its instance and its numbers.
fn run<I: Input, T: Copy + Default, const N: usize>(
    numbers: &[f64],
    (single, batch): (Single<I, T, N>, Batch<I, T, N>),
    flatten: fn(&T) -> Vec<f64>,
) -> Vec<f64> {
    let view = |offset: usize| -> Vec<I> {
        numbers.chunks_exact(2 * I::NUMBERS).map(|both| I::new(&both[offset..][..I::NUMBERS])).collect()
    };
    let (first, second) = (view(0), view(I::NUMBERS));
    let mut found = [Solutions::new(); BLOCK];
    let singly = microseconds(first.len(), |block| {
        for at in block {
            black_box(&single(&first[at], &second[at]));
        }
    });
    let batched = microseconds(first.len(), |block| {
        batch(&first[block.clone()], &second[block.clone()], black_box(&mut found[..block.len()]));
    });
    println!("{singly} {batched}");

    let mut together = vec![Solutions::new(); first.len()];
    batch(&first, &second, &mut together);
    let mut rows = Vec::new();
    for (at, together) in together.iter().enumerate() {
        for (form, solutions) in [(0.0, &single(&first[at], &second[at])), (1.0, together)] {
            rows.extend(
                solutions.iter().flat_map(|solution| [vec![form, at as f64], flatten(solution)].concat()),
            );
        }
    }
    rows
}

fn pose(pose: &Pose) -> Vec<f64> {
    [pose.rotation.transpose().as_slice(), pose.translation.as_slice()].concat()
}

fn focal_pose(solution: &FocalPose) -> Vec<f64> {
    [pose(&solution.pose), vec![solution.focal]].concat()
}

fn radial(solution: &RadialFundamental) -> Vec<f64> {
    [solution.fundamental.transpose().as_slice(), &[solution.division]].concat()
}

fn main() -> std::io::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, instances, solutions] = &arguments[..] else {
        println!("run benches/minimal.py");
        return Ok(());
    };
    let bytes = std::fs::read(instances)?;
    let numbers: Vec<f64> = bytes.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
    let numbers = &numbers;
    let rows = match name.as_str() {
        "five_point" => run(numbers, (five_point, five_point_batch), pose),
        "six_point_one_focal" => run(numbers, (six_point_one_focal, six_point_one_focal_batch), focal_pose),
        "six_point_shared_focal" => {
            run(numbers, (six_point_shared_focal, six_point_shared_focal_batch), focal_pose)
        }
        "eight_point_radial" => run(numbers, (eight_point_radial, eight_point_radial_batch), radial),
        "nine_point_radial" => run(numbers, (nine_point_radial, nine_point_radial_batch), radial),
        "focal" => run(numbers, (focal_from_homographies, focal_from_homographies_batch), |&f| vec![f]),
        "focals" => run(numbers, (focals_from_homographies, focals_from_homographies_batch), |f| {
            vec![f.reference, f.others]
        }),
        _ => return Err(std::io::Error::other(format!("no solver is named {name}"))),
    };
    std::fs::write(solutions, rows.iter().flat_map(|number| number.to_ne_bytes()).collect::<Vec<_>>())
}
