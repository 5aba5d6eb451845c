//! Integers just beyond a range that was assumed from the first ones.
//!
//! The head of a million draws from 1 to 1,000,000 seldom holds an end, and then fits 0 to 999,999
//! as well. So a later value may lie as far outside as the head could have missed, and as often as
//! such values should come. The draws stay uniform: the first end to come takes the place of the
//! other, and any further stray gives way to a hash.

use super::range::Range;
use crate::kernel::mix::derive;
use crate::source::Skipped;

/// Values are not admitted if the head would have missed them less often than e⁻²⁰.
const MISSED: f64 = 20.0;
/// Strays may come twice as often as expected, and so many times more. By Chernoff's bound, sound
/// ones ever exceed that with a probability below 10⁻⁹.
const SPARE_STRAYS: f64 = 24.0;

#[derive(Clone, Debug)]
pub(super) struct Margin {
    range: Range,
    /// The furthest that a value may lie outside, and that one has below and above.
    width: i128,
    reach: [i128; 2],
    /// The value whose draw is 0: the least of the range, or one more than its greatest.
    zero: Option<i128>,
    strays: u64,
}

impl Margin {
    /// The margin that a sorted sample leaves around its range, if any.
    pub(super) fn of(range: Range, sorted: &[i128]) -> Option<Self> {
        let width = (MISSED * range.len() as f64 / sorted.len().max(1) as f64) as i128;
        let zero = sorted.first().copied().filter(|&least| least == range.ends()[0]);
        (width > 0).then_some(Self { range, width, reach: [0; 2], zero, strays: 0 })
    }

    /// The draw of the `index`-th value, which is the least of the range or lies outside it.
    #[cold]
    pub(super) fn draw(&mut self, value: i128, index: u64, skipped: &Skipped) -> Option<u64> {
        let [low, high] = self.range.ends();
        if !(low - self.width..=high + self.width).contains(&value) {
            return None;
        }
        self.reach = [self.reach[0].max(low - value), self.reach[1].max(value - high)];
        if (value == low || value == high + 1) && *self.zero.get_or_insert(value) == value {
            skipped.is_shifted.set(value != low);
            return Some(0);
        }
        self.strays += 1;
        skipped.strays.set(self.strays);
        let share = (self.reach[0] + self.reach[1]) as f64 / self.range.len() as f64;
        let hash = u128::from(derive(value as u64, index));
        (self.strays as f64 <= SPARE_STRAYS + 2.0 * share * index as f64)
            .then(|| ((hash * self.range.len()) >> 64) as u64)
    }
}
