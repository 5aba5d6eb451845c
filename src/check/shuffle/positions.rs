//! Where the items end up.
//!
//! The number of items of one band that a shuffle puts in another is hypergeometric. That is a sum
//! of independent trials, so the binomial law bounds its tails.

use crate::check::counts::{Rectangles, stretches};
use crate::check::engine::Misfit;
use crate::fit::scan::{Chance, Scan};
use crate::stat_test::Statistic;
use std::ops::Range;

/// Up to this length each item is a band.
const SHORT: usize = 64;

pub(super) struct Positions {
    /// The first index of each band, and the length.
    starts: Vec<usize>,
    bands: Vec<u8>,
    /// By band of the item, then of the position.
    table: Vec<u64>,
    /// How often each item stayed where it was.
    stays: Vec<u64>,
    shuffles: u64,
}

impl Positions {
    pub(super) fn new(len: usize) -> Self {
        // Equal bands, and ever narrower ones towards the ends, where loops go wrong.
        let mut starts: Vec<usize> = if len <= SHORT {
            (0..=len).collect()
        } else {
            let narrow = (0..12).map(|power| 1 << (2 * power)).chain([2]);
            let ends = narrow.filter(|&n| n < len / 32 || n <= 2).flat_map(|n| [n, len - n]);
            (0..=32).map(|band| band * len / 32).chain(ends).collect()
        };
        starts.sort_unstable();
        starts.dedup();
        let band = |(band, ends): (u8, &[usize])| std::iter::repeat_n(band, ends[1] - ends[0]);
        let bands = (0..).zip(starts.windows(2)).flat_map(band).collect();
        let table = vec![0; (starts.len() - 1).pow(2)];
        Self { starts, bands, table, stays: vec![0; len], shuffles: 0 }
    }

    fn size(&self, bands: &Range<usize>) -> usize {
        self.starts[bands.end] - self.starts[bands.start]
    }

    fn describe(&self, noun: &str, bands: &Range<usize>) -> String {
        match (self.starts[bands.start], self.starts[bands.end] - 1) {
            (first, last) if first == last => format!("{noun} {first}"),
            (first, last) => format!("{noun}s {first} to {last}"),
        }
    }

    pub(super) fn add(&mut self, items: &[u64]) {
        let (bands, table, side) = (&*self.bands, &mut *self.table, self.starts.len() - 1);
        let mut position = 0;
        while position < items.len() {
            let item = items[position] as usize;
            table[bands[item] as usize * side + bands[position] as usize] += 1;
            if item == position {
                self.stays[item] += 1;
            }
            position += 1;
        }
        self.shuffles += 1;
    }

    pub(super) fn misfit(&self, rate: f64) -> Misfit {
        let (side, len) = (self.starts.len() - 1, self.stays.len());
        let size = |band: usize| self.size(&(band..band + 1)) as f64;
        let error = |(cell, &count): (usize, &u64)| {
            (count as f64 / self.shuffles as f64 / size(cell / side)
                - size(cell % side) / len as f64)
                .abs()
        };
        let of = match len {
            ..=SHORT => "the probability that a given item ends in a given position",
            _ => "the share of a band of items that ends in a given band of positions",
        };
        Misfit::new(
            self.table.iter().enumerate().map(error).fold(0.0, f64::max),
            self.shuffles,
            rate,
            of,
        )
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (side, len) = (self.starts.len() - 1, self.stays.len() as f64);
        let (sums, spans, mut moves) =
            (Rectangles::new(&self.table, side), stretches(side), Scan::tolerating(tolerance));
        for items in &spans {
            for positions in &spans {
                let (a, b) = (self.size(items), self.size(positions));
                let (trials, chance) = (self.shuffles * a.min(b) as u64, a.max(b) as f64 / len);
                moves.count(sums.sum(items, positions), trials, Chance::exactly(chance), || {
                    format!(
                        "{} in {}",
                        self.describe("item", items),
                        self.describe("position", positions)
                    )
                });
            }
        }
        // All items have one law, so only the two with the extreme counts can be the worst.
        let (mut stays, by_count) = (Scan::tolerating(tolerance), |&item: &usize| self.stays[item]);
        let items = 0..self.stays.len();
        for item in items.clone().max_by_key(by_count).into_iter().chain(items.min_by_key(by_count))
        {
            stays.count(self.stays[item], self.shuffles, Chance::exactly(1.0 / len), || {
                format!("item {item} stays in place")
            });
        }
        stays.pass_over(self.stays.len() as u64 - 2);
        vec![moves.finish("largest deviation"), stays.finish("deviation in staying")]
    }
}
