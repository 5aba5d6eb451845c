//! Marsaglia's birthday spacings test.

use super::Grid;
use super::samples::{Collector, Keep, Sampling};
use crate::empirical::run_incrementally;
use crate::error::{Error, ensure};
use crate::fit::ln_least_tail;
use crate::kernel::bits::{BitSlice, mask};
use crate::kernel::repeats::count_repeats;
use crate::kernel::simd::vectorised;
use crate::kernel::sort::sort;
use crate::law::{Law, Poisson};
use crate::stat_test::{Incremental, Name, StatTest, Statistic, Tally, TestResult};

/// Detects points that lie on a lattice, as those of congruential and lagged generators do.
///
/// # Statistic
///
/// The cell numbers of *n* points are birthdays in a year of *k* days. Sorted, they leave *n*
/// spacings around the year. `equal spacings` is the number of these that repeat another, summed
/// over the samples. A lattice of ρ points shows from about *n* = 16ρ^(1/3) on.
///
/// # Null law
///
/// Poisson, with a mean of about *n*³/4*k* per sample. The mean used here is the whole series of
/// which that is the first term, so that samples can be added up without a drift. The variance is
/// off by a part of the order of *n*²/*k*, which must not exceed 1/8.
///
/// P. L'Ecuyer and R. Simard, *On the performance of birthday spacings tests with certain families
/// of random number generators*, Math. Comput. Simul. 55 (2001).
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::{BirthdaySpacings, Grid}};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let pairs = Grid::new(View::leading(0, 20)?, 2)?;
/// assert!(BirthdaySpacings::new(pairs, 1 << 15)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BirthdaySpacings {
    sampling: Sampling,
    first_bit_leading: bool,
}

impl BirthdaySpacings {
    /// The test on one sample of `points` points, which takes 16 bytes per point.
    ///
    /// # Errors
    ///
    /// Unless there are 16 to 2²⁸ points, which do not overlap, and *n*²/*k* is at most 1/8.
    pub fn new(grid: Grid, points: u64) -> Result<Self, Error> {
        let most = f64::from(grid.bits()).exp2().sqrt() / 8f64.sqrt();
        ensure!(!grid.is_overlapping(), "grid", "must not overlap for the Poisson law");
        ensure!(
            points >= 16 && points as f64 <= most,
            "points",
            "must be from 16 to {most:.0} for the Poisson law on {} bits, not {points}",
            grid.bits()
        );
        Ok(Self { sampling: Sampling::new(grid, points, 1, 0)?, first_bit_leading: false })
    }

    /// Adds up the equal spacings of `repetitions` samples.
    ///
    /// # Errors
    ///
    /// If there are none, or more than could ever be drawn.
    pub fn repeated(self, repetitions: u64) -> Result<Self, Error> {
        let Sampling { grid, points, sieve, .. } = self.sampling;
        Ok(Self { sampling: Sampling::new(grid, points, repetitions, sieve)?, ..self })
    }

    /// Draws 2^`bits` times as many points, and keeps each that follows a point whose `bits`
    /// leading bits are zero.
    ///
    /// For a perfect generator that changes nothing. Of a lattice it leaves a slice with 2^`bits`
    /// times fewer points, which shows in a smaller sample; and skipping is cheaper than sorting.
    ///
    /// # Errors
    ///
    /// If that is more than 24 bits, or half of a point's.
    pub fn sieved(self, bits: u32) -> Result<Self, Error> {
        let Sampling { grid, points, repetitions, .. } = self.sampling;
        Ok(Self { sampling: Sampling::new(grid, points, repetitions, bits)?, ..self })
    }

    /// Numbers the cells with the first bit of a point as the most significant, as TestU01 does.
    pub(crate) fn with_first_bit_leading(self) -> Self {
        Self { first_bit_leading: true, ..self }
    }

    fn start(&self) -> Incremental {
        let collector = self.sampling.collector(Keep::Successors);
        self.sampling.start(Spacings {
            collector,
            bits: self.sampling.grid.bits(),
            reversed: self.first_bit_leading,
            equal: 0,
            most: 0.0,
            mean: 0.0,
        })
    }
}

impl StatTest for BirthdaySpacings {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        self.sampling.name("birthday-spacings")
    }

    fn memory(&self) -> u64 {
        self.sampling.memory()
    }

    fn meaning(&self) -> String {
        "Points made from successive outputs are too regularly spaced, as on the lattice of a linear generator.".into()
    }

    run_incrementally!();
}

/// The expected number of repeats among the spacings of `n` points on a circle of `k` cells.
///
/// Given *j* spacings are equal with probability (n−1)(n−2)…(n−j+1) / (j·k^(j−1)), and inclusion
/// and exclusion turns these into the number of repeats.
fn expected_repeats(n: f64, k: f64) -> f64 {
    let mut product = n;
    let terms = (2..=12).map(f64::from).map(|j| {
        product *= -(n - j + 1.0).max(0.0).powi(2) / (j * k);
        -product / j
    });
    terms.sum()
}

struct Spacings {
    collector: Collector,
    bits: u32,
    reversed: bool,
    equal: u64,
    /// The repeats if all spacings of each sample were equal.
    most: f64,
    mean: f64,
}

impl Tally for Spacings {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.collector.feed(bits, |days, scratch| {
            if self.reversed {
                vectorised!({
                    days.iter_mut().for_each(|day| *day = day.reverse_bits() >> (64 - self.bits))
                });
            }
            sort(days, scratch);
            let Some(&first) = days.first() else { return };
            let last = days.len() - 1;
            for index in 0..last {
                days[index] = days[index + 1] - days[index];
            }
            days[last] = first.wrapping_sub(days[last]) & mask(self.bits);
            self.mean += expected_repeats(days.len() as f64, f64::from(self.bits).exp2());
            self.equal += count_repeats(days, scratch);
            self.most += last as f64;
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let law = Poisson::new(self.mean)
            .map_err(|_| Error::not_applicable("no points passed the sieve"))?;
        let ln_floor = ln_least_tail(|count| law.tails(count), [0.0, self.most]);
        Ok(Statistic::new("equal spacings", self.equal as f64, &law).never_below(ln_floor).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{Source, View};
    use crate::testing::{assert_calibrated, assert_close, assert_fails, good};

    fn grid(bits: u32, dimensions: u32) -> Grid {
        Grid::new(View::leading(0, bits).unwrap(), dimensions).unwrap()
    }

    #[test]
    fn the_mean_holds_at_the_limit_of_the_law() {
        // The standard error of this simulation is 0.25%, and n³/4k = 2 is 7% too high.
        let test = BirthdaySpacings::new(grid(15, 1), 64).unwrap().repeated(80_000).unwrap();
        let simulated = test.run_on(&mut good(1)).unwrap().statistic() / 80_000.0;
        assert_close(expected_repeats(64.0, 32768.0), simulated, 0.01);
    }

    #[test]
    fn evenly_spread_birthdays_have_equal_spacings() {
        let mut day = 0u32;
        let mut source = Source::from_fn(|| {
            day = day.wrapping_add(5 << 26);
            day
        });
        let result = BirthdaySpacings::new(grid(24, 1), 64).unwrap().run_on(&mut source).unwrap();
        assert_eq!(result.statistic(), 63.0);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(
            &BirthdaySpacings::new(grid(12, 2), 512).unwrap().repeated(20).unwrap(),
            500,
        );
        assert_calibrated(
            &BirthdaySpacings::new(grid(26, 1), 1024).unwrap().sieved(3).unwrap(),
            1000,
        );
    }

    #[test]
    fn a_sieve_finds_a_48_bit_lattice_in_a_small_sample() {
        let mut state = 1u64;
        let mut source = Source::from_fn(|| {
            state = state.wrapping_mul(25_214_903_917).wrapping_add(11);
            (state >> 16) as u32
        });
        let test = BirthdaySpacings::new(Grid::new(View::ALL, 1).unwrap(), 1 << 16).unwrap();
        assert_fails(&test.sieved(7).unwrap(), &mut source);
    }

    #[test]
    fn refuses_too_many_birthdays() {
        assert!(BirthdaySpacings::new(grid(24, 1), 2048).is_err());
    }
}
