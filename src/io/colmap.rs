//! COLMAP's text model: the lenses of `cameras.txt`, and the poses and observations of `images.txt`.
//!
//! Its origin is the corner of the top-left pixel, so half a pixel is taken off everything.

use std::collections::HashMap;
use std::path::Path;

use nalgebra::{Matrix2, Matrix3, Quaternion, UnitQuaternion, Vector2, Vector3};

use super::features::{Named, sighting};
use super::file;
use super::table::quote;
use super::views::Views;
use crate::vision::triangulate::lens::{Distortion, Lens};
use crate::vision::triangulate::{Pixel, check_camera};
use crate::{Error, Result};

/// The name of each model, its numbers of focal lengths and of coefficients, and whether it is a fisheye.
const MODELS: [(&str, usize, usize, bool); 9] = [
    ("SIMPLE_PINHOLE", 1, 0, false),
    ("PINHOLE", 2, 0, false),
    ("SIMPLE_RADIAL", 1, 1, false),
    ("RADIAL", 1, 2, false),
    ("OPENCV", 2, 4, false),
    ("FULL_OPENCV", 2, 8, false),
    ("SIMPLE_RADIAL_FISHEYE", 1, 1, true),
    ("RADIAL_FISHEYE", 1, 2, true),
    ("OPENCV_FISHEYE", 2, 4, true),
];
const HALF_PIXEL: Vector2<f64> = Vector2::new(0.5, 0.5);

/// The views of the model in a folder, known by their names and their ids, and its tracks.
pub(crate) fn read(folder: &Path) -> Result<(Views, Named<Pixel>)> {
    let (cameras, images) = (folder.join("cameras.txt"), folder.join("images.txt"));
    if !cameras.exists() {
        let help = if folder.join("cameras.bin").exists() {
            "this model is binary: convert it with `colmap model_converter --output_type TXT`"
        } else {
            "a folder must be a COLMAP text model, with cameras.txt and images.txt"
        };
        return Err(Error::input("it has no cameras.txt").in_file(folder).with_help(help));
    }
    let lenses = lenses(&file::read_text(&cameras)?).map_err(|error| error.in_file(&cameras))?;
    parse_images(&file::read_text(&images)?, &lenses).map_err(|error| error.in_file(&images))
}

/// The views alone.
pub(crate) fn views(folder: &Path) -> Result<Views> {
    Ok(Views { without_ray: Vec::new(), ..read(folder)?.0 })
}

/// The trimmed lines that are not comments, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.starts_with('#'))
}

fn numbers(fields: &[&str]) -> Result<Vec<f64>> {
    let number = |field: &&str| {
        let value = field.parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| Error::input(format!("{} is not a finite number", quote(field))))
    };
    fields.iter().map(number).collect()
}

fn lenses(text: &str) -> Result<HashMap<String, Lens>> {
    let mut lenses = HashMap::new();
    for (number, line) in lines(text).filter(|(_, line)| !line.is_empty()) {
        let fields: Vec<&str> = line.split_whitespace().collect();
        if lenses
            .insert(fields[0].to_owned(), lens(&fields).map_err(|error| error.at_line(number))?)
            .is_some()
        {
            return Err(Error::input(format!("camera {} is listed twice", quote(fields[0]))).at_line(number));
        }
    }
    Ok(lenses)
}

fn lens(fields: &[&str]) -> Result<Lens> {
    let [_, name, _, _, parameters @ ..] = fields else {
        return Err(Error::input("a camera is CAMERA_ID MODEL WIDTH HEIGHT PARAMS[]"));
    };
    let &(_, focals, count, fisheye) = MODELS.iter().find(|model| model.0 == *name).ok_or_else(|| {
        let help = format!("the models are {}", MODELS.map(|model| model.0).join(", "));
        Error::input(format!("the camera model {} is not supported", quote(name))).with_help(help)
    })?;
    let values = numbers(parameters)?;
    if values.len() != focals + 2 + count {
        return Err(Error::input(format!(
            "{name} has {} parameters, not {}",
            focals + 2 + count,
            values.len()
        )));
    }
    let focal = Vector2::new(values[0], values[focals - 1]);
    if focal.min() <= 0.0 {
        return Err(Error::input("a focal length must be positive"));
    }
    let coefficient = |at: usize| values.get(focals + 2 + at).copied().unwrap_or(0.0);
    let distortion = if fisheye {
        Distortion::Fisheye(std::array::from_fn(coefficient))
    } else {
        Distortion::Rational(std::array::from_fn(coefficient))
    };
    Ok(Lens {
        focal,
        principal_point: Vector2::new(values[focals], values[focals + 1]) - HALF_PIXEL,
        distortion,
    })
}

fn parse_images(text: &str, lenses: &HashMap<String, Lens>) -> Result<(Views, Named<Pixel>)> {
    let (mut views, mut points, mut ids) = (Views::default(), Named::new(), Vec::new());
    let mut lines = lines(text);
    while let Some((number, line)) = lines.find(|(_, line)| !line.is_empty()) {
        ids.push(image(line, lenses, &mut views).map_err(|error| error.at_line(number))?);
        // The next line lists the image's features, and is empty if it has none.
        if let Some((number, line)) = lines.next() {
            observations(line, &mut views, &mut points).map_err(|error| error.at_line(number))?;
        }
    }
    if ids.is_empty() {
        return Err(Error::input("the model has no images"));
    }
    for (view, id) in ids.into_iter().enumerate() {
        views.numbers.entry(id.to_owned()).or_insert(view);
    }
    Ok((views, points))
}

/// Adds a view, and returns its id.
fn image<'a>(line: &'a str, lenses: &HashMap<String, Lens>, views: &mut Views) -> Result<&'a str> {
    let fields: Vec<&str> = line.split_whitespace().collect();
    if fields.len() < 10 {
        return Err(Error::input("an image is IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME"));
    }
    let (pose, name) = (numbers(&fields[1..8])?, fields[9..].join(" "));
    let missing = || Error::input(format!("cameras.txt has no camera {}", quote(fields[8])));
    let lens @ &Lens { focal, principal_point, .. } = lenses.get(fields[8]).ok_or_else(missing)?;
    let rotation = UnitQuaternion::try_new(Quaternion::new(pose[0], pose[1], pose[2], pose[3]), 0.0)
        .ok_or_else(|| Error::input("the quaternion is zero"))?;
    let mut camera = rotation.to_rotation_matrix().matrix().insert_column(3, 0.0);
    camera.set_column(3, &Vector3::new(pose[4], pose[5], pose[6]));
    let camera =
        Matrix3::new(focal.x, 0.0, principal_point.x, 0.0, focal.y, principal_point.y, 0.0, 0.0, 1.0)
            * camera;
    check_camera(&camera, &quote(&name))?;
    if views.number(&name) < views.cameras.len() {
        return Err(Error::input(format!("the image {} is listed twice", quote(&name))));
    }
    views.cameras.push(camera);
    views.lenses.push(*lens);
    Ok(fields[0])
}

/// Adds the features of the last view that belong to a point.
fn observations(line: &str, views: &mut Views, points: &mut Named<Pixel>) -> Result<()> {
    let fields: Vec<&str> = line.split_whitespace().collect();
    if !fields.len().is_multiple_of(3) {
        return Err(Error::input("the line after an image must hold triples X Y POINT3D_ID, or be empty"));
    }
    for triple in fields.chunks(3).filter(|triple| triple[2] != "-1") {
        let pixel = Vector2::from_column_slice(&numbers(triple)?[..2]) - HALF_PIXEL;
        let view = views.cameras.len() - 1;
        Pixel::new(view, pixel).validate().map_err(Error::input)?;
        points.add(triple[2], sighting(views, view, pixel, Matrix2::identity()), view, views);
    }
    Ok(())
}
