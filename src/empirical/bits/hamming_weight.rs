//! The law of the number of ones in a block.

use crate::empirical::classes::Classes;
use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::kernel::bits::BitSlice;
use crate::kernel::block_weights::BlockWeights;
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Tally, TestResult};

const LEAST_BLOCKS: u64 = 50;

/// Detects blocks whose numbers of ones are not binomial. This is TestU01's HammingWeight.
///
/// It judges the whole law, and so needs many blocks. For a few long ones, choose
/// [`BlockFrequency`](super::BlockFrequency).
///
/// # Statistic
///
/// `chi-square`: Pearson's statistic on the numbers of ones in *n* blocks of *L* bits, in classes
/// that expect at least 10.
///
/// # Null law
///
/// Chi-square with one degree of freedom less than there are classes, from 50 blocks on.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::HammingWeight};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(HammingWeight::new(View::ALL, 32, 10_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HammingWeight {
    view: View,
    block_bits: u64,
    blocks: u64,
    classes: Classes,
}

impl HammingWeight {
    /// The test on `blocks` blocks of `block_bits` bits.
    ///
    /// # Errors
    ///
    /// Unless a block has 2 to 2²⁰ bits, and there are at least 50.
    pub fn new(view: View, block_bits: u64, blocks: u64) -> Result<Self, Error> {
        ensure_enough("blocks", blocks, LEAST_BLOCKS)?;
        Self::of_any_size(view, block_bits, blocks)
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(view: View, block_bits: u64, blocks: u64) -> Result<Self, Error> {
        ensure_within("block length", block_bits, 2..=1 << 20)?;
        sample_bits(blocks, block_bits)?;
        Ok(Self { view, block_bits, blocks, classes: Classes::binomial(block_bits, 0.5, blocks)? })
    }

    fn start(&self) -> Incremental {
        let length = self.block_bits;
        let weights = BlockWeights::new(length, length);
        let tally = Counts { weights, counts: self.classes.zeros(), classes: self.classes.clone() };
        Incremental::new(self.view, length * self.blocks, tally).in_steps_of(length * LEAST_BLOCKS)
    }
}

impl StatTest for HammingWeight {
    fn name(&self) -> String {
        format!("hamming-weight({}, L={}, n={})", self.view, self.block_bits, self.blocks)
    }

    fn meaning(&self) -> String {
        "The number of ones in a block does not vary as chance would have it.".into()
    }

    run_incrementally!();
}

struct Counts {
    weights: BlockWeights,
    counts: Vec<u64>,
    classes: Classes,
}

impl Tally for Counts {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.weights
            .feed(bits, |weights| weights.iter().for_each(|&w| self.counts[w as usize] += 1));
    }

    fn result(&self) -> Result<TestResult, Error> {
        let most = self.counts.len() - 1;
        self.classes.result(&self.counts, |span| format!("blocks with {} ones", span.up_to(most)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{assert_p_value, leading, twister};
    use crate::testing::{assert_calibrated, assert_fails, tampered};

    #[test]
    fn equals_testu01() {
        assert_p_value(
            &HammingWeight::new(leading(0, 32), 32, 10_000).unwrap(),
            twister(),
            &[0.643222],
        );
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&HammingWeight::new(View::ALL, 70, 1000).unwrap(), 1000);
    }

    #[test]
    fn finds_a_parity_bit() {
        let mut source = tampered(|word, _| word ^ u64::from(word.count_ones() & 1));
        assert_fails(&HammingWeight::new(View::ALL, 64, 1000).unwrap(), &mut source);
    }
}
