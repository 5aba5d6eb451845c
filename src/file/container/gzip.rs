//! Gzip files. They are inflated as they are read, so they may expand to any size.

use crate::Error;
use crate::file::account::Account;
use crate::file::stream::{Stream, barren};
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, ErrorKind, Read};

/// The most bytes that may be read for one block of output. Empty members could come for ever.
const LONGEST_GAP: u64 = 1 << 20;
/// The most zeros between two blocks of output. Tapes and `dd` fill their last block with them.
const LONGEST_PADDING: u64 = 64 << 20;
/// The first byte of each member (RFC 1952).
const MAGIC: u8 = 0x1f;

/// What the members of a gzip file hold, one after another.
pub(super) fn open<'a>(input: Stream<'a>, account: &mut Account) -> Stream<'a> {
    account.enter("a gzip file");
    let mut member = Some(GzDecoder::new(input.into_buffered().take(LONGEST_GAP)));
    let mut padding = 0;
    Stream::from_steps(move |out| {
        let Some(decoder) = &mut member else { return Ok(false) };
        let read = decoder.by_ref().take(1 << 12).read_to_end(out);
        if decoder.get_ref().limit() == 0 {
            return Err(barren(LONGEST_GAP));
        } else if read.map_err(|error| damaged("gzip file", error))? > 0 {
            decoder.get_mut().set_limit(LONGEST_GAP);
            padding = 0;
            return Ok(true);
        }
        match after_zeros(decoder.get_mut().get_mut(), &mut padding)? {
            None => return Ok(false),
            Some(MAGIC) => member = member.take().map(|last| GzDecoder::new(last.into_inner())),
            Some(_) => return Err(Error::invalid_input("other data follows the gzip file's end")),
        }
        Ok(true)
    })
}

/// Passes zeros, adds their number to `padding`, and returns the byte that comes next.
fn after_zeros(reader: &mut impl BufRead, padding: &mut u64) -> Result<Option<u8>, Error> {
    while *padding <= LONGEST_PADDING {
        let bytes = match reader.fill_buf() {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(bytes.first().copied());
        }
        reader.consume(zeros);
        *padding += zeros as u64;
    }
    Err(barren(LONGEST_PADDING))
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
