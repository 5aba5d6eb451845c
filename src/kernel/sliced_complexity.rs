//! The linear complexities of many short strings at once.
//!
//! Berlekamp and Massey's algorithm runs on 512 strings in step. A [`Slice`] holds one bit of each,
//! and a branch becomes a mask.

use super::bits::BitSlice;
use super::simd::{vectorise_within, vectorised};
use super::transpose::{LANES, transpose};

/// The strings that are worked on together.
pub(crate) const STRINGS: usize = 64 * LANES;
/// The bits of a signed counter, which limit the length of a string.
const COUNTER_BITS: usize = 16;

/// One bit of each string.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Slice([u64; LANES]);

impl Slice {
    #[inline(always)]
    fn from_fn(word: impl Fn(usize) -> u64) -> Self {
        Self([word(0), word(1), word(2), word(3), word(4), word(5), word(6), word(7)])
    }
}

/// The linear complexity of each of the first `count` strings of `length` bits in `bits`.
/// There are at most [`STRINGS`] strings, of fewer than 2¹⁵ bits.
pub(crate) fn complexities(bits: BitSlice<'_>, length: usize, count: usize) -> Vec<usize> {
    let string = sliced(bits, length, count);
    let leads = vectorised!(final_leads(&string));
    let complexity = |string: usize| {
        let bit = |slice: &Slice| (slice.0[string / 64] >> (string % 64) & 1) as u16;
        let lead = leads.iter().rev().fold(0, |lead, slice| lead << 1 | bit(slice)) as i16;
        (length as isize - isize::from(lead)) as usize / 2
    };
    (0..count).map(complexity).collect()
}

/// The strings by position. Places beyond `count` repeat strings, so as to need no more work.
fn sliced(bits: BitSlice<'_>, length: usize, count: usize) -> Vec<Slice> {
    let (mut slices, mut tile) = (Vec::with_capacity(length + 64), [[0; LANES]; 64]);
    for start in (0..length).step_by(64) {
        for string in 0..STRINGS {
            tile[string % 64][string / 64] = bits.field(string.min(count - 1) * length + start, 64);
        }
        transpose(&mut tile);
        slices.extend(tile.map(Slice));
    }
    slices.truncate(length);
    slices
}

/// The lead n − 2L of each string, for its length n and complexity L, in two's complement.
#[inline(always)]
fn final_leads(string: &[Slice]) -> [Slice; COUNTER_BITS] {
    let (zeros, ones, length) = (Slice::default(), Slice([u64::MAX; LANES]), string.len());
    // The connection polynomial, and the one before its last jump. The second is multiplied by x
    // at each step, by moving its origin. Both have zeros from index `terms` on.
    let (mut current, mut former) = (vec![zeros; length + 2], vec![zeros; length + 2]);
    (current[0], former[length + 1]) = (ones, ones);
    let (mut terms, mut lead) = (2, [zeros; COUNTER_BITS]);
    for step in 0..length {
        let former = &mut former[length - step..];
        let mut miss = [0; LANES];
        for (tap, bit) in current[..terms].iter().zip(string[..=step].iter().rev()) {
            vectorise_within();
            miss = Slice::from_fn(|i| miss[i] ^ tap.0[i] & bit.0[i]).0;
        }
        let jump = Slice::from_fn(|i| miss[i] & !lead[COUNTER_BITS - 1].0[i]).0;
        for (current, former) in current[..terms].iter_mut().zip(&mut former[..terms]) {
            vectorise_within();
            let (c, f) = (current.0, former.0);
            *current = Slice::from_fn(|i| c[i] ^ miss[i] & f[i]);
            *former = Slice::from_fn(|i| c[i] & jump[i] | f[i] & !jump[i]);
        }
        // A jump turns the lead into its complement, and otherwise it grows by one.
        let mut carry = ones.0;
        for digit in &mut lead {
            vectorise_within();
            let old = digit.0;
            *digit = Slice::from_fn(|i| old[i] ^ (carry[i] | jump[i]));
            carry = Slice::from_fn(|i| carry[i] & old[i]).0;
        }
        while current[terms - 1].0 == zeros.0 && former[terms - 1].0 == zeros.0 {
            terms -= 1;
        }
        terms += 1;
    }
    lead
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::bits::BitVec;
    use crate::kernel::simd::same_at_every_level;

    #[test]
    fn all_strings_of_nine_bits_follow_rueppels_count() {
        let mut bits = BitVec::default();
        (0..512).for_each(|string| bits.push(string, 9));
        let mut counts = [0; 10];
        same_at_every_level(|| complexities(bits.as_slice(), 9, 512))
            .into_iter()
            .for_each(|complexity| counts[complexity] += 1);
        // Of the strings of n bits, 2^min(2n − 2L, 2L − 1) have complexity L > 0.
        assert_eq!(counts, [1, 2, 8, 32, 128, 256, 64, 16, 4, 1]);
    }

    #[test]
    fn a_lone_one_has_the_complexity_of_its_place() {
        let mut bits = BitVec::default();
        (0..200 * 200).for_each(|index| bits.push(u64::from(index % 201 == 0), 1));
        assert!(complexities(bits.as_slice(), 200, 200).into_iter().eq(1..=200));
    }
}
