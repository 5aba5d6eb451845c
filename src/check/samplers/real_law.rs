//! A sampler against a distribution function on the real line.

use super::values::Values;
use super::{ensure_end, note_limits};
use crate::check::counts::{
    Edge, Fit, Grain, Keys, LAST_DIGITS, Partition, Split, favourites, first_where, float_key,
    key_float,
};
use crate::check::engine::{Breach, Checker, Claim, Draws, Maker, Misfit, Review};
use crate::check::rounding::{Excuse, FEWEST_BITS, Rounding};
use crate::check::sequence::{Outcomes, Series};
use crate::error::{Error, ensure};
use crate::runner::Outcome;

/// An overflow is a right answer if it is more probable than this: once in 10¹² largest budgets.
const POSSIBLE: f64 = 1e-24;
/// The draws that hold eight of a fault with probability 2⁻²⁴, and so miss it once in 3000 runs.
const RARE_FAULT: u64 = 1 << 27;

/// A distribution function, which is asked no further out than it has probability.
pub(super) struct RealLaw<'a> {
    support: [f64; 2],
    split: &'a dyn Fn(f64) -> Split,
    /// Bounds on the true split, given a value and the computed split there.
    pub(super) doubt: &'a dyn Fn(f64, Split) -> Edge,
    /// Where a uniform input of 0 or 1 may rightly take the sampler, or else infinities.
    ends: [f64; 2],
    /// Whether single values may have probability.
    pub(super) has_atoms: bool,
    /// The negative and the positive numbers nearest to zero at which it is asked, and the furthest.
    /// Some functions square their argument, and panic when that overflows or underflows.
    inner: [f64; 2],
    outer: [f64; 2],
}

impl<'a> RealLaw<'a> {
    pub(super) fn new(support: [f64; 2], split: &'a dyn Fn(f64) -> Split) -> Result<Self, Error> {
        let [min, max] = support;
        ensure!(min <= max, "distribution", "its support runs from {min:?} to {max:?}");
        let whole = Self {
            support,
            split,
            doubt: &|_, split| Edge::sharp(split),
            ends: support,
            has_atoms: false,
            inner: [0.0; 2],
            outer: [f64::MIN, f64::MAX],
        };
        let radii = || (0..9).map(|step| 10f64.powi(140 + 20 * step));
        let is_empty = |low: Split, high: Split| low.until(high) <= LAST_DIGITS;
        let zero = whole.at(0.0);
        let inner = [
            radii().map(|r| -1.0 / r).find(|&x| is_empty(whole.at(x), zero)).unwrap_or(0.0),
            radii().map(|r| 1.0 / r).find(|&x| is_empty(zero, whole.at(x))).unwrap_or(0.0),
        ];
        let outer = [
            radii().map(|r| -r).find(|&x| whole.at(x).below <= LAST_DIGITS).unwrap_or(f64::MIN),
            radii().find(|&x| whole.at(x).above <= LAST_DIGITS).unwrap_or(f64::MAX),
        ];
        Ok(Self { inner, outer, ..whole })
    }

    fn at(&self, x: f64) -> Split {
        let [min, max] = self.support;
        let asked = match x.clamp(self.outer[0], self.outer[1]) {
            x if x < 0.0 => x.min(self.inner[0]),
            x if x < self.inner[1] => 0.0,
            x => x + 0.0,
        };
        if x.min(asked) < min {
            Split::START
        } else if x.max(asked) >= max {
            Split::END
        } else {
            (self.split)(asked)
        }
    }

    fn edge(&self, x: f64) -> Edge {
        (self.doubt)(x, self.at(x))
    }

    fn quantile(&self, probability: f64) -> f64 {
        first_where([f64::MIN, f64::MAX], |x| self.at(x).below >= probability)
    }

    /// Lets the sampler reach those of `ends` that lie near the mass. Reaching another gives a wild
    /// outlier, as when a narrow normal law is truncated far out.
    pub(super) fn reaching_near(self, ends: [f64; 2]) -> Self {
        let [low, median, high] = [1e-7, 0.5, 1.0 - 1e-7].map(|p| self.quantile(p));
        let near = |end: f64, last: f64, otherwise| {
            if (end - last).abs() <= 2.0 * (last - median).abs() { end } else { otherwise }
        };
        let ends = [near(ends[0], low, f64::NEG_INFINITY), near(ends[1], high, f64::INFINITY)];
        Self { ends, ..self }
    }

    /// Makes sure that what seems to lie at or beyond an end is not probability gone missing.
    pub(super) fn ensure_ends(&self) -> Result<(), Error> {
        let [min, max] = self.support;
        if min == f64::NEG_INFINITY && self.at(f64::MIN).below > LAST_DIGITS {
            ensure_end((self.split)(min).below, 0.0, &format!("{min:?}"))?;
        }
        if max.is_finite() || self.at(f64::MAX).above > LAST_DIGITS {
            ensure_end((self.split)(max).below, 1.0, &format!("{max:?}"))?;
        }
        Ok(())
    }

    /// The claim that about so many `draws` follow the law, rounded as the keys of the pilot are.
    pub(super) fn claim(
        &self,
        pilot: &[u64],
        draws: u64,
        tolerance: f64,
    ) -> Result<RealClaim, Error> {
        let mut rounding = Rounding::new(pilot.iter().map(|&key| key_float(key)));
        let favourites: Vec<u64> =
            favourites(pilot).filter(|&key| key_float(key).is_finite()).collect();
        if self.has_atoms {
            let all = rounding.clone();
            let is_atom = |x| self.is_atom(x, all.error(x));
            if favourites.iter().map(|&key| key_float(key)).any(is_atom) {
                rounding = rounding.apart_from(is_atom);
            }
        }
        let (rounding, excuse) = rounding.limited(&|x| self.edge(x), self.quantile(0.5), tolerance);
        let grain =
            Grain { bits: rounding.input_bits(), reaches_ends: self.ends.map(f64::is_finite) };
        let most = |x: f64| {
            let [low, high] = [x - rounding.reach(x), x + rounding.reach(x)];
            let (low, high) =
                (self.edge(low.min(rounding.ceiling)), self.edge(high.max(-rounding.ceiling)));
            low.low.until(high.high) + 2.0 * grain.step()
        };
        let partition = self.partition(draws, &rounding, grain)?;
        let doubt = 2.0 * partition.doubt();
        // One value with much probability leaves the count of repeats nothing to show.
        let likeliest =
            rounding.repeated().map(most).try_fold(0.5f64.powi(FEWEST_BITS), |largest, p| {
                (p < 1e-3).then_some(largest.max(p + doubt))
            });

        let ([min, max], largest) = (self.support, rounding.largest());
        let overflows = [self.at(-largest).below, self.at(largest).above].map(|p| p > POSSIBLE);
        let lowest = if overflows[0] { f64::NEG_INFINITY } else { rounding.beyond(min, -1.0) };
        let highest = if overflows[1] { f64::INFINITY } else { rounding.beyond(max, 1.0) };
        let notes = rounding.note().into_iter().chain(self.range_notes(&rounding, draws));
        Ok(RealClaim {
            fit: Fit::new(partition, &favourites, &|key| most(key_float(key)) + doubt),
            support: self.support,
            possible: [lowest, highest].map(float_key),
            outcomes: likeliest.map(|probability| Outcomes::AtLeast(1.0 / probability)),
            notes: notes.collect(),
            grain,
            excuse,
            has_overflowed: pilot.iter().all(|&key| key_float(key).is_infinite()),
        })
    }

    /// Whether there is probability within `error` of a value, and none for some way around that.
    fn is_atom(&self, x: f64, error: f64) -> bool {
        let within = |radius: f64| self.at(x - radius).until(self.at(x + radius));
        within(error) > 1e-12 && within(4.0 * error) < 1.01 * within(error)
    }

    fn partition(&self, draws: u64, rounding: &Rounding, grain: Grain) -> Result<Partition, Error> {
        // A failed branch or a clamp puts too much probability on one value. These get a cell each.
        let suspects = [0.0, 1.0, -1.0].into_iter().chain(self.support).chain(self.ends);
        // Rounding may carry a narrow law past all of its own cuts, but not past these.
        let guards = [(1e-13, -1.001), (1.0 - 1e-13, 1.001)].map(|(probability, reaches)| {
            let x = self.quantile(probability);
            x + reaches * rounding.reach(x)
        });
        let mut special: Vec<u64> =
            suspects.flat_map(|x| [x.next_down(), x]).chain(guards).map(float_key).collect();
        let [first, last] =
            self.support.map(|end| float_key(end.clamp(self.outer[0], self.outer[1])));
        let at_key = |key| self.at(key_float(key));
        let cut =
            |special: &[u64]| Partition::new(Keys::Floats, first..last, special, draws, &at_key);
        let mut partition = cut(&special)?;
        if self.has_atoms {
            // Rounding may carry an atom across the cuts beside it, but not across these.
            let cuts = partition.cuts().iter().map(|&key| key_float(key));
            let atoms = cuts.filter(|&x| self.is_atom(x, rounding.error(x)));
            let beside = |x| [-2.0, 2.0].map(|errors| float_key(x + errors * rounding.error(x)));
            special.extend(atoms.flat_map(beside));
            partition = cut(&special)?;
        }
        for reading in rounding.readings() {
            partition.admit(|key, _| {
                let [low, high] = rounding.threshold(reading, key_float(key));
                let reaches_ends = [
                    grain.reaches_ends[0] && high >= self.ends[0],
                    grain.reaches_ends[1] && low <= self.ends[1],
                ];
                let [low, high] = [low, high].map(|x| self.edge(x));
                Grain { reaches_ends, ..grain }.widen(Edge { low: low.low, high: high.high })
            })?;
        }
        Ok(partition)
    }

    /// Notes on the probability at either end of the floats, if a sample would show it.
    fn range_notes(&self, rounding: &Rounding, draws: u64) -> impl Iterator<Item = String> {
        let (floor, ceiling) = (rounding.floor, rounding.ceiling);
        let small = self.at(-floor).until(self.at(floor));
        let large = self.at(-ceiling).below + self.at(ceiling).above;
        let ends = [
            (small, "below", floor, "underflow to 0"),
            (large, "above", ceiling, "overflow to infinity"),
        ];
        let varies = self.support[0] < self.support[1];
        ends.into_iter().filter(move |end| varies && end.0 * draws as f64 > 1.0).map(|(probability, side, bound, result)| {
            format!(
                "magnitudes {side} {bound:.1e} have probability {probability:.1e}, and are not told \
                 apart, since they may {result}"
            )
        })
    }
}

/// That draws follow a law on the real line.
pub(super) struct RealClaim {
    pub(super) fit: Fit,
    support: [f64; 2],
    /// The first and the last key that a sound sampler can give.
    possible: [u64; 2],
    outcomes: Option<Outcomes>,
    grain: Grain,
    excuse: Excuse,
    /// Whether the pilot has no finite value.
    has_overflowed: bool,
    pub(super) notes: Vec<String>,
}

impl Claim for RealClaim {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        let (keys, [first, last], [min, max]) = (draws.words(), self.possible, self.support);
        if let Some(index) = keys.iter().position(|&key| key < first || key > last) {
            let fault = format!(
                "is {:?}, not a finite number from {min:?} to {max:?}",
                key_float(keys[index])
            );
            return Err(Breach { index, fault });
        }
        self.fit.add(keys);
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        self.fit.tests(tolerance)
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.fit.misfit(rate)
    }

    fn review(&self, review: &mut Review) {
        self.excuse.review("the values", review);
        review.notes.extend(self.notes.iter().cloned());
        if review.has_failed {
            return;
        }
        if self.has_overflowed {
            review.doubt =
                Some("every value is infinite, as if in `f32`: scale the law down".into());
        }
        review.notes.push(self.grain.note());
        note_limits(review, self.fit.partition());
        if review.draws < RARE_FAULT && review.is_endless {
            review.notes.push(format!(
                "an outlier that comes once in 2^24 draws, as when a uniform f32 is 0, takes \
                 {RARE_FAULT} draws to show"
            ));
        }
    }

    fn series(&self) -> Vec<Series> {
        vec![Series::of_values(Keys::Floats)]
    }

    fn outcomes(&self) -> Option<Outcomes> {
        self.outcomes
    }
}

impl Values<'_, f64> {
    /// Tests the claim that `make` makes of floats. NaN is a breach.
    pub(super) fn check_real(
        self,
        checker: &mut Checker<'_>,
        make: &mut Maker<'_, '_>,
    ) -> Result<(), Error> {
        self.check(
            checker,
            |x| if x.is_nan() { Err("is NaN".into()) } else { Ok(float_key(x)) },
            make,
        )
    }
}
