//! The agreement of a string of bits with itself at one lag.

use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::kernel::bits::{BitSlice, BitVec};
use crate::kernel::simd::vectorised;
use crate::law::{Binomial, Normal};
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};

/// Detects a bit that tends to equal the one *d* places before it, or its opposite. This is
/// TestU01's AutoCor.
///
/// # Statistic
///
/// `differences`: of *n* successive bits, the number that differ from the bit *d* places later.
///
/// # Null law
///
/// Binomial, exactly.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::BitAutocorrelation};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(BitAutocorrelation::new(View::ALL, 64, 100_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BitAutocorrelation {
    view: View,
    lag: u64,
    pairs: u64,
    /// Bits that are drawn after the sample, and not looked at.
    spare: u64,
    is_normal: bool,
}

impl BitAutocorrelation {
    /// The test on `pairs` pairs of bits that are `lag` places apart.
    ///
    /// # Errors
    ///
    /// Unless the lag is from 1 to 2²⁴, and there is a pair.
    pub fn new(view: View, lag: u64, pairs: u64) -> Result<Self, Error> {
        ensure_within("lag", lag, 1..=1 << 24)?;
        sample_bits(pairs, 1)?;
        Ok(Self { view, lag, pairs, spare: 0, is_normal: false })
    }

    /// Draws one bit more, and so as many fields as TestU01 does.
    pub(crate) fn reading_ahead(self) -> Self {
        Self { spare: 1, ..self }
    }

    /// Takes the normal law for the binomial one, as TestU01 does.
    pub(crate) fn with_normal_law(self) -> Self {
        Self { is_normal: true, ..self }
    }

    fn start(&self) -> Incremental {
        let (lag, spare) = (self.lag as usize, self.spare as usize);
        let tally = Differences {
            lag,
            spare,
            is_normal: self.is_normal,
            held: BitVec::default(),
            pairs: 0,
            differences: 0,
        };
        Incremental::new(self.view, self.pairs + self.lag + self.spare, tally)
            .in_steps_of(self.lag + 64)
    }
}

impl StatTest for BitAutocorrelation {
    fn name(&self) -> String {
        format!("bit-autocorrelation({}, lag {}, n={})", self.view, self.lag, self.pairs)
    }

    fn meaning(&self) -> String {
        "Bits at a fixed distance are correlated.".into()
    }

    run_incrementally!();
}

struct Differences {
    lag: usize,
    spare: usize,
    is_normal: bool,
    /// The bits from the first on that has not been compared with a later one.
    held: BitVec,
    pairs: u64,
    differences: u64,
}

impl Differences {
    fn waiting(&self) -> usize {
        self.held.len().saturating_sub(self.lag + self.spare)
    }

    /// The differences among the first `pairs` pairs that are held.
    fn among(&self, pairs: usize) -> u64 {
        let (held, mut later) = (self.held.as_slice(), BitVec::default());
        if pairs == 0 {
            return 0;
        }
        later.extend(held, self.lag..self.lag + pairs);
        let later = later.as_slice();
        let (whole, rest) = (later.words().iter().zip(held.words()), (pairs % 64) as u32);
        let last =
            |bits: BitSlice<'_>| if rest == 0 { 0 } else { bits.field(pairs / 64 * 64, rest) };
        let in_words: u64 = vectorised!(whole.map(|(a, b)| u64::from((a ^ b).count_ones())).sum());
        in_words + u64::from((last(held) ^ last(later)).count_ones())
    }
}

impl Tally for Differences {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.held.extend(bits, 0..bits.len());
        let words = self.waiting() / 64;
        self.differences += self.among(64 * words);
        self.pairs += 64 * words as u64;
        self.held.remove_words(words);
    }

    fn result(&self) -> Result<TestResult, Error> {
        let pairs = self.pairs + self.waiting() as u64;
        let (n, differences) =
            (pairs as f64, (self.differences + self.among(self.waiting())) as f64);
        let statistic = if self.is_normal {
            Statistic::new("differences", differences, &Normal::new(n / 2.0, n.sqrt() / 2.0)?)
        } else {
            Statistic::new("differences", differences, &Binomial::new(pairs, 0.5)?).exact()
        };
        Ok(statistic.never_below(-n * std::f64::consts::LN_2).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{leading, twister};
    use crate::testing::{assert_calibrated, assert_fails, tampered};

    #[test]
    fn equals_testu01() {
        // The counts behind its z = −0.26013 and −0.70140, and the words that it draws.
        for (lag, pairs, count) in [(1, 9990, 4982.0), (30, 9960, 4945.0)] {
            let test = BitAutocorrelation::new(leading(0, 30), lag, pairs).unwrap().reading_ahead();
            let mut source = twister();
            assert_eq!(
                (test.run(&mut source).unwrap().statistic(), source.bytes()),
                (count, 4 * 334)
            );
        }
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&BitAutocorrelation::new(View::ALL, 100, 333).unwrap(), 2000);
    }

    #[test]
    fn finds_an_echo() {
        let mut source = tampered(|word, _| word & !(15 << 40) | (word & 15) << 40);
        assert_fails(&BitAutocorrelation::new(View::ALL, 40, 100_000).unwrap(), &mut source);
    }
}
