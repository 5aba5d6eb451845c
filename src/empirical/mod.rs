//! The built-in tests. `docs/tests.md` compares them.
//!
//! Each has a constructor that refuses parameters for which its null law does not hold, runs alone
//! through [`run_on`](crate::StatTest::run_on), and can join a [`Battery`](crate::Battery).

mod bits;
mod classes;
mod conditional;
#[cfg(test)]
pub(crate) mod examples;
mod games;
mod interleaved;
mod linear;
mod nested;
mod numbers;
mod order;
mod points;
mod two_level;
mod two_sided;
mod uniformity;
mod walks;

pub use bits::*;
pub use conditional::Conditional;
pub use games::*;
pub use interleaved::Interleaved;
pub use linear::*;
pub use order::*;
pub use points::*;
pub use two_level::TwoLevel;
pub(crate) use two_level::{Sum, repetitions_within};
pub use uniformity::*;
pub use walks::*;

use crate::error::{Error, ensure};

/// The bits in a sample of `count` items of `bits` bits each, if a run could ever draw that many.
fn sample_bits(count: u64, bits: u64) -> Result<u64, Error> {
    let total = count.saturating_mul(bits);
    ensure!(count > 0, "sample size", "must be positive");
    ensure!(total <= 1 << 53, "sample size", "{count} would take more than a pebibyte");
    Ok(total)
}

/// The binary places with which rounding moves a mean of `n` values by a thousandth of its
/// standard error at most.
fn smooth_bits(n: u64) -> u32 {
    n.ilog2() / 2 + 12
}

/// Shows `n` values in [0, 1) in batches, to a test that can resolve `bits` binary places.
fn scan_uniform(
    source: &mut crate::Source<'_>,
    bits: u32,
    n: u64,
    mut scan: impl FnMut(&[f64]),
) -> Result<(), Error> {
    const BATCH: usize = 1024;
    source.require(n)?;
    let mut batch = [0.0; BATCH];
    for start in (0..n).step_by(BATCH) {
        let units = &mut batch[..(n - start).min(BATCH as u64) as usize];
        source.fill_uniform(bits, units)?;
        scan(units);
    }
    Ok(())
}

/// Checks that a sample has the `least` of some `things` that a null law needs.
pub(crate) fn ensure_enough(things: &str, count: u64, least: u64) -> Result<(), Error> {
    ensure!(count >= least, "sample size", "needs at least {least} {things}, not {count}");
    Ok(())
}

/// Implements `run` and `incremental` for a test with a method `start(&self) -> Incremental`.
macro_rules! run_incrementally {
    () => {
        fn run(
            &self,
            source: &mut $crate::Source<'_>,
        ) -> Result<$crate::TestResult, $crate::Error> {
            self.start().run(source)
        }

        fn incremental(&self) -> Option<$crate::Incremental> {
            Some(self.start())
        }
    };
}
pub(crate) use run_incrementally;
