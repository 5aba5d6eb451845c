//! Words that are made from some of the bits of others.

use rngauge::{Error, Source};
use std::ffi::c_int;
use std::io::{self, Read};

/// The `s` bits that follow the `r` leading ones of a word.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) r: u32,
    pub(crate) s: u32,
}

impl Field {
    pub(crate) const WORD: Self = Self { r: 0, s: 32 };

    pub(crate) fn new(r: c_int, s: c_int) -> Result<Self, Error> {
        if (0..32).contains(&r) && (1..=32 - r).contains(&s) {
            return Ok(Self { r: r.cast_unsigned(), s: s.cast_unsigned() });
        }
        let reason = format!("need r >= 0, s >= 1 and r + s <= 32, not r = {r} and s = {s}");
        Err(Error::invalid_parameter("r and s", reason))
    }

    pub(crate) fn of(self, word: u32) -> u32 {
        word << self.r >> (32 - self.s)
    }

    /// The widths of block that BlockAlphabit tries.
    pub(crate) fn block_widths(self) -> impl Iterator<Item = u32> {
        (0..=self.s.ilog2()).map(|k| 1 << k)
    }

    /// These bits of each word, joined into whole words.
    pub(crate) fn joined(self, mut next: impl Words) -> impl Words {
        let (mut bits, mut count) = (0u64, 0);
        move || {
            while count < 32 {
                bits = bits << self.s | u64::from(self.of(next()?));
                count += self.s;
            }
            count -= 32;
            Ok((bits >> count) as u32)
        }
    }

    /// The guide's `unif01_CreateBitBlockGen`. The fields of 32/`width` words are the rows of a
    /// matrix, and each whole block of `width` columns, read by rows, is a new word.
    pub(crate) fn in_blocks(self, width: u32, mut next: impl Words) -> impl Words {
        let (mut rows, blocks) = (vec![0; (32 / width) as usize], self.s / width);
        let mut taken = blocks;
        move || {
            if taken == blocks {
                for row in &mut rows {
                    *row = next()?;
                }
                taken = 0;
            }
            let block = Self { r: self.r + taken * width, s: width };
            taken += 1;
            Ok(rows.iter().fold(0, |word: u32, &row| word.unbounded_shl(width) | block.of(row)))
        }
    }
}

/// A function that gives the next word.
pub(crate) trait Words: FnMut() -> Result<u32, Error> {}

impl<F: FnMut() -> Result<u32, Error>> Words for F {}

/// A source that calls `next` at most `count` times.
pub(crate) fn at_most<'a>(count: u64, next: impl Words + 'a) -> Source<'a> {
    Source::from_reader(Bytes(next).take(4 * count))
}

/// The words of a function as little-endian bytes, up to the end of its data.
struct Bytes<F>(F);

impl<F: Words> Read for Bytes<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (chunks, _) = buffer.as_chunks_mut::<4>();
        for (index, chunk) in chunks.iter_mut().enumerate() {
            match (self.0)() {
                Err(Error::NotEnoughData { .. }) => return Ok(4 * index),
                word => *chunk = word.map_err(io::Error::other)?.to_le_bytes(),
            }
        }
        Ok(4 * chunks.len())
    }
}
