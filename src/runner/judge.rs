//! From p-values to a verdict.
//!
//! The false-alarm rate is divided evenly among the tests, then among the occasions on which a
//! test is judged, then among both tails of its statistics. By Bonferroni's inequality the rate
//! holds under any dependence. A test's threshold depends on no other test's result, so tests can
//! be judged apart and merged.

use super::plan::{Plan, Rule, Sharing};
use super::selection::Role;
use crate::error::Error;
use crate::law::special::gamma_tails;
use crate::report::{Status, TestReport};
use crate::source::Source;
use crate::stat_test::{StatTest, Statistic, TestResult};

/// The share of runs on a perfect generator in which some test draws fresh samples.
const SUSPICION_RATE: f64 = 0.02;
/// A fresh sample whose tail is above this clears a suspicion.
const CLEARED: f64 = 0.05;
/// Fresh samples of an incremental test, each twice the size of the one before.
pub(super) const DOUBLINGS: u32 = 3;
/// Fresh samples of any other test, all of one size.
const REPETITIONS: u32 = 8;
/// The sizes at which a test could be judged are fewer than this. A stream doubles fewer than 40
/// times, and the ends of the stream and of an enlarged sample add some.
const LOOKS: u32 = 64;

/// The thresholds of one battery.
#[derive(Clone, Copy, Debug)]
pub(super) struct Judge {
    rule: Rule,
    /// Logarithms of one test's share of the false-alarm rate, and of the suspicion rate.
    ln_alarm: f64,
    ln_suspicion: f64,
    /// Whether a suspicion is settled on fresh samples.
    settles: bool,
}

impl Judge {
    pub(super) fn new(plan: &Plan) -> Self {
        let settles = plan.rule == Rule::Settled && !plan.sharing.takes_all();
        let (tests, retests) = (plan.entries.len(), if settles { REPETITIONS } else { 0 });
        let looks = if matches!(plan.sharing, Sharing::Doubling { .. }) { LOOKS } else { 1 };
        let shares = tests as f64 * f64::from(plan.stages * (retests + looks));
        Self {
            rule: plan.rule,
            ln_alarm: plan.false_alarm_rate.ln() - shares.ln(),
            ln_suspicion: (SUSPICION_RATE / tests as f64).ln(),
            settles,
        }
    }

    /// For one test at one look, which has this share of the false-alarm rate.
    pub(super) fn of_one_look(ln_alarm: f64) -> Self {
        Self { rule: Rule::Settled, ln_alarm, ln_suspicion: ln_alarm, settles: false }
    }

    /// Enters the outcome of a test's first sample in its report.
    pub(super) fn record(
        &self,
        report: &mut TestReport,
        role: Role,
        outcome: Result<TestResult, Error>,
    ) {
        match outcome.and_then(all_defined) {
            Ok(result) => {
                report.statistics = result.statistics().to_vec();
                report.of_digits = result.is_of_digits;
                report.notes = result.notes().to_vec();
                let tails = 2 * report.statistics.len();
                let status =
                    |s: &Statistic| self.status(s.tails().ln_smaller(), s.is_exact(), tails);
                let any = |wanted| report.statistics.iter().any(|s| status(s) == wanted);
                let worst =
                    [Status::Failed, Status::Suspicious].into_iter().find(|&status| any(status));
                report.status = match worst {
                    Some(_) if role == Role::MayFail => Status::Allowed,
                    Some(status) => status,
                    None if report.statistics.iter().any(|s| self.could_fail(s, tails)) => {
                        Status::Passed
                    }
                    None => Status::NotApplicable,
                };
                report.error = (report.status == Status::NotApplicable).then(Error::too_small);
            }
            Err(error) => {
                let applies = !matches!(error, Error::NotApplicable { .. });
                report.status = if applies { Status::Skipped } else { Status::NotApplicable };
                report.statistics.clear();
                report.error = Some(error);
            }
        }
    }

    /// The status that one of `tails` tail probabilities earns.
    ///
    /// An approximate law is often too thin far out, so it is trusted to half of its digits: a
    /// nominal 10⁻²⁶ is taken for no less than 10⁻¹³.
    fn status(&self, ln_p: f64, exact: bool, tails: usize) -> Status {
        let ln_threshold = self.ln_alarm - (tails as f64).ln();
        if ln_p >= ln_threshold {
            Status::Passed
        } else if exact || self.rule == Rule::Nominal || ln_p / 2.0 < ln_threshold {
            Status::Failed
        } else {
            Status::Suspicious
        }
    }

    /// Whether the worst of all samples would fail by this statistic, at once or on being repeated.
    fn could_fail(&self, statistic: &Statistic, tails: usize) -> bool {
        let ln_p = statistic.ln_floor();
        let fails = |ln_p| self.status(ln_p, statistic.is_exact(), tails) == Status::Failed;
        let samples = f64::from(1 + REPETITIONS);
        fails(ln_p)
            || self.settles && self.is_unusual(ln_p, tails) && fails(joint(samples, samples * ln_p))
    }

    fn is_unusual(&self, ln_p: f64, tails: usize) -> bool {
        ln_p + (tails as f64).ln() < self.ln_suspicion
    }

    /// The logarithm of a test's smallest tail, if that calls for fresh samples.
    pub(super) fn suspicion(&self, report: &TestReport) -> Option<f64> {
        let ln_p = report.worst()?.tails().ln_smaller();
        let unusual = self.is_unusual(ln_p, 2 * report.statistics.len());
        let open =
            report.status == Status::Suspicious || (report.status == Status::Passed && unusual);
        (open && self.rule == Rule::Settled).then_some(ln_p)
    }

    /// Watches the suspicious tail on fresh samples until it fails or clears, as L'Ecuyer advises.
    /// The samples are independent, so Fisher's method joins their p-values.
    ///
    /// # Errors
    ///
    /// Those of the source, except for its end, which leaves the status as it stands.
    pub(super) fn settle(
        &self,
        test: &dyn StatTest,
        report: &mut TestReport,
        source: &mut Source<'_>,
    ) -> Result<(), Error> {
        let Some(first) = report.worst().cloned() else { return Ok(()) };
        let too_low = first.tails().ln_left() < first.tails().ln_right();
        let ln_tail =
            |s: &Statistic| if too_low { s.tails().ln_left() } else { s.tails().ln_right() };
        let (mut ln_product, mut exact) = (ln_tail(&first), first.is_exact());
        let rounds = if test.incremental().is_some() { DOUBLINGS } else { REPETITIONS };
        for round in 1..=rounds {
            let start = source.bytes();
            source.begin_test();
            let outcome = match test.incremental() {
                Some(incremental) => incremental.enlarged(1 << round).run(source),
                None => test.run(source),
            };
            let result = match outcome.and_then(all_defined) {
                Err(Error::NotEnoughData { .. } | Error::NotApplicable { .. }) => break,
                outcome => outcome?,
            };
            let Some(again) = result.statistics().iter().find(|s| s.name() == first.name()) else {
                break;
            };
            report.bytes += source.bytes() - start;
            report.retests.push(again.clone());
            if ln_tail(again) > CLEARED.ln() {
                report.status = Status::Passed;
                break;
            }
            ln_product += ln_tail(again);
            exact &= again.is_exact();
            let ln_joint = joint(f64::from(round + 1), ln_product);
            report.status = self.status(ln_joint, exact, 2 * report.statistics.len());
            if report.status == Status::Failed {
                break;
            }
        }
        Ok(())
    }
}

/// Fisher's p-value for the product of those of so many independent samples, as logarithms.
fn joint(samples: f64, ln_product: f64) -> f64 {
    gamma_tails(samples, -ln_product).ln_right()
}

/// Refuses a result with a p-value of NaN, which no comparison would fail.
fn all_defined(result: TestResult) -> Result<TestResult, Error> {
    match result.statistics().iter().find(|s| (s.tails().ln_left() + s.tails().ln_right()).is_nan())
    {
        Some(s) => {
            Err(Error::invalid_input(format!("the statistic `{}` has no p-value", s.name())))
        }
        None => Ok(result),
    }
}
