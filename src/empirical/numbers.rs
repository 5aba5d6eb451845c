//! How a test of uniform numbers reads them: in batches, perhaps without their leading bits.

use crate::empirical::sample_bits;
use crate::error::{Error, ensure_within};
use crate::kernel::simd::vectorised;
use crate::source::Source;
use std::fmt;
use std::ops::ControlFlow;

/// Numbers handled at a time: few enough for the first-level cache.
const BATCH: usize = 2048;

/// Draws as 64-bit fractions, of which a test needs `bits` places after the first `skip`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Numbers {
    skip: u32,
    bits: u32,
}

impl Numbers {
    /// Numbers that are uniform to `bits` binary places, or to 32 if that is fewer.
    pub(crate) fn to_places(bits: u32) -> Self {
        Self { skip: 0, bits: bits.min(32) }
    }

    /// Numbers that are fine enough for a [`digit`] in this base.
    pub(crate) fn for_base(base: u32) -> Self {
        Self::to_places(if base.is_power_of_two() { base.ilog2() } else { 32 })
    }

    /// The same numbers without their `skip` leading bits.
    pub(crate) fn skipping(self, skip: u32) -> Result<Self, Error> {
        ensure_within("bits to skip", skip, 0..=64 - self.bits)?;
        Ok(Self { skip, ..self })
    }

    /// Checks that a run could draw `count` groups of `len` numbers.
    pub(crate) fn check_size(count: u64, len: u32) -> Result<(), Error> {
        sample_bits(count, 32 * u64::from(len)).map(drop)
    }

    /// Shows `count` groups of `len` numbers to `each`, some whole groups at a time.
    ///
    /// `each` is compiled for the best vector level if it is marked `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn groups(
        self,
        source: &mut Source<'_>,
        count: u64,
        len: u32,
        mut each: impl FnMut(&[u64]),
    ) -> Result<(), Error> {
        let mut missing = count * u64::from(len);
        source.require(missing)?;
        let mut batch = vec![0; (BATCH / len as usize).next_multiple_of(16).max(1) * len as usize];
        while missing > 0 {
            batch.truncate(missing.min(batch.len() as u64) as usize);
            source.fill_fractions(self.skip + self.bits, &mut batch)?;
            vectorised!({
                if self.skip > 0 {
                    batch.iter_mut().for_each(|fraction| *fraction <<= self.skip);
                }
                each(&batch);
            });
            missing -= batch.len() as u64;
        }
        Ok(())
    }

    /// One value for each of `count` groups of `len` numbers.
    #[inline(always)]
    pub(crate) fn map_groups(
        self,
        source: &mut Source<'_>,
        count: u64,
        len: u32,
        value: impl Fn(&[u64]) -> f64,
    ) -> Result<Vec<f64>, Error> {
        source.require(count * u64::from(len))?;
        let mut values = Vec::with_capacity(count as usize);
        self.groups(
            source,
            count,
            len,
            #[inline(always)]
            |batch| {
                for group in batch.chunks_exact(len as usize) {
                    values.push(value(group));
                }
            },
        )?;
        Ok(values)
    }

    /// Shows numbers to `each` until it breaks, and leaves the next one in the source.
    ///
    /// The state passes by value, which keeps it in registers.
    #[inline(always)]
    pub(crate) fn scan<S: Copy>(
        self,
        source: &mut Source<'_>,
        mut state: S,
        mut each: impl FnMut(S, u64) -> ControlFlow<(), S>,
    ) -> Result<(), Error> {
        source.scan_fractions(self.skip + self.bits, |batch| {
            vectorised!({
                let (mut current, skip) = (state, self.skip);
                for (index, &fraction) in batch.iter().enumerate() {
                    current = each(current, fraction << skip).map_break(|()| index + 1)?;
                }
                state = current;
                ControlFlow::Continue(())
            })
        })
    }

    /// Waits `waits` times for a total, which starts at zero and takes in each number by `add`, to
    /// be `complete`. A wait of *r* numbers is counted at index *r* − 1, and one that is given up
    /// after `longest` at the last index.
    #[inline(always)]
    pub(crate) fn count_waits(
        self,
        source: &mut Source<'_>,
        (mut waits, longest): (u64, usize),
        counts: &mut [u64],
        add: impl Fn(u64, u64) -> u64,
        complete: impl Fn(u64) -> bool,
    ) -> Result<(), Error> {
        self.scan(source, (0, 0), move |(total, earlier): (u64, usize), fraction| {
            let total = add(total, fraction);
            if !complete(total) && earlier + 1 < longest {
                return ControlFlow::Continue((total, earlier + 1));
            }
            counts[if complete(total) { earlier } else { counts.len() - 1 }] += 1;
            waits -= 1;
            if waits == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue((0, 0)) }
        })
    }
}

/// Shows the bits skipped, if any, as the last of a test's parameters.
impl fmt::Display for Numbers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.skip == 0 { Ok(()) } else { write!(f, ", skip={}", self.skip) }
    }
}

/// The binary places with which rounding moves a mean of `n` values by a thousandth of its
/// standard error at most.
pub(super) fn smooth_bits(n: u64) -> u32 {
    n.ilog2() / 2 + 12
}

/// Shows `n` values in [0, 1) in batches, to a test that can resolve `bits` binary places.
pub(super) fn scan_uniform(
    source: &mut Source<'_>,
    bits: u32,
    n: u64,
    mut scan: impl FnMut(&[f64]),
) -> Result<(), Error> {
    const UNITS: usize = 1024;
    source.require(n)?;
    let mut batch = [0.0; UNITS];
    for start in (0..n).step_by(UNITS) {
        let units = &mut batch[..(n - start).min(UNITS as u64) as usize];
        source.fill_uniform(bits, units)?;
        scan(units);
    }
    Ok(())
}

/// ⌊`base` · u⌋, for the number u that the 32 leading bits of a fraction stand for.
#[inline(always)]
pub(crate) fn digit(fraction: u64, base: u32) -> u64 {
    (fraction >> 32).wrapping_mul(base.into()) >> 32
}

/// Defines the method `skipping` of a test with a field `numbers`.
macro_rules! skipping {
    () => {
        /// The same test on what is left of each number without its `bits` leading bits, that is,
        /// on the fractional part of 2^`bits` times the number.
        ///
        /// # Errors
        ///
        /// If too few of 64 bits would be left. Up to 32 can always be skipped.
        pub fn skipping(self, bits: u32) -> Result<Self, $crate::error::Error> {
            Ok(Self { numbers: self.numbers.skipping(bits)?, ..self })
        }
    };
}
pub(crate) use skipping;
