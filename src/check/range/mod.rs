//! Integers that should be uniform in a range.

mod reduction;
mod residues;

use super::Options;
use super::counts::{Edge, Fit, Integers, Keys, Partition, SURPRISING, Split, favourites};
use super::engine::{Breach, Checker, Claim, Constraint, Draws, Misfit, Sampling, each_word};
use super::sequence::{Outcomes, Series};
use crate::error::{Error, ensure};
use crate::report::Report;
use crate::runner::Outcome;
use num_traits::PrimInt;
use reduction::{Modulo, Scaling};
use residues::Residues;
use std::borrow::Cow;
use std::ops::{Bound, RangeBounds};

const BOUNDS: Constraint =
    Constraint { name: "bounds", meaning: "A value lies outside the range." };

impl Options {
    /// [`range`](super::range) with these options.
    pub fn range<T: PrimInt>(
        &self,
        range: impl RangeBounds<T>,
        mut sample: impl FnMut() -> T,
    ) -> Report {
        self.check_range(integers(&range), &mut || Integers::widen(sample()))
    }

    fn check_range(
        &self,
        range: Result<Integers, Error>,
        sample: &mut dyn FnMut() -> u128,
    ) -> Report {
        Checker::report("range", self, 1, |checker| {
            let range = range?;
            checker.sample(
                Sampling::new("draw", BOUNDS),
                &mut each_word(|| range.key(sample())),
                &mut |pilot, draws| Ok(Box::new(Uniform::new(range, pilot.words(), draws)?)),
            )
        })
    }
}

fn integers<T: PrimInt>(range: &impl RangeBounds<T>) -> Result<Integers, Error> {
    let first = match range.start_bound() {
        Bound::Included(&first) => Some(first),
        Bound::Excluded(before) => before.checked_add(&T::one()),
        Bound::Unbounded => Some(T::min_value()),
    };
    let last = match range.end_bound() {
        Bound::Included(&last) => Some(last),
        Bound::Excluded(after) => after.checked_sub(&T::one()),
        Bound::Unbounded => Some(T::max_value()),
    };
    let Some((first, last)) = first.zip(last).filter(|(first, last)| first <= last) else {
        return Err(Error::invalid_parameter("range", "it is empty, so no value can lie in it"));
    };
    let (first, last) = (Integers::widen(first), Integers::widen(last));
    let last_key = last.wrapping_sub(first);
    ensure!(last_key > 0, "range", "it holds one value, so nothing in it is random");
    ensure!(last_key >> 64 == 0, "range", "it holds more than 2^64 values");
    Ok(Integers { first, last_key: last_key as u64, signed: T::min_value() < T::zero() })
}

/// That draws are uniform in a range.
struct Uniform {
    range: Integers,
    fit: Fit,
    /// Neither kind of reduction can bias a range whose size is a power of two.
    reductions: Option<(Modulo, Scaling)>,
    /// In a small range, the fit has a cell for each value.
    residues: Option<Residues>,
}

impl Uniform {
    fn new(range: Integers, pilot: &[u64], draws: u64) -> Result<Self, Error> {
        let (last, values) = (range.last_key, range.last_key as f64 + 1.0);
        let split = |key: u64| Split {
            below: (key as f64 + 1.0) / values,
            above: (last - key) as f64 / values,
        };
        let mut partition =
            Partition::new(Keys::Integers(range), 0..last, &[0, last - 1], draws, &split)?;
        partition.admit(|_, split| Edge::sharp(split))?;
        let size = last.checked_add(1).filter(|size| !size.is_power_of_two());
        Ok(Self {
            range,
            fit: Fit::new(partition, &favourites(pilot).collect::<Vec<_>>(), &|_| 1.0 / values),
            reductions: size.map(|size| (Modulo::new(range, size), Scaling::new(size, draws))),
            residues: (last >= 16).then(|| Residues::new(range, draws)),
        })
    }
}

impl Claim for Uniform {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        let keys = draws.words();
        self.fit.add(keys);
        if let Some((modulo, scaling)) = &mut self.reductions {
            modulo.add(keys);
            scaling.add(keys);
        }
        self.residues.iter_mut().for_each(|residues| residues.add(keys));
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let mut tests = Vec::new();
        if let Some((modulo, scaling)) = &self.reductions {
            // In a small range either pattern can pass for the other, so the stronger evidence leads.
            let meaning = "A draw is reduced to the range with no rejection, which favours some values: \
                           modulo bias, or multiply-and-shift bias.";
            tests.push(Outcome::new("modulo-bias", meaning, Ok(modulo.statistics(tolerance))));
            tests.push(Outcome::new("scaling-bias", meaning, Ok(scaling.statistics(tolerance))));
        }
        let (reductions, general) = (tests.len(), self.fit.tests(tolerance));
        // A gross flaw of another kind can mimic a reduction, but shows far more plainly as itself.
        let least =
            |tests: &[Outcome]| tests.iter().map(Outcome::ln_least_tail).fold(0.0, f64::min);
        let is_mimicked = least(&general) < 2.0 * least(&tests).min(SURPRISING);
        tests.extend(general);
        tests.rotate_left(if is_mimicked { reductions } else { 0 });
        if let Some(residues) = &self.residues {
            let meaning = "Some values, residues or bits are missing or favoured.";
            tests.push(Outcome::new("residues", meaning, Ok(residues.statistics(tolerance))));
        }
        tests
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.fit.misfit(rate)
    }

    fn series(&self) -> Vec<Series> {
        let low = self
            .residues
            .iter()
            .map(|_| Series::of_part("the low four bits", Keys::Integers(Integers::indices(16))));
        [Series::of_values(Keys::Integers(self.range))].into_iter().chain(low).collect()
    }

    fn keys<'d>(&self, draws: &'d Draws, series: usize) -> Cow<'d, [u64]> {
        if series == 0 {
            draws.words().into()
        } else {
            draws.words().iter().map(|key| key % 16).collect()
        }
    }

    fn outcomes(&self) -> Option<Outcomes> {
        Some(Outcomes::EquallyLikely(self.range.last_key as f64 + 1.0))
    }
}
