//! Known means and standard deviations of many values.
//!
//! If both are right, a value z in standard units has mean 0 and variance 1 whatever its law. So
//! 1 + λz + λ²z²/2, which is positive, has mean 1 + λ²/2, and makes a fair bet against the mean
//! (Catoni, 2012). A bet that z² is too large is fair too. Only that z² is too small cannot be shown
//! without the assumption of [`UpperBound`].

use super::digits;
use super::judge::{IGNORES_ITS_SEED, Judge, Naming, Test, too_few};
use super::mean_bounds::{ASSUMPTION, UpperBound, excess, fewest_runs};
use super::rounding::Rounding;
use super::sample;
use super::wealth::{best_stake, ln_wealth};
use crate::error::{Error, ensure};
use crate::fit::scan::bounded;
use crate::kernel::parallel;
use crate::law::Tails;
use crate::report::Estimate;
use crate::stat_test::{Number, Statistic};
use std::f64::consts::LN_2;

/// Values out to 4 of the stated standard deviations are allowed for, whether or not any was seen.
const LEAST_SQUARE: f64 = 16.0;
/// A mean that is off by so many of the sample's own standard errors tells of runs that were missed.
const OFF_CENTRE: f64 = 4.0;
/// There is no pass unless a variance that lacks this share of the stated one would be noticed.
const GROSS_SHORTFALL: f64 = 0.9;
/// Standard units are cut off here, where their cubes and squares are still finite.
const FARTHEST: f64 = 1e30;
const MEANING: &str = "A value does not have the stated mean and standard deviation.";

/// One value over all runs, and what is stated of it.
struct Column {
    index: usize,
    values: Vec<f64>,
    mean: f64,
    sd: f64,
}

/// What the runs show of a [`Column`].
struct Finding {
    test: Test,
    /// The error of the mean, in stated standard deviations.
    error: f64,
    /// Whether the spread would be too small, but for the runs that may have been missed.
    looks_narrow: bool,
}

pub(super) fn judge(
    judge: &mut Judge,
    means: &[f64],
    sds: &[f64],
    rows: &[&[f64]],
) -> Result<(), Error> {
    validate(means, sds, rows, &judge.naming)?;
    // Each value has two statistics, of two directions each.
    let (needed, naming) = (-judge.ln_rate(4 * means.len()), judge.naming.clone());
    let column = |index: usize| {
        let values = rows.iter().map(|row| row[index]).collect();
        Column { index, values, mean: means[index], sd: sds[index] }
    };
    let findings = parallel::map(means.len(), 0, |index| column(index).examine(needed, &naming));

    if rows.iter().all(|row| row == &rows[0]) {
        judge.note(format!("every run gave the same values, {IGNORES_ITS_SEED}"));
    }
    judge.note(format!("to find a spread too small, {ASSUMPTION}"));
    let mut narrow = (0..means.len()).filter(|&index| findings[index].looks_narrow);
    if let Some(first) = narrow.next() {
        judge.doubt(format!(
            "{} of the values, from index {first}, varied less than stated, which rare runs might \
             make up for: make more runs",
            1 + narrow.count()
        ));
    }
    let error = |index: &usize| findings[*index].error.abs();
    let varying = (0..means.len()).filter(|&index| sds[index] > 0.0);
    let worst = varying.max_by(|a, b| error(a).total_cmp(&error(b)));
    judge.record(findings.into_iter().map(|finding| finding.test));
    if let Some(estimate) = worst.and_then(|index| column(index).estimate(needed)) {
        if !judge.passes() {
            judge.note(estimate.to_string());
        }
        judge.estimate(estimate);
    }
    Ok(())
}

fn validate(means: &[f64], sds: &[f64], rows: &[&[f64]], naming: &Naming) -> Result<(), Error> {
    let count = means.len();
    ensure!(count > 0, "means", "there are none");
    ensure!(sds.len() == count, "sds", "there are {}, for {count} means", sds.len());
    for (index, (mean, &sd)) in means.iter().zip(sds).enumerate() {
        ensure!(mean.is_finite(), "means", "that at index {index} is {mean}");
        ensure!(sd >= 0.0 && sd.is_finite(), "sds", "that at index {index} is {sd}");
    }
    for (run, row) in rows.iter().enumerate() {
        let fault = match row.iter().position(|x| !x.is_finite()) {
            _ if row.len() != count => format!("{} values, for {count} means", row.len()),
            Some(index) => format!("{} at index {index}", row[index]),
            None => continue,
        };
        return Err(Error::invalid_input(format!("{} gave {fault}", naming.of(run))));
    }
    Ok(())
}

impl Column {
    fn examine(&self, needed: f64, naming: &Naming) -> Finding {
        let (runs, (mean, sd)) = (self.values.len(), sample::mean_and_sd(&self.values));
        let (statistics, error, looks_narrow) = if self.sd == 0.0 {
            let reach =
                Rounding::of(&[&[self.mean], &sample::sorted(&self.values)]).reach(self.mean);
            let is_stray = |x: f64| (x - self.mean).abs() > reach;
            let strays = self.values.iter().filter(|&&x| is_stray(x)).count();
            (vec![Statistic::forbidden("runs off the mean", strays as u64)], 0.0, false)
        } else {
            let units: Vec<f64> =
                self.standard_units().map(|z| z.clamp(-FARTHEST, FARTHEST)).collect();
            let (spread, looks_narrow) = spread(&units, needed);
            (vec![location(&units, needed), spread], (mean - self.mean) / self.sd, looks_narrow)
        };
        // So many runs bring the bar of `spread` down to a gross shortfall.
        let for_spread = if self.sd > 0.0 { 2.0 * needed / GROSS_SHORTFALL.powi(2) } else { 0.0 };
        let test = Test {
            name: format!("value {}", self.index),
            meaning: MEANING,
            statistics: statistics.into_iter().map(|each| (each, LN_2 - needed)).collect(),
            obstacle: too_few(runs, fewest_runs(needed).max(for_spread)),
        };
        let test = test.explained(|_| {
            let [seen_mean, stated_mean] = digits::pair([mean, self.mean]);
            let [seen_sd, stated_sd] = [sd, self.sd].map(Number);
            format!(
                "mean {seen_mean} and standard deviation {seen_sd}, where {stated_mean} and \
                 {stated_sd} are stated; {}",
                sample::extreme(&self.values, mean >= self.mean, naming)
            )
        });
        Finding { looks_narrow: looks_narrow && !test.fails(), test, error }
    }

    fn standard_units(&self) -> impl Iterator<Item = f64> {
        self.values.iter().map(|&x| sample::deviation(x, self.mean, self.sd))
    }

    /// The error of the mean, with an interval that does not rest on the stated moments.
    fn estimate(&self, needed: f64) -> Option<Estimate> {
        let units: Vec<f64> = self.standard_units().collect();
        if units.iter().any(|z| z.is_infinite()) {
            return None;
        }
        let negated: Vec<f64> = units.iter().map(|z| -z).collect();
        let [lower, upper] = [&negated, &units].map(|units| UpperBound::new(units, 1.0, needed));
        let error = sample::mean_and_sd(&units).0;
        let interval = [-lower.limit().next_up(), upper.limit().next_up()];
        let ([low, high], runs) = (digits::ends(interval), 4 * units.len());
        let statement = format!(
            "the mean that looks furthest off, of value {}, is off by {low} to {high} standard \
             deviations; about {runs} runs would halve that interval",
            self.index
        );
        error.is_finite().then(|| Estimate::new("error of a mean", error, interval, statement))
    }
}

/// The error of the mean, in standard errors.
fn location(units: &[f64], needed: f64) -> Statistic {
    let (runs, sum) = (units.len() as f64, units.iter().sum::<f64>());
    let stake = best_stake(needed, units.len()).copysign(sum);
    let ln_wealth = ln_wealth(units, |z| 1.0 + stake * z * (1.0 + stake * z / 2.0));
    let evidence = ln_wealth - runs * (stake * stake / 2.0).ln_1p();
    bounded("standard errors from the mean", sum.abs() / runs.sqrt(), LN_2 - evidence)
}

/// The mean square in standard units, and whether a test that allowed for no unseen runs would find
/// it too small.
fn spread(units: &[f64], needed: f64) -> (Statistic, bool) {
    let squares: Vec<f64> = units.iter().map(|z| z * z).collect();
    let (mean, sd) = sample::mean_and_sd(&squares);
    let name = "mean square in standard units";
    if mean >= 1.0 {
        return (bounded(name, mean, LN_2 - excess(&squares, 1.0)).with_expected(1.0), false);
    }
    // Rare runs that were missed would take their share of the mean with them too.
    let (error, own_sd) = sample::mean_and_sd(units);
    let is_centred = error.abs() * (units.len() as f64).sqrt() < OFF_CENTRE * own_sd;
    let evidence = match is_centred {
        true => UpperBound::of_squares(&squares, LEAST_SQUARE, needed).evidence(1.0),
        false => 0.0,
    };
    let tails = Tails::unchecked(LN_2 - evidence, 0.0);
    let statistic = Statistic::from_tails(name, mean, tails).with_expected(1.0).exact();
    (statistic, 1.0 - mean > sd.max(1.0) * best_stake(needed, units.len()))
}
