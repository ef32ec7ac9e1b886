//! Running a plan as it is, on the same kernels that emitted solvers embed.

use std::time::{Duration, Instant};

use eliminant_core::interpreter::{companion_pencil, fast_path};
use eliminant_roots::{simple_root, sort_roots};
use faer::Mat;
use num_complex::Complex64;

use super::Plan;
use crate::kernel::careful::{self, Found, Job, Trace};
use crate::kernel::eliminate;
use crate::kernel::fast::Slots;
use crate::kernel::layout::{Choice, Layout};
use crate::kernel::number::{Complex, Number};
use crate::kernel::polish::{Newton, Tabled};
use crate::kernel::qz::NOT_FINITE;
use crate::kernel::spectrum::Spectrum;
use crate::problem::System;
use crate::{Error, Result, Root, pep};

/// The roots of one instance, and what it took to find them.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    unknowns: usize,
    values: Vec<Complex>,
    pub residuals: Vec<f64>,
    pub trace: Trace,
}

impl Outcome {
    pub fn roots(&self) -> impl Iterator<Item = &[Complex]> {
        self.values.chunks_exact(self.unknowns)
    }

    pub(super) fn unsorted(&self) -> Vec<Root> {
        let root = |(values, &residual): (&[Complex], &f64)| {
            let real = values.iter().all(|value| value.im == 0.0);
            simple_root(
                values.iter().map(|value| Complex64::new(value.re, value.im)).collect(),
                residual,
                real,
            )
        };
        self.roots().zip(&self.residuals).map(root).collect()
    }

    fn listed(&self) -> Vec<Root> {
        let mut roots = self.unsorted();
        sort_roots(&mut roots);
        roots
    }
}

/// The eigenvalues of the companion pencil by the QZ method, which does not invert the block of the chains' ends.
fn by_qz(layout: &Layout, filled: &[f64], eigenvalues: &mut [Complex]) {
    let ([a, b], n) = (companion_pencil(layout, filled), layout.size);
    let pencil = [Mat::from_fn(n, n, |i, j| -a[i * n + j]), Mat::from_fn(n, n, |i, j| b[i * n + j])];
    eigenvalues.fill(NOT_FINITE);
    for (slot, value) in eigenvalues.iter_mut().zip(pep::finite_eigenvalues(&pencil).unwrap_or_default()) {
        *slot = Complex { re: value.re, im: value.im };
    }
}

impl Plan {
    /// Finds all roots, or only the real ones. Without `qz` it does exactly what an emitted solver does.
    pub(crate) fn run(&self, params: &[f64], real_only: bool, qz: bool) -> Outcome {
        let (layout, program) = (self.layout(), self.program());
        let (unknowns, most) = (layout.unknowns, layout.roots);
        let mut registers = vec![0.0; program.registers(layout.params)];
        let mut residuals = vec![0.0; most];
        if real_only && layout.fast {
            let (mut work, mut values) = (vec![0.0; layout.fast_work()], vec![0.0; most * unknowns]);
            program.run(params, &mut registers, &mut work[..layout.terms.len()]);
            let slots =
                Slots { values: &mut values, residuals: &mut residuals, valid: &mut vec![false; most] };
            if let (len, false) = fast_path(&layout, &mut work, slots) {
                let values = values[..len * unknowns].iter().map(|&value| Complex::lift(value)).collect();
                return Outcome {
                    unknowns,
                    values,
                    residuals: residuals[..len].to_vec(),
                    trace: Trace::default(),
                };
            }
        }
        let mut values = vec![Complex::default(); most * unknowns];
        let mut found = Found::new(&mut values, &mut residuals);
        let pencil = |filled: &[f64], eigenvalues: &mut [Complex]| by_qz(&layout, filled, eigenvalues);
        let job = Job {
            layout: &layout,
            params,
            coefficients: &mut |params, coefficients| program.run(params, &mut registers, coefficients),
            eigenvalues: if qz && layout.choice == Choice::Chains && !layout.qz {
                Some(&pencil)
            } else {
                None
            },
            reals: &mut vec![0.0; layout.careful_work()],
            complexes: &mut vec![Complex::default(); layout.complex_work()],
        };
        careful::solve(job, real_only, &mut found);
        let (len, trace) = (found.len, found.trace);
        values.truncate(len * unknowns);
        residuals.truncate(len);
        Outcome { unknowns, values, residuals, trace }
    }

    fn check(&self, params: &[f64]) -> Result<()> {
        let wanted = self.layout().params;
        if params.len() != wanted {
            return Err(Error::input(format!(
                "the plan takes {wanted} numbers as parameters, not {}",
                params.len()
            )));
        }
        Ok(())
    }

    /// The real roots, as an emitted `solve` finds them. `params` holds the parameters in declared order,
    /// matrices by rows. Values that are not finite give no roots.
    pub fn real_roots(&self, params: &[f64]) -> Result<Vec<Root>> {
        self.check(params).map(|()| self.run(params, true, false).listed())
    }

    /// All the roots that the plan finds, with `params` as for [`Plan::real_roots`]. Each is checked, but only
    /// [`Plan::solve`] tells multiplicities and whether any root is missing.
    pub fn complex_roots(&self, params: &[f64]) -> Result<Vec<Root>> {
        self.check(params).map(|()| self.run(params, false, true).listed())
    }

    /// The point that each eigenvalue stands for, with its images under the symmetries, before any polish or
    /// check. These show the accuracy of the linear algebra alone. Some may be no roots, as their residuals tell.
    pub fn estimates(&self, params: &[f64]) -> Result<Vec<Root>> {
        self.check(params)?;
        let (layout, program) = (self.layout(), self.program());
        let (mut coefficients, mut reals) =
            (vec![0.0; layout.coefficients()], vec![0.0; layout.careful_work()]);
        program.run(params, &mut vec![0.0; program.registers(layout.params)], &mut coefficients);
        eliminate::normalise(&layout, &mut coefficients);
        let (mut spectrum, mut eigenvalues) =
            (Spectrum::new(&layout, &mut &mut reals[..]), vec![Complex::default(); layout.size]);
        spectrum.compute(&mut coefficients, None, &mut eigenvalues);
        let (unknowns, mut work) = (layout.unknowns, vec![Complex::default(); layout.root_work()]);
        let mut outcome =
            Outcome { unknowns, values: Vec::new(), residuals: Vec::new(), trace: Trace::default() };
        for &theta in &eigenvalues[..spectrum.order] {
            spectrum.point(theta, &mut work);
            let (x, rest) = work.split_at_mut(unknowns);
            let residual = Newton::new(&layout, &coefficients, rest).residual::<Tabled>(x);
            for turns in layout.turns.chunks_exact(unknowns).filter(|_| residual.is_finite()) {
                outcome
                    .values
                    .extend(x.iter().zip(turns).map(|(&x, &turn)| x * Complex::turn(turn, layout.period)));
                outcome.residuals.push(residual);
            }
        }
        Ok(outcome.listed())
    }

    /// The time that the interpreter takes for the real roots of one instance of `system`, its problem.
    #[doc(hidden)]
    pub fn microseconds(&self, system: &System) -> Result<f64> {
        const INSTANCES: u64 = 200;
        const LONGEST: Duration = Duration::from_millis(200);
        let (mut spent, mut solved) = (Duration::ZERO, 0);
        while solved < INSTANCES && spent < LONGEST {
            let params = system.sample(solved)?.params;
            self.check(&params)?;
            let start = Instant::now();
            std::hint::black_box(self.run(&params, true, false));
            (spent, solved) = (spent + start.elapsed(), solved + 1);
        }
        Ok(spent.as_secs_f64() * 1e6 / solved as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Basis, Method, Options, generate};
    use crate::kernel::francis;
    use crate::kernel::lane::{InstructionSet, dispatch};
    use crate::kernel::real::{RealRoots, is_real};
    use crate::kernel::verdict::polish;
    use crate::random::{normal, seeded};

    #[test]
    fn the_qr_iteration_agrees_with_faer() {
        let rng = &mut seeded(0);
        for n in (1..=20).chain([31, 32, 64]) {
            let matrix = Mat::from_fn(n, n, |_, _| normal(rng));
            let mut h: Vec<f64> = (0..n * n).map(|at| matrix[(at / n, at % n)]).collect();
            let mut found = vec![Complex::default(); n];
            francis::condense(&mut h, n, &mut vec![0.0; n]);
            // With and without room for padded rows.
            h.resize(n * n + if n % 4 == 0 { n } else { 0 }, f64::NAN);
            francis::eigenvalues::<f64>(&mut h, &mut found);
            for wanted in matrix.eigenvalues().unwrap() {
                assert!(
                    found.iter().any(|z| (Complex64::new(z.re, z.im) - wanted).norm() < 1e-10),
                    "size {n}"
                );
            }
        }
    }

    #[test]
    fn real_roots_in_lanes_keep_every_bit() {
        let quadrics =
            ["A", "B", "C", "D", "E"].map(|m| format!("params {m}[6,6]\n[x; 1]' * {m} * [x; 1] = 0\n"));
        let system = System::parse(&format!("unknowns x[5]\n{}", quadrics.concat())).unwrap();
        for basis in [Basis::Standard, Basis::Qr] {
            let options = Options::default().with_method(Method::Template).with_basis(basis);
            let plan = generate(&system, &options).unwrap().best.plan;
            let (layout, program, mut most) = (&plan.layout(), plan.program(), 0);
            for seed in 0..40 {
                let (mut c, mut reals) = (vec![0.0; layout.coefficients()], vec![0.0; layout.careful_work()]);
                let params = system.sample(seed).unwrap().params;
                program.run(&params, &mut vec![0.0; program.registers(layout.params)], &mut c);
                let (mut work, mut thetas) = (&mut reals[..], vec![Complex::default(); layout.size]);
                let mut spectrum = Spectrum::new(layout, &mut work);
                spectrum.compute(&mut c, None, &mut thetas);
                let (eigenvalues, mut alone) = (&thetas[..spectrum.order], Vec::new());
                for theta in eigenvalues.iter().filter(|theta| is_real(theta)) {
                    spectrum.point(theta.re, work);
                    polish(layout, &c, work);
                    alone.push(work[..5].to_vec());
                }
                most = most.max(alone.len());
                for set in [InstructionSet::Portable, InstructionSet::Avx2, InstructionSet::Avx512] {
                    let mut together = Vec::new();
                    let report = &mut |_, x: &[f64]| together.push(x.to_vec());
                    dispatch(
                        set,
                        RealRoots {
                            layout,
                            coefficients: &c,
                            spectrum: &spectrum,
                            eigenvalues,
                            work,
                            report,
                        },
                    );
                    assert_eq!(together, alone, "{set:?}, seed {seed}");
                }
            }
            assert!(most > 8, "no instance fills the widest lanes");
        }
    }
}
