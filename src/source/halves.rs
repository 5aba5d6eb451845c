//! Choosing what a battery for 32-bit generators sees of a 64-bit one.

use super::{Format, Source};
use crate::error::{Error, ensure};
use crate::kernel::fields::unpack;

/// The 32-bit words to take from each 64-bit output. See [`Source::half`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Half {
    /// Bits 32 to 63.
    High,
    /// Bits 0 to 31.
    Low,
    /// The low half and then the high half, as a source with no declared width is read anyway.
    Both,
}

impl Half {
    /// What the report's note calls it.
    fn description(self) -> &'static str {
        match self {
            Self::High => "the high half",
            Self::Low => "the low half",
            Self::Both => "both halves, low first,",
        }
    }
}

impl<'a> Source<'a> {
    /// A source of 32-bit draws from the halves of 64-bit outputs. The report notes the choice.
    ///
    /// TestU01's batteries read 32-bit words, and mostly their leading bits. So a 64-bit generator
    /// is run once for each half, and again with [reversed bits](Self::reverse_bits). This crate's
    /// own batteries look at both ends of both halves, and need neither.
    ///
    /// ```
    /// use rand_core::SeedableRng;
    /// use rngauge::{Battery, Half, Source};
    ///
    /// let rng = rand_pcg::Pcg64::seed_from_u64(1);
    /// let mut source = Source::from_rng(rng).half(Half::Low)?.reverse_bits()?;
    /// let report = Battery::smoke().run(&mut source);
    /// assert_eq!(report.notes()[0], "tested the low half of each 64-bit output");
    /// # Ok::<(), rngauge::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the source has declared a range other than 64 bits.
    pub fn half(self, half: Half) -> Result<Self, Error> {
        let (bits, wide) = (self.bits(), self.format == Format::of_bits(64));
        ensure!(
            wide || self.format == Format::BYTES,
            "half",
            "needs 64-bit outputs, and these have {bits} bits"
        );
        let kept = if half == Half::Both { 2 } else { 1 };
        let length = self.unread().map(|bits| bits / 64 * 32 * kept as u64);
        let note = format!("tested {} of each 64-bit output", half.description());
        // Halves are asked for two at a time, since they fill 64-bit words.
        let mut outputs = Vec::new();
        Ok(self.adapted(Format::of_bits(32), length, note, move |source, draws| {
            outputs.resize(draws.len() / kept, 0);
            let count = source.next_fields(64, &mut outputs)?;
            let outputs = outputs[..count].iter().map(|output| [output % (1 << 32), output >> 32]);
            match half {
                Half::High => draws.iter_mut().zip(outputs).for_each(|(x, pair)| *x = pair[1]),
                Half::Low => draws.iter_mut().zip(outputs).for_each(|(x, pair)| *x = pair[0]),
                Half::Both => {
                    draws.as_chunks_mut().0.iter_mut().zip(outputs).for_each(|(x, pair)| *x = pair);
                }
            }
            Ok(count * kept)
        }))
    }

    /// The same draws with their bits in the opposite order. The report notes it.
    ///
    /// With no declared width a draw has 32 bits.
    ///
    /// # Errors
    ///
    /// If the modulus is not a power of two.
    pub fn reverse_bits(self) -> Result<Self, Error> {
        let (modulus, bits, stored) = (self.modulus(), self.bits(), self.format.stored());
        ensure!(
            modulus.is_power_of_two(),
            "modulus",
            "must be a power of two to reverse bits, not {modulus}"
        );
        let length = self.unread().map(|bits| bits - bits % u64::from(stored));
        let note = format!("tested each {bits}-bit word with its bits reversed");
        let format = self.format;
        Ok(self.adapted(format, length, note, move |source, draws| {
            let count = source.next_fields(stored, draws)?;
            draws.iter_mut().for_each(|draw| *draw = draw.reverse_bits() >> (64 - bits));
            Ok(count)
        }))
    }

    /// The stored bits that are left, if that is known.
    fn unread(&self) -> Option<u64> {
        self.length.map(|length| length - self.consumed)
    }

    /// Fills `fields` with `width` stored bits each, and returns how many there were.
    fn next_fields(&mut self, width: u32, fields: &mut [u64]) -> Result<usize, Error> {
        let (size, mut filled) = (width as usize, 0);
        while filled < fields.len() && self.buffered(size)? >= size {
            let count = (self.buffered(size)? / size).min(fields.len() - filled);
            let fields = &mut fields[filled..filled + count];
            unpack(self.buffer.as_slice(), self.position, width, width, fields);
            self.consume(count * size);
            filled += count;
        }
        Ok(filled)
    }

    /// A source whose draws `fill` makes from this one, with the same label and one more note.
    fn adapted(
        mut self,
        format: Format,
        length: Option<u64>,
        note: String,
        mut fill: impl FnMut(&mut Self, &mut [u64]) -> Result<usize, Error> + 'a,
    ) -> Self {
        let (label, mut notes) = (self.label.take(), std::mem::take(&mut self.notes));
        notes.push(note);
        let (skipped, assumption) = (self.skipped.take(), self.assumption.take());
        let source = Self::from_draws(format, Box::new(move |draws| fill(&mut self, draws)));
        Self { label, notes, length, skipped, assumption, ..source }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{good, random_words};

    fn drain(mut source: Source<'_>) -> Vec<u64> {
        std::iter::from_fn(|| source.next_draw().ok()).collect()
    }

    #[test]
    fn halves_of_every_kind_of_64_bit_source() {
        let words = random_words(1, 10_001);
        let mut bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        bytes.extend([1; 5]);
        for (half, shifts) in [(Half::High, &[32][..]), (Half::Low, &[0]), (Half::Both, &[0, 32])] {
            let halves =
                words.iter().flat_map(|x| shifts.iter().map(move |s| x >> s & 0xffff_ffff));
            let (expected, mut next) = (halves.collect::<Vec<_>>(), words.iter().cycle());
            for source in [
                Source::from_bytes(&bytes),
                Source::from_rng(good(1)).take(80_008),
                Source::from_fn(|| *next.next().unwrap()).take(80_008),
            ] {
                let mut source = source.labelled("name").half(half).unwrap();
                assert_eq!((source.bits(), source.label()), (32, Some("name")));
                let count = expected.len() as u64;
                assert!(source.require(count).is_ok() && source.require(count + 1).is_err());
                assert!(drain(source) == expected, "{half:?}");
            }
        }
    }

    #[test]
    fn reversal_keeps_the_width() {
        let first = |source: Source<'_>| source.reverse_bits().unwrap().next_draw().unwrap();
        assert_eq!(first(Source::from_bits(31, || 3).unwrap()), 3 << 29);
        assert_eq!(first(Source::from_fn(|| 1u64)), 1 << 63);
        assert_eq!(first(Source::from_fn(|| 1u64 << 33).half(Half::High).unwrap()), 1 << 30);
        assert_eq!(drain(Source::from_bytes(&[1, 0, 0, 0, 9]).reverse_bits().unwrap()), [1 << 31]);
    }

    #[test]
    fn other_ranges_are_refused() {
        let narrow = Source::from_bits(31, || 1).unwrap().half(Half::High);
        assert!(narrow.unwrap_err().to_string().contains("31 bits"));
        assert!(Source::from_modulus(31, || 1).unwrap().reverse_bits().is_err());
    }
}
