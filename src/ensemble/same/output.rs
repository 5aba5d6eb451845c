//! The law of one output, old against new.

use super::bands::Gap;
use super::blocks::{Blocks, Sides};
use super::ranks::{Score, counts, ranks};
use crate::ensemble::judge::{Naming, Test, too_few};
use crate::ensemble::rounding::Rounding;
use crate::ensemble::{digits, sample};
use crate::fit::evidence::worst_of;
use crate::stat_test::{Number, Statistic};
use std::f64::consts::LN_2;

/// The shares of an output's false-alarm rate. Most changes move the location.
const LOCATION: f64 = 0.7;
const SPREAD: f64 = 0.15;
const SHAPE: f64 = 0.15;

/// A gross change in spread takes so many times the runs of a bet that wins all it can.
const RUNS_FOR_A_SPREAD: f64 = 2.25;
/// Rounding is told of if it hides a change of more than this in the chance of an event.
const MUCH: f64 = 0.05;
/// The significant digits that most languages print by default.
pub(super) const PRINTED_DIGITS: usize = 6;

/// How each output is compared.
#[derive(Debug)]
pub(super) struct Comparison<'a> {
    blocks: &'a Blocks,
    naming: &'a Naming,
    ln_rate: f64,
    location: Score,
    spread: Score,
    shapes: Vec<Score>,
}

/// What the runs show of one output.
#[derive(Debug)]
pub(super) struct Finding {
    pub(super) test: Test,
    pub(super) ranks: Sides<u16>,
    /// The Kolmogorov-Smirnov distance between the sides, or a little more.
    pub(super) distance: f64,
    /// The same, with no rounding excused.
    pub(super) strict_distance: f64,
    pub(super) is_constant: [bool; 2],
    pub(super) is_blurred: bool,
}

impl<'a> Comparison<'a> {
    /// `naming` is that of the new runs, and `ln_rate` the share of one output.
    pub(super) fn new(blocks: &'a Blocks, naming: &'a Naming, ln_rate: f64) -> Self {
        let (location, spread, shapes) = (Score::location(), Score::spread(), Score::shapes());
        Self { blocks, naming, ln_rate, location, spread, shapes }
    }

    /// The evidence at which a shift in one direction fails.
    pub(super) fn needed_for_location(&self) -> f64 {
        LN_2 - self.ln_rate - LOCATION.ln()
    }

    pub(super) fn examine(&self, name: &str, given: [&[f64]; 2]) -> Finding {
        let mut values = self.blocks.arrange(given);
        values.iter_mut().flatten().for_each(|x| *x = ordinal(*x));
        let sorted = values.each_ref().map(|side| sample::sorted(side));
        let sorted = sorted.each_ref().map(Vec::as_slice);
        let rounding = Rounding::of(&sorted);
        let (ranks, gap) =
            (ranks(self.blocks, &values, &rounding), Gap::between(sorted, &rounding));

        let strict_distance = Gap::between(sorted, &Rounding::NONE).distance;

        let counts = counts(&ranks);
        let bet = |name: &str, score: &Score, ln_rate: f64| {
            let outcome = score.bet(self.blocks, &ranks, &counts, LN_2 - ln_rate);
            let words =
                (outcome.evidence > 0.0).then(|| score.words[usize::from(outcome.is_new_higher)]);
            words.into_iter().fold(outcome.statistic(name, 1), Statistic::with_detail)
        };
        let [ln_location, ln_spread, ln_shape] =
            [LOCATION, SPREAD, SHAPE].map(|share| self.ln_rate + share.ln());
        let ln_each_shape = ln_shape - ((self.shapes.len() + 1) as f64).ln();
        // Sides of one size that do not overlap at all have so much evidence for each run.
        let fewest = (Gap::ln_events([self.blocks.len(); 2]) - ln_each_shape) / LN_2;
        let fewest = fewest.max(RUNS_FOR_A_SPREAD * Blocks::fewest(LN_2 - ln_spread));
        let mut test = Test {
            name: name.into(),
            meaning: "The distribution of an output has changed.",
            statistics: vec![
                (bet("change in location", &self.location, ln_location), ln_location),
                (bet("change in spread", &self.spread, ln_spread), ln_spread),
            ],
            obstacle: too_few(self.blocks.len(), fewest.ceil())
                .map(|words| words + " on each side, to be sure of a gross change in spread"),
        };

        // A shift would pass for a change in shape too.
        if !test.fails() {
            let shapes = self.shapes.iter().map(|score| bet("", score, ln_each_shape));
            let shape = worst_of("change in shape", shapes.chain([gap.statistic("")]).collect());
            test.statistics.push((shape, ln_shape));
        }
        let words =
            |detail: Option<&str>| format!("{}: {}", detail.unwrap_or(name), self.change(given));
        Finding {
            test: test.explained(words),
            ranks,
            distance: gap.distance,
            strict_distance,
            is_constant: sorted.map(|side| rounding.is_constant(side)),
            is_blurred: strict_distance > gap.distance + MUCH
                || sorted.iter().any(|side| rounding.hides_much(side)),
        }
    }

    /// Whether an output that has failed would not, if both sides were printed with few digits.
    pub(super) fn may_be_printing(&self, given: [&[f64]; 2]) -> bool {
        let [old, new]: Sides<f64> =
            given.map(|side| side.iter().map(|&x| digits::rounded(x, PRINTED_DIGITS)).collect());
        !self.examine("", [&old, &new]).test.fails()
    }

    /// The size of a change, and a new run that shows it.
    fn change(&self, [old, new]: [&[f64]; 2]) -> String {
        let [(old_mean, old_sd), (new_mean, new_sd)] = [old, new].map(sample::mean_and_sd);
        let error = (old_sd / (old.len() as f64).sqrt()).hypot(new_sd / (new.len() as f64).sqrt());
        let [shift, error] = [new_mean - old_mean, error].map(Number);
        let [old_shown, new_shown] = digits::pair([old_mean, new_mean]);
        let [old_sd, new_sd] = [old_sd, new_sd].map(Number);
        let mut words = format!(
            "the mean went from {old_shown} to {new_shown} (by {shift}, standard error {error}), and \
             the standard deviation from {old_sd} to {new_sd}"
        );
        let [lost, missing] = [old, new].map(not_finite);
        if lost + missing > 0 {
            words += &format!(", without {lost} old and {missing} new values that are not finite");
        }
        let has_risen = new_mean >= old_mean || missing * old.len() > lost * new.len();
        format!("{words}; {}", sample::extreme(new, has_risen, self.naming))
    }
}

/// The Kolmogorov-Smirnov distance between the old and the new values, or a little more.
#[cfg(feature = "plot")]
pub(crate) fn distance(sides: [&[f64]; 2]) -> f64 {
    let sorted =
        sides.map(|side| sample::sorted(&side.iter().copied().map(ordinal).collect::<Vec<_>>()));
    let sorted = sorted.each_ref().map(Vec::as_slice);
    Gap::between(sorted, &Rounding::of(&sorted)).distance
}

pub(super) fn not_finite(values: &[f64]) -> usize {
    values.iter().filter(|x| !x.is_finite()).count()
}

/// A value in the same order, where NaN is above all others.
fn ordinal(x: f64) -> f64 {
    if x.is_nan() { f64::INFINITY } else { x.min(f64::MAX) }
}
