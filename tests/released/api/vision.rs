//! Minimal solvers and estimators.

use std::error::Error;
use std::fmt::{Debug, Display};

use eliminant::vision::nalgebra::{Matrix2, Matrix3, Matrix3x4, Matrix4, Matrix5, Vector2, Vector3, Vector4};
use eliminant::vision::{self, calibrate, homography, localize, minimal, relative, triangulate};

functions! {
    calibrate::Options::new(u32, u32) -> calibrate::Options;
    calibrate::Camera::matrix(&calibrate::Camera) -> Matrix3<f64>;
    calibrate::Camera::distortion(&calibrate::Camera) -> [f64; 5];
    calibrate::Camera::project(&calibrate::Camera, &Vector3<f64>) -> Vector2<f64>;
    calibrate::from_tracks(&[vision::Observation], &calibrate::Options)
        -> Result<calibrate::Calibration, calibrate::Failure>;
    calibrate::from_tracks_with_progress(&[vision::Observation], &calibrate::Options, &dyn Fn(&str))
        -> Result<calibrate::Calibration, calibrate::Failure>;
    calibrate::from_homographies(&[Matrix3<f64>], &calibrate::Options)
        -> Result<calibrate::Calibration, calibrate::Failure>;
    homography::decompose(&Matrix3<f64>) -> minimal::Solutions<homography::PlanarMotion, 4>;
    homography::estimate(&[Vector2<f64>], &[Vector2<f64>], &vision::RobustOptions)
        -> eliminant::Result<homography::Estimate>;
    homography::fit(&[Vector2<f64>], &[Vector2<f64>]) -> eliminant::Result<Matrix3<f64>>;
    localize::Localization::inlier_count(&localize::Localization) -> usize;
    localize::Localization::determined(localize::Localization) -> eliminant::Result<localize::Localization>;
    localize::localize(&[localize::PointMatch], &[localize::ViewMatch], &[Matrix3x4<f64>], &localize::Query, &vision::RobustOptions)
        -> eliminant::Result<localize::Localization>;
    localize::Flaw::name(&localize::Flaw) -> &'static str;
    localize::Flaw::advice(&localize::Flaw) -> &'static str;
    minimal::eight_point_radial(&[Vector3<f64>; 8], &[Vector3<f64>; 8])
        -> minimal::Solutions<minimal::RadialFundamental, 16>;
    minimal::eight_point_radial_batch(&[[Vector3<f64>; 8]], &[[Vector3<f64>; 8]], &mut [minimal::Solutions<minimal::RadialFundamental, 16>])
        -> ();
    minimal::five_point(&[Vector3<f64>; 5], &[Vector3<f64>; 5]) -> minimal::Solutions<vision::Pose, 10>;
    minimal::five_point_batch(&[[Vector3<f64>; 5]], &[[Vector3<f64>; 5]], &mut [minimal::Solutions<vision::Pose, 10>])
        -> ();
    minimal::focal_from_homographies(&Matrix3<f64>, &Matrix3<f64>) -> minimal::Solutions<f64, 9>;
    minimal::focal_from_homographies_batch(&[Matrix3<f64>], &[Matrix3<f64>], &mut [minimal::Solutions<f64, 9>]) -> ();
    minimal::focal_from_homographies_known_first(&Matrix3<f64>, &Matrix3<f64>) -> minimal::Solutions<f64, 6>;
    minimal::focal_from_homographies_known_first_batch(&[Matrix3<f64>], &[Matrix3<f64>], &mut [minimal::Solutions<f64, 6>])
        -> ();
    minimal::focal_from_homographies_published(&Matrix3<f64>, &Matrix3<f64>) -> minimal::Solutions<f64, 23>;
    minimal::focal_from_homographies_published_batch(&[Matrix3<f64>], &[Matrix3<f64>], &mut [minimal::Solutions<f64, 23>])
        -> ();
    minimal::focals_from_homographies(&Matrix3<f64>, &Matrix3<f64>) -> minimal::Solutions<minimal::Focals, 17>;
    minimal::focals_from_homographies_batch(&[Matrix3<f64>], &[Matrix3<f64>], &mut [minimal::Solutions<minimal::Focals, 17>])
        -> ();
    minimal::focals_from_homographies_published(&Matrix3<f64>, &Matrix3<f64>)
        -> minimal::Solutions<minimal::Focals, 17>;
    minimal::focals_from_homographies_published_batch(&[Matrix3<f64>], &[Matrix3<f64>], &mut [minimal::Solutions<minimal::Focals, 17>])
        -> ();
    minimal::hybrid_1_3_focal(&[Vector3<f64>; 4], &minimal::Landmarks<3, 1>)
        -> minimal::Solutions<minimal::FocalPose, 12>;
    minimal::hybrid_1_3_focal_batch(&[[Vector3<f64>; 4]], &[minimal::Landmarks<3, 1>], &mut [minimal::Solutions<minimal::FocalPose, 12>])
        -> ();
    minimal::hybrid_2_2(&[Vector3<f64>; 4], &minimal::Landmarks<2, 2>) -> minimal::Solutions<vision::Pose, 16>;
    minimal::hybrid_2_2_batch(&[[Vector3<f64>; 4]], &[minimal::Landmarks<2, 2>], &mut [minimal::Solutions<vision::Pose, 16>])
        -> ();
    minimal::nine_point_radial(&[Vector3<f64>; 9], &[Vector3<f64>; 9])
        -> minimal::Solutions<minimal::RadialFundamental, 6>;
    minimal::nine_point_radial_batch(&[[Vector3<f64>; 9]], &[[Vector3<f64>; 9]], &mut [minimal::Solutions<minimal::RadialFundamental, 6>])
        -> ();
    minimal::p3p(&[Vector3<f64>; 3], &[Vector3<f64>; 3]) -> minimal::Solutions<vision::Pose, 4>;
    minimal::p3p_batch(&[[Vector3<f64>; 3]], &[[Vector3<f64>; 3]], &mut [minimal::Solutions<vision::Pose, 4>]) -> ();
    minimal::six_point_one_focal(&[Vector3<f64>; 6], &[Vector3<f64>; 6]) -> minimal::Solutions<minimal::FocalPose, 9>;
    minimal::six_point_one_focal_batch(&[[Vector3<f64>; 6]], &[[Vector3<f64>; 6]], &mut [minimal::Solutions<minimal::FocalPose, 9>])
        -> ();
    minimal::six_point_shared_focal(&[Vector3<f64>; 6], &[Vector3<f64>; 6])
        -> minimal::Solutions<minimal::FocalPose, 15>;
    minimal::six_point_shared_focal_batch(&[[Vector3<f64>; 6]], &[[Vector3<f64>; 6]], &mut [minimal::Solutions<minimal::FocalPose, 15>])
        -> ();
    minimal::three_view_triangulation(&[Matrix3x4<f64>; 3], &[Vector2<f64>; 3])
        -> minimal::Solutions<minimal::StationaryPoint, 47>;
    minimal::two_view_triangulation(&[Matrix3x4<f64>; 2], &[Vector2<f64>; 2])
        -> minimal::Solutions<minimal::StationaryPoint, 6>;
    relative::Degeneracy::name(&relative::Degeneracy) -> &'static str;
    relative::Degeneracy::advice(&relative::Degeneracy) -> &'static str;
    relative::Estimate::pose(&relative::Estimate) -> Option<vision::Pose>;
    relative::Estimate::inlier_count(&relative::Estimate) -> usize;
    relative::Estimate::determined(relative::Estimate) -> eliminant::Result<relative::Estimate>;
    relative::estimate(&[Vector2<f64>], &[Vector2<f64>], &relative::Model, &vision::RobustOptions)
        -> eliminant::Result<relative::Estimate>;
    relative::Image::new(u32, u32) -> relative::Image;
    relative::Image::with_principal_point(relative::Image, f64, f64) -> relative::Image;
    relative::Pinhole::new(f64, f64, f64, f64) -> relative::Pinhole;
    triangulate::Quadric::dual(&triangulate::Quadric) -> Matrix4<f64>;
    triangulate::Ellipse::new(usize, Vector2<f64>, [f64; 2], f64) -> eliminant::Result<triangulate::Ellipse>;
    triangulate::Ellipse::fit(usize, &[Vector2<f64>]) -> eliminant::Result<triangulate::Ellipse>;
    triangulate::Ellipse::with_covariance(triangulate::Ellipse, Matrix5<f64>) -> triangulate::Ellipse;
    triangulate::Status::name(triangulate::Status) -> &'static str;
    triangulate::Line::moment(&triangulate::Line) -> Vector3<f64>;
    triangulate::Segment::new(usize, [Vector2<f64>; 2]) -> triangulate::Segment;
    triangulate::Segment::with_covariance(triangulate::Segment, Matrix2<f64>) -> triangulate::Segment;
    triangulate::Options::with_method(triangulate::Options, triangulate::Method) -> triangulate::Options;
    triangulate::Options::with_fronts(triangulate::Options, triangulate::Fronts) -> triangulate::Options;
    triangulate::Options::with_gap(triangulate::Options, f64) -> triangulate::Options;
    triangulate::Options::with_max_nodes(triangulate::Options, usize) -> triangulate::Options;
    triangulate::Options::with_threads(triangulate::Options, usize) -> triangulate::Options;
    triangulate::Pixel::new(usize, Vector2<f64>) -> triangulate::Pixel;
    triangulate::Pixel::with_covariance(triangulate::Pixel, Matrix2<f64>) -> triangulate::Pixel;
    triangulate::Triangulator::new(&[Matrix3x4<f64>], &triangulate::Options)
        -> eliminant::Result<triangulate::Triangulator>;
    triangulate::Triangulator::with_progress(triangulate::Triangulator, &(dyn Fn(usize) + Sync)) -> triangulate::Triangulator;
    triangulate::Triangulator::points(&triangulate::Triangulator, &[Vec<triangulate::Pixel>])
        -> eliminant::Result<Vec<triangulate::Estimate<triangulate::Point>>>;
    triangulate::Triangulator::lines(&triangulate::Triangulator, &[Vec<triangulate::Segment>])
        -> eliminant::Result<Vec<triangulate::Estimate<triangulate::Line>>>;
    triangulate::Triangulator::conics(&triangulate::Triangulator, &[Vec<triangulate::Ellipse>])
        -> eliminant::Result<Vec<triangulate::Estimate<triangulate::Quadric>>>;
    vision::Pose::apply(&vision::Pose, &Vector3<f64>) -> Vector3<f64>;
    vision::RobustOptions::with_threshold(vision::RobustOptions, f64) -> vision::RobustOptions;
    vision::RobustOptions::with_seed(vision::RobustOptions, u64) -> vision::RobustOptions;
    vision::RobustOptions::with_best_effort(vision::RobustOptions, bool) -> vision::RobustOptions;
}

fields! {
    calibrate::Options {
        size: [u32; 2], principal_point: Option<Vector2<f64>>, distortion: calibrate::Distortion,
        reference_focal: calibrate::ReferenceFocal, reference_view: Option<usize>, threshold: Option<f64>,
        solver: calibrate::Solver, seed: u64
    }
    calibrate::Calibration {
        camera: calibrate::Camera, focal_sd: f64, misfit: f64, principal_point_sd: Vector2<f64>,
        held: Vec<calibrate::Parameter>, reference_view: usize, reference_camera: Option<(calibrate::Camera, f64)>,
        rms: f64, model: calibrate::Model, views: Vec<calibrate::View>, points: Vec<(usize, Vector3<f64>)>,
        inliers: Vec<bool>, votes: Vec<f64>
    }
    calibrate::Camera { size: [u32; 2], focal: f64, principal_point: Vector2<f64>, radial: [f64; 2] }
    calibrate::Failure { error: eliminant::Error, views: Vec<calibrate::View> }
    calibrate::View {
        number: usize, observations: usize, inliers: usize, rms: Option<f64>, pose: Option<vision::Pose>,
        excluded: Option<calibrate::Exclusion>
    }
    homography::PlanarMotion { pose: vision::Pose, normal: Option<Vector3<f64>> }
    homography::Estimate { matrix: Matrix3<f64>, inliers: Vec<bool>, rms: f64 }
    localize::Localization {
        flaw: Option<localize::Flaw>, pose: Option<vision::Pose>, rotation_sd: Option<f64>,
        position_sd: Option<f64>, focal: Option<f64>, focal_sd: Option<f64>, focal_vote: Option<f64>,
        candidates: Vec<vision::Pose>, point_inliers: Vec<bool>, view_inliers: Vec<bool>, rms: Option<f64>,
        misfit: bool, search_exhausted: bool
    }
    localize::Localization { scores: Vec<f64>, candidate_focals: Vec<f64> }
    minimal::Focals { reference: f64, others: f64 }
    minimal::StationaryPoint { point: Vector4<f64>, cost: f64 }
    relative::Estimate {
        degeneracy: Option<relative::Degeneracy>, rotation: Option<Matrix3<f64>>, rotation_sd: Option<f64>,
        translation: Option<Vector3<f64>>, translation_sd: Option<f64>, focal: Option<f64>, focal_sd: Option<f64>,
        fundamental: Option<Matrix3<f64>>, division: Option<f64>, division_sd: Option<f64>,
        candidates: Vec<vision::Pose>, inliers: Vec<bool>, rms: Option<f64>, repeated: usize,
        search_exhausted: bool
    }
    relative::Estimate { scores: Vec<f64>, candidate_focals: Vec<f64>, nearly_repeated: usize, misfit: bool }
    relative::Image { size: [u32; 2], principal_point: Option<Vector2<f64>> }
    relative::Pinhole { focal: Vector2<f64>, principal_point: Vector2<f64> }
    triangulate::Quadric { centre: Vector3<f64>, axes: Matrix3<f64>, semi_axes: Vector3<f64> }
    triangulate::Ellipse { view: usize, centre: Vector2<f64>, shape: Matrix2<f64>, covariance: Matrix5<f64> }
    triangulate::Estimate<f64> {
        status: triangulate::Status, feature: Option<f64>, cost: f64, lower_bound: f64, certified: bool,
        views: usize, nodes: usize
    }
    triangulate::Line { ends: [Vector3<f64>; 2], direction: Vector3<f64>, angle: f64 }
    triangulate::Segment { view: usize, ends: [Vector2<f64>; 2], covariance: Matrix2<f64> }
    triangulate::Options {
        method: triangulate::Method, fronts: triangulate::Fronts, gap: f64, max_nodes: usize, threads: usize
    }
    triangulate::Pixel { view: usize, position: Vector2<f64>, covariance: Matrix2<f64> }
    triangulate::Point { position: Vector3<f64>, angle: f64 }
    vision::RobustOptions { threshold: f64, confidence: f64, min_samples: usize, max_samples: usize, seed: u64 }
    vision::RobustOptions { best_effort: bool }
}

literals! {
    localize::PointMatch { pixel: Vector2<f64>, point: Vector3<f64> }
    localize::ViewMatch { pixel: Vector2<f64>, view: usize, seen: Vector2<f64> }
    minimal::RadialFundamental { fundamental: Matrix3<f64>, division: f64 }
    minimal::FocalPose { pose: vision::Pose, focal: f64 }
    minimal::Landmarks<2, 2> { points: [Vector3<f64>; 2], lines: [minimal::Line; 2] }
    minimal::Line { origin: Vector3<f64>, direction: Vector3<f64> }
    vision::Pose { rotation: Matrix3<f64>, translation: Vector3<f64> }
    vision::Observation { view: usize, point: usize, pixel: Vector2<f64> }
}

variants! {
    calibrate::Distortion { Auto, None, K1, K1K2 }
    calibrate::ReferenceFocal { Same, Unknown, Known(f64) }
    calibrate::Solver { Fast, Published }
    calibrate::Exclusion { FewPoints, Collinear, NoPlane, Duplicate, OtherCamera, Surplus }
    calibrate::Model { Plane, Relief, Rotation }
    calibrate::Parameter { PrincipalPoint, K1, K2 }
    localize::Flaw { TooFewMatches, TooFewInliers, Mirrored, NoScale, WeakPose, WeakFocal, Ambiguous }
    localize::Flaw { WrongFocal, CameraOrder }
    localize::Query { Calibrated(relative::Pinhole), UnknownFocal(relative::Image) }
    relative::Degeneracy {
        TooFewMatches { distinct: usize, needed: usize }, TooFewInliers, Collinear, PureRotation, PlanarTwoPoses,
        Planar, Ambiguous, WeakPose, ParallelAxes, EquidistantAxes, AxialMotion, WeakFocal, WeakDistortion
    }
    relative::Degeneracy { WrongFocal, CameraOrder }
    relative::Model {
        Calibrated(relative::Pinhole, relative::Pinhole), SharedFocal(relative::Image),
        OneFocal(relative::Pinhole, relative::Image), Radial(relative::Image)
    }
    triangulate::Status { Found, TooFewViews, NoBaseline, Ambiguous, AtInfinity, Behind }
    triangulate::Fronts { Voted, Given }
    triangulate::Method { Linear, Local, Fast, Certified }
}

traits! {
    calibrate::Distortion: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync;
    calibrate::Options: Clone + Debug + PartialEq + Send + Sync;
    calibrate::ReferenceFocal: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    calibrate::Solver: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync;
    calibrate::Calibration: Clone + Debug + PartialEq + Send + Sync;
    calibrate::Camera: Clone + Copy + Debug + PartialEq + Send + Sync;
    calibrate::Exclusion: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync;
    calibrate::Failure: Clone + Debug + Display + Error + PartialEq + Send + Sync;
    calibrate::Model: Clone + Copy + Debug + Eq + PartialEq + Send + Sync;
    calibrate::Parameter: Clone + Copy + Debug + Eq + PartialEq + Send + Sync;
    calibrate::View: Clone + Debug + PartialEq + Send + Sync;
    homography::PlanarMotion: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    homography::Estimate: Clone + Debug + PartialEq + Send + Sync;
    localize::Localization: Clone + Debug + Default + PartialEq + Send + Sync;
    localize::Flaw: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync;
    localize::PointMatch: Clone + Copy + Debug + PartialEq + Send + Sync;
    localize::Query: Clone + Copy + Debug + PartialEq + Send + Sync;
    localize::ViewMatch: Clone + Copy + Debug + PartialEq + Send + Sync;
    minimal::RadialFundamental: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    minimal::Focals: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    minimal::FocalPose: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    minimal::Landmarks<2, 2>: Clone + Copy + Debug + PartialEq + Send + Sync;
    minimal::Line: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    minimal::Solutions<f64, 4>: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    minimal::StationaryPoint: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    relative::Degeneracy: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync;
    relative::Estimate: Clone + Debug + Default + PartialEq + Send + Sync;
    relative::Image: Clone + Copy + Debug + PartialEq + Send + Sync;
    relative::Model: Clone + Copy + Debug + PartialEq + Send + Sync;
    relative::Pinhole: Clone + Copy + Debug + PartialEq + Send + Sync;
    triangulate::Quadric: Clone + Copy + Debug + PartialEq + Send + Sync;
    triangulate::Ellipse: Clone + Copy + Debug + PartialEq + Send + Sync;
    triangulate::Estimate<f64>: Clone + Debug + PartialEq + Send + Sync;
    triangulate::Status: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync;
    triangulate::Line: Clone + Copy + Debug + PartialEq + Send + Sync;
    triangulate::Segment: Clone + Copy + Debug + PartialEq + Send + Sync;
    triangulate::Fronts: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync;
    triangulate::Method: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync;
    triangulate::Options: Clone + Debug + Default + Send + Sync;
    triangulate::Pixel: Clone + Copy + Debug + PartialEq + Send + Sync;
    triangulate::Point: Clone + Copy + Debug + PartialEq + Send + Sync;
    triangulate::Triangulator: Send + Sync;
    vision::Pose: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    vision::RobustOptions: Clone + Copy + Debug + Default + PartialEq + Send + Sync;
    vision::Observation: Clone + Copy + Debug + PartialEq + Send + Sync;
}

const _: fn() = || {
    use super::any;
    use super::generator::value_enum;
    let _: [f64; 2] = [localize::THRESHOLD, triangulate::Options::GAP_FLOOR];
    let _: calibrate::Failure = any::<eliminant::Error>().into();
    let solutions: minimal::Solutions<f64, 4> = minimal::Solutions::new();
    let _: (&[f64], Option<&f64>, Option<f64>) =
        (&solutions, (&solutions).into_iter().next(), solutions.into_iter().next());
    let _ = (value_enum::<triangulate::Fronts>, value_enum::<triangulate::Method>);
};
