//! The numbers of a file as they stand, for judging against another law than the uniform.

use crate::error::Error;
use crate::source::Source;
use std::iter::FusedIterator;

/// The numbers in a file, in order and in constant memory.
///
/// [`FileOptions::open_values`](super::FileOptions::open_values) and
/// [`read_values`](super::FileOptions::read_values) make one. Every value is finite. An error ends
/// the values, and is [`Error::Cancelled`] if the reader was.
///
/// # Example
///
/// ```
/// use rngauge::{Error, FileOptions};
///
/// let csv = "trial,height\n1,171.5\n2,-3\n3,1.8e2\n";
/// let heights = FileOptions::new().column("height").read_values(csv.as_bytes())?;
/// assert_eq!(heights.collect::<Result<Vec<f64>, Error>>()?, [171.5, -3.0, 180.0]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct FileValues<'a> {
    /// Its draws are the bits of the values.
    source: Source<'a>,
    has_ended: bool,
}

impl<'a> FileValues<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self { source, has_ended: false }
    }

    /// How the input is read, and what has been skipped so far, as a report's notes say it.
    pub fn notes(&self) -> Vec<String> {
        self.source.notes()
    }
}

impl Iterator for FileValues<'_> {
    type Item = Result<f64, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let draw = self.source.next_draw();
        self.has_ended = draw.is_err();
        match draw {
            Err(Error::NotEnoughData { .. }) => {
                self.source.was_cancelled().then_some(Err(Error::Cancelled))
            }
            draw => Some(draw.map(f64::from_bits)),
        }
    }
}

impl FusedIterator for FileValues<'_> {}
