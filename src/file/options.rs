//! What the user states about a file.

use super::format::FileFormat;
use std::ops::RangeInclusive;

/// Opens a file or a reader as a [`Source`](crate::Source), in constant memory.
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
    /// The numbers in each draw, if the draws are subsets.
    pub(super) subset: Option<usize>,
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

    /// Whether something was stated that only a text can have, unless it is the format of words.
    pub(super) fn implies_text(&self) -> bool {
        self.format.is_some() || self.column.is_some() || self.alphabet.is_some()
    }

    /// Whether the values were stated to be fractions, by their format or by their ends.
    pub(super) fn implies_floats(&self) -> bool {
        self.format == Some(FileFormat::Float) || self.interval.is_some()
    }

    /// Whether the values may be decimal integers that are each a uniform draw of their own.
    pub(super) fn wants_one_stream_of_decimals(&self) -> bool {
        let may_be_decimal = matches!(self.format, None | Some(FileFormat::Int));
        may_be_decimal && self.alphabet.is_none() && !self.is_plain && self.subset.is_none()
    }

    pub(super) fn states_ends(&self) -> bool {
        self.range.is_some() || self.interval.is_some()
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
