//! The most surprising of many counts, with a p-value that allows for the search.
//!
//! Every event has an exact tail, and Bonferroni's inequality joins them under any dependence. So
//! the result is a bound at any depth, and it names the event that is at fault.

use super::extreme::typical_extreme;
use super::times;
use crate::law::special::deviance;
use crate::law::{Binomial, Law, Tails, hypergeometric_tails};
use crate::stat_test::Statistic;

/// The least probability that an event is taken to have.
const RAREST: f64 = 1e-300;
/// The logarithm of a tail that fails at any false-alarm rate.
const DEEP: f64 = -1000.0;

/// What is known of the probability of an event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chance {
    pub(crate) least: f64,
    pub(crate) most: f64,
}

impl Chance {
    pub(crate) fn exactly(probability: f64) -> Self {
        Self::between(probability, probability)
    }

    pub(crate) fn between(least: f64, most: f64) -> Self {
        let least = least.clamp(0.0, 1.0);
        Self { least, most: most.min(1.0).max(least) }
    }

    /// Admits probabilities that are further off by up to `slack`.
    pub(crate) fn widened(self, slack: f64) -> Self {
        Self::between(self.least - slack, self.most + slack)
    }

    /// The admissible probability that best explains an observed share.
    pub(crate) fn nearest(self, share: f64) -> f64 {
        share.max(self.least).min(self.most)
    }
}

/// The law of the count of one event.
#[derive(Clone, Copy, Debug)]
enum CountLaw {
    Binomial { trials: u64, probability: f64 },
    Overlap { first: u64, second: u64, total: u64 },
}

/// A search for the event whose count is least likely.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scan {
    events: u64,
    /// The log-likelihood ratio of the worst event, which is cheaper to compare than its tail.
    score: f64,
    /// Without the box, the compiler tests the fields of a `None`, and valgrind complains of that.
    worst: Option<Box<(u64, CountLaw, String)>>,
    /// The logarithm of the smallest tail that any event could have had.
    ln_floor: f64,
    /// Whether the words for an event are the whole detail.
    is_worded: bool,
    /// How far the probability of each event that is counted may be off.
    tolerance: f64,
}

impl Scan {
    /// A scan whose events say for themselves how often they came.
    pub(crate) fn worded() -> Self {
        Self { is_worded: true, ..Self::default() }
    }

    /// A scan that lets the probability of each event that it [counts](Self::count) be off by so much.
    pub(crate) fn tolerating(tolerance: f64) -> Self {
        Self { tolerance, ..Self::default() }
    }

    /// Considers an event that came `count` times in independent `trials`.
    ///
    /// The trials may differ in probability if `chance` is their average: by Hoeffding's theorem
    /// of 1956 the binomial tail is then a bound.
    pub(crate) fn count(
        &mut self,
        count: u64,
        trials: u64,
        chance: Chance,
        event: impl FnOnce() -> String,
    ) {
        if let Some(law) = self.law_if_worst(count, trials, chance) {
            self.worst = Some(Box::new((count, law, event())));
        }
    }

    fn law_if_worst(&mut self, count: u64, trials: u64, chance: Chance) -> Option<CountLaw> {
        self.events += 1;
        let (k, n, chance) = (count as f64, trials as f64, chance.widened(self.tolerance));
        if self.ln_floor > DEEP {
            self.ln_floor =
                self.ln_floor.min(n * chance.most.min(1.0 - chance.least).max(RAREST).ln());
        }
        let probability = chance.nearest(k / n).clamp(RAREST, 1.0 - f64::EPSILON);
        self.score = self.beats(&[(k, n * probability), (n - k, n * (1.0 - probability))])?;
        Some(CountLaw::Binomial { trials, probability })
    }

    /// Considers events of equal chance, of which only the commonest or the rarest can be the worst.
    pub(crate) fn counts(
        &mut self,
        counts: &[u64],
        trials: u64,
        chance: Chance,
        event: impl Fn(usize) -> String,
    ) {
        let (Some(&least), Some(&most)) = (counts.iter().min(), counts.iter().max()) else {
            return;
        };
        let events = self.events + counts.len() as u64;
        for count in [most, least] {
            let index = || counts.iter().take_while(|&&other| other != count).count();
            self.count(count, trials, chance, || event(index()));
        }
        self.events = events;
    }

    /// Considers two events that should be independent, and came `first` and `second` times in
    /// `total` trials, `both` of them together. This is Fisher's exact test.
    pub(crate) fn overlap(
        &mut self,
        both: u64,
        [first, second, total]: [u64; 3],
        event: impl FnOnce() -> String,
    ) {
        self.events += 1;
        let (k, a, b, n) = (both as f64, first as f64, second as f64, total as f64);
        self.ln_floor = self.ln_floor.min(-n * std::f64::consts::LN_2);
        let table = [
            (k, a * b / n),
            (a - k, a * (n - b) / n),
            (b - k, (n - a) * b / n),
            (n - a - b + k, (n - a) * (n - b) / n),
        ];
        if let Some(score) = self.beats(&table) {
            self.score = score;
            self.worst =
                Some(Box::new((both, CountLaw::Overlap { first, second, total }, event())));
        }
    }

    /// Allows for `events` more events, which were not worth a look.
    pub(crate) fn pass_over(&mut self, events: u64) {
        self.events += events;
        self.ln_floor = f64::NEG_INFINITY;
    }

    /// The score of observed and expected counts, if it is the highest so far.
    fn beats(&self, table: &[(f64, f64)]) -> Option<f64> {
        // Pearson's statistic is never less than the score, and needs no logarithm.
        let mut pearson = 0.0;
        for &(observed, expected) in table {
            pearson += (observed - expected) * (observed - expected) / expected;
        }
        let score = || table.iter().map(|&(observed, expected)| deviance(observed, expected)).sum();
        (pearson > self.score).then(score).filter(|&score| score > self.score)
    }

    /// The deviation of the worst event, in the standard deviations of a normal law that is as
    /// surprised by it.
    pub(crate) fn finish(self, name: &str) -> Statistic {
        let events = self.events.max(1) as f64;
        self.finish_among(name, events)
    }

    /// As [`finish`](Self::finish), for events that were picked from `events` by their counts.
    pub(crate) fn finish_among(self, name: &str, events: f64) -> Statistic {
        let ln_floor = self.ln_floor + (2.0 * events).ln();
        let Some((count, law, event)) = self.worst.map(|worst| *worst) else {
            return bounded(name, 0.0, 0.0).never_below(ln_floor);
        };
        let (tails, mean) = match law {
            CountLaw::Binomial { trials, probability } => (
                Binomial::new(trials, probability)
                    .map_or(Tails::UNDEFINED, |law| law.tails(count as f64)),
                trials as f64 * probability,
            ),
            CountLaw::Overlap { first, second, total } => (
                hypergeometric_tails(count, [first, second, total]),
                first as f64 * second as f64 / total as f64,
            ),
        };

        bounded(name, (2.0 * self.score).sqrt(), tails.ln_smaller() + (2.0 * events).ln())
            .never_below(ln_floor)
            .with_expected(typical_extreme(events))
            .with_detail(if self.is_worded { event } else { times(&event, count as f64, mean) })
    }
}

/// A statistic of which only large values are suspect, with the logarithm of a bound on its tail.
pub(crate) fn bounded(name: &str, value: f64, ln_bound: f64) -> Statistic {
    Statistic::from_tails(name, value, Tails::unchecked(0.0, ln_bound)).exact()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn names_the_worst_event_and_pays_for_the_search() {
        let mut scan = Scan::default();
        for heads in [9, 20, 12] {
            scan.count(heads, 20, Chance::exactly(0.5), || format!("{heads} heads"));
        }
        let statistic = scan.finish("coins");
        assert_close(statistic.p_value(), 6.0 * 0.5f64.powi(20), 1e-12);
        assert_eq!(statistic.detail(), Some("20 heads: 20 times, expected 10"));
    }

    #[test]
    fn any_admissible_share_is_unsurprising() {
        let mut scan = Scan::default();
        scan.count(400_000, 1_000_000, Chance::between(0.3, 0.5), String::new);
        scan.count(0, 0, Chance::exactly(0.5), String::new);
        scan.count(9, 9, Chance::exactly(1.0), String::new);
        scan.overlap(0, [0, 5, 10], String::new);
        assert_eq!(scan.finish("shares").p_value(), 1.0);
    }
}
