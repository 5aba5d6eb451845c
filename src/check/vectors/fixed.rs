//! The coordinates of a normal vector that have no variance, or none beyond what the others predict.

use super::covariance::Covariance;
use crate::check::counts::key_float;
use crate::check::engine::{Draws, rough};
use crate::check::rounding::{Rounding, SMALL_MISFIT};
use crate::fit::evidence::Strongest;
use crate::law::special::deviance;
use crate::runner::Outcome;

/// No normal variate is so many standard deviations out, but once in 10³² draws.
const FAR: f64 = 12.0;

pub(super) const OUTSIDE: &str =
    "A vector lies where the law never does, as outside the subspace of a singular covariance.";

/// Where to find what is left of a coordinate.
#[derive(Clone, Copy)]
enum Residual {
    /// It is the distance of this coordinate from its mean.
    Constant { axis: usize, mean: f64 },
    /// It is this entry of the whitened vector, in units of the coordinate's standard deviation.
    Predicted { step: usize, unit: f64 },
}

struct Fixed {
    residual: Residual,
    words: String,
    /// The largest standard deviation that the residual may have, and the most that rounding adds.
    deviation: f64,
    blur: f64,
    /// The sum of its squares beyond that, in such deviations.
    squares: f64,
}

pub(super) struct FixedCoordinates {
    all: Vec<Fixed>,
    count: f64,
}

impl FixedCoordinates {
    /// `blurs` are those of the whitened vector.
    pub(super) fn new(mean: &[f64], covariance: &Covariance, pilot: &Draws, blurs: &[f64]) -> Self {
        let Covariance { deviations, varying, smallest, .. } = covariance;
        let constant = (0..mean.len()).filter(|&axis| deviations[axis] == 0.0).map(|axis| {
            let (rounding, mean) =
                (Rounding::new(pilot.column(axis).into_iter().map(key_float)), mean[axis]);
            Fixed {
                residual: Residual::Constant { axis, mean },
                words: format!("coordinate {axis}, whose variance is 0, should be {mean:?}"),
                deviation: (2.0 * covariance.jitter()).sqrt() * smallest,
                blur: rounding.type_error(mean)
                    + rounding.arithmetic_error(mean).min(SMALL_MISFIT * smallest),
                squares: 0.0,
            }
        });
        let predicted = (covariance.rank()..varying.len()).map(|step| {
            let axis = varying[covariance.pivot(step)];
            Fixed {
                residual: Residual::Predicted { step, unit: deviations[axis] },
                words: format!("the others fix coordinate {axis}"),
                deviation: covariance.variance_left(step).sqrt() * deviations[axis],
                blur: blurs[step] * deviations[axis],
                squares: 0.0,
            }
        });
        Self { all: constant.chain(predicted).collect(), count: 0.0 }
    }

    /// Takes in a vector as keys and whitened, unless a residual is far too large.
    pub(super) fn add(&mut self, keys: &[u64], white: &[f64]) -> Result<(), String> {
        self.count += 1.0;
        for fixed in &mut self.all {
            let residual = match fixed.residual {
                Residual::Constant { axis, mean } => key_float(keys[axis]) - mean,
                Residual::Predicted { step, unit } => white[step] * unit,
            };
            let excess = (residual.abs() - fixed.blur).max(0.0) / fixed.deviation;
            if excess > FAR {
                return Err(format!("is off by {residual:.1e} where {}", fixed.words));
            }
            fixed.squares += excess * excess;
        }
        Ok(())
    }

    /// The test of the variances of the residuals, if there are any.
    pub(super) fn test(&self) -> Option<Outcome> {
        let (mut strongest, n) = (Strongest::default(), self.count);
        for Fixed { words, deviation, squares, .. } in &self.all {
            strongest.consider(deviance(n, squares.max(n)) / 2.0, || {
                format!(
                    "{words}, but it is off by about {}",
                    rough(deviation * (squares / n).sqrt())
                )
            });
        }
        let statistic = strongest.finish("largest excess", deviance(n, n * FAR * FAR) / 2.0);
        (!self.all.is_empty()).then(|| Outcome::new("subspace", OUTSIDE, Ok(vec![statistic])))
    }
}
