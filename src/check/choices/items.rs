//! How often each item is chosen: alone, in groups, and all told.
//!
//! A million items get too few draws each to show much. Their groups do: runs of indices, runs in
//! the order of weight, and residues.
//!
//! A draw is one item, or a uniform subset. The members of a group in such a subset are
//! hypergeometric, which is a sum of independent trials, so the binomial law bounds their tails.

use crate::check::counts::EVEN_COUNTS;
use crate::check::engine::Misfit;
use crate::error::Error;
use crate::fit::evidence::worst_of;
use crate::fit::lancaster::{Cell, Multinomial};
use crate::fit::scan::{Chance, Scan};
use crate::report::Estimate;
use crate::runner::Outcome;
use crate::stat_test::{Number, Statistic};
use std::ops::Range;

/// The relative error of a sum of shares, at the most.
const ROUNDING: f64 = 1e-8;
/// The fewest picks that a cell of the chi-square statistic expects.
const LEAST_EXPECTED: f64 = 16.0;
const MODULI: [usize; 7] = [2, 3, 4, 5, 8, 16, 256];

type Name<'a> = &'a dyn Fn(Range<usize>) -> String;

/// Counts the items in the low halves of words.
pub(super) struct Items<'a> {
    shares: &'a [f64],
    /// The items of positive weight, the lightest first. It is empty if they are in order already.
    by_weight: Vec<usize>,
    per_draw: u64,
    name: Name<'a>,
    counts: Vec<u64>,
    picks: u64,
}

/// Some items together.
#[derive(Clone, Copy, Default)]
struct Group {
    size: u64,
    count: u64,
    share: f64,
}

impl Group {
    fn with(self, other: Self) -> Self {
        let (size, count) = (self.size + other.size, self.count + other.count);
        Self { size, count, share: self.share + other.share }
    }
}

impl<'a> Items<'a> {
    /// For draws of one item. `name` has the words for a run of them.
    pub(super) fn new(shares: &'a [f64], name: Name<'a>) -> Self {
        let mut by_weight = Vec::new();
        if !shares.is_sorted() && !shares.iter().rev().is_sorted() {
            by_weight.extend((0..shares.len()).filter(|&item| shares[item] > 0.0));
            by_weight.sort_by_cached_key(|&item| shares[item].to_bits());
        }
        Self { shares, by_weight, per_draw: 1, name, counts: vec![0; shares.len()], picks: 0 }
    }

    /// For draws of so many distinct items, all of one weight.
    pub(super) fn in_subsets_of(self, per_draw: usize) -> Self {
        Self { per_draw: per_draw as u64, ..self }
    }

    pub(super) fn add(&mut self, words: &[u64]) {
        let counts = &mut *self.counts;
        for &word in words {
            counts[word as u32 as usize] += 1;
        }
        self.picks += words.len() as u64;
    }

    /// The test `name` of items and groups, and those of all counts together.
    pub(super) fn tests(&self, name: &str, meaning: &str, tolerance: f64) -> [Outcome; 3] {
        let list = self.list();
        let cells = self.multinomial(&list);
        let cells = || cells.as_ref().map_err(Error::clone);
        let misfit = cells().map(|(runs, cells)| match tolerance {
            0.0 => vec![cells.misfit(&|cell| (self.name)(runs[cell].clone()))],
            _ => vec![cells.total_variation(self.draws(), tolerance)],
        });
        let evenness = match self.per_draw {
            1 => cells().map(|(_, cells)| vec![cells.evenness()]),
            _ => Err(Error::not_applicable(
                "the counts of subsets are more even than those of single draws",
            )),
        };
        [
            Outcome::new(name, meaning, Ok(self.statistics(&list, tolerance))).with_share(0.5),
            Outcome::new(
                &format!("all-{name}"),
                "Taken together, the counts are too uneven.",
                misfit,
            ),
            Outcome::new(EVEN_COUNTS[0], EVEN_COUNTS[1], evenness),
        ]
    }

    fn draws(&self) -> u64 {
        self.picks / self.per_draw
    }

    /// The share of the picks that each item has had, less its due.
    fn excesses(&self) -> impl Iterator<Item = f64> {
        self.counts
            .iter()
            .zip(self.shares)
            .map(|(&count, share)| count as f64 / self.picks.max(1) as f64 - share)
    }

    /// That of a run of items or, in subsets, of one item.
    pub(super) fn misfit(&self, rate: f64, of: &'static str) -> Misfit {
        let (mut sum, [mut lowest, mut highest, mut single]) = (0.0, [0f64; 3]);
        for excess in self.excesses() {
            sum += excess;
            (lowest, highest, single) =
                (lowest.min(sum), highest.max(sum), single.max(excess.abs()));
        }
        let observed =
            if self.per_draw > 1 { single * self.per_draw as f64 } else { highest - lowest };
        Misfit::new(observed, self.draws(), rate, of)
    }

    /// The largest error in the probability of any set of items.
    pub(super) fn total_variation(&self, rate: f64, of: &'static str) -> Estimate {
        let distance = self.excesses().map(f64::abs).sum::<f64>() / 2.0;
        Misfit::new(distance, self.draws(), rate, of).estimate("total variation")
    }

    fn list(&self) -> Vec<Group> {
        let alone = |(&count, &share)| Group { size: 1, count, share };
        self.counts.iter().zip(self.shares).map(alone).collect()
    }

    #[inline(always)]
    fn consider(&self, scan: &mut Scan, group: Group, event: impl FnOnce() -> String) {
        // Either each pick or each member is a trial, whichever are fewer.
        let each = self.per_draw.min(group.size);
        let chance = group.share * (self.per_draw as f64 / each as f64);
        let chance = Chance::between(chance * (1.0 - ROUNDING), chance * (1.0 + ROUNDING));
        scan.count(group.count, self.picks / self.per_draw * each, chance, event);
    }

    /// The worst of the runs that reach an end of a list of items, and of the runs of each length
    /// 2, 4, 8, … that overlap by half.
    fn runs(&self, list: &[Group], name: Name<'_>, tolerance: f64) -> Vec<Statistic> {
        let (len, mut ends) = (list.len(), Scan::tolerating(tolerance));
        let (mut head, mut tail, mut due) = (Group::default(), Group::default(), 1);
        for size in 1..len {
            (head, tail) = (head.with(list[size - 1]), tail.with(list[len - size]));
            // The longer side of a cut says no more than the shorter.
            if size == due {
                for (group, run) in [(head, 0..size), (tail, len - size..len)] {
                    if group.share <= 0.5 + ROUNDING {
                        self.consider(&mut ends, group, || name(run));
                    }
                }
                due += 1 + size / 64;
            }
        }
        let (mut found, mut blocks, mut width) = (vec![ends.finish("")], list.to_vec(), 1);
        while blocks.len() > 4 {
            let mut scan = Scan::tolerating(tolerance);
            for (at, two) in blocks.windows(2).enumerate() {
                let run = at * width..len.min((at + 2) * width);
                self.consider(&mut scan, two[0].with(two[1]), || name(run));
            }
            found.push(scan.finish(""));
            blocks = blocks
                .chunks(2)
                .map(|two| two.iter().copied().fold(Group::default(), Group::with))
                .collect();
            width *= 2;
        }
        found
    }

    fn residues(&self, list: &[Group], tolerance: f64) -> Statistic {
        let mut scan = Scan::tolerating(tolerance);
        for modulus in MODULI.into_iter().filter(|modulus| 2 * modulus <= list.len()) {
            let mut classes = vec![Group::default(); modulus];
            for row in list.chunks(modulus) {
                classes.iter_mut().zip(row).for_each(|(class, &item)| *class = class.with(item));
            }
            for (residue, &class) in classes.iter().enumerate() {
                let first = || (self.name)(residue..residue + 1);
                self.consider(&mut scan, class, || {
                    format!("{} and one in {modulus} after it", first())
                });
            }
        }
        scan.finish("")
    }

    /// The runs of items that are the cells of the chi-square statistic, and their counts.
    fn multinomial(&self, list: &[Group]) -> Result<(Vec<Range<usize>>, Multinomial), Error> {
        let (mut runs, mut groups, mut open) =
            (Vec::<Range<usize>>::new(), Vec::new(), Group::default());
        for (index, &item) in list.iter().enumerate() {
            open = open.with(item);
            if open.share * self.picks as f64 >= LEAST_EXPECTED {
                runs.push(index + 1 - open.size as usize..index + 1);
                groups.push(std::mem::take(&mut open));
            }
        }
        if let (Some(run), Some(last)) = (runs.last_mut(), groups.last_mut()) {
            (run.end, *last) = (list.len(), last.with(open));
        }
        let mut cells =
            Cell::chain(&groups.iter().map(|group| (group.count, group.share)).collect::<Vec<_>>());
        // Either each pick that is left or each member is a trial, whichever are fewer.
        for (cell, group) in cells.iter_mut().zip(&groups).filter(|_| self.per_draw > 1) {
            let trials = cell.trials.min(self.draws() * group.size).max(1);
            let conditional =
                Chance::exactly(cell.conditional.most * cell.trials as f64 / trials as f64);
            *cell = Cell { trials, conditional, ..*cell };
        }
        Ok((runs, Multinomial::new(cells)?))
    }

    fn statistics(&self, list: &[Group], tolerance: f64) -> Vec<Statistic> {
        let mut singles = Scan::tolerating(tolerance);
        for (item, &group) in list.iter().enumerate() {
            self.consider(&mut singles, group, || (self.name)(item..item + 1));
        }
        let mut groups = self.runs(list, self.name, tolerance);
        groups.push(self.residues(list, tolerance));
        if !self.by_weight.is_empty() {
            let sorted: Vec<Group> = self.by_weight.iter().map(|&item| list[item]).collect();
            groups.extend(self.runs(
                &sorted,
                &|run| {
                    let [light, heavy] =
                        [run.start, run.end - 1].map(|rank| Number(sorted[rank].share));
                    match run.len() {
                        1 => (self.name)(self.by_weight[run.start]..self.by_weight[run.start] + 1),
                        size => {
                            format!("the {size} items with probabilities from {light} to {heavy}")
                        }
                    }
                },
                tolerance,
            ));
        }
        vec![singles.finish("deviation of an item"), worst_of("deviation of a group", groups)]
    }
}
