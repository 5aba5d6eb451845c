//! The bet that one side scores higher than the other.
//!
//! Runs at the same place on both sides may be coupled in any way, so they form a *block*, and the
//! further runs of the larger side are dealt out among the blocks. Blocks are independent. If both
//! sides have one law, any score has the same mean on both, and the difference within a block has
//! mean 0. It need not be symmetric, so no permutation test is valid, but a bet on it is fair
//! provided that the score and the stake depend on earlier blocks alone.

use crate::ensemble::wealth::{best_stake, ln_wealth};
use crate::fit::scan::bounded;
use crate::kernel::mix::derive;
use crate::stat_test::Statistic;
use std::f64::consts::LN_2;
use std::ops::Range;

/// The most of the wealth that one block can win or lose.
const MOST_AT_STAKE: f64 = 0.9;

/// A value for each run of the old side and of the new, in the order of the blocks.
pub(super) type Sides<T> = [Vec<T>; 2];

/// The runs of two sides in blocks. These are shuffled, lest a sorted table teach the wrong scores.
#[derive(Debug)]
pub(super) struct Blocks {
    /// The place that each run had in its ensemble.
    places: Sides<usize>,
    /// Where each block starts among those, and where the last one ends.
    starts: Sides<usize>,
}

/// What a bet has shown.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outcome {
    pub(super) evidence: f64,
    pub(super) is_new_higher: bool,
}

impl Outcome {
    /// The evidence in standard deviations of a normal law. Both directions are paid for.
    pub(super) fn statistic(self, name: &str, among: usize) -> Statistic {
        let ln_bound = LN_2 + (among as f64).ln() - self.evidence;
        bounded(name, (2.0 * self.evidence).sqrt(), ln_bound)
    }

    pub(super) fn at_most(self, evidence: f64) -> Self {
        Self { evidence: self.evidence.min(evidence), ..self }
    }
}

impl Blocks {
    pub(super) fn new(runs: [usize; 2]) -> Self {
        let count = runs[0].min(runs[1]);
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_cached_key(|&first| derive(0, first as u64));
        let (mut places, mut starts) = (Sides::default(), [vec![0], vec![0]]);
        for side in 0..2 {
            for &first in &order {
                places[side].extend((first..runs[side]).step_by(count));
                starts[side].push(places[side].len());
            }
        }
        Self { places, starts }
    }

    pub(super) fn len(&self) -> usize {
        self.starts[0].len() - 1
    }

    /// The blocks that it takes to win so much evidence.
    pub(super) fn fewest(needed: f64) -> f64 {
        1.0 + needed / MOST_AT_STAKE.ln_1p()
    }

    pub(super) fn arrange(&self, values: [&[f64]; 2]) -> Sides<f64> {
        [0, 1].map(|side| self.places[side].iter().map(|&place| values[side][place]).collect())
    }

    /// Stretches of blocks, each half as long as all before it. Scores and stakes are learnt anew
    /// between them.
    pub(super) fn rounds(&self) -> impl Iterator<Item = Range<usize>> {
        let next = |start: usize| start..(start + (start / 2).max(1)).min(self.len());
        std::iter::successors(Some(next(0)), move |last| Some(next(last.end)))
            .take_while(|round| !round.is_empty())
    }

    /// The runs of one side in some blocks.
    pub(super) fn runs(&self, side: usize, blocks: &Range<usize>) -> Range<usize> {
        self.starts[side][blocks.start]..self.starts[side][blocks.end]
    }

    /// Bets in both directions, at the stakes that best win the evidence `needed`. The scores should
    /// be of the order of 1, and may depend on earlier rounds.
    pub(super) fn bet(&self, scores: &Sides<f32>, needed: f64) -> Outcome {
        let (mut seen, mut ln_wealths) = ([Seen::default(); 2], [0.0; 2]);
        let mut gains = Vec::new();
        for round in self.rounds() {
            let payoff = self.payoff(&seen, needed);
            gains.clear();
            gains.resize(round.len(), 0.0);
            for (side, sign) in [(0, -1.0), (1, 1.0)] {
                self.add_payoffs(&mut gains, side, &round, &scores[side], |x| sign * payoff(x));
                seen[side].add(&scores[side][self.runs(side, &round)]);
            }
            ln_wealths[0] += ln_wealth(&gains, |gain| 1.0 - gain);
            ln_wealths[1] += ln_wealth(&gains, |gain| 1.0 + gain);
        }
        let evidence = ln_wealths[0].max(ln_wealths[1]).max(0.0);
        Outcome { evidence, is_new_higher: ln_wealths[1] > ln_wealths[0] }
    }

    /// Adds to each block of a round the mean payoff of its runs on one side.
    fn add_payoffs(
        &self,
        gains: &mut [f64],
        side: usize,
        round: &Range<usize>,
        scores: &[f32],
        payoff: impl Fn(f32) -> f64,
    ) {
        if scores.len() == self.len() {
            gains.iter_mut().zip(&scores[round.clone()]).for_each(|(gain, &x)| *gain += payoff(x));
            return;
        }
        for (gain, ends) in gains.iter_mut().zip(self.starts[side][round.start..].windows(2)) {
            let block = &scores[ends[0]..ends[1]];
            *gain += block.iter().map(|&x| payoff(x)).sum::<f64>() / block.len() as f64;
        }
    }

    /// The stake times a score, held within a window as wide as a block may win or lose.
    fn payoff(&self, seen: &[Seen; 2], needed: f64) -> impl Fn(f32) -> f64 + use<> {
        let centre = seen[0].mean().midpoint(seen[1].mean());
        let share = |side: usize| self.len() as f64 / self.places[side].len() as f64;
        let variance: f64 = (0..2).map(|side| share(side) * seen[side].variance(centre)).sum();
        let stake = best_stake(needed, self.len()) / variance.sqrt();
        // The window lies about the centre, as nearly as it can without missing scores that it has
        // room for. It holds the whole of a rare event's 0 and 1.
        let lowest = stake * (f64::from(seen[0].least.min(seen[1].least)) - centre);
        let highest = stake * (f64::from(seen[0].most.max(seen[1].most)) - centre);
        let [first, last] = [lowest, highest - MOST_AT_STAKE];
        let low = (-MOST_AT_STAKE / 2.0).clamp(first.min(last), first.max(last));
        move |score| (stake * (f64::from(score) - centre)).max(low).min(low + MOST_AT_STAKE)
    }
}

/// The scores of one side in the rounds so far, and a 0 to start from.
#[derive(Clone, Copy, Debug, Default)]
struct Seen {
    count: f64,
    sum: f64,
    squares: f64,
    least: f32,
    most: f32,
}

impl Seen {
    fn add(&mut self, scores: &[f32]) {
        self.count += scores.len() as f64;
        for &score in scores {
            self.sum += f64::from(score);
            self.squares += f64::from(score * score);
            self.least = if score < self.least { score } else { self.least };
            self.most = if score > self.most { score } else { self.most };
        }
    }

    fn mean(&self) -> f64 {
        self.sum / self.count.max(1.0)
    }

    /// The mean square about `centre`, with one more score at a distance of 1.
    fn variance(&self, centre: f64) -> f64 {
        let squares = self.squares - 2.0 * centre * self.sum + self.count * centre * centre;
        (1.0 + squares.max(0.0)) / (1.0 + self.count)
    }
}
