//! Claims on the runs of a whole simulation, and snapshots of their distribution.
//!
//! [`Ensemble`] is generic and thin: it turns runs into numbers. Each claim on those has a file,
//! and [`judge`] makes the report.

mod claim;
mod comparison;
mod digits;
mod judge;
mod mean;
mod mean_bounds;
mod moments;
mod outputs;
#[cfg(feature = "plot")]
mod pictures;
mod probability;
mod quantile;
mod rounding;
mod same;
mod sample;
mod snapshot;
mod wealth;

pub use comparison::Comparison;

use crate::kernel::{mix::derive, parallel};
use crate::report::Report;
use claim::Claim;
use judge::{Judge, Naming};
use outputs::Outputs;
use std::fmt::Display;
use std::ops::RangeBounds;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Selects the seeds of the runs. Users' tests are repeatable only as long as it stays.
const SEED_KEY: u64 = u64::from_be_bytes(*b"ensemble");

/// Independent runs of a simulation, on which any number of claims can be judged.
///
/// A claim fails when the runs prove it false. A true one fails with probability at most 10⁻⁹, and
/// one that these runs could not have failed is inconclusive. `docs/simulations.md` has the methods,
/// what each assumes, and recipes.
///
/// A range may be open at either end, as `..=0.01` is.
///
/// # Example
///
/// ```
/// use rand::{RngExt, SeedableRng};
/// use rngauge::Ensemble;
///
/// /// The throws of a die up to the first six.
/// fn throws(seed: u64) -> f64 {
///     let mut rng = rand_pcg::Pcg64::seed_from_u64(seed);
///     (1..).take_while(|_| rng.random_range(1..=6) != 6).count() as f64 + 1.0
/// }
///
/// let runs = Ensemble::run(2000, throws);
/// runs.mean(5.9..=6.1, |&throws| throws).assert_passed();
/// runs.probability(..=0.03, |&throws| throws > 20.0).assert_passed();
/// runs.same(&Ensemble::run(500, |seed| throws(!seed)), |&n| [("throws", n)]).assert_passed();
/// ```
#[derive(Clone, Debug)]
pub struct Ensemble<T> {
    runs: Vec<T>,
    seeds: Option<Vec<u64>>,
    false_alarm_rate: f64,
}

/// Runs that were made elsewhere. If they share random numbers with those of another ensemble,
/// give both in the same order.
impl<T> From<Vec<T>> for Ensemble<T> {
    fn from(runs: Vec<T>) -> Self {
        Self { runs, seeds: None, false_alarm_rate: Report::DEFAULT_RATE }
    }
}

impl<T: Send> Ensemble<T> {
    /// Makes `count` runs on all cores. The seeds are distinct and well mixed, and depend only on
    /// the place of a run: not on the count, the number of threads or the release.
    ///
    /// # Panics
    ///
    /// If a run does, with its message and its seed.
    #[track_caller]
    pub fn run(count: usize, simulate: impl Fn(u64) -> T + Sync) -> Self {
        Self::run_on(0, count, &simulate)
    }

    #[track_caller]
    fn run_on(threads: usize, count: usize, simulate: &(dyn Fn(u64) -> T + Sync)) -> Self {
        let seeds: Vec<u64> = (0..count as u64).map(|index| derive(SEED_KEY, index)).collect();
        let first_panic = AtomicUsize::new(usize::MAX);
        let outcomes = parallel::map(count, threads, |index| {
            (index < first_panic.load(Ordering::Relaxed)).then(|| {
                panic::catch_unwind(AssertUnwindSafe(|| simulate(seeds[index])))
                    .inspect_err(|_| _ = first_panic.fetch_min(index, Ordering::Relaxed))
            })
        });
        let mut runs = Vec::with_capacity(count);
        for (outcome, seed) in outcomes.into_iter().flatten().zip(&seeds) {
            match outcome {
                Ok(run) => runs.push(run),
                Err(payload) => {
                    let text = payload.downcast_ref::<String>().map(String::as_str);
                    let message = text.or(payload.downcast_ref::<&str>().copied());
                    panic!("the run with seed {seed} panicked: {}", message.unwrap_or("no message"))
                }
            }
        }
        Self { seeds: Some(seeds), ..Self::from(runs) }
    }
}

impl<T> Ensemble<T> {
    /// Sets the most that each true claim risks of a failure. The default is 10⁻⁹. A higher rate
    /// needs fewer runs; one that is not between 0 and 1 is an error in every report.
    #[must_use]
    pub fn false_alarm_rate(self, rate: f64) -> Self {
        Self { false_alarm_rate: rate, ..self }
    }

    /// The runs, in order.
    pub fn runs(&self) -> &[T] {
        &self.runs
    }

    /// The seed of each run, unless they were made elsewhere.
    pub fn seeds(&self) -> Option<&[u64]> {
        self.seeds.as_deref()
    }

    /// Judges the claim that the probability of an event lies in `range`, by the exact binomial law.
    pub fn probability(
        &self,
        range: impl RangeBounds<f64>,
        event: impl FnMut(&T) -> bool,
    ) -> Report {
        let events: Vec<bool> = self.runs.iter().map(event).collect();
        self.judge("probability", &|judge| probability::judge(judge, Claim::new(&range), &events))
    }

    /// Judges the claim that the mean of a value lies in `range`.
    ///
    /// The values need no bounds. It assumes that runs too rare to have been seen do not lie far
    /// beyond those that were, and is inconclusive if one or two runs hold most of the variance, or
    /// if all are equal.
    pub fn mean(&self, range: impl RangeBounds<f64>, value: impl FnMut(&T) -> f64) -> Report {
        let values: Vec<f64> = self.runs.iter().map(value).collect();
        self.judge("mean", &|judge| mean::judge_mean(judge, Claim::new(&range), &values))
    }

    /// Judges the claim that the standard deviation of a value lies in `range`.
    ///
    /// To find it too small, this assumes what [`mean`](Self::mean) does, of the squared deviations.
    pub fn sd(&self, range: impl RangeBounds<f64>, value: impl FnMut(&T) -> f64) -> Report {
        let values: Vec<f64> = self.runs.iter().map(value).collect();
        self.judge("sd", &|judge| mean::judge_sd(judge, Claim::new(&range), &values))
    }

    /// Judges the claim that a quantile of a value lies in `range`, whatever its law.
    ///
    /// `quantile(0.99, ..=20.0, ..)` says that at least 99% of all runs give 20 or less.
    pub fn quantile(
        &self,
        level: f64,
        range: impl RangeBounds<f64>,
        value: impl FnMut(&T) -> f64,
    ) -> Report {
        let values: Vec<f64> = self.runs.iter().map(value).collect();
        self.judge("quantile", &|judge| quantile::judge(judge, level, Claim::new(&range), &values))
    }

    /// Judges known means and standard deviations of many values, under one verdict.
    ///
    /// A value whose standard deviation is 0 must equal its mean in every run. Only the finding that
    /// a standard deviation is too small rests on an assumption, which is that of [`sd`](Self::sd).
    pub fn moments<'a, V: AsRef<[f64]>>(
        &'a self,
        means: &[f64],
        sds: &[f64],
        values: impl FnMut(&'a T) -> V,
    ) -> Report {
        let rows: Vec<V> = self.runs.iter().map(values).collect();
        let rows: Vec<&[f64]> = rows.iter().map(V::as_ref).collect();
        self.judge("moments", &|judge| moments::judge(judge, means, sds, &rows))
    }

    /// Judges the claim that named outputs have the same law here as in the `old` runs: in location,
    /// spread and shape, and in how they depend on each other.
    ///
    /// The ensembles may differ in size. Runs at the same place in both may be coupled in any way,
    /// as by equal seeds. Values that differ only by rounding are equal, and NaN is a value above all
    /// others. The false-alarm rate is that of `self`.
    pub fn same<'a, N: Display, I: IntoIterator<Item = (N, f64)>>(
        &'a self,
        old: &'a Self,
        mut outputs: impl FnMut(&'a T) -> I,
    ) -> Report {
        let sides =
            [old, self].map(|side| Outputs::gather(&side.runs, side.naming(), &mut outputs));
        self.judge("same", &|judge| {
            let [old, new] = sides.each_ref().map(|side| side.as_ref().map_err(Clone::clone));
            same::judge(judge, old?, new?)
        })
    }

    /// As [`same`](Self::same), against the outputs that are saved in a text file.
    ///
    /// The file is written only if the environment has `RNGAUGE_UPDATE=1`. The report is
    /// inconclusive if it is missing, is damaged, or has other outputs. A damaged file is never
    /// replaced.
    pub fn snapshot<'a, N: Display, I: IntoIterator<Item = (N, f64)>>(
        &'a self,
        path: impl AsRef<Path>,
        outputs: impl FnMut(&'a T) -> I,
    ) -> Report {
        let new = Outputs::gather(&self.runs, self.naming(), outputs);
        let updates = std::env::var_os("RNGAUGE_UPDATE").is_some_and(|value| value == "1");
        self.judge("snapshot", &|judge| {
            snapshot::judge(judge, path.as_ref(), new.as_ref().map_err(Clone::clone)?, updates)
        })
    }

    fn naming(&self) -> Naming {
        self.seeds.clone().map_or(Naming::Index, Naming::Seeds)
    }

    fn judge(&self, name: &str, claim: &judge::Procedure<'_>) -> Report {
        Judge::report(name, self.runs.len(), self.naming(), self.false_alarm_rate, claim)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runs_do_not_depend_on_the_threads_or_the_count() {
        let [one, three] = [1, 3].map(|threads| Ensemble::run_on(threads, 50, &|seed| seed));
        assert_eq!(one.runs(), three.runs());
        assert_eq!(one.seeds(), Some(one.runs()));
        assert_eq!(Ensemble::run(7, |seed| seed).runs(), &one.runs()[..7]);
    }

    #[test]
    fn a_panic_names_the_first_seed_at_fault() {
        let is_bad = |seed: u64| seed.is_multiple_of(5);
        let first = Ensemble::run(99, |seed| seed).runs.into_iter().find(|&seed| is_bad(seed));
        let run = || Ensemble::run_on(3, 99, &|seed| assert!(!is_bad(seed), "queue overflow"));
        let message = *panic::catch_unwind(run).unwrap_err().downcast::<String>().unwrap();
        assert_eq!(
            message,
            format!("the run with seed {} panicked: queue overflow", first.unwrap())
        );
    }
}
