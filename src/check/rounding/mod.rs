//! How a sampler rounds, as far as its pilot shows. Every check has this one model.
//!
//! The right rounding to the sampler's type, `f32` or `f64`, is always allowed. All else is
//! inferred from the suspect's own output: a few more units in the last place, or a grid. That may
//! only [excuse] a small misfit.
//!
//! Merely tolerating an error of one step would hide real flaws behind a grid. Instead each grid
//! that holds the whole sample, with each direction of rounding, is a *reading* with probabilities
//! of its own, and a sampler is sound if one reading fits.

mod excuse;
mod grid;
mod integers;

pub(super) use excuse::{Allowance, Excuse, OUT_OF_RANGE, SMALL_MISFIT};
pub(super) use integers::Precision;

use super::counts::{Edge, first_where};
use excuse::{CONSTANT, STRAY};
use grid::{Direction, Grid};

/// The relative error allowed to arithmetic in `f32`, and in `f64`.
const SINGLE_ERROR: f64 = 1.0 / (1u64 << 22) as f64;
const DOUBLE_ERROR: f64 = 1.0 / (1u64 << 46) as f64;
/// A sampler's intermediate results may be this much further from 1 than its output.
const HEADROOM: f64 = 1024.0;
/// In a smaller pilot a fine grid may go unseen.
const TELLING_PILOT: usize = 4096;
/// No value of a continuous law may be more probable than with an input of so many bits.
pub(super) const FEWEST_BITS: i32 = 16;

/// One way of rounding, or none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading(Option<(Grid, Direction)>);

/// What a pilot shows of a sampler's precision.
#[derive(Clone, Debug)]
pub(super) struct Rounding {
    /// The values, sorted, and the finite ones, each once.
    sorted: Vec<f64>,
    pub(super) distinct: Vec<f64>,
    pub(super) repeats: usize,
    pub(super) smallest_gap: f64,
    /// Magnitudes below this may underflow to 0, and those above the ceiling may overflow.
    pub(super) floor: f64,
    pub(super) ceiling: f64,
    /// Whether every value is an `f32`.
    pub(super) is_single: bool,
    is_whole: bool,
    /// The error of arithmetic beyond the last rounding: a share of the value, and a distance.
    relative: f64,
    absolute: f64,
    grids: Vec<Grid>,
    /// Whether the smallest gap may be the step of a grid that was not tried.
    may_have_grid: bool,
}

impl Rounding {
    /// For values none of which is NaN.
    pub(super) fn new(pilot: impl Iterator<Item = f64>) -> Self {
        Self::of_values(pilot.collect())
    }

    fn of_values(mut sorted: Vec<f64>) -> Self {
        sorted.sort_unstable_by(f64::total_cmp);
        let mut distinct: Vec<f64> = sorted.iter().copied().filter(|x| x.is_finite()).collect();
        let (drawn, median) = (distinct.len(), distinct.get(distinct.len() / 2).copied());
        distinct.dedup();
        let is_single = distinct.iter().all(|&x| f64::from(x as f32) == x);
        let [floor, ceiling] = usable_range(&distinct, is_single);
        let rounding = Self {
            repeats: drawn - distinct.len(),
            floor,
            ceiling,
            smallest_gap: f64::INFINITY,
            is_single,
            is_whole: distinct.iter().all(|x| x.fract() == 0.0),
            // A constant shows no arithmetic: it must be the right rounding.
            relative: if is_single && distinct.len() > 1 { SINGLE_ERROR } else { DOUBLE_ERROR },
            absolute: 0.0,
            grids: Vec::new(),
            may_have_grid: true,
            distinct,
            sorted,
        };
        let rounding = rounding.with_grids(median);
        Self { absolute: rounding.cancellation(), ..rounding }
    }

    /// The rounding of the values other than those that are `exact`, as the atoms of a law are.
    pub(super) fn apart_from(mut self, is_exact: impl Fn(f64) -> bool) -> Self {
        self.distinct.retain(|&x| !is_exact(x));
        let median = self.distinct.get(self.distinct.len() / 2).copied();
        self.with_grids(median)
    }

    fn with_grids(mut self, median: Option<f64>) -> Self {
        self.smallest_gap =
            self.distinct.windows(2).map(|x| x[1] - x[0]).fold(f64::INFINITY, f64::min);
        Self { grids: self.find_grids(median), ..self }
    }

    /// Values that repeat may be differences of larger ones, as (100 + 0.01) − 100 is. Such an error
    /// is a tiny part of the distance between them. Whole numbers have none.
    fn cancellation(&self) -> f64 {
        let gaps = self.distinct.windows(2).filter(|x| x[1] - x[0] > 1e-9 * x[1].abs());
        match gaps.map(|x| x[1] - x[0]).reduce(f64::min) {
            Some(gap) if self.repeats > 0 && !self.is_whole => {
                gap * if self.is_single { 1e-3 } else { 1e-6 }
            }
            _ => 0.0,
        }
    }

    /// The error of the right rounding of `x`, underflow included. Between two doubles no
    /// distribution function can be asked, so for those it is a whole unit in the last place.
    pub(super) fn type_error(&self, x: f64) -> f64 {
        let binade = f64::from_bits(x.abs().min(f64::MAX).to_bits() >> 52 << 52);
        let single = if self.is_single { f64::from(f32::EPSILON) / 2.0 } else { 0.0 };
        binade * (single + f64::EPSILON) + self.floor
    }

    /// The error of the sampler's arithmetic near `x`.
    pub(super) fn error(&self, x: f64) -> f64 {
        self.type_error(x) + self.relative * x.abs().min(f64::MAX) + self.absolute
    }

    /// The error near `x` beyond the last rounding, for checks that have no law to weigh it against
    /// and must bound it themselves. A constant has it too, and whole numbers have none from `f32`.
    pub(super) fn arithmetic_error(&self, x: f64) -> f64 {
        let relative = if self.is_single && !self.is_whole { SINGLE_ERROR } else { DOUBLE_ERROR };
        relative * x.abs().min(f64::MAX) + self.absolute
    }

    /// The step near `x` of the coarsest grid that holds the sample, or 0.
    pub(super) fn grid_step(&self, x: f64) -> f64 {
        self.grids
            .iter()
            .map(|grid| grid.around(x))
            .map(|(below, above)| above - below)
            .fold(0.0, f64::max)
    }

    /// Many values with a least distance lie on some grid, even if on none that was tried. So do a
    /// few that are all but neighbours, as the exponentials of large numbers are.
    fn unknown_step(&self, x: f64) -> f64 {
        let is_close = self.smallest_gap <= 64.0 * self.error(x);
        let is_unknown = self.grids.is_empty() && (self.distinct.len() > 16 || is_close);
        if self.may_have_grid && is_unknown { self.smallest_gap } else { 0.0 }
    }

    /// The most by which a value near `x` may differ from the exact one, under any reading.
    pub(super) fn reach(&self, x: f64) -> f64 {
        self.error(x) + self.grid_step(x) + self.unknown_step(x)
    }

    /// Weighs what was inferred against a law, which has this `median`. If it would excuse a gross
    /// misfit, it is withdrawn.
    pub(super) fn limited(
        self,
        law: &dyn Fn(f64) -> Edge,
        median: f64,
        tolerance: f64,
    ) -> (Self, Excuse) {
        let within = |x: f64, radius: f64| {
            [
                law((x - radius).min(self.ceiling)).low.below,
                law((x + radius).max(-self.ceiling)).high.below,
            ]
        };
        // Where the law itself has one value, arithmetic may miss that by its last digits.
        let is_at_atom = |x: f64| {
            let (error, [from, to]) = (self.error(x), within(x, self.error(x)));
            to - from > 1e-3 && x.is_finite() && {
                let middle =
                    first_where([x - error, x + error], |y| law(y).high.below >= from.midpoint(to));
                law(middle.next_down()).low.until(law(middle.next_up()).high) >= 0.99 * (to - from)
            }
        };
        // Values that the law itself has are not rounded to the grid on which they happen to lie.
        if !self.distinct.is_empty() && self.distinct.iter().all(|&x| is_at_atom(x)) {
            return (Self { grids: Vec::new(), may_have_grid: false, ..self }, Excuse::default());
        }
        let strict = |x: f64| if is_at_atom(x) { self.error(x) } else { self.type_error(x) };
        let mut excuse = Excuse::new(&self.sorted, median, &|x, allowance| match allowance {
            Allowance::Type => within(x, strict(x)),
            Allowance::Grid => within(x, strict(x).max(self.grid_step(x) / 2.0)),
            Allowance::All => within(x, self.reach(x)),
        });
        let mass = |[below, up_to]: [f64; 2]| up_to - below;
        let is_lost = self.sorted.iter().all(|&x| x == 0.0 || x.is_infinite());
        excuse.objection = match self.sorted[..] {
            _ if is_lost && mass(within(0.0, 1e-300)) < 0.5 => Some(OUT_OF_RANGE),
            [x, .., y] if x == y && mass(within(x, strict(x))) < 1.0 - STRAY => Some(CONSTANT),
            _ => None,
        };
        if excuse.is_gross(tolerance) {
            return (
                Self {
                    relative: 0.0,
                    absolute: 0.0,
                    grids: Vec::new(),
                    may_have_grid: false,
                    ..self
                },
                excuse,
            );
        }
        (self, excuse)
    }

    /// The share of the pilot that its commonest value has.
    pub(super) fn commonest_share(&self) -> f64 {
        let most = self.sorted.chunk_by(|a, b| a == b).map(<[f64]>::len).max();
        most.unwrap_or(0) as f64 / self.sorted.len() as f64
    }

    /// The values that came more than once.
    pub(super) fn repeated(&self) -> impl Iterator<Item = f64> {
        self.sorted.chunk_by(|a, b| a == b).filter(|run| run.len() > 1).map(|run| run[0])
    }

    /// The largest magnitude that is sure not to round to infinity.
    pub(super) fn largest(&self) -> f64 {
        let largest = if self.is_single { f32::MAX.into() } else { f64::MAX };
        largest - self.error(largest)
    }

    /// The step of the even grid that holds the sample.
    pub(super) fn step(&self) -> Option<f64> {
        if let Some(&Grid::Even { step, .. }) = self.grids.first() { Some(step) } else { None }
    }

    /// The bits of the uniform numbers behind the sampler, at the fewest.
    pub(super) fn input_bits(&self) -> i32 {
        if self.is_single || self.repeats > 0 { 22 } else { 31 }
    }

    pub(super) fn readings(&self) -> Vec<Reading> {
        let directions =
            [Direction::Nearest, Direction::Down, Direction::Up, Direction::TowardZero];
        let rounded = self.grids.iter().flat_map(|&grid| directions.map(|to| Some((grid, to))));
        [None].into_iter().chain(rounded).map(Reading).collect()
    }

    /// Bounds on the exact value up to which the output is at most `x`.
    pub(super) fn threshold(&self, reading: Reading, x: f64) -> [f64; 2] {
        let [low, high] = self.unbounded_threshold(reading, x);
        [low.min(self.ceiling), high.max(-self.ceiling)]
    }

    /// The same, if nothing overflows.
    fn unbounded_threshold(&self, Reading(reading): Reading, x: f64) -> [f64; 2] {
        let Some((grid, direction)) = reading else {
            let error = self.error(x) + self.unknown_step(x);
            return [x - error, x + error];
        };
        let error = self.error(x.abs() + grid.origin().abs());
        [-error, error].map(|error| {
            let (below, above) = grid.around(x + 4.0 * error);
            error
                + match direction {
                    Direction::Nearest => below.midpoint(above),
                    Direction::Down => above,
                    Direction::TowardZero if below + above > 0.0 => above,
                    Direction::Up | Direction::TowardZero => below,
                }
        })
    }

    /// How far rounding can carry a value past an end of the support, in the direction of `sign`.
    pub(super) fn beyond(&self, end: f64, sign: f64) -> f64 {
        if !end.is_finite() {
            return sign * f64::MAX;
        }
        let overshoots = self.grids.iter().map(|grid| {
            let (below, above) = grid.around(end);
            let error = 4.0 * self.error(end.abs() + grid.origin().abs());
            if (end - below).min(above - end) <= error {
                0.0
            } else {
                error + if sign < 0.0 { end - below } else { above - end }
            }
        });
        let is_small = self.sorted.len() < TELLING_PILOT && self.distinct.len() > 16;
        let unseen = if is_small && self.may_have_grid && self.step().is_none() {
            self.smallest_gap
        } else {
            0.0
        };
        end + sign * overshoots.fold(self.error(end) + unseen, f64::max)
    }

    /// What the report should say, if the output is rounded.
    pub(super) fn note(&self) -> Option<String> {
        let form = match self.grids.first() {
            Some(Grid::Even { step, .. }) => format!("steps of {:?}", *step as f32),
            Some(Grid::Significant { base, digits }) => {
                format!("{digits} significant digits in base {base}")
            }
            None if self.is_single && self.distinct.len() > 2 => "single precision".into(),
            None => return None,
        };
        let hidden = if self.grids.is_empty() {
            ""
        } else {
            ", up or down too: that hides a shift of half a step"
        };
        Some(format!("the values are rounded to {form}, which is allowed for{hidden}"))
    }
}

/// The least and the greatest magnitude that a sampler with these values must get right.
///
/// A sampler scales a standard variate, which may have underflowed or overflowed before. So the
/// limits of the type move with the size of the values, as far as a scale is likely to go.
/// Subnormal numbers may always be flushed to 0.
fn usable_range(values: &[f64], is_single: bool) -> [f64; 2] {
    let (normal, largest, scales) = match is_single {
        true => (f32::MIN_POSITIVE.into(), f32::MAX.into(), 1e10),
        false => (f64::MIN_POSITIVE, f64::MAX, 1e100),
    };
    let sizes = || values.iter().map(|x| x.abs()).filter(|&size| size > 0.0);
    let top = sizes().fold(0.0, f64::max).min(scales);
    let bottom = sizes().fold(1.0, f64::min).max(1.0 / scales);
    [normal * (HEADROOM * top).max(1.0), largest / HEADROOM * bottom]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::to_unit;
    use crate::testing::{assert_close, random_words};

    fn of(round: impl Fn(f64) -> f64) -> Rounding {
        let exponential = |word| round(-(1.0 - to_unit(word)).ln());
        Rounding::new(random_words(1, 1 << 15).into_iter().map(exponential))
    }

    #[test]
    fn finds_even_grids() {
        assert_close(of(|x| (x * 20.0).round() / 20.0).step().unwrap(), 0.05, 1e-12);
        assert_close(of(|x| f64::from((x as f32 * 1e3).floor() / 1e3)).step().unwrap(), 1e-3, 1e-6);
        assert_close(of(|x| 1e9 + (x * 3.0).floor() / 3.0 + 0.1).step().unwrap(), 1.0 / 3.0, 1e-6);
    }

    #[test]
    fn finds_significant_digits() {
        let printed = of(|x| format!("{x:.2e}").parse().unwrap());
        assert!(printed.grids.contains(&Grid::Significant { base: 10.0, digits: 3 }));
        let truncated = of(|x| f64::from_bits(x.to_bits() >> 45 << 45));
        assert!(truncated.grids.contains(&Grid::Significant { base: 2.0, digits: 8 }));
    }

    #[test]
    fn finds_no_grid_where_there_is_none() {
        assert_eq!(of(|x| x).note(), None);
        assert_eq!(of(|_| 1000.0).grids, []);
        assert_eq!(of(|x| f64::from(x as f32)).grids, []);
        assert_eq!(Rounding::new([f64::INFINITY].into_iter()).grids, []);
    }
}
