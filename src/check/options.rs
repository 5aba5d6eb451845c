//! The settings of a check.

use super::Interval;
use crate::error::{Error, ensure, ensure_probability, ensure_within};
use crate::report::Report;
use crate::runner::is_named;

/// The budget of a check that was given no other.
pub(super) const DEFAULT_DRAWS: u64 = 1 << 21;
pub(super) const MOST_DRAWS: u64 = 1 << 40;

/// The number of draws of `len` numbers each that the default budget holds.
pub(super) fn within_budget(len: usize) -> u64 {
    ((DEFAULT_DRAWS + len as u64 / 2) / len as u64).max(1)
}

/// The checks with another budget, false-alarm rate or tolerance.
///
/// The methods that set these never fail. A bad value becomes the [error](Report::error) of the
/// report.
///
/// # Example
///
/// ```
/// use rand::{RngExt, SeedableRng};
/// use rngauge::check::{Interval, Options};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let options = Options::new().draws(100_000).interval(Interval::OpenClosed);
/// options.unit_f64(|| 1.0 - rng.random::<f64>()).assert_passed();
/// ```
#[derive(Clone, Debug)]
#[must_use = "options do nothing until a check is run with them"]
pub struct Options {
    draws: Option<u64>,
    pub(super) max_calls: Option<u64>,
    pub(super) false_alarm_rate: f64,
    pub(super) tolerance: f64,
    pub(super) allowed: Vec<String>,
    pub(super) interval: Interval,
}

impl Options {
    /// The options that the functions of this module use.
    pub fn new() -> Self {
        Self {
            draws: None,
            max_calls: None,
            false_alarm_rate: Report::DEFAULT_RATE,
            tolerance: 0.0,
            allowed: Vec::new(),
            interval: Interval::default(),
        }
    }

    /// Sets the budget: up to 2⁴⁰ calls of a sampler, or from 1000 64-bit outputs of generators. The
    /// default is 2²¹ numbers, or about as many shuffles, subsets, strings or vectors as hold those.
    ///
    /// A hundred times the budget shows a bias a tenth the size. A gross fault ends the check
    /// sooner. A suspicion, which sound code raises in under 1% of runs, doubles the sample up to
    /// four times, unless [`max_calls`](Self::max_calls) forbids it.
    pub fn draws(mut self, draws: u64) -> Self {
        self.draws = Some(draws);
        self
    }

    /// Caps the calls of each closure that draws, makes, copies or jumps, whatever the budget.
    ///
    /// A few dozen calls can show a gross fault. With too few for that, the verdict is inconclusive.
    ///
    /// ```
    /// use rngauge::{Verdict, check::Options};
    ///
    /// let mut calls = 0;
    /// let report = Options::new().max_calls(40).range(1..=6, || { calls += 1; 4 });
    /// assert_eq!((report.verdict(), calls), (Verdict::Fail, 40));
    /// ```
    pub fn max_calls(mut self, calls: u64) -> Self {
        self.max_calls = Some(calls);
        self
    }

    /// Sets the most that sound code risks of failing a check. The default is 10⁻⁹.
    pub fn false_alarm_rate(mut self, rate: f64) -> Self {
        self.false_alarm_rate = rate;
        self
    }

    /// Lets the probability of any interval, or of any set of discrete outcomes, be off by this
    /// much. The default is 0. It is for samplers that are approximate, and a failure suggests one.
    ///
    /// A [`mean`](Self::mean) may then be off by this share of the distance between its bounds.
    /// Draws must still be independent and within their support. Checks of generators ignore it.
    ///
    /// ```
    /// use rand::{RngExt, SeedableRng};
    /// use rngauge::{check::Options, statrs::distribution::Normal};
    ///
    /// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    /// let twelve = || (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
    /// Options::new().tolerance(0.01).continuous(&Normal::standard(), twelve).assert_passed();
    /// ```
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Lets the tests with this name, or of this family, fail without failing the check.
    ///
    /// `"independence"` covers every test of the sequence, for draws that depend on each other by
    /// design. The other tests still take them for independent: that is safe where the design makes
    /// them more even, as strata do, and not where it makes them cluster, as a chain does. A name
    /// that matches no test is an [error](Report::error).
    ///
    /// ```
    /// use rngauge::check::Options;
    ///
    /// let mut in_turn = (0..6).cycle();
    /// Options::new().allow_failure("independence").range(0..6, || in_turn.next().unwrap()).assert_passed();
    /// ```
    pub fn allow_failure(mut self, name: impl Into<String>) -> Self {
        self.allowed.push(name.into());
        self
    }

    /// Sets the interval of [`unit_f64`](Self::unit_f64) and [`unit_f32`](Self::unit_f32). The
    /// default is [0, 1).
    pub fn interval(mut self, interval: Interval) -> Self {
        self.interval = interval;
        self
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        ensure_probability("false-alarm rate", self.false_alarm_rate)?;
        ensure_within("draws", self.draws.unwrap_or(1), 1..=MOST_DRAWS)?;
        ensure!(self.limit() > 0, "max_calls", "must be at least 1");
        let tolerance = self.tolerance;
        ensure!(
            (0.0..1.0).contains(&tolerance),
            "tolerance",
            "must be from 0 to below 1, not {tolerance}"
        );
        Ok(())
    }

    pub(super) fn allows(&self, test: &str) -> bool {
        self.allowed.iter().any(|pattern| is_named(test, pattern))
    }

    /// The calls of a sampler that has this `default`.
    pub(super) fn budget(&self, default: u64) -> u64 {
        self.draws.unwrap_or(default).min(self.limit())
    }

    /// The most calls of a closure.
    pub(super) fn limit(&self) -> u64 {
        self.max_calls.unwrap_or(u64::MAX)
    }

    /// The budget of a check of generators, in 64-bit outputs.
    pub(super) fn outputs(&self) -> Result<u64, Error> {
        let draws = self.draws.unwrap_or(DEFAULT_DRAWS);
        ensure_within("draws", draws, 1000..=MOST_DRAWS).map(|()| draws)
    }

    /// The most calls of a closure in a check of generators, which cannot do with a handful.
    pub(super) fn generator_calls(&self) -> Result<u64, Error> {
        ensure!(
            self.limit() >= 32,
            "max_calls",
            "this check takes at least 32, not {}",
            self.limit()
        );
        Ok(self.limit())
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
