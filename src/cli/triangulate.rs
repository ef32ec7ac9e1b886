//! `eliminant triangulate`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Common, output};
use crate::io::features::{self, Features, Kind};
use crate::io::table::quote;
use crate::io::triangulation::{Report, Written};
use crate::io::views::Views;
use crate::io::{cameras, colmap, file};
use crate::vision::triangulate::{Estimate, Fronts, Method, Options, Triangulator};
use crate::{Error, Result};

/// Below this angle between rays, in degrees, a pixel of noise moves a depth by a tenth or more at a focal
/// length of 1,000.
const SMALL_ANGLE: f64 = 0.5;

/// Find points, lines or conics in space from their images in known cameras
///
/// Each result has the least squared error in front of its cameras, and a lower bound on that error. A track
/// that cannot be triangulated is named, and does not stop the rest.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  eliminant triangulate examples/data/scene/points.csv --cameras examples/data/scene/cameras.csv -o points.ply
  eliminant triangulate examples/data/scene/lines.csv --cameras examples/data/scene/cameras.csv --certify")]
pub(super) struct Arguments {
    /// Tracks in pixels, such as view,point,x,y, or the folder of a COLMAP text model; - reads standard input
    tracks: PathBuf,
    /// Cameras, with the columns view,p11,…,p34, or the folder of a COLMAP text model
    #[arg(long, value_name = "FILE")]
    cameras: Option<PathBuf>,
    /// The kind of feature [default: what the header names, or else points]
    #[arg(long, value_enum, value_name = "KIND")]
    features: Option<Kind>,
    /// Prove every result optimal, by branch and bound where need be: --method certified
    #[arg(long, conflicts_with = "method")]
    certify: bool,
    /// How much work goes into each track
    #[arg(long, value_enum, default_value_t = Method::Fast)]
    method: Method,
    /// The share of the cost by which a lower bound may fall short and still be a proof
    #[arg(long, value_name = "SHARE", default_value_t = Options::default().gap, allow_hyphen_values = true)]
    gap: f64,
    /// The most regions that branch and bound examines for one track
    #[arg(long, value_name = "N", default_value_t = Options::default().max_nodes)]
    max_nodes: usize,
    /// Which side of each camera is its front [default: voted, and given for a COLMAP model]
    #[arg(long, value_enum)]
    fronts: Option<Fronts>,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Write the result to a .json, .csv or .ply file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
enum Format {
    Json,
    Csv,
    Ply,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("json") => Ok(Self::Json),
            Some("csv") => Ok(Self::Csv),
            Some("ply") => Ok(Self::Ply),
            _ => Err(Error::input("the name of the output must end in .json, .csv or .ply").in_file(path)),
        }
    }
}

impl Arguments {
    fn options(&self) -> Options {
        let from_colmap = self.cameras.as_ref().unwrap_or(&self.tracks).is_dir();
        Options::default()
            .with_method(if self.certify { Method::Certified } else { self.method })
            .with_fronts(self.fronts.unwrap_or(if from_colmap { Fronts::Given } else { Fronts::Voted }))
            .with_gap(self.gap)
            .with_max_nodes(self.max_nodes)
            .with_threads(self.threads.unwrap_or(0))
    }

    fn read(&self) -> Result<(Views, Features)> {
        let mut views = match &self.cameras {
            None if self.tracks.is_dir() && self.features.is_none_or(|kind| kind == Kind::Points) => {
                let (views, points) = colmap::read(&self.tracks)?;
                return Ok((views, Features::Points(points)));
            }
            _ if self.tracks.is_dir() => {
                let help = "for other tracks in its views, give their file first and the model as --cameras";
                return Err(Error::input("a COLMAP model brings its own cameras and points").with_help(help));
            }
            None => {
                let error =
                    Error::input("this is not the folder of a COLMAP model, and no cameras are given");
                return Err(error
                    .in_file(&self.tracks)
                    .with_help("a file of tracks needs --cameras CAMERAS.csv"));
            }
            Some(folder) if folder.is_dir() => colmap::views(folder)?,
            Some(path) => cameras::read(path)?.into(),
        };
        let features = features::read(&self.tracks, self.features, &mut views)?;
        Ok((views, features))
    }
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    arguments.output.iter().try_for_each(|path| Format::of(path).map(drop))?;
    let (views, features) = arguments.read()?;
    let job = Job { arguments, common, views: &views };
    match &features {
        Features::Points(named) => job.run(&named.names, |triangulator| triangulator.points(&named.tracks)),
        Features::Lines(named) => job.run(&named.names, |triangulator| triangulator.lines(&named.tracks)),
        Features::Conics(named) => job.run(&named.names, |triangulator| triangulator.conics(&named.tracks)),
    }
}

struct Job<'a> {
    arguments: &'a Arguments,
    common: &'a Common,
    views: &'a Views,
}

impl Job<'_> {
    fn run<F: Written>(
        &self,
        names: &[String],
        work: impl Fn(&Triangulator) -> Result<Vec<Estimate<F>>>,
    ) -> Result<()> {
        let options = self.arguments.options();
        let estimates = {
            let (bar, done) = (output::progress(), AtomicUsize::new(0));
            let advance = |more: usize| {
                let done = done.fetch_add(more, Ordering::Relaxed) + more;
                if !bar.is_hidden() {
                    bar.set_message(format!("{done} of {} {}s", names.len(), F::NOUN));
                }
            };
            work(&Triangulator::new(&self.views.cameras, &options)?.with_progress(&advance))?
        };
        let report =
            Report { names, estimates: &estimates, views_without_camera: self.views.without_camera() };
        for path in &self.arguments.output {
            match Format::of(path)? {
                Format::Json => file::write(path, report.json().to_string() + "\n")?,
                Format::Csv => file::write(path, report.csv())?,
                Format::Ply => file::write(path, report.ply())?,
            }
        }
        output::print(&match (self.common.json, self.arguments.output.is_empty()) {
            (true, _) => report.json().to_string(),
            (false, true) => report.table() + &report.summary(),
            (false, false) => report.summary(),
        })?;
        warn_of_lenses(self.views, F::NOUN);
        check_outcome(&report, options.method)
    }
}

fn warn_of_lenses(views: &Views, noun: &str) {
    let Some((track, view)) = views.without_ray.first() else { return };
    let first = format!("{noun} {} in view {}", quote(track), quote(&views.names[*view]));
    output::warn(match views.without_ray.len() {
        1 => format!("the sighting of {first} is left out: the lens model maps no ray to it"),
        count => format!(
            "{count} sightings are left out, the first of {first}: the lens model maps no ray to them"
        ),
    });
}

/// Warns of what is doubtful, and fails if there is no answer or a proof that was asked for is missing.
fn check_outcome<F: Written>(report: &Report<F>, method: Method) -> Result<()> {
    let (noun, total, found) = (F::NOUN, report.names.len(), report.found().count());
    for name in report.views_without_camera {
        output::warn(format!("view {} has no camera, so what it sees is left out", quote(name)));
    }
    if found == 0 {
        return Err(Error::undetermined(format!("no {noun} could be triangulated")));
    }
    if found < total {
        output::warn(format!("{} of {total} {noun}s could not be triangulated", total - found));
    }
    let narrow =
        report.found().filter(|(.., feature)| feature.angle().is_some_and(|a| a < SMALL_ANGLE)).count();
    if narrow > 0 {
        output::warn(format!(
            "the depth of {narrow} of {found} {noun}s is uncertain: `angle` is under {SMALL_ANGLE}°"
        ));
    }
    let open = report.found().filter(|(_, estimate, _)| !estimate.certified).count();
    if method == Method::Certified && open > 0 {
        let message =
            format!("the gap of {open} of {found} {noun}s was not closed; their bounds hold all the same");
        return Err(Error::undetermined(message).with_help("allow more with --max-nodes or --gap"));
    }
    Ok(())
}
