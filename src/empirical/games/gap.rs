//! The gap test.

use crate::error::{Error, ensure, ensure_within};
use crate::fit::Cells;
use crate::kernel::select::Sieve;
use crate::law::Tails;
use crate::law::special::ln_complement;
use crate::source::Source;
use crate::stat_test::{StatTest, Statistic, TestResult};
use std::ops::{ControlFlow, Range};

/// The fewest gaps that a class of lengths must expect.
const LEAST_EXPECTED: f64 = 10.0;
/// A gap of this many mean lengths, which has probability e⁻²⁰⁰, ends the test.
const PATIENCE: f64 = 200.0;

/// Detects visits to an interval that come in clusters, or with a rhythm.
///
/// It waits for one interval. [`RepeatGap`](super::RepeatGap) waits for every value of a field at
/// once.
///
/// # Statistics
///
/// A gap is the number of values outside the interval before the next one inside.
///
/// - `chi-square`: Pearson's statistic on the lengths of *n* gaps, with the long ones merged until
///   each class expects 10.
/// - `longest gap`. A gap that does not close within 200 mean lengths ends the test, and this is
///   then its only statistic.
///
/// # Null law
///
/// For an interval of width *p*, a gap has length *g* with probability *p*(1 − *p*)ᵍ. The law of
/// the longest is exact.
///
/// D. Knuth, *The Art of Computer Programming*, §3.3.2.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, empirical::Gap};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(Gap::new(0.0..0.125, 10_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Gap {
    interval: Range<f64>,
    gaps: u64,
    skip: u32,
    one_tail_class: bool,
}

impl Gap {
    /// The test on `gaps` gaps between visits to `interval`.
    ///
    /// # Errors
    ///
    /// Unless the interval lies in [0, 1] with a width from 2⁻²⁰ to 0.9, and there are at least
    /// 100 gaps.
    pub fn new(interval: Range<f64>, gaps: u64) -> Result<Self, Error> {
        ensure!(
            interval.start >= 0.0 && interval.end <= 1.0,
            "interval",
            "must lie in [0, 1], not {interval:?}"
        );
        ensure_within(
            "width of the interval",
            interval.end - interval.start,
            2f64.powi(-20)..=0.9,
        )?;
        ensure_within("gaps", gaps, 100..=1 << 40)?;
        Ok(Self { interval, gaps, skip: 0, one_tail_class: false })
    }

    /// Drops the `bits` leading bits of each draw, to test those behind them.
    ///
    /// # Errors
    ///
    /// If that is more than 40.
    pub fn skipping(self, bits: u32) -> Result<Self, Error> {
        ensure_within("bits to skip", bits, 0..=40)?;
        Ok(Self { skip: bits, ..self })
    }

    /// Puts all lengths that are too rare for a class of their own into one, as TestU01 does.
    pub(crate) fn with_one_tail_class(self) -> Self {
        Self { one_tail_class: true, ..self }
    }

    /// The number of gaps of each length, the last class being open, and the longest gap.
    fn count(
        &self,
        source: &mut Source<'_>,
        classes: usize,
        limit: u64,
    ) -> Result<(Vec<u64>, u64), Error> {
        let scaled = |unit: f64| (unit * 2f64.powi(64)) as u128;
        let (low, high) = (scaled(self.interval.start), scaled(self.interval.end));
        let places = 64 - (low | high).trailing_zeros().min(64);
        let (mut counts, mut shifted) = (vec![0; classes], Vec::new());
        let (mut left, mut open, mut longest) = (self.gaps, 0, 0);
        source.scan_fractions((self.skip + places).min(64), |fractions| {
            shifted.clear();
            shifted.extend(fractions.iter().map(|fraction| fraction << self.skip));
            let mut used = 0;
            Sieve::within(low as u64, (high - low - 1) as u64).each(&shifted, |index| {
                if left > 0 {
                    let gap = std::mem::take(&mut open) + (index - used) as u64;
                    counts[gap.min(classes as u64 - 1) as usize] += 1;
                    (left, used, longest) = (left - 1, index + 1, longest.max(gap));
                }
            });
            if left == 0 {
                return ControlFlow::Break(used);
            }
            open += (fractions.len() - used) as u64;
            longest = longest.max(open);
            if longest > limit {
                ControlFlow::Break(fractions.len())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        Ok((counts, longest))
    }
}

impl StatTest for Gap {
    fn name(&self) -> String {
        let skipped =
            if self.skip > 0 { format!(", after {} bits", self.skip) } else { String::new() };
        format!("gap({:?}{skipped}, n={})", self.interval, self.gaps)
    }

    fn meaning(&self) -> String {
        super::repeat_gap::WRONG_WAITS.into()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        let (p, n) = (self.interval.end - self.interval.start, self.gaps as f64);
        let ln_miss = (-p).ln_1p();
        source.require((0.9 * n / p - 10.0 * n.sqrt() / p).max(n) as u64)?;
        // Lengths from `open_class` on expect only 10 gaps together, or fewer than 10 each.
        let reach = |gaps: f64| ((LEAST_EXPECTED / gaps).ln() / ln_miss) as usize;
        let open_class = if self.one_tail_class { reach(n * p) + 1 } else { reach(n) };
        let limit = (PATIENCE / -ln_miss) as u64;
        let (counts, longest) = self.count(source, open_class + 1, limit)?;

        let ln_at_least = |gap: u64| gap as f64 * ln_miss;
        let tails = Tails::unchecked(ln_complement(ln_at_least(longest + 1)), ln_at_least(longest));
        let longest_gap = Statistic::from_tails("longest gap", longest as f64, tails.of_maximum(n))
            .with_expected((n.ln() / -ln_miss).round())
            .exact();
        if longest > limit {
            return Ok(longest_gap.with_detail("the values stay out of the interval").into());
        }
        let probability =
            |gap: usize| ln_at_least(gap as u64).exp() * if gap < open_class { p } else { 1.0 };
        let probabilities: Vec<f64> = (0..=open_class).map(probability).collect();
        let fit = Cells::new(&counts, &probabilities).merged(LEAST_EXPECTED).chi_square(
            "chi-square",
            0,
            |span| format!("gaps of {span}"),
        )?;
        Ok(TestResult::new(fit).with(longest_gap))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_calibrated, assert_fails, tampered};

    #[test]
    fn counts_gaps_and_consumes_no_more_than_it_needs() {
        let mut values = [0u8, 200, 200, 0, 200, 0].into_iter().cycle();
        let mut source = Source::from_fn(|| values.next().unwrap());
        let (counts, longest) =
            Gap::new(0.0..0.5, 102).unwrap().count(&mut source, 4, 100).unwrap();
        assert_eq!((counts, longest, source.bytes()), (vec![34, 34, 34, 0], 2, 204));
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&Gap::new(0.3..0.4, 1000).unwrap().skipping(5).unwrap(), 1000);
    }

    #[test]
    fn finds_visits_in_clusters() {
        let mut last = 0;
        let mut source = tampered(|word, chance| {
            last = if chance < 0.05 { last } else { word };
            last
        });
        assert_fails(&Gap::new(0.0..0.125, 20_000).unwrap(), &mut source);
    }

    #[test]
    fn a_gap_that_never_closes_is_a_failure() {
        assert_fails(&Gap::new(0.0..0.01, 1000).unwrap(), &mut Source::from_fn(|| u32::MAX));
    }
}
