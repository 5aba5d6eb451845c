//! Bounds on the mean of values that have no known bounds themselves.
//!
//! No test can do that for every law (Bahadur and Savage, 1956), as a run too rare to be seen may
//! carry any share of the mean. So a side of the law is assumed to end within a *reach* of the mean,
//! which is a multiple of the farthest value seen there, and grows with the skewness. A bet at a
//! stake of at most 1/reach is then fair. With many runs the limit does not bind, and the bound is
//! that of a normal sum.

use super::claim::boundary;
use super::sample::{deviation, mean_and_sd};
use super::wealth::{best_stake, ln_wealth};
use std::f64::consts::LN_2;

/// What a report says of the assumption.
pub(super) const ASSUMPTION: &str =
    "this assumes that runs too rare to have been seen do not lie far beyond those that were";

/// The reach of a symmetric sample, in its largest deviations.
const REACH: f64 = 1.5;
/// What the squared skewness of the sample's mean adds to that.
const REACH_PER_SKEWNESS: f64 = 100.0;
/// The largest deviation counts as at least so many standard deviations.
const LEAST_DEVIATION: f64 = 2.0;
/// A side is too heavy for any bound if the mean owes it more skewness than this. One outlier that
/// holds all of the variance gives 1, two give 0.71, and three 0.58.
const HEAVY: f64 = 0.6;
/// A variance has no upper bound without so many runs, times the kurtosis to the power 3/2: 62 for a
/// normal law, and 324 for an exponential one.
const RUNS_FOR_A_VARIANCE: f64 = 12.0;
/// The stakes that [`excess`] tries, each a third of the last.
const STAKES: i32 = 8;

/// The runs that it takes to win so much evidence. Fewer could not even place the median.
pub(super) fn fewest_runs(needed: f64) -> f64 {
    needed / LN_2
}

/// An upper bound on a mean. That of the negated values is a lower one.
#[derive(Clone, Debug)]
pub(super) struct UpperBound {
    mean: f64,
    /// The unit of the deviations and the stake.
    unit: f64,
    deviations: Vec<f64>,
    /// Zero if the sample casts doubt on the assumption.
    stake: f64,
    needed: f64,
}

impl UpperBound {
    /// The bound at the evidence `needed`, for finite values. Their largest deviation counts as at
    /// least `least_deviation`, which must be positive if they are all equal.
    pub(super) fn new(values: &[f64], least_deviation: f64, needed: f64) -> Self {
        let (mean, sd) = mean_and_sd(values);
        let unit = sd.max(least_deviation / 1e3);
        let deviations: Vec<f64> = values.iter().map(|&x| deviation(x, mean, unit)).collect();
        let (mut largest, mut squares, mut cubes, mut upper_cubes) = (0f64, 0.0, 0.0, 0.0);
        for &deviation in &deviations {
            largest = largest.max(deviation);
            squares += deviation.powi(2);
            cubes += deviation.powi(3);
            upper_cubes += deviation.max(0.0).powi(3);
        }
        let scale = f64::powf(squares, 1.5).max(f64::MIN_POSITIVE);
        let reach = (REACH + REACH_PER_SKEWNESS * f64::max(cubes / scale, 0.0).powi(2))
            * largest.max(LEAST_DEVIATION).max(least_deviation / unit);
        let stake = match upper_cubes / scale > HEAVY {
            true => 0.0,
            false => best_stake(needed, values.len()).min(1.0 / reach),
        };
        Self { mean, unit, deviations, stake, needed }
    }

    /// As [`new`](Self::new), for squared deviations, whose tail is much heavier than that of values.
    pub(super) fn of_squares(squares: &[f64], least_deviation: f64, needed: f64) -> Self {
        let bound = Self::new(squares, least_deviation, needed);
        let runs = squares.len() as f64;
        let kurtosis = squares.iter().map(|x| (x / bound.mean).powi(2)).sum::<f64>() / runs;
        let is_light = runs >= RUNS_FOR_A_VARIANCE * kurtosis.powf(1.5);
        Self { stake: if is_light { bound.stake } else { 0.0 }, ..bound }
    }

    /// Whether so few high values hold most of the variance that there is no bound.
    pub(super) fn is_heavy(&self) -> bool {
        self.stake == 0.0
    }

    /// The evidence that the mean is below `claimed`.
    pub(super) fn evidence(&self, claimed: f64) -> f64 {
        let gap = deviation(claimed, self.mean, self.unit);
        if gap <= 0.0 || self.is_heavy() {
            return 0.0;
        }
        let ln_wealth = ln_wealth(&self.deviations, |x| 1.0 + self.stake * (gap - x));
        ln_wealth.clamp(0.0, self.deviations.len() as f64 * LN_2)
    }

    /// The least mean that is ruled out, which may be infinite.
    pub(super) fn limit(&self) -> f64 {
        if self.is_heavy() || self.deviations.len() as f64 <= fewest_runs(self.needed) {
            return f64::INFINITY;
        }
        // From here on, every run doubles the wealth.
        let far = self.mean + 2.0 * self.unit / self.stake;
        boundary(self.mean, far, |claimed| self.evidence(claimed) > self.needed)
    }
}

/// The evidence that values which are never negative have a mean above `claimed`. It assumes nothing.
pub(super) fn excess(values: &[f64], claimed: f64) -> f64 {
    if values.iter().sum::<f64>() <= claimed * values.len() as f64 {
        return 0.0;
    }
    let scale = claimed.max(f64::MIN_POSITIVE).recip();
    let ln_wealth = |stake: f64| ln_wealth(values, |x| 1.0 + stake * (x * scale - 1.0));
    let best = (0..STAKES).map(|k| ln_wealth(0.5 / 3f64.powi(k))).fold(0.0, f64::max);
    (best - f64::from(STAKES).ln()).max(0.0)
}
