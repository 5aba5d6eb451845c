//! An input whose head can be looked at before it is read.

use crate::Error;
use std::io::{self, BufReader, Cursor, Read};

/// The most bytes that may pass without a value, so that no endless input is read in vain.
pub(super) const LONGEST_GAP: u64 = 4 << 20;

pub(super) type Reader<'a> = Box<dyn Read + 'a>;

pub(super) struct Stream<'a> {
    head: Vec<u8>,
    /// `None` once the head is known to be all of it.
    rest: Option<Reader<'a>>,
    length: Option<u64>,
    /// Whether the head is whole only because the reader was cancelled, perhaps within a value.
    is_cut: bool,
}

impl<'a> Stream<'a> {
    pub(super) fn new(reader: impl Read + 'a, length: Option<u64>) -> Self {
        Self { head: Vec::new(), rest: Some(Box::new(reader)), length, is_cut: false }
    }

    /// The stream of what `step` appends to a buffer, call after call, until it returns `false`.
    pub(super) fn from_steps(step: impl FnMut(&mut Vec<u8>) -> Result<bool, Error> + 'a) -> Self {
        Self::new(Steps { step, buffer: Cursor::default(), end: None }, None)
    }

    /// Lengthens the head to `size` bytes, or to all that there are.
    pub(super) fn peek(&mut self, size: usize) -> Result<(), Error> {
        if let Some(rest) = &mut self.rest {
            match rest.take(size.saturating_sub(self.head.len()) as u64).read_to_end(&mut self.head)
            {
                Err(error) if is_cancelled(&error) => self.is_cut = true,
                read => drop(read?),
            }
            self.rest.take_if(|_| self.head.len() < size);
        }
        Ok(())
    }

    /// Drops bytes from the start of the head.
    pub(super) fn skip(&mut self, count: usize) {
        self.head.drain(..count);
        self.length = self.length.map(|length| length.saturating_sub(count as u64));
    }

    pub(super) fn head(&self) -> &[u8] {
        &self.head
    }

    /// Whether the head is all of the input.
    pub(super) fn is_whole(&self) -> bool {
        self.rest.is_none()
    }

    pub(super) fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// Makes an input that was cut end after so many bytes, as if it were complete.
    pub(super) fn end_at(&mut self, length: usize) {
        self.head.truncate(length);
        self.is_cut = false;
    }

    /// The bytes in all of the input, if that is known.
    pub(super) fn length(&self) -> Option<u64> {
        if self.is_whole() { Some(self.head.len() as u64) } else { self.length }
    }

    /// The same stream, of a length that is known from elsewhere.
    pub(super) fn of_length(self, length: Option<u64>) -> Self {
        Self { length, ..self }
    }

    /// All of the input, from its start.
    pub(super) fn into_reader(self) -> Reader<'a> {
        match self.rest {
            Some(rest) => Box::new(Cursor::new(self.head).chain(rest)),
            None if self.is_cut => {
                let cancelled = Self::from_steps(|_| Err(Error::Cancelled));
                Box::new(Cursor::new(self.head).chain(cancelled.into_reader()))
            }
            None => Box::new(Cursor::new(self.head)),
        }
    }

    /// All of the input, which simply ends where it is cancelled.
    pub(super) fn until_cancelled(self) -> impl Read + 'a {
        UntilCancelled(self.into_reader())
    }

    pub(super) fn into_buffered(self) -> BufReader<Reader<'a>> {
        BufReader::with_capacity(1 << 16, self.into_reader())
    }
}

/// Whether a long head is one short pattern over and over.
pub(super) fn repeats(head: &[u8]) -> bool {
    head.len() >= 256 && (1..=head.len() / 8).any(|n| head[n..] == head[..head.len() - n])
}

/// The error of an input that goes on for more than `gap` bytes without a value.
pub(super) fn barren(gap: u64) -> Error {
    let limit = gap >> 20;
    Error::invalid_input(format!("the input has no value for more than {limit} MiB, the limit"))
}

pub(super) fn is_cancelled(error: &io::Error) -> bool {
    error.get_ref().and_then(|inner| inner.downcast_ref()) == Some(&Error::Cancelled)
}

struct UntilCancelled<'a>(Reader<'a>);

impl Read for UntilCancelled<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).or_else(|error| if is_cancelled(&error) { Ok(0) } else { Err(error) })
    }
}

struct Steps<F> {
    step: F,
    buffer: Cursor<Vec<u8>>,
    /// Set by the last step, with its error if it had one. What it wrote is read first.
    end: Option<Result<(), Error>>,
}

impl<F: FnMut(&mut Vec<u8>) -> Result<bool, Error>> Read for Steps<F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.buffer.position() == self.buffer.get_ref().len() as u64 {
            if let Some(end) = self.end.clone() {
                return end.map(|()| 0).map_err(io::Error::other);
            }
            self.buffer.set_position(0);
            self.buffer.get_mut().clear();
            let more = (self.step)(self.buffer.get_mut());
            self.end = (more != Ok(true)).then(|| more.map(drop));
        }
        self.buffer.read(out)
    }
}
