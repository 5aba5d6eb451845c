//! Counting the overlapping patterns in a string of bits.

use super::bits::{BitSlice, BitVec, mask};
use super::histogram::Histogram;
use super::simd::vectorised;

/// The widest window that is worth its table: 4096 cells are quick to clear and to fold.
const WINDOW: u32 = 12;
/// Words cut into windows at a time.
const BATCH: usize = 32;

/// Counts of the patterns that start at each position of a string, the first bit as the lowest.
///
/// A short pattern is not counted at every position. A wider window is counted at every few, and
/// the patterns inside each value of the window are credited at the end.
#[derive(Clone, Debug)]
pub(crate) struct Patterns {
    width: u32,
    step: u32,
    windows: Histogram,
    /// The first bits of the string, and the last, in which no window has started yet.
    head: BitVec,
    rest: BitVec,
}

impl Patterns {
    /// Counts of the patterns of `width` bits, from 1 to 30.
    pub(crate) fn new(width: u32) -> Self {
        let step = [8, 4, 2].into_iter().find(|step| width + step - 1 <= WINDOW).unwrap_or(1);
        let windows = Histogram::new(1 << (width + step - 1));
        Self { width, step, windows, head: BitVec::default(), rest: BitVec::default() }
    }

    /// Takes in the next bits.
    pub(crate) fn feed(&mut self, bits: BitSlice<'_>) {
        self.head.extend(bits, 0..bits.len().min(self.width as usize - 1 - self.head.len()));
        self.rest.extend(bits, 0..bits.len());
        let words = self.rest.as_slice().words();
        let count = match self.step {
            8 => count_windows::<8>,
            4 => count_windows::<16>,
            2 => count_windows::<32>,
            _ => count_windows::<64>,
        };
        count(words, self.width + self.step - 1, &mut self.windows);
        self.rest.remove_words(words.len().saturating_sub(1));
    }

    /// The count of each pattern in the string.
    pub(crate) fn in_line(&self) -> Vec<u64> {
        self.ending_in(self.rest.as_slice())
    }

    /// The count of each pattern in the string with its ends joined.
    pub(crate) fn in_circle(&self) -> Vec<u64> {
        let mut end = self.rest.clone();
        end.extend(self.head.as_slice(), 0..self.head.len());
        self.ending_in(end.as_slice())
    }

    fn ending_in(&self, end: BitSlice<'_>) -> Vec<u64> {
        let mut counts = self.windows.counts();
        if self.step > 1 {
            let windows = std::mem::replace(&mut counts, vec![0; 1 << self.width]);
            for shift in 0..self.step {
                for (index, group) in windows.chunks(1 << shift).enumerate() {
                    counts[index & mask(self.width) as usize] += group.iter().sum::<u64>();
                }
            }
        }
        for position in 0..(end.len() + 1).saturating_sub(self.width as usize) {
            counts[end.field(position, self.width) as usize] += 1;
        }
        counts
    }
}

/// Counts `PER_WORD` evenly spaced windows that start in each word but the last.
fn count_windows<const PER_WORD: usize>(words: &[u64], width: u32, histogram: &mut Histogram) {
    let mut batch = [[0u32; PER_WORD]; BATCH];
    for (low, high) in words.chunks(BATCH).zip(words.get(1..).unwrap_or_default().chunks(BATCH)) {
        vectorised!({
            for ((windows, &low), &high) in batch.iter_mut().zip(low).zip(high) {
                let halves = windows.chunks_exact_mut(PER_WORD / 2);
                for (windows, word) in halves.zip([low, low >> 32 | high << 32]) {
                    for (index, window) in windows.iter_mut().enumerate() {
                        *window = (word >> (index * 64 / PER_WORD) & mask(width)) as u32;
                    }
                }
            }
        });
        histogram.count(batch[..high.len()].as_flattened());
    }
}

/// The counts of the patterns that are one bit shorter, from counts taken around a circle.
pub(crate) fn shortened(counts: &[u64]) -> Vec<u64> {
    let (zeros, ones) = counts.split_at(counts.len() / 2);
    zeros.iter().zip(ones).map(|(zero, one)| zero + one).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{properties, random_words};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn equals_a_count_at_each_position(
            seed: u64, width in 1..=14u32, len in 14..3000usize, piece in 1..2500usize,
        ) {
            let words = random_words(seed, 47);
            let bits = BitSlice::new(&words, len);
            let mut patterns = Patterns::new(width);
            for start in (0..len).step_by(piece) {
                let mut part = BitVec::default();
                part.extend(bits, start..len.min(start + piece));
                patterns.feed(part.as_slice());
            }
            let expected = |positions: usize| {
                let mut counts = vec![0; 1 << width];
                for start in 0..positions {
                    let bit = |i: usize| bits.field((start + i) % len, 1) << i;
                    counts[(0..width as usize).map(bit).sum::<u64>() as usize] += 1;
                }
                counts
            };
            prop_assert_eq!(patterns.in_line(), expected(len + 1 - width as usize));
            prop_assert_eq!(patterns.in_circle(), expected(len));
        }
    }
}
