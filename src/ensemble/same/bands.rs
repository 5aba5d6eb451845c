//! Confidence bands for the two distribution functions, which must overlap if the laws are one.
//!
//! Each band is made from one side alone, so this holds under any coupling at all. It needs about
//! twice the runs of a bet, but sees a gap at any value, and needs few runs on one side if the other
//! has many.

use crate::ensemble::rounding::Rounding;
use crate::fit::scan::bounded;
use crate::law::special::deviance;
use crate::stat_test::{Number, Statistic};

/// The most even steps in which the runs of a side are searched. Its tails get finer ones.
pub(super) const STEPS: usize = 256;

/// Where the distribution functions of two sides are furthest apart.
#[derive(Clone, Debug, Default)]
pub(super) struct Gap {
    evidence: f64,
    /// The value there, and the share of each side that is at most that.
    cut: f64,
    shares: [f64; 2],
    /// The largest difference in the share of runs below any value, or a little more.
    pub(super) distance: f64,
    runs: [usize; 2],
}

impl Gap {
    pub(super) fn between(sorted: [&[f64]; 2], rounding: &Rounding) -> Self {
        let runs = sorted.map(<[f64]>::len);
        let mut gap = Self { runs, ..Self::default() };
        for (lower, higher) in [(0, 1), (1, 0)] {
            let step = runs[lower].div_ceil(STEPS);
            for rank in ranks_to_try(runs[lower], step) {
                let cut = sorted[lower][rank];
                let mut shares = [0.0; 2];
                for (side, limit) in [(lower, cut), (higher, cut + rounding.reach(cut))] {
                    shares[side] =
                        sorted[side].partition_point(|&x| x <= limit) as f64 / runs[side] as f64;
                }
                let difference = shares[lower] - shares[higher];
                gap.distance =
                    gap.distance.max(difference + (step - 1) as f64 / runs[lower] as f64);
                if difference > 0.0 {
                    gap.consider(cut, shares);
                }
            }
        }
        gap
    }

    /// Whatever the true share is, one side is at least as far from it as both are where their
    /// bands touch.
    fn consider(&mut self, cut: f64, shares: [f64; 2]) {
        let (mut ends, mut evidence) = (shares, 0f64);
        for _ in 0..24 {
            let truth = ends[0].midpoint(ends[1]);
            let [old, new] = [0, 1].map(|side| {
                let share = shares[side];
                self.runs[side] as f64
                    * (deviance(share, truth) + deviance(1.0 - share, 1.0 - truth))
            });
            if old.max(new) <= self.evidence {
                return;
            }
            evidence = evidence.max(old.min(new));
            ends[usize::from(old > new)] = truth;
        }
        if evidence > self.evidence {
            (self.evidence, self.cut, self.shares) = (evidence, cut, shares);
        }
    }

    /// The logarithm of the ways in which a band can be wrong: above or below each run.
    pub(super) fn ln_events(runs: [usize; 2]) -> f64 {
        (2.0 * (runs[0] + runs[1]) as f64).ln()
    }

    pub(super) fn statistic(&self, name: &str) -> Statistic {
        let [old, new] = self.shares.map(|share| Number(100.0 * share));
        bounded(name, (2.0 * self.evidence).sqrt(), Self::ln_events(self.runs) - self.evidence)
            .with_detail(format!(
                "{new}% of runs are at most {}, where {old}% were",
                Number(self.cut)
            ))
    }
}

fn ranks_to_try(runs: usize, step: usize) -> impl Iterator<Item = usize> {
    let depths = std::iter::successors(Some(0), |depth| Some(depth + 1 + depth / 8));
    let tails = depths.take_while(move |&depth| depth < 8 * (step - 1));
    (0..runs).step_by(step).chain(tails.flat_map(move |depth| [depth, runs - 1 - depth]))
}
