//! Tests of location, spread and scale, with nearly the power of the classical ones.
//!
//! Each cell has a *score*, a function of its place in the law. The sum of the scores of the draws
//! has a moment generating function that the cells' probabilities give exactly, so Chernoff's bound
//! holds at every size and depth, for every law.

use super::{Edge, Partition, Split};
use crate::fit::scan::bounded;
use crate::stat_test::Statistic;
use statrs::function::erf::erfc_inv;
use std::f64::consts::{LN_2, SQRT_2};

/// Cells further out in a tail have the score of this probability.
const FURTHEST: f64 = 1e-9;

/// A function of the probability on either side of a value.
#[derive(Clone, Copy)]
pub(super) enum Score {
    /// Van der Waerden's: the value that a standard normal has there. On a normal law it is the
    /// z-test, and on any other it finds a small shift sooner (Chernoff and Savage, 1958).
    Normal,
    /// Klotz's: the square of that. On a normal law it is the test of the variance.
    Squared,
    /// Savage's: the value that an exponential has there, or its mirror image. It is the test of a rate.
    UpperExponential,
    LowerExponential,
}

impl Score {
    fn at(self, Split { below, above }: Split) -> f64 {
        let normal =
            || SQRT_2 * erfc_inv(2.0 * below.min(above)) * if below < above { -1.0 } else { 1.0 };
        match self {
            Self::Normal => normal(),
            Self::Squared => normal().powi(2),
            Self::UpperExponential => -above.ln(),
            Self::LowerExponential => below.ln(),
        }
    }
}

/// The scores of the cells of a partition, less their mean.
pub(super) struct Scores<'p> {
    partition: &'p Partition,
    centred: Vec<f64>,
    pub(super) mean: f64,
    variance: f64,
    /// The mean of the centred scores of the draws.
    pub(super) excess: f64,
    draws: f64,
}

impl<'p> Scores<'p> {
    pub(super) fn new(score: Score, partition: &'p Partition, before: &[u64]) -> Self {
        let cells = || partition.splits().windows(2);
        let middle = |ends: &[Split]| Split {
            below: ends[0].below.midpoint(ends[1].below).max(FURTHEST),
            above: ends[0].above.midpoint(ends[1].above).max(FURTHEST),
        };
        let mut centred: Vec<f64> = cells().map(|ends| score.at(middle(ends))).collect();
        let moment = |scores: &[f64], power| -> f64 {
            cells()
                .zip(scores)
                .map(|(ends, score)| ends[0].until(ends[1]).max(0.0) * score.powi(power))
                .sum()
        };
        let mean = moment(&centred, 1);
        centred.iter_mut().for_each(|score| *score -= mean);
        let draws = before[partition.cells()] as f64;
        let sum: f64 = before
            .windows(2)
            .zip(&centred)
            .map(|(two, score)| (two[1] - two[0]) as f64 * score)
            .sum();
        Self { partition, mean, variance: moment(&centred, 2), centred, excess: sum / draws, draws }
    }

    /// The most that a function of the score can average. Summed by parts, from the middle cell out,
    /// each cut adds its tail times the step there, and takes the tail that makes that the largest.
    fn greatest_mean(&self, edges: &[Edge], tolerance: f64, function: &dyn Fn(f64) -> f64) -> f64 {
        let values: Vec<f64> = self.centred.iter().map(|&score| function(score)).collect();
        let middle = self.partition.splits().partition_point(|split| split.below <= 0.5) - 1;
        let mut mean = values[middle];
        for cut in 1..values.len() {
            let Edge { low, high } = edges[cut].widened(tolerance);
            mean += match values[cut] - values[cut - 1] {
                step if cut <= middle => (-step * low.below).max(-step * high.below),
                step => (step * low.above).max(step * high.above),
            };
        }
        mean
    }

    /// The exponent of Chernoff's bound under one reading.
    fn evidence(&self, edges: &[Edge], tolerance: f64) -> f64 {
        let sign = self.excess.signum();
        let unexplained =
            self.excess.abs() - self.greatest_mean(edges, tolerance, &|score| sign * score);
        let largest = self.centred.iter().fold(0f64, |largest, score| largest.max(score.abs()));
        let at = |stake: f64| {
            let gain =
                self.greatest_mean(edges, tolerance, &|score| (sign * stake * score).exp_m1());
            self.draws * (stake * self.excess.abs() - gain.max(-0.5).ln_1p())
        };
        // The best stake for a normal sum. Any other is as valid, and is sought only if it matters.
        let stake = (unexplained / self.variance).min(600.0 / largest);
        if unexplained <= 0.0 || stake.is_nan() {
            return 0.0;
        }
        let mut best = (at(stake), stake);
        if self.draws * unexplained * stake > 8.0 {
            for factor in [16.0, 4.0, 2.0, 1.4, 1.2, 1.1] {
                for stake in [best.1 * factor, best.1 / factor] {
                    let evidence =
                        if stake * largest <= 600.0 { at(stake) } else { f64::NEG_INFINITY };
                    best = if evidence > best.0 { (evidence, stake) } else { best };
                }
            }
        }
        best.0.max(0.0)
    }

    /// The deviation of the sum, in standard deviations, under the reading that it fits best.
    pub(super) fn statistic(&self, name: &str, tolerance: f64) -> Statistic {
        let (partition, mut evidence, mut rarest) = (self.partition, f64::INFINITY, 0f64);
        for reading in 0..partition.readings() {
            if evidence > 0.0 {
                evidence = evidence.min(self.evidence(partition.edges(reading), tolerance));
            }
            let ends = [0, partition.cells() - 1]
                .map(|cell| partition.chance(reading, &(cell..cell + 1)).most);
            rarest = rarest.max(ends[0].min(ends[1]).max(FURTHEST) + tolerance);
        }
        bounded(name, (2.0 * evidence).sqrt(), LN_2 - evidence)
            .never_below(LN_2 + self.draws * rarest.ln())
    }
}
