//! A quantile: the exact binomial test of the runs beyond an end, and an interval between two order
//! statistics. Both hold for any law, with atoms or without a mean.

use super::claim::{Claim, Measurement, Objection};
use super::judge::{IGNORES_ITS_SEED, Judge, too_few};
use super::probability::count_tails;
use super::rounding::{Rounding, single_rounding};
use super::sample;
use crate::error::{Error, ensure_probability};

pub(super) fn judge(
    judge: &mut Judge,
    level: f64,
    claim: Claim,
    values: &[f64],
) -> Result<(), Error> {
    ensure_probability("level", level)?;
    let claim = claim.within_reach_of([f64::NEG_INFINITY, f64::INFINITY], values)?;
    sample::ensure_all(values, |x| !x.is_nan(), &judge.naming)?;
    let (runs, ln_rate) = (values.len(), Claim::ln_rate(judge));
    let sorted = sample::sorted(values);
    if sorted[0] == sorted[runs - 1] {
        judge.note(format!("every run gave the same value, {IGNORES_ITS_SEED}"));
    }

    // The counts of runs below the quantile that are not ruled out go from `least` to `most`.
    let counts: Vec<usize> = (0..=runs).collect();
    let least = counts.partition_point(|&k| count_tails(k, runs, level).ln_left() < ln_rate);
    let most = counts.partition_point(|&k| count_tails(k, runs, level).ln_right() >= ln_rate) - 1;
    let measurement = Measurement {
        quantity: format!("{level} quantile"),
        value: sorted[((level * runs as f64).ceil() as usize).clamp(1, runs) - 1],
        interval: [
            least.checked_sub(1).map_or(f64::NEG_INFINITY, |rank| sorted[rank]),
            sorted.get(most).copied().unwrap_or(f64::INFINITY),
        ],
        runs_to_halve: 4 * runs,
    };

    let (naming, rounding) = (judge.naming.clone(), Rounding::of(&[&sorted]));
    claim.judge(judge, measurement, |end| {
        let reach = rounding.reach(end.bound).max(single_rounding(&[&[end.bound], &sorted]));
        let bound = end.widened(if end.is_included { reach } else { 0.0 });
        let is_beyond = |x: f64| match end.is_upper {
            _ if x == bound => !end.is_included,
            true => x > bound,
            false => x < bound,
        };
        let beyond = values.iter().filter(|&&x| is_beyond(x)).count();
        let chance = if end.is_upper { 1.0 - level } else { level };
        let extreme = sample::extreme(values, end.is_upper, &naming);
        Objection {
            ln_p: count_tails(beyond, runs, chance).ln_right(),
            witness: format!("{beyond} of {runs} runs lie beyond it; {extreme}"),
            obstacle: too_few(runs, (ln_rate / chance.ln()).abs())
                .map(|words| words + ", or a range without that end"),
        }
    });
    Ok(())
}
