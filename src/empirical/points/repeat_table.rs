//! Repeats of whole words, among more of them than could be sorted.

use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure, ensure_within};
use crate::kernel::bits::{BitSlice, mask};
use crate::kernel::fields::Windows;
use crate::kernel::pages::try_zeros;
use crate::kernel::select::Sieve;
use crate::law::Binomial;
use crate::source::View;
use crate::stat_test::{Incremental, Name, Size, StatTest, Statistic, Tally, TestResult};

/// The repeats that a whole sample expects. None at all would fail at a quarter of that, and twice
/// as many at half of it.
const EXPECTED: f64 = 128.0;
/// At most one word in 2⁶ goes to the table, so that waiting for memory takes less than drawing.
const SIEVE: u32 = 6;
/// Marks a slot that is taken. The bits below it are free for a word's remainder.
const TAKEN: u32 = 1 << 31;

/// Detects words that never repeat, as when a generator outputs a permutation of its whole state,
/// or that repeat too often, as when it outputs a random function of it.
///
/// [`Collision`](super::Collision) does the same for samples that can be sorted. This test holds a
/// word in four bytes instead of sixteen, and goes on comparing once its memory is full.
///
/// # Method
///
/// The leading bits of a word are the number of its slot in a table, and it is dropped if there is
/// no such slot. Otherwise its other *r* bits are compared with those in the slot, and replace them.
/// A full table of *s* slots finds a repeat once in 2ʷ/*s* words of *w* bits.
///
/// # Statistics and null law
///
/// `repeats`: the comparisons that found the same bits. The leading bits alone decide which words
/// are compared, so the law is binomial with probability 2⁻ʳ.
///
/// `words kept`: those that had a slot, also binomial. It fails a stream that avoids the table.
#[derive(Clone, Debug)]
pub(crate) struct RepeatTable {
    view: View,
    slots: u64,
    /// The bits of a word that a slot holds.
    remainder: u32,
    words: u64,
}

impl RepeatTable {
    /// The test in a table of `bytes` bytes, on the words of a view that it takes to settle it.
    pub(crate) fn new(view: View, bytes: u64) -> Result<Self, Error> {
        let (width, slots) = (view.width(), bytes / 4);
        ensure_within("slots", slots, 1..=1 << 40)?;
        let leading = slots.next_power_of_two().ilog2() + SIEVE;
        ensure!(width > leading, "field width", "must be above {leading} bits, not {width}");
        let remainder = (width - leading).min(TAKEN.ilog2());
        // After t words for each slot there have been t − 1 + e⁻ᵗ comparisons in each.
        let comparisons = EXPECTED * f64::from(remainder).exp2() / slots as f64;
        let newton = |t: f64, _| t + (t + (-t).exp_m1() - comparisons) / (-t).exp_m1();
        let t = (0..64).fold(comparisons + 1.0, newton);
        let words = ((t * f64::from(width - remainder).exp2()) as u64).next_multiple_of(64);
        sample_bits(words, width.into())?;
        Ok(Self { view, slots, remainder, words })
    }

    fn start(&self) -> Incremental {
        let width = self.view.width();
        let tally = Table {
            test: self.clone(),
            fields: Windows::new(width, width),
            slots: Ok(Vec::new()),
            kept: Vec::new(),
            seen: 0,
            placed: 0,
            comparisons: 0,
            repeats: 0,
        };
        Incremental::new(self.view, self.words * u64::from(width), tally)
            .in_steps_of(u64::from(width) << 20)
    }
}

impl StatTest for RepeatTable {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        let output = Size(self.words * u64::from(self.view.width()) / 8);
        let sizes = format!("{output} of output in {} of memory", Size(self.memory()));
        Name::new("repeat-table").with(self.view).with(sizes)
    }

    fn memory(&self) -> u64 {
        4 * self.slots
    }

    fn meaning(&self) -> String {
        "Whole outputs repeat too often or too seldom: the state is no larger than an output, or only that much of it counts.".into()
    }

    run_incrementally!();
}

struct Table {
    test: RepeatTable,
    fields: Windows,
    /// Empty until the first words come.
    slots: Result<Vec<u32>, Error>,
    kept: Vec<u64>,
    /// All words so far, and those of them that had a slot.
    seen: u64,
    placed: u64,
    comparisons: u64,
    repeats: u64,
}

impl Tally for Table {
    fn feed(&mut self, bits: BitSlice<'_>) {
        let Self { test, fields, slots, kept, seen, placed, comparisons, repeats } = self;
        if slots.as_ref().is_ok_and(Vec::is_empty) {
            let reason = || format!("{} is more than there is", Size(test.memory()));
            *slots = try_zeros(test.slots)
                .ok_or_else(|| Error::invalid_parameter("memory budget", reason()));
        }
        let (Ok(slots), last) = (slots, (test.slots << test.remainder) - 1) else { return };
        fields.feed(bits, |words| {
            *seen += words.len() as u64;
            Sieve::within(0, last).each(words, |index| kept.push(words[index]));
        });
        *placed += kept.len() as u64;
        // With no branch on what a slot holds, many slots are fetched at once.
        for word in kept.drain(..) {
            let new = (word & mask(test.remainder)) as u32 | TAKEN;
            let old = std::mem::replace(&mut slots[(word >> test.remainder) as usize], new);
            *comparisons += u64::from(old != 0);
            *repeats += u64::from(old == new);
        }
    }

    fn result(&self) -> Result<TestResult, Error> {
        self.slots.as_ref().map_err(Error::clone)?;
        let RepeatTable { view, slots, remainder, .. } = self.test;
        let repeats = Binomial::new(self.comparisons, (-f64::from(remainder)).exp2())?;
        let share = slots as f64 / f64::from(view.width() - remainder).exp2();
        let placed = Binomial::new(self.seen, share)?;
        Ok(TestResult::new(Statistic::new("repeats", self.repeats as f64, &repeats).exact())
            .with(Statistic::new("words kept", self.placed as f64, &placed).exact()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::mix::mix;
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_fails, good};
    use rand_core::Rng;

    fn table(bits: u32, bytes: u64) -> RepeatTable {
        RepeatTable::new(View::new(32, 0..bits).unwrap(), bytes).unwrap()
    }

    #[test]
    fn is_calibrated_and_reads_enough() {
        for test in [table(20, 12_000), table(16, 1024)] {
            assert_calibrated(&test, 500);
            let expected = test.run_on(&mut good(1)).unwrap().statistics()[0].expected().unwrap();
            assert!((expected / EXPECTED - 1.0).abs() < 0.2, "{expected}");
        }
    }

    #[test]
    fn a_permutation_of_a_counter_never_repeats() {
        let mut count = 0u32;
        let mut source = Source::from_fn(|| {
            count = count.wrapping_add(0x9e37_79b9);
            let x = (count ^ count >> 16).wrapping_mul(0x85eb_ca6b);
            (x ^ x >> 13).wrapping_mul(0xc2b2_ae35)
        });
        assert_eq!(assert_fails(&table(32, 1 << 20), &mut source).value(), 0.0);
    }

    #[test]
    fn a_random_function_of_a_random_state_repeats_twice_too_often() {
        let mut states = good(2);
        let mut source = Source::from_fn(|| mix(states.next_u32().into()) as u32);
        let statistic = assert_fails(&table(32, 1 << 20), &mut source);
        assert!((statistic.value() / EXPECTED - 2.0).abs() < 0.4, "{statistic}");
    }
}
