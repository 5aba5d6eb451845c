//! Words seen as narrower integers. Only such make the compiler use vectors of narrow lanes.

use num_traits::{AsPrimitive, PrimInt};

/// An integer of at most 64 bits, for which every bit pattern is a value.
pub(crate) trait Lane: PrimInt {
    /// XORed with the number of a lane in a string, this gives its place in memory.
    const SWAP: usize = if cfg!(target_endian = "big") { 8 / size_of::<Self>() - 1 } else { 0 };
}

impl Lane for u8 {}
impl Lane for u16 {}
impl Lane for u32 {}
impl Lane for u64 {}

/// The lanes of some words, in the order of memory.
#[inline(always)]
pub(crate) fn lanes<T: Lane>(words: &[u64]) -> &[T] {
    // SAFETY: `T` is an integer that is no larger or more aligned than `u64`.
    unsafe {
        std::slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words) / size_of::<T>())
    }
}

/// The same, to be changed.
#[inline(always)]
pub(crate) fn lanes_mut<T: Lane>(words: &mut [u64]) -> &mut [T] {
    let count = size_of_val(words) / size_of::<T>();
    // SAFETY: as above, and every bit pattern is a `u64` too.
    unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), count) }
}

/// Writes as many bits of each wide integer, from bit `low` up, as fit a narrow one.
#[inline(always)]
pub(super) fn narrow<W: Lane + AsPrimitive<N>, N: Lane + 'static>(
    wide: &[W],
    low: u32,
    narrow: &mut [N],
) {
    let (wide, mut index) = (&wide[..narrow.len()], 0);
    while index < narrow.len() {
        narrow[index] = (wide[index] >> low as usize).as_();
        index += 1;
    }
}
