//! The exact structure of every problem, and the counts that differ from the published ones.

use std::fmt::Write;

use eliminant::generate::{Analysis, Method, Options, analyze};
use eliminant::problem::System;

use super::entries;

/// Enough work for every count, and too little to compare methods on all but the smallest problems.
const EFFORT: f64 = 0.03;

fn analysis(system: &System) -> Analysis {
    analyze(system, &Options::default().with_method(Method::Template).with_effort(EFFORT)).unwrap()
}

fn count(text: &str) -> Option<usize> {
    analysis(&System::parse(text).unwrap()).root_count
}

#[test]
fn every_problem_keeps_its_structure() {
    let mut table = String::new();
    for entry in entries::all() {
        let system = entries::system(entry.name);
        let Analysis { root_count, symmetries, mixed_volume, .. } = analysis(&system);
        assert_eq!(root_count, Some(entry.roots), "{}", entry.name);
        let mut degrees = system.degrees();
        degrees.sort_unstable();
        let runs = degrees.chunk_by(|a, b| a == b).map(|run| format!("{} of degree {}", run.len(), run[0]));
        let terms: usize = system.supports().iter().map(Vec::len).sum();
        let sample = system.sample(0).unwrap();

        writeln!(table, "{}", entry.name).unwrap();
        writeln!(table, "  unknowns {}; {} parameters", system.unknowns().join(" "), sample.params.len())
            .unwrap();
        writeln!(table, "  equations {}; {terms} terms", runs.collect::<Vec<_>>().join(", ")).unwrap();
        let volume = mixed_volume.map_or(String::new(), |volume| format!("; mixed volume {volume}"));
        writeln!(table, "  roots {}; symmetries {symmetries}{volume}", entry.roots).unwrap();
    }
    insta::assert_snapshot!(table);
}

/// The (m, n) case with a quaternion and a focal length, as the paper writes it. `Z` holds the points in the
/// camera's frame: first the n that are known in space, then those on the m rays.
fn with_signed_focal(rays: usize, second_point: bool, points: &str) -> String {
    let first_ray = 2 + usize::from(second_point);
    let meets: String = (first_ray..first_ray + rays).map(|j| format!("meets({j}) = 0\n")).collect();
    let second = if second_point { "cross(ray(2), R*X[:,2] + z*(1 + q'*q)*ray(1)) = 0" } else { "" };
    format!(
        "unknowns q[3], f, z
        params u[2,6], X[3,6], d[3,6]
        let R = (1 - q'*q) * eye(3) + 2*skew(q) + 2*q*q'
        let ray(j) = [u[:,j]; f]
        let meets(j) = z * cross(ray(j), ray(1))' * R * d[:,j] + ray(j)' * R * cross(X[:,j], d[:,j])
        {meets}{second}
        scene
        let Z = {points}
        u = f * Z[1:2,:] * inv(diag(Z[3,:]))
        X = cayley(q)' * (Z - Z[:,1] * [1, 1, 1, 1, 1, 1])
        z = Z[3,1] / f"
    )
}

fn true_rotations(text: &str) -> String {
    text.replace("scene", "nonzero 1 + q'*q\nscene")
}

#[test]
fn five_rays_and_a_point_have_the_published_112_roots() {
    assert_eq!(count(&true_rotations(&with_signed_focal(5, false, "normal(3, 6)"))), Some(112));
}

#[test]
fn three_rays_and_two_points_have_the_published_40_roots_only_at_the_principal_point() {
    assert_eq!(count(&true_rotations(&with_signed_focal(3, true, "normal(3, 6)"))), Some(52));
    let special = with_signed_focal(3, true, "[[0; 0; normal()], normal(3, 5)]");
    assert_eq!((count(&special), count(&true_rotations(&special))), (Some(40), Some(32)));
}

#[test]
fn half_of_the_eight_uncalibrated_cameras_have_rank_one() {
    let quadrics = "unknowns z[3]
        params x[3,4], W[4,4], T[4,4], u[3,3], A[4,3], B[4,3]
        let depths = T * [z; 1]
        let P = x * diag(depths) * W
        let meets(j) = det([u[:,j], P * A[:,j], P * B[:,j]])
        [meets(1); meets(2); meets(3)] = 0\n";
    assert_eq!(count(quadrics), Some(8));
    assert_eq!(count(&format!("{quadrics}nonzero det(P[1:2,1:2])")), Some(4));
}

#[test]
fn two_roots_of_the_known_axis_are_false() {
    let text = entries::text("axis_cayley").replace("\nscene", "\nnonzero 1 + s2^2\nscene");
    assert_eq!(count(&text), Some(6));
}
