//! Counting set bits.

use super::lanes::{Lane, lanes};
use super::simd::vectorised;

/// Adds to `ones[i]` the number of words that have bit *i* set.
pub(crate) fn count_by_position(words: &[u64], ones: &mut [u64; 64]) {
    const LOW_BIT_OF_NIBBLES: u64 = 0x1111_1111_1111_1111;
    const LOW_NIBBLES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    const LANES: usize = 8;

    // Sixteen positions are counted at once in the nibbles of a word, which hold up to 15. These
    // are emptied into bytes, which hold 17 times that, and those into the totals.
    let (rows, rest) = words.as_chunks::<LANES>();
    vectorised!({
        for rows in rows.chunks(15 * 17) {
            let mut bytes = [[0; LANES]; 8];
            for rows in rows.chunks(15) {
                for bit in 0..4 {
                    let mut nibbles = [0; LANES];
                    for row in rows {
                        let mut lane = 0;
                        while lane < LANES {
                            nibbles[lane] += row[lane] >> bit & LOW_BIT_OF_NIBBLES;
                            lane += 1;
                        }
                    }
                    for (lane, nibbles) in nibbles.into_iter().enumerate() {
                        bytes[bit][lane] += nibbles & LOW_NIBBLES;
                        bytes[bit + 4][lane] += nibbles >> 4 & LOW_NIBBLES;
                    }
                }
            }
            for (position, ones) in ones.iter_mut().enumerate() {
                let counts = bytes[position % 8].iter().map(|x| x >> (position / 8 * 8) & 0xff);
                *ones += counts.sum::<u64>();
            }
        }
    });
    for (position, ones) in ones.iter_mut().enumerate() {
        *ones += rest.iter().map(|word| word >> position & 1).sum::<u64>();
    }
}

/// Appends the set bits in each lane of each word, less half of its 8, 16, 32 or 64 bits.
pub(crate) fn lane_excesses(words: &[u64], lane: u32, excesses: &mut Vec<i16>) {
    #[inline(always)]
    fn count<T: Lane>(words: &[u64], excesses: &mut [i16]) {
        let (lanes, half, mut index) = (lanes::<T>(words), 4 * size_of::<T>() as i16, 0);
        let excesses = &mut excesses[..lanes.len()];
        while index < lanes.len() {
            excesses[index] = lanes[index ^ T::SWAP].count_ones() as i16 - half;
            index += 1;
        }
    }
    let start = excesses.len();
    excesses.resize(start + words.len() * 64 / lane as usize, 0);
    let excesses = &mut excesses[start..];
    vectorised!(match lane {
        8 => count::<u8>(words, excesses),
        16 => count::<u16>(words, excesses),
        32 => count::<u32>(words, excesses),
        _ => count::<u64>(words, excesses),
    });
}

/// The Hamming distances of the pairs `a[i]`, `b[i]`: their sum, the sum of their squares, and
/// the number that are zero.
pub(crate) fn distance_moments(a: &[u64], b: &[u64]) -> [u64; 3] {
    vectorised!({
        let (mut sum, mut squares, mut zeros) = (0u64, 0u64, 0u64);
        let (mut index, len) = (0, a.len().min(b.len()));
        while index < len {
            let distance = (a[index] ^ b[index]).count_ones() as u64;
            sum = sum.wrapping_add(distance);
            squares = squares.wrapping_add(distance * distance);
            zeros = zeros.wrapping_add((distance == 0) as u64);
            index += 1;
        }
        [sum, squares, zeros]
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::random_words;

    #[test]
    fn excesses_of_lanes() {
        let mut excesses = Vec::new();
        for lane in [8, 16, 32, 64] {
            lane_excesses(&[0xff00_0007_0103_0f00], lane, &mut excesses);
        }
        assert_eq!(excesses, [-4, 0, -2, -3, -1, -4, -4, 4, -4, -5, -5, 0, -9, -5, -14]);
    }

    #[test]
    fn moments_of_distances() {
        assert_eq!(distance_moments(&[0, 7, 1, 9], &[3, 0, 0, 9]), [6, 14, 1]);
    }

    #[test]
    fn counts_by_position_equal_a_plain_count() {
        for words in [random_words(1, 5003), vec![u64::MAX; 5003]] {
            let ones = same_at_every_level(|| {
                let mut ones = [0; 64];
                count_by_position(&words, &mut ones);
                ones
            });
            for (position, &ones) in ones.iter().enumerate() {
                assert_eq!(ones, words.iter().map(|word| word >> position & 1).sum::<u64>());
            }
        }
    }
}
