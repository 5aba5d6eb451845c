//! The table of [`Battery::small_sample`].

use super::Battery;
use super::rows::Paced;
use crate::empirical::FEWEST_VALUES;
use crate::runner::{Rule, Sharing};
use crate::source::Format;
use crate::source::Source;

/// The sizes of a small sample, in values.
pub(crate) const SIZES: std::ops::RangeInclusive<u64> = FEWEST_VALUES..=50_000;

impl Battery {
    /// The tests of an [open-ended run](Self::open_ended) that fit a source of 20 to 50,000 values,
    /// judged once: those of whole values, the textbook's tests of uniformity and order, and those
    /// of bits that need no more. It pays for no looks or retests, and so is the stricter of the two.
    ///
    /// It is `None` for raw bytes, and unless the source is known to be of such a size. Then
    /// an open-ended run is the better choice.
    ///
    /// ```
    /// use rngauge::{Battery, FileOptions, Verdict};
    ///
    /// let text = "1 2 3 4 5 6 ".repeat(50);
    /// let mut rolls = FileOptions::new().read(text.as_bytes())?;
    /// let battery = Battery::small_sample(&rolls).expect("300 values are few");
    /// assert_eq!(battery.run(&mut rolls).verdict(), Verdict::Fail);
    /// # Ok::<(), rngauge::Error>(())
    /// ```
    pub fn small_sample(source: &Source<'_>) -> Option<Self> {
        let (format, bits) = (source.format(), source.stream_left()?);
        if format == Format::BYTES || !SIZES.contains(&(bits / u64::from(format.slot()))) {
            return None;
        }
        let entries = Self::open_ended(1 << 30).plan.entries;
        Some(Self::from_table("small-sample", Sharing::Whole, Rule::Settled, |battery| {
            for test in entries.into_iter().map(|entry| entry.test) {
                if test.incremental().is_some_and(|test| test.stream_bits(format).1 <= bits) {
                    battery.add(Paced::within(test, bits));
                }
            }
            Ok(())
        }))
    }
}
