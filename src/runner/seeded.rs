//! Runs in which each test has a generator of its own.

#[cfg(feature = "json")]
use super::checkpoint::Checkpoint;
use super::plan::Plan;
use super::progress::Monitor;
use super::queue::Queue;
use super::run::Run;
use super::selection::Role;
use crate::error::{Error, ensure};
use crate::kernel::{mix, parallel};
use crate::report::{Report, TestReport, Unit};
use crate::source::Source;

impl Plan {
    /// Refuses the settings that a run on one stream cannot honour.
    pub(super) fn ensure_one_stream(&self) -> Result<(), Error> {
        let reason = "needs a generator for each test: use `run_seeded`";
        ensure!(self.shard.is_none(), "shard", "{reason}");
        ensure!(self.checkpoint.is_none(), "checkpoint", "{reason}");
        Ok(())
    }

    /// Runs each test on a source of its own, unless it is another shard's or has been saved.
    pub(crate) fn run_seeded(&self, with_source: &WithSource<'_>) -> Result<Report, Error> {
        let mut run = Run::new(self)?;
        run.report.seed = Some(self.seed);
        let mut pending = run.selected();
        if self.ensure_one_stream().is_ok() {
            run.spread(pending, with_source, &|_, _, _| Ok(()));
            return Ok(run.report);
        }
        let identity = run.identify(pending.first().copied().unwrap_or(0), with_source)?;
        if let Some(shard) = self.shard {
            let (tests, part) = self.part(shard, &run.roles, identity.fingerprint.clone())?;
            (pending, run.report.part) = (tests, Some(part));
        }
        #[cfg(feature = "json")]
        if let Some(directory) = &self.checkpoint {
            let checkpoint = Checkpoint::resume(directory, &identity, &mut run, &mut pending)?;
            run.spread(pending, with_source, &|run, index, test| checkpoint.save(run, index, test));
            return Ok(run.report);
        }
        run.spread(pending, with_source, &|_, _, _| Ok(()));
        Ok(run.report)
    }
}

/// Calls its second argument on a new source made from its first.
pub(super) type WithSource<'m> = dyn Fn(u64, &mut dyn FnMut(&mut Source<'_>)) + Sync + 'm;
/// Keeps the report of the test with an index, as soon as it is finished.
type Save<'m> = dyn Fn(&Run<'_>, usize, &TestReport) -> Result<(), Error> + Sync + 'm;

impl Run<'_> {
    /// Runs the tests with these indices on the threads, and enters them in the report.
    fn spread(&mut self, tests: Vec<usize>, with_source: &WithSource<'_>, save: &Save<'_>) {
        let (plan, count) = (self.plan, tests.len());
        self.monitor = Monitor::new(plan, count);
        let sized = |index: usize| (index, plan.test(index).memory());
        let jobs = plan.longest_first(tests).into_iter().map(sized).collect();
        let queue = Queue::new(jobs, plan.memory_budget);
        let outcomes = parallel::map(count, plan.threads, |_| {
            let ticket = queue.take()?;
            let (index, mut described) = (ticket.job, (None, None, Vec::new()));
            let mut test = self.report.tests[index].clone();
            with_source(mix::derive(plan.seed, index as u64), &mut |source| {
                described = description(source);
                self.monitor.watching(source, |source| self.alone(index, &mut test, source));
            });
            // A result that cannot be saved is still a result.
            let unsaved = save(self, index, &test).err().map(|error| format!("not saved: {error}"));
            self.monitor.finish_test();
            Some((index, test, described, unsaved))
        });
        let mut outcomes: Vec<_> = outcomes.into_iter().flatten().collect();
        outcomes.sort_by_key(|outcome| outcome.0);
        let report = &mut self.report;
        for (index, test, (label, unit, notes), unsaved) in outcomes {
            report.generator = report.generator.take().or(label);
            report.unit = report.unit.take().or(unit);
            report.add_notes(notes.into_iter().chain(unsaved));
            report.tests[index] = test;
        }
        report.sum_up();
    }

    /// Runs, judges and settles one test on a source of its own.
    fn alone(&self, index: usize, report: &mut TestReport, source: &mut Source<'_>) {
        let (test, role) = (self.plan.test(index), self.roles[index]);
        self.judge.record(report, role, self.plan.run_alone(index, source));
        report.bytes = source.bytes();
        if role == Role::MustPass
            && self.judge.suspicion(report).is_some()
            && let Err(error) = self.judge.settle(test, report, source)
        {
            self.judge.record(report, role, Err(error));
        }
    }
}

pub(super) fn description(source: &Source<'_>) -> (Option<String>, Option<Unit>, Vec<String>) {
    (source.label().map(String::from), Unit::of(source.format()), source.notes())
}

#[cfg(test)]
mod tests {
    use crate::kernel::mix::derive;
    use crate::runner::shard::tests::small;
    use crate::source::{Half, Source};
    use crate::testing::good;
    use std::sync::Mutex;

    #[test]
    fn the_report_depends_on_neither_threads_nor_memory() {
        let battery = small("small");
        let make = |seed| Source::from_rng(good(seed)).labelled("good").half(Half::High).unwrap();
        let report = battery.clone().threads(1).run_seeded(make);
        assert_eq!((report.generator(), report.seed()), (Some("good"), Some(5)));
        assert_eq!(report.notes(), ["tested the high half of each 64-bit output"]);
        for budget in [0, 4000, u64::MAX] {
            assert_eq!(battery.clone().threads(3).memory_budget(budget).run_seeded(make), report);
        }
        assert_eq!(battery.only("4").run_seeded(make).tests()[3], report.tests()[3]);
    }

    #[test]
    fn the_longest_test_starts_first() {
        let seeds = Mutex::new(Vec::new());
        let make = |seed| {
            seeds.lock().unwrap().push(seed);
            good(seed)
        };
        small("small").threads(1).run_seeded(make).assert_passed();
        assert!(seeds.into_inner().unwrap().into_iter().eq((0..7).rev().map(|i| derive(5, i))));
    }
}
