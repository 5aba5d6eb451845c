//! The number of ones in each block of a string of bits.

use super::bits::{BitSlice, mask};
use super::simd::vectorised;
use std::ops::Range;

/// Weights passed on at a time.
const BATCH: usize = 512;

/// The number of ones in a range of `bits`.
#[inline(always)]
fn ones_in(bits: BitSlice<'_>, range: Range<usize>) -> u64 {
    let before = |position: usize| match position % 64 {
        0 => 0,
        count => u64::from(bits.field(position - count, count as u32).count_ones()),
    };
    let words = &bits.words()[range.start / 64..range.end / 64];
    let whole: u64 = words.iter().map(|word| u64::from(word.count_ones())).sum();
    whole + before(range.end) - before(range.start)
}

/// Weighs blocks of a stream of bits that arrives in pieces.
#[derive(Clone, Debug)]
pub(crate) struct BlockWeights {
    length: u64,
    stride: u64,
    /// The bits seen of the open block, and the ones among them.
    offset: u64,
    weight: u64,
}

impl BlockWeights {
    /// Blocks of `length` bits, one every `stride` bits, which is no fewer.
    pub(crate) fn new(length: u64, stride: u64) -> Self {
        Self { length, stride, offset: 0, weight: 0 }
    }

    /// Calls `each` on batches of the weights of the blocks that `bits` completes, in order.
    pub(crate) fn feed(&mut self, bits: BitSlice<'_>, mut each: impl FnMut(&[u64])) {
        let (mut position, mut batch) = (0, [0; BATCH]);
        while position < bits.len() {
            let whole = ((bits.len() - position) as u64 / self.stride).min(BATCH as u64) as usize;
            if self.offset == 0 && whole > 0 {
                self.weigh(bits, position, &mut batch[..whole]);
                position += whole * self.stride as usize;
                each(&batch[..whole]);
                continue;
            }
            let taken = (self.stride - self.offset).min((bits.len() - position) as u64);
            let counted =
                position..position + taken.min(self.length.saturating_sub(self.offset)) as usize;
            self.weight += vectorised!(ones_in(bits, counted));
            position += taken as usize;
            self.offset = (self.offset + taken) % self.stride;
            if self.offset == 0 {
                each(&[std::mem::take(&mut self.weight)]);
            }
        }
    }

    /// Weighs whole blocks, from `position` on.
    fn weigh(&self, bits: BitSlice<'_>, position: usize, weights: &mut [u64]) {
        let (length, stride, words) = (self.length as usize, self.stride as usize, bits.words());
        let starts = (0..).map(|block| position + block * stride);
        vectorised!({
            for (weight, start) in weights.iter_mut().zip(starts) {
                *weight = match words.get(start / 64..start / 64 + 2) {
                    Some(&[low, high]) if length <= 64 => {
                        let pair = u128::from(high) << 64 | u128::from(low);
                        ((pair >> (start % 64)) as u64 & mask(length as u32)).count_ones().into()
                    }
                    _ => ones_in(bits, start..start + length),
                };
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{properties, random_words};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn equals_a_plain_count(
            seed: u64, length in 1..200usize, padding in 0..9usize, piece in 1..9usize,
        ) {
            let (words, stride) = (random_words(seed, 20), length + padding);
            let (mut weights, mut found) = (BlockWeights::new(length as u64, stride as u64), vec![]);
            for piece in words.chunks(piece) {
                weights.feed(piece.into(), |batch| found.extend_from_slice(batch));
            }
            let all: Vec<u64> = BitSlice::from(&words[..]).iter().map(u64::from).collect();
            let expected = all.chunks_exact(stride).map(|block| block[..length].iter().sum());
            prop_assert_eq!(found, expected.collect::<Vec<u64>>());
        }
    }
}
