//! Counts in drawn subsets against the same counts in exact ones.

use crate::check::engine::Misfit;
use crate::fit::evidence::{Strongest, Sums, most_of_count};
use crate::fit::scan::{Chance, Scan};
use crate::stat_test::Statistic;
use std::ops::Range;

/// The blocks into which a sample is cut.
const BLOCKS: u64 = 512;

fn contrasted(event: &str, drawn: u64, exact: u64) -> String {
    format!("{event}: {drawn} times, and {exact} in as many exact draws")
}

/// Things to count in a subset.
pub(super) trait Features {
    /// Runs of features whose total is compared, each with its words.
    fn events(&self) -> Vec<(Range<usize>, String)>;

    fn count(&mut self, subset: &[u64], counts: &mut [u64]);

    /// The most that a subset of `k` items adds to an event.
    fn most(&self, k: usize) -> usize {
        k
    }

    /// Is shown each drawn subset, after both of its frame have been counted.
    fn follow(&mut self, _: &[u64]) {}
}

/// Compares features block by block. The difference in a block is symmetric about 0, whatever the
/// law of the count, and the blocks are independent.
pub(super) struct Contrast {
    features: Box<dyn Features>,
    events: Vec<(Range<usize>, String)>,
    /// The most that a subset adds to an event.
    most: f64,
    block: u64,
    draws: u64,
    /// The counts in the open block, in drawn and in exact subsets.
    open: [Vec<u64>; 2],
    /// For each event, its total in drawn subsets and the differences of the blocks.
    closed: Vec<(u64, Sums)>,
}

impl Contrast {
    pub(super) fn new(features: Box<dyn Features>, k: usize, draws: u64) -> Self {
        let (events, most) = (features.events(), features.most(k) as f64);
        let counts = vec![0; events.iter().map(|(run, _)| run.end).max().unwrap_or(0)];
        let (open, closed) = ([counts.clone(), counts], vec![Default::default(); events.len()]);
        Self { features, events, most, block: draws.div_ceil(BLOCKS), draws: 0, open, closed }
    }

    /// The totals and differences so far, with those of the open block.
    fn with_open_block(&self, mut closed: Vec<(u64, Sums)>) -> Vec<(u64, Sums)> {
        let before = self.open.each_ref().map(|counts| {
            let mut before = vec![0; counts.len() + 1];
            (0..counts.len())
                .for_each(|feature| before[feature + 1] = before[feature] + counts[feature]);
            before
        });
        for ((run, _), (total, differences)) in self.events.iter().zip(&mut closed) {
            let [drawn, exact] = [0, 1].map(|side| before[side][run.end] - before[side][run.start]);
            *total += drawn;
            differences.add(drawn as f64 - exact as f64);
        }
        closed
    }

    pub(super) fn add(&mut self, drawn: &[u64], exact: &[u64]) {
        self.features.count(drawn, &mut self.open[0]);
        self.features.count(exact, &mut self.open[1]);
        self.features.follow(drawn);
        self.draws += 1;
        if self.draws.is_multiple_of(self.block) {
            let closed = std::mem::take(&mut self.closed);
            self.closed = self.with_open_block(closed);
            self.open.iter_mut().for_each(|counts| counts.fill(0));
        }
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut strongest, excused) =
            (Strongest::default(), self.most * most_of_count(tolerance * self.draws as f64));
        for ((_, event), (drawn, differences)) in
            self.events.iter().zip(self.with_open_block(self.closed.clone()))
        {
            strongest.consider(differences.less(excused).asymmetry(), || {
                contrasted(event, drawn, (drawn as f64 - differences.sum) as u64)
            });
        }
        vec![strongest.finish("largest difference", self.draws.div_ceil(self.block) as f64 / 2.0)]
    }
}

/// How often each item is in a drawn subset, and in an exact one.
pub(super) struct Members {
    /// Bounds that are of use where an item is all but sure to be chosen, or not to be. One breach
    /// of those can fail, where a comparison takes dozens.
    chances: Vec<Chance>,
    counts: Vec<[u64; 2]>,
    draws: u64,
}

impl Members {
    pub(super) fn new(weights: &[f64], k: usize) -> Self {
        // One of the k heaviest items is left out only if a lighter one is drawn before it, and a
        // lighter one is chosen only if it is drawn before one of those.
        let mut ranked = weights.to_vec();
        ranked.select_nth_unstable_by(k - 1, |a, b| b.total_cmp(a));
        let (heavy, light) = ranked.split_at(k);
        let (rest, reach) = (light.iter().sum::<f64>(), heavy.iter().map(|w| 1.0 / w).sum::<f64>());
        let chance = |&weight: &f64| match weight > heavy[k - 1] || weight > rest {
            true => Chance::between(1.0 - rest / weight, 1.0),
            false => Chance::between(0.0, weight * reach),
        };
        Self {
            chances: weights.iter().map(chance).collect(),
            counts: vec![[0; 2]; weights.len()],
            draws: 0,
        }
    }

    pub(super) fn add(&mut self, drawn: &[u64], exact: &[u64]) {
        let counts = &mut *self.counts;
        for place in 0..drawn.len() {
            counts[drawn[place] as usize][0] += 1;
            counts[exact[place] as usize][1] += 1;
        }
        self.draws += 1;
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut compared, mut bounded, draws) = (Scan::worded(), Scan::worded(), self.draws);
        let excused = most_of_count(tolerance * draws as f64).ceil() as u64;
        for (item, (&[drawn, exact], &chance)) in self.counts.iter().zip(&self.chances).enumerate()
        {
            let detail = || contrasted(&format!("item {item}"), drawn, exact);
            let nearest = exact.clamp(drawn.saturating_sub(excused), drawn + excused);
            compared.overlap(nearest, [nearest + exact, draws, 2 * draws], detail);
            bounded.count(drawn, draws, chance.widened(tolerance), detail);
        }
        vec![compared.finish("largest difference"), bounded.finish("deviation from a bound")]
    }

    /// Two samples have twice the variance of one.
    pub(super) fn misfit(&self, rate: f64, of: &'static str) -> Misfit {
        let largest =
            self.counts.iter().map(|[drawn, exact]| drawn.abs_diff(*exact)).max().unwrap_or(0);
        Misfit::new(largest as f64 / self.draws as f64, self.draws / 2, rate, of)
    }
}
