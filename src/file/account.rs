//! What the report says of how an input was read.

use super::stream::is_cancelled;
use crate::Source;
use crate::source::Skipped;
use std::io::{self, Read};
use std::rc::Rc;

/// The decisions so far, from the outside in.
#[derive(Clone, Debug, Default)]
pub(super) struct Account {
    /// Where the values are, as in "a gzip file" and then "column 2".
    places: Vec<String>,
    notes: Vec<String>,
    pub(super) skipped: Rc<Skipped>,
}

/// A reader that records whether it was cancelled.
pub(super) struct Watched<R> {
    pub(super) reader: R,
    pub(super) skipped: Rc<Skipped>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(buffer);
        read.inspect_err(|error| self.skipped.rest.update(|was| was || is_cancelled(error)))
    }
}

impl Account {
    /// Records that the values lie within a place.
    pub(super) fn enter(&mut self, place: impl Into<String>) {
        self.places.push(place.into());
    }

    /// The number of places entered.
    pub(super) fn depth(&self) -> usize {
        self.places.len()
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn note_all(&mut self, notes: impl IntoIterator<Item = String>) {
        self.notes.extend(notes);
    }

    /// Gives a source its notes. The first says `what` its values are, and where they were found.
    pub(super) fn close<'a>(self, source: Source<'a>, what: Option<&str>) -> Source<'a> {
        let Self { mut places, notes, skipped } = self;
        places.reverse();
        let place = if places.is_empty() {
            String::new()
        } else {
            format!(", from {}", places.join(" of "))
        };
        let reading = what.map(|what| format!("read as {what}{place}"));
        source.with_notes(reading.into_iter().chain(notes)).skipping(skipped)
    }
}
