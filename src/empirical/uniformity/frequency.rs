//! The frequency of each byte, word or other field.

use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::fit::scan::{Chance, Scan};
use crate::fit::{extreme_count, uniform_chi_square};
use crate::kernel::bits::BitSlice;
use crate::kernel::fields::Windows;
use crate::kernel::histogram::Histogram;
use crate::kernel::lanes::lanes;
use crate::kernel::walsh::odd_counts;
use crate::source::View;
use crate::stat_test::{Incremental, Name, StatTest, Statistic, Tally, TestResult};

/// The fewest times that each value must be expected.
const LEAST_EXPECTED: u64 = 8;
/// From this many values on, their counts are as good as independent.
const MANY_VALUES: usize = 4096;

/// Detects values of a field that are too common or too rare, or all too evenly spread.
///
/// Tuples of fields are for [`Serial`](crate::empirical::Serial), and a number of cells that is not
/// a power of two for [`Multinomial`](crate::empirical::Multinomial).
///
/// # Statistics
///
/// - `chi-square`: Pearson's statistic on the counts of the 2ᵇ values of a *b*-bit field.
/// - `largest deviation`, from 12 bits on: the distance from its mean of the count that is
///   furthest from it. It finds one bad value among thousands of good ones.
///
/// # Null law
///
/// Chi-square with 2ᵇ − 1 degrees of freedom, which needs each value to be expected 8 times. The
/// largest deviation has binomial tails.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::Frequency};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let bytes = Frequency::new(View::new(8, 0..8)?, 100_000)?;
/// assert!(bytes.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Frequency {
    view: View,
    fields: u64,
    has_parities: bool,
}

impl Frequency {
    /// The test on `fields` fields of a view.
    ///
    /// # Errors
    ///
    /// Unless a field has 2 to 24 bits, and each value is expected at least 8 times.
    pub fn new(view: View, fields: u64) -> Result<Self, Error> {
        ensure_within("field width", view.width(), 2..=24)?;
        ensure_enough("fields", fields, LEAST_EXPECTED << view.width())?;
        sample_bits(fields, view.width().into())?;
        Ok(Self { view, fields, has_parities: false })
    }

    /// Adds the statistics of [`parities`], for fields of 16 bits.
    pub(crate) fn with_parities(self) -> Self {
        Self { has_parities: self.view.width() == 16, ..self }
    }

    fn start(&self) -> Incremental {
        let width = self.view.width();
        let tally = Counts {
            width,
            has_parities: self.has_parities,
            fields: Windows::new(width, width),
            histogram: Histogram::new(1 << width),
        };
        Incremental::new(self.view, self.fields * u64::from(width), tally)
            .in_steps_of(u64::from(width) * (LEAST_EXPECTED << width))
    }
}

impl StatTest for Frequency {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        Name::new("frequency").with(self.view).sized(self.fields)
    }

    fn memory(&self) -> u64 {
        Histogram::memory(1 << self.view.width())
    }

    fn meaning(&self) -> String {
        "The values do not occur as often as chance would have them.".into()
    }

    run_incrementally!();
}

struct Counts {
    width: u32,
    has_parities: bool,
    fields: Windows,
    histogram: Histogram,
}

impl Tally for Counts {
    fn feed(&mut self, bits: BitSlice<'_>) {
        if self.width == 16 && bits.len().is_multiple_of(64) {
            return self.histogram.count(lanes::<u16>(bits.words()));
        }
        self.fields.feed(bits, |values| self.histogram.count(values));
    }

    fn result(&self) -> Result<TestResult, Error> {
        let counts = self.histogram.counts();
        let words = |value| format!("the value {value:#x}");
        let result = TestResult::new(uniform_chi_square("chi-square", &counts, words)?);
        if counts.len() < MANY_VALUES {
            return Ok(result);
        }
        let (total, probability) = (counts.iter().sum(), 1.0 / counts.len() as f64);
        let (value, deviation) = extreme_count("largest deviation", &counts, total, probability)?;
        let (count, mean) = (counts[value], total as f64 * probability);
        let detail = format!("{value:#x} came {count} times, not about {mean:.0}");
        let more = self.has_parities.then(|| parities(counts)).into_iter().flatten();
        Ok(more.fold(result.with(deviation.with_detail(detail)), TestResult::with))
    }
}

/// The bits of a byte, and those of two, whose sum leans the most. A chi-square would need thirty
/// times the sample to see one such lean among its 65,535 degrees of freedom.
fn parities(counts: Vec<u64>) -> [Statistic; 2] {
    let (fields, odd, fair) = (counts.iter().sum(), odd_counts(counts), Chance::exactly(0.5));
    let in_bytes: Vec<u64> = (1..256).map(|mask| odd[mask] + odd[mask << 8]).collect();
    [("byte", &in_bytes[..], 2 * fields), ("field", &odd[1..], fields)].map(
        |(unit, odd, trials)| {
            let mut scan = Scan::default();
            scan.counts(odd, trials, fair, |index| {
                format!("the bits {:#x} of a {unit} have an odd sum", index + 1)
            });
            scan.finish(&format!("strongest parity of a {unit}"))
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::testing::{assert_bounded, assert_calibrated, assert_fails, tampered};

    fn words(bits: u32, fields: u64) -> Frequency {
        Frequency::new(View::new(bits, 0..bits).unwrap(), fields).unwrap()
    }

    #[test]
    fn one_value_only() {
        // All n in one of k cells gives n(k − 1).
        let result = words(8, 4096).run_on(&mut Source::from_fn(|| 7u8)).unwrap();
        assert_eq!(result.statistic(), 4096.0 * 255.0);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&words(4, 1000), 2000);
        assert_calibrated(&Frequency::new(View::leading(3, 12).unwrap(), 1 << 15).unwrap(), 1000);
    }

    #[test]
    fn a_counter_is_too_even() {
        let mut count = 0u8;
        let mut source = Source::from_fn(|| {
            count = count.wrapping_add(1);
            count
        });
        assert!(assert_fails(&words(8, 1 << 16), &mut source).tails().left() < 1e-100);
    }

    #[test]
    fn names_one_value_that_is_too_common() {
        let mut source =
            tampered(|word, chance| if chance < 5e-4 { word << 16 | 0xbeef } else { word });
        assert!(
            assert_fails(&words(16, 1 << 21), &mut source).detail().unwrap().starts_with("0xbeef")
        );
    }

    #[test]
    fn parities_name_a_bit_that_the_chi_square_misses() {
        let test = words(16, 1 << 21).with_parities();
        let lowest = 0x0101_0101_0101_0101;
        let mut source = tampered(|word, chance| if chance < 0.006 { word | lowest } else { word });
        let result = test.run(&mut source).unwrap();
        let [chi_square, _, of_byte, _] = result.statistics() else { panic!("{result:?}") };
        assert!(chi_square.p_value() > 1e-9 && of_byte.p_value() < 1e-15, "{result:?}");
        assert!(of_byte.detail().unwrap().contains(" of a byte have an odd sum"), "{of_byte}");
        assert_bounded(&words(16, 1 << 19).with_parities(), 100);
    }

    #[test]
    fn refuses_thin_cells() {
        assert!(Frequency::new(View::new(8, 0..8).unwrap(), 2047).is_err());
    }
}
