//! `eliminant calibrate`.

use std::path::{Path, PathBuf};

use super::{Common, options, output};
use crate::io::calibration::{self, export, report};
use crate::io::tracks::Tracks;
use crate::io::{file, homographies, table, tracks};
use crate::vision::Observation;
use crate::vision::calibrate::{self, Calibration, Distortion, Failure, Options, ReferenceFocal, Solver};
use crate::{Error, ErrorKind, Result};

/// Find a camera from three or more views of any flat surface
#[derive(clap::Args)]
#[command(after_help = "Example:\n  eliminant calibrate examples/data/opencv-left/tracks.csv --size 640x480")]
pub(super) struct Arguments {
    /// Points followed through the views: a table with the columns view,point,x,y
    #[arg(required_unless_present = "homographies", conflicts_with = "homographies")]
    tracks: Option<PathBuf>,
    /// In place of tracks: 3×3 matrices, as JSON or text, that map pixels of view 0 to each other view
    #[arg(long, value_name = "FILE")]
    homographies: Option<PathBuf>,
    /// Width and height of the images, in pixels
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    size: [u32; 2],
    /// Hold the principal point here [default: estimated if the data determine it]
    #[arg(long, value_name = "X,Y", value_parser = options::principal_point, allow_hyphen_values = true)]
    principal_point: Option<[f64; 2]>,
    /// The radial distortion to estimate
    #[arg(long, value_enum, default_value = "auto")]
    distortion: DistortionName,
    /// The reference view has another focal length: `unknown`, or its value in pixels
    #[arg(long, value_name = "unknown|PIXELS", value_parser = reference_focal)]
    reference_focal: Option<ReferenceFocal>,
    /// The reference view [default: the best connected; with --reference-focal, the first by name]
    #[arg(long, value_name = "NAME", conflicts_with = "homographies")]
    reference_view: Option<String>,
    /// The largest error of an inlier [default: set by the noise, up to 2% of the image]
    #[arg(long, value_name = "PIXELS", value_parser = options::positive, conflicts_with = "homographies")]
    threshold: Option<f64>,
    /// The minimal solver for triplets of views
    #[arg(long, value_enum, default_value = "fast")]
    solver: SolverName,
    /// Write the camera as OpenCV YAML
    #[arg(long, value_name = "FILE", help_heading = "Output files")]
    opencv: Option<PathBuf>,
    /// Write the camera as COLMAP's cameras.txt
    #[arg(long, value_name = "FILE", help_heading = "Output files")]
    colmap: Option<PathBuf>,
    /// Write the camera as ROS camera_info YAML
    #[arg(long, value_name = "FILE", help_heading = "Output files")]
    ros: Option<PathBuf>,
    /// Write an HTML page with the result, votes, residuals, coverage and cameras
    #[arg(long, value_name = "FILE", help_heading = "Output files")]
    report: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DistortionName {
    Auto,
    None,
    K1,
    K1k2,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SolverName {
    Fast,
    Published,
}

fn reference_focal(text: &str) -> Result<ReferenceFocal, String> {
    if text == "unknown" {
        return Ok(ReferenceFocal::Unknown);
    }
    options::positive(text).map(ReferenceFocal::Known).map_err(|cause| cause + ", or `unknown`")
}

impl Arguments {
    fn options(&self, seed: u64) -> Options {
        let mut options = Options::new(self.size[0], self.size[1]);
        options.principal_point = self.principal_point.map(Into::into);
        options.distortion = match self.distortion {
            DistortionName::Auto => Distortion::Auto,
            DistortionName::None => Distortion::None,
            DistortionName::K1 => Distortion::K1,
            DistortionName::K1k2 => Distortion::K1K2,
        };
        options.reference_focal = self.reference_focal.unwrap_or_default();
        options.solver = match self.solver {
            SolverName::Fast => Solver::Fast,
            SolverName::Published => Solver::Published,
        };
        (options.threshold, options.seed) = (self.threshold, seed);
        options
    }

    /// Refuses to write over the input, or two files to one place.
    fn check_outputs(&self, input: &Path) -> Result<()> {
        let resolved = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let mut taken = vec![resolved(input)];
        for path in [&self.opencv, &self.colmap, &self.ros, &self.report].into_iter().flatten() {
            let is_device = path.metadata().is_ok_and(|found| !found.is_file());
            if !is_device && taken.contains(&resolved(path)) {
                return Err(Error::input("it is also the input or another output").in_file(path));
            }
            taken.push(resolved(path));
        }
        Ok(())
    }
}

/// The input of a calibration, and how it went.
struct Attempt {
    names: Vec<String>,
    points: Vec<String>,
    observations: Vec<Observation>,
    warnings: Vec<String>,
    outcome: Result<Calibration, Failure>,
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let options = arguments.options(common.seed);
    options.check()?;
    let input = arguments.tracks.as_ref().or(arguments.homographies.as_ref());
    let input = input.ok_or_else(|| Error::input("give a file of tracks, or --homographies"))?;
    arguments.check_outputs(input)?;
    let Attempt { names, points, observations, mut warnings, outcome } = match arguments.tracks {
        Some(_) => from_tracks(input, arguments.reference_view.as_deref(), options.clone())?,
        None => from_homographies(input, &options)?,
    };
    warnings.extend(calibration::warnings(&outcome, &options, &names));
    warnings.iter().for_each(output::warn);
    let found = match outcome {
        Ok(found) => found,
        Err(failure) if failure.error.kind() == ErrorKind::Undetermined => {
            let (used, all) = (calibration::used(&failure.views), failure.views.len());
            let lines =
                [("focal length", "not determined".to_owned()), ("views", format!("{used} of {all}"))];
            output::result(common, &calibration::failure_json(&failure, &names), || aligned(&lines))?;
            return Err(failure.error);
        }
        Err(failure) => return Err(failure.error.in_file(input)),
    };
    let source = input.file_name().unwrap_or_default().to_string_lossy();
    let (calibration, names, observations, warnings) = (&found, &names[..], &observations[..], &warnings[..]);
    let subject = report::Subject { source: &source, calibration, names, observations, warnings };
    let write = |path: &Option<PathBuf>, contents: &dyn Fn() -> String| {
        path.as_ref().map_or(Ok(()), |path| file::write(path, contents()))
    };
    write(&arguments.opencv, &|| export::opencv(calibration))?;
    write(&arguments.colmap, &|| export::colmap(calibration))?;
    write(&arguments.ros, &|| export::ros(calibration))?;
    write(&arguments.report, &|| report::html(&subject))?;
    output::result(common, &calibration::json(calibration, names, &points), || {
        aligned(&calibration::summary(calibration, names))
    })
}

fn aligned(lines: &[(&str, String)]) -> String {
    lines.iter().map(|(label, value)| format!("{label:<17}{value}\n")).collect()
}

fn from_tracks(path: &Path, reference: Option<&str>, mut options: Options) -> Result<Attempt> {
    let progress = output::progress();
    progress.set_message("reading the tracks");
    let Tracks { views: names, points, observations, lines } = tracks::read(path)?.sorted_by_name();
    if let Some(name) = reference {
        let missing = || Error::input(format!("there is no view named {}", table::quote(name))).in_file(path);
        options.reference_view = Some(names.iter().position(|view| view == name).ok_or_else(missing)?);
    }
    let mut outside = observations.iter().zip(lines).filter(|(seen, _)| !options.contains(&seen.pixel));
    let warning = outside.next().map(|(_, line)| {
        let ([width, height], count) = (options.size, 1 + outside.count());
        format!(
            "{count} of {} points lie outside the {width}x{height} image, the first on line {line}; \
             unless the tracks are undistorted, check --size",
            observations.len()
        )
    });
    let report = |stage: &str| progress.set_message(stage.to_owned());
    let outcome = calibrate::from_tracks_with_progress(&observations, &options, &report);
    Ok(Attempt { names, points, observations, warnings: warning.into_iter().collect(), outcome })
}

fn from_homographies(path: &Path, options: &Options) -> Result<Attempt> {
    let matrices = homographies::read(path)?;
    let names = (0..=matrices.len()).map(|view| view.to_string()).collect();
    let outcome = calibrate::from_homographies(&matrices, options);
    Ok(Attempt { names, points: Vec::new(), observations: Vec::new(), warnings: Vec::new(), outcome })
}
