//! Focal lengths from two homographies of an unknown plane.
//!
//! Heikkilä, "Using Sparse Elimination for Solving Minimal Problems in Computer Vision", 2017, and faster
//! formulations through a Bézout matrix; each problem file derives its own. Both homographies map view 0 to
//! another view, with the principal point at 0. Their scale and sign do not matter, and results are most
//! accurate in units that bring the focal lengths near 1.

use nalgebra::Matrix3;

use super::Solutions;
use crate::vision::generated;

/// Instances handed to a generated batch solver at a time; a multiple of every lane width.
const CHUNK: usize = 16;

/// The focal lengths of view 0 and of the two other views.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Focals {
    /// That of view 0.
    pub reference: f64,
    /// That of the other views.
    pub others: f64,
}

/// The entries by rows, each matrix scaled to unit size so that their high powers stay in range.
fn params(first: &Matrix3<f64>, second: &Matrix3<f64>) -> [f64; 18] {
    let scales = [first, second].map(|matrix| 1.0 / matrix.amax());
    std::array::from_fn(|at| [first, second][at / 9][(at % 9 / 3, at % 3)] * scales[at / 9])
}

/// Roots come with every choice of signs, and the positive one is the camera.
fn focal(root: &[f64]) -> Option<f64> {
    (root[0] > 0.0).then_some(root[0])
}

fn focals(root: &[f64]) -> Option<Focals> {
    (root[0] > 0.0 && root[1] > 0.0).then(|| Focals { reference: root[0], others: root[1] })
}

fn keep<T: Copy + Default, const U: usize, const N: usize>(
    roots: &[[f64; U]],
    read: impl Fn(&[f64]) -> Option<T>,
) -> Solutions<T, N> {
    let mut solutions = Solutions::new();
    roots.iter().filter_map(|root| read(root)).take(N).for_each(|solution| solutions.push(solution));
    solutions
}

macro_rules! solver {
    ($(#[$doc:meta])* $single:ident, $batch:ident: $module:ident, $read:ident -> $solutions:ty) => {
        $(#[$doc])*
        pub fn $single(first: &Matrix3<f64>, second: &Matrix3<f64>) -> $solutions {
            keep(&generated::$module::solve(&params(first, second)), $read)
        }

        #[doc = concat!("[`", stringify!($single), "`] for many instances.")]
        pub fn $batch(first: &[Matrix3<f64>], second: &[Matrix3<f64>], solutions: &mut [$solutions]) {
            assert!(
                first.len() == second.len() && first.len() == solutions.len(),
                "a batch needs as many first homographies, second ones and places for solutions"
            );
            let (mut inputs, mut roots) = ([[0.0; 18]; CHUNK], [Default::default(); CHUNK]);
            for (chunk, solutions) in solutions.chunks_mut(CHUNK).enumerate() {
                let count = solutions.len();
                for (at, input) in (chunk * CHUNK..).zip(&mut inputs[..count]) {
                    *input = params(&first[at], &second[at]);
                }
                generated::$module::solve_batch(&inputs[..count], &mut roots[..count]);
                solutions.iter_mut().zip(&roots).for_each(|(solutions, roots)| *solutions = keep(roots, $read));
            }
        }
    };
}

solver! {
    /// The candidates for a focal length that all three views share, from a polynomial of degree 9 in f².
    ///
    /// Two homographies give one condition more than is needed, and this solver imposes only what it must. So
    /// it answers on noisy data too, and further views or the spare condition tell the candidates apart.
    focal_from_homographies, focal_from_homographies_batch: focal, focal -> Solutions<f64, 9>
}

solver! {
    /// The candidates for the focal length of the two other views, in units of that of view 0, which is known.
    focal_from_homographies_known_first, focal_from_homographies_known_first_batch:
        focal_known_first, focal -> Solutions<f64, 6>
}

solver! {
    /// The candidates for the focal length of view 0 and for another that the two other views share.
    focals_from_homographies, focals_from_homographies_batch: focals, focals -> Solutions<Focals, 17>
}

solver! {
    /// As [`focal_from_homographies`], by Heikkilä's equations as published: far slower, with other false
    /// candidates.
    focal_from_homographies_published, focal_from_homographies_published_batch:
        focal_published, focal -> Solutions<f64, 23>
}

solver! {
    /// As [`focals_from_homographies`], by Heikkilä's equations as published, which is far slower.
    focals_from_homographies_published, focals_from_homographies_published_batch:
        focals_published, focals -> Solutions<Focals, 17>
}
