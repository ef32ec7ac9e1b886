//! The roots of the real eigenvalues of one instance, recovered and polished with one root in each lane.

use super::lane::{Lane, MAX_WIDTH, Mask, Task};
use super::layout::{Choice, Layout, take};
use super::number::Complex;
use super::polish::FLOOR;
use super::recover;
use super::spectrum::Spectrum;
use super::unfused::Unfused;
use super::verdict::{Verdict, polish_lanes};

pub struct RealRoots<'a> {
    pub layout: &'a Layout<'a>,
    pub coefficients: &'a [f64],
    pub spectrum: &'a Spectrum<'a>,
    /// Those that are not real are passed over.
    pub eigenvalues: &'a [Complex],
    /// As many numbers as the layout's `real_work`.
    pub work: &'a mut [f64],
    /// Is told what became of each eigenvalue in turn, and the point.
    pub report: &'a mut dyn FnMut(Verdict, &[f64]),
}

pub fn is_real(theta: &Complex) -> bool {
    theta.im == 0.0 && !theta.re.is_nan()
}

impl Task for RealRoots<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lane>(self) {
        let Self { layout, coefficients, spectrum, eigenvalues, mut work, report } = self;
        let (n, single) = (layout.unknowns, take(&mut work, layout.root_work()));
        // SAFETY: the lanes that `dispatch` chooses consist of `f64`s, so any such numbers are valid lanes.
        let lanes = unsafe { work.align_to_mut::<Unfused<L>>() }.1;
        let mut real = eigenvalues.iter().filter(|theta| is_real(theta)).peekable();
        while let Some(first) = real.peek() {
            let (mut thetas, mut count) = ([first.re; MAX_WIDTH], 0);
            for theta in real.by_ref().take(L::WIDTH) {
                thetas[count] = theta.re;
                count += 1;
            }
            if layout.choice == Choice::Chains {
                let (x, rest) = lanes.split_at_mut(n);
                recover::root(layout, spectrum.reduced(), Unfused::load(&thetas), rest, x);
            } else {
                lanes[..n].fill(Unfused::zero());
                for lane in 0..count {
                    spectrum.point(thetas[lane], single);
                    for i in 0..n {
                        let mut values = lanes[i].to_array();
                        values[lane] = single[i];
                        lanes[i] = Unfused::load(&values);
                    }
                }
            }
            let mut imaginary = L::mask(false);
            for step in layout.steps {
                let negative = lanes[step.unknown as usize].lt(Unfused::splat(-FLOOR));
                imaginary = imaginary | (L::mask(step.order == 2) & negative);
            }
            let used = L::load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).lt(L::splat(count as f64));
            let polished = polish_lanes(layout, coefficients, lanes, used & !imaginary);
            for lane in 0..count {
                for i in 0..n {
                    single[i] = lanes[i].to_array()[lane];
                }
                let verdict =
                    if imaginary.has(lane) { Verdict::Unwanted } else { polished.verdict(layout, lane) };
                report(verdict, &single[..n]);
            }
        }
    }
}
