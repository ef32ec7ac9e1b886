//! The statistics that the estimators share: robust losses, the noise that residuals show, tests against chance,
//! which matches are independent evidence, and covariances.

mod covariance;
mod false_alarms;
mod independence;
mod loss;
mod noise;

pub(crate) use covariance::{inverse, variance_or_infinity};
pub(crate) use false_alarms::{SIGNIFICANT, evidence, ln_choose, surprise};
pub(crate) use independence::{SAME_FEATURE, independent, unrepeated};
pub(crate) use loss::{Loss, REACH, cauchy, cauchy_weight};
pub use noise::median;
pub(crate) use noise::{MEDIAN_LENGTH, Noise, ln_likelihood, median_deviation, student};
