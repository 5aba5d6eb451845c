//! Containers: files that hold their numbers behind a header, or compressed.

#[cfg(feature = "cli")]
mod gzip;
#[cfg(feature = "cli")]
mod hint;
#[cfg(feature = "cli")]
mod npy;
#[cfg(feature = "cli")]
mod xlsx;
#[cfg(feature = "cli")]
mod xml;
#[cfg(feature = "cli")]
mod zip;

use super::account::Account;
use super::stream::Stream;
use super::{FileFormat, FileOptions};
use crate::{Error, Source};

/// The most containers and dumps within one another. A gzip file can hold itself.
const DEEPEST: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Container {
    Gzip,
    Npy,
    Zip,
    /// An archive that is not read, by its name.
    Packed(&'static str),
    /// Another program's file that is not read, by its name.
    Foreign(&'static str),
}

impl Container {
    /// The container that starts so. Random bytes match one with probability below 10⁻⁸.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        use Container::{Foreign, Packed};
        let at = |offset: usize, text: &[u8]| {
            head.get(offset..).is_some_and(|rest| rest.starts_with(text))
        };
        Some(match head {
            [0x1f, 0x8b, 8, 0 | 8, ..] | [0x1f, 0x8b, 8, 0..32, _, _, _, _, 0 | 2 | 4, ..] => {
                Self::Gzip
            }
            _ if at(0, b"\x93NUMPY") => Self::Npy,
            _ if at(0, b"PK\x03\x04") => Self::Zip,
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Packed("a compressed file (zstd)"),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, b'A' | b'r', ..] => {
                Packed("a compressed file (bzip2)")
            }
            [0x04, 0x22, 0x4d, 0x18, ..] => Packed("a compressed file (lz4)"),
            _ if at(0, b"\xfd7zXZ\0") => Packed("a compressed file (xz)"),
            _ if at(0, b"7z\xbc\xaf\x27\x1c") => Packed("a compressed file (7z)"),
            _ if at(0, b"Rar!\x1a\x07") => Packed("a compressed file (rar)"),
            _ if at(257, b"ustar\0") || at(257, b"ustar  \0") => Packed("a tar archive"),
            [0x80, 4 | 5, 0x95, _, _, _, _, 0, 0, 0, 0, ..]
            | [0x80, 2 | 3, b']' | b'}', b'q', 0, ..] => Foreign("a Python pickle"),
            [0x80, 2 | 3, b'c', ..] if at(3, b"numpy") || at(3, b"pandas") => {
                Foreign("a Python pickle")
            }
            _ if at(0, b"(lp0\n") || at(0, b"(dp0\n") || at(0, b"cnumpy.") => {
                Foreign("a Python pickle")
            }
            [b'X' | b'B', b'\n', 0, 0, 0, 2 | 3, 0, 2..=9, ..] => Foreign("a file of R's (.rds)"),
            [b'R', b'D', b'X' | b'A', b'2' | b'3', b'\n', b'X' | b'A', ..] => {
                Foreign("a file of R's (.RData)")
            }
            _ if at(0, b"PAR1\x15") => Foreign("a Parquet file"),
            _ if at(0, b"ARROW1\0\0") => Foreign("an Arrow or Feather file"),
            _ if at(0, b"\x89HDF\r\n") => Foreign("an HDF5 file"),
            _ if at(0, b"MATLAB ") && (at(126, b"IM") || at(126, b"MI")) => Foreign("a MAT-file"),
            _ if at(0, b"<stata_dta>") => Foreign("a Stata file"),
            _ if at(0, b"SQLite format 3\0") => Foreign("an SQLite database"),
            _ if at(0, b"\xd0\xcf\x11\xe0\xa1\xb1") => {
                Foreign("an old or encrypted Office file (.xls)")
            }
            _ if at(0, b"RIFF") && at(8, b"WAVE") => Foreign("a WAV file"),
            _ if at(0, b"\x89PNG\r\n") => Foreign("a PNG image"),
            _ if at(0, b"%PDF-") => Foreign("a PDF document"),
            _ => return None,
        })
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "a compressed file (gzip)",
            Self::Npy => "a NumPy array with its header",
            Self::Zip => "a compressed file (zip, or a spreadsheet)",
            Self::Packed(name) | Self::Foreign(name) => name,
        }
    }

    /// Whether the options ask for the container's own bytes. Any binary format does, unless it can
    /// be meant for the contents.
    pub(super) fn is_declined(self, options: &FileOptions) -> bool {
        let holds_words = cfg!(feature = "cli") && matches!(self, Self::Gzip | Self::Npy);
        options.format == Some(FileFormat::Bytes) || options.word().is_some() && !holds_words
    }

    /// The numbers within.
    #[cfg_attr(not(feature = "cli"), expect(unused_variables))]
    pub(super) fn open<'a>(
        self,
        options: &FileOptions,
        input: Stream<'a>,
        account: Account,
    ) -> Result<Source<'a>, Error> {
        if account.depth() >= DEEPEST {
            let reason =
                format!("containers may be nested {DEEPEST} deep at most: unpack this one first");
            return Err(Error::invalid_input(reason));
        }
        match self {
            #[cfg(feature = "cli")]
            Self::Gzip => gzip::source(options, input, account),
            #[cfg(feature = "cli")]
            Self::Npy => npy::source(options, input, account),
            #[cfg(feature = "cli")]
            Self::Zip => xlsx::source(options, input, account),
            _ => Err(self.refusal()),
        }
    }

    fn refusal(self) -> Error {
        let remedy = match self {
            Self::Packed(_) => "unpack it first",
            Self::Foreign(_) => "save its numbers as text or as .npy",
            _ => "unpack it first, or build with the feature `cli`",
        };
        Error::invalid_input(format!("this is {}, which is not read: {remedy}", self.name()))
    }
}
