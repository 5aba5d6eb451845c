//! Pulling numbers from a [`Source`]: as integers, as fractions, or as a string of bits.

use super::{Extractor, Format, Source, View};
use crate::error::Error;
use crate::kernel::bits::BitVec;
use crate::kernel::fields::{pack, unpack};
use crate::kernel::simd::vectorised;
use std::ops::ControlFlow;

/// Draws converted at a time.
const BATCH: usize = 1024;

/// The largest `f64` below one.
const BELOW_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// The 53 leading bits of a fraction, as a number in [0, 1).
#[inline(always)]
pub(crate) fn to_unit(fraction: u64) -> f64 {
    (fraction >> 11) as i64 as f64 * (f64::EPSILON / 2.0)
}

impl Source<'_> {
    /// The next draw: an integer below the [`modulus`](Self::modulus).
    ///
    /// # Errors
    ///
    /// [`Error::NotEnoughData`] at the end of the input. Also the errors of a reader, and of a draw
    /// outside its declared range.
    pub fn next_draw(&mut self) -> Result<u64, Error> {
        let stored = self.format.stored();
        if self.buffered(stored as usize)? < stored as usize {
            return Err(self.exhausted(self.format.slot().into()));
        }
        let draw = self.buffer.as_slice().field(self.position, stored);
        self.consume(stored as usize);
        Ok(draw)
    }

    /// The next draw x as x/m, for the modulus m: a number in [0, 1).
    ///
    /// # Errors
    ///
    /// As [`next_draw`](Self::next_draw).
    pub fn next_unit(&mut self) -> Result<f64, Error> {
        Ok((self.next_draw()? as f64 / self.modulus() as f64).min(BELOW_ONE))
    }

    /// Fills `draws` as [`next_draw`](Self::next_draw) would, but faster.
    ///
    /// # Errors
    ///
    /// As [`next_draw`](Self::next_draw).
    pub fn fill_draws(&mut self, mut draws: &mut [u64]) -> Result<(), Error> {
        while !draws.is_empty() {
            let count = self.peek(draws)?;
            if count == 0 {
                return Err(self.exhausted(draws.len() as u64 * u64::from(self.format.slot())));
            }
            self.consume(count * self.format.stored() as usize);
            draws = &mut draws[count..];
        }
        Ok(())
    }

    /// Fills `units` as [`next_unit`](Self::next_unit) would, but faster.
    ///
    /// # Errors
    ///
    /// As [`next_draw`](Self::next_draw).
    pub fn fill_units(&mut self, units: &mut [f64]) -> Result<(), Error> {
        let (modulus, mut batch) = (self.modulus() as f64, [0; BATCH]);
        for units in units.chunks_mut(BATCH) {
            self.fill_draws(&mut batch[..units.len()])?;
            let pairs = units.iter_mut().zip(&batch);
            vectorised!(
                pairs.for_each(|(unit, &draw)| *unit = (draw as f64 / modulus).min(BELOW_ONE)),
            );
        }
        Ok(())
    }

    /// Fills `units` for a test that can resolve `bits` binary places: with x/m exactly if the
    /// source has that many, and otherwise with filler bits after the real ones.
    pub(crate) fn fill_uniform(&mut self, bits: u32, units: &mut [f64]) -> Result<(), Error> {
        if bits <= self.bits() {
            return self.fill_units(units);
        }
        let mut batch = [0; BATCH];
        for units in units.chunks_mut(BATCH) {
            self.fill_fractions(bits, &mut batch[..units.len()])?;
            units.iter_mut().zip(&batch).for_each(|(unit, &fraction)| *unit = to_unit(fraction));
        }
        Ok(())
    }

    /// The step between the numbers that [`fill_uniform`](Self::fill_uniform) gives. Each stands
    /// for the interval of that length above it.
    pub(crate) fn uniform_step(&self, bits: u32) -> f64 {
        let drawn = if bits <= self.bits() { 1.0 / self.modulus() as f64 } else { 0.0 };
        drawn.max(f64::EPSILON / 2.0)
    }

    /// Fills `fractions` with draws scaled to 64 bits, of which the `bits` leading ones are
    /// uniform for a perfect generator of any format. The others may be zero.
    pub(crate) fn fill_fractions(&mut self, bits: u32, fractions: &mut [u64]) -> Result<(), Error> {
        let index = self.draw_index();
        self.fill_draws(fractions)?;
        self.scale(bits, fractions, index);
        Ok(())
    }

    /// Shows batches of fractions, as [`fill_fractions`](Self::fill_fractions) makes them, to a
    /// test that does not know how many it will need. It breaks with the number that it used of
    /// its last batch, and the rest stay in the source.
    pub(crate) fn scan_fractions(
        &mut self,
        bits: u32,
        mut scan: impl FnMut(&[u64]) -> ControlFlow<usize>,
    ) -> Result<(), Error> {
        let mut batch = [0; BATCH];
        loop {
            let count = self.peek(&mut batch)?;
            if count == 0 {
                return Err(self.exhausted(self.format.slot().into()));
            }
            self.scale(bits, &mut batch[..count], self.draw_index());
            let flow = scan(&batch[..count]);
            self.consume(flow.break_value().unwrap_or(count) * self.format.stored() as usize);
            if flow.is_break() {
                return Ok(());
            }
        }
    }

    /// The next `len` bits of a view, for a test that needs them all at once.
    pub(crate) fn read_view(&mut self, view: View, len: usize) -> Result<BitVec, Error> {
        let mut extractor = Extractor::new(view, self.format);
        let mut missing = extractor.stream_bits(len as u64);
        self.require_stream(missing)?;
        let (mut block, mut bits) = (BitVec::default(), BitVec::default());
        while missing > 0 {
            self.read_stream(missing.min(1 << 18) as usize, &mut block)?;
            if block.len() == 0 {
                return Err(self.exhausted(missing));
            }
            missing = missing.saturating_sub(block.len() as u64);
            extractor.extract(block.as_slice(), &mut bits);
        }
        bits.truncate(len);
        Ok(bits)
    }

    /// The next fields of a view, as many as hold `len` bits. No bit is lost between calls.
    pub(crate) fn read_fields(&mut self, view: View, len: usize) -> Result<BitVec, Error> {
        let extractor = Extractor::new(view, self.format);
        let unit = if self.format == Format::BYTES { 8 } else { self.format.slot().into() };
        let stream_bits = extractor.stream_bits(len as u64).next_multiple_of(unit);
        self.read_view(view, extractor.view_bits(stream_bits) as usize)
    }

    /// As [`read_stream`](Self::read_stream), for draws that need filler bits to fill their slots.
    /// They also go to `plain` as they are.
    pub(super) fn read_widened(
        &mut self,
        bits: usize,
        out: &mut BitVec,
        mut plain: Option<&mut BitVec>,
    ) -> Result<(), Error> {
        let (slot, mut batch) = (self.format.slot(), [0; BATCH]);
        let mut missing = bits.div_ceil(slot as usize);
        while missing > 0 {
            let count = self.peek(&mut batch[..missing.min(BATCH)])?;
            if count == 0 {
                break;
            }
            let batch = &mut batch[..count];
            if let Some(plain) = &mut plain {
                plain.push_all(batch, slot);
            }
            self.scale(slot, batch, self.draw_index());
            batch.iter_mut().for_each(|fraction| *fraction >>= 64 - slot);
            pack(batch, slot, out);
            self.consume(64 * count);
            missing -= count;
        }
        Ok(())
    }

    /// Up to `count` of the next draws, left unconsumed: as they are, and as numbers in [0, 1) with
    /// filler bits.
    #[cfg(feature = "plot")]
    pub(crate) fn preview(&mut self, count: usize) -> Result<(Vec<u64>, Vec<f64>), Error> {
        let mut draws = vec![0; count];
        let count = self.peek(&mut draws)?;
        draws.truncate(count);
        let mut fractions = draws.clone();
        self.scale(53, &mut fractions, self.draw_index());
        Ok((draws, fractions.into_iter().map(to_unit).collect()))
    }

    /// Copies the next draws into `draws` without consuming them, and returns their number, which
    /// is zero only at the end of the input.
    fn peek(&mut self, draws: &mut [u64]) -> Result<usize, Error> {
        let stored = self.format.stored();
        let count = (self.buffered(stored as usize)? / stored as usize).min(draws.len());
        unpack(self.buffer.as_slice(), self.position, stored, stored, &mut draws[..count]);
        Ok(count)
    }

    fn draw_index(&self) -> u64 {
        self.consumed / u64::from(self.format.stored())
    }

    /// Turns draws, from the `index`-th on, into fractions with `bits` uniform leading bits.
    fn scale(&self, bits: u32, draws: &mut [u64], index: u64) {
        let (format, real) = (self.format, self.bits());
        let index = index.wrapping_add(self.filler_key.unwrap_or(0));
        vectorised!(match format.modulus() {
            None if bits <= real => {
                draws.iter_mut().for_each(|draw| *draw <<= 64 - real);
            }
            _ => format.to_fractions(draws, index),
        });
    }
}
