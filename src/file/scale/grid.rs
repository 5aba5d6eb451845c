//! What a float is worth: the rule by which it becomes a draw.
//!
//! Floats have no more bits than their generator gave them, and no more than were saved. So each
//! is taken back to the coarser of two grids: the generator's multiples of 1/m, where the digits
//! show them, or else the numbers that rounding left. Rounding gives each end of the interval half
//! a step, so the two ends count as one value.
//!
//! Where the steps are unequal, or do not divide the interval, a value is *spread*: a hash picks a
//! point among those that are rounded to it. Rounded uniform numbers thus become uniform again.

use super::decimal::Number;
use super::precision::Precision;
use crate::kernel::mix::derive;
use crate::source::{Format, Legend, to_unit};
use std::fmt;

/// The binary places of a double, and of a single, from ½ to 1.
pub(super) const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;
pub(super) const SINGLE_BITS: u32 = f32::MANTISSA_DIGITS;
/// The last bits of a double that arithmetic leaves uneven. With 12 dropped, a draw stands for
/// 4,096 doubles, among which a few more or less do not show.
pub(super) const BLURRED_BITS: u32 = 12;
/// The same for a single, which has fewer to spare.
pub(super) const BLURRED_SINGLE_BITS: u32 = 8;
/// How far a value may lie beyond other ends than 0 and 1, as a share of the interval. The ends
/// may have been rounded to single precision.
const END_MARGIN: f64 = 1e-7;
/// From so many bits on, a spread value gives up so many. It has fewer steps than the values, so
/// that most equal values stay equal. Many steps get a wider margin, since the generator behind
/// them may have had hardly more.
const SPREAD_MARGINS: [(u32, u32); 3] = [(22, 8), (16, 4), (6, 2)];
/// The most bits of a spread value that is coarser than all of those.
const COARSE_SPREAD_BITS: u32 = 4;
/// Singles with at least so many bits in the interval may be a generator's own, scaled.
const FINE_SINGLE_BITS: u32 = 20;

/// The ends between which floats should be uniform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Interval {
    pub(super) fn width(self) -> f64 {
        self.high - self.low
    }

    pub(super) fn largest(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub(super) fn is_unit(self) -> bool {
        (self.low, self.high) == (0.0, 1.0)
    }

    /// The place of `x`, from 0 to 1.
    pub(super) fn unit(self, x: f64) -> f64 {
        (x - self.low) / self.width()
    }

    /// The binary places of a double that are left after scaling it to [0, 1].
    pub(super) fn scaled_bits(self) -> u32 {
        let lost = ((self.largest() / self.width()) as u64).saturating_add(1).ilog2();
        DOUBLE_BITS.saturating_sub(lost + BLURRED_BITS).max(1)
    }

    /// The steps over which numbers of a precision are spread.
    pub(super) fn spread(self, precision: Precision) -> Steps {
        let count = self.width() / precision.step_below(self.largest());
        let bits = (count as u64).max(2).ilog2();
        let bits = match SPREAD_MARGINS.iter().find(|&&(least, _)| bits >= least) {
            _ if precision == Precision::SINGLE && bits >= FINE_SINGLE_BITS => {
                bits.min(SINGLE_BITS) - BLURRED_SINGLE_BITS
            }
            Some((_, margin)) => bits - margin,
            None => bits.min(COARSE_SPREAD_BITS),
        };
        Steps::Spread { precision, bits: bits.min(self.scaled_bits()) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Steps {
    /// A draw is the value rounded to so many decimals, of the `saved` ones if its printing hides
    /// them. The interval starts at the step `first`.
    Decimals { decimals: i32, saved: Option<i32>, first: i64, modulus: u64 },
    /// A draw is the nearest multiple of 1/`of`, less its `dropped` low bits, modulo `modulus`.
    Multiples { of: u64, dropped: u32, modulus: u64 },
    /// A draw is the leading `bits` of a point that is rounded to the value.
    Spread { precision: Precision, bits: u32 },
}

impl Steps {
    /// The `bits` leading binary places of multiples of 2^−`of`.
    pub(super) fn binary(of: u32, bits: u32) -> Self {
        Self::Multiples { of: 1 << of, dropped: of - bits, modulus: 1 << bits }
    }

    /// The number of different draws.
    pub(super) fn count(self) -> u64 {
        match self {
            Self::Decimals { modulus, .. } | Self::Multiples { modulus, .. } => modulus,
            Self::Spread { bits, .. } => 1 << bits,
        }
    }

    /// The same steps, cut to the stated leading bits where they are binary.
    pub(super) fn narrowed(self, stated: Option<u32>) -> Self {
        match (self, stated) {
            (Self::Multiples { of, dropped, modulus }, Some(bits)) if modulus.is_power_of_two() => {
                let extra = modulus.ilog2().saturating_sub(bits);
                Self::Multiples { of, dropped: dropped + extra, modulus: modulus >> extra }
            }
            (Self::Spread { precision, bits }, Some(stated)) => {
                Self::Spread { precision, bits: bits.min(stated) }
            }
            _ => self,
        }
    }
}

/// The rule by which the floats of one input become draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Grid {
    interval: Interval,
    steps: Steps,
    /// The number of possible draws, and the distance between those of successive steps. That is 1
    /// unless the values are held to more bits than they have.
    modulus: u64,
    stride: u64,
}

impl Grid {
    pub(super) fn new(interval: Interval, steps: Steps) -> Self {
        Self { interval, steps, modulus: steps.count(), stride: 1 }
    }

    /// The same steps as draws of more bits, most of which then never come.
    pub(super) fn held_to(self, bits: u32) -> Self {
        Self { modulus: 1 << bits, stride: (1 << bits) / self.steps.count(), ..self }
    }

    pub(super) fn format(self) -> Format {
        Format::up_to(self.modulus - 1)
    }

    pub(super) fn legend(self) -> Legend {
        Legend::Floats { low: self.interval.low, high: self.interval.high }
    }

    /// The draw of the `index`-th number, unless it lies outside the interval.
    #[inline]
    pub(super) fn draw(&self, number: Number, index: u64) -> Option<u64> {
        self.step(number, index).map(|step| step * self.stride)
    }

    #[inline(always)]
    fn step(&self, Number { x, written }: Number, index: u64) -> Option<u64> {
        let unit = self.interval.unit(x);
        let margin = if self.interval.is_unit() { 0.0 } else { END_MARGIN };
        let is_inside = (0.0 - margin..=1.0 + margin).contains(&unit);
        match self.steps {
            Steps::Multiples { of, dropped, modulus } => {
                // This is `round`, which would be a call on processors that lack it.
                let exact = unit.clamp(0.0, 1.0) * of as i64 as f64;
                let nearest = exact as i64 + i64::from(exact - exact as i64 as f64 >= 0.5);
                let step = nearest as u64 >> dropped;
                is_inside.then(|| if step < modulus { step } else { step % modulus })
            }
            Steps::Decimals { decimals, saved, first, modulus } => {
                let step = match saved {
                    Some(saved) => {
                        let ratio = 10i128.pow((saved - decimals) as u32);
                        let fine = (x * 10f64.powi(saved)).round() as i64;
                        (i128::from(fine) + ratio / 2).div_euclid(ratio)
                    }
                    None => written?.scaled(decimals)?,
                };
                is_inside.then(|| (step as i64 - first).rem_euclid(modulus as i64) as u64)
            }
            Steps::Spread { precision, bits } => {
                let [from, to] = precision.cell(x).map(|end| self.interval.unit(end));
                let (from, to) = (from.max(0.0), to.min(1.0));
                let point = from + (to - from) * to_unit(derive(x.to_bits(), index));
                (x.is_finite() && (is_inside || from < to))
                    .then(|| ((point * (1u64 << bits) as f64) as u64).min((1 << bits) - 1))
            }
        }
    }

    /// How finely the values are judged, in words.
    pub(super) fn fineness(self) -> String {
        match self.steps {
            Steps::Decimals { decimals, .. } if self.stride == 1 => {
                format!("judged to {decimals} decimal{}", if decimals == 1 { "" } else { "s" })
            }
            _ if self.modulus.is_power_of_two() => {
                format!("judged to {} bits", self.modulus.ilog2())
            }
            _ => format!("judged as multiples of 1/{}", self.modulus),
        }
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Interval { low, high } = self.interval;
        write!(f, "floats from {low} to {high}, {}", self.fineness())
    }
}
