//! The types of binary values.

use crate::file::FileFormat;
use crate::file::scale::Range;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Unsigned,
    Signed,
    Float,
}

/// How one value is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub(crate) kind: Kind,
    /// In bytes: 1, 2, 4 or 8, or 16 for the long double of x86.
    pub(crate) size: usize,
    pub(crate) big_endian: bool,
    /// The empty bits below an integer that stands at the top of its word.
    pub(super) shift: u32,
}

impl Word {
    pub(crate) fn new(kind: Kind, size: usize, big_endian: bool) -> Self {
        Self { kind, size, big_endian, shift: 0 }
    }

    /// The word of a binary format, and `None` for a text format.
    pub(crate) fn of(format: FileFormat, big_endian: bool) -> Option<Self> {
        let (kind, size) = match format {
            FileFormat::Bytes => (Kind::Unsigned, 1),
            FileFormat::U16 => (Kind::Unsigned, 2),
            FileFormat::U32 => (Kind::Unsigned, 4),
            FileFormat::U64 => (Kind::Unsigned, 8),
            FileFormat::F32 => (Kind::Float, 4),
            FileFormat::F64 => (Kind::Float, 8),
            _ => return None,
        };
        Some(Self::new(kind, size, big_endian))
    }

    pub(super) fn bits(self) -> u32 {
        8 * self.size as u32
    }

    /// All the integers that it can hold.
    pub(super) fn capacity(self) -> Range {
        Range::of_bits(self.bits().min(64), self.kind == Kind::Signed)
    }

    /// The first eight bytes at most, as an unsigned integer.
    #[inline]
    pub(crate) fn unsigned(self, bytes: &[u8]) -> u64 {
        let little = match *bytes {
            [a, b, c, d, e, f, g, h, ..] => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            _ => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        if self.big_endian {
            little.swap_bytes() >> (64 - 8 * bytes.len().clamp(1, 8))
        } else {
            little
        }
    }

    /// The integer in a word, unless a bit is set that should be empty.
    #[inline]
    pub(crate) fn integer(self, bytes: &[u8]) -> Option<i128> {
        let (word, unused) = (self.unsigned(bytes), 64 - self.bits());
        let value: i128 = match self.kind {
            Kind::Signed => ((word << unused) as i64 >> unused).into(),
            _ => word.into(),
        };
        (word.trailing_zeros() >= self.shift).then_some(value >> self.shift)
    }

    #[inline]
    pub(crate) fn float(self, bytes: &[u8]) -> f64 {
        let word = self.unsigned(bytes);
        let signed = |size: f64, negative: bool| if negative { -size } else { size };
        match self.size {
            8 => f64::from_bits(word),
            4 => f32::from_bits(word as u32).into(),
            2 => {
                let (exponent, fraction) = ((word >> 10 & 31) as i32, (word & 1023) as f64);
                let size = match exponent {
                    0 => fraction * 2f64.powi(-24),
                    31 => f64::NAN,
                    _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
                };
                signed(size, word >> 15 == 1)
            }
            // Other long doubles than x86's do not store the leading bit.
            _ if word != 0 && word >> 63 == 0 => f64::NAN,
            _ => {
                let top = self.unsigned(&bytes[8..10]) as i32;
                signed(word as f64 * 2f64.powi((top & 0x7fff) - 16383 - 63), top >> 15 == 1)
            }
        }
    }

    /// The value of a word as text, with nothing lost.
    pub(crate) fn spelled(self, bytes: &[u8]) -> String {
        match self.kind {
            Kind::Float => format!("{:?}", self.float(bytes)),
            _ => self.integer(bytes).unwrap_or(self.unsigned(bytes).into()).to_string(),
        }
    }

    /// The whole words of some bytes.
    pub(super) fn split(self, bytes: &[u8]) -> std::slice::ChunksExact<'_, u8> {
        bytes.chunks_exact(self.size)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = if self.big_endian { "big" } else { "little" };
        if self.shift > 0 {
            write!(f, "the top of ")?;
        }
        match (self.kind, self.size) {
            (_, 1) => write!(f, "single bytes"),
            (Kind::Float, _) => write!(f, "{order}-endian floats of {} bits", self.bits()),
            _ => write!(f, "{order}-endian words of {} bits", self.bits()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_that_rust_lacks() {
        let half = |bits: u16| Word::new(Kind::Float, 2, false).float(&bits.to_le_bytes());
        assert_eq!(
            [0x3c00, 0xc000, 0x3555, 1].map(half),
            [1.0, -2.0, 0.333251953125, 2f64.powi(-24)]
        );
        let long = (0x3ffe_u128 << 64 | 3 << 62).to_le_bytes();
        assert_eq!(Word::new(Kind::Float, 16, false).float(&long), 0.75);
    }
}
