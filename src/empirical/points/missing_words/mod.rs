//! Marsaglia's monkey tests: bitstream, OPSO, OQSO and DNA.

#[cfg(test)]
mod moments;

use crate::error::{Error, ensure_within};
use crate::kernel::bits::{BitSlice, mask};
use crate::kernel::fields::{Windows, replicate};
use crate::kernel::simd::vectorised;
use crate::law::Normal;
use crate::source::{Source, View};
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};

/// The bits in a word.
const WORD_BITS: u32 = 20;
/// The letters in the string.
const LETTERS: usize = 1 << 21;
/// The pairs of numbers that are spelled at a time, and the most that one word spans.
const BATCH: usize = 512;
const MOST_PAIRS: usize = 5;

/// For each width of letter, the mean and standard deviation of the number of missing words. The
/// tests below compute them.
const MOMENTS: [(u32, f64, f64); 4] = [
    (1, 141_911.683_116_392_4, 427.38),
    (2, 141_910.402_604_762_9, 337.290_150_690_4),
    (5, 141_909.600_532_131_6, 294.655_872_365_8),
    (10, 141_909.329_955_006_9, 290.462_263_403_8),
];

/// Detects short sequences of values that never come, or that come too surely.
///
/// A string of 2²¹ letters is read as overlapping words of 20 bits. One letter of 10, 5 or 2 bits
/// from each number gives DIEHARD's OPSO, OQSO and DNA tests. Its bitstream test takes every bit.
///
/// # Statistic
///
/// `missing words`: how many of the 2²⁰ words are not in the string.
///
/// # Null law
///
/// Normal, with the exact moments for a string, not a cycle, as in P. Leopardi, *Testing the
/// tests* (2008). For single bits the standard deviation is its limit for long words.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, empirical::MissingWords};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let dna = MissingWords::new(2)?;
/// assert!(dna.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MissingWords {
    width: u32,
    skip: u32,
    law: Normal,
}

impl MissingWords {
    /// The test whose letters are the `bits` leading bits of each number.
    ///
    /// # Errors
    ///
    /// Unless that is 2, 5 or 10.
    pub fn new(bits: u32) -> Result<Self, Error> {
        let row = MOMENTS[1..].iter().find(|row| row.0 == bits).ok_or_else(|| {
            Error::invalid_parameter("bits in a letter", format!("must be 2, 5 or 10, not {bits}"))
        })?;
        Ok(Self::from_row(*row))
    }

    /// The test whose letters are all the bits of the stream, the least significant first.
    pub fn bitstream() -> Self {
        Self::from_row(MOMENTS[0])
    }

    fn from_row((width, mean, std_dev): (u32, f64, f64)) -> Self {
        Self { width, skip: 0, law: Normal::new(mean, std_dev).expect("the table is valid") }
    }

    /// Takes each letter from after the `bits` leading bits of its number.
    ///
    /// # Errors
    ///
    /// Unless it then lies within the first 32. The bitstream skips none.
    pub fn skipping(self, bits: u32) -> Result<Self, Error> {
        ensure_within("bits to skip", bits, 0..=if self.width == 1 { 0 } else { 32 - self.width })?;
        Ok(Self { skip: bits, ..self })
    }
}

impl StatTest for MissingWords {
    fn name(&self) -> String {
        match self.width {
            1 => "missing-words(every bit)".into(),
            width => format!("missing-words({width}-bit letters, skip={})", self.skip),
        }
    }

    fn meaning(&self) -> String {
        "Too many short sequences of values never occur, or too few.".into()
    }

    /// The law holds at one length only, so the tally is not offered to a battery to enlarge.
    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        let (view, bits) = match self.width {
            1 => (View::ALL, LETTERS),
            _ => (View::leading(0, 32)?, 32 * LETTERS),
        };
        Incremental::new(view, bits as u64, Seen::new(self.clone())).run(source)
    }
}

/// The set of words seen so far.
struct Seen {
    test: MissingWords,
    set: Box<[u32; 1 << (WORD_BITS - 5)]>,
    /// The words of the bitstream.
    windows: Windows,
    /// The latest pairs of numbers, and the words to pass over because they start before the string.
    numbers: Vec<u64>,
    incomplete: usize,
}

impl Seen {
    fn new(test: MissingWords) -> Self {
        let length = (WORD_BITS / test.width) as usize;
        let (set, windows) = (Box::new([0; 1 << (WORD_BITS - 5)]), Windows::new(1, WORD_BITS));
        Self { test, set, windows, numbers: vec![0; length / 2], incomplete: length - 1 }
    }

    /// Enters the words that end in some pairs of numbers. A word spans `PAIRS` pairs.
    ///
    /// Both numbers of a pair are handled at once, in the two halves of a `u64`.
    #[inline(always)]
    fn spell<const PAIRS: usize>(&mut self, pairs: &[u64]) {
        let width = WORD_BITS as usize / PAIRS / 2;
        let (low, keep) = (32 - width as u32 - self.test.skip, replicate(mask(width as u32), 32));
        self.numbers.extend_from_slice(pairs);
        let (mut syllables, mut words) = ([0; BATCH + MOST_PAIRS], [0; BATCH]);
        let successive = self.numbers.iter().zip(&self.numbers[1..]);
        for (syllable, (before, pair)) in syllables.iter_mut().zip(successive) {
            let (before, letters) = ((before >> low) & keep, (pair >> low) & keep);
            *syllable = (((before >> 32) | (letters << 32)) << width) | letters;
        }
        for (index, word) in words.iter_mut().enumerate() {
            *word =
                (0..PAIRS).fold(0, |word, next| (word << (2 * width)) | syllables[index + next]);
        }
        self.numbers.drain(..pairs.len());

        let skipped = self.incomplete.min(2 * pairs.len());
        self.incomplete -= skipped;
        if skipped % 2 == 1 {
            mark(&mut self.set, words[skipped / 2] >> 32);
        }
        for &both in &words[skipped.div_ceil(2)..pairs.len()] {
            mark(&mut self.set, both);
            mark(&mut self.set, both >> 32);
        }
    }
}

/// Adds the low 20 bits of `word` to a set.
#[inline(always)]
fn mark(set: &mut [u32; 1 << (WORD_BITS - 5)], word: u64) {
    set[word as usize / 32 % set.len()] |= 1 << (word % 32);
}

impl Tally for Seen {
    fn feed(&mut self, bits: BitSlice<'_>) {
        if self.test.width == 1 {
            return self.windows.feed(bits, |words| {
                vectorised!(words.iter().for_each(|&word| mark(&mut self.set, word)));
            });
        }
        for pairs in bits.words().chunks(BATCH) {
            vectorised!(match self.test.width {
                2 => self.spell::<MOST_PAIRS>(pairs),
                5 => self.spell::<2>(pairs),
                _ => self.spell::<1>(pairs),
            });
        }
    }

    fn result(&self) -> Result<TestResult, Error> {
        let missing = self.set.iter().map(|bits| u64::from(bits.count_zeros())).sum();
        Ok(Statistic::of_count("missing words", missing, &self.test.law).into())
    }
}

#[cfg(test)]
mod tests {
    use super::moments::Words;
    use super::*;
    use crate::calibration::{Accuracy, Calibration};
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::{assert_calibrated, assert_close, assert_fails, congruential};
    use crate::testing::{good, random_words};

    fn words(width: u32) -> Words {
        Words { letters: 1 << width, length: (WORD_BITS / width) as usize }
    }

    /// The last three rows of the table are Leopardi's printed values.
    #[test]
    fn the_moments_are_those_computed() {
        for (width, mean, std_dev) in MOMENTS {
            assert_close(words(width).mean(LETTERS), mean, 1e-14);
            assert_close(words(width).limiting_std_dev(), std_dev, 2e-5);
            if width > 1 {
                assert_close(words(width).std_dev(LETTERS), std_dev, 1e-9);
            }
        }
    }

    #[test]
    fn the_limit_is_near_for_short_binary_words_already() {
        let words = Words { letters: 2, length: 9 };
        assert_close(words.limiting_std_dev(), words.std_dev(1 << 10), 3e-3);
    }

    #[test]
    fn counts_as_a_set_does() {
        let data = random_words(1, 3001);
        let bits = BitSlice::new(&data, 64 * data.len());
        let at = |width| MissingWords::new(width).unwrap().skipping(3).unwrap();
        for test in [MissingWords::bitstream(), at(2), at(5), at(10)] {
            let width = test.width as usize;
            let (first, step) = if width == 1 { (0, 1) } else { (29 - width, 32) };
            let starts = (first..bits.len()).step_by(step);
            let letters: Vec<u64> = starts.map(|start| bits.field(start, test.width)).collect();
            let words: std::collections::HashSet<_> = letters.windows(20 / width).collect();
            let missing = same_at_every_level(|| {
                let mut seen = Seen::new(test.clone());
                seen.feed(bits);
                seen.result().unwrap().statistic()
            });
            assert_eq!(missing, ((1 << 20) - words.len()) as f64);
        }
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&MissingWords::bitstream(), 200);
    }

    /// DNA, with a second statistic that has the standard deviation of 1993.
    struct Planted;

    impl StatTest for Planted {
        fn name(&self) -> String {
            "dna".into()
        }

        fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
            let right = MissingWords::new(2)?.run(source)?;
            let (missing, law) = (right.statistic() as u64, Normal::new(MOMENTS[1].1, 290.0)?);
            Ok(right.with(Statistic::of_count("σ = 290", missing, &law)))
        }
    }

    #[test]
    fn calibration_catches_dna_with_too_small_a_deviation() {
        let report = Calibration::of_test(Planted).generator("good", good).repetitions(512).run();
        let found: Vec<_> =
            report.findings().iter().map(|f| (f.statistic(), f.accuracy())).collect();
        assert_eq!(found, [("missing words", Accuracy::Uniform), ("σ = 290", Accuracy::TooThin)]);
    }

    #[test]
    fn fails_randu() {
        assert_fails(&MissingWords::new(5).unwrap(), &mut congruential(65539, 0, 1 << 31));
    }

    #[test]
    fn refuses_other_letters() {
        assert!(MissingWords::new(1).is_err() && MissingWords::new(4).is_err());
        assert!(MissingWords::new(10).unwrap().skipping(23).is_err());
    }
}
