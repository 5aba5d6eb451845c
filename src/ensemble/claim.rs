//! The claim that a quantity lies in a range. Each end is a test, at half of the false-alarm rate.

use super::digits;
use super::judge::{Judge, Test};
use crate::error::{Error, ensure};
use crate::law::Tails;
use crate::report::Estimate;
use crate::stat_test::Statistic;
use std::ops::{Bound, RangeBounds};

/// One end of a range.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub(super) bound: f64,
    pub(super) is_upper: bool,
    pub(super) is_included: bool,
}

impl End {
    /// The bound, moved outwards by `slack`.
    pub(super) fn widened(self, slack: f64) -> f64 {
        if self.is_upper { self.bound + slack } else { self.bound - slack }
    }

    fn name(self) -> String {
        let words = match (self.is_upper, self.is_included) {
            (true, true) => "at most",
            (true, false) => "below",
            (false, true) => "at least",
            (false, false) => "above",
        };
        format!("{words} {:?}", self.bound)
    }
}

/// What the runs show of a quantity.
#[derive(Clone, Debug)]
pub(super) struct Measurement {
    pub(super) quantity: String,
    pub(super) value: f64,
    pub(super) interval: [f64; 2],
    /// About how many runs would halve the interval.
    pub(super) runs_to_halve: usize,
}

/// What the runs hold against one end.
#[derive(Clone, Debug)]
pub(super) struct Objection {
    /// The logarithm of the chance of runs so far beyond it.
    pub(super) ln_p: f64,
    /// Words for the run that tells most.
    pub(super) witness: String,
    /// As for a [`Test`].
    pub(super) obstacle: Option<String>,
}

/// The ends of a range, the lower one first.
#[derive(Clone, Debug)]
pub(super) struct Claim(Vec<End>);

impl Claim {
    pub(super) fn new(range: &impl RangeBounds<f64>) -> Self {
        let end = |bound: Bound<&f64>, is_upper| match bound {
            Bound::Included(&bound) => Some(End { bound, is_upper, is_included: true }),
            Bound::Excluded(&bound) => Some(End { bound, is_upper, is_included: false }),
            Bound::Unbounded => None,
        };
        Self(
            end(range.start_bound(), false)
                .into_iter()
                .chain(end(range.end_bound(), true))
                .collect(),
        )
    }

    /// The same for a quantity that is from `least` to `most`, without any end that is sure to hold.
    pub(super) fn within(self, limits: [f64; 2]) -> Result<Self, Error> {
        self.within_reach_of(limits, &[])
    }

    /// As [`within`](Self::within), but a limit that is excluded stays if one of `values` is at it.
    pub(super) fn within_reach_of(
        mut self,
        [least, most]: [f64; 2],
        values: &[f64],
    ) -> Result<Self, Error> {
        ensure!(self.0.iter().all(|end| !end.bound.is_nan()), "range", "an end is NaN");
        if let [low, high] = self.0[..] {
            let is_point = low.bound == high.bound && low.is_included && high.is_included;
            let (from, to) = (low.bound, high.bound);
            ensure!(from < to || is_point, "range", "from {from} to {to} is empty");
        }
        for end in &self.0 {
            let is_possible = if end.is_upper { end.bound >= least } else { end.bound <= most };
            ensure!(is_possible, "range", "nothing from {least} to {most} is {}", end.name());
        }
        self.0.retain(|end| {
            let is_inside = if end.is_upper { end.bound < most } else { end.bound > least };
            is_inside || !end.is_included && values.contains(&end.bound)
        });
        Ok(self)
    }

    /// The logarithm of the rate at which an end may fail, or an end of the interval be wrong.
    pub(super) fn ln_rate(judge: &Judge) -> f64 {
        judge.ln_rate(2)
    }

    /// Tests each end, and gives the estimate whatever the verdict. Doubts must be raised before.
    pub(super) fn judge(
        &self,
        judge: &mut Judge,
        measurement: Measurement,
        object: impl Fn(End) -> Objection,
    ) {
        let Measurement { quantity, value, interval, runs_to_halve } = measurement;
        let ln_rate = Self::ln_rate(judge);
        judge.record(self.0.iter().map(|&end| {
            let Objection { ln_p, witness, obstacle } = object(end);
            let (tails, meaning) = match end.is_upper {
                true => (Tails::unchecked(0.0, ln_p), "The runs prove it higher than was claimed."),
                false => (Tails::unchecked(ln_p, 0.0), "The runs prove it lower than was claimed."),
            };
            let statistic = Statistic::from_tails(&quantity, value, tails).with_expected(end.bound);
            let statistics = vec![(statistic.exact(), ln_rate)];
            Test { name: end.name(), meaning, statistics, obstacle }.explained(|_| witness.clone())
        }));
        if self.0.is_empty() {
            judge.doubt("the range rules nothing out: give it an end that could be crossed");
        }
        let ([low, high], shown) = (digits::ends(interval), digits::beside(value, interval));
        let mut statement =
            format!("the {quantity} is from {low} to {high}, and {shown} in these runs");
        if interval.iter().all(|end| end.is_finite()) && interval[0] < interval[1] {
            statement += &format!("; about {runs_to_halve} runs would halve that interval");
        }
        if !judge.passes() {
            judge.note(&statement);
        }
        judge.estimate(Estimate::new(quantity, value, interval, statement));
    }
}

/// The nearest value to `inside` that is rejected, if `outside` is and all between them are in order.
pub(super) fn boundary(mut inside: f64, mut outside: f64, rejects: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..40 {
        let middle = inside.midpoint(outside);
        if rejects(middle) { outside = middle } else { inside = middle }
    }
    outside
}
