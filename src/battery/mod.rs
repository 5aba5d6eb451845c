//! What is run: [`Battery`], and a table for each built-in one.
//!
//! `rows` and `testu01` hold the words in which the tables are written.

mod alphabit;
mod big_crush;
mod catalogue;
mod collisions;
mod crush;
mod diehard;
mod ladder;
mod nist;
mod rabbit;
mod rows;
mod small_crush;
mod small_sample;
mod smoke;
mod testu01;
mod textbook;

pub use nist::NistOptions;
pub(crate) use small_sample::SIZES as SMALL_SAMPLES;

use crate::error::Error;
use crate::report::Report;
use crate::runner::{Entry, Plan, Progress, Rule, Sharing};
use crate::source::Input;
use crate::stat_test::StatTest;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

/// A list of tests that gives one verdict, with one false-alarm rate for all of them.
///
/// The methods that configure a battery never fail. A bad name or rate becomes the
/// [error](Report::error) of the report, whose verdict is then inconclusive.
///
/// # Example
///
/// ```
/// use rand_core::SeedableRng;
/// use rngauge::Battery;
///
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
/// Battery::smoke().run(&mut rng).assert_passed();
/// ```
#[derive(Clone)]
#[must_use = "a battery does nothing until it is run"]
pub struct Battery {
    pub(crate) plan: Plan,
    /// Makes the first test anew for a memory budget, if it is one that takes all there is.
    refit: Option<Refit>,
}

type Refit = fn(u64) -> Result<Arc<dyn StatTest>, Error>;

impl Battery {
    /// A battery with no tests yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self { plan: Plan::new(name.into(), Sharing::Stream, Rule::Settled), refit: None }
    }

    /// A built-in battery, from a function that adds its rows.
    pub(crate) fn from_table(
        name: &str,
        sharing: Sharing,
        rule: Rule,
        table: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Self {
        let mut battery = Self { plan: Plan::new(name.into(), sharing, rule), refit: None };
        battery.plan.error = table(&mut battery).err();
        battery
    }

    /// Adds a test that counts as taking a second, like any other whose time is not known.
    pub(crate) fn add(&mut self, test: impl StatTest + 'static) {
        self.plan.add(test, 1.0);
    }

    /// Adds a test.
    pub fn with(mut self, test: impl StatTest + 'static) -> Self {
        self.plan.entries.push(Entry { test: Arc::new(test), seconds: 1.0, is_requested: true });
        self
    }

    /// Leaves out the tests that `name` matches. The report lists them as left out.
    ///
    /// A name matches a test if it is the test's whole name, its family (the part before the
    /// parenthesis), or its number in the battery, from 1. Case does not matter. A name that
    /// matches no test is an error.
    pub fn without(mut self, name: impl Into<String>) -> Self {
        self.plan.selection.left_out.push(name.into());
        self
    }

    /// Runs only the tests that `name`, or the name of another such call, matches. Names are as
    /// for [`without`](Self::without).
    pub fn only(mut self, name: impl Into<String>) -> Self {
        self.plan.selection.chosen.push(name.into());
        self
    }

    /// Lets the tests that `name` matches fail without failing the battery. The report still shows
    /// their failure. Names are as for [`without`](Self::without).
    ///
    /// ```
    /// use rand_core::SeedableRng;
    /// use rngauge::{Battery, generators::Mt19937};
    ///
    /// let battery = Battery::smoke().allow_failure("linear-complexity");
    /// battery.run(&mut Mt19937::seed_from_u64(1)).assert_passed();
    /// ```
    pub fn allow_failure(mut self, name: impl Into<String>) -> Self {
        self.plan.selection.allowed.push(name.into());
        self
    }

    /// Lets every test read from the start of the stream, which is kept in memory. That is how
    /// TestU01 runs Rabbit and Alphabit on a file.
    ///
    /// It changes only a battery whose tests would otherwise take their samples in turn.
    ///
    /// ```
    /// use rngauge::{Battery, Source};
    /// # let mut file = vec![0; 1 << 17];
    /// # rand_core::Rng::fill_bytes(&mut rngauge::generators::Mt19937::new(1), &mut file);
    ///
    /// let battery = Battery::rabbit(8 * file.len() as u64).on_same_data();
    /// battery.run(&mut Source::from_bytes(&file)).assert_passed();
    /// ```
    pub fn on_same_data(mut self) -> Self {
        if self.plan.sharing == Sharing::InTurn {
            self.plan.sharing = Sharing::SameData;
        }
        self
    }

    /// Sets the most that a perfect generator risks of failing a run. The default is 10⁻⁹.
    pub fn false_alarm_rate(mut self, rate: f64) -> Self {
        self.plan.false_alarm_rate = rate;
        self
    }

    /// Makes this one of `stages` batteries that share the false-alarm rate evenly.
    pub(crate) fn one_of(mut self, stages: u32) -> Self {
        self.plan.stages = stages;
        self
    }

    /// Sets the number of threads, the caller's included. Zero, the default, means one per core.
    /// The report does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.plan.threads = threads;
        self
    }

    /// Sets the memory that the tests may hold at one time. The default is 1 GiB.
    ///
    /// Tests that share a stream all run at once, so the largest built-in ones are left out until the rest fit,
    /// and the report says so. Those of up to 1 MiB always run. A [seeded run](Self::run_seeded) instead starts a test only when it
    /// fits, or else alone, and its report does not depend on the budget. Both go by what each test
    /// [states](StatTest::memory). [`collisions`](Self::collisions) takes all that it is given.
    pub fn memory_budget(mut self, bytes: u64) -> Self {
        self.plan.memory_budget = bytes;
        match self.refit.map(|refit| refit(bytes)) {
            Some(Ok(test)) => self.plan.entries[0].test = test,
            Some(Err(error)) => self.plan.error = Some(error),
            None => {}
        }
        self
    }

    /// Sets the master seed of [`run_seeded`](Self::run_seeded). The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.plan.seed = seed;
        self
    }

    /// Makes [`run_seeded`](Self::run_seeded) run only part `index` of `count`, numbered from 1.
    ///
    /// The parts take about equal time. The verdict of a shard concerns its own tests, at the
    /// thresholds of the whole battery; [`Report::merge`] gives the verdict on all of them.
    ///
    /// ```
    /// use rand_core::SeedableRng;
    /// use rngauge::{Battery, Report};
    ///
    /// let make = rand_pcg::Pcg64::seed_from_u64;
    /// let shards = [2, 1].map(|index| Battery::smoke().shard(index, 2).run_seeded(make));
    /// assert_eq!(Report::merge(shards)?, Battery::smoke().run_seeded(make));
    /// # Ok::<(), rngauge::Error>(())
    /// ```
    pub fn shard(mut self, index: usize, count: usize) -> Self {
        self.plan.shard = Some((index, count));
        self
    }

    /// Makes [`run_seeded`](Self::run_seeded) save each test in `directory` as it finishes, and
    /// take from there the tests that an earlier run has saved. It needs the feature `json`.
    ///
    /// A test's file appears whole or not at all, so the run may be killed at any moment. The text
    /// of the report names the [restored](crate::TestReport::is_restored) tests.
    ///
    /// Shards of one run may share the directory. A file or a live run with another battery, seed
    /// or generator is the report's [error](Report::error), and so is a live run of the same test.
    /// A file from an earlier release is used if its test is unchanged and passed unremarkably; if
    /// not, the test runs again. No saved test is replaced or deleted.
    ///
    /// ```
    /// use rand_core::SeedableRng;
    /// # let directory = tempfile::tempdir()?;
    ///
    /// let battery = rngauge::Battery::smoke().checkpoint(directory.path());
    /// let first = battery.run_seeded(rand_pcg::Pcg64::seed_from_u64);
    /// assert_eq!(battery.run_seeded(rand_pcg::Pcg64::seed_from_u64), first); // runs no test
    /// # Ok::<(), rngauge::Error>(())
    /// ```
    #[cfg(feature = "json")]
    pub fn checkpoint(mut self, directory: impl Into<std::path::PathBuf>) -> Self {
        self.plan.checkpoint = Some(directory.into());
        self
    }

    /// Calls `callback` many times a second during a run. If it breaks, the run stops and reports
    /// what it has, with [`Error::Cancelled`].
    pub fn on_progress(
        mut self,
        callback: impl Fn(&Progress<'_>) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.plan.callback = Some(Arc::new(callback));
        self
    }

    /// The name of the battery.
    pub fn name(&self) -> &str {
        &self.plan.name
    }

    /// Its tests, in order.
    pub fn tests(&self) -> impl ExactSizeIterator<Item = &dyn StatTest> {
        self.plan.tests()
    }

    /// Runs the tests on a generator or a [`Source`](crate::Source), which stays on this thread.
    pub fn run<I: Input + ?Sized>(&self, input: &mut I) -> Report {
        input.with_source(|source| self.plan.run(source))
    }

    /// Runs each test on a generator of its own, which `make` builds from a seed, on all cores.
    ///
    /// A test's seed is a hash of the [master seed](Self::seed) and its place in the battery. So
    /// its result depends neither on the threads nor on which other tests run. The longest tests
    /// start first, within the [memory budget](Self::memory_budget). To name the generator in the
    /// report, return a [labelled](crate::Source::labelled) source.
    ///
    /// ```
    /// use rand_core::SeedableRng;
    /// use rngauge::Battery;
    ///
    /// Battery::smoke().seed(7).run_seeded(rand_pcg::Pcg64::seed_from_u64).assert_passed();
    /// ```
    pub fn run_seeded<I: Input>(&self, make: impl Fn(u64) -> I + Sync) -> Report {
        self.plan
            .run_seeded(&|seed, body| make(seed).with_source(body))
            .unwrap_or_else(|error| Report::from_error(self.name(), error))
    }
}

impl fmt::Debug for Battery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Battery")
            .field("name", &self.plan.name)
            .field("tests", &self.plan.names())
            .field("false_alarm_rate", &self.plan.false_alarm_rate)
            .finish_non_exhaustive()
    }
}
