//! One test's part of a report.

use super::restored::Restored;
use crate::error::Error;
use crate::stat_test::Statistic;

/// What became of one test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "json", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Status {
    /// It found nothing, or a suspicion that fresh samples cleared.
    Passed,
    /// It found a flaw.
    Failed,
    /// It found a flaw that the battery was told to allow.
    Allowed,
    /// An approximate p-value was beyond the threshold, and fresh samples did not settle it.
    Suspicious,
    /// It lacked data, or met an error.
    Skipped,
    /// It says nothing about this sample, through no fault of the generator: for instance, no
    /// sample of that size could have failed it.
    NotApplicable,
    /// It was left out on request, or an open-ended run stopped before its turn.
    LeftOut,
}

/// The outcome of one test in a battery.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub struct TestReport {
    pub(crate) name: String,
    pub(crate) status: Status,
    pub(crate) meaning: String,
    pub(crate) bytes: u64,
    pub(crate) statistics: Vec<Statistic>,
    /// Whether those are about the binary digits of draws below a modulus.
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "std::ops::Not::not"))]
    pub(crate) of_digits: bool,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) retests: Vec<Statistic>,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) notes: Vec<String>,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) error: Option<Error>,
    #[cfg_attr(feature = "json", serde(skip))]
    pub(crate) restored: Restored,
}

impl TestReport {
    /// The report of a test that has not run.
    pub(crate) fn left_out(name: String, meaning: String) -> Self {
        let (statistics, retests, notes) = Default::default();
        Self {
            name,
            status: Status::LeftOut,
            meaning,
            bytes: 0,
            statistics,
            of_digits: false,
            retests,
            notes,
            error: None,
            restored: Restored::default(),
        }
    }

    /// The name of the test, with its parameters.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What became of it.
    pub fn status(&self) -> Status {
        self.status
    }

    /// What a failure of this test says about a generator.
    pub fn meaning(&self) -> &str {
        &self.meaning
    }

    /// The length of stream from which it took its samples. In an open-ended run that ends in its
    /// failure, this is where it first failed.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The statistics of its first sample.
    pub fn statistics(&self) -> &[Statistic] {
        &self.statistics
    }

    /// The statistic that raised a suspicion, on each fresh sample that was drawn to settle it. A
    /// check adds to its one sample instead.
    pub fn retests(&self) -> &[Statistic] {
        &self.retests
    }

    /// The statistic with the smallest tail.
    pub fn worst(&self) -> Option<&Statistic> {
        self.statistics
            .iter()
            .min_by(|a, b| a.tails().ln_smaller().total_cmp(&b.tails().ln_smaller()))
    }

    /// Its findings that are not statistics.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The error that skipped it, unless that was only a lack of data.
    pub(crate) fn fatal_error(&self) -> Option<Error> {
        let is_fatal = |error: &Error| !matches!(error, Error::NotEnoughData { .. });
        self.error.clone().filter(|error| self.status == Status::Skipped && is_fatal(error))
    }

    /// Why it was skipped or did not apply.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}
