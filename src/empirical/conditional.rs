//! Any incremental test, on what follows a rare marker.

use super::nested::unbounded;
use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure, ensure_within};
use crate::kernel::bits::{BitSlice, mask};
use crate::kernel::select::Sieve;
use crate::stat_test::{Feeder, Incremental, Name, StatTest, Tally, TestResult};
use std::ops::Range;

/// Runs another test on the words that follow a marker: a word with zeros in some of its bits.
///
/// Zeros switch off part of a generator's mixing. Where xₙ = xₙ₋ᵣ + xₙ₋ₛ, for one, a stretch of
/// zeros in xₙ₋ᵣ makes xₙ a copy of xₙ₋ₛ there. So a relation among three outputs, which is costly
/// to search for, becomes one between two. Waiting for markers is almost free.
///
/// # Statistics and null law
///
/// Those of the other test. Windows do not overlap, and where one starts depends only on the words
/// before it, so for a perfect generator they are as random as the whole stream.
///
/// The stream read is long enough to hold the other test's sample, except about once in 10⁹ runs,
/// and the test is fed all windows in it. If there are too few it does not apply.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, empirical::{BitFrequency, Conditional}};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// // The one word after each word whose top 8 bits are zero.
/// let test = Conditional::new(BitFrequency::new(1000)?, 56..64, 1)?;
/// assert!(test.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conditional<T> {
    test: T,
    marker: Range<u32>,
    window: usize,
    /// The bits of stream that hold a step of the other test, and its whole sample.
    lengths: (u64, u64),
}

impl<T: StatTest> Conditional<T> {
    /// Feeds `test` the `window` 64-bit words after each word whose bits in `marker` are zero.
    ///
    /// # Errors
    ///
    /// Unless the test has an incremental form, the marker has 1 to 32 bits, and the window 1 to
    /// 2²⁴ words.
    pub fn new(test: T, marker: Range<u32>, window: u64) -> Result<Self, Error> {
        ensure!(marker.end <= 64, "marker", "must lie within 0..64, not {marker:?}");
        ensure_within("bits in the marker", marker.len(), 1..=32)?;
        ensure_within("window", window, 1..=1 << 24)?;
        let inner = unbounded(&test)
            .ok_or_else(|| Error::invalid_parameter("test", "has no incremental form"))?;
        let stream = |view_bits: u64| {
            let windows = inner.extractor().stream_bits(view_bits).div_ceil(64 * window) as f64;
            // The waits add up to a gamma variable; this is above its quantile at 1 − 10⁻⁹.
            let waits = (windows + 6.0 * windows.sqrt() + 14.0) * (marker.len() as f64).exp2();
            sample_bits((waits + windows * window as f64) as u64, 64)
        };
        let lengths = (stream(inner.step())?, stream(inner.length())?);
        Ok(Self { test, marker, window: window as usize, lengths })
    }

    fn start(&self) -> Incremental {
        let marker = mask(self.marker.len() as u32) << self.marker.start;
        let tally = Windows {
            inner: unbounded(&self.test),
            marker,
            window: self.window,
            owed: 0,
            kept: Vec::new(),
        };
        Incremental::new(crate::source::View::ALL, self.lengths.1, tally)
            .in_steps_of(self.lengths.0)
    }
}

impl<T: StatTest> StatTest for Conditional<T> {
    /// The other test's name, with the condition as its first parameter.
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        let Range { start, end } = self.marker;
        self.test.name_in_parts().with_first(format!("after zeros in bits {start}-{}", end - 1))
    }

    fn memory(&self) -> u64 {
        self.test.memory()
    }

    fn meaning(&self) -> String {
        "What follows a stretch of zero bits is not random: outputs are simple functions of a few earlier ones.".into()
    }

    run_incrementally!();
}

struct Windows {
    inner: Option<Feeder>,
    marker: u64,
    window: usize,
    /// The words of an open window that are still to come.
    owed: usize,
    kept: Vec<u64>,
}

impl Tally for Windows {
    fn feed(&mut self, bits: BitSlice<'_>) {
        let Self { inner: Some(inner), marker, window, owed, kept } = self else { return };
        let (words, marker) = (bits.words(), *marker);
        kept.clear();
        kept.extend_from_slice(&words[..words.len().min(*owed)]);
        // The end of the last window, which may lie beyond these words.
        let (first, mut end) = (kept.len(), *owed);
        Sieve::zeros_in(marker).each(&words[first..], |index| {
            if first + index >= end {
                end = first + index + 1 + *window;
                kept.extend_from_slice(&words[first + index + 1..end.min(words.len())]);
            }
        });
        *owed = end.saturating_sub(words.len());
        inner.feed(kept[..].into());
    }

    fn result(&self) -> Result<TestResult, Error> {
        let ready = self.inner.as_ref().filter(|inner| inner.fed() >= inner.step());
        let mut result = ready
            .ok_or_else(|| Error::not_applicable("the stream has too few markers"))?
            .result()?;
        // The other test counted its bits in the windows, not in the stream.
        for statistic in result.statistics_mut() {
            *statistic = statistic.clone().with_positions(None);
        }
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::{BitFrequency, Gap};
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_fails, tampered};

    fn bias_after(marker: Range<u32>, window: u64) -> Conditional<BitFrequency> {
        Conditional::new(BitFrequency::new(200).unwrap(), marker, window).unwrap()
    }

    #[test]
    fn windows_span_pieces_and_hide_their_markers() {
        let inner = unbounded(&BitFrequency::new(1).unwrap());
        let mut tally = Windows { inner, marker: 1, window: 2, owed: 0, kept: Vec::new() };
        for piece in [&[1, 0][..], &[6], &[7, 15, 0, 31]] {
            tally.feed(piece.into());
        }
        assert_eq!(tally.result().unwrap().statistics()[1].value(), 2.0 + 3.0 + 5.0);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&bias_after(30..33, 3), 1000);
    }

    #[test]
    fn finds_a_bias_that_only_follows_zeros() {
        let mut last = 1;
        let mut source = tampered(|word, _| {
            last = if last >> 54 == 0 { word | 1 } else { word };
            last
        });
        assert_fails(&bias_after(54..64, 1), &mut source);
    }

    #[test]
    fn a_stream_without_markers_ends() {
        let outcome = bias_after(0..8, 1).run_on(&mut Source::from_fn(|| u64::MAX));
        assert!(matches!(outcome, Err(Error::NotApplicable { .. })));
    }

    #[test]
    fn refuses_a_test_that_pulls_its_data() {
        assert!(Conditional::new(Gap::new(0.0..0.5, 100).unwrap(), 0..8, 1).is_err());
    }
}
