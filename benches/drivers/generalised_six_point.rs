//! Times the emitted solver of the generalised six-point problem, through to poses with the points in front.
//!
//! `benches/generalised_six_point.py` compiles this beside the emitted file. Each line of input is an instance. Each
//! line of output is its time in seconds, and then its poses as R by rows and t.

use std::io::{BufRead, Write};

#[allow(dead_code)]
mod solver;

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn sum(a: Vector, factor: f64, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[i] + factor * b[i])
}

/// The pose of a root, unless some pair of rays meets behind a camera.
fn pose(params: &[f64; solver::PARAMS], q: Vector) -> Option<[Vector; 4]> {
    let rotate = |v: Vector| sum(v, 2.0 / (1.0 + dot(q, q)), cross(q, sum(v, 1.0, cross(q, v))));
    let column = |block: usize, j: usize| [0, 1, 2].map(|i| params[18 * block + 6 * i + j]);
    // Each pair as its two directions, and the step from the second origin to the first without t.
    let pairs = [0, 1, 2, 3, 4, 5]
        .map(|j| (rotate(column(1, j)), column(3, j), sum(rotate(column(0, j)), -1.0, column(2, j))));
    let (mut gram, mut side) = ([[0.0; 3]; 3], [0.0; 3]);
    for (a, b, step) in pairs {
        let normal = cross(a, b);
        gram = [0, 1, 2].map(|i| sum(gram[i], normal[i], normal));
        side = sum(side, -dot(normal, step), normal);
    }
    let cofactors = [0, 1, 2].map(|i| cross(gram[(i + 1) % 3], gram[(i + 2) % 3]));
    let t = cofactors.map(|row| dot(row, side) / dot(gram[0], cofactors[0]));
    let in_front = |&(a, b, step): &(Vector, Vector, Vector)| {
        [a, b].iter().all(|&ray| dot(cross(ray, sum(step, 1.0, t)), cross(a, b)) > 0.0)
    };
    let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(rotate);
    let [x, y, z] = [0, 1, 2].map(|i| axes.map(|axis| axis[i]));
    pairs.iter().all(in_front).then_some([x, y, z, t])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    for line in std::io::stdin().lock().lines() {
        let numbers: Vec<f64> = line?.split(' ').map(str::parse).collect::<Result<_, _>>()?;
        let params = numbers[..].try_into()?;
        let start = std::time::Instant::now();
        let poses: Vec<_> = solver::solve(params).iter().filter_map(|&q| pose(params, q)).collect();
        write!(output, "{}", start.elapsed().as_secs_f64())?;
        poses.iter().flatten().flatten().try_for_each(|value| write!(output, " {value}"))?;
        writeln!(output)?;
    }
    Ok(output.flush()?)
}
