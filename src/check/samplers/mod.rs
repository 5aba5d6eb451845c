//! Checks of samplers of numbers: unit floats, and continuous and discrete distributions.

mod cdf;
mod continuous;
mod density;
mod discrete;
mod quadrature;
mod real_law;
mod unit;
mod values;

pub use unit::Interval;

use super::counts::{Partition, TOLERATED};
use super::engine::{Constraint, Review};
use crate::error::{Error, ensure};

const SUPPORT: Constraint = Constraint {
    name: "support",
    meaning: "The sampler gave a value that the distribution never takes.",
};

/// Refuses a distribution function that is not what it must be at an end of its support. NaN says
/// nothing, since a sound formula may give it at infinity.
fn ensure_end(cdf: f64, wanted: f64, end: &str) -> Result<(), Error> {
    let is_right = cdf.is_nan() || (cdf - wanted).abs() <= TOLERATED;
    ensure!(is_right, "distribution", "its cdf must be {wanted} at {end}, not {cdf:?}");
    Ok(())
}

/// Notes what a partition leaves untested, and any doubt about the distribution function.
fn note_limits(review: &mut Review, partition: &Partition) {
    if !partition.must_vary(review.draws) {
        review.notes.push(
            "at this precision and budget a sound sampler may give one value only, so only values \
             far from it could fail"
                .into(),
        );
    }
    if partition.doubt() * review.draws as f64 > 1e-3 {
        let doubt = partition.doubt();
        review
            .notes
            .push(format!("the cdf contradicts itself by up to {doubt:.1e}, which is allowed for"));
    }
}
