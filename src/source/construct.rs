//! The ways to make a [`Source`]. Only the short fill loops here are generic.

use super::{Alphabet, Format, Legend, Source};
use crate::error::{Error, ensure_within};
use crate::kernel::bits::{BitSlice, BitVec, mask};
use crate::kernel::fields::pack;
use crate::kernel::lanes::lanes_mut;
use crate::kernel::simd::vectorised;
use num_traits::{Float, PrimInt, Unsigned};
use rand_core::Rng;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

/// Fills a slice with one draw per element and returns their number, which falls short only at
/// the end of the input.
pub(crate) type Draws<'a> = Box<dyn FnMut(&mut [u64]) -> Result<usize, Error> + 'a>;

impl<'a> Source<'a> {
    /// The outputs of a generator's `next_u64`, as a stream of little-endian bytes.
    pub fn from_rng(mut rng: impl Rng + 'a) -> Self {
        let supply = move |words: &mut [u64]| {
            fill(words, || rng.next_u64());
            Ok(64 * words.len())
        };
        Self::new(Format::BYTES, Box::new(supply))
    }

    /// The outputs of a closure, which claim every bit of their type (the low 64 of a `u128`).
    pub fn from_fn<T: PrimInt + Unsigned + 'a>(mut next: impl FnMut() -> T + 'a) -> Self {
        let max = T::max_value().to_u64().unwrap_or(u64::MAX);
        let low_bits = T::from(max).unwrap_or_else(T::max_value);
        Self::from_integers(max, move || next() & low_bits)
    }

    /// The outputs of a closure, which claim only their `bits` lowest bits: 31 for C's `rand`.
    ///
    /// An output that does not fit ends the run with [`Error::InvalidInput`].
    ///
    /// # Errors
    ///
    /// Unless `bits` is from 1 to 64.
    pub fn from_bits<T: PrimInt>(bits: u32, next: impl FnMut() -> T + 'a) -> Result<Self, Error> {
        ensure_within("bits", bits, 1..=64)?;
        Ok(Self::from_integers(mask(bits), next))
    }

    /// The outputs of a closure, which claim to be uniform from 0 to `modulus` − 1.
    ///
    /// An output outside that range ends the run with [`Error::InvalidInput`].
    ///
    /// # Errors
    ///
    /// If the modulus is less than 2.
    pub fn from_modulus<T: PrimInt>(
        modulus: u64,
        next: impl FnMut() -> T + 'a,
    ) -> Result<Self, Error> {
        ensure_within("modulus", modulus, 2..=u64::MAX)?;
        Ok(Self::from_integers(modulus - 1, next))
    }

    /// The outputs of a closure, which claim to be uniform on [0, 1) in their `bits` leading
    /// binary places: usually 53 for an `f64` and 24 for an `f32`.
    ///
    /// An output outside that interval ends the run with [`Error::InvalidInput`].
    ///
    /// # Errors
    ///
    /// Unless `bits` is from 1 to 53.
    pub fn from_floats<T: Float>(
        bits: u32,
        mut next: impl FnMut() -> T + 'a,
    ) -> Result<Self, Error> {
        ensure_within("bits", bits, 1..=53)?;
        let scale = (1u64 << bits) as f64;
        let draws = move |draws: &mut [u64]| {
            for draw in draws.iter_mut() {
                let unit = next().to_f64().unwrap_or(f64::NAN);
                if !(0.0..1.0).contains(&unit) {
                    return Err(Error::invalid_input(format!("{unit} lies outside [0, 1)")));
                }
                *draw = (unit * scale) as u64;
            }
            Ok(draws.len())
        };
        let legend = Legend::Floats { low: 0.0, high: 1.0 };
        Ok(Self::from_draws(Format::of_bits(bits), Box::new(draws)).with_legend(legend))
    }

    /// The bytes of a reader. Its end is the end of the source.
    pub fn from_reader(reader: impl Read + 'a) -> Self {
        let mut reader: Box<dyn Read + 'a> = Box::new(reader);
        let supply = move |words: &mut [u64]| read_words(&mut reader, words);
        Self::new(Format::BYTES, Box::new(supply))
    }

    /// A source whose first draw gives this error: what a [seeded run](crate::Battery::run_seeded)
    /// gets in place of a generator that could not be made.
    pub fn from_error(error: Error) -> Self {
        Self::new(Format::BYTES, Box::new(move |_| Err(error.clone())))
    }

    /// Bytes in memory.
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Self { length: Some(8 * bytes.len() as u64), ..Self::from_reader(bytes) }
    }

    /// The bytes of a file or device, labelled with its path.
    ///
    /// # Errors
    ///
    /// If it cannot be opened, or is a directory.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let (file, length) = open_file(path)?;
        let length = length.map(|bytes| bytes.saturating_mul(8));
        Ok(Self { length, ..Self::from_reader(file) }.labelled(path.display().to_string()))
    }

    /// The outputs of a closure, which claim to be uniform from 0 to a positive `max`.
    pub(crate) fn from_integers<T: PrimInt>(max: u64, mut next: impl FnMut() -> T + 'a) -> Self {
        let draws = move |draws: &mut [u64]| {
            let mut misfit = None;
            fill(draws, || {
                let value = next();
                value.to_u64().unwrap_or_else(|| {
                    misfit = misfit.or(Some(value));
                    0
                })
            });
            match misfit {
                None => Ok(draws.len()),
                Some(value) => Err(out_of_range(value.to_f64().unwrap_or(f64::NAN), max)),
            }
        };
        Self::from_draws(Format::up_to(max), Box::new(draws))
    }

    /// A source of the draws that `draws` writes, each of which is checked against the format.
    pub(crate) fn from_draws(format: Format, mut draws: Draws<'a>) -> Self {
        let (stored, max) = (format.stored(), format.max());
        let mut checked = move |batch: &mut [u64]| {
            let count = draws(batch)?;
            let doubtful = if max == u64::MAX { &[] } else { &batch[..count] };
            match vectorised!(doubtful.iter().fold(0, |largest, &draw| draw.max(largest))) {
                largest if largest > max => Err(out_of_range(largest, max)),
                _ => Ok(count),
            }
        };
        let (mut batch, mut packed) = (Vec::new(), BitVec::default());
        let supply = move |words: &mut [u64]| {
            if stored == 64 {
                return Ok(64 * checked(words)?);
            }
            packed.clear();
            for words in words.chunks(stored as usize * 16) {
                batch.resize(words.len() * 64 / stored as usize, 0);
                let count = checked(&mut batch)?;
                vectorised!(pack(&mut batch[..count], stored, &mut packed));
                if count < batch.len() {
                    break;
                }
            }
            Ok(packed.as_slice().copy_to(0, words))
        };
        Self::new(format, Box::new(supply))
    }

    /// A source of these draws alone.
    pub(crate) fn from_values(alphabet: Alphabet, mut values: &'a [u64]) -> Self {
        let length = Some(values.len() as u64 * u64::from(alphabet.format.stored()));
        let draws = move |draws: &mut [u64]| {
            let count = draws.len().min(values.len());
            draws[..count].copy_from_slice(&values[..count]);
            values = &values[count..];
            Ok(count)
        };
        Self {
            length,
            legend: alphabet.legend,
            ..Self::from_draws(alphabet.format, Box::new(draws))
        }
    }

    /// A source that replays `recording` from its start, and extends the
    /// recording from `original` as it goes. It has the length that `original` had at the start.
    pub(crate) fn replay(original: &'a mut Source<'_>, recording: &'a mut BitVec) -> Self {
        let (format, legend) = (original.format, original.legend);
        let unread = original.length.map(|length| length - original.consumed);
        let length = unread.map(|unread| unread + recording.len() as u64);
        let mut position = 0;
        let supply = move |words: &mut [u64]| {
            original
                .record((position + 64 * words.len()).saturating_sub(recording.len()), recording)?;
            let copied = recording.as_slice().copy_to(position, words);
            position += copied;
            Ok(copied)
        };
        Self { length, legend, ..Self::new(format, Box::new(supply)) }
    }

    /// A source of packed draws that fill their slots, such as single bits.
    pub(crate) fn from_packed(format: Format, bits: BitSlice<'a>) -> Self {
        let mut position = 0;
        let supply = move |words: &mut [u64]| {
            let copied = bits.copy_to(position, words);
            position += copied;
            Ok(copied)
        };
        Self { length: Some(bits.len() as u64), ..Self::new(format, Box::new(supply)) }
    }

    /// Moves up to `stored_bits` bits, as they are stored, to `recording`.
    fn record(&mut self, mut stored_bits: usize, recording: &mut BitVec) -> Result<(), Error> {
        while stored_bits > 0 && self.buffered(1)? > 0 {
            let count = stored_bits.min(self.buffer.len() - self.position);
            recording.extend(self.buffer.as_slice(), self.position..self.position + count);
            self.consume(count);
            stored_bits -= count;
        }
        Ok(())
    }
}

/// A file or device that is not a directory, with its length in bytes if that is known.
pub(crate) fn open_file(path: &Path) -> Result<(File, Option<u64>), Error> {
    let named = |error| Error::in_file(path, &error);
    let file = File::open(path).map_err(named)?;
    let metadata = file.metadata().map_err(named)?;
    if metadata.is_dir() {
        return Err(named(ErrorKind::IsADirectory.into()));
    }
    // Devices, and the files of /proc, report a length of zero.
    Ok((file, (metadata.len() > 0).then_some(metadata.len())))
}

/// `words.fill_with(next)`, in a form that is also quick in the user's unoptimised build.
#[inline(always)]
fn fill(words: &mut [u64], mut next: impl FnMut() -> u64) {
    let (mut index, len) = (0, words.len());
    while index < len {
        words[index] = next();
        index += 1;
    }
}

fn out_of_range(value: impl std::fmt::Display, max: u64) -> Error {
    Error::invalid_input(format!("the value {value} lies outside the declared range, 0 to {max}"))
}

/// Fills `words` with little-endian bytes, and returns the number of bits read.
fn read_words(reader: &mut dyn Read, words: &mut [u64]) -> Result<usize, Error> {
    let (bytes, mut filled) = (lanes_mut::<u8>(words), 0);
    while filled < bytes.len() {
        match reader.read(&mut bytes[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    if cfg!(target_endian = "big") {
        words.iter_mut().for_each(|word| *word = word.swap_bytes());
    }
    Ok(8 * filled)
}
