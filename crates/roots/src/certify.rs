//! The proof of a plan's roots: in doubles where that suffices, and otherwise with twice the digits.

use eliminant_core::kernel::layout::{Layout, span};
use num_complex::Complex64;

use crate::algebra::{Budget, Monomial, Polynomial};
use crate::ball::Ball;
use crate::double_double::DoubleDouble;
use crate::equations::Equations;
use crate::float::{Float, Size};
use crate::krawczyk::{Disc, Krawczyk, bound};
use crate::number::Wide;
use crate::sensitivity::widened;
use crate::{Root, rounded};

/// A coordinate this small, beside the same one of the other roots, is tried as zero if nothing else can be proved.
const NOISE: f64 = 1e-10;
/// The largest relative error of the coefficients with which more digits are worth a try, and of a root that they give.
const FINE: f64 = 1e-20;
const ACCURATE: f64 = 1e-9;

/// The equations of a layout in 128 bits, and then each `nonzero` polynomial alone.
struct Extended(Vec<Equations<2>>);

impl Extended {
    fn new(layout: &Layout, coefficients: &[DoubleDouble]) -> Option<Self> {
        let error = coefficients.iter().filter(|c| c.radius != 0.0).map(|c| c.radius / c.high.abs());
        let error = error.fold(0.0, |worst, error| if error < worst { worst } else { error });
        let n = layout.unknowns;
        let mut monomials = vec![Monomial::one(n)];
        for &[lower, unknown] in layout.products {
            monomials.push(&monomials[lower as usize] * &Monomial::variable(n, unknown as usize));
        }
        let polynomial = |k: usize| {
            let term = |at: usize| (monomials[layout.terms[at] as usize].clone(), coefficients[at]);
            Polynomial { terms: span(layout.polynomials, k).map(term).collect() }
        };
        let polynomials: Vec<_> = (0..layout.equations + layout.nonzero).map(polynomial).collect();
        let (equations, nonzero) = polynomials.split_at(layout.equations);
        let system = |list| {
            let mut system =
                Equations::with(n, list, |c: &DoubleDouble| Wide { re: c.widened(), im: Float::ZERO });
            // The error of the coefficients counts as so many more roundings.
            system.roundings += (error / Wide::<2>::noise(Size::from_f64(1.0), 1).to_f64()) as usize + 1;
            system
        };
        (error <= FINE).then(|| Self([equations].into_iter().chain(nonzero.chunks(1)).map(system).collect()))
    }

    fn prove(&self, start: &Root, units: &[f64]) -> Option<Disc> {
        let (units, budget) = (units.iter().map(|unit| unit.log2() as i64), &mut Budget::new(Budget::SECOND));
        let disc = self.0[0].polish(widened(&start.values), &units.collect::<Vec<_>>(), budget).ok()??;
        let root = rounded(&disc, start.values.len(), &self.0[0])?;
        let reach = |(radius, x): (&Size, &Complex64)| 4.0 * radius.to_f64() + f64::EPSILON * x.norm();
        let radii: Vec<f64> = disc.radii.iter().zip(&root.values).map(reach).collect();
        let is_accurate = radii.iter().zip(&root.values).all(|(&radius, x)| radius <= ACCURATE * x.norm());
        (is_accurate && !self.0[1..].iter().any(|nonzero| nonzero.may_vanish(&disc))).then_some((root, radii))
    }
}

/// Those of `roots` that are proved simple, accurate and distinct, for every choice of coefficients from the balls.
///
/// Surplus equations must be able to vanish at each, to within `slack` times their terms. `fine` gives the same
/// coefficients with more digits, and is called at most once.
pub fn certify(
    layout: &Layout,
    coefficients: &[Ball],
    fine: &dyn Fn() -> Option<Vec<DoubleDouble>>,
    roots: &[Root],
    slack: f64,
) -> Vec<Root> {
    let mut units: Vec<f64> = (0..layout.unknowns)
        .map(|i| roots.iter().map(|root| bound(root.values[i])).fold(0.0, f64::max))
        .collect();
    let largest = units.iter().copied().fold(0.0, f64::max);
    for unit in units.iter_mut().filter(|unit| **unit <= NOISE * NOISE * largest) {
        *unit = if largest > 0.0 { largest } else { 1.0 };
    }
    let (mut krawczyk, mut finer, mut extended) =
        (Krawczyk::new(layout, coefficients.to_vec(), slack), None, None);
    let mut prove = |start: &Root| {
        let in_doubles =
            |test: &mut Krawczyk| test.prove(start, &units, 0.0).or_else(|| test.prove(start, &units, NOISE));
        let mut disc = in_doubles(&mut krawczyk);
        if disc.is_none() && finer.is_none() {
            let fine = finer.insert(fine()).as_ref()?;
            krawczyk.coefficients.iter_mut().zip(fine).for_each(|(ball, fine)| *ball = ball.within(fine));
            disc = in_doubles(&mut krawczyk);
        }
        disc.or_else(|| {
            let extended = extended.get_or_insert_with(|| Extended::new(layout, finer.as_ref()?.as_ref()?));
            let (root, radii) = extended.as_ref()?.prove(start, &units)?;
            Some((Root { condition: Some(krawczyk.condition_at(&root.values)), ..root }, radii))
        })
    };
    let (mut proved, mut last): (Vec<Disc>, Option<&Root>) = (Vec::new(), None);
    for start in roots {
        let mirrored = last
            .take()
            .is_some_and(|last| last.values.iter().zip(&start.values).all(|(a, b)| a.conj() == *b));
        let disc = if mirrored {
            let mut disc = proved[proved.len() - 1].clone();
            disc.0.values.iter_mut().filter(|x| x.im != 0.0).for_each(|x| *x = x.conj());
            Some(disc)
        } else {
            prove(start)
        };
        let Some((root, radii)) = disc else { continue };
        let apart = |(other, reach): &Disc| {
            (0..radii.len()).any(|i| bound(root.values[i] - other.values[i]) > 2.0 * (radii[i] + reach[i]))
        };
        // A disc with a real centre holds a real root. Any other must miss its own mirror image.
        let is_settled = root.real || root.values.iter().zip(&radii).any(|(x, &radius)| x.im.abs() > radius);
        if is_settled && proved.iter().all(apart) {
            proved.push((root, radii));
            last = Some(start);
        }
    }
    proved.into_iter().map(|(root, _)| root).collect()
}
