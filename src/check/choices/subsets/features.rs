//! What is counted in a subset. Nothing depends on the order of its items.

use super::contrast::Features;
use crate::check::choices::items_in;
use crate::check::counts::{members, stretches};
use crate::stat_test::Number;
use std::ops::Range;

const BANDS: usize = 64;
const MODULUS: usize = 8;
/// The items whose pairs are counted: half at either end.
const WATCHED: usize = 64;
/// Of so few items, each whole subset is counted.
const FEW: usize = 10;

/// The members in each band of indices, each band of weights, and each class of residues.
pub(super) struct Bands {
    /// The band of each item by its index, and by the logarithm of its weight.
    bands: Vec<[u8; 2]>,
    /// The least weight, and the ratio of the ends of a band.
    scale: [f64; 2],
}

impl Bands {
    pub(super) fn new(shares: &[f64]) -> Self {
        let positive = || shares.iter().copied().filter(|&share| share > 0.0);
        let (least, most) = (positive().fold(1.0, f64::min), positive().fold(0.0, f64::max));
        let step = (most / least).ln() / BANDS as f64;
        let bands = |(item, share): (usize, &f64)| {
            let by_weight = ((share / least).ln() / step) as usize;
            [item * BANDS / shares.len().max(BANDS), by_weight.min(BANDS - 1)]
                .map(|band| band as u8)
        };
        Self { bands: shares.iter().enumerate().map(bands).collect(), scale: [least, step.exp()] }
    }
}

impl Features for Bands {
    fn events(&self) -> Vec<(Range<usize>, String)> {
        let (n, [least, ratio]) = (self.bands.len(), self.scale);
        let first = |band: usize| (band * n.max(BANDS)).div_ceil(BANDS);
        let share = |band: usize| Number(least * ratio.powi(band as i32));
        let by_index = stretches(n.min(BANDS))
            .into_iter()
            .map(|run| (run.clone(), items_in(first(run.start)..first(run.end))));
        let by_weight = stretches(BANDS).into_iter().map(|Range { start, end }| {
            let words = format!("items with {} to {} of all weight", share(start), share(end));
            (BANDS + start..BANDS + end, words)
        });
        let by_residue = (0..MODULUS).map(|residue| {
            let words = format!("item {residue} and one in {MODULUS} after it");
            (2 * BANDS + residue..2 * BANDS + residue + 1, words)
        });
        by_index.chain(by_weight).chain(by_residue).collect()
    }

    fn count(&mut self, subset: &[u64], counts: &mut [u64]) {
        for &item in subset {
            let [by_index, by_weight] = self.bands[item as usize];
            counts[by_index as usize] += 1;
            counts[BANDS + by_weight as usize] += 1;
            counts[2 * BANDS + item as usize % MODULUS] += 1;
        }
    }
}

/// Each pair of the items at either end, and each whole subset of a few items.
pub(super) struct Pairs {
    n: usize,
}

impl Pairs {
    pub(super) fn new(n: usize) -> Self {
        Self { n }
    }

    /// The number of items in the middle, which are not watched.
    fn skipped(&self) -> usize {
        self.n.saturating_sub(WATCHED)
    }

    /// The number of pairs among the first `watched` items.
    fn pairs(watched: usize) -> usize {
        (watched * watched - watched) / 2
    }
}

impl Features for Pairs {
    fn events(&self) -> Vec<(Range<usize>, String)> {
        let item = |place| if place < WATCHED / 2 { place } else { place + self.skipped() };
        let pairs = (0..self.n.min(WATCHED)).flat_map(|b| (0..b).map(move |a| (a, b)));
        let pairs = pairs.map(|(a, b)| format!("items {} and {} together", item(a), item(b)));
        let wholes = if self.n <= FEW { 0..1 << self.n } else { 0..0 };
        let wholes = wholes.map(|mask| format!("the subset {:?}", members(0, mask)));
        pairs.chain(wholes).enumerate().map(|(at, words)| (at..at + 1, words)).collect()
    }

    fn most(&self, _: usize) -> usize {
        1
    }

    fn count(&mut self, subset: &[u64], counts: &mut [u64]) {
        let (mut mask, half, skipped) = (0u64, WATCHED as u64 / 2, self.skipped() as u64);
        for &item in subset {
            if item < half {
                mask |= 1 << item;
            } else if item >= half + skipped {
                mask |= 1 << (item - skipped);
            }
        }
        if self.n <= FEW {
            counts[Self::pairs(self.n) + mask as usize] += 1;
        }
        while mask != 0 {
            let last = mask.ilog2();
            mask ^= 1 << last;
            let (row, mut earlier) = (Self::pairs(last as usize), mask);
            while earlier != 0 {
                counts[row + earlier.trailing_zeros() as usize] += 1;
                earlier &= earlier - 1;
            }
        }
    }
}

/// The pairs of members that share a block of indices, or a residue. Subsets that are runs, or are
/// spread at even steps, have each item as often as any other but too many or too few of those.
pub(super) struct Crowding {
    /// Two items are together if they agree in these bits, once shifted.
    ways: Vec<(u32, u64)>,
    /// The members so far with each value of those bits.
    crowds: Vec<u32>,
}

impl Crowding {
    pub(super) fn new(n: usize, k: usize) -> Self {
        let (top, spacing) = (n.ilog2(), (n / k).ilog2());
        let mut shifts =
            vec![1, spacing.saturating_sub(3).max(1), spacing + 1, top.saturating_sub(2).max(1)];
        shifts.sort_unstable();
        shifts.dedup();
        let ways = shifts.into_iter().map(|shift| (shift, u64::MAX)).chain([(0, 3)]).collect();
        Self { ways, crowds: vec![0; n / 2 + 4] }
    }
}

impl Features for Crowding {
    fn events(&self) -> Vec<(Range<usize>, String)> {
        let words = |&(shift, mask): &(u32, u64)| match shift {
            0 => format!("two members that are equal modulo {}", mask + 1),
            _ => format!("two members in one block of {} items", 1u64 << shift),
        };
        self.ways.iter().map(words).enumerate().map(|(at, words)| (at..at + 1, words)).collect()
    }

    fn most(&self, k: usize) -> usize {
        k.saturating_mul(k) / 2
    }

    fn count(&mut self, subset: &[u64], counts: &mut [u64]) {
        let crowds = &mut *self.crowds;
        for (&(shift, mask), pairs) in self.ways.iter().zip(counts) {
            let mut place = 0;
            while place < subset.len() {
                let crowd = &mut crowds[(subset[place] >> shift & mask) as usize];
                *pairs += *crowd as u64;
                *crowd += 1;
                place += 1;
            }
            while place > 0 {
                place -= 1;
                crowds[(subset[place] >> shift & mask) as usize] = 0;
            }
        }
    }
}

/// The members that the subset drawn before had too. Even and odd draws are counted apart, so that
/// each count is conditional on subsets that it does not judge.
pub(super) struct Overlap {
    number: u64,
    /// For each item, the number of the last drawn subset that had it.
    seen: Vec<u64>,
}

impl Overlap {
    pub(super) fn new(n: usize) -> Self {
        Self { number: 1, seen: vec![0; n] }
    }
}

impl Features for Overlap {
    fn events(&self) -> Vec<(Range<usize>, String)> {
        [0..1, 1..2].map(|run| (run, "a member that the subset before had too".into())).into()
    }

    fn count(&mut self, subset: &[u64], counts: &mut [u64]) {
        for &item in subset {
            counts[self.number as usize % 2] += (self.seen[item as usize] == self.number) as u64;
        }
    }

    fn follow(&mut self, drawn: &[u64]) {
        self.number += 1;
        for &item in drawn {
            self.seen[item as usize] = self.number;
        }
    }
}
