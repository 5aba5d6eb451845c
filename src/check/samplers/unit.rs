//! Floats that should be uniform between 0 and 1.

use crate::check::Options;
use crate::check::counts::{Edge, Fit, Keys, Partition, Split, favourites, float_key, key_float};
use crate::check::engine::{
    Breach, Checker, Claim, Constraint, Draws, Misfit, Review, Sampling, each_word,
};
use crate::check::rounding::{FEWEST_BITS, Rounding};
use crate::check::sequence::{Outcomes, Series};
use crate::error::Error;
use crate::fit::scan::{Chance, Scan, bounded};
use crate::kernel::popcount::count_by_position;
use crate::report::Report;
use crate::runner::Outcome;
use crate::stat_test::Statistic;
use std::f64::consts::LN_2;
use std::fmt;

const BOUNDS: Constraint = Constraint {
    name: "bounds",
    meaning: "A value lies outside the interval. Rounding to a narrower type can carry one to 1.",
};

/// Which ends of the unit interval a sampler may return.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interval {
    /// [0, 1)
    #[default]
    ClosedOpen,
    /// (0, 1]
    OpenClosed,
    /// (0, 1)
    Open,
    /// \[0, 1\]
    Closed,
}

impl Interval {
    fn contains(self, x: f64) -> bool {
        (x > 0.0 && x < 1.0)
            || (x == 0.0 && matches!(self, Self::ClosedOpen | Self::Closed))
            || (x == 1.0 && matches!(self, Self::OpenClosed | Self::Closed))
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ClosedOpen => "[0, 1)",
            Self::OpenClosed => "(0, 1]",
            Self::Open => "(0, 1)",
            Self::Closed => "[0, 1]",
        })
    }
}

impl Options {
    /// [`unit_f64`](crate::check::unit_f64) with these options.
    pub fn unit_f64(&self, mut sample: impl FnMut() -> f64) -> Report {
        self.check_unit("unit-f64", &mut sample)
    }

    /// [`unit_f32`](crate::check::unit_f32) with these options.
    pub fn unit_f32(&self, mut sample: impl FnMut() -> f32) -> Report {
        self.check_unit("unit-f32", &mut || f64::from(sample()))
    }

    fn check_unit(&self, name: &str, sample: &mut dyn FnMut() -> f64) -> Report {
        let (interval, sampling) = (self.interval, Sampling::new("draw", BOUNDS));
        let key = || match sample() {
            x if interval.contains(x) => Ok(float_key(x)),
            x => Err(format!("is {x:?}, outside {interval}")),
        };
        Checker::report(name, self, 1, |checker| {
            checker.sample(sampling, &mut each_word(key), &mut |pilot, draws| {
                Ok(Box::new(Uniform::new(pilot.words(), draws)?))
            })
        })
    }
}

/// The first 64 binary places of a number from 0 to 1.
fn places(x: f64) -> u64 {
    (x * 18_446_744_073_709_551_616.0) as u64
}

/// The number of bits b for which neighbouring values are 2⁻ᵇ apart, where they are sparsest.
/// With it comes the number of draws that show it.
fn resolution(pilot: &[u64]) -> (i32, usize) {
    let rounding = Rounding::new(pilot.iter().map(|&key| key_float(key)));
    let values = &rounding.distinct;
    let upper = &values[values.partition_point(|&x| x < 0.5)..values.partition_point(|&x| x < 1.0)];
    let values = if upper.len() > 1 { upper } else { values };
    let changed = values.iter().fold(0, |changed, &x| changed | places(x) ^ places(values[0]));
    // An integer divided by other than a power of two fills all places, but keeps its distance.
    let is_dense = rounding.repeats >= 8 && values.len() > 1024;
    let step = rounding.step().or(is_dense.then_some(rounding.smallest_gap));
    let bits = (64 - changed.trailing_zeros() as i32)
        .min(step.map_or(64, |step| (-step.log2()).round() as i32));
    (bits, pilot.iter().filter(|&&key| key_float(key) >= values[0]).count())
}

/// That draws are uniform from 0 to 1, at a resolution of [`FEWEST_BITS`] or more.
struct Uniform {
    fit: Fit,
    bits: i32,
    /// The draws from which the resolution is known.
    witnesses: usize,
    draws: u64,
    /// The ones in each binary place.
    ones: [u64; 64],
}

impl Uniform {
    fn new(pilot: &[u64], draws: u64) -> Result<Self, Error> {
        let (bits, witnesses) = resolution(pilot);
        let (cuts, half) = (float_key(0.0)..float_key(1.0), float_key(0.5));
        let special = [cuts.start, half - 1, half, cuts.end - 1];
        let mut partition = Partition::new(Keys::Floats, cuts, &special, draws, &|key| {
            Split::up_to(key_float(key))
        })?;
        // Twice the step, since the resolution is rounded to whole bits.
        let slack = 0.5f64.powi(bits.max(FEWEST_BITS) - 1);
        partition.admit(|_, split| Edge::sharp(split).widened(slack))?;
        let favourites: Vec<u64> = favourites(pilot).collect();
        let fit = Fit::new(partition, &favourites, &|_| 0.5f64.powi(FEWEST_BITS - 1));
        Ok(Self { fit, bits, witnesses, draws: 0, ones: [0; 64] })
    }

    /// Each draw of a sampler that is fine enough falls on a given coarser grid by chance. Two
    /// draws, and the choice of a part of their distance, fix the grid.
    fn coarseness(&self, tolerance: f64) -> Statistic {
        let is_tolerated = 0.5f64.powi(self.bits) <= tolerance;
        let lacking = if is_tolerated { 0 } else { (FEWEST_BITS - self.bits).max(0) };
        let ln_tail =
            |lacking: i32| (17.0 - (self.witnesses as f64 - 2.0) * f64::from(lacking)) * LN_2;
        bounded("bits lacking", lacking.into(), ln_tail(lacking))
            .never_below(ln_tail(FEWEST_BITS))
            .with_detail(format!("{} bits, where {FEWEST_BITS} are the least", self.bits))
    }

    fn bias(&self) -> Statistic {
        let mut scan = Scan::default();
        // Rounding may bias the last places, and each earlier one half as much.
        for place in 1..self.bits - 1 {
            let chance = Chance::exactly(0.5).widened(0.5f64.powi(self.bits - place));
            scan.count(self.ones[64 - place as usize], self.draws, chance, || {
                format!("a one in binary place {place}")
            });
        }
        scan.finish("largest bias")
    }
}

impl Claim for Uniform {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        let words: Vec<u64> = draws.words().iter().map(|&key| places(key_float(key))).collect();
        count_by_position(&words, &mut self.ones);
        self.draws += words.len() as u64;
        self.fit.add(draws.words());
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let meaning = "The values are built from too few random bits.";
        let mut tests =
            vec![Outcome::new("resolution", meaning, Ok(vec![self.coarseness(tolerance)]))];
        tests.extend(self.fit.tests(tolerance));
        let bias = match tolerance {
            0.0 => Ok(vec![self.bias()]),
            _ => Err(Error::not_applicable("a tolerance on intervals allows any last places")),
        };
        tests.push(Outcome::new(
            "places",
            "A binary place of the values is stuck or biased.",
            bias,
        ));
        tests
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.fit.misfit(rate)
    }

    fn review(&self, review: &mut Review) {
        review.notes.push(format!("the resolution is {} bits", self.bits));
    }

    fn series(&self) -> Vec<Series> {
        vec![Series::of_values(Keys::Floats)]
    }

    fn outcomes(&self) -> Option<Outcomes> {
        Some(Outcomes::AtLeast(2f64.powi(FEWEST_BITS - 1)))
    }
}
