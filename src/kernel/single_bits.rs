//! Taking one bit from each lane of a string.

use super::bits::BitVec;
use super::lanes::{Lane, lanes};
use super::simd::vectorised;

/// Appends the bit at `position` of each lane of `lane` bits: 8, 16, 32 or 64.
pub(super) fn bits_at(words: &[u64], lane: u32, position: u32, out: &mut BitVec) {
    match lane {
        8 => masked(words, 1u8 << position, out),
        16 => masked(words, 1u16 << position, out),
        32 => masked(words, 1u32 << position, out),
        _ => masked(words, 1u64 << position, out),
    }
}

/// Appends whether each lane has `bit`, from the least significant lane of the first word on.
fn masked<T: Lane>(words: &[u64], bit: T, out: &mut BitVec) {
    let (groups, rest) = lanes::<T>(words).as_chunks::<64>();
    vectorised!({
        for group in groups {
            let (mut bits, mut index) = (0u64, 0);
            while index < 64 {
                bits |= ((group[index ^ T::SWAP] & bit != T::zero()) as u64) << index;
                index += 1;
            }
            out.push(bits, 64);
        }
    },);
    for index in 0..rest.len() {
        out.push((rest[index ^ T::SWAP] & bit != T::zero()).into(), 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::bits::BitSlice;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::random_words;

    #[test]
    fn takes_the_same_bits_as_a_plain_walk() {
        let words = random_words(1, 203);
        for lane in [8, 16, 32, 64] {
            let taken = same_at_every_level(|| {
                let mut out = BitVec::default();
                bits_at(&words, lane, 5, &mut out);
                out
            });
            let walked = BitSlice::from(&words[..]).iter().skip(5).step_by(lane as usize);
            assert!(taken.as_slice().iter().eq(walked));
        }
    }
}
