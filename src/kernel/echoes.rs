//! Finding pairs of bytes that came just before.

use super::simd::vectorised;

/// The distances, in bytes, at which a pair is looked for: the nearest that do not overlap it.
pub(crate) const DISTANCES: std::ops::Range<usize> = 2..12;
/// The words before a stretch that those reach into.
pub(crate) const HISTORY: usize = 2;
/// The words that are turned into bytes at a time.
const PIECE: usize = 512;

/// The 16-bit parts of the words after the first [`HISTORY`] that equal the two bytes at one of the
/// [`DISTANCES`] before them.
pub(crate) fn count_echoes(words: &[u64]) -> u64 {
    let (mut copy, mut echoes) = ([[0u8; 8]; HISTORY + PIECE], 0);
    for start in (HISTORY..words.len()).step_by(PIECE) {
        let piece = &words[start - HISTORY..words.len().min(start + PIECE)];
        echoes += vectorised!({
            copy.iter_mut().zip(piece).for_each(|(bytes, word)| *bytes = word.to_le_bytes());
            echoes_in(copy[..piece.len()].as_flattened())
        });
    }
    echoes
}

#[inline(always)]
fn echoes_in(bytes: &[u8]) -> u64 {
    let count = bytes.len() / 2 - 4 * HISTORY;
    let mut behind: [&[[u8; 2]]; DISTANCES.end] = [&[]; DISTANCES.end];
    for (distance, pairs) in behind.iter_mut().enumerate() {
        *pairs = &bytes[8 * HISTORY - distance..].as_chunks().0[..count];
    }
    let (mut index, mut echoes) = (0, 0u16);
    while index < count {
        let (pair, mut distance) = (u16::from_ne_bytes(behind[0][index]), DISTANCES.start);
        let mut is_echo = false;
        while distance < DISTANCES.end {
            is_echo |= u16::from_ne_bytes(behind[distance][index]) == pair;
            distance += 1;
        }
        (index, echoes) = (index + 1, echoes + is_echo as u16);
    }
    echoes.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::random_words;

    #[test]
    fn equals_a_plain_count() {
        for len in [0, 2, 3, 34, 514, 1300] {
            let words: Vec<u64> =
                random_words(1, len).iter().map(|x| x & 0x0303_0303_0303_0303).collect();
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
            let is_echo =
                |&at: &usize| (2..12).any(|back| bytes[at - back..][..2] == bytes[at..][..2]);
            let plain = (16..bytes.len()).step_by(2).filter(is_echo).count() as u64;
            assert_eq!(same_at_every_level(|| count_echoes(&words)), plain);
        }
    }
}
