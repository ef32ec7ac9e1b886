//! Homographies as input. Each stands for the points of a grid that it maps from the first image into its
//! own, which weighs its entries as the matches behind it would have.

use nalgebra::{Matrix3, Vector2};

use super::observations::MAX_VIEWS;
use super::plane::Plane;
use super::register::spans_plane;
use super::scene::{Motion, Point, Scene};
use super::{Exclusion, Job};
use crate::Observation;
use crate::sort::Sort;
use crate::{Error, Result};

/// Points along each side of the grid.
const GRID: usize = 9;
/// Where fewer of them land on the other image, its bounds are ignored.
const LEAST_OVERLAP: usize = 8;
/// A homography of unit norm with a smaller determinant flattens the image.
const SINGULAR: f64 = 1e-10;
/// Homographies of unit norm that differ by less are the same.
const SAME: f64 = 1e-12;
/// How far outside its image, in image sizes, a point may land when the bounds are ignored.
const REACH: f64 = 10.0;

pub(super) fn check(homographies: &[Matrix3<f64>]) -> Result<()> {
    if homographies.len() >= MAX_VIEWS {
        return Err(Error::limit(format!(
            "there are {} views; the limit is {MAX_VIEWS}",
            homographies.len() + 1
        )));
    }
    match homographies.iter().position(|matrix| !matrix.iter().all(|entry| entry.is_finite())) {
        Some(index) => {
            Err(Error::input(format!("the homography to view {} has a NaN or infinite entry", index + 1)))
        }
        None => Ok(()),
    }
}

pub(super) fn plane(job: &mut Job, homographies: &[Matrix3<f64>]) -> Result<Plane> {
    let [width, height] = job.options.size.map(f64::from);
    let cell = |index: usize| (index as f64 + 0.5) / GRID as f64;
    let pixel = |k: usize| Vector2::new(cell(k % GRID) * width - 0.5, cell(k / GRID) * height - 0.5);
    let grid: Vec<Vector2<f64>> = (0..GRID * GRID).map(|k| job.frame.normalised(&pixel(k))).collect();
    let mut scene = Scene::new(homographies.len() + 1, grid.len(), 0, job.has_two_lenses());
    scene.points = grid.iter().map(|image| Some(Point::on_plane(image.push(1.0)))).collect();
    let mut inliers = Vec::new();
    for (view, homography) in (1..).zip(homographies) {
        let matrix = job.frame.conjugate(&(homography / homography.amax())).normalize();
        let determinant = matrix.determinant();
        if determinant.is_nan() || determinant.abs() < SINGULAR {
            return Err(Error::input(format!("the homography to view {view} is singular")));
        }
        // Both cameras are on one side of the plane, which fixes the sign.
        let matrix = matrix * determinant.signum();
        let mapped = |keep: &dyn Fn(&Vector2<f64>) -> bool| -> Vec<Observation> {
            let images =
                grid.iter().map(|image| matrix * image.push(1.0)).enumerate().filter(|(_, y)| y.z > 0.0);
            let seen = images.map(|(point, y)| Observation { view, point, pixel: y.xy() / y.z });
            seen.filter(|seen| keep(&seen.pixel)).collect()
        };
        let is_enough = |seen: &Vec<Observation>| {
            seen.len() >= LEAST_OVERLAP
                && spans_plane(&seen.iter().map(|seen| seen.pixel).collect::<Vec<_>>())
        };
        let overlap = Some(mapped(&|image| job.options.contains(&job.frame.pixel(image)))).filter(is_enough);
        let overlap = overlap.or_else(|| Some(mapped(&|image| image.amax() < REACH)).filter(is_enough));
        if scene.motions.iter().flatten().any(|other| (other.matrix.normalize() - matrix).amax() < SAME) {
            job.exclusions[view] = Some(Exclusion::Duplicate);
        } else if let Some(seen) = overlap {
            scene.motions[view] = Some(Motion::linear(matrix));
            inliers.extend(seen);
        } else {
            job.exclusions[view] = Some(Exclusion::FewPoints);
        }
    }
    let mut points: Vec<usize> = inliers.iter().map(|seen| seen.point).collect();
    points.sort_unstable();
    points.dedup();
    inliers.extend(points.into_iter().map(|point| Observation { view: 0, point, pixel: grid[point] }));
    inliers.order_by_key(|seen| (seen.point, seen.view));
    Ok(Plane { scene, inliers, measured: None, off_plane: 0.0 })
}
