//! Sums whose law is unknown, but whose tails have a bound.
//!
//! *Evidence* is the exponent of a Chernoff bound: that much or more, in one direction, has
//! probability at most exp(−evidence) at every sample size.

use super::scan::bounded;
use crate::stat_test::Statistic;

/// The stakes that [`Sums::drift`] tries.
const STAKES: u32 = 48;

/// The sum of some independent terms, and of their squares.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    pub(crate) sum: f64,
    pub(crate) squares: f64,
}

impl Sums {
    #[inline(always)]
    pub(crate) fn add(&mut self, term: f64) {
        self.sum += term;
        self.squares += term * term;
    }

    /// The same sums, if so much of the first is excused.
    pub(crate) fn less(self, excused: f64) -> Self {
        Self { sum: (self.sum.abs() - excused).max(0.0).copysign(self.sum), ..self }
    }

    /// The evidence against terms that are each symmetric about 0. Given their sizes their signs are
    /// coin tosses, to which Hoeffding's inequality applies (Efron, 1969).
    pub(crate) fn asymmetry(self) -> f64 {
        if self.squares > 0.0 { self.sum * self.sum / (2.0 * self.squares) } else { 0.0 }
    }

    /// The evidence against terms of mean 0 that lie from −`below` to `above`.
    ///
    /// One who stakes a share λ of their wealth on each term x ≥ −1 multiplies it by 1 + λx, and
    /// gains nothing on average. Its logarithm is at least λx + (λ + ln(1 − λ))x² (Fan, Grama and
    /// Liu, 2015). The best of several stakes pays for their number.
    pub(crate) fn drift(self, [below, above]: [f64; 2]) -> f64 {
        let unit = if self.sum > 0.0 { below } else { above };
        let (sum, squares) = (self.sum.abs() / unit, self.squares / unit / unit);
        let stakes = std::iter::successors(Some(0.95f64), |stake| Some(0.7 * stake));
        let ln_wealth = |stake: f64| stake * sum + (stake + (-stake).ln_1p()) * squares;
        let best = stakes.take(STAKES as usize).map(ln_wealth).fold(0.0, f64::max);
        (best - f64::from(STAKES).ln()).max(0.0)
    }
}

/// What to excuse of a difference between two counts whose means may differ by so much. The part
/// that makes them differ varies too.
pub(crate) fn most_of_count(mean: f64) -> f64 {
    mean + 9.0 * mean.sqrt()
}

/// A search for the strongest evidence, in either direction, among many events.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strongest {
    events: u64,
    evidence: f64,
    detail: Option<String>,
}

impl Strongest {
    pub(crate) fn consider(&mut self, evidence: f64, detail: impl FnOnce() -> String) {
        self.events += 1;
        if evidence > self.evidence {
            (self.evidence, self.detail) = (evidence, Some(detail()));
        }
    }

    /// The deviation of the worst event, in standard deviations. No sample could have given more
    /// evidence than `most`.
    pub(crate) fn finish(self, name: &str, most: f64) -> Statistic {
        let ln_events = (2.0 * self.events.max(1) as f64).ln();
        let statistic = bounded(name, (2.0 * self.evidence).sqrt(), ln_events - self.evidence);
        self.detail
            .into_iter()
            .fold(statistic.never_below(ln_events - most), Statistic::with_detail)
    }
}

/// The worst of some bounds, which each get an equal share however many events they cover.
pub(crate) fn worst_of(name: &str, bounds: Vec<Statistic>) -> Statistic {
    let ln_count = (bounds.len().max(1) as f64).ln();
    let ln_floor = bounds.iter().map(Statistic::ln_floor).fold(0.0, f64::min);
    let ln_tail = |bound: &Statistic| bound.tails().ln_right();
    let worst = bounds.iter().min_by(|a, b| ln_tail(a).total_cmp(&ln_tail(b)));
    let (value, ln_p) = worst.map_or((0.0, 0.0), |worst| (worst.value(), ln_tail(worst)));
    let statistic = bounded(name, value, ln_p + ln_count).never_below(ln_floor + ln_count);
    worst.and_then(Statistic::detail).into_iter().fold(statistic, Statistic::with_detail)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::law::{Binomial, Law};

    /// Terms of two values are the hardest case, and their exact tails are binomial.
    #[test]
    fn no_evidence_comes_more_often_than_it_says() {
        for (trials, p) in [(1, 0.5), (30, 0.5), (40, 0.01), (1000, 0.001), (5000, 0.3)] {
            let law = Binomial::new(trials, p).unwrap();
            let mut strongest = 0f64;
            for hits in 0..=trials {
                let (hits, misses) = (hits as f64, (trials - hits) as f64);
                let sums = Sums {
                    sum: hits * (1.0 - p) - misses * p,
                    squares: hits * (1.0 - p) * (1.0 - p) + misses * p * p,
                };
                let (drift, ln_tail) = (sums.drift([p, 1.0 - p]), law.tails(hits).ln_smaller());
                assert!(drift <= -ln_tail + 1e-9, "{hits} of {trials} at {p}");
                assert!(p != 0.5 || sums.asymmetry() <= -ln_tail + 1e-9);
                strongest = strongest.max(drift);
            }
            assert!(trials < 1000 || strongest > 100.0);
        }
    }
}
