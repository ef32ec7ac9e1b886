//! Random sparse systems have as many roots off the axes as their mixed volume (Bernstein 1975).

use eliminant::polytope::mixed_volume;
use eliminant::problem::{System, Values};
use num_complex::Complex64;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{best, quick};

/// A system whose parameters are its coefficients, equation after equation.
pub struct Sparse {
    pub text: String,
    supports: Vec<Vec<Vec<i32>>>,
    pub volume: usize,
}

impl Sparse {
    pub fn new(unknowns: usize, seed: u64) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let names = &["x", "y", "z", "w"][..unknowns];
        loop {
            let mut support = |_| {
                let mut exponents =
                    |_| (0..unknowns).map(|_| rng.random_range(0..=5 - unknowns as i32)).collect();
                let mut terms: Vec<Vec<i32>> = (0..4).map(&mut exponents).collect();
                terms.sort();
                terms.dedup();
                terms
            };
            let supports: Vec<_> = (0..unknowns).map(&mut support).collect();
            let volume = mixed_volume(&supports).unwrap() as usize;
            let mut count = 0;
            let mut term = |exponents: &Vec<i32>| {
                count += 1;
                names
                    .iter()
                    .zip(exponents)
                    .fold(format!("c[{count}]"), |text, (name, a)| format!("{text}*{name}^{a}"))
            };
            let lines: Vec<_> =
                supports.iter().map(|s| s.iter().map(&mut term).collect::<Vec<_>>().join(" + ")).collect();
            if (2..=24).contains(&volume) {
                let text = format!("unknowns {}\nparams c[{count}]\n{}", names.join(", "), lines.join("\n"));
                return Self { text, supports, volume };
            }
        }
    }

    /// Coefficients of either sign and of sizes from 1/2 to 2.
    pub fn params(&self, seed: u64) -> Vec<f64> {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        self.supports
            .iter()
            .flatten()
            .map(|_| (0.5 + 1.5 * rng.random::<f64>()).copysign(rng.random::<f64>() - 0.5))
            .collect()
    }

    /// Asserts that the roots off the axes are distinct, solve the equations and are all there.
    pub fn check(&self, params: &[f64], mut roots: Vec<Vec<Complex64>>) {
        roots.retain(|root| root.iter().all(|x| x.norm() > 1e-9));
        assert_eq!(roots.len(), self.volume, "{}\n{params:?}", self.text);
        for (index, root) in roots.iter().enumerate() {
            let mut params = params.iter();
            for support in &self.supports {
                let term = |(a, &c): (&Vec<i32>, &f64)| {
                    root.iter().zip(a).map(|(x, &a)| x.powi(a)).product::<Complex64>() * c
                };
                let terms: Vec<_> = support.iter().zip(&mut params).map(term).collect();
                let size: f64 = terms.iter().map(|term| term.norm()).sum();
                assert!(terms.iter().sum::<Complex64>().norm() <= 1e-9 * size, "{}\n{root:?}", self.text);
            }
            let apart = |other: &Vec<Complex64>| {
                root.iter().zip(other).any(|(a, b)| (a - b).norm() > 1e-7 * a.norm())
            };
            assert!(roots[..index].iter().all(apart), "{}", self.text);
        }
    }
}

#[test]
#[ignore = "slow"]
fn plans_find_the_mixed_volume() {
    for seed in 0..18 {
        let sparse = Sparse::new(2 + seed as usize % 3, seed);
        let system = System::parse(&sparse.text).unwrap();
        let plan = best(&system, &quick()).plan;
        for instance in 1000..1004 {
            let params = sparse.params(instance);
            sparse.check(
                &params,
                plan.complex_roots(&params).unwrap().into_iter().map(|root| root.values).collect(),
            );
        }
    }
}

/// A tiny coefficient sends two roots out to 1e8, where the fixed elimination loses them and the exact count notices.
#[test]
fn solving_by_a_plan_recovers_distant_roots() {
    let sparse = Sparse::new(3, 7);
    let params = [-0.148, 1.95, 0.484, 1.83, -1.02, 0.368, 1.91, 0.489, -1.64, -1.07, 0.00019, -1.54];
    let plan = best(&System::parse(&sparse.text).unwrap(), &quick()).plan;
    let solution = plan.solve(&Values::new().set("c", params.to_vec())).unwrap();
    assert!(solution.complete);
    sparse.check(&params, solution.roots.into_iter().map(|root| root.values).collect());
}
