//! The two-step solver for three views with a known axis, from measurements through to poses.

use super::entries;
use super::solvers::{FOUND, is_truth};

/// The parameters of the second step: the two rotations, the three image points, and then the lines.
const ROTATIONS: usize = 2;
const POINTS: usize = 9;

#[test]
fn two_steps_give_the_true_poses() {
    let (first, second) = (entries::named("axis_cayley").plan(), entries::named("axis_translations").plan());
    let scenes = entries::system("axis_translations");
    let finds_poses = |&seed: &u64| {
        let sample = scenes.sample(seed).unwrap();
        let (turns, measured) = sample.params.split_at(ROTATIONS);
        let rotations = first.real_roots(&measured[POINTS..]).unwrap();
        assert!(rotations.len() <= 6, "the false roots are never real");
        rotations.iter().any(|root| {
            let found: Vec<f64> = root.values.iter().map(|value| value.re).collect();
            let translations = second.real_roots(&[&found[..], measured].concat()).unwrap();
            found.iter().zip(turns).all(|(a, b)| (a - b).abs() <= FOUND)
                && translations.iter().any(|root| is_truth(root, sample.root.as_ref().unwrap()))
        })
    };
    let found = (0..1000).filter(finds_poses).count();
    assert!(found >= 990, "{found} of 1000");
}
