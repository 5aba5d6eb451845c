//! Many windows of a few words, laid out so that some bits of all of them are quick to read.

use super::bits::mask;
use super::lanes::narrow;
use super::simd::vectorised;
use super::transpose::{LANES, Tile, transpose};
use super::walsh::Counts;
use std::ops::Range;

/// The windows that are transposed together.
pub(crate) const TILE: usize = 64 * LANES;

/// The windows whose values are put together at a time.
const PIECE: usize = 2048;

/// The windows in two forms. Bit *i* of a window is bit *i* mod 64 of its word ⌊*i*/64⌋.
pub(crate) struct Columns {
    /// For each 16-bit part, its value in every window.
    parts: Vec<Vec<u16>>,
    /// For each bit, its value in every window, in an order that is the same for all bits.
    planes: Vec<Vec<[u64; LANES]>>,
}

impl Columns {
    /// No windows yet, of so many words.
    pub(crate) fn new(words: usize) -> Self {
        Self { parts: vec![Vec::new(); 4 * words], planes: vec![Vec::new(); 64 * words] }
    }

    /// The number of windows.
    pub(crate) fn len(&self) -> usize {
        self.parts[0].len()
    }

    pub(crate) fn clear(&mut self) {
        self.parts.iter_mut().for_each(Vec::clear);
        self.planes.iter_mut().for_each(Vec::clear);
    }

    /// Makes room for so many windows in all.
    pub(crate) fn reserve(&mut self, windows: usize) {
        self.parts.iter_mut().for_each(|part| part.reserve_exact(windows - part.len()));
        self.planes.iter_mut().for_each(|plane| plane.reserve_exact(windows / TILE - plane.len()));
    }

    /// Adds [`TILE`] windows, which stand one after another.
    pub(crate) fn push(&mut self, windows: &[u64]) {
        let words = self.parts.len() / 4;
        let columns = self.parts.chunks_mut(4).zip(self.planes.chunks_mut(64));
        for (word, (parts, planes)) in columns.enumerate() {
            let mut tile: Tile = [[0; LANES]; 64];
            let cells = tile.as_flattened_mut();
            cells.iter_mut().zip(windows.chunks_exact(words)).for_each(|(x, row)| *x = row[word]);
            for (shift, part) in (0..64).step_by(16).zip(parts) {
                let mut values = [0; TILE];
                vectorised!(narrow(cells, shift, &mut values));
                part.extend(values);
            }
            transpose(&mut tile);
            planes.iter_mut().zip(tile).for_each(|(plane, row)| plane.push(row));
        }
    }

    /// Counts the value that 16 `bits`, in ascending order, make in each window. The first is the
    /// least significant.
    pub(crate) fn count(&self, bits: &[u16; 16], counts: &mut Counts) {
        let mut values = [0; PIECE];
        for start in (0..self.len()).step_by(PIECE) {
            let (values, mut place) = (&mut values[..PIECE.min(self.len() - start)], 0);
            values.fill(0);
            for run in bits.chunk_by(|a, b| a + 1 == *b && b % 16 != 0) {
                let part = &self.parts[usize::from(run[0] / 16)][start..];
                let (from, length) = (u32::from(run[0] % 16), run.len() as u32);
                vectorised!(move_bits(part, from..from + length, place, values));
                place += length;
            }
            for group in values.as_chunks::<8>().0 {
                for &value in group {
                    counts[usize::from(value)] = counts[usize::from(value)].wrapping_add(1);
                }
            }
        }
    }

    /// The windows in which an odd number of `bits` are set.
    pub(crate) fn odd(&self, bits: impl Iterator<Item = u16>, scratch: &mut Vec<u64>) -> u64 {
        scratch.clear();
        scratch.resize(self.len() / 64, 0);
        vectorised!({
            for bit in bits {
                let plane = self.planes[usize::from(bit)].as_flattened();
                scratch.iter_mut().zip(plane).for_each(|(sum, word)| *sum ^= word);
            }
            scratch.iter().map(|word| u64::from(word.count_ones())).sum()
        },)
    }
}

/// Sets some bits of each value, from `place` up, to the `bits` of its part.
#[inline(always)]
fn move_bits(parts: &[u16], bits: Range<u32>, place: u32, values: &mut [u16]) {
    let (pairs, keep) = (values.iter_mut().zip(parts), (mask(bits.len() as u32) << place) as u16);
    match place.checked_sub(bits.start) {
        Some(up) => pairs.for_each(|(value, part)| *value |= part << up & keep),
        None => pairs.for_each(|(value, part)| *value |= part >> (bits.start - place) & keep),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::kernel::walsh::CELLS;
    use crate::testing::random_words;

    #[test]
    fn both_forms_equal_a_plain_reading() {
        let words = random_words(1, 2 * 3 * TILE);
        let bits = [0, 1, 2, 14, 15, 16, 17, 19, 63, 64, 100, 101, 116, 117, 190, 191];
        let (counts, odd) = same_at_every_level(|| {
            let (mut columns, mut counts) = (Columns::new(3), [0; CELLS]);
            words.chunks(3 * TILE).for_each(|windows| columns.push(windows));
            columns.count(&bits, &mut counts);
            (counts.to_vec(), columns.odd(bits.into_iter(), &mut Vec::new()))
        });
        let values = words.chunks(3).map(|window| {
            let bit = |&i: &u16| (window[usize::from(i / 64)] >> (i % 64) & 1) as usize;
            bits.iter().rev().map(bit).fold(0, |value, bit| 2 * value + bit)
        });
        let mut plain = vec![0; CELLS];
        values.clone().for_each(|value| plain[value] += 1);
        assert!(counts == plain);
        assert_eq!(odd, values.filter(|value| value.count_ones() % 2 == 1).count() as u64);
    }
}
