//! `eliminant relpose`.

use std::path::PathBuf;

use super::{Common, options, output};
use crate::io::{self, epipolar_picture, file, matches};
use crate::vision::RobustOptions;
use crate::vision::relative::{self, Image, Model, Pinhole};
use crate::{Error, Result};

/// Find the relative pose of two views from point matches
///
/// The result is X2 = R·X1 + t with a unit t. When the matches do not determine it, the reason is named and
/// the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  eliminant relpose examples/data/matches.csv --camera 1100,1100,639.5,479.5 --svg matches.svg
  eliminant relpose examples/data/matches.csv --size 1280x960 --model shared-focal")]
pub(super) struct Arguments {
    /// Matches in pixels, with the columns x1,y1,x2,y2; - reads standard input
    matches: PathBuf,
    /// What is unknown of the cameras
    #[arg(long, value_enum, default_value_t = Kind::Calibrated)]
    model: Kind,
    /// The calibration of the first view, and for the calibrated model of the second too
    #[arg(long, value_name = "FX,FY,CX,CY", value_parser = options::camera, allow_hyphen_values = true)]
    camera: Option<[f64; 4]>,
    /// The calibration of the second view, if it differs
    #[arg(long, value_name = "FX,FY,CX,CY", value_parser = options::camera, allow_hyphen_values = true)]
    camera2: Option<[f64; 4]>,
    /// The size of the uncalibrated images
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    size: Option<[u32; 2]>,
    /// Their principal point [default: the centre]
    #[arg(long, value_name = "X,Y", value_parser = options::principal_point, allow_hyphen_values = true)]
    principal_point: Option<[f64; 2]>,
    /// The largest Sampson distance of an inlier, in pixels
    #[arg(long, value_name = "PX", value_parser = options::positive, allow_hyphen_values = true,
          default_value_t = RobustOptions::default().threshold)]
    threshold: f64,
    /// Stop once a sample of inliers has been drawn with this probability
    #[arg(long, value_name = "P", default_value_t = RobustOptions::default().confidence)]
    confidence: f64,
    /// The most samples to draw
    #[arg(long, value_name = "N", default_value_t = RobustOptions::default().max_samples)]
    max_samples: usize,
    /// Return the first candidate, with a warning, when the matches determine no answer
    #[arg(long)]
    best_effort: bool,
    /// Write the matches with a column `inlier` of 0 and 1
    #[arg(long, value_name = "FILE.csv")]
    mask: Option<PathBuf>,
    /// Draw the inliers and some epipolar lines
    #[arg(long, value_name = "FILE.svg")]
    svg: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// Nothing; needs --camera
    Calibrated,
    /// One focal length for both views; needs --size
    SharedFocal,
    /// The second view's focal length; needs --camera for the first and --size for the second
    OneFocal,
    /// The calibration, and one radial distortion for both views; needs --size
    Radial,
}

impl Arguments {
    fn model(&self) -> Result<Model> {
        let pinhole = |[fx, fy, cx, cy]: [f64; 4]| Pinhole::new(fx, fy, cx, cy);
        let first = self.camera.map(pinhole).ok_or_else(|| {
            let help = match self.model {
                Kind::Calibrated => "without a calibration, use --size WxH --model shared-focal",
                _ => "it is the calibration of the first view",
            };
            Error::input("this model needs --camera fx,fy,cx,cy").with_help(help)
        });
        let image =
            self.size.ok_or_else(|| Error::input("this model needs --size WxH")).map(|[width, height]| {
                let image = Image::new(width, height);
                self.principal_point.map_or(image, |[x, y]| image.with_principal_point(x, y))
            });
        let unused = match self.model {
            Kind::Calibrated => {
                self.principal_point.map(|_| ("--principal-point", "--camera holds it already"))
            }
            _ if self.camera2.is_some() => {
                Some(("--camera2", "with both views calibrated, leave out --model"))
            }
            Kind::OneFocal => None,
            _ => self.camera.map(|_| {
                ("--camera", "with one view calibrated use --model one-focal; with both, no --model")
            }),
        };
        let model = match self.model {
            Kind::Calibrated => {
                first.map(|first| Model::Calibrated(first, self.camera2.map_or(first, pinhole)))?
            }
            Kind::SharedFocal => Model::SharedFocal(image?),
            Kind::OneFocal => Model::OneFocal(first?, image?),
            Kind::Radial => Model::Radial(image?),
        };
        match unused {
            Some((option, help)) => {
                Err(Error::input(format!("{option} does not apply to this model")).with_help(help))
            }
            None => Ok(model),
        }
    }
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let options =
        options::robust(arguments.threshold, arguments.confidence, arguments.max_samples, common.seed)
            .with_best_effort(arguments.best_effort);
    let model = arguments.model()?;
    let matches = matches::read(&arguments.matches)?;
    let estimate = {
        let progress = output::progress();
        progress.set_message(format!("estimating from {} matches", matches[0].len()));
        relative::estimate(&matches[0], &matches[1], &model, &options)?
    };
    relative::warnings(&estimate, &matches[1], &model).into_iter().for_each(output::warn);
    if let Some(path) = &arguments.mask {
        file::write(path, matches::with_mask(&matches, &estimate.inliers))?;
    }
    if let Some(path) = &arguments.svg {
        file::write(path, epipolar_picture::draw(&matches, &estimate, &model))?;
    }
    output::result(common, &io::relative::json(&estimate, &model), || io::relative::text(&estimate, &model))?;
    estimate.determined().map(drop)
}
