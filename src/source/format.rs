//! What one draw from a source is worth.

use crate::kernel::bits::mask;
use crate::kernel::division::Divisor;
use crate::kernel::mix::derive;

/// The set of values from which a source draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    max: u64,
    is_declared: bool,
}

impl Format {
    /// Random bytes with no declared word size. A draw is a little-endian 32-bit word.
    pub(crate) const BYTES: Self = Self { max: u32::MAX as u64, is_declared: false };

    /// The format of the integers from 0 to `max`, which must be positive.
    pub(crate) fn up_to(max: u64) -> Self {
        Self { max, is_declared: true }
    }

    /// The format of the integers of 1 to 64 bits.
    pub(crate) fn of_bits(bits: u32) -> Self {
        Self::up_to(mask(bits))
    }

    /// The largest value of a draw.
    pub(crate) fn max(self) -> u64 {
        self.max
    }

    /// The number of possible draws, unless that is a power of two.
    pub(crate) fn modulus(self) -> Option<u64> {
        self.max.checked_add(1).filter(|modulus| !modulus.is_power_of_two())
    }

    /// The number of leading bits of a draw's fraction that the generator decides. A modulus
    /// earns a further bit when it is within a quarter of the next power of two.
    pub(crate) fn real_bits(self) -> u32 {
        let bits = self.max().ilog2() + 1;
        if self.max() >= mask(bits) - mask(bits) / 4 { bits } else { bits - 1 }
    }

    /// The bits that a draw takes up in the stream that views see: a power of two.
    pub(crate) fn slot(self) -> u32 {
        (self.max().ilog2() + 1).next_power_of_two()
    }

    /// Whether draws fill their slots, so that the stream needs no filler bits.
    pub(crate) fn fills_slot(self) -> bool {
        self.max() == mask(self.slot())
    }

    /// The bits that a draw takes up in a source's buffer.
    pub(crate) fn stored(self) -> u32 {
        if self.fills_slot() { self.slot() } else { 64 }
    }

    /// Turns draws, of which the first has this `index`, into 64-bit fractions.
    ///
    /// A draw x modulo m stands for the interval [x/m, (x+1)/m), and its fraction is a point of
    /// that interval picked by a hash. Uniform draws thus give uniform fractions to the last bit,
    /// and no test can fail a generator for bits that it never claimed.
    #[inline(always)]
    pub(crate) fn to_fractions(self, draws: &mut [u64], index: u64) {
        let draws = draws.iter_mut().zip(0..).map(|(x, offset)| (x, index.wrapping_add(offset)));
        match (self.modulus(), self.real_bits()) {
            (Some(modulus), _) => {
                let modulus = Divisor::new(modulus);
                draws.for_each(|(x, index)| *x = modulus.quotient(*x, derive(*x, index)));
            }
            (_, 64) => {}
            (_, bits) => {
                draws.for_each(|(x, index)| *x = *x << (64 - bits) | derive(*x, index) >> bits)
            }
        }
    }

    /// A number of stream bits in the unit that a user of this format thinks in.
    pub(crate) fn amount(self, stream_bits: u64) -> (u64, &'static str) {
        match self {
            Self::BYTES => (stream_bits.div_ceil(8), "bytes"),
            Self { max: 1, .. } => (stream_bits, "bits"),
            _ => (stream_bits.div_ceil(self.slot().into()), "values"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn real_bits_and_slots() {
        let shape = |max| (Format::up_to(max).real_bits(), Format::up_to(max).slot());
        assert_eq!(shape(1), (1, 1));
        assert_eq!(shape(5), (2, 4));
        assert_eq!(shape(999_999), (20, 32));
        assert_eq!(shape((1 << 31) - 2), (31, 32));
        assert_eq!(shape(mask(53)), (53, 64));
        assert_eq!(shape(u64::MAX), (64, 64));
    }

    #[test]
    fn a_fraction_lies_in_the_interval_of_its_draw() {
        for max in [5, 7, 999_999, mask(31)] {
            let draws = [0, 1, max / 2, max];
            let mut fractions = draws;
            Format::up_to(max).to_fractions(&mut fractions, 9);
            let recovered = fractions.map(|f| ((u128::from(f) * u128::from(max + 1)) >> 64) as u64);
            assert_eq!(recovered, draws);
        }
    }
}
