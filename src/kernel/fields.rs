//! Moving fields of bits between packed strings and arrays of integers.

use super::bits::{BitSlice, BitVec, mask};
use super::lanes::{Lane, lanes, lanes_mut, narrow};
use super::simd::{vectorise_within, vectorised};

/// Values handled at a time: enough to amortise a call, few enough for the first-level cache.
const BATCH: usize = 1024;

/// A pattern of `lane` bits (a power of two), repeated over a word.
#[inline(always)]
pub(crate) fn replicate(pattern: u64, lane: u32) -> u64 {
    pattern * (u64::MAX / mask(lane))
}

/// The same run of bits in every lane of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// The width of a lane: a power of two up to 64.
    pub(crate) lane: u32,
    /// The position in its lane of the lowest bit.
    pub(crate) low: u32,
    /// The number of bits.
    pub(crate) count: u32,
    /// Whether the highest bit comes first.
    pub(crate) reversed: bool,
}

impl Field {
    /// The field of the lane that starts at `position`.
    pub(crate) fn read(self, bits: BitSlice<'_>, position: usize) -> u64 {
        let value = bits.field(position + self.low as usize, self.count);
        if self.reversed { value.reverse_bits() >> (64 - self.count) } else { value }
    }

    /// Appends the field of every whole lane of `bits` to `out`.
    pub(crate) fn gather(self, bits: BitSlice<'_>, out: &mut BitVec) {
        let (mut batch, mut room) = ([0; BATCH], [0; BATCH / 2]);
        for words in bits.words().chunks(BATCH) {
            let (field, words) = self.narrowed(words, &mut room);
            if field.count == field.lane && !field.reversed {
                out.push_all(words, 64);
                continue;
            }
            let batch = &mut batch[..words.len()];
            let count = vectorised!(field.compress(words, batch));
            match (Self { lane: 64, low: 0, count, reversed: false }).narrowed(batch, &mut room) {
                (field, words) if field.count == field.lane => out.push_all(words, 64),
                _ => vectorised!(pack(batch, count, out)),
            }
        }
        let lane = self.lane as usize;
        for position in (64 * bits.words().len()..bits.len() / lane * lane).step_by(lane) {
            out.push(self.read(bits, position), self.count);
        }
    }

    /// The same fields in the narrowest lanes that hold them, if those fill whole words.
    fn narrowed<'w>(self, words: &'w [u64], room: &'w mut [u64]) -> (Self, &'w [u64]) {
        let (lane, low) = (self.count.next_power_of_two().max(8), self.low);
        let ratio = (self.lane / lane) as usize;
        if ratio < 2 || !words.len().is_multiple_of(ratio) || cfg!(target_endian = "big") {
            return (self, words);
        }
        let out = &mut room[..words.len() / ratio];
        vectorised!(match (self.lane, lane) {
            (16, _) => narrow::<u16, u8>(lanes(words), low, lanes_mut(out)),
            (32, 8) => narrow::<u32, u8>(lanes(words), low, lanes_mut(out)),
            (32, _) => narrow::<u32, u16>(lanes(words), low, lanes_mut(out)),
            (_, 8) => narrow::<u64, u8>(words, low, lanes_mut(out)),
            (_, 16) => narrow::<u64, u16>(words, low, lanes_mut(out)),
            _ => narrow::<u64, u32>(words, low, lanes_mut(out)),
        });
        (Self { lane, low: 0, ..self }, out)
    }

    /// Moves the fields of each word together at its low end, and returns their total width.
    #[inline(always)]
    fn compress(self, words: &[u64], out: &mut [u64]) -> u32 {
        let Self { mut lane, mut count, low, reversed } = self;
        let keep = replicate(mask(count), lane);
        if (lane, count, reversed) == (8, 1, false) {
            // The commonest case needs no masks: no stray bit reaches the lowest byte.
            let mut index = 0;
            while index < out.len().min(words.len()) {
                let x = words[index] >> low & keep;
                let x = x | x >> 7;
                let x = x | x >> 14;
                out[index] = (x | x >> 28) & 0xff;
                index += 1;
            }
            return 8;
        }
        if reversed {
            // Reversing a word reverses its lanes too; rotations put them back in order.
            let low = lane - low - count;
            out.iter_mut().zip(words).for_each(|(x, word)| *x = word.reverse_bits() >> low & keep);
            for half in [1, 2, 4, 8, 16, 32].into_iter().filter(|&half| half >= lane) {
                let lower = replicate(mask(half), 2 * half);
                out.iter_mut().for_each(|x| *x = (*x & lower) << half | *x >> half & lower);
            }
        } else {
            out.iter_mut().zip(words).for_each(|(x, word)| *x = word >> low & keep);
        }
        while lane < 64 {
            let (lower, gap) = (replicate(mask(lane), 2 * lane), lane - count);
            if gap > 0 {
                out.iter_mut().for_each(|x| *x = *x & lower | (*x & !lower) >> gap);
            }
            (lane, count) = (2 * lane, 2 * count);
        }
        count
    }
}

/// Appends values of `width` bits to `out`, joining neighbours while two fit in a word.
/// The values are overwritten.
#[inline(always)]
pub(crate) fn pack(values: &mut [u64], width: u32, out: &mut BitVec) {
    let mut spare = [0; BATCH / 2];
    for batch in values.chunks_mut(BATCH) {
        let (mut len, mut width) = (batch.len(), width);
        let (mut from, mut to) = (batch, &mut spare[..]);
        while width <= 32 && len.is_multiple_of(2) {
            for (joined, [first, second]) in to.iter_mut().zip(from[..len].as_chunks().0) {
                *joined = first | second << width;
            }
            (from, to, len, width) = (to, from, len / 2, 2 * width);
        }
        out.push_all(&from[..len], width);
    }
}

/// Writes to `out` the windows of `width` bits that start at `position` and every `step` bits
/// after it. They must all lie within `bits`.
pub(crate) fn unpack(bits: BitSlice<'_>, position: usize, step: u32, width: u32, out: &mut [u64]) {
    if step == 32 && position % 64 == 32 && out.len() > 1 {
        // After an odd number of 32-bit draws, one more restores the fast path.
        out[0] = bits.field(position, width);
        return unpack(bits, position + 32, step, width, &mut out[1..]);
    }
    let words = bits.words();
    let aligned =
        if position.is_multiple_of(64) { &words[words.len().min(position / 64)..] } else { &[] };
    vectorised!({
        let is_lane = step == width && cfg!(target_endian = "little");
        let mut done = match step {
            32 if is_lane => widen::<u32>(aligned, out),
            16 if is_lane => widen::<u16>(aligned, out),
            8 if is_lane => widen::<u8>(aligned, out),
            64 => split::<1>(aligned, width, out),
            32 => split::<2>(aligned, width, out),
            16 => split::<4>(aligned, width, out),
            8 => split::<8>(aligned, width, out),
            4 => split::<16>(aligned, width, out),
            2 => split::<32>(aligned, width, out),
            1 => split::<64>(aligned, width, out),
            _ => 0,
        };
        let after = |done: usize| position + done * step as usize;
        done += cut(words, after(done), step, width, &mut out[done..]);
        for (value, index) in out[done..].iter_mut().zip(done..) {
            *value = bits.field(position + index * step as usize, width);
        }
    });
}

/// Writes windows with any step, eight at a time, as far as is quick, and returns their number.
#[inline(always)]
fn cut(words: &[u64], position: usize, step: u32, width: u32, out: &mut [u64]) -> usize {
    // Eight steps are whole bytes, so all groups are cut alike. A window lies within nine bytes.
    const REACH: usize = 64 + 9;
    let starts: [usize; 8] = std::array::from_fn(|index| position % 8 + index * step as usize);
    let (mut bytes, keep) =
        (lanes::<u8>(words).get(position / 8..).unwrap_or_default(), mask(width));
    let mut done = 0;
    for group in out.as_chunks_mut::<8>().0.iter_mut().filter(|_| cfg!(target_endian = "little")) {
        let Some(near) = bytes.first_chunk::<REACH>() else { break };
        let mut index = 0;
        while index < 8 {
            let (byte, shift) = (starts[index] / 8 % 64, starts[index] % 8);
            let Some(&[low @ .., high]) = near[byte..].first_chunk::<9>() else { break };
            let above = if width > 57 { (high as u64) << 1 << (63 - shift) } else { 0 };
            group[index] = (u64::from_le_bytes(low) >> shift | above) & keep;
            index += 1;
        }
        (bytes, done) = (&bytes[step as usize..], done + 8);
    }
    done
}

/// Writes whole lanes, as far as they fit, and returns their number.
#[inline(always)]
fn widen<T: Lane + Into<u64>>(words: &[u64], out: &mut [u64]) -> usize {
    let lanes = lanes::<T>(words);
    let (count, mut index) = (lanes.len().min(out.len()), 0);
    while index < count {
        out[index] = lanes[index].into();
        index += 1;
    }
    count
}

/// Writes the windows that start at `PARTS` even steps in each word but the last, as far as whole
/// words of them fit, and returns their number.
#[inline(always)]
fn split<const PARTS: usize>(words: &[u64], width: u32, out: &mut [u64]) -> usize {
    let (groups, keep) = (out.as_chunks_mut::<PARTS>().0, mask(width));
    let count = groups.len().min(words.len().saturating_sub(1));
    let mut index = 0;
    while index < count {
        let (low, high, group) = (words[index], words[index + 1] << 1, &mut groups[index]);
        let mut part = 0;
        while part < PARTS {
            let shift = part * (64 / PARTS);
            group[part] = ((low >> shift) | (high << (63 - shift))) & keep;
            part += 1;
        }
        if PARTS >= 8 {
            vectorise_within();
        }
        index += 1;
    }
    count * PARTS
}

/// Cuts a stream of bits, which arrives in pieces, into windows that may overlap.
#[derive(Clone, Debug)]
pub(crate) struct Windows {
    step: u32,
    width: u32,
    /// The bits from the start of the next window on: fewer than `width`.
    rest: BitVec,
}

impl Windows {
    /// Windows of `width` bits (at most 64), one every `step` bits (at most `width`).
    pub(crate) fn new(step: u32, width: u32) -> Self {
        Self { step, width, rest: BitVec::default() }
    }

    /// As [`feed`](Self::feed), but `each` gets words and the width of their lanes, with a window
    /// in each lane. Fields of 16 or 32 bits mostly stay packed.
    pub(crate) fn feed_lanes(&mut self, bits: BitSlice<'_>, mut each: impl FnMut(&[u64], u32)) {
        let is_packed = self.step == self.width && matches!(self.width, 16 | 32);
        if is_packed && self.rest.len() == 0 && bits.len().is_multiple_of(64) {
            return bits.words().chunks(BATCH).for_each(|words| each(words, self.width));
        }
        self.feed(bits, |windows| each(windows, 64));
    }

    /// Calls `each` on batches of the windows that `bits` completes, in order.
    pub(crate) fn feed(&mut self, bits: BitSlice<'_>, mut each: impl FnMut(&[u64])) {
        let (step, width, held) = (self.step as usize, self.width as usize, self.rest.len());
        if step == 64 && held == 0 && bits.len().is_multiple_of(64) {
            return bits.words().chunks(BATCH).for_each(each);
        }
        let mut batch = [0; BATCH];
        let mut emit = |bits: BitSlice<'_>, mut position: usize| {
            while position + width <= bits.len() {
                let count = ((bits.len() - position - width) / step + 1).min(BATCH);
                unpack(bits, position, step as u32, width as u32, &mut batch[..count]);
                each(&batch[..count]);
                position += count * step;
            }
            position
        };
        // First the windows that begin in the bits held over, then those within the new ones.
        let mut seam = std::mem::take(&mut self.rest);
        seam.extend(bits, 0..bits.len().min(width - 1));
        let position = emit(seam.as_slice(), 0);
        if position < held {
            self.rest.extend(seam.as_slice(), position..seam.len());
        } else {
            let position = emit(bits, position - held);
            self.rest.extend(bits, position..bits.len());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::{properties, random_words};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn gather_equals_picking_single_bits(
            seed: u64, log_lane in 0..=6u32, a in 0..64u32, b in 0..64u32, reversed: bool,
            words in prop_oneof![0..40usize, Just(BATCH + 64)], extra in 0..64usize,
        ) {
            let lane = 1 << log_lane;
            let (low, high) = ((a % lane).min(b % lane), (a % lane).max(b % lane));
            let field = Field { lane, low, count: high - low + 1, reversed };
            let data = random_words(seed, words + 1);
            let bits = BitSlice::new(&data, 64 * words + extra);
            let gathered = same_at_every_level(|| {
                let mut out = BitVec::default();
                field.gather(bits, &mut out);
                out
            });
            let mut expected = Vec::new();
            for lane in bits.iter().collect::<Vec<_>>().chunks_exact(lane as usize) {
                let mut picked = lane[low as usize..=high as usize].to_vec();
                if reversed {
                    picked.reverse();
                }
                expected.extend(picked);
            }
            prop_assert_eq!(gathered.as_slice().iter().collect::<Vec<_>>(), expected);
        }

        #[test]
        fn windows_ignore_how_the_stream_is_split(
            seed: u64, a in 1..=64u32, b in 1..=64u32, disjoint: bool, piece in 1..300usize,
        ) {
            let (step, width) = if disjoint { (1 << (a % 7), 1 << (a % 7)) } else { (a.min(b), a.max(b)) };
            let words = random_words(seed, 24);
            let bits = BitSlice::from(&words[..]);
            let (mut windows, mut found) = (Windows::new(step, width), Vec::new());
            for start in (0..bits.len()).step_by(piece) {
                let mut part = BitVec::default();
                part.extend(bits, start..bits.len().min(start + piece));
                windows.feed(part.as_slice(), |batch| found.extend_from_slice(batch));
            }
            let expected: Vec<u64> = bits.iter().collect::<Vec<_>>()
                .windows(width as usize)
                .step_by(step as usize)
                .map(|window| window.iter().rev().fold(0, |x, &bit| 2 * x + u64::from(bit)))
                .collect();
            prop_assert_eq!(found, expected);
        }
    }
}
