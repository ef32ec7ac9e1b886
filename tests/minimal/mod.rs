//! The built-in minimal solvers, on noise-free scenes whose truth is known. Each may miss the share of the truths
//! that `docs/benchmarks.md` states, and none where it has no figure.

mod scene;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use eliminant::vision::Pose;
use eliminant::vision::minimal::*;
use eliminant::vision::nalgebra::{Matrix3, Vector3};
use scene::{Instance, Scenes};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static COUNTING: Counting = Counting;

type Single<I, T, const N: usize> = fn(&I, &I) -> Solutions<T, N>;
type Batch<I, T, const N: usize> = fn(&[I], &[I], &mut [Solutions<T, N>]);

/// Data that determine nothing.
trait Spoil: Copy {
    fn filled(value: f64) -> Self;
}

impl<const POINTS: usize> Spoil for [Vector3<f64>; POINTS] {
    fn filled(value: f64) -> Self {
        [Vector3::repeat(value); POINTS]
    }
}

impl Spoil for Matrix3<f64> {
    fn filled(value: f64) -> Self {
        Matrix3::repeat(value)
    }
}

/// Asserts that each form misses at most `most` of `count` truths, and gives no solutions for the spoiled
/// instances among them. Returns the number of allocations.
fn check_roots<I: Spoil, Truth, T: Copy + Default, const N: usize>(
    (single, batch): (Single<I, T, N>, Batch<I, T, N>),
    (count, most): (usize, usize),
    mut draw: impl FnMut(&mut Scenes) -> Instance<I, Truth>,
    error: fn(&T, &Truth) -> f64,
) -> usize {
    let scenes = &mut Scenes::new(count as u64);
    let instances: Vec<_> = (0..count + 3).map(|_| draw(scenes)).collect();
    let (mut first, second): (Vec<_>, Vec<_>) = instances.iter().map(|i| (i.first, i.second)).unzip();
    let spoiled = [2, 9, 21];
    spoiled
        .into_iter()
        .zip([f64::NAN, f64::INFINITY, 0.0])
        .for_each(|(at, value)| first[at] = I::filled(value));
    let (mut singly, mut batched) = (vec![Solutions::new(); count + 3], vec![Solutions::new(); count + 3]);
    let before = ALLOCATIONS.get();
    batch(&first, &second, &mut batched);
    (0..count + 3).for_each(|at| singly[at] = single(&first[at], &second[at]));
    let allocations = ALLOCATIONS.get() - before;
    for found in [singly, batched] {
        assert!(spoiled.iter().all(|&at| found[at].is_empty()));
        let hits = found
            .iter()
            .zip(&instances)
            .filter(|(found, i)| found.iter().any(|s| error(s, &i.truth) <= 1e-6));
        let missed = count - hits.count();
        assert!(missed <= most, "{missed} of {count} missed");
    }
    allocations
}

/// `check_roots`, and that nothing is allocated.
fn check<I: Spoil, Truth, T: Copy + Default, const N: usize>(
    forms: (Single<I, T, N>, Batch<I, T, N>),
    counts: (usize, usize),
    draw: impl FnMut(&mut Scenes) -> Instance<I, Truth>,
    error: fn(&T, &Truth) -> f64,
) {
    assert_eq!(check_roots(forms, counts, draw, error), 0);
}

fn pose_error(found: &Pose, truth: &Pose) -> f64 {
    (found.rotation - truth.rotation).amax().max((found.translation - truth.translation).amax())
}

fn focal_pose_error(found: &FocalPose, (pose, focal): &(Pose, f64)) -> f64 {
    pose_error(&found.pose, pose).max((found.focal / focal - 1.0).abs())
}

fn radial_error(found: &RadialFundamental, (fundamental, division): &(Matrix3<f64>, f64)) -> f64 {
    let signed = found.fundamental * found.fundamental.dot(fundamental).signum();
    (signed - fundamental).amax().max((found.division - division).abs())
}

fn focal_error(found: &f64, truth: &[f64; 2]) -> f64 {
    (found / truth[1] - 1.0).abs()
}

fn focals_error(found: &Focals, truth: &[f64; 2]) -> f64 {
    focal_error(&found.others, truth).max((found.reference / truth[0] - 1.0).abs())
}

#[test]
fn five_points() {
    check((five_point, five_point_batch), (10_000, 0), Scenes::calibrated, pose_error);
}

#[test]
fn every_five_point_pose_fits_with_its_points_in_front() {
    let scenes = &mut Scenes::new(1);
    for Instance { first, second, .. } in (0..2000).map(|_| scenes.calibrated()) {
        for Pose { rotation, translation } in five_point(&first, &second) {
            assert!(
                (rotation.transpose() * rotation - Matrix3::identity()).amax() < 1e-6
                    && rotation.determinant() > 0.0
            );
            for (a, b) in first.iter().map(|x| rotation * x).zip(second) {
                let normal = a.cross(&b);
                assert!(normal.dot(&translation).abs() < 1e-7);
                assert!(b.cross(&translation).dot(&normal) > 0.0 && a.cross(&translation).dot(&normal) > 0.0);
            }
        }
    }
}

#[test]
fn six_points() {
    check(
        (six_point_shared_focal, six_point_shared_focal_batch),
        (10_000, 1),
        |s| s.with_focal(true),
        focal_pose_error,
    );
    check(
        (six_point_one_focal, six_point_one_focal_batch),
        (10_000, 0),
        |s| s.with_focal(false),
        focal_pose_error,
    );
}

#[test]
fn radial_distortion() {
    check((eight_point_radial, eight_point_radial_batch), (10_000, 5), Scenes::distorted, radial_error);
    check((nine_point_radial, nine_point_radial_batch), (10_000, 0), Scenes::distorted, radial_error);
}

#[test]
fn one_focal_length_from_homographies() {
    // With no offset all cameras look at one point, which gives the polynomial a fourfold root at zero.
    for offset in [0.2, 0.0] {
        let draw = |scenes: &mut Scenes| scenes.plane([1.2; 2], offset);
        check((focal_from_homographies, focal_from_homographies_batch), (10_000, 0), draw, focal_error);
    }
    let draw = |scenes: &mut Scenes| scenes.plane([1.2; 2], 0.2);
    check(
        (focal_from_homographies_published, focal_from_homographies_published_batch),
        (200, 0),
        draw,
        focal_error,
    );
    let draw = |scenes: &mut Scenes| scenes.plane([1.0, 1.4], 0.2);
    check(
        (focal_from_homographies_known_first, focal_from_homographies_known_first_batch),
        (10_000, 0),
        draw,
        focal_error,
    );
}

#[test]
#[ignore = "slow"]
fn two_focal_lengths_from_homographies() {
    let draw = |scenes: &mut Scenes| {
        let focals = [scenes.focal(), scenes.focal()];
        scenes.plane(focals, 0.2)
    };
    check((focals_from_homographies, focals_from_homographies_batch), (10_000, 10), draw, focals_error);
    // This one is past the size that a solver keeps on the stack.
    check_roots(
        (focals_from_homographies_published, focals_from_homographies_published_batch),
        (100, 0),
        draw,
        focals_error,
    );
}
