//! Ranks among earlier runs, and the scores that are made of them.

use super::blocks::{Blocks, Outcome, Sides};
use super::unpaired;
use crate::ensemble::rounding::Rounding;
use statrs::function::erf::erf_inv;
use std::f64::consts::{PI, SQRT_2};
use std::hint::select_unpredictable;

/// A rank is a share of the runs, in so many steps.
pub(super) const STEPS: u16 = 2048;
/// Ranks are among the runs of at most so many blocks.
const REFERENCE_BLOCKS: usize = 1024;
/// The values that are looked up together.
const BATCH: usize = 8;

/// The rank of each value among those of earlier rounds, from both sides alike. Ties count half.
pub(super) fn ranks(blocks: &Blocks, values: &Sides<f64>, rounding: &Rounding) -> Sides<u16> {
    // A value passes two edges of each earlier one: where it begins to equal it, and where it ends to.
    let mut edges: Vec<f64> = Vec::new();
    let mut ranks = values.each_ref().map(|side| Vec::with_capacity(side.len()));
    for round in blocks.rounds() {
        let step = f64::from(STEPS) / (edges.len() + 2) as f64;
        let rank = |passed: &usize| ((passed + 1) as f64 * step) as u16;
        for side in 0..2 {
            for batch in values[side][blocks.runs(side, &round)].chunks(BATCH) {
                ranks[side].extend(edges_passed(&edges, batch)[..batch.len()].iter().map(rank));
            }
        }
        for block in round.start..round.end.min(REFERENCE_BLOCKS) {
            for x in [0, 1].map(|side| values[side][blocks.runs(side, &(block..block)).start]) {
                edges.extend([x - rounding.reach(x), (x + rounding.reach(x)).next_up()]);
            }
        }
        edges.sort_by(f64::total_cmp);
    }
    ranks
}

/// How many sorted edges are at most each value. The binary searches go in step, and so do not wait
/// for each other.
fn edges_passed(edges: &[f64], batch: &[f64]) -> [usize; BATCH] {
    let values: [f64; BATCH] = std::array::from_fn(|index| *batch.get(index).unwrap_or(&0.0));
    let (mut passed, mut open) = ([0; BATCH], edges.len());
    while open > 0 {
        let half = open.div_ceil(2);
        for (passed, value) in passed.iter_mut().zip(values) {
            *passed =
                select_unpredictable(edges[*passed + half - 1] <= value, *passed + half, *passed);
        }
        open -= half;
    }
    passed
}

/// How many old and new runs have each rank.
pub(super) fn counts(ranks: &Sides<u16>) -> Vec<[usize; 2]> {
    let mut counts = vec![[0; 2]; STEPS.into()];
    for (side, ranks) in ranks.iter().enumerate() {
        ranks.iter().for_each(|&rank| counts[usize::from(rank)][side] += 1);
    }
    counts
}

/// A function of the rank, whose mean on the two sides is compared.
#[derive(Debug)]
pub(super) struct Score {
    table: Vec<f32>,
    /// What has happened to an output if the new runs score lower, and if they score higher.
    pub(super) words: [&'static str; 2],
}

impl Score {
    fn new(words: [&'static str; 2], score: impl Fn(f64) -> f64) -> Self {
        let share = |rank: u16| (f64::from(rank) + 0.5) / f64::from(STEPS);
        Self { table: (0..STEPS).map(|rank| score(share(rank)) as f32).collect(), words }
    }

    /// Normal scores, which lose nothing to a z-test on a normal law, and gain on any other.
    pub(super) fn location() -> Self {
        Self::new(["it is lower", "it is higher"], normal_quantile)
    }

    /// Their squares, as in Klotz's test.
    pub(super) fn spread() -> Self {
        let score = |share| (normal_quantile(share).powi(2) - 1.0) / SQRT_2;
        Self::new(["it varies less", "it varies more"], score)
    }

    /// Waves over the bulk, and each tail at three depths.
    pub(super) fn shapes() -> Vec<Self> {
        let wave = |halves: f64| {
            Self::new(["its shape has changed"; 2], |share| SQRT_2 * (PI * halves * share).cos())
        };
        let tails = [16.0, 128.0, 1024.0].into_iter().flat_map(|one_in: f64| {
            let is_in_tail = |share: f64| f64::from(share < 1.0 / one_in);
            [
                Self::new(["low values are rarer", "low values are commoner"], is_in_tail),
                Self::new(["high values are rarer", "high values are commoner"], |share| {
                    is_in_tail(1.0 - share)
                }),
            ]
        });
        [3.0, 4.0].map(wave).into_iter().chain(tails).collect()
    }

    /// The bet on this score, where `counts` are those of the `ranks`. Most are not worth making.
    pub(super) fn bet(
        &self,
        blocks: &Blocks,
        ranks: &Sides<u16>,
        counts: &[[usize; 2]],
        needed: f64,
    ) -> Outcome {
        let tallies = self.table.iter().copied().zip(counts.iter().copied());
        let most =
            unpaired::evidence(&tallies.filter(|tally| tally.1 != [0, 0]).collect::<Vec<_>>());
        if most <= unpaired::NEGLIGIBLE {
            return Outcome::default();
        }
        let score = |&rank: &u16| self.table[usize::from(rank)];
        blocks
            .bet(&ranks.each_ref().map(|side| side.iter().map(score).collect()), needed)
            .at_most(most)
    }
}

fn normal_quantile(share: f64) -> f64 {
    SQRT_2 * erf_inv(2.0 * share - 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_agrees_with_the_standard_one() {
        for count in 0..40 {
            let edges: Vec<f64> = (0..count).map(|edge| f64::from(edge / 3)).collect();
            let values = [-1.0, 0.0, 0.5, 2.0, 7.0, 12.0, 13.0, f64::INFINITY];
            let expected = values.map(|x| edges.partition_point(|&edge| edge <= x));
            assert_eq!(edges_passed(&edges, &values), expected);
        }
    }
}
