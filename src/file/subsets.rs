//! The draws of a file that are each several different numbers, as a lottery's are.

use crate::check::Options;
use crate::error::{Error, ensure};
use crate::report::Report;
use crate::source::{Format, Legend, Source};
use std::iter::FusedIterator;

/// The subsets in a file, in order and in constant memory. Their items are counted from 0.
///
/// [`FileOptions::open_subsets`](super::FileOptions::open_subsets) and
/// [`read_subsets`](super::FileOptions::read_subsets) make one. An error ends the subsets, and is
/// [`Error::Cancelled`] if the reader was.
///
/// # Example
///
/// ```
/// use rngauge::{Error, FileOptions};
///
/// let csv = "day,numbers\n1,06 36 42\n2,01 26 49\n";
/// let draws = FileOptions::new().column("numbers").range(1..=49).read_subsets(3, csv.as_bytes())?;
/// assert_eq!(draws.items(), 49);
/// assert_eq!(draws.collect::<Result<Vec<_>, Error>>()?, [[5, 35, 41], [0, 25, 48]]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct FileSubsets<'a> {
    source: Source<'a>,
    items: usize,
    size: usize,
    /// The number that the item 0 stands for.
    first: i128,
    has_ended: bool,
}

impl<'a> FileSubsets<'a> {
    pub(super) fn new(source: Source<'a>, size: usize) -> Result<Self, Error> {
        let (Legend::Integers { first }, true) =
            (source.alphabet().legend, source.format() != Format::BYTES)
        else {
            return Err(Error::invalid_input(
                "subsets need integers of a known range, and this input is empty or holds others: \
                 for binary words give `--range`",
            ));
        };
        let items = usize::try_from(source.modulus()).unwrap_or(usize::MAX);
        ensure!(size <= items, "subset", "cannot have {size} different numbers of {items}");
        Ok(Self { source, items, size, first, has_ended: false })
    }

    /// The number of possible items.
    pub fn items(&self) -> usize {
        self.items
    }

    /// How the input is read, and what has been skipped so far, as a report's notes say it.
    pub fn notes(&self) -> Vec<String> {
        let first = self.first;
        let shift =
            (first != 0).then(|| format!("items count from 0, so item 0 is the number {first}"));
        self.source.notes().into_iter().chain(shift).collect()
    }

    /// Checks by [`Options::subset_values`] that all subsets are equally likely. The report has the
    /// [notes](Self::notes), and any error that ends the subsets.
    pub fn check(mut self, options: &Options) -> Report {
        let (items, size, mut error) = (self.items, self.size, None);
        let subsets = self.by_ref().map_while(|subset| subset.map_err(|e| error = Some(e)).ok());
        let mut report = options.subset_values(items, size, subsets);
        report.error = error.or(report.error);
        report.generator = self.source.label().map(String::from);
        report.assumed = self.source.assumption();
        report.notes.splice(..0, self.notes());
        report
    }

    fn subset(&mut self) -> Result<Option<Vec<usize>>, Error> {
        let mut subset = Vec::new();
        while subset.len() < self.size {
            match self.source.next_draw() {
                Err(Error::NotEnoughData { .. }) if self.source.was_cancelled() => {
                    return Err(Error::Cancelled);
                }
                Err(Error::NotEnoughData { .. }) if subset.is_empty() => return Ok(None),
                Err(Error::NotEnoughData { .. }) => {
                    let reason =
                        format!("the last draw has {} numbers, not {}", subset.len(), self.size);
                    return Err(Error::invalid_input(reason));
                }
                draw => subset.push(draw? as usize),
            }
        }
        Ok(Some(subset))
    }
}

impl Iterator for FileSubsets<'_> {
    type Item = Result<Vec<usize>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let subset = if self.has_ended { None } else { self.subset().transpose() };
        self.has_ended = !matches!(subset, Some(Ok(_)));
        subset
    }
}

impl FusedIterator for FileSubsets<'_> {}
