//! The mean of bounded terms.
//!
//! No normal law is assumed. Both bounds hold for every law on the interval, at every sample size.

use crate::check::Options;
use crate::check::counts::{Keys, first_where, float_key, key_float};
use crate::check::engine::{
    Breach, Checker, Claim, Constraint, Draws, Misfit, Review, Sampling, each_word, rough, rough_up,
};
use crate::check::rounding::{Rounding, SMALL_MISFIT};
use crate::check::sequence::Series;
use crate::error::ensure;
use crate::fit::evidence::{Strongest, Sums};
use crate::law::special::deviance;
use crate::report::{Estimate, Report};
use crate::runner::Outcome;
use crate::stat_test::Number;
use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

const BOUNDS: Constraint =
    Constraint { name: "bounds", meaning: "A term lies outside its bounds." };

impl Options {
    /// [`mean`](crate::check::mean) with these options.
    pub fn mean(
        &self,
        expected: f64,
        bounds: RangeInclusive<f64>,
        mut term: impl FnMut() -> f64,
    ) -> Report {
        self.check_mean(expected, bounds.into_inner(), &mut term)
    }

    fn check_mean(
        &self,
        expected: f64,
        (low, high): (f64, f64),
        term: &mut dyn FnMut() -> f64,
    ) -> Report {
        Checker::report("mean", self, 1, |checker| {
            let (width, reason) =
                (high - low, "the second must lie above the first, by a finite amount");
            ensure!(
                width > 0.0 && width.is_finite(),
                "bounds",
                "{reason}, not {low:?} and {high:?}"
            );
            ensure!(
                (low..=high).contains(&expected),
                "expected",
                "it lies outside the bounds: {expected:?}"
            );
            let key = || match term() {
                x if x.is_finite() => Ok(float_key(x)),
                x => Err(format!("is {x:?}")),
            };
            checker.sample(Sampling::new("term", BOUNDS), &mut each_word(key), &mut |pilot, _| {
                let rounding = Rounding::new(pilot.words().iter().map(|&key| key_float(key)));
                Ok(Box::new(Mean::new(expected, [low, high], rounding)))
            })
        })
    }
}

/// That terms have the expected mean. Deviations from it are in units of the width of the bounds.
struct Mean {
    expected: f64,
    bounds: [f64; 2],
    width: f64,
    /// The least and the greatest term that rounding can give.
    possible: [f64; 2],
    rounding: Rounding,
    count: f64,
    sums: Sums,
}

impl Mean {
    fn new(expected: f64, bounds @ [low, high]: [f64; 2], rounding: Rounding) -> Self {
        let (width, sums) = (high - low, Sums::default());
        let mean = Self { expected, bounds, width, possible: bounds, rounding, count: 0.0, sums };
        let beyond = |end: f64, sign: f64| {
            let by_grid = (mean.rounding.beyond(end, sign) - end).abs().min(SMALL_MISFIT * width);
            end + sign * mean.error(end).max(by_grid)
        };
        Self { possible: [beyond(low, -1.0), beyond(high, 1.0)], ..mean }
    }

    /// The error of a term near `x`. What is only inferred may be a small part of the width.
    fn error(&self, x: f64) -> f64 {
        self.rounding.type_error(x)
            + self.rounding.arithmetic_error(x).min(SMALL_MISFIT * self.width)
    }

    fn deviation(&self) -> f64 {
        self.sums.sum / self.count
    }

    /// The most that a term can deviate, down and up.
    fn room(&self) -> [f64; 2] {
        [self.expected - self.possible[0], self.possible[1] - self.expected]
            .map(|room| room / self.width)
    }

    /// The evidence that the true deviation is not `shift`, if that of the terms is `seen`.
    ///
    /// Hoeffding's (1963) is the best there is for terms that lie at the bounds, and the stakes of
    /// [`Sums::drift`] are better for the others.
    fn evidence(&self, shift: f64, seen: f64) -> [f64; 2] {
        let ([below, above], n, gap) = (self.room(), self.count, seen - shift);
        let room @ [below, above] = [below + shift, above - shift].map(|room| room.max(1e-300));
        let hoeffding =
            deviance((below + gap).max(0.0), below) + deviance((above - gap).max(0.0), above);
        let squares = (self.sums.squares - 2.0 * shift * self.sums.sum + n * shift * shift)
            .max(n * gap * gap);
        [n * hoeffding / (below + above), Sums { sum: n * gap, squares }.drift(room)]
    }

    /// The deviations that the terms do not rule out at this rate.
    fn interval(&self, rate: f64) -> [f64; 2] {
        let ([below, above], seen) = (self.room(), self.deviation());
        let is_ruled_out = |shift| {
            self.evidence(shift, seen).into_iter().any(|evidence| evidence > LN_2 - rate.ln())
        };
        [
            first_where([-below, seen], |shift| !is_ruled_out(shift)),
            first_where([seen, above], is_ruled_out),
        ]
    }
}

impl Claim for Mean {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        let ([least, most], [low, high], mut sums) = (self.possible, self.bounds, Sums::default());
        for (index, &key) in draws.words().iter().enumerate() {
            let x = key_float(key);
            if x < least || x > most {
                return Err(Breach {
                    index,
                    fault: format!("is {x:?}, outside {low:?}..={high:?}"),
                });
            }
            sums.add((x - self.expected) / self.width);
        }
        self.sums =
            Sums { sum: self.sums.sum + sums.sum, squares: self.sums.squares + sums.squares };
        self.count += draws.len() as f64;
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let (mut strongest, seen, [below, above]) =
            (Strongest::default(), self.deviation(), self.room());
        let size = self.expected.abs() + self.width * (self.sums.squares / self.count).sqrt();
        let excused = tolerance + self.error(size) / self.width;
        let evidence = |seen: f64| self.evidence(seen.clamp(-excused, excused), seen);
        let detail = || {
            let error = seen * self.width;
            let (mean, side) = (self.expected + error, if error > 0.0 { "high" } else { "low" });
            let share = match self.expected {
                0.0 => String::new(),
                expected => format!(" ({}%)", rough(100.0 * (error / expected).abs())),
            };
            format!("the mean is {mean:?}, too {side} by {}{share}", rough(error.abs()))
        };
        evidence(seen).into_iter().for_each(|evidence| strongest.consider(evidence, detail));
        let statistic = strongest.finish("deviation", evidence(-below)[0].max(evidence(above)[0]));
        vec![Outcome::new("mean", "The estimator is biased.", Ok(vec![statistic])).with_share(0.8)]
    }

    fn misfit(&self, rate: f64) -> Misfit {
        let ([low, high], of) =
            (self.interval(rate), "the mean, as a share of the distance between its bounds,");
        Misfit { observed: self.deviation().abs(), bound: high.max(-low), of }
    }

    fn estimates(&self, rate: f64) -> Vec<Estimate> {
        let [low, high] = self.interval(rate).map(|deviation| deviation * self.width);
        let statement = format!("the mean is off by at most {}", rough_up(high.max(-low)));
        let [value, low, high] =
            [self.deviation() * self.width, low, high].map(|error| self.expected + error);
        vec![Estimate::new("mean", value, [low, high], statement)]
    }

    /// Wide bounds leave room for rare terms that no sample holds. A pass needs an interval that is
    /// narrow beside the terms' own spread, beside a t-test's interval, or beside the mean.
    fn review(&self, review: &mut Review) {
        let (seen, [low, high]) = (self.deviation(), self.interval(review.rate));
        let spread = (self.sums.squares / self.count - seen * seen).max(0.0).sqrt();
        let of_t_test = spread * (-2.0 * review.rate.ln() / self.count).sqrt();
        let narrow =
            (0.1 * spread).max(4.0 * of_t_test).max(0.01 * self.expected.abs() / self.width);
        let (radius, rounding) =
            ((high - seen).max(seen - low), 2.0 * self.error(self.expected) / self.width);
        let is_exact = (self.sums.squares / self.count).sqrt() <= rounding;
        if low.max(-high) > SMALL_MISFIT.max(review.tolerance) {
            review.doubt = Some(format!(
                "the mean is off by {}, which only the rounding of such large terms excuses: subtract \
                 a constant from them, or keep more digits",
                rough(seen.abs() * self.width)
            ));
        } else if radius > narrow.max(review.tolerance) && !is_exact {
            review.doubt = Some(format!(
                "the bounds are too wide to judge by: the terms average {} with a standard deviation of \
                 {}, but rare ones could move their mean by {}. Narrow the bounds, or draw more",
                Number(self.expected + seen * self.width),
                rough(spread * self.width),
                rough(radius * self.width),
            ));
        }
    }

    fn series(&self) -> Vec<Series> {
        vec![Series::of_values(Keys::Floats).lightly_watched()]
    }
}
