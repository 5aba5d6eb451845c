//! Packed strings of bits. Bit *i* of a string is bit *i* mod 64 of word ⌊*i*/64⌋.

use super::lanes::lanes_mut;
use super::simd::vectorised;

/// A word whose `count` lowest bits are set, for `count` from 0 to 64.
#[inline(always)]
pub(crate) const fn mask(count: u32) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// A borrowed string of bits, packed into words from the least significant bit up.
#[derive(Clone, Copy, Debug)]
pub struct BitSlice<'a> {
    words: &'a [u64],
    len: usize,
}

impl<'a> BitSlice<'a> {
    /// The first `len` bits of `words`, which must hold that many.
    pub(crate) fn new(words: &'a [u64], len: usize) -> Self {
        Self { words: &words[..len.div_ceil(64)], len }
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The whole words: all but the last `len() % 64` bits.
    pub fn words(&self) -> &'a [u64] {
        &self.words[..self.len / 64]
    }

    /// The bits in order.
    pub fn iter(&self) -> impl Iterator<Item = bool> + use<'a> {
        let bits = *self;
        (0..bits.len).map(move |position| bits.field(position, 1) == 1)
    }

    /// The `count` bits (at most 64) from `position` on, the first as the least significant.
    #[inline(always)]
    pub(crate) fn field(&self, position: usize, count: u32) -> u64 {
        let (index, shift) = (position / 64, position % 64);
        let next = if index + 1 < self.words.len() { self.words[index + 1] } else { 0 };
        (self.words[index] >> shift | next << 1 << (63 - shift)) & mask(count)
    }

    /// Copies the bits from `position` on into `out`, as far as they fit, and returns their
    /// number. The position must be at the start of a word, or at the end.
    pub(crate) fn copy_to(&self, position: usize, out: &mut [u64]) -> usize {
        let count = (self.len - position).min(64 * out.len());
        let words = count.div_ceil(64);
        out[..words].copy_from_slice(&self.words[position / 64..][..words]);
        count
    }

    /// The first `len` bits, or all if there are fewer.
    pub(crate) fn first(&self, len: usize) -> Self {
        Self::new(self.words, len.min(self.len))
    }
}

impl<'a> From<&'a [u64]> for BitSlice<'a> {
    fn from(words: &'a [u64]) -> Self {
        Self { words, len: 64 * words.len() }
    }
}

/// A growable string of bits. The unused bits of its last word are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BitVec {
    words: Vec<u64>,
    len: usize,
}

impl BitVec {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn as_slice(&self) -> BitSlice<'_> {
        BitSlice { words: &self.words, len: self.len }
    }

    /// Appends the `count` bits (1 to 64) of `value`, whose higher bits must be zero.
    #[inline(always)]
    pub(crate) fn push(&mut self, value: u64, count: u32) {
        let used = (self.len % 64) as u32;
        if used == 0 {
            self.words.push(value);
        } else {
            self.words[self.len / 64] |= value << used;
            if used + count > 64 {
                self.words.push(value >> (64 - used));
            }
        }
        self.len += count as usize;
    }

    /// Appends `count` bits (1 to 64) from each value. Their higher bits must be zero.
    pub(crate) fn push_all(&mut self, values: &[u64], count: u32) {
        if count == 64 && self.len.is_multiple_of(64) {
            self.words.extend_from_slice(values);
            self.len += 64 * values.len();
            return;
        }
        let (first, used) = (self.len / 64, (self.len % 64) as u32);
        self.len += count as usize * values.len();
        self.words.resize(self.len / 64 + 2, 0);
        let words = &mut self.words[first..];
        vectorised!(if (used | count).is_multiple_of(8) && cfg!(target_endian = "little") {
            join_bytes(values, count as usize / 8, &mut lanes_mut(words)[used as usize / 8..]);
        } else {
            join_bits(values, count, used, words);
        });
        self.words.truncate(self.len.div_ceil(64));
    }

    /// Appends the bits of `bits` in `range`.
    pub(crate) fn extend(&mut self, bits: BitSlice<'_>, range: std::ops::Range<usize>) {
        let mut position = range.start;
        let head = (self.len.wrapping_neg() % 64).min(range.len());
        if head > 0 {
            self.push(bits.field(position, head as u32), head as u32);
            position += head;
        }
        let (whole, shift) = ((range.end - position) / 64, position % 64);
        let words = &bits.words[position / 64..];
        if shift == 0 {
            self.words.extend_from_slice(&words[..whole]);
        } else if whole > 0 {
            let pairs = words[..whole].iter().zip(&words[1..=whole]);
            let shifted = pairs.map(|(low, high)| low >> shift | high << (64 - shift));
            vectorised!(self.words.extend(shifted));
        }
        self.len += 64 * whole;
        position += 64 * whole;
        if position < range.end {
            let tail = (range.end - position) as u32;
            self.push(bits.field(position, tail), tail);
        }
    }

    /// Replaces all after the first `start` whole words with `count` words that `fill` writes, of
    /// which it returns the number of valid bits.
    pub(crate) fn fill<E>(
        &mut self,
        start: usize,
        count: usize,
        fill: impl FnOnce(&mut [u64]) -> Result<usize, E>,
    ) -> Result<usize, E> {
        self.words.resize(start + count, 0);
        let filled = fill(&mut self.words[start..]);
        self.len = 64 * start + *filled.as_ref().unwrap_or(&0);
        self.truncate(self.len);
        filled
    }

    /// Keeps the first `len` bits.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        self.words.truncate(self.len.div_ceil(64));
        if !self.len.is_multiple_of(64) {
            self.words[self.len / 64] &= mask((self.len % 64) as u32);
        }
    }

    /// Removes the first `count` words, which must be whole.
    pub(crate) fn remove_words(&mut self, count: usize) {
        self.words.drain(..count);
        self.len -= 64 * count;
    }

    pub(crate) fn clear(&mut self) {
        self.truncate(0);
    }
}

/// Writes values of `count` bits one after another, above the `used` bits of the first word.
#[inline(always)]
fn join_bits(values: &[u64], count: u32, mut used: u32, words: &mut [u64]) {
    let (mut index, mut open) = (0, words[0]);
    for &value in values {
        // Without a branch: the open word is stored each time, and left once it is full.
        open |= value << used;
        words[index] = open;
        let full = used + count >= 64;
        open = if full { value >> 1 >> (63 - used) } else { open };
        index += usize::from(full);
        used = (used + count) % 64;
    }
    words[index] = open;
}

/// The same for values of `size` whole bytes, each of which overwrites the zeros of the last.
#[inline(always)]
fn join_bytes(values: &[u64], size: usize, bytes: &mut [u8]) {
    for (index, value) in values.iter().enumerate() {
        bytes[index * size..][..8].copy_from_slice(&value.to_le_bytes());
    }
}

/// Cuts a stream of bits, which arrives in pieces, into records of one length.
#[derive(Clone, Debug)]
pub(crate) struct Records {
    length: usize,
    open: BitVec,
}

impl Records {
    pub(crate) fn new(length: usize) -> Self {
        Self { length, open: BitVec::default() }
    }

    /// The bits of the record that is not complete yet.
    pub(crate) fn unfinished(&self) -> BitSlice<'_> {
        self.open.as_slice()
    }

    /// Calls `each` on every record that `bits` completes. Each record starts on a word.
    pub(crate) fn feed(&mut self, bits: BitSlice<'_>, mut each: impl FnMut(BitSlice<'_>)) {
        let mut position = 0;
        while position < bits.len {
            let end = bits.len.min(position + self.length - self.open.len);
            if end - position == self.length && position.is_multiple_of(64) {
                each(BitSlice::new(&bits.words[position / 64..], self.length));
            } else {
                self.open.extend(bits, position..end);
                if self.open.len == self.length {
                    each(self.open.as_slice());
                    self.open.clear();
                }
            }
            position = end;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{properties, random_words};
    use proptest::prelude::*;

    fn listed(bits: BitSlice<'_>) -> Vec<bool> {
        bits.iter().collect()
    }

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn extend_concatenates(seed: u64, ranges in prop::collection::vec((0..300usize, 0..300usize), 0..6)) {
            let words = random_words(seed, 10);
            let bits = BitSlice::from(&words[..]);
            let (mut joined, mut expected) = (BitVec::default(), Vec::<bool>::new());
            for (start, len) in ranges {
                joined.extend(bits, start..start + len);
                expected.extend(&listed(bits)[start..start + len]);
            }
            prop_assert_eq!(listed(joined.as_slice()), expected);
        }

        #[test]
        fn push_all_equals_push(seed: u64, count in 1..=64u32, head in 1..=64u32, len in 0..70usize) {
            let values: Vec<u64> = random_words(seed, len).iter().map(|x| x & mask(count)).collect();
            let mut together = BitVec::default();
            together.push(seed & mask(head), head);
            let mut singly = together.clone();
            together.push_all(&values, count);
            values.iter().for_each(|&value| singly.push(value, count));
            prop_assert_eq!(together, singly);
        }

        #[test]
        fn records_ignore_how_the_stream_is_split(seed: u64, length in 1..400usize, piece in 1..9usize) {
            let words = random_words(seed, 20);
            let (mut records, mut found) = (Records::new(length), Vec::new());
            for piece in words.chunks(piece) {
                records.feed(piece.into(), |record| found.push(listed(record)));
            }
            let all = listed(words[..].into());
            prop_assert_eq!(found, all.chunks_exact(length).collect::<Vec<_>>());
        }
    }
}
