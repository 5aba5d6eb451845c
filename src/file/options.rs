//! What the user states about a file.

use super::account::{Account, Watched};
use super::binary::Word;
use super::scale::Range;
use super::stream::{Reader, Stream};
use super::{FileFormat, FileValues};
use crate::Source;
use crate::error::{Error, ensure, ensure_within};
use crate::source::open_file;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::Path;

/// Opens a file or a reader as a [`Source`], in constant memory.
///
/// What is not stated is recognised from the first mebibyte, and what was assumed appears in the
/// [notes](crate::Report::notes) of the report. Where the input leaves a doubt, the error names
/// the choices. Messages call each method by the name of the command's option, such as `--range`.
///
/// With the feature `cli` it also reads gzip, NumPy's `.npy`, and `.xlsx`, which is held in memory.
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
    pub(super) format: Option<FileFormat>,
    pub(super) bits: Option<u32>,
    pub(super) range: Option<RangeInclusive<i128>>,
    /// The bits of two doubles, which can be compared for equality.
    pub(super) interval: Option<[u64; 2]>,
    pub(super) big_endian: bool,
    pub(super) column: Option<String>,
    pub(super) alphabet: Option<String>,
    /// Whether the numbers are wanted as they stand, and not as draws from a range.
    pub(super) is_plain: bool,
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
    /// places of a fraction. Binary input of no stated format is then read as the widest words that
    /// all hold such values.
    pub fn bits(mut self, bits: u32) -> Self {
        self.bits = Some(bits);
        self
    }

    /// States the least and the greatest possible integer, or the ends of the interval of floats.
    pub fn range(mut self, range: RangeInclusive<i128>) -> Self {
        (self.range, self.interval) = (Some(range), None);
        self
    }

    /// States that the values are floats between these ends, which need not be whole.
    pub fn interval(mut self, interval: RangeInclusive<f64>) -> Self {
        let (low, high) = interval.into_inner();
        (self.range, self.interval) = (None, Some([low, high].map(f64::to_bits)));
        self
    }

    /// States that the values are symbols: these characters, or these words if commas part them,
    /// as in `"rock,paper,scissors"`.
    pub fn alphabet(mut self, symbols: impl Into<String>) -> Self {
        self.alphabet = Some(symbols.into());
        self
    }

    /// States that binary words have their most significant byte first. By default it is last.
    pub fn big_endian(mut self) -> Self {
        self.big_endian = true;
        self
    }

    /// Reads one column of a table or one field of JSON, given by its name or its number from 1.
    /// `"all"` reads all columns of values, row by row.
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
    /// If the reader fails with a wrapped [`Error::Cancelled`], the whole values before that are
    /// still judged.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, or the head is unclear or holds something that is
    /// not a value. A later fault is the [error](crate::Report::error) of the run that reaches it.
    pub fn read<'a>(&self, reader: impl Read + 'a) -> Result<Source<'a>, Error> {
        self.source(Box::new(reader), None)
    }

    /// The numbers in a file or device as they stand, with no range: for those that follow another
    /// law than the uniform.
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open) and [`read_values`](Self::read_values).
    pub fn open_values(&self, path: impl AsRef<Path>) -> Result<FileValues<'static>, Error> {
        self.plain()?.open(path).map(FileValues::new)
    }

    /// The numbers that a reader yields, as they stand. Containers, layouts and columns are found
    /// as by [`read`](Self::read). Text is decimal, and binary input is floats, unless a header or
    /// the [`format`](Self::format) says otherwise.
    ///
    /// # Errors
    ///
    /// If a width, a range or an alphabet is stated, and as [`read`](Self::read).
    pub fn read_values<'a>(&self, reader: impl Read + 'a) -> Result<FileValues<'a>, Error> {
        self.plain()?.read(reader).map(FileValues::new)
    }

    fn plain(&self) -> Result<Self, Error> {
        ensure!(
            self.bits.is_none() && !self.states_ends() && self.alphabet.is_none(),
            "options",
            "`--bits`, `--range` and `--alphabet` describe uniform values, not those of another law"
        );
        Ok(Self { is_plain: true, ..self.clone() })
    }

    fn source<'a>(&self, reader: Reader<'a>, length: Option<u64>) -> Result<Source<'a>, Error> {
        self.validate()?;
        let account = Account::default();
        let reader = Watched { reader, skipped: account.skipped.clone() };
        super::decide(self, Stream::new(reader, length), account)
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
        if let Some([low, high]) = self.interval.map(|ends| ends.map(f64::from_bits)) {
            ensure!(
                low < high && (high - low).is_normal(),
                "range",
                "must rise from one finite number to another, unlike {low:?} to {high:?}"
            );
        }
        let states_numbers = self.format.is_some() || self.states_ends() || self.bits.is_some();
        ensure!(
            self.alphabet.is_none() || !states_numbers,
            "alphabet",
            "cannot be given together with `--format`, `--bits` or `--range`"
        );
        let is_binary = self.word().is_some();
        ensure!(!is_binary || self.column.is_none(), "column", "binary input has no columns");
        Ok(())
    }

    /// The type of binary word that was stated, if any.
    pub(super) fn word(&self) -> Option<Word> {
        self.format.and_then(|format| Word::of(format, self.big_endian))
    }

    /// Whether something was stated that only a text can have, unless it is the format of words.
    pub(super) fn implies_text(&self) -> bool {
        self.format.is_some() || self.column.is_some() || self.alphabet.is_some()
    }

    /// Whether the values were stated to be fractions, by their format or by their ends.
    pub(super) fn implies_floats(&self) -> bool {
        self.format == Some(FileFormat::Float) || self.interval.is_some()
    }

    pub(super) fn states_ends(&self) -> bool {
        self.range.is_some() || self.interval.is_some()
    }

    /// The range of integers that was stated, if any.
    pub(super) fn stated_range(&self, signed: bool) -> Option<Range> {
        let range = self.range.as_ref().and_then(|range| Range::new(*range.start(), *range.end()));
        range.or(self.bits.map(|bits| Range::of_bits(bits, signed)))
    }

    /// The ends of the interval of floats.
    pub(super) fn ends(&self) -> [f64; 2] {
        let whole = self.range.as_ref().map(|range| [*range.start() as f64, *range.end() as f64]);
        self.interval.map(|ends| ends.map(f64::from_bits)).or(whole).unwrap_or([0.0, 1.0])
    }

    /// The same options, for the values of a column that has been picked out already.
    pub(super) fn without_column(&self) -> Self {
        Self { column: None, ..self.clone() }
    }
}
