//! Counting the runs of a string of bits by their lengths.

use super::bits::{BitSlice, mask};
use super::simd::vectorised;

/// Counts of the finished runs of zeros and of ones, in a string that arrives in pieces.
#[derive(Clone, Debug)]
pub(crate) struct RunLengths {
    /// `counts[bit][length − 1]`, with all longer runs in the last entry.
    counts: [Vec<u64>; 2],
    /// The bit and the length of the run that has not ended.
    open: (usize, u64),
    starts: Vec<u64>,
}

impl RunLengths {
    /// Counts of the runs of 1, 2, … bits, and of `longest` or more.
    pub(crate) fn new(longest: usize) -> Self {
        Self { counts: [vec![0; longest], vec![0; longest]], open: (0, 0), starts: Vec::new() }
    }

    pub(crate) fn counts(&self) -> &[Vec<u64>; 2] {
        &self.counts
    }

    pub(crate) fn finished(&self) -> u64 {
        self.counts.iter().flatten().sum()
    }

    pub(crate) fn open_length(&self) -> u64 {
        self.open.1
    }

    pub(crate) fn feed(&mut self, bits: BitSlice<'_>) {
        let (len, bit) = (bits.len(), |position: usize| bits.field(position, 1) as usize);
        let head = (0..len).take_while(|&position| bit(position) == self.open.0).count();
        self.open.1 += head as u64;
        if head == len {
            return;
        }
        // The piece is counted as if it stood alone, and then its two ends are put right.
        let tail = (0..len).rev().take_while(|&position| bit(position) == bit(len - 1)).count();
        (0..2).for_each(|value| self.count_within(bits, value));
        let (ended, cut) = (self.open, (self.open.0, head as u64));
        self.open = (bit(len - 1), tail as u64);
        for ((value, length), change) in [(ended, 1), (cut, -1), (self.open, -1)] {
            let counts = &mut self.counts[value];
            if let Some(class) = (length.min(counts.len() as u64) as usize).checked_sub(1) {
                counts[class] = counts[class].wrapping_add_signed(change);
            }
        }
    }

    /// Adds the runs of one value in `bits`. If cᵢ places start i such bits in a row, then
    /// cᵢ − cᵢ₊₁ runs have at least i bits.
    fn count_within(&mut self, bits: BitSlice<'_>, value: usize) {
        let (flip, rest) = ((value as u64).wrapping_sub(1), (bits.len() % 64) as u32);
        let last = if rest == 0 { 0 } else { bits.field(bits.len() - rest as usize, rest) };
        let (starts, counts) = (&mut self.starts, &mut self.counts[value]);
        starts.clear();
        starts.extend(bits.words().iter().map(|word| word ^ flip));
        starts.extend([(last ^ flip) & mask(rest), 0]);
        let (mut places, mut next) = (vec![0; counts.len() + 1], starts.clone());
        vectorised!({
            for places in &mut places {
                let mut total = 0;
                for ((next, &low), &high) in next.iter_mut().zip(&*starts).zip(&starts[1..]) {
                    total = u64::from(low.count_ones()).wrapping_add(total);
                    *next = low & (low >> 1 | high << 63);
                }
                *places = total;
                if total == 0 {
                    break;
                }
                std::mem::swap(starts, &mut next);
            }
        });
        let at_least = |class: usize| places.get(class + 1).map_or(0, |more| places[class] - more);
        for (class, count) in counts.iter_mut().enumerate() {
            *count += at_least(class) - at_least(class + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::bits::BitVec;
    use crate::testing::{properties, random_words};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn equals_a_plain_count(seed: u64, longest in 1..12usize, piece in prop_oneof![1..5usize, 60..300usize]) {
            let words = random_words(seed, 20);
            let (bits, mut runs) = (BitSlice::from(&words[..]), RunLengths::new(longest));
            for start in (0..bits.len()).step_by(piece) {
                let mut part = BitVec::default();
                part.extend(bits, start..bits.len().min(start + piece));
                runs.feed(part.as_slice());
            }
            let (listed, mut expected) = (bits.iter().collect::<Vec<_>>(), [vec![0; longest], vec![0; longest]]);
            for run in listed.chunk_by(|a, b| a == b).rev().skip(1) {
                expected[usize::from(run[0])][run.len().min(longest) - 1] += 1;
            }
            prop_assert_eq!(runs.counts(), &expected);
        }
    }
}
