//! The mean and the standard deviation of values without bounds.

use super::claim::{Claim, Measurement, Objection, boundary};
use super::judge::{IGNORES_ITS_SEED, Judge, too_few};
use super::mean_bounds::{ASSUMPTION, UpperBound, excess, fewest_runs};
use super::rounding::Rounding;
use super::sample;
use crate::error::Error;
use crate::stat_test::Number;

const TOO_HEAVY: &str = "a few runs hold most of the variance, so rarer ones may outweigh all \
                         that were seen: make more runs, or claim a `quantile` or a `probability`";

pub(super) fn judge_mean(judge: &mut Judge, claim: Claim, values: &[f64]) -> Result<(), Error> {
    let claim = claim.within([f64::NEG_INFINITY, f64::INFINITY])?;
    if values.iter().all(|&x| x == 0.0 || x == 1.0) {
        judge.note("every value is 0 or 1, for which `probability` is exact and stronger");
    }
    let Some(rounding) = rounding_if_varied(judge, values)? else { return Ok(()) };
    let (runs, needed) = (values.len(), -Claim::ln_rate(judge));
    let negated: Vec<f64> = values.iter().map(|x| -x).collect();
    let [lower, upper] = [&negated, values].map(|values| UpperBound::new(values, 0.0, needed));
    judge.note(ASSUMPTION);
    let obstacle = too_few(runs, fewest_runs(needed));
    if obstacle.is_none() && (lower.is_heavy() || upper.is_heavy()) {
        judge.doubt(TOO_HEAVY);
    }
    let measurement = Measurement {
        quantity: "mean".into(),
        value: sample::mean_and_sd(values).0,
        interval: [-lower.limit(), upper.limit()],
        runs_to_halve: 4 * runs,
    };
    let naming = judge.naming.clone();
    claim.judge(judge, measurement, |end| {
        let bound = end.widened(rounding.reach(end.bound));
        let (side, claimed) = if end.is_upper { (&lower, -bound) } else { (&upper, bound) };
        Objection {
            ln_p: -side.evidence(claimed),
            witness: sample::extreme(values, end.is_upper, &naming),
            obstacle: obstacle.clone().or_else(|| unbounded(side)),
        }
    });
    Ok(())
}

/// The variance is the mean of the squared deviations, here in units of the sample's own.
pub(super) fn judge_sd(judge: &mut Judge, claim: Claim, values: &[f64]) -> Result<(), Error> {
    let claim = claim.within([0.0, f64::INFINITY])?;
    if rounding_if_varied(judge, values)?.is_none() {
        return Ok(());
    }
    let (runs, needed) = (values.len(), -Claim::ln_rate(judge));
    let (mean, sd) = sample::mean_and_sd(values);
    let squares: Vec<f64> =
        values.iter().map(|&x| sample::deviation(x, mean, sd).powi(2)).collect();
    // Deviations from the true mean are larger, by the square of the error of the sample's.
    let centring = 2.0 * needed / runs as f64;
    // The values and their mean are rounded to doubles.
    let last_place = f64::EPSILON * mean.abs();
    let upper = UpperBound::of_squares(&squares, 2.0, needed);
    judge.note(ASSUMPTION);
    let obstacle = too_few(runs, fewest_runs(needed));
    if obstacle.is_none() && upper.is_heavy() {
        judge.doubt(TOO_HEAVY);
    }
    let ratios = [
        boundary(1.0, 0.0, |ratio| excess(&squares, ratio * ratio) > needed),
        (upper.limit() + centring).sqrt(),
    ];
    let measurement = Measurement {
        quantity: "standard deviation".into(),
        value: sd,
        interval: ratios.map(|ratio| ratio * sd),
        runs_to_halve: 4 * runs,
    };
    let naming = judge.naming.clone();
    claim.judge(judge, measurement, |end| {
        let variance = (end.widened(last_place).max(0.0) / sd).powi(2);
        let (evidence, obstacle) = match end.is_upper {
            true => (excess(&squares, variance), obstacle.clone()),
            false => (upper.evidence(variance - centring), obstacle.clone().or(unbounded(&upper))),
        };
        let extremes = [false, true].map(|side| sample::extreme(values, side, &naming));
        Objection { ln_p: -evidence, witness: extremes.join("; "), obstacle }
    });
    Ok(())
}

fn unbounded(side: &UpperBound) -> Option<String> {
    side.is_heavy().then(|| "the tail on that side has no bound".into())
}

/// The rounding of the values. If they differ by no more, they tell nothing of rarer runs.
fn rounding_if_varied(judge: &mut Judge, values: &[f64]) -> Result<Option<Rounding>, Error> {
    sample::ensure_all(values, f64::is_finite, &judge.naming)?;
    let sorted = sample::sorted(values);
    let rounding = Rounding::of(&[&sorted]);
    if rounding.is_constant(&sorted) {
        let value = Number(values[0]);
        let nearly = if sorted[0] < sorted[sorted.len() - 1] { " up to rounding" } else { "" };
        judge.doubt(format!(
            "every run gave {value}{nearly}, {IGNORES_ITS_SEED}; if other values are only rare, \
             make more runs or claim their `probability`"
        ));
        return Ok(None);
    }
    Ok(Some(rounding))
}
