//! Counting how often each value is consumed, for the pictures of a source with few values.

use super::Format;
use crate::kernel::bits::BitSlice;
use crate::kernel::fields::unpack;
use std::ops::Range;

/// Draws unpacked at a time.
const BATCH: usize = 1024;

/// Counts the draws that are stored in a range of bits.
pub(super) fn add(counts: &mut [u64], format: Format, bits: BitSlice<'_>, range: Range<usize>) {
    let (stored, mut batch) = (format.stored(), [0; BATCH]);
    for start in range.clone().step_by(BATCH * stored as usize) {
        let draws = &mut batch[..BATCH.min((range.end - start) / stored as usize)];
        unpack(bits, start, stored, stored, draws);
        draws.iter().for_each(|&draw| counts[draw as usize] += 1);
    }
}

#[cfg(feature = "plot")]
impl super::Source<'_> {
    /// Starts to count the draws from here on. There must be few possible ones.
    pub(crate) fn begin_census(&mut self) {
        self.census = Some(self.unread_counts());
    }

    /// How often each draw has been consumed since the census began, if one did.
    pub(crate) fn end_census(&mut self) -> Option<Vec<u64>> {
        let fetched = self.census.take()?;
        Some(fetched.iter().zip(self.unread_counts()).map(|(all, unread)| all - unread).collect())
    }

    fn unread_counts(&self) -> Vec<u64> {
        let mut counts = vec![0; self.modulus() as usize];
        add(&mut counts, self.format, self.buffer.as_slice(), self.position..self.buffer.len());
        counts
    }
}
