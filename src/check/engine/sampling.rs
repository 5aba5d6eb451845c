//! The check of a sampler, from its first call to the verdict.
//!
//! The first draws are the *pilot*, from which a claim learns how the sampler rounds and where its
//! values lie. They are tested like any others: while the pilot grows, each look starts afresh.

use super::{
    Breach, Checker, Claim, Constraint, Draws, Review, Sampler, hoeffding_radius, rough, rough_up,
};
use crate::check::options::within_budget;
use crate::check::sequence::{INDEPENDENCE, Sequence, is_free_of_law};
use crate::error::Error;
use crate::report::{Status, TestReport};
use crate::runner::{Outcome, is_named};

/// The draws, or else the words, that show how large a draw is.
const OPENING: (usize, usize) = (32, 1 << 12);
/// The draws, or else the words, of a whole pilot.
const PILOT: (usize, usize) = (1 << 15, 1 << 18);
/// Wide draws still have a pilot of so many, as long as it fits in so many words.
const LEAST_PILOT: usize = 256;
const WIDEST_PILOT: usize = 1 << 22;
/// The words that are drawn at a time.
const BATCH: usize = 1 << 13;
/// Fewer numbers than this are never a pass, and no list is shorter.
const FEWEST: u64 = 20;
/// From so many draws on, a lack of power has some other cause than their number.
const AMPLE: u64 = 1000;
/// The most draws that are taken from a list, if no budget was set.
const MOST_LISTED: u64 = 1 << 24;
/// The chance that a tolerance which a failure suggests is too small for other draws.
const HINT_RATE: f64 = 1e-3;
/// A larger tolerance would leave little to test, and is not suggested.
const LARGEST_HINT: f64 = 0.5;

/// How a check draws.
#[derive(Clone, Copy)]
pub(crate) struct Sampling<'a> {
    /// What a draw is called.
    pub(crate) noun: &'static str,
    pub(crate) constraint: Constraint,
    /// The draws of a check that was given no budget, from the words in one.
    pub(crate) default_budget: &'a dyn Fn(usize) -> u64,
    /// The number of draws, if they are a list that comes to an end.
    pub(crate) listed: Option<u64>,
    /// The fewest draws that are worth a look, which takes long if there are many cells.
    pub(crate) earliest_look: u64,
}

impl Sampling<'_> {
    pub(crate) fn new(noun: &'static str, constraint: Constraint) -> Self {
        let default_budget = &within_budget;
        Self { noun, constraint, default_budget, listed: None, earliest_look: 0 }
    }
}

/// Makes a claim from the pilot, for a sample of about so many draws.
pub(crate) type Maker<'m, 'c> = dyn FnMut(&Draws, u64) -> Result<Box<dyn Claim + 'c>, Error> + 'm;

/// The draws so far, and what has been counted of them.
struct Sample<'s, 'c> {
    sampler: &'s mut Sampler<'s>,
    make: &'s mut Maker<'s, 'c>,
    budget: u64,
    pilot: Draws,
    full_pilot: u64,
    drawn: u64,
    claim: Option<Box<dyn Claim + 'c>>,
    sequence: Sequence,
    /// The number of the draw that broke the constraint, and its fault.
    breach: Option<(u64, String)>,
}

impl Sample<'_, '_> {
    /// Draws until there are `size`, or one breaks the constraint.
    fn grow_to(&mut self, size: u64) -> Result<(), Error> {
        if self.claim.is_none() || self.drawn < self.full_pilot {
            self.grow_pilot(size.min(self.full_pilot).max(self.drawn) - self.drawn);
            if self.breach.is_none() {
                self.start_afresh(if size < self.full_pilot {
                    size
                } else {
                    size.max(self.budget)
                })?;
            }
        }
        let (mut batch, most) = (Draws::default(), BATCH.div_ceil(self.pilot.width()) as u64);
        while self.drawn < size
            && self.breach.is_none()
            && let Some(claim) = &mut self.claim
        {
            batch.clear();
            let drew = (self.sampler)(most.min(size - self.drawn) as usize, &mut batch);
            let counted = claim.count(&batch).and(breach_after(&batch, drew));
            self.sequence.add(&**claim, &batch);
            self.record(self.drawn, batch.len(), counted);
        }
        Ok(())
    }

    fn grow_pilot(&mut self, count: u64) {
        if self.breach.is_none() {
            let drew = (self.sampler)(count as usize, &mut self.pilot);
            self.record(0, self.pilot.len(), breach_after(&self.pilot, drew));
        }
    }

    /// Makes the claim for a sample of `size` draws, and counts the pilot.
    fn start_afresh(&mut self, size: u64) -> Result<(), Error> {
        self.claim = None;
        let mut claim = (self.make)(&self.pilot, size)?;
        let counted = claim.count(&self.pilot);
        self.record(0, self.pilot.len(), counted);
        self.sequence = Sequence::new(&*claim, &self.pilot, size);
        self.claim = Some(claim);
        Ok(())
    }

    /// Enters `count` draws that follow `earlier` others.
    fn record(&mut self, earlier: u64, count: usize, outcome: Result<(), Breach>) {
        self.breach = outcome.err().map(|breach| (earlier + breach.index as u64 + 1, breach.fault));
        self.drawn =
            (earlier + count as u64).max(self.breach.as_ref().map_or(0, |breach| breach.0));
    }

    /// The tests of the sequence lead: dependence upsets those of the claim, but not the reverse.
    fn tests(&mut self, tolerance: f64) -> Option<Vec<Outcome>> {
        let claim = self.claim.as_mut().filter(|_| self.breach.is_none())?;
        let mut tests = self.sequence.tests(self.drawn < self.budget);
        tests.extend(claim.tests(tolerance));
        tests.push(self.sequence.repeats(tolerance));
        Some(tests)
    }
}

/// The breach at which a sampler stopped, after these draws.
fn breach_after(draws: &Draws, drew: Result<(), String>) -> Result<(), Breach> {
    drew.map_err(|fault| Breach { index: draws.len(), fault })
}

impl Checker<'_> {
    /// As many of the draws of a list as the budget allows.
    pub(crate) fn listed<T>(&mut self, all: &mut dyn Iterator<Item = T>) -> Result<Vec<T>, Error> {
        let most = usize::try_from(self.options.budget(MOST_LISTED)).unwrap_or(usize::MAX);
        let values: Vec<T> = all.take(most).collect();
        let count = values.len();
        if (count as u64) < FEWEST {
            let reason = format!("a check takes at least {FEWEST} values, and there are {count}");
            return Err(Error::invalid_input(reason));
        } else if count == most && all.next().is_some() {
            self.note(format!("only the first {count} values were tested"));
        }
        Ok(values)
    }

    /// Tests the draws of a sampler: their sequence, and the claim that `make` makes of them.
    pub(crate) fn sample<'c>(
        &mut self,
        sampling: Sampling<'_>,
        sampler: &mut Sampler<'_>,
        make: &mut Maker<'_, 'c>,
    ) -> Result<(), Error> {
        let mut sample = Sample {
            sampler: &mut |count, draws| sampler(count, draws),
            make: &mut |pilot, size| make(pilot, size),
            budget: sampling.listed.unwrap_or(self.options.budget(OPENING.0 as u64)),
            pilot: Draws::default(),
            full_pilot: 0,
            drawn: 0,
            claim: None,
            sequence: Sequence::default(),
            breach: None,
        };
        while sample.drawn < sample.budget.min(OPENING.0 as u64)
            && sample.pilot.words().len() < OPENING.1
            && sample.breach.is_none()
        {
            sample.grow_pilot(1);
        }
        let width = sample.pilot.width();
        let budget = self.options.budget((sampling.default_budget)(width)).max(sample.drawn);
        let (budget, limit, earliest) = match sampling.listed {
            Some(count) => (count, count, count),
            // The first few of draws that are dependent by design need not look like the law.
            None if self.options.allowed.iter().any(|name| name.starts_with(INDEPENDENCE)) => {
                (budget, self.options.limit(), budget)
            }
            None => (budget, self.options.limit(), sampling.earliest_look),
        };
        let pilot = (PILOT.1 / width).clamp(LEAST_PILOT.min(WIDEST_PILOT.div_ceil(width)), PILOT.0);
        (sample.budget, sample.full_pilot) = (budget, (pilot as u64).min(limit));

        let tolerance = self.options.tolerance;
        let tests = self.schedule(budget, limit, earliest).run(&mut |size| {
            sample.grow_to(size)?;
            Ok(sample.tests(tolerance))
        })?;
        let Sampling { noun, constraint, .. } = sampling;
        let breach = sample.breach.take().map(|(number, fault)| format!("{noun} {number} {fault}"));
        let is_whole = breach.is_none();
        self.counting(&format!("{noun}s"), width as u64);
        self.enter(constraint, breach);
        self.absorb(tests, sample.drawn * width as u64);
        match sample.claim {
            Some(mut claim) if is_whole => {
                self.conclude(&mut *claim, sampling, [sample.drawn, budget], width)
            }
            _ if self.has_failed() => {}
            _ => {
                self.report.doubt = Some(format!(
                    "nothing can be judged after a breach of `{}`: let the closure drop or mend such {noun}s",
                    constraint.name
                ));
            }
        }
        if sample.drawn > budget {
            self.note(format!("a suspicion after {budget} {noun}s was settled on more"));
        }
        Ok(())
    }

    /// Says what the last look has proved, or why it has not, or what would have passed.
    fn conclude(
        &mut self,
        claim: &mut dyn Claim,
        sampling: Sampling<'_>,
        [draws, budget]: [u64; 2],
        width: usize,
    ) {
        let (rate, tolerance) = (self.options.false_alarm_rate, self.options.tolerance);
        let of_sequence = |test: &TestReport| is_named(&test.name, INDEPENDENCE);
        let had_power = |test: &TestReport| {
            test.name != sampling.constraint.name
                && !of_sequence(test)
                && matches!(test.status, Status::Passed | Status::Allowed)
        };
        let mut review = Review {
            draws,
            rate,
            tolerance,
            has_failed: self.has_failed(),
            is_endless: sampling.listed.is_none(),
            had_power: self.report.tests.iter().any(had_power),
            notes: Vec::new(),
            doubt: None,
        };
        claim.review(&mut review);
        self.report.estimates = claim.estimates(rate);
        let is_dependent = self.report.failures().any(|test| is_free_of_law(&test.name))
            || self.has_failed() && self.report.failures().all(of_sequence);
        if is_dependent {
            self.note(format!(
                "if the {}s depend on each other by design, `allow_failure(\"{INDEPENDENCE}\")` says so",
                sampling.noun
            ));
        } else if self.has_failed() {
            self.suggest_tolerance(claim, (draws < budget).then_some(draws));
        } else if review.doubt.is_some() {
            self.report.doubt = review.doubt;
        } else if draws * (width as u64) < FEWEST || !review.had_power {
            let amount = self.report.amount(self.report.bytes);
            self.report.doubt = Some(if draws >= AMPLE && tolerance == 0.0 {
                format!(
                    "no test of the claim could have failed on {amount}: the values are too coarse \
                     for it, as a constant that fits an `f32` may be, or what would tell is too rare"
                )
            } else {
                let remedy = if tolerance > 0.0 { ", or a smaller tolerance" } else { "" };
                format!("{amount} are too few to judge the claim by: it takes more{remedy}")
            });
        }
        if tolerance > 0.0 {
            self.note(format!("probabilities may be off by the tolerance of {tolerance}"));
        }
        self.report.add_notes(review.notes);
    }

    /// Notes the size of a misfit, and a tolerance at which no test of the claim is even suspect.
    /// If the check stopped `early`, after so many draws, the rest may show a larger one.
    fn suggest_tolerance(&mut self, claim: &mut dyn Claim, early: Option<u64>) {
        let misfit = claim.misfit(HINT_RATE);
        let radius = |draws| hoeffding_radius(draws, HINT_RATE).min(misfit.bound - misfit.observed);
        let margin = 2.0 * early.map_or(0.0, radius);
        let mut hint = rough_up(misfit.bound.max(self.options.tolerance).max(1e-12));
        let is_suspect = |test: &Outcome| {
            test.ln_least_tail() < HINT_RATE.ln() && !self.options.allows(&test.name)
        };
        while hint.0 <= LARGEST_HINT
            && claim.tests((hint.0 - margin).max(0.0)).iter().any(is_suspect)
        {
            hint = rough_up(1.2 * hint.0);
        }
        let size =
            format!("in this sample {} is off by up to {}", misfit.of, rough(misfit.observed));
        self.note(match hint.0 <= LARGEST_HINT {
            true => format!("{size}; `tolerance({})` would have passed it", hint.0),
            false => size,
        });
    }
}
