//! The ways in which short strings overlap themselves.

use crate::empirical::classes::LEAST_EXPECTED;
use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::fit::{Cells, Span};
use crate::kernel::bits::BitSlice;
use crate::kernel::fields::Windows;
use crate::kernel::histogram::Histogram;
use crate::kernel::simd::vectorised;
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Tally, TestResult};
use std::collections::BTreeMap;

const LEAST_STRINGS: u64 = 50;
/// Values below 2 to this power are counted in a table.
const TABLE_BITS: u32 = 16;

/// Detects words whose last bits repeat their first too often or too seldom. This is TestU01's
/// PeriodsInStrings.
///
/// # Statistic
///
/// A string has a *border* of length *b* if its first *b* bits equal its last.
///
/// `chi-square`: Pearson's statistic on the sets of borders of *n* fields of a view, in classes
/// that expect at least 10.
///
/// # Null law
///
/// Chi-square, from 50 strings on. The number of strings with each set is counted exactly.
///
/// L. Guibas and A. Odlyzko, *Periods in strings* (1981).
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::StringPeriods};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let test = StringPeriods::new(View::leading(0, 20)?, 100_000)?;
/// assert!(test.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StringPeriods {
    view: View,
    strings: u64,
}

impl StringPeriods {
    /// The test on `strings` fields of a view.
    ///
    /// # Errors
    ///
    /// Unless a field has 2 to 32 bits, and there are at least 50.
    pub fn new(view: View, strings: u64) -> Result<Self, Error> {
        ensure_enough("strings", strings, LEAST_STRINGS)?;
        Self::of_any_size(view, strings)
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(view: View, strings: u64) -> Result<Self, Error> {
        ensure_within("field width", view.width(), 2..=32)?;
        sample_bits(strings, view.width().into())?;
        Ok(Self { view, strings })
    }

    fn start(&self) -> Incremental {
        let width = self.view.width();
        let tally = Counts {
            width,
            strings: Windows::new(width, width),
            table: Histogram::new(1 << width.min(TABLE_BITS)),
            rare: BTreeMap::new(),
        };
        Incremental::new(self.view, self.strings * u64::from(width), tally)
            .in_steps_of(LEAST_STRINGS * u64::from(width))
    }
}

impl StatTest for StringPeriods {
    fn name(&self) -> String {
        format!("string-periods({}, n={})", self.view, self.strings)
    }

    fn meaning(&self) -> String {
        "The last bits of a word repeat its first too often or too seldom.".into()
    }

    run_incrementally!();
}

/// The borders of a string of `width` bits. Bit *b* − 1 stands for length *b*.
#[inline(always)]
fn borders(string: u32, width: u32) -> u32 {
    // With all lengths written out, a loop over strings can be vectorised.
    let end = string << (32 - width);
    macro_rules! set_of {
        ($($length:literal)+) => {
            $(u32::from(string << (32 - $length) >> (32 - $length) == end >> (32 - $length)) << ($length - 1))|+
        };
    }
    let set = set_of!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
    set & (u32::MAX >> 1 >> (32 - width))
}

/// The number of strings of `width` bits that have at least the given borders.
fn with_at_least(set: u32, width: u32) -> u64 {
    // A border makes pairs of places equal, and each class of places has a free bit.
    let mut class: Vec<u32> = (0..width).collect();
    let root = |class: &[u32], mut place: u32| {
        while class[place as usize] != place {
            place = class[place as usize];
        }
        place
    };
    let mut free = width;
    for length in (1..width).filter(|length| set >> (length - 1) & 1 == 1) {
        for place in 0..length {
            let (a, b) = (root(&class, place), root(&class, place + width - length));
            class[a.max(b) as usize] = a.min(b);
            free -= u32::from(a != b);
        }
    }
    1 << free
}

/// Each set of borders that a string of `width` bits can have, ascending, with the number that do.
fn populations(width: u32) -> Vec<(u32, u64)> {
    // The shorter borders of a string are those of its longest one.
    let (mut candidates, mut found) = (vec![0u32], Vec::new());
    for length in 1..=width {
        found.clear();
        for &set in candidates.iter().rev() {
            let with_more = found.iter().filter(|&&(other, _)| other & set == set);
            let count =
                with_at_least(set, length) - with_more.map(|&(_, count)| count).sum::<u64>();
            found.extend((count > 0).then_some((set, count)));
        }
        found.reverse();
        candidates.extend(found.iter().map(|&(set, _)| set | 1 << (length - 1)));
    }
    found
}

struct Counts {
    width: u32,
    strings: Windows,
    /// Counts of the strings themselves if they are short, and otherwise of their sets of borders.
    table: Histogram,
    /// Sets too large for the table, which has them under zero.
    rare: BTreeMap<u32, u64>,
}

impl Tally for Counts {
    fn feed(&mut self, bits: BitSlice<'_>) {
        let (width, mut sets) = (self.width, Vec::<u32>::new());
        self.strings.feed(bits, |strings| {
            if width <= TABLE_BITS {
                return self.table.count(strings);
            }
            sets.resize(strings.len(), 0);
            let all = vectorised!({
                for (set, &string) in sets.iter_mut().zip(&*strings) {
                    *set = borders(string as u32, width);
                }
                sets.iter().fold(0, |all, set| all | set)
            });
            if all >> TABLE_BITS != 0 {
                for set in sets.iter_mut().filter(|set| **set >> TABLE_BITS != 0) {
                    *self.rare.entry(std::mem::take(set)).or_default() += 1;
                }
            }
            self.table.count(&sets);
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (mut seen, mut table) = (self.rare.clone(), self.table.counts());
        table[0] -= self.rare.values().sum::<u64>();
        for (value, count) in (0..).zip(table).filter(|&(_, count)| count > 0) {
            let set = if self.width > TABLE_BITS { value } else { borders(value, self.width) };
            *seen.entry(set).or_default() += count;
        }
        let cell =
            |(set, strings): (u32, u64)| (seen.get(&set).copied().unwrap_or(0), strings as f64);
        let classes = populations(self.width);
        let (counts, weights): (Vec<_>, Vec<_>) = classes.iter().copied().map(cell).unzip();
        let words = |span: Span| {
            let set = classes[span.first].0;
            let lengths: Vec<u32> =
                (1..self.width).filter(|length| set >> (length - 1) & 1 == 1).collect();
            let is_single = span.up_to(classes.len() - 1).last == Some(span.first);
            let others = if is_single { "" } else { ", and rare ones counted with them" };
            format!("words whose end repeats their start at the lengths {lengths:?}{others}")
        };
        Cells::new(&counts, &weights)
            .merged(LEAST_EXPECTED)
            .guarded_chi_square("chi-square", words)
            .map(Into::into)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{assert_p_value, leading, twister};
    use crate::testing::{assert_calibrated, assert_fails, tampered};

    #[test]
    fn equals_testu01() {
        for (view, p_value) in [(leading(0, 30), 0.034977), (leading(15, 15), 0.859876)] {
            assert_p_value(&StringPeriods::new(view, 100_000).unwrap(), twister(), &[p_value]);
        }
    }

    #[test]
    fn populations_equal_enumeration() {
        let mut counts = BTreeMap::new();
        (0..1 << 14).for_each(|string| *counts.entry(borders(string, 14)).or_default() += 1);
        assert_eq!(populations(14), counts.into_iter().collect::<Vec<_>>());
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&StringPeriods::new(leading(0, 10), 1000).unwrap(), 1000);
    }

    #[test]
    fn finds_ends_that_agree() {
        let mut source =
            tampered(|word, chance| if chance < 0.1 { word << 2 | word >> 28 & 3 } else { word });
        assert_fails(
            &StringPeriods::new(View::new(64, 0..32).unwrap(), 100_000).unwrap(),
            &mut source,
        );
    }
}
