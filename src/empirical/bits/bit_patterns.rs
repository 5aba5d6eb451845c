//! The frequencies of all overlapping patterns of bits.

use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::fit::with_worst_cell;
use crate::kernel::bits::BitSlice;
use crate::kernel::patterns::{Patterns, shortened};
use crate::law::special::deviance;
use crate::law::{ChiSquare, Law};
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};
use std::f64::consts::LN_2;

/// Detects a bit that the few before it help to predict. This is NIST's serial and approximate
/// entropy tests, and TestU01's dense MultinomialBitsOver.
///
/// A pattern starts at every bit. For one that starts at every field of several bits, see
/// [`Serial`](crate::empirical::Serial).
///
/// # Statistics
///
/// The *n* bits are put in a circle, and ψ²(*m*) is Pearson's statistic on the *n* overlapping
/// patterns of *m* bits.
///
/// - `first difference`: ψ²(*m*) − ψ²(*m* − 1), which is Good's statistic.
/// - `second difference`: ψ²(*m*) − 2ψ²(*m* − 1) + ψ²(*m* − 2).
///
/// With [`by_entropy`](Self::by_entropy) there is one instead:
///
/// - `entropy deficit`: 2*n* (ln 2 − *H*), where *H* is the observed entropy of a bit given the
///   *m* − 1 before it.
///
/// # Null law
///
/// Chi-square with 2ᵐ⁻¹ degrees of freedom, and half as many for the second difference. Each
/// pattern must be expected once, or 32 times for the entropy. The entropy has a bias that grows
/// with *m*, and one long run can inflate the differences. So below 10⁻⁷ the p-value of either kind
/// is no smaller than that of the other.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::BitPatterns};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(BitPatterns::new(View::ALL, 12, 1_000_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BitPatterns {
    view: View,
    width: u32,
    bits: u64,
    by_entropy: bool,
}

impl BitPatterns {
    /// The test of patterns of `pattern_bits` bits on `bits` bits of a view.
    ///
    /// # Errors
    ///
    /// Unless a pattern has 2 to 24 bits, and the sample has 100 bits and one for each pattern.
    pub fn new(view: View, pattern_bits: u32, bits: u64) -> Result<Self, Error> {
        ensure_within("pattern length", pattern_bits, 2..=24)?;
        ensure_enough("bits", sample_bits(bits, 1)?, (1 << pattern_bits).max(100))?;
        Ok(Self::of_any_size(view, pattern_bits, bits))
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(view: View, pattern_bits: u32, bits: u64) -> Self {
        Self { view, width: pattern_bits, bits, by_entropy: false }
    }

    /// Judges the counts by their entropy. NIST's approximate entropy with block length *m* has
    /// patterns of *m* + 1 bits.
    ///
    /// # Errors
    ///
    /// Unless the sample has 32 bits for each pattern.
    pub fn by_entropy(self) -> Result<Self, Error> {
        ensure_enough("bits", self.bits, 32 << self.width)?;
        Ok(Self { by_entropy: true, ..self })
    }

    fn start(&self) -> Incremental {
        let tally = Counts { patterns: Patterns::new(self.width), by_entropy: self.by_entropy };
        Incremental::new(self.view, self.bits, tally).in_steps_of(32 << self.width)
    }
}

impl StatTest for BitPatterns {
    fn name(&self) -> String {
        let entropy = if self.by_entropy { ", entropy" } else { "" };
        format!("bit-patterns({}, m={}{entropy}, n={})", self.view, self.width, self.bits)
    }

    fn meaning(&self) -> String {
        "The patterns of a few bits in a row are not equally likely.".into()
    }

    run_incrementally!();
}

struct Counts {
    patterns: Patterns,
    by_entropy: bool,
}

/// The count of each pattern that ends in 0, less that of the same pattern ending in 1.
fn contrasts(counts: &[u64]) -> impl Iterator<Item = f64> {
    let (zeros, ones) = counts.split_at(counts.len() / 2);
    zeros.iter().zip(ones).map(|(&zero, &one)| (zero as i64 - one as i64) as f64)
}

impl Tally for Counts {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.patterns.feed(bits);
    }

    fn result(&self) -> Result<TestResult, Error> {
        let counts = self.patterns.in_circle();
        let (n, degrees) = (counts.iter().sum::<u64>() as f64, counts.len() as f64 / 2.0);
        // As a sum of squared contrasts, a difference of two ψ² loses no digits.
        let difference = |counts: &[u64]| {
            counts.len() as f64 / 2.0 / n * contrasts(counts).map(|x| x * x).sum::<f64>()
        };
        let step = 8.0 * degrees / n;
        // The deficit, which guards the other statistics, is at most 2n ln 2.
        let ln_highest = ChiSquare::new(degrees)?.tails(2.0 * n * LN_2).ln_right();
        let judged = |name: &str, value, law: ChiSquare| {
            Statistic::on_lattice(name, value, law, step)
                .never_below(ln_highest.min(law.tails(step).ln_left()))
        };
        let (first, shorter, law) =
            (difference(&counts), shortened(&counts), ChiSquare::new(degrees)?);
        let deficit = || {
            let halves = shorter.iter().cycle().map(|&both| both as f64 / 2.0);
            let terms =
                counts.iter().zip(halves).map(|(&count, half)| deviance(count as f64, half));
            2.0 * terms.sum::<f64>()
        };
        if self.by_entropy {
            let deficit = deficit();
            let statistic = judged("entropy deficit", deficit, law)
                .guarded(|| law.tails(first).ln_right())
                .with_detail(format!(
                    "the entropy is {:.6} nats a bit",
                    LN_2 - deficit / (2.0 * n)
                ));
            return Ok(statistic.into());
        }
        let second = (first - difference(&shorter)).max(0.0);
        let [first, second] = [
            judged("first difference", first, law),
            judged("second difference", second, ChiSquare::new(degrees / 2.0)?),
        ]
        .map(|statistic| {
            let cells = counts.iter().zip(shorter.iter().cycle());
            let cells = cells.map(|(&count, &both)| (count as f64, both as f64 / 2.0));
            with_worst_cell(statistic.guarded(|| law.tails(deficit()).ln_right()), cells, |index| {
                let bits = (0..counts.len().ilog2()).map(|place| ['0', '1'][index >> place & 1]);
                format!("the bits {}", bits.collect::<String>())
            })
        });
        Ok(TestResult::new(first).with(second))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{PI, assert_p_value, e, spelled, sticky};
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_fails};

    #[test]
    fn sp_800_22_sections_2_11_and_2_12() {
        let test =
            |width, bits, by_entropy| BitPatterns { view: View::SEQUENCE, width, bits, by_entropy };
        assert_p_value(&test(3, 10, false), spelled("0011011101"), &[0.808792, 0.670320]);
        assert_p_value(&test(2, 1_000_000, false), e(), &[0.843764, 0.561915]);
        assert_p_value(&test(4, 10, true), spelled("0100110101"), &[0.261961]);
        assert_p_value(&test(3, 100, true), spelled(PI), &[0.235301]);
    }

    #[test]
    fn is_calibrated() {
        let test = BitPatterns::new(View::ALL, 6, 10_000).unwrap();
        assert_calibrated(&test, 1000);
        assert_calibrated(&test.by_entropy().unwrap(), 1000);
        assert_calibrated(&BitPatterns::new(View::ALL, 12, 4096).unwrap(), 1000);
    }

    #[test]
    fn finds_sticky_and_stuck_bits() {
        let test = BitPatterns::new(View::ALL, 4, 1 << 18).unwrap();
        for test in [test.clone(), test.by_entropy().unwrap()] {
            assert_fails(&test, &mut sticky());
            assert_fails(&test, &mut Source::from_fn(|| 0u64));
        }
    }

    #[test]
    fn one_long_run_in_a_short_sample_is_no_proof() {
        // One good sample in 17 million has a run of 31 bits. Chi-square alone gives below 1e-20.
        let bits = format!("{PI}{}", "0".repeat(28));
        let result =
            BitPatterns::new(View::SEQUENCE, 7, 128).unwrap().run(&mut spelled(&bits)).unwrap();
        assert!(result.statistic() > 250.0 && result.p_value() > 1e-9);
    }

    #[test]
    fn refuses_rare_patterns() {
        assert!(BitPatterns::new(View::ALL, 16, 65_535).is_err());
        assert!(BitPatterns::new(View::ALL, 11, 65_535).unwrap().by_entropy().is_err());
    }
}
