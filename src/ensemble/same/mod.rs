//! Whether two ensembles have the same law.
//!
//! Each [`output`] has a test, and the [`dependence`] between them has one more. Nearly all are bets
//! on [`ranks`], in the [`blocks`] that make them fair however the two sides are coupled.

mod bands;
mod blocks;
mod dependence;
mod output;
mod ranks;
mod unpaired;

#[cfg(feature = "plot")]
pub(super) use output::distance;

use super::judge::{IGNORES_ITS_SEED, Judge, Test, too_few};
use super::outputs::Outputs;
use crate::error::Error;
use crate::kernel::parallel;
use crate::report::Estimate;
use crate::stat_test::Number;
use blocks::Blocks;
use dependence::{Feature, NEIGHBOURS, Pair};
use output::{Comparison, Finding, PRINTED_DIGITS, not_finite};
use std::collections::HashMap;
use std::f64::consts::LN_2;

/// The share of the false-alarm rate that goes to the dependence, if there are several outputs.
const DEPENDENCE: f64 = 0.1;
/// The most outputs that a note names.
const MOST_NAMED: usize = 8;

/// An output that both sides have: its name, and its old and new values.
pub(super) type Shared<'a> = (&'a str, [&'a [f64]; 2]);

pub(super) fn judge(judge: &mut Judge, old: &Outputs, new: &Outputs) -> Result<(), Error> {
    let (shared, runs) = (shared(old, new), [old.runs(), new.runs()]);
    if let Some(words) = unmatched(old, new, &shared) {
        judge.doubt(words);
    }
    if shared.is_empty() {
        return Ok(());
    }
    let blocks = Blocks::new(runs);
    let ln_rate = judge.ln_rate(shared.len()) + (-DEPENDENCE).ln_1p();
    let comparison = Comparison::new(&blocks, &new.naming, ln_rate);
    let (findings, features): (Vec<Finding>, Vec<_>) = parallel::map(shared.len(), 0, |index| {
        let mut finding = comparison.examine(shared[index].0, shared[index].1);
        let ranks = std::mem::take(&mut finding.ranks);
        // An output that has changed by itself would seem to change its dependence too.
        let features = (!finding.test.fails()).then(|| Feature::both(index, &ranks));
        (finding, features)
    })
    .into_iter()
    .unzip();
    let features: Vec<Feature> = features.into_iter().flatten().flatten().collect();
    let joint = dependence_test(judge, &shared, &features, &blocks);

    remark(judge, &shared, &findings);
    let printed = parallel::map(shared.len(), 0, |index| {
        let (name, values) = shared[index];
        (findings[index].test.fails() && comparison.may_be_printing(values)).then_some(name)
    });
    if let Some(names) = listed(printed.into_iter().flatten()) {
        judge.note(format!(
            "the change in {names} vanishes at {PRINTED_DIGITS} significant digits: if a side was \
             printed with few digits, that may be the cause"
        ));
    }
    let (change, is_bounded) = largest_change(&findings, runs, judge.ln_rate(4 * shared.len()));
    judge.record(findings.into_iter().map(|finding| finding.test).chain(joint));
    judge.estimate(change);
    if judge.passes() && !is_bounded {
        judge.doubt("the runs prove no bound on the change: make more on each side");
    }
    if judge.passes() {
        judge.note(what_is_missed(comparison.needed_for_location(), runs));
    }
    Ok(())
}

/// The outputs that both sides have, in the order of the new one.
pub(super) fn shared<'a>(old: &'a Outputs, new: &'a Outputs) -> Vec<Shared<'a>> {
    let old: HashMap<&String, &Vec<f64>> = old.names.iter().zip(&old.columns).collect();
    let both =
        |(name, new): (&'a String, &'a Vec<f64>)| Some((&**name, [&old.get(name)?[..], new]));
    new.names.iter().zip(&new.columns).filter_map(both).collect()
}

/// Words for the outputs that only one side has.
fn unmatched(old: &Outputs, new: &Outputs, shared: &[Shared<'_>]) -> Option<String> {
    let shared: HashMap<_, _> = shared.iter().copied().collect();
    let [gone, added] = [old, new].map(|side| {
        listed(side.names.iter().map(String::as_str).filter(|name| !shared.contains_key(name)))
    });
    let change = match (gone, added) {
        (None, None) => return None,
        (Some(gone), None) => format!("{gone} removed"),
        (None, Some(added)) => format!("{added} added"),
        (Some(gone), Some(added)) => format!("{gone} removed and {added} added, or else renamed"),
    };
    Some(format!("only outputs on both sides were compared, and there are others: {change}"))
}

/// Some names in words, if there are any.
pub(super) fn listed<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<String> {
    let first: Vec<String> =
        names.by_ref().take(MOST_NAMED).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => (!first.is_empty()).then(|| first.join(", ")),
        more => Some(format!("{} and {more} more", first.join(", "))),
    }
}

fn dependence_test(
    judge: &Judge,
    shared: &[Shared<'_>],
    features: &[Feature],
    blocks: &Blocks,
) -> Option<Test> {
    let (pairs, ln_rate) =
        (dependence::pair_count(shared.len()), judge.ln_rate(1) + DEPENDENCE.ln());
    let needed = LN_2 + (pairs.max(1) as f64).ln() - ln_rate;
    let (Pair { features, correlations }, outcome) =
        dependence::most_changed(features, blocks, needed)?;
    let [first, second] = features.map(|feature| match shared[feature.output].0 {
        name if feature.is_distance => format!("the distance of `{name}` from its median"),
        name => format!("`{name}`"),
    });
    let [old, new] = correlations;
    let detail =
        format!("the rank correlation of {first} and {second} went from {old:.3} to {new:.3}");
    let statistic = outcome.statistic("change in correlation", pairs).with_detail(detail);
    Some(Test {
        name: "dependence between outputs".into(),
        meaning: "The outputs depend on each other in another way than they did.",
        statistics: vec![(statistic, ln_rate)],
        obstacle: too_few(blocks.len(), Blocks::fewest(needed))
            .map(|words| words + " on each side"),
    })
}

/// Tells of sides that ignore their seeds, and of what was not looked at.
fn remark(judge: &mut Judge, shared: &[Shared<'_>], findings: &[Finding]) {
    let sides = match [0, 1].map(|side| findings.iter().all(|finding| finding.is_constant[side])) {
        [true, true] => Some("every run"),
        [true, false] => Some("every old run"),
        [false, true] => Some("every new run"),
        [false, false] => None,
    };
    if let Some(sides) = sides {
        judge.doubt(format!("{sides} gave the same outputs, {IGNORES_ITS_SEED}"));
    }
    let blurred = shared.iter().zip(findings).filter(|(_, finding)| finding.is_blurred);
    if let Some(names) = listed(blurred.map(|((name, _), _)| *name)) {
        judge.note(format!(
            "many values of {names} differ by as little as rounding, and count as equal"
        ));
    }
    let unfailed = shared.iter().zip(findings).filter(|(_, finding)| !finding.test.fails());
    let uneven = unfailed.filter_map(|((name, sides), _)| {
        let ([lost, missing], [old, new]) = (sides.map(not_finite), sides.map(<[f64]>::len));
        (lost as u64 * new as u64 != missing as u64 * old as u64).then(|| {
            format!("`{name}` in {lost} of {old} old runs and {missing} of {new} new ones")
        })
    });
    let uneven: Vec<String> = uneven.collect();
    if !uneven.is_empty() {
        let named = uneven[..uneven.len().min(MOST_NAMED)].join(", ");
        let others = if uneven.len() > MOST_NAMED { ", and others" } else { "" };
        judge.note(format!("some values are not finite: {named}{others}"));
    }
    if shared.len() > NEIGHBOURS + 1 {
        judge.note(format!(
            "the dependence of outputs more than {NEIGHBOURS} apart was not compared"
        ));
    }
}

/// The largest Kolmogorov-Smirnov distance of an output, by the inequality of Dvoretzky, Kiefer and
/// Wolfowitz on each side, at `ln_rate` for each direction. Its upper bound excuses no rounding.
/// Also whether anything is proved, if only of the change beyond rounding.
fn largest_change(findings: &[Finding], runs: [usize; 2], ln_rate: f64) -> (Estimate, bool) {
    let largest = |of: fn(&Finding) -> f64| findings.iter().map(of).fold(0.0, f64::max);
    let (distance, strict) = (largest(|each| each.distance), largest(|each| each.strict_distance));
    let radius: f64 = runs.iter().map(|&runs| (-ln_rate / (2.0 * runs as f64)).sqrt()).sum();
    let grid = 1.0 / bands::STEPS as f64;
    let interval = [(distance - grid - radius).max(0.0), (strict + radius).min(1.0)];
    let [bound, excused] = [strict, distance].map(|x| (1e3 * (x + radius).min(1.0)).ceil() / 1e3);
    let mut statement = format!(
        "the chance that an output is below any given value has changed by at most {bound:.3}"
    );
    if excused < bound && findings.iter().any(|finding| finding.is_blurred) {
        statement += &format!(", or {excused:.3} apart from rounding");
    }
    (Estimate::new("misfit", strict.min(1.0), interval, statement), excused < 1.0)
}

/// The shift of a normal output that wins the evidence `needed` nine times in ten.
fn what_is_missed(needed: f64, [old, new]: [usize; 2]) -> String {
    const NINE_IN_TEN: f64 = 1.28;
    let variance = 1.0 / old as f64 + 1.0 / new as f64;
    let first_order = ((2.0 * needed).sqrt() + NINE_IN_TEN).powi(2) * variance;
    // A large shift adds to the variance of the scores.
    let shift = (first_order.exp_m1().sqrt() * 100.0).ceil() / 100.0;
    format!(
        "against {old} old runs, a shift of less than about {} standard deviations could have been \
         missed; four times the runs on each side would halve that",
        Number(shift)
    )
}
