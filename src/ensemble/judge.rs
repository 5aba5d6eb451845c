//! From statistics to a report.
//!
//! The runs are judged once. A claim divides the false-alarm rate among its statistics, and by
//! Bonferroni's inequality the rate holds under any dependence between them.

use crate::error::{Error, ensure_probability};
use crate::report::{Estimate, Report, Status, TestReport, Unit, Verdict};
use crate::stat_test::Statistic;

/// What a report says of runs that are all alike.
pub(super) const IGNORES_ITS_SEED: &str = "as it would if the simulation ignored its seed";

/// How a report points at one run.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Naming {
    Seeds(Vec<u64>),
    Index,
    Row,
}

impl Naming {
    pub(super) fn of(&self, index: usize) -> String {
        match self {
            Self::Seeds(seeds) => format!("the run with seed {}", seeds[index]),
            Self::Index => format!("the run at index {index}"),
            Self::Row => format!("run {}", index + 1),
        }
    }
}

/// One test of a claim, not yet judged.
#[derive(Clone, Debug)]
pub(super) struct Test {
    pub(super) name: String,
    pub(super) meaning: &'static str,
    /// Each with the logarithm of its share of the false-alarm rate. Only one tail can be small.
    pub(super) statistics: Vec<(Statistic, f64)>,
    /// Why no runs could have failed it, and what to change.
    pub(super) obstacle: Option<String>,
}

impl Test {
    pub(super) fn fails(&self) -> bool {
        self.statistics.iter().any(|(statistic, ln_rate)| statistic.tails().ln_smaller() < *ln_rate)
    }

    /// If the test fails, rewrites the detail of the statistic that a report shows for it.
    pub(super) fn explained(mut self, words: impl Fn(Option<&str>) -> String) -> Self {
        let (fails, ln_p) = (self.fails(), |statistic: &Statistic| statistic.tails().ln_smaller());
        let statistics = self.statistics.iter_mut().map(|(statistic, _)| statistic);
        if let Some(worst) = statistics.min_by(|a, b| ln_p(a).total_cmp(&ln_p(b))).filter(|_| fails)
        {
            *worst = worst.clone().with_detail(words(worst.detail()));
        }
        self
    }
}

/// The obstacle of a test that takes `fewest` runs to fail.
pub(super) fn too_few(runs: usize, fewest: f64) -> Option<String> {
    (runs as f64 <= fewest).then(|| format!("that takes at least {} runs", fewest.floor() + 1.0))
}

/// How a claim is judged.
pub(super) type Procedure<'a> = dyn Fn(&mut Judge) -> Result<(), Error> + 'a;

/// A report in the making.
#[derive(Debug)]
pub(super) struct Judge {
    report: Report,
    doubts: Vec<String>,
    pub(super) naming: Naming,
}

impl Judge {
    /// The report that `procedure` makes on so many runs.
    pub(super) fn report(
        name: &str,
        runs: usize,
        naming: Naming,
        false_alarm_rate: f64,
        procedure: &Procedure<'_>,
    ) -> Report {
        if let Err(error) = ensure_probability("false-alarm rate", false_alarm_rate) {
            return Report::from_error(name, error);
        }
        let (bytes, unit) = (runs as u64, Some(Unit::runs()));
        let empty = Report { bytes, unit, false_alarm_rate, ..Report::new(name) };
        let mut judge = Self { report: empty.clone(), doubts: Vec::new(), naming };
        let outcome = match runs {
            0 => Err(Error::invalid_input("there are no runs")),
            _ => procedure(&mut judge),
        };
        match outcome {
            Ok(()) => judge.finish(),
            Err(error) => Report { error: Some(error), ..empty },
        }
    }

    fn finish(mut self) -> Report {
        self.report.doubt = (!self.doubts.is_empty()).then(|| self.doubts.join("; "));
        if self.report.verdict() == Verdict::Fail {
            self.report.notes.extend(self.report.doubt.take());
        }
        self.report
    }

    /// The logarithm of the false-alarm rate of one of so many equal `shares`.
    pub(super) fn ln_rate(&self, shares: usize) -> f64 {
        self.report.false_alarm_rate.ln() - (shares as f64).ln()
    }

    /// Enters tests in the report. One that could not have failed leaves the claim in doubt.
    pub(super) fn record(&mut self, tests: impl IntoIterator<Item = Test>) {
        let mut idle = Vec::new();
        for test in tests {
            let (status, error) = match &test.obstacle {
                _ if test.fails() => (Status::Failed, None),
                None => (Status::Passed, None),
                Some(obstacle) => {
                    idle.push((test.name.clone(), obstacle.clone()));
                    (Status::NotApplicable, Some(Error::not_applicable("it could not have failed")))
                }
            };
            let statistics = test.statistics.into_iter().map(|(statistic, _)| statistic).collect();
            let blank = TestReport::left_out(test.name, test.meaning.into());
            self.report.tests.push(TestReport { status, statistics, error, ..blank });
        }
        if let Some((name, obstacle)) = idle.last() {
            let others =
                if idle.len() > 1 { format!(" and {} more", idle.len() - 1) } else { "".into() };
            self.doubt(format!("the test `{name}`{others} could not have failed: {obstacle}"));
        }
    }

    /// Makes the report inconclusive, unless a test fails.
    pub(super) fn doubt(&mut self, reason: impl Into<String>) {
        self.doubts.push(reason.into());
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.report.notes.push(note.into());
    }

    pub(super) fn estimate(&mut self, estimate: Estimate) {
        self.report.estimates.push(estimate);
    }

    /// Whether the report would be a pass, as it stands.
    pub(super) fn passes(&self) -> bool {
        self.doubts.is_empty() && self.report.verdict() == Verdict::Pass
    }
}
