//! A list of tests, and all that is asked of a run of them.

use super::progress::Callback;
use super::selection::{Role, Selection};
use crate::error::{Error, ensure_probability};
use crate::report::Report;
use crate::stat_test::StatTest;
use std::path::PathBuf;
use std::sync::Arc;

/// The tests and the settings behind a battery, whose methods say what each setting means.
#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) name: String,
    pub(crate) entries: Vec<Entry>,
    pub(crate) sharing: Sharing,
    pub(crate) rule: Rule,
    pub(crate) selection: Selection,
    pub(crate) false_alarm_rate: f64,
    /// The plans, this one included, that share the rate.
    pub(crate) stages: u32,
    pub(crate) threads: usize,
    pub(crate) memory_budget: u64,
    pub(crate) callback: Option<Callback>,
    /// These three concern seeded runs alone.
    pub(crate) seed: u64,
    pub(crate) shard: Option<(usize, usize)>,
    pub(crate) checkpoint: Option<PathBuf>,
    /// Why the list could not be built.
    pub(crate) error: Option<Error>,
}

/// One test of a plan.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) test: Arc<dyn StatTest>,
    /// Its time on one core, to within a factor of two or so. Seeded runs start the longest tests
    /// first, and shards are balanced by it.
    pub(crate) seconds: f64,
    /// Whether the user added it, so that no memory budget leaves it out.
    pub(crate) is_requested: bool,
}

/// How the tests of a plan divide one stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// Incremental tests all see the start of the stream. The others follow in turn.
    Stream,
    /// As `Stream`, on all of a short input, which is judged once.
    Whole,
    /// As `Stream`, but with a verdict at each doubling and a stop at the first sure failure, or
    /// else after `max_bytes`.
    Doubling { max_bytes: Option<u64> },
    /// Each test takes the stretch after that of the test before.
    InTurn,
    /// Each test reads from the start of one recording, as from a file.
    SameData,
    /// Each test runs on each of `count` sequences of `bits` bits, as in NIST's suite.
    Sequences { count: u64, bits: u64, corrected: bool },
}

impl Sharing {
    /// Whether a run takes whatever input there is. It then has none left to settle a suspicion.
    pub(super) fn takes_all(self) -> bool {
        matches!(self, Self::Doubling { max_bytes: Some(_) } | Self::Whole)
    }
}

/// How far a run trusts an approximate p-value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// To half of its digits, with suspicions settled on fresh samples.
    Settled,
    /// At face value, as a published battery does.
    Nominal,
    /// There is none: every tail is a bound, and a second sample would take too long.
    Exact,
}

impl Plan {
    /// A plan with no tests yet.
    pub(crate) fn new(name: String, sharing: Sharing, rule: Rule) -> Self {
        Self {
            name,
            entries: Vec::new(),
            sharing,
            rule,
            selection: Selection::default(),
            false_alarm_rate: Report::DEFAULT_RATE,
            stages: 1,
            threads: 0,
            memory_budget: 1 << 30,
            callback: None,
            seed: 0,
            shard: None,
            checkpoint: None,
            error: None,
        }
    }

    pub(crate) fn add(&mut self, test: impl StatTest + 'static, seconds: f64) {
        self.entries.push(Entry { test: Arc::new(test), seconds, is_requested: false });
    }

    pub(crate) fn tests(&self) -> impl ExactSizeIterator<Item = &dyn StatTest> {
        self.entries.iter().map(|entry| &*entry.test)
    }

    pub(super) fn test(&self, index: usize) -> &dyn StatTest {
        &*self.entries[index].test
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.tests().map(StatTest::name).collect()
    }

    /// What to do with each test, once the settings are known to be sound.
    pub(super) fn roles(&self) -> Result<Vec<Role>, Error> {
        self.error.clone().map_or(Ok(()), Err)?;
        ensure_probability("false-alarm rate", self.false_alarm_rate)?;
        self.selection.roles(&self.names())
    }

    /// Sorts the indices of tests by falling time.
    pub(super) fn longest_first(&self, mut tests: Vec<usize>) -> Vec<usize> {
        tests.sort_by(|&a, &b| self.entries[b].seconds.total_cmp(&self.entries[a].seconds));
        tests
    }
}
