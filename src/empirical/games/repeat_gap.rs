//! The gaps between repeats of every value at once.

use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::fit::Cells;
use crate::kernel::bits::BitSlice;
use crate::kernel::fields::Windows;
use crate::kernel::histogram::Histogram;
use crate::kernel::simd::vectorised;
use crate::law::Binomial;
use crate::source::View;
use crate::stat_test::{Incremental, Name, StatTest, Statistic, Tally, TestResult};

/// What a failure of a gap test means.
pub(super) const WRONG_WAITS: &str =
    "The waits for a value to come again are too often of certain lengths.";

/// The fewest times that each value must be expected, and each class of gaps.
const LEAST_EXPECTED: u64 = 16;
/// Gaps are classed by their leading bit and this many after it.
const PRECISION: u32 = 9;
/// Longer gaps than this, which no sound generator has, stand for a value's first occurrence.
const LONGEST: u32 = 1 << 26;

/// Detects values that come again at particular distances, as in lagged generators, or too evenly,
/// as near the end of a period.
///
/// # Statistics
///
/// Each field's gap is its distance from the last field with the same value.
///
/// - `chi-square`: Pearson's statistic on the gaps, in classes of one length up to 1024 and of a
///   relative width of 2⁻⁹ beyond, merged until each expects 16.
/// - `immediate repeats`: the gaps of length one.
///
/// # Null law
///
/// With *k* values and *n* fields, (*n* − *g*)(1 − 1/*k*)^(*g*−1)/*k* gaps of length *g* are
/// expected. The gaps of each value add up to about *n*, which costs the chi-square law a second
/// degree of freedom. Immediate repeats are exactly binomial.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::RepeatGap};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let test = RepeatGap::new(View::new(16, 0..16)?, 1 << 20)?;
/// assert!(test.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RepeatGap {
    view: View,
    fields: u64,
}

impl RepeatGap {
    /// The test on `fields` fields of a view.
    ///
    /// # Errors
    ///
    /// Unless a field has 8 to 20 bits, and each value is expected at least 16 times.
    pub fn new(view: View, fields: u64) -> Result<Self, Error> {
        ensure_within("field width", view.width(), 8..=20)?;
        ensure_enough("fields", fields, LEAST_EXPECTED << view.width())?;
        sample_bits(fields, view.width().into())?;
        Ok(Self { view, fields })
    }

    fn start(&self) -> Incremental {
        let width = self.view.width();
        let tally = Gaps {
            fields: Windows::new(width, width),
            last_seen: vec![LONGEST.wrapping_neg(); 1 << width],
            seen: 0,
            classes: Histogram::new(class(LONGEST) as usize + 1),
        };
        Incremental::new(self.view, self.fields * u64::from(width), tally)
            .in_steps_of(u64::from(width) * (LEAST_EXPECTED << width))
    }
}

impl StatTest for RepeatGap {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        Name::new("repeat-gap").with(self.view).sized(self.fields)
    }

    fn memory(&self) -> u64 {
        4 << self.view.width()
    }

    fn meaning(&self) -> String {
        WRONG_WAITS.into()
    }

    run_incrementally!();
}

/// The class of a gap: the exponent and leading bits of its floating-point form.
#[inline(always)]
fn class(gap: u32) -> u32 {
    let gap = if gap == 0 || gap > LONGEST { LONGEST } else { gap };
    (gap as i32 as f32).to_bits().wrapping_sub(1f32.to_bits()) >> (23 - PRECISION)
}

/// The shortest gap in a class or after it.
fn shortest(class: usize) -> f64 {
    f32::from_bits(((class as u32) << (23 - PRECISION)) + 1f32.to_bits()).ceil().into()
}

struct Gaps {
    fields: Windows,
    /// For each value, the index of its last occurrence, modulo 2³².
    last_seen: Vec<u32>,
    seen: u64,
    classes: Histogram,
}

impl Tally for Gaps {
    fn feed(&mut self, bits: BitSlice<'_>) {
        let (last_value, mut gaps) = (self.last_seen.len() - 1, Vec::new());
        let last_seen = &mut self.last_seen[..=last_value];
        self.fields.feed(bits, |values| {
            gaps.resize(values.len(), 0);
            let mut now = self.seen as u32;
            for (gap, &value) in gaps.iter_mut().zip(values) {
                let last = &mut last_seen[value as usize & last_value];
                (*gap, *last, now) = (now.wrapping_sub(*last), now, now.wrapping_add(1));
            }
            vectorised!(gaps.iter_mut().for_each(|gap| *gap = class(*gap)));
            self.classes.count(&gaps);
            self.seen += values.len() as u64;
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (n, p) = (self.seen as f64, 1.0 / self.last_seen.len() as f64);
        let mut counts = self.classes.counts();
        counts.pop();
        let at_least = |gap: f64| ((gap - 1.0) * (-p).ln_1p()).exp();
        let expected = |class: usize| {
            let (start, end) = (shortest(class), shortest(class + 1));
            (at_least(start) - at_least(end)) * (n - (start + end - 1.0) / 2.0).max(0.0)
        };
        let expected: Vec<f64> = (0..counts.len()).map(expected).collect();
        let fit = Cells::new(&counts, &expected).merged(LEAST_EXPECTED as f64).chi_square(
            "chi-square",
            1,
            |span| {
                format!("repeats at a distance of {}", span.of(|class| shortest(class) as usize))
            },
        )?;
        let repeats = Statistic::new(
            "immediate repeats",
            counts[0] as f64,
            &Binomial::new(self.seen - 1, p)?,
        );
        Ok(TestResult::new(fit).with(repeats.exact()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_calibrated, assert_fails, random_words, tampered};

    #[test]
    fn classes_hold_their_gaps() {
        for gap in (1..5000).chain([65_535, 65_536, 1_000_003]) {
            let class = class(gap) as usize;
            assert!(shortest(class) <= gap.into() && f64::from(gap) < shortest(class + 1));
        }
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&RepeatGap::new(View::new(8, 0..8).unwrap(), 1 << 14).unwrap(), 1000);
        assert_calibrated(&RepeatGap::new(View::new(16, 0..12).unwrap(), 1 << 16).unwrap(), 500);
    }

    #[test]
    fn finds_an_echo_at_a_long_lag() {
        let (mut past, mut index) = (random_words(1, 101), 0);
        let mut source = tampered(|word, chance| {
            index = (index + 1) % 101;
            past[index] = if chance < 1e-3 { past[index] } else { word };
            past[index]
        });
        assert_fails(&RepeatGap::new(View::new(16, 0..16).unwrap(), 1 << 20).unwrap(), &mut source);
    }

    #[test]
    fn finds_a_rare_repeat_of_a_16_bit_output() {
        let mut source =
            tampered(|word, chance| if chance < 4e-4 { word << 16 | word & 0xffff } else { word });
        let statistic = assert_fails(
            &RepeatGap::new(View::new(16, 0..16).unwrap(), 1 << 21).unwrap(),
            &mut source,
        );
        assert_eq!(statistic.name(), "immediate repeats");
    }
}
