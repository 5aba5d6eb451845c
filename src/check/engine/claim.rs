//! What a check says of the draws of its sampler.

use super::{Draws, rough, rough_up};
use crate::check::sequence::{Outcomes, Series};
use crate::report::Estimate;
use crate::runner::Outcome;
use std::borrow::Cow;

/// The law that draws should have, with the counts that test it.
pub(crate) trait Claim {
    /// Takes in the next draws, up to one that the law never gives.
    fn count(&mut self, draws: &Draws) -> Result<(), Breach>;

    /// The tests of the draws so far, if probabilities may be off by `tolerance`.
    fn tests(&mut self, tolerance: f64) -> Vec<Outcome>;

    /// How far the draws are from the law, with nothing excused. The bound is wrong at this rate.
    fn misfit(&self, rate: f64) -> Misfit;

    /// What the draws have proved.
    fn estimates(&self, rate: f64) -> Vec<Estimate> {
        vec![self.misfit(rate).estimate("misfit")]
    }

    /// Adds what a reader must know of the last look.
    fn review(&self, _: &mut Review) {}

    /// The numbers that the tests of the sequence follow from draw to draw. The first stands for
    /// the whole draw.
    fn series(&self) -> Vec<Series>;

    /// One of those numbers for each draw, as a key.
    fn keys<'d>(&self, draws: &'d Draws, _series: usize) -> Cow<'d, [u64]> {
        draws.words().into()
    }

    /// How many different keys the first series should have, if the law says.
    fn outcomes(&self) -> Option<Outcomes> {
        None
    }
}

/// A draw that no sound code gives.
pub(crate) struct Breach {
    /// Its place among the draws that were passed.
    pub(crate) index: usize,
    /// What it "is" or "has".
    pub(crate) fault: String,
}

/// The largest error in the probability of one of some events.
pub(crate) struct Misfit {
    pub(crate) observed: f64,
    pub(crate) bound: f64,
    /// Words that "is off by at most" completes.
    pub(crate) of: &'static str,
}

impl Misfit {
    /// From the largest error in so many independent draws. The event that is truly furthest off
    /// is one fixed event, so the search costs nothing.
    pub(crate) fn new(observed: f64, draws: u64, rate: f64, of: &'static str) -> Self {
        Self { observed, bound: observed + hoeffding_radius(draws, rate), of }
    }

    /// The same if events that were not counted may be further off by `resolution`.
    pub(crate) fn plus(self, resolution: f64) -> Self {
        Self { bound: self.bound + resolution, ..self }
    }

    pub(crate) fn estimate(self, quantity: &str) -> Estimate {
        let statement = match rough_up(self.bound) {
            bound if bound.0 < 1.0 => format!("{} is off by at most {bound}", self.of),
            _ => format!("no bound on {}", self.of),
        };
        Estimate::new(quantity, self.observed, [0.0, self.bound.min(1.0)], statement)
    }
}

/// The distance by which the mean of so many draws from 0 to 1 falls short at this rate, at most.
pub(crate) fn hoeffding_radius(draws: u64, rate: f64) -> f64 {
    (-rate.ln() / (2.0 * draws as f64)).sqrt()
}

/// What a claim has to say beside its tests.
pub(crate) struct Review {
    pub(crate) draws: u64,
    pub(crate) rate: f64,
    pub(crate) tolerance: f64,
    pub(crate) has_failed: bool,
    /// Whether more draws could be had.
    pub(crate) is_endless: bool,
    /// Whether a gross misfit would have shown, be it only by outgrowing what rounding may excuse.
    pub(crate) had_power: bool,
    pub(crate) notes: Vec<String>,
    /// Why there is no pass, and what to change.
    pub(crate) doubt: Option<String>,
}

impl Review {
    /// About the evidence that one event needs to fail, among a million that share the rate.
    pub(crate) fn evidence_needed(&self) -> f64 {
        1e6f64.ln() - self.rate.ln()
    }

    /// Notes the draws that an outcome would take, if it is too rare for a sample to miss it.
    pub(crate) fn note_rare(&mut self, outcome: &str, probability: f64) {
        let needed = self.evidence_needed() / probability;
        if probability > 0.0 && needed > self.draws as f64 && !self.has_failed {
            self.notes.push(format!(
                "{outcome} has probability {}, too rare for this budget: it would take about \
                 {needed:.1e} draws to show that it never comes",
                rough(probability)
            ));
        }
    }
}
