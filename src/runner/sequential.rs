//! Tests of one growing sample, judged at sizes that are fixed beforehand. The checks run so.
//!
//! Early *looks* end the run at a gross fault. The look at the budget has most of the false-alarm
//! rate. A suspicion there calls for *retests*: the sample is doubled until it fails or clears.
//! Each look has a share of the rate of its own, so the rate holds wherever the run stops.

use super::judge::Judge;
use super::selection::{Role, is_named};
use crate::error::Error;
use crate::report::{Status, TestReport};
use crate::stat_test::{Statistic, TestResult};
use std::iter::successors;

/// The size of the sample at the first early look, and its growth from one to the next.
const FIRST_LOOK: u64 = 64;
const GROWTH: u64 = 8;
/// The most times that a suspicion doubles the sample.
const RETESTS: usize = 4;
/// The share of the rate that the early looks have between them, and likewise the retests.
const MINOR_SHARE: f64 = 0.1;
/// The share of runs on sound code that go on to a retest, at the most.
const SUSPICION_RATE: f64 = 0.01;

/// One test's result on the sample so far.
pub(crate) struct Outcome {
    pub(crate) name: String,
    meaning: String,
    statistics: Result<Vec<Statistic>, Error>,
    /// Its share of the rate. The tests that have none divide the rest evenly.
    share: Option<f64>,
}

impl Outcome {
    pub(crate) fn new(
        name: &str,
        meaning: &str,
        statistics: Result<Vec<Statistic>, Error>,
    ) -> Self {
        Self { name: name.into(), meaning: meaning.into(), statistics, share: None }
    }

    pub(crate) fn with_share(self, share: f64) -> Self {
        Self { share: Some(share), ..self }
    }

    /// The logarithm of its smallest tail.
    pub(crate) fn ln_least_tail(&self) -> f64 {
        self.statistics.iter().flatten().map(|s| s.tails().ln_smaller()).fold(0.0, f64::min)
    }
}

/// Brings the sample up to a size, and gives the results of the tests on it. It gives none if the
/// sample cannot go on.
pub(crate) type Experiment<'a> = dyn FnMut(u64) -> Result<Option<Vec<Outcome>>, Error> + 'a;

/// When a sample is judged, and how strictly.
#[derive(Clone, Copy)]
pub(crate) struct Sequential<'a> {
    /// The size at which a run on sound code ends.
    pub(crate) budget: u64,
    /// The size beyond which no retest goes.
    pub(crate) limit: u64,
    /// The size below which an early look is not worth its time.
    pub(crate) earliest: u64,
    pub(crate) ln_rate: f64,
    /// The names of the tests that may fail.
    pub(crate) allowed: &'a [String],
}

impl Sequential<'_> {
    /// The size of the sample at each look, with the look's share of the rate.
    fn looks(&self) -> Vec<(u64, f64)> {
        let early = successors(Some(FIRST_LOOK), |size| size.checked_mul(GROWTH))
            .skip_while(|&size| size < self.earliest)
            .take_while(|&size| size <= self.budget / 2);
        let doubled = |&size: &u64| (size < self.limit).then(|| self.limit.min(2 * size));
        let late = successors(doubled(&self.budget), doubled).take(RETESTS);
        let mut looks = Vec::new();
        for sizes in [early.collect::<Vec<_>>(), late.collect()] {
            looks.extend(sizes.iter().map(|&size| (size, MINOR_SHARE / sizes.len() as f64)));
        }
        let minor: f64 = looks.iter().map(|(_, share)| share).sum();
        looks.insert(
            looks.partition_point(|&(size, _)| size < self.budget),
            (self.budget, 1.0 - minor),
        );
        looks
    }

    /// The reports of the tests at the look that found a fault, or else at the budget.
    pub(crate) fn run(&self, experiment: &mut Experiment<'_>) -> Result<Vec<TestReport>, Error> {
        let mut at_budget: Vec<TestReport> = Vec::new();
        for (size, share) in self.looks() {
            let Some(outcomes) = experiment(size)? else {
                return Ok(Vec::new());
            };
            let reports = self.judge(outcomes, share)?;
            if reports.iter().any(|test| test.status == Status::Failed) {
                return Ok(reports);
            }
            let is_clear = suspects(&reports).is_empty();
            for index in suspects(&at_budget) {
                let again = reports.iter().find(|again| again.name == at_budget[index].name);
                at_budget[index].retests.extend(again.and_then(TestReport::worst).cloned());
            }
            if size == self.budget {
                at_budget = reports;
            }
            if size >= self.budget && is_clear {
                break;
            }
        }
        Ok(at_budget)
    }

    fn judge(&self, outcomes: Vec<Outcome>, look: f64) -> Result<Vec<TestReport>, Error> {
        let taken: f64 = outcomes.iter().filter_map(|outcome| outcome.share).sum();
        let others = outcomes.iter().filter(|outcome| outcome.share.is_none()).count();
        let mut reports = Vec::new();
        for Outcome { name, meaning, statistics, share } in outcomes {
            let share = look * share.unwrap_or((1.0 - taken) / others as f64);
            let may_fail = self.allowed.iter().any(|pattern| is_named(&name, pattern));
            let mut report = TestReport::left_out(name, meaning);
            Judge::of_one_look(self.ln_rate + share.ln()).record(
                &mut report,
                if may_fail { Role::MayFail } else { Role::MustPass },
                statistics.and_then(TestResult::from_statistics),
            );
            report.fatal_error().map_or(Ok(()), Err)?;
            reports.push(report);
        }
        Ok(reports)
    }
}

/// The tests that have not failed, but are further off than sound code mostly puts any.
fn suspects(reports: &[TestReport]) -> Vec<usize> {
    let tails: usize = reports.iter().map(|test| 2 * test.statistics.len()).sum();
    let ln_unusual = (SUSPICION_RATE / tails as f64).ln();
    let is_suspect = |test: &TestReport| {
        let is_unusual = |worst: &Statistic| worst.tails().ln_smaller() < ln_unusual;
        test.status != Status::Allowed && test.worst().is_some_and(is_unusual)
    };
    (0..reports.len()).filter(|&index| is_suspect(&reports[index])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::scan::bounded;

    fn plan(budget: u64, limit: u64) -> Sequential<'static> {
        Sequential { budget, limit, earliest: 0, ln_rate: 1e-9f64.ln(), allowed: &[] }
    }

    /// The sizes at which a test is judged whose tail has this logarithm at each size.
    fn sizes(plan: Sequential<'_>, ln_tail: fn(f64) -> f64) -> (Vec<u64>, Status) {
        let mut sizes = Vec::new();
        let reports = plan.run(&mut |size| {
            sizes.push(size);
            let statistic = bounded("drift", 0.0, ln_tail(size as f64));
            Ok(Some(vec![Outcome::new("test", "", Ok(vec![statistic]))]))
        });
        (sizes, reports.unwrap()[0].status)
    }

    #[test]
    fn the_shares_of_the_looks_add_up_to_one() {
        for (budget, limit) in [(1, 1), (100, 100), (1000, 2500), (1 << 40, u64::MAX)] {
            let looks = plan(budget, limit).looks();
            assert!((looks.iter().map(|look| look.1).sum::<f64>() - 1.0).abs() < 1e-12);
            assert!(
                looks.is_sorted_by(|a, b| a.0 < b.0) && looks.iter().all(|look| look.0 <= limit)
            );
        }
        assert_eq!(plan(100, 100).looks(), [(100, 1.0)]);
    }

    #[test]
    fn a_run_stops_at_a_failure_or_once_nothing_is_suspect() {
        assert_eq!(sizes(plan(2000, 9999), |_| 0.0), (vec![64, 512, 2000], Status::Passed));
        assert_eq!(sizes(plan(2000, 9999), |n| -n), (vec![64], Status::Failed));
        let weak = |n: f64| -n / 200.0;
        assert_eq!(
            sizes(plan(2000, 9999), weak),
            (vec![64, 512, 2000, 4000, 8000], Status::Failed)
        );
        assert_eq!(sizes(plan(2000, 2500), weak), (vec![64, 512, 2000, 2500], Status::Passed));
    }
}
