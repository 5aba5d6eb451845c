//! Many windows of a few words, laid out so that some bits of all of them are quick to read.

use super::bits::mask;
use super::fields::replicate;
use super::simd::vectorised;
use super::transpose::{LANES, Tile, transpose};
use super::walsh::Counts;
use std::hint::black_box;

/// The windows that are transposed together.
pub(crate) const TILE: usize = 64 * LANES;

/// Adjacent bits within one 16-bit part of a window.
struct Run<'a> {
    part: &'a [Line],
    /// The left shift that takes them to their place in a value, and that place.
    shift: i16,
    place: u64,
}

/// One 16-bit part of as many windows as the vector registers hold, four to a word.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u64; LINE]);
const LINE: usize = 32;

/// The windows in two forms. Bit *i* of a window is bit *i* mod 64 of its word ⌊*i*/64⌋.
pub(crate) struct Columns {
    /// For each 16-bit part, its value in every window.
    parts: Vec<Vec<Line>>,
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
        4 * LINE * self.parts[0].len()
    }

    pub(crate) fn clear(&mut self) {
        self.parts.iter_mut().for_each(Vec::clear);
        self.planes.iter_mut().for_each(Vec::clear);
    }

    /// Makes room for so many windows in all.
    pub(crate) fn reserve(&mut self, windows: usize) {
        self.parts.iter_mut().for_each(|part| part.reserve_exact(windows / 4 / LINE - part.len()));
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
            vectorised!({
                for (shift, part) in (0..64).step_by(16).zip(parts) {
                    for [a, b, c, d] in cells.as_chunks::<LINE>().0.as_chunks().0 {
                        let (mut line, of) = (Line([0; LINE]), |x: u64| x >> shift & 0xffff);
                        for (i, four) in line.0.iter_mut().enumerate() {
                            *four = of(a[i]) | of(b[i]) << 16 | of(c[i]) << 32 | of(d[i]) << 48;
                        }
                        part.push(line);
                    }
                }
            },);
            transpose(&mut tile);
            planes.iter_mut().zip(tile).for_each(|(plane, row)| plane.push(row));
        }
    }

    /// Counts the value that 16 `bits`, in ascending order, make in each window. The first is the
    /// least significant.
    pub(crate) fn count(&self, bits: &[u16; 16], counts: &mut Counts) {
        let (mut runs, mut place) = (Vec::new(), 0);
        for run in bits.chunk_by(|a, b| a + 1 == *b && b % 16 != 0) {
            runs.push(Run {
                part: &self.parts[usize::from(run[0] / 16)],
                shift: place - (run[0] % 16) as i16,
                place: replicate(mask(run.len() as u32) << place, 16),
            });
            place += run.len() as i16;
        }
        vectorised!({
            for line in 0..self.parts[0].len() {
                let mut values = [0u64; LINE];
                for &Run { part, shift, place } in &runs {
                    let pairs = values.iter_mut().zip(&part[line].0);
                    if shift >= 0 {
                        pairs.for_each(|(value, x)| *value |= x << shift & place);
                    } else {
                        pairs.for_each(|(value, x)| *value |= x >> -shift & place);
                    }
                }
                for &[a, b] in black_box(&values).as_chunks().0 {
                    for value in [a, a >> 16, a >> 32, a >> 48, b, b >> 16, b >> 32, b >> 48] {
                        let count = &mut counts[usize::from(value as u16)];
                        *count = count.wrapping_add(1);
                    }
                }
            }
        },);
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
