//! What a battery found: the verdict, and each test's part in it.

mod causes;
mod estimate;
#[cfg(feature = "plot")]
mod html;
#[cfg(feature = "json")]
mod json;
mod merge;
mod nist_summary;
#[cfg(feature = "plot")]
pub mod plot;
mod printable;
mod restored;
mod shards;
mod test_report;
mod text;
mod unit;

pub use estimate::Estimate;
#[cfg(feature = "plot")]
pub use html::Html;
#[cfg(feature = "json")]
pub(crate) use merge::FINGERPRINT;
pub use nist_summary::NistRow;
pub(crate) use printable::Printable;
pub(crate) use shards::{Part, Shards, ensure_same};
pub use test_report::{Status, TestReport};
pub(crate) use unit::Unit;

use crate::error::Error;

/// The judgement of a whole run. There will never be a fourth, so a `match` needs no wildcard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "json", serde(rename_all = "kebab-case"))]
pub enum Verdict {
    /// No test found a flaw, other than those allowed. That is no proof that there is none.
    Pass,
    /// The input is not random. A perfect generator gets this verdict with at most the
    /// [false-alarm rate](Report::false_alarm_rate).
    Fail,
    /// Nothing can be said: the data ran out, a shard is missing, there was an
    /// [error](Report::error), or a pass would be in [doubt](Report::doubt).
    Inconclusive,
}

/// The outcome of a battery or a check.
///
/// `Display` gives the verdict, and then the main cause of a failure or what a pass has proved.
/// The alternate form, `{:#}`, has every failure and every statistic. The same input always gives an
/// equal report.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
#[must_use = "a report fails no unit test until `assert_passed` is called"]
pub struct Report {
    pub(crate) battery: String,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) generator: Option<String>,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) seed: Option<u64>,
    /// Set if the report holds only some shards of a run.
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Option::is_none"))]
    #[cfg_attr(feature = "json", serde(rename = "shards"))]
    pub(crate) part: Option<Part>,
    pub(crate) bytes: u64,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) unit: Option<Unit>,
    pub(crate) false_alarm_rate: f64,
    pub(crate) nominal_rate: bool,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) error: Option<Error>,
    /// Why tests that found no fault are no pass, and what to change.
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) doubt: Option<String>,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) estimates: Vec<Estimate>,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) notes: Vec<String>,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) looks: Vec<Look>,
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) nist_summary: Vec<NistRow>,
    pub(crate) tests: Vec<TestReport>,
}

/// The strongest evidence at one doubling of an open-ended run.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub struct Look {
    pub(crate) bytes: u64,
    pub(crate) verdict: Verdict,
    pub(crate) test: String,
    #[cfg_attr(feature = "json", serde(with = "crate::stat_test::json::float"))]
    pub(crate) ln_p: f64,
}

impl Look {
    /// The bytes consumed up to this look.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The verdict on those bytes.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The test with the smallest tail probability.
    pub fn test(&self) -> &str {
        &self.test
    }

    /// The natural logarithm of that probability.
    pub fn ln_p(&self) -> f64 {
        self.ln_p
    }
}

impl Report {
    /// The false-alarm rate of a battery that was given no other.
    pub(crate) const DEFAULT_RATE: f64 = 1e-9;

    /// A report with no tests yet.
    pub(crate) fn new(battery: impl Into<String>) -> Self {
        Self {
            battery: battery.into(),
            generator: None,
            seed: None,
            part: None,
            bytes: 0,
            unit: None,
            false_alarm_rate: Self::DEFAULT_RATE,
            nominal_rate: false,
            error: None,
            doubt: None,
            estimates: Vec::new(),
            notes: Vec::new(),
            looks: Vec::new(),
            nist_summary: Vec::new(),
            tests: Vec::new(),
        }
    }

    /// The report of a run that could not start. It is inconclusive, and holds the error.
    pub fn from_error(battery: impl Into<String>, error: Error) -> Self {
        Self { error: Some(error), ..Self::new(battery) }
    }

    /// Names the generator or file, as [`Source::labelled`](crate::Source::labelled) does for a battery.
    pub fn labelled(self, label: impl Into<String>) -> Self {
        Self { generator: Some(label.into()), ..self }
    }

    /// Adds to the [notes](Self::notes), unless they have this one already.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.add_notes([note.into()]);
        self
    }

    /// The judgement of the whole run.
    pub fn verdict(&self) -> Verdict {
        let any = |status| self.tests.iter().any(|test| test.status() == status);
        match self.error {
            None | Some(Error::Cancelled) if any(Status::Failed) => Verdict::Fail,
            Some(_) => Verdict::Inconclusive,
            None if self.doubt.is_some() => Verdict::Inconclusive,
            None if self.part.as_ref().is_some_and(|part| part.merged) => Verdict::Inconclusive,
            None if any(Status::Skipped) || any(Status::Suspicious) => Verdict::Inconclusive,
            None if any(Status::Passed) || any(Status::Allowed) => Verdict::Pass,
            None => Verdict::Inconclusive,
        }
    }

    /// Whether tests ran, and none of them could have failed.
    pub(crate) fn is_empty_handed(&self) -> bool {
        let mut run = self.tests.iter().filter(|test| test.status != Status::LeftOut).peekable();
        self.error.is_none()
            && run.peek().is_some()
            && run.all(|test| test.status == Status::NotApplicable)
    }

    /// Does nothing if the verdict is [`Pass`](Verdict::Pass).
    ///
    /// # Panics
    ///
    /// Otherwise, with a message that gives the main cause and names the other failed tests.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.verdict() == Verdict::Pass, "{}", text::Summary(self));
    }

    /// What kept the run from a verdict: a failed read, a bad parameter, an unknown name.
    ///
    /// A lack of data is not listed here, but with each test that it [skipped](Status::Skipped).
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// Why a check that found no fault is inconclusive all the same, and what to change.
    pub fn doubt(&self) -> Option<&str> {
        self.doubt.as_deref().filter(|_| self.verdict() == Verdict::Inconclusive)
    }

    /// The name of the battery or check.
    pub fn battery(&self) -> &str {
        &self.battery
    }

    /// The [label](crate::Source::labelled) of the source.
    pub fn generator(&self) -> Option<&str> {
        self.generator.as_deref()
    }

    /// The master seed of a [seeded run](crate::Battery::run_seeded).
    pub fn seed(&self) -> Option<u64> {
        self.seed
    }

    /// The bytes consumed.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The most that a perfect generator risks of a [`Fail`](Verdict::Fail), over all statistics.
    pub fn false_alarm_rate(&self) -> f64 {
        self.false_alarm_rate
    }

    /// Whether that rate takes approximate p-values at face value, as published batteries do.
    pub fn is_rate_nominal(&self) -> bool {
        self.nominal_rate
    }

    /// Each test, in the order of the battery.
    pub fn tests(&self) -> &[TestReport] {
        &self.tests
    }

    /// The tests that failed and were not allowed to.
    pub fn failures(&self) -> impl Iterator<Item = &TestReport> {
        self.tests.iter().filter(|test| test.status() == Status::Failed)
    }

    /// What a check has proved, whatever it excused. A battery has none.
    pub fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }

    /// What a reader should know beside the verdict, such as how the input was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The evidence at each doubling, if the run was open-ended.
    pub fn looks(&self) -> &[Look] {
        &self.looks
    }

    /// NIST's summary table, if the run was on [many sequences](crate::NistOptions::sequences) of
    /// one stream.
    pub fn nist_summary(&self) -> &[NistRow] {
        &self.nist_summary
    }
}
