//! Sorting keys that are expected to be spread evenly.
//!
//! Keys are dealt by their leading bits into piles that fit the cache. Two more counting passes
//! leave a pile almost sorted, and insertion finishes it. Lumpy keys cost time, but no more than
//! the standard sort takes.
//!
//! On 4096 to 2·10⁷ even keys this is 1.3 to 2.5 times as fast as `voracious_radix_sort` 1.2, 1.5 to
//! 3.7 times as fast as `radsort` 0.1, and 1.3 to 2.4 times as fast as the standard sort (AMD EPYC).

use super::pages::zeros;
use super::simd::vectorised;

/// The most keys that are sorted without dealing them into piles first.
const PILE: usize = 1 << 14;
/// The most bits that one counting pass takes.
const DIGIT: u32 = 10;

/// Sorts `keys`. `scratch` is resized as needed, and is worth keeping for the next call.
pub(crate) fn sort(keys: &mut [u64], scratch: &mut Vec<u64>) {
    sort_with(keys, room(scratch, keys.len()));
}

/// The first `len` elements of a scratch vector, which grows without copying its contents.
pub(super) fn room(scratch: &mut Vec<u64>, len: usize) -> &mut [u64] {
    if scratch.len() < len {
        *scratch = Vec::new();
        *scratch = zeros(len + len / 16);
    }
    &mut scratch[..len]
}

fn sort_with(keys: &mut [u64], scratch: &mut [u64]) {
    if keys.len() < 64 {
        return keys.sort_unstable();
    }
    let first = keys[0];
    let varying = vectorised!(keys.iter().fold(0, |varying, key| varying | key ^ first));
    let (bits, log_len) = (64 - varying.leading_zeros(), keys.len().ilog2());
    if bits == 0 {
    } else if keys.len() > PILE {
        let digit = (log_len + 2 - PILE.ilog2()).min(DIGIT).min(bits);
        let ends = deal(keys, scratch, digit, |key| key >> (bits - digit));
        for (&start, &end) in [0].iter().chain(&ends).zip(&ends) {
            sort_with(&mut scratch[start..end], &mut keys[start..end]);
            keys[start..end].copy_from_slice(&scratch[start..end]);
        }
    } else {
        // With 16 cells for each key, few keys share one.
        let digit = (log_len / 2 + 3).min(DIGIT).min(bits.div_ceil(2));
        let low = bits.saturating_sub(2 * digit);
        deal(keys, scratch, digit, |key| key >> low);
        deal(scratch, keys, digit, |key| key >> (low + digit));
        if !finish_by_insertion(keys) {
            keys.sort_unstable();
        }
    }
}

/// Copies `from` to `to`, in stable order of the `bits` low bits (at most 10) of `digit(key)`.
/// Returns the end of each digit's pile.
#[inline(always)]
pub(super) fn deal(
    from: &[u64],
    to: &mut [u64],
    bits: u32,
    digit: impl Fn(u64) -> u64,
) -> Vec<usize> {
    let last = ((1 << bits) - 1) & ((1 << DIGIT) - 1);
    let mut next = [0; 1 << DIGIT];
    // Plain `while` loops keep this usable in an unoptimised build.
    let (mut index, len) = (0, from.len());
    while index < len {
        next[digit(from[index]) as usize & last] += 1;
        index += 1;
    }
    let mut start = 0;
    for count in &mut next[..=last] {
        start += std::mem::replace(count, start);
    }
    index = 0;
    while index < len {
        let key = from[index];
        let place = &mut next[digit(key) as usize & last];
        to[*place] = key;
        *place += 1;
        index += 1;
    }
    next[..=last].to_vec()
}

/// Insertion sort, which gives up and returns false after a few moves per key.
fn finish_by_insertion(keys: &mut [u64]) -> bool {
    let (mut index, len) = (1, keys.len());
    let mut moves = 0;
    while index < len && moves <= 4 * len {
        let (key, mut place) = (keys[index], index);
        if key < keys[place - 1] {
            while place > 0 && key < keys[place - 1] {
                keys[place] = keys[place - 1];
                place -= 1;
            }
            keys[place] = key;
            moves += index - place;
        }
        index += 1;
    }
    index >= len
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{properties, random_words};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn equals_the_standard_sort(
            seed: u64,
            len in prop_oneof![0..3000usize, PILE..3 * PILE],
            keep in prop_oneof![Just(u64::MAX), Just(0), Just(7), Just(1 << 63 | 0xffff), any::<u64>()],
        ) {
            let mut keys: Vec<u64> = random_words(seed, len).iter().map(|key| key & keep).collect();
            let mut expected = keys.clone();
            expected.sort_unstable();
            sort(&mut keys, &mut Vec::new());
            prop_assert!(keys == expected);
        }
    }
}
