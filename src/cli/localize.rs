//! `eliminant localize`.

use std::path::PathBuf;

use clap::ArgGroup;

use super::{Common, options, output};
use crate::io::{cameras, localization};
use crate::vision::RobustOptions;
use crate::vision::localize::{Query, THRESHOLD, localize};
use crate::vision::relative::{Image, Pinhole};
use crate::{Error, Result};

/// Place a camera in a map, by matches to its points and to its known views
///
/// The result is X_camera = R·X_world + t, and with --size the focal length too. When the matches do not
/// determine it, the reason is named and the exit status is 1.
#[derive(clap::Args)]
#[command(
    group(ArgGroup::new("input").required(true).multiple(true).args(["points", "matches"])),
    after_help = "Examples:
  eliminant localize examples/data/localize/points.csv --camera 1100,1100,639.5,479.5
  eliminant localize examples/data/localize/points.csv --size 1280x960 \\
      --matches examples/data/localize/matches.csv --cameras examples/data/localize/cameras.csv"
)]
pub(super) struct Arguments {
    /// Matches to points, with the columns u,v (a pixel) and x,y,z (the point)
    points: Option<PathBuf>,
    /// Matches to known views, with the columns view, x1,y1 (a pixel) and x2,y2 (the pixel in that view)
    #[arg(long, value_name = "FILE", requires = "cameras")]
    matches: Option<PathBuf>,
    /// The cameras of the known views, with the columns view,p11,…,p34
    #[arg(long, value_name = "FILE", requires = "matches")]
    cameras: Option<PathBuf>,
    /// The calibration of the camera to be placed
    #[arg(long, value_name = "FX,FY,CX,CY", value_parser = options::camera, allow_hyphen_values = true,
          conflicts_with_all = ["size", "principal_point"])]
    camera: Option<[f64; 4]>,
    /// The size of its image, if the focal length is to be found
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    size: Option<[u32; 2]>,
    /// Its principal point [default: the centre]
    #[arg(long, value_name = "X,Y", value_parser = options::principal_point, allow_hyphen_values = true)]
    principal_point: Option<[f64; 2]>,
    /// The largest error of an inlier, in pixels
    #[arg(long, value_name = "PX", value_parser = options::positive, allow_hyphen_values = true,
          default_value_t = THRESHOLD)]
    threshold: f64,
    /// Stop once a sample of inliers has been drawn with this probability
    #[arg(long, value_name = "P", default_value_t = RobustOptions::default().confidence)]
    confidence: f64,
    /// The most samples to draw
    #[arg(long, value_name = "N", default_value_t = RobustOptions::default().max_samples)]
    max_samples: usize,
    /// Return the first candidate, with a warning, when the matches determine no pose
    #[arg(long)]
    best_effort: bool,
}

impl Arguments {
    fn query(&self) -> Result<Query> {
        match (self.camera, self.size) {
            (Some([fx, fy, cx, cy]), _) => Ok(Query::Calibrated(Pinhole::new(fx, fy, cx, cy))),
            (None, Some([width, height])) => {
                let image = Image::new(width, height);
                Ok(Query::UnknownFocal(
                    self.principal_point.map_or(image, |[x, y]| image.with_principal_point(x, y)),
                ))
            }
            (None, None) => Err(Error::input("nothing is said of the camera to be placed")
                .with_help("give --camera fx,fy,cx,cy, or --size WxH to find its focal length")),
        }
    }
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let options =
        options::robust(arguments.threshold, arguments.confidence, arguments.max_samples, common.seed)
            .with_best_effort(arguments.best_effort);
    let query = arguments.query()?;
    let points = arguments.points.as_deref().map_or(Ok(Vec::new()), localization::points)?;
    let (mut views, mut matrices) = (Vec::new(), Vec::new());
    if let (Some(matches), Some(known)) = (&arguments.matches, &arguments.cameras) {
        let known = cameras::read(known)?;
        (views, matrices) = (localization::matches(matches, &known)?, known.matrices);
    }
    let found = {
        let progress = output::progress();
        progress.set_message(format!("estimating from {} matches", points.len() + views.len()));
        localize(&points, &views, &matrices, &query, &options)?
    };
    found.warnings().into_iter().for_each(output::warn);
    output::result(common, &localization::json(&found, &query), || localization::text(&found))?;
    found.determined().map(drop)
}
