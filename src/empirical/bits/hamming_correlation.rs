//! The correlation of the weights of neighbouring blocks.

use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::kernel::bits::BitSlice;
use crate::kernel::block_weights::BlockWeights;
use crate::law::Normal;
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};

const LEAST_BLOCKS: u64 = 1000;

/// Detects a heavy block that tends to be followed by a heavy one, or by a light one. This is
/// TestU01's HammingCorr.
///
/// It sees only a linear dependence. For one of any form, choose
/// [`HammingIndependence`](super::HammingIndependence).
///
/// # Statistic
///
/// `z`: the sum of (2*w* − *L*)(2*w*′ − *L*) over the numbers of ones *w* and *w*′ in successive
/// blocks, divided by *L*√(*n* − 1), for *n* blocks of *L* bits.
///
/// # Null law
///
/// Standard normal, from 1000 blocks on.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::HammingCorrelation};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(HammingCorrelation::new(View::ALL, 64, 10_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HammingCorrelation {
    view: View,
    block_bits: u64,
    blocks: u64,
}

impl HammingCorrelation {
    /// The test on `blocks` blocks of `block_bits` bits.
    ///
    /// # Errors
    ///
    /// Unless a block has 1 to 2²⁰ bits, and there are at least 1000.
    pub fn new(view: View, block_bits: u64, blocks: u64) -> Result<Self, Error> {
        ensure_enough("blocks", blocks, LEAST_BLOCKS)?;
        Self::of_any_size(view, block_bits, blocks)
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(view: View, block_bits: u64, blocks: u64) -> Result<Self, Error> {
        ensure_within("block length", block_bits, 1..=1 << 20)?;
        sample_bits(blocks, block_bits)?;
        Ok(Self { view, block_bits, blocks })
    }

    fn start(&self) -> Incremental {
        let length = self.block_bits;
        let weights = BlockWeights::new(length, length);
        let tally = Products { length: length as i64, weights, blocks: 0, last: 0, sum: 0 };
        Incremental::new(self.view, length * self.blocks, tally).in_steps_of(length * LEAST_BLOCKS)
    }
}

impl StatTest for HammingCorrelation {
    fn name(&self) -> String {
        format!("hamming-correlation({}, L={}, n={})", self.view, self.block_bits, self.blocks)
    }

    fn meaning(&self) -> String {
        "The number of ones in a block depends on that in the block before.".into()
    }

    run_incrementally!();
}

struct Products {
    length: i64,
    weights: BlockWeights,
    blocks: u64,
    /// The excess of ones over zeros in the last block.
    last: i64,
    sum: i128,
}

impl Tally for Products {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.weights.feed(bits, |weights| {
            let (mut last, mut sum) = (self.last, 0);
            for &weight in weights {
                let excess = 2 * weight as i64 - self.length;
                sum += excess * std::mem::replace(&mut last, excess);
            }
            (self.last, self.sum) = (last, self.sum + i128::from(sum));
            self.blocks += weights.len() as u64;
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let z = self.sum as f64 / (self.length as f64 * (self.blocks as f64 - 1.0).sqrt());
        Ok(Statistic::new("z", z, &Normal::STANDARD).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{assert_p_value, leading, twister};
    use crate::testing::{assert_calibrated, assert_fails, tampered};

    #[test]
    fn equals_testu01() {
        let test = |view, length| HammingCorrelation::new(view, length, 1000).unwrap();
        assert_p_value(&test(leading(0, 30), 300), twister(), &[0.503029]);
        assert_p_value(&test(leading(10, 10), 30), twister(), &[0.028551]);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&HammingCorrelation::new(View::ALL, 30, 1000).unwrap(), 2000);
    }

    #[test]
    fn finds_bits_that_move_on_to_the_next_word() {
        let mut last = 0;
        let mut source = tampered(|word, _| word << 4 | std::mem::replace(&mut last, word) & 15);
        assert_fails(&HammingCorrelation::new(View::ALL, 64, 100_000).unwrap(), &mut source);
    }
}
