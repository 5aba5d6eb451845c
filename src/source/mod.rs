//! Random numbers on their way to a test: generators, closures and readers, and views of their bits.

mod block;
mod construct;
mod draws;
mod format;
mod halves;
mod input;
mod legend;
mod skipped;
mod view;

pub(crate) use block::Block;
pub(crate) use construct::open_file;
pub(crate) use draws::to_unit;
pub(crate) use format::Format;
pub use halves::Half;
#[cfg(feature = "rand_core_06")]
pub use input::RandCore06;
#[cfg(feature = "rand_core_09")]
pub use input::RandCore09;
pub use input::{Input, RngFn};
pub(crate) use legend::{Alphabet, Legend};
pub(crate) use skipped::Skipped;
pub(crate) use view::Extractor;
pub use view::{Positions, View};

use crate::error::Error;
use crate::kernel::bits::BitVec;
use crate::kernel::mix::derive;
use std::fmt;
use std::rc::Rc;

/// Words fetched per dynamic call when a test pulls values: 32 KiB, to stay in the cache.
const BUFFER_WORDS: usize = 4096;
/// The words at the start of a source from which its filler is keyed. No fetch asks for fewer.
const KEY_WORDS: usize = 64;

/// Fills words with stored draws and returns the number of bits written, which falls short only
/// at the end of the input.
type Supply<'a> = Box<dyn FnMut(&mut [u64]) -> Result<usize, Error> + 'a>;

/// Hears of the bytes consumed before each fetch, and may stop the run with an error.
pub(crate) type Watcher = Box<dyn FnMut(u64) -> Result<(), Error>>;

/// A stream of random numbers, and what is claimed of them.
///
/// A source yields *draws*, integers that should be independent and uniform below a
/// [`modulus`](Self::modulus). A generator or reader with no declared width is a stream of
/// little-endian bytes, whose draws are 32-bit words. A source never rewinds, but it may read a
/// little further ahead than a test consumes.
///
/// Where a test looks at more bits than a draw has, the source fills the rest with a hash of the
/// draw, its index and the first draws. So no test fails a generator for bits that it never claimed.
///
/// # Example
///
/// ```
/// use rngauge::{Battery, Source, Verdict};
///
/// let mut state = 1u32;
/// let mut randu = Source::from_bits(31, || {
///     state = state.wrapping_mul(65539) % (1 << 31);
///     state
/// })?;
/// assert_eq!(Battery::smoke().run(&mut randu).verdict(), Verdict::Fail);
/// # Ok::<(), rngauge::Error>(())
/// ```
pub struct Source<'a> {
    supply: Supply<'a>,
    format: Format,
    legend: Legend,
    /// Stored draws, of which those before `position` have been consumed.
    buffer: BitVec,
    position: usize,
    /// `Some` once the supply has stopped, with the reason unless that was the end of the input.
    ended: Option<Result<(), Error>>,
    /// Stored bits consumed so far, and in the whole input if that is known.
    consumed: u64,
    length: Option<u64>,
    /// A hash of the first draws. Without it the filler at one index would take only as many values
    /// as a draw does, and a statistic that hangs on one draw would have atoms.
    filler_key: Option<u64>,
    /// A guess at the stream bits in the whole input, for progress only.
    likely_length: Option<u64>,
    /// Stream bits consumed when the current test began, and those that it said it needs.
    test_start: u64,
    test_needs: u64,
    watcher: Option<Watcher>,
    label: Option<String>,
    notes: Vec<String>,
    /// What the reader of a file has passed over so far.
    skipped: Option<Rc<Skipped>>,
}

impl<'a> Source<'a> {
    fn new(format: Format, supply: Supply<'a>) -> Self {
        Self {
            supply,
            format,
            legend: Legend::Integers { first: 0 },
            buffer: BitVec::default(),
            position: 0,
            ended: None,
            consumed: 0,
            length: None,
            filler_key: None,
            likely_length: None,
            test_start: 0,
            test_needs: 0,
            watcher: None,
            label: None,
            notes: Vec::new(),
            skipped: None,
        }
    }

    /// Names the generator or file, for the report.
    #[must_use]
    pub fn labelled(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    /// Ends the source after `bytes` more bytes, counted as [`bytes`](Self::bytes) counts them.
    #[must_use]
    pub fn take(mut self, bytes: u64) -> Self {
        let draws = bytes.saturating_mul(8) / u64::from(self.format.slot());
        let stored = match self.format {
            Format::BYTES => bytes.saturating_mul(8),
            _ => draws.saturating_mul(self.format.stored().into()),
        };
        let end = self.consumed.saturating_add(stored);
        self.length = Some(self.length.map_or(end, |length| length.min(end)));
        let stored = usize::try_from(stored).unwrap_or(usize::MAX);
        self.buffer.truncate(self.position.saturating_add(stored));
        let mut left = end - self.consumed - (self.buffer.len() - self.position) as u64;
        let mut supply = self.supply;
        let limited = move |words: &mut [u64]| {
            let count = left.div_ceil(64).min(words.len() as u64) as usize;
            let bits = if count == 0 { 0 } else { left.min(supply(&mut words[..count])? as u64) };
            left -= bits;
            Ok(bits as usize)
        };
        if !self.buffer.len().is_multiple_of(64) {
            self.ended.get_or_insert(Ok(()));
        }
        Self { supply: Box::new(limited), ..self }
    }

    /// The name given by [`labelled`](Self::labelled).
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// One more than the largest possible draw.
    pub fn modulus(&self) -> u128 {
        u128::from(self.format.max()) + 1
    }

    /// The number of bits that one draw is worth.
    pub fn bits(&self) -> u32 {
        self.format.real_bits()
    }

    /// The bytes consumed so far. A draw counts as its width rounded up to a power of two.
    pub fn bytes(&self) -> u64 {
        self.stream_position().div_ceil(8)
    }

    /// Declares that the running test needs at least `draws` more draws.
    ///
    /// A test calls this first, so that a short input is reported with the right amount, and so
    /// that an input of known length is left whole for the tests that fit.
    ///
    /// # Errors
    ///
    /// [`Error::NotEnoughData`] if the source is known to hold fewer.
    pub fn require(&mut self, draws: u64) -> Result<(), Error> {
        self.require_stream(draws.saturating_mul(self.format.slot().into()))
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn alphabet(&self) -> Alphabet {
        Alphabet { format: self.format, legend: self.legend }
    }

    /// Says what the draws stand for, if not the integers from zero.
    pub(crate) fn with_legend(self, legend: Legend) -> Self {
        Self { legend, ..self }
    }

    /// The same source, known to hold `count` draws, or that many bytes if it has no word size.
    pub(crate) fn holding(self, count: Option<u64>) -> Self {
        let each = if self.format == Format::BYTES { 8 } else { self.format.stored() };
        Self { length: count.map(|count| count.saturating_mul(each.into())), ..self }
    }

    /// The same source, thought to hold about `count` draws or bytes, if its length is not known.
    pub(crate) fn likely_holding(self, count: Option<u64>) -> Self {
        let each = if self.format == Format::BYTES { 8 } else { self.format.slot() };
        Self { likely_length: count.map(|count| count.saturating_mul(each.into())), ..self }
    }

    /// Adds to what the report says about how the input was read.
    pub(crate) fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    /// The same source, whose reader counts in `skipped` what it passes over.
    pub(crate) fn skipping(self, skipped: Rc<Skipped>) -> Self {
        Self { skipped: Some(skipped), ..self }
    }

    /// What the report should say about how the input was read.
    pub(crate) fn notes(&self) -> Vec<String> {
        let skipped = self.skipped.iter().flat_map(|skipped| skipped.notes());
        self.notes.iter().cloned().chain(skipped).collect()
    }

    /// Whether the input ended only because its reader was cancelled.
    pub(crate) fn was_cancelled(&self) -> bool {
        self.skipped.as_ref().is_some_and(|skipped| skipped.rest.get())
    }

    /// Replaces the watcher, and returns the previous one.
    pub(crate) fn watch(&mut self, watcher: Option<Watcher>) -> Option<Watcher> {
        std::mem::replace(&mut self.watcher, watcher)
    }

    /// Starts the count of what the next test needs.
    pub(crate) fn begin_test(&mut self) {
        (self.test_start, self.test_needs) = (self.stream_position(), 0);
    }

    /// As [`require`](Self::require), in bits of the stream.
    pub(crate) fn require_stream(&mut self, bits: u64) -> Result<(), Error> {
        let used = self.stream_position() - self.test_start;
        self.test_needs = self.test_needs.max(used.saturating_add(bits));
        match self.length.map(|length| self.to_stream(length) - self.test_start) {
            Some(available) if available < self.test_needs => {
                Err(self.shortage(self.test_needs, available))
            }
            _ => Ok(()),
        }
    }

    /// The bits of the stream consumed so far.
    pub(crate) fn stream_position(&self) -> u64 {
        self.to_stream(self.consumed)
    }

    /// The bits of the stream that are left, if that is known.
    pub(crate) fn stream_left(&self) -> Option<u64> {
        self.length.map(|length| self.to_stream(length - self.consumed))
    }

    /// The best guess at the bits of the stream that are left.
    pub(crate) fn likely_left(&self) -> u64 {
        let guess = self.likely_length.map(|bits| bits.saturating_sub(self.stream_position()));
        self.stream_left().into_iter().chain(guess).min().unwrap_or(u64::MAX)
    }

    fn to_stream(&self, stored_bits: u64) -> u64 {
        stored_bits / u64::from(self.format.stored() / self.format.slot())
    }

    /// The error of a test that needs, and was offered, these numbers of stream bits.
    pub(crate) fn shortage(&self, needed: u64, available: u64) -> Error {
        let ((needed, unit), (available, _)) =
            (self.format.amount(needed), self.format.amount(available));
        Error::NotEnoughData { needed, available, unit: unit.into() }
    }

    /// Turns a lack of data in the `run`-th of `runs` like runs, of which the first began at the
    /// stream position `origin`, into what all of them need. Other errors stay as they are.
    pub(crate) fn for_all_runs(
        &mut self,
        mut error: Error,
        origin: u64,
        run: u64,
        runs: u64,
    ) -> Error {
        if let Error::NotEnoughData { needed, .. } = &mut error {
            let before = origin.saturating_sub(self.test_start);
            let each = self.test_needs.saturating_sub(before) / run;
            self.test_needs = before.saturating_add(each.saturating_mul(runs));
            *needed = self.format.amount(self.test_needs).0.max(*needed);
        }
        error
    }

    /// The error of a running test that lacks `missing` stream bits at the end of the input.
    pub(crate) fn exhausted(&self, missing: u64) -> Error {
        let used = self.stream_position() - self.test_start;
        let unread = self.to_stream((self.buffer.len() - self.position) as u64);
        self.shortage(self.test_needs.max(used + missing), used + unread)
    }

    /// Writes up to `words` words from the supply to `out`, from its bit `start` on, and returns the
    /// number of their bits.
    fn fetch(&mut self, out: &mut BitVec, start: usize, words: usize) -> Result<usize, Error> {
        if let Some(ended) = &self.ended {
            return ended.clone().map(|()| 0);
        }
        let bytes = self.bytes();
        self.watcher.as_mut().map_or(Ok(()), |watcher| watcher(bytes))?;
        let fetched = out.fill(start / 64, words, &mut self.supply);
        self.filler_key.get_or_insert_with(|| {
            let positions = (start..out.len()).step_by(64).take(KEY_WORDS);
            positions.map(|position| out.as_slice().field(position, 64)).fold(0, derive)
        });
        if fetched != Ok(64 * words) {
            self.ended = Some(fetched.clone().map(drop));
        }
        fetched
    }

    /// Returns the number of unread stored bits, after a fetch if there were fewer than `least`.
    fn buffered(&mut self, least: usize) -> Result<usize, Error> {
        if self.buffer.len() - self.position < least {
            let mut buffer = std::mem::take(&mut self.buffer);
            buffer.remove_words(self.position / 64);
            self.position %= 64;
            // A short input needs no more room than shows its end.
            let left = self.length.map_or(u64::MAX, |length| length.saturating_sub(self.consumed));
            let words = (left / 64 + 1).clamp(KEY_WORDS as u64, BUFFER_WORDS as u64);
            let start = buffer.len();
            let fetched = self.fetch(&mut buffer, start, words as usize);
            self.buffer = buffer;
            fetched?;
        }
        Ok(self.buffer.len() - self.position)
    }

    fn consume(&mut self, stored_bits: usize) {
        self.position += stored_bits;
        self.consumed += stored_bits as u64;
    }

    /// Replaces `out` with the next `bits` bits of the stream, in whole draws or bytes. It gets
    /// fewer only at the end of the input.
    pub(crate) fn read_stream(&mut self, bits: usize, out: &mut BitVec) -> Result<(), Error> {
        if !self.format.fills_slot() {
            out.clear();
            return self.read_widened(bits, out, None);
        }
        let unit = if self.format == Format::BYTES { 8 } else { self.format.slot() };
        let (mut done, end) = (0, bits.next_multiple_of(unit as usize));
        while done < end {
            let is_aligned = self.position == self.buffer.len() && done.is_multiple_of(64);
            let count = if is_aligned && end - done >= 64 * KEY_WORDS {
                // Large reads bypass the buffer, and overwrite `out` without clearing it.
                let count = self.fetch(out, done, (end - done) / 64)?;
                self.consumed += count as u64;
                count
            } else {
                let count = self.buffered(1)?.min(end - done);
                out.truncate(done);
                out.extend(self.buffer.as_slice(), self.position..self.position + count);
                self.consume(count);
                count
            };
            if count == 0 {
                break;
            }
            done += count;
        }
        out.truncate(done);
        Ok(())
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source")
            .field("label", &self.label)
            .field("modulus", &self.modulus())
            .field("bytes", &self.bytes())
            .finish_non_exhaustive()
    }
}
