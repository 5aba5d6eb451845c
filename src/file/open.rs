//! The ways to open an input, once its options are checked.

use super::account::{Account, Watched};
use super::options::FileOptions;
use super::plain::FileValues;
use super::route;
use super::scale::Range;
use super::stream::{Reader, Stream};
use super::subsets::FileSubsets;
use super::word::Word;
use crate::error::{Error, ensure, ensure_within};
use crate::source::{Source, open_file};
use std::io::Read;
use std::path::Path;

impl FileOptions {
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

    /// The draws of `size` different integers each in a file or device, such as a lottery's.
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open) and [`read_subsets`](Self::read_subsets).
    pub fn open_subsets(
        &self,
        size: usize,
        path: impl AsRef<Path>,
    ) -> Result<FileSubsets<'static>, Error> {
        FileSubsets::new(self.in_subsets(size)?.open(path)?, size)
    }

    /// The draws of `size` different integers each that a reader yields. A draw is a row, a cell or
    /// an array of JSON, or else so many successive values. [`column`](Self::column) may name
    /// several, as in `"2-6"` or `"a,b,c"`.
    ///
    /// # Errors
    ///
    /// If the size is 0 or exceeds the range, the values are not integers, and as
    /// [`read`](Self::read).
    pub fn read_subsets<'a>(
        &self,
        size: usize,
        reader: impl Read + 'a,
    ) -> Result<FileSubsets<'a>, Error> {
        FileSubsets::new(self.in_subsets(size)?.read(reader)?, size)
    }

    fn in_subsets(&self, size: usize) -> Result<Self, Error> {
        ensure!(size > 0, "subset", "must have at least one item");
        ensure!(self.alphabet.is_none(), "subset", "takes integers, and no `--alphabet`");
        Ok(Self { subset: Some(size), ..self.clone() })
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
        route::source(self, Stream::new(reader, length), account)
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
        let is_binary = Word::stated(self).is_some();
        ensure!(!is_binary || self.column.is_none(), "column", "binary input has no columns");
        Ok(())
    }
}
