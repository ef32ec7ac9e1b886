//! Holds the entry points of an emitted solver against each other, and prints all roots of each instance.

mod solver;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

use solver::InstructionSet::{Avx2, Avx512, Portable};
use solver::{PARAMS, Roots, solve, solve_batch_on, solve_complex};

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

struct Counting;

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        System.alloc(layout)
    }
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        System.dealloc(pointer, layout)
    }
}

#[global_allocator]
static COUNTING: Counting = Counting;

fn same(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-8 * (1.0 + a.abs()))
}

fn main() {
    let good: &[[f64; PARAMS]] = &include!("instances.rs");
    let mut mixed = good.to_vec();
    let spoiled = [1, 6, 12];
    (mixed[1][0], mixed[6][PARAMS - 1], mixed[12]) = (f64::NAN, f64::INFINITY, [0.0; PARAMS]);
    let mut found = vec![Roots::default(); mixed.len()];

    let before = ALLOCATIONS.load(Ordering::Relaxed);
    for &set in &[Portable, Avx2, Avx512] {
        solve_batch_on(set, &mixed, &mut found);
        for (index, (params, batched)) in mixed.iter().zip(&found).enumerate() {
            let (single, all) = (solve(params), solve_complex(params));
            assert!(all.is_empty() == spoiled.contains(&index), "instance {}", index);
            assert_eq!(single.len(), all.iter().filter(|x| x.iter().all(|x| x.im == 0.0)).count());
            assert_eq!(single.len(), batched.len());
            assert!(single.iter().all(|a| batched.iter().any(|b| same(a, b))));
            assert!(batched.residuals().iter().all(|&residual| residual <= 1e-12));
        }
    }
    assert_eq!(ALLOCATIONS.load(Ordering::Relaxed), before);

    for params in good {
        let pairs = |root: &[solver::Complex]| root.iter().map(|x| [x.re, x.im]).collect::<Vec<_>>();
        println!("{:?}", solve_complex(params).iter().map(|root| pairs(root)).collect::<Vec<_>>());
    }
}
