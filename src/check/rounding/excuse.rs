//! The suspect does not write its own excuse.
//!
//! An allowance that was inferred from the draws is weighed by the misfit that is left without it:
//! the largest error in the probability of an interval, if values may only be rounded to their type.
//!
//! | That misfit | Becomes |
//! |---|---|
//! | Up to [`SMALL_MISFIT`] | Excused |
//! | Up to [`GROSS_MISFIT`] | Excused, but there is no pass |
//! | More | Not excused, so the tests fail it |

use crate::check::engine::{Review, hoeffding_radius, rough, rough_up};
use std::f64::consts::FRAC_PI_2;

pub(crate) const SMALL_MISFIT: f64 = 0.05;
const GROSS_MISFIT: f64 = 0.5;
/// Why a constant is no pass, if the law has more than [`STRAY`] that rounds to other values.
pub(super) const CONSTANT: &str = "all values are equal, as rounding makes most but not all of the law: keep more digits, or draw more";
pub(super) const STRAY: f64 = 1e-4;
/// Why values that may all have underflowed or overflowed are no pass.
pub(crate) const OUT_OF_RANGE: &str = "the values are all 0 or infinite, as if the law lay beyond the \
                                       range of `f32`: rescale it, or compute in `f64`";

/// What is allowed of a value's distance from the exact one.
#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    /// The right rounding to its type.
    Type,
    /// That, or to the nearest point of the grid on which the sample lies.
    Grid,
    /// All that was inferred.
    All,
}

/// What the inferred allowances hide of a pilot.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Excuse {
    /// The most probability that they add to one value, and that its grid alone does.
    capacity: f64,
    by_grid: f64,
    /// The misfit without them. It is not worked out if they have little capacity.
    misfit: f64,
    draws: u64,
    /// Why the pilot is no pass, whatever the misfit.
    pub(super) objection: Option<&'static str>,
}

impl Excuse {
    /// For a sorted pilot, and a law with this `median`. `around` has the probability of what is
    /// surely below a value, and of what may be up to it.
    pub(crate) fn new<T: Copy + PartialOrd>(
        sorted: &[T],
        median: T,
        around: &dyn Fn(T, Allowance) -> [f64; 2],
    ) -> Self {
        let quantiles =
            |parts: usize| (0..=parts).map(move |part| sorted[part * (sorted.len() - 1) / parts]);
        let added = |x: T, allowance| {
            let ([from, to], [least, most]) = (around(x, allowance), around(x, Allowance::Type));
            (to - from) - (most - least)
        };
        let capacity =
            quantiles(16).chain([median]).map(|x| added(x, Allowance::All)).fold(0.0, f64::max);
        if capacity <= SMALL_MISFIT / 4.0 {
            return Self::default();
        }
        let (mut excess, mut lack, n) = (0f64, 0f64, sorted.len() as f64);
        for x in quantiles(128) {
            let [below, up_to] = around(x, Allowance::Type);
            excess = excess.max(sorted.partition_point(|&y| y <= x) as f64 / n - up_to);
            lack = lack.max(below - sorted.partition_point(|&y| y < x) as f64 / n);
        }
        let by_grid = quantiles(16).map(|x| added(x, Allowance::Grid)).fold(0.0, f64::max);
        Self {
            capacity,
            by_grid,
            misfit: excess + lack,
            draws: sorted.len() as u64,
            objection: None,
        }
    }

    pub(crate) fn is_gross(&self, tolerance: f64) -> bool {
        self.capacity > GROSS_MISFIT && self.misfit > GROSS_MISFIT + tolerance
    }

    /// Denies a pass if the misfit is surely not small. `values` are words for those concerned.
    pub(crate) fn review(&self, values: &str, review: &mut Review) {
        // Chance adds √(π/2n) to Kuiper's distance on average, or less. The cell of a grid is no chance.
        let noise =
            (FRAC_PI_2 / self.draws as f64).sqrt() + hoeffding_radius(self.draws, review.rate);
        let sure = (self.misfit - noise).max(self.by_grid.min(self.misfit));
        review.had_power |= self.draws > 0 && noise < SMALL_MISFIT;
        if let Some(objection) = self.objection {
            review.doubt = Some(objection.into());
        } else if sure > SMALL_MISFIT.max(review.tolerance) {
            let tolerance = rough_up((self.misfit + noise.min(0.1)).min(0.99));
            review.doubt = Some(format!(
                "{values} fit only if they are taken for rounded, and that moves the probability of an \
                 interval by {}: keep more digits, state the law of the rounded values, or accept it \
                 with `tolerance({})`",
                rough(self.misfit),
                tolerance.0
            ));
        }
    }
}
