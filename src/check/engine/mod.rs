//! What every check does alike: calling the code under test, sharing the rate, and the verdict.
//!
//! A check of a sampler says how a draw becomes 64-bit words, and makes a [`Claim`] about them.
//! [`Checker::sample`] does the rest. A check of a generator shows words to [`Probe`]s, in stages.

mod claim;
mod draws;
mod sampling;
mod stage;
mod thinning;

pub(super) use claim::{Breach, Claim, Misfit, Review, hoeffding_radius};
pub(super) use draws::{Draws, Sampler, each_draw, each_word};
pub(super) use sampling::{Maker, Sampling};
pub(super) use stage::{Counter, Fill, Probe, frames};
pub(super) use thinning::Thinning;

use super::Options;
use crate::error::Error;
use crate::report::{Report, Status, TestReport, Unit, Verdict};
use crate::runner::{Sequential, ensure_known, is_named};
use crate::stat_test::{Number, Statistic};

/// What every draw must obey. The first breach ends the check.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constraint {
    pub(super) name: &'static str,
    pub(super) meaning: &'static str,
}

/// A check in progress.
pub(super) struct Checker<'o> {
    pub(super) options: &'o Options,
    report: Report,
    /// The parts of the check, which share the false-alarm rate evenly.
    stages: u32,
}

type Check<'c, 'o> = Box<dyn FnOnce(&mut Checker<'o>) -> Result<(), Error> + 'c>;

impl<'o> Checker<'o> {
    /// Runs a check of so many `stages`.
    pub(super) fn report(
        name: &str,
        options: &'o Options,
        stages: u32,
        check: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Report {
        Self { options, report: Report::new(name), stages }.complete(Box::new(check))
    }

    fn complete(mut self, check: Check<'_, 'o>) -> Report {
        let outcome = self.options.validate().and_then(|()| {
            self.report.false_alarm_rate = self.options.false_alarm_rate;
            self.counting("draws", 1);
            check(&mut self)?;
            let names: Vec<String> =
                self.report.tests.iter().map(|test| test.name.clone()).collect();
            let is_known = |pattern: &str| names.iter().any(|name| is_named(name, pattern));
            // Only a check that ran to its end has named all of its tests.
            if self.report.verdict() == Verdict::Pass {
                return ensure_known(&names, &self.options.allowed, &is_known);
            }
            for pattern in self.options.allowed.iter().filter(|pattern| !is_known(pattern)) {
                self.note(format!("{pattern:?} may fail, but no test that was run has that name"));
            }
            Ok(())
        });
        Report { error: outcome.err(), ..self.report }
    }

    /// Makes the report count in these things, each of which is so many words.
    pub(super) fn counting(&mut self, things: &str, words: u64) {
        self.report.unit = Some(Unit::new(things, 64 * words));
    }

    pub(super) fn has_failed(&self) -> bool {
        self.report.verdict() == Verdict::Fail
    }

    /// Runs a further part of a check. After a failure, it would only find the same flaw again.
    pub(super) fn unless_failed(
        &mut self,
        part: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.has_failed() { Ok(()) } else { part(self) }
    }

    /// Records whether a constraint held.
    pub(super) fn enter(&mut self, constraint: Constraint, breach: Option<String>) {
        let status = match breach {
            None => Status::Passed,
            Some(_) if self.options.allows(constraint.name) => Status::Allowed,
            Some(_) => Status::Failed,
        };
        let statistic = Statistic::forbidden("breaches", breach.is_some().into());
        self.report.tests.push(TestReport {
            status,
            statistics: vec![breach.into_iter().fold(statistic, Statistic::with_detail)],
            ..TestReport::left_out(constraint.name.into(), constraint.meaning.into())
        });
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.report.add_notes([note.into()]);
    }

    /// The looks of one stage.
    fn schedule(&self, budget: u64, limit: u64, earliest: u64) -> Sequential<'o> {
        let ln_rate = self.options.false_alarm_rate.ln() - f64::from(self.stages).ln();
        Sequential { budget, limit, earliest, ln_rate, allowed: &self.options.allowed }
    }

    /// Adds the reports of tests that have seen so many words.
    fn absorb(&mut self, tests: Vec<TestReport>, words: u64) {
        let bytes = words.saturating_mul(8);
        self.report.bytes += bytes;
        self.report.tests.extend(tests.into_iter().map(|test| TestReport { bytes, ..test }));
    }
}

/// A number to two digits.
pub(super) fn rough(x: f64) -> Number {
    Number(format!("{x:.1e}").parse().unwrap_or(x))
}

/// The least number of two digits that is no less than a positive one.
pub(super) fn rough_up(x: f64) -> Number {
    let Number(near) = rough(x);
    if near >= x { Number(near) } else { rough(near + 10f64.powf(x.log10().floor() - 1.0)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_rounded_up() {
        assert_eq!([0.002_21, 0.25, 0.991, 0.0].map(|x| rough_up(x).0), [0.0023, 0.25, 1.0, 0.0]);
    }
}
