//! The number of bits in which words differ from earlier ones.

use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure, ensure_within};
use crate::fit::{extreme_count, extreme_score};
use crate::kernel::bits::BitSlice;
use crate::kernel::fields::Windows;
use crate::kernel::pages::zeros;
use crate::kernel::popcount::distance_moments;
use crate::law::{Binomial, Law};
use crate::source::View;
use crate::stat_test::{Incremental, Name, StatTest, Statistic, Tally, TestResult};

/// The fewest pairs for which the spread is close enough to normal.
const LEAST_PAIRS: u64 = 1 << 12;
/// The most fields that are compared at a time.
const BATCH: usize = 1024;

/// Detects words that resemble an earlier word: repeats, and counters that are mixed too weakly.
///
/// # Statistics
///
/// Each *w*-bit field is compared with the field some lag before it, at each of a list of lags.
///
/// - `total distance`: how far the number of differing bits is from half of all, at the worst lag.
/// - `spread`: the standardised sum of (distance − *w*/2)², at the worst lag.
/// - `equal pairs`: the pairs at distance zero, at the lag that has most.
///
/// # Null law
///
/// At one lag the XORs are independent and uniform, so the distances are exactly binomial. The
/// spread is asymptotically normal, and needs 4096 pairs. Different lags are uncorrelated.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::HammingDistance};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let test = HammingDistance::new(View::ALL, [1, 2, 4, 8], 100_000)?;
/// assert!(test.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HammingDistance {
    view: View,
    /// Distinct, in ascending order.
    lags: Vec<usize>,
    pairs: u64,
}

impl HammingDistance {
    /// The test on `pairs` pairs of fields of a view at each lag.
    ///
    /// # Errors
    ///
    /// Unless a field has at least 4 bits, the lags are from 1 to 2²⁰, and there are 4096 pairs.
    pub fn new(view: View, lags: impl IntoIterator<Item = u64>, pairs: u64) -> Result<Self, Error> {
        let checked = |lag| ensure_within("lag", lag, 1..=1 << 20).map(|()| lag as usize);
        let mut lags = lags.into_iter().map(checked).collect::<Result<Vec<_>, _>>()?;
        lags.sort_unstable();
        lags.dedup();
        ensure!(!lags.is_empty(), "lags", "must not be empty");
        ensure_within("field width", view.width(), 4..=64)?;
        ensure_within("pairs", pairs, LEAST_PAIRS..=u64::MAX)?;
        sample_bits(pairs, view.width().into())?;
        Ok(Self { view, lags, pairs })
    }

    fn start(&self) -> Incremental {
        let (width, reach) = (self.view.width(), self.lags[self.lags.len() - 1]);
        let lags = self.lags.iter().map(|&lag| Lag { lag, sum: 0, squares: 0, equal: 0 });
        let sums = Sums { width, reach, lags: lags.collect(), ring: Vec::new(), seen: 0 };
        let bits = |pairs: u64| (pairs + reach as u64) * u64::from(width);
        Incremental::new(self.view, bits(self.pairs), Distances(Windows::new(width, width), sums))
            .in_steps_of(bits(LEAST_PAIRS))
    }
}

impl StatTest for HammingDistance {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        let lags = match self.lags[..] {
            [first, .., last] => format!("{} lags from {first} to {last}", self.lags.len()),
            _ => format!("lag {}", self.lags[0]),
        };
        Name::new("hamming-distance").with(self.view).with(lags).sized(self.pairs)
    }

    fn memory(&self) -> u64 {
        8 * (self.lags[self.lags.len() - 1] + 2 * BATCH) as u64
    }

    fn meaning(&self) -> String {
        "Outputs resemble earlier ones, as when one is repeated or a counter is mixed too weakly."
            .into()
    }

    run_incrementally!();
}

struct Distances(Windows, Sums);

struct Sums {
    width: u32,
    /// The longest lag.
    reach: usize,
    lags: Vec<Lag>,
    /// The latest fields, each at its index modulo the length, which is a batch more than the reach.
    ring: Vec<u64>,
    seen: u64,
}

struct Lag {
    lag: usize,
    sum: u64,
    squares: u64,
    equal: u64,
}

impl Sums {
    /// Compares fields with earlier ones.
    fn feed(&mut self, mut fields: &[u64]) {
        let length = self.reach.next_multiple_of(BATCH) + BATCH;
        if self.ring.is_empty() {
            self.ring = zeros(length);
        }
        while !fields.is_empty() {
            let place = (self.seen % length as u64) as usize;
            let is_filling = self.seen < self.reach as u64;
            let room = if is_filling { self.reach - place } else { BATCH.min(length - place) };
            let new;
            (new, fields) = fields.split_at(room.min(fields.len()));
            self.ring[place..][..new.len()].copy_from_slice(new);
            for lag in self.lags.iter_mut().filter(|_| !is_filling) {
                let earlier = &self.ring[(place + length - lag.lag) % length..];
                lag.compare(new, earlier);
                if let Some(wrapped @ [_, ..]) = new.get(earlier.len()..) {
                    lag.compare(wrapped, &self.ring);
                }
            }
            self.seen += new.len() as u64;
        }
    }
}

impl Lag {
    fn compare(&mut self, new: &[u64], earlier: &[u64]) {
        let [sum, squares, equal] = distance_moments(new, earlier);
        self.sum += sum;
        self.squares += squares;
        self.equal += equal;
    }
}

impl Tally for Distances {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.0.feed(bits, |fields| self.1.feed(fields));
    }

    fn result(&self) -> Result<TestResult, Error> {
        let Sums { width, ref lags, reach, seen, .. } = self.1;
        let pairs = seen.saturating_sub(reach as u64);
        let (w, n) = (u64::from(width), pairs as f64);
        let at_lag = |(index, statistic): (usize, Statistic)| {
            statistic.with_detail(format!("between {width}-bit fields {} apart", lags[index].lag))
        };
        let sums: Vec<u64> = lags.iter().map(|lag| lag.sum).collect();
        let total = extreme_count("total distance", &sums, pairs * w, 0.5)?;

        // (2·distance − w)² has mean w and variance 2w(w − 1).
        let excess = |lag: &Lag| {
            4 * (i128::from(lag.squares) - i128::from(w * lag.sum))
                + i128::from(pairs * w * (w - 1))
        };
        let scores =
            lags.iter().map(|lag| excess(lag) as f64 / (2.0 * n * (w * (w - 1)) as f64).sqrt());
        let spread = extreme_score("spread", scores.enumerate());

        let counts = lags.iter().map(|lag| lag.equal).enumerate();
        let (index, most) = counts.max_by_key(|&(_, count)| count).unwrap_or_default();
        let law = Binomial::new(pairs, (-f64::from(width)).exp2())?;
        let tails = law.tails(most as f64).of_maximum(lags.len() as f64);
        let equal =
            Statistic::from_tails("equal pairs", most as f64, tails).with_expected(law.mean());
        Ok(TestResult::new(at_lag(total)).with(at_lag(spread)).with(at_lag((index, equal.exact()))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::mix::GOLDEN;
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_close, assert_fails};

    #[test]
    fn a_constant_stream() {
        let test = HammingDistance::new(View::ALL, [3], 5000).unwrap();
        let result = test.run_on(&mut Source::from_fn(|| 5u64)).unwrap();
        let values: Vec<f64> = result.statistics().iter().map(Statistic::value).collect();
        assert_eq!((values[0], values[2]), (5000.0 * 32.0, 5000.0));
        assert_close(values[1], (5000.0f64 * 64.0 * 63.0 / 2.0).sqrt(), 1e-12);
    }

    #[test]
    fn is_calibrated() {
        let view = View::new(16, 0..16).unwrap();
        assert_calibrated(&HammingDistance::new(view, [1, 2, 3, 700], LEAST_PAIRS).unwrap(), 2000);
    }

    #[test]
    fn finds_a_counter_with_one_round_of_mixing() {
        let mut count = 0u64;
        let mut source = Source::from_fn(|| {
            count += 1;
            let x = count.wrapping_mul(GOLDEN);
            x ^ (x >> 32)
        });
        assert_fails(&HammingDistance::new(View::ALL, [1, 2], 1 << 14).unwrap(), &mut source);
    }
}
