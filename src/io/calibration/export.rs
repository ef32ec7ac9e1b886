//! A camera in the files of OpenCV, COLMAP and ROS.

use crate::vision::calibrate::{Calibration, Camera};

/// The YAML of `cv::FileStorage`, with the node names of OpenCV's calibration sample.
pub(crate) fn opencv(calibration: &Calibration) -> String {
    let camera = &calibration.camera;
    let [width, height] = camera.size;
    let node = |name: &str, rows: usize, entries: &[f64]| {
        let (columns, data) = (entries.len() / rows, list(entries));
        format!("{name}: !!opencv-matrix\n   rows: {rows}\n   cols: {columns}\n   dt: d\n   data: {data}\n")
    };
    format!(
        "%YAML:1.0\n---\nimage_width: {width}\nimage_height: {height}\n{}{}avg_reprojection_error: {}\n",
        node("camera_matrix", 3, camera.matrix().transpose().as_slice()),
        node("distortion_coefficients", 5, &camera.distortion()),
        real(calibration.rms),
    )
}

/// COLMAP's `cameras.txt`. Its origin is the corner of the top-left pixel, half a pixel from ours. A
/// reference view with a focal length of its own is camera 2.
pub(crate) fn colmap(calibration: &Calibration) -> String {
    let cameras =
        [calibration.camera].into_iter().chain(calibration.reference_camera.map(|(camera, _)| camera));
    let line = |(number, camera): (usize, Camera)| {
        let Camera { size: [width, height], focal, principal_point, radial: [k1, k2], .. } = camera;
        let parameters =
            [focal, principal_point.x + 0.5, principal_point.y + 0.5, k1, k2].map(real).join(" ");
        format!("{number} RADIAL {width} {height} {parameters}\n")
    };
    "# CAMERA_ID MODEL WIDTH HEIGHT f cx cy k1 k2\n".to_owned()
        + &(1..).zip(cameras).map(line).collect::<String>()
}

/// The YAML that ROS's `camera_info_manager` loads. Rectified images keep the same camera matrix.
pub(crate) fn ros(calibration: &Calibration) -> String {
    let camera = &calibration.camera;
    let [width, height] = camera.size;
    let node = |name: &str, rows: usize, entries: &[f64]| {
        format!("{name}:\n  rows: {rows}\n  cols: {}\n  data: {}\n", entries.len() / rows, list(entries))
    };
    format!(
        "image_width: {width}\nimage_height: {height}\ncamera_name: camera\n{}distortion_model: plumb_bob\n{}{}{}",
        node("camera_matrix", 3, camera.matrix().transpose().as_slice()),
        node("distortion_coefficients", 1, &camera.distortion()),
        node("rectification_matrix", 3, nalgebra::Matrix3::identity().as_slice()),
        node("projection_matrix", 3, camera.matrix().insert_column(3, 0.0).transpose().as_slice()),
    )
}

/// A number that reads back exactly. It has a point and no exponent, since YAML 1.1 takes `1e-5` for text.
fn real(value: f64) -> String {
    if value.fract() == 0.0 { format!("{value:.1}") } else { value.to_string() }
}

fn list(entries: &[f64]) -> String {
    format!("[{}]", entries.iter().copied().map(real).collect::<Vec<_>>().join(", "))
}
