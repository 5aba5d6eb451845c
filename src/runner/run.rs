//! A run in progress, and the steps of one on a single stream.

use super::judge::Judge;
use super::plan::{Plan, Rule, Sharing};
use super::progress::Monitor;
use super::selection::Role;
use crate::error::Error;
use crate::report::{Report, TestReport, Unit, Verdict};
use crate::source::Source;
use crate::stat_test::TestResult;
use std::sync::Arc;

/// A pass on fewer bytes than this, of an input that chose its own length, gets a warning.
const TELLING_BYTES: u64 = 1 << 20;

/// Every test starts as left out, and is recorded when its result is in.
pub(super) struct Run<'p> {
    pub(super) plan: &'p Plan,
    pub(super) roles: Vec<Role>,
    pub(super) judge: Judge,
    pub(super) monitor: Arc<Monitor>,
    pub(super) report: Report,
}

impl Plan {
    /// Runs the tests on one stream.
    pub(crate) fn run(&self, source: &mut Source<'_>) -> Report {
        let (start, position) = (source.bytes(), source.stream_position());
        let mut report = match self.ensure_one_stream().and_then(|()| Run::new(self)) {
            Ok(mut run) => {
                let outcome = run.monitor.clone().watching(source, |source| run.complete(source));
                Report { error: outcome.err(), ..run.report }
            }
            Err(error) => Report::from_error(&self.name, error),
        };
        let bits = source.stream_position() - position;
        report.bytes = source.bytes() - start;
        report.unit = Unit::of(source.format()).map(|unit| unit.spanning(bits));
        report.generator = source.label().map(String::from);
        report.error = report.error.or(source.was_cancelled().then_some(Error::Cancelled));
        report.notes.splice(..0, source.notes());
        if self.sharing.takes_all() && report.bytes < TELLING_BYTES {
            report.notes.extend(warning(&report));
        }
        report
    }
}

/// What to say of a run on little data.
fn warning(report: &Report) -> Option<String> {
    let amount = report.amount(report.bytes);
    if report.verdict() == Verdict::Pass {
        return Some(format!(
            "this is a small sample, {amount}: a pass rules out gross faults only, and most bad \
             generators would pass too. Their flaws take millions of values to show"
        ));
    }
    report
        .is_empty_handed()
        .then(|| format!("no test could have failed on {amount}, so more are needed"))
}

impl<'p> Run<'p> {
    pub(super) fn new(plan: &'p Plan) -> Result<Self, Error> {
        let roles = plan.roles()?;
        let report = Report {
            false_alarm_rate: plan.false_alarm_rate,
            nominal_rate: plan.rule == Rule::Nominal,
            tests: plan
                .tests()
                .map(|test| TestReport::left_out(test.name(), test.meaning()))
                .collect(),
            ..Report::new(&plan.name)
        };
        let monitor =
            Monitor::new(plan, roles.iter().filter(|&&role| role != Role::LeftOut).count());
        Ok(Self { plan, roles, judge: Judge::new(plan), monitor, report })
    }

    /// The indices of the tests that are to run.
    pub(super) fn selected(&self) -> Vec<usize> {
        (0..self.roles.len()).filter(|&index| self.roles[index] != Role::LeftOut).collect()
    }

    /// Runs the tests that can share the stream, then the others in turn, and settles suspicions.
    fn complete(&mut self, source: &mut Source<'_>) -> Result<(), Error> {
        let others = match self.plan.sharing {
            Sharing::Stream | Sharing::Whole => self.on_one_stream(source)?,
            Sharing::Doubling { max_bytes } => self.in_doublings(source, max_bytes)?,
            Sharing::InTurn | Sharing::SameData => self.selected(),
            Sharing::Sequences { count, bits, corrected } => {
                return self.test_sequences(source, (count, bits), corrected);
            }
        };
        self.in_turn(source, others)?;
        if self.plan.sharing.takes_all() { Ok(()) } else { self.settle(source) }
    }

    /// Judges a test's outcome, and passes on an error that should end the run.
    pub(super) fn record(
        &mut self,
        index: usize,
        outcome: Result<TestResult, Error>,
        bytes: u64,
    ) -> Result<(), Error> {
        let test = &mut self.report.tests[index];
        self.judge.record(test, self.roles[index], outcome);
        test.bytes = bytes;
        test.fatal_error().map_or(Ok(()), Err)
    }

    /// Settles suspicions, the gravest first, until a failure makes the rest moot.
    fn settle(&mut self, source: &mut Source<'_>) -> Result<(), Error> {
        let mut suspects: Vec<(f64, usize)> = (0..self.roles.len())
            .filter(|&index| self.roles[index] == Role::MustPass)
            .filter_map(|index| Some((self.judge.suspicion(&self.report.tests[index])?, index)))
            .collect();
        suspects.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, index) in suspects {
            if self.has_failed() {
                break;
            }
            self.judge.settle(self.plan.test(index), &mut self.report.tests[index], source)?;
        }
        Ok(())
    }

    pub(super) fn has_failed(&self) -> bool {
        self.report.failures().next().is_some()
    }
}
