//! Files and pipes of numbers, in the forms in which people save them.
//!
//! The start of the input, its *head*, decides how all of it is read. The rest is streamed.

mod binary;
mod commas;
mod format;
mod grid;
mod layout;
mod lexer;
mod number;
mod range;
mod sniff;
#[cfg(test)]
mod tests;
mod text;
mod values;

pub use format::FileFormat;

use super::Source;
use super::construct::open_file;
use crate::error::{Error, ensure, ensure_within};
use range::Range;
use sniff::Encoding;
use std::io::{Cursor, Read};
use std::ops::RangeInclusive;
use std::path::Path;

/// The bytes that decide between text and binary, and all that is looked at of raw bytes.
const GLANCE: usize = 1 << 12;
/// The head of a text, in bytes.
const HEAD: usize = 1 << 20;

/// Opens a file or a reader as a [`Source`], in constant memory.
///
/// What is not stated is recognised from the first mebibyte, and what was assumed appears in the
/// [notes](crate::Report::notes) of the report. Where the input leaves a doubt, the error names
/// the choices. Messages call each method by the name of the command's option, such as `--range`.
///
/// # Example
///
/// ```
/// use rngauge::FileOptions;
///
/// let csv = "throw,face\n1,4\n2,6\n3,1\n";
/// let mut dice = FileOptions::new().column("face").range(1..=6).read(csv.as_bytes())?;
/// assert_eq!((dice.modulus(), dice.next_draw()?, dice.next_draw()?), (6, 3, 5));
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use = "options do nothing until `open` or `read` is called"]
pub struct FileOptions {
    format: Option<FileFormat>,
    bits: Option<u32>,
    range: Option<RangeInclusive<i128>>,
    big_endian: bool,
    column: Option<String>,
}

impl FileOptions {
    /// Options that state nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// States the format.
    pub fn format(mut self, format: FileFormat) -> Self {
        self.format = Some(format);
        self
    }

    /// States the real width of each value: the low bits of an integer, or the leading binary
    /// places of a fraction. Binary input of no stated format is then read as 32-bit words, or as
    /// 64-bit words if it needs them.
    pub fn bits(mut self, bits: u32) -> Self {
        self.bits = Some(bits);
        self
    }

    /// States the least and the greatest possible integer, or the ends of the interval of floats.
    pub fn range(mut self, range: RangeInclusive<i128>) -> Self {
        self.range = Some(range);
        self
    }

    /// States that binary words have their most significant byte first. By default it is last.
    pub fn big_endian(mut self) -> Self {
        self.big_endian = true;
        self
    }

    /// Reads one column of a table, given by its name in the header or by its number from 1.
    pub fn column(mut self, column: impl Into<String>) -> Self {
        self.column = Some(column.into());
        self
    }

    /// The numbers in a file or device, labelled with its path.
    ///
    /// # Errors
    ///
    /// If it cannot be opened or is a directory, and as [`read`](Self::read).
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Source<'static>, Error> {
        let (file, length) = open_file(path.as_ref())?;
        Ok(self.source(Box::new(file), length)?.labelled(path.as_ref().display().to_string()))
    }

    /// The numbers that a reader yields. This reads its head at once.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, or the head is compressed, is unclear, or holds
    /// something that is not a value. A later fault is the [error](crate::Report::error) of the
    /// run that reaches it.
    pub fn read<'a>(&self, reader: impl Read + 'a) -> Result<Source<'a>, Error> {
        self.source(Box::new(reader), None)
    }

    fn source<'a>(&self, reader: Reader<'a>, length: Option<u64>) -> Result<Source<'a>, Error> {
        self.validate()?;
        let input = Peeked::new(reader, GLANCE)?;
        let (packing, encoding) = (sniff::packing(&input.head), Encoding::of(&input.head));
        if self.format.and_then(binary::word_bytes).is_some() {
            let doubt = packing.or(encoding.map(|_| "text"));
            let note = doubt.map(|kind| {
                format!("the input looks like {kind}, but was read as binary, as `--format` asked")
            });
            return Ok(binary::source(self, input, length)?.noting(note));
        }
        if let Some(packing) = packing {
            return Err(Error::invalid_input(format!(
                "this is {packing}: unpack it first, or give `--format bytes` to judge it as it is"
            )));
        }
        let must_be_text = self.format.is_some() || self.column.is_some();
        let Some(encoding) = encoding.or(must_be_text.then_some(Encoding::UTF8)) else {
            return binary::source(self, input, length);
        };
        // A broken generator that repeats a few bytes may spell characters by chance.
        if !must_be_text && sniff::repeats(&input.head) && !text::holds_numbers(self, &input.head) {
            let note = "the input repeats a few characters that are not numbers".to_owned();
            return Ok(binary::source(self, input, length)?.noting([note]));
        }
        let text = Peeked::new(encoding.decode(input.into_reader())?, HEAD)?;
        text::source(self, text, length.map(|length| length / encoding.unit_bytes as u64))
    }

    fn validate(&self) -> Result<(), Error> {
        self.bits.map_or(Ok(()), |bits| ensure_within("bits", bits, 1..=64))?;
        if let Some((&low, &high)) = self.range.as_ref().map(|range| (range.start(), range.end())) {
            ensure!(self.bits.is_none(), "range", "cannot be given together with `--bits`");
            ensure!(
                Range::new(low, high).is_some(),
                "range",
                "must hold from 2 to 2^64 integers of 64 bits, unlike {low} to {high}"
            );
        }
        let is_binary = self.format.and_then(binary::word_bytes).is_some();
        ensure!(!is_binary || self.column.is_none(), "column", "binary input has no columns");
        Ok(())
    }

    /// The range of integers that was stated, if any.
    fn stated_range(&self, signed: bool) -> Option<Range> {
        let range = self.range.as_ref().and_then(|range| Range::new(*range.start(), *range.end()));
        range.or(self.bits.map(|bits| Range::of_bits(bits, signed)))
    }
}

type Reader<'a> = Box<dyn Read + 'a>;

/// An input whose head has been read.
struct Peeked<'a> {
    head: Vec<u8>,
    /// `None` if the head is all of it.
    rest: Option<Reader<'a>>,
}

impl<'a> Peeked<'a> {
    fn new(mut reader: Reader<'a>, size: usize) -> Result<Self, Error> {
        let mut head = Vec::new();
        reader.by_ref().take(size as u64).read_to_end(&mut head)?;
        let rest = (head.len() == size).then_some(reader);
        Ok(Self { head, rest })
    }

    /// All of the input, from its start.
    fn into_reader(self) -> Reader<'a> {
        match self.rest {
            Some(rest) => Box::new(Cursor::new(self.head).chain(rest)),
            None => Box::new(Cursor::new(self.head)),
        }
    }
}

impl Source<'_> {
    fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    /// The same source, known to hold `count` draws, or that many bytes if it has no word size.
    fn holding(self, count: Option<u64>) -> Self {
        let each = if self.format == super::Format::Bytes { 8 } else { self.format.stored() };
        Self { length: count.map(|count| count.saturating_mul(each.into())), ..self }
    }
}
