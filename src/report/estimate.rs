//! What the draws prove of a quantity, beside the verdict.

use std::fmt;
use std::ops::RangeInclusive;

/// A quantity that a check has measured, with a confidence interval.
///
/// If the draws are independent, either end of the interval is wrong with at most the report's
/// [false-alarm rate](crate::Report::false_alarm_rate). `Display` says it in words.
///
/// # Example
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let report = rngauge::check::range(1..=6, || rng.random_range(1..=6));
/// let misfit = &report.estimates()[0];
/// assert!(misfit.quantity() == "misfit" && *misfit.interval().end() < 0.004);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub struct Estimate {
    quantity: String,
    #[cfg_attr(feature = "json", serde(with = "crate::stat_test::json::float"))]
    value: f64,
    #[cfg_attr(feature = "json", serde(with = "crate::stat_test::json::float"))]
    low: f64,
    #[cfg_attr(feature = "json", serde(with = "crate::stat_test::json::float"))]
    high: f64,
    statement: String,
}

impl Estimate {
    pub(crate) fn new(
        quantity: impl Into<String>,
        value: f64,
        [low, high]: [f64; 2],
        statement: String,
    ) -> Self {
        Self { quantity: quantity.into(), value, low, high, statement }
    }

    /// What was measured, such as `mean`. A `misfit` is the largest error in the probability of an
    /// event, among those that the statement names.
    pub fn quantity(&self) -> &str {
        &self.quantity
    }

    /// Its value in the sample.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The values that the sample has not ruled out. An end may be infinite.
    pub fn interval(&self) -> RangeInclusive<f64> {
        self.low..=self.high
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.statement)
    }
}
