//! The parts of a spreadsheet as XML events, in bounded memory.

use crate::Error;
use crate::file::stream::{Reader, Stream};
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Read, Take};

/// The most bytes in one tag or text, and the most elements within one another.
const LONGEST: u64 = 1 << 20;
const DEEPEST: usize = 64;

pub(super) struct Xml {
    reader: quick_xml::Reader<Take<BufReader<Reader<'static>>>>,
    buffer: Vec<u8>,
    depth: usize,
}

impl Xml {
    pub(super) fn new(input: Stream<'static>) -> Self {
        let mut reader = quick_xml::Reader::from_reader(input.into_buffered().take(LONGEST));
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new(), depth: 0 }
    }

    /// The bytes read so far.
    pub(super) fn position(&self) -> u64 {
        self.reader.buffer_position()
    }

    /// The next event, or `None` at the end.
    pub(super) fn next(&mut self) -> Result<Option<Event<'_>>, Error> {
        self.buffer.clear();
        self.reader.get_mut().set_limit(LONGEST);
        let event = self.reader.read_event_into(&mut self.buffer);
        match &event {
            Ok(Event::Start(_)) => self.depth += 1,
            Ok(Event::End(_)) => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        let fault = |reason: String| {
            Error::invalid_input(format!("the spreadsheet cannot be read: {reason}"))
        };
        if self.reader.get_ref().limit() == 0 || self.depth > DEEPEST {
            let size = LONGEST >> 20;
            return Err(fault(format!(
                "a tag or text may have {size} MiB, and lie {DEEPEST} deep, at most"
            )));
        }
        match event.map_err(|error| fault(error.to_string()))? {
            Event::Eof => Ok(None),
            event => Ok(Some(event)),
        }
    }
}

/// The value of the attribute with a name, in any namespace.
pub(super) fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found =
        attributes.with_checks(false).flatten().find(|a| a.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).map_or(found.value.to_string(), String::from))
}
