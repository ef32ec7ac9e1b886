//! Seeded systems whose roots are known by construction: a grid, seen in skewed coordinates.

use num_complex::Complex64;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::assert_complex_roots;

/// Distinct Gaussian integers with multiplicities, and the product of their factors in `argument`.
fn factors(argument: &str, complex: bool, rng: &mut Xoshiro256PlusPlus) -> (Vec<(Complex64, usize)>, String) {
    let mut roots: Vec<(Complex64, usize)> = Vec::new();
    for _ in 0..rng.random_range(1..4) {
        let im = if complex { rng.random_range(-1..2) } else { 0 };
        let root = Complex64::new(rng.random_range(-3..4).into(), im.into());
        if roots.iter().all(|other| other.0 != root) {
            roots.push((root, if rng.random_bool(0.75) { 1 } else { 2 }));
        }
    }
    let factor = |(root, power): &(Complex64, usize)| {
        format!("({argument} - ({}) - ({})*I)^{power}", root.re, root.im)
    };
    let product = roots.iter().map(factor).collect::<Vec<_>>().join("*");
    (roots, product)
}

#[test]
fn planted_roots_come_back_with_their_multiplicities() {
    for seed in 0..40 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let [a, b, c] = [0; 3].map(|_| f64::from(rng.random_range(-2..3)));
        let unit: f64 = [1.0, 1024.0, 1.0 / 65536.0][seed as usize % 3];
        let complex = seed % 4 == 0;
        let (us, f) = factors(&format!("x + ({a})*y + ({b})*z/{unit}"), complex, rng);
        let (vs, g) = factors(&format!("y + ({c})*z/{unit}"), complex, rng);
        let (ws, h) = factors(&format!("z/{unit}"), complex, rng);
        let mut roots = Vec::new();
        for (u, i) in &us {
            for (v, j) in &vs {
                for (w, k) in &ws {
                    let y = v - c * w;
                    roots.push((vec![u - a * y - b * w, y, w * unit], i * j * k));
                }
            }
        }
        assert_complex_roots(&format!("unknowns x, y, z & {f} + {g}/3 & {g} - x*{h} & {h}"), &roots);
    }
}
