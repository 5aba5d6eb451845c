//! The members of a zip archive, which is held in memory since its directory comes last.

use super::gzip::damaged;
use crate::Error;
use crate::file::stream::Stream;
use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};
use std::io::{Cursor, Read};
use std::rc::Rc;

/// The most bytes in an archive.
const LARGEST: usize = 128 << 20;

pub(super) struct Zip(Rc<[u8]>);

impl Zip {
    pub(super) fn new(mut input: Stream<'_>) -> Result<Self, Error> {
        if input.length().is_none_or(|length| length <= LARGEST as u64) {
            input.peek(LARGEST + 1)?;
        }
        if !input.is_whole() {
            return Err(Error::invalid_input(format!(
                "this is a zip file or a spreadsheet of more than {} MiB, the limit: unpack it \
                 first, or save it as CSV",
                LARGEST >> 20
            )));
        }
        Ok(Self(input.head().into()))
    }

    /// The contents of a member, if there is one of that name. They may expand to `limit` bytes.
    pub(super) fn member(&self, name: &str, limit: u64) -> Result<Option<Stream<'static>>, Error> {
        let broken =
            |error| Error::invalid_input(format!("the zip file is damaged or cut short: {error}"));
        let archive = ZipArchive::from_slice(&self.0[..]).map_err(broken)?;
        let mut entries = archive.entries();
        let entry = loop {
            match entries.next_entry().map_err(broken)? {
                Some(entry) if entry.file_path().as_ref().eq_ignore_ascii_case(name.as_bytes()) => {
                    break entry;
                }
                Some(_) => {}
                None => return Ok(None),
            }
        };
        let (size, checksum) = (entry.uncompressed_size_hint(), entry.crc32());
        if size > limit {
            return Err(Error::invalid_input(format!(
                "`{name}` in this spreadsheet expands to more than {} MiB, the limit: save it as CSV",
                limit >> 20
            )));
        }
        let (start, end) =
            archive.get_entry(entry.wayfinder()).map_err(broken)?.compressed_data_range();
        let mut packed = Cursor::new(self.0.clone());
        packed.set_position(start);
        let packed = packed.take(end - start);
        let unpacked: Box<dyn Read> = match entry.compression_method() {
            CompressionMethod::STORE => Box::new(packed),
            _ => Box::new(DeflateDecoder::new(packed)),
        };
        // The declared size may be a lie, and then the checksum does not match.
        let mut reader = CrcReader::new(unpacked.take(size));
        let contents = Stream::from_steps(move |out| {
            let read = reader.by_ref().take(1 << 16).read_to_end(out);
            match read.map_err(|error| damaged("zip file", error))? {
                0 if reader.crc().sum() != checksum => {
                    Err(Error::invalid_input("the zip file is damaged: a checksum does not match"))
                }
                count => Ok(count > 0),
            }
        });
        Ok(Some(contents.of_length(Some(size))))
    }
}
