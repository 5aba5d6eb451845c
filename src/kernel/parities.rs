//! Counting the parities of a few bits at fixed lags, along a string.

use super::simd::{vectorise_within, vectorised};

/// The words of a string that are handled at a time.
pub(crate) const WORDS: usize = 64;

/// A batch that starts on a cache line, so that no vector load is split.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Column([u64; WORDS]);

/// For each set of lags, the places at which a bit and those at the lags have an odd sum.
pub(crate) struct Parities {
    /// Every set but for its longest lag, in ascending order. The sets that one of these begins
    /// are counted together.
    stems: Vec<Vec<usize>>,
    /// The batch at each lag from zero.
    columns: Vec<Column>,
    /// The words that the longest lag reaches, then the batch.
    recent: Vec<u64>,
    odd: Vec<u64>,
}

impl Parities {
    /// Counts for all sets of 1 to `most` lags up to `reach`. The string is taken to follow zeros.
    pub(crate) fn new(most: usize, reach: usize) -> Self {
        let (mut stems, mut index) = (vec![Vec::new()], 0);
        while let Some(stem) = stems.get(index).filter(|stem| stem.len() + 1 < most).cloned() {
            stems.extend((after(&stem)..reach).map(|lag| [&stem[..], &[lag]].concat()));
            index += 1;
        }
        let sets = stems.iter().map(|stem| reach + 1 - after(stem)).sum();
        let recent = vec![0; reach / 64 + 1 + WORDS];
        Self { stems, columns: vec![Column([0; WORDS]); reach + 1], recent, odd: vec![0; sets] }
    }

    /// Counts at the places of the next batch.
    pub(crate) fn count(&mut self, batch: &[u64; WORDS]) {
        let Self { stems, columns, recent, odd } = self;
        let start = recent.len() - WORDS;
        recent.copy_within(WORDS.., 0);
        recent[start..].copy_from_slice(batch);
        vectorised!({
            for (lag, column) in columns.iter_mut().enumerate() {
                let (words, shift) = (&recent[start - lag / 64 - 1..][..=WORDS], lag % 64);
                for (i, word) in column.0.iter_mut().enumerate() {
                    *word = words[i + 1] << shift | words[i] >> 1 >> (63 - shift);
                }
                vectorise_within();
            }
            let mut odd = odd.iter_mut();
            for stem in &*stems {
                let mut sum = columns[0].0;
                for &lag in stem {
                    sum.iter_mut().zip(&columns[lag].0).for_each(|(sum, word)| *sum ^= word);
                    vectorise_within();
                }
                for (column, odd) in columns[after(stem)..].iter().zip(&mut odd) {
                    let (mut i, mut ones) = (0, 0u64);
                    while i < WORDS {
                        ones = ones.wrapping_add((sum[i] ^ column.0[i]).count_ones() as u64);
                        i += 1;
                    }
                    *odd += ones;
                    vectorise_within();
                }
            }
        });
    }

    /// The count for each set.
    pub(crate) fn odd(&self) -> &[u64] {
        &self.odd
    }

    /// The sets of lags, in the order of their counts.
    pub(crate) fn sets(&self) -> impl Iterator<Item = Vec<usize>> {
        self.stems.iter().flat_map(|stem| {
            (after(stem)..self.columns.len()).map(move |lag| [stem, &[lag][..]].concat())
        })
    }
}

/// The shortest lag that can follow those of `stem`.
fn after(stem: &[usize]) -> usize {
    stem.last().map_or(1, |lag| lag + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::bits::BitSlice;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::random_words;

    #[test]
    fn counts_equal_a_plain_count() {
        let words = random_words(1, 2 * WORDS);
        let bits: Vec<bool> = BitSlice::from(&words[..]).iter().collect();
        for (most, reach, sets) in [(1, 130, 130), (2, 5, 5 + 10), (3, 7, 7 + 21 + 35)] {
            let counts = same_at_every_level(|| {
                let mut parities = Parities::new(most, reach);
                words.as_chunks().0.iter().for_each(|batch| parities.count(batch));
                parities.sets().zip(parities.odd().to_vec()).collect::<Vec<_>>()
            });
            assert_eq!(counts.len(), sets);
            for (lags, odd) in counts {
                let earlier = |i: usize, lag: usize| i >= lag && bits[i - lag];
                let is_odd =
                    |&i: &usize| lags.iter().fold(bits[i], |sum, &lag| sum ^ earlier(i, lag));
                assert_eq!(odd, (0..bits.len()).filter(is_odd).count() as u64, "{lags:?}");
            }
        }
    }
}
