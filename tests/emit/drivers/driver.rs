//! As `driver.c`.

mod emitted;

use std::hint::black_box;

unsafe extern "C" {
    /// CPU time in microseconds, on POSIX systems.
    safe fn clock() -> std::ffi::c_long;
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let bytes = std::fs::read(&arguments[1]).unwrap();
    let mut numbers = bytes.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes));
    let instance = |_| std::array::from_fn(|_| numbers.next().unwrap());
    let instances: Vec<[f64; emitted::PARAMS]> = (0..arguments[2].parse::<usize>().unwrap()).map(instance).collect();
    if arguments.len() > 3 {
        let (start, mut calls) = (clock(), 0);
        while clock() - start < 50_000 {
            instances.iter().for_each(|params| _ = black_box(&emitted::solve(black_box(params))));
            calls += instances.len();
        }
        return println!("{}", (clock() - start) as f64 / 1e6 / calls as f64);
    }
    for params in &instances {
        emitted::solve(params).iter().flatten().for_each(|x| print!("{x:e} "));
        println!();
        emitted::solve_complex(params).iter().flatten().for_each(|x| print!("{:e} {:e} ", x.re, x.im));
        println!();
    }
}
