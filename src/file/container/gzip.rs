//! Gzip files. They are inflated as they are read, so they may expand to any size.

use crate::file::account::Account;
use crate::file::stream::{Stream, barren};
use crate::file::{FileOptions, decide};
use crate::{Error, Source};
use flate2::bufread::MultiGzDecoder;
use std::io::{self, Read};

/// The most bytes that may be read for one block of output. Empty members could come for ever.
const LONGEST_GAP: u64 = 1 << 20;

pub(super) fn source<'a>(
    options: &FileOptions,
    input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    account.enter("a gzip file");
    let mut decoder = MultiGzDecoder::new(input.into_buffered().take(LONGEST_GAP));
    let inflate = move |out: &mut Vec<u8>| {
        decoder.get_mut().set_limit(LONGEST_GAP);
        let read = decoder.by_ref().take(1 << 12).read_to_end(out);
        if decoder.get_ref().limit() == 0 {
            return Err(barren(LONGEST_GAP));
        }
        Ok(read.map_err(|error| damaged("gzip file", error))? > 0)
    };
    decide(options, Stream::from_steps(inflate), account)
}

/// The error of a decompressor, unless it only passes on one of ours.
pub(super) fn damaged(what: &str, error: io::Error) -> Error {
    match error.into() {
        Error::Io { reason } => {
            Error::invalid_input(format!("the {what} is damaged or cut short: {reason}"))
        }
        error => error,
    }
}
