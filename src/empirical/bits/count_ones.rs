//! DIEHARD's count-the-ones tests.

use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::Error;
use crate::fit::with_worst_cell;
use crate::kernel::bits::BitSlice;
use crate::kernel::histogram::Histogram;
use crate::kernel::simd::vectorised;
use crate::law::ChiSquare;
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};

/// Of the 256 bytes, those with at most 2 ones, with 3, 4 and 5, and with at least 6.
const BYTES_OF_LETTER: [f64; 5] = [37.0, 56.0, 70.0, 56.0, 37.0];
const LENGTH: usize = 5;
const WORDS: usize = 5usize.pow(LENGTH as u32);
/// The sample in which the rarest word is expected 8 times.
const LEAST_WORDS: u64 = 128_000;

/// Detects bytes whose numbers of ones depend on those of the four before.
///
/// A byte is one of five letters: it has at most 2 ones, 3, 4, 5, or at least 6.
///
/// # Statistic
///
/// `Q5 - Q4`: Pearson's statistic on *n* overlapping words of five letters, less that on their
/// first four letters.
///
/// # Null law
///
/// Chi-square with 5⁵ − 5⁴ = 2500 degrees of freedom.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::CountOnes};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let top_bytes = CountOnes::new(View::leading(0, 8)?, 256_000)?;
/// assert!(top_bytes.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CountOnes {
    view: View,
    words: u64,
}

impl CountOnes {
    /// The test on `words` words, whose bytes are cut from the bits of a view.
    ///
    /// # Errors
    ///
    /// If there are fewer than 128,000.
    pub fn new(view: View, words: u64) -> Result<Self, Error> {
        ensure_enough("words", words, LEAST_WORDS)?;
        sample_bits(words, 8)?;
        Ok(Self { view, words })
    }

    fn start(&self) -> Incremental {
        let bits = |words| 8 * (words + LENGTH as u64 - 1);
        let tally =
            Counts { letters: Vec::new(), words: Vec::new(), histogram: Histogram::new(WORDS) };
        Incremental::new(self.view, bits(self.words), tally).in_steps_of(bits(LEAST_WORDS))
    }
}

impl StatTest for CountOnes {
    fn name(&self) -> String {
        format!("count-ones({}, n={})", self.view, self.words)
    }

    fn meaning(&self) -> String {
        "The number of ones in a byte depends on those in the bytes before it.".into()
    }

    run_incrementally!();
}

struct Counts {
    /// The letters that have not started a word yet.
    letters: Vec<u8>,
    words: Vec<u16>,
    histogram: Histogram,
}

impl Counts {
    /// Counts the words that the first `bytes` bytes of `data` complete.
    #[inline(always)]
    fn count(&mut self, data: &[u64], bytes: usize) {
        let held = self.letters.len();
        self.letters.resize(held + 8 * data.len(), 0);
        for (letters, word) in self.letters[held..].as_chunks_mut().0.iter_mut().zip(data) {
            *letters = word.to_le_bytes();
        }
        self.letters.truncate(held + bytes);
        for letter in &mut self.letters[held..] {
            *letter = (letter.count_ones() as u8).clamp(2, 6) - 2;
        }
        self.words.clear();
        self.words.resize(self.letters.len().saturating_sub(LENGTH - 1), 0);
        for place in 0..LENGTH.min(self.letters.len()) {
            for (word, &letter) in self.words.iter_mut().zip(&self.letters[place..]) {
                *word = word.wrapping_mul(5).wrapping_add(letter.into());
            }
        }
        self.histogram.count(&self.words);
        self.letters.drain(..self.words.len());
    }
}

impl Tally for Counts {
    fn feed(&mut self, bits: BitSlice<'_>) {
        for data in bits.words().chunks(512) {
            vectorised!(self.count(data, 8 * data.len()));
        }
        let rest = bits.len() % 64;
        if rest > 0 {
            self.count(&[bits.field(bits.len() - rest, rest as u32)], rest / 8);
        }
    }

    /// The difference is itself a sum of squares: of each count, less what the count of its first
    /// four letters predicts.
    fn result(&self) -> Result<TestResult, Error> {
        let counts = self.histogram.counts();
        let chance = |letter: usize| BYTES_OF_LETTER[letter % 5] / 256.0;
        let (n, mut value, mut cells) = (counts.iter().sum::<u64>() as f64, 0.0, Vec::new());
        for (prefix, counts) in counts.chunks(5).enumerate() {
            let expected =
                n * [1, 5, 25, 125].map(|unit| chance(prefix / unit)).iter().product::<f64>();
            let observed = counts.iter().sum::<u64>() as f64;
            for (last, &count) in counts.iter().enumerate() {
                value +=
                    (count as f64 - observed * chance(last)).powi(2) / (expected * chance(last));
                cells.push((count as f64, observed * chance(last)));
            }
        }
        let law = ChiSquare::new((WORDS - WORDS / 5) as f64)?;
        let words = |word: usize| {
            let ones =
                [625, 125, 25, 5, 1].map(|unit| ["0-2", "3", "4", "5", "6-8"][word / unit % 5]);
            format!("bytes with {} ones", ones.join(", "))
        };
        Ok(with_worst_cell(Statistic::new("Q5 - Q4", value, &law), cells, words).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::testing::{
        assert_calibrated, assert_close, assert_fails, congruential, random_words,
    };

    #[test]
    fn is_the_difference_of_two_of_pearsons_statistics() {
        let bytes: Vec<u8> = random_words(1, 16_001).iter().flat_map(|w| w.to_le_bytes()).collect();
        let letter = |byte: &u8| byte.count_ones().clamp(2, 6);
        let chance = |l: &u32| (0..=255).filter(|byte| letter(byte) == *l).count() as f64 / 256.0;
        let letters: Vec<u32> = bytes.iter().map(letter).collect();
        let pearson = |length| {
            let mut counts = std::collections::BTreeMap::new();
            letters
                .windows(length)
                .take(128_001)
                .for_each(|w| *counts.entry(w).or_insert(0.0) += 1.0);
            let term = |(word, count): (&[u32], f64)| {
                count * count / (128_001.0 * word.iter().map(chance).product::<f64>())
            };
            counts.into_iter().map(term).sum::<f64>()
        };
        let result =
            CountOnes::new(View::ALL, 128_001).unwrap().run(&mut Source::from_reader(&bytes[..]));
        assert_close(result.unwrap().statistic(), pearson(5) - pearson(4), 1e-9);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&CountOnes::new(View::ALL, LEAST_WORDS).unwrap(), 2000);
    }

    #[test]
    fn fails_the_third_byte_of_randu() {
        let test = CountOnes::new(View::leading(16, 8).unwrap(), 256_000).unwrap();
        assert_fails(&test, &mut congruential(65539, 0, 1 << 31));
    }
}
