//! The shortest linear recurrence of a string of bits: Berlekamp and Massey's algorithm.
//!
//! The algorithm keeps a current recurrence and an earlier one. Here each is represented only by
//! its *discrepancies*: the errors that it makes on the bits still to come. The next 64 steps
//! depend on the next 64 discrepancies alone, so they are worked out in registers, as a 2×2 matrix
//! of polynomials, and then applied to all the rest by carry-less multiplication.

use super::bits::BitSlice;

/// A word of discrepancies of the current recurrence, and one of the earlier.
type Pair = [u64; 2];

/// The linear complexity of `bits`. Calls `jump` with each increase on the way there.
pub(crate) fn linear_complexity(bits: BitSlice<'_>, mut jump: impl FnMut(usize)) -> usize {
    let mut carry = 1;
    let mut pairs: Vec<Pair> = (0..bits.len())
        .step_by(64)
        .map(|position| {
            let word = bits.field(position, 64);
            [word, word << 1 | std::mem::replace(&mut carry, word >> 63)]
        })
        .collect();
    let mut complexity = 0;
    for start in (0..bits.len()).step_by(64) {
        let [mut current, mut earlier] = pairs[0];
        // Each recurrence as a combination of the two with which this word began. The earlier
        // one gains a factor x at each step; `advance` adds the last, which may not fit a word.
        let (mut current_row, mut earlier_row) = ([1, 0], [0, 1]);
        for position in start..bits.len().min(start + 64) {
            if position > start {
                earlier_row = [earlier_row[0] << 1, earlier_row[1] << 1];
            }
            if current & 1 == 1 {
                let before = (current, current_row);
                current ^= earlier;
                current_row = [current_row[0] ^ earlier_row[0], current_row[1] ^ earlier_row[1]];
                if 2 * complexity <= position {
                    jump(position + 1 - 2 * complexity);
                    complexity = position + 1 - complexity;
                    (earlier, earlier_row) = before;
                }
            }
            current >>= 1;
        }
        advance(&mut pairs, current_row, earlier_row);
        pairs.pop();
    }
    complexity
}

/// Replaces the discrepancies by those 64 steps later. The last pair becomes meaningless.
fn advance(pairs: &mut [Pair], current_row: Pair, earlier_row: Pair) {
    // A term x⁶⁴ stands alone, and means that one old string of discrepancies is simply kept.
    let kept = earlier_row.iter().position(|polynomial| polynomial >> 63 == 1);
    let kept: Option<Vec<u64>> = kept.map(|side| pairs.iter().map(|pair| pair[side]).collect());
    multiply(pairs, [current_row, earlier_row.map(|polynomial| polynomial << 1)]);
    pairs.iter_mut().zip(kept.into_iter().flatten()).for_each(|(pair, word)| pair[1] = word);
}

/// Multiplies two long polynomials by a matrix of short ones, and divides them by x⁶⁴.
fn multiply(pairs: &mut [Pair], matrix: [Pair; 2]) {
    #[cfg(target_arch = "x86_64")]
    if super::simd::level() >= super::simd::Level::Avx2 {
        // SAFETY: that level includes PCLMULQDQ.
        return unsafe { multiply_with_pclmul(pairs, matrix) };
    }
    #[cfg(target_arch = "aarch64")]
    if super::simd::level() == super::simd::Level::Pmull {
        // SAFETY: that level was detected.
        return unsafe { multiply_with_pmull(pairs, matrix) };
    }
    // The products of each short polynomial with all polynomials of four bits.
    let multiples = |factor: u64| -> [u128; 16] {
        let terms = |small: usize| (0..4).filter(move |bit| small >> bit & 1 == 1);
        std::array::from_fn(|small| {
            terms(small).fold(0, |sum, bit| sum ^ u128::from(factor) << bit)
        })
    };
    let tables = matrix.map(|row| row.map(multiples));
    let mut high = [0; 2];
    for index in 0..pairs.len() {
        let [a, b] = pairs[index];
        for (side, [by_a, by_b]) in tables.iter().enumerate() {
            let (mut product, mut shift) = (0, 64);
            while shift > 0 {
                shift -= 4;
                product = product << 4
                    ^ by_a[(a >> shift & 15) as usize]
                    ^ by_b[(b >> shift & 15) as usize];
            }
            pairs[index.saturating_sub(1)][side] = high[side] ^ product as u64;
            high[side] = (product >> 64) as u64;
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
fn multiply_with_pclmul(pairs: &mut [Pair], matrix: [Pair; 2]) {
    use std::arch::x86_64::{
        __m128i, _mm_clmulepi64_si128, _mm_unpackhi_epi64, _mm_unpacklo_epi64, _mm_xor_si128,
    };
    use std::mem::transmute;

    // SAFETY: both types are 16 bytes, of which any pattern is valid.
    let vector = |pair: Pair| unsafe { transmute::<Pair, __m128i>(pair) };
    let dot = |a, b| {
        _mm_xor_si128(_mm_clmulepi64_si128::<0x00>(a, b), _mm_clmulepi64_si128::<0x11>(a, b))
    };
    let (top, bottom) = (vector(matrix[0]), vector(matrix[1]));
    let mut high = vector([0, 0]);
    for index in 0..pairs.len() {
        let pair = vector(pairs[index]);
        let (first, second) = (dot(pair, top), dot(pair, bottom));
        let sum = _mm_xor_si128(high, _mm_unpacklo_epi64(first, second));
        // SAFETY: as above.
        pairs[index.saturating_sub(1)] = unsafe { transmute::<__m128i, Pair>(sum) };
        high = _mm_unpackhi_epi64(first, second);
    }
}

#[cfg(target_arch = "aarch64")]
#[target_feature(enable = "neon,aes")]
fn multiply_with_pmull(pairs: &mut [Pair], matrix: [Pair; 2]) {
    use std::arch::aarch64::vmull_p64;

    let mut high = [0; 2];
    for index in 0..pairs.len() {
        let [a, b] = pairs[index];
        for (side, [by_a, by_b]) in matrix.into_iter().enumerate() {
            let product = vmull_p64(a, by_a) ^ vmull_p64(b, by_b);
            pairs[index.saturating_sub(1)][side] = high[side] ^ product as u64;
            high[side] = (product >> 64) as u64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::{properties, random_words};
    use proptest::prelude::*;

    /// Massey's algorithm as printed (1969), on single bits.
    fn plain_complexity(s: &[bool]) -> usize {
        let (mut c, mut b) = (vec![false; 2 * s.len() + 2], vec![false; 2 * s.len() + 2]);
        (c[0], b[0]) = (true, true);
        let (mut length, mut shift) = (0, 1);
        for n in 0..s.len() {
            if (0..=length).fold(false, |sum, i| sum ^ (c[i] & s[n - i])) {
                let before = c.clone();
                c[shift..].iter_mut().zip(&b).for_each(|(c, b)| *c ^= b);
                if 2 * length <= n {
                    (length, b, shift) = (n + 1 - length, before, 0);
                }
            }
            shift += 1;
        }
        length
    }

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn equals_the_printed_algorithm(
            seed: u64, len in 0..640usize, edits in prop::collection::vec((0..10usize, 0..66u32), 0..8),
        ) {
            // Words that are zero, or a single bit, make long steps without a jump.
            let mut words = random_words(seed, 10);
            edits.into_iter().for_each(|(index, bit)| words[index] = 1u64.unbounded_shl(bit));
            for words in [words, vec![0, 1, 0, 0, 0, 0, seed, 0, 0, 0]] {
                let bits = BitSlice::new(&words, len);
                let (complexity, jumps) = same_at_every_level(|| {
                    let mut jumps = 0;
                    (linear_complexity(bits, |jump| jumps += jump), jumps)
                });
                prop_assert_eq!(complexity, plain_complexity(&bits.iter().collect::<Vec<_>>()));
                prop_assert_eq!(jumps, complexity);
            }
        }
    }
}
