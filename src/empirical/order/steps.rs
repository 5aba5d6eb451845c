//! The steps from each value to the next, as bits.

use crate::empirical::smooth_bits;
use crate::error::Error;
use crate::kernel::bits::mask;
use crate::kernel::simd::vectorised;
use crate::source::Source;
use num_traits::Float;

/// Values compared at a time: a multiple of 64.
const BATCH: usize = 2048;

/// The largest sample whose runs get their exact law. Its least probability, 2/150!, is still an
/// `f64`.
pub(super) const SMALL_SAMPLE: u64 = 150;

/// Which steps count as rises, and on which bits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Steps {
    /// Leading bits that each value drops.
    pub(super) skip: u32,
    /// Whether the order is turned upside down.
    pub(super) falling: bool,
}

impl Steps {
    /// Draws `n` values, and shows the `n` − 1 steps between them in words of 64, the earliest in
    /// bit 0, each word with its number of steps. A rise is 1, and unused bits are 0.
    pub(super) fn scan(
        self,
        source: &mut Source<'_>,
        n: u64,
        mut scan: impl FnMut(u64, u32),
    ) -> Result<(), Error> {
        source.require(n)?;
        // Filler bits break the ties of a coarse source. A fine one is compared as it is. In a
        // short sample, whose law is exact, ties must be too rare to move even the last of its tails.
        let bits = (self.skip + if n <= SMALL_SAMPLE { 32 } else { smooth_bits(n) }).min(64);
        let as_drawn = self.skip == 0 && bits <= source.bits();
        let mut fill = |values: &mut [u64]| {
            if as_drawn { source.fill_draws(values) } else { source.fill_fractions(bits, values) }
        };
        let flip = if self.falling { u64::MAX } else { 0 };
        let (mut values, mut left) = (vec![0; BATCH + 1], n - 1);
        fill(&mut values[..1])?;
        while left > 0 {
            let count = left.min(BATCH as u64) as usize;
            fill(&mut values[1..=count])?;
            let pairs = values[..BATCH].as_chunks().0.iter().zip(values[1..].as_chunks().0);
            vectorised!({
                for (start, (before, after)) in (0..count).step_by(64).zip(pairs) {
                    let steps = (count - start).min(64) as u32;
                    scan(rises(before, after, |x| (x << self.skip) ^ flip) & mask(steps), steps);
                }
            });
            (values[0], left) = (values[count], left - count as u64);
        }
        Ok(())
    }
}

#[inline(always)]
fn rises(before: &[u64; 64], after: &[u64; 64], key: impl Fn(u64) -> u64) -> u64 {
    let mut word = 0;
    for bit in 0..64 {
        word |= u64::from(key(after[bit]) > key(before[bit])) << bit;
    }
    word
}

/// Whether each step of a sequence is a rise.
pub(super) fn rises_of<T: Float>(values: &[T]) -> Vec<bool> {
    values.windows(2).map(|pair| pair[1] > pair[0]).collect()
}

/// The sequence with which Nielsen explains runs.
#[cfg(test)]
pub(super) const NIELSEN: [f64; 13] =
    [0.54, 0.67, 0.13, 0.89, 0.33, 0.45, 0.90, 0.01, 0.45, 0.76, 0.82, 0.24, 0.17];
