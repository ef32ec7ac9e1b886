//! The 2-norm of a large matrix, by Golub–Kahan bidiagonalisation.

use faer::{ColRef, Mat};
use rand::RngExt;

use crate::dense::{Number, singular_values};
use crate::random::{Rng, seeded};

/// Adds the product of a matrix, or if the flag is set of its adjoint, with one vector to another.
type AddProduct<'a, T> = dyn Fn(bool, &[T], &mut [T]) + 'a;

pub(crate) fn length<T: Number>(vector: &[T]) -> f64 {
    ColRef::from_slice(vector).norm_l2()
}

pub(crate) fn random_vector<T: Number>(length: usize, rng: &mut Rng) -> Vec<T> {
    (0..length).map(|_| (rng.random::<f64>() - 0.5).into()).collect()
}

/// A lower bound of the norm of a matrix of this shape. It is typically short by 1/`steps`² or less, if the largest
/// singular values lie dense.
pub(crate) fn estimate<T: Number>(
    (rows, columns): (usize, usize),
    steps: usize,
    add_product: &AddProduct<T>,
) -> f64 {
    let (mut vector, mut earlier) = (random_vector::<T>(columns, &mut seeded(0)), vec![T::from(0.0); rows]);
    let (mut bidiagonal, mut size) = (Mat::<f64>::zeros(steps, steps + 1), length(&vector));
    for step in 0..2 * steps {
        vector.iter_mut().for_each(|entry| *entry = entry.times(1.0 / size));
        earlier.iter_mut().for_each(|entry| *entry = entry.times(-size));
        add_product(step % 2 == 1, &vector, &mut earlier);
        std::mem::swap(&mut vector, &mut earlier);
        size = length(&vector);
        // What is left of an exhausted space is rounding.
        if size <= f64::EPSILON.sqrt() * bidiagonal[(0, 0)] {
            break;
        }
        bidiagonal[(step / 2, step.div_ceil(2))] = size;
    }
    singular_values(bidiagonal.as_ref()).map_or(0.0, |values| values[0])
}
