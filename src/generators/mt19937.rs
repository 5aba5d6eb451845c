//! The Mersenne Twister.

use super::{impl_rng, impl_seedable};
use crate::kernel::simd::vectorised;

const WORDS: usize = 624;
const MIDDLE: usize = 397;

/// The 32-bit Mersenne Twister, with its seeding of 2002.
///
/// Every output bit follows a linear recurrence of degree 19937, which a test of linear complexity
/// finds. M. Matsumoto and T. Nishimura, *Mersenne Twister*, ACM TOMACS 8 (1998).
#[derive(Clone, Debug, PartialEq, Eq)]
// Integers with no padding, in a fixed order: C and GSL save a generator as its bytes.
#[repr(C)]
pub struct Mt19937 {
    state: [u32; WORDS],
    outputs: [u32; WORDS],
    used: usize,
}

impl Mt19937 {
    /// The generator that C++'s `std::mt19937` gives for this seed. So does GSL, except that it
    /// takes 0 for 4357.
    pub fn new(seed: u32) -> Self {
        let mut state = [seed; WORDS];
        for i in 1..WORDS {
            let previous = state[i - 1];
            state[i] =
                (previous ^ previous >> 30).wrapping_mul(1_812_433_253).wrapping_add(i as u32);
        }
        Self { state, outputs: [0; WORDS], used: WORDS }
    }

    /// Replaces the whole state, and tempers it into the next outputs.
    #[inline(never)]
    fn refill(&mut self) {
        vectorised!(self.twist());
    }

    #[inline(always)]
    fn twist(&mut self) {
        let next = |word: u32, following: u32, middle: u32| {
            let joined = word & 0x8000_0000 | following & 0x7fff_ffff;
            middle ^ joined >> 1 ^ (joined & 1).wrapping_neg() & 0x9908_b0df
        };
        let x = &mut self.state;
        for i in 0..WORDS - MIDDLE {
            x[i] = next(x[i], x[i + 1], x[i + MIDDLE]);
        }
        // Neither of these two loops reads what it writes, so each can use the widest vectors.
        for i in WORDS - MIDDLE..2 * (WORDS - MIDDLE) {
            x[i] = next(x[i], x[i + 1], x[i + MIDDLE - WORDS]);
        }
        for i in 2 * (WORDS - MIDDLE)..WORDS - 1 {
            x[i] = next(x[i], x[i + 1], x[i + MIDDLE - WORDS]);
        }
        x[WORDS - 1] = next(x[WORDS - 1], x[0], x[MIDDLE - 1]);
        for (output, &y) in self.outputs.iter_mut().zip(&self.state) {
            let y = y ^ y >> 11;
            let y = y ^ y << 7 & 0x9d2c_5680;
            let y = y ^ y << 15 & 0xefc6_0000;
            *output = y ^ y >> 18;
        }
        self.used = 0;
    }

    #[inline]
    fn word32(&mut self) -> u32 {
        if self.used >= WORDS {
            self.refill();
        }
        self.used += 1;
        self.outputs[self.used - 1]
    }

    #[inline]
    fn word64(&mut self) -> u64 {
        if let Some(&[low, high]) = self.outputs.get(self.used..self.used + 2) {
            self.used += 2;
            return u64::from(low) | u64::from(high) << 32;
        }
        u64::from(self.word32()) | u64::from(self.word32()) << 32
    }
}

impl_rng!(Mt19937);
impl_seedable!(Mt19937, u32);

#[cfg(test)]
mod tests {
    use super::*;
    use rand_core::Rng;

    #[test]
    fn reference_outputs() {
        // GSL 2.7.1.
        let mut rng = Mt19937::new(9_287_348);
        assert_eq!(rng.next_u32(), 2_873_329_302);
        assert_eq!(rng.next_u64(), 1_940_764_970 | 306_125_866 << 32);
        // The C++ standard requires this of the 10000th output for the default seed.
        let mut rng = Mt19937::new(5489);
        assert_eq!((0..5000).map(|_| rng.next_u64() >> 32).last(), Some(4_123_659_995));
    }

    #[test]
    fn the_seed_zero_is_used_as_it_is() {
        // `std::mt19937(0)` in libstdc++ 12, and GSL 2.7.1 for its seed 0.
        assert_eq!(Mt19937::new(0).next_u32(), 2_357_136_044);
        assert_eq!(Mt19937::new(4357).next_u32(), 4_293_858_116);
    }
}
