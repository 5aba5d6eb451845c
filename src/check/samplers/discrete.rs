//! A sampler against a discrete distribution.

use super::values::Values;
use super::{ensure_end, note_limits};
use crate::check::Options;
use crate::check::counts::{
    Edge, Fit, Grain, Integers, Keys, Partition, Split, TOLERATED, favourites,
};
use crate::check::engine::{Breach, Checker, Claim, Draws, Misfit, Review};
use crate::check::rounding::{Allowance, Excuse, Precision};
use crate::check::sequence::Series;
use crate::error::{Error, ensure};
use crate::law::distributions;
use crate::report::Report;
use crate::runner::Outcome;
use num_traits::{NumAssignOps, PrimInt};
use statrs::distribution::DiscreteCDF;
use std::cell::Cell;

/// Small integers do not show what they were made from, so it may be an `f32` of 23 bits.
const GRAIN: Grain = Grain { bits: 23, reaches_ends: [false; 2] };

impl Options {
    /// [`discrete`](crate::check::discrete) with these options.
    pub fn discrete<K, D>(&self, distribution: &D, mut sample: impl FnMut() -> K) -> Report
    where
        K: PrimInt + NumAssignOps,
        D: DiscreteCDF<K, f64> + 'static,
    {
        let mut sample = || Integers::widen(sample());
        self.check_discrete(distribution, Values::Sampler(&mut sample))
    }

    /// As [`continuous_values`](Self::continuous_values), for a discrete distribution.
    pub fn discrete_values<K, D>(
        &self,
        distribution: &D,
        values: impl IntoIterator<Item = K>,
    ) -> Report
    where
        K: PrimInt + NumAssignOps,
        D: DiscreteCDF<K, f64> + 'static,
    {
        let mut values = values.into_iter().map(Integers::widen);
        self.check_discrete(distribution, Values::List(&mut values))
    }

    fn check_discrete<K, D>(&self, distribution: &D, values: Values<'_, u128>) -> Report
    where
        K: PrimInt + NumAssignOps,
        D: DiscreteCDF<K, f64> + 'static,
    {
        let accurate = distributions::discrete(distribution);
        let split = |value: u128| match &accurate {
            Some(tails) => tails(value as i128).into(),
            None => {
                let k = K::from(value as i128).or(K::from(value)).unwrap_or_else(K::max_value);
                Split { below: distribution.cdf(k), above: distribution.sf(k) }
            }
        };
        Checker::report("discrete", self, 1, |checker| {
            let [first, last] = [distribution.min(), distribution.max()].map(Integers::widen);
            let last_key = last.wrapping_sub(first);
            ensure!(last_key >> 64 == 0, "distribution", "must have from 1 to 2^64 values");
            let signed = K::min_value() < K::zero();
            let support = Integers { first, last_key: last_key as u64, signed };
            // The largest integer of the type stands for all beyond it.
            if accurate.is_none() && distribution.max() < K::max_value() {
                ensure_end(split(last).below, 1.0, &support.show(last))?;
            }
            check(checker, values, support, &split)
        })
    }
}

fn check(
    checker: &mut Checker<'_>,
    values: Values<'_, u128>,
    support: Integers,
    split: &dyn Fn(u128) -> Split,
) -> Result<(), Error> {
    let split = |key| if key < support.last_key { split(support.value(key)) } else { Split::END };
    // Distribution functions are not asked far beyond their mass, where some are unsound. A
    // little way beyond it, they show whether they stay at 1.
    let end = (0..64)
        .map(|power| 1u64 << power)
        .find(|&key| split(key - 1).above < 1e-18)
        .unwrap_or(u64::MAX);
    let last_cut = end.saturating_add(2).saturating_mul(2).min(support.last_key);
    let law = IntegerLaw { support, split: &|key| split(key.min(last_cut)), last_cut };
    let (precision, tolerance) = (Cell::new(Precision::new(support)), checker.options.tolerance);
    let key = |value| {
        precision.set(precision.get().holding(value));
        support.key(value).or_else(|breach| precision.get().rounded_end(value).ok_or(breach))
    };
    values.check(checker, key, &mut |pilot, draws| {
        Ok(Box::new(law.claim(pilot.words(), precision.get(), draws, tolerance)?))
    })
}

/// A distribution function on keys.
struct IntegerLaw<'a> {
    support: Integers,
    split: &'a dyn Fn(u64) -> Split,
    last_cut: u64,
}

impl IntegerLaw<'_> {
    /// The splits before the keys within `error` of one, and after them.
    fn around(&self, key: u64, error: u64) -> Edge {
        let low = key.checked_sub(error.saturating_add(1)).map_or(Split::START, self.split);
        Edge { low, high: (self.split)(key.saturating_add(error)) }
    }

    fn quantile(&self, probability: f64) -> u64 {
        let (mut low, mut high) = (0, self.last_cut);
        while low < high {
            let middle = low.midpoint(high);
            if (self.split)(middle).below >= probability { high = middle } else { low = middle + 1 }
        }
        high
    }

    fn claim(
        &self,
        pilot: &[u64],
        precision: Precision,
        draws: u64,
        tolerance: f64,
    ) -> Result<IntegerClaim, Error> {
        let mut sorted = pilot.to_vec();
        sorted.sort_unstable();
        let excuse = Excuse::new(&sorted, self.quantile(0.5), &|key, allowance| {
            let error = if let Allowance::All = allowance {
                precision.error(key)
            } else {
                precision.type_error(key)
            };
            let Edge { low, high } = self.around(key, error);
            [low.below, high.below]
        });
        // A constant shows no arithmetic: it must be the right rounding.
        let is_strict = sorted.first() == sorted.last() || excuse.is_gross(tolerance);
        let error = |key| if is_strict { precision.type_error(key) } else { precision.error(key) };
        // Rounding may carry a narrow law past all of its own cuts, but not past these.
        let [low, high] = [1e-13, 1.0 - 1e-13].map(|probability| self.quantile(probability));
        let guards =
            [low.saturating_sub(error(low).saturating_add(1)), high.saturating_add(error(high))];
        let keys = Keys::Integers(self.support);
        let mut partition = Partition::new(keys, 0..self.last_cut, &guards, draws, self.split)?;
        partition.admit(|key, nominal| {
            GRAIN.widen(match error(key) {
                0 => Edge::sharp(nominal),
                error => Edge {
                    low: key.checked_sub(error).map_or(Split::START, self.split),
                    high: (self.split)(key.saturating_add(error)),
                },
            })
        })?;
        // A probability that is 0 in a tail may have been rounded to that, and is left to its test.
        let is_hole =
            |ends: &[Split]| ends[0] == ends[1] && ends[0].below.min(ends[0].above) > 1e-9;
        let holes = partition.splits().windows(2).enumerate().filter(|(_, ends)| is_hole(ends));
        let holes = holes
            .map(|(cell, _)| cell)
            .filter(|&cell| error(partition.cuts()[cell]) == 0)
            .collect();
        let most = |key| {
            let Edge { low, high } = self.around(key, error(key));
            low.until(high) + 2.0 * GRAIN.step() + 2.0 * TOLERATED
        };
        let rounded_to = pilot.iter().any(|&key| error(key) > 0).then_some(precision.bits);
        let fit = Fit::new(partition, &favourites(pilot).collect::<Vec<_>>(), &most);
        Ok(IntegerClaim { fit, holes, rounded_to, excuse })
    }
}

/// That draws follow a law on the integers.
struct IntegerClaim {
    fit: Fit,
    /// The cells that have no probability.
    holes: Vec<usize>,
    /// The significant bits of the values, if those are too few to hold them all.
    rounded_to: Option<u32>,
    excuse: Excuse,
}

impl Claim for IntegerClaim {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        let (keys, partition) = (draws.words(), self.fit.partition());
        let is_in_hole = |&key: &u64| self.holes.binary_search(&partition.cell(key)).is_ok();
        if !self.holes.is_empty()
            && let Some(index) = keys.iter().position(is_in_hole)
        {
            let fault =
                format!("is {}, which has probability 0", partition.keys().show(keys[index]));
            return Err(Breach { index, fault });
        }
        self.fit.add(keys);
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        self.fit.tests(tolerance)
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.fit.misfit(rate)
    }

    fn review(&self, review: &mut Review) {
        self.excuse.review("the values", review);
        let rounded = |bits| format!("the values are rounded to {bits} bits, which is allowed for");
        review.notes.extend(self.rounded_to.map(rounded));
        if !review.has_failed {
            review.notes.push(GRAIN.note());
            note_limits(review, self.fit.partition());
        }
    }

    fn series(&self) -> Vec<Series> {
        vec![Series::of_values(self.fit.partition().keys())]
    }
}
