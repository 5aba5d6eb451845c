//! The incremental tests of a run, which can all be shown one stream at once.

use super::pump::{BLOCK_BITS, pump};
use super::run::Run;
use crate::error::Error;
use crate::kernel::parallel;
use crate::source::Source;
use crate::stat_test::{Feeder, Size, TestResult};
use std::sync::{Mutex, PoisonError};

/// A test with this much memory stops now and then to sort it.
const BULKY: u64 = 16 << 20;

/// A test with no more than this runs under any budget, so that no pass rests on a few tests alone.
const SMALL: u64 = 1 << 20;

/// Three lists in step: the place of each test in the plan, its feeder, and whether it is bulky.
pub(super) struct Audience {
    pub(super) indices: Vec<usize>,
    pub(super) feeders: Vec<Feeder>,
    bulky: Vec<bool>,
    threads: usize,
}

impl Audience {
    /// The bits of stream that give every test its whole sample.
    pub(super) fn stream_needed(&self) -> u64 {
        self.feeders.iter().map(Feeder::stream_needed).max().unwrap_or(0)
    }

    /// Shows the next `bits` bits of the stream, or all that are left, to the tests that want them.
    pub(super) fn show(&mut self, source: &mut Source<'_>, bits: u64) -> Result<(), Error> {
        pump(source, &mut self.feeders, &self.bulky, bits, self.threads)
    }

    /// The results of the tests at some places in the lists, which the threads work out.
    pub(super) fn results(&mut self, places: &[usize]) -> Vec<Result<TestResult, Error>> {
        let is_small = self.feeders.iter().all(|feeder| feeder.fed() <= BLOCK_BITS);
        // A feeder may be sent to another thread, but not shared with it.
        let feeders: Vec<_> = self.feeders.iter_mut().map(Mutex::new).collect();
        parallel::map(places.len(), if is_small { 1 } else { self.threads }, |job| {
            feeders[places[job]].lock().unwrap_or_else(PoisonError::into_inner).result()
        })
    }
}

impl Run<'_> {
    /// Starts the selected tests that are incremental, and returns the indices of the others too.
    pub(super) fn gather(&mut self, source: &Source<'_>) -> (Audience, Vec<usize>) {
        let (indices, feeders, bulky, mut others): (_, _, _, Vec<_>) = Default::default();
        let mut audience = Audience { indices, feeders, bulky, threads: self.plan.threads };
        for index in self.within_memory() {
            let test = self.plan.test(index);
            if let Some(incremental) = test.incremental() {
                audience.indices.push(index);
                audience.feeders.push(Feeder::new(incremental, source.alphabet()));
                audience.bulky.push(test.memory() >= BULKY);
            } else {
                others.push(index);
            }
        }
        let bytes = audience.stream_needed().min(source.likely_left()) / 8;
        self.monitor.share(audience.indices.len(), bytes);
        (audience, others)
    }

    /// The selected tests, less the largest if the memory budget does not hold them all.
    fn within_memory(&mut self) -> Vec<usize> {
        let size = |index: usize| match &self.plan.entries[index] {
            entry if entry.is_requested => 0,
            entry => entry.test.memory(),
        };
        let mut tests: Vec<_> = self.selected().into_iter().map(|i| (size(i), i)).collect();
        tests.sort_unstable();
        let (selected, budget, mut total) = (tests.len(), self.plan.memory_budget, 0u64);
        let largest = Size(tests.last().map_or(0, |&(size, _)| size));
        tests.retain(|&(size, _)| {
            total = total.saturating_add(size);
            total <= budget || size <= SMALL
        });
        if tests.len() < selected {
            let (count, budget) = (selected - tests.len(), Size(budget));
            self.report.notes.push(match count {
                1 => format!("a test that needs {largest} was left out, to stay within {budget}"),
                _ => format!("{count} tests were left out, to stay within {budget}"),
            });
        }
        let mut tests: Vec<usize> = tests.into_iter().map(|(_, index)| index).collect();
        tests.sort_unstable();
        tests
    }
}
