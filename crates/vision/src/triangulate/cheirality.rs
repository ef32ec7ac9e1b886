//! Which side of each camera is its front.
//!
//! The sign of a camera matrix is arbitrary, and the rule sign(det M) fails in a mirrored or projective
//! world. So each track votes, in each of its views, for the side on which its linear estimate lies, with a
//! weight near 1 if that side is beyond doubt and near 0 if noise could have changed it.

use nalgebra::SVector;

use super::camera::Camera;
use super::cost::Term;
use super::local::Step;
use super::track::{Sighting, Track};

/// A vote has half weight when its feature is this many standard deviations from changing sides.
const HALF_WEIGHT: f64 = 10.0;
/// The weight, in each view, of the handedness that most cameras share. One sure track outweighs it.
const HANDEDNESS: f64 = 0.5;
/// The votes that it takes to call the whole world mirrored: two views at two standard deviations.
const MIRRORING: f64 = 0.08;

/// For each view of a track, a weight that is positive if the track is in front as the camera stands.
pub(super) fn votes<S: Sighting<N, R>, const N: usize, const R: usize>(
    cameras: &[Camera],
    sightings: &[S],
) -> Vec<(usize, f64)> {
    let Ok(track) = Track::new(cameras, sightings) else { return Vec::new() };
    let x = S::linear(&track);
    let Some(step) = Step::at(&track.cost, &x) else { return Vec::new() };
    let variance = track.cost.value(&x).max(track.resolution(&x).powi(2));
    let vote = |(seen, term): (&&S, &Term<N, R>)| {
        let doubt = |form: &SVector<f64, N>| {
            variance * form.dot(&(step.covariance * form)).abs() / form.dot(&x).powi(2)
        };
        let weight = 1.0 / (1.0 + HALF_WEIGHT * HALF_WEIGHT * (doubt(&term.depth) + doubt(&term.ahead)));
        (seen.view(), weight.copysign(term.depth.dot(&x) * term.ahead.dot(&x)))
    };
    track.sightings.iter().zip(&track.cost.terms).map(vote).filter(|(_, weight)| !weight.is_nan()).collect()
}

/// Turns round the cameras that the votes say face backwards.
pub(super) fn elect(cameras: &mut [Camera], votes: impl Iterator<Item = (usize, f64)>) {
    let mut tallies = vec![0.0; cameras.len()];
    votes.for_each(|(view, weight)| tallies[view] += weight);
    let finite = cameras.iter().zip(&tallies).filter(|(camera, _)| camera.centre.is_some());
    // Doubtful tracks alone do not mirror the world.
    let mirrored = finite.map(|(_, tally)| tally).sum::<f64>() < -MIRRORING;
    let shared = if mirrored { -HANDEDNESS } else { HANDEDNESS };
    for (camera, tally) in cameras.iter_mut().zip(tallies) {
        if tally + camera.centre.map_or(0.0, |_| shared) < 0.0 {
            camera.matrix = -camera.matrix;
        }
    }
}
