//! The dependence between outputs.
//!
//! Each output gives two *features*: its rank, and the distance of that from the middle. Every pair
//! of features has a correlation on each side. Those that differ most are put to a bet, which pays
//! for the search among all pairs.

use super::blocks::{Blocks, Outcome, Sides};
use super::ranks::STEPS;
use super::unpaired;
use crate::kernel::parallel;
use crate::kernel::simd::vectorised;

/// An output is paired with at most so many that follow it, which keeps the time linear in their number.
pub(super) const NEIGHBOURS: usize = 128;
/// The pairs that are put to a bet.
const FINALISTS: usize = 16;
/// The sum of so many products of features fits in 32 bits, and a stretch of each in the cache.
const STRETCH: usize = 1024;
/// The features that one job pairs with all later ones.
const JOB: usize = 16;
/// The largest size of a feature.
const HALF: i16 = STEPS as i16 / 2;

/// A function of the rank of one output.
#[derive(Debug)]
pub(super) struct Feature {
    pub(super) output: usize,
    pub(super) is_distance: bool,
    values: Sides<i16>,
    means: [f64; 2],
    sds: [f64; 2],
}

impl Feature {
    pub(super) fn both(output: usize, ranks: &Sides<u16>) -> [Self; 2] {
        [false, true].map(|is_distance| {
            let feature = |&rank: &u16| match rank as i16 - HALF {
                centred if is_distance => 2 * centred.abs() - HALF,
                centred => centred,
            };
            let values: Sides<i16> =
                ranks.each_ref().map(|side| side.iter().map(feature).collect());
            let mean = |side: usize, power| {
                let sum: i64 = values[side].iter().map(|&x| i64::from(x).pow(power)).sum();
                sum as f64 / values[side].len() as f64
            };
            let means = [0, 1].map(|side| mean(side, 1));
            let sds = [0, 1].map(|side| (mean(side, 2) - means[side].powi(2)).max(1.0).sqrt());
            Self { output, is_distance, values, means, sds }
        })
    }
}

/// Two features, and their correlation on each side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair<'a> {
    pub(super) features: [&'a Feature; 2],
    pub(super) correlations: [f64; 2],
}

/// The pairs of features that so many outputs have.
pub(super) fn pair_count(outputs: usize) -> usize {
    4 * (0..outputs).map(|later| later.min(NEIGHBOURS)).sum::<usize>()
}

/// The pair whose dependence has most surely changed. The features are in the order of their outputs.
pub(super) fn most_changed<'a>(
    features: &'a [Feature],
    blocks: &Blocks,
    needed: f64,
) -> Option<(Pair<'a>, Outcome)> {
    let jobs =
        parallel::map(features.len().div_ceil(JOB), 0, |job| finalists(pairs(features, job * JOB)));
    let pairs = finalists(jobs.concat());
    let outcomes = parallel::map(pairs.len(), 0, |index| pairs[index].bet(blocks, needed));
    pairs.into_iter().zip(outcomes).max_by(|a, b| a.1.evidence.total_cmp(&b.1.evidence))
}

/// The pairs whose first feature is among the [`JOB`] from `start`.
fn pairs(features: &[Feature], start: usize) -> Vec<Pair<'_>> {
    let mut pairs = Vec::new();
    for (index, first) in features.iter().enumerate().skip(start).take(JOB) {
        let later = features[index..].iter().skip_while(|other| other.output == first.output);
        let near = later.take_while(|other| other.output <= first.output + NEIGHBOURS);
        pairs.extend(near.map(|second| Pair { features: [first, second], correlations: [0.0; 2] }));
    }
    for side in 0..2 {
        let runs = features[start].values[side].len();
        let mut sums = vec![0i64; pairs.len()];
        for from in (0..runs).step_by(STRETCH) {
            for (pair, sum) in pairs.iter().zip(&mut sums) {
                let [a, b] = pair.features.map(|f| &f.values[side][from..runs.min(from + STRETCH)]);
                *sum += i64::from(vectorised!(dot(a, b)));
            }
        }
        for (Pair { features: [a, b], correlations }, sum) in pairs.iter_mut().zip(sums) {
            let covariance = sum as f64 / runs as f64 - a.means[side] * b.means[side];
            correlations[side] = covariance / (a.sds[side] * b.sds[side]);
        }
    }
    pairs
}

#[inline(always)]
fn dot(a: &[i16], b: &[i16]) -> i32 {
    a.iter().zip(b).fold(0, |sum, (&x, &y)| sum.wrapping_add(i32::from(x) * i32::from(y)))
}

/// The pairs whose correlations differ most, on Fisher's scale.
fn finalists(mut pairs: Vec<Pair<'_>>) -> Vec<Pair<'_>> {
    pairs.sort_by_cached_key(|pair| {
        let [old, new] = pair.correlations.map(|r| (0.99 * r).atanh());
        std::cmp::Reverse((new - old).abs().to_bits())
    });
    pairs.truncate(FINALISTS);
    pairs
}

impl Pair<'_> {
    fn bet(&self, blocks: &Blocks, needed: f64) -> Outcome {
        let scores = self.scores(blocks);
        let outcome = blocks.bet(&scores, needed);
        if outcome.evidence <= unpaired::NEGLIGIBLE {
            return outcome;
        }
        let [old, new] = scores.each_ref().map(|side| side.iter());
        let tallies: Vec<_> = old.map(|&x| (x, [1, 0])).chain(new.map(|&x| (x, [0, 1]))).collect();
        outcome.at_most(unpaired::evidence(&tallies))
    }

    /// The influence of each run on the correlation ρ: uv − ρ(u² + v²)/2 in standard units, which are
    /// those of earlier rounds. It varies much less than uv does where ρ is near ±1.
    fn scores(&self, blocks: &Blocks) -> Sides<f32> {
        // Start from a few runs of features that are uniform and independent.
        let [mut count, mut sum_u, mut sum_v, mut sum_uv] = [4.0, 0.0, 0.0, 0.0];
        let [mut sum_uu, mut sum_vv] = [count / 3.0; 2];
        let mut scores = Sides::default();
        for round in blocks.rounds() {
            let (mean_u, mean_v): (f64, f64) = (sum_u / count, sum_v / count);
            let sd_u = (sum_uu / count - mean_u * mean_u).sqrt();
            let sd_v = (sum_vv / count - mean_v * mean_v).sqrt();
            let rho = (sum_uv / count - mean_u * mean_v) / (sd_u * sd_v);
            for (side, scores) in scores.iter_mut().enumerate() {
                let [us, vs] = self.features.map(|f| &f.values[side][blocks.runs(side, &round)]);
                for (&u, &v) in us.iter().zip(vs) {
                    let [u, v] = [u, v].map(|x| f64::from(x) / f64::from(HALF));
                    (count, sum_u, sum_v) = (count + 1.0, sum_u + u, sum_v + v);
                    (sum_uu, sum_vv, sum_uv) = (sum_uu + u * u, sum_vv + v * v, sum_uv + u * v);
                    let (u, v) = ((u - mean_u) / sd_u, (v - mean_v) / sd_v);
                    scores
                        .push(((u * v - rho * (u * u + v * v) / 2.0) / (1.01 - rho * rho)) as f32);
                }
            }
        }
        scores
    }
}
