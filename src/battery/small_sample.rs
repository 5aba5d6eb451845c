//! The table of [`Battery::small_sample`].

use super::{Battery, Rule, Sharing};
use crate::empirical::{
    KolmogorovSmirnovUniformity, Multinomial, RunsAboveBelow, RunsUpDown, SerialCorrelation,
};
use crate::report::Size;
use crate::source::Format;
use crate::stat_test::Feeder;
use crate::{Error, Report, Source, StatTest, TestResult, Verdict};
use std::sync::Arc;

const NAME: &str = "small-sample";
/// The sizes of a small sample, in values.
const SIZES: std::ops::RangeInclusive<u64> = 20..=50_000;
/// A pass on fewer bytes than this, of an input that chose its own length, gets a warning.
const TELLING_BYTES: u64 = 1 << 20;
/// The count that a cell should expect.
const PER_CELL: u64 = 10;

impl Battery {
    /// The tests that fit a source of 20 to 50,000 values, all run on the same data: the textbook's
    /// tests of uniformity and order, and those of [`quick`](Self::quick) that need no more.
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
        let (format, stream_bits) = (source.format(), source.stream_left()?);
        let n = stream_bits / u64::from(format.slot());
        if format == Format::Bytes || !SIZES.contains(&n) {
            return None;
        }
        // The most parts of each axis that leave the cells full enough.
        let divisions = |dimensions: u32| {
            let cells = n / u64::from(dimensions) / PER_CELL;
            let most = (cells as f64).powf(1.0 / f64::from(dimensions)) as u128;
            source.modulus().min(most.min(100)) as u32
        };
        Some(Self::from_table(NAME, Sharing::SameData, Rule::Settled, |battery| {
            battery.add_if_it_fits(Multinomial::new(divisions(1), 1, n));
            battery.add_if_it_fits(KolmogorovSmirnovUniformity::new(n));
            battery.add_if_it_fits(SerialCorrelation::new(1..=8, n));
            battery.add_if_it_fits(RunsAboveBelow::new(n));
            battery.add_if_it_fits(RunsUpDown::new(n));
            battery.add_if_it_fits(Multinomial::new(divisions(2), 2, n / 2));
            battery.add_if_it_fits(Multinomial::new(divisions(3), 3, n / 3));
            for test in Self::quick().tests {
                let Some(feeder) = test.incremental().map(|test| Feeder::new(test, format)) else {
                    continue;
                };
                let bits = feeder.extractor().view_bits(stream_bits);
                if bits >= feeder.step() && feeder.extractor().stream_bits(bits) <= stream_bits {
                    battery.add(Shortened { test, bits });
                }
            }
            Ok(())
        }))
    }

    /// Adds a test, unless its constructor found the sample too small for its law.
    fn add_if_it_fits(&mut self, test: Result<impl StatTest + 'static, Error>) {
        test.into_iter().for_each(|test| self.add(test));
    }

    /// What to say of a run that took whatever there was, if it passed on little.
    pub(super) fn warning(&self, report: &Report, format: Format) -> Option<String> {
        let is_open = matches!(self.sharing, Sharing::Doubling { max_bytes: Some(_) });
        let is_fitted = is_open || (self.name == NAME && self.sharing == Sharing::SameData);
        (is_fitted && report.bytes < TELLING_BYTES && report.verdict() == Verdict::Pass).then(|| {
            let amount = match format.amount(8 * report.bytes) {
                (_, "bytes") => Size(report.bytes).to_string(),
                (count, unit) => format!("about {count} {unit}"),
            };
            format!(
                "this is a small sample, {amount}: a pass rules out gross faults only, and most \
                 bad generators would pass too. Their flaws take millions of values to show"
            )
        })
    }
}

/// An incremental test on no more than so many bits of its view.
struct Shortened {
    test: Arc<dyn StatTest>,
    bits: u64,
}

impl StatTest for Shortened {
    fn name(&self) -> String {
        self.test.name()
    }

    fn meaning(&self) -> String {
        self.test.meaning()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        match self.test.incremental() {
            Some(incremental) => incremental.at_most(self.bits).run(source),
            None => self.test.run(source),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::good;
    use rand::RngExt;

    #[test]
    fn sound_samples_of_any_size_and_range_pass() {
        let mut rng = good(0);
        for modulus in [2, 6, 37, 1_000_000, 1 << 31, 1 << 53] {
            for n in [20, 21, 107, 333, 5001] {
                let source =
                    Source::from_modulus(modulus, || rng.random_range(0..modulus)).unwrap();
                let bytes = (n * u64::from(source.format().slot())).div_ceil(8);
                let mut source = source.take(bytes);
                let report = Battery::small_sample(&source).unwrap().run(&mut source);
                report.assert_passed();
                assert!(report.notes()[0].contains("small sample"));
            }
        }
    }
}
