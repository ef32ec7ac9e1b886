//! The careful path: every eigenvalue by the QR iteration, every root polished until it stops improving.
//!
//! Special data can defeat a fixed elimination, by making its leading block singular or by giving two roots
//! one eigenvalue. So while roots are missing, the parameters are disturbed a little, and the roots of that
//! generic neighbour are polished on the true equations.

use super::eliminate;
use super::fast::{SMALLEST_PIVOT, TRUSTED};
use super::lane::{InstructionSet, dispatch};
use super::layout::{Layout, take};
use super::number::{Complex, Number};
use super::polish::{FLOOR, Newton, Tabled, magnitude};
use super::real::{self, RealRoots};
use super::spectrum::{Eigenvalues, Spectrum};
use super::verdict::{Quality, Verdict, WIDEST_BLUR, polish};

/// The relative size of each disturbance in turn.
const DISTURBANCES: [f64; 5] = [0.0, 1e-9, 1e-6, 1e-4, 1e-2];
/// Roots this close, relatively, are one: a double root is found to the square root of the rounding error.
const SAME: f64 = 1e-6;
/// A pair of eigenvalues this near the real axis may be two real ones that rounding has merged.
const NEARLY_REAL: f64 = 1e-4;

/// The roots found so far.
pub struct Found<'a> {
    pub values: &'a mut [Complex],
    pub residuals: &'a mut [f64],
    pub len: usize,
    pub trace: Trace,
}

/// How the search went.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trace {
    pub eigenproblems: usize,
    /// The smallest pivot of the undisturbed instance.
    pub pivot: f64,
    /// Whether the complex roots were sought.
    pub counted: bool,
    /// Whether some root may be a multiple one.
    pub blurred: bool,
}

/// Computes the coefficients of the equations from the parameters.
pub type Coefficients<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]);

/// One instance to solve, with memory of the sizes that its layout states.
pub struct Job<'a> {
    pub layout: &'a Layout<'a>,
    pub params: &'a [f64],
    pub coefficients: Coefficients<'a>,
    /// Used for the undisturbed instance, if given.
    pub eigenvalues: Option<Eigenvalues<'a>>,
    pub reals: &'a mut [f64],
    pub complexes: &'a mut [Complex],
}

fn is_real(x: &[Complex]) -> bool {
    x.iter().all(|value| value.im == 0.0)
}

impl<'a> Found<'a> {
    pub fn new(values: &'a mut [Complex], residuals: &'a mut [f64]) -> Self {
        Self { values, residuals, len: 0, trace: Trace::default() }
    }

    /// Adds the images of a root under the symmetries, and their conjugates. Returns whether any was new.
    fn insert(&mut self, layout: &Layout, x: &[Complex], quality: Quality, image: &mut [Complex]) -> bool {
        let (n, before) = (layout.unknowns, self.len);
        let radius = quality.blur.max(SAME);
        for turns in layout.turns.chunks_exact(n) {
            for i in 0..n {
                image[i] = if turns[i] == 0 { x[i] } else { x[i] * Complex::turn(turns[i], layout.period) };
            }
            for _ in 0..2 {
                let same = |other: &[Complex]| {
                    image.iter().zip(other).all(|(&a, &b)| (a - b).modulus() <= radius * magnitude(a))
                };
                if self.len < layout.roots && !self.values[..self.len * n].chunks_exact(n).any(same) {
                    self.values[self.len * n..][..n].copy_from_slice(image);
                    self.residuals[self.len] = quality.residual;
                    self.trace.blurred |= quality.blur > 0.01 * SAME;
                    self.len += 1;
                }
                image.iter_mut().for_each(|value| *value = value.conjugate());
            }
        }
        self.len > before
    }

    /// Makes exactly real those roots whose real part is a root. With `only`, drops the others.
    fn settle_real(&mut self, layout: &Layout, coefficients: &[f64], work: &mut [f64], only: bool) {
        let (n, mut kept) = (layout.unknowns, 0);
        let near = if self.trace.blurred { WIDEST_BLUR } else { SAME };
        for index in 0..self.len {
            let x = &mut self.values[index * n..][..n];
            if !is_real(x) && x.iter().all(|&value| value.im.abs() <= 0.5 * near * magnitude(value)) {
                work.iter_mut().zip(x.iter()).for_each(|(real, value)| *real = value.re);
                if let Verdict::Root(quality) = polish(layout, coefficients, work) {
                    let radius = 0.5 * quality.blur.max(SAME);
                    if x.iter()
                        .zip(work.iter())
                        .all(|(&a, &b)| (a - Complex::lift(b)).modulus() <= radius * magnitude(a))
                    {
                        x.iter_mut().zip(work.iter()).for_each(|(value, &real)| *value = Complex::lift(real));
                        self.residuals[index] = quality.residual;
                    }
                }
            }
            if !only || is_real(x) {
                self.values.copy_within(index * n..(index + 1) * n, kept * n);
                self.residuals[kept] = self.residuals[index];
                kept += 1;
            }
        }
        self.len = kept;
    }
}

/// Moves each parameter by about `size` times its own magnitude and that of the smallest one of any size.
fn disturb(params: &[f64], size: f64, attempt: usize, moved: &mut [f64]) {
    let typical = params
        .iter()
        .fold(f64::INFINITY, |least, p| if p.abs() > FLOOR { least.min(p.abs()) } else { least });
    let typical = if typical.is_finite() { typical } else { 1.0 };
    let mut state = attempt as u32;
    for (moved, &param) in moved.iter_mut().zip(params) {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let direction = f64::from(state) / 2_147_483_648.0 - 1.0;
        *moved = param + size * direction * (param.abs() + typical);
    }
}

/// Finds every root, or with `real_only` every real one.
pub fn solve(job: Job, real_only: bool, found: &mut Found) {
    let Job { layout, params, coefficients: compute, eigenvalues: other_method, mut reals, mut complexes } =
        job;
    let (n, terms) = (layout.unknowns, layout.terms.len());
    let (moved, coefficients, nearby) =
        (take(&mut reals, params.len()), take(&mut reals, terms), take(&mut reals, layout.coefficients()));
    let mut spectrum = Spectrum::new(layout, &mut reals);
    let (eigenvalues, image) = (take(&mut complexes, layout.size), take(&mut complexes, n));
    compute(params, coefficients);
    eliminate::normalise(layout, coefficients);
    if !coefficients.iter().all(|coefficient| coefficient.is_finite()) {
        return;
    }

    let attempts = if params.is_empty() { 1 } else { DISTURBANCES.len() };
    for (attempt, &size) in DISTURBANCES[..attempts].iter().enumerate() {
        if found.len == layout.roots {
            break;
        }
        let first = attempt == 0;
        if first {
            nearby[..terms].copy_from_slice(coefficients);
        } else {
            disturb(params, size, attempt, moved);
            compute(moved, nearby);
            eliminate::normalise(layout, nearby);
        }
        found.trace.eigenproblems += 1;
        let method = other_method.filter(|_| first);
        spectrum.compute(nearby, method, eigenvalues);
        let (eigenvalues, pivot) = (&mut eigenvalues[..spectrum.order], spectrum.pivot);
        if first {
            found.trace.pivot = pivot;
        }
        // The parasitic eigenvalues are the smallest. They come last, where a true one among them is still tried.
        let genuine = &eigenvalues[..eigenvalues.len() - layout.parasitic];

        if layout.real_recovery && real_only && first {
            // If each real eigenvalue is plainly a root of its own, the complex ones need not be counted.
            let (mut plain, mut witnessed) = (pivot > SMALLEST_PIVOT, false);
            plain &= genuine.iter().all(|theta| {
                real::is_real(theta) || theta.im.abs() > NEARLY_REAL * theta.re.abs().max(FLOOR)
            });
            let report = &mut |verdict, x: &[f64]| match verdict {
                Verdict::Root(quality) => {
                    complexes.iter_mut().zip(x).for_each(|(value, &real)| *value = Complex::lift(real));
                    plain &= found.insert(layout, &complexes[..n], quality, image) && quality.trusted;
                    witnessed = true;
                }
                Verdict::Unwanted => {}
                Verdict::Failed => plain = false,
            };
            let task = RealRoots {
                layout,
                coefficients,
                spectrum: &spectrum,
                eigenvalues: genuine,
                work: reals,
                report,
            };
            dispatch(InstructionSet::widest(), task);
            if plain && !witnessed {
                // Without a real root to vouch for the eigenvalues, a complex one must.
                spectrum.point(eigenvalues[0], complexes);
                let (x, rest) = complexes.split_at_mut(n);
                plain = Newton::new(layout, coefficients, rest).residual::<Tabled>(x) <= TRUSTED;
            }
            if plain {
                return;
            }
        }

        found.trace.counted = true;
        // Starts that are nearly roots go first, so that spurious eigenvalues are seldom polished.
        for hasty in [true, false] {
            for theta in eigenvalues.iter_mut().filter(|theta| theta.im >= 0.0 || method.is_some()) {
                if found.len == layout.roots || theta.re.is_nan() {
                    continue;
                }
                spectrum.point(*theta, complexes);
                let (x, rest) = complexes.split_at_mut(n);
                let hopeful =
                    !hasty || Newton::new(layout, coefficients, rest).residual::<Tabled>(x) <= TRUSTED;
                if !hopeful {
                    continue;
                }
                // The second pass skips it.
                theta.re = f64::NAN;
                if let Verdict::Root(quality) = polish(layout, coefficients, complexes) {
                    found.insert(layout, &complexes[..n], quality, image);
                }
            }
        }
    }
    found.settle_real(layout, coefficients, reals, real_only);
}
